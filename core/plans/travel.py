"""How far the demand is from some sites. Points are known by their indices, and sites are the columns of an array.

What that array's rows mean is the travel's own affair, but for the last: the site's candidate, or NO_LOT.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

from ..support.arrays import Array

EVERYONE = slice(None)


class Travel(Protocol):
    """A point costs weight × length + base."""

    weight: Array
    base: Array

    def serve(self, sites: Array) -> tuple[Array, Array]:
        """Each point's cost from its nearest site, and which site that is."""

    def noise(self, cost: float, points: Array | slice) -> Array:
        """For each point, the difference in its cost that is only rounding."""

    def gather(self, points: Array, people: Array, most: int) -> Groups:
        """These points in about `most` groups of like ones; each by itself if there are no more than that."""


class Groups(Protocol):
    # The group of each point that was gathered. Points that are each by themselves keep their order.
    of_point: Array
    count: int

    def lengths(self, sites: Array, limit: float) -> Iterator[Array]:
        """To each group's nearest point, in blocks shaped (sites, groups). Beyond the limit they may be infinite."""
