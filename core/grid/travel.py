"""The grid as a way of travel for plans. A site is its u, its v and its candidate."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..plans import NO_LOT, Clock, DominatingSet, Relocation, Travel
from ..support.arrays import Array
from ..support.feedback import Feedback
from .deepest import deepest
from .demand import Demand
from .frame import from_diagonal, to_diagonal
from .ground import AnyGround, Ground
from .mean_cost import choose_sites
from .one_median import median_site
from .optimum import find_optimum
from .overlaps import covers, enough_sites, squares

# With more points than this, looking at every pair takes longer than the questions that it saves.
MOST_PAIRED = 5000


class GridTravel(Travel):
    def __init__(self, demand: Demand, ground: AnyGround, feedback: Feedback, room: float = np.inf) -> None:
        """With `room`, each of that many candidates holds one facility at most."""
        self.floor, self.room = demand.response, room
        self._demand, self._ground, self._feedback = demand, ground, feedback

    def serve(self, sites: Array) -> tuple[Array, Array]:
        costs, nearest = np.full(len(self._demand), np.inf), np.zeros(len(self._demand), np.intp)
        noise = self._demand.noise(0, self._demand.weight)
        for index, site in enumerate(from_diagonal(sites).T):
            self._feedback.check()
            offered = self._demand.costs(site)
            cheaper = offered + noise < costs
            np.copyto(costs, offered, where=cheaper)
            np.copyto(nearest, index, where=cheaper)
        return costs, nearest

    def dominating_set(self, points: Array, cost: float, clock: Clock) -> DominatingSet:
        return enough_sites(self._demand.take(points), cost, self._ground, self.lots, clock)

    def one_centre(self, points: Array, at_most: float = np.inf, taken: Collection[int] = ()) -> tuple[float, Array]:
        return self._ground.one_centre(self._demand.take(points), taken)

    def noise(self, cost: float, points: Array | slice) -> Array:
        return self._demand.noise(cost, self._demand.weight[points])

    def lots(self, sites: Array) -> Array:
        return sites[2].astype(np.intp) if self.room < np.inf else super().lots(sites)

    def max_cover_site(self, points: Array, people: Array, cost: float, at_least: float, clock: Clock) -> DominatingSet:
        low, high = squares(self._demand.take(points), cost)
        site = deepest(low, high, people, self._ground, at_least, clock)
        sites = np.empty((3, 0)) if site is None else site[:, None]
        # The site is rounded, and may be in an overlap that is no wider than the rounding.
        return DominatingSet(sites, covers(sites, low - self._demand.precision / 4, high + self._demand.precision / 4))

    def final_site(self, points: Array, people: Array) -> tuple[float, Array]:
        if not isinstance(self._ground, Ground):
            return self.one_centre(points)
        served = self._demand.take(points)
        optimum = find_optimum(served, self._ground.land, self._feedback)
        site = choose_sites(served.counted(people), optimum.pieces).recommended
        return optimum.cost, np.append(to_diagonal(site), NO_LOT)

    def median_site(self, move: Relocation) -> Array | None:
        return median_site(self._demand, move, self._ground)

    def sides(self, points: Array, sites: Array) -> Array:
        offset = self._demand.uv[:, points] - sites[:2]
        return np.asarray(2 * (offset[0] > offset[1]) + (offset[0] > -offset[1]))

    def learn(self, sites: Array) -> bool:
        return self._ground.learn(sites)

    def next_cost(self, points: Array, cost: float) -> float:
        """On open land, squares that meet in pairs all meet, so nothing changes until another pair does."""
        if not self._ground.seems_open or len(points) > MOST_PAIRED:
            return cost
        demand, lowest = self._demand.take(points), np.inf
        for point in range(len(demand)):
            costs = demand.pair_costs(point, slice(None), np.abs(demand.uv - demand.uv[:, point, None]).max(axis=0))
            lowest = float(costs[costs > cost].min(initial=lowest))
        return lowest
