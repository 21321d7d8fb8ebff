"""Looking for a cover by swapping one site at a time, after Zhang and others (IJCAI 2020).

Each swap covers some bare point. Points that stay bare gain weight, which leads out of dead ends.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...support.arrays import Array
from ..clock import Clock
from .incidence import Incidence
from .lots import NO_LOT, clashes, one_on_each

# Of a point's sites, a swap weighs this many at most. They are drawn anew after so many swaps.
MOST_WEIGHED, DRAW_LASTS = 100, 20
MOST_CELLS_KEPT = 20_000_000
BARRED = 1e30


@dataclass
class _Neighbourhood:
    """Some sites that cover one point, all the points that they cover, and a table of which covers which."""

    sites: Array
    points: Array
    covered: Array
    uses_left: float


class Swaps:
    def __init__(self, table: Incidence, start: Array) -> None:
        self._table, self._chosen = table, one_on_each(start, table.lots)
        self._count, self._has_lots = len(start), bool((table.lots != NO_LOT).any())
        self._rng, self._weight = np.random.default_rng(0), np.ones(table.points)
        self._known: dict[int, _Neighbourhood] = {}
        self._cells, self._last_slot, self._last_dropped = 0, -1, -1
        # The site in slot s adds count + s to each of its points. So a point's sum tells whether it is bare (0),
        # hangs on one slot and which, or is covered twice.
        self._sums = np.zeros(table.points, np.intp)
        for slot, site in enumerate(self._chosen):
            self._sums[table.points_of(site)] += self._count + slot
        self._bare, self._safe = self._count, self._count + 1
        self._holder_of_sum = np.concatenate([np.full(self._count, self._bare), np.arange(self._count), [self._safe]])

    def search(self, steps: int, clock: Clock) -> Array | None:
        """A cover, if one turns up in this many more swaps."""
        for step, (first, second) in enumerate(self._rng.random((steps, 2)).tolist()):
            if step % 16 == 0:
                clock.left()
            if not len(bare := (self._sums == 0).nonzero()[0]):
                return np.array(list(dict.fromkeys(self._chosen.tolist())))
            self._weight[bare] += 1
            self._swap(self._around(int(bare[int(first * len(bare))])), second)
        return None

    def _swap(self, near: _Neighbourhood, luck: float) -> None:
        slots, gain = self._gains(near)
        gain[:, near.sites == self._last_dropped] -= BARRED / 4
        if self._has_lots:
            gain[clashes(near.sites, self._chosen, self._table.lots)[:, slots].T] = -BARRED
        gains = gain.ravel()
        best = (gains == gains.max()).nonzero()[0]
        row, column = divmod(int(best[int(luck * len(best))]), len(near.sites))
        if gain[row, column] <= -BARRED:
            self._last_slot = -1
            return
        slot, site = int(slots[row]), int(near.sites[column])
        self._last_slot, self._last_dropped, self._chosen[slot] = slot, self._chosen[slot], site
        self._sums[self._table.points_of(self._last_dropped)] -= self._count + slot
        self._sums[self._table.points_of(site)] += self._count + slot

    def _gains(self, near: _Neighbourhood) -> tuple[Array, Array]:
        """The slots worth emptying, and the weight gained by putting each of the sites in each."""
        holder = self._holder_of_sum.take(self._sums, mode="clip")
        loss = np.bincount(holder, self._weight, self._count + 2)[: self._count]
        if self._last_slot >= 0:
            loss[self._last_slot] = 2 * BARRED
        holder = holder[near.points]
        # Of the slots that share no point with these sites, only the one with least to lose matters.
        matters = np.full(self._count + 2, self._has_lots)
        matters[holder] = matters[loss.argmin()] = matters[self._count :] = True
        slots = matters.nonzero()[0]
        held = np.zeros((len(slots), len(holder)), np.float32)
        held[slots.searchsorted(holder), np.arange(len(holder))] = self._weight[near.points]
        # A row for each slot, and then one for the bare points.
        taken_over = held[:-1] @ near.covered
        return slots[:-2], taken_over[:-1] + taken_over[-1] - loss[slots[:-2], None]

    def _around(self, point: int) -> _Neighbourhood:
        near = self._known.get(point)
        if near is None or not near.uses_left:
            sites, uses = self._table.sites_of(point), np.inf
            if len(sites) > MOST_WEIGHED:
                sites, uses = self._rng.choice(sites, MOST_WEIGHED, replace=False), DRAW_LASTS
            covers = self._table.covers[sites]
            points = np.flatnonzero(covers.any(axis=0))
            if self._cells > MOST_CELLS_KEPT:
                self._known, self._cells = {}, 0
            self._cells += len(sites) * len(points)
            near = self._known[point] = _Neighbourhood(sites, points, covers.T[points].astype(np.float32), uses)
        near.uses_left -= 1
        return near
