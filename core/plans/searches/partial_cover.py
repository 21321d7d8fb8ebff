"""Whether some sites can serve a share of the people within a cost, and how many people they can serve at most."""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array
from ...support.text import tr
from ..assignment import Assignment, extend, recentre
from ..clock import Clock
from ..solvers import SAME_PEOPLE, UndecidedError
from ..solvers.incidence import Incidence
from ..solvers.lots import one_on_each
from ..solvers.selection import Selection
from ..space import DominatingSet
from .bisection import Search, most_like


class PartialCoverSearch(Search):
    """Anyone may be left out, so no subset of the points proves anything. Each question is put for them all."""

    def __init__(self, base: Assignment, best: Assignment, clock: Clock) -> None:
        super().__init__(base, best, clock)
        # After `serve_most`: the people that no plan can exceed.
        self.most_people = base.share.total
        self._last: tuple[float, DominatingSet] | None = None

    def reach(self, cost: float, count: int, exact: bool) -> Assignment | None:
        needed = self._base.share.needed - self._served_today(cost)
        while True:
            if (asked := self._selection(cost, count, needed)) is None:
                return None
            sites, selection = asked
            selection.swap(enough=needed)
            selection.tighten(at_least=needed, enough=needed)
            if exact:
                selection.prove(at_least=needed, enough=needed)
            if selection.bound < needed or (selection.is_proven and selection.saved < needed):
                return None
            if not self._learn(sites, selection):
                break
        found = self._plan(sites, selection)
        found = recentre(extend(found, count, self._feedback), self._base, self._feedback, 3)
        self._offer(found, count)
        if selection.saved < needed and found.cost > cost:
            raise UndecidedError
        return found

    def serve_most(self, limit: float, count: int) -> None:
        """Leave the plan that serves most people within the limit as the best, even if time runs out."""
        people, today = self._base.share.people, self._served_today(limit)
        self.most_people = min(self.most_people, today + float(people[self._needy(limit)].sum()))
        is_permitted = False
        while not is_permitted:
            known = float(people[self.best.costs <= limit].sum()) - today
            self._clock.left()
            if (asked := self._selection(limit, count, known * (1 - SAME_PEOPLE))) is None:
                self.most_people = today + known
                return
            sites, selection = asked
            try:
                selection.swap()
                for step in (selection.tighten, selection.prove):
                    self._clock.show(self._people_status(today + max(known, selection.saved), today + selection.bound))
                    step(at_least=known)
            finally:
                self.most_people = min(self.most_people, today + max(known, selection.bound))
                is_permitted = not self._learn(sites, selection)
                if is_permitted and selection.saved > known:
                    self.best = extend(self._plan(sites, selection), count, self._feedback)

    def _asked_about(self) -> Array:
        return np.arange(len(self._base.costs))

    def _served_today(self, cost: float) -> float:
        return float(self._base.share.people[self._base.costs <= cost].sum())

    def _needy(self, cost: float) -> Array:
        return np.flatnonzero((self._base.costs > cost) & (self._space.floor <= cost))

    def _selection(self, cost: float, count: int, at_least: float) -> tuple[Array, Selection] | None:
        """The sites to choose among, and the solver; None if it is plain that nobody, or too few, can be covered."""
        needy = self._needy(cost)
        people = self._base.share.people[needy]
        if not len(needy) or people.sum() < at_least:
            return None
        closable = self._base.closable
        if count == 1 and not closable:
            sites, covers = self._space.max_cover_site(needy, people, cost, at_least, self._clock)
        else:
            if self._last is None or self._last[0] != cost:
                self._last = cost, self._space.dominating_set(needy, cost, self._clock)
            sites, covers = self._last[1]
        if closable:
            covers = np.vstack([covers, (closable.costs[:, needy] <= cost)[closable.columns]])
        if not covers.any():
            return None
        lots, new = self._space.lots(sites), sites.shape[1]
        quota = closable.quota(count, lots)
        savings = Incidence(covers, quota.lots).by_site.astype(float)
        start = new + closable.columns_of(self.best.kept)
        if new:
            start = np.append(start, np.unique(one_on_each(most_like(self.best, needy, savings[:new], count), lots)))
        savings.data = people[savings.indices]
        rounding = 100 * SAME_PEOPLE * float(people.sum())
        return sites, Selection(savings, quota, start, self._clock, rounding=rounding)

    def _plan(self, sites: Array, selection: Selection) -> Assignment:
        """The columns after the sites are the closable facilities'."""
        chosen, new = selection.chosen, sites.shape[1]
        kept = self._base.closable.kept_in(chosen[chosen >= new] - new)
        return self._base.keeping(kept).adding(list(sites[:, chosen[chosen < new]].T))

    def _learn(self, sites: Array, selection: Selection) -> bool:
        sites = sites[:, selection.chosen[selection.chosen < sites.shape[1]]]
        if learned := bool(sites.size) and self._space.learn(sites):
            self._last = None
        return learned

    def _people_status(self, served: float, most: float) -> str:
        total = self._base.share.total
        return tr(
            "Between {served:.2%} and {most:.2%} of the people can be served",
            served=served / total,
            most=max(served, most) / total,
        )
