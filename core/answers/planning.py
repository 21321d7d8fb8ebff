"""A study's question put to the search for a plan, on either way of travel."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ..inputs.sites import Candidates, Existing, PermittedCandidates, read_existing
from ..inputs.study import Study
from ..plans import BeyondReachError, Clock, Goal, Problem, Solution, Space
from ..plans.curve import Step, improved, solve_each_count, steps_of
from ..plans.dispatch import Dispatch
from ..plans.goals import goal_named
from ..plans.goals.goal import GRACE
from ..plans.goals.max_cover import MaxCover
from ..plans.table import TableSpace, TableTravel, cost_table
from ..support.arrays import Array
from ..support.errors import InputError, NoSiteError
from ..support.feedback import Muted
from ..support.text import SHOWN_IDS, ordinal, tr
from . import question_words
from .layout import Layout
from .limits import MOST_PAIRS, refuse_large_question, refuse_too_few
from .ways import Way, way_of

SECONDS_FOR_ONE = 10


class Answer(NamedTuple):
    solution: Solution
    layout: Layout
    # It is worked out when it is first asked for.
    curve: Callable[[], list[Step]]


def goal_of(study: Study) -> Goal:
    """For the points that have people."""
    settings, people = study.settings, study.people
    share = replace(study.share, people=people[study.share.peopled])
    return goal_named(settings.goal, settings.count, settings.cost_limit, share)


@dataclass(frozen=True, eq=False)
class Question:
    way: Way
    goal: Goal
    existing: Existing
    # None for anywhere that is permitted.
    offered: PermittedCandidates | None
    candidates: Candidates | None = None
    # Whether the search will need every candidate's trips, whatever the goal.
    tables_candidates: bool = False

    @classmethod
    def read(cls, study: Study, tables_candidates: bool = False) -> Question:
        candidates = Candidates.read(study) if study.inputs.candidates else None
        offered = candidates.offered() if candidates else None
        points = int(np.count_nonzero(study.people))
        refuse_large_question(goal_of(study), points, offered.single_spots if offered else None)
        way = way_of(study)
        question = cls(way, goal_of(way.study), read_existing(way.study), offered, candidates, tables_candidates)
        if study.settings.due > 1:
            question._check_later_due()
        return question

    def _check_later_due(self) -> None:
        due, spots = self.way.study.settings.due, self.offered and self.offered.single_spots
        if not spots:
            raise InputError(
                tr(
                    "A plan for the {nth} facility to arrive needs candidate sites that are single points. Give such a "
                    "layer: 'Point on surface' makes one from parcels.",
                    nth=ordinal(due),
                )
            )
        new = min(self.goal.count, spots) if self.goal.USES_COUNT else spots
        refuse_too_few(due, len(self.existing.rows) + new, tr("Add new facilities or candidates."))
        if spots * len(self.points) > MOST_PAIRS:
            raise InputError(
                tr(
                    "A plan for the {nth} facility to arrive takes up to {most:,} pairs of a demand point and a "
                    "candidate, and there are {pairs:,}. Keep fewer candidates, or add up nearby demand.",
                    nth=ordinal(due),
                    most=MOST_PAIRS,
                    pairs=spots * len(self.points),
                )
            )

    @property
    def among(self) -> str:
        return question_words.among(self.way.study, self.candidates, self.offered)

    @property
    def is_plain(self) -> bool:
        """Whether sites may be anywhere, and the worst trip of anyone decides."""
        return self.offered is None and self.goal.worst_trip_decides

    @property
    def is_one_for_all(self) -> bool:
        return self.is_plain and self.goal.is_single and not len(self.existing.rows)

    @cached_property
    def points(self) -> Array:
        """The demand points that the search knows of."""
        return np.flatnonzero(self.way.study.people)

    @cached_property
    def standing(self) -> Array:
        return self.way.sites_at(self.existing.xy, self.existing.labels)

    @cached_property
    def today(self) -> Layout | None:
        return Layout.of(self.way, self.standing) if len(self.existing.rows) >= self.way.study.settings.due else None

    @cached_property
    def problem(self) -> Problem:
        costs = self.today.costs[self.points] if self.today else np.full(len(self.points), np.inf)
        space = self._table_of_candidates() or self.way.space(self.offered)
        travel = self.way.peopled
        earlier = tuple(travel.arrivals(self.standing)[0][:-1]) if isinstance(travel, Dispatch) else ()
        return Problem(travel, space, self.goal.share, self.standing, costs, earlier)

    def solve(self, with_curve: bool = False) -> Answer:
        """`with_curve` works the curve out at once, and then a better plan on it becomes the answer."""
        # The trips from the candidates are measured before the clock starts.
        study, problem, goal = self.way.study, self.problem, self.goal
        try:
            solution = found = goal.solve(problem, Clock(study.settings.time_limit, study.feedback))
            by_count = cache(lambda: self._each_count(found))
            if with_curve:
                solution = improved(problem, goal, found, by_count(), Clock(GRACE, study.feedback))
        except BeyondReachError as beyond:
            if goal.counts_chances:
                raise _never_expected(study, problem, beyond.least) from None
            raise beyond_reach(study, goal, self.points[beyond.points], beyond.costs) from None
        layout = Layout.of_solution(self.way, solution, len(self.existing.rows))
        if study.land:
            study.land.verify(layout.xy[:, layout.existing :])
        return Answer(solution, layout, lambda: steps_of(problem, goal, by_count()))

    def best_addition(self, settle: bool = True) -> Solution:
        """For a question of one facility, which is searched to the end unless chances count."""
        return self.goal.solve(self.problem, Clock(SECONDS_FOR_ONE, Muted(self.way.study.feedback)), settle=settle)

    def _each_count(self, answer: Solution) -> dict[int, Solution]:
        study, most = self.way.study, answer.plan.count + 1
        return solve_each_count(self.problem, self.goal, answer, most, study.settings.time_limit, study.feedback)

    def most_people_by_count(self, answer: Solution) -> list[Step]:
        """For a report that judges a curve of costs by its standard. Empty if there is none, or no such curve."""
        study, goal = self.way.study, self.goal
        if goal.limit is None or goal.CHARTED != "cost":
            return []
        own, seconds = MaxCover(goal.count, goal.limit, goal.share), study.settings.time_limit / 2
        found = solve_each_count(self.problem, own, None, answer.plan.count + 1, seconds, study.feedback)
        return steps_of(self.problem, own, found)

    def _table_of_candidates(self) -> Space | None:
        """If a table of their costs is the quickest way to choose among them."""
        offered, travel, feedback = self.offered, self.way.peopled, self.way.study.feedback
        if offered is None or not (spots := offered.single_spots) or spots * len(self.points) > MOST_PAIRS:
            return None
        needs_few_searches = self.goal.worst_trip_decides or (self.goal.is_single and not self.goal.counts_chances)
        if (
            needs_few_searches
            and not self.tables_candidates
            and self.way.goes_by_nearest
            and not self.way.measures_cheaply(spots)
        ):
            return None
        sites = self.way.sites_at(offered.spots, offered.rows)
        costs = cost_table(travel, sites, feedback, tr("Measuring the trips from the candidates"))
        return TableSpace(TableTravel(costs, sites, travel.noise(0, slice(None))))


def _never_expected(study: Study, problem: Problem, least: Array) -> NoSiteError:
    limit = study.settings.cost_limit or 0
    return NoSiteError(
        tr(
            "No number of facilities can meet the standard. Recorded trips vary, so even with one at every permitted "
            "site, at most {most:.1f}% of the people can be expected within {limit}. Raise the standard, or lower the "
            "share.",
            most=np.ceil(10 * problem.served(least, limit)) / 10,
            limit=study.cost_text(limit),
        )
    )


def beyond_reach(study: Study, goal: Goal, points: Array, costs: Array) -> NoSiteError:
    first = np.sort(np.unique(study.rows[points], return_index=True)[1])
    each = [
        tr(
            "{feature} costs {cost}",
            feature=study.inputs.demand.title(study.rows[point], tr("place")),
            cost=study.cost_text(cost),
        )
        for point, cost in zip(points[first][:SHOWN_IDS], costs[first])
    ]
    return NoSiteError(
        tr(
            "No number of facilities can meet the standard of {limit}. Even from its {best} site, {list}{more}. "
            "That is because of its response, its walk or where a site may be. Raise the standard{or_else}.",
            best=tr("own best") if (due := study.settings.due) == 1 else tr("{nth} best", nth=ordinal(due)),
            or_else=tr(", or lower the share") if goal.USES_SHARE else "",
            limit=study.cost_text(study.settings.cost_limit or 0),
            list="; ".join(each),
            more=tr("; and {count} more are out of reach", count=len(first) - len(each)) * (len(first) > len(each)),
        )
    )
