"""Assess today's facilities."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..answers.assessment import Assessment
from ..answers.demand_doubts import warn_of_demand
from ..answers.layout import Layout
from ..answers.limits import refuse_too_few
from ..answers.plan_notes import cost_name, say_who_is_outside
from ..answers.ways import way_of
from ..inputs.layer import Inputs
from ..inputs.settings import Settings
from ..inputs.sites import read_existing
from ..inputs.strays import warn_of_strays
from ..inputs.study import Study
from ..report import todays_facilities
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import tr
from . import plan_tables
from .measure import as_measured
from .outcome import Annotation, Column, Outcome


def run(inputs: Inputs, settings: Settings, wanted: Collection[str], feedback: Feedback) -> Outcome:
    way = way_of(Study.read(as_measured(inputs, settings, feedback), settings, feedback))
    study, existing, layer = way.study, read_existing(way.study), way.study.inputs.existing
    if layer is None or not len(existing.rows):
        raise InputError(tr("There are no existing facilities to assess. Check that layer's selection and filter."))
    refuse_too_few(settings.due, len(existing.rows), tr("Check that layer's selection and filter."))
    layout = Layout.of(way, way.sites_at(existing.xy, existing.labels))
    way.warn(layout, existing, None)
    warn_of_demand(layout, layout.share.is_everyone)
    warn_of_strays(study, [layout.binding])
    feedback.info(
        tr("Today {what} is {cost} {on}.", what=cost_name(layout), cost=study.cost_text(layout.cost), on=way.on_what)
    )
    say_who_is_outside(layout)

    assessment, numbers = Assessment.of(layout, layer, existing), existing.rows + 1
    columns = {
        "mm_site": Column(int, np.arange(1, layer.shapes.count + 1)),
        "mm_people": Column(float, assessment.people),
        "mm_cost": Column(float, assessment.worst),
        "mm_closed": Column(float, assessment.if_closed),
        "mm_lost": Column(float, assessment.lost),
    }
    outcome = Outcome.of(
        study,
        plan_tables.layout_numbers(layout),
        {"SITES", *wanted},
        SITES=lambda: Annotation("existing", np.arange(layer.shapes.count), columns).with_ids(layer),
        DEMAND=lambda: plan_tables.demand(layout, numbers),
        CATCHMENTS=lambda: plan_tables.catchment_areas(layout, numbers),
        DISTRICTS=lambda: plan_tables.districts([layout]),
        REACH=lambda: plan_tables.street_reach(layout, numbers),
    )
    return outcome.with_report(todays_facilities.write(assessment)) if "REPORT" in wanted else outcome
