"""The streets as a way of travel for plans. A site has the rows of `Spots`."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..plans import NO_LOT, Clock, DominatingSet, Relocation, Travel
from ..support.arrays import Array
from .routing.router import SAME_COST, Router
from .routing.spots import Spots
from .siting.dominating_set import Reaches
from .siting.edge_coverage import EdgeCoverage
from .siting.one_median import median_site
from .siting.permitted import PermittedPlaces

# Lengths below this many metres are rounding.
SAME_LENGTH = 1e-9


class StreetTravel(Travel):
    def __init__(self, router: Router, permitted: PermittedPlaces, precision: float, room: float = np.inf) -> None:
        """`precision` is the coordinates'. With `room`, each of that many candidates holds one facility at most."""
        self._router, self._permitted, self.room = router, permitted, room
        self._same_length = max(SAME_LENGTH, precision)
        self._reaches = Reaches(router, permitted.concave)
        self._offered, self.floor = permitted.concave, router.base
        if permitted.is_fixed:
            everywhere = np.arange(len(permitted.concave))
            ends = permitted.concave.sites(np.tile(everywhere, 2), np.repeat([0.0, 1.0], len(everywhere)))
            self.floor = router.trips(ends).costs

    def serve(self, sites: Array) -> tuple[Array, Array]:
        trips = self._router.trips(sites)
        return trips.costs, trips.site_of

    def dominating_set(self, points: Array, cost: float, clock: Clock) -> DominatingSet:
        concave = self._offered = self._permitted.concave
        if self._reaches.concave is not concave:
            self._reaches = Reaches(self._router, concave)
        lots = concave.places.candidate if self.room < np.inf else np.full(len(concave), NO_LOT)
        return self._reaches.dominating_set(points, self._generous(cost), lots, clock)

    def one_centre(self, points: Array, at_most: float = np.inf, taken: Collection[int] = ()) -> tuple[float, Array]:
        return self._permitted.one_centre(points, at_most, taken)

    def noise(self, cost: float, points: Array | slice) -> Array:
        return np.asarray(SAME_COST * cost + self._same_length * self._router.weight[points])

    def lots(self, sites: Array) -> Array:
        return Spots.of(sites).candidate if self.room < np.inf else super().lots(sites)

    def max_cover_site(self, points: Array, people: Array, cost: float, at_least: float, clock: Clock) -> DominatingSet:
        concave, cost = self._permitted.concave, self._generous(cost)
        self._offered = concave
        found = EdgeCoverage(self._router, concave.places, points, people, cost).max_cover_site(at_least)
        if found is None:
            return DominatingSet(np.empty((len(Spots._fields), 0)), np.empty((0, len(points)), dtype=bool))
        site = concave.sites(np.array([found[0]]), np.array([found[1]]))
        return DominatingSet(site, self.serve(site)[0][None, points] <= cost * (1 + SAME_COST / 10))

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
