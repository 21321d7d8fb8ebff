"""Integer programmes: of the whole problem, and of the rows that are nearly as well off in another column."""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array
from ..clock import Clock
from ..solvers.highs.allocation_models import assignment
from .problem import Allocation
from .transport import Transport

# A row that may move is offered so many columns.
NEAREST = 4


def solve_arcs(
    kept: Allocation, row: Array, column: Array, unplaced: float | None, clock: Clock, **options: float
) -> tuple[Allocation | None, float]:
    """The best use of these arcs beside what is `kept`, and a bound for it.

    It has the lowest total that leaves so many unplaced. With None it has the fewest unplaced, and bounds those.
    With a `gap` of infinity any plan will do, and HiGHS finds one far sooner if it is told of no costs.
    """
    problem = kept.problem
    if not len(row):
        return (
            (None, kept.unplaced) if unplaced is None else (None, kept.total if kept.unplaced <= unplaced else np.inf)
        )
    arcs, room = problem.arcs(row, column), (problem.capacity - kept.loads).clip(0)
    arcs = arcs._replace(cost=-arcs.people) if unplaced is None else arcs
    if options.get("gap") == np.inf:
        arcs, options = arcs._replace(cost=0 * arcs.cost), options | {"gap": 0}
    is_optional = problem.is_optional & np.isin(np.arange(len(room)), column)
    # With no more columns than may open, there is nothing to choose.
    is_optional &= len(np.union1d(kept.opened, column)) > len(problem.fixed) + problem.count
    needed = 0 if unplaced is None else kept.unplaced - unplaced
    shares, bound = assignment(arcs, room, is_optional, problem.count, needed, clock, split=problem.split, **options)
    bound += kept.unplaced if unplaced is None else kept.total
    if shares is None:
        return None, bound
    parts = zip((kept.row, kept.column, kept.share), (row, column, shares))
    return Allocation.checked(problem, *map(np.concatenate, parts)), bound


def repacked(split: Transport, size: int, unplaced: float | None, clock: Clock, **options: float) -> Allocation | None:
    """A whole plan near a split one, in which about `size` rows may move."""
    plan, columns, problem = split.plan, split.columns, split.plan.problem
    costs = np.where(problem.costs[:, columns] <= split.limit, problem.costs[:, columns], np.inf)
    regrets = problem.people[:, None] * costs + problem.load[:, None] * split.prices - split.worth[:, None]
    others = regrets.copy()
    others[plan.row, np.searchsorted(columns, plan.column)] = np.inf
    regret = others.min(axis=1, initial=np.inf)
    if unplaced != 0:
        regret = np.minimum(regret, np.where(plan.left, np.inf, problem.people * problem.penalty - split.worth))
    free = np.argsort(np.where((plan.left > 0) & (unplaced == 0), -np.inf, regret), kind="stable")[:size]
    nearest = np.argsort(regrets[free], axis=1, kind="stable")[:, :NEAREST]
    row, place = np.repeat(free, nearest.shape[1]), nearest.ravel()
    is_allowed, stays = np.isfinite(costs[row, place]), ~np.isin(plan.row, free)
    kept = Allocation(problem, plan.row[stays], plan.column[stays], plan.share[stays])
    return solve_arcs(kept, row[is_allowed], columns[place[is_allowed]], unplaced, clock, **options)[0]
