"""Closing the gap between the best answer found and a proven lower bound."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...support.arrays import Array
from ...support.text import number, tr
from ..assignment import Assignment, recentre
from ..clock import Clock
from ..solution import PRECISION
from ..solvers import UndecidedError
from ..travel import EVERYONE

# Below these shares of the cost, halving the gap is no quicker than trying to prove the best answer outright.
CHEAP_GAP, EXACT_GAP = 0.004, 0.015
FIRST_ROUNDS = 20


class Search:
    """Cost z is reachable if `count` sites can serve the share within z. A subclass answers that question."""

    # How far up the gap the exact test is put.
    _exact_step = 0.5

    def __init__(self, base: Assignment, best: Assignment, clock: Clock) -> None:
        self.best = best
        self._base, self._space, self._clock, self._feedback = base, base.space, clock, clock.feedback
        self.lower = base.share.cost(np.minimum(self._space.floor, base.costs))
        # Fewer new facilities than this cannot meet the limit that `lower_the_count` was given.
        self.fewest = min(1, best.count)

    def reach(self, cost: float, count: int, exact: bool) -> Assignment | None:
        """At most `count` sites that serve the share within `cost`, or None if there are none."""
        raise NotImplementedError

    def _asked_about(self) -> Array:
        """The points that the last "no" rests on."""
        raise NotImplementedError

    def _press(self, count: int) -> None:
        """Try harder for a better answer, before the first exact test, which may never end."""

    def lower_the_cost(self, count: int) -> None:
        self._recentre()
        self._narrow(count)

    def lower_the_count(self, limit: float) -> None:
        """And then the cost, for that count."""
        self._recentre()
        self._narrow_count(limit)
        self._narrow(self.best.count)

    def _recentre(self) -> None:
        for _ in range(FIRST_ROUNDS if self.best.count else 0):
            self._clock.left()
            before, self.best = self.best, recentre(self.best, self._base, self._feedback, 1)
            if self.best is before:
                return

    @property
    def _has_no_gap(self) -> bool:
        return self.lower >= self._just_better()

    def _narrow(self, count: int) -> None:
        """Ask about one cost after another. A "yes" lowers the best answer, and a "no" raises the bound."""
        if self._base.share.is_everyone:
            self.lower = max(self.lower, self.best.least_for(int(self.best.costs.argmax())))
        first_gap = self.best.cost - self.lower
        # For each cost that the cheap tests could not decide, the cost at which the question first differs.
        undecided: dict[float, float] = {}
        crept = pressed = False
        while not self._has_no_gap:
            upper = self.best.cost
            self._show_gap(first_gap)
            cost, exact = self._next_question(undecided, crept)
            if exact and undecided and not pressed:
                self._press(count)
                # What was undecided for fewer points may no longer be.
                pressed, undecided = True, {cost: end for cost, end in undecided.items() if cost == max(undecided)}
                continue
            crept = cost == self._just_better()
            try:
                found = self.reach(cost, count, exact)
            except UndecidedError:
                if exact:
                    return  # Without HiGHS there is no stronger test.
                undecided[cost] = self._next_possible(cost)
                continue
            if found is None:
                self.lower = self._next_possible(cost)
            elif self.best.cost >= upper:
                return  # Rounding hides the difference, so nothing more can be shown.

    def _narrow_count(self, limit: float) -> None:
        """Bisect on the number of facilities that meet the limit: with the cheap tests, and then the exact one."""
        for exact in (False, True):
            undecided: set[int] = set()
            while untried := sorted(set(range(self.fewest, self.best.count)) - undecided):
                count = untried[len(untried) // 2]
                status = tr(
                    "Between {fewest} and {most} facilities are needed", fewest=self.fewest, most=self.best.count
                )
                self._feedback.progress(0, status)
                try:
                    found = self.reach(limit, count, exact)
                except UndecidedError:
                    undecided.add(count)
                    continue
                if found is None:
                    self.fewest = count + 1
                else:
                    self.best = found

    def _offer(self, plan: Assignment, count: int) -> None:
        if plan.cost < self.best.cost and count >= self.best.count:
            self.best = plan

    def _next_question(self, undecided: dict[float, float], crept: bool) -> tuple[float, bool]:
        """The cost to ask about, and whether the answer must be exact.

        The cheap tests bisect on either side of the costs that they could not decide. The exact one takes the rest.
        It tries to prove the best answer, but never twice running, since that could creep down in tiny steps.
        """
        lower, upper = self.lower, self.best.cost
        if upper - lower <= EXACT_GAP * upper and not crept:
            return self._just_better(), True
        undecided = {cost: end for cost, end in undecided.items() if lower <= cost < upper}
        above = min(max(undecided.values(), default=lower), upper), upper
        below = lower, min(undecided, default=upper)
        if undecided and below[1] < self._next_possible(lower):
            below = lower, lower
        low, high = max(above, below, key=lambda gap: gap[1] - gap[0])
        if high - low > CHEAP_GAP * upper:
            return min((low + high) / 2, self._just_better()), False
        return min(lower + self._exact_step * (upper - lower), self._just_better()), True

    def _show_gap(self, first_gap: float) -> None:
        status = tr(
            "The optimum is between {lower} and {upper}", lower=number(self.lower), upper=number(self.best.cost)
        )
        self._feedback.progress(1 - (self.best.cost - self.lower) / first_gap, status)

    def _just_better(self) -> float:
        cost = self.best.cost
        return cost - max(PRECISION * cost, 8 * float(self._space.travel.noise(cost, EVERYONE).max()))

    def _next_possible(self, cost: float) -> float:
        """After a "no" at `cost`: it stays "no" until a site serves more, or an existing facility takes a point."""
        points = self._asked_about()
        today = self._base.costs[points]
        released = float(today[today > cost].min(initial=np.inf))
        return min(
            self._space.next_cost(points, cost), released, self._base.closable.next_cost(points, cost), self.best.cost
        )


def most_like(plan: Assignment, points: Array, covers: Any, count: int) -> Array:
    """For each of `count` sites, the option that serves most of the points that it does. `covers` may be sparse."""
    served = plan.site_of[points][:, None] == np.arange(min(count, len(points)))
    return np.asarray((covers @ served.astype(np.float32)).argmax(axis=0))
