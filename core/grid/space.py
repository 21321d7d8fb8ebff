"""The permitted land on the grid, as a space of sites for plans."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..land import Land
from ..plans import NO_LOT, Clock, DominatingSet, Relocation, Space
from ..support.arrays import Array
from ..support.feedback import Feedback
from ..support.libraries import need
from .deepest import deepest
from .frame import to_diagonal
from .ground import AnyGround, Ground
from .mean_cost import choose_sites
from .one_median import median_site
from .optimum import find_optimum
from .overlaps import covers, enough_sites, squares
from .regions import Rectangles
from .travel import GridTravel

# With more points than this, looking at every pair takes longer than the questions that it saves.
MOST_PAIRED = 5000


class GridSpace(Space):
    def __init__(self, travel: GridTravel, ground: AnyGround, feedback: Feedback, room: float = np.inf) -> None:
        """With `room`, each of that many candidates holds one facility at most."""
        self.travel, self.floor, self.room = travel, travel.base, room
        self._demand, self._ground, self._feedback = travel.demand, ground, feedback

    def dominating_set(self, points: Array, cost: float, clock: Clock) -> DominatingSet:
        return enough_sites(self._demand.take(points), cost, self._ground, self.lots, clock)

    def one_centre(self, points: Array, at_most: float = np.inf, taken: Collection[int] = ()) -> tuple[float, Array]:
        return self._ground.one_centre(self._demand.take(points), taken)

    def sites_near(self, points: Array) -> Array:
        """The points themselves where that is permitted, and otherwise the nearest corner of the land."""
        uv, ground = self._demand.uv[:, points], self._ground
        permitted, owner = ground.inside(uv)
        sites, others = np.vstack([uv[:, permitted], owner]), np.delete(uv, permitted, axis=1)
        if others.size and ground.edges[0].size:
            nearest = np.unique(need("scipy.spatial").cKDTree(ground.edges[0].T).query(others.T, p=np.inf)[1])
            sites = np.hstack([sites, np.vstack([ground.edges[0][:, nearest], ground.owner[nearest]])])
        return sites[:, self.surely_permits(sites)]

    def regions(self, count: int) -> Rectangles:
        return Rectangles.over(self._demand, self._ground, count)

    def surely_permits(self, sites: Array) -> Array:
        return self._ground.surely_permits(sites[:2])

    def max_cover_site(self, points: Array, people: Array, cost: float, at_least: float, clock: Clock) -> DominatingSet:
        low, high = squares(self._demand.take(points), cost)
        site = deepest(low, high, people, self._ground, at_least, clock)
        sites = np.empty((3, 0)) if site is None else site[:, None]
        # The site is rounded, and may be in an overlap that is no wider than the rounding.
        return DominatingSet(sites, covers(sites, low - self._demand.precision / 4, high + self._demand.precision / 4))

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


class OpenGridSpace(GridSpace):
    """Anywhere that is permitted, and not among candidates."""

    is_anywhere = has_optimal_segments = True

    def __init__(self, travel: GridTravel, land: Land | None, feedback: Feedback) -> None:
        super().__init__(travel, Ground(land, feedback), feedback)
        self._land = land

    def final_site(self, points: Array, people: Array) -> tuple[float, Array]:
        served = self._demand.take(points)
        optimum = find_optimum(served, self._land, self._feedback)
        site = choose_sites(served.counted(people), optimum.pieces).recommended
        return optimum.cost, np.append(to_diagonal(site), NO_LOT)
