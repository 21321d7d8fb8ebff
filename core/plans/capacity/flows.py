"""Bounds on who can be placed, by maximum flow. They allow splitting, and every column open."""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array
from ...support.libraries import need
from ..clock import Clock
from .problem import CapacityProblem

# scipy's flows are in 32-bit integers. All the load is this many units.
UNITS = 2**30


def least_unplaced(problem: CapacityProblem, limit: float = np.inf) -> float:
    """No plan within the limit leaves fewer people without a place."""
    allowed = problem.costs <= min(limit, problem.farthest)
    reached = allowed.any(axis=1)
    waiting = reached & (problem.load > 0)
    if not waiting.any():
        return float(problem.people[~reached].sum())
    largest = np.sort(problem.capacity[problem.is_optional])[::-1][: problem.count]
    beyond_all = problem.load[waiting].sum() - problem.capacity[~problem.is_optional].sum() - largest.sum()
    shortage = max(float(beyond_all), _shortage(allowed[waiting], problem.load[waiting], problem.capacity))
    return float(problem.people[~reached].sum() + shortage * (problem.people[waiting] / problem.load[waiting]).min())


def least_limit(problem: CapacityProblem, unplaced: float, clock: Clock) -> float:
    """No plan that leaves only so many without a place has a lower worst cost. It stops early if the clock does."""
    limits = np.unique(problem.costs[np.isfinite(problem.costs)])
    low, high = 0, len(limits) - 1
    while low < high and clock.spare():
        clock.feedback.check()
        middle = (low + high) // 2
        low, high = (low, middle) if least_unplaced(problem, limits[middle]) <= unplaced else (middle + 1, high)
    return float(limits[low]) if len(limits) else 0.0


def _shortage(allowed: Array, load: Array, capacity: Array) -> float:
    """The most by which the load of some rows exceeds all the room that they can reach.

    The flow is in rounded units, but only finds those rows: their shortage is then added up exactly.
    """
    # Rows that reach the same columns are one node.
    packed = np.ascontiguousarray(np.packbits(allowed, axis=1))
    _, first, kind = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)
    allowed, load = allowed[first], np.bincount(kind, load)
    (kinds, columns), scale = allowed.shape, UNITS / load.sum()
    row, column = np.nonzero(allowed)
    source, sink = kinds + columns, kinds + columns + 1
    tails = np.concatenate([np.full(kinds, source), row, kinds + np.arange(columns)])
    heads = np.concatenate([np.arange(kinds), kinds + column, np.full(columns, sink)])
    most = 1.5 * UNITS
    units = np.concatenate([np.ceil(scale * load), np.full(len(row), most), np.minimum(scale * capacity, most)])
    nodes = tails.astype(np.int32), heads.astype(np.int32)
    graph = need("scipy.sparse").csr_matrix((units.astype(np.int32), nodes), shape=(sink + 1, sink + 1))
    graphs = need("scipy.sparse.csgraph")
    spare = graph - graphs.maximum_flow(graph, source, sink).flow
    is_short = np.zeros(sink + 1, dtype=bool)
    is_short[graphs.breadth_first_order(spare > 0, source, return_predecessors=False)] = True
    return max(0.0, float(load[is_short[:kinds]].sum() - capacity[allowed[is_short[:kinds]].any(axis=0)].sum()))
