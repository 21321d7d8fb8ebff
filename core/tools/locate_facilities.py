"""Locate several facilities."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..answers.demand_doubts import warn_of_demand
from ..answers.layout import Layout
from ..answers.plan_notes import explain
from ..answers.planning import Question
from ..answers.street_check import check_by_street
from ..grid.optimum import find_optimum
from ..inputs.layer import Inputs
from ..inputs.settings import Settings
from ..inputs.strays import warn_of_strays
from ..inputs.study import Study
from ..report import several_facilities
from ..support.feedback import Feedback
from ..support.text import tr
from . import plan_tables
from .optimal_segments import optimal_segments
from .outcome import Column, Outcome, Table


def run(inputs: Inputs, settings: Settings, wanted: Collection[str], feedback: Feedback) -> Outcome:
    study = Study.read(inputs, settings, feedback)
    question = Question.read(study)
    solution, layout, curve = question.solve(with_curve="CURVE" in wanted)
    # A stray takes a facility to itself, and then does not bind.
    warn_of_strays(study, [question.points if question.goal.worst_trip_decides else layout.binding])
    warn_of_demand(layout, question.goal.worst_trip_decides)
    explain(question, solution, layout, Settings.count)
    by_street = None
    if question.way.goes_by_nearest:
        by_street = check_by_street(study, layout.cost, [(layout.xy, slice(None))])
    elif inputs.streets:
        feedback.info(tr("The answer was not measured on the streets: 'Locate facilities on the streets' does that."))

    outcome = Outcome.of(
        study,
        plan_tables.plan_numbers(question.goal, solution, layout) | {"STREET_COST": by_street and by_street.cost},
        {"SITES", "OUTPUT", *wanted},
        SITES=lambda: Table.points(study, layout.xy, plan_tables.site_columns(layout)),
        OUTPUT=lambda: _segments(question, layout),
        DEMAND=lambda: plan_tables.demand(layout),
        CATCHMENTS=lambda: plan_tables.catchment_areas(layout),
        CURVE=lambda: plan_tables.curve_table(curve()),
    )
    if "REPORT" not in wanted:
        return outcome
    return outcome.with_report(
        several_facilities.write(question, solution, layout, curve() if "CURVE" in wanted else [], by_street)
    )


def _segments(question: Question, layout: Layout) -> Table:
    """The one-facility optimum of each new facility's points, where that is what its site was chosen for."""
    study = layout.study
    new = np.arange(layout.existing, layout.count if question.is_plain else layout.existing)
    if not question.is_plain:
        study.feedback.info(
            tr("With candidates, a share or this goal there are no optimal segments, so that layer is empty.")
        )
    served = {site: np.flatnonzero((layout.site_of == site) & (study.people > 0)) for site in new.tolist()}
    served = {site: points for site, points in served.items() if len(points)}
    optima = [find_optimum(study.demand.take(points), study.land, study.feedback) for points in served.values()]
    return optimal_segments(study, optima, {"facility": Column(int, [site + 1 for site in served])})
