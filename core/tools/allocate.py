"""Allocate by capacity."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from ..answers.allocating import Placing
from ..answers.demand_doubts import warn_of_large_areas
from ..answers.limits import refuse_large_allocation
from ..answers.ways import way_of
from ..geometry.shapes import Shapes
from ..inputs.capacities import read_facilities, require_capacities
from ..inputs.layer import OWN_CAPACITY, Inputs
from ..inputs.settings import Settings
from ..inputs.sites import Candidates, Existing
from ..inputs.strays import warn_of_strays
from ..inputs.study import Study
from ..inputs.unused_settings import say_unused
from ..report import allocation_words, capacities
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import tr
from . import plan_tables
from .measure import by_streets_if_given
from .outcome import Annotation, Column, Outcome, Table


def run(inputs: Inputs, settings: Settings, wanted: Collection[str], feedback: Feedback) -> Outcome:
    require_capacities(inputs, settings)
    inputs = _with_usable_candidates(inputs, settings, feedback)
    layers = [layer for layer in (inputs.existing, inputs.candidates) if layer]
    refuse_large_allocation(inputs.demand.shapes.count, sum(layer.shapes.count for layer in layers))
    study = Study.read(inputs, by_streets_if_given(inputs, settings, feedback), feedback)
    existing, candidates = (read_facilities(study, each) for each in (study.inputs.existing, study.inputs.candidates))
    if not (len(existing.rows) or len(candidates.rows)):
        raise InputError(tr("There are no facilities. Give existing ones, or candidate sites and how many to open."))
    refuse_large_allocation(len(study.demand), len(existing.rows) + len(candidates.rows))
    placing = Placing.find(way_of(study), existing, candidates)
    _explain(placing)

    outcome = Outcome.of(
        placing.study,
        _numbers(placing),
        {"SITES", *wanted},
        SITES=lambda: _sites(placing),
        DEMAND=lambda: _demand(placing),
        LINES=lambda: _lines(placing),
    )
    return outcome.with_report(capacities.write(placing)) if "REPORT" in wanted else outcome


def _with_usable_candidates(inputs: Inputs, settings: Settings, feedback: Feedback) -> Inputs:
    if settings.count and not (inputs.candidates and inputs.candidates.shapes.count):
        raise InputError(
            tr("New facilities are opened among candidate sites, and there are none. Give some, or open 0.")
        )
    if inputs.candidates and not settings.count:
        say_unused(feedback, tr("Candidate sites"), tr("a number of new facilities"))
        return replace(inputs, candidates=None)
    return inputs


def _explain(placing: Placing) -> None:
    study, plan, feedback = placing.study, placing.plan, placing.study.feedback
    farthest = placing.points[placing.place[plan.costs == plan.worst]]
    if len(placing.opened):
        deciding = farthest if placing.found.worst_first else None
        existing = Existing(placing.existing.xy, placing.existing.rows)
        offered = Candidates.at(study, placing.candidates.xy, placing.candidates.rows)
        placing.way.warn_of_network(placing.sites[:, placing.opened], existing, offered, deciding)
    if plan.placed:
        warn_of_large_areas(study, study.settings.cost_limit or plan.worst)
        warn_of_strays(study, [farthest])
    if placing.new < study.settings.count:
        message = "New facilities: {new} opened, of the {count} asked for. No more were found to help."
        feedback.warn(tr(message, new=placing.new, count=study.settings.count))
    feedback.info(allocation_words.headline(placing))
    # A report has these beside its answer.
    for cause in allocation_words.causes(placing):
        feedback.warn_aside(cause)
    (feedback.info if placing.found.proven else feedback.warn_aside)(allocation_words.proof(placing))


def _numbers(placing: Placing) -> dict[str, Any]:
    found, plan = placing.found, placing.plan
    trips = {"COST": plan.worst, "MEAN": plan.mean, "LOWER_BOUND": found.worst.least, "MEAN_BOUND": found.mean_bound}
    numbers = {"UNPLACED": plan.unplaced, "PROVEN": bool(found.proven), "FACILITIES": placing.new}
    return (trips if plan.placed else dict.fromkeys(trips)) | numbers | placing.study.numbers


def _sites(placing: Placing) -> Table:
    count, worst = len(placing.opened), np.full(len(placing.opened), np.nan)
    np.fmax.at(worst, placing.facility, placing.plan.costs)
    sites = placing.sites[:, placing.opened]
    columns = plan_tables.site_identities(placing.way, sites, len(placing.existing.rows)) | {
        "cost": Column(float, worst),
        "served": Column(int, np.bincount(placing.facility, minlength=count)),
        "people": Column(float, placing.loads),
        OWN_CAPACITY: Column(float, placing.capacity),
    }
    return Table.points(placing.study, placing.way.xy(sites), columns)


def _demand(placing: Placing) -> Annotation:
    study, main = placing.study, placing.main
    columns = {
        "mm_site": Column(int, np.where(main < 0, np.nan, np.searchsorted(placing.opened, main) + 1)),
        "mm_cost": Column(float, np.where(main < 0, np.nan, placing.costs[np.arange(len(main)), main])),
        "mm_unplaced": Column(float, placing.unplaced),
        "mm_cause": Column(str, [cause or None for cause in placing.cause]),
    }
    return Annotation("demand", study.rows[placing.points], columns).with_ids(study.inputs.demand)


def _lines(placing: Placing) -> Table:
    study, points, count = placing.study, placing.points[placing.place], len(placing.place)
    lines = Shapes.pairs(
        study.points[:, points], placing.way.xy(placing.sites)[:, placing.plan.column], np.arange(count), count
    )
    columns = {
        "demand": Column.of(study.inputs.demand.ids[study.rows[points]]),
        "facility": Column(int, placing.facility + 1),
        "people": Column(float, placing.plan.people),
        "cost": Column(float, placing.plan.costs),
    }
    # They only join two points, and need no more vertices to stay true in another CRS.
    return Table("LineString", replace(lines, xy=study.coordinates(lines.xy)), columns)
