"""Styles for demand, facilities and candidates, with legends in the cost unit."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import QgsExpression, QgsFeatureRenderer, QgsFeatureRequest, QgsSymbol, QgsVectorLayer, QgsWkbTypes

from ...core.report.words import rounded, up
from ...core.support import marks
from ...core.support.marks import Mark
from ...core.support.palette import BLUE, CATEGORIES, GREY, INK, SHADES, VERMILION
from ...core.support.text import number, tr
from ...core.tools.outcome import MapKey
from . import symbols
from .left_out_style import left_out, shrinking
from .symbols import Rule

# With more facilities or groups than this, the legend lists colours and not each of them.
MOST_LISTED = 60
column = QgsExpression.quotedColumnRef


def closed(layer: QgsVectorLayer) -> QgsFeatureRenderer:
    return symbols.rules([(_site(layer, marks.CLOSED), "", tr("Closes"))])


def changes(layer: QgsVectorLayer, fields: dict[str, str], key: MapKey) -> QgsFeatureRenderer:
    rules = _changes(layer, fields["mm_today"], fields["mm_cost"])
    return symbols.rules(rules + left_out(layer, f"{column(fields['mm_within'])} = 0", _beyond(key), key))


def plans(layer: QgsVectorLayer, fields: dict[str, str], key: MapKey) -> QgsFeatureRenderer:
    """From the first plan to the second."""
    where = tr(" in plan 2")
    rules = _changes(layer, fields["mm_cost_1"], fields["mm_cost_2"], where)
    if key.limit is not None:
        rules += left_out(
            layer, f"{column(fields['mm_cost_2'])} > {key.limit * (1 + 1e-8)!r}", _beyond(key) + where, key
        )
    return symbols.rules(rules)


def _changes(layer: QgsVectorLayer, before: str, after: str, where: str = "") -> list[Rule]:
    change, same = f"{column(after)} - {column(before)}", f"0.00001 * {column(before)}"
    return [
        (_place(layer, marks.QUIET), f"abs({change}) <= {same}", tr("Trip unchanged")),
        (_place(layer, marks.SHORTER), f"{change} < -{same}", tr("Shorter trip") + where),
        (_place(layer, marks.LONGER), f"{change} > {same}", tr("Longer trip") + where),
    ]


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


def demand(layer: QgsVectorLayer, fields: dict[str, str], key: MapKey) -> QgsFeatureRenderer:
    if "mm_within" in fields and (beyond := left_out(layer, f"{column(fields['mm_within'])} = 0", _beyond(key), key)):
        return symbols.rules([(_place(layer, marks.QUIET), "ELSE", tr("Served, or nobody there")), *beyond])
    binding = _site(layer, marks.BINDING), f"{column(fields['mm_binds'])} = 1", tr("Sets the cost")
    return symbols.rules([*by_facility(layer, fields, key.unit), binding])


def allocated(layer: QgsVectorLayer, fields: dict[str, str], key: MapKey) -> QgsFeatureRenderer:
    unplaced, site = column(fields["mm_unplaced"]), column(fields["mm_site"])
    numbers = [each for each in _values(layer, fields["mm_site"]) if each is not None]
    placed = [
        (
            _place(layer, Mark("circle", _colour(each), 2, None), 0.4),
            f"{site} = {each}",
            tr("Facility {number}", number=each),
        )
        for each in numbers
    ]
    nobody = _place(layer, marks.QUIET, 0.2), f"{site} IS NULL", tr("No facility")
    # A tint would pass for one more facility's.
    return symbols.rules([nobody, *placed, *left_out(layer, "TRUE", tr("Without a place"), key, unplaced, alpha=0)])


def lines(layer: QgsVectorLayer) -> QgsFeatureRenderer:
    """The more there are, the finer and fainter each is."""
    fineness, classes = min(1.0, 12 / math.sqrt(layer.featureCount() + 1)), []
    for value in _values(layer, "facility"):
        symbol = symbols.line(_colour(value), max(0.1, 0.4 * fineness))
        symbol.setOpacity(min(1.0, 2.2 * fineness))
        classes.append((value, symbol, tr("Facility {number}", number=value)))
    return symbols.categories("facility", classes)


def by_facility(layer: QgsVectorLayer, fields: dict[str, str], unit: str) -> list[Rule]:
    """Or by group; and by cost if there is only one."""
    field = next((fields[name] for name in ("mm_group", "mm_site") if name in fields), None)
    values = _values(layer, field) if field else []
    if field and 1 < len(values) <= MOST_LISTED:
        return _by_value(layer, field, values, fields, unit)
    if field and len(values) > 1 and "mm_site" in fields:
        return [
            (
                _mark(layer, colour, 2.4),
                f"({column(field)} - 1) % {len(CATEGORIES)} = {index}",
                tr("Facility {first}, {second}, …", first=index + 1, second=index + 1 + len(CATEGORIES)),
            )
            for index, colour in enumerate(CATEGORIES)
        ]
    return by_cost(layer, fields["mm_cost"], unit)


def _beyond(key: MapKey) -> str:
    if key.limit is None:
        return tr("Outside the share")
    return tr("Beyond {limit} {unit}", limit=number(key.limit), unit=key.unit)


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


def facilities(layer: QgsVectorLayer, key: MapKey) -> QgsFeatureRenderer:
    label = tr("New, by street") if key.by_street else tr("New, on the grid")
    classes = [(0, symbols.mark(marks.new_facility(key.by_street)), label)]
    if 1 in _values(layer, "existing"):
        classes.append((1, symbols.mark(marks.EXISTING), tr("Existing")))
    return symbols.categories("existing", classes)


def todays(layer: QgsVectorLayer) -> QgsFeatureRenderer:
    return symbols.rules([(_site(layer, marks.EXISTING), "", tr("Existing facility"))])


def candidates(layer: QgsVectorLayer, fields: dict[str, str], key: MapKey) -> QgsFeatureRenderer:
    allowed = column(fields["mm_allowed"])
    wins = "FALSE" if key.winner is None else f"{column(fields['mm_id'])} = {int(key.winner)}"
    best = tr("Serves the most") if key.shares else tr("Best permitted")
    return symbols.rules(
        [
            (_site(layer, marks.FORBIDDEN), f"coalesce({allowed}, 0) = 0", tr("Not permitted")),
            (_site(layer, marks.CANDIDATE), f"{allowed} = 1 AND NOT {wins}", tr("Permitted")),
            (_site(layer, marks.new_facility(key.by_street)), wins, best),
        ]
    )


def shares_of_the_best(fields: dict[str, str], key: MapKey) -> str:
    """The expression for their labels. A parcel's own field may be for another spot in it."""
    cases = (
        f"WHEN {column(fields['mm_id'])} = {int(each)} THEN {QgsExpression.quotedString(text)}"
        for each, text in key.shares
    )
    return f"CASE {' '.join(cases)} END"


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


def _place(layer: QgsVectorLayer, kind: Mark, tint: float | None = None) -> QgsSymbol:
    is_point = layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry
    kind = kind._replace(size=kind.size * shrinking(layer.featureCount()))
    if is_point:
        return symbols.mark(kind)
    return symbols.fill(kind.colour, 190) if tint is None else symbols.tinted(kind.colour, tint)


def _site(layer: QgsVectorLayer, kind: Mark) -> QgsSymbol:
    return symbols.on_any(layer, symbols.mark(kind))
