"""Closing some facilities and opening others. The goal's own search chooses both together."""

from __future__ import annotations

import copy
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..support.arrays import Array
from ..support.errors import InputError, NoSiteError
from ..support.libraries import need
from ..support.text import tr
from .assignment import Assignment
from .clock import Clock
from .closable import Closable
from .goals.goal import GRACE, Found, Goal
from .problem import Problem
from .solution import PRECISION, Ending, Objective, Solution
from .table import TableSpace, TableTravel


@dataclass(frozen=True, eq=False)
class Changes:
    """`fixed` is the problem in which all the closable facilities have closed."""

    fixed: Problem
    # The closable facilities' costs, shaped (facilities, points); and which of them each existing site is, or -1.
    costs: Array
    of_site: Array

    def most_closings(self, count: int) -> int:
        """With so many new. Something must stay open."""
        return len(self.costs) - int(not count and (self.of_site >= 0).all())

    def solve(self, goal: Goal, close: int, clock: Clock) -> Solution:
        """A goal that seeks the fewest facilities closes as many as it can, whatever `close` is."""
        need("scipy.sparse")
        if not goal.USES_COUNT:
            return self._closing_most(goal, clock)
        self._check(close, goal.count)
        return _Search(self.problem(close, is_move=close == goal.count), goal, clock).solution()

    def with_exactly(self, goal: Goal, close: int, clock: Clock) -> Solution:
        """So many close, whether or not that helps."""
        return _Search(self.problem(close), goal, clock).solution()

    def problem(self, close: int, is_move: bool = False) -> Problem:
        closable, space = Closable(self.costs, len(self.costs) - close, is_move), copy.copy(self.fixed.space)
        space.floor = np.minimum(space.floor, closable.least)
        return replace(self.fixed, space=space, closable=closable, closable_of=self.of_site)

    def _check(self, close: int, count: int) -> None:
        if not (close or count):
            raise InputError(tr("Nothing closes and nothing opens. Raise one of the two numbers."))
        if close > len(self.costs):
            raise InputError(
                tr(
                    "{close:,} cannot close, since only {may:,} of the existing facilities may. Close fewer, or let "
                    "more close.",
                    close=close,
                    may=len(self.costs),
                )
            )
        if close > self.most_closings(count):
            raise InputError(tr("That would close every facility. Close fewer, or open a new one."))

    def _closing_most(self, goal: Goal, clock: Clock) -> Solution:
        """Bisect on the closings. `most` is proven, and `untried` is the most that have not failed."""
        lowest_cost = goal.for_count(goal.count)
        limit = self.fixed.with_rounding(self.fixed.with_rounding(goal.limit or 0))
        best, closed, most = None, -1, self.most_closings(goal.count)
        untried = most
        while closed < untried:
            close, steps = (closed + untried + 1) // 2, math.log2(untried - closed) + 1
            clock.show(tr("Trying to close {close:,}", close=close))
            found = self.with_exactly(lowest_cost, close, Clock(clock.spare() / steps, clock.feedback))
            if found.cost.value <= limit:
                best, closed = found, close
            else:
                untried, most = close - 1, close - 1 if found.cost.least > limit else most
        if best is None:
            raise NoSiteError(
                tr(
                    "Nothing can close: with every facility open and {count:,} new, {verdict} the standard. Raise the "
                    "limit, lower the share, or open more.",
                    count=goal.count,
                    verdict=tr("no plan meets") if most < 0 else tr("no plan that was found in time meets"),
                )
            )
        kept = Objective(len(self.costs) - closed, len(self.costs) - most)
        return replace(best, objectives=(kept, *best.objectives))


@dataclass(frozen=True, eq=False)
class _Search:
    problem: Problem
    goal: Goal
    clock: Clock

    @property
    def _closable(self) -> Closable:
        return self.problem.closable

    @cached_property
    def _all_open(self) -> Assignment:
        return self.problem.today.keeping(range(len(self._closable)))

    def solution(self) -> Solution:
        found = (
            self.goal.search(self.problem, self._first_closings(), self.clock) if self.goal.count else self._closing()
        )
        clock = self.clock.with_at_least(GRACE)
        plan = self._kindest(self._without_idle_moves(self._filled(found.plan), clock), clock)
        plan = self._filled(self.goal.finished(self.problem, plan, clock) if plan.count else plan)
        if self._closable.is_move and self._is_no_worse(self._all_open, plan):
            plan = self._all_open
        return self.goal.solution(self.problem, found._replace(plan=plan))

    def _first_closings(self) -> Assignment:
        """Those that are missed least, one at a time."""
        costs, people, kept = self._closable.costs, self.problem.share.people, list(range(len(self._closable)))
        while len(kept) > max(self._closable.keep, 1):
            self.clock.feedback.check()
            first, second = self.problem.costs_today, np.full(len(people), np.inf)
            nearest = np.full(len(people), len(kept))
            for place, facility in enumerate(kept):
                nearest[costs[facility] < first] = place
                second = np.minimum(second, np.maximum(first, costs[facility]))
                first = np.minimum(first, costs[facility])
            del kept[int(np.bincount(nearest, people * (second - first), len(kept) + 1)[:-1].argmin())]
        return self.problem.today.keeping(kept[: self._closable.keep])

    def _closing(self) -> Found:
        """With nothing to open, this is a choice of those to keep among the columns of a table."""
        problem, closable = self.problem, self._closable
        if closable.keep in (0, len(closable)):
            plan = problem.today.keeping(range(closable.keep))
            return Found(plan, (self._value(plan).value,), Ending.BY_ITSELF, plan.cost)
        travel = TableTravel(closable.costs.T, rounding=problem.space.travel.noise(0, slice(None)))
        table = Problem(
            travel, TableSpace(travel, problem.space.farthest), problem.share, np.empty((1, 0)), problem.costs_today
        )
        found = replace(self.goal, count=closable.keep).search(table, table.today, self.clock)
        return found._replace(plan=problem.today.keeping({int(site[0]) for site in found.plan.sites}))

    def _value(self, plan: Assignment) -> Objective:
        self.clock.feedback.check()
        return self.goal.objectives(self.problem, plan.costs, plan.count)[0]

    def _is_no_worse(self, plan: Assignment, other: Assignment) -> bool:
        ours, theirs = self._value(plan), self._value(other)
        return ours.value <= theirs.value + theirs.rounding / 4 and ours.value < np.inf

    def _closed(self, plan: Assignment) -> list[int]:
        return sorted(set(range(len(self._closable))) - set(plan.kept))

    def _reopened(self, plan: Assignment) -> list[Assignment]:
        """The plan with each closed facility open again, the lowest mean first. Only their costs are kept up."""
        plans = [
            replace(plan, kept=(*plan.kept, each), costs=np.minimum(plan.costs, self._closable.costs[each]))
            for each in self._closed(plan)
        ]
        return sorted(plans, key=lambda each: each.share.mean(each.costs))

    def _rebuilt(self, plan: Assignment) -> Assignment:
        return self.problem.today.keeping(plan.kept).adding(plan.sites)

    def _filled(self, plan: Assignment) -> Assignment:
        """The search leaves out facilities that its goal has no use for. No more must close than was asked."""
        closable = self._closable
        while len(plan.kept) < (len(closable) - plan.count if closable.is_move else closable.keep):
            self.clock.feedback.check()
            plan = self._reopened(plan)[0]
        return self._rebuilt(plan)

    def _without_idle_moves(self, plan: Assignment, clock: Clock) -> Assignment:
        for index in reversed(range(plan.count * self._closable.is_move)):
            if not clock.spare():
                break
            fewer = self._rebuilt(replace(plan, sites=plan.sites[:index] + plan.sites[index + 1 :]))
            if as_good := next((each for each in self._reopened(fewer) if self._is_no_worse(each, plan)), None):
                plan = self._rebuilt(as_good)
        return plan

    def _kindest(self, plan: Assignment, clock: Clock) -> Assignment:
        """Of closings that the goal cannot tell apart, those with the lowest mean, by swaps."""
        share, place, unchanged = plan.share, 0, 0
        rest = self.problem.today.adding(plan.sites)
        while unchanged < len(plan.kept) < len(self._closable) and clock.spare():
            others = plan.kept[:place] + plan.kept[place + 1 :]
            for each in self._reopened(rest.keeping(others)):
                if share.mean(each.costs) >= share.mean(plan.costs) * (1 - PRECISION):
                    break
                if self._is_no_worse(each, plan):
                    plan, unchanged = replace(each, kept=(*others[:place], each.kept[-1], *others[place:])), 0
                    break
            place, unchanged = (place + 1) % len(plan.kept), unchanged + 1
        return self._rebuilt(plan)
