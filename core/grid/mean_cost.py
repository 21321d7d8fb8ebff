"""The mean cost, which picks the site to recommend among those that are equally good in the worst case."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.boxes import Box
from ..support.arrays import Array, blocks
from .demand import Demand
from .frame import from_diagonal

# Sums over many points that differ by less than this share are ties.
TIE = 1e-12
BINS = 4096


class Sites(NamedTuple):
    """Each optimal piece's site of lowest mean cost, in the grid frame, and which one is recommended."""

    xy: Array
    mean_cost: Array
    best: int

    @classmethod
    def of(cls, xy: Array, means: Array, noise: float) -> Sites:
        """Among equal means, the site nearest to their middle is recommended."""
        tied = np.flatnonzero(means <= means.min() * (1 + TIE) + noise)
        from_middle = np.abs(xy[:, tied] - xy[:, tied].mean(axis=1, keepdims=True)).sum(axis=0)
        return cls(xy, means, int(tied[from_middle.argmin()]))

    @property
    def recommended(self) -> Array:
        return self.xy[:, self.best]


def choose_sites(demand: Demand, pieces: Sequence[Box]) -> Sites:
    medians: dict[tuple[int, float], tuple[float, float]] = {}
    sites = []
    for piece in pieces:
        site, high = piece.low.tolist(), piece.high.tolist()
        along = int(high[1] - site[1] > high[0] - site[0])
        if high[along] > site[along]:
            line = along, site[1 - along]
            if line not in medians:
                medians[line] = _lowest_on_line(demand, *line)
            site[along] = sum(min(max(end, site[along]), high[along]) for end in medians[line]) / 2
        sites.append(site)
    xy = from_diagonal(np.array(sites).T)
    means = mean_costs(demand, xy)
    if len(pieces) == 1:
        return Sites(xy, means, 0)
    return Sites.of(xy, means, demand.precision * demand.weight.mean())


def mean_costs(demand: Demand, sites: Array) -> Array:
    if sites.shape[1] <= 16:
        parts = [demand.take(block) for block in blocks(len(demand))] if len(demand) > BINS else [demand]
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
    # From u = x + y and v = y − x: with v fixed, u = 2x + v = 2y − v; with u fixed, v = u − 2x = 2y − u.
    factor = -2 if along else 2

    def bends(part: Demand) -> tuple[Array, Array]:
        return np.concatenate([factor * part.x + fixed, 2 * part.y - fixed]), np.concatenate([part.weight] * 2)

    half = float(demand.weight.sum())
    halfway = np.array([half * (1 - TIE), half * (1 + TIE)])
    if len(demand) <= BINS:
        return _reaching(halfway, *bends(demand))

    # A histogram finds the few bends around the median, which spares sorting the rest, or even storing them.
    sample = bends(demand.take(slice(None, None, len(demand) // BINS)))[0]
    low, scale = sample.min(), (BINS - 1) / (np.ptp(sample) or 1)
    parts = [demand.take(block) for block in blocks(len(demand), 1 << 14)]
    running, bins = np.zeros(BINS), []
    for values, weights in map(bends, parts):
        bins.append(((values - low) * scale).clip(0, BINS - 1).astype(np.int16))
        running += np.bincount(bins[-1], weights, BINS)
    first, last = np.cumsum(running).searchsorted(halfway)
    near = [np.compress((own >= first) & (own <= last), bends(part), axis=1) for own, part in zip(bins, parts)]
    return _reaching(halfway - running[:first].sum(), *np.concatenate(near, axis=1))


def _reaching(totals: Array, values: Array, weights: Array) -> tuple[float, float]:
    """The values at which the running sum of the weights reaches each of two totals."""
    order = values.argsort()
    first, last = values[order.take(weights[order].cumsum().searchsorted(totals), mode="clip")].tolist()
    return first, last
