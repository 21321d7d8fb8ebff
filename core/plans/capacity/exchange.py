"""Lower the total of a whole plan by moving one row, or by swapping two."""

from __future__ import annotations

import numpy as np

from ..clock import Clock
from .problem import Allocation

# Each row is tried against every other, so larger plans are left to the repacking, which suits their small rows.
MOST_ROWS = 3000


def exchanged(plan: Allocation, limit: float, clock: Clock) -> Allocation:
    """The same rows, once no move or swap gains, or the clock has stopped."""
    problem, columns = plan.problem, plan.opened
    if problem.split or len(plan.row) > MOST_ROWS:
        return plan
    table = np.ix_(plan.row, columns)
    totals = np.where(problem.costs[table] <= limit, problem.totals[table], np.inf)
    load, at, rows = problem.load[plan.row], np.searchsorted(columns, plan.column), np.arange(len(plan.row))
    room, least_gain, has_gained = (problem.capacity - plan.loads)[columns], 1e-9 * plan.total, True
    while has_gained and clock.spare():
        clock.feedback.check()
        has_gained = False
        for row in rows:
            here, more = at[row], load[row] - load
            moves = np.where(load[row] <= room, totals[row, here] - totals[row], 0)
            swaps = totals[row, here] + totals[rows, at] - totals[row, at] - totals[:, here]
            swaps = np.where((more <= room[at]) & (-more <= room[here]), swaps, 0)
            if max(moves.max(), swaps.max()) <= least_gain:
                continue
            if moves.max() >= swaps.max():
                there, shifted = moves.argmax(), load[row]
            else:
                other = swaps.argmax()
                there, shifted, at[other] = at[other], more[other], here
            at[row], has_gained = there, True
            room[here] += shifted
            room[there] -= shifted
    return Allocation.checked(problem, plan.row, columns[at], plan.share)
