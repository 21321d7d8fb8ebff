"""Lengths between many sets of stretches, on the streets' own junctions alone.

The router's graph has a junction wherever demand joins it, which in a whole city makes each search many times longer.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...support.arrays import Array, blocks, first_of_each, ranks
from ...support.feedback import Feedback
from ..building.mending import MOST_ROUNDING
from .graph import Graph

# The router lets a trip go this many metres against a one-way street, in steps that are each only rounding.
BACKWARDS = 3 * MOST_ROUNDING
BLOCK = 2**20
# The most lengths that are held at once, to turn a table round.
MOST_TURNED = 30_000_000


class Pieces(NamedTuple):
    """Stretches of edges, in the order of the sets that they belong to. Sets are numbered from 0, with none empty."""

    set: Array
    edge: Array
    first: Array
    last: Array
    # The shortest walk to it.
    walk: Array

    @classmethod
    def merged(cls, sets: Array, edge: Array, first: Array, last: Array, walk: Array) -> Pieces:
        """With one stretch for each set and edge."""
        order = np.lexsort((edge, sets))
        sets, edge = sets[order], edge[order]
        begins = np.flatnonzero(np.append(True, (np.diff(sets) != 0) | (np.diff(edge) != 0)))
        first, walk = (np.minimum.reduceat(each[order], begins) for each in (first, walk))
        return cls(sets[begins], edge[begins], first, np.maximum.reduceat(last[order], begins), walk)

    @property
    def sets(self) -> int:
        return int(self.set[-1]) + 1 if len(self.set) else 0

    def only(self, which: Array | slice) -> Pieces:
        return Pieces(*(column[which] for column in self))


class StreetsAlone:
    def __init__(self, routed: Graph, feedback: Feedback, is_reversed: bool = False) -> None:
        """`routed` is the router's graph, whose edges are parts of these."""
        self._routed, self._feedback, network = routed, feedback, routed.network
        network = replace(network, slowness=network.slowness[::-1]) if is_reversed else network
        self.graph = Graph(network, np.empty(0, np.intp), feedback)

    @cached_property
    def _reversed(self) -> StreetsAlone:
        return StreetsAlone(self._routed, self._feedback, is_reversed=True)

    def place_of(self, edge: Array, position: Array) -> tuple[Array, Array]:
        """Places on the router's edges, as places on these."""
        segment = self._routed.first_segment[edge]
        own = self.graph.edge_of[segment]
        return own, np.minimum(self.graph.position_of(segment, np.zeros(len(edge))) + position, self.graph.metres[own])

    def place_of_nodes(self, nodes: Array) -> tuple[Array, Array]:
        along, segment = np.divmod(self._end_at_each_node[nodes], len(self.graph.edge_of))
        return self.graph.edge_of[segment], self.graph.position_of(segment, along)

    @cached_property
    def _end_at_each_node(self) -> Array:
        network = self.graph.network
        ends = np.zeros(network.nodes.shape[1], np.intp)
        ends[network.ends.ravel()] = np.arange(network.ends.size)
        return ends

    def lengths(self, origins: Pieces, targets: Pieces, limit: float) -> Iterator[Array]:
        """From the nearest spot of each origin to the nearest of each target, in blocks shaped (origins, targets)."""
        if origins.sets <= 2 * targets.sets or len(origins.set) * targets.sets > MOST_TURNED:
            yield from self._outwards(origins, targets, limit)
            return
        # Each search is dear, so there is one from each of the fewer ends.
        table, done = np.empty((origins.sets, targets.sets)), 0
        for lengths in self._reversed._outwards(targets, origins, limit):
            table[:, done : done + len(lengths)] = lengths.T
            done += len(lengths)
        yield from (table[block] for block in blocks(origins.sets, BLOCK // targets.sets + 1))

    def _outwards(self, origins: Pieces, targets: Pieces, limit: float) -> Iterator[Array]:
        graph = self.graph
        tails, heads = graph.ends[:, targets.edge]
        from_tail = self._cost_of(targets.first, targets.edge, forward=True)
        from_head = self._cost_of(graph.metres[targets.edge] - targets.last, targets.edge, forward=False)
        by_edge, begins = np.argsort(targets.edge, kind="stable"), np.flatnonzero(np.diff(targets.set, prepend=-1))
        edges = targets.edge[by_edge]
        for block in blocks(origins.sets, max(4, BLOCK // max(len(tails), graph.size))):
            self._feedback.check()
            own = origins.only(slice(*np.searchsorted(origins.set, [block.start, block.stop])))
            own = own._replace(set=own.set - block.start)
            at_junctions = self._from(own, limit)
            lengths = at_junctions.take(tails, axis=1)
            lengths += from_tail
            np.minimum(lengths, at_junctions.take(heads, axis=1) + from_head, out=lengths)

            # A trip along one edge passes no junction.
            first = np.searchsorted(edges, own.edge)
            origin, place = ranks(np.searchsorted(edges, own.edge, side="right") - first)
            target, edge = by_edge[first[origin] + place], own.edge[origin]
            ahead = self._cost_of((targets.first[target] - own.last[origin]).clip(0), edge, forward=True)
            behind = self._cost_of((own.first[origin] - targets.last[target]).clip(0), edge, forward=False)
            pairs = own.set[origin], target
            lengths[pairs] = np.minimum(lengths[pairs], own.walk[origin] + ahead + behind)
            lengths += targets.walk
            yield lengths if len(begins) == len(tails) else np.minimum.reduceat(lengths, begins, axis=1)

    def _from(self, origins: Pieces, limit: float) -> Array:
        """To every junction, shaped (origins, junctions)."""
        to_tail = self._cost_of(origins.first, origins.edge, forward=False)
        to_head = self._cost_of(self.graph.metres[origins.edge] - origins.last, origins.edge, forward=True)
        lengths = np.concatenate([to_tail + origins.walk, to_head + origins.walk])
        sets, junctions = np.tile(origins.set, 2), self.graph.ends[:, origins.edge].ravel()
        links = first_of_each(sets.astype(np.int64) * self.graph.size + junctions, lengths)
        links = links[np.isfinite(lengths[links])]
        counts = np.bincount(sets[links], minlength=origins.sets)
        return self.graph.lengths_from_each(junctions[links], lengths[links], counts, limit)

    def _cost_of(self, metres: Array, edge: Array, forward: bool) -> Array:
        slowness = self.graph.slowness[:, edge]
        own = slowness[0 if forward else 1]
        return self.graph.cost_of(metres, np.where(np.isinf(own) & (metres <= BACKWARDS), slowness.min(axis=0), own))
