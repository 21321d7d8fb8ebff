"""Names, aliases and styles for the layers that Processing loads into the project."""

from __future__ import annotations

from qgis.core import (
    QgsExpression,
    QgsFeatureRenderer,
    QgsFillSymbol,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt import sip

from ...core.support.marks import NEW_ON_GRID
from ...core.support.palette import BLUE, GREEN, INK, ORANGE, PURPLE, SKY, VERMILION
from ...core.support.text import tr
from ...core.tools.outcome import MapKey
from . import service_styles, street_styles, symbols
from .fields import alias

# With more edges than this, their markers and labels would hide the map.
FEW_EDGES = 60
LOWEST_POINT = 'make_point("x", "y")'
BOTTOM_TO_TOP = [
    "CURVE",
    "DISTRICTS",
    "FRAME",
    "CATCHMENTS",
    "REACH",
    "DEMAND",
    "LINES",
    "ZONE",
    "EQUIPOLYGONS",
    "EDGES",
    "ROUTES",
    "OUTPUT",
]
BOTTOM_TO_TOP += ["PROBLEMS", "STEPS", "CLOSED", "SITES"]
# The field that labels each output's features: the first of these that it has.
LABELS = {"SITES": ("facility", "mm_site", "group"), "OUTPUT": ("mm_rank",), "STEPS": ("step",)}

# Processing owns a post-processor only on the C++ side, so its Python half must be kept alive here.
_waiting: list[Styler] = []


def style_on_load(
    context: QgsProcessingContext, destination: str, output: str, label: str, fields: dict[str, str] | None, key: MapKey
) -> None:
    """Without `fields`, the layer is only named."""
    if context.willLoadLayerOnCompletion(destination):
        details = context.layerToLoadOnCompletionDetails(destination)
        details.name = details.name or label
        # Before QGIS 3.32 the last name in the alphabet goes on top, and the outputs are named to suit.
        if hasattr(details, "layerSortKey"):
            details.layerSortKey = BOTTOM_TO_TOP.index(output)
        if fields is None:
            return
        _waiting[:] = [styler for styler in _waiting if not sip.isdeleted(styler)]
        _waiting.append(styler := Styler(output, fields, key))
        details.setPostProcessor(styler)


class Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, output: str, fields: dict[str, str], key: MapKey) -> None:
        super().__init__()
        self._output, self._fields, self._key = output, fields, key

    def postProcessLayer(
        self, layer: QgsVectorLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        if layer is not None and layer.isValid():
            apply_style(layer, self._output, self._fields, self._key)


def apply_style(layer: QgsVectorLayer, output: str, fields: dict[str, str], key: MapKey) -> None:
    """`fields` maps each of our fields to its name in the layer."""
    for name, own_name in fields.items():
        if (index := layer.fields().lookupField(own_name)) >= 0:
            # A table of plans has the same figures as one of districts.
            layer.setFieldAlias(index, alias("DISTRICTS" if "plan" in fields else output, name, key.unit))
    if not layer.isSpatial():
        return
    layer.setRenderer(_renderer(layer, output, fields, key))
    labelled = next((fields[name] for name in LABELS.get(output, ()) if name in fields), None)
    if output == "SITES" and "best" in fields:
        text = QgsExpression.quotedColumnRef(labelled) if labelled else QgsExpression.quotedString(tr("Best site"))
        symbols.label(layer, f'if("best" = 1, {text}, NULL)')
    elif key.shares:
        symbols.label(layer, service_styles.shares_of_the_best(fields, key))
    elif labelled:
        symbols.label(layer, QgsExpression.quotedColumnRef(labelled))
    elif output == "EDGES" and layer.featureCount() <= FEW_EDGES:
        symbols.label(layer, 'format_number("cost", 2)', LOWEST_POINT)
    layer.triggerRepaint()


def _renderer(layer: QgsVectorLayer, output: str, fields: dict[str, str], key: MapKey) -> QgsFeatureRenderer:
    if "mm_dir" in fields:
        return street_styles.prepared()
    if output in ("PROBLEMS", "ROUTES"):
        return street_styles.problems() if output == "PROBLEMS" else street_styles.routes()
    if output == "CLOSED":
        return service_styles.closed(layer)
    if "mm_today" in fields:
        return service_styles.changes(layer, fields, key)
    if "mm_cost_2" in fields:
        return service_styles.plans(layer, fields, key)
    if "mm_unplaced" in fields:
        return service_styles.allocated(layer, fields, key)
    if output == "LINES":
        return service_styles.lines(layer)
    if "mm_ratio" in fields:
        return service_styles.calls(layer, fields)
    if output == "DEMAND":
        return service_styles.demand(layer, fields, key)
    if output == "REACH":
        return symbols.rules(service_styles.by_cost(layer, "cost", key.unit.rpartition(" ")[2]))
    if output == "CATCHMENTS":
        return service_styles.catchments(layer)
    if "mm_allowed" in fields:
        return service_styles.candidates(layer, fields, key)
    if "mm_closed" in fields:
        return service_styles.todays(layer)
    if "existing" in fields:
        return service_styles.facilities(layer, key)
    if output == "SITES":
        star, dot = symbols.mark(NEW_ON_GRID), symbols.marker(BLUE, 2.6)
        return symbols.categories("best", [(1, star, tr("Recommended")), (0, dot, tr("Same worst trip"))])
    if output == "EDGES":
        return symbols.categories(
            "best",
            [
                (1, _edge(VERMILION, 1, 4), tr("Holds the answer")),
                (0, _edge(INK, 0.3, 2.2 if layer.featureCount() <= FEW_EDGES else 0), tr("Costs more")),
            ],
        )
    if output == "FRAME":
        sides = {"south-west": SKY, "north-west": ORANGE, "north-east": GREEN, "south-east": PURPLE}
        zones = [
            (side, symbols.fill(colour, 45), tr("The {side} side dominates", side=tr(side)))
            for side, colour in sides.items()
        ]
        outline = QgsFillSymbol.createSimple(
            {"style": "no", "outline_color": INK, "outline_style": "dash", "outline_width": "0.4"}
        )
        return symbols.categories("side", [*zones, ("", outline, tr("Enclosing rectangle"))])
    if output == "STEPS":
        # Written into the style: an expression that looks up the next feature can deadlock a blocking render.
        path = QgsGeometry.fromPolylineXY([step.geometry().asPoint() for step in layer.getFeatures()]).asWkt()
        expression = f"if(\"step\" = 1, geom_from_wkt('{path}'), NULL)"
        return QgsSingleSymbolRenderer(
            symbols.with_generated(symbols.marker(VERMILION, 2.6), symbols.line(VERMILION, 0.5), expression)
        )
    single = {
        "OUTPUT": symbols.line(BLUE, 1.4),
        "ZONE": symbols.line(SKY, 2)
        if layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry
        else symbols.fill(SKY, 110, BLUE),
        "EQUIPOLYGONS": symbols.line(BLUE, 0.35),
    }
    return QgsSingleSymbolRenderer(single[output])


def _edge(colour: str, width: float, marker_size: float) -> QgsSymbol:
    """The marker is on the edge's lowest cost."""
    line = symbols.line(colour, width)
    return (
        symbols.with_generated(line, symbols.marker(colour, marker_size, "square"), LOWEST_POINT)
        if marker_size
        else line
    )
