"""The largest questions about a share of the people."""

from __future__ import annotations

import numpy as np

from ..inputs.settings import Settings
from ..plans import Goal, Share
from ..plans.goals import goal_named
from ..support.errors import InputError
from ..support.text import ordinal, tr

# Demand points for a plan in which people count; and costs in a table that is held whole.
MOST_POINTS, MOST_PAIRS = 1_000_000, 20_000_000
# The same two, with capacities.
MOST_ALLOCATED, MOST_ALLOCATED_PAIRS = 250_000, 10_000_000


def refuse_large_demand(settings: Settings, points: int) -> None:
    """Before it is read, for sites anywhere."""
    share = Share(np.ones(1), settings.share)
    refuse_large_question(goal_named(settings.goal, settings.count, settings.cost_limit, share), points, None)


def refuse_large_question(goal: Goal, points: int, spots: int | None) -> None:
    """`spots` is the number of candidates, if they are all single points. A few can be held in one table."""
    most = max(MOST_POINTS, MOST_PAIRS // spots if spots and not goal.is_single else 0)
    if points > most and not goal.worst_trip_decides:
        raise InputError(
            tr(
                "A share of the people, the most people or the lowest mean can be planned for up to {most:,} demand "
                "points, and there are {points:,}. Make hexagons with 'Create grid', add up their people with "
                "'Count points in polygon', and use those as the demand.",
                most=most,
                points=points,
            )
        )


def refuse_large_table(goal: Goal, rows: int, columns: int) -> None:
    if not (goal.worst_trip_decides or goal.is_single) and rows * columns > MOST_PAIRS:
        raise InputError(
            tr(
                "A share of the people or a mean can be planned for up to {most:,} costs, and this table has {size:,}. "
                "Aggregate nearby rows and add up their people, or keep fewer columns.",
                most=MOST_PAIRS,
                size=rows * columns,
            )
        )


def refuse_large_allocation(points: int, facilities: int) -> None:
    if points > MOST_ALLOCATED or points * facilities > MOST_ALLOCATED_PAIRS:
        raise InputError(
            tr(
                "Capacities can be planned for up to {most:,} places, and {pairs:,} pairs of a place and a facility or "
                "candidate. There are {points:,} places, and {facilities:,} of those. Add up nearby demand, or keep "
                "fewer candidates.",
                most=MOST_ALLOCATED,
                pairs=MOST_ALLOCATED_PAIRS,
                points=points,
                facilities=facilities,
            )
        )


def refuse_too_few(due: int, facilities: int, advice: str) -> None:
    if facilities < due:
        raise InputError(
            tr(
                "To judge each place by its {nth} facility takes at least {due}, and there would be only {count}. "
                "{advice}",
                nth=ordinal(due),
                due=due,
                count=facilities,
                advice=advice,
            )
        )
