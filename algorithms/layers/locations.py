"""The files and servers behind a layer or a destination, found as QGIS finds them."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

from .views import tables_behind

# Only in these can one table be replaced and the others kept.
DATABASES = (".gpkg", ".sqlite", ".db", ".sqlite3", ".db3", ".spatialite")
COMPANIONS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx"),
    ".tab": (".dat", ".map", ".id", ".ind"),
    ".mif": (".mid",),
    ".gml": (".xsd", ".gfs"),
}

# How GDAL names what is not a file: PG:dbname=city, ODBC:city, or a web address.
CONNECTION = re.compile(r"(?!file:)\w{2,}:|/vsi\w+/\w+://")


@dataclass(frozen=True)
class OnServer:
    """A layer from a database server or a web service."""

    provider: str
    # It may hold a password.
    uri: str = field(repr=False)


@dataclass(frozen=True)
class Location:
    path: Path
    # None if the whole file is meant.
    table: str | None = None
    # Whether the file may hold more than this layer, and so is not ours to delete.
    shared: bool = False
    # Whether the layer is inside the archive at `path`.
    archived: bool = False

    @classmethod
    def of_source(cls, provider: str, uri: str) -> Location | None:
        """None for what is not a file: memory layers and servers."""
        parts = QgsProviderRegistry.instance().decodeUri(provider, uri)
        if not (path := parts.get("path")):
            return None
        if path.startswith("file:"):
            path = QUrl(path).toLocalFile()
        # A query can draw on any table.
        query = re.match(r"\s*(\(|select\b|with\b)", str(parts.get("subset") or parts.get("layerName")), re.IGNORECASE)
        table = None if query else parts.get("layerName") or None
        return cls(Path(path), table, shared=True, archived=bool(parts.get("vsiPrefix")))

    @classmethod
    def of_sink(cls, destination: str) -> Location | None:
        """By the rules of QgsProcessingUtils::parseDestinationString, which Python cannot call."""
        if destination == QgsProcessing.TEMPORARY_OUTPUT or destination.startswith("memory:"):
            return None
        if named := provider_and_uri(destination):
            provider, uri = named
            parts = QgsDataSourceUri(uri)
            if provider in ("ogr", "spatialite") and parts.database():
                return cls(Path(parts.database()), parts.table() or None, shared=True)
            location = cls.of_source(provider, uri)
            return location and cls(location.path, shared=True, archived=location.archived)
        if destination.startswith("/vsi"):
            return cls.of_source("ogr", destination)
        return cls(Path(destination if Path(destination).is_dir() else _with_extension(destination)))

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def names_one_table(self) -> bool:
        return not self.archived and (self.table is not None or not self.shared)

    def files(self) -> list[Path]:
        """All that make up the layer, or would. GDAL takes their extensions in either case."""
        if self.path.is_dir():
            every = self.suffix == ".gdb" or self.table is None
            return [self.path, *(path for path in self.path.iterdir() if every or path.stem == self.table)]
        return [self.path, *(self.path.with_suffix(cased) for each in self._family for cased in (each, each.upper()))]

    def overlaps(self, other: Location) -> bool:
        if self.suffix in DATABASES and self.table and other.table and self.table.lower() != other.table.lower():
            return False
        return not set(map(_identity, self.files())).isdisjoint(map(_identity, other.files()))

    def rows(self) -> int:
        dataset = gdal.OpenEx(str(self.path), gdal.OF_VECTOR | gdal.OF_READONLY)
        if dataset is None:
            return 0
        index = self._table_in(dataset) if self.table else 0
        table = None if index is None else dataset.GetLayer(index)
        return 0 if table is None else int(table.GetFeatureCount())

    def delete(self) -> None:
        """From a file that may hold other layers too, only the table."""
        if not self.shared:
            # GDAL writes their extensions in lower case.
            for path in (self.path, *map(self.path.with_suffix, self._family)):
                path.unlink(missing_ok=True)
        elif self.table and not self.archived:
            dataset = gdal.OpenEx(str(self.path), gdal.OF_VECTOR | gdal.OF_UPDATE)
            if dataset is not None and (index := self._table_in(dataset)) is not None:
                dataset.DeleteLayer(index)

    @property
    def _family(self) -> tuple[str, ...]:
        return (self.suffix, *COMPANIONS[self.suffix]) if self.suffix in COMPANIONS else ()

    def _table_in(self, dataset: gdal.Dataset) -> int | None:
        """SQLite ignores the case of ASCII letters only, as bytes do."""
        names = [dataset.GetLayer(index).GetName().encode().lower() for index in range(dataset.GetLayerCount())]
        wanted = (self.table or "").encode().lower()
        return names.index(wanted) if wanted in names else None


def provider_and_uri(destination: str) -> tuple[str, str] | None:
    """None for a plain file name."""
    match = re.fullmatch(r"(\w+)://(.+)", destination) or re.fullmatch(r"(.{3,}?):(.*)", destination)
    if match is None:
        return None
    return "postgres" if match[1] == "postgis" else match[1], match[2]


def locations_behind(
    layer: QgsVectorLayer, project: QgsProject | None, seen: tuple[str, ...] = ()
) -> list[Location | OnServer]:
    """The layer's own, and those of the layers that it joins or queries."""
    found = list(_stored_at(layer.providerType(), layer.source()))
    others = [join.joinLayer() for join in layer.vectorJoins()]
    if project:
        others += [project.mapLayer(each.layerId()) for each in layer.dependencies()]
    for other in others:
        if isinstance(other, QgsVectorLayer) and other.id() not in seen:
            found += locations_behind(other, project, (*seen, layer.id()))
    return found


def _stored_at(provider: str, uri: str) -> Iterator[Location | OnServer]:
    if provider == "virtual":
        for source in QgsVirtualLayerDefinition.fromUrl(QUrl.fromEncoded(uri.encode())).sourceLayers():
            if not source.isReferenced():
                yield from _stored_at(source.provider(), source.source())
    elif provider == "ogr" and CONNECTION.match(uri):
        yield OnServer(provider, uri)
    elif location := Location.of_source(provider, uri):
        yield location
        if location.suffix == ".vrt":
            yield from _behind_vrt(location.path)
        elif location.suffix in DATABASES and location.table and not location.archived:
            condition = QgsProviderRegistry.instance().decodeUri(provider, uri).get("subset") or ""
            tables = tables_behind(location.path, location.table, condition)
            yield from (Location(location.path, table) for table in ([None] if tables is None else tables))
    elif provider != "memory":
        yield OnServer(provider, uri)


def _behind_vrt(path: Path) -> Iterator[Location | OnServer]:
    with contextlib.suppress(RuntimeError, OSError):
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_READONLY)
        for file in map(Path, dataset.GetFileList() if dataset else ()):
            yield Location(file)
            # GDAL lists only files.
            text = file.read_text(errors="replace") if file.suffix.lower() == ".vrt" else ""
            if any(map(CONNECTION.match, re.findall(r"(?i)<SrcDataSource[^>]*>\s*(?:<!\[CDATA\[)?([^<]*)", text))):
                yield OnServer("vrt", str(file))


def _with_extension(destination: str) -> str:
    """QGIS adds .gpkg to an extension that it does not know, and a format's own to one that it does not prefer."""
    driver = QgsVectorFileWriter.driverForExtension(destination.rpartition(".")[2]) if "." in destination else ""
    if not driver:
        return f"{destination}.gpkg"
    metadata = QgsVectorFileWriter.MetaData()
    QgsVectorFileWriter.driverMetadata(driver, metadata)
    own = [f".{extension}" for extension in metadata.ext.split()]
    return destination if not own or destination.lower().endswith(tuple(own)) else destination + own[0]


def _identity(path: Path) -> tuple[int, int] | str:
    """The same for every name of one file. Of a file yet to be made, case is ignored, as many disks do."""
    with contextlib.suppress(OSError):
        status = path.stat()
        # Some network drives number every file 0.
        if status.st_ino:
            return status.st_dev, status.st_ino
    return os.path.realpath(path).lower()
