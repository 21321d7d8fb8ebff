"""The layers and numbers that the tools with several facilities share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..answers.districts import District, districts_of
from ..answers.layout import Layout
from ..answers.ways import Way
from ..geometry.shapes import Shapes
from ..inputs.layer import OWN_DELAY
from ..land import polygons
from ..land.catchments import along_streets, catchments
from ..plans import Goal, Solution
from ..plans.curve import Step
from ..support.arrays import Array, first_of_each
from ..support.text import tr
from .outcome import Annotation, Column, Table


def layout_numbers(layout: Layout) -> dict[str, Any]:
    return {
        "COST": layout.cost,
        "WORST": layout.worst,
        "SERVED": layout.served,
        "MEAN": layout.mean,
        **layout.study.numbers,
    }


def plan_numbers(goal: Goal, solution: Solution, layout: Layout) -> dict[str, Any]:
    numbers = {"LOWER_BOUND": solution.cost.least, "PROVEN": solution.proven, "FACILITIES": layout.new}
    return layout_numbers(layout) | numbers | {"SERVED_BOUND": None, "MEAN_BOUND": None} | goal.outputs(solution)


def site_columns(layout: Layout) -> dict[str, Column]:
    known = site_identities(layout.way, layout.sites, layout.existing)
    return {
        "facility": known.pop("facility"),
        "cost": Column(float, layout.worst_costs),
        "served": Column(int, layout.points_served),
        "existing": known.pop("existing"),
        "people": Column(float, layout.people_served),
        **known,
    }


def site_identities(way: Way, sites: Array, existing: int) -> dict[str, Column]:
    """The columns that do not depend on who is served."""
    numbers, layer = np.arange(1, sites.shape[1] + 1), way.study.inputs.candidates
    ids = Column(int, []) if layer is None else Column.of(layer.ids)
    columns = {
        "facility": Column(int, numbers),
        "existing": Column(int, numbers <= existing),
        "candidate": Column(ids.kind, [None if row < 0 else ids.values[int(row)] for row in sites[-1]]),
    }
    if way.study.inputs.delay_field:
        columns[OWN_DELAY] = Column(float, way.study.settings.delay + way.delays.of(sites))
    return columns


def demand(layout: Layout, facility: Array | None = None, **own: Column) -> Annotation:
    """`facility` numbers the sites, if that is not simply from 1."""
    way = layout.way
    more = {"mm_site": Column(int, _numbers(layout, facility)[layout.site_of]), "mm_within": Column(int, layout.within)}
    if way.walks is not None:
        more["mm_walk_m"] = Column(float, way.walks)
    if layout.study.trip_fit:
        more["mm_chance"] = Column(float, layout.chances)
    metres = way.metres(layout.sites, layout.site_of)
    return Annotation.of_demand(layout.study, layout.costs, metres, layout.binding, **more, **own)


def catchment_areas(layout: Layout, facility: Array | None = None) -> Table:
    study, numbers = layout.study, _numbers(layout, facility)
    if study.roads is None:
        owners, shapes = catchments(study.points, numbers[layout.site_of], layout.xy, study.feedback)
    else:
        reach = layout.way.reach(layout.sites)
        # Nobody lives on a bridge, a tunnel or a ferry, and those are the lines that cross the water.
        lines = reach.lines.keep(~reach.through)
        of_lines = numbers[_busiest_twin(layout)[reach.site]] if study.settings.due == 1 else None
        owners, shapes = along_streets(study.points, numbers[layout.site_of], lines, of_lines, study.feedback)
    output = polygons.load_repaired(study.projection.to_output(shapes), study.feedback)[0]
    people = np.bincount(numbers, layout.people_served)[owners]
    return Table(
        "MultiPolygon", polygons.to_shapes(output), {"facility": Column(int, owners), "people": Column(float, people)}
    )


def _busiest_twin(layout: Layout) -> Array:
    """For each site, the one at its address that serves the most. The demand and the streets break ties apart."""
    address = np.unique(layout.xy, axis=1, return_inverse=True)[1].ravel()
    return np.asarray(first_of_each(address, -layout.points_served)[address])


def street_reach(layout: Layout, facility: Array | None = None) -> Table:
    """Empty on the grid."""
    study, (lines, site, length, _) = layout.study, layout.way.reach(layout.sites)
    if study.roads and study.settings.due > 1:
        study.feedback.warn_aside(tr("The reach along the streets is that of the first facility to arrive."))
    columns = {
        "facility": Column(int, _numbers(layout, facility)[site]),
        "cost": Column(float, length * study.settings.cost_per_metre),
    }
    return Table("LineString", study.projection.to_output(lines), columns)


def districts(layouts: Sequence[Layout], names: Sequence[str] = ()) -> Table:
    """`names` are the plans', if several are compared."""
    if not layouts[0].study.inputs.district_field:
        layouts[0].study.feedback.warn_aside(tr("No field of districts was chosen, so that table is empty."))
    found = [districts_of(layout) for layout in layouts]
    rows = [district for own in found for district in own]
    columns = {"district": Column.of([each.name for each in rows])}
    if names:
        columns["plan"] = Column(str, [name for name, own in zip(names, found) for _ in own])
    columns |= {name: Column(float, [getattr(each, name) for each in rows]) for name in District._fields[1:]}
    return Table("NoGeometry", Shapes.from_paths([], len(rows)), columns)


def curve_table(steps: Sequence[Step]) -> Table:
    kinds = {"count": int, "cost": float, "bound": float, "proven": int, "served": float, "mean": float}
    columns = {name: Column(kind, [step[place] for step in steps]) for place, (name, kind) in enumerate(kinds.items())}
    return Table("NoGeometry", Shapes.from_paths([], len(steps)), columns)


def _numbers(layout: Layout, facility: Array | None) -> Array:
    return np.arange(1, layout.count + 1) if facility is None else facility
