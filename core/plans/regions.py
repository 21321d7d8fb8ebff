"""Sites by the region. A region is as near to each point as its nearest site is, so no plan beats its regions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..support.arrays import Array
from .clock import Clock
from .solvers.lots import NO_LOT


class Regions(Protocol):
    def __len__(self) -> int: ...

    @property
    def sizes(self) -> Array:
        """About how far across each is; 0 if it cannot be split."""

    @property
    def lots(self) -> Array:
        """A region that may hold several lots counts as on none, which only helps a plan."""
        return np.full(len(self), NO_LOT)

    def sites(self, which: Array) -> Array:
        """One in each of these regions."""

    def positions(self, sites: Array) -> Array:
        """For each site, the region that is known to be just that site, or -1."""
        return np.full(sites.shape[1], -1)

    def lengths(self, groups: Any, limit: float) -> Iterator[Array]:
        """As `Groups.lengths`, for the groups of this space's own travel."""

    def only(self, which: Array) -> Regions:
        """Given as a mask."""

    def split(self, which: Array) -> tuple[Regions, Array]:
        """With those in the mask halved; and the region that each one comes from."""

    def divisible(self) -> Regions:
        """The same, but so that splitting does not stop at the vertices."""
        return self

    def vertices(self, ceiling: float, most: int, clock: Clock) -> Array | None:
        """The sites here among which a lowest mean is sure to be, with nobody beyond the ceiling; None if too many."""


@dataclass(frozen=True, eq=False)
class ListedSites(Regions):
    """Regions of one site each."""

    all_sites: Array
    all_lots: Array

    def __len__(self) -> int:
        return len(self.all_lots)

    @property
    def sizes(self) -> Array:
        return np.zeros(len(self))

    @property
    def lots(self) -> Array:
        return self.all_lots

    def sites(self, which: Array) -> Array:
        return self.all_sites[:, which]

    def positions(self, sites: Array) -> Array:
        matches = (np.flatnonzero((self.all_sites == site[:, None]).all(axis=0)) for site in sites.T)
        return np.array([found[0] if len(found) else -1 for found in matches], dtype=np.intp)

    def lengths(self, groups: Any, limit: float) -> Iterator[Array]:
        yield from groups.lengths(self.all_sites, limit)

    def only(self, which: Array) -> ListedSites:
        return ListedSites(self.all_sites[:, which], self.all_lots[which])

    def split(self, which: Array) -> tuple[ListedSites, Array]:
        return self, np.arange(len(self))

    def vertices(self, ceiling: float, most: int, clock: Clock) -> Array | None:
        return self.all_sites if len(self) <= most else None
