"""The four fields of weights by direction, and how they lie on the map."""

from __future__ import annotations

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
    told = how_they_lie(fields, bearing)
    # A fit gives the axis between 0° and 90°, so a grid that leans a little to the west starts from the east.
    if is_fitted and bearing > 45:
        advice = tr(
            "The first follows the fitted bearing. If it was meant for north, give a bearing of {other:.1f}°.",
            other=bearing - 90,
        )
        feedback.warn(f"{told} {advice}", first=True)
    else:
        feedback.info(told)
