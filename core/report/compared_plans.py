"""The report of "Compare plans"."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..answers.comparison import Comparison
from ..answers.layout import Layout
from ..answers.plan_notes import cost_name
from ..inputs.study import Study
from ..plans.share import reaching
from ..support import marks
from ..support.arrays import Array
from ..support.palette import CATEGORIES, GREY
from ..support.text import tr
from . import charts, sections, service, words
from .closing import close
from .map import WIDTH, Map
from .page import Page

# The chart runs until each plan has reached this share of the people.
CHARTED_SHARE, STEPS = 0.995, 60
MOST_MAPS = 6
# Stored sites are rounded, so figures that differ by less than this share are the same.
SAME_SCORE = 1e-6


def write(study: Study, names: Sequence[str], comparisons: Sequence[Comparison]) -> str:
    layouts, limit = [each.after for each in comparisons], study.settings.cost_limit
    page = Page(
        study.settings.title or tr("The plans side by side"),
        words.with_skipped(study, _answer(names, layouts)),
        _counts(layouts),
    )
    columns: dict[str, Sequence[object]] = {
        tr("Plan"): [f"{place}. {name}" for place, name in enumerate(names, 1)],
        tr("Facilities"): [each.count for each in layouts],
        **service.figures(layouts),
        tr("Better off"): ["–", *(words.rounded(each.better) for each in comparisons[1:])],
        tr("Worse off"): ["–", *(words.rounded(each.worse) for each in comparisons[1:])],
    }
    page.lead(list(columns), list(zip(*columns.values())))
    page.detail(
        tr(
            "The last two columns count the {people} whose trip is shorter or longer than in the first plan.",
            people=words.people(study),
        )
    )

    if limit is not None and any(len(each.outside) for each in layouts):
        _who_is_left_out(page, names, layouts)
    page.heading(tr("The share served by trip"))
    top = max(reaching(each.costs, study.people, CHARTED_SHARE * each.share.total) for each in layouts)
    costs = np.linspace(0, max(top * study.share.spread, 1.1 * (limit or 0)) or 1, STEPS)
    labels = tr("Trip ({unit})", unit=study.unit), tr("Within it (%)")
    page.figure(charts.plans(costs, [_shares(each, costs) for each in layouts], names, limit, labels))
    service.districts(
        page, layouts, [tr("Plan {place}", place=place) for place in range(1, len(names) + 1)], ranked_by=0
    )

    def draw(canvas: Map) -> None:
        canvas.dots(study.points, GREY, 3, tr("Demand"))
        # Each plan's mark is smaller than the one before, so that a site which they share shows them all.
        for place, (name, layout) in enumerate(zip(names, layouts)):
            size = 7 + min(7, 24 / len(names)) * (len(names) - 1 - place)
            canvas.dots(layout.xy, CATEGORIES[place % len(CATEGORIES)], size, f"{place + 1}. {name}")

    page.heading(tr("Where the facilities are"))
    sections.maps(page, study, np.hstack([each.xy for each in layouts]), draw, np.empty((2, 0)), [])
    return close(page, study, (tr("Delay field"), layouts[0].study.inputs.delay_field))


def _who_is_left_out(page: Page, names: Sequence[str], layouts: Sequence[Layout]) -> None:
    """A map for each plan, with marks on one scale."""
    study, shown = layouts[0].study, layouts[:MOST_MAPS]
    framed = np.hstack([study.points, *(each.xy for each in shown)])
    canvases = [Map.around(study.projection.compass, framed, WIDTH // 2) for _ in shown]
    crowds = [canvases[0].crowds(study.points[:, each.outside], study.people[each.outside])[1] for each in shown]
    for canvas, layout in zip(canvases, shown):
        study.feedback.check()
        sections.backdrop(canvas, study, 0.3)
        service.served_and_not(canvas, layout, float(np.concatenate(crowds).max(initial=0)))
        canvas.marks(layout.xy, marks.EXISTING._replace(size=2.6), tr("Facility"))
    pictures = [(canvas.picture(), f"{place}. {name}") for place, (canvas, name) in enumerate(zip(canvases, names), 1)]
    page.heading(tr("Who is left out"))
    page.map_pairs(pictures, canvases[int(np.argmax(list(map(len, crowds))))].legend())
    if len(layouts) > len(shown):
        page.paragraph(tr("The first {shown} of {total:,} are shown.", shown=len(shown), total=len(layouts)))


def _counts(layouts: Sequence[Layout]) -> str:
    """A plan with more facilities should win, and the first sentence does not say that it has more."""
    if len({each.count for each in layouts}) == 1:
        return ""
    return tr("The plans differ in their number of facilities, and what those would cost is not counted.")


def _shares(layout: Layout, limits: Array) -> Array:
    """The trips are binned first, so that a whole city's chances are quick to add up."""
    people, edges = np.histogram(layout.costs, 2000, (0, limits[-1] * 3), weights=layout.study.people)
    middles = (edges[1:] + edges[:-1]) / 2
    people = 100 * people / layout.share.total
    return np.array([people @ layout.share.chances(middles, each, middles <= each) for each in limits])


def _answer(names: Sequence[str], layouts: Sequence[Layout]) -> str:
    base, study = layouts[0], layouts[0].study
    if study.settings.cost_limit is None:
        values, texts = [each.cost for each in layouts], [words.cost(study, each.cost) for each in layouts]
        what = service.for_everyone(study, cost_name(base))
    else:
        values, texts = [-each.served for each in layouts], [words.percent(each.served) for each in layouts]
        what = service.served_name(base)
    best, told = int(np.argmin(values)), {"what": what, "on": base.way.on_what, "base": names[0], "first": texts[0]}
    is_best = np.isclose(values, values[best], rtol=SAME_SCORE, atol=0)
    if is_best[0]:
        return tr("No plan does better than '{base}': with it, {what} is {first}, {on}.", **told)
    ties = tr(" is among the best") if is_best.sum() > 1 else tr(" does best")
    if texts[best] == texts[0]:
        ties += tr(", by too little to show in this figure")
    return tr(
        "Of {count} plans, '{best}'{ties}: {what} is {value}, against {first} with '{base}', {on}.",
        count=words.count(len(names)),
        best=names[best],
        ties=ties,
        value=texts[best],
        **told,
    )
