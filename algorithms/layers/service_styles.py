"""Styles for demand, facilities and candidates, with legends in the cost unit."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import QgsExpression, QgsFeatureRenderer, QgsFeatureRequest, QgsSymbol, QgsVectorLayer, QgsWkbTypes

from ...core.report.words import rounded, up
from ...core.support.palette import BLUE, CATEGORIES, GREEN, GREY, INK, ORANGE, SHADES, VERMILION
from ...core.support.text import number, tr
from . import symbols
from .symbols import Rule

# With more facilities or groups than this, the legend lists colours and not each of them.
MOST_LISTED = 60
column = QgsExpression.quotedColumnRef


def closed(layer: QgsVectorLayer) -> QgsFeatureRenderer:
    is_area = layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
    cross = symbols.marker(INK, 5, "cross2", 1.1, INK)
    symbol = symbols.with_generated(symbols.hatch(INK), cross, "centroid($geometry)") if is_area else cross
    return symbols.rules([(symbol, "", tr("Closes"))])


def changes(layer: QgsVectorLayer, before: str, after: str, where: str = "") -> QgsFeatureRenderer:
    change, same = f"{column(after)} - {column(before)}", f"0.00001 * {column(before)}"
    return symbols.rules(
        [
            (_mark(layer, GREY, 1.2), f"abs({change}) <= {same}", tr("Trip unchanged")),
            (_mark(layer, BLUE, 2), f"{change} < -{same}", tr("Shorter trip") + where),
            (_mark(layer, VERMILION, 2.4, "triangle"), f"{change} > {same}", tr("Longer trip") + where),
        ]
    )


def calls(layer: QgsVectorLayer, fields: dict[str, str]) -> QgsFeatureRenderer:
    ratio = column(fields["mm_ratio"])
    return symbols.rules(
        [
            (_mark(layer, GREY, 1.4), f"{ratio} >= 2.0 / 3 AND {ratio} <= 1.5", tr("Near the typical time")),
            (_mark(layer, BLUE, 2), f"{ratio} < 2.0 / 3", tr("Under two thirds of it")),
            (_mark(layer, VERMILION, 2.2, "square"), f"{ratio} > 1.5", tr("Over one and a half times it")),
            (_mark(layer, INK, 2.4, "triangle"), f"{ratio} IS NULL", tr("Left out")),
        ]
    )


def demand(layer: QgsVectorLayer, fields: dict[str, str], unit: str) -> QgsFeatureRenderer:
    key = next((fields[name] for name in ("mm_group", "mm_site") if name in fields), None)
    values = _values(layer, key) if key else []
    if key and 1 < len(values) <= MOST_LISTED:
        rules = _by_value(layer, key, values, fields, unit)
    elif key and len(values) > 1 and "mm_site" in fields:
        rules = [
            (
                _mark(layer, colour, 2.4),
                f"({column(key)} - 1) % {len(CATEGORIES)} = {index}",
                tr("Facility {first}, {second}, …", first=index + 1, second=index + 1 + len(CATEGORIES)),
            )
            for index, colour in enumerate(CATEGORIES)
        ]
    else:
        rules = by_cost(layer, fields["mm_cost"], unit)
    if "mm_within" in fields and 0 in _values(layer, fields["mm_within"]):
        rules.append(
            (
                _beyond(layer),
                f"{column(fields['mm_within'])} = 0",
                tr("Beyond the standard"),
            )
        )
    rules.append((_binding(layer), f"{column(fields['mm_binds'])} = 1", tr("Sets the cost")))
    return symbols.rules(rules)


def by_cost(layer: QgsVectorLayer, field: str, unit: str) -> list[Rule]:
    """In classes of a round width."""
    highest = layer.maximumValue(layer.fields().lookupField(field))
    highest = float(highest) if isinstance(highest, (int, float)) and highest > 0 else 1.0
    power = 10.0 ** math.floor(math.log10(highest / len(SHADES)))
    step = next((power * factor for factor in (1, 2, 2.5, 5) if power * factor * len(SHADES) >= highest), power * 10)
    count = min(math.ceil(highest / step), len(SHADES))
    rules = []
    for index in range(count):
        low, high = index * step, (index + 1) * step
        bounds = [f"{column(field)} > {low!r}"] * (index > 0) + [f"{column(field)} <= {high!r}"] * (index < count - 1)
        rules.append(
            (_mark(layer, SHADES[index], 2.2), " AND ".join(bounds) or "TRUE", f"{number(low)} – {number(high)} {unit}")
        )
    return rules


def facilities(layer: QgsVectorLayer, by_street: bool, says_how: bool) -> QgsFeatureRenderer:
    new = symbols.marker(BLUE, 5.4, "pentagon", 0.5) if by_street else symbols.marker(VERMILION, 6.5, "star")
    label = tr("New, by street") if by_street else tr("New, on the grid")
    classes = [(0, new, label if says_how else tr("New"))]
    if 1 in _values(layer, "existing"):
        classes.append((1, symbols.marker(INK, 4, "square", 0.5), tr("Existing")))
    return symbols.categories("existing", classes)


def todays(layer: QgsVectorLayer) -> QgsFeatureRenderer:
    return symbols.rules([(_mark(layer, INK, 4, "square"), "", tr("Existing facility"))])


def candidates(layer: QgsVectorLayer, fields: dict[str, str]) -> QgsFeatureRenderer:
    allowed, rank = column(fields["mm_allowed"]), column(fields["mm_rank"])
    permitted = layer.getFeatures(QgsFeatureRequest().setFilterExpression(f"{allowed} = 1"))
    best = min((int(feature[fields["mm_rank"]]) for feature in permitted), default=0)
    return symbols.rules(
        [
            (_mark(layer, VERMILION, 4.4, "square"), f"{allowed} = 1 AND {rank} = {best}", tr("Best permitted")),
            (_mark(layer, GREEN, 3, "square"), f"{allowed} = 1 AND {rank} > {best}", tr("Permitted")),
            (_mark(layer, GREY, 3, "triangle"), f"coalesce({allowed}, 0) = 0", tr("Not permitted")),
        ]
    )


def catchments(layer: QgsVectorLayer) -> QgsFeatureRenderer:
    classes = [
        (value, symbols.fill(_colour(value), 55), tr("Facility {number}", number=value))
        for value in _values(layer, "facility")
    ]
    return symbols.categories("facility", classes)


def _by_value(layer: QgsVectorLayer, key: str, values: list[Any], fields: dict[str, str], unit: str) -> list[Rule]:
    worst = dict.fromkeys(values, 0.0)
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    for feature in layer.getFeatures(request.setSubsetOfAttributes([key, fields["mm_cost"]], layer.fields())):
        value = _plain(feature[key])
        worst[value] = max(worst[value], feature[fields["mm_cost"]])
    rules = []
    for index, value in enumerate(values):
        name = (
            tr("Facility {number}", number=value)
            if "mm_site" in fields
            else tr("(no group)")
            if value is None
            else str(value).replace("[%", "[ %")  # A print layout's legend would run it as an expression.
        )
        colour = _colour(value if "mm_site" in fields else index + 1)
        label = tr("{name}: up to {cost} {unit}", name=name, cost=rounded(worst[value], up), unit=unit)
        test = f"{column(key)} IS NULL" if value is None else f"{column(key)} = {QgsExpression.quotedValue(value)}"
        rules.append((_mark(layer, colour, 2.4), test, label))
    return rules


def _colour(facility: int) -> str:
    return CATEGORIES[(int(facility) - 1) % len(CATEGORIES)]


def _plain(value: Any) -> Any:
    return value if isinstance(value, (str, int, float)) else None


def _values(layer: QgsVectorLayer, field: str) -> list[Any]:
    values = {_plain(value) for value in layer.uniqueValues(layer.fields().lookupField(field))}
    return sorted(values - {None}) + [None] * (None in values)


def _mark(layer: QgsVectorLayer, colour: str, size: float, shape: str = "circle") -> QgsSymbol:
    """For the user's own features, which may be of any kind."""
    if layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry:
        return symbols.fill(colour, 190, "#ffffff")
    if layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry:
        return symbols.line(colour, 0.5)
    return symbols.marker(colour, size, shape)


def _beyond(layer: QgsVectorLayer) -> QgsSymbol:
    """A point is hollowed out, which shows on any colour."""
    if layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry:
        return symbols.hatch(INK)
    return symbols.marker("#ffffff", 1.4, "circle", 0.1, INK)


def _binding(layer: QgsVectorLayer) -> QgsSymbol:
    if layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry:
        return symbols.outline(ORANGE)
    return symbols.marker(ORANGE, 4.2, "diamond", 0.25, INK)
