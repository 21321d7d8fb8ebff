"""Which sets of sites may be chosen together. They form a matroid, so taking the most valuable first is best."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...support.arrays import Array
from .lots import NO_LOT


class Quota(NamedTuple):
    # At most counts[g] sites of group g.
    counts: tuple[int, ...]
    # For each site, its group.
    group: Array
    # For each site, NO_LOT or its lot. A lot has room for one site, and lies within one group.
    lots: Array

    @classmethod
    def of(cls, count: int, lots: Array) -> Quota:
        return cls((count,), np.zeros(len(lots), np.intp), lots)

    def among(self, sites: Array) -> Quota:
        return Quota(self.counts, self.group[sites], self.lots[sites])

    def room(self, chosen: Array) -> Array:
        """For each group, how many more sites it may have."""
        return np.asarray(self.counts - np.bincount(self.group[chosen], minlength=len(self.counts)))

    def after(self, chosen: Array) -> Quota:
        return Quota(tuple(self.room(chosen).tolist()), self.group, self.lots)

    def may_join(self, chosen: Array) -> Array:
        """For each site, whether it can be added to these."""
        is_free = (self.lots == NO_LOT) | ~np.isin(self.lots, self.lots[chosen])
        is_free[chosen] = False
        return np.asarray(is_free & (self.room(chosen) > 0)[self.group])

    def best(self, values: Array) -> Array:
        """The permitted sites with the highest sum of these values, none of which is negative."""
        order = np.argsort(-values, kind="stable")
        if (self.lots != NO_LOT).any():
            leads_its_lot = self.lots[order] == NO_LOT
            leads_its_lot[np.unique(self.lots[order], return_index=True)[1]] = True
            order = order[leads_its_lot]
        groups = self.group[order]
        return np.concatenate([order[groups == group][:count] for group, count in enumerate(self.counts)])

    def displaced(self, values: Array, best: Array) -> Array:
        """For each site, the least value that must leave the `best` for it to enter. One of them displaces itself."""
        lowest = np.where(self.room(best) > 0, 0.0, np.inf)
        np.minimum.at(lowest, self.group[best], values[best])
        displaced = lowest[self.group]
        on_lots = best[self.lots[best] != NO_LOT]
        on_lots = on_lots[np.argsort(self.lots[on_lots])]
        is_rival = np.isin(self.lots, self.lots[on_lots])
        displaced[is_rival] = values[on_lots[np.searchsorted(self.lots[on_lots], self.lots[is_rival])]]
        displaced[best] = values[best]
        return np.asarray(displaced)
