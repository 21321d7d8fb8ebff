"""The best plan so far, and the bounds, which the stages of the search share."""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array
from ...support.text import tr
from ..clock import Clock
from ..share import reaching
from ..solvers import SAME_PEOPLE
from .exact import repacked, solve_arcs
from .exchange import exchanged
from .flows import least_unplaced
from .problem import Allocation, CapacityProblem, are_whole
from .sites import first_plan
from .transport import Transport, transport

# Totals that differ by less than this share are the same to HiGHS.
SAME_TOTAL = 1e-7
# HiGHS is given a whole problem of up to so many arcs.
MOST_ARCS = 60_000
# The rows that may move in the first repacking, and its seconds.
FIRST_CORE, MOMENT = 100, 0.3
# With more whole rows than this, the last fraction of a place is not filled at the price of longer trips. That is a
# subset sum, whose best answer is seldom found or proven.
FEW_ROWS, FRACTION = 40, 0.5


class Progress:
    def __init__(self, problem: CapacityProblem, worst_first: bool, clock: Clock) -> None:
        self.problem, self.worst_first, self.clock = problem, worst_first, clock
        self.noise, self.random = 100 * SAME_PEOPLE * problem.everyone, np.random.default_rng(0)
        self.best = first_plan(problem, clock)
        # On the unplaced; on the worst cost; and on the total, for plans within some limit.
        self.fewest, self.lower, self.total_bound = 0.0, 0.0, (0.0, np.inf)
        self.raise_fewest(least_unplaced(problem))
        self.has_whole_totals = not problem.split and are_whole(problem.totals)
        self._leeway = 0.0
        if self.fewest and not (problem.split or are_whole(problem.people)) and len(problem.people) > FEW_ROWS:
            self._leeway = min(FRACTION, 1e-4 * problem.everyone)

    @property
    def aim(self) -> float:
        """A plan that leaves no more than these unplaced has placed enough."""
        return self.fewest + self._leeway

    @property
    def spared(self) -> float:
        """The people whom a plan may leave unplaced, if it is to be as good as the best."""
        return max(self.best.unplaced, self.aim)

    def with_noise(self, unplaced: float) -> float:
        """Nobody is exactly nobody, however few people a row has."""
        return unplaced + self.noise * bool(unplaced)

    def can_place(self, split: Transport) -> bool:
        return split.unplaced <= self.spared + self.noise

    def raise_fewest(self, bound: float) -> None:
        if not self.problem.split and are_whole(self.problem.people):
            bound = float(np.ceil(bound - self.noise))
        if bound > max(self.fewest, self.noise):
            self.fewest = bound

    def least_worst(self) -> float:
        """At the least, everyone who is placed goes as far as their nearest column."""
        placed = self.problem.everyone - self.with_noise(self.spared) - SAME_PEOPLE * self.problem.everyone
        return max(self.lower, reaching(self.problem.nearest, self.problem.people, placed)) if placed > 0 else 0.0

    def least_total(self) -> float:
        problem, (bound, limit) = self.problem, self.total_bound
        order = np.argsort(problem.nearest)
        placed = np.diff(np.minimum(np.cumsum(problem.people[order]), problem.everyone - self.best.unplaced), prepend=0)
        bound = max(float(placed @ problem.nearest[order]), bound if self.best.worst <= limit else 0)
        return float(np.ceil(bound * (1 - 1e-10))) if self.has_whole_totals else bound

    def offer(self, plan: Allocation | None) -> None:
        if plan is None:
            return
        plan, best = plan.filled(plan.opened), self.best
        more = max(plan.unplaced, self.aim) - self.spared
        if abs(more) > self.noise or (plan.unplaced > 0) != (best.unplaced > 0):
            is_better = more < 0
        elif self.worst_first and plan.worst != best.worst:
            is_better = plan.worst < best.worst
        else:
            is_better = plan.total < best.total
        if is_better:
            self.best = plan
            status = "The best plan so far leaves {unplaced:,.0f} without a place, and its worst trip is {worst:,.5g}"
            self.clock.show(tr(status, unplaced=plan.unplaced, worst=plan.worst))

    def cores(self) -> list[int]:
        """The numbers of rows to repack, from few to all or many."""
        sizes = (FIRST_CORE * 3**step for step in range(4))
        return [size for size in sizes if size == FIRST_CORE or size < 3 * len(self.problem.people)]

    def repack(self, split: Transport, size: int, unplaced: float | None, gap: float) -> None:
        if not self.problem.split:
            plan = repacked(split, size, unplaced, self.clock, gap=gap, seconds=MOMENT * size / FIRST_CORE)
            # Where only a few rows fill a column, HiGHS can fail to find any packing at all.
            if plan is None and size == FIRST_CORE:
                plan = exchanged(split.largest_first(self.clock), split.limit, self.clock)
            self.offer(plan)

    def solve(self, is_usable: Array, unplaced: float | None, limit: float, **options: float) -> float:
        """A bound for the plans that use only these arcs. The best that HiGHS finds is offered."""
        if np.count_nonzero(is_usable) > MOST_ARCS:
            return -np.inf
        row, column = np.nonzero(is_usable)
        plan, bound = solve_arcs(Allocation.empty(self.problem), row, column, unplaced, self.clock, **options)
        if plan and self.problem.split:
            # The simplex method's shares are the more exact.
            plan = transport(self.problem, plan.opened, limit, self.clock).plan
        self.offer(plan)
        return bound
