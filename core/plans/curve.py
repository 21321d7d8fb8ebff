"""What each further facility buys."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..support.errors import NoSiteError
from ..support.feedback import Feedback, Muted
from ..support.text import tr
from .clock import Clock
from .goals.goal import Found, Goal
from .problem import Problem
from .solution import Ending, Solution


class Step(NamedTuple):
    """`bound` is on the column that the goal improves."""

    facilities: int
    cost: float
    bound: float
    proven: bool
    served: float
    mean: float


def solve_each_count(
    problem: Problem, goal: Goal, answer: Solution | None, most: int, seconds: float, feedback: Feedback
) -> dict[int, Solution]:
    """From the least count up to `most`, but for those with no plan. Each gets an equal part of the seconds left.

    Each search starts from the plan before, so none is worse than that.
    """
    clock, found, previous = Clock(seconds, feedback), {}, problem.today
    has_failed = False
    for count in range(problem.least_count, most + 1):
        feedback.progress(1, tr("The curve: {count} of {most} facilities", count=count, most=most))
        own_goal, own_time = (
            goal.for_count(count),
            Clock(clock.spare() / (most + 1 - count), Muted(feedback), is_strict=True),
        )
        is_answer, rivals = answer is not None and count == answer.plan.count, []
        if answer and is_answer:
            bounds = (answer.objectives[-1].bound,)
            rivals.append(own_goal.solution(problem, Found(answer.plan, bounds, answer.ending)))
            own_time = Clock(0, own_time.feedback, is_strict=True)
        if not count:
            rivals.append(own_goal.solution(problem, Found(previous, (np.inf,), Ending.BY_ITSELF)))
        elif not (is_answer and rivals[0].proven) and (clock.spare() or not has_failed):
            try:
                rivals.append(own_goal.solve(problem, own_time, previous, settle=False))
            except NoSiteError:
                has_failed = True
        if not previous.is_empty:
            rivals.append(own_goal.solution(problem, Found(previous, (0,), Ending.BY_ITSELF)))
        if rivals := [each for each in rivals if each.value < np.inf]:
            best, bound = _best_of(rivals), max(each.objectives[0].bound for each in rivals)
            found[count], previous = own_goal.solution(problem, Found(best.plan, (bound,), best.ending)), best.plan
            has_failed = False
    return found


def improved(problem: Problem, goal: Goal, answer: Solution, by_count: dict[int, Solution], clock: Clock) -> Solution:
    """A search that ran out of time may have missed a plan that the curve then found."""
    bounds = tuple(each.bound for each in answer.objectives)
    most = goal.count if goal.USES_COUNT else answer.plan.count
    plans = [each.plan for count, each in by_count.items() if count <= most and not answer.proven]
    best = _best_of([answer, *(goal.solution(problem, Found(plan, bounds, answer.ending)) for plan in plans)])
    if best is answer:
        return answer
    return goal.solution(
        problem, Found(goal.finished(problem, best.plan, clock), bounds, answer.ending, answer.cost.bound)
    )


def steps_of(problem: Problem, goal: Goal, by_count: dict[int, Solution]) -> list[Step]:
    """Fewer facilities cannot do better than more, so each count has the bounds of those above it."""
    steps, bound = [], 0.0
    for count, solution in reversed(by_count.items()):
        bound = max(bound, solution.bound)
        objective = solution.objectives[0]._replace(bound=bound)
        standard = solution.cost.value if goal.limit is None else goal.limit
        served = problem.served(solution.costs, standard)
        told, mean = goal.told_bound(objective.least), problem.share.mean(solution.costs)
        steps.append(Step(count, solution.cost.value, told, objective.is_met, served, mean))
    return steps[::-1]


def _best_of(solutions: list[Solution]) -> Solution:
    """The first, unless another is better by more than rounding."""
    best = solutions[0]
    for rival in solutions[1:]:
        for theirs, ours in zip(rival.objectives, best.objectives):
            if abs(theirs.value - ours.value) > ours.rounding:
                best = rival if theirs.value < ours.value else best
                break
    return best
