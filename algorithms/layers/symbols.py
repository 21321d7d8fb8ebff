"""The symbols and labels that the styles are made of."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFeatureRenderer,
    QgsFillSymbol,
    QgsGeometryGeneratorSymbolLayer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from ...core.support.marks import NEW_ON_GRID, Mark
from ...core.support.palette import GREY

# A symbol, the expression that selects its features, and its label in the legend.
Rule = tuple[QgsSymbol, str, str]
CENTROID = "centroid($geometry)"


def rules(listed: Sequence[Rule]) -> QgsFeatureRenderer:
    """A later rule is drawn over the earlier ones."""
    root = QgsRuleBasedRenderer.Rule(None)
    for level, (symbol, expression, text) in enumerate(listed):
        for each in symbol.symbolLayers():
            each.setRenderingPass(level)
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, expression, text))
    return QgsRuleBasedRenderer(root)


def categories(field: str, classes: Sequence[tuple[Any, QgsSymbol, str]]) -> QgsFeatureRenderer:
    return QgsCategorizedSymbolRenderer(field, [QgsRendererCategory(*each) for each in classes])


def marker(
    colour: str, size: float, shape: str = "circle", edge: float = 0.2, edge_colour: str = "#ffffff"
) -> QgsSymbol:
    return QgsMarkerSymbol.createSimple(
        {"name": shape, "color": colour, "size": str(size), "outline_color": edge_colour, "outline_width": str(edge)}
    )


def mark(kind: Mark) -> QgsSymbol:
    if kind.shape == "cross2":
        return marker(kind.colour, kind.size, kind.shape, kind.size / 4.5, kind.colour)
    return marker(
        kind.colour, kind.size, kind.shape, 0.1 if kind.shape == "circle" else 0.4, kind.edge or "transparent"
    )


def line(colour: str, width: float) -> QgsSymbol:
    return QgsLineSymbol.createSimple({"color": colour, "width": str(width), "capstyle": "round", "joinstyle": "round"})


def fill(colour: str, alpha: int = 130, edge_colour: str = "") -> QgsSymbol:
    symbol = QgsFillSymbol.createSimple({"outline_color": edge_colour or colour, "outline_width": "0.2"})
    fill = QColor(colour)
    fill.setAlpha(alpha)
    symbol.setColor(fill)
    return symbol


def tinted(colour: str, strength: float) -> QgsSymbol:
    """Pale but opaque, so that the input layer beneath does not change its hue."""
    pale = QColor.fromRgbF(*(1 - strength * (1 - part) for part in QColor(colour).getRgbF()[:3]))
    return fill(pale.name(), 255, "#ffffff")


def with_generated(symbol: QgsSymbol, extra: QgsSymbol, expression: str) -> QgsSymbol:
    """The symbol, with `extra` drawn on the geometry that the expression gives."""
    generator = QgsGeometryGeneratorSymbolLayer.create({"geometryModifier": expression})
    generator.setSymbolType(extra.type())
    generator.setSubSymbol(extra)
    symbol.appendSymbolLayer(generator)
    return symbol


def on_any(layer: QgsVectorLayer, point: QgsSymbol, alpha: int = 70) -> QgsSymbol:
    """An area gets the marker too, since a building is too small to see on the map of a town."""
    if layer.geometryType() != QgsWkbTypes.GeometryType.PolygonGeometry:
        return point
    return with_generated(fill(point.color().name(), alpha, GREY), point, CENTROID)


def label(layer: QgsVectorLayer, expression: str, at: str = "") -> None:
    text, settings = QgsTextFormat(), QgsPalLayerSettings()
    text.setSize(9)
    text.buffer().setEnabled(True)
    settings.setFormat(text)
    settings.fieldName, settings.isExpression, settings.dist = expression, True, NEW_ON_GRID.size / 2 + 0.3
    if not at and layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry:
        # Or the label would be centred on the area, under its marker.
        at = CENTROID
    if at:
        settings.geometryGenerator, settings.geometryGeneratorEnabled = at, True
        settings.geometryGeneratorType = QgsWkbTypes.GeometryType.PointGeometry
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
