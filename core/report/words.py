"""Numbers as a planner would say them. Layers and the log keep every digit.

Costs are rounded up and shares served down, and their bounds the other way, so that "within" is always true.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..inputs.study import Study
from ..inputs.values import read_numbers
from ..plans import Share
from ..support.feedback import Muted
from ..support.text import number, tr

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


def weight(value: float) -> str:
    """However small it is, it must not read as zero."""
    return rounded(value) if value >= 0.1 else f"{value:.3g}"


def cost(study: Study, value: float, way: Rounding = up) -> str:
    unit = study.settings.cost_unit
    if not study.inputs.weight_fields:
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


def listed(items: list[str]) -> str:
    return tr(" and ").join(filter(None, [", ".join(items[:-1]), items[-1]]))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def people(study: Study) -> str:
    return tr("people") if study.inputs.people_field else tr("places")


def heads(study: Study, people: float, way: Rounding = round) -> str:
    """Whole, unless there are so few in all that they must be counted in some larger unit."""
    return rounded(people, way, 0 if study.share.total >= 100 else 2)


def everyone(study: Study) -> str:
    """As in "811,582 people" or "88 places in 'cafes'"."""
    total = rounded(study.share.total)
    if study.inputs.people_field:
        return tr("{total} people", total=total) if total != "1" else tr("one person")
    template = "{total} places in '{layer}'" if total != "1" else "one place in '{layer}'"
    return tr(template, total=total, layer=study.inputs.demand.name)


def share_of(study: Study, served: float) -> str:
    return tr("{share} of the {everyone}", share=percent(served), everyone=everyone(study))


def whom(study: Study, share: Share) -> str:
    if share.is_everyone:
        return tr(
            "every typical trip for the {all}" if share.varies else "every trip for the {all}", all=everyone(study)
        )
    return tr("{share}% of the {everyone}", share=number(share.percent), everyone=everyone(study))


def on_that_grid(study: Study) -> str:
    """A proof on the grid says nothing of the streets."""
    return "" if study.roads else tr(" on that grid")


def worst_title(study: Study) -> str:
    return tr("Worst typical trip") if study.share.varies else tr("Worst trip")


def with_skipped(study: Study, answer: str) -> str:
    """An answer about "every trip" must own up to the places that took no part."""
    if not (skipped := study.numbers["SKIPPED"]):
        return answer
    people = ""
    if field := study.inputs.people_field:
        theirs = np.nansum(np.delete(read_numbers(study.inputs.demand, field, Muted(study.feedback)), study.rows))
        people = tr(" and their {count} people", count=rounded(theirs, up)) if theirs else ""
    return tr(
        "{answer}, leaving out {skipped:,} of the {total:,} places{people}.",
        people=people,
        answer=answer.removesuffix("."),
        skipped=skipped,
        total=study.inputs.demand.shapes.count,
    )
