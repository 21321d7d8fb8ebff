"""The Lagrangian bound, in which a row need not be placed just once, but pays its worth to each column that takes it.

Each column then fills a knapsack by itself, and the best ones open.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...support.arrays import Array
from ..clock import Clock
from .problem import CapacityProblem

# The step is halved after so many rounds without a gain, and the search ends at the second figure.
PATIENCE, LEAST_STEP = 12, 0.004


class Knapsacks(NamedTuple):
    # What each column earns, and its price of room.
    gains: Array
    prices: Array
    row: Array
    column: Array
    share: Array

    @classmethod
    def fill(cls, problem: CapacityProblem, worth: Array) -> Knapsacks:
        row, column = np.nonzero(problem.totals < worth[:, None])
        gain, load, width = worth[row] - problem.totals[row, column], problem.load[row], len(problem.capacity)
        rate = np.divide(gain, load, out=np.full(len(gain), np.inf), where=load > 0)
        order = np.lexsort((-rate, column))
        row, column, gain, load, rate = (each[order] for each in (row, column, gain, load, rate))
        in_earlier = np.append(0, np.cumsum(np.bincount(column, load, width)))[column]
        is_beyond = np.cumsum(load) - in_earlier > problem.capacity[column]
        prices = np.zeros(width)
        np.maximum.at(prices, column[is_beyond], np.where(load[is_beyond] > 0, rate[is_beyond], 0))
        # By the dual, which is never too low, however the sums above were rounded.
        gains = prices * problem.capacity + np.bincount(column, (gain - load * prices[column]).clip(0), width)
        return cls(gains, prices, row, column, (~is_beyond).astype(float))


class Relaxed(NamedTuple):
    bound: float
    worth: Array
    knapsacks: Knapsacks
    opened: Array

    @classmethod
    def at(cls, problem: CapacityProblem, worth: Array, unplaced: float) -> Relaxed:
        """For plans that leave at most so many without a place."""
        knapsacks, optional = Knapsacks.fill(problem, worth), np.flatnonzero(problem.is_optional)
        opened = np.union1d(problem.fixed, optional[np.argsort(-knapsacks.gains[optional])[: problem.count]])
        bound = worth.sum() - knapsacks.gains[opened].sum() - _dearest(worth, problem.people, unplaced) @ worth
        return cls(float(bound), worth, knapsacks, opened)

    def usable(self, problem: CapacityProblem, ceiling: float) -> Array:
        """The arcs that a plan with a total of up to this can use. A split plan can use a little of any."""
        gains, new = self.knapsacks.gains, self.opened[problem.is_optional[self.opened]]
        to_open = np.where(problem.is_optional, gains[new].min() - gains, 0).clip(0) if len(new) else 0 * gains
        to_use = (problem.totals + problem.load[:, None] * self.knapsacks.prices - self.worth[:, None]).clip(0)
        return np.asarray(np.isfinite(to_use) & (self.bound + to_open + (0 if problem.split else to_use) <= ceiling))


def ascend(problem: CapacityProblem, start: Relaxed, unplaced: float, aim: float, clock: Clock) -> Iterator[Relaxed]:
    """Each better bound that subgradient steps find. `aim` is the total of some plan."""
    best, now, step, idle = start, start, 1.0, 0
    while step > LEAST_STEP and best.bound < aim:
        clock.left()
        sacks = now.knapsacks
        taken = np.bincount(sacks.row, sacks.share * np.isin(sacks.column, now.opened), len(problem.people))
        slope = 1 - taken - _dearest(now.worth, problem.people, unplaced)
        if not slope.any():
            return
        # A row's worth is in proportion to its people, and so are its steps.
        change = step * (aim - now.bound) * slope * problem.people / float(slope**2 @ problem.people)
        now, idle = Relaxed.at(problem, (now.worth + change).clip(0), unplaced), idle + 1
        if now.bound > best.bound:
            idle *= now.bound < best.bound + 1e-3 * (aim - best.bound)
            yield (best := now)
        if idle >= PATIENCE:
            step, idle = step / 2, 0


def _dearest(worth: Array, people: Array, unplaced: float) -> Array:
    """The share of each row that is among so many people of the highest worth."""
    shares = np.zeros(len(worth))
    if unplaced > 0:
        order = np.argsort(-worth / people)
        shares[order] = ((unplaced - np.cumsum(people[order])) / people[order] + 1).clip(0, 1)
    return shares
