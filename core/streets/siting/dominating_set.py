"""Enough sites along the streets: whatever points one place can serve within a cost, one of these serves too.

A point is served on a stretch at each end of a place. Going along the place, points come in and drop out, and a site
is needed only where one is about to drop out just after one came in. Sets of points are compared by the sum of random
64-bit keys, so that no table of all points by all places is ever made.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...plans import Clock, DominatingSet
from ...plans.solvers.dominance import undominated
from ...support.arrays import Array
from ..routing.router import Router
from .places import ConcavePlaces

CACHED_PLACES = 15_000_000
# A search is made this much wider than is asked, since the next question is often a little higher.
HEADROOM = 1.05


class _Reach(NamedTuple):
    """The places that have an end within `radius` of a point, and the lengths from both ends."""

    radius: float
    places: Array
    lengths: Array


class Reaches:
    def __init__(self, router: Router, concave: ConcavePlaces) -> None:
        self.concave, self._router = concave, router
        self._cache: dict[int, _Reach] = {}
        self._cached = 0

    def dominating_set(self, points: Array, cost: float, lots: Array, clock: Clock) -> DominatingSet:
        """`lots` has a value for each place."""
        radii = self._router.radius(cost, points)
        place, share = self._peaks(points, radii, lots, clock)
        covers = np.empty((len(points), len(place)), dtype=bool)
        scratch, slopes = np.full((2, len(self.concave)), np.inf), self._climbs(place, share)
        for row, (point, radius) in enumerate(zip(points.tolist(), radii.tolist())):
            clock.left()
            reach = self._of(point, radius)
            scratch[:, reach.places] = reach.lengths
            covers[row] = (scratch[:, place] + slopes).min(axis=0) <= radius + 1e-13 * abs(radius)
            scratch[:, reach.places] = np.inf
        covers = np.ascontiguousarray(covers.T)
        kept = undominated(covers, lots[place], clock)
        return DominatingSet(self.concave.sites(place[kept], share[kept]), covers[kept])

    def _climbs(self, place: Array, share: Array) -> Array:
        return np.array([self.concave.rise[place] * share, self.concave.fall[place] * (1 - share)])

    def _of(self, point: int, radius: float) -> _Reach:
        reach = self._cache.pop(point, None)
        if reach is not None:
            self._cached -= len(reach.places)
        if reach is None or reach.radius < radius:
            from_junctions = self._router.lengths_to(point, HEADROOM * radius)
            reached = np.isfinite(from_junctions)
            places = np.flatnonzero(reached[self.concave.junctions[0]] | reached[self.concave.junctions[1]])
            reach = _Reach(np.inf, places, self.concave.lengths(from_junctions, places))
        if reach.radius > HEADROOM**4 * radius:
            near = np.flatnonzero(np.minimum(*reach.lengths) <= HEADROOM * radius)
            reach = _Reach(HEADROOM * radius, reach.places[near], reach.lengths[:, near])
        if self._cached < CACHED_PLACES:
            self._cache[point], self._cached = reach, self._cached + len(reach.places)
        return reach

    def _peaks(self, points: Array, radii: Array, lots: Array, clock: Clock) -> tuple[Array, Array]:
        """A place and a share of the way along it, for each set that is no part of a set next to it."""
        rng = np.random.default_rng(0)
        keys = rng.integers(2**64, size=len(points), dtype=np.uint64)
        # A set on one parcel is no stand-in for the same set on another.
        at_first = rng.integers(2**64, size=lots.max() + 2, dtype=np.uint64)[lots + 1]
        place, along, opens, key = self._events(points, radii, keys, at_first, clock)

        begins = np.diff(place, prepend=-1) != 0
        ends = np.roll(begins, -1)
        change = np.where(opens, key, -key)
        running = np.cumsum(change)
        after = at_first[place] + running - (running - change)[begins][np.cumsum(begins) - 1]
        lesser = np.concatenate([after[~opens], (after - change)[opens]])

        peak = opens & (ends | ~np.roll(opens, -1))
        middle = np.where(ends, 1, (along + np.roll(along, -1)) / 2)
        sets = np.concatenate([at_first, after[peak]])
        distinct, first = np.unique(sets, return_index=True)
        kept = np.sort(first[~np.isin(distinct, lesser)])
        return np.append(np.arange(len(at_first)), place[peak])[kept], np.append(np.zeros(len(at_first)), middle[peak])[
            kept
        ]

    def _events(
        self, points: Array, radii: Array, keys: Array, at_first: Array, clock: Clock
    ) -> tuple[Array, Array, Array, Array]:
        """Add each point's key to the places whose first end serves it, and list where points come in and drop out."""
        events, rise, fall = [], self.concave.rise, self.concave.fall
        for point, radius, key in zip(points.tolist(), radii.tolist(), keys):
            clock.left()
            _, places, (first, last) = self._of(point, radius)
            at_first[places[first <= radius]] += key
            # Most places are served from end to end.
            partly = np.flatnonzero((np.minimum(first, last) <= radius) & (first + self.concave.rise[places] > radius))
            places, first, last = places[partly], first[partly], last[partly]
            until, since = (radius - first) / rise[places], 1 - (radius - last) / fall[places]
            has_gap = (until < since) & ((since > 0) | (first > radius))
            for opens, along, happens in ((False, until, first <= radius), (True, since, last <= radius)):
                kept = np.flatnonzero(has_gap & happens)
                events.append(
                    (places[kept], along[kept].clip(0, 1), np.full(len(kept), opens), np.full(len(kept), key))
                )
        place, along, opening, event_keys = (np.concatenate(column) for column in zip(*events))
        order = np.lexsort((~opening, along, place))
        return place[order], along[order], opening[order], event_keys[order]
