"""Trips between sites and the demand, along the streets."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...geometry.boxes import Box
from ...support.arrays import Array, norm
from ...support.feedback import Feedback
from ..building.joining import Mouths
from ..building.mending import MOST_ROUNDING
from ..building.nearest import Nearest
from ..building.network import Network
from .between import StreetsAlone
from .graph import Graph, Paths
from .spots import NO_CANDIDATE, Spots

# Path lengths that differ by less than this share differ only by rounding.
SAME_COST = 1e-12
# A spot that we work out is right to this many metres.
WORKED_OUT_TO = 1e-6
CACHED_LENGTHS = 12_000_000


class DemandNodes(NamedTuple):
    """The demand points: where they are, the node at which each joins the streets, and the terms of its cost."""

    xy: Array
    node: Array
    walk: Array
    weight: Array
    response: Array


class Router:
    """Every trip starts at a site. For trips to a site, the network's directions are turned round."""

    def __init__(self, network: Network, demand: DemandNodes, feedback: Feedback) -> None:
        """Every place of `network` can be reached from every other."""
        self.graph, self.demand, self.feedback = Graph(network, demand.node, feedback), demand, feedback
        self.junction = self.graph.junction_of[demand.node]
        self.weight, self.base = demand.weight, demand.weight * demand.walk + demand.response
        # The segments that can be joined and built on.
        self.streets = np.flatnonzero(~network.through)
        self._latest: tuple[bytes, Trips] | None = None
        self._to = _Searches(self.graph.lengths_to, self.graph.size)
        self._from = _Searches(self.graph.lengths_from, self.graph.size)

    def only(self, points: Array) -> Router:
        """For some of the demand, on the same graph."""
        router = copy(self)
        router.demand = DemandNodes(*(column[..., points] for column in self.demand))
        router.junction, router.weight, router.base = self.junction[points], self.weight[points], self.base[points]
        router._latest = None
        return router

    @cached_property
    def streets_alone(self) -> StreetsAlone:
        return StreetsAlone(self.graph, self.feedback)

    @cached_property
    def nearest(self) -> Nearest:
        return Nearest(self.graph.network.segments_among(self.streets), self.feedback)

    @cached_property
    def _bounds(self) -> tuple[Array, Array]:
        start, end = self.graph.network.segments_among(self.streets)
        return np.minimum(start, end), np.maximum(start, end)

    def streets_meeting(self, box: Box) -> Array:
        return np.asarray(self.streets[box.meets(*self._bounds)])

    @cached_property
    def _mouths(self) -> Mouths:
        return Mouths(self.graph.network)

    def sites_at(self, xy: Array) -> Array:
        """Points that the user gives join the streets as the demand does."""
        index, along, walk = self.nearest.to(xy)
        segment = self.streets[index]
        point, mouth, end = self._mouths.under(xy)
        segment[point], along[point], walk[point] = mouth, end, 0
        return self._sites(xy, segment, along, walk, MOST_ROUNDING)

    def sites_beside(self, xy: Array) -> Array:
        """Spots that were worked out, and never stored, join exactly the nearest street."""
        index, along, walk = self.nearest.to(xy)
        return self._sites(xy, self.streets[index], along, walk, WORKED_OUT_TO)

    def _sites(self, xy: Array, segment: Array, along: Array, walk: Array, rounding: float) -> Array:
        edge = self.graph.edge_of[segment]
        position = self.graph.drawn_back(edge, self.graph.position_of(segment, along), rounding)
        return np.array(Spots(edge, position, walk, xy[0], xy[1], np.full(len(edge), NO_CANDIDATE)), dtype=float)

    def radius(self, cost: float, points: Array | int | slice) -> Array:
        """How long a path to each point's junction may be, for the point to be served within `cost`."""
        return np.asarray((cost - self.base[points]) / self.weight[points])

    def trips(self, sites: Array, limit: float = np.inf) -> Trips:
        """Points whose path is longer than `limit` cost infinitely much."""
        self.feedback.check()
        if self._latest and self._latest[0] == sites.tobytes():
            return self._latest[1]
        spots = Spots.of(sites)
        paths = self.graph.paths_from(spots.edge, spots.position, spots.walk, limit)
        costs = self.weight * paths.lengths[self.junction] + self.base
        trips = Trips(self, spots, costs, paths.start[self.junction], paths)
        if np.isfinite(paths.lengths).all():
            self._latest = sites.tobytes(), trips
        return trips

    def lengths_to(self, point: int, limit: float = np.inf) -> Array:
        """From every junction to one point's. They may be infinite beyond the limit."""
        self.feedback.check()
        return self._to.get(int(self.junction[point]), limit)

    def lengths_from(self, junction: int, limit: float = np.inf) -> Array:
        self.feedback.check()
        return self._from.get(int(junction), limit)


class _Searches:
    """The latest searches in one direction, each kept as just the junctions that it reached."""

    def __init__(self, search: Callable[[int, float], Array], size: int) -> None:
        self._search, self._size, self._kept = search, size, 0
        self._found: dict[int, tuple[float, Array, Array]] = {}

    def get(self, junction: int, limit: float) -> Array:
        known, reached, values = self._found.pop(junction, (-np.inf, np.empty(0, np.int32), np.empty(0)))
        if known >= limit:
            lengths = np.full(self._size, np.inf)
            lengths[reached] = values
        else:
            known, self._kept = max(limit, 1e-9), self._kept - len(reached)
            lengths = self._search(junction, known)
            reached = np.flatnonzero(np.isfinite(lengths)).astype(np.int32)
            values, self._kept = lengths[reached], self._kept + len(reached)
        while self._kept > CACHED_LENGTHS and self._found:
            self._kept -= len(self._found.pop(next(iter(self._found)))[1])
        self._found[junction] = known, reached, values
        return lengths


class Route(NamedTuple):
    """From a site to a point, in three paths that meet end to end. Any of them may have no length."""

    from_site: Array
    by_street: Array
    to_point: Array

    @property
    def whole(self) -> Array:
        path = np.concatenate(self, axis=1)
        return path[:, np.concatenate([[True], norm(np.diff(path)) > 0])]


@dataclass(frozen=True, eq=False)
class Trips:
    """The quickest trip to each demand point, from the nearest of some sites."""

    router: Router
    sites: Spots
    costs: Array
    site_of: Array
    paths: Paths

    def route(self, point: int) -> Route:
        graph, site = self.router.graph, self.site_of[point]
        junctions = [self.router.junction[point]]
        while (junction := self.paths.previous[junctions[-1]]) < graph.size:
            junctions.append(junction)
        path = np.array(junctions[::-1])
        edges, against = graph.edges_between(path[:-1], path[1:])

        own, position = self.sites.edge[site], self.sites.position[site]
        by_tail = bool(self._leaves_by_tail(path[:1])[0])
        first = np.append(0 if by_tail else position, np.zeros(len(edges)))
        last = np.append(position if by_tail else graph.metres[own], graph.metres[edges])
        lines = graph.lines(np.append(own, edges), first, last)
        parts = [lines.path(index)[:, :: -1 if back else 1] for index, back in enumerate([by_tail, *against])]
        street = np.concatenate(parts, axis=1)
        from_site = np.column_stack([self.sites.xy[:, site], street[:, 0]])
        return Route(from_site, street, np.column_stack([street[:, -1], self.router.demand.xy[:, point]]))

    @cached_property
    def metres(self) -> Array:
        """The true length of each trip. Each round doubles how far back along its route every junction has summed."""
        graph, previous = self.router.graph, self.paths.previous
        is_first = previous >= graph.size
        later, first = np.flatnonzero(~is_first & (previous >= 0)), np.flatnonzero(is_first)
        lengths, back = np.zeros(graph.size + 1), np.full(graph.size + 1, graph.size)
        lengths[later], back[later] = graph.metres[graph.edges_between(previous[later], later)[0]], previous[later]
        edge, position = (each[self.paths.start[first]] for each in (self.sites.edge, self.sites.position))
        lengths[first] = np.where(self._leaves_by_tail(first), position, graph.metres[edge] - position)
        while (back != graph.size).any():
            lengths, back = lengths + lengths[back], back[back]
        return np.asarray(lengths[self.router.junction] + self.router.demand.walk + self.sites.walk[self.site_of])

    def _leaves_by_tail(self, junctions: Array) -> Array:
        """For junctions that are the first on the way from their site."""
        graph, site = self.router.graph, self.paths.start[junctions]
        edge = self.sites.edge[site]
        exits = np.where(graph.ends[:, edge] == junctions, graph.exits(edge, self.sites.position[site]), np.inf)
        return np.asarray(exits[0] <= exits[1])
