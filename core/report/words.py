"""Numbers and places as a planner would say them. Layers and the log keep every digit.

Costs are rounded up and shares served down, and their bounds the other way, so that "within" is always true.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..geometry.segments import project
from ..inputs.study import Study
from ..plans import Share
from ..support.arrays import Array, first_of_each
from ..support.text import number, tr

# A site is said to be on a street within the first of these distances in metres, and near one within the second.
ON_STREET, NEAR_STREET = 1.0, 150.0
SMALLER_UNIT = {"kilometres": (1.0, 1000, "m"), "miles": (0.1, 5280, "ft"), "minutes": (1.0, 60, "s")}
# A figure is not rounded up or down for a share this small, which is only arithmetic's noise.
NOISE = 1e-9

Rounding = Callable[[float], int]


def up(value: float) -> int:
    return math.ceil(value - abs(value) * NOISE)


def down(value: float) -> int:
    return -up(-value)


def rounded(value: float, way: Rounding = round, most_decimals: int = 3) -> str:
    """Three significant digits, or whole units if there are more."""
    if not value or not math.isfinite(value):
        return number(value)
    scale = 10 ** min(most_decimals, max(0, 2 - math.floor(math.log10(abs(value)))))
    return number(way(round(value * scale, 6)) / scale)


def cost(study: Study, value: float, way: Rounding = up) -> str:
    unit = study.settings.cost_unit
    if not study.inputs.weight_field:
        if unit in SMALLER_UNIT and 0 < value < SMALLER_UNIT[unit][0]:
            _, factor, name = SMALLER_UNIT[unit]
            return f"{rounded(value * factor, way, 0 if value * factor >= 10 else 1)} {name}"
        if unit == "metres" and value >= 1000 and value % 500 == 0:
            return f"{number(value / 1000)} km"
    return f"{rounded(value, way, 1 if unit == 'minutes' and value >= 1 else 3)} {study.unit}"


def standard(study: Study, limit: float) -> str:
    """A limit that the user chose is never rounded."""
    is_round = limit == round(limit, 1) and (limit < 100 or not limit % 1)
    return cost(study, limit) if is_round and limit >= 1 else study.cost_text(limit)


def metres(length: float) -> str:
    return f"{rounded(round(length, 0 if length >= 10 else 1))} m"


def percent(value: float, way: Rounding = down) -> str:
    return f"{number(way(value * 10) / 10)}%"


def percent_more(value: float, base: float) -> str:
    if not base:
        return "–"
    change = round(100 * (value / base - 1), 1)
    return f"{change:+.1f}%".replace("-", "−") if change else "0%"


def count(value: int) -> str:
    words = tr("no one two three four five six seven eight nine ten eleven twelve").split()
    return words[value] if value < len(words) else f"{value:,}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def people(study: Study) -> str:
    return tr("people") if study.inputs.people_field else tr("demand points")


def whom(study: Study, share: Share) -> str:
    if share.is_everyone:
        return tr("every typical trip") if share.varies else tr("every trip")
    return tr("{share}% of the {people}", share=number(share.percent), people=people(study))


def worst_title(study: Study) -> str:
    return tr("Worst typical trip") if study.share.varies else tr("Worst trip")


def with_skipped(study: Study, answer: str) -> str:
    """An answer about "every trip" must own up to the places that took no part."""
    if not (skipped := study.numbers["SKIPPED"]):
        return answer
    return tr(
        "{answer}, leaving out {skipped:,} of the {total:,} places.",
        answer=answer.removesuffix("."),
        skipped=skipped,
        total=study.inputs.demand.shapes.count,
    )


def coordinates(study: Study, site: Array) -> str:
    """A site of the working plane, to about a metre."""
    crs, (x, y) = study.projection.crs, study.coordinates(site)[:, 0]
    if crs and crs.geographic:
        return f"{abs(y):.5f}° {tr('S') if y < 0 else tr('N')}, {abs(x):.5f}° {tr('W') if x < 0 else tr('E')}"
    digits = 0 if (study.extent.high - study.extent.low).max() > 200 else 2
    return f"{x:.{digits}f}, {y:.{digits}f}"


def whereabouts(study: Study, sites: Array, candidates: Array | None = None) -> list[str]:
    """For each site: "at" its candidate, "on" or "near" a named street, or nothing."""
    layer, found = study.inputs.candidates, _by_street(study, sites)
    for index, row in enumerate([] if candidates is None else candidates[: sites.shape[1]].tolist()):
        if layer and row >= 0:
            street = "" if layer.names([row])[0] else found[index]
            found[index] = tr("at {name} {street}", name=layer.title(row, tr("candidate")), street=street).strip()
    return found


def _by_street(study: Study, sites: Array) -> list[str]:
    layer, lines, found = study.inputs.streets, study.streets, [""] * sites.shape[1]
    if layer is None or lines is None or not layer.has_names:
        return found
    first = lines.segment_starts()
    start, end = lines.xy[:, first], lines.xy[:, first + 1]
    low, high = np.minimum(start, end) - NEAR_STREET, np.maximum(start, end) + NEAR_STREET
    nearby = []
    for site in sites.T[:, :, None]:
        near = np.flatnonzero((low[0] <= site[0]) & (site[0] <= high[0]))
        near = near[(low[1, near] <= site[1]) & (site[1] <= high[1, near])]
        rows, gaps = lines.feature_of_vertex(first[near]), project(site, start[:, near], end[:, near])[1]
        nearest = first_of_each(rows, gaps)
        nearby.append([(gaps[each], rows[each]) for each in nearest[np.argsort(gaps[nearest])][:12]])
    rows_asked = sorted({int(row) for streets in nearby for _, row in streets})
    names = dict(zip(rows_asked, layer.names(rows_asked)))
    for index, streets in enumerate(nearby):
        for gap, row in streets:
            if names[row] and gap <= NEAR_STREET:
                found[index] = (
                    tr("on {name}", name=names[row]) if gap <= ON_STREET else tr("near {name}", name=names[row])
                )
                break
    return found
