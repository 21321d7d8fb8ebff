"""Builders of parameters, and the parameters that the tools share. Defaults and limits come from the core."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

from ..core.inputs.settings import LIMITS, Settings, choices_of
from ..core.support.text import tr

POINT = QgsProcessing.SourceType.TypeVectorPoint
LINE = QgsProcessing.SourceType.TypeVectorLine
POLYGON = QgsProcessing.SourceType.TypeVectorPolygon
TABLE = QgsProcessing.SourceType.TypeVector
ANY_GEOMETRY = QgsProcessing.SourceType.TypeVectorAnyGeometry


def source(name: str, label: str, kinds: list[Any], explanation: str, required: bool = False) -> Parameter:
    return _explained(QgsProcessingParameterFeatureSource(name, label, kinds, optional=not required), explanation)


def field(name: str, label: str, explanation: str, layer: str = "INPUT", required: bool = False) -> Parameter:
    return _explained(
        QgsProcessingParameterField(name, label, parentLayerParameterName=layer, optional=not required), explanation
    )


def number(name: str, label: str, explanation: str) -> Parameter:
    default, (low, high) = getattr(Settings, name.lower()), LIMITS[name.lower()]
    kinds = QgsProcessingParameterNumber.Type
    kind = kinds.Integer if isinstance(default, int) else kinds.Double
    parameter = QgsProcessingParameterNumber(name, label, kind, default, default is None, low, min(high, 1e15))
    parameter.setMetadata({"widget_wrapper": {"decimals": 3}})
    return _explained(parameter, explanation)


def choice(name: str, label: str, options: list[str], explanation: str) -> Parameter:
    default = choices_of(name.lower()).index(getattr(Settings, name.lower()))
    return _explained(QgsProcessingParameterEnum(name, label, options, defaultValue=default), explanation)


def expression(name: str, label: str, explanation: str, layer: str) -> Parameter:
    return _explained(
        QgsProcessingParameterExpression(name, label, parentLayerParameterName=layer, optional=True), explanation
    )


def layers(name: str, label: str, explanation: str) -> Parameter:
    parameter = QgsProcessingParameterMultipleLayers(name, label, ANY_GEOMETRY)
    parameter.setMinimumNumberInputs(2)
    return _explained(parameter, explanation)


def flag(name: str, label: str, explanation: str) -> Parameter:
    return _explained(QgsProcessingParameterBoolean(name, label, getattr(Settings, name.lower())), explanation)


def text(name: str, label: str, explanation: str) -> Parameter:
    return _explained(QgsProcessingParameterString(name, label, optional=True), explanation)


def sink(name: str, label: str, kind: Any, explanation: str, by_default: bool = True) -> Parameter:
    parameter = QgsProcessingParameterFeatureSink(name, label, kind, optional=True, createByDefault=by_default)
    return _explained(parameter, explanation)


def advanced(*parameters: Parameter) -> tuple[Parameter, ...]:
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | Parameter.Flag.FlagAdvanced)
    return parameters


def optional(*parameters: Parameter) -> tuple[Parameter, ...]:
    """A saved model that lacks a mandatory parameter is invalid, even if that has a default."""
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | Parameter.Flag.FlagOptional)
    return parameters


def numbers(**labels: str) -> list[QgsProcessingOutputNumber]:
    return [QgsProcessingOutputNumber(name, label) for name, label in labels.items()]


def _explained(parameter: Parameter, explanation: str) -> Parameter:
    parameter.setHelp(explanation)
    return parameter


def weight_help() -> str:
    return tr(
        "A weight multiplies distance: a point of weight 2 counts as twice as far away. It does not count people. "
        "With population as the weight, the site is pulled towards the largest places and small remote ones can be "
        "left far off. To treat everyone alike, give no weight."
    )


def demand() -> Parameter:
    explanation = tr("The places to serve. Each part of a multipoint is a point, and a polygon counts at its centroid.")
    return source("INPUT", tr("Demand"), [POINT, POLYGON], explanation, required=True)


def streets(required: bool = False) -> Parameter:
    if required:
        return source("STREETS", tr("Streets"), [LINE], tr("Street centre lines, in any CRS."), required=True)
    explanation = tr(
        "If no bearing is given, it is fitted to the streets around the demand. Trips can be measured on them too."
    )
    return source("STREETS", tr("Streets"), [LINE], explanation)


def weights() -> list[Parameter]:
    return [
        field("WEIGHT_FIELD", tr("Weight (multiplies distance)"), weight_help()),
        field(
            "RESPONSE_FIELD",
            tr("Response (added to each trip)"),
            tr("A fixed cost of reaching the point, such as a turn-out time, in the cost unit."),
        ),
    ]


def direction_weights() -> Parameter:
    label = tr("Weights by direction (4 fields: N, E, S, W)")
    explanation = tr(
        "For a hill, or a peak that flows one way. In this order, they multiply the parts of a trip from the site that "
        "run along the grid’s bearing, to its right, against it and to its left: north, east, south and west at a "
        "bearing of 0. The weight and the cross factor multiply them too. Drag the fields into order."
    )
    fields = field("DIRECTION_FIELDS", label, explanation)
    fields.setAllowMultiple(True)
    return fields


def bearing() -> Parameter:
    explanation = tr(
        "The direction of the streets, clockwise from true north. If empty, it is fitted to the street layer, or "
        "without one, the grid is assumed to follow the axes of the working CRS."
    )
    return number("GRID_BEARING", tr("Grid bearing (degrees from north)"), explanation)


def unit() -> list[Parameter]:
    units = [tr("Metres"), tr("Kilometres"), tr("Feet"), tr("Miles"), tr("Minutes")]
    return [
        choice("COST_UNIT", tr("Cost unit"), units, tr("The unit of all costs, responses and limits.")),
        number(
            "SPEED",
            tr("Speed (km/h, for minutes)"),
            tr(
                "Turns distance into minutes. With a travel mode or a prepared layer, streets have their own speeds, "
                "and this is for the walk to the street: set it to about 5."
            ),
        ),
    ]


def unit_in_minutes() -> tuple[Parameter, ...]:
    cost_unit, speed = unit()
    cost_unit.setDefaultValue(choices_of("cost_unit").index("minutes"))
    return optional(cost_unit, speed)


def obstacles() -> Parameter:
    explanation = tr(
        "Land that cannot be built on. A site may be on its edge, and trips may cross it. Lines and points, such as "
        "rivers and wells, need a clearance."
    )
    return source("OBSTACLES", tr("Areas to avoid"), [ANY_GEOMETRY], explanation)


def clearance() -> Parameter:
    explanation = tr("The straight-line distance that a site must keep.")
    return number("CLEARANCE", tr("Clearance from areas to avoid (m)"), explanation)


def allowed() -> Parameter:
    explanation = tr("If given, a site must be in or on these polygons, or closed lines.")
    return source("ALLOWED", tr("Allowed areas"), [POLYGON, LINE], explanation)


def land() -> list[Parameter]:
    return [obstacles(), clearance(), allowed()]


def arcs() -> list[Parameter]:
    return [
        choice(
            "BOUNDARY",
            tr("Boundary of areas to avoid"),
            [tr("Straight edges"), tr("Quadratic arcs")],
            tr("Arcs suit a curved boundary that was surveyed at a few points. They pass through every vertex."),
        ),
        number(
            "CORNER_ANGLE",
            tr("Corner angle (degrees)"),
            tr("With arcs, a vertex that turns by more than this stays a corner."),
        ),
    ]


def working_crs() -> Parameter:
    crs = QgsProcessingParameterCrs("WORKING_CRS", tr("Working CRS"), optional=True)
    return _explained(crs, tr("A projected CRS to measure in. If empty, one that is true over the demand is chosen."))


def measuring() -> list[Parameter]:
    return [
        number(
            "CROSS_FACTOR", tr("Cross factor"), tr("How many times slower travel across the bearing is than along it.")
        ),
        working_crs(),
    ]


def thesis_question() -> list[Parameter]:
    """The demand, the travel and the land, for one facility on the grid."""
    return [demand(), *weights(), streets(), bearing(), *unit(), *land()]


def tolerance() -> Parameter:
    explanation = tr("The zone holds all sites whose cost is within this much of the optimum.")
    return number("TOLERANCE", tr("Zone tolerance (%)"), explanation)


def method() -> Parameter:
    options = [
        tr("Automatic"),
        tr("Equipolygon, dual"),
        tr("Equipolygon, primal"),
        tr("Dual simplex"),
        tr("T-transformation"),
    ]
    return choice("METHOD", tr("Method"), options, tr("All give the same answer. Automatic is the fastest."))


def demand_sink(by_default: bool = False) -> Parameter:
    explanation = tr("The demand with its cost and distance, and a mark on the points that set the worst trip.")
    return sink("DEMAND", tr("Demand with costs"), ANY_GEOMETRY, explanation, by_default)


def report() -> list[Parameter]:
    page = QgsProcessingParameterFileDestination("REPORT", tr("Report"), tr("HTML files (*.html)"), optional=True)
    return [
        *advanced(text("TITLE", tr("Title of the report"), tr("Such as the name of the study."))),
        _explained(page, tr("One page that explains the answer, and needs no network.")),
    ]


def site_outputs() -> list[QgsProcessingOutputNumber]:
    return numbers(COST=tr("Worst trip"), X=tr("X of the site"), Y=tr("Y of the site"))


def street_cost() -> list[QgsProcessingOutputNumber]:
    return numbers(STREET_COST=tr("The same cost by street"))


def demand_outputs() -> list[QgsProcessingOutputNumber]:
    return numbers(USED=tr("Features used"), SKIPPED=tr("Features skipped"), BEARING=tr("Grid bearing"))
