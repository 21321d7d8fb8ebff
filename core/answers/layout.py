"""Some facilities, and how well they serve the demand."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..inputs.study import Study
from ..plans import Share, Solution
from ..plans.solution import PRECISION
from ..streets.travel import SAME_LENGTH
from ..support.arrays import Array
from .ways import Way


@dataclass(frozen=True, eq=False)
class Layout:
    way: Way
    # The existing facilities, then the new ones. The last row is each site's candidate.
    sites: Array
    existing: int
    costs: Array
    site_of: Array

    @classmethod
    def of(cls, way: Way, existing: Array, new: Array | None = None) -> Layout:
        sites = existing if new is None else np.hstack([existing, new])
        return cls(way, sites, existing.shape[1], *way.travel.serve(sites))

    @classmethod
    def of_solution(cls, way: Way, solution: Solution, existing: int) -> Layout:
        """A plan knows only the points with people. The others go to their nearest facility."""
        if way.study.people.all():
            return cls(way, solution.sites, existing, solution.costs, solution.site_of)
        costs, site_of = (each.copy() for each in way.travel.serve(solution.sites))
        costs[way.study.people > 0], site_of[way.study.people > 0] = solution.costs, solution.site_of
        return cls(way, solution.sites, existing, costs, site_of)

    @property
    def study(self) -> Study:
        return self.way.study

    @property
    def share(self) -> Share:
        return self.study.share

    @property
    def count(self) -> int:
        return int(self.sites.shape[1])

    @property
    def new(self) -> int:
        return self.count - self.existing

    @property
    def new_sites(self) -> Array:
        return self.sites[:, self.existing :]

    @cached_property
    def xy(self) -> Array:
        return self.way.xy(self.sites)

    @property
    def candidates(self) -> Array:
        """Each site's row among the candidates; negative if it is none of them."""
        return np.asarray(self.sites[-1].astype(np.intp))

    @cached_property
    def cost(self) -> float:
        return self.share.cost(self.costs)

    @cached_property
    def worst(self) -> float:
        return float(self.costs[self.share.peopled].max())

    @cached_property
    def mean(self) -> float:
        return self.share.mean(self.costs)

    @property
    def standard(self) -> float:
        limit = self.study.settings.cost_limit
        return self.cost if limit is None else limit

    @cached_property
    def within(self) -> Array:
        return is_within(self.study, self.costs, self.standard)

    @property
    def served(self) -> float:
        return self.share.served(self.costs, self.standard, self.within)

    @property
    def people_beyond(self) -> float:
        return float(self.study.people @ (1 - self.chances))

    @cached_property
    def chances(self) -> Array:
        return self.share.chances(self.costs, self.standard, self.within)

    @cached_property
    def outside(self) -> Array:
        """The points with people that are beyond the standard, the worst first."""
        points = np.flatnonzero(~self.within & (self.study.people > 0))
        return points[np.argsort(-self.costs[points], kind="stable")]

    @cached_property
    def binding(self) -> Array:
        """The points that set the cost. Everyone has a part in an expected one."""
        return np.empty(0, np.intp) if self.share.is_expected else self.way.binding(self.costs, self.cost)

    @cached_property
    def points_served(self) -> Array:
        return np.bincount(self.site_of, minlength=self.count)

    @cached_property
    def people_served(self) -> Array:
        return np.bincount(self.site_of, self.study.people, self.count)

    @cached_property
    def worst_costs(self) -> Array:
        """Each facility's worst trip; NaN for one that serves nobody."""
        worst, peopled = np.full(self.count, np.nan), self.share.peopled
        np.fmax.at(worst, self.site_of[peopled], self.costs[peopled])
        return worst

    @cached_property
    def mean_costs(self) -> Array:
        people = self.people_served
        return np.bincount(self.site_of, self.study.people * self.costs, self.count) / np.where(
            people > 0, people, np.nan
        )

    @cached_property
    def worst_served(self) -> Array:
        """The points whose trip is their facility's worst."""
        return np.flatnonzero(
            (self.costs >= self.worst_costs[self.site_of] * (1 - PRECISION)) & (self.study.people > 0)
        )

    def costs_without(self, closed: Array) -> Array:
        """If the sites in this mask closed; infinite if too few would be left."""
        if np.count_nonzero(~closed) < self.study.settings.due:
            return np.full(len(self.costs), np.inf)
        if self.study.settings.due > 1:
            return self.way.travel.serve(self.sites[:, ~closed])[0]
        costs, moved = self.costs.copy(), np.flatnonzero(closed[self.site_of])
        if len(moved):
            costs[moved] = self.way.travel.serve(self.sites[:, ~closed])[0][moved]
        return costs

    def people_lost(self, costs: Array) -> float:
        """Those within the standard who would not be, at these higher costs."""
        chances = self.share.chances(costs, self.standard, is_within(self.study, costs, self.standard))
        return float(self.study.people @ (self.chances - chances).clip(0))


def is_within(study: Study, costs: Array, standard: float) -> Array:
    """With the allowance for rounding that the search has."""
    heaviest = float(study.demand.weight.max())
    noise = study.demand.noise(standard, heaviest) + SAME_LENGTH * heaviest * (study.settings.measure == "streets")
    return np.asarray(costs <= standard * (1 + 3 * PRECISION) + 8 * noise)
