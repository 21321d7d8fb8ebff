"""An upper bound on what a plan can save, by Lagrangian relaxation of "each point uses one site".

Give each point a price, no lower than what it has without any site. A site's surplus is the sum of what it saves the
points above their prices. A point is saved at most its price plus its part in the surpluses of the chosen sites, so

    no plan saves more than the sum of the prices + the highest sum of surpluses that the quota permits.

Any prices are a proof. Barahona and Anbil's volume algorithm looks for the best, whose bound is the linear programme's.
Its steps read only a working set of the table, and each round of them ends by pricing the whole.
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
# In a round, a price may fall by this part of its distance from the point's largest saving.
REACH = 0.15
# The weight of the latest step in the running means.
RECENCY = 0.1
FIRST_STRIDE, LONGEST_STRIDE, LONGER, SHORTER = 0.1, 2.0, 1.2, 0.95
# A site with a smaller share has dropped out of the relaxed plan.
LEAST_SHARE = 1e-3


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
        self._steps = 0
        self._history = [self._value]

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
        return earlier - self._value <= progress * abs(earlier - self._incumbent.target)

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
        self._history.append(self._value)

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
        return np.asarray(np.maximum(self._floor, self._centre - REACH * (distance + usual_distance)))

    def _working_set(self, lowest: Array) -> tuple[Array, Rows]:
        """The free sites that have a share, then those with most surplus; and their entries above the lowest prices."""
        is_needed = self.shares > LEAST_SHARE
        is_needed[self.quota.best(self._centre_surplus)] = True
        order = np.lexsort((-self._centre_surplus, ~is_needed))
        parts, sites, entries = [], 0, 0
        for rows in self._savings.read(self.branch.free[order], self._clock):
            parts.append(rows.above(lowest))
            sites, entries = sites + len(rows.starts) - 1, entries + len(parts[-1].points)
            if entries >= WORKING_ENTRIES and sites >= 2 * is_needed.sum():
                break
        return order[:sites], Rows.joined(parts)

    def _take_steps(self, sites: Array, rows: Rows, lowest: Array) -> None:
        savings, quota = self._savings, self.quota.among(sites)
        if savings.is_cover:
            entries = rows.saved, rows.points, rows.starts
            matrix = need("scipy.sparse").csr_matrix(entries, shape=(len(sites), len(lowest)))
        prices, centre_value = self._centre, np.inf
        for _ in range(STEPS_IN_ROUND):
            self._clock.left()
            surplus = matrix @ savings.part_above(prices) if savings.is_cover else rows.surplus(prices)
            best = quota.best(surplus)
            value = float(prices.sum() + surplus[best].sum())
            self._average_in(sites[best], rows.only(best), prices)
            if centre_value < np.inf:
                self._stride = min(self._stride * (LONGER if value < centre_value else SHORTER), LONGEST_STRIDE)
            if value < centre_value:
                self._centre, centre_value = prices, value
            if centre_value < self._incumbent.target - 2 * SUM_ERROR * abs(centre_value):
                return
            prices = self._stepped(centre_value, lowest)

    def _average_in(self, best: Array, rows: Rows, prices: Array) -> None:
        self._steps += 1
        weight = max(RECENCY, 1 / self._steps)
        is_used = rows.saved >= prices.take(rows.points)
        self._uses += weight * (np.bincount(rows.points, is_used, len(prices)) - self._uses)
        self.shares *= 1 - weight
        self.shares[best] += weight

    def _stepped(self, value: float, lowest: Array) -> Array:
        """A point that uses several sites is too cheap, and one that uses none too dear. The length is Polyak's."""
        most, excess = self._savings.most, self._uses - 1
        excess *= np.where(excess > 0, self._centre < most, self._centre > lowest)
        direction = excess * most
        if not (slope := float((direction * excess).sum())):
            return self._centre
        gap = value - self._incumbent.saved
        return np.asarray(np.minimum(np.maximum(self._centre + self._stride * gap / slope * direction, lowest), most))
