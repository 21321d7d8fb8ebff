"""Fast interchange (Whitaker; Resende and Werneck): swap one site for another until no swap helps.

With each point's best and second-best saving at hand, one reading of a site's row values all of its swaps.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...support.arrays import Array
from ..clock import Clock
from .lots import NO_LOT, clashes
from .quota import Quota
from .savings import Rows, Savings, row


class Assignment(NamedTuple):
    chosen: Array
    # For each point: its best saving, the slot in `chosen` that gives it, and its best saving without that slot.
    first: Array
    slot: Array
    second: Array

    @classmethod
    def of(cls, savings: Savings, chosen: Array) -> Assignment:
        new = cls(chosen, savings.floor.copy(), np.zeros(len(savings.floor), np.intp), savings.floor.copy())
        for slot, site in enumerate(chosen.tolist()):
            new._offer(slot, *row(savings.matrix, site))
        return new

    @property
    def saved(self) -> float:
        return float(self.first.sum())

    def with_site(self, savings: Savings, site: int, slot: int) -> Assignment:
        """The slot after the last is an empty one."""
        chosen = np.concatenate([self.chosen[:slot], [site], self.chosen[slot + 1 :]])
        new = Assignment(chosen, self.first.copy(), self.slot.copy(), self.second.copy())
        if slot < len(self.chosen):
            # Only the points that had the leaving site as their best or second best can lose.
            points, saved = row(savings.matrix, self.chosen[slot])
            new._assign_afresh(savings, points[saved >= self.second[points]], slot)
        new._offer(slot, *row(savings.matrix, site))
        return new

    def _offer(self, slot: int, points: Array, saved: Array) -> None:
        best = self.first[points]
        self.second[points] = np.maximum(self.second[points], np.minimum(best, saved))
        self.first[points] = np.maximum(best, saved)
        self.slot[points[saved > best]] = slot

    def _assign_afresh(self, savings: Savings, points: Array, empty_slot: int) -> None:
        # Shaped (slots, points).
        table = savings.matrix[self.chosen][:, points].toarray()
        table[empty_slot] = 0
        table = np.where(table > 0, table, savings.floor[points])
        best = table.argmax(axis=0), np.arange(len(points))
        self.slot[points], self.first[points] = best[0], table[best]
        table[best] = savings.floor[points]
        self.second[points] = table.max(axis=0)


def interchange(savings: Savings, quota: Quota, plan: Array, sites: Array, clock: Clock) -> Iterator[Assignment]:
    """The plan, and then ever better ones, until bringing in none of the `sites` helps."""
    clock.left()
    now = Assignment.of(savings, plan)
    yield now
    # Neighbours in a table are often alike. Shuffled, every block has a good swap to offer.
    blocks = savings.in_blocks(np.random.default_rng(0).permutation(sites), len(plan) + 1)
    turn, quiet_turns = 0, 0
    while len(sites) and quiet_turns < len(blocks):
        clock.left()
        block = blocks[turn % len(blocks)]
        turn, quiet_turns = turn + 1, quiet_turns + 1
        gains = _gains(now, savings.rows(block))
        gains[_barred(quota, now.chosen, block)] = -np.inf
        site, slot = divmod(int(gains.argmax()), gains.shape[1])
        # A gain may be mere rounding, so the new plan's own sum decides.
        if gains[site, slot] > 0 and (swapped := now.with_site(savings, block[site], slot)).saved > now.saved:
            now, quiet_turns = swapped, 0
            yield now


def _gains(now: Assignment, rows: Rows) -> Array:
    """What putting each row's site in each slot gains, shaped (sites, slots). The last slot is an empty one."""
    rows, slots = rows.above(now.second), len(now.chosen) + 1
    sites = len(rows.starts) - 1
    lost = np.bincount(now.slot, now.first - now.second, slots)
    # Of what a slot's points lose when it is emptied, the new site gives some back.
    given_back = np.minimum(rows.saved, now.first.take(rows.points)) - now.second.take(rows.points)
    cell = np.repeat(np.arange(sites) * slots, np.diff(rows.starts)) + now.slot.take(rows.points)
    regained = np.bincount(cell, given_back, sites * slots).reshape(sites, slots)
    return np.asarray(rows.surplus(now.first)[:, None] + (regained - lost))


def _barred(quota: Quota, chosen: Array, sites: Array) -> Array:
    """Whether the quota forbids each site in each slot, shaped like the gains."""
    barred = np.empty((len(sites), len(chosen) + 1), dtype=bool)
    groups, lots = quota.group[sites], quota.lots[sites]
    barred[:, :-1] = groups[:, None] != quota.group[chosen]
    barred[:, -1] = quota.room(chosen)[groups] <= 0
    if (lots != NO_LOT).any():
        barred[:, :-1] |= clashes(sites, chosen, quota.lots)
        barred[:, -1] |= (lots != NO_LOT) & np.isin(lots, quota.lots[chosen])
    barred[(sites[:, None] == chosen).any(axis=1)] = True
    return barred
