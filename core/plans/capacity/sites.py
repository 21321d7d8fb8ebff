"""Which optional columns to open: a greedy choice, and then swaps that the transport problem judges."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...support.arrays import Array
from ..clock import Clock
from .problem import Allocation, CapacityProblem
from .relaxation import Knapsacks
from .transport import Transport, transport

# For each facility that might move, so many of the most promising places are tried.
TRIED = 2


def first_plan(problem: CapacityProblem, clock: Clock) -> Allocation:
    """It needs no solver, and is made whatever the time."""
    opened = problem.fixed
    plan = Allocation.empty(problem).filled(opened)
    for _ in range(problem.count):
        clock.feedback.check()
        worth = np.bincount(plan.row, plan.people * plan.costs, len(problem.people))
        worth = worth + problem.people * plan.left * 2 * (problem.farthest or 1)
        # Roughly: a column takes the same part of everyone who would gain, up to its capacity.
        gains = (worth[:, None] - problem.totals).clip(0)
        gains = gains.sum(axis=0) * np.minimum(1, problem.capacity / np.maximum(problem.load @ (gains > 0), 1e-300))
        gains[opened] = -1
        opened = np.union1d(opened, [gains.argmax()])
        plan = Allocation.empty(problem).filled(opened)
    return plan


class SiteSearch:
    """Among plans within one limit."""

    def __init__(self, problem: CapacityProblem, limit: float, random: np.random.Generator, clock: Clock) -> None:
        self._problem, self._limit, self._clock = problem, limit, clock
        self._near, self._seen, self._random = problem.within(limit), set[bytes](), random
        self.best: Transport | None = None

    def descend(self, columns: Array) -> Iterator[Transport]:
        """Each set of sites that is tried from these on, until no swap helps."""
        if (now := self._tried(columns)) is None:
            return
        yield now
        while self._problem.has_choice:
            before = now
            new = now.columns[self._problem.is_optional[now.columns]].tolist()
            for leaving in [None] * (self._problem.count - len(new)) + new:
                for coming in self._promising(now, leaving):
                    if rival := self._tried(np.union1d(now.columns[now.columns != leaving], [coming])):
                        yield rival
                        if rival.value < now.value * (1 - 1e-12):
                            now = rival
                            break
            if now is before:
                return

    def shaken(self) -> Array:
        """The best sites, with one or two of them moved at random."""
        problem, columns = self._problem, self.best.columns if self.best else self._problem.fixed
        new = self._random.permutation(columns[problem.is_optional[columns]])[self._random.integers(1, 3) :]
        closed = self._random.permutation(np.setdiff1d(np.flatnonzero(problem.is_optional), new))
        return np.union1d(problem.fixed, np.append(new, closed)[: problem.count])

    def _tried(self, columns: Array) -> Transport | None:
        if columns.tobytes() in self._seen:
            return None
        self._seen.add(columns.tobytes())
        self._clock.left()
        found = transport(self._problem, columns, self._limit, self._clock)
        if self.best is None or found.value < self.best.value:
            self.best = found
        return found

    def _promising(self, now: Transport, leaving: int | None) -> Array:
        """The closed columns that would earn the most, at today's prices, if that one were gone."""
        near, stays = self._near, now.columns != leaving
        elsewhere = near.totals[:, now.columns[stays]] + near.load[:, None] * now.prices[stays]
        worth = np.minimum(elsewhere.min(axis=1, initial=np.inf), near.people * self._problem.penalty)
        closed = np.setdiff1d(np.flatnonzero(near.is_optional), now.columns)
        return np.asarray(closed[np.argsort(-Knapsacks.fill(near, worth).gains[closed], kind="stable")[:TRIED]])
