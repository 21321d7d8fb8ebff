"""The whole search for a plan, from a first answer to the sites that are handed back."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..support.arrays import Array
from ..support.feedback import Feedback
from ..support.libraries import need
from .bounds import PRECISION, Search
from .clock import Clock, OutOfTimeError
from .everyone import EveryoneSearch
from .first import first_answer, first_within
from .goal import FEWEST, MOST_PEOPLE, Goal
from .service import EVERYONE, Service, recentre
from .settle import centre_each, lower_mean
from .sharing import ShareSearch
from .solvers import SAME_PEOPLE
from .travel import Travel

FIRST_ROUNDS = 20


@dataclass(frozen=True, eq=False)
class Plan:
    service: Service
    # No plan with as many facilities serves the share below this cost.
    lower_bound: float
    proven: bool
    out_of_time: bool
    # For the fewest facilities: fewer new ones than this cannot meet the limit.
    fewest: int
    # For the most people: the percentage that no plan can exceed.
    served_bound: float | None


def plan_facilities(base: Service, goal: Goal, clock: Clock, centred: bool = False) -> Plan:
    """Add facilities to those of `base`, whose points all have people.

    Where the goal leaves a site free, it lowers the mean cost; or if `centred`, its own points' worst cost.
    """
    plan = search_plan(base, goal, clock)
    service = _settled(plan.service, base, goal, centred, clock.feedback)
    if goal.kind == MOST_PEOPLE:
        return Plan(service, plan.lower_bound, plan.proven, plan.out_of_time, plan.fewest, plan.served_bound)
    optimal = plan.lower_bound >= min(service.cost, plan.service.cost) * (1 - PRECISION)
    proven = optimal and (goal.kind != FEWEST or plan.fewest >= service.count)
    return Plan(service, service.cost if optimal else plan.lower_bound, proven, plan.out_of_time, plan.fewest, None)


def search_plan(base: Service, goal: Goal, clock: Clock, start: Service | None = None) -> Plan:
    """The same, with the sites as the search leaves them. `start` is a plan with fewer sites to build on."""
    need("scipy.sparse")
    # One facility is always searched to the end.
    clock = Clock(np.inf, clock.feedback) if goal.is_single else clock
    limit = np.inf if goal.limit is None else with_rounding(goal.limit, base.travel)
    kind = ShareSearch if goal.counts_people else EveryoneSearch
    if goal.kind == FEWEST:
        first = first_within(base, limit, lambda best: kind(base, best, Clock(np.inf, clock.feedback)), clock.feedback)
    else:
        first = first_answer(start or base, goal.count, clock.feedback)
    search, out_of_time = kind(base, first, clock), False
    try:
        if isinstance(search, ShareSearch) and goal.kind == MOST_PEOPLE:
            search.serve_most(limit, goal.count)
        else:
            _narrow(search, base, goal, limit, clock, is_centre=start is None and goal.kind != FEWEST)
    except OutOfTimeError:
        out_of_time = True

    best = search.best
    if isinstance(search, ShareSearch) and goal.kind == MOST_PEOPLE:
        served = float(goal.share.people[within(best.costs, goal.limit or 0, base.travel)].sum())
        proven = served >= search.most_people - 200 * SAME_PEOPLE * goal.share.total
        most = 100 * (served if proven else search.most_people) / goal.share.total
        return Plan(best, search.lower, proven, out_of_time, 0, min(most, 100.0))
    proven = search.proven and (goal.kind != FEWEST or search.fewest >= best.count)
    return Plan(best, best.cost if search.proven else search.lower, proven, out_of_time, search.fewest, None)


def with_rounding(limit: float, travel: Travel) -> float:
    return limit * (1 + PRECISION) + float(travel.noise(limit, EVERYONE).max())


def within(costs: Array, limit: float, travel: Travel) -> Array:
    """With twice the search's allowance, since its sites are themselves rounded."""
    return np.asarray(costs <= with_rounding(with_rounding(limit, travel), travel) + 4 * travel.noise(limit, EVERYONE))


def _narrow(search: Search, base: Service, goal: Goal, limit: float, clock: Clock, is_centre: bool) -> None:
    """`is_centre` says that a first answer of one site is at the optimum for all the points."""
    everyone = goal.share.is_everyone
    if (
        everyone
        and base.is_empty
        and search.best.count == 1
        and (goal.kind == FEWEST or (is_centre and goal.is_single))
    ):
        search.lower = search.best.cost
        return
    if not search.best.count:
        search.lower = search.best.cost
        return
    _polish(search, base, clock)
    if goal.kind == FEWEST:
        search.narrow_count(limit)
    if everyone:
        search.lower = max(search.lower, search.best.least_for(int(search.best.costs.argmax())))
    search.narrow(search.best.count if goal.kind == FEWEST else goal.count)


def _polish(search: Search, base: Service, clock: Clock) -> None:
    for _ in range(FIRST_ROUNDS):
        clock.left()
        before, search.best = search.best, recentre(search.best, base, clock.feedback, 1)
        if search.best is before:
            return


def _settled(service: Service, base: Service, goal: Goal, centred: bool, feedback: Feedback) -> Service:
    if centred:
        return centre_each(service, base, feedback)
    if goal.kind == MOST_PEOPLE:
        limit = goal.limit or 0
        reached = service.costs[within(service.costs, limit, base.travel)].max(initial=limit)
        return lower_mean(service, base, max(float(reached), limit), True, feedback)
    return lower_mean(service, base, service.cost, False, feedback)
