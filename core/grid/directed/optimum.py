"""The whole optimal set, on the land that is permitted."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...geometry.boxes import Box, Segment
from ...geometry.segments import joined, point_at
from ...land import Land
from ...land.view import ON_EDGE
from ...support.arrays import ROUNDING, Array
from ...support.errors import InputError
from ...support.feedback import Feedback
from ...support.text import tr
from ..frame import from_diagonal, to_diagonal
from ..methods import FreeOptimum
from ..optimum import Optimum, rising_costs
from . import automatic, dual_simplex
from .boundary import ActiveSet, best_on_edges, in_grid, sharpened
from .demand import SAME_SITE, DirectedDemand
from .zone import outline_within

METHODS: dict[str, Callable[[DirectedDemand, Feedback], tuple[float, Array]]] = {
    "automatic": automatic.solve,
    "dual_simplex": dual_simplex.solve,
}


def require_directed_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(
            tr(
                "The method '{method}' needs weights that are the same in every direction. With weights by direction, "
                "use 'automatic' or 'dual_simplex'.",
                method=method,
            )
        )


def find_directed_optimum(
    demand: DirectedDemand, land: Land | None, feedback: Feedback, method: str = "automatic"
) -> Optimum:
    """The cost is convex, so the answer is the permitted part of the free optimum, or else on the land's boundary."""
    cost, ends = METHODS[method](demand, feedback)
    free = FreeOptimum(cost, Segment.between(to_diagonal(ends)), ())
    if land is None:
        return Optimum(cost, (free.segment,), free)
    pieces = [ends]
    if not land.view(free.segment).is_open:
        active = ActiveSet(demand, ends, feedback)
        cost, pieces = _search(active, free, land, feedback)
        if land.outline:
            land = sharpened(land, land.outline, active, cost)
            cost, pieces = _search(active, free, land, feedback)
        precision = max(demand.points.precision, ROUNDING * float(np.abs(pieces).max()))
        pieces = joined(pieces, max(SAME_SITE * precision, 4 * ON_EDGE * land.frame.stretch), feedback)
    return Optimum(cost, tuple(Segment.between(to_diagonal(piece)) for piece in pieces), free).verified(land)


def _search(active: ActiveSet, free: FreeOptimum, land: Land, feedback: Feedback) -> tuple[float, list[Array]]:
    """Look at the land within ever higher costs, so that what lies beyond the answer is never touched."""
    ends = land.frame.out_of(free.segment.ends)
    line = ends[:, :1], ends[:, 1:]
    index, first, last = land.view(free.segment).stretches(line)
    if len(index):
        return free.cost, list(
            np.stack([in_grid(land.frame, point_at(line, index, each)).T for each in (first, last)], axis=2)
        )
    costs = active.demand.at(from_diagonal(land.landmarks)).cost
    for level in rising_costs(costs, free.cost, land, float(active.everyone.weights.max())):
        feedback.check()
        window = None
        if level < np.inf:
            ring = to_diagonal(outline_within(active.demand, level, feedback))
            window = Box.around(np.hstack([ring, free.segment.ends]))
        start, end = land.view(window).edges
        if start.size:
            cost, pieces = best_on_edges(active, in_grid(land.frame, start), in_grid(land.frame, end))
            if cost <= level:
                return cost, pieces
    raise land.why_no_site()
