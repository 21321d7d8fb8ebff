"""A lower bound on the size of a cover, from the linear programme in which parts of sites may be taken.

Put a price on each point so that no site collects more than 1. Every cover then has at least as many sites as the
prices add up to. Any such prices are a proof, so they need only come near the best: a primal-dual hybrid gradient with
Halpern's restarts gets there long before a simplex method ends, and can be stopped at any step.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...support.arrays import Array
from ..clock import Clock

# Far more than the rounding of a sum of prices.
MARGIN = 1e-6
# How much longer the steps of the sites' shares are than those of the prices.
BALANCE = 2.0


class Relaxation:
    def __init__(self, by_site: Any, start: tuple[Array, Array] | None = None) -> None:
        """`by_site` is sparse, with a row for each site, and every point has one. `start` is some `latest`."""
        self._by_site, self._by_point = by_site, by_site.T.tocsr()
        self._share_step = (BALANCE / np.diff(by_site.indptr).clip(1)).astype(np.float32)
        self._price_step = (1 / BALANCE / np.diff(self._by_point.indptr)).astype(np.float32)
        # The sites' shares and the points' prices, before any are made fair.
        self.latest = start or (np.zeros_like(self._share_step), np.zeros_like(self._price_step))
        self._now = self._anchor = self.latest
        self._steps, self._since_restart, self._shortest_run = 0, 0, 100 if start else 20
        self.prices, self.bound = np.zeros(by_site.shape[1]), 0.0

    def refutes(self, count: int, steps: int, clock: Clock) -> bool:
        """Take this many more steps, and say whether `count` sites are now proven too few."""
        for _ in range(steps):
            clock.left()
            self._step()
        prices = self._fair(self._fair(self.latest[1].astype(float)))
        if prices.sum() > self.bound:
            self.prices, self.bound = prices, float(prices.sum())
        return self.bound > count + MARGIN

    def may_refute(self, count: int) -> bool:
        """Whether more steps are worth taking. The sums on both sides settle ever closer to the best bound."""
        estimate = max(self.bound, *(float(each.sum()) for each in self.latest))
        return not self._steps or estimate * (1 + 10 / self._steps) > count

    def useful_sites(self, count: int) -> Array:
        """A cover by `count` sites can waste only so much, and a site wastes what it collects less than 1."""
        return np.flatnonzero(1 - self._by_site @ self.prices <= count - self.bound + MARGIN)

    def _step(self) -> None:
        shares, prices = self._now
        new_shares = np.maximum(0, shares + self._share_step * (self._by_site @ prices - 1))
        far_shares = 2 * new_shares - shares
        new_prices = np.maximum(0, prices + self._price_step * (1 - self._by_point @ far_shares))
        self.latest = new_shares, new_prices
        self._steps, self._since_restart = self._steps + 1, self._since_restart + 1
        if self._since_restart >= max(self._shortest_run, 0.3 * self._steps):
            self._now, self._anchor, self._since_restart = self.latest, self.latest, 0
            return
        pull, far_prices = 1 / (self._since_restart + 1), 2 * new_prices - prices
        self._now = (
            far_shares + pull * (self._anchor[0] - far_shares),
            far_prices + pull * (self._anchor[1] - far_prices),
        )

    def _fair(self, prices: Array) -> Array:
        """Each price over the most that any of its point's sites collects, after which none collects over 1."""
        by_point = self._by_point
        most = np.maximum.reduceat((self._by_site @ prices)[by_point.indices], by_point.indptr[:-1])
        return np.asarray(prices / np.maximum(most, 1e-300))
