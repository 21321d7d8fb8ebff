"""The streets as a way of travel. A site has the rows of `Spots`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..plans import Groups, Travel
from ..plans.gathering import gather
from ..support.arrays import Array
from .routing.between import Pieces
from .routing.router import SAME_COST, Router
from .routing.spots import Spots

# Lengths below this many metres are rounding.
SAME_LENGTH = 1e-9
# Groups keep to one street each while the streets with demand are at most this share of the groups.
FEW_STREETS = 0.6


class StreetTravel(Travel):
    def __init__(self, router: Router, precision: float) -> None:
        """`precision` is the coordinates'."""
        self.router, self.same_length = router, max(SAME_LENGTH, precision)
        self.weight, self.base = router.weight, router.base

    def serve(self, sites: Array) -> tuple[Array, Array]:
        trips = self.router.trips(sites)
        return trips.costs, trips.site_of

    def noise(self, cost: float, points: Array | slice) -> Array:
        return np.asarray(SAME_COST * cost + self.same_length * self.weight[points])

    def gather(self, points: Array, people: Array, most: int) -> Stretches:
        nodes = self.router.demand.node[points]
        edge, position = self.router.streets_alone.place_of_nodes(nodes)
        apart = edge if len(points) > most and len(np.unique(edge)) <= FEW_STREETS * most else None
        xy = self.router.graph.network.nodes[:, nodes]
        self.router.feedback.check()
        group = gather(xy, self.weight[points], self.base[points], people, most, apart)
        self.router.feedback.check()
        pieces = Pieces.merged(group, edge, position, position, np.zeros(len(points)))
        return Stretches(group, int(group.max()) + 1, self.router, pieces)


@dataclass(eq=False)
class Stretches(Groups):
    """The stretches of street along which each group's points join it."""

    of_point: Array
    count: int
    router: Router
    pieces: Pieces

    def lengths(self, sites: Array, limit: float) -> Iterator[Array]:
        spots, streets = Spots.of(sites), self.router.streets_alone
        edge, position = streets.place_of(spots.edge, spots.position)
        return streets.lengths(Pieces(np.arange(len(edge)), edge, position, position, spots.walk), self.pieces, limit)
