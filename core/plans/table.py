"""A table of costs as a way of travel. A site is the number of its column."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..support.arrays import ROUNDING, Array, blocks
from .clock import Clock
from .solvers.dominance import undominated
from .travel import DominatingSet, Relocation, Travel


class TableTravel(Travel):
    def __init__(self, costs: Array, rounding: Array | float = 0.0) -> None:
        """`costs` is finite, and shaped (demand, candidates). Each row's may be out by its `rounding`, even at 0."""
        self._costs, self.floor = costs, costs.min(axis=1)
        self._rounding = np.broadcast_to(rounding, len(costs))

    def serve(self, sites: Array) -> tuple[Array, Array]:
        offered = self._costs[:, sites[0]]
        nearest = offered.argmin(axis=1)
        return offered[np.arange(len(offered)), nearest], nearest

    def dominating_set(self, points: Array, cost: float, clock: Clock) -> DominatingSet:
        covers = np.empty((self._costs.shape[1], len(points)), dtype=bool)
        for block in self._blocks(points):
            covers[:, block] = (self._costs[points[block]] <= cost).T
        columns = undominated(covers, self.lots(np.empty((1, len(covers)))), clock)
        return DominatingSet(columns[None], covers[columns])

    def one_centre(self, points: Array, at_most: float = np.inf, taken: Collection[int] = ()) -> tuple[float, Array]:
        worst = np.max([self._costs[points[block]].max(axis=0) for block in self._blocks(points)], axis=0)
        column = np.array([worst.argmin()])
        return float(worst[column[0]]), column

    def noise(self, cost: float, points: Array | slice) -> Array:
        return np.asarray(self._rounding[points] + ROUNDING * cost)

    def median_site(self, move: Relocation) -> Array | None:
        """The very best, since every column can be tried."""
        served = np.zeros(self._costs.shape[1])
        for block in self._blocks(move.points):
            served += move.people[move.points[block]] @ (self._costs[move.points[block]] <= move.cost)
        if not len(able := np.flatnonzero(served >= move.needed)):
            return None
        total = np.zeros(len(able))
        for block in self._blocks(move.people):
            total += move.people[block] @ np.minimum(self._costs[block][:, able], move.others[block, None])
        return np.asarray(able[[total.argmin()]])

    def next_cost(self, points: Array, cost: float) -> float:
        rows = (self._costs[points[block]] for block in self._blocks(points))
        return min(float(each.min(where=each > cost, initial=np.inf)) for each in rows)

    def _blocks(self, points: Array) -> list[slice]:
        """Few enough rows at a time that no copy of the whole table is made."""
        return list(blocks(len(points), 2**18 // self._costs.shape[1] + 1))
