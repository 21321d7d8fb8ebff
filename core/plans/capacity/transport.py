"""The transport problem: the lowest total cost with the sites fixed and rows split, and the price of room.

Most rows go to the column that is cheapest at those prices. So the linear programme has only the arcs that some prices
have made attractive, and gains more until the prices make no other so.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...support.arrays import Array
from ..clock import Clock
from ..solvers.highs.allocation_models import Arcs, shifts
from .problem import Allocation, CapacityProblem

# A table with no more entries than this is given whole. Beyond the second figure, a sample finds the first prices.
FEW_ARCS, MANY_ROWS, STRIDE = 600, 4000, 5


class Transport(NamedTuple):
    # It is whole if the problem is, and then leaves out what the split rows did not fit.
    plan: Allocation
    columns: Array
    limit: float
    # Of a unit of room in each of those columns.
    prices: Array
    # Each row's total with the price of its room, where that is lowest; or its penalty.
    worth: Array
    # No plan with these sites has a lower total with its penalties.
    value: float
    # If rows are split.
    unplaced: float

    def largest_first(self, clock: Clock) -> Allocation:
        """A whole plan: each row takes its cheapest column with room, at these prices. Small rows fill the gaps."""
        problem, columns = self.plan.problem, self.columns
        room, taken = problem.capacity[columns].copy(), np.full(len(problem.load), -1)
        for row in np.argsort(-problem.load, kind="stable"):
            clock.left()
            load, costs = problem.load[row], problem.costs[row, columns]
            fits = np.flatnonzero((load <= room) & np.isfinite(costs) & (costs <= self.limit))
            if len(fits):
                taken[row] = fits[(problem.people[row] * costs[fits] + load * self.prices[fits]).argmin()]
                room[taken[row]] -= load
        rows = np.flatnonzero(taken >= 0)
        return Allocation.checked(problem, rows, columns[taken[rows]], np.ones(len(rows)))


def transport(problem: CapacityProblem, columns: Array, limit: float, clock: Clock) -> Transport:
    costs = problem.costs[:, columns]
    # The last column takes those who are not placed.
    totals = problem.people[:, None] * np.column_stack(
        [np.where(costs <= limit, costs, np.inf), np.full(len(costs), problem.penalty)]
    )
    room = np.append(np.minimum(problem.capacity[columns], problem.load.sum()), problem.load.sum())
    row, column, share, found = _solve(totals, problem.load, room, clock)
    worth = (totals + problem.load[:, None] * found).min(axis=1)
    placed = column < len(columns)
    plan = Allocation.checked(problem, row[placed], columns[column[placed]], share[placed])
    return Transport(
        plan,
        columns,
        limit,
        found[:-1],
        worth,
        float(worth.sum() - found @ room),
        float(share[~placed] @ problem.people[row[~placed]]),
    )


def _solve(totals: Array, load: Array, room: Array, clock: Clock) -> tuple[Array, Array, Array, Array]:
    """The rows, columns and shares of the arcs, and the prices."""
    rows, prices = np.arange(len(load)), None
    if len(load) > MANY_ROWS and load[::STRIDE].any():
        part = load[::STRIDE].sum() / load.sum()
        prices = _solve(totals[::STRIDE], load[::STRIDE], room * part, clock)[3]
    priced = totals if prices is None else totals + load[:, None] * prices
    home = priced.argmin(axis=1)
    spare = room - np.bincount(home, load, len(room))
    if prices is None and spare.min() >= 0:
        return rows, home, np.ones(len(rows)), np.zeros(len(room))
    is_active = np.isfinite(totals) if totals.size <= FEW_ARCS else _runners_up(priced, home)
    overflow = 2 * float((totals[load > 0, -1] / load[load > 0]).max(initial=0))
    while True:
        is_active[rows, home] = False
        row, column = np.nonzero(is_active)
        arcs = Arcs(row, column, totals[row, column] - totals[row, home[row]], load[row], load[row])
        moved, prices = shifts(arcs, home[row], spare, overflow, clock) if len(row) else (np.empty(0), 0 * room)
        prices[-1], is_active[rows, home] = 0, True
        priced = totals + load[:, None] * prices
        best = priced.argmin(axis=1)
        missed = np.flatnonzero(priced[rows, best] < priced.min(axis=1, where=is_active, initial=np.inf) * (1 - 1e-12))
        if not len(missed):
            shares = np.append(1 - np.bincount(row, moved, len(rows)), moved)
            return np.append(rows, row), np.append(home, column), shares, prices
        is_active[missed, best[missed]] = True


def _runners_up(priced: Array, home: Array) -> Array:
    others = np.where(np.arange(priced.shape[1]) == home[:, None], np.inf, priced)
    return np.asarray((np.arange(priced.shape[1]) == others.argmin(axis=1)[:, None]) & np.isfinite(others))
