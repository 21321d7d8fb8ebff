"""A study's question put to the search for a plan, on either way of travel."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..inputs.sites import Candidates, Existing, PermittedCandidates, read_existing
from ..inputs.study import Study
from ..plans import LOWEST_COST, BeyondReachError, Clock, Goal, Plan, Service, Share, plan_facilities
from ..plans.curve import Step, curve
from ..plans.plan import search_plan
from ..plans.subset import Subset
from ..plans.table import TableTravel
from ..support.arrays import Array
from ..support.errors import InputError, NoSiteError
from ..support.feedback import Muted
from ..support.text import SHOWN_IDS, tr
from .layout import Layout
from .limits import MOST_PAIRS, refuse_large_share
from .ways import GridWay, StreetWay, Way, way_of

# With more candidates and more demand than this, the streets are searched only from the points that matter.
FEW_SEARCHES = 300


def goal_of(study: Study) -> Goal:
    """For the points that have people."""
    settings, people = study.settings, study.people
    return Goal.of(
        settings.goal, settings.count, settings.cost_limit, Share(people[Share(people).peopled], settings.share)
    )


@dataclass(frozen=True, eq=False)
class Question:
    way: Way
    goal: Goal
    existing: Existing
    # None for anywhere that is permitted.
    offered: PermittedCandidates | None

    @classmethod
    def read(cls, study: Study) -> tuple[Question, Candidates | None]:
        goal = goal_of(study)
        candidates = Candidates.read(study) if study.inputs.candidates else None
        offered = candidates.offered() if candidates else None
        refuse_large_share(goal, len(goal.share.people), offered.single_spots if offered else None)
        way = way_of(study)
        return cls(way, goal_of(way.study), read_existing(way.study), offered), candidates

    @property
    def is_plain(self) -> bool:
        """Whether sites may be anywhere, and must serve everyone."""
        return self.offered is None and not self.goal.counts_people

    @property
    def is_one_for_all(self) -> bool:
        return self.is_plain and self.goal.is_single and not len(self.existing.rows)

    @cached_property
    def points(self) -> Array:
        """The demand points that the search knows of."""
        return np.flatnonzero(self.way.study.people)

    @cached_property
    def standing(self) -> Array:
        return self.way.sites_at(self.existing.xy)

    @cached_property
    def today(self) -> Layout | None:
        return Layout.of(self.way, self.standing) if len(self.existing.rows) else None

    @cached_property
    def _columns(self) -> Array | None:
        """The candidates as sites, if a table of their costs is the quickest way to choose among them."""
        if self.offered is None or not (spots := self.offered.single_spots) or spots * len(self.points) > MOST_PAIRS:
            return None
        is_dear = isinstance(self.way, StreetWay) and min(spots, len(self.points)) > FEW_SEARCHES
        if is_dear and (self.goal.is_single or not self.goal.counts_people):
            return None
        return self.way.sites_at(self.offered.spots, self.offered.rows)

    @cached_property
    def base(self) -> Service:
        costs = self.today.costs[self.points] if self.today else np.full(len(self.points), np.inf)
        if self._columns is not None:
            demand = self.way.study.demand
            table = TableTravel(self.way.table(self._columns, self.points), demand.noise(0, demand.weight[self.points]))
            return Service.today(table, self.goal.share, costs)
        travel = self.way.anywhere if self.offered is None else self.way.among(self.offered)
        is_everyone = len(self.points) == len(travel.floor)
        return Service.today(travel if is_everyone else Subset(travel, self.points), self.goal.share, costs)

    def solve(self) -> tuple[Plan, Layout]:
        study = self.way.study
        clock = Clock(study.settings.time_limit, study.feedback)
        try:
            if self.is_one_for_all and isinstance(self.way, StreetWay):
                # The optimum leaves such a site no freedom.
                plan = search_plan(self.base, self.goal, clock)
            else:
                plan = plan_facilities(
                    self.base, self.goal, clock, centred=self.is_plain and isinstance(self.way, GridWay)
                )
        except BeyondReachError as beyond:
            raise _beyond_reach(study, self.points[beyond.points], beyond.costs) from None
        layout = Layout.of(self.way, self.standing, self._sites(plan.service))
        if study.land:
            study.land.verify(layout.xy[:, layout.existing :])
        return plan, layout

    def best_addition(self) -> Array:
        """The site of the best plan for one facility; none if no site helps anyone."""
        return self._sites(plan_facilities(self.base, self.goal, Clock(0, Muted(self.way.study.feedback))).service)

    def curve(self, answer: Plan) -> list[Step]:
        study, most = self.way.study, answer.service.count + 1
        try:
            several = replace(self.goal, kind=self.goal.kind if self.goal.counts_people else LOWEST_COST, count=2)
            refuse_large_share(several, len(self.points), self.offered.single_spots if self.offered else None)
        except InputError as error:
            study.feedback.warn(tr("The curve stops at one facility. {reason}", reason=error))
            most = 1
        return curve(self.base, self.goal, answer, most, study.settings.time_limit, study.feedback)

    def _sites(self, service: Service) -> Array:
        if not service.count:
            return self.standing[:, :0]
        sites = np.column_stack(service.sites)
        sites = sites if self._columns is None else self._columns[:, sites[0]]
        return np.asarray(sites[:, np.argsort(sites[-1], kind="stable")])


def _beyond_reach(study: Study, points: Array, costs: Array) -> NoSiteError:
    first = np.sort(np.unique(study.rows[points], return_index=True)[1])
    each = [
        tr("{feature} costs {cost}", feature=study.inputs.demand.title(study.rows[point]), cost=study.cost_text(cost))
        for point, cost in zip(points[first][:SHOWN_IDS], costs[first])
    ]
    return NoSiteError(
        tr(
            "No number of facilities can meet the cost limit of {limit}. Even from its own best site, {list}{more}. "
            "That is because of its response, its walk or where a site may be. Raise the limit, or lower the share.",
            limit=study.cost_text(study.settings.cost_limit or 0),
            list="; ".join(each),
            more=tr("; and {count} more are out of reach", count=len(first) - len(each)) * (len(first) > len(each)),
        )
    )
