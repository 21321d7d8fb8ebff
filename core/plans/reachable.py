"""A limit that no number of facilities can meet."""

from __future__ import annotations

import numpy as np

from ..support.arrays import Array
from ..support.text import SHOWN_IDS
from .assignment import Assignment
from .clock import Clock

MOST_CHECKED = 200


class BeyondReachError(Exception):
    """These points, the worst first, cannot be served below these costs. `least` has such a bound for every point."""

    def __init__(self, points: Array, least: Array) -> None:
        self.points, self.costs, self.least = points, least[points], least


def refuse_beyond_reach(plan: Assignment, limit: float, clock: Clock, only_if_plain: bool = False) -> None:
    """Each point that `plan` leaves out is given a facility to itself, or with `only_if_plain`, just its floor."""
    least = np.minimum(plan.space.floor, plan.costs)
    unsure = np.flatnonzero((plan.costs > limit) & (least <= limit) & (not only_if_plain))
    unsure = unsure[np.argsort(-plan.costs[unsure], kind="stable")]
    for done, point in enumerate(unsure[: MOST_CHECKED if plan.share.is_everyone else None].tolist()):
        if done and done % MOST_CHECKED == 0 and plan.share.cost(least) > limit:
            break
        clock.left()
        least[point] = plan.least_for(point)
    if plan.share.cost(least) > limit:
        beyond = np.flatnonzero(least > limit)
        beyond = beyond[np.argsort(-least[beyond], kind="stable")]
        # A floor is only a bound, and those that are named should have their true best.
        least[beyond[:SHOWN_IDS]] = [plan.least_for(point) for point in beyond[:SHOWN_IDS].tolist()]
        beyond[:SHOWN_IDS] = beyond[np.argsort(-least[beyond[:SHOWN_IDS]], kind="stable")]
        raise BeyondReachError(beyond, least)
