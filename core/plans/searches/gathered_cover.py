"""A share of more people than can be searched one by one: bounds from gathered points, plans on the true ones."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...support.arrays import Array
from ...support.text import tr
from ..assignment import Assignment, recentre
from ..clock import Clock
from ..solution import EXPECTED_PRECISION, PRECISION
from ..solvers import SAME_PEOPLE
from ..travel import EVERYONE
from .cost_table import CostTable, Relaxed
from .refinement import CLOSE_ENOUGH, Refinement

# For each table, at most so many rounds of swaps are made on the true points.
POLISHES = 4
# With more points, a site has too little freedom for it to be worth the time to centre it on them.
MOST_RECENTRED = 10_000
# Where a few places hold most people, the bound moves in jumps and cannot be foretold. So each guess that is not
# refuted is followed by one that is at least this share of the way down to the bound.
RETREATS = 0.02, 0.15, 0.5, 0.5
# A guess stays this share of the gap below where the bound is expected. It is not made for a gain under twice that.
MARGIN = 0.03


class GatheredCoverSearch:
    """No plan with as many facilities as `best` serves the share below `lower`, and none has fewer than `fewest`."""

    def __init__(self, base: Assignment, best: Assignment, clock: Clock) -> None:
        self.best, self._base, self._clock, self._share = best, base, clock, base.share
        self.lower = base.share.cost(np.minimum(base.space.floor, base.costs))
        self.fewest = min(1, best.count)
        # The people who may be left out.
        self._spared = base.share.total - base.share.needed
        self._prices: Array | None = None
        # The cost at which the last table's bound was expected to meet the share.
        self._expected = np.inf
        # If set, the search ends once it is known which side of this the lowest cost lies on.
        self._deciding = np.nan
        self._precision = EXPECTED_PRECISION if base.share.varies else PRECISION

    def decide(self, limit: float, count: int) -> None:
        self._deciding = limit
        self._search(count, None, np.inf)

    def lower_the_cost(self, count: int, rounds: float = np.inf) -> None:
        self._search(count, None, rounds)

    def lower_the_count(self, limit: float, rounds: float = np.inf) -> None:
        """And the cost, for that count."""
        self._search(self.best.count, limit, rounds)

    def _search(self, count: int, limit: float | None, rounds: float) -> None:
        self._clock.left()
        self._refinement = Refinement(self._base, count, self._clock, is_fine=True)
        while rounds > 0 and (self._has_gap or (limit is not None and self.fewest < self.best.count)):
            rounds -= 1
            if not self._round(count, limit, is_last=not rounds):
                return
            if limit is not None and self.best.count == 1 and not self._share.varies:
                return  # The exact search takes any number of points for one facility.

    def _round(self, count: int, limit: float | None, is_last: bool) -> bool:
        """With one table. Says whether there is a finer one to go on with."""
        self._show(self._refinement.stage)
        if limit is not None and self.fewest < self.best.count:
            table = self._refinement.table(self.best, self._share.loss(limit))
            least_losses = self._narrow_count(table, limit)
        else:
            table, least_losses = self._refinement.table(self.best, self._share.loss(self.best.cost)), None
        count = count if limit is None else self.best.count
        by_cost = self._narrow_cost(table, count)
        if least_losses is None or self.fewest >= self.best.count:
            least_losses = by_cost
        is_useful = None
        if self._share.varies:
            self._precision = CLOSE_ENOUGH if self._refinement.is_continuous else EXPECTED_PRECISION
            if limit is None or self.fewest >= self.best.count:
                is_useful = self._could_do_better(table, count)
        if is_last or self._refinement.refine(table, least_losses, is_useful):
            return True
        self._branch(table, count, limit)
        return self._refinement.look_farther(self._share.loss(self.best.cost))

    def _could_do_better(self, table: CostTable, count: int) -> Array:
        """For each column, whether a plan with it might."""
        relaxed = self._asked(table, self.best.cost, count, table.own_columns)
        relaxed.selection.tighten()
        return np.asarray(relaxed.least_loss_with_each() <= self._spared + SAME_PEOPLE * self._share.total)

    @property
    def _has_gap(self) -> bool:
        is_decided = self.best.cost <= self._deciding or self.lower > self._deciding
        return not is_decided and self._is_below(self.best.cost, self._precision)

    def _is_below(self, cost: float, share: float) -> bool:
        """Whether the bound is, by more than rounding and this share of it."""
        return self.lower < cost - max(share * cost, 8 * float(self._base.space.travel.noise(cost, EVERYONE).max()))

    def _show(self, stage: str) -> None:
        best = tr(
            "The best plan so far has {count:,} new and costs {cost:,.5g}, and none can be below {lower:,.5g}",
            count=self.best.count,
            cost=self.best.cost,
            lower=self.lower,
        )
        self._clock.show(f"{stage}. {best}")

    def _asked(self, table: CostTable, cost: float, count: int, start: Array) -> Relaxed:
        rounding = (1 if self._share.varies else 100) * SAME_PEOPLE * self._share.total
        return table.relaxed(self._share.loss(cost), count, start, rounding, self._prices)

    def _refutes(self, relaxed: Relaxed) -> bool:
        return relaxed.least_loss > self._spared + SAME_PEOPLE * self._share.total

    def _narrow_cost(self, table: CostTable, count: int) -> Array:
        """Raise the bound to about where this table stops refuting, and look for a plan near its choice there.

        Gives the least loss with each column, which tells the regions that hold the bound down.
        """
        upper, start = self.best.cost, table.own_columns
        cost = min((min(self._expected, upper) * 2 + upper) / 3, upper)
        for retreat in RETREATS:
            self._show(tr("Bounding"))
            relaxed = self._asked(table, cost, count, start)
            try:
                relaxed.selection.swap()
                relaxed.selection.tighten(patient=True)
            finally:
                if is_refuted := self._refutes(relaxed):
                    self.lower = max(self.lower, cost)
            self._prices, start = relaxed.prices, relaxed.selection.chosen
            self._expected = self._where_it_meets_the_share(cost, relaxed.least_loss)
            margin = MARGIN * (upper - self._expected) * (1 if is_refuted else 2)
            cost = min(self._expected - margin, np.inf if is_refuted else cost - retreat * (cost - self.lower))
            if cost <= self.lower + 2 * margin:
                break
        self._polish(table, relaxed, count, None)
        if len(self.best.costs) <= MOST_RECENTRED and not self._share.varies:
            self.best = recentre(self.best, self._base, self._clock.feedback, POLISHES)
        return relaxed.least_loss_with_each()

    def _where_it_meets_the_share(self, cost: float, least_left_out: float) -> float:
        """Taking the bound to grow with the cost as the best plan's people do."""
        most_served = min(self._share.total - least_left_out, self._share.total * (1 - 1e-6))
        as_many = replace(self._share, percent=max(100 * most_served / self._share.total, 1e-3)).cost(self.best.costs)
        expected = cost * self.best.cost / as_many if 0 < as_many < np.inf else (self.lower + cost) / 2
        return float(np.clip(expected, self.lower, self.best.cost))

    def _narrow_count(self, table: CostTable, limit: float) -> Array | None:
        """Bisect on the count. Gives the least loss with each column, for the least count that was not refuted."""
        start, undecided, most = table.own_columns, None, self.best.count - 1
        while self.fewest <= most:
            count = (self.fewest + most + 1) // 2
            self._show(tr("Trying {count:,}, as at least {fewest:,} are needed", count=count, fewest=self.fewest))
            relaxed = self._asked(table, limit, count, start)
            relaxed.selection.swap()
            relaxed.selection.tighten(at_least=relaxed.unserved - self._spared)
            if self._refutes(relaxed):
                self.fewest = count + 1
                continue
            undecided, start, most = relaxed.least_loss_with_each(), relaxed.selection.chosen, count - 1
            if relaxed.loss <= self._spared:
                self._polish(table, relaxed, count, limit)
        if self.fewest < self.best.count - 1:
            # The table flatters every plan, so one with more than its least count may be the one that holds.
            relaxed = self._asked(table, limit, self.best.count - 1, start)
            relaxed.selection.swap()
            self._polish(table, relaxed, self.best.count - 1, limit)
        return undecided

    def _polish(self, table: CostTable, relaxed: Relaxed, count: int, limit: float | None) -> None:
        """Swaps on the true points. More people within a plan's cost make that cost lower, so each round asks again."""
        self._show(tr("Improving the plan on all the points"))
        horizon = self.best.cost if limit is None else limit
        true, chosen = self._refinement.true_table(table, relaxed, self.best, self._share.loss(horizon))
        if not true.entries:
            return
        for start in [chosen, true.own_columns] if limit is None else [chosen]:
            cost = np.inf
            for _ in range(POLISHES if limit is None else 1):
                within = min(horizon, self.best.cost) * (1 - PRECISION) if limit is None else limit
                selection = true.relaxed(self._share.loss(within), count, start, 0.0).selection
                selection.swap()
                start = selection.chosen
                plan = true.plan(start)
                if plan.cost < self.best.cost if limit is None else plan.cost <= limit:
                    self.best = plan
                if plan.cost >= min(cost, within):
                    break
                cost = plan.cost

    def _branch(self, table: CostTable, count: int, limit: float | None) -> None:
        """No finer table can be made, so this one's gap is closed by branch and bound."""
        while limit is not None and self.fewest < self.best.count:
            if not self._is_proven_short(table, limit, self.fewest, limit):
                break
            self.fewest += 1
        count, upper = count if limit is None else self.best.count, self.best.cost
        while self._refinement.is_exact and self._has_gap:
            cost = self.best.cost * (1 - self._precision / 2)
            if self._is_proven_short(table, cost, count, None):
                self.lower = cost
            elif self.best.cost > cost:
                break
        # From below, since a cost in the middle may take longer to refute than there is time.
        step = MARGIN * (upper - self.lower)
        while self._has_gap and self._is_below(upper := min(upper, self.best.cost), self._precision / 2):
            cost = self.lower + min(step, (upper - self.lower) / 2)
            if self._is_proven_short(table, cost, count, None):
                self.lower, step = cost, 2 * step
            else:
                upper = cost

    def _is_proven_short(self, table: CostTable, cost: float, count: int, limit: float | None) -> bool:
        self._show(tr("Proving"))
        relaxed = self._asked(table, cost, count, table.own_columns)
        needed = relaxed.unserved - self._spared
        at_least = needed - 2 * SAME_PEOPLE * self._share.total
        relaxed.selection.swap(needed)
        relaxed.selection.tighten(at_least, needed, patient=True)
        relaxed.selection.prove(at_least, needed)
        if not (is_short := self._refutes(relaxed)):
            self._polish(table, relaxed, count, limit)
        return is_short
