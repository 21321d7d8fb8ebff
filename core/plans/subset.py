"""A way of travel for only some of its demand: the points that have people."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..support.arrays import Array
from .clock import Clock
from .travel import DominatingSet, Relocation, Travel


class Subset(Travel):
    def __init__(self, travel: Travel, points: Array) -> None:
        self._travel, self._points = travel, points
        self.floor, self.room = travel.floor[points], travel.room

    def serve(self, sites: Array) -> tuple[Array, Array]:
        costs, nearest = self._travel.serve(sites)
        return costs[self._points], nearest[self._points]

    def dominating_set(self, points: Array, cost: float, clock: Clock) -> DominatingSet:
        return self._travel.dominating_set(self._points[points], cost, clock)

    def one_centre(self, points: Array, at_most: float = np.inf, taken: Collection[int] = ()) -> tuple[float, Array]:
        return self._travel.one_centre(self._points[points], at_most, taken)

    def noise(self, cost: float, points: Array | slice) -> Array:
        return self._travel.noise(cost, self._points[points])

    def lots(self, sites: Array) -> Array:
        return self._travel.lots(sites)

    def max_cover_site(self, points: Array, people: Array, cost: float, at_least: float, clock: Clock) -> DominatingSet:
        return self._travel.max_cover_site(self._points[points], people, cost, at_least, clock)

    def final_site(self, points: Array, people: Array) -> tuple[float, Array]:
        return self._travel.final_site(self._points[points], people)

    def median_site(self, move: Relocation) -> Array | None:
        people, now, others, nearest = map(self._spread, (move.people, move.now, move.others, move.nearest))
        points = self._points[move.points]
        return self._travel.median_site(
            Relocation(points, move.cost, move.needed, people, now, others, nearest, move.taken)
        )

    def sides(self, points: Array, sites: Array) -> Array:
        return self._travel.sides(self._points[points], sites)

    def learn(self, sites: Array) -> bool:
        return self._travel.learn(sites)

    def next_cost(self, points: Array, cost: float) -> float:
        return self._travel.next_cost(self._points[points], cost)

    def _spread(self, values: Array) -> Array:
        spread = np.zeros(len(self._travel.floor), values.dtype)
        spread[self._points] = values
        return spread
