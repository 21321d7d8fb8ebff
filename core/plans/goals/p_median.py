"""The p-median: the lowest mean cost over the people, with p new facilities and nobody beyond any limit.

minimise Σ people[i] · cost of i from its nearest facility / Σ people[i]  subject to  every such cost ≤ limit
"""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...support.arrays import Array
from ...support.errors import NoSiteError
from ...support.text import tr
from ..assignment import Assignment
from ..clock import Clock, OutOfTimeError
from ..first import farthest_first, greedy_for_loss
from ..losses import TripCost
from ..problem import Problem
from ..reachable import refuse_beyond_reach
from ..searches.active_set import ActiveSetSearch
from ..searches.later_due import LaterDueSearch
from ..searches.lowest_sum import SumSearch
from ..searches.share import ShareSearch
from ..settle import lower_mean
from ..share import Share
from ..solution import Ending, Objective, Solution
from ..solvers import UndecidedError
from .goal import GRACE, Found, Goal, Words, at_best_shorter


@dataclass(frozen=True, eq=False)
class PMedian(Goal):
    NAME, LABEL = "lowest_mean", "The lowest mean cost"
    USES_SHARE, WORST_FIRST, CHARTED = False, False, "mean"

    def objectives(self, problem: Problem, costs: Array, count: int) -> tuple[Objective, ...]:
        ceiling, mean = self._ceiling(problem), self.share.mean(costs)
        least = self.share.mean(np.minimum(problem.space.floor, problem.costs_today))
        is_allowed = ceiling == np.inf or problem.within(costs, ceiling).all()
        return (Objective(mean if is_allowed else np.inf, least, problem.rounding_of(mean)),)

    @property
    def heeds_clock(self) -> bool:
        return True

    @property
    def counts_chances(self) -> bool:
        return False

    def is_answered_by(self, problem: Problem, costs: Array) -> bool:
        return bool(costs.max() <= problem.space.farthest)

    def search(self, problem: Problem, start: Assignment, clock: Clock) -> Found:
        ceiling = self._ceiling(problem)
        first = greedy_for_loss(start, self.count, TripCost(), clock.feedback)
        if ceiling < np.inf and not problem.within(first.costs, ceiling).all():
            first = self._within_ceiling(
                problem, start.kept, problem.with_rounding(ceiling), clock.with_at_least(GRACE)
            )
        if ceiling < np.inf:
            ceiling = max(problem.with_rounding(ceiling), float(first.costs.max()))
        total = self.share.total
        rounding = total * problem.rounding_of(self.share.mean(first.costs)) / 4
        search, ending = SumSearch(problem.today, first, self.count, TripCost(ceiling), clock), Ending.OUT_OF_TIME
        with contextlib.suppress(OutOfTimeError):
            search.minimise(rounding, self._status, vertices_within=self._ceiling(problem))
            ending = Ending.BY_ITSELF
        return Found(search.best, (search.lower / total,), ending)

    def search_later_due(self, problem: Problem, search: LaterDueSearch) -> None:
        ceiling = self._ceiling(problem)
        search.lower_the_loss(TripCost(ceiling if ceiling == np.inf else problem.with_rounding(ceiling)), self.count)

    def later_due_bounds(self, problem: Problem, search: LaterDueSearch) -> tuple[float, ...]:
        if self._ceiling(problem) < np.inf and not problem.within(search.best.costs, self._ceiling(problem)).all():
            raise self._no_plan(is_proven=search.least_loss == np.inf)
        return (search.least_loss / self.share.total,)

    def settled(self, problem: Problem, plan: Assignment, clock: Clock) -> Assignment:
        worst, ceiling = float(plan.costs.max()), self._ceiling(problem)
        if ceiling == np.inf:
            return lower_mean(plan, problem.today, worst, 0, clock)
        return lower_mean(plan, problem.today, max(worst, ceiling), np.inf, clock)

    def _ceiling(self, problem: Problem) -> float:
        return min(np.inf if self.limit is None else self.limit, problem.space.farthest)

    def _within_ceiling(self, problem: Problem, kept: tuple[int, ...], ceiling: float, clock: Clock) -> Assignment:
        """Any plan at all, by the p-centre's search."""
        today = Assignment.today(problem.space, Share(self.share.people), problem.costs_today, problem.closable)
        found: Assignment | None = farthest_first(today.keeping(kept), self.count, clock.feedback)
        try:
            if found and found.cost > ceiling:
                refuse_beyond_reach(found, ceiling, clock)
                search = (ShareSearch if problem.closable else ActiveSetSearch)(today, found, clock)
                found = search.reach(ceiling, self.count, exact=True)
        except (OutOfTimeError, UndecidedError):
            raise self._no_plan(is_proven=False) from None
        if found is None:
            raise self._no_plan(is_proven=True)
        return problem.today.keeping(found.kept).adding(found.sites)

    def _no_plan(self, is_proven: bool) -> NoSiteError:
        return NoSiteError(
            tr(
                "{verdict} keeps everyone within {reach} with {count:,} new. Raise the number of facilities{limit}.",
                verdict=tr("No plan") if is_proven else tr("No plan that was found in time"),
                reach=tr("reach") if self.limit is None else tr("the standard"),
                count=self.count,
                limit="" if self.limit is None else tr(", or the standard"),
            )
        )

    def _status(self, total: float, least: float) -> str:
        mean, bound = (f"{each / self.share.total:,.5g}" for each in (total, least))
        return tr("The best mean so far is {mean}, and none is below {bound}", mean=mean, bound=bound)

    def outputs(self, solution: Solution) -> dict[str, Any]:
        return {"MEAN_BOUND": solution.bound}

    def headline(self, solution: Solution, words: Words) -> str:
        values = words._asdict()
        if not solution.plan.count:
            return tr("No new facility was placed: today's mean trip is {mean} and the worst {worst}, {on}.", **values)
        if self.limit is None:
            return tr("{facilities} can bring the mean trip to {mean}, with a worst trip of {worst}, {on}.", **values)
        return tr("{facilities} can bring the mean trip to {mean}, with nobody beyond {standard}, {on}.", **values)

    def remark(self, solution: Solution, words: Words) -> str:
        if self.limit is None:
            return tr("A low mean is bought with the longest trips. To keep those down, give a standard.")
        return tr("The worst trip is {worst}. With no standard, the mean might be lower.", worst=words.worst)

    def achieved(self, words: Words) -> str:
        return tr("the mean trip is {mean} (and the worst {worst})", mean=words.mean, worst=words.worst)

    def claim(self, words: Words) -> str:
        if self.limit is None:
            return tr("no plan with as many has a lower mean trip")
        return tr("no plan with as many has a lower mean trip with nobody beyond {standard}", standard=words.standard)

    def out_of_reach(self, solution: Solution, words: Words) -> str:
        return tr("have a mean below {bound}", bound=words.cost_at_least(solution.bound))

    def doubt(self, solution: Solution, words: Words) -> str:
        bound = words.cost_at_least(solution.bound)
        doubt = tr(
            "This is not proven to be the best {among}, but no such plan has a mean below {bound}.",
            among=words.among,
            bound=bound,
        )
        return f"{doubt} {at_best_shorter(solution.objectives[0], tr('the mean trip'), words)}"
