"""Output files: checking them before any work is done, and taking them back after a failure."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import NamedTuple

from osgeo import gdal
from qgis.PyQt.QtCore import QUrl

from ...core.errors import InputError
from ...core.text import tr


class Location(NamedTuple):
    """A file, and a table in it if only that one is meant."""

    path: Path
    table: str | None

    @classmethod
    def of(cls, uri: str) -> Location | None:
        """None for what is not a file: memory layers and database servers."""
        if match := re.match(r"""ogr:dbname='(.+?)' table="(.+?)\"""", uri):
            return cls(Path(match[1]).resolve(), match[2].lower())
        if uri.startswith("file:"):
            return cls(Path(QUrl(uri).toLocalFile()).resolve(), None)
        path, _, options = uri.removeprefix("ogr:").partition("|")
        if not path or path.startswith("/vsi") or re.match(r"\w{2,}:", path):
            return None
        table = re.search(r"layername=([^|]+)", options)
        return cls(Path(path).resolve(), table[1].lower() if table else None)

    def overlaps(self, other: Location) -> bool:
        return self.path == other.path and (None in (self.table, other.table) or self.table == other.table)

    @property
    def is_geopackage(self) -> bool:
        return self.path.suffix.lower() == ".gpkg"

    @property
    def is_geojson(self) -> bool:
        return self.path.suffix.lower() in (".geojson", ".json")

    def rows(self) -> int:
        dataset = gdal.OpenEx(str(self.path), gdal.OF_VECTOR | gdal.OF_READONLY)
        table = None if dataset is None else dataset.GetLayer(self.table or 0)
        return 0 if table is None else int(table.GetFeatureCount())

    def delete(self, shared: bool) -> None:
        """From a database that holds other layers too, only the table. A shapefile goes with its companions."""
        if not shared:
            companions = (".shx", ".dbf", ".prj", ".cpg") if self.path.suffix.lower() == ".shp" else ()
            for path in (self.path, *map(self.path.with_suffix, companions)):
                path.unlink(missing_ok=True)
        elif self.table and (dataset := gdal.OpenEx(str(self.path), gdal.OF_VECTOR | gdal.OF_UPDATE)):
            names = [dataset.GetLayer(index).GetName().lower() for index in range(dataset.GetLayerCount())]
            if self.table in names:
                dataset.DeleteLayer(names.index(self.table))


def check_destinations(destinations: dict[str, str], inputs: list[tuple[str, str]]) -> None:
    """Both pair a name for the user with a URI. Two inputs may have the same name."""
    taken = [(tr("the input layer '{name}'", name=name), Location.of(uri)) for name, uri in inputs]
    for label, uri in destinations.items():
        if (location := Location.of(uri)) is None:
            continue
        if not (location.path.suffix or location.path.is_dir()):
            # As QGIS will.
            location = location._replace(path=location.path.with_suffix(".gpkg"))
        path = location.path
        clash = next((name for name, other in taken if other and location.overlaps(other)), None)
        if clash:
            problem = tr("that would overwrite {other}", other=clash)
        elif path.is_dir():
            problem = tr("that is a folder")
        elif not path.parent.is_dir():
            problem = tr("its folder does not exist")
        elif not os.access(path if path.exists() else path.parent, os.W_OK):
            problem = tr("you have no permission to write there")
        else:
            taken.append((tr("the output '{name}'", name=label), location))
            continue
        raise unwritable(label, str(path), problem)


def unwritable(label: str, destination: str, problem: str) -> InputError:
    return InputError(
        tr(
            "Could not write '{label}' to {destination}: {problem}. Choose another destination.",
            label=label,
            destination=destination,
            problem=problem.rstrip("."),
        )
    )
