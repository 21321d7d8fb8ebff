"""Locate facilities on the streets."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import cast

import numpy as np

from ..answers.demand_doubts import warn_of_demand
from ..answers.layout import Layout
from ..answers.plan_notes import explain
from ..answers.planning import Question
from ..answers.siting import Siting
from ..answers.street_zone import street_zone
from ..answers.ways import StreetWay
from ..inputs.layer import Inputs
from ..inputs.settings import Settings
from ..inputs.strays import warn_of_strays
from ..inputs.study import Study
from ..inputs.unused_settings import warn_of_unused_grid
from ..report import several_facilities
from ..support.feedback import Feedback
from ..support.text import tr
from . import plan_tables
from .outcome import Column, Outcome, Table
from .routes import routes

DEFAULT_COUNT = 1


def run(inputs: Inputs, settings: Settings, wanted: Collection[str], feedback: Feedback) -> Outcome:
    question = Question.read(Study.read(inputs, replace(settings, measure="streets"), feedback))
    way, study, goal = cast(StreetWay, question.way), question.way.study, question.goal
    solution, layout, curve = question.solve(with_curve="CURVE" in wanted)
    trips = way.trips(layout.sites)
    way.warn(layout, question.existing, question.candidates)
    warn_of_demand(layout, goal.worst_trip_decides)
    warn_of_strays(study, [question.points if goal.worst_trip_decides and not goal.is_single else layout.binding])
    explain(question, solution, layout, DEFAULT_COUNT)
    from_grid = _from_the_grids_site(question, layout)

    more = {
        "mean_cost": Column(float, layout.mean_costs),
        "grid_cost": Column(float, [from_grid and from_grid.cost] * layout.count),
    }
    sites = Table.points(study, layout.xy, plan_tables.site_columns(layout) | more)
    x, y = sites.shapes.xy[:, layout.existing].tolist() if layout.new else (None, None)
    outcome = Outcome.of(
        study,
        plan_tables.plan_numbers(goal, solution, layout) | {"X": x, "Y": y, "GRID_COST": from_grid and from_grid.cost},
        {"SITES", *wanted},
        SITES=lambda: sites,
        ROUTES=lambda: routes(study, trips, np.union1d(layout.worst_served, layout.binding)),
        DEMAND=lambda: plan_tables.demand(layout),
        ZONE=lambda: _zone(question, way, layout),
        REACH=lambda: plan_tables.street_reach(layout),
        CATCHMENTS=lambda: plan_tables.catchment_areas(layout),
        CURVE=lambda: plan_tables.curve_table(curve()),
    )
    if "REPORT" not in wanted:
        return outcome
    steps = curve() if "CURVE" in wanted else []
    return outcome.with_report(several_facilities.write(question, solution, layout, steps, from_grid=from_grid))


def _from_the_grids_site(question: Question, layout: Layout) -> Layout | None:
    """Only for the question that the grid's own tool answers."""
    study, way = layout.study, question.way
    if not (question.is_one_for_all and study.people.all()):
        warn_of_unused_grid(study.settings, study.feedback)
        return None
    from_grid = Layout.of(way, question.standing, way.sites_at(Siting.find(study).site[:, None]))
    study.feedback.info(
        tr(
            "By street, the worst trip is {cost} from the best site on the streets, and {grid} from the grid's best "
            "site.",
            cost=study.cost_text(layout.cost),
            grid=study.cost_text(from_grid.cost),
        )
    )
    return from_grid


def _zone(question: Question, way: StreetWay, layout: Layout) -> Table:
    lines, limit = street_zone(question, way, layout)
    return Table(
        "LineString", layout.study.projection.to_output(lines), {"limit": Column(float, [limit] * lines.count)}
    )
