"""An upper bound on what a plan can save, by Lagrangian relaxation of "each point uses one site".

Give each point a price, no lower than what it has without any site. A site's surplus is the sum of what it saves the
points above their prices. A point is saved at most its price plus its part in the surpluses of the chosen sites, so

    no plan saves more than the sum of the prices + the highest sum of surpluses that the quota permits.

Any prices are a proof. Deflected subgradient steps look for the best, whose bound is the linear programme's, and how
often they favour each site estimates its share in that programme. The steps read only a working set of the table, and
each round of them ends by pricing the whole, which alone gives a bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...support.arrays import Array
from ...support.libraries import need
from .incumbent import Incumbent
from .savings import Rows

# The relative error of a long sum.
SUM_ERROR = 1e-13
STEPS_IN_ROUND, WORKING_ENTRIES = 30, 300_000
# Among many sites that are nearly alike, the steps stall on too small a set. It can grow to this part of the table.
WIDEST = 0.15
# In a round, a price may fall by this part of its distance from the point's largest saving.
REACH = 0.15
# The working set draws its sites with a random bonus of about this part of the gap for each chosen site.
LUCK = 0.3
# A required point's price may have to fall far below zero. Its steps grow with this many times its depth.
DIVE = 10
# A round must lower the bound by this part of what is still unsaved, for each entry that it has to price.
LEAST_RETURN = 3e-11
# The latest subgradient's weight in the direction of a step, and after how many steps that has halved.
RECENCY, SETTLING = 0.5, 60
# The part of Polyak's step that is taken, and its factors after a step that lowers the bound and one that does not.
FIRST_STRIDE, LONGEST_STRIDE, LONGER, SHORTER = 0.1, 2.0, 1.05, 0.97
# A site with a smaller share has dropped out of the relaxed plan.
LEAST_SHARE = 0.01


class Branch(NamedTuple):
    """The plans that have all the `opened` sites, and otherwise only `free` ones."""

    opened: Array
    free: Array


class Relaxation:
    def __init__(self, incumbent: Incumbent, branch: Branch, prices: Array) -> None:
        self._incumbent, self._savings, self._clock = incumbent, incumbent.savings, incumbent.clock
        self.branch, self.quota = branch, incumbent.quota.after(branch.opened).among(branch.free)
        self._floor = self._savings.served(branch.opened)
        # The prices with the lowest bound so far, and each free site's surplus at those.
        self.prices = np.clip(prices, self._floor, self._savings.most)
        self.surplus = self._savings.surplus(branch.free, self.prices, self._clock)
        self._value = self._value_of(self.prices, self.surplus)
        # The prices from which the steps go on, and the surpluses at those.
        self._centre, self._centre_surplus, self._stride = self.prices, self.surplus, FIRST_STRIDE
        # Running means: how often each free site was among the best, and how many of those each point would use.
        self.shares, self._uses = np.zeros(len(branch.free)), np.ones(len(prices))
        self._steps, self._rng = 0, np.random.default_rng(0)
        # The bound at the start, and at each round's prices.
        self._history = [self._value]
        self._working_entries = WORKING_ENTRIES

    @property
    def bound(self) -> float:
        return float(self._rounded(self._value))

    def bounds_with(self) -> Array:
        """For each free site, a bound on the plans that have it."""
        displaced = self.quota.displaced(self.surplus, self.quota.best(self.surplus))
        return self._rounded(self._value - displaced + self.surplus)

    def bounds_without(self) -> Array:
        """For each free site, a bound on the plans that lack it. At best, the first runner-up takes its place."""
        best = self.quota.best(self.surplus)
        lost = np.zeros(len(self.surplus))
        lost[best] = np.maximum(self.surplus[best] - np.delete(self.surplus, best).max(initial=0), 0)
        return self._rounded(self._value - lost)

    def has_stalled(self, rounds: int, progress: float) -> bool:
        """Whether so many rounds have closed less than this part of the gap."""
        if len(self._history) <= rounds:
            return False
        earlier = self._history[-1 - rounds]
        return earlier - min(self._history[-rounds:]) <= progress * abs(earlier - self._incumbent.target)

    def is_worth_its_time(self, rounds: int) -> bool:
        """Whether so many rounds have gained enough for a table of this size."""
        if len(self._history) <= rounds:
            return True
        unsaved = self._savings.most.sum() - self._incumbent.saved
        gained = self._history[-1 - rounds] - min(self._history[-rounds:])
        return bool(gained > rounds * LEAST_RETURN * self._savings.matrix.nnz * unsaved)

    def widen(self) -> bool:
        """Go on from the best prices with a larger working set. False if it is as large as is useful."""
        if self._working_entries >= WIDEST * self._savings.entries(self.branch.free):
            return False
        self._working_entries *= 2
        self._centre, self._centre_surplus, self._history = self.prices, self.surplus, [self._value]
        return True

    def suggest_plan(self) -> None:
        """Round the shares to a plan, and improve that by swaps with the other sites that have a share."""
        opened, free = self.branch
        plan = np.append(opened, free[self.quota.best(self.shares)])
        self._incumbent.improve(plan, free[self.shares > LEAST_SHARE])

    def descend(self) -> None:
        """One round of steps."""
        lowest = self._lowest_prices()
        self._take_steps(*self._working_set(lowest), lowest)
        self._centre_surplus = self._savings.surplus(self.branch.free, self._centre, self._clock)
        if (value := self._value_of(self._centre, self._centre_surplus)) < self._value:
            self.prices, self.surplus, self._value = self._centre, self._centre_surplus, value
        self._history.append(value)

    def _value_of(self, prices: Array, surplus: Array) -> float:
        return float(prices.sum() + surplus[self.quota.best(surplus)].sum())

    def _rounded(self, value: Array | float) -> Array:
        safe = value + SUM_ERROR * (np.abs(self.prices).sum() + abs(self._value))
        return np.asarray(np.floor(safe) if self._savings.is_whole else safe)

    def _lowest_prices(self) -> Array:
        """While the prices stay above these, the entries below them play no part."""
        if self._savings.is_cover:
            return self._floor
        most = self._savings.most
        distance = most - self._centre
        usual_distance = most * distance.sum() / most.sum()
        lowest = self._centre - REACH * (distance + usual_distance)
        return np.where(self._floor < 0, self._floor, np.maximum(lowest, self._floor))

    def _working_set(self, lowest: Array) -> tuple[Array, Rows]:
        """The free sites that are in use, then some with a high surplus; and their entries above the lowest prices."""
        is_needed = (self.shares > LEAST_SHARE) | np.isin(self.branch.free, self._incumbent.chosen)
        is_needed[self.quota.best(self._centre_surplus)] = True
        # The very highest surpluses are all neighbours, and prices would collapse wherever the set had no site.
        gap = self._history[-1] - self._incumbent.saved
        luck = self._rng.gumbel(0, max(gap, 0) * LUCK / max(sum(self.quota.counts), 1), len(is_needed))
        order = np.lexsort((-(self._centre_surplus + luck), ~is_needed))
        parts, sites, entries = [], 0, 0
        for rows in self._savings.read(self.branch.free[order], self._clock):
            parts.append(rows.above(lowest))
            sites, entries = sites + len(rows.starts) - 1, entries + len(parts[-1].points)
            if entries >= self._working_entries and sites >= 2 * is_needed.sum():
                break
        return order[:sites], Rows.joined(parts)

    def _take_steps(self, sites: Array, rows: Rows, lowest: Array) -> None:
        savings, quota = self._savings, self.quota.among(sites)
        if savings.is_cover:
            entries = rows.saved, rows.points, rows.starts
            matrix = need("scipy.sparse").csr_matrix(entries, shape=(len(sites), len(lowest)))
        prices, least = self._centre, np.inf
        for _ in range(STEPS_IN_ROUND):
            self._clock.left()
            surplus = matrix @ savings.part_above(prices) if savings.is_cover else rows.surplus(prices)
            best = quota.best(surplus)
            value = float(prices.sum() + surplus[best].sum())
            self._average_in(sites[best], rows.only(best), prices)
            if least < np.inf:
                self._stride = min(self._stride * (LONGER if value < least else SHORTER), LONGEST_STRIDE)
            if value < least:
                self._centre, least = prices, value
            if least < self._incumbent.target - 2 * SUM_ERROR * abs(least):
                return
            prices = self._stepped(prices, least - self._incumbent.saved, lowest)

    def _average_in(self, best: Array, rows: Rows, prices: Array) -> None:
        self._steps += 1
        uses = np.bincount(rows.points, rows.saved >= prices.take(rows.points), len(prices))
        # The nearer the best prices, the more the steps zigzag, and the longer a memory it takes to even that out.
        self._uses += max(RECENCY / (1 + self._steps / SETTLING), 1 / self._steps) * (uses - self._uses)
        weight = max(1 / STEPS_IN_ROUND, 1 / self._steps)
        self.shares *= 1 - weight
        self.shares[best] += weight

    def _stepped(self, prices: Array, gap: float, lowest: Array) -> Array:
        """A point that uses several sites is too cheap, and one that uses none too dear. The length is Polyak's."""
        most, excess = self._savings.most, self._uses - 1
        excess *= np.where(excess > 0, prices < most, prices > lowest)
        direction = excess * (most - DIVE * np.minimum(prices, 0))
        if not (slope := float((direction * excess).sum())):
            return prices
        return np.asarray(np.minimum(np.maximum(prices + self._stride * gap / slope * direction, lowest), most))
