"""The stretches from which every point is served within a cost, found by searching from the points.

A few points draw the border. The rest are cleared many at a time: if no trip from what is left to some junction is
longer than m, then no trip to a point is longer than m plus the way on from that junction.
"""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array
from ..routing.router import Router
from .edge_coverage import missed_between
from .places import Places, slopes


def stretches_serving_all(router: Router, places: Places, points: Array, cost: float) -> tuple[Array, Array, Array]:
    """Places, and the shares of the way along them at which each stretch starts and ends."""
    graph, junctions, radii = router.graph, router.junction[points], router.radius(cost, points)
    ends, (rise, fall) = graph.ends[:, places.edge], slopes(places, graph)
    exits = np.array([graph.exits(places.edge, places.position[end])[end] for end in (0, 1)]) + places.walk
    left, gaps = np.arange(len(rise)), [np.empty((3, 0))]
    # By how much a trip to each point from what is left may still be too long.
    excess = np.full(len(points), np.inf)
    while len(left) and (excess > 0).any():
        point = int(excess.argmax())
        radius = float(radii[point])
        by_tail, by_head = router.lengths_to(points[point], max(radius, 0))[ends[:, left]] + exits[:, left]
        since, until = missed_between(radius - by_tail, rise[left], radius - by_head, fall[left])
        kept = (since > 0) | (until < 1)
        gaps.append(np.array([left, since, until])[:, kept & (since < until) & (since < 1) & (until > 0)])
        longest = np.minimum(by_tail + rise[left].clip(0), by_head + fall[left].clip(0))
        left, longest = left[kept], min(float(longest[kept].max(initial=0)), radius)
        onward = router.lengths_from(junctions[point])[junctions]
        excess = np.minimum(excess, (longest + onward) * (1 + 1e-12) - radii)
        excess[point] = 0
    return _between(np.concatenate(gaps, axis=1), left)


def _between(gaps: Array, places: Array) -> tuple[Array, Array, Array]:
    """What the gaps leave of these places. A gap is a place, and the shares at which it starts and ends."""
    gaps = np.hstack([gaps[:, np.isin(gaps[0], places)], [places, np.ones(len(places)), np.full(len(places), np.inf)]])
    found, before, free_from = [], -1, 0.0
    for place, since, until in sorted(gaps.T.tolist()):
        if place != before:
            before, free_from = place, 0.0
        if since > free_from:
            found.append((place, free_from, since))
        free_from = max(free_from, until)
    place, first, last = np.reshape(found, (-1, 3)).T
    return place.astype(np.intp), first, last
