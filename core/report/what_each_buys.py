"""The curve in a plan's report. Each figure is the best for its own measure, or is said not to be."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..answers.layout import Layout
from ..answers.planning import Question
from ..plans.curve import Step
from ..support.text import number, tr
from . import charts, service, words
from .page import Page

MOST_LISTED = 15


def write(page: Page, question: Question, layout: Layout, curve: Sequence[Step], most_people: Sequence[Step]) -> None:
    """`most_people` is a second curve, for the standard. It is then the one that is charted."""
    curves = {"served": _at_least(most_people, curve)} if most_people else {}
    curves[question.goal.CHARTED] = {step.facilities: step for step in curve}
    measure = next(iter(curves))
    page.heading(tr("What each facility buys"))
    page.figure(_chart(layout, measure, list(curves[measure].values())))
    counts = [step.facilities for step in curve[-MOST_LISTED:]]
    rows = [[count, *(_cell(layout, name, own.get(count)) for name, own in curves.items())] for count in counts]
    page.table([tr("New facilities"), *(_title(layout, name) for name in curves)], rows)
    page.paragraph(
        tr(
            "Each figure is from a plan of its own, made for that measure alone. Proven means that no plan with as "
            "many, {among}, does better by it.",
            among=question.among,
        )
    )
    if len(curve) > len(rows):
        page.paragraph(tr("The last {shown} of {total:,} are listed.", shown=len(rows), total=len(curve)))


def _at_least(most_people: Sequence[Step], others: Sequence[Step]) -> dict[int, Step]:
    """A search that was cut short may serve fewer than a plan that was made for its cost."""
    found = {}
    for step in most_people:
        served = max([step.served, *(each.served for each in others if each.facilities <= step.facilities)])
        found[step.facilities] = step._replace(served=served, proven=step.proven or served >= step.bound)
    return found


def _title(layout: Layout, measure: str) -> str:
    if measure == "served":
        return tr("Most within {standard}", standard=service.standard_of(layout))
    if measure == "mean" and layout.study.settings.cost_limit is not None:
        return tr("Lowest mean trip with nobody beyond {standard}", standard=service.standard_of(layout))
    if measure == "mean":
        return tr("Lowest mean trip")
    if layout.share.is_everyone:
        return tr("Lowest {worst}", worst=words.worst_title(layout.study).lower())
    return tr("Shortest trip for {share}%", share=number(layout.share.percent))


def _cell(layout: Layout, measure: str, step: Step | None) -> str:
    if step is None:
        return "–"
    if measure == "served":
        value, bound = words.percent(step.served), words.percent(step.bound, words.up)
    else:
        value, bound = (
            words.cost(layout.study, getattr(step, measure)),
            words.cost(layout.study, step.bound, words.down),
        )
    if not step.facilities:
        return tr("{value}, as today", value=value)
    return tr("{value}, proven" if step.proven else "{value}; at best {bound}", value=value, bound=bound)


def _chart(layout: Layout, measure: str, steps: list[Step]) -> str:
    counts, values, bounds = (
        np.array([getattr(step, name) for step in steps]) for name in ("facilities", measure, "bound")
    )
    label = f"{_title(layout, measure)} ({'%' if measure == 'served' else layout.study.unit})"
    target = layout.share.percent if measure == "served" and not layout.share.is_everyone else None
    return charts.curve(counts, values, bounds, layout.new, target, (tr("New facilities"), label))
