"""The loud marks of those who are left out, sized by their people."""

from __future__ import annotations

from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsFeatureRequest,
    QgsProperty,
    QgsSymbolLayer,
    QgsVectorLayer,
)

from ...core.report.words import rounded
from ...core.support.marks import LEFT_OUT, SMALLEST_LEFT_OUT
from ...core.support.text import tr
from ...core.tools.outcome import MapKey
from . import symbols

# Above this many marks they shrink, so that they still leave the map between them to be seen.
FEW = 1000


def left_out(
    layer: QgsVectorLayer, test: str, label: str, key: MapKey, people: str = "", alpha: int = 70
) -> list[symbols.Rule]:
    """No rule if nobody passes the test. `people` is an expression, if they are not those of the people field."""
    people = people or _people(layer, key)
    test = f"{test} AND {people} > 0"
    counts = _values(layer, test, people)
    if not counts:
        return []
    most, shrink = max(counts), shrinking(len(counts))
    is_even = most == min(counts)
    largest = LEFT_OUT.size * shrink * (0.7 if is_even else 1)
    marker = symbols.mark(LEFT_OUT._replace(size=round(largest, 1), edge=LEFT_OUT.edge if shrink == 1 else None))
    if not is_even:
        size = f"max({SMALLEST_LEFT_OUT * shrink:.2f}, {largest:.2f} * sqrt({people} / {most!r}))"
        marker.symbolLayer(0).setDataDefinedProperty(
            QgsSymbolLayer.Property.PropertySize, QgsProperty.fromExpression(size)
        )
        label = tr("{label} (this size is {most})", label=label, most=rounded(most))
    return [(symbols.on_any(layer, marker, alpha), test, label)]


def shrinking(count: int) -> float:
    return float(max(0.3, min(1.0, (FEW / max(1, count)) ** 0.25)))


def _people(layer: QgsVectorLayer, key: MapKey) -> str:
    """Text such as 1,234 is beyond QGIS's expressions, and gets the mark of one person."""
    if not key.people_field or layer.fields().lookupField(key.people_field) < 0:
        return "1"
    field = QgsExpression.quotedColumnRef(key.people_field)
    return f"if(coalesce(trim({field}), '') = '', 0, try(to_real({field}), 1))"


def _values(layer: QgsVectorLayer, test: str, people: str) -> list[float]:
    expression, context, found = QgsExpression(people), QgsExpressionContext(), []
    context.setFields(layer.fields())
    expression.prepare(context)
    request = QgsFeatureRequest().setFilterExpression(test).setFlags(QgsFeatureRequest.Flag.NoGeometry)
    for feature in layer.getFeatures(request):
        context.setFeature(feature)
        found.append(float(expression.evaluate(context)))
    return found
