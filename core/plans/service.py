"""Who is served from where, and the local moves that make a set of sites better."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..support.arrays import Array, offsets
from ..support.feedback import Feedback
from .goal import Share
from .solvers.lots import NO_LOT
from .travel import Travel

EXISTING = -1
EVERYONE = slice(None)
# After this many points in a row that no site can help, it is taken that none can.
MOST_TRIES = 500


@dataclass(frozen=True, eq=False)
class Service:
    """New sites, with each point's cost and its site: an index into `sites`, or EXISTING."""

    travel: Travel
    share: Share
    sites: tuple[Array, ...]
    costs: Array
    site_of: Array

    @classmethod
    def today(cls, travel: Travel, share: Share, costs: Array) -> Service:
        """With no new site. `costs` are those from the existing facilities, and infinite without any."""
        return cls(travel, share, (), costs, np.full(len(costs), EXISTING))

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

    def adding(self, sites: Sequence[Array]) -> Service:
        """A point moves to a new site only if that is really cheaper, so ties go to the earlier one."""
        if not len(sites):
            return self
        offered, nearest = self.travel.serve(np.column_stack(sites))
        moves = offered + self.travel.noise(0, EVERYONE) < self.costs
        costs, site_of = np.where(moves, offered, self.costs), np.where(moves, nearest + self.count, self.site_of)
        return replace(self, sites=(*self.sites, *sites), costs=costs, site_of=site_of)

    def clusters(self) -> list[Array]:
        """The points of each new site."""
        order = np.argsort(self.site_of.astype(np.int16 if self.count < 2**15 else np.intp), kind="stable")
        return np.split(order, offsets(np.bincount(self.site_of + 1, minlength=self.count + 1))[1:-1])[1:]

    def least_for(self, point: int) -> float:
        """The least that a point could cost, with a facility to itself."""
        cost = float(self.costs[point])
        return (
            cost if cost <= self.travel.floor[point] else min(cost, self.travel.one_centre(np.array([point]), cost)[0])
        )


def taken_lots(travel: Travel, sites: Sequence[Array]) -> set[int]:
    return (
        set(travel.lots(np.column_stack(sites)).tolist()) - {NO_LOT} if len(sites) and travel.room < np.inf else set()
    )


def extend(service: Service, count: int, feedback: Feedback, enough: float = -np.inf) -> Service:
    """Give the worst-served point that can be helped a site of its own, up to `count` sites or a cost of `enough`."""
    travel, tries = service.travel, 0
    beyond_help = service.costs <= np.maximum(travel.floor, enough)
    while service.count < min(count, travel.room) and service.cost > enough and not beyond_help.all():
        feedback.check()
        point = np.array([np.where(beyond_help, -np.inf, service.costs).argmax()])
        beyond_help[point], now = True, float(service.costs[point][0])
        cost, site = travel.one_centre(point, now, taken_lots(travel, service.sites))
        if cost > enough > -np.inf and service.share.is_everyone:
            break
        if cost + 2 * travel.noise(cost, point)[0] < now and not cost > enough > -np.inf:
            service, tries = service.adding([site]), 0
            beyond_help |= service.costs <= np.maximum(travel.floor, enough)
        elif (tries := tries + 1) >= MOST_TRIES and enough == -np.inf:
            break
    return service


def centred(travel: Travel, sites: Sequence[Array], clusters: Sequence[Array], costs: Array) -> list[Array]:
    """Each site moved to the optimum of its points, whose present costs are in `costs`. One with none is dropped."""
    moved = [site for site, points in zip(sites, clusters) if len(points)]
    for index, points in enumerate(points for points in clusters if len(points)):
        taken = taken_lots(travel, moved[:index] + moved[index + 1 :]) if travel.room < np.inf else ()
        moved[index] = travel.one_centre(points, float(costs[points].max()), taken)[1]
    return moved


def recentre(service: Service, base: Service, feedback: Feedback, rounds: int) -> Service:
    """Centre each site on the points that it must serve, and share them out again, while that lowers the cost."""
    for _ in range(rounds):
        clusters = [points[service.costs[points] <= service.cost] for points in service.clusters()]
        sites = centred(service.travel, service.sites, clusters, service.costs)
        moved = extend(base.adding(sites), service.count, feedback)
        if moved.cost >= service.cost:
            break
        service = moved
    return service
