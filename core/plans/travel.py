"""All that the search for a plan asks of a way of travel."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple, Protocol

import numpy as np

from ..support.arrays import Array
from .clock import Clock
from .solvers.lots import NO_LOT


class DominatingSet(NamedTuple):
    sites: Array
    # covers[s, p] says whether site s serves point p within the cost that was asked about.
    covers: Array


class Relocation(NamedTuple):
    """What one facility must go on doing if it moves: serve `needed` people among `points` within `cost`."""

    points: Array
    cost: float
    needed: float
    # For all the demand: the people, the costs now and from the other facilities, and whether this one is the nearest.
    people: Array
    now: Array
    others: Array
    nearest: Array
    taken: Collection[int]


class Travel(Protocol):
    """Demand points are known by their indices. Sites are the columns of an array, whose rows are the travel's affair.

    The first three methods are the questions. Most of the rest have defaults, and only speed or refine the search.
    """

    # For each demand point, a cost that no site can beat.
    floor: Array
    # How many facilities there is room for.
    room: float = np.inf

    def serve(self, sites: Array) -> tuple[Array, Array]:
        """Each point's cost from its nearest site, and which site that is."""

    def dominating_set(self, points: Array, cost: float, clock: Clock) -> DominatingSet:
        """Enough sites: whichever of these points a permitted site serves within `cost`, one of them serves too."""

    def one_centre(self, points: Array, at_most: float = np.inf, taken: Collection[int] = ()) -> tuple[float, Array]:
        """The lowest worst cost of one facility for these points, and a site that has it, on none of the taken lots.

        `at_most` is a cost that is known to be reachable.
        """

    def noise(self, cost: float, points: Array | slice) -> Array:
        """For each point, the difference in its cost that is only rounding."""

    def lots(self, sites: Array) -> Array:
        """The parcel that each site is on, where a parcel has room for only one; otherwise NO_LOT."""
        return np.full(sites.shape[1], NO_LOT)

    def max_cover_site(self, points: Array, people: Array, cost: float, at_least: float, clock: Clock) -> DominatingSet:
        """Options that include the site which serves most of these people, unless that is fewer than `at_least`."""
        return self.dominating_set(points, cost, clock)

    def final_site(self, points: Array, people: Array) -> tuple[float, Array]:
        """Like `one_centre`, but of equal sites it takes the one with the lowest mean cost."""
        return self.one_centre(points)

    def median_site(self, move: Relocation) -> Array | None:
        """A site that does the move, at as low a mean cost as can readily be found."""
        return None

    def sides(self, points: Array, sites: Array) -> Array:
        """On which of four sides of its site each point lies. Points on different sides constrain it differently."""
        return np.zeros(len(points), np.intp)

    def learn(self, sites: Array) -> bool:
        """Options may include forbidden sites. Look closer at these, and say whether the options will now differ."""
        return False

    def next_cost(self, points: Array, cost: float) -> float:
        """No site serves more of these points than at `cost` until the cost reaches this."""
        return cost
