"""Who is served from where, and the local moves that make a set of sites better."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..support.arrays import Array, offsets
from ..support.feedback import Feedback
from .closable import NONE_CLOSABLE, Closable
from .share import Share
from .solvers.lots import NO_LOT
from .space import Space
from .travel import EVERYONE

EXISTING = -1
# After this many points in a row that no site can help, no more are tried. That proves nothing.
MOST_TRIES = 500


@dataclass(frozen=True, eq=False)
class Assignment:
    """New sites, with each point's cost and its site: an index into `sites`, or EXISTING."""

    space: Space
    share: Share
    sites: tuple[Array, ...]
    costs: Array
    site_of: Array
    # If existing facilities may close: those of them that stay open.
    closable: Closable = NONE_CLOSABLE
    kept: tuple[int, ...] = ()

    @classmethod
    def today(cls, space: Space, share: Share, costs: Array, closable: Closable = NONE_CLOSABLE) -> Assignment:
        """With no new site. `costs` are those from the facilities that cannot close, and infinite without any."""
        return cls(space, share, (), costs, np.full(len(costs), EXISTING), closable)

    @property
    def count(self) -> int:
        return len(self.sites)

    @cached_property
    def cost(self) -> float:
        return self.share.cost(self.costs)

    @property
    def is_empty(self) -> bool:
        """Whether there is no facility at all."""
        return bool(np.isinf(self.costs[0]))

    def keeping(self, kept: Iterable[int]) -> Assignment:
        """For a plan that keeps none yet."""
        if not (kept := tuple(kept)):
            return self
        costs = self.costs.copy()
        for facility in kept:
            np.minimum(costs, self.closable.costs[facility], out=costs)
        return replace(self, kept=kept, costs=costs, site_of=np.where(costs < self.costs, EXISTING, self.site_of))

    @property
    def stayed(self) -> int:
        """How many are kept in place of a new site."""
        return max(len(self.kept) - self.closable.keep, 0)

    def adding(self, sites: Sequence[Array]) -> Assignment:
        """A point moves to a new site only if that is really cheaper, so ties go to the earlier one."""
        if not len(sites):
            return self
        offered, nearest = self.space.travel.serve(np.column_stack(sites))
        moves = offered + self.space.travel.noise(0, EVERYONE) < self.costs
        costs, site_of = np.where(moves, offered, self.costs), np.where(moves, nearest + self.count, self.site_of)
        return replace(self, sites=(*self.sites, *sites), costs=costs, site_of=site_of)

    def clusters(self) -> list[Array]:
        """The points of each new site."""
        order = np.argsort(self.site_of.astype(np.int16 if self.count < 2**15 else np.intp), kind="stable")
        return np.split(order, offsets(np.bincount(self.site_of + 1, minlength=self.count + 1))[1:-1])[1:]

    def least_for(self, point: int) -> float:
        """The least that a point could cost, with a facility to itself."""
        cost = float(min(self.costs[point], self.closable.least[point] if self.closable else np.inf))
        return cost if cost <= self.space.floor[point] else min(cost, self.space.one_centre(np.array([point]), cost)[0])


def taken_lots(space: Space, sites: Sequence[Array]) -> set[int]:
    return set(space.lots(np.column_stack(sites)).tolist()) - {NO_LOT} if len(sites) and space.room < np.inf else set()


def extend(plan: Assignment, count: int, feedback: Feedback, enough: float = -np.inf) -> Assignment:
    """Give the worst-served point that can be helped a site of its own, up to `count` sites or a cost of `enough`."""
    space, tries = plan.space, 0
    beyond_help = plan.costs <= np.maximum(space.floor, enough)
    while plan.count < min(count - plan.stayed, space.room) and plan.cost > enough and not beyond_help.all():
        feedback.check()
        point = np.array([np.where(beyond_help, -np.inf, plan.costs).argmax()])
        beyond_help[point], now = True, float(plan.costs[point][0])
        cost, site = space.one_centre(point, now, taken_lots(space, plan.sites))
        if cost > enough > -np.inf and plan.share.is_everyone:
            break
        if cost + 2 * space.travel.noise(cost, point)[0] < now and not cost > enough > -np.inf:
            plan, tries = plan.adding([site]), 0
            beyond_help |= plan.costs <= np.maximum(space.floor, enough)
        elif (tries := tries + 1) >= MOST_TRIES:
            break
    return plan


def centred(space: Space, sites: Sequence[Array], clusters: Sequence[Array], costs: Array) -> list[Array]:
    """Each site moved to the optimum of its points, whose present costs are in `costs`. One with none is dropped."""
    moved = [site for site, points in zip(sites, clusters) if len(points)]
    for index, points in enumerate(points for points in clusters if len(points)):
        taken = taken_lots(space, moved[:index] + moved[index + 1 :]) if space.room < np.inf else ()
        moved[index] = space.one_centre(points, float(costs[points].max()), taken)[1]
    return moved


def recentre(plan: Assignment, base: Assignment, feedback: Feedback, rounds: int) -> Assignment:
    """Centre each site on the points that it must serve, and share them out again, while that lowers the cost."""
    for _ in range(rounds):
        clusters = [points[plan.costs[points] <= plan.cost] for points in plan.clusters()]
        sites = centred(plan.space, plan.sites, clusters, plan.costs)
        moved = extend(base.keeping(plan.kept).adding(sites), plan.count + plan.stayed, feedback)
        if moved.cost >= plan.cost:
            break
        plan = moved
    return plan
