"""The last step of a plan: using the freedom that the goal leaves to each site."""

from __future__ import annotations

import numpy as np

from ..support.arrays import Array
from .assignment import Assignment, extend, taken_lots
from .clock import Clock
from .solution import PRECISION
from .solvers import SAME_PEOPLE
from .space import Relocation

# For this many rounds a site goes to its recommended spot even if it is optimal already. That alone could cycle.
TIDYING_ROUNDS = 6
# Lowering the mean stops after this many rounds, or once the sites have been compared with this many points.
MEAN_ROUNDS, MEAN_WORK = 8, 1e9
# A round that lowers the mean by less than this share is the last.
SMALL_GAIN = 1e-3


def centre_each(plan: Assignment, base: Assignment, clock: Clock) -> Assignment:
    """Move sites and points in turn until every site is optimal for the points that it serves.

    Moving a site only to lower its worst cost lowers the sorted list of all costs, so this ends.
    """
    solved: dict[bytes, tuple[float, Array]] = {}
    base, count, tidying = base.keeping(plan.kept), plan.count + plan.stayed, TIDYING_ROUNDS
    while clock.spare():
        sites, previous, solved = [], solved, {}
        for site, points in zip(plan.sites, plan.clusters()):
            if not len(points):
                continue
            key, people = points.tobytes(), plan.share.people[points]
            cost, recommended = solved[key] = previous.get(key) or plan.space.final_site(points, people)
            improves = plan.costs[points].max() > cost * (1 + PRECISION)
            sites.append(recommended if tidying > 0 or improves else site)
        if [site.tolist() for site in sites] == [site.tolist() for site in plan.sites]:
            return plan
        plan, tidying = extend(base.adding(sites), count, clock.feedback), tidying - 1
    return plan


def lower_mean(plan: Assignment, base: Assignment, cost: float, needed: float, clock: Clock) -> Assignment:
    """Move one site at a time to lower the mean, while `needed` people stay within `cost`. Infinity is everyone."""
    base, share, work = base.keeping(plan.kept), plan.share, 0.0
    for _ in range(MEAN_ROUNDS):
        before = share.mean(plan.costs)
        for index in range(plan.count):
            clock.feedback.check()
            if (work := work + plan.count * len(plan.costs)) < MEAN_WORK and clock.spare():
                plan = _with_median_site(plan, base, index, cost, needed)
        useful = [site for site, points in zip(plan.sites, plan.clusters()) if len(points)]
        if len(useful) < plan.count:
            plan = extend(base.adding(useful), plan.count + plan.stayed, clock.feedback)
        if share.mean(plan.costs) >= before * (1 - (SMALL_GAIN if len(plan.costs) > 2000 else PRECISION)):
            break
    return plan


def _with_median_site(plan: Assignment, base: Assignment, index: int, cost: float, needed: float) -> Assignment:
    space, people = plan.space, plan.share.people
    rest = [*plan.sites[:index], *plan.sites[index + 1 :]]
    others = base.adding(rest).costs
    left = np.flatnonzero(others > cost)
    own_need = min(needed, plan.share.total * (1 - SAME_PEOPLE)) - float(people[others <= cost].sum())
    nearest, taken = plan.site_of == index, taken_lots(space, rest)
    site = space.median_site(Relocation(left, cost, own_need, people, plan.costs, others, nearest, taken))
    if site is None:
        return plan
    moved = base.adding([*rest[:index], site, *rest[index:]])
    within = moved.costs <= cost
    # A sum could lose a tiny hamlet in its rounding.
    keeps_goal = within.all() if needed == np.inf else people[within].sum() >= needed
    lowers_mean = plan.share.mean(moved.costs) < plan.share.mean(plan.costs) * (1 - PRECISION)
    return moved if keeps_goal and lowers_mean else plan
