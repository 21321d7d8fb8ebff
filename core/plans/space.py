"""Where a facility may stand, and the few sites there that can be best for some points."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple, Protocol

import numpy as np

from ..support.arrays import Array
from .clock import Clock
from .regions import Regions
from .solvers.lots import NO_LOT
from .travel import Travel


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


class Space(Protocol):
    """The first four methods are the questions. The rest have defaults, and only speed or refine the search."""

    travel: Travel
    # For each demand point, a cost that no site can beat.
    floor: Array
    # How many facilities there is room for.
    room: float = np.inf
    # A cost above this stands for a trip that cannot be made.
    farthest: float = np.inf
    # Whether a site may be anywhere that is permitted, and not only among candidates.
    is_anywhere: bool = False
    # Whether all its costs are at hand, so that no question needs its points gathered.
    is_table: bool = False
    # Whether the best sites for some points form a segment, among which `final_site` chooses.
    has_optimal_segments: bool = False

    def one_centre(self, points: Array, at_most: float = np.inf, taken: Collection[int] = ()) -> tuple[float, Array]:
        """The lowest worst cost of one facility for these points, and a site that has it, on none of the taken lots.

        `at_most` is a cost that is known to be reachable.
        """

    def dominating_set(self, points: Array, cost: float, clock: Clock) -> DominatingSet:
        """Whichever of these points a permitted site serves within `cost`, one of these sites serves too."""

    def sites_near(self, points: Array) -> Array:
        """Some permitted sites that are quick to find, and good for these points."""

    def regions(self, count: int) -> Regions:
        """About so many, which hold a best site for any question."""

    def lots(self, sites: Array) -> Array:
        """The parcel that each site is on, where a parcel has room for only one; otherwise NO_LOT."""
        return sites[-1].astype(np.intp) if self.room < np.inf else np.full(sites.shape[1], NO_LOT)

    def max_cover_site(self, points: Array, people: Array, cost: float, at_least: float, clock: Clock) -> DominatingSet:
        """Sites that include the one which serves most of these people, unless that is fewer than `at_least`."""
        return self.dominating_set(points, cost, clock)

    def final_site(self, points: Array, people: Array) -> tuple[float, Array]:
        """Like `one_centre`, but of equal sites it takes the one with the lowest mean cost."""
        return self.one_centre(points)

    def median_site(self, move: Relocation) -> Array | None:
        """A site that does what is asked, at as low a mean cost as can readily be found."""
        return None

    def sides(self, points: Array, sites: Array) -> Array:
        """On which of four sides of its site each point lies. Points on different sides constrain it differently."""
        return np.zeros(len(points), np.intp)

    def surely_permits(self, sites: Array) -> Array:
        """A dominating set or a region may give a site on land that has not been looked at yet."""
        return np.ones(sites.shape[1], dtype=bool)

    def learn(self, sites: Array) -> bool:
        """Look at the land under these sites, and say whether the space will now give other sites."""
        return False

    def next_cost(self, points: Array, cost: float) -> float:
        """No site serves more of these points than at `cost` until the cost reaches this."""
        return cost
