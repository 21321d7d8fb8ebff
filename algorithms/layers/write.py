"""From the core's outcome to sinks and files: all of them, or none."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSink,
    QgsFields,
    QgsGeometry,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsWkbTypes,
)

from ...core import wkb
from ...core.errors import CrsError, InputError
from ...core.text import tr
from ...core.tools.outcome import Annotation, Outcome, Table, free_name
from ..feedback import ProcessingFeedback
from .crs import QgisCrs
from .destinations import Location, check_destinations, unwritable
from .fields import new_field
from .read import SOLVING_ENDS, Reader, is_given
from .style import style_on_load

Rows = Iterator[tuple[QgsGeometry, list[Any]]]


class Writer:
    def __init__(
        self,
        tool: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        reader: Reader,
        feedback: ProcessingFeedback,
    ) -> None:
        self._tool, self._context, self._reader, self._feedback = tool, context, reader, feedback
        self._parameters = dict(parameters)
        for name in tool.MAIN_OUTPUTS:
            if not is_given(parameters.get(name)):
                self._parameters[name] = QgsProcessing.TEMPORARY_OUTPUT
        self._labels = {each.name(): each.description() for each in tool.destinationParameterDefinitions()}
        self.wanted = {name: uri for name in self._labels if (uri := self._destination(name))}
        check_destinations(
            {self._labels[name]: uri for name, uri in self.wanted.items() if uri != QgsProcessing.TEMPORARY_OUTPUT},
            {source.name: source.uri for source in reader.sources.values()},
        )

    def write(self, outcome: Outcome) -> dict[str, str]:
        self._feedback.summary()
        self._feedback.check()
        results: dict[str, str] = {}
        try:
            for index, name in enumerate(self.wanted):
                share = (100 - SOLVING_ENDS) / len(self.wanted)
                self._feedback.stage(SOLVING_ENDS + index * share, SOLVING_ENDS + (index + 1) * share)
                if name == "REPORT":
                    self._write_report(outcome.report or "", results)
                else:
                    self._write_layer(name, outcome, results)
        except Exception as error:
            # The traceback holds the failed sink open, and with it the file.
            error.__traceback__ = None
            self._discard(results)
            raise
        return results

    def _destination(self, name: str) -> str:
        value = self._parameters.get(name)
        value = value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else value
        value = value.valueAsString(self._context.expressionContext())[0] if isinstance(value, QgsProperty) else value
        return str(value) if is_given(value) else ""

    def _write_report(self, html: str, results: dict[str, str]) -> None:
        results["REPORT"] = path = self._tool.parameterAsFileOutput(self._parameters, "REPORT", self._context)
        try:
            Path(path).write_text(html, encoding="utf-8")
        except OSError as error:
            raise unwritable(self._labels["REPORT"], path, error.strerror or str(error)) from None

    def _write_layer(self, name: str, outcome: Outcome, results: dict[str, str]) -> None:
        layer, crs = outcome.layers[name], outcome.crs if isinstance(outcome.crs, QgisCrs) else None
        if isinstance(layer, Table):
            fields, wkb_type, names = QgsFields(), QgsWkbTypes.parseType(layer.geometry), list(layer.columns)
            rows, count = _table_rows(layer), layer.shapes.count
        else:
            source = self._reader.sources[_parameter(layer)]
            fields, wkb_type, names = (
                QgsFields(source.fields),
                source.wkb_type,
                layer.names_beside(source.fields.names()),
            )
            rows, count = self._annotated_rows(layer, crs), len(layer.rows)
        for field_name, column in zip(names, layer.columns.values()):
            fields.append(new_field(field_name, column.kind))

        label = self._labels[name]
        sink, destination = self._open_sink(
            name, layer, fields, wkb_type, crs.crs if crs else QgsCoordinateReferenceSystem()
        )
        results[name] = destination
        rows = self._without_foreign_fid(name, layer, fields, rows)
        for done, (geometry, attributes) in enumerate(rows):
            feature = QgsFeature(fields)
            feature.setGeometry(geometry)
            feature.setAttributes(attributes)
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise unwritable(label, destination, sink.lastError() or tr("a feature was refused"))
            if done % 1000 == 0:
                self._feedback.check()
                self._feedback.progress(done / count)
        if not sink.flushBuffer():
            raise unwritable(label, destination, sink.lastError())
        # A GeoPackage commits when its sink closes, and a failure then is not reported.
        del sink
        if (location := Location.of(destination)) and location.is_geopackage and location.rows() < count:
            raise unwritable(label, destination, tr("the GeoPackage did not keep every row"))
        style_on_load(self._context, destination, name, label, layer, names)

    def _open_sink(
        self, name: str, layer: Table | Annotation, fields: QgsFields, wkb_type: Any, crs: QgsCoordinateReferenceSystem
    ) -> tuple[QgsFeatureSink, str]:
        label, location = self._labels[name], Location.of(self.wanted[name])
        options = []
        if isinstance(layer, Annotation) and location and location.is_geopackage:
            # A GeoPackage takes fields called fid and geom for its own, and a fid that repeats would cost it rows.
            options = [f"GEOMETRY_NAME={free_name('geom', fields.names())}"]
            if not self._reader.sources[_parameter(layer)].fid_is_key:
                options.append(f"FID={free_name('fid', fields.names())}")
        if (
            location
            and location.path.suffix.lower() in (".geojson", ".json")
            and not crs.authid().startswith(("EPSG", "OGC"))
        ):
            self._feedback.warn(
                tr(
                    "GeoJSON cannot store this CRS, so '{label}' will open in the wrong place. Use GeoPackage.",
                    label=label,
                )
            )
        try:
            sink, destination = self._tool.parameterAsSink(
                self._parameters, name, self._context, fields, wkb_type, crs, layerOptions=options
            )
        except QgsProcessingException as error:
            raise unwritable(label, self.wanted[name], str(error)) from None
        if sink is None:
            raise unwritable(label, self.wanted[name], tr("QGIS could not create it"))
        return sink, destination

    def _without_foreign_fid(self, name: str, layer: Table | Annotation, fields: QgsFields, rows: Rows) -> Rows:
        """For a table in a shared GeoPackage, QGIS passes on neither options nor the flag that regenerates keys."""
        location, fid = Location.of(self.wanted[name]), fields.lookupField("fid")
        shared = location and location.is_geopackage and location.table
        if (
            not (shared and fid >= 0 and isinstance(layer, Annotation))
            or self._reader.sources[_parameter(layer)].fid_is_key
        ):
            return rows
        self._feedback.warn(
            tr("The field fid of '{label}' was numbered anew, as the table's key.", label=self._labels[name])
        )
        return ((geometry, [*values[:fid], None, *values[fid + 1 :]]) for geometry, values in rows)

    def _annotated_rows(self, layer: Annotation, crs: QgisCrs | None) -> Rows:
        source, ids = self._reader.sources[_parameter(layer)], self._reader.layers[_parameter(layer)].ids
        transform = source.crs.transform_to(crs) if source.crs and crs and source.crs.to(crs) else None
        added = dict(zip(layer.rows.tolist(), zip(*(column.plain() for column in layer.columns.values()))))
        row_of = {feature_id: row for row, feature_id in enumerate(ids.tolist())}
        for position, feature in enumerate(source.features(QgsFeatureRequest())):
            # By position where that fits, since ids repeat in a few providers.
            row = position if position < len(ids) and ids[position] == feature.id() else row_of.get(feature.id())
            if (values := added.pop(row, None)) is not None:
                geometry = feature.geometry()
                try:
                    if transform and not geometry.isNull():
                        geometry.transform(transform)
                except QgsCsException:
                    raise CrsError(
                        tr("Feature {id} cannot be transformed to the demand's CRS.", id=feature.id())
                    ) from None
                yield geometry, [*feature.attributes(), *values]
        if added:
            raise InputError(tr("Layer '{layer}' changed while the tool ran. Run it again.", layer=source.name))

    def _discard(self, results: dict[str, str]) -> None:
        """Take back what was written, so that part of an answer cannot pass for the whole."""
        loading = self._context.layersToLoadOnCompletion()
        self._context.setLayersToLoadOnCompletion({key: loading[key] for key in loading if key not in results.values()})
        for name, destination in results.items():
            if self._context.temporaryLayerStore().mapLayer(destination):
                self._context.temporaryLayerStore().removeMapLayer(destination)
            # A layer that was being appended to is the user's, and stays.
            elif (location := Location.of(destination)) and not self._appends(name):
                asked = Location.of(self.wanted[name])
                with contextlib.suppress(OSError, RuntimeError):
                    location.delete(shared=bool(asked and asked.table))

    def _appends(self, name: str) -> bool:
        value = self._parameters[name]
        return isinstance(value, QgsProcessingOutputLayerDefinition) and bool(value.useRemapping())


def _parameter(layer: Annotation) -> str:
    return "INPUT" if layer.source == "demand" else layer.source.upper()


def _table_rows(table: Table) -> Rows:
    for blob, *values in zip(wkb.write(table.shapes), *(column.plain() for column in table.columns.values())):
        geometry = QgsGeometry()
        geometry.fromWkb(blob)
        yield geometry, values
