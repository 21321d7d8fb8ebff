"""Tables in which a point's cost is that of the last of several chosen sites to arrive."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...support.arrays import Array, blocks
from ..clock import Clock
from ..losses import LeftOut, Loss
from . import SAME_PEOPLE, UndecidedError, highs
from .lots import NO_LOT
from .quota import Quota

# The earlier arrivals count this much, so that a swap which brings only the first of them in time is a step forward.
EARLIER = 0.01
# HiGHS is given at most so many pairs of a site and a row. A cover for everyone gains so many rows at a time.
MOST_CELLS, ROWS_AT_A_TIME = 6_000_000, 40


@dataclass(frozen=True, eq=False)
class Arrivals:
    # Shaped (sites, points).
    costs: Array
    # Of the first facilities to arrive today, in order and shaped (due, points); infinite where there are too few.
    today: Array
    people: Array

    def ranked(self, chosen: Array) -> Array:
        """As `today`, with these sites too."""
        return np.sort(np.vstack([self.today, self.costs[chosen]]), axis=0)[: len(self.today)]

    def last(self, chosen: Array) -> Array:
        return np.asarray(self.ranked(chosen)[-1])

    def next_cost(self, cost: float) -> float:
        return min(float(each.min(where=each > cost, initial=np.inf)) for each in (self.costs, self.today))

    def losing(self, loss: Loss) -> Arrivals:
        """With losses for costs. A loss never falls as the cost rises, so the order of arrival stays."""
        return Arrivals(loss(self.costs), loss(self.today), self.people)

    def _totals_with_each(self, chosen: Array, clock: Clock) -> Array:
        """For each site, the sum of the people's costs if it joins these. Infinity counts as a very high one."""
        worst = 1e3 * (1 + float(self.costs.max(where=np.isfinite(self.costs), initial=0)))
        ranked, totals = np.minimum(self.ranked(chosen), worst), np.zeros(len(self.costs))
        for block in blocks(len(self.costs), 2**17 // len(self.people) + 1):
            clock.feedback.check()
            for rank, costs in enumerate(ranked):
                with_each = np.clip(self.costs[block], ranked[rank - 1] if rank else 0, costs)
                totals[block] += (1 if rank == len(ranked) - 1 else EARLIER) * (with_each @ self.people)
        totals[chosen] = np.inf
        return totals

    def completed(self, chosen: Array, count: int, clock: Clock) -> Array:
        """Greedily, however little time there is."""
        while len(chosen) < min(count, len(self.costs)):
            chosen = np.append(chosen, self._totals_with_each(chosen, clock).argmin())
        return chosen

    def swapped(self, chosen: Array, clock: Clock) -> Array:
        """Each site in turn gives way to the best other, until none does or the time is up."""
        chosen, place, unchanged = chosen.copy(), 0, 0
        while unchanged < len(chosen) and clock.spare():
            totals = self._totals_with_each(np.delete(chosen, place), clock)
            if totals.min() < totals[chosen[place]] * (1 - SAME_PEOPLE):
                chosen[place], unchanged = totals.argmin(), 0
            place, unchanged = (place + 1) % len(chosen), unchanged + 1
        return chosen


def serving_all(arrivals: Arrivals, cost: float, count: int, start: Array, clock: Clock) -> Array | None:
    """Sites that bring everyone within the cost, or None. Points join the question as the answers leave them out."""
    _need_highs()
    needs, chosen = np.count_nonzero(arrivals.today > cost, axis=0), start
    asked, lots = np.empty(0, np.intp), np.full(len(arrivals.costs), NO_LOT)
    while len(missed := np.flatnonzero(arrivals.last(chosen) > cost)):
        # Those that few sites reach say most.
        choices = np.count_nonzero(arrivals.costs[:, missed] <= cost, axis=0)
        asked = np.union1d(asked, missed[np.argsort(choices, kind="stable")[: ROWS_AT_A_TIME + 2 * count]])
        clock.left()
        found = highs.whole_cover(arrivals.costs[:, asked] <= cost, lots, count, clock, needs[asked])
        if found is None:
            return None
        chosen = arrivals.losing(LeftOut(cost)).completed(found, count, clock)
    return chosen


def least_loss(arrivals: Arrivals, loss: Loss, count: int, clock: Clock) -> highs.Found:
    """The bound is on the sum of the people's losses.

    Each step of a point's loss is a row, which is saved if enough sites arrive below it. Where those rows would be too
    many, losses are rounded down to fewer steps, which keeps the bound true.
    """
    _need_highs()
    clock.left()
    losses, people = arrivals.losing(loss), arrivals.people
    table = np.vstack([losses.today, losses.costs])
    is_finite = np.isfinite(table)
    steps = np.unique(table[is_finite])
    if not len(steps):
        return highs.Found(None, np.inf, True)
    most_steps = MOST_CELLS // table.size
    if min(len(steps) - 1, len(table)) > most_steps:
        if not most_steps:
            raise UndecidedError
        own = loss(arrivals.last(arrivals.completed(np.empty(0, np.intp), count, clock)))
        steps = np.unique([steps[0], *np.quantile(np.minimum(own, steps[-1]), np.linspace(0, 1, most_steps + 1)[1:])])
        table[is_finite] = steps[np.searchsorted(steps, table[is_finite], side="right") - 1]

    levels = np.sort(table, axis=0)
    place, point = np.nonzero(levels[1:] > levels[:-1])
    level, above = levels[place, point], levels[place + 1, point]
    is_required, due = np.isinf(above), len(losses.today)
    worst = float(people @ levels.max(axis=0, where=np.isfinite(levels), initial=0))
    needs = np.count_nonzero(table[:due, point] > level, axis=0)
    values = people[point] * np.where(is_required, 0, above - level)
    covers = table[due:, point] <= level
    is_possible = needs <= np.minimum(covers.sum(axis=0), count)
    if (is_required & ~is_possible).any() or np.isinf(levels[0]).any():
        return highs.Found(None, np.inf, True)
    worst -= float(values[needs == 0].sum())
    if not (rows := np.flatnonzero(is_possible & (needs > 0))).size:
        return highs.Found(None, worst, True)
    quota = Quota.of(count, np.full(len(covers), NO_LOT))
    found = highs.maximal_cover(covers[:, rows], values[rows], is_required[rows], quota, clock, needs[rows])
    return found._replace(bound=worst - found.bound)


def _need_highs() -> None:
    if not highs.available():
        raise UndecidedError
