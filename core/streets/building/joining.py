"""Which part of a network is the main one, and where demand joins it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...support.arrays import Array
from ...support.errors import InputError
from ...support.feedback import Feedback
from ...support.libraries import need
from ...support.text import tr
from .mending import MOST_ROUNDING
from .nearest import Nearest
from .network import NO_PART, Network

# A part gives way to one that is this many times as long, if most of its points are within this many metres of that.
DWARFED, NEARBY = 10, 500.0
# A stray driveway does not cut a point off if the main network is at most this many metres farther.
AS_NEAR = 25.0


class Joins(NamedTuple):
    """The main network, and for each point the segment that it joins, the place along it and the walk."""

    network: Network
    segment: Array
    along: Array
    walk: Array
    # The walk to the nearest street of any part.
    to_any: Array

    @property
    def cut_off(self) -> Array:
        return np.asarray(self.walk > self.to_any + AS_NEAR)


def join(network: Network, points: Array, people: Array, feedback: Feedback) -> Joins:
    """The main part is the one that most people are nearest to, unless it is a mere path beside a real network."""
    feedback.check()
    part = network.round_trip_parts()
    feedback.check()
    streets = ~network.through & (part != NO_PART)
    if not streets.any():
        raise InputError(
            tr(
                "No street can be joined: every line is a motorway, tunnel, bridge or ferry, or a one-way street with "
                "no way back. Check the layer's filter and directions."
            )
        )
    segment, along, to_any = nearest_among(network, ~network.through, points, feedback)
    voters = np.flatnonzero(people)
    main = part == _main_part(
        network, part, streets, part[segment[voters]], points[:, voters], people[voters], feedback
    )
    walk, elsewhere = to_any.copy(), np.flatnonzero(~main[segment])
    if len(elsewhere):
        found = nearest_among(network, main & streets, points[:, elsewhere], feedback)
        on_a_track = elsewhere[network.private[segment[elsewhere]]]
        segment[elsewhere], along[elsewhere], walk[elsewhere] = found
        if len(on_a_track):
            # A track or private road that hangs on no street is no sign of a broken network.
            others = ~network.through & (main | ~network.private)
            to_any[on_a_track] = nearest_among(network, others, points[:, on_a_track], feedback)[2]
    point, mouth, end = Mouths(network, main).under(points)
    segment[point], along[point], walk[point], to_any[point] = mouth, end, 0, 0
    return Joins(network if main.all() else network.keep(main), np.cumsum(main)[segment] - 1, along, walk, to_any)


def nearest_among(network: Network, which: Array, points: Array, feedback: Feedback) -> tuple[Array, Array, Array]:
    segments = np.flatnonzero(which)
    index, along, walk = Nearest(network.segments_among(segments), feedback).to(points)
    return segments[index], along, walk


class Mouths:
    """The very ends of through lines which no street continues, such as a ferry's landing."""

    def __init__(self, network: Network, among: Array | bool = True) -> None:
        is_dead_end = np.bincount(network.ends.ravel())[network.ends] == 1
        self._end, self._segment = np.nonzero(is_dead_end & network.through & among)
        self._xy = network.nodes[:, network.ends[self._end, self._segment]]

    def under(self, points: Array) -> tuple[Array, Array, Array]:
        """The points that were drawn on one, with the segment and the end of it at which each joins."""
        if not len(self._end):
            return self._end, self._end, self._end
        distance, mouth = need("scipy.spatial").cKDTree(self._xy.T).query(points.T)
        point = np.flatnonzero(distance <= MOST_ROUNDING)
        return point, self._segment[mouth[point]], self._end[mouth[point]]


def _main_part(
    network: Network, part: Array, streets: Array, nearest: Array, points: Array, people: Array, feedback: Feedback
) -> int:
    """`nearest` is each point's nearest part."""
    if network.private.any() and (public := streets & ~network.private).any():
        # Private roads alone are no network.
        only_private = np.setdiff1d(part[streets], part[public])
        streets = streets & ~np.isin(part, only_private)
        nearest = np.where(np.isin(nearest, only_private), NO_PART, nearest)
    length = np.bincount(part[streets], network.metres[streets], part.max() + 1)
    nearest = np.where(nearest == NO_PART, length.argmax(), nearest)
    while True:
        leader = int(np.lexsort((length, np.bincount(nearest, people, len(length))))[-1])
        larger = streets & (length[part] > DWARFED * length[leader])
        if not larger.any():
            return leader
        own = np.flatnonzero(nearest == leader)
        segment, _, walk = nearest_among(network, larger, points[:, own], feedback)
        if np.median(walk) > NEARBY:
            return leader
        nearest[own] = part[segment]
