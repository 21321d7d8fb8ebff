"""The best plan so far, and what another must save to be news."""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array
from ..clock import Clock
from .interchange import interchange
from .quota import Quota
from .savings import Savings


class Incumbent:
    def __init__(self, savings: Savings, quota: Quota, chosen: Array, rounding: float, clock: Clock) -> None:
        self.savings, self.quota, self.rounding, self.clock = savings, quota, rounding, clock
        self.chosen, self.saved = chosen, float(savings.served(chosen).sum())
        # The present question: no plan below `at_least` matters, and any that saves `enough` will do.
        self.at_least, self.enough = 0.0, np.inf

    @property
    def target(self) -> float:
        """A bound below this leaves nothing to look for."""
        return max(float(np.nextafter(self.saved + self.rounding, np.inf)), self.at_least)

    def settles(self, bound: float) -> bool:
        return self.saved >= self.enough or bound < self.target

    def consider(self, plan: Array) -> None:
        if (saved := float(self.savings.served(plan).sum())) > self.saved:
            self.chosen, self.saved = plan, saved

    def improve(self, plan: Array, sites: Array) -> None:
        """Consider the plan, and those that it becomes by swaps with these sites."""
        for found in interchange(self.savings, self.quota, plan, sites, self.clock):
            if found.saved > self.saved:
                self.chosen, self.saved = found.chosen, found.saved
            if self.saved >= self.enough:
                return
