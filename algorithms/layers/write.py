"""From the core's outcome to sinks and files: all of them, or none."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureSink,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsWkbTypes,
)

from ...core.support.errors import CancelledError, InputError, MinimaxError
from ...core.support.text import tr
from ...core.tools.outcome import Outcome, Table, free_name
from ..feedback import ProcessingFeedback
from .content import Content
from .crs import QgisCrs
from .destinations import check_files, check_tables, refuse_gdal_connection, unwritable
from .formats import UNSTYLED, fitted, warn_of_cut_text, with_maps_as_text
from .locations import Location
from .postgres import DatabaseError
from .read import SOLVING_ENDS, Reader, is_given
from .server_tables import ServerTable
from .style import style_on_load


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
        sinks = {name: uri for name, uri in self.wanted.items() if tool.parameterDefinition(name).type() == "sink"}
        for name, uri in sinks.items():
            refuse_gdal_connection(self._labels[name], uri)
        self._locations = {name: location for name in self.wanted if (location := self._location(name))}
        self._tables = {
            name: table for name, uri in sinks.items() if (table := ServerTable.of_sink(uri, self._appends(name)))
        }
        check_files([(self._labels[name], each) for name, each in self._locations.items()], reader.locations)
        check_tables([(self._labels[name], each) for name, each in self._tables.items()], reader.locations)
        # The outputs whose tables a failure must take back.
        self._begun: list[str] = []

    def write(self, outcome: Outcome) -> dict[str, str]:
        self._feedback.summary()
        self._feedback.check()
        results: dict[str, str] = {}
        try:
            # Rows that are added to a layer of the user's cannot be taken back, so they come last.
            for index, name in enumerate(sorted(self.wanted, key=self._appends)):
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
            added_to = [self._labels[name] for name in results if self._appends(name)]
            if added_to and isinstance(error, MinimaxError):
                cause = tr("Cancelled.") if isinstance(error, CancelledError) else str(error)
                stay = tr("Any rows already added to '{label}' are still there.", label="', '".join(added_to))
                raise InputError(f"{cause} {stay}") from None
            raise
        for name, table in self._tables.items():
            try:
                table.finish()
            except DatabaseError as error:
                self._warn_of_older(name, error)
        return results

    def _destination(self, name: str) -> str:
        value = self._parameters.get(name)
        value = value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else value
        value = value.valueAsString(self._context.expressionContext())[0] if isinstance(value, QgsProperty) else value
        return str(value) if is_given(value) else ""

    def _location(self, name: str) -> Location | None:
        destination = self.wanted[name]
        if self._tool.parameterDefinition(name).type() == "sink":
            return Location.of_sink(destination)
        if destination == QgsProcessing.TEMPORARY_OUTPUT:
            return None
        if not Path(destination).is_dir():
            destination = self._tool.parameterAsFileOutput(self._parameters, name, self._context)
        return Location(Path(destination))

    def _write_report(self, html: str, results: dict[str, str]) -> None:
        results["REPORT"] = path = self._tool.parameterAsFileOutput(self._parameters, "REPORT", self._context)
        try:
            Path(path).write_text(html, encoding="utf-8")
        except OSError as error:
            raise unwritable(self._labels["REPORT"], path, error.strerror or str(error)) from None

    def _write_layer(self, name: str, outcome: Outcome, results: dict[str, str]) -> None:
        layer, label = outcome.layers[name], self._labels[name]
        crs = outcome.crs if isinstance(outcome.crs, QgisCrs) else None
        if isinstance(layer, Table):
            content = Content.of_table(layer)
        else:
            parameter = "INPUT" if layer.source == "demand" else layer.source.upper()
            content = Content.of_annotation(layer, self._reader.sources[parameter], self._reader.layers[parameter], crs)
        location, target = self._locations.get(name), crs.crs if crs else QgsCoordinateReferenceSystem()
        suffix = location.suffix if location else ""
        if not self._appends(name):
            content = content if name in self._tables else with_maps_as_text(content, suffix)
            content = fitted(content, suffix, target, label, self._feedback)
        if table := self._tables.get(name):
            self._begin(name, table, content)
        sink, results[name] = self._open(name, content, target)
        shown, done = table.name if table else results[name], 0
        try:
            for batch in content.batches(by_name=self._appends(name)):
                if suffix == ".shp":
                    warn_of_cut_text(batch, content.fields, label, self._feedback)
                if not sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
                    raise unwritable(label, shown, sink.lastError() or tr("a feature was refused"))
                self._feedback.check()
                self._feedback.progress(min(1, done / content.count))
                done += len(batch)
            if not sink.flushBuffer():
                raise unwritable(label, shown, sink.lastError())
        finally:
            # A sink writes its last rows as it closes, which must be before an older table is put back.
            del sink
        try:
            if table and table.lacks_rows(done):
                raise unwritable(label, shown, tr("the database did not keep every row"))
        except DatabaseError as error:
            raise unwritable(label, shown, str(error)) from None
        # A GeoPackage commits when its sink closes, and a failure then is not reported.
        if location and suffix == ".gpkg" and location.names_one_table and location.rows() < content.count:
            raise unwritable(label, results[name], tr("the GeoPackage did not keep every row"))
        style_on_load(
            self._context, results[name], name, label, None if suffix in UNSTYLED else content.names, outcome.key
        )

    def _begin(self, name: str, table: ServerTable, content: Content) -> None:
        if not table.appends and not table.geometry_column and content.wkb_type != QgsWkbTypes.Type.NoGeometry:
            message = tr("Table {table} gets no geometry, since (geom) does not follow its name.", table=table.name)
            self._feedback.warn(message)
        # QGIS would leave out a field that has the name of the geometry's column.
        if not table.appends and table.geometry_column in content.fields.names():
            self._rename(content, table.geometry_column, self._labels[name])
        try:
            table.begin()
        except DatabaseError as error:
            raise unwritable(self._labels[name], table.name, str(error)) from None
        self._begun.append(name)

    def _rename(self, content: Content, own: str, label: str) -> None:
        free = free_name(own, content.fields.names())
        content.fields.rename(content.fields.lookupField(own), free)
        self._feedback.warn(tr("In '{label}', field {own} is called {free}.", label=label, own=own, free=free))

    def _open(self, name: str, content: Content, crs: QgsCoordinateReferenceSystem) -> tuple[QgsFeatureSink, str]:
        label, location, options = self._labels[name], self._locations.get(name), []
        is_new_table = name in self._tables and not self._appends(name)
        if is_new_table and content.repeats_rows and content.fields.lookupField("fid") >= 0:
            # QGIS would make it the table's key.
            self._rename(content, "fid", label)
        if location and location.suffix == ".gpkg" and not self._appends(name):
            # A GeoPackage takes fields called fid and geom for its own, and a fid that repeats would cost it rows.
            for option, own in {"FID": "fid", "GEOMETRY_NAME": "geom"}.items():
                if content.fields.lookupField(own) < 0 or (own == "fid" and content.fid_is_key):
                    continue
                if location.shared:
                    # For a table in a shared file QGIS drops the options, so there the user's field gives way.
                    self._rename(content, own, label)
                else:
                    options.append(f"{option}={free_name(own, content.fields.names())}")
        shown = self._tables[name].name if name in self._tables else self.wanted[name]
        try:
            sink, destination = self._tool.parameterAsSink(
                self._parameters, name, self._context, content.fields, content.wkb_type, crs, layerOptions=options
            )
        except QgsProcessingException as error:
            raise unwritable(label, shown, str(error).replace(self.wanted[name], shown)) from None
        if sink is None:
            raise unwritable(label, shown, tr("QGIS could not create it"))
        return sink, destination

    def _discard(self, results: dict[str, str]) -> None:
        """Take back what was written, so that part of an answer cannot pass for the whole."""
        loading = self._context.layersToLoadOnCompletion()
        self._context.setLayersToLoadOnCompletion({key: loading[key] for key in loading if key not in results.values()})
        for name, destination in results.items():
            if self._context.temporaryLayerStore().mapLayer(destination):
                self._context.temporaryLayerStore().removeMapLayer(destination)
            # A layer that was being appended to is the user's, and stays.
            elif name in self._locations and not self._appends(name):
                with contextlib.suppress(OSError, RuntimeError):
                    self._locations[name].delete()
        for name in self._begun:
            table = self._tables[name]
            try:
                table.take_back(created=name in results)
            except DatabaseError as error:
                self._feedback.warn(tr("Table {table} is unfinished, and could not be removed.", table=table.name))
                self._warn_of_older(name, error)

    def _warn_of_older(self, name: str, cause: DatabaseError) -> None:
        table = self._tables[name]
        if table.older:
            message = tr(
                "The earlier table {table} is now called {older}: {cause}.",
                table=table.name,
                older=table.older,
                cause=cause,
            )
            self._feedback.warn(message)

    def _appends(self, name: str) -> bool:
        value = self._parameters[name]
        return isinstance(value, QgsProcessingOutputLayerDefinition) and bool(value.useRemapping())
