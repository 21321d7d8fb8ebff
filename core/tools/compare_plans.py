"""Compare plans."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..answers.comparison import Comparison
from ..answers.demand_doubts import warn_of_demand
from ..answers.layout import Layout
from ..answers.limits import refuse_too_few
from ..answers.plan_notes import cost_name
from ..answers.ways import Way, way_of
from ..geometry.shapes import Shapes
from ..inputs import geometry
from ..inputs.crs_gaps import fill_missing_crs
from ..inputs.layer import OWN_DELAY, RECOMMENDED, Inputs, Layer
from ..inputs.settings import Settings
from ..inputs.sites import read_existing
from ..inputs.study import Study
from ..inputs.values import read_numbers
from ..report import compared_plans
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import tr
from . import plan_tables
from .measure import by_streets_if_given
from .outcome import Annotation, Column, Outcome, Table

MOST_PLANS = 99


def run(inputs: Inputs, settings: Settings, wanted: Collection[str], feedback: Feedback) -> Outcome:
    if not 2 <= len(inputs.plans) <= MOST_PLANS:
        raise InputError(
            tr("Give from 2 to {most} plans to compare, not {count}.", most=MOST_PLANS, count=len(inputs.plans))
        )
    if (field := inputs.delay_field) and not any(layer.columns.keys() & {field, OWN_DELAY} for layer in inputs.plans):
        raise InputError(tr("The delay field '{field}' is in none of the plans. Check its name.", field=field))
    way = way_of(
        Study.read(replace(inputs, delay_field=None), by_streets_if_given(inputs, settings, feedback), feedback)
    )
    study, names = way.study, _names(inputs.plans)
    layouts = [_layout(way, replace(layer, name=name), field) for layer, name in zip(study.inputs.plans, names)]
    warn_of_demand(layouts[0], layouts[0].share.is_everyone)
    for name, layout in zip(names, layouts):
        feedback.info(
            tr(
                "With '{plan}' {what} is {cost} {on}.",
                plan=name,
                what=cost_name(layout),
                cost=study.cost_text(layout.cost),
                on=way.on_what,
            )
        )

    comparisons = [Comparison(layouts[0], layout) for layout in layouts]
    outcome = Outcome.of(
        study,
        study.numbers,
        {"OUTPUT", *wanted},
        OUTPUT=lambda: _table(names, comparisons),
        DEMAND=lambda: _demand(study, layouts),
        DISTRICTS=lambda: plan_tables.districts(layouts, names),
    )
    return outcome.with_report(compared_plans.write(study, names, comparisons)) if "REPORT" in wanted else outcome


def _names(plans: tuple[Layer, ...]) -> list[str]:
    """Two runs of one tool give layers of one name."""
    names = [layer.name for layer in plans]
    return [name if names.count(name) == 1 else f"{name} ({place})" for place, name in enumerate(names, 1)]


def _layout(way: Way, layer: Layer, delay_field: str | None) -> Layout:
    study = way.study
    if layer.columns.keys() >= set(RECOMMENDED):
        layer = geometry.only(layer, read_numbers(layer, RECOMMENDED[0], study.feedback) == 1)
        study.feedback.info(tr("Of '{plan}', only the recommended sites count.", plan=layer.name))
    if delay_field and delay_field not in layer.columns and OWN_DELAY in layer.columns:
        delay_field = OWN_DELAY
    inputs = replace(study.inputs, existing=layer, delay_field=delay_field)
    own = way.with_inputs(
        fill_missing_crs(inputs, study.feedback) if layer.crs is None and study.projection.crs else inputs
    )
    if not layer.shapes.xy.size:
        raise InputError(tr("The plan '{plan}' has no facilities. Check its selection and filter.", plan=layer.name))
    existing = read_existing(own.study)
    refuse_too_few(study.settings.due, len(existing.rows), tr("Check the plan '{plan}'.", plan=layer.name))
    layout = Layout.of(own, own.sites_at(existing.xy, existing.labels))
    own.warn(layout, existing, None)
    return layout


def _table(names: list[str], comparisons: list[Comparison]) -> Table:
    layouts = [each.after for each in comparisons]
    columns = {"plan": Column(str, names), "facilities": Column(int, [each.count for each in layouts])}
    columns |= {
        name: Column(float, [getattr(each, name) for each in layouts]) for name in ("cost", "worst", "mean", "served")
    }
    columns |= {name: Column(float, [getattr(each, name) for each in comparisons]) for name in ("better", "worse")}
    return Table("NoGeometry", Shapes.from_paths([], len(names)), columns)


def _demand(study: Study, layouts: list[Layout]) -> Annotation:
    """A multipoint takes its worst-served part's cost in each plan."""
    columns = {
        f"mm_cost_{place}": Column(float, each.costs[study.worst_parts(each.costs)])
        for place, each in enumerate(layouts, 1)
    }
    return Annotation("demand", np.unique(study.rows), columns).with_ids(study.inputs.demand)
