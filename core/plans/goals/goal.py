"""What every goal has: a value, a search and a wording."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...support.arrays import Array
from ...support.errors import InputError
from ...support.libraries import need
from ...support.text import tr
from ..assignment import Assignment
from ..clock import Clock, OutOfTimeError
from ..problem import Problem
from ..searches.later_due import LaterDueSearch
from ..share import Share
from ..solution import EXPECTED_PRECISION, Ending, Objective, Solution
from ..solvers import UndecidedError

# Seconds that a stage gets after the time limit, if the answer would be poor or missing without it.
GRACE = 1.0


class Found(NamedTuple):
    plan: Assignment
    # One for each of the goal's objectives.
    bounds: tuple[float, ...]
    ending: Ending
    # No plan with as many facilities serves the share below this cost.
    least_cost: float = 0.0


class Words(NamedTuple):
    """An answer's figures as text. The log gives every digit, and a report rounds them."""

    # Such as "Two facilities", "90% of the people", "the worst trip", "by car from the facility" and
    # "among the 29 candidates".
    facilities: str
    whom: str
    what: str
    on: str
    among: str
    cost: str
    worst: str
    mean: str
    standard: str
    # The percentage within the standard; and that as "72% of the people".
    percent: str
    served: str
    # For bounds, which are rounded so that they stay true.
    cost_at_least: Callable[[float], str]
    percent_at_most: Callable[[float], str]
    in_words: Callable[[int], str]


@dataclass(frozen=True, eq=False)
class Goal:
    count: int
    limit: float | None
    share: Share

    # In scripts, and in the dialog.
    NAME: ClassVar[str]
    LABEL: ClassVar[str]
    # Whether `count` is given, and not sought.
    USES_COUNT: ClassVar[bool] = True
    # Whether a share below 100 lets some people be out of reach.
    USES_SHARE: ClassVar[bool] = True
    # Whether the share has a part in choosing the sites.
    AIMS_AT_SHARE: ClassVar[bool] = False
    # With capacities: whether the worst cost is lowered before the mean. None if the goal cannot have them.
    WORST_FIRST: ClassVar[bool | None] = None
    # The column of the curve that the goal improves, and that its `bound` is on.
    CHARTED: ClassVar[str] = "cost"

    # Its value

    def objectives(self, problem: Problem, costs: Array, count: int) -> tuple[Objective, ...]:
        """Of a plan with these costs and so many new facilities, each with the bound that needs no search."""
        raise NotImplementedError

    @property
    def worst_trip_decides(self) -> bool:
        """If so, a few points decide the answer. Otherwise every point's people count."""
        return False

    @property
    def is_single(self) -> bool:
        return self.USES_COUNT and self.count == 1

    @property
    def heeds_clock(self) -> bool:
        """The search for one facility is short, and is always made to the end."""
        return not self.is_single or self.counts_chances

    @property
    def counts_chances(self) -> bool:
        """Whether the value is a sum of people's chances, which any move of a site changes."""
        return self.share.is_expected

    def is_answered_by(self, problem: Problem, costs: Array) -> bool:
        """Whether a plan with these costs reaches everyone that it must, where some trips cannot be made."""
        return self.share.cost(costs) <= problem.space.farthest

    def for_count(self, count: int) -> Goal:
        """The goal of one step of the curve. Its objective is this one's last."""
        return replace(self, count=count)

    def zone(self, cost: float, served: float, tolerance: float) -> tuple[float, float] | None:
        """A site is nearly as good if it keeps so many people within so much: the cost, then the people."""
        return None

    # Its search

    def search(self, problem: Problem, start: Assignment, clock: Clock) -> Found:
        """`start` has no new sites, or too few. However soon the clock stops, the plan is valid and the bounds true."""
        raise NotImplementedError

    def search_later_due(self, problem: Problem, search: LaterDueSearch) -> None:
        """The same, if points are judged by their second or third facility."""
        raise InputError(tr("This goal can only judge each place by its first facility."))

    def later_due_bounds(self, problem: Problem, search: LaterDueSearch) -> tuple[float, ...]:
        raise NotImplementedError

    def _later_due(self, problem: Problem, start: Assignment, clock: Clock) -> Found:
        search, ending = LaterDueSearch(problem, start, clock), Ending.BY_ITSELF
        try:
            self.search_later_due(problem, search)
        except OutOfTimeError:
            ending = Ending.OUT_OF_TIME
        except UndecidedError:
            pass
        return Found(search.without_idle_sites(), self.later_due_bounds(problem, search), ending, search.lower)

    def settled(self, problem: Problem, plan: Assignment, clock: Clock) -> Assignment:
        """With the freedom that the goal leaves to the sites put to use."""
        return plan

    def finished(self, problem: Problem, plan: Assignment, clock: Clock) -> Assignment:
        return plan if self.counts_chances or problem.due > 1 else self.settled(problem, plan, clock)

    def solve(self, problem: Problem, clock: Clock, start: Assignment | None = None, settle: bool = True) -> Solution:
        need("scipy.sparse")
        clock = clock if self.heeds_clock or problem.due > 1 else Clock(np.inf, clock.feedback)
        found = (self.search if problem.due == 1 else self._later_due)(problem, start or problem.today, clock)
        if settle:
            found = found._replace(plan=self.finished(problem, found.plan, clock.with_at_least(GRACE)))
        return self.solution(problem, found)

    def solution(self, problem: Problem, found: Found) -> Solution:
        sites, costs, site_of = problem.assign(found.plan)
        own = self.objectives(problem, costs, found.plan.count)
        objectives = tuple(each._replace(bound=max(each.bound, bound)) for each, bound in zip(own, found.bounds))
        cost = share_cost(problem, costs)
        cost = cost._replace(bound=max(cost.bound, found.least_cost))
        return Solution(found.plan, sites, costs, site_of, objectives, cost, found.ending)

    # Its wording

    def told_bound(self, bound: float) -> float:
        """A bound on the last objective, in the unit of the charted column."""
        return bound

    def outputs(self, solution: Solution) -> dict[str, Any]:
        """Those that are null for the other goals."""
        return {}

    def headline(self, solution: Solution, words: Words) -> str:
        """The first sentence of a report."""
        raise NotImplementedError

    def remark(self, solution: Solution, words: Words) -> str:
        """What should follow the headline, if anything."""
        return ""

    def achieved(self, words: Words) -> str:
        """To follow "With 3 new facilities"."""
        raise NotImplementedError

    def claim(self, words: Words) -> str:
        """What a proof shows. To follow "It is proven that, among the 29 candidates,"."""
        return tr("no plan with as many does better")

    def out_of_reach(self, solution: Solution, words: Words) -> str:
        """To follow "no answer with as many can"."""
        raise NotImplementedError

    def doubt(self, solution: Solution, words: Words) -> str:
        """For the report of an answer that is not proven."""
        raise NotImplementedError

    def doubt_of_count(self, solution: Solution) -> str:
        """For the log, if fewer facilities might do."""
        return ""

    def _required_limit(self, aim: str) -> float:
        if self.limit is None:
            raise InputError(
                tr("The goal of {aim} needs a cost limit. Give a standard, or choose another goal.", aim=aim)
            )
        return self.limit


def at_best_shorter(objective: Objective, what: str, words: Words) -> str:
    percent = words.percent_at_most(100 * (1 - objective.least / objective.value) if objective.value else 0)
    return tr("So another plan could at best shorten {what} by {percent}.", what=what, percent=percent)


def share_cost(problem: Problem, costs: Array) -> Objective:
    """The cost within which the share is served."""
    cost, least = problem.share.cost(costs), problem.share.cost(np.minimum(problem.space.floor, problem.costs_today))
    return Objective(
        cost, least, max(problem.rounding_of(cost), EXPECTED_PRECISION * cost if problem.share.is_expected else 0)
    )
