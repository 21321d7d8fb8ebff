"""The people, and the share of them who must be served."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..support.arrays import Array
from .solvers import SAME_PEOPLE


@dataclass(frozen=True, eq=False)
class Share:
    """The people at each demand point, and the percentage of them who must be served."""

    people: Array
    percent: float = 100.0

    @cached_property
    def total(self) -> float:
        return float(self.people.sum())

    @property
    def is_everyone(self) -> bool:
        return self.percent >= 100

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
        return reaching(costs, self.people, self.needed)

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
