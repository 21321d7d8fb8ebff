"""A first answer, which is found however little time there is."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..support.arrays import Array
from ..support.errors import InputError, NoSiteError
from ..support.feedback import Feedback
from ..support.text import tr
from .bounds import Search
from .service import Service, extend
from .solvers import UndecidedError

MOST_FOR_A_LIMIT = 2000
MOST_CHECKED = 200


class BeyondReachError(Exception):
    """No number of facilities meets the limit. These points, the worst first, cannot be served below these costs."""

    def __init__(self, points: Array, costs: Array) -> None:
        self.points, self.costs = points, costs


def first_answer(start: Service, count: int, feedback: Feedback, enough: float = -np.inf) -> Service:
    """One site in the middle unless there are facilities already, and then one for each worst-served point."""
    if start.is_empty:
        start = start.adding([start.travel.one_centre(np.arange(len(start.costs)))[1]])
    return extend(start, count, feedback, enough)


def first_within(base: Service, limit: float, search_from: Callable[[Service], Search], feedback: Feedback) -> Service:
    first = first_answer(base, MOST_FOR_A_LIMIT, feedback, limit)
    if first.cost <= limit:
        return first
    _refuse_beyond_reach(first, limit, feedback)
    if first.count >= MOST_FOR_A_LIMIT:
        raise InputError(
            tr(
                "A first answer that meets the cost limit needs more than {most:,} facilities, which is beyond this "
                "tool. Check that the limit is in the cost unit.",
                most=MOST_FOR_A_LIMIT,
            )
        )
    # Everyone can be reached, so two points want the same parcel.
    try:
        found = search_from(first).reach(limit, int(min(base.travel.room, MOST_FOR_A_LIMIT)), True)
    except UndecidedError:
        raise NoSiteError(tr("No plan was found that meets the cost limit with one facility in each parcel.")) from None
    if found is None:
        raise NoSiteError(tr("No plan meets the cost limit with at most one facility in each parcel. Raise the limit."))
    return found


def _refuse_beyond_reach(first: Service, limit: float, feedback: Feedback) -> None:
    least = np.minimum(first.travel.floor, first.costs)
    unsure = np.flatnonzero((first.costs > limit) & (least <= limit))
    unsure = unsure[np.argsort(-first.costs[unsure], kind="stable")]
    for point in unsure[: MOST_CHECKED if first.share.is_everyone else None].tolist():
        feedback.check()
        least[point] = first.least_for(point)
    if first.share.cost(least) > limit:
        beyond = np.flatnonzero(least > limit)
        beyond = beyond[np.argsort(-least[beyond], kind="stable")]
        # A floor is only a bound, and those that are named should have their true best.
        least[beyond[:MOST_CHECKED]] = [first.least_for(point) for point in beyond[:MOST_CHECKED].tolist()]
        beyond = beyond[np.argsort(-least[beyond], kind="stable")]
        raise BeyondReachError(beyond, least[beyond])
