"""The automatic method: one coordinate at a time, after screening out the points that cannot matter."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...support.arrays import ROUNDING, Array
from ...support.feedback import Feedback
from ..demand import meeting_cost
from ..methods.automatic import SAMPLE_PLACES, SAMPLE_SIZE
from .demand import DirectedDemand


class Tangent(NamedTuple):
    """The best site at some x. Two planes balance there, and bound the cost at every x by a line of this slope."""

    site: Array
    cost: float
    slope: float
    gradients: Array


def solve(demand: DirectedDemand, feedback: Feedback) -> tuple[float, Array]:
    """The cost and the two ends. A subset's optimal set is the true one if nobody costs more at either of its ends."""
    if len(demand) <= 2 * SAMPLE_SIZE:
        return _solve_whole(demand)
    kept = np.unique((SAMPLE_PLACES * len(demand)).astype(np.intp))
    while True:
        feedback.check()
        cost, ends = _solve_whole(demand.take(kept))
        keep = demand.exceeds(np.unique(ends, axis=1), cost)
        keep[kept] = True
        if np.count_nonzero(keep) == len(kept):
            return cost, ends
        kept = np.flatnonzero(keep)


def _solve_whole(demand: DirectedDemand) -> tuple[float, Array]:
    """The lowest cost at each x is convex, so keep a falling tangent and a rising one, and try where they cross."""
    x = demand.points.x
    left = _best_at(demand, float(x.min()), is_west_of_all=True)
    best = right = _best_at(demand, float(x.max()))
    cost = best.cost
    while left.slope < 0 < right.slope:
        low, high = left.site[0], right.site[0]
        step = (right.cost - left.cost - right.slope * (high - low)) / (left.slope - right.slope)
        best = _best_at(demand, float(np.clip(low + step, low, high)))
        if not left.slope < best.slope < right.slope:
            # The gentler line feels the rounding of x the least.
            gentler = min(left, right, key=lambda tangent: abs(tangent.slope))
            cost = gentler.cost + gentler.slope * (best.site[0] - gentler.site[0])
            return float(max(cost, demand.points.response.max())), np.column_stack([best.site] * 2)
        left, right, cost = (best, right, best.cost) if best.slope < 0 else (left, best, best.cost)
    return cost, demand.optimal_ends(best.site, cost, best.gradients)


def _best_at(demand: DirectedDemand, x: float, is_west_of_all: bool = False) -> Tangent:
    """As on one axis of the plain solver: jump to the cost at which the two points to blame meet."""
    north, east, south, west = demand.weights
    y, across = demand.points.y, demand.points.x - x
    slopes = -east if is_west_of_all else np.where(across > 0, -east, west)
    base = demand.points.response - slopes * across
    upper = lower = int(base.argmax())
    cost = base.item(upper)
    while True:
        spare = cost - base
        lows, highs = y - spare / north, y + spare / south
        above, below = int(lows.argmax()), int(highs.argmin())
        up, down, gap = north.item(above), south.item(below), lows.item(above) - highs.item(below)
        meeting = meeting_cost(up, base[above], down, base[below], y[above] - y[below])
        if gap <= 0 or meeting <= cost:
            break
        cost, upper, lower = float(meeting), above, below
    balance = lows[above] - gap * down / (up + down) if up >= down else highs[below] + gap * up / (up + down)
    up, down = north.item(upper), south.item(lower)
    pulls = slopes.item(upper) * (down / (up + down)), slopes.item(lower) * (up / (up + down))
    slope = 0.0 if abs(sum(pulls)) <= 2 * ROUNDING * abs(pulls[0]) else sum(pulls)
    return Tangent(np.array([x, balance]), cost, slope, np.array([[slopes[upper], slopes[lower]], [-up, down]]))
