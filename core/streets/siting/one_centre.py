"""The exact best site for some demand points, among some places."""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array
from ..routing.router import SAME_COST, Router
from .places import ConcavePlaces

FEW_POINTS = 60


def one_centre(
    router: Router, concave: ConcavePlaces, points: Array, at_most: float, places: Array, deciders: set[int]
) -> tuple[float, Array] | None:
    """The lowest worst cost and its site; None if no place is within `at_most`.

    A few points bound every place from below. Find the best site for just those; the point that is worst from there
    joins them; stop when no place can beat the best site seen. `deciders` are points that have mattered before, and
    are tried first; those that matter now are added.
    """
    best, to_beat = None, at_most * (1 + 1000 * SAME_COST) + 1e-12
    contest = _Contest(router, concave, places)
    suspects = points if len(points) <= FEW_POINTS else points[np.isin(points, list(deciders))][-FEW_POINTS:]
    for point in (suspects if len(suspects) and at_most < np.inf else points[:1]).tolist():
        contest.admit(point, to_beat)
    while found := contest.leader(to_beat):
        cost, site = found
        if len(contest.points) == len(points):
            return found
        costs = router.trips(site, 2 * float(router.radius(to_beat, points).max())).costs[points]
        worst = int(costs.argmax())
        if costs[worst] < to_beat:
            best, to_beat = (float(costs[worst]), site), costs[worst] * (1 - SAME_COST)
        if points[worst] in contest.points or cost >= to_beat:
            break
        deciders.add(int(points[worst]))
        contest.admit(int(points[worst]), to_beat)
    return best


class _Contest:
    """The places that are still in the running, judged by the points admitted so far."""

    def __init__(self, router: Router, concave: ConcavePlaces, places: Array) -> None:
        self.points: list[int] = []
        self._router, self._concave = router, concave
        self._places, self._bound = places, np.zeros(len(places))
        # Each point's cost from both ends of each place, shaped (2 ends, points, places).
        self._at_ends = np.empty((2, 0, len(places)))

    def admit(self, point: int, to_beat: float) -> None:
        router = self._router
        lengths = self._concave.lengths(router.lengths_to(point, float(router.radius(to_beat, point))), self._places)
        router.feedback.check()
        costs = router.weight[point] * lengths + router.base[point]
        # A concave cost is lowest at one of its ends.
        bound = np.maximum(self._bound, np.minimum(*costs))
        alive = np.flatnonzero(bound < to_beat)
        self._places, self._bound = self._places[alive], bound[alive]
        self._at_ends = np.concatenate([self._at_ends.take(alive, axis=2), costs.take(alive, axis=1)[:, None]], axis=1)
        self.points.append(point)

    def leader(self, to_beat: float) -> tuple[float, Array] | None:
        """The best site for these points, if it is below `to_beat`. Tightens the bounds of the places that it tries."""
        if not len(self._places):
            return None
        concave, weight, leader = self._concave, self._router.weight[self.points], None
        from_ends = self._at_ends.max(axis=1)
        end, index = divmod(int(from_ends.argmin()), len(self._places))
        if from_ends[end, index] < to_beat:
            leader = float(from_ends[end, index]), self._places[index], float(end)
            to_beat = leader[0] * (1 - SAME_COST)
        hopeful = np.flatnonzero(self._bound < to_beat)
        for index in hopeful[np.argsort(self._bound[hopeful], kind="stable")].tolist():
            if self._bound[index] >= to_beat:
                break
            self._router.feedback.check()
            place, (start, finish) = self._places[index], self._at_ends[:, :, index]
            cost, share = lowest_of_highest(start, finish, weight * concave.rise[place], weight * concave.fall[place])
            self._bound[index] = cost
            if cost < to_beat:
                leader, to_beat = (cost, place, share), cost * (1 - SAME_COST)
        return leader and (leader[0], concave.sites(np.array([leader[1]]), np.array([leader[2]]))[:, 0])


def lowest_of_highest(start: Array, end: Array, rise: Array, fall: Array) -> tuple[float, float]:
    """Minimise, over t in [0, 1], the largest of min(start + rise·t, end + fall·(1 − t)); return that and t.

    At any t, the costs whose peaks are behind are falling and the rest rising. For each such split the optimum is the
    highest of: a rising line at 0, a falling line at 1, and a crossing of one of each.
    """
    if not rise.all():
        return float(np.minimum(start, end).max()), 0.0
    order = np.argsort((end + fall - start) / (rise + fall))
    start, end, rise, fall = start[order], end[order], rise[order], fall[order]
    # Row: falling. Column: rising.
    crossing = start + rise * (end[:, None] + fall[:, None] - start) / (fall[:, None] + rise)
    highest = np.maximum.accumulate(np.maximum.accumulate(crossing)[:, ::-1], axis=1)[:, ::-1]
    costs = np.maximum(np.append(0, np.maximum.accumulate(end)), np.append(np.maximum.accumulate(start[::-1])[::-1], 0))
    costs[1:-1] = np.maximum(costs[1:-1], np.diagonal(highest, 1))
    falling = int(costs.argmin())
    share = (1 - (costs[falling] - end[:falling]) / fall[:falling]).max(initial=0)
    return float(costs[falling]), float(min(share, 1))
