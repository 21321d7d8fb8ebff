"""The places of some permitted land: the streets that run through it, and its edges, which join the nearest street."""

from __future__ import annotations

import numpy as np

from ...geometry.boxes import Box
from ...geometry.segments import Segments, point_at, project
from ...land.view import DRAWN_ON_EDGE, View
from ...support.arrays import Array, cross, norm, ranks
from ..routing.router import Router
from ..routing.spots import NO_CANDIDATE, Spots
from .places import Places

# An edge is probed for its nearest street this often, in metres, and then closed in on where that changes.
STEP, FINEST = 2.0, 0.005
MOST_PROBES = 2_000_000


def places_of(router: Router, parcel: View) -> Places:
    """The streets that run through a parcel, and its frontage."""
    near = router.streets_meeting(Box.around(np.concatenate(parcel.edges, axis=1)).grown(DRAWN_ON_EDGE))
    return Places.join([streets_within(router, parcel, near), frontage(router, parcel.edges)])


def streets_within(router: Router, view: View, segments: Array) -> Places:
    """The permitted stretches of these segments."""
    graph = router.graph
    start, end = graph.network.segments
    index, first, last = view.stretches((start[:, segments], end[:, segments]), DRAWN_ON_EDGE)
    segment = segments[index]
    return merged(graph.edge_of[segment], graph.position_of(segment, first), graph.position_of(segment, last))


def merged(edge: Array, first: Array, last: Array) -> Places:
    """Stretches of street, joined where one goes on from another or overlaps it."""
    order = np.lexsort((last, first, edge))
    edge, first, last = edge[order], first[order], last[order]
    # Complex numbers compare by edge and then by position.
    last = np.maximum.accumulate(edge + 1j * last).imag
    begins = np.ones(len(edge), dtype=bool)
    begins[1:] = (edge[1:] != edge[:-1]) | (first[1:] > last[:-1])
    return Places.on_street(edge[begins], first[begins], last[np.roll(begins, -1)])


def frontage(router: Router, boundary: Segments) -> Places:
    """From any spot, the walk to its street only gets shorter, so the best site is on a street or on the boundary."""
    side, along, key = _probes(router, boundary)
    # Between probes that face the same side of the same segment, the position and the walk change evenly.
    begins = np.ones(len(side), dtype=bool)
    begins[1:] = (side[1:] != side[:-1]) | (key[1:] != key[:-1])
    ends = [np.flatnonzero(begins), np.flatnonzero(np.roll(begins, -1))]
    spots = [Spots.of(router.sites_beside(point_at(boundary, side[end], along[end]))) for end in ends]
    position, walk, xy = (np.array([getattr(end, name) for end in spots]) for name in ("position", "walk", "xy"))
    backwards = position[0] > position[1]
    owner = np.full(len(backwards), NO_CANDIDATE)
    position, walk, xy = (np.where(backwards, each[::-1], each) for each in (position, walk, xy))
    places = Places(spots[0].edge, position, walk, xy, owner)

    # Around a street's end or corner only the walk changes, and it may be shortest between the run's ends.
    at_corner = key[begins] % 4 < 2
    corner = router.graph.locate(places.edge[at_corner], places.position[0, at_corner])
    start, end = xy[0][:, at_corner], xy[1][:, at_corner]
    nearest = point_at((start, end), np.arange(start.shape[1]), project(corner, start, end)[0])
    corners = Places.at(router.sites_beside(nearest))._replace(candidate=owner[at_corner])
    return Places.join([places.only(~at_corner), corners])


def _probes(router: Router, boundary: Segments) -> tuple[Array, Array, Array]:
    """In order along the boundary: each probe's edge, its place on that, and what it faces."""
    lengths = norm(boundary[1] - boundary[0])
    counts = np.ceil(lengths / max(STEP, lengths.sum() / MOST_PROBES)).astype(np.intp).clip(1)
    side, place = ranks(counts + 1)
    along = place / counts[side]
    key = _facing(router, point_at(boundary, side, along))
    while True:
        changes = (side[1:] == side[:-1]) & (key[1:] != key[:-1]) & (np.diff(along) * lengths[side[1:]] > FINEST)
        if not len(after := np.flatnonzero(changes) + 1):
            return side, along, key
        middle = (along[after - 1] + along[after]) / 2
        key = np.insert(key, after, _facing(router, point_at(boundary, side[after], middle)))
        side, along = np.insert(side, after, side[after]), np.insert(along, after, middle)


def _facing(router: Router, points: Array) -> Array:
    """Four times the nearest segment, plus 0 or 1 at its ends, and 2 or 3 to its left or right."""
    index, along, _ = router.nearest.to(points)
    start, end = (tips[:, router.streets[index]] for tips in router.graph.network.segments)
    return np.asarray(
        4 * index + np.where((along > 0) & (along < 1), 2 + (cross(end - start, points - start) < 0), along == 1)
    )
