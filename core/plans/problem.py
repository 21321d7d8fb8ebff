"""What every goal is asked about: the people, the facilities that stand, and where new ones may go."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..support.arrays import Array
from .assignment import Assignment
from .closable import NONE_CLOSABLE, Closable, stays_open
from .share import Share
from .solution import PRECISION
from .space import Space
from .travel import EVERYONE, Travel


@dataclass(frozen=True, eq=False)
class Problem:
    """Every demand point has people. The space may measure by a table of its own, which holds only its sites."""

    travel: Travel
    space: Space
    share: Share
    existing: Array
    # Each point's cost from the existing facilities; infinite with none.
    costs_today: Array
    # If points are judged by a later facility than the first: the costs from those that arrive before it today, and
    # the columns of the space's table that are existing facilities.
    earlier_today: Sequence[Array] = ()
    columns_in_use: Sequence[int] = ()
    # If some may close, `costs_today` is from the others. `closable_of` says which each existing site is, or -1.
    closable: Closable = NONE_CLOSABLE
    closable_of: Array | None = None

    @property
    def due(self) -> int:
        return len(self.earlier_today) + 1

    @property
    def least_count(self) -> int:
        """Of new facilities, for every point to have the one that it is judged by."""
        return max(self.due - self.existing.shape[1], 0)

    @cached_property
    def today(self) -> Assignment:
        return Assignment.today(self.space, self.share, self.costs_today, self.closable)

    def is_open(self, plan: Assignment) -> Array:
        """For each existing site."""
        if self.closable_of is None:
            return np.ones(self.existing.shape[1], dtype=bool)
        return stays_open(self.closable_of, plan.kept)

    def assign(self, plan: Assignment) -> tuple[Array, Array, Array]:
        """The open sites and then the new ones, each point's cost, and the site that it is judged by."""
        sites = np.column_stack(
            [self.existing[:, self.is_open(plan)], *sorted(plan.sites, key=lambda site: float(site[-1]))]
        )
        return sites, *self.travel.serve(sites)

    def with_rounding(self, limit: float) -> float:
        return limit * (1 + PRECISION) + float(self.space.travel.noise(limit, EVERYONE).max())

    def within(self, costs: Array, limit: float) -> Array:
        """With twice the search's allowance, since its sites are themselves rounded."""
        noise = self.space.travel.noise(limit, EVERYONE)
        return np.asarray(costs <= self.with_rounding(self.with_rounding(limit)) + 4 * noise)

    def chances(self, costs: Array, limit: float) -> Array:
        return self.share.chances(costs, limit, self.within(costs, limit))

    def served(self, costs: Array, limit: float) -> float:
        """As a percentage."""
        return self.share.served(costs, limit, self.within(costs, limit))

    def rounding_of(self, cost: float) -> float:
        """Costs that differ by less than this are the same."""
        return 2 * max(PRECISION * cost, 8 * float(self.space.travel.noise(cost, EVERYONE).max()))
