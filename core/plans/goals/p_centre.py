"""The p-centre: the lowest cost within which p new facilities serve the share.

    minimise z  subject to  Σ people[i] · [cost of i from its nearest facility ≤ z] ≥ share,  with at most p new sites

Whether some z can be reached is a cover problem, so the search bisects on z.
"""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...support.arrays import Array
from ...support.text import tr
from ..assignment import Assignment
from ..clock import Clock, OutOfTimeError
from ..first import farthest_first, greedy_for_share
from ..problem import Problem
from ..searches.active_set import ActiveSetSearch
from ..searches.bisection import Search
from ..searches.later_due import LaterDueSearch
from ..searches.share import ShareSearch
from ..settle import centre_each, lower_mean
from ..solution import Ending, Objective, Solution
from .goal import Found, Goal, Words, at_best_shorter, share_cost


@dataclass(frozen=True, eq=False)
class PCentre(Goal):
    NAME, LABEL = "lowest_cost", "The lowest cost"
    AIMS_AT_SHARE = True
    WORST_FIRST: ClassVar[bool | None] = True

    def objectives(self, problem: Problem, costs: Array, count: int) -> tuple[Objective, ...]:
        return (share_cost(problem, costs),)

    @property
    def worst_trip_decides(self) -> bool:
        return self.share.is_everyone

    def zone(self, cost: float, served: float, tolerance: float) -> tuple[float, float]:
        return cost * (1 + tolerance), self.share.needed

    def search(self, problem: Problem, start: Assignment, clock: Clock) -> Found:
        if self._is_one_centre(problem):
            # That is solved exactly, and needs no search.
            plan = farthest_first(problem.today, 1, clock.feedback)
            return Found(plan, (plan.cost,), Ending.BY_ITSELF, plan.cost)
        first = (farthest_first if self.share.is_everyone else greedy_for_share)(start, self.count, clock.feedback)
        search, ending = self._search_from(problem, first, clock), Ending.OUT_OF_TIME
        with contextlib.suppress(OutOfTimeError):
            search.lower_the_cost(self.count)
            ending = Ending.BY_ITSELF
        return Found(search.best, (search.lower,), ending, search.lower)

    def search_later_due(self, problem: Problem, search: LaterDueSearch) -> None:
        search.lower_the_cost(self.count)

    def later_due_bounds(self, problem: Problem, search: LaterDueSearch) -> tuple[float, ...]:
        return (search.lower,)

    def settled(self, problem: Problem, plan: Assignment, clock: Clock) -> Assignment:
        if self.share.is_everyone and problem.space.has_optimal_segments:
            return centre_each(plan, problem.today, clock)
        if self._is_one_centre(problem) and problem.space.is_anywhere:
            # The optimum leaves such a site no freedom.
            return plan
        return lower_mean(
            plan, problem.today, plan.cost, np.inf if self.share.is_everyone else self.share.needed, clock
        )

    def _is_one_centre(self, problem: Problem) -> bool:
        return self.is_single and self.share.is_everyone and problem.today.is_empty and not problem.closable

    def _search_from(self, problem: Problem, first: Assignment, clock: Clock) -> Search:
        # An active set's covers have one quota.
        return (ActiveSetSearch if self.share.is_everyone and not problem.closable else ShareSearch)(
            problem.today, first, clock
        )

    def headline(self, solution: Solution, words: Words) -> str:
        if not solution.plan.count:
            return tr("No new facility was placed: today's keep {whom} within {cost}, {on}.", **words._asdict())
        return tr("{facilities} can keep {whom} within {cost}, {on}.", **words._asdict())

    def achieved(self, words: Words) -> str:
        return tr("{what} is {cost}", what=words.what, cost=words.cost)

    def claim(self, words: Words) -> str:
        return tr("no plan with as many shortens {what}", what=words.what)

    def out_of_reach(self, solution: Solution, words: Words) -> str:
        return tr("be below {bound}", bound=words.cost_at_least(solution.cost.least))

    def doubt(self, solution: Solution, words: Words) -> str:
        bound = words.cost_at_least(solution.cost.least)
        doubt = tr(
            "This is not proven to be the best {among}, but no plan with as many gets below {bound}.",
            among=words.among,
            bound=bound,
        )
        return f"{doubt} {at_best_shorter(solution.cost, words.what, words)}"
