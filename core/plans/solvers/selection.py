"""Choosing the sites that save most: the p-median, the maximal cover, and any other goal that is a sum over points.

    maximise    the sum over the points p of the largest savings[s, p] among the chosen sites s, or 0
    subject to  the quota, and a chosen site with an entry for each required point

Interchange finds the plan, Lagrangian relaxation bounds it, and branch and bound closes the gap.
Nothing here depends on the time taken, so a run that ends by itself always takes the same path.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...support.arrays import Array
from ...support.text import tr
from ..clock import Clock, OutOfTimeError
from . import UndecidedError, highs
from .greedy import greedy
from .incumbent import Incumbent
from .interchange import Assignment
from .lagrangian import Branch, Relaxation
from .quota import Quota
from .reduction import best_cover
from .savings import Savings
from .site_tree import SiteTree

# The bound has stalled once so many rounds have closed less than this part of the gap.
ROUNDS, PROGRESS = 3, 0.1
# In entries. HiGHS gets a small cover at once, a middling one after so many branches, and a large one never.
SMALL_COVER, LARGE_COVER, HEAD_START = 50_000, 500_000, 400
MOST_CELLS = 30_000_000


class Selection:
    """`chosen` saves `saved`, and no plan saves more than `bound`. That holds whenever the clock raises."""

    def __init__(
        self,
        savings: Any,
        quota: Quota,
        start: Array,
        clock: Clock,
        *,
        rounding: float,
        prices: Array | None = None,
        required: Array | None = None,
    ) -> None:
        """`savings` is a CSR matrix of sites by points, with positive entries. This hears Cancel, but not the time.

        `start` is completed greedily, and must serve the `required` points. Sums within `rounding` count as equal.
        `prices` are those of an earlier selection for the same points.
        """
        self._savings, self._clock = Savings(savings, required), clock
        chosen = greedy(savings, quota, start, feedback=clock.feedback)
        self._incumbent = Incumbent(self._savings, quota, chosen, rounding, clock)
        self._bound, self._given_prices = float(self._savings.most.sum()), prices
        self._root: Relaxation | None = None
        self._swapped_at, self._highs_failed = -np.inf, False

    @property
    def chosen(self) -> Array:
        return self._incumbent.chosen

    @property
    def saved(self) -> float:
        return self._incumbent.saved

    @property
    def bound(self) -> float:
        return max(self.saved, min(self._bound, self._root.bound if self._root else np.inf))

    @property
    def is_proven(self) -> bool:
        return self.bound <= self.saved + self._incumbent.rounding

    @property
    def prices(self) -> Array:
        """For each point, its Lagrange multiplier: a site earns only what it saves the point above this."""
        if self._root:
            return self._root.prices
        if self._given_prices is not None:
            return self._given_prices
        # If a plan meets the bound, each price lies between the point's best and second-best saving.
        plan = Assignment.of(self._savings, self.chosen)
        return np.asarray((plan.first + np.maximum(plan.second, 0)) / 2)

    def site_bounds(self) -> Array:
        """For each site, no plan that has it saves more."""
        if self._root is None:
            return np.full(len(self._savings.sites), self.bound)
        return np.asarray(np.minimum(self._root.bounds_with(), self.bound))

    def swap(self, enough: float = np.inf) -> None:
        """Until no swap of one site helps, or `enough` is saved."""
        self._incumbent.enough = enough
        if self._swapped_at < self.saved < enough and not self.is_proven:
            self._incumbent.improve(self.chosen, self._savings.sites)
            if self.saved < enough:
                self._swapped_at = self.saved

    def tighten(self, at_least: float = 0.0, enough: float = np.inf, patient: bool = False) -> None:
        """Lower the bound while that is quick or, if `patient`, possible; or until the question is settled."""
        self._incumbent.at_least, self._incumbent.enough = at_least, enough
        self._relax(is_hurried=not patient)
        while patient and self._root and not self._is_settled() and self._root.widen():
            self._relax(is_hurried=False)

    def prove(self, at_least: float = 0.0, enough: float = np.inf) -> None:
        """Until the plan is proven best, the bound is below `at_least`, or `enough` is saved."""
        self.tighten(at_least, enough)
        if not self._is_settled():
            self.swap(enough)
        self._relax(is_hurried=False)
        if self._root is None or self._is_settled():
            return
        tree = SiteTree(self._incumbent, self._root)
        if self._savings.is_cover and not self._highs_failed and highs.available():
            self._branch(tree, 0 if self._savings.entries(tree.trunk.free) <= SMALL_COVER else HEAD_START)
            if not self._is_settled():
                # A better plan may have turned up, which leaves less of the root.
                self._ask_highs(SiteTree(self._incumbent, self._root))
        self._branch(tree)

    def _is_settled(self) -> bool:
        return self._incumbent.settles(self.bound)

    def _relax(self, is_hurried: bool) -> None:
        if self._is_settled():
            return
        if self._root is None:
            everything = Branch(np.empty(0, np.intp), self._savings.sites)
            self._root = Relaxation(self._incumbent, everything, self.prices)
        while not (self._is_settled() or self._root.has_stalled(ROUNDS, PROGRESS)):
            if is_hurried and not self._root.is_worth_its_time(ROUNDS):
                return
            self._root.descend()
            if not self._is_settled():
                self._root.suggest_plan()

    def _branch(self, tree: SiteTree, most_branches: float = np.inf) -> None:
        self._bound = min(self._bound, tree.bound)
        while not self._is_settled() and tree.explored < most_branches:
            tree.explore()
            self._bound = min(self._bound, tree.bound)

    def _ask_highs(self, tree: SiteTree) -> None:
        """Its cuts close gaps in a cover that branching cannot. Models of other savings are too large for it."""
        free = tree.trunk.free
        if self._savings.entries(free) > LARGE_COVER or len(free) * len(self._savings.most) > MOST_CELLS:
            return
        try:
            found = best_cover(self._savings, self._incumbent.quota, tree.trunk, self._clock)
        except UndecidedError as error:
            self._highs_failed = True
            message = tr("The solver HiGHS failed, so the search goes on without it: {cause}", cause=error)
            self._clock.feedback.info(message)
            return
        if found.chosen is not None:
            self._incumbent.consider(found.chosen)
        self._bound = min(self._bound, max(tree.ruled_out, found.bound))
        if not found.is_finished:
            raise OutOfTimeError
