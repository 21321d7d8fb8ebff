"""Plans that judge each point by its second or third facility, among the columns of a table.

Swaps find the plan. A point is within a cost if enough chosen columns are, so each question is a multiple cover, which
HiGHS bounds and proves.
"""

from __future__ import annotations

from typing import cast

import numpy as np

from ...support.arrays import Array
from ...support.text import number, tr
from ..assignment import Assignment
from ..clock import Clock, OutOfTimeError
from ..losses import LeftOut, Loss
from ..problem import Problem
from ..reachable import BeyondReachError
from ..solution import EXPECTED_PRECISION, PRECISION
from ..solvers import SAME_PEOPLE
from ..solvers.later_due import Arrivals, least_loss, serving_all
from ..table import TableTravel

# Below this share of the cost, halving the gap is no quicker than trying to prove the best plan outright.
SMALL_GAP = 0.02
FIRST_HALVINGS = 6


class LaterDueSearch:
    """`best` is always a valid plan. `lower`, `fewest` and `least_loss` bound its cost, its count and its loss."""

    def __init__(self, problem: Problem, start: Assignment, clock: Clock) -> None:
        travel = cast(TableTravel, problem.space.travel)
        self._problem, self._share, self._clock = problem, problem.share, clock
        self._free = np.setdiff1d(np.arange(travel.costs.shape[1]), problem.columns_in_use)
        self._sites = travel.sites[:, self._free]
        today = np.vstack([*problem.earlier_today, problem.costs_today])
        self._arrivals = Arrivals(np.ascontiguousarray(travel.costs[:, self._free].T), today, self._share.people)
        self._at_best = self._arrivals.last(np.arange(len(self._free)))
        self.lower, self.fewest, self.least_loss = self._share.cost(self._at_best), problem.least_count, 0.0
        columns = travel.columns_of(np.column_stack(start.sites)) if start.count else np.empty(0, np.intp)
        self._take(np.searchsorted(self._free, columns))

    def _take(self, chosen: Array) -> None:
        self._chosen, costs = chosen, self._arrivals.last(chosen)
        sites = tuple(self._sites[:, chosen].T)
        self.best = Assignment(self._problem.space, self._share, sites, costs, np.zeros(len(costs), np.intp))

    def _cost(self, chosen: Array) -> float:
        return self._share.cost(self._arrivals.last(chosen))

    def _loss_at(self, cost: float) -> Loss:
        return self._share.loss(cost) if self._share.is_expected else LeftOut(cost)

    def _offer(self, chosen: Array | None) -> None:
        if chosen is not None and self._cost(chosen) < self.best.cost:
            self._take(chosen)

    def without_idle_sites(self) -> Assignment:
        for column in self._chosen.tolist():
            self._clock.feedback.check()
            if np.array_equal(self._arrivals.last(rest := self._chosen[self._chosen != column]), self.best.costs):
                self._take(rest)
        return self.best

    def lower_the_cost(self, count: int) -> None:
        arrivals, clock, start = self._arrivals, self._clock, self._chosen
        self._take(arrivals.completed(start, count, clock))
        low = self.lower
        for _ in range(FIRST_HALVINGS):
            clock.left()
            cost = (low + self.best.cost) / 2
            losses = arrivals.losing(self._loss_at(cost))
            self._offer(losses.swapped(losses.completed(start[:0], count, clock), clock))
            low = cost if self.best.cost > cost else low
        precision = EXPECTED_PRECISION if self._share.is_expected else PRECISION
        while self.lower < (upper := self.best.cost) * (1 - precision):
            clock.show(tr("The optimum is between {lower} and {upper}", lower=number(self.lower), upper=number(upper)))
            is_near = upper - self.lower <= SMALL_GAP * upper
            cost = upper * (1 - precision / 2) if is_near else (self.lower + upper) / 2
            if self._is_short(cost, count):
                self.lower = cost if self._share.is_expected else min(arrivals.next_cost(cost), self.best.cost)
            elif self.best.cost > cost:
                return

    def lower_the_count(self, limit: float) -> None:
        """And then the cost, for that count."""
        if self.lower > limit:
            beyond = np.argsort(-self._at_best, kind="stable")[: np.count_nonzero(self._at_best > limit)]
            raise BeyondReachError(beyond, self._at_best)
        losses, chosen = self._arrivals.losing(self._loss_at(limit)), self._chosen[:0]
        while self._cost(chosen) > limit:
            chosen = losses.completed(chosen, len(chosen) + 1, self._clock)
        self._take(chosen)
        while self.fewest < len(self._chosen):
            count, kept = (self.fewest + len(self._chosen) - 1) // 2, self._chosen
            self._clock.show(
                tr("Between {fewest} and {most} facilities are needed", fewest=self.fewest, most=len(kept))
            )
            self._take(losses.swapped(kept[:count], self._clock))
            try:
                is_short = self.best.cost > limit and self._is_short(limit, count)
            finally:
                if self.best.cost > limit:
                    self._take(kept)
            if is_short:
                self.fewest = count + 1
            elif len(self._chosen) == len(kept):
                break
        self.lower_the_cost(len(self._chosen))

    def lower_the_loss(self, loss: Loss, count: int) -> None:
        """An infinite loss is a trip that no plan may have; if `least_loss` becomes infinite, there is no plan."""
        losses, people = self._arrivals.losing(loss), self._share.people
        self.least_loss = float(people @ loss(self._at_best))
        self._take(losses.completed(self._chosen, count, self._clock))
        self._take(losses.swapped(self._chosen, self._clock))
        if self.least_loss < (known := float(people @ loss(self.best.costs))):
            self._clock.show(tr("Proving"))
            found = least_loss(self._arrivals, loss, count, self._clock)
            if found.chosen is not None and people @ loss(self._arrivals.last(found.chosen)) < known:
                self._take(found.chosen)
            self.least_loss = max(self.least_loss, found.bound)
            if not found.is_finished:
                raise OutOfTimeError

    def _is_short(self, cost: float, count: int) -> bool:
        """Whether it is proven that so many cannot serve the share within the cost. Keeps any better plan."""
        loss = self._loss_at(cost)
        self._offer(self._arrivals.losing(loss).swapped(self._chosen, self._clock))
        if self.best.cost <= cost:
            return False
        if self._share.is_everyone:
            self._offer(chosen := serving_all(self._arrivals, cost, count, self._chosen, self._clock))
            return chosen is None
        found = least_loss(self._arrivals, loss, count, self._clock)
        self._offer(found.chosen)
        is_short = found.bound > self._share.total * (1 + SAME_PEOPLE) - self._share.needed
        if not (found.is_finished or is_short):
            raise OutOfTimeError
        return is_short
