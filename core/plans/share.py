"""The people, and the share of them who must be served."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..support.arrays import Array
from ..support.libraries import need_any_version
from .losses import Late, LeftOut, Loss
from .solvers import SAME_PEOPLE

LONGEST_LOG = 600


@dataclass(frozen=True, eq=False)
class Share:
    """The people at each demand point, and the percentage of them who must be served."""

    people: Array
    percent: float = 100.0
    # Above 1, real trips vary about their cost, and people count as served by their chance of a trip in time.
    spread: float = 1.0

    @cached_property
    def total(self) -> float:
        return float(self.people.sum())

    @property
    def is_everyone(self) -> bool:
        return self.percent >= 100

    @property
    def varies(self) -> bool:
        return self.spread > 1

    @property
    def is_expected(self) -> bool:
        """Whether `cost` is a limit at which the share is expected, and not some point's own."""
        return self.varies and not self.is_everyone

    def loss(self, limit: float) -> Loss:
        return Late(limit, self.spread) if self.varies else LeftOut(limit)

    def chances(self, costs: Array, limit: float, within: Array) -> Array:
        """Each point's, of a trip within the limit. `within` says whose cost is, but for rounding."""
        return 1 - self.loss(limit)(costs) if self.varies else within.astype(float)

    def served(self, costs: Array, limit: float, within: Array) -> float:
        """The same for all the people, as a percentage."""
        if not self.varies:
            return self.percent_of(within)
        return round(100 * float(self.people @ self.chances(costs, limit, within)) / self.total, 9)

    @property
    def needed(self) -> float:
        return self.total * self.percent / 100 * (1 - SAME_PEOPLE)

    @cached_property
    def peopled(self) -> Array | slice:
        return slice(None) if self.people.all() else np.flatnonzero(self.people)

    def cost(self, costs: Array) -> float:
        """The cost within which the share is served."""
        if self.is_everyone:
            return float(costs[self.peopled].max())
        typical = reaching(costs, self.people, self.needed)
        return self._expected_within(costs, typical) if self.varies and 0 < typical < np.inf else typical

    def _expected_within(self, costs: Array, guess: float) -> float:
        spared = self.total * (1 - self.percent / 100)

        def too_many_late(log_limit: float) -> float:
            return float(self.people @ self.loss(np.exp(log_limit))(costs)) - spared

        low = high = np.log(guess)
        step = np.log(self.spread)
        while too_many_late(low) < 0:
            low, high, step = low - step, low, 2 * step
        while low == high or too_many_late(high) > 0:
            low, high, step = high, high + step, 2 * step
            if high > LONGEST_LOG:
                return np.inf
        return float(np.exp(need_any_version("scipy.optimize").brentq(too_many_late, low, high, xtol=1e-14)))

    def percent_of(self, points: Array) -> float:
        """The percentage of people at these points, given as a mask."""
        return 100.0 if points[self.peopled].all() else round(100 * float(self.people[points].sum()) / self.total, 10)

    def mean(self, costs: Array) -> float:
        return float(self.people[self.peopled] @ costs[self.peopled]) / self.total


def reaching(values: Array, people: Array, needed: float) -> float:
    """The lowest value up to which there are this many people; infinite if there are never as many."""
    order = np.argsort(values)
    place = int(np.searchsorted(np.cumsum(people[order]), needed))
    return float(values[order[place]]) if place < len(order) else np.inf
