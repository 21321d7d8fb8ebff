"""The three stages of the search: the people placed, the worst cost, and the total.

Each tries transport problems and small repackings first, and then leaves the proof to HiGHS.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ...support.arrays import Array
from .exchange import exchanged
from .flows import least_limit
from .problem import CapacityProblem
from .progress import FIRST_CORE, MOST_ARCS, SAME_TOTAL, Progress
from .relaxation import Relaxed, ascend
from .sites import SiteSearch
from .transport import Transport

# HiGHS is given a problem of so few arcs at once.
FEW_ARCS = 1500
# The swaps of sites end after so many fresh starts without a gain.
PATIENCE = 20


def place_the_most(now: Progress) -> None:
    def is_done() -> bool:
        return now.best.unplaced <= now.with_noise(now.aim)

    if is_done():
        return
    clock, sites = now.clock, SiteSearch(now.problem, np.inf, now.random, now.clock)
    end = clock.spare() * 2 / 3
    for split in sites.descend(now.best.opened):
        now.offer(split.plan)
        if is_done() or clock.spare() < end:
            break
    for size in now.cores():
        for unplaced, gap in ((now.aim, 1e-3), (None, 0)):
            if sites.best and not is_done() and clock.spare() > end:
                now.repack(sites.best, size, unplaced, gap)
    if not is_done():
        bound = now.solve(np.isfinite(now.problem.costs), None, np.inf, gap=0, seconds=clock.spare() / 3)
        # HiGHS's tolerances can shave a little off the optimum.
        is_met = bound >= now.best.unplaced - SAME_TOTAL * now.problem.everyone
        now.raise_fewest(now.best.unplaced if is_met else bound - SAME_TOTAL * now.problem.everyone)


def lower_the_worst(now: Progress) -> None:
    """By bisection. Each round gives more seconds to the limits that the last one left undecided."""
    problem, clock = now.problem, now.clock
    now.lower = max(now.least_worst(), least_limit(problem, now.with_noise(now.spared), clock))
    limits, end, seconds = np.unique(problem.costs[np.isfinite(problem.costs)]), clock.spare() / 5, 0.0
    while now.best.worst > now.lower and clock.spare() > end:
        low = int(np.searchsorted(limits, now.lower))
        # The flows' bound is often the answer.
        middle = low if not seconds else None
        while low < (high := int(np.searchsorted(limits, now.best.worst))) and clock.spare() > end:
            middle = (low + high) // 2 if middle is None else middle
            limit = float(limits[middle])
            is_small = np.count_nonzero(problem.costs <= limit) <= FEW_ARCS
            _seek_within(now, limit, min(seconds, 1) if is_small else seconds, end)
            if seconds and now.best.worst > limit and clock.spare() > end:
                options = {"gap": np.inf, "seconds": min(seconds, clock.spare() - end)}
                if now.solve(problem.costs <= limit, now.spared, limit, **options) == np.inf:
                    now.lower = float(limits[middle + 1])
            low, middle = middle + 1 if now.best.worst > limit else low, None
        if seconds and not problem.has_choice and np.count_nonzero(problem.costs <= now.lower) > MOST_ARCS:
            return
        seconds = max(0.5, 3 * seconds)


def _seek_within(now: Progress, limit: float, seconds: float, end: float) -> None:
    """From today's sites; and while the seconds last, from others."""
    clock, sites = now.clock, SiteSearch(now.problem, limit, now.random, now.clock)
    start, until, idle = now.best.opened, clock.spare() - seconds, 0
    while idle < PATIENCE:
        before = sites.best
        for split in sites.descend(start):
            if now.can_place(split):
                now.offer(split.plan)
                for size in now.cores()[: 1 if now.problem.has_choice else 2 + bool(seconds)]:
                    if now.best.worst > limit:
                        now.repack(split, size, now.spared, gap=1.0)
            if now.best.worst <= limit or clock.spare() < end:
                return
        if not now.problem.has_choice or clock.spare() <= until:
            return
        start, idle = sites.shaken(), (idle + 1) * (sites.best is before)


def lower_the_total(now: Progress) -> None:
    clock, limit = now.clock, now.best.worst if now.worst_first else np.inf
    near, sites = now.problem.within(limit), SiteSearch(now.problem, limit, now.random, clock)
    now.offer(exchanged(now.best, limit, clock))
    _judge(now, sites.descend(now.best.opened), clock.spare() / 2)
    if sites.best is None:
        return
    relaxed = Relaxed.at(near, sites.best.worth, now.spared)
    now.total_bound = relaxed.bound, limit
    if near.has_choice:
        end = clock.spare() / 2
        for better in ascend(near, relaxed, now.spared, now.best.total, clock):
            relaxed, now.total_bound = better, (better.bound, limit)
            if clock.spare() < end:
                break
        _judge(now, sites.descend(relaxed.opened), clock.spare() / 2)
    _polish(now, sites, near, relaxed)
    if not _is_settled(now):
        bound = now.solve(_usable(now, near, relaxed), now.spared, limit, gap=SAME_TOTAL / 10)
        now.total_bound = max(relaxed.bound, min(bound, now.best.total)), limit


def _polish(now: Progress, sites: SiteSearch, near: CapacityProblem, relaxed: Relaxed) -> None:
    """Until HiGHS can be left to finish."""
    idle, end = 0, now.clock.spare() * 2 / 3

    def goes_on() -> bool:
        arcs = np.count_nonzero(_usable(now, near, relaxed))
        return bool(not _is_settled(now) and arcs > FEW_ARCS and (arcs > MOST_ARCS or now.clock.spare() > end))

    while near.has_choice and idle < PATIENCE and goes_on():
        before = now.best
        _judge(now, sites.descend(sites.shaken()), 0)
        idle = (idle + 1) * (now.best is before)
    for size in now.cores()[1:]:
        if sites.best and goes_on():
            now.repack(sites.best, size, now.spared, gap=0)


def _judge(now: Progress, splits: Iterable[Transport], end: float) -> None:
    """Make whole plans of the split ones that might be better than the best."""
    for split in splits:
        now.offer(split.plan)
        least = split.value - now.problem.penalty * now.spared
        if now.can_place(split) and least < now.best.total * (1 - SAME_TOTAL):
            now.repack(split, FIRST_CORE, now.spared, gap=0)
        if now.clock.spare() < end:
            return


def _is_settled(now: Progress) -> bool:
    return now.best.total <= now.least_total() + SAME_TOTAL * now.best.total


def _usable(now: Progress, near: CapacityProblem, relaxed: Relaxed) -> Array:
    """The arcs of any better plan."""
    return relaxed.usable(near, now.best.total * (1 + SAME_TOTAL) - now.has_whole_totals)
