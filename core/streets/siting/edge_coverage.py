"""How many people a place can serve within a cost, found by looking out from its own junctions.

Moving a site by some length changes no path by more than that. So one look from a junction also settles every place
around it whose people cannot differ enough to matter, and most places are never looked at.
"""

from __future__ import annotations

import numpy as np

from ...plans.share import reaching
from ...plans.solvers import SAME_PEOPLE
from ...support.arrays import Array
from ..routing.router import Router
from .places import Places, slopes


class EdgeCoverage:
    def __init__(self, router: Router, places: Places, points: Array, people: Array, cost: float, horizon: float = 0.0):
        self._router, self._graph, self._places, self._people = router, router.graph, places, people
        self._junctions, self._radii = router.junction[points], router.radius(cost, points)
        # Looking twice as far as any trip may go tells how much is missing, up to that length again.
        self._horizon = max(float(self._radii.max()), horizon)
        self._ends = self._graph.ends[:, places.edge]
        self._rise, self._fall = slopes(places, self._graph)

    def max_cover_site(self, at_least: float) -> tuple[int, float] | None:
        """The place and the share of the way along it that serve most people; None if that is under `at_least`."""
        step = SAME_PEOPLE * float(self._people.sum())
        best, target, undecided = None, max(at_least, step), self._in_scattered_order()
        while len(undecided):
            place, undecided = int(undecided[0]), undecided[1:]
            cuts, served = self.profile(place)
            if served.max() >= target:
                best, target = (place, float(cuts[:, served.argmax()].mean())), float(served.max()) + step
            undecided = self._without_hopeless(undecided, place, target)
        return best

    def stretches(self, target: float) -> tuple[Array, Array, Array]:
        """Where at least `target` people are served: places, and the shares of the way along them."""
        found, undecided = [np.empty((3, 0))], self._in_scattered_order()
        while len(undecided):
            place, undecided = int(undecided[0]), undecided[1:]
            cuts, served = self.profile(place)
            enough = (served >= target) & (cuts[1] > cuts[0])
            first, last = enough & ~np.append(False, enough[:-1]), enough & ~np.append(enough[1:], False)
            found.append(np.array([np.full(first.sum(), place), cuts[0, first], cuts[1, last]]))
            undecided = self._without_hopeless(undecided, place, target)
            is_sure = self._sure(undecided, place, target)
            found.append(np.array([undecided[is_sure], np.zeros(is_sure.sum()), np.ones(is_sure.sum())]))
            undecided = undecided[~is_sure]
        places, first, last = np.concatenate(found, axis=1)
        return places.astype(np.intp), first, last

    def lines(self, place: int, junctions: Array) -> tuple[Array, Array]:
        """The lengths to these junctions: by the tail from the first end, and by the head from the last."""
        edge, position, walk = (column[..., place : place + 1] for column in self._places[:3])
        tail, head = (self._look(junction)[junctions] for junction in self._ends[:, place])
        exits = [self._graph.exits(edge, position[end])[end, 0] + walk[end, 0] for end in (0, 1)]
        return tail + exits[0], head + exits[1]

    def profile(self, place: int) -> tuple[Array, Array]:
        """The place cut into runs, shaped (2, runs), and the people served on each. Its two ends are runs too."""
        by_tail, by_head = self.lines(place, self._junctions)
        since, until = missed_between(
            self._radii - by_tail, self._rise[place], self._radii - by_head, self._fall[place]
        )
        missed = (since < until) & (since < 1) & (until > 0)
        since, until, people = since[missed], until[missed], self._people[missed]
        inner = np.concatenate([since[since > 0], until[until < 1]])
        bounds = np.concatenate([[0, 0], np.unique(inner), [1, 1]])
        cuts = np.array([bounds[:-1], bounds[1:]])
        middles = cuts.mean(axis=0)
        lost = _people_before(since, people, middles, "left") - _people_before(until, people, middles, "right")
        return cuts, self._people.sum() - lost

    def _look(self, junction: int) -> Array:
        return self._router.lengths_from(junction, 2 * self._horizon)

    def _in_scattered_order(self) -> Array:
        """The same each time, so that a later question finds its looks in the cache."""
        return np.argsort(np.arange(len(self._rise)) * 0.6180339887498949 % 1, kind="stable")

    def _shortfall(self, junction: int, target: float) -> float:
        """By how much every path from a junction would have to shrink for the target to be served."""
        return reaching(self._look(junction)[self._junctions] - self._radii, self._people, target)

    def _without_hopeless(self, places: Array, beside: int, target: float) -> Array:
        graph, junction = self._graph, self._ends[0, beside]
        shortfall = min(self._shortfall(junction, target), self._horizon)
        if shortfall <= 0:
            return places
        edge, (first, last) = self._places.edge[places], self._places.position[:, places]
        # The longest way in: from the tail to the last end, or from the head to the first.
        ways_in = graph.cost_of(np.array([last, graph.metres[edge] - first]), graph.slowness[:, edge])
        farthest = (self._look(junction)[self._ends[:, places]] + ways_in).min(axis=0)
        return np.asarray(places[farthest - self._places.walk[:, places].min(axis=0) >= shortfall * (1 - 1e-9)])

    def _sure(self, places: Array, beside: int, target: float) -> Array:
        graph, junction = self._graph, self._ends[0, beside]
        spare = min(-self._shortfall(junction, target), self._horizon)
        if spare <= 0:
            return np.zeros(len(places), dtype=bool)
        edge, (first, last) = self._places.edge[places], self._places.position[:, places]
        ways_out = np.array([graph.exits(edge, last)[0], graph.exits(edge, first)[1]])
        farthest = (graph.lengths_to(junction, spare)[self._ends[:, places]] + ways_out).min(axis=0)
        return np.asarray(farthest + self._places.walk[:, places].max(axis=0) < spare)


def missed_between(tail_spare: Array, rise: Array, head_spare: Array, fall: Array) -> tuple[Array, Array]:
    """The one open interval of a place on which a point is too far both by the tail and by the head."""
    tail_from, tail_to = _too_long(tail_spare, rise)
    # The head's line is measured from the last end.
    head_from, head_to = _too_long(head_spare, fall)
    return np.maximum(tail_from, 1 - head_to), np.minimum(tail_to, 1 - head_from)


def _too_long(spare: Array, slope: Array) -> tuple[Array, Array]:
    """The open interval of t on which slope·t exceeds what there is to spare."""
    is_flat, is_wall = slope == 0, slope == np.inf
    crossing = spare / np.where(is_flat | is_wall, 1, slope)
    since = np.where(is_flat | is_wall, np.where(spare < 0, -np.inf, np.where(is_wall, 0.0, np.inf)), crossing)
    return np.where(slope < 0, -np.inf, since), np.where(slope < 0, crossing, np.inf)


def _people_before(values: Array, people: Array, places: Array, side: str) -> Array:
    order = np.argsort(values)
    index = np.searchsorted(values[order], places, side="left" if side == "left" else "right")
    return np.asarray(np.append(0, np.cumsum(people[order]))[index])
