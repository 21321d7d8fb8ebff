"""The search for a share of the people: on gathered points while there are many, and exact where there are few."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

import numpy as np

from ..assignment import Assignment
from ..solvers import SAME_PEOPLE, UndecidedError
from .gathered_cover import GatheredCoverSearch
from .lowest_sum import SumSearch
from .partial_cover import PartialCoverSearch

# Up to so many points, every site that can be best is listed. Above the second number, gathering goes first.
MOST_EXACT, FEW = 2000, 400
ROUNDS_BEFORE_EXACT = 2


class ShareSearch(PartialCoverSearch):
    """What the gathered search finds and proves is where the exact one starts."""

    def reach(self, cost: float, count: int, exact: bool) -> Assignment | None:
        if self._gathered_rounds(count) < np.inf:
            return super().reach(cost, count, exact)
        search = GatheredCoverSearch(self._base, self.best, self._clock)
        search.decide(cost, count)
        if search.lower <= cost < search.best.cost:
            raise UndecidedError
        return search.best if search.best.cost <= cost else None

    def lower_the_cost(self, count: int) -> None:
        if rounds := self._gathered_rounds(count):
            with self._gathered() as search:
                search.lower_the_cost(count, rounds)
        if rounds < np.inf:
            super().lower_the_cost(count)

    def lower_the_count(self, limit: float) -> None:
        if rounds := self._gathered_rounds(self.best.count):
            with self._gathered() as search:
                search.lower_the_count(limit, rounds)
        # One facility needs no list of sites.
        if rounds < np.inf or (self.best.count == 1 and not self._base.share.varies):
            super().lower_the_count(limit)

    def serve_most(self, limit: float, count: int) -> None:
        total = self._base.share.total
        if rounds := self._gathered_rounds(count):
            search = SumSearch(self._base, self.best, count, self._base.share.loss(limit), self._clock)
            try:
                search.minimise(50 * SAME_PEOPLE * total, self._status, vertices_within=None, rounds=rounds)
            finally:
                self.best, self.most_people = search.best, total - search.lower
        if rounds < np.inf:
            super().serve_most(limit, count)

    def _gathered_rounds(self, count: int) -> float:
        """How many ever finer tables come first; infinite if the exact search is out of the question."""
        points, is_single = len(self._base.costs), count == 1 and not self._base.closable
        if self._base.share.varies:
            return np.inf
        if self._space.is_table or is_single or points <= min(FEW, MOST_EXACT):
            return 0
        return ROUNDS_BEFORE_EXACT if points <= MOST_EXACT else np.inf

    @contextlib.contextmanager
    def _gathered(self) -> Iterator[GatheredCoverSearch]:
        search = GatheredCoverSearch(self._base, self.best, self._clock)
        try:
            yield search
        finally:
            self.best, self.lower, self.fewest = search.best, search.lower, search.fewest

    def _status(self, left_out: float, least: float) -> str:
        total = self._base.share.total
        return self._people_status(total - left_out, total - least)
