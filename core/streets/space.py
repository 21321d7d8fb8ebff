"""The permitted places by street, as a space of sites for plans."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..plans import NO_LOT, Clock, DominatingSet, Relocation, Space
from ..support.arrays import Array
from ..support.libraries import need
from .routing.router import SAME_COST
from .routing.spots import Spots
from .siting.dominating_set import Reaches
from .siting.edge_coverage import EdgeCoverage
from .siting.one_median import median_site
from .siting.permitted import PermittedPlaces
from .siting.regions import Clusters
from .travel import StreetTravel

# Of more places than this, an even sample is as good to find one near a point, and Cancel is heard.
MOST_NEAR = 150_000


class StreetSpace(Space):
    def __init__(self, travel: StreetTravel, permitted: PermittedPlaces, room: float = np.inf) -> None:
        """With `room`, each of that many candidates holds one facility at most."""
        router, self.travel, self._same_length = travel.router, travel, travel.same_length
        self._router, self._permitted, self.room, self.is_anywhere = router, permitted, room, not permitted.is_fixed
        self._reaches = Reaches(router, permitted.concave)
        self._offered, self.floor = permitted.concave, router.base
        if permitted.is_fixed:
            everywhere = np.arange(len(permitted.concave))
            ends = permitted.concave.sites(np.tile(everywhere, 2), np.repeat([0.0, 1.0], len(everywhere)))
            self.floor = router.trips(ends).costs

    def dominating_set(self, points: Array, cost: float, clock: Clock) -> DominatingSet:
        concave = self._offered = self._permitted.concave
        if self._reaches.concave is not concave:
            self._reaches = Reaches(self._router, concave)
        lots = concave.places.candidate if self.room < np.inf else np.full(len(concave), NO_LOT)
        return self._reaches.dominating_set(points, self._generous(cost), lots, clock)

    def one_centre(self, points: Array, at_most: float = np.inf, taken: Collection[int] = ()) -> tuple[float, Array]:
        return self._permitted.one_centre(points, at_most, taken)

    def sites_near(self, points: Array) -> Array:
        """The end of a place that is nearest to each, as the crow flies."""
        concave = self._permitted.looked_at_if_scarce()
        every, xy = np.arange(0, len(concave), len(concave) // MOST_NEAR + 1), self._router.demand.xy[:, points]
        ends = concave.sites(np.tile(every, 2), np.repeat([0.0, 1.0], len(every)))
        tree = need("scipy.spatial").cKDTree(Spots.of(ends).xy.T, balanced_tree=False)
        sites = ends[:, np.unique(tree.query(xy.T)[1])]
        return sites[:, self.surely_permits(sites)]

    def regions(self, count: int) -> Clusters:
        self._offered = self._permitted.looked_at_if_scarce()
        return Clusters.of(self._router, self._offered, count)

    def surely_permits(self, sites: Array) -> Array:
        return ~self._permitted.may_forbid(sites)

    def max_cover_site(self, points: Array, people: Array, cost: float, at_least: float, clock: Clock) -> DominatingSet:
        concave, cost = self._permitted.concave, self._generous(cost)
        self._offered = concave
        found = EdgeCoverage(self._router, concave.places, points, people, cost).max_cover_site(at_least)
        if found is None:
            return DominatingSet(np.empty((len(Spots._fields), 0)), np.empty((0, len(points)), dtype=bool))
        site = concave.sites(np.array([found[0]]), np.array([found[1]]))
        return DominatingSet(site, self.travel.serve(site)[0][None, points] <= cost * (1 + SAME_COST / 10))

    def median_site(self, move: Relocation) -> Array | None:
        while True:
            site = median_site(self._router, self._permitted.concave, move)
            if site is None or not self._permitted.learn(site):
                return site

    def sides(self, points: Array, sites: Array) -> Array:
        offset = self._router.demand.xy[:, points] - Spots.of(sites).xy
        return np.asarray(2 * (offset[0] > 0) + (offset[1] > 0))

    def learn(self, sites: Array) -> bool:
        # The places may have been narrowed since the dominating set was given, while looking for a best site.
        return self._permitted.learn(sites) or self._offered is not self._permitted.concave

    def _generous(self, cost: float) -> float:
        """A slightly higher cost can only make covering easier, so a proof of "no cover" survives rounding."""
        return cost * (1 + SAME_COST) + self._same_length * float(self._router.weight.min())
