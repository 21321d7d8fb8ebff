"""Branch and bound on the question: is this site chosen? The branch with the highest bound goes first."""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np

from ...support.arrays import Array
from .incumbent import Incumbent
from .lagrangian import Branch, Relaxation

# A branch is split once so many rounds have closed less than this part of its gap.
ROUNDS, PROGRESS = 1, 0.3
# With more numbers than this in the waiting branches, the search goes depth first, which adds hardly any.
MOST_NUMBERS = 20_000_000


class _Node(NamedTuple):
    negated_bound: float
    serial: int
    branch: Branch
    # Its parent's.
    prices: Array


class SiteTree:
    def __init__(self, incumbent: Incumbent, root: Relaxation) -> None:
        self._incumbent, self._serial, self.explored = incumbent, 0, 0
        self._heap: list[_Node] = []
        self._stack: list[_Node] = []
        self._most_waiting = MOST_NUMBERS // (len(root.prices) + len(root.surplus))
        # No plan that has been ruled out saves more.
        self.ruled_out = -np.inf
        # What is left of the root.
        self.trunk = self._narrowed(root)
        self._add(self.trunk, root.bound, root.prices)

    @property
    def bound(self) -> float:
        waiting = [-node.negated_bound for node in self._heap[:1] + self._stack]
        return max(self._incumbent.saved, self.ruled_out, *waiting)

    def explore(self) -> None:
        """Close or split one branch. If the clock interrupts this, the tree's bound no longer holds."""
        incumbent = self._incumbent
        self.explored += 1
        node = self._stack.pop() if self._stack else heapq.heappop(self._heap)
        if -node.negated_bound < incumbent.target:
            self.ruled_out = max(self.ruled_out, -node.negated_bound)
            return
        relaxation = Relaxation(incumbent, node.branch, node.prices)
        while relaxation.bound >= incumbent.target and not relaxation.has_stalled(ROUNDS, PROGRESS):
            relaxation.descend()
        if relaxation.bound >= incumbent.target:
            relaxation.suggest_plan()
        if relaxation.bound < incumbent.target:
            self.ruled_out = max(self.ruled_out, relaxation.bound)
        else:
            self._split(relaxation, min(relaxation.bound, -node.negated_bound))

    def _split(self, relaxation: Relaxation, bound: float) -> None:
        opened, free = self._narrowed(relaxation)
        if not len(free):
            self._incumbent.consider(opened)
            return
        shares = relaxation.shares[relaxation.branch.free.searchsorted(free)]
        site = free[np.abs(shares - 0.5).argmin()]
        self._add(Branch(opened, free[free != site]), bound, relaxation.prices)
        self._add(self._branch(np.append(opened, site), free), bound, relaxation.prices)

    def _narrowed(self, relaxation: Relaxation) -> Branch:
        """Close the sites with which no plan reaches the target, and open those without which none does."""
        (opened, free), target = relaxation.branch, self._incumbent.target
        with_it, without_it = relaxation.bounds_with(), relaxation.bounds_without()
        is_useless, is_needed = with_it < target, without_it < target
        self.ruled_out = float(np.max([self.ruled_out, *with_it[is_useless], *without_it[is_needed]]))
        return self._branch(np.append(opened, free[is_needed]), free[~is_useless])

    def _branch(self, opened: Array, free: Array) -> Branch:
        return Branch(opened, free[self._incumbent.quota.may_join(opened)[free]])

    def _add(self, branch: Branch, bound: float, prices: Array) -> None:
        if not len(branch.free):
            self._incumbent.consider(branch.opened)
            return
        self._serial += 1
        node = _Node(-bound, -self._serial, branch, prices)
        if len(self._heap) < self._most_waiting:
            heapq.heappush(self._heap, node)
        else:
            self._stack.append(node)
