"""Styles for prepared streets, their problems and routes."""

from __future__ import annotations

from qgis.core import (
    QgsFeatureRenderer,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
)

from ...core.support.palette import BLUE, GREY, INK, ORANGE, PURPLE, VERMILION
from ...core.support.text import tr
from . import symbols

# From farther out than this scale, arrows would hide the streets.
ARROW_SCALE = 15_000


def prepared() -> QgsFeatureRenderer:
    root = QgsRuleBasedRenderer.Rule(None)
    rules = [
        (symbols.line(VERMILION, 0.6), '"mm_part" > 1', tr("Cut off from the main network"), 0),
        (symbols.line(PURPLE, 0.6), '"mm_through" = 1 AND coalesce("mm_part", 1) = 1', tr("Through line"), 0),
        (symbols.line(GREY, 0.3), 'coalesce("mm_through", 0) = 0 AND coalesce("mm_part", 1) = 1', tr("Street"), 0),
        (_dashes(), '"mm_private" = 1', tr("Only for the places on it"), 0),
        (_arrows(0), "upper(\"mm_dir\") = 'F'", tr("One-way, as drawn"), ARROW_SCALE),
        (_arrows(180), "upper(\"mm_dir\") = 'T'", tr("One-way, against the line"), ARROW_SCALE),
    ]
    for symbol, expression, label, scale in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, scale, expression, label))
    return QgsRuleBasedRenderer(root)


def problems() -> QgsFeatureRenderer:
    return symbols.categories(
        "kind",
        [
            ("gap", symbols.marker(VERMILION, 3), tr("Gap")),
            ("crossing", symbols.marker(ORANGE, 3.2, "diamond"), tr("Crossing with no junction")),
            ("island", symbols.marker(BLUE, 2.4, "square"), tr("Island")),
            ("trap", symbols.marker(INK, 3, "triangle"), tr("One-way trap")),
        ],
    )


def routes() -> QgsFeatureRenderer:
    """Dots for the whole trip, under a solid line for the part that is by street."""
    symbol = symbols.line(BLUE, 0.5)
    symbol.symbolLayer(0).setCustomDashVector([0.1, 1.3])
    symbol.symbolLayer(0).setUseCustomDashPattern(True)
    ride = 'line_substring($geometry, "ride_from" * length($geometry), "ride_to" * length($geometry))'
    return QgsSingleSymbolRenderer(symbols.with_generated(symbol, symbols.line(BLUE, 0.55), ride))


def _dashes() -> QgsSymbol:
    symbol = symbols.line(ORANGE, 0.5)
    symbol.symbolLayer(0).setCustomDashVector([1.2, 1.2])
    symbol.symbolLayer(0).setUseCustomDashPattern(True)
    return symbol


def _arrows(angle: int) -> QgsSymbol:
    arrow = {"name": "arrowhead", "outline_color": INK, "outline_width": "0.3", "size": "2", "angle": str(angle)}
    layer = QgsMarkerLineSymbolLayer.create({"placement": "centralpoint", "rotate": "1"})
    layer.setSubSymbol(QgsMarkerSymbol.createSimple(arrow))
    symbol = symbols.line(INK, 0)
    symbol.changeSymbolLayer(0, layer)
    return symbol
