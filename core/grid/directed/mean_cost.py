"""The site of lowest mean cost on each optimal piece."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.boxes import Box
from ...support.arrays import Array
from ...support.feedback import Feedback
from ..frame import from_diagonal
from ..mean_cost import TIE, Sites
from .demand import DirectedDemand


def choose_directed_sites(demand: DirectedDemand, pieces: Sequence[Box], feedback: Feedback) -> Sites:
    sites, means = [], []
    for piece in pieces:
        feedback.check()
        start, end = from_diagonal(piece.ends).T
        sites.append(start if piece.is_point else start + _lowest_along(demand, start, end - start) * (end - start))
        means.append(demand.costs(sites[-1]).mean())
    return Sites.of(np.array(sites).T, np.array(means), demand.points.precision * demand.weights.mean())


def _lowest_along(demand: DirectedDemand, start: Array, direction: Array) -> float:
    """From 0 to 1. A point's cost falls until the site passes its x, or its y, and that part then rises."""
    north, east, south, west = demand.weights
    falling, bends, jumps = 0.0, [], []
    for position, first, step, ahead, behind in zip(demand.xy, start, direction, (east, north), (west, south)):
        if step:
            falling += abs(step) * float((ahead if step > 0 else behind).sum())
            bends.append((position - first) / step)
            jumps.append(abs(step) * (ahead + behind))
    bend, jump = np.concatenate(bends), np.concatenate(jumps)
    inner = np.flatnonzero((bend > 0) & (bend < 1))
    inner = inner[np.argsort(bend[inner])]
    rising = np.cumsum(np.append(jump[bend <= 0].sum(), jump[inner]))
    places = np.concatenate([[0], bend[inner], [1]])
    # Where the mean is level, take the middle.
    return float(places[rising.searchsorted([falling * (1 - TIE), falling * (1 + TIE)])].mean())
