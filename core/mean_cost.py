"""The mean cost, which picks the site to recommend among those that are equally good in the worst case."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array, blocks
from .demand import Demand
from .grid import Box, from_diagonal

# Sums over many points that differ by less than this share are ties.
TIE = 1e-12
BINS = 4096


class Sites(NamedTuple):
    """Each optimal piece's site of lowest mean cost, in the grid frame, and which one is recommended."""

    xy: Array
    mean_cost: Array
    best: int

    @property
    def recommended(self) -> Array:
        return self.xy[:, self.best]


def choose_sites(demand: Demand, pieces: Sequence[Box]) -> Sites:
    medians: dict[tuple[int, float], tuple[float, float]] = {}
    sites = []
    for piece in pieces:
        site = piece.low.copy()
        along = int((piece.high - piece.low).argmax())
        if piece.high[along] > piece.low[along]:
            line = along, float(piece.low[1 - along])
            if line not in medians:
                medians[line] = _lowest_on_line(demand, *line)
            site[along] = sum(min(max(end, piece.low[along]), piece.high[along]) for end in medians[line]) / 2
        sites.append(site)
    xy = from_diagonal(np.array(sites).T)
    means = mean_costs(demand, xy)
    if len(pieces) == 1:
        return Sites(xy, means, 0)
    tied = np.flatnonzero(means <= means.min() * (1 + TIE) + demand.precision * demand.weight.mean())
    from_middle = np.abs(xy[:, tied] - xy[:, tied].mean(axis=1, keepdims=True)).sum(axis=0)
    return Sites(xy, means, int(tied[from_middle.argmin()]))


def mean_costs(demand: Demand, sites: Array) -> Array:
    if sites.shape[1] <= 16:
        parts = [demand.take(block) for block in blocks(len(demand))]
        return np.array([sum(part.costs(site).sum() for part in parts) / len(demand) for site in sites.T])
    # The sum of distances splits into one along x and one along y, and sorted running sums give each at once.
    total = np.full(sites.shape[1], demand.response.sum())
    for position, site in zip((demand.x, demand.y), sites):
        order = np.argsort(position)
        middle = position[order[len(order) // 2]]
        weights = np.concatenate([[0], np.cumsum(demand.weight[order])])
        moments = np.concatenate([[0], np.cumsum(demand.weight[order] * (position[order] - middle))])
        below = np.searchsorted(position[order], site)
        total += (site - middle) * (2 * weights[below] - weights[-1]) + moments[-1] - 2 * moments[below]
    return np.asarray(total / len(demand))


def _lowest_on_line(demand: Demand, along: int, fixed: float) -> tuple[float, float]:
    """The stretch of a diagonal line on which the mean cost is lowest.

    A point's distance bends where the line passes its x and its y, so this is a weighted median of those places.
    """
    count = len(demand)
    bends = np.empty(2 * count)
    for half, position, sign in ((bends[:count], demand.x, 1), (bends[count:], demand.y, -1)):
        # From u = x + y and v = y − x: with v fixed, u = 2x + v = 2y − v; with u fixed, v = u − 2x = 2y − u.
        np.multiply(position, -2 if along == 1 and sign == 1 else 2, out=half)
        half += sign * fixed
    return _weighted_median(bends, np.concatenate([demand.weight, demand.weight]))


def _weighted_median(values: Array, weights: Array) -> tuple[float, float]:
    half, before = weights.sum() / 2, 0.0
    bounds = np.array([half * (1 - TIE), half * (1 + TIE)])
    if len(values) > BINS and (width := values.max() - values.min()) > 0:
        # A histogram finds the few values around the median, which spares sorting the rest.
        low, scale = values.min(), (BINS - 1) / width
        bins = np.concatenate([((values[part] - low) * scale).astype(np.int16) for part in blocks(len(values))])
        running = np.cumsum(sum(np.bincount(bins[part], weights[part], BINS) for part in blocks(len(values))))
        first, last = np.searchsorted(running, bounds)
        kept = (bins >= first) & (bins <= last)
        values, weights, before = values[kept], weights[kept], running[first - 1] if first else 0.0
    order = np.argsort(values)
    first, last = np.minimum(np.searchsorted(before + np.cumsum(weights[order]), bounds), len(order) - 1)
    return float(values[order[first]]), float(values[order[last]])
