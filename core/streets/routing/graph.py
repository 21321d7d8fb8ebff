"""The network between its junctions, for shortest paths. Most vertices only give a street its shape."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...geometry.segments import point_at
from ...geometry.shapes import LINE, Shapes
from ...support.arrays import Array, columns, first_of_each, offsets, ranks
from ...support.feedback import Feedback
from ...support.libraries import need
from ..building.mending import MOST_ROUNDING
from ..building.network import Network

# Stands for a length of zero, which a sparse matrix would take for no link.
NO_LENGTH = 1e-300


@dataclass(frozen=True, eq=False)
class Paths:
    """For each junction: the length from its nearest start, that start, and the junction before it on the way.

    A start's own neighbours come after a junction beyond the last.
    """

    lengths: Array
    start: Array
    previous: Array


class Graph:
    """An edge is a run of like segments from one junction to the next. A position on it is in metres from its tail.

    Lengths are metres at the general speed, so a street that is twice as slow counts double.
    """

    def __init__(self, network: Network, pinned: Array, feedback: Feedback) -> None:
        """The `pinned` nodes stay junctions."""
        feedback.check()
        self.network, self._feedback = network, feedback
        begins = _begins_edge(network, pinned)
        self.first_segment = np.append(np.flatnonzero(begins), len(begins))
        self.edge_of = np.cumsum(begins) - 1
        first, last = self.first_segment[:-1], self.first_segment[1:] - 1
        self.slowness, self.through = columns(network.slowness, first), network.through[first]
        # Where each segment starts and ends on its edge, shaped (2, segments).
        self._span = _spans(network.metres, self.first_segment)
        self.metres = self._span[1, last]
        # Rounding may put a home just before the junction that it stands at. That must not cost a trip round the block.
        is_rounding = np.isinf(self.slowness) & (self.metres <= MOST_ROUNDING)
        self.slowness[is_rounding] = self.slowness[::-1][is_rounding]

        nodes = np.array([network.ends[0, first], network.ends[1, last]])
        is_junction = np.bincount(nodes.ravel(), minlength=network.nodes.shape[1]) > 0
        self.junction_of, self.size = np.cumsum(is_junction) - 1, int(is_junction.sum())
        self.ends = self.junction_of[nodes]
        feedback.check()
        self._link()

    def _link(self) -> None:
        """One link for each pair of junctions and direction: the quickest edge between them."""
        lengths = np.maximum(self.cost_of(self.metres, self.slowness), NO_LENGTH).ravel()
        usable = np.flatnonzero(np.isfinite(self.slowness).ravel() & np.tile(self.ends[0] != self.ends[1], 2))
        tails, heads = self.ends.ravel(), self.ends[::-1].astype(np.int32).ravel()
        keys = tails.astype(np.int64, copy=False) * self.size + heads
        if len(usable) == len(keys):
            self._link_arc = first_of_each(keys, lengths)
        else:
            self._link_arc = usable[first_of_each(keys[usable], lengths[usable])]
        self._link_key = keys[self._link_arc]
        tails, heads = tails[self._link_arc], heads[self._link_arc]
        self._forward = _matrix(lengths[self._link_arc], heads, offsets(np.bincount(tails, minlength=self.size)))

    @cached_property
    def _backward(self) -> Any:
        return self._forward if np.array_equal(*self.slowness) else self._forward.T.tocsr()

    @staticmethod
    def cost_of(metres: Array, slowness: Array) -> Array:
        """No distance costs nothing, even against a one-way street."""
        costs = np.where(metres > 0, slowness, 0.0)
        costs *= metres
        return costs

    def exits(self, edge: Array, position: Array) -> Array:
        """The lengths from these positions to their edges' tails and heads, shaped (2, positions)."""
        return self.cost_of(np.array([position, self.metres[edge] - position]), columns(self.slowness, edge)[::-1])

    def lengths_to(self, junction: int, limit: float = np.inf) -> Array:
        """From every junction to one; infinite beyond the limit."""
        return _search(self._backward, junction, limit)

    def lengths_from(self, junction: int, limit: float = np.inf) -> Array:
        return _search(self._forward, junction, limit)

    def lengths_from_each(self, heads: Array, lengths: Array, counts: Array, limit: float) -> Array:
        """From starts that each have so many links to junctions, shaped (starts, junctions)."""
        graph, starts = self._with_starts(heads, np.maximum(lengths, NO_LENGTH), counts), np.arange(len(counts))
        return _rounded(
            need("scipy.sparse.csgraph").dijkstra(graph, indices=self.size + starts, limit=max(limit, 1e-9))
        )

    def paths_from(self, edge: Array, position: Array, head_start: Array, limit: float = np.inf) -> Paths:
        """From several starts at once."""
        self._feedback.check()
        graph, starts = (
            self._with_starts(*self._first_links(edge, position, head_start)),
            self.size + np.arange(len(edge)),
        )
        found, previous, start = need("scipy.sparse.csgraph").dijkstra(
            graph, indices=starts, return_predecessors=True, limit=limit, min_only=True
        )
        start = np.maximum(start[: self.size] - self.size, 0)
        return Paths(_rounded(found[: self.size]), start, previous[: self.size])

    def _first_links(self, edge: Array, position: Array, head_start: Array) -> tuple[Array, Array, Array]:
        """From starts to the ends of their edges: the junctions, the lengths, and how many each start has."""
        lengths, heads = (self.exits(edge, position) + head_start).T, self.ends[:, edge].T
        linked = np.isfinite(lengths)
        loops = np.flatnonzero(heads[:, 0] == heads[:, 1])
        linked[loops, 1 - lengths[loops].argmin(axis=1)] = False
        return heads[linked], np.maximum(lengths[linked], NO_LENGTH), linked.sum(axis=1)

    def _with_starts(self, heads: Array, lengths: Array, counts: Array) -> Any:
        """Each start is a spare junction."""
        return _matrix(
            np.concatenate([self._forward.data, lengths]),
            np.concatenate([self._forward.indices, heads.astype(np.int32)]),
            np.concatenate([self._forward.indptr, self._forward.nnz + np.cumsum(counts)]),
        )

    def edges_between(self, tails: Array, heads: Array) -> tuple[Array, Array]:
        """The edge that a quickest path takes from each junction to its neighbour, and whether it goes against it."""
        arc = self._link_arc[np.searchsorted(self._link_key, tails.astype(np.int64) * self.size + heads)]
        against, edge = np.divmod(arc, len(self.metres))
        return edge, against > 0

    def position_of(self, segment: Array, along: Array) -> Array:
        start, end = self._span[:, segment]
        return np.asarray(np.where(along == 1, end, start + along * (end - start)))

    def drawn_back(self, edge: Array, position: Array, rounding: float) -> Array:
        """A position that is past the start of a one-way edge only by rounding is at that start."""
        against_only, along_only = np.isinf(self.slowness[:, edge])
        position = np.where(along_only & (position <= rounding), 0, position)
        return np.where(against_only & (self.metres[edge] - position <= rounding), self.metres[edge], position)

    def segment_at(self, edge: Array, position: Array) -> Array:
        # Complex numbers sort by edge and then by position.
        return np.asarray(np.searchsorted(self._segment_keys, edge + 1j * position, side="right") - 1)

    @cached_property
    def _segment_keys(self) -> Array:
        return np.asarray(self.edge_of + 1j * self._span[0])

    def locate(self, edge: Array, position: Array) -> Array:
        segment = self.segment_at(edge, position)
        start, end = self._span[:, segment]
        return point_at(self.network.segments, segment, (position - start) / np.where(end > start, end - start, 1))

    def lines(self, edge: Array, first: Array, last: Array) -> Shapes:
        """A feature for each stretch, from its lower position to its higher."""
        first_segment, last_segment = self.segment_at(edge, first), self.segment_at(edge, last)
        last_segment -= (self._span[0, last_segment] == last) & (last_segment > first_segment)
        sizes = last_segment - first_segment + 2
        line, place = ranks(sizes)
        xy = self.network.segments[0][:, np.minimum(first_segment[line] + place, last_segment[line])]
        start = offsets(sizes)
        xy[:, start[:-1]], xy[:, start[1:] - 1] = self.locate(edge, first), self.locate(edge, last)
        return Shapes(xy, start, np.full(len(edge), LINE, np.int8), np.arange(len(edge)), len(edge))


def _begins_edge(network: Network, pinned: Array) -> Array:
    tails, heads = network.ends
    is_junction = np.bincount(network.ends.ravel(), minlength=network.nodes.shape[1]) != 2
    is_junction[pinned] = True
    differs = (network.slowness[:, 1:] != network.slowness[:, :-1]).any(axis=0) | np.diff(network.through)
    return np.concatenate([[True], (tails[1:] != heads[:-1]) | is_junction[tails[1:]] | differs])


def _spans(metres: Array, first_segment: Array) -> Array:
    """Summed within each edge, by doubling: one running sum over a whole city would lose the last digits."""
    if len(first_segment) > len(metres):
        return np.array([np.zeros(len(metres)), metres])
    _, place = ranks(np.diff(first_segment))
    end, step = metres.copy(), 1
    while len(later := np.flatnonzero(place >= step)):
        end[later] += end[later - step]
        step *= 2
    return np.array([np.where(place > 0, np.roll(end, 1), 0), end])


def _matrix(lengths: Array, heads: Array, first_link: Array) -> Any:
    size = len(first_link) - 1
    indices = heads.astype(np.int32, copy=False), first_link.astype(np.int32)
    return need("scipy.sparse").csr_matrix((lengths, *indices), shape=(size, size))


def _search(links: Any, junction: int, limit: float) -> Array:
    return _rounded(need("scipy.sparse.csgraph").dijkstra(links, indices=junction, limit=limit))


def _rounded(lengths: Array) -> Array:
    lengths[lengths < NO_LENGTH**0.5] = 0
    return lengths
