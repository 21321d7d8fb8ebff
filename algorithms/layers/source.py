"""One input layer: noted down in the main thread, and read in the worker."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.core import (
    QgsAbstractGeometry,
    QgsFeature,
    QgsFeatureIterator,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from ...core import wkb
from ...core.feedback import Feedback
from ...core.inputs.coordinates import unit_length
from ...core.inputs.layer import Layer, Values, missing_field
from ...core.shapes import Shapes
from .bulk import BulkTable
from .crs import QgisCrs

BATCH = 20_000
# Curves are followed to within this many metres.
CURVE_TOLERANCE = 0.002
PLAIN = {int, float, str, bool, type(None)}


class Source:
    def __init__(
        self, source: QgsProcessingFeatureSource, layer: QgsVectorLayer | None, whole: bool, crs: QgisCrs | None
    ) -> None:
        """`whole` says that the source is all of `layer`, with no selection, limit or filter of Processing's own."""
        self._source, self.crs = source, crs
        self.name = layer.name() if layer else source.sourceName()
        self.fields, self.wkb_type = source.fields(), source.wkbType()
        self.uri = layer.source() if layer else ""
        keys = [self.fields.at(index) for index in layer.primaryKeyAttributes()] if layer else []
        self.fid_is_key = [(key.name().lower(), key.isNumeric()) for key in keys] == [("fid", True)]
        self._count = source.featureCount()
        self._bulk = BulkTable.of(layer) if layer and whole else None

    def features(self, request: QgsFeatureRequest) -> QgsFeatureIterator:
        """Invalid polygons too, whatever the user's setting: the core repairs them and says so."""
        return self._source.getFeatures(request, QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks)

    def read(self, field_names: Sequence[str], feedback: Feedback) -> Layer:
        indices = {name: self._index(name) for name in field_names}
        stored = {name: self.fields.at(index).name() for name, index in indices.items()}
        if self._bulk and (table := self._bulk.read(list(stored.values()), feedback)):
            shapes, ids, columns = table
            return Layer(self.name, self.crs, shapes, ids, {name: columns[own] for name, own in stored.items()})

        features = self.features(QgsFeatureRequest().setSubsetOfAttributes(list(indices.values())))
        parts, id_parts, done = [], [np.empty(0, np.int64)], 0
        values: dict[str, list[Any]] = {name: [] for name in indices}
        while True:
            feedback.check()
            blobs, batch_ids = self._read_batch(
                features, [(values[name].append, index) for name, index in indices.items()]
            )
            if not blobs:
                break
            parts.append(self._shapes(blobs))
            id_parts.append(np.array(batch_ids, np.int64))
            done += len(blobs)
            feedback.progress(done / max(self._count, done))
        columns = {name: _plain(column) for name, column in values.items()}
        return Layer(self.name, self.crs, Shapes.join(parts), np.concatenate(id_parts), columns)

    def _read_batch(
        self, features: QgsFeatureIterator, columns: list[tuple[Any, int]]
    ) -> tuple[list[bytes], list[int]]:
        """This loop is most of the time of a run on a large layer, so it does the least that it can."""
        blobs, ids, feature = [], [], QgsFeature()
        fetch, geometry, feature_id = features.nextFeature, feature.geometry, feature.id
        for _ in range(BATCH):
            if not fetch(feature):
                break
            blobs.append(geometry().asWkb().data())
            ids.append(feature_id())
            for append, index in columns:
                append(feature[index])
        return blobs, ids

    def _shapes(self, blobs: list[bytes]) -> Shapes:
        try:
            return wkb.read(blobs)
        except wkb.CurveError:
            return wkb.read([self._straightened(blob) if blob else blob for blob in blobs])

    def _straightened(self, blob: bytes) -> bytes:
        geometry = QgsGeometry()
        geometry.fromWkb(blob)
        collection = QgsWkbTypes.flatType(geometry.wkbType()) == QgsWkbTypes.Type.GeometryCollection
        if collection or QgsWkbTypes.isCurvedType(geometry.wkbType()):
            by_distance = QgsAbstractGeometry.SegmentationToleranceType.MaximumDifference
            geometry = QgsGeometry(geometry.constGet().segmentize(CURVE_TOLERANCE / unit_length(self.crs), by_distance))
        return bytes(geometry.asWkb())

    def _index(self, name: str) -> int:
        if (index := self.fields.lookupField(name)) < 0:
            raise missing_field(self.name, name, self.fields.names())
        return int(index)


def _plain(values: list[Any]) -> Values:
    """Without Qt's types. A null is a QVariant on Qt 5, and None on Qt 6."""
    if (kinds := set(map(type, values))) in ({float}, {int}):
        return np.array(values)
    if kinds <= PLAIN:
        return values
    return [
        None
        if isinstance(value, QVariant)
        else value.toString(Qt.DateFormat.ISODate) or None
        if isinstance(value, (QDate, QDateTime, QTime))
        else value
        for value in values
    ]
