"""The whole optimal set for one facility, on the land that is permitted."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..geometry.boxes import Box
from ..land import Land
from ..support.arrays import ROUNDING, Array
from ..support.feedback import Feedback
from .arc_minima import sharpened
from .boundary import best_on_edges, merge
from .demand import Demand
from .envelope import Envelope
from .methods import METHODS, FreeOptimum

FIRST_VERTICES = 64


@dataclass(frozen=True, eq=False)
class Optimum:
    cost: float
    pieces: tuple[Box, ...]
    free: FreeOptimum

    def verified(self, land: Land) -> Optimum:
        ends_and_middles = np.hstack([np.column_stack([piece.ends, piece.centre]) for piece in self.pieces])
        land.verify(land.frame.out_of(ends_and_middles))
        return self


def find_optimum(demand: Demand, land: Land | None, feedback: Feedback, method: str = "automatic") -> Optimum:
    """If part of the free optimum is permitted, that is the answer. If not, the answer is on the land's boundary.

    The worst cost is convex, so from any other permitted site it falls along the way to the free optimum.
    """
    free = METHODS[method](demand, feedback)
    if land is None:
        return Optimum(free.cost, (free.segment,), free)
    cost, pieces = free.cost, [free.segment]
    if not land.view(free.segment).is_open:
        cost, pieces, land = _constrained(demand, free, land, feedback)
    return Optimum(cost, tuple(pieces), free).verified(land)


def _constrained(demand: Demand, free: FreeOptimum, land: Land, feedback: Feedback) -> tuple[float, list[Box], Land]:
    """The cost, the pieces, and the land that they were found on, whose arcs are followed more closely."""
    envelope = Envelope(demand)
    cost, pieces = _search(envelope, free, land, feedback)
    if land.outline:
        land = sharpened(land, land.outline, envelope, cost)
        cost, pieces = _search(envelope, free, land, feedback)
    size = max(float(np.abs(piece.ends).max()) for piece in pieces)
    return cost, merge(pieces, 64 * max(demand.precision, ROUNDING * size)), land


def _search(envelope: Envelope, free: FreeOptimum, land: Land, feedback: Feedback) -> tuple[float, list[Box]]:
    """Look at the land inside ever larger rectangles of cost, so that what lies beyond the answer is never touched."""
    inside = land.view(free.segment).permitted_parts(free.segment)
    for level in _levels(envelope, free.cost, land):
        feedback.check()
        window = free.segment if level == free.cost else envelope.demand.rectangle(level) if level < np.inf else None
        start, end = land.view(window).edges
        if start.size:
            cost, pieces = best_on_edges(envelope, land.frame.into(start), land.frame.into(end))
            slope = np.abs(envelope.at(pieces[0].ends).slope).max()
            if cost <= level + 2 * envelope.demand.noise(cost, slope):
                return (free.cost if level == free.cost else cost), inside + pieces
        if inside:
            return free.cost, inside
    raise land.why_no_site()


def _levels(envelope: Envelope, free_cost: float, land: Land) -> Iterator[float]:
    yield free_cost
    yield from rising_costs(envelope.at(land.landmarks).cost, free_cost, land, float(envelope.demand.weight.max()))


def rising_costs(at_landmarks: Array, free_cost: float, land: Land, heaviest: float) -> Iterator[float]:
    """Each takes in four times as many vertices as the last, however the land is laid out."""
    costs, detour = np.sort(at_landmarks), land.clearance * land.frame.stretch * heaviest
    count, last = FIRST_VERTICES, free_cost
    while count < len(costs):
        if (level := float(costs[count]) + detour) > last:
            yield (last := level)
        count *= 4
    yield np.inf
