"""From a tool's parameters to the core's inputs and settings, whose names are the parameters' in lower case."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from ...core.inputs.layer import FACILITY_FIELDS, Inputs, Layer, facility_columns, plan_columns
from ...core.inputs.settings import Settings
from ...core.inputs.street_layer import street_columns
from ...core.support.text import tr
from ..feedback import ProcessingFeedback
from .crs import QgisCrs
from .destinations import PASSWORDS
from .locations import Location, OnServer, locations_behind
from .rasters import advice_on_raster
from .source import Source
from .whole import not_whole

READING_ENDS, SOLVING_ENDS = 40, 90
FACILITIES = ("EXISTING", "CANDIDATES", "PLANS")


class Reader:
    def __init__(self, tool: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext) -> None:
        self.sources: dict[str, Source] = {}
        self.layers: dict[str, Layer] = {}
        # The files and servers that the sources come from, each with its layer's name.
        self.locations: list[tuple[str, Location | OnServer]] = []
        # For each field parameter that is given: its layer's parameter, and the field.
        self._fields: dict[str, tuple[str, str]] = {}
        self._facility_fields: dict[str, str] = {}
        self._direction_fields: tuple[str, ...] = ()
        self._may_close: tuple[QgsExpression, QgsExpressionContext] | None = None
        self._settings: dict[str, Any] = {}
        self._working_crs: QgisCrs | None = None
        self._problem: QgsProcessingException | None = None
        try:
            for definition in tool.parameterDefinitions():
                if is_given(parameters.get(definition.name())) and not definition.isDestination():
                    self._note(definition, tool, parameters, context)
        except QgsProcessingException as problem:
            # QGIS drops the message of an error that is raised while a tool is being prepared.
            self._problem = problem

    def load(self, feedback: ProcessingFeedback) -> None:
        if self._problem:
            raise self._problem
        share = READING_ENDS / max(1, len(self.sources))
        for index, (name, source) in enumerate(self.sources.items()):
            feedback.stage(index * share, (index + 1) * share)
            fields = {field for layer, field in self._fields.values() if layer == name}
            if name == "INPUT":
                fields.update(self._direction_fields)
            if name == "STREETS":
                fields.update(street_columns(source.fields.names()))
            if name.partition(" ")[0] in FACILITIES:
                fields.update(each for each in self._facility_fields.values() if source.fields.lookupField(each) >= 0)
                fields.update(facility_columns(source.fields.names()))
            if name.startswith("PLANS"):
                fields.update(plan_columns(source.fields.names()))
            self.layers[name] = source.read(sorted(fields), feedback)
        feedback.stage(READING_ENDS, SOLVING_ENDS)

    def inputs(self) -> Inputs:
        given: dict[str, Any] = {
            "demand" if name == "INPUT" else name.lower(): layer for name, layer in self.layers.items()
        }
        given["plans"] = tuple(given.pop(name) for name in list(given) if name.startswith("plans "))
        if self._may_close:
            given["may_close"] = np.isin(
                self.layers["EXISTING"].ids, self.sources["EXISTING"].matching(*self._may_close)
            )
        given |= {name.lower(): field for name, (_, field) in self._fields.items()}
        given["direction_fields"] = self._direction_fields or None
        return Inputs.of(**given, **self._facility_fields, working_crs=self._working_crs)

    def has(self, name: str) -> bool:
        """Whether this layer or field was given."""
        return name in self.sources or name in self._fields

    def settings(self, **defaults: Any) -> Settings:
        given = {name: value for name, value in self._settings.items() if value is not None}
        return Settings.checked(**defaults | given)

    def _note(
        self,
        definition: QgsProcessingParameterDefinition,
        tool: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        name, kind = definition.name(), definition.type()
        asked = parameters, name, context
        if kind == "source":
            self._note_source(name, definition, tool, parameters, context)
        elif kind == "multilayer":
            # Each becomes a source of its own, under a name that no parameter has.
            for place, layer in enumerate(tool.parameterAsLayerList(*asked)):
                self._add_source(
                    f"{name} {place}", QgsProcessingUtils.variantToSource(layer, context), layer, layer, context
                )
            if isinstance(listed := parameters[name], list) and len(listed) > sum(
                each.startswith(name) for each in self.sources
            ):
                raise QgsProcessingException(tr("One of the plans could not be opened, or is given twice."))
        elif kind == "expression":
            self._may_close = (
                QgsExpression(tool.parameterAsExpression(*asked)),
                tool.createExpressionContext(parameters, context),
            )
        elif name == "DIRECTION_FIELDS":
            # QGIS 3.32 renamed it.
            as_names = getattr(tool, "parameterAsStrings", None) or tool.parameterAsFields
            self._direction_fields = tuple(as_names(*asked))
        elif kind == "field":
            if field := tool.parameterAsString(*asked):
                self._fields[name] = definition.parentLayerParameterName(), field
        elif kind == "crs":
            self._working_crs = QgisCrs.of(tool.parameterAsCrs(*asked), context.transformContext())
            if self._working_crs is None and isinstance(parameters[name], str):
                raise QgsProcessingException(
                    tr("The working CRS '{crs}' is not one that QGIS knows.", crs=parameters[name])
                )
        elif name.lower() in FACILITY_FIELDS:
            self._facility_fields[name.lower()] = tool.parameterAsString(*asked)
        elif kind == "string":
            self._settings[name.lower()] = tool.parameterAsString(*asked)
        elif kind == "number":
            # QGIS turns text that is not a number into the default, in silence.
            value = parameters[name]
            value = value.value(context.expressionContext())[0] if isinstance(value, QgsProperty) else value
            try:
                self._settings[name.lower()] = float(value) if is_given(value) else None
            except (TypeError, ValueError):
                self._settings[name.lower()] = value
        else:
            self._settings[name.lower()] = (tool.parameterAsEnum if kind == "enum" else tool.parameterAsBoolean)(*asked)

    def _note_source(
        self,
        name: str,
        definition: QgsProcessingParameterDefinition,
        tool: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        if (source := tool.parameterAsSource(parameters, name, context)) is None:
            advice = advice_on_raster(parameters[name], context)
            raise QgsProcessingException(advice or PASSWORDS.sub("…", tool.invalidSourceError(parameters, name)))
        value = parameters[name]
        own = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        layer = tool.parameterAsVectorLayer({name: own}, name, context)
        self._add_source(
            name, source, layer, value, context, QgsProcessing.SourceType.TypeVector in definition.dataTypes()
        )

    def _add_source(
        self, name: str, source: Any, layer: Any, given: Any, context: QgsProcessingContext, takes_tables: bool = False
    ) -> None:
        # QGIS passes off a layer that it could not open as an empty one.
        if layer is not None and (source is None or not layer.isValid()):
            raise QgsProcessingException(str(not_whole(layer.name(), tr("QGIS could not open its data"))))
        crs = QgisCrs.of(source.sourceCrs(), context.transformContext())
        self.sources[name] = noted = Source(source, layer, given, crs)
        if layer:
            self.locations += [(noted.name, each) for each in locations_behind(layer, context.project())]
        if noted.wkb_type == QgsWkbTypes.Type.NoGeometry and source.featureCount() and not takes_tables:
            raise QgsProcessingException(_no_geometry(noted))


def is_given(value: Any) -> bool:
    return not (
        value is None or (isinstance(value, QVariant) and value.isNull()) or (isinstance(value, str) and not value)
    )


def _no_geometry(source: Source) -> str:
    names = source.fields.names()
    x = next((name for name in names if re.fullmatch(r"(?i)x|lon|lng|long|longitude|east|easting", name)), None)
    y = next((name for name in names if re.fullmatch(r"(?i)y|lat|latitude|north|northing", name)), None)
    return tr(
        "Layer '{layer}' is a table with no geometry. To make points from its columns, run 'Create points layer from "
        "table' with {x} as X and {y} as Y, and their CRS (EPSG:4326 for degrees from a GPS or a web map).",
        layer=source.name,
        x=f"'{x}'" if x else tr("the longitude or easting"),
        y=f"'{y}'" if y else tr("the latitude or northing"),
    )
