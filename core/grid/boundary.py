"""The lowest worst cost along straight edges. Everything here is in the diagonal frame."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ..geometry.boxes import Box
from ..support.arrays import ROUNDING, Array
from .envelope import Envelope


class Slopes(Protocol):
    @property
    def cost(self) -> Array: ...

    def rate(self, direction: Array) -> Array: ...


class ConvexCost(Protocol):
    def at(self, sites: Array, /) -> Slopes: ...


def edge_minima(envelope: ConvexCost, start: Array, end: Array) -> Array:
    """The site of lowest worst cost on each edge.

    Along an edge the cost is convex and piecewise linear. Keep a falling line from the left and a rising one from the
    right. If the cost where they cross is on one of them, that is the minimum; if not, the new line replaces one.
    """
    direction = end - start
    first, last = envelope.at(start), envelope.at(end)
    rates = np.array([first.rate(direction), last.rate(direction)])
    along = np.where(rates[0] >= 0, 0.0, 1.0)
    edges = np.flatnonzero((rates[0] < 0) & (rates[1] > 0))
    rates, costs = rates[:, edges], np.array([first.cost[edges], last.cost[edges]])
    ends = np.repeat([[0.0], [1.0]], len(edges), axis=1)
    while len(edges):
        step = (costs[1] - costs[0] - rates[1] * (ends[1] - ends[0])) / (rates[0] - rates[1])
        along[edges] = crossing = np.clip(ends[0] + step, ends[0], ends[1])
        worst = envelope.at(start[:, edges] + crossing * direction[:, edges])
        rate = worst.rate(direction[:, edges])
        unsettled = (rates[0] < rate) & (rate < rates[1]) & (rate != 0)
        replaced = (rate > 0).astype(np.intp), np.arange(len(edges))
        ends[replaced], costs[replaced], rates[replaced] = crossing, worst.cost, rate
        edges, ends, costs, rates = edges[unsettled], ends[:, unsettled], costs[:, unsettled], rates[:, unsettled]
    return np.where(along == 1, end, start + along * direction)


def best_on_edges(envelope: Envelope, start: Array, end: Array) -> tuple[float, list[Box]]:
    """The lowest worst cost on any of these edges, and every piece of them that reaches it."""
    demand = envelope.demand
    # No vertex is better than the optimum, so only edges that meet the best vertex's rectangle can hold it.
    vertex_cost = float(min(envelope.at(start).cost.min(), envelope.at(end).cost.min()))
    noise = float(demand.noise(vertex_cost, float(demand.weight.max())))
    near = demand.rectangle(vertex_cost + 4 * noise).meets(np.minimum(start, end), np.maximum(start, end))
    start, end = start[:, near], end[:, near]

    sites = edge_minima(envelope, start, end)
    worst = envelope.at(sites)
    best = int(worst.cost.argmin())
    cost = float(worst.cost[best])
    tied = worst.cost <= cost + demand.noise(cost, np.abs(worst.slope) + abs(worst.slope[best]))

    # The cost is level only along an edge on which u or v stays the same; any other edge has a single best site.
    rectangle = demand.rectangle(cost)
    pieces = []
    for edge in np.flatnonzero(tied):
        low, high = sites[:, edge].copy(), sites[:, edge].copy()
        extent = Box.around(np.column_stack([start[:, edge], end[:, edge]]))
        precision = max(demand.precision, ROUNDING * np.abs(extent.ends).max())
        along = int((extent.high - extent.low).argmax())
        if extent.high[1 - along] - extent.low[1 - along] <= precision:
            first, last = max(extent.low[along], rectangle.low[along]), min(extent.high[along], rectangle.high[along])
            if last - first > 4 * precision:
                low[along], high[along] = first, last
        pieces.append(Box(low, high))
    return cost, pieces


def merge(pieces: list[Box], tolerance: float) -> list[Box]:
    """Join segments that continue one another, and drop points that repeat or lie on a segment."""
    merged: list[Box] = []
    lows, highs = np.empty((2, len(pieces))), np.empty((2, len(pieces)))
    alive = np.zeros(len(pieces), dtype=bool)
    # Longest first, so that the exact ends of a segment are never moved by a point that is only near them.
    for index, piece in enumerate(sorted(pieces, key=lambda box: float((box.low - box.high).sum()))):
        along = int((piece.high - piece.low).argmax())
        touching = np.flatnonzero(alive[:index] & piece.grown(tolerance).meets(lows[:, :index], highs[:, :index]))
        low, high = piece.low.copy(), piece.high.copy()
        if high[along] - low[along] <= tolerance:
            alive[index] = len(touching) == 0
            low = high = piece.centre
        else:
            in_line = touching[highs[1 - along, touching] - lows[1 - along, touching] <= tolerance]
            low[along] = lows[along, in_line].min(initial=low[along])
            high[along] = highs[along, in_line].max(initial=high[along])
            alive[in_line], alive[index] = False, True
        lows[:, index], highs[:, index] = low, high
        merged.append(Box(low, high))
    kept = [piece for piece, keep in zip(merged, alive) if keep]
    return sorted(kept, key=lambda box: (box.low[0] - box.low[1], box.low[0]))
