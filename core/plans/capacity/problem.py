"""A question with capacities, and a plan for it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...support.arrays import Array
from ..solvers.highs.allocation_models import Arcs

# A sum of loads may exceed a capacity by this share, which is only the rounding of the sum.
SAME_LOAD = 1e-12
# A solver's share that is this near to 0 or 1 is that.
SAME_SHARE = 1e-9


@dataclass(frozen=True, eq=False)
class CapacityProblem:
    """Rows are demand points with people, and columns are facilities."""

    # Infinite where a row may not go.
    costs: Array
    people: Array
    # The room that each row takes.
    load: Array
    capacity: Array
    # At most `count` of the optional columns open.
    is_optional: Array
    count: int
    split: bool

    def within(self, limit: float) -> CapacityProblem:
        return (
            self if limit >= self.farthest else replace(self, costs=np.where(self.costs <= limit, self.costs, np.inf))
        )

    @property
    def has_choice(self) -> bool:
        return bool(self.is_optional.any())

    @property
    def fixed(self) -> Array:
        return np.flatnonzero(~self.is_optional)

    @cached_property
    def everyone(self) -> float:
        return float(self.people.sum())

    @cached_property
    def farthest(self) -> float:
        return float(self.costs.max(where=np.isfinite(self.costs), initial=0))

    @cached_property
    def nearest(self) -> Array:
        return np.asarray(self.costs.min(axis=1))

    @cached_property
    def totals(self) -> Array:
        """The people's costs added up, for each row in each column."""
        return np.asarray(self.people[:, None] * self.costs)

    @property
    def penalty(self) -> float:
        """For a person who is not placed. To place one more, at most one other in each open column need move."""
        return (len(self.fixed) + self.count + 1) * (self.farthest or 1)

    def arcs(self, row: Array, column: Array) -> Arcs:
        return Arcs(row, column, self.people[row] * self.costs[row, column], self.load[row], self.people[row])


@dataclass(frozen=True, eq=False)
class Allocation:
    """The share of a row that goes to a column, for each arc in use. No column is over its capacity."""

    problem: CapacityProblem
    row: Array
    column: Array
    share: Array

    @classmethod
    def empty(cls, problem: CapacityProblem) -> Allocation:
        return cls(problem, np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))

    @classmethod
    def checked(cls, problem: CapacityProblem, row: Array, column: Array, share: Array) -> Allocation:
        """From a solver's shares, which may break any rule by its tolerance. Whole rows go where most of them did."""
        if problem.split:
            share = np.where(share < SAME_SHARE, 0, share)
            placed = np.bincount(row, share, len(problem.people))
            share = share / np.where(placed > 1 - SAME_SHARE, placed, 1)[row]
        else:
            share = (share > 0.5 + SAME_SHARE).astype(float)
        loads = np.bincount(column, share * problem.load[row], len(problem.capacity))
        for full in np.flatnonzero(loads > problem.capacity * (1 + SAME_LOAD)):
            own = np.flatnonzero((column == full) & (share > 0) & (problem.load[row] > 0))
            own = own[np.argsort(problem.costs[row[own], full], kind="stable")]
            share[own] = _fitting(share[own], problem.load[row[own]], problem.capacity[full], problem.split)
        return cls(problem, row[share > 0], column[share > 0], share[share > 0])

    @cached_property
    def left(self) -> Array:
        """The share of each row that is not placed."""
        left = 1.0 - np.bincount(self.row, self.share, len(self.problem.people))
        return np.where(left < SAME_LOAD, 0, left)

    @cached_property
    def unplaced(self) -> float:
        return float(self.problem.people @ self.left)

    @cached_property
    def costs(self) -> Array:
        return np.asarray(self.problem.costs[self.row, self.column])

    @property
    def people(self) -> Array:
        return np.asarray(self.share * self.problem.people[self.row])

    @cached_property
    def worst(self) -> float:
        return float(self.costs.max(initial=0))

    @cached_property
    def total(self) -> float:
        return float(self.people @ self.costs)

    @cached_property
    def placed(self) -> float:
        return float(self.people.sum())

    @property
    def mean(self) -> float:
        return self.total / self.placed if self.placed else np.nan

    @cached_property
    def loads(self) -> Array:
        return np.bincount(self.column, self.share * self.problem.load[self.row], len(self.problem.capacity))

    @property
    def opened(self) -> Array:
        """The fixed columns, and the optional ones that are in use."""
        return np.union1d(self.problem.fixed, self.column)

    def filled(self, columns: Array, limit: float = np.inf) -> Allocation:
        """With whoever still fits in these columns. In each round, rows ask their nearest, which takes the nearest."""
        problem, left, parts = self.problem, self.left.copy(), [(self.row, self.column, self.share)]
        room, waiting = (problem.capacity - self.loads)[columns], np.flatnonzero(left)
        noise = SAME_LOAD * problem.capacity[columns]
        while len(waiting) and len(columns):
            load, costs = problem.load[waiting, None], problem.costs[np.ix_(waiting, columns)]
            fits = room > np.where(load > 0, 1000 * noise, -np.inf) if problem.split else load <= room + noise / 2
            costs = np.where(fits & (costs <= limit), costs, np.inf)
            asked, cost = costs.argmin(axis=1), costs.min(axis=1)
            order = np.argsort(cost, kind="stable")[: np.count_nonzero(np.isfinite(cost))]
            waiting, asked = waiting[order], asked[order]
            for place in np.unique(asked):
                rows = waiting[asked == place]
                spare = float(max(room[place], 0) + noise[place] / 2 * (not problem.split))
                share = _fitting(left[rows], problem.load[rows], spare, problem.split)
                parts.append((rows[share > 0], np.full(np.count_nonzero(share), columns[place]), share[share > 0]))
                room[place] -= share @ problem.load[rows]
                left[rows] -= share
            waiting = waiting[left[waiting] > SAME_LOAD]
        if len(parts) == 1:
            return self
        row, column, share = map(np.concatenate, zip(*parts))
        arcs, place = np.unique(row * len(problem.capacity) + column, return_inverse=True)
        return Allocation(problem, *np.divmod(arcs, len(problem.capacity)), np.bincount(place, share))


def nearest_open(costs: Array, plan: Allocation) -> Array:
    """For any rows of costs: the nearest column that is open and has any capacity, or -1."""
    columns = plan.opened[plan.problem.capacity[plan.opened] > 0]
    if not len(columns):
        return np.full(len(costs), -1)
    return np.where(np.isfinite(costs[:, columns]).any(axis=1), columns[costs[:, columns].argmin(axis=1)], -1)


def are_whole(values: Array) -> bool:
    return not (values[np.isfinite(values)] % 1).any()


def _fitting(share: Array, load: Array, room: float, split: bool) -> Array:
    """As much of each share as there is room for, the first ones first."""
    through = np.cumsum(share * load)
    if not split:
        return np.where((through <= room) | (load == 0), share, 0.0)
    beyond = (through - room).clip(0) / np.where(load > 0, load, np.inf)
    return np.asarray((share - beyond).clip(0))
