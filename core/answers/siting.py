"""One facility for one set of demand points: its optimum, its recommended site and its near-optimal zone."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..geometry.boxes import Box
from ..geometry.shapes import SHELL, Shapes
from ..grid.batch import solve_groups
from ..grid.demand import Demand
from ..grid.directed import DirectedDemand, choose_directed_sites, find_directed_optimum, has_area, outline_within
from ..grid.frame import to_diagonal
from ..grid.mean_cost import Sites, choose_sites
from ..grid.optimum import Optimum, find_optimum
from ..inputs.study import Study
from ..inputs.values import read_groups
from ..land import polygons
from ..support.arrays import Array, offsets
from ..support.text import tr


@dataclass(frozen=True, eq=False)
class Siting:
    study: Study
    group: Any
    # Which of the study's demand points this facility serves; None for all.
    members: Array | None
    optimum: Optimum
    sites: Sites

    @classmethod
    def find(cls, study: Study, group: Any = None, members: Array | None = None) -> Siting:
        demand = study.demand if members is None else study.demand.take(members)
        optimum = find_optimum(demand, study.land, study.feedback, study.settings.method)
        return cls(study, group, members, optimum, choose_sites(demand, optimum.pieces))

    @classmethod
    def for_each_group(cls, study: Study) -> list[Siting]:
        if not (field := study.inputs.group_field):
            return [cls.find(study)]
        groups, place = read_groups(study.inputs.demand.columns[field])
        present, counts = np.unique(place[study.rows], return_counts=True)
        order, bounds = np.argsort(place[study.rows], kind="stable"), offsets(counts).tolist()
        members = [order[first:last] for first, last in zip(bounds, bounds[1:])]
        for value, own in zip(present.tolist(), members):
            if groups[value] is None or not str(groups[value]).strip():
                _warn_of_no_group(study, field, own)
        solved = {}
        if study.land is None and study.directions is None and study.settings.method == "automatic":
            solved = {
                index: (optimum, sites) for index, optimum, sites in solve_groups(study.demand, members, study.feedback)
            }
        sitings = []
        for index, (value, own) in enumerate(zip(present.tolist(), members)):
            if index in solved:
                sitings.append(cls(study, groups[value], own, *solved[index]))
            else:
                study.feedback.check()
                study.feedback.progress(index / len(members))
                sitings.append(cls.find(study, groups[value], own))
        return sitings

    @cached_property
    def demand(self) -> Demand:
        return self.study.demand if self.members is None else self.study.demand.take(self.members)

    @property
    def cost(self) -> float:
        return self.optimum.cost

    @property
    def site(self) -> Array:
        """The recommended site, in the working plane."""
        return self.study.grid.to_plane(self.sites.recommended)

    @cached_property
    def costs(self) -> Array:
        return self.demand.costs(self.sites.recommended)

    @cached_property
    def binding(self) -> Array:
        """The study's demand points that set the worst cost at the recommended site."""
        own = self._own_binding()
        return own if self.members is None else self.members[own]

    @property
    def limit(self) -> float:
        settings = self.study.settings
        return self.cost * (1 + settings.tolerance / 100) if settings.cost_limit is None else settings.cost_limit

    @cached_property
    def zone(self) -> Shapes:
        """All permitted sites within the limit, as one feature of the working plane, or none if they have no area."""
        land, nothing = self.study.land, Shapes.from_paths([], 0)
        if self.limit <= self.cost:
            return nothing
        if (outline := self._outline()) is None:
            return nothing
        ring = self.study.grid.diagonal_to_plane(outline)
        if land is None:
            return Shapes.each(SHELL, [ring])
        area = land.view(Box.around(outline)).clip(polygons.polygon(ring))
        if np.abs(ring).max() > land.horizon:
            area = polygons.intersection(area, polygons.square(np.zeros(2), land.horizon))
        return nothing if area.is_empty else polygons.to_shapes([area])

    def cost_for(self, points: Array) -> float:
        """The optimum for only these of its own points."""
        return find_optimum(self.demand.take(points), self.study.land, self.study.feedback).cost

    def _own_binding(self) -> Array:
        return self.demand.binding(self.costs)

    def _outline(self) -> Array | None:
        """Of the sites within the limit, in the diagonal frame; None if it has no area."""
        rectangle = self.demand.rectangle(self.limit)
        return rectangle.ring if (rectangle.high > rectangle.low).all() else None


class DirectedSiting(Siting):
    """For a study with weights by direction."""

    @classmethod
    def find(cls, study: Study, group: Any = None, members: Array | None = None) -> Siting:
        demand = _with_directions(study, members)
        optimum = find_directed_optimum(demand, study.land, study.feedback, study.settings.method)
        return cls(study, group, members, optimum, choose_directed_sites(demand, optimum.pieces, study.feedback))

    @cached_property
    def _directed(self) -> DirectedDemand:
        return _with_directions(self.study, self.members)

    @cached_property
    def costs(self) -> Array:
        return self._directed.costs(self.sites.recommended)

    def cost_for(self, points: Array) -> float:
        demand = self._directed.take(points)
        return find_directed_optimum(demand, self.study.land, self.study.feedback).cost

    def _own_binding(self) -> Array:
        return self._directed.binding(self.costs)

    def _outline(self) -> Array | None:
        ring = outline_within(self._directed, self.limit, self.study.feedback)
        return to_diagonal(ring) if has_area(ring, self.demand.precision) else None


def find_sitings(study: Study) -> list[Siting]:
    return (Siting if study.directions is None else DirectedSiting).for_each_group(study)


def _with_directions(study: Study, members: Array | None) -> DirectedDemand:
    everyone = DirectedDemand(study.demand, np.asarray(study.directions))
    return everyone if members is None else everyone.take(members)


def _warn_of_no_group(study: Study, field: str, points: Array) -> None:
    ids = study.ids(points)
    study.feedback.warn(
        tr(
            "Of the places in '{layer}', {count:,} had an empty group in field '{field}', and got a facility of their "
            "own ({which}). Fill in their group, or filter them out.",
            count=len(ids),
            layer=study.inputs.demand.name,
            field=field,
            which=study.mention(points),
        )
    )
