"""Move or close facilities."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import cast

import numpy as np

from ..answers.demand_doubts import warn_of_demand
from ..answers.moving import Move
from ..answers.plan_notes import before_and_after, say_how_good, say_who_is_outside, warn_of_unused_share
from ..answers.planning import Question
from ..inputs.layer import Inputs, Layer
from ..inputs.settings import Settings, goal_of_changes
from ..inputs.strays import warn_of_strays
from ..inputs.study import Study
from ..report import moved_facilities
from ..support.feedback import Feedback
from . import plan_tables
from .measure import by_streets_if_given
from .outcome import Annotation, Column, Outcome, Table


def run(inputs: Inputs, settings: Settings, wanted: Collection[str], feedback: Feedback) -> Outcome:
    settings = replace(by_streets_if_given(inputs, settings, feedback), goal=goal_of_changes(settings))
    question = Question.read(Study.read(inputs, settings, feedback), tables_candidates=True)
    move, study, goal = Move.find(question), question.way.study, question.goal
    layout, today = move.layout, move.today
    question.way.warn(layout, question.existing, question.candidates)
    warn_of_demand(layout, goal.worst_trip_decides)
    warn_of_strays(study, [question.points if goal.worst_trip_decides else layout.binding])
    move.warn_of_unused()
    warn_of_unused_share(goal, feedback)
    move.warn_of_edges()
    move.warn_of_fewer()
    feedback.info(moved_facilities.headline(move))
    say_how_good(goal.for_count(goal.count), move.solution, layout, question.among)
    feedback.info(before_and_after(today, layout))
    say_who_is_outside(layout)

    numbers = {"TODAY_COST": today.cost, "TODAY_SERVED": today.served, "TODAY_MEAN": today.mean}
    outcome = Outcome.of(
        study,
        plan_tables.plan_numbers(goal, move.solution, layout) | numbers,
        {"SITES", "CLOSED", *wanted},
        SITES=lambda: Table.points(
            study, layout.xy, plan_tables.site_columns(layout) | {"mean_cost": Column(float, layout.mean_costs)}
        ),
        CLOSED=lambda: _closed(move),
        DEMAND=lambda: plan_tables.demand(layout, mm_today=Column(float, today.costs)),
        CATCHMENTS=lambda: plan_tables.catchment_areas(layout),
        CURVE=lambda: plan_tables.curve_table(move.curve()),
        DISTRICTS=lambda: plan_tables.districts([layout]),
    )
    return outcome.with_report(moved_facilities.write(move)) if "REPORT" in wanted else outcome


def _closed(move: Move) -> Annotation:
    people = np.bincount(move.question.existing.rows, move.today.people_served)[move.closed]
    layer = cast(Layer, move.layout.study.inputs.existing)
    return Annotation("existing", move.closed, {"mm_people": Column(float, people)}).with_ids(layer)
