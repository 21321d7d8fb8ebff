"""The most people that some sites can cover. `covers[s, p]` says whether site s covers point p.

Put a price on each point, up to its people. No plan covers more than the people above their prices, plus the prices
that the best few sites collect. That bound is Lagrange's; it also rules out most sites, and HiGHS settles the rest.
"""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array, first_of_each
from ...support.libraries import need
from ..clock import Clock, OutOfTimeError
from . import SAME_PEOPLE, highs
from .dominance import distinct_rows, undominated
from .lots import NO_LOT, clashes, one_on_each

PRICE_STEPS, PATIENCE, SMALLEST_STEP = 1200, 25, 0.004


class Coverage:
    """`chosen` covers `people`, and no choice of as many sites covers more than `bound`."""

    def __init__(self, covers: Array, people: Array, lots: Array, start: Array, clock: Clock) -> None:
        self._covers, self._weight, self._lots, self._clock = covers, people, lots, clock
        self._count, self.chosen = len(start), one_on_each(start, lots)
        self.people, self.bound = self._covered(self.chosen), float(people[covers.any(axis=0)].sum())
        # With whole people, a better plan is better by one.
        self._step = 1.0 if not (people % 1).any() else 100 * SAME_PEOPLE * float(people.sum())
        self._alive, self._priced = np.arange(len(covers)), False
        self._sparse = need("scipy.sparse").csr_matrix(covers, dtype=float)

    def solve(self, exact: bool, at_least: float, enough: float = np.inf) -> None:
        """Stop once `enough` people are covered, or once it is clear that `at_least` cannot be."""
        self._at_least, self._enough = at_least, enough
        if self._count == 1:
            self._consider(np.array([(self._sparse @ self._weight).argmax()]))
            self.bound = self.people
        if not (self._is_settled() or self._priced):
            self._consider(self._swapped(self.chosen))
            self._price()
        if exact and not self._is_settled() and highs.available():
            self._branch()

    @property
    def _target(self) -> float:
        """The fewest people that would be news."""
        target = max(self.people + self._step, self._at_least)
        return float(np.ceil(target)) if self._step == 1 else target

    def _is_settled(self) -> bool:
        return self.people >= self._enough or self.bound < self._target

    def _covered(self, chosen: Array) -> float:
        return float(self._weight[self._covers[chosen].any(axis=0)].sum())

    def _consider(self, chosen: Array) -> None:
        if (people := self._covered(chosen)) > self.people:
            self.chosen, self.people = chosen, people

    def _lower_bound_to(self, bound: float) -> None:
        """`bound` holds for the sites still alive. A plan with any other falls short of the target."""
        bound *= 1 + SAME_PEOPLE / 10
        bound = max(float(np.floor(bound)) if self._step == 1 else bound, self.people)
        short = self._target - (1 if self._step == 1 else self._step / 100)
        self.bound = min(self.bound, bound if len(self._alive) == len(self._covers) else max(bound, short))

    def _swapped(self, chosen: Array) -> Array:
        """Make the best swap of one site for another, until none helps."""
        chosen = chosen.copy()
        while len(self._alive):
            self._clock.left()
            times = self._covers[chosen].sum(axis=0)
            # Column s is the people who would be uncovered without the site in slot s.
            at_stake = ((self._covers[chosen] == times) * self._weight).T
            gain = self._sparse @ at_stake - (at_stake.sum(axis=0) - self._weight[times == 0].sum())
            gain[clashes(self._alive, chosen, self._lots)] = -np.inf
            site, slot = divmod(int(gain.argmax()), len(chosen))
            if gain[site, slot] < self._step / 2:
                break
            chosen[slot] = self._alive[site]
        return chosen

    def _price(self) -> None:
        """Lower the bound by subgradient steps, and try the sites that the prices favour as plans."""
        self._priced = True
        price = np.where(self._covers.any(axis=0), self._weight / 2, self._weight)
        size, lowest, stalled, direction = 2.0, np.inf, 0, np.zeros(len(price))
        for step in range(PRICE_STEPS):
            if self._is_settled() or size < SMALLEST_STEP:
                return
            self._clock.left()
            collected = self._sparse @ price
            best = self._best_few(collected)
            bound = float((self._weight - price).sum() + collected[best].sum())
            chosen = self._alive[best]
            self._lower_bound_to(bound)
            self._consider(chosen)
            lowest, stalled = (bound, 0) if bound < lowest else (lowest, stalled + 1)
            if stalled >= PATIENCE:
                size, stalled = size / 2, 0
                self._consider(self._swapped(np.resize(chosen, self._count)))
            if step % 20 == 19 and len(best) == self._count:
                self._keep(bound - collected[best].min() + collected >= self._target * (1 - SAME_PEOPLE))

            # A point that the best sites cover twice is too dear, and one that they miss is too cheap.
            excess = self._covers[chosen].sum(axis=0) - 1.0
            excess[((excess > 0) & (price <= 0)) | ((excess < 0) & (price >= self._weight))] = 0
            direction = excess + 0.5 * direction
            scaled = direction * self._weight
            if not (length := float(scaled @ direction)):
                return
            gap = max(bound - self._target + self._step, 1e-4 * bound)
            price = np.clip(price - size * gap / length * scaled, 0, self._weight)

    def _best_few(self, collected: Array) -> Array:
        lots = self._lots[self._alive]
        leaders = np.arange(len(lots)) if (lots == NO_LOT).all() else first_of_each(lots, -collected)
        if len(leaders) <= self._count:
            return leaders
        return np.asarray(leaders[np.argpartition(-collected[leaders], self._count)[: self._count]])

    def _keep(self, sites: Array) -> None:
        if sites.any() and not sites.all():
            self._alive, self._sparse = self._alive[sites], self._sparse[np.flatnonzero(sites)]

    def _branch(self) -> None:
        sites = self._alive[undominated(self._covers[self._alive], self._lots[self._alive], self._clock)]
        points, copy_of = distinct_rows(self._covers[sites].T)
        chosen, bound, finished = highs.most_covered(
            self._covers[np.ix_(sites, points)],
            np.bincount(copy_of, self._weight),
            self._lots[sites],
            self._count,
            self._target - self._step / 2,
            self._enough < np.inf,
            self._clock,
        )
        target = self._target
        if chosen is not None:
            self._consider(sites[chosen])
        if finished and (chosen is None or self._enough == np.inf):
            bound = self.people if chosen is not None else target - self._step
        self.bound = min(self.bound, max(bound, self.people, target - self._step))
        if not finished:
            raise OutOfTimeError
