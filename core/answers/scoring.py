"""The cost of a candidate site or parcel, on the grid or along the streets."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..grid.boundary import best_on_edges
from ..grid.envelope import Envelope
from ..grid.frame import from_diagonal
from ..grid.mean_cost import choose_sites, mean_costs
from ..grid.methods import automatic
from ..inputs.sites import PermittedCandidates
from ..land import View
from ..plans import Goal
from ..support.arrays import Array
from ..support.errors import NoSiteError
from .layout import is_within
from .planning import Question


class Score(NamedTuple):
    cost: float
    mean: float
    served: float
    worst_point: int
    # The spot that was scored, in the working plane.
    x: float
    y: float


class Scorer:
    """`question` asks for the one facility that gives the lowest cost, beside any existing ones."""

    def __init__(self, question: Question, goal: Goal | None = None) -> None:
        """`goal` chooses the spot on a parcel, if that is not the question's."""
        self._goal = goal or question.goal
        self._question, self._way, self._study = question, question.way, question.way.study
        self._share = self._study.share

    @cached_property
    def optimum(self) -> float:
        """Infinite if no street is permitted, though a candidate can walk to one; and for a later facility."""
        if self._study.settings.due > 1:
            return np.inf
        try:
            return self._question.best_addition(settle=False).cost.value
        except NoSiteError:
            if self._way.walks is None:
                raise
            return np.inf

    def points(self, xy: Array, rows: Array) -> list[Score]:
        scores = []
        for index, site in enumerate(self._way.sites_at(xy, rows).T):
            self._study.feedback.progress(index / xy.shape[1])
            scores.append(self._score(site[:, None], xy[:, index]))
        return scores

    def parcel(self, view: View, row: int) -> Score:
        """At its best spot."""
        question = replace(
            self._question,
            goal=self._goal,
            offered=PermittedCandidates(np.empty((2, 0)), np.empty(0, np.intp), {row: view}),
        )
        sites = question.best_addition().sites[:, len(question.existing.rows) :]
        # If it helps nobody, one spot is as good as another.
        sites = sites if sites.size else self._way.sites_at(view.edges[0][:, :1], row)
        return self._score(sites, self._way.xy(sites)[:, 0])

    def _score(self, site: Array, xy: Array) -> Score:
        today, limit = self._question.today, self._study.settings.cost_limit
        if self._study.settings.due > 1:
            costs = self._way.travel.serve(np.hstack([self._question.standing, site]))[0]
        else:
            costs = np.minimum(self._way.travel.serve(site)[0], today.costs if today else np.inf)
        cost = self._share.cost(costs)
        standard = cost if limit is None else limit
        served = self._share.served(costs, standard, is_within(self._study, costs, standard))
        worst = int(np.where(self._study.people > 0, costs, -1).argmax())
        return Score(cost, self._share.mean(costs), served, worst, xy[0], xy[1])


class EnvelopeScorer(Scorer):
    """For the worst trip of everyone on the grid, which a few points decide wherever the site is."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self._envelope = Envelope(self._study.demand)
        self._free_segment = automatic.solve(self._study.demand, self._study.feedback).segment

    def points(self, xy: Array, rows: Array) -> list[Score]:
        uv = self._study.grid.plane_to_diagonal(xy)
        costs, means = self._envelope.at(uv).cost, mean_costs(self._study.demand, from_diagonal(uv))
        columns = costs, means, np.full(len(costs), 100.0), self._envelope.worst_points(uv), *xy
        return list(map(Score, *(column.tolist() for column in columns)))

    def parcel(self, view: View, row: int) -> Score:
        """The mean cost tells equal spots apart."""
        grid, (start, end) = self._study.grid, view.edges
        pieces = view.permitted_parts(self._free_segment)
        pieces = pieces or best_on_edges(self._envelope, grid.plane_to_diagonal(start), grid.plane_to_diagonal(end))[1]
        return self.points(
            grid.to_plane(choose_sites(self._study.demand, pieces).recommended[:, None]), np.array([row])
        )[0]


def scorer_for(question: Question, goal: Goal) -> Scorer:
    if goal.CHARTED != "cost":
        return Scorer(question, goal)
    study = question.way.study
    is_simple = question.is_one_for_all and not study.inputs.people_field and study.settings.cost_limit is None
    return (
        EnvelopeScorer(question)
        if is_simple and question.way.goes_by_nearest and study.settings.measure == "grid"
        else Scorer(question)
    )
