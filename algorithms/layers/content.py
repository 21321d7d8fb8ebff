"""The fields and features of one output layer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import compress, islice
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsFieldConstraints,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)

from ...core.geometry import wkb
from ...core.geometry.shapes import HOLE, LINE, POINT, SHELL
from ...core.inputs.layer import Layer
from ...core.support.arrays import Array, ranks
from ...core.support.errors import CrsError, InputError
from ...core.support.text import tr
from ...core.tools.outcome import Annotation, Column, Table
from .crs import QgisCrs
from .fields import new_field
from .source import COPY_BATCH, Source

Rows = Iterable[tuple[QgsGeometry, list[Any]]]
ROLES = {
    QgsWkbTypes.GeometryType.PointGeometry: (POINT,),
    QgsWkbTypes.GeometryType.LineGeometry: (LINE,),
    QgsWkbTypes.GeometryType.PolygonGeometry: (SHELL, HOLE),
}


@dataclass(frozen=True, eq=False)
class Content:
    fields: QgsFields
    # Unknown if the kinds of geometry are mixed.
    wkb_type: Any
    rows: Rows
    count: int
    # Each of our own columns, and its name among `fields`.
    names: dict[str, str]
    # Whether a field called fid was the key of the table that it comes from.
    fid_is_key: bool = False
    repeats_rows: bool = False

    @classmethod
    def of_table(cls, table: Table) -> Content:
        names = {name: name for name in table.columns}
        fields = _with_columns(QgsFields(), table, names)
        wkb_type = getattr(QgsWkbTypes.Type, table.geometry)
        return cls(fields, wkb_type, _table_rows(table), table.shapes.count, names)

    @classmethod
    def of_annotation(cls, annotation: Annotation, source: Source, read: Layer, crs: QgisCrs | None) -> Content:
        """The user's features are read a second time; `read` is what the first reading found."""
        names = dict(zip(annotation.columns, annotation.names_beside(source.fields.names())))
        own = QgsFields()
        for field in source.fields:
            if annotation.repeats_rows:
                # No field is unique any more.
                field.setConstraints(QgsFieldConstraints())
            if not annotation.replaces(field.name()):
                own.append(field)
        fields = _with_columns(own, annotation, names)
        rows = _AnnotatedRows(annotation, source, read.ids, crs)
        # QGIS names the type of a mixed file after its first feature.
        as_declared = np.isin(read.shapes.role, ROLES.get(QgsWkbTypes.geometryType(source.wkb_type), ())).all()
        wkb_type = source.wkb_type if as_declared else QgsWkbTypes.Type.Unknown
        if lines := annotation.redrawn:
            wkb_type = QgsWkbTypes.parseType("Multi" * lines.has_parts + "LineString" + "Z" * (lines.z is not None))
        fid_is_key = source.fid_is_key and not annotation.repeats_rows
        return cls(fields, wkb_type, rows, len(annotation.rows), names, fid_is_key, annotation.repeats_rows)

    def batches(self, by_name: bool) -> Iterator[list[QgsFeature]]:
        """For a sink. `by_name` is for one that finds the values by their fields' names."""
        if isinstance(self.rows, _AnnotatedRows) and self.rows.has_small_ids and not by_name:
            yield from self.rows.batches()
            return
        rows = iter(self.rows)
        while batch := [self._feature(*row) for row in islice(rows, COPY_BATCH)]:
            yield batch

    def _feature(self, geometry: QgsGeometry, values: list[Any]) -> QgsFeature:
        feature = QgsFeature(self.fields)
        feature.setGeometry(geometry)
        feature.setAttributes(values)
        return feature


def _with_columns(fields: QgsFields, layer: Table | Annotation, names: dict[str, str]) -> QgsFields:
    for name, column in layer.columns.items():
        fields.append(new_field(names[name], column.kind))
    return fields


def _table_rows(table: Table) -> Rows:
    for blob, *values in zip(wkb.write(table.shapes), *(column.plain() for column in table.columns.values())):
        yield _from_wkb(blob), values


def _from_wkb(blob: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    if blob:
        geometry.fromWkb(blob)
    return geometry


@dataclass(frozen=True, eq=False)
class _AnnotatedRows:
    annotation: Annotation
    source: Source
    # As the first reading found them.
    ids: Array
    crs: QgisCrs | None

    def __iter__(self) -> Iterator[tuple[QgsGeometry, list[Any]]]:
        return ((feature.geometry(), feature.attributes()) for batch in self.batches() for feature in batch)

    @property
    def has_small_ids(self) -> bool:
        """QGIS's file writer ignores a feature's id, unless it needs more than 32 bits."""
        return bool(self.ids.max(initial=0) < 2**31)

    def batches(self) -> Iterator[list[QgsFeature]]:
        """The user's own features with our values added, which is much faster than making new ones."""
        annotation, own_crs = self.annotation, self.source.crs
        transform = own_crs.transform_to(self.crs) if own_crs and self.crs and own_crs.to(self.crs) else None
        kept = [not annotation.replaces(name) for name in self.source.fields.names()]
        width = sum(kept) + len(annotation.columns)
        redrawn = wkb.write_lines(annotation.redrawn) if annotation.redrawn else None
        for batch, places in self._with_repeats() if annotation.repeats_rows else self._wanted():
            if redrawn:
                for feature, place in zip(batch, places.tolist()):
                    feature.setGeometry(_from_wkb(redrawn[place]))
                    feature.setAttributes(list(compress(feature.attributes(), kept)))
            # New lines are in the output's CRS already.
            elif transform:
                for feature in batch:
                    _transform(feature, transform)
            for feature in batch:
                feature.resizeAttributes(width)
            for index, column in enumerate(annotation.columns.values(), sum(kept)):
                for feature, value in zip(batch, _plain(column.take(places))):
                    feature[index] = value
            yield batch

    def _with_repeats(self) -> Iterator[tuple[list[QgsFeature], Array]]:
        rows = self.annotation.rows
        for batch, places in self._wanted():
            first, last = np.searchsorted(rows, rows[places]), np.searchsorted(rows, rows[places], side="right")
            original, copy = ranks(last - first)
            yield [QgsFeature(batch[index]) for index in original.tolist()], first[original] + copy

    def _wanted(self) -> Iterator[tuple[list[QgsFeature], Array]]:
        """The annotated features, and their places in the annotation's columns."""
        # Where each row of the layer is in those columns; -1 if it is not wanted, or has been written.
        places = np.full(len(self.ids) + 1, -1)
        places[self.annotation.rows] = np.arange(len(self.annotation.rows))
        row_of: dict[int, int] = {}
        first = 0
        for batch in self.source.batches():
            ids, last = list(map(QgsFeature.id, batch)), first + len(batch)
            expected = self.ids[first:last].tolist()
            # By position where that fits, since ids repeat in a few providers.
            if ids == expected:
                found, places[first:last] = places[first:last].copy(), -1
            else:
                row_of = row_of or {feature_id: row for row, feature_id in enumerate(self.ids.tolist())}
                found = np.empty(len(batch), np.intp)
                for at, feature_id in enumerate(ids):
                    row = first + at if expected[at : at + 1] == [feature_id] else row_of.get(feature_id, -1)
                    found[at], places[row] = places[row], -1
            first = last
            if (wanted := found >= 0).any():
                yield list(compress(batch, wanted.tolist())), found[wanted]
        if (places >= 0).any():
            raise InputError(tr("Layer '{layer}' changed while the tool ran. Run it again.", layer=self.source.name))


def _plain(column: Column) -> list[Any]:
    """Without a look at each value, if they are numbers of the column's kind and none is null."""
    values, kinds = column.values, {int: "ib", float: "f"}.get(column.kind, "")
    if isinstance(values, np.ndarray) and values.dtype.kind in kinds and not np.isnan(values).any():
        return list(values.astype(column.kind if column.kind is float else np.int64).tolist())
    return column.plain()


def _transform(feature: QgsFeature, transform: QgsCoordinateTransform) -> None:
    if (geometry := feature.geometry()).isNull():
        return
    try:
        geometry.transform(transform)
    except QgsCsException:
        raise CrsError(tr("Feature {id} cannot be transformed to the demand's CRS.", id=feature.id())) from None
    feature.setGeometry(geometry)
