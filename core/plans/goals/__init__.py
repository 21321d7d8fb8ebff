"""The goals of a plan. To add one, write its file and append it to the list."""

from __future__ import annotations

from ...support.errors import InputError
from ...support.text import tr
from ..share import Share
from .goal import Goal, Words
from .max_cover import MaxCover
from .p_centre import PCentre
from .p_median import PMedian
from .set_cover import SetCover

# Saved models store a goal by its place here, counted from 1: only ever append.
GOALS: list[type[Goal]] = [PCentre, SetCover, MaxCover, PMedian]
AUTOMATIC = "automatic"

__all__ = ["AUTOMATIC", "GOALS", "Goal", "PCentre", "Words", "goal_named", "goal_names", "is_worst_first"]


def goal_names() -> tuple[str, ...]:
    return (AUTOMATIC, *(goal.NAME for goal in GOALS))


def goal_named(name: str, count: int, limit: float | None, share: Share) -> Goal:
    if name == AUTOMATIC:
        return (PCentre if limit is None else SetCover)(count, limit, share)
    for goal in GOALS:
        if name == goal.NAME:
            return goal(count, limit, share)
    raise InputError(tr("goal must be one of {names}, not {name!r}.", names=", ".join(goal_names()), name=name))


def is_worst_first(name: str) -> bool:
    """For a question with capacities, whose automatic goal is the first."""
    goal = next((goal for goal in GOALS if name == goal.NAME), GOALS[0])
    if goal.WORST_FIRST is None:
        raise InputError(tr("With capacities, the goal is the lowest cost or the lowest mean. Choose one of those."))
    return goal.WORST_FIRST
