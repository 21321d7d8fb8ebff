"""The report of "Move or close facilities"."""

from __future__ import annotations

from typing import cast

import numpy as np

from ..answers.moving import Move
from ..answers.plan_notes import cost_name
from ..inputs.layer import Layer
from ..support import marks
from ..support.arrays import Array
from ..support.text import number, tr
from . import places, sections, service, words
from .closing import close
from .map import Map
from .page import MOST_ROWS, Page
from .several_facilities import rounded_words

# More closings or openings than this are counted in the first sentence, and named in the table.
MOST_NAMED = 4


def write(move: Move) -> str:
    study, layout, closed = move.layout.study, move.layout, move.today.xy[:, ~move.is_open]
    answer = words.with_skipped(study, headline(move))
    page = Page(study.settings.title or tr("What to change"), answer, _winners_and_losers(move), _proof(move))
    sites = np.hstack([layout.xy[:, layout.existing :], closed])
    captions = [tr("New facility {place}", place=place) for place in _places(move)]
    captions += [tr("Closes: {name}", name=name) for name in _names(move, move.question.existing.rows[~move.is_open])]
    sections.maps(page, study, np.hstack([layout.xy, closed]), lambda canvas: _draw(canvas, move), sites, captions)
    service.before_and_after(page, move.today, layout, tr("After the change"))
    service.gains_and_losses(page, move.comparison)
    if len(layout.outside) and move.comparison.worse:
        # On the first map, those who are left out hide the change in their own trips.
        framed = np.hstack([layout.xy, closed])
        sections.maps(page, study, framed, lambda canvas: _draw(canvas, move, left_out=False), sites[:, :0], [])
    service.districts(page, [move.today, layout], [tr("Today"), tr("After")])
    _facilities(page, move)
    service.outside(page, layout, range(1, layout.count + 1))
    may_close = None if study.inputs.may_close is None else len(move.changes.costs)
    return close(
        page,
        study,
        (tr("Facilities that may close"), may_close),
        (tr("Time limit"), f"{number(study.settings.time_limit)} s"),
    )


def headline(move: Move) -> str:
    layout, goal, on = move.layout, move.question.goal, move.layout.way.on_what
    what, before, after = _figure(move)
    on = _ceiling(move) + on + tr(", with new sites chosen {among}", among=move.question.among) * bool(goal.count)
    if not (len(move.closed) or layout.new):
        if not goal.USES_COUNT:
            verdict = (
                tr("No facility can close") if move.solution.proven else tr("No facility was found that can close")
            )
        elif not layout.study.settings.close:
            verdict = tr("No new facility helps") if move.solution.proven else tr("No site that helps was found")
        else:
            verdict = tr("No move helps") if move.solution.proven else tr("No move that helps was found")
        return tr(
            "{verdict}, so nothing changes: {what} stays at {before}, {on}.",
            verdict=verdict,
            what=what,
            before=before,
            on=on,
        )
    steps = []
    if len(move.closed):
        names = _names(move, move.closed)
        which = (
            words.listed(names)
            if len(names) <= MOST_NAMED
            else tr("{count} facilities", count=words.count(len(move.closed)))
        )
        steps.append(tr("close {which}", which=which))
    if layout.new == 1:
        steps.append(tr("open a new facility {place}", place=_places(move)[0]))
    elif layout.new:
        where = f", {words.listed(_places(move))}" * (layout.new <= MOST_NAMED)
        steps.append(tr("open {count} new facilities{where}", count=words.count(layout.new), where=where))
    change = (
        tr("stays at {after}", after=after)
        if before == after
        else tr("goes from {before} today to {after}", before=before, after=after)
    )
    return tr(
        "{steps}: {what} {change}, {on}.",
        steps=words.capital(tr(", and ").join(steps)),
        what=what,
        change=change,
        on=on,
    )


def _figure(move: Move) -> tuple[str, str, str]:
    """What the goal was asked to improve, or the standard that it keeps; and its values today and after."""
    goal, study, both = move.question.goal, move.layout.study, (move.today, move.layout)
    if goal.CHARTED == "served" or not goal.USES_COUNT:
        what = service.served_name(move.layout)
        before, after = (words.percent(each.served) for each in both)
    else:
        what = tr("the mean trip") if goal.CHARTED == "mean" else cost_name(move.layout)
        what = service.for_everyone(study, what)
        before, after = (words.cost(study, getattr(each, goal.CHARTED)) for each in both)
    return what, before, after


def _ceiling(move: Move) -> str:
    """A mean can be higher than today's, for the sake of this."""
    goal = move.question.goal
    if goal.CHARTED != "mean" or goal.limit is None:
        return ""
    return tr("with nobody beyond {standard}, ", standard=service.standard_of(move.layout))


def _names(move: Move, rows: Array) -> list[str]:
    """With no numbers, which on this map are those after the change."""
    study, rows = move.layout.study, rows[:MOST_ROWS]
    sites = move.today.xy[:, np.searchsorted(move.question.existing.rows, rows)]
    return places.unnumbered(study, cast(Layer, study.inputs.existing), rows, sites, tr("the facility"))


def _places(move: Move) -> list[str]:
    layout, new = move.layout, slice(move.layout.existing, move.layout.existing + MOST_ROWS)
    found = places.of_sites(layout.study, layout.xy[:, new], layout.candidates[new])
    return [
        place or tr("at {xy}", xy=places.coordinates(layout.study, xy)) for place, xy in zip(found, layout.xy[:, new].T)
    ]


def _winners_and_losers(move: Move) -> str:
    study, comparison = move.layout.study, move.comparison
    if not (comparison.better or comparison.worse):
        return tr("Nobody's trip changes.") * bool(len(move.closed) or move.layout.new)
    told = tr(
        "Of the {people}, {better} get a shorter trip and {worse} a longer one{most}.",
        people=words.people(study),
        better=words.rounded(comparison.better),
        worse=words.rounded(comparison.worse),
        most=tr(", by up to {most}", most=words.cost(study, comparison.mean_and_most(1)[1])) * bool(comparison.worse),
    )
    if study.settings.cost_limit is None:
        return told
    gained, lost = (words.heads(study, comparison.crossing(sign)) for sign in (-1, 1))
    return tr(
        "{told} That brings {gained} within {standard}, and puts {lost} beyond it who are within it today.",
        told=told,
        gained=gained,
        lost=lost,
        standard=service.standard_of(move.layout),
    )


def _proof(move: Move) -> str:
    goal, solution = move.question.goal, move.solution
    if solution.proven:
        among = tr(", with the new ones {among}", among=move.question.among) * bool(goal.count)
        among = words.on_that_grid(move.layout.study) + among
        if (closable := len(move.changes.costs)) < len(np.unique(move.question.existing.rows)):
            among += tr(", when only {count} may close", count=words.count(closable))
        if goal.USES_COUNT:
            return tr(
                "It is proven that {ceiling}no other choice of as many closings and openings does better by that "
                "measure{among}.",
                ceiling=_ceiling(move),
                among=among,
            )
        return tr("It is proven that no more can close and still meet the standard{among}.", among=among)
    if not goal.USES_COUNT and not solution.objectives[0].is_met:
        return tr(
            "This is not proven to be the most: up to {most} might close.",
            most=words.count(len(move.changes.costs) - int(solution.bound)),
        )
    return goal.for_count(goal.count).doubt(solution, rounded_words(move.question, move.layout, _places(move)))


def _draw(canvas: Map, move: Move, left_out: bool = True) -> None:
    layout, points, change = move.layout, move.layout.study.points, move.comparison.change
    change = change * (layout.study.people > 0)
    canvas.marks(points[:, change == 0], marks.QUIET, tr("Trip unchanged"), 3)
    canvas.marks(points[:, change < 0], marks.SHORTER, tr("Shorter trip"))
    canvas.marks(points[:, change > 0], marks.LONGER, tr("Longer trip"))
    if left_out:
        service.left_out(canvas, layout)
    canvas.marks(layout.xy[:, : layout.existing], marks.EXISTING, tr("Stays open"))
    canvas.marks(move.today.xy[:, ~move.is_open], marks.CLOSED, tr("Closes"))
    canvas.marks(layout.xy[:, layout.existing :], marks.new_facility(bool(layout.study.roads)), tr("New facility"))
    if layout.count <= MOST_ROWS:
        canvas.labels(layout.xy, range(1, layout.count + 1))


def _facilities(page: Page, move: Move) -> None:
    layout, today, study, rows = move.layout, move.today, move.layout.study, move.question.existing.rows
    closed, kept = np.flatnonzero(~move.is_open).tolist(), np.flatnonzero(move.is_open).tolist()

    def row(site: int | None, name: str, before: int | None) -> list[object]:
        loads = ((today, before), (layout, site))
        people = ["–" if index is None else words.rounded(each.people_served[index]) for each, index in loads]
        xy = layout.xy[:, site] if site is not None else today.xy[:, before or 0]
        return ["–" if site is None else site + 1, name, places.coordinates(study, xy), *people]

    table = [row(None, tr("Closes: {name}", name=name), site) for site, name in zip(closed, _names(move, rows[closed]))]
    table += [
        row(site, tr("New, {place}", place=place), None) for site, place in enumerate(_places(move), layout.existing)
    ]
    table += [
        row(place, tr("Stays: {name}", name=name), site)
        for place, (site, name) in enumerate(zip(kept, _names(move, rows[kept])))
    ]
    people = words.capital(words.people(study))
    page.heading(tr("The facilities"))
    page.table(
        [tr("No."), tr("Facility"), tr("Coordinates"), tr("{people} today", people=people), tr("After")],
        table[:MOST_ROWS],
        layout.count + len(closed),
    )
