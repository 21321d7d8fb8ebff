"""The lowest sum of the people's losses, by tables that bound it ever more closely until one is exact."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...support.arrays import Array
from ..assignment import Assignment
from ..clock import Clock
from ..losses import Late, Loss
from .cost_table import CostTable, Relaxed
from .refinement import CLOSE_ENOUGH, Refinement

# Up to so many pairs, all the sites that can be best are listed.
MOST_LISTED_PAIRS = 20_000_000


class SumSearch:
    """`best` is the best plan so far, and no plan loses less than `lower`."""

    def __init__(self, today: Assignment, first: Assignment, count: int, loss: Loss, clock: Clock) -> None:
        self.best, self._today, self._count, self._loss, self._clock = first, today, count, loss, clock
        self.lower = self._total(np.minimum(today.space.floor, today.costs))
        self._prices: Array | None = None

    def minimise(
        self,
        rounding: float,
        status: Callable[[float, float], str],
        vertices_within: float | None,
        rounds: float = np.inf,
    ) -> None:
        """With `vertices_within`, a lowest mean under that ceiling is what is sought."""
        self._rounding, self._status = rounding, status
        if self._is_proven():
            return
        self._clock.left()
        refinement = Refinement(self._today, self._count, self._clock, is_fine=vertices_within is None)
        while rounds > 0 and self._round(refinement, vertices_within, is_last=rounds == 1):
            rounds -= 1

    def _round(self, refinement: Refinement, vertices_within: float | None, is_last: bool) -> bool:
        """With one table. Says whether another could tell more."""
        is_exact = vertices_within is not None and self._list_vertices(refinement, vertices_within)
        self._show(refinement.stage)
        table = refinement.table(self.best, self._loss)
        relaxed = table.relaxed(self._loss, self._count, table.own_columns, self._rounding, self._prices)
        for step in (relaxed.selection.tighten, relaxed.selection.swap):
            self._run(step, refinement, table, relaxed)
        self._prices = relaxed.prices
        if not is_exact:
            self._polish(refinement, table, relaxed)
            if self._is_proven() or is_last or self._is_close_enough(refinement):
                return False
            least = relaxed.least_loss_with_each()
            if refinement.refine(table, least, is_useful=least <= self._total(self.best.costs) + self._rounding):
                return True
        self._run(relaxed.selection.prove, refinement, table, relaxed)
        self._polish(refinement, table, relaxed)
        return not self._is_proven() and self._mend(refinement, table, relaxed)

    def _total(self, costs: Array) -> float:
        return float(self._today.share.people @ self._loss(costs))

    def _is_proven(self) -> bool:
        return self._total(self.best.costs) <= self.lower + 2 * self._rounding

    def _is_close_enough(self, refinement: Refinement) -> bool:
        gap = (self._total(self.best.costs) - self.lower) / self._today.share.total
        return isinstance(self._loss, Late) and gap <= CLOSE_ENOUGH and refinement.is_continuous

    def _show(self, stage: str) -> None:
        self._clock.show(f"{stage}. {self._status(self._total(self.best.costs), self.lower)}")

    def _list_vertices(self, refinement: Refinement, ceiling: float) -> bool:
        if not refinement.has_true_points:
            return False
        most = MOST_LISTED_PAIRS // refinement.groups.count
        if (sites := refinement.regions.vertices(ceiling, most, self._clock)) is not None:
            refinement.take_only(sites)
        return sites is not None

    def _run(self, step: Callable[[], None], refinement: Refinement, table: CostTable, relaxed: Relaxed) -> None:
        """Keep what one step of the solver has found, even if the clock stops it."""
        try:
            step()
        finally:
            self.lower = max(self.lower, min(relaxed.least_loss, self._total(self.best.costs)))
            self._consider(table, relaxed.selection.chosen)
        self._show(refinement.stage)

    def _consider(self, table: CostTable, columns: Array) -> None:
        space, sites = self._today.space, table.sites(columns)
        lots = space.lots(sites)
        if not len(columns) or len(np.unique(lots[lots >= 0])) < np.count_nonzero(lots >= 0):
            return
        plan = table.plan(columns)
        if (
            self._total(plan.costs) < self._total(self.best.costs) - self._rounding
            and space.surely_permits(sites).all()
        ):
            self.best = plan

    def _polish(self, refinement: Refinement, table: CostTable, relaxed: Relaxed) -> None:
        """Swaps on the true points, from the table's choice and from the best plan."""
        if self._is_proven():
            return
        true, start = refinement.true_table(table, relaxed, self.best, self._loss)
        if not true.entries:
            return
        is_valid = len(start) and self._total(true.plan(start).costs) < np.inf
        for columns in [start, true.own_columns] if is_valid else [true.own_columns]:
            selection = true.relaxed(self._loss, self._count, columns, self._rounding).selection
            try:
                selection.swap()
            finally:
                self._consider(true, selection.chosen)

    def _mend(self, refinement: Refinement, table: CostTable, relaxed: Relaxed) -> bool:
        """The table's best choice is better than any true plan. Say whether another table could tell more."""
        if self._today.space.learn(table.sites(relaxed.selection.chosen)):
            refinement.start_over()
            return True
        return refinement.look_farther(self._loss)
