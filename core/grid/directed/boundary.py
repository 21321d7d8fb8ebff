"""The lowest worst cost along the edges and arcs of the land."""

from __future__ import annotations

import numpy as np

from ...geometry.frames import Frame
from ...land import Land
from ...land.arcs import ROUGH, Outline
from ...support.arrays import Array
from ...support.feedback import Feedback
from ..boundary import edge_minima
from ..frame import from_diagonal
from .demand import DirectedDemand


class ActiveSet:
    """The few points that have been seen to set the worst cost. What they cost from a site is a bound from below."""

    def __init__(self, everyone: DirectedDemand, sites: Array, feedback: Feedback) -> None:
        self.everyone, self._feedback = everyone, feedback
        self._points = np.unique(everyone.at(sites).point)
        self.demand = everyone.take(self._points)

    def admit(self, sites: Array) -> bool:
        """Whether some other point costs more from one of these sites. The first such point joins."""
        for site in sites.T[:, :, None]:
            self._feedback.check()
            known, worst = self.demand.at(site), self.everyone.at(site)
            if worst.cost[0] > known.cost[0] + self.noise(worst.cost[0], worst.steepness[0]) / 4:
                self._points = np.union1d(self._points, worst.point)
                self.demand = self.everyone.take(self._points)
                return True
        return False

    def noise(self, cost: float, steepness: Array | float) -> Array:
        return self.everyone.points.noise(cost, steepness)


def best_on_edges(active: ActiveSet, start: Array, end: Array) -> tuple[float, list[Array]]:
    """The lowest worst cost on any of these edges, and the ends of every piece of them that reaches it."""
    while True:
        sites = edge_minima(active.demand, start, end)
        worst = active.demand.at(sites)
        best = int(worst.cost.argmin())
        is_short = active.admit(sites[:, [best]])
        # This is the true cost of one site, so no edge that is dearer already can hold the optimum.
        true = active.demand.at(sites[:, [best]])
        cost = float(true.cost[0])
        near = worst.cost <= cost + active.noise(cost, worst.steepness + true.steepness)
        start, end, sites = start[:, near], end[:, near], sites[:, near]
        if not is_short:
            pieces = [_level_part(active.demand, *edge, cost) for edge in zip(start.T, end.T, sites.T)]
            if not active.admit(np.unique(np.hstack(pieces), axis=1)):
                return cost, pieces


def _level_part(demand: DirectedDemand, start: Array, end: Array, site: Array, cost: float) -> Array:
    direction = end - start
    if not direction.any():
        return np.column_stack([site, site])
    along = (site - start) @ direction / (direction @ direction)
    back, ahead = demand.level_stretch(site, direction, cost)
    first = start if along + back <= 0 else site + back * direction
    return np.column_stack([first, end if along + ahead >= 1 else site + ahead * direction])


def sharpened(land: Land, outline: Outline, active: ActiveSet, rough_cost: float) -> Land:
    """The same land, with a vertex wherever the best site could be on the arcs that come near `rough_cost`.

    Along an arc each plane is a quadratic. So the best site is where one of them turns, or where two cross.
    """
    demand, frame = active.demand, land.frame
    gradients, heights = demand.gradients.reshape(2, -1).T, demand.planes_at(np.zeros(2)).reshape(-1, 1)
    ceiling = rough_cost + 4 * ROUGH * frame.stretch * float(active.everyone.weights.max())
    start, end, bend = (in_grid(frame, each) for each in (outline.start, outline.end, outline.bend))
    near = np.asarray(outline.bend.any(axis=0))
    for gradient, height in zip(gradients, heights):
        # An arc lies in the triangle of these three points.
        near &= np.min([gradient @ each for each in (start, end, (start + end - bend) / 2)], axis=0) + height <= ceiling
    edges = np.flatnonzero(near)
    square, linear, constant = (gradients @ each[:, edges] for each in (bend, end - start - bend, start))
    first, second = np.triu_indices(len(gradients), 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = _roots(*(each[first] - each[second] for each in (square, linear, constant + heights)))
        places = np.vstack([-linear / (2 * square), *crossings])
    is_inner = (places > 0) & (places < 1)
    edge, place = edges[np.nonzero(is_inner)[1]], places[is_inner]
    is_low = demand.at(in_grid(frame, outline.at(edge, place))).cost <= ceiling
    return land.with_obstacles(outline.sample_through(near, edge[is_low], place[is_low]))


def _roots(square: Array, linear: Array, constant: Array) -> tuple[Array, Array]:
    """In the form that subtracts no near equals."""
    half = -(linear + np.copysign(np.sqrt(linear**2 - 4 * square * constant), linear)) / 2
    return half / square, constant / half


def in_grid(frame: Frame, points: Array) -> Array:
    """From the working plane."""
    return from_diagonal(frame.into(points))
