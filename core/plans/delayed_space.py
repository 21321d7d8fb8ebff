"""Candidates with delays of their own, as one space for each delay."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..support.arrays import Array, offsets
from .clock import Clock
from .regions import Regions
from .space import DominatingSet, Relocation, Space
from .travel import Travel


class Part(NamedTuple):
    """The candidates that have one delay. Their space measures without it."""

    delay: float
    space: Space
    candidates: frozenset[int]


class DelayedSpace(Space):
    def __init__(self, travel: Travel, parts: Sequence[Part], room: float) -> None:
        self.travel, self._parts, self.room = travel, parts, room
        self.floor = np.min([part.space.floor + part.delay for part in parts], axis=0)

    def _free(self, taken: Collection[int]) -> list[Part]:
        return [part for part in self._parts if part.candidates - set(taken)]

    def _reaching(self, points: Array, cost: float) -> list[Part]:
        """Never none, so that there is something to join."""
        near = [part for part in self._parts if part.space.floor[points].min() + part.delay <= cost * (1 + 1e-9)]
        return near or [min(self._parts, key=lambda part: part.delay)]

    def one_centre(self, points: Array, at_most: float = np.inf, taken: Collection[int] = ()) -> tuple[float, Array]:
        found = [(part.delay, *part.space.one_centre(points, np.inf, taken)) for part in self._free(taken)]
        return min(((delay + cost, site) for delay, cost, site in found), key=lambda each: each[0])

    def dominating_set(self, points: Array, cost: float, clock: Clock) -> DominatingSet:
        parts = self._reaching(points, cost)
        return _joined([part.space.dominating_set(points, cost - part.delay, clock) for part in parts])

    def max_cover_site(self, points: Array, people: Array, cost: float, at_least: float, clock: Clock) -> DominatingSet:
        parts = self._reaching(points, cost)
        return _joined(
            [part.space.max_cover_site(points, people, cost - part.delay, at_least, clock) for part in parts]
        )

    def sites_near(self, points: Array) -> Array:
        return np.hstack([part.space.sites_near(points) for part in self._parts])

    def regions(self, count: int) -> DelayedRegions:
        parts = tuple(part.space.regions(count // len(self._parts) + 1) for part in self._parts)
        return DelayedRegions(parts, tuple(part.delay for part in self._parts))

    def median_site(self, move: Relocation) -> Array | None:
        found = []
        for delay, space, _ in self._free(move.taken):
            sooner = move._replace(cost=move.cost - delay, now=move.now - delay, others=move.others - delay)
            if (site := space.median_site(sooner)) is not None:
                found.append((move.people @ np.minimum(self.travel.serve(site[:, None])[0], move.others), site))
        return min(found, key=lambda each: each[0])[1] if found else None

    def sides(self, points: Array, sites: Array) -> Array:
        return self._parts[0].space.sides(points, sites)


def _joined(sets: Sequence[DominatingSet]) -> DominatingSet:
    return DominatingSet(np.hstack([each.sites for each in sets]), np.vstack([each.covers for each in sets]))


@dataclass(frozen=True, eq=False)
class DelayedRegions(Regions):
    parts: tuple[Regions, ...]
    delays: tuple[float, ...]

    def __len__(self) -> int:
        return sum(map(len, self.parts))

    @property
    def _starts(self) -> Array:
        return offsets(np.array([len(part) for part in self.parts]))

    def _each(self, mask: Array) -> Iterator[tuple[Regions, Array]]:
        return zip(self.parts, np.split(mask, self._starts[1:-1]))

    @property
    def sizes(self) -> Array:
        return np.concatenate([part.sizes for part in self.parts])

    @property
    def lots(self) -> Array:
        return np.concatenate([part.lots for part in self.parts])

    def sites(self, which: Array) -> Array:
        starts = self._starts
        part_of = np.searchsorted(starts, which, side="right") - 1
        sites = np.hstack([part.sites(which[part_of == at] - starts[at]) for at, part in enumerate(self.parts)])
        return sites[:, np.argsort(np.argsort(part_of, kind="stable"))]

    def lengths(self, groups: Any, limit: float) -> Iterator[Array]:
        for part, delay in zip(self.parts, self.delays):
            for lengths in part.lengths(groups.undelayed, groups.limit_before(limit, delay)):
                yield lengths + delay / groups.weight

    def only(self, which: Array) -> DelayedRegions:
        kept = [(part.only(own), delay) for (part, own), delay in zip(self._each(which), self.delays) if own.any()]
        return DelayedRegions(*zip(*kept))

    def split(self, which: Array) -> tuple[DelayedRegions, Array]:
        parts, sources = zip(*(part.split(own) for part, own in self._each(which)))
        return replace(self, parts=parts), np.concatenate([own + start for own, start in zip(sources, self._starts)])

    def divisible(self) -> DelayedRegions:
        return replace(self, parts=tuple(part.divisible() for part in self.parts))

    def vertices(self, ceiling: float, most: int, clock: Clock) -> Array | None:
        found = []
        for part, delay in zip(self.parts, self.delays):
            if (sites := part.vertices(ceiling - delay, most, clock)) is None:
                return None
            found.append(sites)
            most -= sites.shape[1]
        return np.hstack(found)
