"""Set cover: the fewest new facilities that serve the share within the limit, placed as well as so many can be.

    minimise p, and then z  subject to  Σ people[i] · [cost of i from its nearest facility ≤ z] ≥ share,  z ≤ limit

Once p is known this is the p-centre, whose search it goes on with.
"""

from __future__ import annotations

import contextlib
from dataclasses import dataclass

import numpy as np

from ...support.arrays import Array
from ...support.errors import InputError, NoSiteError
from ...support.text import tr
from ..assignment import Assignment
from ..clock import Clock, OutOfTimeError
from ..first import farthest_first, greedy_within
from ..problem import Problem
from ..reachable import refuse_beyond_reach
from ..searches.later_due import LaterDueSearch
from ..solution import Ending, Objective, Solution
from ..solvers import UndecidedError
from .goal import GRACE, Found, Goal, Words, share_cost
from .p_centre import PCentre

MOST_FACILITIES = 2000


@dataclass(frozen=True, eq=False)
class SetCover(PCentre):
    NAME, LABEL = "fewest", "The fewest facilities that meet the standard"
    USES_COUNT, WORST_FIRST = False, None

    def __post_init__(self) -> None:
        self._required_limit(tr("the fewest facilities"))

    @property
    def _limit(self) -> float:
        return self.limit or 0.0

    def objectives(self, problem: Problem, costs: Array, count: int) -> tuple[Objective, ...]:
        cost = share_cost(problem, costs)
        if self.counts_chances:
            is_met = bool(problem.within(np.array([cost.value]), self._limit).any())
        else:
            is_met = self.share.people[problem.within(costs, self._limit)].sum() >= self.share.needed
        return Objective(count if is_met else np.inf, 0), cost

    def for_count(self, count: int) -> Goal:
        return PCentre(count, self.limit, self.share)

    def search(self, problem: Problem, start: Assignment, clock: Clock) -> Found:
        limit = problem.with_rounding(self._limit)
        first = self._first_answer(problem, limit, clock)
        # No new facility, or one at the optimum for everyone, cannot be bettered.
        if not first.count or (first.count == 1 and self.share.is_everyone and problem.today.is_empty):
            return Found(first, (first.count, first.cost), Ending.BY_ITSELF, first.cost)
        search, ending = self._search_from(problem, first, clock), Ending.OUT_OF_TIME
        with contextlib.suppress(OutOfTimeError):
            search.lower_the_count(limit)
            ending = Ending.BY_ITSELF
        return Found(search.best, (search.fewest, search.lower), ending, search.lower)

    def search_later_due(self, problem: Problem, search: LaterDueSearch) -> None:
        search.lower_the_count(problem.with_rounding(self._limit))

    def later_due_bounds(self, problem: Problem, search: LaterDueSearch) -> tuple[float, ...]:
        return search.fewest, search.lower

    def _first_answer(self, problem: Problem, limit: float, clock: Clock) -> Assignment:
        start, feedback = problem.today, clock.feedback
        if not self.share.is_everyone:
            refuse_beyond_reach(start, limit, clock, only_if_plain=True)
            start = greedy_within(start, limit, MOST_FACILITIES, feedback)
        first = farthest_first(start, MOST_FACILITIES, feedback, limit)
        if first.cost <= limit:
            return first
        clock = clock.with_at_least(GRACE)
        try:
            refuse_beyond_reach(first, limit, clock)
            if first.count >= MOST_FACILITIES:
                raise InputError(
                    tr(
                        "A first answer that meets the standard needs more than {most:,} facilities, which is beyond "
                        "this tool. Check that the standard is in the cost unit.",
                        most=MOST_FACILITIES,
                    )
                )
            # Everyone can be reached, so two points want the same parcel.
            most = int(min(problem.space.room, MOST_FACILITIES))
            found = self._search_from(problem, first, clock).reach(limit, most, exact=True)
        except (OutOfTimeError, UndecidedError):
            raise NoSiteError(
                tr(
                    "No plan that meets the standard was found in time, and there may be none{why}. Raise the "
                    "standard, or the time limit.",
                    why=tr(": a parcel takes only one facility") if problem.space.room < np.inf else "",
                )
            ) from None
        if found is None:
            rule = tr(" with at most one facility in each parcel") if problem.space.room < np.inf else ""
            raise NoSiteError(tr("No plan meets the standard{rule}. Raise the standard.", rule=rule))
        return found

    def headline(self, solution: Solution, words: Words) -> str:
        if not solution.plan.count:
            return tr("No new facility is needed: today's keep {whom} within {standard}, {on}.", **words._asdict())
        if solution.plan.count == 1 or not solution.objectives[0].is_met:
            return tr("{facilities} can keep {whom} within {standard}, {on}.", **words._asdict())
        return tr("{facilities} are the fewest that keep {whom} within {standard}, {on}.", **words._asdict())

    def remark(self, solution: Solution, words: Words) -> str:
        return tr("This plan keeps {whom} within {cost}.", **words._asdict()) if solution.plan.count else ""

    def claim(self, words: Words) -> str:
        return tr("fewer cannot meet the standard, and {claim}", claim=super().claim(words))

    def doubt(self, solution: Solution, words: Words) -> str:
        if solution.objectives[0].is_met:
            return super().doubt(solution, words)
        return tr(
            "That number is not proven: {among}, as few as {fewest} might do.",
            among=words.among,
            fewest=words.in_words(int(solution.bound)),
        )

    def doubt_of_count(self, solution: Solution) -> str:
        if solution.objectives[0].is_met:
            return ""
        return tr("As few as {fewest} might meet the standard.", fewest=int(solution.bound))
