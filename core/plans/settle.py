"""The last step of a plan: using the freedom that the goal leaves to each site."""

from __future__ import annotations

import numpy as np

from ..support.arrays import Array
from ..support.feedback import Feedback
from .bounds import PRECISION
from .service import Service, extend, taken_lots
from .solvers import SAME_PEOPLE
from .travel import Relocation

# For this many rounds a site goes to its recommended spot even if it is optimal already. That alone could cycle.
TIDYING_ROUNDS = 6
# Lowering the mean stops after this many rounds, or once the sites have been compared with this many points.
MEAN_ROUNDS, MEAN_WORK = 8, 1e9
# A round that lowers the mean by less than this share is the last.
SMALL_GAIN = 1e-3


def centre_each(service: Service, base: Service, feedback: Feedback) -> Service:
    """Move sites and points in turn until every site is optimal for the points that it serves.

    Moving a site only to lower its worst cost lowers the sorted list of all costs, so this ends.
    """
    solved: dict[bytes, tuple[float, Array]] = {}
    count, tidying = service.count, TIDYING_ROUNDS
    while True:
        sites, previous, solved = [], solved, {}
        for site, points in zip(service.sites, service.clusters()):
            if not len(points):
                continue
            key, people = points.tobytes(), service.share.people[points]
            cost, recommended = solved[key] = previous.get(key) or service.travel.final_site(points, people)
            improves = service.costs[points].max() > cost * (1 + PRECISION)
            sites.append(recommended if tidying > 0 or improves else site)
        if [site.tolist() for site in sites] == [site.tolist() for site in service.sites]:
            return service
        service, tidying = extend(base.adding(sites), count, feedback), tidying - 1


def lower_mean(service: Service, base: Service, cost: float, keep_all: bool, feedback: Feedback) -> Service:
    """Move one site at a time to lower the mean cost, while the people within `cost` stay enough.

    That is the share, or with `keep_all`, as many as are within it now.
    """
    share, work = service.share, 0.0
    now = float(share.people[service.costs <= cost].sum()) * (1 - SAME_PEOPLE)
    needed = now if keep_all else share.needed
    for _ in range(MEAN_ROUNDS):
        before = share.mean(service.costs)
        for index in range(service.count):
            feedback.check()
            if (work := work + service.count * len(service.costs)) < MEAN_WORK:
                service = _with_median_site(service, base, index, cost, needed)
        useful = [site for site, points in zip(service.sites, service.clusters()) if len(points)]
        if len(useful) < service.count:
            service = extend(base.adding(useful), service.count, feedback)
        if share.mean(service.costs) >= before * (1 - (SMALL_GAIN if len(service.costs) > 2000 else PRECISION)):
            break
    return service


def _with_median_site(service: Service, base: Service, index: int, cost: float, needed: float) -> Service:
    travel, people = service.travel, service.share.people
    rest = [*service.sites[:index], *service.sites[index + 1 :]]
    others = base.adding(rest).costs
    left = np.flatnonzero(others > cost)
    own_need = needed - float(people[others <= cost].sum())
    nearest, taken = service.site_of == index, taken_lots(travel, rest)
    site = travel.median_site(Relocation(left, cost, own_need, people, service.costs, others, nearest, taken))
    if site is None:
        return service
    moved = base.adding([*rest[:index], site, *rest[index:]])
    within = moved.costs <= cost
    # A sum could lose a tiny hamlet in its rounding.
    must_hold_all = service.share.is_everyone and (service.costs <= cost).all()
    keeps_goal = within.all() if must_hold_all else people[within].sum() >= needed
    lowers_mean = service.share.mean(moved.costs) < service.share.mean(service.costs) * (1 - PRECISION)
    return moved if keeps_goal and lowers_mean else service
