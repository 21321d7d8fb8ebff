"""Street lines as nodes and segments, and what lies at and beside each node."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...geometry.census import Census
from ...geometry.segments import Segments, chop, meetings, typical_length
from ...geometry.shapes import Shapes
from ...support.arrays import Array, columns, first_of_each, norm, ranks
from ...support.feedback import Feedback
from ...support.libraries import need
from .nearest import near_pairs
from .network import Network
from .vertices import Additions, apart, heights, identify, path_of_segments

# Segments cross if they pass within this many metres of each other.
TOUCHING = 0.001


class Near(NamedTuple):
    """Nodes beside segments that do not end at them."""

    node: Array
    segment: Array
    along: Array
    distance: Array

    def only(self, which: Array) -> Near:
        return Near(*(column[which] for column in self))


class Survey:
    """The lines as nodes and segments, and what meets at each node."""

    def __init__(self, lines: Shapes, through: Array, feedback: Feedback) -> None:
        feedback.check()
        self.lines, self.feedback, self._heights = lines, feedback, heights(lines)
        vertex, self.node_of = identify(lines)
        feedback.check()
        self.nodes, self.z = columns(lines.xy, vertex), self._heights[vertex]
        # For each segment: its first vertex, its path, its two nodes, and whether it is on a through line.
        self.first, self.path = lines.segment_starts(), path_of_segments(lines)
        self.ends = np.array([self.node_of[self.first], self.node_of[self.first + 1]])
        self.path_is_through = through[lines.feature]
        self.through = self.path_is_through[self.path]
        self.segments = columns(lines.xy, self.first), columns(lines.xy, self.first + 1)
        # Each path's first and last node, shaped (2, paths).
        self.tips = self.node_of[np.array([lines.start[:-1], lines.start[1:] - 1])]

    @cached_property
    def degree(self) -> Array:
        return np.bincount(self.ends.ravel(), minlength=len(self.z))

    @cached_property
    def is_street_tip(self) -> Array:
        """Where a line ends that is not a through line."""
        return np.bincount(self.tips.compress(~self.path_is_through, axis=1).ravel(), minlength=len(self.z)) > 0

    @cached_property
    def lengths(self) -> Array:
        return norm(self.segments[1] - self.segments[0])

    @cached_property
    def headings(self) -> Array:
        return np.asarray((self.segments[1] - self.segments[0]) / np.where(self.lengths > 0, self.lengths, 1))

    @cached_property
    def goes_on(self) -> Array:
        """Which nodes have segments that leave in opposing directions."""
        pull = [np.bincount(self.ends.ravel(), np.concatenate([row, -row]), len(self.z)) for row in self.headings]
        return np.asarray(norm(np.array(pull)) < self.degree / 2)

    def height_at(self, segment: Array, along: Array) -> Array:
        start, end = self._heights[self.first[segment]], self._heights[self.first[segment] + 1]
        return np.asarray(start + along * (end - start))

    @cached_property
    def _census(self) -> Census:
        return Census(self.nodes)

    def close_nodes(self, nodes: Array, distance: float) -> Array:
        """Pairs of these nodes on one level, shaped (2, pairs)."""
        if not len(nodes):
            return np.empty((2, 0), np.intp)
        xy = columns(self.nodes, nodes)
        crowded = nodes[self._census.around((xy, xy), distance) > 1]
        pairs = self._pairs(crowded, distance)
        # Their order settles ties, and must not hang on which nodes the census ruled out.
        return self._pairs(nodes, distance) if pairs.size and len(crowded) < len(nodes) else pairs

    def _pairs(self, nodes: Array, distance: float) -> Array:
        self.feedback.check()
        tree = need("scipy.spatial").cKDTree(self.nodes[:, nodes].T, balanced_tree=False, compact_nodes=False)
        pairs = nodes[tree.query_pairs(distance, output_type="ndarray").T]
        return np.asarray(pairs[:, ~apart(*self.z[pairs])])

    def near(self, nodes: Array, distance: float) -> Near:
        if not len(nodes):
            return Near(nodes, nodes, np.empty(0), np.empty(0))
        # Most segments have no node about them but their own ends.
        own_ends = 1 + (self.ends[0] != self.ends[1])
        crowded = np.flatnonzero(self._census.around(self.segments, distance) > own_ends)
        lines = columns(self.segments[0], crowded), columns(self.segments[1], crowded)
        index, segment, along, gap = near_pairs(columns(self.nodes, nodes), lines, distance, self.feedback)
        near = Near(nodes[index], crowded[segment], along, gap)
        return near.only(~apart(self.z[near.node], self.height_at(near.segment, near.along)))

    def segments_at(self, nodes: Array) -> tuple[Array, Array]:
        """Every segment that ends at one of these nodes: the index among them, and the segment."""
        index, end = matches(nodes, self.ends.ravel())
        return index, end % len(self.first)

    def beside_other_streets(self, nodes: Array, distance: float) -> Near:
        """The nearest spot of each street that comes close to one of these nodes, and is not already joined there."""
        near = self.near(nodes, distance)
        near = near.only(~self.through[near.segment])
        if not len(near.node):
            return near
        # A line can come back to its own tip, so what counts is the way along it.
        reached = np.concatenate([[0], np.cumsum(self.lengths)])
        index, own = self.segments_at(near.node)
        at_node = reached[own] + self.lengths[own] * (self.ends[1, own] == near.node[index])
        at_spot = (reached[near.segment] + near.along * self.lengths[near.segment])[index]
        joined = (self.path[own] == self.path[near.segment[index]]) & (np.abs(at_node - at_spot) < 3 * distance)
        near = near.only(~np.isin(np.arange(len(near.node)), index[joined]))
        return near.only(first_of_each(near.node * len(self.lines.role) + self.path[near.segment], near.distance))

    def crossings(self, segments: Array | None = None) -> tuple[Array, Array, Array, Array]:
        """Where streets cross on one level between their vertices: each segment, and the place along it."""
        streets = np.flatnonzero(~self.through) if segments is None else segments[~self.through[segments]]
        lines = self.segments[0][:, streets], self.segments[1][:, streets]
        own, along, other, other_along = meetings(lines, lines, TOUCHING, self.feedback)
        proper = (own < other) & (along > 0) & (along < 1) & (other_along > 0) & (other_along < 1)
        proper &= ~apart(self.height_at(streets[own], along), self.height_at(streets[other], other_along))
        # Rounding can make two segments seem to cross just short of a node that they share.
        proper &= (self.ends[:, None, streets[own]] != self.ends[:, streets[other]]).all(axis=(0, 1))
        once = np.flatnonzero(proper)[np.unique((own * len(streets) + other)[proper], return_index=True)[1]]
        return streets[own[once]], along[once], streets[other[once]], other_along[once]

    def segments_around(self, lines: Segments) -> Array:
        """Every segment that may meet these lines, and few others."""
        cell = 4 * typical_length(self.segments)
        cells = np.floor(chop(lines, cell / 2)[1] / cell).astype(np.int64)
        nearby = np.unique((cells[0] << 32) + cells[1])[:, None] + [
            (x << 32) + y for x in (-1, 0, 1) for y in (-1, 0, 1)
        ]
        own = np.floor(self.segments[0] / cell).astype(np.int64)
        return np.flatnonzero(np.isin((own[0] << 32) + own[1], nearby) | (self.lengths > cell * 0.7))

    def network(self, slowness: Array, private: Array) -> Network:
        """With the same segments. `slowness` and `private` are by feature."""
        feature = self.lines.feature[self.path]
        return Network(self.nodes, self.ends, columns(slowness, feature), self.through, feature, private[feature])

    def inside(self, segment: Array, along: Array, xy: Array) -> Additions:
        return Additions(self.path[segment], self.first[segment] + 1, along, xy, self.height_at(segment, along))


def matches(wanted: Array, among: Array) -> tuple[Array, Array]:
    """Every pair of indices at which the two hold the same value."""
    found = np.flatnonzero(np.isin(among, wanted)) if len(wanted) else np.empty(0, np.intp)
    found = found[np.argsort(among[found], kind="stable")]
    first, last = np.searchsorted(among[found], wanted), np.searchsorted(among[found], wanted, side="right")
    index, place = ranks(last - first)
    return index, found[first[index] + place]
