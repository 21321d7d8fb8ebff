"""Fit to recorded trips."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import cast

import numpy as np

from ..answers.layout import Layout
from ..answers.records import Records
from ..answers.ways import StreetWay
from ..inputs.fitted import TripFit
from ..inputs.layer import Inputs, Layer
from ..inputs.roads import Roads
from ..inputs.routing import Routing
from ..inputs.settings import Settings
from ..inputs.sites import read_existing
from ..inputs.study import Study
from ..inputs.values import read_durations
from ..report import recorded_trips
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import number, tr
from .outcome import Annotation, Column, Outcome
from .prepare_streets import prepared_lines


def run(inputs: Inputs, settings: Settings, wanted: Collection[str], feedback: Feedback) -> Outcome:
    if not inputs.time_field:
        raise InputError(tr("Choose the field that says how long each trip took."))
    minutes = read_durations(inputs.demand, inputs.time_field, settings.time_unit == "seconds", feedback)
    routing = Routing.read(Study.read(inputs, replace(settings, measure="streets", cost_unit="minutes"), feedback))
    way, study = StreetWay(routing), routing.study
    if not len((existing := read_existing(study)).rows):
        raise InputError(
            tr("There are no facilities for the trips to start from. Check that layer's selection and filter.")
        )
    layout = Layout.of(way, way.sites_at(existing.xy, existing.labels))
    way.warn_of_network(layout.sites, existing)
    records = Records.fitted(layout, minutes)
    line = records.line
    feedback.info(
        tr(
            "The typical trip takes {delay} min plus {factor} times the streets' own time. Nine in ten take at most "
            "{spread} times that.",
            **{name: number(value) for name, value in line._asdict().items()},
        )
    )

    numbers = {"DELAY": line.delay, "FACTOR": line.factor, "SPREAD": line.spread, "USED": records.count}
    numbers["SKIPPED"] = inputs.demand.shapes.count - records.count
    outcome = Outcome.of(
        study,
        numbers,
        {"OUTPUT", *wanted},
        OUTPUT=lambda: _fitted_layer(records, routing),
        DEMAND=lambda: _calls(records),
    )
    return outcome.with_report(recorded_trips.write(records)) if "REPORT" in wanted else outcome


def _fitted_layer(records: Records, routing: Routing) -> Annotation:
    study, line = records.study, records.line
    roads, speed = cast(Roads, study.roads), study.settings.speed
    fit = TripFit(line.delay, line.spread, records.count, speed / line.factor)
    roads = replace(roads, kmh=np.where(roads.kmh > 0, roads.kmh, speed) / line.factor, fit=fit)
    layer = cast(Layer, study.inputs.streets)
    return prepared_lines(layer, roads, routing.survey, routing.network, study.projection, speed, study.feedback)


def _calls(records: Records) -> Annotation:
    """Those that were left out have no ratio."""
    study = records.study
    rows, first = np.unique(study.rows, return_index=True)
    columns = {
        "mm_cost": Column(float, records.line.typical(records.own)[first]),
        "mm_ratio": Column(float, np.where(records.is_used, records.ratios, np.nan)[first]),
    }
    return Annotation("demand", rows, columns).with_ids(study.inputs.demand)
