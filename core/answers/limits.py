"""The largest questions about a share of the people."""

from __future__ import annotations

from ..plans import Goal
from ..support.errors import InputError
from ..support.text import tr

# Demand points for one facility, and for several anywhere or on parcels; and pairs of a point and a candidate.
MOST_FOR_ONE, MOST_ANYWHERE, MOST_PAIRS = 1_000_000, 2000, 20_000_000


def refuse_large_question(goal: Goal, points: int, spots: int | None) -> None:
    """`spots` is the number of candidates, if they are all single points."""
    if goal.worst_trip_decides:
        return
    if goal.is_single:
        most, question = MOST_FOR_ONE, tr("one facility")
    elif spots is None:
        most, question = MOST_ANYWHERE, tr("several facilities anywhere or on parcels")
    else:
        most, question = MOST_PAIRS // spots, tr("several facilities among {count:,} candidates", count=spots)
    if points > most:
        raise InputError(
            tr(
                "A share of the people can be planned for up to {most:,} demand points with {question}, and there are "
                "{points:,}. Aggregate them: make hexagons with 'Create grid', add up their people with 'Count points "
                "in polygon', and use that as the demand. Or give a short list of candidate points.",
                most=most,
                question=question,
                points=points,
            )
        )


def refuse_large_table(goal: Goal, rows: int, columns: int) -> None:
    if not (goal.worst_trip_decides or goal.is_single) and rows * columns > MOST_PAIRS:
        raise InputError(
            tr(
                "A share of the people can be planned for up to {most:,} costs, and this table has {size:,}. "
                "Aggregate nearby rows and add up their people, or keep fewer columns.",
                most=MOST_PAIRS,
                size=rows * columns,
            )
        )
