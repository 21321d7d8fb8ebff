"""The permitted places for a site by street."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ...geometry.boxes import Box
from ...land import Land
from ...support.arrays import Array, norm
from ...support.errors import NoSiteError
from ..routing.router import Router
from ..routing.spots import Spots
from .frontage import frontage, merged, streets_within
from .one_centre import one_centre
from .places import ConcavePlaces, Places

FIRST_SEGMENTS = 500


class PermittedPlaces:
    """Every street counts as permitted until a site turns out to be forbidden. Then the land around it is looked at.

    That only makes sites seem better, so lower bounds stay true, and the land far from the answer is never dissolved.
    """

    def __init__(self, router: Router, land: Land | None, places: Places | None = None) -> None:
        """`places` are permitted ones, such as those of candidates, to take in place of the streets."""
        self._router, self._land = router, land if places is None else None
        self._unchecked, self._checked, self._count = router.streets, list[Places](), FIRST_SEGMENTS
        self.is_fixed, self._deciders = places is not None, set[int]()
        router.feedback.check()
        graph = router.graph
        edges = np.flatnonzero(~graph.through)
        self._put(Places.on_street(edges, np.zeros(len(edges)), graph.metres[edges]) if places is None else places)

    def one_centre(self, points: Array, at_most: float = np.inf, taken: Collection[int] = ()) -> tuple[float, Array]:
        """`at_most` is a cost that is probably reachable, which spares searching beyond it."""
        while True:
            candidates = self.concave.places.candidate
            places = np.flatnonzero(~np.isin(candidates, list(taken))) if taken else np.arange(len(candidates))
            found = one_centre(self._router, self.concave, points, at_most, places, self._deciders)
            if found is None:
                at_most = np.inf
            elif not self.learn(found[1]):
                return found

    def may_forbid(self, sites: Array) -> Array:
        """For sites on the places as they are now."""
        spots = Spots.of(sites)
        if self._land is None or not len(self._unchecked) or not sites.size:
            return np.zeros(len(spots.edge), dtype=bool)
        is_unchecked = np.isin(spots.edge, self._router.graph.edge_of[self._unchecked])
        return np.asarray(is_unchecked & ~self._land.surely_permits(spots.xy))

    def looked_at_if_scarce(self) -> ConcavePlaces:
        """The places, after a look at any allowed areas, outside which nearly every street is forbidden."""
        if self._land and self._land.allowed:
            self.check(self._unchecked)
        return self.concave

    def learn(self, sites: Array) -> bool:
        """Look at the land around those of these sites that may be forbidden; say whether any place changed."""
        spots, graph, doubtful = Spots.of(sites), self._router.graph, self.may_forbid(sites)
        for edge, site in zip(spots.edge[doubtful], spots.xy.T[doubtful]):
            start, end = (tips[:, self._unchecked] for tips in graph.network.segments)
            distance = np.where(graph.edge_of[self._unchecked] == edge, -1, norm((start + end) / 2 - site[:, None]))
            self.check(self._unchecked[np.argsort(distance, kind="stable")[: self._count]])
        self._count *= 4 if doubtful.any() else 1
        return bool(doubtful.any())

    def check(self, segments: Array) -> bool:
        """Cut these segments to their permitted stretches, and say whether any was new."""
        land, router = self._land, self._router
        if land is None or not len(segments := np.intersect1d(segments, self._unchecked)):
            return False
        # A parcel may join a street from any distance, so with allowed areas there is no looking at only a part.
        segments = self._unchecked if land.allowed else segments
        self._checked.append(_permitted(router, land, segments))
        self._unchecked = np.setdiff1d(self._unchecked, segments, assume_unique=True)
        rest, graph = self._unchecked, router.graph
        unchecked = merged(graph.edge_of[rest], *(graph.position_of(rest, np.full(len(rest), end)) for end in (0, 1)))
        places = Places.join([*self._checked, unchecked])
        if not len(places.edge):
            raise _why_no_site(router, land)
        self._put(places)
        return True

    def _put(self, places: Places) -> None:
        self.places, self.concave = places, ConcavePlaces(places, self._router.graph)


def _permitted(router: Router, land: Land, segments: Array) -> Places:
    start, end = (tips[:, segments] for tips in router.graph.network.segments)
    if land.allowed is None:
        return streets_within(router, land.view(Box.around(land.frame.into(np.hstack([start, end])))), segments)
    if not land.allowed.shapes.xy.size:
        return merged(segments[:0], np.empty(0), np.empty(0))
    view = land.view(Box.around(land.frame.into(land.allowed.shapes.xy)))
    return Places.join([streets_within(router, view, segments), frontage(router, land.within_horizon(view.edges))])


def _why_no_site(router: Router, land: Land) -> NoSiteError:
    if land.allowed:
        return land.why_no_site()
    return land.why_no_site(lambda other: len(_permitted(router, other, router.streets).edge) > 0)
