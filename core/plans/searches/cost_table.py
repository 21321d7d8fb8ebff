"""A sparse table of the least costs from regions of sites to groups of points, and the problem that it relaxes.

No point of a group is nearer to any site of a region than the table says. So the best choice of regions loses no more
than the best plan does, and a bound for the table is a bound for the true points and every permitted site.
"""

from __future__ import annotations

from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ...support.arrays import Array, blocks, offsets
from ...support.libraries import need
from ..assignment import Assignment
from ..clock import Clock
from ..gathering import least_of_each
from ..losses import Loss
from ..regions import Regions
from ..solvers.selection import Selection
from ..travel import Groups

BLOCK = 1 << 18


class Relaxed(NamedTuple):
    """A choice of the table's columns loses `unserved`, less what it saves."""

    selection: Selection
    savings: Any
    unserved: float
    # For each group: the people whom a site can help, and what each of them loses with none. And each point's group.
    people: Array
    without_site: Array
    of_point: Array

    @property
    def least_loss(self) -> float:
        return self.unserved - self.selection.bound

    @property
    def loss(self) -> float:
        return self.unserved - self.selection.saved

    @property
    def prices(self) -> Array:
        """For each person at each point, in losses, so that they can start the next table off."""
        return np.asarray(
            (self.without_site - self.selection.prices / np.where(self.people, self.people, 1))[self.of_point]
        )

    def least_loss_with_each(self) -> Array:
        """For each column, of the plans that use it."""
        return np.asarray(self.unserved - self.selection.site_bounds())


class CostTable:
    """Its columns are the regions, the sites of one plan that are not regions, and any closable facilities."""

    def __init__(
        self,
        today: Assignment,
        regions: Regions,
        groups: Groups,
        plan: Assignment,
        horizon: Array | float,
        clock: Clock,
    ) -> None:
        """It keeps the costs up to the horizon, which may differ for each group."""
        self.regions, self.groups, self._today, self._clock = regions, groups, today, clock
        clock.left()
        # A second column for one site would let the relaxation take it twice, which slows the proof.
        own = np.column_stack(plan.sites) if plan.count else regions.sites(np.arange(0))
        listed = regions.positions(own)
        self._own = own[:, listed < 0]
        self.own_columns = np.union1d(listed[listed >= 0], len(regions) + np.arange(self._own.shape[1]))
        self.lots = np.concatenate([regions.lots, today.space.lots(self._own)])
        self._horizon = np.broadcast_to(horizon, groups.count)
        self.first_closable = len(self.lots)
        self.own_columns = np.append(self.own_columns, self.first_closable + today.closable.columns_of(plan.kept))
        travel = today.space.travel
        weight, base = (least_of_each(each, groups.of_point, groups.count) for each in (travel.weight, travel.base))
        clock.left()
        reach = (self._horizon - base) / weight * (1 + 1e-12)
        counts, rows, costs = [np.empty(0, np.intp)], [np.empty(0, np.int32)], [np.empty(0)]
        farthest = max(float(reach.max()), 0.0)
        for lengths in chain(regions.lengths(groups, farthest), groups.lengths(self._own, farthest)):
            clock.left()
            is_near = lengths <= reach
            near = np.flatnonzero(is_near)
            row = (near % groups.count).astype(np.int32)
            counts.append(np.count_nonzero(is_near, axis=1))
            rows.append(row)
            costs.append(lengths.ravel()[near] * weight[row] + base[row])
        closable = []
        for own_costs in today.closable.costs:
            clock.left()
            closable.append(least_of_each(own_costs, groups.of_point, groups.count))
        for facility in today.closable.columns.tolist():
            rows.append(np.flatnonzero(closable[facility] <= self._horizon).astype(np.int32))
            counts.append(np.array([len(rows[-1])]))
            costs.append(closable[facility][rows[-1]])
        self._starts, self._rows, self._costs = (
            offsets(np.concatenate(counts)),
            np.concatenate(rows),
            np.concatenate(costs),
        )

    @property
    def entries(self) -> int:
        return len(self._rows)

    def sites(self, columns: Array) -> Array:
        """One for each column but the closable facilities'; those of the regions first."""
        columns = columns[columns < self.first_closable]
        of_regions = columns < len(self.regions)
        return np.hstack(
            [self.regions.sites(columns[of_regions]), self._own[:, columns[~of_regions] - len(self.regions)]]
        )

    def plan(self, columns: Array) -> Assignment:
        kept = self._today.closable.kept_in(columns[columns >= self.first_closable] - self.first_closable)
        return self._today.keeping(kept).adding(list(self.sites(columns).T))

    def relaxed(self, loss: Loss, count: int, start: Array, rounding: float, prices: Array | None = None) -> Relaxed:
        today, of_point, groups = self._today, self.groups.of_point, self.groups.count
        people, loss_today = today.share.people, loss(today.costs)
        # No site can help these, so their loss is known exactly.
        is_settled = (loss_today <= loss(today.space.floor)) & np.isfinite(loss_today)
        open_people = np.bincount(of_point, people * ~is_settled, groups)
        without_site = least_of_each(np.where(is_settled, np.inf, loss_today), of_point, groups)
        without_site = np.minimum(without_site, loss(np.nextafter(self._horizon, np.inf)))
        without_site[open_people == 0] = 0

        if (required := np.isinf(without_site)).any():
            worst = float(loss(np.minimum(self._costs.max(initial=0, keepdims=True), loss.horizon))[0])
            # Any loss above the worst will do, since no plan may leave these points without a site.
            without_site[required] = np.floor(worst) + 1 if worst >= 1 else 2 * worst or 1.0
        savings = self._savings(loss, without_site, open_people)
        # With no ceiling, every column reaches every point.
        must_serve = required if required.any() and loss.horizon < np.inf else None
        quota = today.closable.quota(count, self.lots)
        if prices is not None:
            asked = np.bincount(of_point, people * ~is_settled * prices, groups)
            prices = (open_people * without_site - asked).clip(0)
        selection = Selection(savings, quota, start, self._clock, rounding=rounding, prices=prices, required=must_serve)
        unserved = float(people[is_settled] @ loss_today[is_settled] + open_people @ without_site)
        return Relaxed(selection, savings, unserved, open_people, without_site, of_point)

    def _savings(self, loss: Loss, without_site: Array, people: Array) -> Any:
        """Block by block, so that Cancel is heard and no third copy of the table is made."""
        saved, rows, starts, filled = np.empty(self.entries), np.empty_like(self._rows), np.zeros_like(self._starts), 0
        for block in blocks(self.entries, BLOCK):
            self._clock.left()
            own = self._rows[block]
            values = (without_site[own] - loss(self._costs[block])) * people[own]
            kept = np.flatnonzero(values > 0)
            columns = slice(*np.searchsorted(self._starts, [block.start, block.stop], side="right"))
            starts[columns] = filled + np.searchsorted(kept, self._starts[columns] - block.start)
            saved[filled : filled + len(kept)], rows[filled : filled + len(kept)] = values[kept], own[kept]
            filled += len(kept)
        shape = len(self._starts) - 1, self.groups.count
        return need("scipy.sparse").csr_matrix((saved[:filled], rows[:filled], starts), shape=shape)
