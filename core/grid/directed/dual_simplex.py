"""The dual simplex method, on the linear programme whose rows are the 4n planes.

Rows are no longer alike, so floats cannot tell a pivot of zero from a small one. The three tight rows are therefore
kept as fractions. The order is lowest cost, then x, then y, in which every pivot gains, so none is ever undone.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations

import numpy as np

from ...support.arrays import Array
from ...support.feedback import Feedback
from .demand import DirectedDemand

exact = np.vectorize(Fraction, otypes=[object])


def solve(demand: DirectedDemand, feedback: Feedback) -> tuple[float, Array]:
    """The cost and the two ends."""
    count, points = len(demand), demand.points
    gradients = demand.gradients.reshape(2, -1)
    steepness = np.abs(gradients).sum(axis=0)
    # Some three of the first point's planes hold the optimum of that point alone.
    triples = (count * np.array(triple) for triple in combinations(range(4), 3))
    basis = next(each for each in triples if all(tuple(row) > (0, 0, 0) for row in _invert(_rows(gradients, each)).T))
    while True:
        feedback.check()
        rows, own = _rows(gradients, basis), basis % count
        inverse = _invert(rows)
        limits = exact(points.response[own]) + (rows[:, 1:] * exact(demand.xy[:, own].T)).sum(axis=1)
        cost, *site = (inverse @ limits).astype(float)
        excess = demand.planes_at(np.array(site)).ravel() - cost - points.noise(abs(cost), steepness) / 4
        excess[basis] = 0
        if excess[entering := int(excess.argmax())] <= 0:
            bearing_most = basis[np.argsort(-inverse[0].astype(float) * steepness[basis])[:2]]
            return float(cost), demand.optimal_ends(np.array(site), cost, gradients[:, bearing_most])
        pivots = _rows(gradients, np.array([entering]))[0] @ inverse
        basis[min(np.flatnonzero(pivots > 0), key=lambda row: tuple(inverse[:, row] / pivots[row]))] = entering


def _rows(gradients: Array, planes: Array) -> Array:
    """Each reads z − gradient · site ≥ response − gradient · point."""
    return np.asarray(exact(np.column_stack([np.ones(len(planes)), -gradients[:, planes].T])))


def _invert(matrix: Array) -> Array:
    ahead, behind = np.roll(matrix, -1, axis=0), np.roll(matrix, 1, axis=0)
    cofactors = np.roll(ahead, -1, axis=1) * np.roll(behind, 1, axis=1) - np.roll(ahead, 1, axis=1) * np.roll(
        behind, -1, axis=1
    )
    return np.asarray(cofactors.T / (matrix[0] @ cofactors[0]))
