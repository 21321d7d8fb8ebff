"""Ever finer tables for one problem: the points in more groups, and the regions that matter cut smaller."""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array
from ...support.text import tr
from ..assignment import Assignment
from ..clock import Clock
from ..gathering import least_of_each
from ..losses import Loss
from ..regions import ListedSites, Regions
from ..share import reaching
from ..solvers.lots import NO_LOT
from ..travel import Groups
from .cost_table import CostTable, Relaxed
from .replacements import best_replacements

# The first table has so many groups and regions, and at least the last number of each for every facility.
FIRST_GROUPS, FIRST_REGIONS, FOR_EACH_FACILITY = 2500, 700, 4
# A table's stored costs, which set the memory; and all its pairs, which set the time to make it.
MOST_ENTRIES, MOST_PAIRS = 14_000_000, 400_000_000
# With few groups, the work for each column is what counts.
MOST_REGIONS = 100_000
# Each round cuts this share of the regions into four, if there is room.
SHARE_CUT = 0.3
# For each facility, so many other sites are tried on the true points; fewer where that would make more pairs than this.
ALTERNATIVES, TRUE_PAIRS = 30, 40_000_000
# A table of up to so many pairs is made whole.
WHOLE_TABLE = 10_000_000
MOST_PEOPLE = 0.98
# In swaps on the true points, a site matters to a point if it is at most this many mean trips farther than its own.
POLISH_REACH = 1.0
# A sum of chances can be best at any spot of a street, and no list of sites proves it. The search then ends once it is
# within this share of its bound.
CLOSE_ENOUGH = 1e-4


class Refinement:
    def __init__(self, today: Assignment, count: int, clock: Clock, is_fine: bool = False) -> None:
        """With `is_fine`, the best site may lie between the vertices that are enough for a mean."""
        self._is_fine = is_fine
        # How far beyond its second facility a point's costs are kept.
        self._headroom = 1.2
        self._today, self._space, self._clock = today, today.space, clock
        self._points, self._count = np.arange(len(today.costs)), count
        self._each_alone: Groups | None = None
        self.groups = self._gathered(max(FIRST_GROUPS, FOR_EACH_FACILITY * count))
        self.start_over()

    def start_over(self) -> None:
        self.regions: Regions = self._space.regions(max(FIRST_REGIONS, FOR_EACH_FACILITY * self._count))
        if self._is_fine:
            self.regions = self.regions.divisible()

    @property
    def has_true_points(self) -> bool:
        return self.groups.count == len(self._points)

    @property
    def stage(self) -> str:
        return tr(
            "Comparing {sites:,} places for {groups:,} groups of demand",
            sites=len(self.regions),
            groups=self.groups.count,
        )

    @property
    def is_whole(self) -> bool:
        return len(self.regions) * self.groups.count <= WHOLE_TABLE

    @property
    def is_continuous(self) -> bool:
        return self._space.is_anywhere or self._space.room < np.inf

    @property
    def is_exact(self) -> bool:
        return self.has_true_points and not self.regions.sizes.any()

    def table(self, plan: Assignment, loss: Loss) -> CostTable:
        return CostTable(self._today, self.regions, self.groups, plan, self._horizons(plan, loss), self._clock)

    def look_farther(self, loss: Loss) -> bool:
        """Keep more of the costs in the next table. False if that is of no more use."""
        self._headroom *= 1.5
        return loss.horizon == np.inf and not self.is_whole and self._headroom < 5

    def _horizons(self, plan: Assignment, loss: Loss) -> Array | float:
        """Sites beyond a point's second facility hardly matter to it. To take them as nearer only relaxes."""
        groups, travel = self.groups, self._today.space.travel
        if loss.horizon < np.inf or self.is_whole or not plan.count:
            return loss.horizon
        weight, base, today, now = (
            least_of_each(each, groups.of_point, groups.count)
            for each in (travel.weight, travel.base, self._today.costs, plan.costs)
        )
        two_nearest = np.array([today, np.full(groups.count, np.inf)])
        for lengths in groups.lengths(np.column_stack(plan.sites), np.inf):
            self._clock.left()
            two_nearest = np.partition(np.vstack([two_nearest, lengths * weight + base]), 1, axis=0)[:2]
        for facility in plan.kept:
            own = least_of_each(plan.closable.costs[facility], groups.of_point, groups.count)
            two_nearest = np.partition(np.vstack([two_nearest, own]), 1, axis=0)[:2]
        typical = self._today.share.mean(plan.costs)
        second = np.where(np.isfinite(two_nearest[1]), two_nearest[1], now + 3 * typical)
        horizons = self._headroom * np.maximum(second, now + typical / 2)
        if not self.has_true_points:
            # A few remote points would make every search cover the whole map.
            people = np.bincount(groups.of_point, self._today.share.people)
            horizons = np.minimum(horizons, max(reaching(horizons, people, MOST_PEOPLE * people.sum()), now.max()))
        # Whole costs keep whole savings, which are proven sooner.
        return np.asarray(np.ceil(horizons) if typical > 100 else horizons)

    def take_only(self, sites: Array) -> None:
        self.regions = ListedSites(sites, self._space.lots(sites))

    def refine(self, table: CostTable, least_losses: Array, is_useful: Array | None = None) -> bool:
        """Drop the regions that are of no use, and cut those whose plans could lose least. False if nothing changed."""
        regions, least_losses = self.regions, least_losses[: len(self.regions)]
        if is_useful is not None and is_useful[: len(regions)].any():
            regions, least_losses = regions.only(is_useful[: len(regions)]), least_losses[is_useful[: len(regions)]]
        share_kept = len(regions) / len(self.regions)
        room = min(MOST_ENTRIES / max(table.entries, 1), MOST_PAIRS / (len(self.regions) * self.groups.count))
        room = min(room, MOST_REGIONS / len(self.regions))
        room, can_be_cut = room / share_kept, regions.sizes > 0
        more_groups = 1.0 if self.has_true_points else min(2.0, room**0.5 if can_be_cut.any() else room)
        more_groups = more_groups if more_groups > 1.1 else 1.0
        cuts = int(len(regions) * min(SHARE_CUT, (room / more_groups - 1) / 3) + 0.99 * (room > 2))
        is_cut = np.zeros(len(regions), dtype=bool)
        if cuts > 0.01 * len(regions):
            is_cut[np.flatnonzero(can_be_cut)[np.argsort(least_losses[can_be_cut], kind="stable")[:cuts]]] = True
        if is_cut.any():
            regions, source = regions.split(is_cut)
            regions, _ = regions.split(is_cut[source] & (regions.sizes > 0))
        groups = self.groups.count
        if more_groups > 1:
            self.groups = self._gathered(int(more_groups * max(groups, FIRST_GROUPS)))
        self.regions = regions
        return bool(is_cut.any()) or self.groups.count > groups or share_kept < 0.9

    def true_table(self, table: CostTable, relaxed: Relaxed, plan: Assignment, loss: Loss) -> tuple[CostTable, Array]:
        """For the true points: permitted sites in the chosen regions, others that could replace them, and the plan's.

        Also the columns of the first kind.
        """
        chosen = relaxed.selection.chosen
        each = min(ALTERNATIVES, TRUE_PAIRS // (len(self._points) * max(len(chosen), 1)))
        others = np.setdiff1d(
            best_replacements(relaxed.savings, chosen, each, self._clock), [*chosen, *table.own_columns]
        )
        sites = np.hstack([table.sites(chosen), table.sites(others)])
        new = np.count_nonzero(chosen < table.first_closable)
        is_kept = self._space.surely_permits(sites)
        lots, is_chosen = self._space.lots(sites[:, is_kept]), (np.arange(len(is_kept)) < new)[is_kept]
        # Two regions can give sites on one lot.
        start = np.flatnonzero(is_chosen)
        start = start[np.unique(np.where(lots[start] == NO_LOT, -1 - start, lots[start]), return_index=True)[1]]
        listed = ListedSites(sites[:, is_kept], lots)
        horizon: Array | float = loss.horizon
        if horizon == np.inf and len(lots) * len(self._points) > WHOLE_TABLE / 10:
            horizon = plan.costs + POLISH_REACH * self._today.share.mean(plan.costs)
        true = CostTable(self._today, listed, self._gathered(len(self._points)), plan, horizon, self._clock)
        return true, np.append(
            start, chosen[chosen >= table.first_closable] + true.first_closable - table.first_closable
        )

    def _gathered(self, most: int) -> Groups:
        travel, people = self._space.travel, self._today.share.people
        if most < len(self._points):
            return travel.gather(self._points, people, most)
        self._each_alone = self._each_alone or travel.gather(self._points, people, most)
        return self._each_alone
