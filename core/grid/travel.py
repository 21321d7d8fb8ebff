"""The grid as a way of travel. A site is its u, its v and its candidate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..plans import Groups, Travel
from ..plans.gathering import gather, least_of_each
from ..support.arrays import Array, blocks
from ..support.feedback import Feedback
from .demand import Demand
from .frame import from_diagonal


class GridTravel(Travel):
    def __init__(self, demand: Demand, feedback: Feedback) -> None:
        self.demand, self._feedback = demand, feedback
        self.weight, self.base = demand.weight, demand.response

    def serve(self, sites: Array) -> tuple[Array, Array]:
        costs, nearest = np.full(len(self.demand), np.inf), np.zeros(len(self.demand), np.intp)
        noise = self.demand.noise(0, self.weight)
        for index, site in enumerate(from_diagonal(sites).T):
            self._feedback.check()
            offered = self.demand.costs(site)
            cheaper = offered + noise < costs
            np.copyto(costs, offered, where=cheaper)
            np.copyto(nearest, index, where=cheaper)
        return costs, nearest

    def noise(self, cost: float, points: Array | slice) -> Array:
        return self.demand.noise(cost, self.weight[points])

    def gather(self, points: Array, people: Array, most: int) -> Boxes:
        uv = self.demand.uv[:, points]
        group = gather(uv, self.weight[points], self.base[points], people, most)
        count = int(group.max()) + 1
        low, high = (np.array([sign * least_of_each(sign * axis, group, count) for axis in uv]) for sign in (1, -1))
        return Boxes(group, count, low, high)


@dataclass(eq=False)
class Boxes(Groups):
    """The rectangle of the diagonal frame around each group."""

    of_point: Array
    count: int
    low: Array
    high: Array

    def lengths(self, sites: Array, limit: float) -> Iterator[Array]:
        return self.lengths_from(sites[:2], sites[:2])

    def lengths_from(self, low: Array, high: Array) -> Iterator[Array]:
        """From other rectangles."""
        for block in blocks(low.shape[1], 2**17 // self.count + 1):
            lengths = np.zeros((block.stop - block.start, self.count))
            for axis in (0, 1):
                np.maximum(lengths, self.low[axis] - high[axis, block, None], out=lengths)
                np.maximum(lengths, low[axis, block, None] - self.high[axis], out=lengths)
            yield lengths
