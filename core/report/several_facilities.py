"""The report of a plan, on the grid or on the streets."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..answers.layout import Layout
from ..answers.plan_notes import cost_name
from ..answers.planning import Question
from ..answers.street_check import StreetCheck
from ..plans import Solution
from ..plans.curve import Step
from ..plans.goals import Words
from ..support.marks import NEW_ON_GRID
from ..support.text import number, tr
from . import grid_beside_streets, places, sections, service, what_each_buys, words
from .closing import close
from .map import Map
from .page import MOST_ROWS, Page

# More new sites than this are placed only in the table.
MOST_PLACED = 6


def write(
    question: Question,
    solution: Solution,
    layout: Layout,
    curve: Sequence[Step],
    by_street: StreetCheck | None = None,
    from_grid: Layout | None = None,
) -> str:
    study, new = layout.study, slice(layout.existing, layout.existing + MOST_ROWS)
    where = places.of_sites(study, layout.xy[:, new], layout.candidates[new])
    told = rounded_words(question, layout, where)
    page = Page(
        study.settings.title or tr("Where to build"),
        words.with_skipped(study, question.goal.headline(solution, told)),
        _where_they_go(layout, where),
        " ".join([_proof(question, solution, told), service.worst_trip(layout) if len(layout.outside) else ""]).strip(),
        _standard_apart(question, told),
        sections.by_street(study, by_street),
        grid_beside_streets.summary(layout, from_grid) if from_grid else "",
    )
    if question.today and layout.new:
        service.before_and_after(page, question.today, layout)
    numbers = range(1, layout.count + 1)
    drawing, other = service.Drawing(layout, numbers), from_grid and service.Drawing(from_grid, [1], NEW_ON_GRID)

    def draw(canvas: Map) -> None:
        if other:
            other.routes(canvas, tr("Worst trips from the grid's best site"), 4)
            other.sites(canvas, tr("Best site on the grid"))
        drawing(canvas)

    captions = [
        tr("Facility {number} {place}", number=each, place=place).strip() for each, place in zip(numbers[new], where)
    ]
    sections.maps(page, study, layout.xy[:, layout.existing :], draw, layout.xy[:, layout.existing :], captions)
    if from_grid:
        grid_beside_streets.compare(page, layout, from_grid)
    else:
        _facilities(page, question, layout, where)
    service.outside(page, layout, numbers)
    if curve:
        what_each_buys.write(page, question, layout, curve, question.most_people_by_count(solution))
    sections.spread(page, study, layout.costs, study.people, study.settings.cost_limit)
    time_limit = f"{number(study.settings.time_limit)} s" if question.goal.heeds_clock else None
    return close(page, study, (tr("Time limit"), time_limit))


def rounded_words(question: Question, layout: Layout, where: list[str]) -> Words:
    study, is_one = layout.study, layout.new == 1
    subject = tr("{count} new", count=words.count(layout.new)) if layout.existing else words.count(layout.new)
    subject = tr("{count} facility", count=subject) if is_one else tr("{count} facilities", count=subject)
    if is_one and where[0]:
        subject += f", {where[0]},"
    beside = tr(" and added to today's {count}", count=words.count(layout.existing)) * bool(layout.existing)
    return Words(
        facilities=tr("Chosen {among}{beside}, {subject}", among=question.among, beside=beside, subject=subject),
        among=question.among,
        whom=words.whom(study, layout.share),
        what=cost_name(layout),
        on=layout.way.on_what,
        cost=words.cost(study, layout.cost),
        worst=words.cost(study, layout.worst),
        mean=words.cost(study, layout.mean),
        standard=service.standard_of(layout),
        percent=words.percent(layout.served),
        served=words.share_of(study, layout.served),
        cost_at_least=lambda bound: words.cost(study, bound, words.down),
        percent_at_most=lambda bound: words.percent(bound, words.up),
        in_words=words.count,
    )


def _where_they_go(layout: Layout, where: list[str]) -> str:
    """The headline places a single one."""
    if not 1 < layout.new <= MOST_PLACED or not all(where):
        return ""
    return tr(
        "The new sites, numbered from {first} on the map, are {each}.",
        first=layout.existing + 1,
        each=words.listed(where),
    )


def _standard_apart(question: Question, told: Words) -> str:
    goal = question.goal
    if goal.limit is None or goal.CHARTED != "cost" or not goal.USES_COUNT:
        return ""
    return tr(
        "With this plan, {served} are within the standard of {standard}. The sites were not chosen for that, and "
        "others may bring more within it.",
        **told._asdict(),
    )


def _proof(question: Question, solution: Solution, told: Words) -> str:
    goal = question.goal
    if not solution.proven:
        proof = goal.doubt(solution, told)
    elif solution.plan.count or goal.USES_COUNT:
        proof = tr(
            "It is proven that, {among}, {claim}{where}.",
            among=told.among,
            claim=goal.claim(told),
            where=words.on_that_grid(question.way.study),
        )
        proof += tr(" A site that is no candidate might do better.") * bool(question.offered)
    else:
        proof = ""
    return f"{goal.remark(solution, told)} {proof}".strip()


def _facilities(page: Page, question: Question, layout: Layout, where: list[str]) -> None:
    """The new ones first."""
    study, existing = layout.study, layout.study.inputs.existing
    shown = np.roll(np.arange(layout.count), -layout.existing)[:MOST_ROWS]
    names = [tr("New, {place}", place=place) if place else tr("New") for place in where]
    if existing:
        titles = places.of_features(
            existing, question.existing.rows[:MOST_ROWS], tr("facility"), np.arange(MOST_ROWS) + 1
        )
        names += [tr("Existing: {name}", name=title) for title in titles]
    rows = [
        (
            site + 1,
            name,
            places.coordinates(study, layout.xy[:, site]),
            words.rounded(layout.people_served[site]),
            "–" if np.isnan(layout.worst_costs[site]) else words.cost(study, layout.worst_costs[site]),
        )
        for site, name in zip(shown, names)
    ]
    page.heading(tr("The facilities"))
    page.table(
        [tr("No."), tr("Facility"), tr("Coordinates"), words.capital(words.people(study)), words.worst_title(study)],
        rows,
        layout.count,
    )
