"""The four fields of weights by direction, and how they lie on the map."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..grid.directed import require_directed_method
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import number, tr
from .layer import Inputs
from .settings import Settings

POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


def require_four(inputs: Inputs, settings: Settings) -> None:
    if (fields := inputs.direction_fields) is None:
        return
    if len(fields) != 4:
        raise InputError(
            tr(
                "Weights by direction need four fields, not {count}, in this order: along the grid's bearing, to its "
                "right, against it, and to its left. At a bearing of 0 that is north, east, south and west.",
                count=len(fields),
            )
        )
    require_directed_method(settings.method)


def headings(bearing: float) -> list[str]:
    """Of the four fields, as in "east (119°)"."""
    turned = (round(bearing + 90 * quarter, 1) % 360 for quarter in range(4))
    return [f"{tr(POINTS[round(each / 45) % 8])} ({number(each)}°)" for each in turned]


def how_they_lie(fields: Sequence[str], bearing: float) -> str:
    parts = (tr("'{field}' to the {way}", field=field, way=way) for field, way in zip(fields, headings(bearing)))
    return tr("Direction was counted. For travel from the site, the weights are in {parts}.", parts=", ".join(parts))


def say_how_they_lie(fields: Sequence[str], bearing: float, is_fitted: bool, feedback: Feedback) -> None:
    feedback.info(how_they_lie(fields, bearing))
    first = tr(
        "The first weight by direction, '{field}', is for travel to the {way}",
        field=fields[0],
        way=headings(bearing)[0],
    )
    # A fit gives the axis between 0° and 90°, so a grid that leans a little to the west starts from the east.
    if is_fitted and bearing > 45:
        advice = tr(
            "{first}, along the fitted bearing. The others follow clockwise, so the northern one must be last.",
            first=first,
        )
    elif _are_out_of_order(fields, bearing):
        advice = tr(
            "{first}, and the others follow clockwise. Their names suggest otherwise: check their order.", first=first
        )
    else:
        return
    feedback.warn(advice, first=True)


def _are_out_of_order(fields: Sequence[str], bearing: float) -> bool:
    """A dialog offers fields in the layer's order, which need not be that of the compass."""
    named = [
        {place for place, name in enumerate(POINTS[::2]) if {name, name[0]} & set(re.split("[^a-z]+", field.lower()))}
        for field in fields
    ]
    # What all four names share, like the w of "w_north", tells nothing.
    own = [each - set.intersection(*named) or each for each in named]
    if sorted(map(sorted, own)) != [[0], [1], [2], [3]]:
        return False
    return any(abs((bearing + 90 * (turn - min(each)) + 180) % 360 - 180) > 45 for turn, each in enumerate(own))
