"""A study's people, placed in facilities that can be full. A place is a demand feature, whatever its parts."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..inputs.capacities import Facilities
from ..inputs.study import Study
from ..plans import Clock
from ..plans.capacity import Allocated, Allocation, CapacityProblem, allocate, nearest_open
from ..plans.dispatch import existing_labels
from ..plans.goals import is_worst_first
from ..plans.table import cost_table
from ..support.arrays import Array, first_of_each
from ..support.feedback import Muted
from ..support.text import tr
from .comparison import SAME_TRIP
from .layout import is_within
from .ways import Way

# Why some of a place's people have no facility.
ROOM, DISTANCE, SIZE = "room", "distance", "size"


@dataclass(frozen=True, eq=False)
class Placing:
    """The columns are the existing facilities and then the candidates."""

    way: Way
    existing: Facilities
    candidates: Facilities
    sites: Array
    # Each place's first demand point, its people, and its cost in each column, whatever the limit.
    points: Array
    people: Array
    costs: Array
    found: Allocated

    @classmethod
    def find(cls, way: Way, existing: Facilities, candidates: Facilities) -> Placing:
        study, settings = way.study, way.study.settings
        worst_first = is_worst_first(settings.goal)
        sites = np.hstack(
            [way.sites_at(existing.xy, existing_labels(existing.rows)), way.sites_at(candidates.xy, candidates.rows)]
        )
        points = np.unique(study.rows, return_index=True)[1]
        costs = cost_table(way.travel, sites, study.feedback, tr("Measuring the trips from each facility"))
        costs = np.maximum.reduceat(costs, points) if len(points) < len(costs) else costs
        people = np.add.reduceat(study.people, points)
        problem = CapacityProblem(
            _within_limit(study, costs[people > 0]),
            people[people > 0],
            people[people > 0],
            np.append(existing.capacity, candidates.capacity),
            np.arange(sites.shape[1]) >= len(existing.rows),
            settings.count,
            settings.split,
        )
        found = allocate(problem, worst_first, Clock(settings.time_limit, study.feedback))
        return cls(way, existing, candidates, sites, points, people, costs, found)

    def today(self) -> Allocated:
        """With the existing facilities alone."""
        clock = Clock(self.study.settings.time_limit / 4, Muted(self.study.feedback))
        return allocate(replace(self.plan.problem, count=0), self.found.worst_first, clock)

    @property
    def study(self) -> Study:
        return self.way.study

    @property
    def plan(self) -> Allocation:
        return self.found.plan

    @cached_property
    def opened(self) -> Array:
        """The columns of the facilities, in the order of their numbers."""
        return self.plan.opened

    @property
    def new(self) -> int:
        return len(self.opened) - len(self.existing.rows)

    @property
    def capacity(self) -> Array:
        return np.asarray(self.plan.problem.capacity[self.opened])

    @cached_property
    def loads(self) -> Array:
        """A sum of fractions can be a hair over."""
        return np.asarray(np.minimum(self.plan.loads[self.opened], self.capacity))

    # For each group of one place's people who go to one facility

    @cached_property
    def place(self) -> Array:
        return np.flatnonzero(self.people)[self.plan.row]

    @cached_property
    def facility(self) -> Array:
        return np.asarray(np.searchsorted(self.opened, self.plan.column))

    @cached_property
    def detour(self) -> Array:
        """Beyond the trip to the nearest facility."""
        more = self.plan.costs - self.costs[self.place, self.nearest[self.place]]
        return np.where(more > SAME_TRIP * self.study.demand.weight[self.points[self.place]], more, 0.0)

    # For each place

    @cached_property
    def nearest(self) -> Array:
        """Its column, among the open ones that have any capacity; or -1."""
        return nearest_open(self.costs, self.plan)

    @cached_property
    def unplaced(self) -> Array:
        unplaced = np.zeros(len(self.people))
        unplaced[self.people > 0] = self.plan.left * self.plan.problem.people
        return unplaced

    @cached_property
    def main(self) -> Array:
        """The column that takes most of its people, or -1. A place with nobody has its nearest."""
        main = np.where(self.people > 0, -1, nearest_open(_within_limit(self.study, self.costs), self.plan))
        largest = first_of_each(self.place, -self.plan.share)
        main[self.place[largest]] = self.plan.column[largest]
        return main

    @cached_property
    def cause(self) -> Array:
        """Empty if all its people are placed."""
        left, causes = np.flatnonzero(self.unplaced), np.full(len(self.people), "", dtype=object)
        capacity = self.plan.problem.capacity
        in_reach = np.where(np.isfinite(_within_limit(self.study, self.costs[left])), capacity, 0)
        causes[left] = np.where(in_reach[:, self.opened].any(axis=1) | (not capacity.any()), ROOM, DISTANCE)
        if not self.study.settings.split:
            causes[left[(self.people[left] > in_reach.max(axis=1)) & in_reach.any(axis=1)]] = SIZE
        return causes


def _within_limit(study: Study, costs: Array) -> Array:
    limit = study.settings.cost_limit
    return costs if limit is None else np.where(is_within(study, costs, limit), costs, np.inf)
