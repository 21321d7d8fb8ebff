"""Mended street lines as nodes and straight segments, and the parts that they fall into."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...geometry.segments import Segments, cut, point_at
from ...support.arrays import Array, columns, norm
from ...support.libraries import need

NO_PART = -1


@dataclass(frozen=True, eq=False)
class Network:
    """Segments keep the order in which they were drawn."""

    nodes: Array
    # The two nodes of each segment, shaped (2, segments).
    ends: Array
    # Along each segment and against it: its time over that of its length at the general speed; infinite if closed.
    slowness: Array
    through: Array
    # The row of the street layer that each segment comes from.
    feature: Array
    private: Array

    @cached_property
    def segments(self) -> Segments:
        return columns(self.nodes, self.ends[0]), columns(self.nodes, self.ends[1])

    @cached_property
    def metres(self) -> Array:
        return norm(self.segments[1] - self.segments[0])

    def segments_among(self, which: Array) -> Segments:
        """`which` are distinct indices in ascending order."""
        start, end = self.segments
        return (start, end) if len(which) == len(self.through) else (columns(start, which), columns(end, which))

    def keep(self, which: Array) -> Network:
        return self._of_segments(which, self.nodes, self.ends[:, which])

    def _of_segments(self, source: Array, nodes: Array, ends: Array) -> Network:
        """New segments, each with the attributes of its source."""
        slowness = np.ascontiguousarray(self.slowness[:, source])
        return Network(nodes, ends, slowness, self.through[source], self.feature[source], self.private[source])

    def without_doubles(self) -> Network:
        """Segments between the same two nodes become one, which is the quickest of them in each direction."""
        low, high = np.minimum(*self.ends).astype(np.int64), np.maximum(*self.ends)
        keys = 2 * (low * self.nodes.shape[1] + high) + self.through
        if np.diff(np.sort(keys)).all():
            return self
        _, first, copy_of = np.unique(keys, True, True)
        original = first[copy_of]
        aligned = np.where(self.ends[0] == self.ends[0, original], self.slowness, self.slowness[::-1])
        slowness = self.slowness.copy()
        np.minimum.at(slowness.T, original, aligned.T)
        private = self.private.copy()
        private[original[~self.private]] = False
        return replace(self, slowness=slowness, private=private).keep(np.sort(first))

    def round_trip_parts(self) -> Array:
        """Each segment's part, within which every place can be reached from every other; NO_PART for a dead one-way."""
        is_open = np.isfinite(self.slowness)
        at_tail, at_head = components(self.nodes.shape[1], self.ends[is_open], self.ends[::-1][is_open], "strong")[
            self.ends
        ]
        return np.where(at_tail == at_head, at_tail, NO_PART)

    def split(self, segment: Array, along: Array) -> tuple[Network, Array]:
        """With a node at each of these places on its segments; and those nodes."""
        source, first, last = cut(len(self.through), segment, along)
        inner = first > 0
        start = np.where(inner, self.nodes.shape[1] + np.cumsum(inner) - 1, self.ends[0, source])
        end = np.where(last < 1, np.roll(start, -1), self.ends[1, source])
        nodes = np.concatenate([self.nodes, point_at(self.segments, source[inner], first[inner])], axis=1)
        split = self._of_segments(source, nodes, np.array([start, end]))
        # Complex numbers sort by segment and then by place. A search in order keeps to the processor's cache.
        order, part = np.argsort(segment), np.empty(len(segment), np.intp)
        part[order] = np.searchsorted(source + 1j * first, (segment + 1j * along)[order], side="right") - 1
        return split, np.where(along < 1, start[part], end[part])


def components(count: int, tails: Array, heads: Array, connection: str = "weak") -> Array:
    """The component of each of `count` nodes."""
    links = need("scipy.sparse").coo_matrix((np.ones(len(tails)), (tails, heads)), shape=(count, count))
    return np.asarray(need("scipy.sparse.csgraph").connected_components(links, connection=connection)[1])
