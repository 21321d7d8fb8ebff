"""A first answer, which is cheap, and is found however little time there is."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..support.arrays import Array, blocks
from ..support.feedback import Feedback
from ..support.libraries import need
from .assignment import Assignment, extend, taken_lots
from .losses import Loss
from .solvers.greedy import greedy
from .solvers.quota import Quota

# Sites are tried near this many points, and near this many more for each facility.
TRIAL_SITES, TRIAL_SITES_EACH, MOST_TRIAL_SITES = 150, 5, 3000
# The points are sampled to make a table of about this many costs, unless the costs are at hand and are used once.
MOST_COSTS, BLOCK = 3_000_000, 1 << 18
HALVINGS = 8


def farthest_first(start: Assignment, count: int, feedback: Feedback, enough: float = -np.inf) -> Assignment:
    """For everyone: one site in the middle unless there are some already, and then one for each worst-served point."""
    if start.is_empty:
        start = start.adding([start.space.one_centre(np.arange(len(start.costs)))[1]])
    return extend(start, count, feedback, enough)


def greedy_for_loss(start: Assignment, count: int, loss: Loss, feedback: Feedback) -> Assignment:
    """Each new site is the one that saves most of the loss."""
    return farthest_first(start.adding(_Trial(start, count, loss, feedback).greedy(loss)), count, feedback)


def greedy_for_share(start: Assignment, count: int, feedback: Feedback) -> Assignment:
    """The lowest cost at which sites that each cover the most people reach the share."""
    fallback = farthest_first(start, count, feedback)
    low, high = start.share.cost(np.minimum(start.space.floor, start.costs)), fallback.cost
    if low >= high:
        return fallback
    trial, best = _Trial(start, count, start.share.loss(low), feedback, horizon=start.share.loss(high).horizon), None
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        sites = trial.greedy(start.share.loss(middle))
        if trial.loss_left <= start.share.total - start.share.needed:
            best, high = sites, middle
        else:
            low = middle
    found = fallback if best is None else farthest_first(start.adding(best), count, feedback)
    return found if found.cost < fallback.cost else fallback


def greedy_within(start: Assignment, limit: float, most: int, feedback: Feedback) -> Assignment:
    """Sites that each cover the most people, until the share is within the limit or none helps."""
    plan, loss, spared = start, start.share.loss(limit), start.share.total - start.share.needed
    while plan.cost > limit and plan.count < most:
        # The sample may need fewer sites than all the points do, and then those still left out are sampled again.
        sites = _Trial(plan, min(most, 2 * plan.count + 30), loss, feedback).greedy(loss, most, spared)
        if not sites:
            break
        plan = plan.adding(sites)
    return plan


class _Trial:
    """The costs from some likely sites to a sample of the points that a new site could help."""

    def __init__(
        self, start: Assignment, count: int, loss: Loss, feedback: Feedback, horizon: float | None = None
    ) -> None:
        space, people, self._start, self._count, self._feedback = (
            start.space,
            start.share.people,
            start,
            count,
            feedback,
        )
        helped = np.flatnonzero(loss(start.costs) > loss(space.floor) if horizon is None else loss(start.costs) > 0)
        self._helped, self.loss_left = helped, np.inf
        if not len(helped) or start.count >= min(count, space.room):
            self._helped = helped[:0]
            return
        near = min(TRIAL_SITES + TRIAL_SITES_EACH * count, MOST_TRIAL_SITES)
        sites = space.sites_near(_sample(helped, people, near)[0])
        self._sites = sites[:, ~np.isin(space.lots(sites), list(taken_lots(space, start.sites)))]
        size = len(helped) if space.is_table and horizon is None else MOST_COSTS // max(1, self._sites.shape[1]) + 1
        self._points, self._people = _sample(helped, people, size)
        weight, base = space.travel.weight[self._points], space.travel.base[self._points]
        reach = float((((loss.horizon if horizon is None else horizon) - base) / weight).max())
        self._costs, done = np.empty((self._sites.shape[1], len(weight))), 0
        for lengths in space.travel.gather(self._points, self._people, len(weight)).lengths(self._sites, max(reach, 0)):
            feedback.check()
            self._costs[done : done + len(lengths)] = lengths * weight + base
            done += len(lengths)

    def greedy(self, loss: Loss, count: int | None = None, spared: float = -np.inf) -> Sequence[Array]:
        """Until the loss is down to what can be `spared`. That loss is then in `loss_left`."""
        start = self._start
        if not (len(self._helped) and len(self._costs)):
            return []
        dearest = self._costs.max(where=np.isfinite(self._costs), initial=0, keepdims=True)
        worst = 2 * float(loss(np.minimum(dearest, loss.horizon)).max()) + 1
        today, sparse, parts = np.minimum(loss(start.costs[self._points]), worst), need("scipy.sparse"), []
        for block in blocks(len(self._costs), BLOCK // len(today) + 1):
            self._feedback.check()
            parts.append(sparse.csr_matrix((today - loss(self._costs[block])).clip(0) * self._people))
        savings = sparse.vstack(parts, format="csr")
        others = np.delete(start.share.people * np.minimum(loss(start.costs), worst), self._helped)
        total = float(others.sum() + today @ self._people)
        quota = Quota.of((count or self._count) - start.count, start.space.lots(self._sites))
        chosen = greedy(savings, quota, enough=total - spared, feedback=self._feedback)
        self.loss_left = total - (float(savings[chosen].max(axis=0).sum()) if len(chosen) else 0)
        return list(self._sites[:, chosen].T)


def _sample(points: Array, people: Array, size: int) -> tuple[Array, Array]:
    """Points drawn at even steps through their people, and the people that each stands for."""
    if len(points) <= size:
        return points, people[points]
    # Shuffled, since a layer's order may repeat a pattern.
    points = np.random.default_rng(0).permutation(points)
    running = np.cumsum(people[points])
    drawn = np.searchsorted(running, (np.arange(size) + 0.5) / size * running[-1])
    drawn, times = np.unique(points[drawn], return_counts=True)
    return drawn, times * running[-1] / size
