"""Whether some sites can serve a share of the people within a cost, and how many people they can serve at most."""

from __future__ import annotations

import numpy as np

from ..support.arrays import Array
from ..support.text import tr
from .bounds import Search, most_like
from .clock import Clock
from .service import Service, extend, recentre
from .solvers import UndecidedError
from .solvers.coverage import Coverage
from .travel import DominatingSet


class ShareSearch(Search):
    """Anyone may be left out, so no subset of the points proves anything. Each question is put for them all."""

    def __init__(self, base: Service, best: Service, clock: Clock) -> None:
        super().__init__(base, best, clock)
        # After `serve_most`: the people that no plan can exceed.
        self.most_people = base.share.total
        self._last: tuple[float, DominatingSet] | None = None

    def reach(self, cost: float, count: int, exact: bool) -> Service | None:
        needed = self._base.share.needed - self._served_today(cost)
        while True:
            options, coverage = self._coverage(cost, count, needed)
            coverage.solve(exact, at_least=needed, enough=needed)
            if coverage.bound < needed:
                return None
            if not self._learn(options.sites[:, coverage.chosen]):
                break
        found = self._base.adding(list(options.sites[:, coverage.chosen].T))
        found = recentre(extend(found, count, self._feedback), self._base, self._feedback, 3)
        self._offer(found, count)
        if coverage.people < needed and found.cost > cost:
            raise UndecidedError
        return found

    def serve_most(self, limit: float, count: int) -> None:
        """Leave the plan that serves most people within the limit as the best, even if time runs out."""
        people, today = self._base.share.people, self._served_today(limit)
        self.most_people = today + float(people[self._needy(limit)].sum())
        is_permitted = False
        while not is_permitted:
            known = float(people[self.best.costs <= limit].sum()) - today
            options, coverage = self._coverage(limit, count, known)
            try:
                for exact in (False, True):
                    coverage.solve(exact, at_least=known)
                    self._show_people(today + max(known, coverage.people), today + coverage.bound)
            finally:
                self.most_people = min(self.most_people, today + max(known, coverage.bound))
                sites = options.sites[:, coverage.chosen]
                is_permitted = not self._learn(sites)
                if is_permitted and coverage.people > known:
                    self.best = extend(self._base.adding(list(sites.T)), count, self._feedback)

    def _asked_about(self) -> Array:
        return np.arange(len(self._base.costs))

    def _served_today(self, cost: float) -> float:
        return float(self._base.share.people[self._base.costs <= cost].sum())

    def _needy(self, cost: float) -> Array:
        return np.flatnonzero((self._base.costs > cost) & (self._travel.floor <= cost))

    def _coverage(self, cost: float, count: int, at_least: float) -> tuple[DominatingSet, Coverage]:
        needy = self._needy(cost)
        people = self._base.share.people[needy]
        if not len(needy) or people.sum() < at_least:
            options = DominatingSet(np.empty((1, 0)), np.empty((0, len(needy)), dtype=bool))
        elif count == 1:
            options = self._travel.max_cover_site(needy, people, cost, at_least, self._clock)
        else:
            if self._last is None or self._last[0] != cost:
                self._last = cost, self._travel.dominating_set(needy, cost, self._clock)
            options = self._last[1]
        if not len(options.covers):
            return options, Coverage(options.covers, people, np.empty(0, np.intp), np.empty(0, np.intp), self._clock)
        start = most_like(self.best, needy, options.covers, count)
        return options, Coverage(options.covers, people, self._travel.lots(options.sites), start, self._clock)

    def _learn(self, sites: Array) -> bool:
        if learned := bool(sites.size) and self._travel.learn(sites):
            self._last = None
        return learned

    def _show_people(self, served: float, most: float) -> None:
        total = self._base.share.total
        status = tr(
            "Between {served:.2%} and {most:.2%} of the people can be served",
            served=served / total,
            most=max(served, most) / total,
        )
        self._feedback.progress(served / max(served, most, 1e-300), status)
