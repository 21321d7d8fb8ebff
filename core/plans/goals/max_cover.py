"""Maximal cover: the most people that p new facilities serve within the limit.

minimise Σ people[i] · [cost of i from its nearest facility > limit],  with at most p new sites
"""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...support.arrays import Array
from ...support.text import tr
from ..assignment import Assignment
from ..clock import Clock, OutOfTimeError
from ..first import greedy_for_loss
from ..problem import Problem
from ..searches.later_due import LaterDueSearch
from ..searches.share import ShareSearch
from ..settle import lower_mean
from ..solution import Ending, Objective, Solution
from ..solvers import SAME_PEOPLE
from .goal import Found, Goal, Words


@dataclass(frozen=True, eq=False)
class MaxCover(Goal):
    NAME, LABEL = "most_people", "The most people within the standard"
    CHARTED = "served"

    def __post_init__(self) -> None:
        self._required_limit(tr("the most people"))

    @property
    def _limit(self) -> float:
        return self.limit or 0.0

    def objectives(self, problem: Problem, costs: Array, count: int) -> tuple[Objective, ...]:
        at_best = np.minimum(problem.space.floor, problem.costs_today)
        left_out, least = (
            float(self.share.people @ (1 - problem.chances(each, self._limit))) for each in (costs, at_best)
        )
        return (Objective(left_out, least, 200 * SAME_PEOPLE * self.share.total),)

    @property
    def counts_chances(self) -> bool:
        return self.share.varies

    def is_answered_by(self, problem: Problem, costs: Array) -> bool:
        return True

    def zone(self, cost: float, served: float, tolerance: float) -> tuple[float, float]:
        return self._limit, self.share.total * served / 100 * (1 - tolerance - SAME_PEOPLE)

    def _searched_limit(self, problem: Problem) -> float:
        return self._limit if self.share.varies else problem.with_rounding(self._limit)

    def search(self, problem: Problem, start: Assignment, clock: Clock) -> Found:
        limit = self._searched_limit(problem)
        first = greedy_for_loss(start, self.count, self.share.loss(limit), clock.feedback)
        search, ending = ShareSearch(problem.today, first, clock), Ending.OUT_OF_TIME
        with contextlib.suppress(OutOfTimeError):
            search.serve_most(limit, self.count)
            ending = Ending.BY_ITSELF
        return Found(search.best, (self.share.total - search.most_people,), ending)

    def search_later_due(self, problem: Problem, search: LaterDueSearch) -> None:
        search.lower_the_loss(self.share.loss(self._searched_limit(problem)), self.count)

    def later_due_bounds(self, problem: Problem, search: LaterDueSearch) -> tuple[float, ...]:
        return (search.least_loss,)

    def settled(self, problem: Problem, plan: Assignment, clock: Clock) -> Assignment:
        is_served = problem.within(plan.costs, self._limit)
        reached = float(plan.costs[is_served].max(initial=self._limit))
        served = float(self.share.people[plan.costs <= reached].sum())
        return lower_mean(
            plan, problem.today, reached, np.inf if is_served.all() else served * (1 - SAME_PEOPLE), clock
        )

    def told_bound(self, bound: float) -> float:
        return round(100 * (1 - bound / self.share.total), 10)

    def outputs(self, solution: Solution) -> dict[str, Any]:
        return {"SERVED_BOUND": self.told_bound(solution.bound)}

    def headline(self, solution: Solution, words: Words) -> str:
        if not solution.plan.count:
            return tr("No new facility was placed: today's keep {served} within {standard}, {on}.", **words._asdict())
        return tr("{facilities} can bring {served} within {standard}, {on}.", **words._asdict())

    def achieved(self, words: Words) -> str:
        return tr("{percent} are within {standard}", percent=words.percent, standard=words.standard)

    def claim(self, words: Words) -> str:
        return tr("no plan with as many brings more within {standard}", standard=words.standard)

    def out_of_reach(self, solution: Solution, words: Words) -> str:
        return tr("serve more than {bound}", bound=words.percent_at_most(self.told_bound(solution.bound)))

    def doubt(self, solution: Solution, words: Words) -> str:
        bound = words.percent_at_most(self.told_bound(solution.bound))
        more = words.percent_at_most(self.told_bound(solution.bound) - self.told_bound(solution.value))
        return tr(
            "This is not proven to be the best {among}, but no plan with as many serves more than {bound}. So another "
            "plan could at best serve a further {more} of the total.",
            among=words.among,
            bound=bound,
            more=more,
        )
