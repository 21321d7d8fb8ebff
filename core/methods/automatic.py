"""The automatic method: Newton jumps on each diagonal axis, after screening out the points that cannot matter."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, blocks
from ..demand import Demand
from ..feedback import Feedback
from ..grid import Box
from .trace import FreeOptimum, Step

SAMPLE_SIZE = 4096
# How far the true segment is expected to lie from the sample's, as a share of the distance to a binding point.
MARGIN = 0.04


def solve(demand: Demand, feedback: Feedback) -> FreeOptimum:
    """Solve a sample, then only the points that could cost more than the sample's optimum near its segment.

    A subset's optimum is a lower bound. So if the new segment lies in the box that was screened, the points left out
    cost no more than the optimum on all of it, and the answer is exact. If not, screen again around the new segment.
    """
    if len(demand) <= 4 * SAMPLE_SIZE:
        return _jump(demand, np.arange(len(demand)))
    # An irregular stride, so that a pattern in the order of the points cannot bias the sample.
    kept = np.unique((np.arange(SAMPLE_SIZE) * 0.6180339887498949 % 1 * len(demand)).astype(np.intp))
    optimum = _jump(demand.take(kept), kept)
    binder = optimum.steps[-1].points[0]
    margin = MARGIN * (optimum.cost - demand.response[binder]) / demand.weight[binder]
    while True:
        feedback.check()
        screened = optimum.segment.grown(margin)
        keep = _may_exceed(demand, screened, optimum.cost)
        keep[kept] = True
        before, kept = len(kept), np.flatnonzero(keep)
        optimum = _jump(demand.take(kept), kept)
        inside = (optimum.segment.low >= screened.low).all() and (optimum.segment.high <= screened.high).all()
        if inside or len(kept) in (before, len(demand)):
            return optimum
        margin /= 4


def _may_exceed(demand: Demand, box: Box, cost: float) -> Array:
    """Which points cost more than `cost` from some spot of `box`: one pass, in blocks that stay in the cache."""
    (centre_u, centre_v), (half_u, half_v) = box.centre, (box.high - box.low) / 2
    exceeds = np.empty(len(demand), dtype=bool)
    for block in blocks(len(demand)):
        x, y = demand.x[block], demand.y[block]
        u, v = x + y, y - x
        u -= centre_u
        v -= centre_v
        np.abs(u, out=u)
        np.abs(v, out=v)
        u += half_u
        v += half_v
        np.maximum(u, v, out=u)
        u *= demand.weight[block]
        u += demand.response[block]
        np.greater(u, cost, out=exceeds[block])
    return exceeds


def _jump(demand: Demand, original: Array) -> FreeOptimum:
    slowest = int(demand.response.argmax())
    cost, site = float(demand.response[slowest]), demand.position(slowest)
    steps = [Step(site, cost, (int(original[slowest]),))]
    for axis in (0, 1):
        tried = demand.axis_optimum(axis, cost)
        for (_, emptied), (cost, _) in zip(tried, tried[1:]):
            pair = [emptied.low_point, emptied.high_point]
            # Between the two, where they cost the same on this axis.
            site = demand.uv[:, pair] @ (demand.weight[pair] / demand.weight[pair].sum())
            site[axis] = emptied.balance
            steps.append(Step(site, cost, tuple(original[pair].tolist())))
    segment = demand.rectangle(cost)
    steps[-1] = steps[-1]._replace(site=segment.centre)
    return FreeOptimum(cost, segment, tuple(steps))
