"""The permitted places by street, in clusters of neighbours."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...plans import Clock, Regions
from ...support.arrays import Array, first_of_each, offsets, ranks
from ..routing.between import Pieces
from ..routing.router import Router
from ..routing.spots import Spots
from .places import ConcavePlaces

# With more points than this, searching from each for the spots where it meets a ceiling takes too long.
MOST_SEARCHED = 5000
# Metres. A shorter part of a place is not cut.
SHORTEST = 0.01


@dataclass(frozen=True, eq=False)
class Clusters(Regions):
    router: Router
    concave: ConcavePlaces
    # Of every place: its two ends, shaped (2 ends, 2 coordinates, places).
    tips: Array
    # The places of one cluster after another, and where each cluster starts among them.
    places: Array
    starts: Array
    # Of each of those, the shares of the way along it between which it counts; None if places are never cut.
    spans: Array | None = None

    @classmethod
    def of(cls, router: Router, concave: ConcavePlaces, count: int) -> Clusters:
        every = np.arange(len(concave))
        tips = np.array([Spots.of(concave.sites(every, np.full(len(every), end))).xy for end in (0.0, 1.0)])
        regions = cls(router, concave, tips, every, np.array([0, len(every)]))
        while len(regions) < count and regions.sizes.any():
            router.feedback.check()
            regions = regions.split(regions.sizes > regions.sizes.max() * 0.7)[0]
        return regions

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def _cluster(self) -> Array:
        return ranks(np.diff(self.starts))[0]

    @cached_property
    def _middles(self) -> Array:
        return np.asarray(self.tips[:, :, self.places].mean(axis=0))

    @cached_property
    def _bounds(self) -> tuple[Array, Array]:
        """Of the places' middles."""
        low, high = (extreme.reduceat(self._middles, self.starts[:-1], axis=1) for extreme in (np.minimum, np.maximum))
        return low, high

    @cached_property
    def sizes(self) -> Array:
        low, high = self._bounds
        return np.asarray((high - low).max(axis=0) + self._lone_lengths)

    @cached_property
    def _lone_lengths(self) -> Array:
        """For a cluster of one place that can be cut, its length; otherwise 0."""
        if self.spans is None:
            return np.zeros(len(self))
        first = self.starts[:-1]
        position, walk = (np.ptp(each[:, self.places[first]], axis=0) for each in self.concave.places[1:3])
        lengths = (position + walk) * np.ptp(self.spans[:, first], axis=0)
        return np.asarray(lengths * ((np.diff(self.starts) == 1) & (lengths > SHORTEST)))

    def divisible(self) -> Clusters:
        return replace(self, spans=np.repeat([[0.0], [1.0]], len(self.places), axis=1))

    def sites(self, which: Array) -> Array:
        """The end of a place that is nearest to the middle. A crossing is better for most trips, and comes first."""
        cluster, place = ranks(np.diff(self.starts)[which])
        places = self.places[self.starts[which][cluster] + place]
        middles = (self._bounds[0] + self._bounds[1])[:, which[cluster]] / 2
        away = np.abs(self.tips[:, :, places] - middles).sum(axis=1) + self.concave.places.walk[:, places]
        graph = self.router.graph
        is_crossing = np.bincount(graph.ends.ravel())[self.concave.junctions[:, places]] > 2
        away -= is_crossing * self.sizes[which[cluster]] / 2
        end, index = np.divmod(first_of_each(np.tile(cluster, 2), away.ravel()), len(places))
        if self.spans is None:
            return self.concave.sites(places[index], end.astype(float))
        first, last = self.spans[:, self.starts[which]]
        return self.concave.sites(
            places[index], np.select([first > 0, last < 1], [np.where(last < 1, first, 1), 0], end)
        )

    def lengths(self, groups: Any, limit: float) -> Iterator[Array]:
        places, streets = self.concave.places.only(self.places), self.router.streets_alone
        positions, walks = (
            ends if self.spans is None else ends[0] * (1 - self.spans) + ends[1] * self.spans
            for ends in (places.position, places.walk)
        )
        (edge, first), (_, last) = (streets.place_of(places.edge, position) for position in positions)
        self.router.feedback.check()
        return streets.lengths(Pieces.merged(self._cluster, edge, first, last, walks.min(axis=0)), groups.pieces, limit)

    def only(self, which: Array) -> Clusters:
        return self._with(which[self._cluster], np.diff(self.starts)[which])

    def _with(self, entries: Array, counts: Array) -> Clusters:
        spans = None if self.spans is None else self.spans[:, entries]
        return replace(self, places=self.places[entries], starts=offsets(counts), spans=spans)

    def split(self, which: Array) -> tuple[Clusters, Array]:
        """Across the middle of the longer side, or of a place that is a cluster by itself."""
        low, high = self._bounds
        axis = (high - low).argmax(axis=0)
        middle = ((low + high) / 2)[axis, np.arange(len(self))]
        is_beyond = self._middles[axis[self._cluster], np.arange(len(self.places))] > middle[self._cluster]
        halves = 2 * self._cluster + (is_beyond & which[self._cluster])
        lone = np.flatnonzero(which & (self._lone_lengths > 0))
        entries = np.append(np.arange(len(self.places)), self.starts[lone])
        halves = np.append(halves, 2 * lone + 1)
        counts, order = np.bincount(halves, minlength=2 * len(self)), np.argsort(halves, kind="stable")
        split = self._with(entries[order], counts[counts > 0])
        if split.spans is not None:
            second = np.flatnonzero(order >= len(self.places))
            split.spans[1, second - 1] = split.spans[0, second] = split.spans[:, second].mean(axis=0)
        return split, np.flatnonzero(counts) // 2

    def vertices(self, ceiling: float, most: int, clock: Clock) -> Array | None:
        """Along a place the mean is concave, so it is lowest at an end (Hakimi), or where a point meets the ceiling."""
        sites = _distinct(
            self.router, self.concave.sites(np.tile(self.places, 2), np.repeat([0.0, 1.0], len(self.places)))
        )
        if sites.shape[1] > most:
            return None
        long = self.places[self.concave.rise[self.places] > 0]
        if ceiling == np.inf or not len(long):
            return sites
        if len(self.router.weight) > MOST_SEARCHED:
            return None
        places, shares, room = [long[:0]], [np.empty(0)], most - sites.shape[1]
        rise, fall = self.concave.rise[long], self.concave.fall[long]
        for point, radius in enumerate(self.router.radius(ceiling, slice(None)).tolist()):
            clock.left()
            first, last = self.concave.lengths(self.router.lengths_to(point, max(radius, 0)), long)
            until, since = (radius - first) / rise, 1 - (radius - last) / fall
            for share in (until, since):
                is_inside = (until < since) & (share > 0) & (share < 1)
                places.append(long[is_inside])
                shares.append(share[is_inside])
                room -= len(places[-1])
            if room < 0:
                return None
        return np.hstack([sites, self.concave.sites(np.concatenate(places), np.concatenate(shares))])


def _distinct(router: Router, sites: Array) -> Array:
    """A junction is the end of several edges, but one site."""
    spots, graph = Spots.of(sites), router.graph
    at_tail, at_head = spots.position == 0, spots.position == graph.metres[spots.edge]
    junction = np.where(at_tail, graph.ends[0, spots.edge], graph.ends[1, spots.edge])
    place = np.where(at_tail | at_head, junction, -1 - np.arange(len(junction)))
    return sites[:, np.sort(np.unique([place, spots.walk, spots.candidate], axis=1, return_index=True)[1])]
