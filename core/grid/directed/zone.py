"""The sites within a cost, which form a convex polygon."""

from __future__ import annotations

import numpy as np

from ...geometry.boxes import Box
from ...support.arrays import Array, blocks, cross, norm
from ...support.feedback import Feedback
from .demand import DirectedDemand

# So many are tried between two looks at Cancel.
CORNERS = 32


def outline_within(demand: DirectedDemand, cost: float, feedback: Feedback) -> Array:
    """A closed ring, for a cost above the optimum. A box is cut by the worst plane at each corner beyond it."""
    north, east, south, west = demand.weights
    spare = cost - demand.points.response
    ring = Box((demand.xy - spare / [east, north]).max(axis=1), (demand.xy + spare / [west, south]).min(axis=1)).ring
    while len(demand) and ring.size:
        corners, may_matter = ring, np.zeros(len(demand), dtype=bool)
        for block in blocks(corners.shape[1], CORNERS):
            feedback.check()
            worst = demand.at(corners[:, block])
            for corner in np.flatnonzero(worst.cost > cost + demand.points.noise(cost, 4 * worst.steepness)):
                point, gradient = worst.point[corner], worst.gradient[:, corner]
                ring = _cut(ring, gradient @ (ring - demand.xy[:, point, None]) + demand.points.response[point] - cost)
            may_matter |= demand.exceeds(corners[:, block], cost)
        if np.array_equal(ring, corners):
            break
        # Whoever is within the cost at every corner is so everywhere inside.
        demand = demand.take(may_matter)
    return ring


def has_area(ring: Array, precision: float) -> bool:
    offsets = ring - ring[:, :1]
    return bool(abs(cross(offsets[:, :-1], offsets[:, 1:]).sum()) > 4 * precision * norm(np.diff(ring)).sum())


def _cut(ring: Array, excess: Array) -> Array:
    """The part of a ring where a linear function, given at its vertices, is not positive."""
    crosses = np.sign(excess[:-1]) * np.sign(excess[1:]) < 0
    share = np.divide(excess[:-1], -np.diff(excess), out=np.zeros(len(crosses)), where=crosses)
    corners = np.stack([ring[:, :-1], ring[:, :-1] + share * np.diff(ring)], axis=2)
    kept = corners[:, np.column_stack([excess[:-1] <= 0, crosses])]
    return np.concatenate([kept, kept[:, :1]], axis=1)
