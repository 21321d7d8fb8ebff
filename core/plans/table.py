"""A table of costs as a way of travel, and its columns as the sites."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from ..support.arrays import ROUNDING, Array, blocks
from ..support.feedback import Feedback
from .clock import Clock
from .regions import ListedSites
from .solvers.dominance import undominated
from .space import DominatingSet, Relocation, Space
from .travel import Groups, Travel


def cost_table(travel: Travel, sites: Array, feedback: Feedback, status: str) -> Array:
    """Shaped (demand, sites)."""
    count, done = len(travel.weight), 0
    costs = np.empty((count, sites.shape[1]))
    for lengths in travel.gather(np.arange(count), np.ones(count), count).lengths(sites, np.inf):
        feedback.check()
        feedback.progress(done / sites.shape[1], status)
        costs[:, done : done + len(lengths)] = (lengths * travel.weight + travel.base).T
        done += len(lengths)
    return costs


class TableTravel(Travel):
    def __init__(self, costs: Array, sites: Array | None = None, rounding: Array | float = 0.0) -> None:
        """`costs` is shaped (demand, sites). Each row's may be out by its `rounding`, even at 0.

        The sites' last row, their candidate, ascends. By default a site is just the number of its column.
        """
        self.costs, self.sites = costs, np.arange(costs.shape[1])[None] if sites is None else sites
        self.weight, self.base = np.ones(len(costs)), np.zeros(len(costs))
        self._rounding = np.broadcast_to(rounding, len(costs))

    def columns_of(self, sites: Array) -> Array:
        return np.asarray(np.searchsorted(self.sites[-1], sites[-1]))

    def serve(self, sites: Array) -> tuple[Array, Array]:
        offered = self.costs[:, self.columns_of(sites)]
        nearest = offered.argmin(axis=1)
        return offered[np.arange(len(offered)), nearest], nearest

    def noise(self, cost: float, points: Array | slice) -> Array:
        return np.asarray(self._rounding[points] + ROUNDING * cost)

    def gather(self, points: Array, people: Array, most: int) -> Groups:
        """A table does not say which rows are alike, so each stays by itself."""
        return _Rows(self, points, np.arange(len(points)), len(points))


@dataclass(eq=False)
class _Rows(Groups):
    travel: TableTravel
    points: Array
    of_point: Array
    count: int

    def lengths(self, sites: Array, limit: float) -> Iterator[Array]:
        columns = self.travel.columns_of(sites)
        for block in blocks(len(columns), 2**21 // self.count + 1):
            yield np.ascontiguousarray(self.travel.costs[np.ix_(self.points, columns[block])].T)


class TableSpace(Space):
    is_table = True

    def __init__(self, travel: TableTravel, farthest: float = np.inf) -> None:
        """The costs are finite."""
        self.travel, self._costs, self._sites = travel, travel.costs, travel.sites
        self.floor, self.farthest = travel.costs.min(axis=1), farthest

    def one_centre(self, points: Array, at_most: float = np.inf, taken: Collection[int] = ()) -> tuple[float, Array]:
        worst = np.max([self._costs[points[block]].max(axis=0) for block in self._blocks(points)], axis=0)
        return float(worst.min()), self._sites[:, worst.argmin()]

    def dominating_set(self, points: Array, cost: float, clock: Clock) -> DominatingSet:
        covers = np.empty((self._costs.shape[1], len(points)), dtype=bool)
        for block in self._blocks(points):
            covers[:, block] = (self._costs[points[block]] <= cost).T
        columns = undominated(covers, self.lots(self._sites), clock)
        return DominatingSet(self._sites[:, columns], covers[columns])

    def sites_near(self, points: Array) -> Array:
        """All of them."""
        return self._sites

    def regions(self, count: int) -> ListedSites:
        return ListedSites(self._sites, self.lots(self._sites))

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
        return np.asarray(self._sites[:, able[total.argmin()]])

    def next_cost(self, points: Array, cost: float) -> float:
        rows = (self._costs[points[block]] for block in self._blocks(points))
        return min(float(each.min(where=each > cost, initial=np.inf)) for each in rows)

    def _blocks(self, points: Array) -> list[slice]:
        """Few enough rows at a time that no copy of the whole table is made."""
        return list(blocks(len(points), 2**18 // self._costs.shape[1] + 1))
