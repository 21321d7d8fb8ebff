"""The search for an allocation: the most people placed, then the lowest worst cost if asked, then the lowest total.

    Σ_j x[i,j] ≤ 1,   Σ_i load[i] · x[i,j] ≤ capacity[j] · open[j],   at most `count` optional columns open

where x is the share of row i in column j, and is 0 or 1 unless rows may be split.
"""

from __future__ import annotations

import contextlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...support.arrays import Array
from ...support.libraries import need
from ..clock import Clock, OutOfTimeError
from ..solution import PRECISION, Ending, Objective
from ..solvers import UndecidedError
from .flows import least_limit
from .problem import SAME_LOAD, Allocation, CapacityProblem, are_whole
from .progress import SAME_TOTAL, Progress
from .stages import lower_the_total, lower_the_worst, place_the_most


class Allocated(NamedTuple):
    plan: Allocation
    unplaced: Objective
    # These two bounds are for plans that place as many. If the worst cost comes first, the total's is for those with no
    # higher a worst cost.
    worst: Objective
    total: Objective
    worst_first: bool
    ending: Ending

    @property
    def mean_bound(self) -> float:
        return self.total.least / self.plan.placed if self.plan.placed else np.nan

    @property
    def proven(self) -> bool:
        return self.unplaced.is_met and self.total.is_met and (self.worst.is_met or not self.worst_first)


def allocate(problem: CapacityProblem, worst_first: bool, clock: Clock) -> Allocated:
    """However soon the clock stops, the plan is valid and the bounds are true."""
    need("scipy.optimize")
    tightened, rows = _tightened(problem)
    now, ending = Progress(tightened, worst_first, clock), Ending.BY_ITSELF
    stages = [place_the_most, *[lower_the_worst] * worst_first, lower_the_total]
    for stage in stages if len(rows) else []:
        # If HiGHS fails in one stage, the next may still do some good.
        with contextlib.suppress(OutOfTimeError, UndecidedError):
            stage(now)
        if not clock.spare():
            ending = Ending.OUT_OF_TIME
            break
    if not worst_first:
        now.lower = least_limit(tightened, now.with_noise(now.spared), clock)
    plan = Allocation(problem, rows[now.best.row], now.best.column, now.best.share)
    return Allocated(
        plan,
        Objective(
            plan.unplaced, now.fewest + float(np.delete(problem.people, rows).sum()), now.noise + 1e-14 * plan.unplaced
        ),
        Objective(plan.worst, now.least_worst(), PRECISION * plan.worst),
        Objective(plan.total, now.least_total(), SAME_TOTAL * plan.total),
        worst_first,
        ending,
    )


def _tightened(problem: CapacityProblem) -> tuple[CapacityProblem, Array]:
    """Without what no plan can use, and the rows that are left."""
    capacity = np.minimum(problem.capacity, problem.load.sum())
    is_usable = (problem.capacity > 0) & (~problem.is_optional | (problem.count > 0))
    if not problem.split:
        capacity = np.floor(capacity * (1 + SAME_LOAD)) if are_whole(problem.load) else capacity
        is_usable = is_usable & (problem.load[:, None] <= capacity * (1 + SAME_LOAD / 2))
    costs = np.where(is_usable, problem.costs, np.inf)
    rows, is_used = np.flatnonzero(np.isfinite(costs).any(axis=1)), np.isfinite(costs).any(axis=0)
    is_optional = problem.is_optional & is_used
    is_optional &= is_optional.sum() > problem.count
    return replace(
        problem,
        costs=costs[rows],
        people=problem.people[rows],
        load=problem.load[rows],
        capacity=capacity * is_used,
        is_optional=is_optional,
        count=problem.count * bool(is_optional.any()),
    ), rows
