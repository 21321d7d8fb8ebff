"""The greedy plan: add the site that saves most, again and again."""

from __future__ import annotations

import heapq
from typing import Any

import numpy as np

from ...support.arrays import Array
from ...support.feedback import Feedback
from .lots import NO_LOT
from .quota import Quota
from .savings import row


def greedy(
    savings: Any, quota: Quota, start: Any = (), enough: float = np.inf, feedback: Feedback | None = None
) -> Array:
    """Sites in the order chosen, until the quota is full, nothing gains or `enough` is saved.

    First come those of `start` that the quota permits. A site's gain only falls as others are chosen, so only the site
    that leads by its last known gain is measured again (Minoux's lazy greedy).
    """
    plan = _Plan(savings, quota)
    for site in dict.fromkeys(map(int, start)):
        if plan.permits(site):
            plan.add(site)
    if not any(plan.room):
        return np.array(plan.chosen, np.intp)
    alone = savings @ np.ones(savings.shape[1])
    queue = [(-gain, site) for site, gain in enumerate(alone.tolist())]
    heapq.heapify(queue)
    while queue and any(plan.room) and plan.saved < enough:
        if feedback:
            feedback.check()
        site = heapq.heappop(queue)[1]
        if not plan.permits(site) or (gain := plan.gain(site)) <= 0:
            continue
        if queue and gain < -queue[0][0]:
            heapq.heappush(queue, (-gain, site))
        else:
            plan.add(site)
    return np.array(plan.chosen, np.intp)


class _Plan:
    def __init__(self, savings: Any, quota: Quota) -> None:
        self._savings, self._quota = savings, quota
        self._taken_lots: set[int] = set()
        self._best = np.zeros(savings.shape[1])
        self.chosen: list[int] = []
        self.room, self.saved = list(quota.counts), 0.0

    def permits(self, site: int) -> bool:
        return self.room[self._quota.group[site]] > 0 and self._quota.lots[site] not in self._taken_lots

    def gain(self, site: int) -> float:
        points, saved = row(self._savings, site)
        return float(np.maximum(saved - self._best.take(points), 0).sum())

    def add(self, site: int) -> None:
        points, saved = row(self._savings, site)
        self._best[points] = np.maximum(self._best[points], saved)
        self.saved = float(self._best.sum())
        self.chosen.append(site)
        self.room[self._quota.group[site]] -= 1
        if self._quota.lots[site] != NO_LOT:
            self._taken_lots.add(self._quota.lots[site])
