"""The streets, shared out among the nearest sites."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...geometry.shapes import Shapes
from ...support.arrays import Array
from .router import Trips


class Reach(NamedTuple):
    lines: Shapes
    site: Array
    # The length from that site to the far end of each line.
    length: Array
    through: Array


def reach(trips: Trips) -> Reach:
    """Trips enter an edge at its two ends and at the sites on it. Between two entries, they meet once."""
    graph, paths, sites = trips.router.graph, trips.paths, trips.sites
    edges = np.arange(len(graph.metres))
    edge = np.concatenate([edges, sites.edge, edges])
    position = np.concatenate([np.zeros(len(edges)), sites.position, graph.metres])
    length = np.concatenate([paths.lengths[graph.ends[0]], sites.walk, paths.lengths[graph.ends[1]]])
    site = np.concatenate([paths.start[graph.ends[0]], np.arange(len(sites.edge)), paths.start[graph.ends[1]]])
    order = np.lexsort((position, edge))
    edge, position, length, site = edge[order], position[order], length[order], site[order]
    _pass_along(graph.slowness[:, edge], edge, position, length, site)

    left = np.flatnonzero((edge[1:] == edge[:-1]) & (position[1:] > position[:-1]))
    right, (forward, backward) = left + 1, graph.slowness[:, edge[left]]
    span = position[right] - position[left]
    two_way = np.isfinite(forward + backward)
    ahead, back = np.where(two_way, forward, 1), np.where(two_way, backward, 1)
    meeting = ((length[right] - length[left] + span * back) / (ahead + back)).clip(0, span)
    meeting = np.where(two_way, meeting, np.where(np.isfinite(forward), span, 0))
    middle = np.where(meeting > span - 1e-6, position[right], position[left] + meeting * (meeting > 1e-6))

    first, last = np.append(position[left], middle), np.append(middle, position[right])
    source = np.append(left, right)
    far = length[source] + graph.cost_of(last - first, np.append(forward, backward))
    kept = np.flatnonzero((last > first) & np.isfinite(far))
    kept = kept[np.lexsort((first[kept], edge[source][kept]))]
    return Reach(
        graph.lines(edge[source][kept], first[kept], last[kept]),
        site[source][kept],
        far[kept],
        graph.through[edge[source][kept]],
    )


def _pass_along(slowness: Array, edge: Array, position: Array, length: Array, site: Array) -> None:
    """A site with a long walk may be beaten at its own door by a trip that passes it."""
    while True:
        changed = False
        for direction, (source, target) in enumerate(((np.s_[:-1], np.s_[1:]), (np.s_[1:], np.s_[:-1]))):
            metres = np.abs(position[target] - position[source])
            offered = length[source] + metres * np.where(metres > 0, slowness[direction, source], 0)
            better = (edge[source] == edge[target]) & (offered < length[target] * (1 - 1e-12))
            length[target][better], site[target][better] = offered[better], site[source][better]
            changed |= bool(better.any())
        if not changed:
            return
