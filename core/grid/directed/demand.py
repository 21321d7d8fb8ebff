"""Demand points with a weight for each direction.

A point's cost is the highest of four planes, one for each quadrant in which it can lie as seen from the site.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...support.arrays import ROUNDING, Array, blocks, cross
from ..demand import Demand

# Entries in a table of points and sites that stays in the cache.
BLOCK = 1 << 14
# A site is known to within so many times the coordinates' precision.
SAME_SITE = 64


class Worst(NamedTuple):
    """The worst cost at some sites, the point that sets it, and the gradient of that point's plane."""

    cost: Array
    point: Array
    gradient: Array

    @property
    def steepness(self) -> Array:
        return np.asarray(np.abs(self.gradient).sum(axis=0))

    def rate(self, direction: Array) -> Array:
        return np.asarray((self.gradient * direction).sum(axis=0))


@dataclass(frozen=True, eq=False)
class DirectedDemand:
    points: Demand
    # Shaped (4, points), for a trip from the site towards +y, +x, −y and −x. Each is multiplied by the point's weight.
    directions: Array

    def __len__(self) -> int:
        return len(self.points)

    def take(self, which: Array | slice) -> DirectedDemand:
        return DirectedDemand(self.points.take(which), self.directions[:, which])

    @cached_property
    def weights(self) -> Array:
        return np.asarray(self.directions * self.points.weight)

    @cached_property
    def xy(self) -> Array:
        return np.array([self.points.x, self.points.y])

    @cached_property
    def gradients(self) -> Array:
        """Of the planes, shaped (2, 4, points). The point lies north-east, north-west, south-west and south-east."""
        north, east, south, west = self.weights
        return np.array([[-east, west, west, -east], [-north, -north, south, south]])

    def planes_at(self, site: Array) -> Array:
        """Shaped (4, points)."""
        return np.asarray((self.gradients * (site[:, None] - self.xy)[:, None]).sum(axis=0) + self.points.response)

    def costs(self, site: Array) -> Array:
        """Sites shaped (2, m, 1) give a row for each."""
        north, east, south, west = self.directions
        across, along = self.points.x - site[0], self.points.y - site[1]
        costs: Array = np.maximum(east * across, -(west * across))
        costs += np.maximum(north * along, -(south * along))
        costs *= self.points.weight
        costs += self.points.response
        return costs

    def exceeds(self, sites: Array, cost: float) -> Array:
        """Which points cost more than this from any of a few sites."""
        exceeds = np.zeros(len(self), dtype=bool)
        for block in blocks(len(self), BLOCK):
            part = self.take(block)
            for site in sites.T:
                exceeds[block] |= part.costs(site) > cost
        return exceeds

    def at(self, sites: Array) -> Worst:
        cost, point = np.empty(sites.shape[1]), np.empty(sites.shape[1], np.intp)
        for block in blocks(sites.shape[1], 4 * BLOCK // len(self) + 1):
            costs = self.costs(sites[:, block, None])
            cost[block], point[block] = costs.max(axis=1), costs.argmax(axis=1)
        worst = self.take(point)
        north, east, south, west = worst.weights
        return Worst(cost, point, np.where(worst.xy > sites, [-east, -north], [west, south]))

    def binding(self, costs: Array) -> Array:
        """The points whose cost equals the worst."""
        north, east, south, west = self.weights
        steepness = np.maximum(east, west) + np.maximum(north, south)
        return replace(self.points, weight=steepness / 2).binding(costs)

    def level_stretch(self, site: Array, direction: Array, cost: float) -> tuple[float, float]:
        """The multiples of `direction` between which a site that is best on its line stays so."""
        points, gradients = self.points, self.gradients
        rates, steepness = (gradients * direction[:, None, None]).sum(axis=0), np.abs(gradients).sum(axis=0)
        precision = points.precision + 4 * ROUNDING * float(np.abs([site, direction]).max())
        slack = cost - self.planes_at(site)
        is_tight = slack <= 4 * (precision * steepness + ROUNDING * cost)
        is_level = np.abs(rates) <= precision * steepness
        if not (is_level & is_tight).any():
            return 0.0, 0.0
        steps = np.where(is_tight, 0, slack)[~is_level] / rates[~is_level]
        is_ahead = rates[~is_level] > 0
        return float(steps[~is_ahead].max(initial=-np.inf)), float(steps[is_ahead].min(initial=np.inf))

    def optimal_ends(self, site: Array, cost: float, pair: Array) -> Array:
        """From one optimal site, and the gradients, as columns, of the two planes that bear most of the optimum.

        Only planes that face each other exactly leave a line between them on which the cost is the same.
        """
        first, second = (pair / np.abs(pair).max(axis=0)).T
        ends = np.column_stack([site, site])
        if abs(cross(first, second)) > 4 * ROUNDING * abs(first[0] * second[1]):
            return ends
        direction = np.array([first[1], -first[0]]) * np.sign(first[1]) * (np.ptp(self.xy, axis=1).max() or 1)
        steps = np.outer(direction, self.level_stretch(site, direction, cost))
        return ends + steps if np.ptp(steps, axis=1).max() > SAME_SITE * self.points.precision else ends


def are_equal(directions: Array) -> bool:
    """Whether each point's four weights are one plain weight. The first point usually tells."""
    return all((part == part[0]).all() for part in (directions[:, :1], directions))
