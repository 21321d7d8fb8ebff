"""Who gains and who loses, from one set of facilities to another."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..support.arrays import Array
from .layout import Layout

# In metres: a stored site is rounded, and a trip that changes by less has not changed.
SAME_TRIP = 0.01


@dataclass(frozen=True, eq=False)
class Comparison:
    before: Layout
    after: Layout

    @cached_property
    def change(self) -> Array:
        """In each point's cost."""
        change = self.after.costs - self.before.costs
        return np.where(np.abs(change) > SAME_TRIP * self.after.study.demand.weight, change, 0.0)

    @property
    def _people(self) -> Array:
        return self.after.study.people

    @property
    def better(self) -> float:
        return float(self._people[self.change < 0].sum())

    @property
    def worse(self) -> float:
        return float(self._people[self.change > 0].sum())

    def mean_and_most(self, sign: int) -> tuple[float, float]:
        """By how much trips lengthen for those who lose, with a sign of 1; or with -1, shorten for those who gain."""
        points = np.flatnonzero((sign * self.change > 0) & (self._people > 0))
        if not len(points):
            return 0.0, 0.0
        change = sign * self.change[points]
        return float(np.average(change, weights=self._people[points])), float(change.max())

    def crossing(self, sign: int) -> float:
        """The people who fall outside the standard, with a sign of 1; or with -1, come within it."""
        return float(self._people @ (sign * (self.before.chances - self.after.chances)).clip(0))
