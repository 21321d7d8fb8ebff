"""Every candidate's score, and their order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..inputs.sites import Candidates
from ..inputs.study import Study
from ..plans import Goal
from ..plans.goals.max_cover import MaxCover
from ..support.arrays import Array
from ..support.text import tr
from .layout import Layout
from .planning import Question
from .scoring import Score, Scorer, scorer_for

SAME_SCORE = 1e-9
# A change of CRS moves a candidate by less than this many metres through rounding alone.
SAME_PLACE = 1e-7


@dataclass(frozen=True, eq=False)
class Ranking:
    """Each array has a value for each candidate feature; NaN where that has no geometry."""

    question: Question
    candidates: Candidates
    cost: Array
    mean: Array
    served: Array
    allowed: Array
    worst_point: Array
    xy: Array
    # The lowest cost of any permitted site; infinite if there is none.
    optimum: float
    # The score that ranks: cost, served or mean.
    by: str

    @classmethod
    def of(cls, question: Question, candidates: Candidates, goal: Goal) -> Ranking:
        scorer, count = scorer_for(question, goal), candidates.shapes.count
        scores, allowed = np.full((len(Score._fields), count), np.nan), np.full(count, np.nan)
        for row, (forbidden, score) in _best_of_each_feature(_scores(candidates, scorer), goal.CHARTED).items():
            scores[:, row], allowed[row] = score, not forbidden
        cost, mean, served, worst_point = scores[:4]
        # By street, a permitted candidate off the streets can beat every permitted spot on them.
        optimum = min(scorer.optimum, float(cost[allowed == 1].min(initial=np.inf)))
        optimum = np.inf if question.way.study.settings.due > 1 else optimum
        worst_point = np.nan_to_num(worst_point).astype(np.intp)
        return cls(question, candidates, cost, mean, served, allowed, worst_point, scores[4:], optimum, goal.CHARTED)

    def by_people(self) -> Ranking:
        """For a question with a standard. A parcel's best spot depends on the measure, and a point's does not."""
        goal = self.question.goal
        if self.by == "served" or not self.candidates.parcels:
            return replace(self, by="served")
        return Ranking.of(self.question, self.candidates, MaxCover(1, goal.limit, goal.share))

    def layout(self) -> Layout:
        """With the winner, or the leader if no candidate is permitted."""
        way, row = self.question.way, self.order[0] if self.winner is None else self.winner
        return Layout.of(way, self.question.standing, way.sites_at(self.xy[:, [row]], row))

    @property
    def study(self) -> Study:
        return self.question.way.study

    def anywhere(self, cost: str) -> str:
        """What the optimum is, as a sentence."""
        if self.question.goal.counts_chances:
            told = tr("The best permitted site that was found anywhere gives {cost}", cost=cost)
        else:
            told = tr("The best permitted site anywhere would give {cost}", cost=cost)
        if not self.question.way.delays.of_candidates.any():
            return f"{told}."
        delay = self.study.cost_text(self.study.settings.delay)
        return tr("{told}, if a site that is no candidate has the general delay of {delay}.", told=told, delay=delay)

    @property
    def scored(self) -> Array:
        return np.asarray(~np.isnan(self.cost))

    @cached_property
    def rank(self) -> Array:
        """One more than the number of candidates that are really better, so that ties share a rank."""
        if self.by == "served":
            better = np.searchsorted(np.sort(-self.served), -self.served - 100 * SAME_SCORE)
        else:
            costs = getattr(self, self.by)
            better = np.searchsorted(np.sort(costs), costs * (1 - SAME_SCORE) - self._noise)
        return np.where(self.scored, better + 1, np.nan)

    @cached_property
    def order(self) -> Array:
        """The scored features, the best first. The mean cost orders those of one rank."""
        return np.lexsort((self.mean, self.rank))[: np.count_nonzero(self.scored)]

    @property
    def winner(self) -> int | None:
        """The best permitted candidate."""
        permitted = self.order[self.allowed[self.order] == 1]
        return int(permitted[0]) if len(permitted) else None

    @cached_property
    def excess(self) -> Array:
        """Percent above the optimum; NaN if there is none, or if that is zero and the cost is not."""
        if self.optimum == np.inf:
            return self.cost * np.nan
        excess = 100 * (self.cost / np.where(self.optimum > self._noise, self.optimum, np.nan) - 1)
        return np.where(np.abs(self.cost - self.optimum) <= SAME_SCORE * self.optimum + self._noise, 0.0, excess)

    @cached_property
    def _noise(self) -> Array:
        """A share of the cost alone would tell apart costs that are 0 but for rounding."""
        demand = self.study.demand
        return np.asarray(demand.weight[self.worst_point] * max(SAME_PLACE, 8 * demand.precision))


def _scores(candidates: Candidates, scorer: Scorer) -> Iterator[tuple[int, Score, bool]]:
    """Each part's feature, its score, and whether that is at a permitted spot."""
    feedback, land = candidates.study.feedback, candidates.study.land
    for done, row in enumerate(candidates.parcels):
        feedback.check()
        feedback.progress(done / len(candidates.parcels))
        # A wholly forbidden parcel is scored as if it were not.
        view = candidates.permitted(row)
        score = scorer.parcel(view or candidates.whole(row), row)
        if view and land:
            land.verify(np.array([[score.x], [score.y]]))
        yield row, score, view is not None
    if len(candidates.rows):
        yield from zip(
            candidates.rows.tolist(),
            scorer.points(candidates.spots, candidates.rows),
            candidates.spots_permitted().tolist(),
        )


def _best_of_each_feature(scores: Iterator[tuple[int, Score, bool]], by: str) -> dict[int, tuple[bool, Score]]:
    """A feature with several parts takes its best permitted one. The flag says that it is forbidden."""
    best: dict[int, tuple[bool, Score]] = {}
    sign = -1 if by == "served" else 1
    for row, score, permitted in scores:
        offer = not permitted, score
        best[row] = min(best.get(row, offer), offer, key=lambda each: (each[0], sign * getattr(each[1], by), each[1]))
    return best
