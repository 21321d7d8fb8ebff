"""Which facility a point is judged by: facilities may have delays of their own, and the first may be busy."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..support.arrays import Array
from .gathering import least_of_each
from .travel import EVERYONE, Groups, Travel

MOST_KEPT = 30_000_000


def existing_labels(rows: Array) -> Array:
    """What the sites of these existing features have in place of a candidate."""
    return -2 - rows


@dataclass(frozen=True, eq=False)
class Delays:
    """By how much each feature's delay exceeds the general one, which is in every cost already. It may be negative."""

    of_candidates: Array
    of_existing: Array

    @classmethod
    def none(cls) -> Delays:
        return cls(np.empty(0), np.empty(0))

    def any(self) -> bool:
        return bool(self.of_candidates.any() or self.of_existing.any())

    def of(self, sites: Array) -> Array:
        if not self.any():
            return np.zeros(sites.shape[1])
        # The existing facilities' labels count from the end, after NO_LOT.
        by_label: Array = np.concatenate([self.of_candidates, self.of_existing[::-1], [0.0]])
        return np.asarray(by_label[sites[-1].astype(np.intp)])


class Dispatch(Travel):
    """A point's cost is that of the facility that is `due`: the first, second or third to arrive."""

    def __init__(self, travel: Travel, delays: Delays, due: int) -> None:
        self._travel, self.delays, self.due = travel, delays, due
        self.weight, self.base = travel.weight, travel.base
        self._served: dict[bytes, tuple[Array, Array]] = {}

    def serve(self, sites: Array) -> tuple[Array, Array]:
        costs, site_of = self.arrivals(sites)
        return costs[-1], site_of[-1]

    def arrivals(self, sites: Array) -> tuple[Array, Array]:
        """The costs and the sites of the first `due` to arrive, shaped (due, points). Too few sites cost infinitely."""
        costs, site_of = np.full((self.due, len(self.weight)), np.inf), np.zeros((self.due, len(self.weight)), np.intp)
        delays, noise = self.delays.of(sites), self.noise(0, EVERYONE)
        # One search finds the nearest of any number of sites, but not the second.
        batch_of = np.unique(delays, return_inverse=True)[1] if self.due == 1 else np.arange(len(delays))
        for first in np.sort(np.unique(batch_of, return_index=True)[1]).tolist():
            batch = np.flatnonzero(batch_of == batch_of[first])
            offered, nearest = self._serve_alone(sites[:, batch])
            offered, site = offered + delays[first], batch[nearest]
            is_placed = np.zeros(len(offered), dtype=bool)
            for rank in range(self.due):
                is_placed |= offered + noise < costs[rank]
                costs[rank], offered = np.where(is_placed, [offered, costs[rank]], [costs[rank], offered])
                site_of[rank], site = np.where(is_placed, [site, site_of[rank]], [site_of[rank], site])
        return costs, site_of

    def _serve_alone(self, sites: Array) -> tuple[Array, Array]:
        """Kept, since closing each facility in turn, or scoring each candidate, asks about the same ones again."""
        key = sites.tobytes()
        found = self._served.pop(key, None) or self._travel.serve(sites)
        if 2 * len(self._served) * len(self.weight) > MOST_KEPT:
            del self._served[next(iter(self._served))]
        self._served[key] = found
        return found

    def noise(self, cost: float, points: Array | slice) -> Array:
        return self._travel.noise(cost, points)

    def gather(self, points: Array, people: Array, most: int) -> DelayedGroups:
        groups = self._travel.gather(points, people, most)
        weight = least_of_each(self.weight[points], groups.of_point, groups.count)
        return DelayedGroups(groups.of_point, groups.count, groups, weight, self.delays)


@dataclass(eq=False)
class DelayedGroups(Groups):
    """A delay counts as the length that costs as much at a group's least weight, which is the one that tables use."""

    of_point: Array
    count: int
    undelayed: Groups
    weight: Array
    delays: Delays

    def lengths(self, sites: Array, limit: float) -> Iterator[Array]:
        delays, done = self.delays.of(sites), 0
        for lengths in self.undelayed.lengths(sites, self.limit_before(limit, float(delays.min(initial=0)))):
            yield lengths + delays[done : done + len(lengths), None] / self.weight
            done += len(lengths)

    def limit_before(self, limit: float, delay: float) -> float:
        return limit - min(delay, 0) / float(self.weight.min())


def dispatched(travel: Travel, delays: Delays, due: int) -> Travel:
    return Dispatch(travel, delays, due) if delays.any() or due > 1 else travel
