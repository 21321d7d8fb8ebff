"""Whether some sites can serve everyone within a cost."""

from __future__ import annotations

import contextlib

import numpy as np

from ...support.arrays import Array, first_of_each
from ..assignment import EXISTING, Assignment, centred, extend, recentre
from ..clock import Clock
from ..solvers import UndecidedError
from ..solvers.cover import EXACT, PATIENT, QUICK, Effort, find_cover
from ..solvers.incidence import Incidence
from .bisection import CHEAP_GAP, Search, most_like

MOST_AT_ONCE = 2500


class ActiveSetSearch(Search):
    """It is asked of a small active set of points, as a set cover.

    "No" for them is "no" for all, and so a lower bound. After a "yes", the points that the cover misses join the set.
    """

    # The swaps' answer is nearly always the best, and a proof is far quicker well below it.
    _exact_step = 0.25

    def __init__(self, base: Assignment, best: Assignment, clock: Clock) -> None:
        super().__init__(base, best, clock)
        # This point needs a new site at any cost that is worth asking about.
        self._active = np.array([base.costs.argmax()])
        # Points on a regular pattern give one table for a whole range of costs. Its "no" or "undecided" is kept.
        self._refuted: set[tuple[bytes, int]] = set()
        self._undecided: set[tuple[bytes, int, Effort]] = set()

    def reach(self, cost: float, count: int, exact: bool) -> Assignment | None:
        return self._reach(cost, count, EXACT if exact else QUICK)

    def _reach(self, cost: float, count: int, effort: Effort) -> Assignment | None:
        latest = self.best
        self._activate(latest, cost)
        while True:
            needy = self._active[self._base.costs[self._active] > cost]
            options = self._space.dominating_set(needy, cost, self._clock)
            if not len(options.covers):
                return None
            table = Incidence(options.covers, self._space.lots(options.sites))
            start = most_like(latest, needy, table.by_site, count)
            chosen = self._cover(table, start, effort)
            if chosen is None:
                return None
            covered = self._base.adding(self._centred(options.sites[:, chosen], needy))
            latest = recentre(extend(covered, count, self._feedback), self._base, self._feedback, 2)
            self._offer(latest, count)
            if latest.cost <= cost:
                return latest
            learned = covered.costs[needy].max() > cost and self._space.learn(options.sites[:, chosen])
            if not (self._activate(covered, cost) or learned):
                # Nothing new is left to ask about, so only rounding should keep the cover from the cost.
                if latest.cost > cost * (1 + 1e-6) + 16 * self._space.travel.noise(cost, needy).max():
                    raise UndecidedError
                return latest

    def _asked_about(self) -> Array:
        return self._active

    def _press(self, count: int) -> None:
        with contextlib.suppress(UndecidedError):
            upper = np.inf
            while self.best.cost < upper and (cost := self.best.cost * (1 - CHEAP_GAP)) > self.lower:
                upper = self.best.cost
                if self._reach(cost, count, PATIENT) is None:
                    self.lower = self._next_possible(cost)
        # The rest add little to the table by now, and they raise the relaxation's bound.
        if (points := len(self._base.costs)) <= min(2 * len(self._active), MOST_AT_ONCE):
            self._active = np.arange(points)

    def _cover(self, table: Incidence, start: Array, effort: Effort) -> Array | None:
        question = table.fingerprint(), len(start)
        if question in self._refuted:
            return None
        if (*question, effort) in self._undecided:
            raise UndecidedError
        try:
            chosen = find_cover(table, start, effort, self._clock)
        except UndecidedError:
            self._undecided.add((*question, effort))
            raise
        if chosen is None:
            self._refuted.add(question)
        return chosen

    def _centred(self, sites: Array, points: Array) -> list[Array]:
        """Sites in the middle of their active points cover more of the others."""
        costs, nearest = self._space.travel.serve(sites)
        clusters = [points[nearest[points] == site] for site in range(sites.shape[1])]
        return centred(self._space, list(sites.T), clusters, costs)

    def _activate(self, plan: Assignment, cost: float) -> bool:
        """Add the worst-served point on each side of each site, and say whether any was new."""
        missed = np.setdiff1d(np.flatnonzero(plan.costs > cost), self._active, assume_unique=True)
        site, side = plan.site_of[missed], np.zeros(len(missed), np.intp)
        if (is_new := site != EXISTING).any():
            side[is_new] = self._space.sides(missed[is_new], np.column_stack(plan.sites)[:, site[is_new]])
        self._active = np.union1d(self._active, missed[first_of_each(4 * site + side, -plan.costs[missed])])
        return bool(len(missed))
