"""Existing facilities that may close. In a table they are columns like any other, with a quota of their own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..support.arrays import Array
from .solvers.lots import NO_LOT
from .solvers.quota import Quota


@dataclass(frozen=True, eq=False)
class Closable:
    # Shaped (facilities, points).
    costs: Array
    keep: int
    # As many close as open. One more may then stay in place of a new one, which is a move that is not made.
    is_move: bool = False

    def __len__(self) -> int:
        return len(self.costs)

    @cached_property
    def least(self) -> Array:
        return np.asarray(self.costs.min(axis=0, initial=np.inf))

    @property
    def columns(self) -> Array:
        """The facility in each of its columns: first as one of those that are kept, and then in place of a new one."""
        return np.tile(np.arange(len(self)), 1 + self.is_move)

    def columns_of(self, kept: Sequence[int]) -> Array:
        return np.array(kept, np.intp) + len(self) * (np.arange(len(kept)) >= self.keep)

    def kept_in(self, columns: Array) -> tuple[int, ...]:
        return tuple(np.unique(self.columns[columns]).tolist())

    def quota(self, count: int, lots: Array) -> Quota:
        """For sites on these lots, followed by the closable facilities' columns."""
        if not len(self):
            return Quota.of(count, lots)
        is_kept = np.arange(len(self.columns)) < len(self)
        group = np.concatenate([np.zeros(len(lots)), is_kept]).astype(np.intp)
        return Quota((count, self.keep), group, np.append(lots, np.full(len(is_kept), NO_LOT)))

    def next_cost(self, points: Array, cost: float) -> float:
        return min(
            (float(own[points].min(where=own[points] > cost, initial=np.inf)) for own in self.costs), default=np.inf
        )


def stays_open(closable_of: Array, kept: Sequence[int]) -> Array:
    """For each existing site, given which closable facility it is, or -1."""
    return np.isin(closable_of, [-1, *kept])


NONE_CLOSABLE = Closable(np.empty((0, 1)), 0)
