"""One input layer: noted down in the main thread, and read in the worker."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsAbstractGeometry,
    QgsExpression,
    QgsExpressionContext,
    QgsFeature,
    QgsFeatureIterator,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsInterval,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from ...core.geometry import wkb
from ...core.geometry.shapes import Shapes
from ...core.inputs.coordinates import unit_length
from ...core.inputs.layer import Layer, Values, missing_field
from ...core.support.errors import InputError
from ...core.support.feedback import Feedback
from ...core.support.text import tr
from .batches import Features
from .bulk import BulkTable
from .crs import QgisCrs
from .names import Names
from .whole import ExpectedCount, no_read_failure

BATCH = 20_000
# Few enough features to stay in the processor's cache.
COPY_BATCH = 500
# So many of the features that were read in bulk are compared with QGIS's own.
SAMPLE = 20
# Curves are followed to within this many metres.
CURVE_TOLERANCE = 0.002
PLAIN = {int, float, str, bool, type(None)}


class Source:
    def __init__(
        self, source: QgsProcessingFeatureSource, layer: QgsVectorLayer | None, given: Any, crs: QgisCrs | None
    ) -> None:
        """`given` is the parameter's value, which may ask for a selection, limit or filter of `layer`."""
        self._source, self.crs = source, crs
        self.name = _name(layer) if layer else source.sourceName()
        self.fields, self.wkb_type = source.fields(), source.wkbType()
        keys = [self.fields.at(index) for index in layer.primaryKeyAttributes()] if layer else []
        # Until they are saved, fids may be missing or repeated.
        saved = not (layer and layer.isModified())
        self.fid_is_key = saved and [(key.name().lower(), key.isNumeric()) for key in keys] == [("fid", True)]
        self._placeholders = _placeholders(layer) if layer and not saved else {}
        defined = isinstance(given, QgsProcessingFeatureSourceDefinition)
        selection = defined and given.selectedFeaturesOnly
        part = defined and (given.featureLimit != -1 or getattr(given, "filterExpression", ""))
        self._expected = ExpectedCount.of(self.name, source.featureCount(), layer, selection)
        self._names = Names.of(layer, self._iterator) if layer else None
        self._subset = _subset(layer, given if defined else None)
        self._bulk = BulkTable.of(layer, selection) if layer and not part else None

    @property
    def count(self) -> int:
        """Negative if unknown, and perhaps only an estimate."""
        return self._expected.count

    def batches(self) -> Iterator[list[QgsFeature]]:
        """With every field, for copying to an output. Each batch refills the features of the one before."""
        fetch = self._iterator(QgsFeatureRequest()).nextFeature
        pool = [QgsFeature() for _ in range(COPY_BATCH)]
        while True:
            # For each batch, so that what the caller does meanwhile is not taken for a failure to read.
            with no_read_failure(self.name):
                batch = list(takewhile(fetch, pool))
            for index, placeholder in self._placeholders.items():
                for feature in batch:
                    if _is_unset(feature[index], placeholder):
                        feature.setAttribute(index, None)
            yield batch
            if len(batch) < COPY_BATCH:
                return

    def matching(self, expression: QgsExpression, context: QgsExpressionContext) -> list[int]:
        """The ids of the features for which it is true."""
        context.setFields(self.fields)
        expression.prepare(context)
        missing = [
            name
            for name in expression.referencedColumns() - {QgsFeatureRequest.ALL_ATTRIBUTES}
            if self.fields.lookupField(name) < 0
        ]
        if missing:
            raise missing_field(self.name, missing[0], self.fields.names())
        found = []
        for feature in self._iterator(QgsFeatureRequest()):
            context.setFeature(feature)
            value = None if expression.hasParserError() else expression.evaluate(context)
            if problem := expression.parserErrorString() or expression.evalErrorString():
                raise InputError(
                    tr("The expression for layer '{layer}' fails: {problem}", layer=self.name, problem=problem.strip())
                )
            if value and value not in ("0", "false"):
                found.append(feature.id())
        return found

    def read(self, field_names: Sequence[str], feedback: Feedback) -> Layer:
        indices = {name: self._index(name) for name in field_names}
        stored = {name: self.fields.at(index).name() for name, index in indices.items()}
        streamed = self._bulk.read(list(dict.fromkeys(stored.values())), feedback) if self._bulk else None
        if streamed and self._confirms(streamed):
            found = streamed._replace(columns={name: streamed.columns[own] for name, own in stored.items()})
        else:
            found = self._iterate(QgsFeatureRequest(), indices, feedback)
            self._expected.check(len(found.ids), feedback)
        return Layer(self.name, self.crs, found.shapes, found.ids, found.columns, self._names, self._subset)

    def _confirms(self, streamed: Features) -> bool:
        """Whether QGIS gives the same for the first features, and for some whose text depends on the encoding."""
        indices = {name: self._index(name) for name in streamed.columns}
        first = self._iterate(QgsFeatureRequest().setLimit(SAMPLE), indices)
        if not first.same_as(streamed.take(np.arange(min(SAMPLE, len(streamed.ids))))):
            return False
        for row in streamed.rows_beyond_ascii():
            fetched = self._iterate(QgsFeatureRequest().setFilterFids([int(streamed.ids[row])]), indices)
            if not fetched.same_as(streamed.take(np.array([row]))):
                return False
        return True

    def _iterate(
        self, request: QgsFeatureRequest, indices: dict[str, int], feedback: Feedback | None = None
    ) -> Features:
        features = self._iterator(request.setSubsetOfAttributes(list(indices.values())))
        parts, id_parts, done = [], [np.empty(0, np.int64)], 0
        values: dict[str, list[Any]] = {name: [] for name in indices}
        while True:
            with no_read_failure(self.name):
                blobs, batch_ids = self._read_batch(
                    features, [(values[name].append, index) for name, index in indices.items()]
                )
            if blobs:
                parts.append(self._shapes(blobs))
                id_parts.append(np.array(batch_ids, np.int64))
                done += len(blobs)
            if feedback:
                feedback.check()
                feedback.progress(done / max(self._expected.count, done, 1))
            # Asked again after its end, an iterator may start over.
            if len(blobs) < BATCH:
                break
        columns = {name: _plain(column) for name, column in values.items()}
        return Features(Shapes.join(parts), np.concatenate(id_parts), columns)

    def _iterator(self, request: QgsFeatureRequest) -> QgsFeatureIterator:
        """Invalid polygons too, whatever the user's setting: the core repairs them and says so."""
        return self._source.getFeatures(request, QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks)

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


def _name(layer: QgsVectorLayer) -> str:
    """A table that is given by its path gets its file's name from QGIS, which every table in that file would share."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    file, table = Path(parts.get("path") or "").name, parts.get("layerName")
    stem = file.partition(".")[0]
    if not table or not isinstance(table, str) or layer.name() not in (file, stem, Path(file).stem):
        return str(layer.name())
    # OpenStreetMap's tables are only called lines, points and so on.
    return f"{stem} {table}" if layer.storageType() == "OSM" else table


def _subset(layer: QgsVectorLayer | None, definition: QgsProcessingFeatureSourceDefinition | None) -> str:
    filters = [layer.subsetString() if layer else "", getattr(definition, "filterExpression", "")]
    parts = [tr("the filter {filter}", filter=each) for each in filters if each]
    if definition and definition.selectedFeaturesOnly:
        parts.append(tr("the selection"))
    if definition and definition.featureLimit != -1:
        parts.append(tr("the first {count:,} rows", count=definition.featureLimit))
    return "; ".join(parts)


def _placeholders(layer: QgsVectorLayer) -> dict[int, str]:
    """The text, such as Autogenerate, that an unsaved feature shows in each field that its provider will fill."""
    fields, provider = layer.fields(), layer.dataProvider()
    stored = [
        index for index in range(len(fields)) if fields.fieldOrigin(index) == QgsFields.FieldOrigin.OriginProvider
    ]
    return {index: text for index in stored if (text := provider.defaultValueClause(fields.fieldOriginIndex(index)))}


def _is_unset(value: Any, placeholder: str) -> bool:
    # Older versions of QGIS lack that class.
    return type(value).__name__ == "QgsUnsetAttributeValue" or (isinstance(value, str) and value == placeholder)


def _plain(values: list[Any]) -> Values:
    """Without Qt's types. A null is a QVariant on Qt 5, and None on Qt 6."""
    if (kinds := set(map(type, values))) in ({float}, {int}):
        return np.array(values)
    if kinds <= PLAIN:
        return values
    return [value if type(value) in PLAIN else _plain_value(value) for value in values]


def _plain_value(value: Any) -> Any:
    if isinstance(value, QTime):
        return value.toPyTime() if value.isValid() else None
    if isinstance(value, QgsInterval):
        return dt.timedelta(seconds=value.seconds()) if value.isValid() else None
    if isinstance(value, (QDate, QDateTime)):
        return value.toString(Qt.DateFormat.ISODate) or None
    return None if isinstance(value, QVariant) else value
