"""Where a site may be: stretches of the streets, and of parcels' edges beside them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...support.arrays import Array, columns
from ..routing.graph import Graph
from ..routing.spots import NO_CANDIDATE, Spots


class Places(NamedTuple):
    """Stretches along which a site's position, walk and coordinates all change evenly. A lone spot has equal ends."""

    edge: Array
    # Shaped (2 ends, places), with the lower position first.
    position: Array
    walk: Array
    # Shaped (2 ends, 2 coordinates, places); NaN for a stretch of the street itself.
    xy: Array
    candidate: Array

    @classmethod
    def on_street(cls, edge: Array, first: Array, last: Array) -> Places:
        count = len(edge)
        nowhere = np.broadcast_to(np.nan, (2, 2, count))
        return cls(edge, np.array([first, last]), np.zeros((2, count)), nowhere, np.full(count, NO_CANDIDATE))

    @classmethod
    def at(cls, sites: Array) -> Places:
        spots = Spots.of(sites)
        position, walk, xy = (np.array([each, each]) for each in (spots.position, spots.walk, spots.xy))
        return cls(spots.edge, position, walk, xy, spots.candidate)

    @classmethod
    def join(cls, parts: Sequence[Places]) -> Places:
        return cls(*(np.concatenate(column, axis=-1) for column in zip(*parts)))

    def only(self, which: Array) -> Places:
        return Places(*(column[..., which] for column in self))

    def end(self, which: int) -> Places:
        """The lone spots at one end of each."""
        return self._replace(**{name: getattr(self, name)[[which, which]] for name in ("position", "walk", "xy")})

    def of_candidate(self, candidate: int) -> Places:
        return self._replace(candidate=np.full(len(self.edge), candidate))

    def sites(self, graph: Graph, index: Array, share: Array) -> Array:
        """The spots at these shares of the way along these places."""
        position, walk, xy = (
            np.where(share == 1, ends[1], ends[0] + share * (ends[1] - ends[0]))
            for ends in (self.position[:, index], self.walk[:, index], self.xy[:, :, index])
        )
        xy = np.where(np.isnan(xy), graph.locate(self.edge[index], position), xy)
        return np.array(Spots(self.edge[index], position, walk, xy[0], xy[1], self.candidate[index]), dtype=float)


class ConcavePlaces:
    """Places along which every point's cost is concave: it rises from the first end, and falls to the last.

    On a one-way street, or where the walk changes faster than the way along the street, all costs change together.
    Nothing inside such a stretch beats its ends, so only those are kept.
    """

    def __init__(self, places: Places, graph: Graph) -> None:
        rise, fall = slopes(places, graph)
        is_concave = (rise > 0) & (fall > 0) & np.isfinite(rise + fall)
        if not is_concave.all():
            is_spot = (places.position[0] == places.position[1]) & (places.walk[0] == places.walk[1])
            ends = [places.only(~is_concave).end(0), places.only(~is_concave & ~is_spot).end(1)]
            places = Places.join([places.only(is_concave), *ends])
            rise, fall = slopes(places, graph)
        self.places, self.graph, self.rise, self.fall = places, graph, rise, fall
        self.junctions = columns(graph.ends, places.edge)
        to_tail, to_head = (graph.exits(places.edge, places.position[end])[end] for end in (0, 1))
        # From the first end back to the edge's tail, and from the last on to its head.
        self._exits = np.array([to_tail, to_head]) + places.walk

    def __len__(self) -> int:
        return len(self.rise)

    def lengths(self, from_junctions: Array, which: Array | slice = slice(None)) -> Array:
        """From both ends of these places to a point, given the lengths to it from the junctions."""
        back, forth = (from_junctions[self.junctions[end][which]] + self._exits[end][which] for end in (0, 1))
        return np.array([np.minimum(back, forth + self.fall[which]), np.minimum(forth, back + self.rise[which])])

    def sites(self, index: Array, share: Array) -> Array:
        return self.places.sites(self.graph, index, share)


def slopes(places: Places, graph: Graph) -> tuple[Array, Array]:
    """By how much the way out by the tail grows from the first end to the last, and the way by the head shrinks."""
    forward, backward = graph.cost_of(places.position[1] - places.position[0], columns(graph.slowness, places.edge))
    more_walk = places.walk[1] - places.walk[0]
    return backward + more_walk, forward - more_walk
