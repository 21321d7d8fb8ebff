"""The report of "Allocate by capacity"."""

from __future__ import annotations

import numpy as np

from ..answers.allocating import DISTANCE, ROOM, SIZE, Placing
from ..answers.plan_notes import trip_name
from ..geometry.shapes import Shapes
from ..inputs.layer import without_ids
from ..plans.capacity import Allocated
from ..support import marks
from ..support.arrays import Array
from ..support.palette import CATEGORIES
from ..support.text import number, tr
from . import allocation_words, charts, places, sections, words
from .closing import close
from .map import Map
from .page import MOST_ROWS, Page

# Facilities in the table on the first page; places without room that are listed; and lines on the map.
MOST_LEADING, MOST_LISTED, MOST_LINES = 8, 15, 4000


def write(placing: Placing) -> str:
    study, plan, standing = placing.study, placing.plan, len(placing.existing.rows)
    answer = allocation_words.headline(placing)
    causes = [without_ids(each) for each in allocation_words.causes(placing)]
    today = placing.today() if standing and placing.new else None
    told = _unlike(today), *causes, _trips(placing), allocation_words.proof(placing)
    page = Page(study.settings.title or tr("Who goes where"), answer, *told)
    xy = placing.way.xy(placing.sites[:, placing.opened])
    new = places.of_sites(study, xy[:, standing:], placing.candidates.rows[placing.opened[standing:] - standing])
    header, rows = _loads(placing, new)
    leads = 0 < len(rows) <= MOST_LEADING and not today
    if leads:
        page.lead(header, rows)
    elif today:
        _today_and_after(page, today, placing)
    captions = [
        tr("Facility {number} {place}", number=each, place=place) for each, place in enumerate(new, standing + 1)
    ]
    sections.maps(page, study, xy, lambda canvas: _draw(canvas, placing, xy), xy[:, standing:], captions)
    if len(rows):
        page.heading(tr("Each facility against its capacity"))
        page.paragraph(
            tr(
                "A bar is the {people} placed, inside the outline of the capacity. The stroke "
                "is how many have it as their nearest.",
                people=words.people(study),
            )
        )
        page.figure(
            charts.loads(
                placing.loads,
                placing.capacity,
                _nearest_to(placing),
                tr("Facility"),
                words.capital(words.people(study)),
            )
        )
    if rows and not leads:
        page.table(header, rows, len(placing.opened))
    _unplaced(page, placing)
    if plan.placed:
        sections.spread(page, study, plan.costs, plan.people, study.settings.cost_limit)
    if len(placing.points) < len(study.demand):
        study.feedback.details.append(tr("A place with several points counts as far away as the farthest of them."))
    return close(
        page,
        study,
        (tr("General capacity"), None if study.settings.capacity is None else number(study.settings.capacity)),
        (tr("Capacity field"), study.inputs.capacity_field),
        (tr("Places may be split"), tr("yes") if study.settings.split else tr("no")),
        (tr("Time limit"), f"{number(study.settings.time_limit)} s"),
    )


def _trips(placing: Placing) -> str:
    study, plan = placing.study, placing.plan
    if not plan.placed:
        return ""
    told = tr(
        "For those with a place, the mean trip is {mean}, and the worst {trip} {worst}."
        if plan.unplaced
        else "The mean trip is {mean}, and the worst {trip} {worst}.",
        trip=trip_name(study),
        mean=words.cost(study, plan.mean),
        worst=words.cost(study, plan.worst),
    )
    if _are_remote(placing, np.flatnonzero((placing.cause == ROOM) & (placing.nearest >= 0))):
        told += tr(" Keeping trips short means that those who go without for lack of room live farther out.")
    if not (sent := float(plan.people[placing.detour > 0].sum())):
        return told + tr(" Nobody is sent past their nearest facility.")
    return told + tr(
        " The plan sends {sent} past their nearest facility, which adds {mean} to their trip on average, "
        "and at most {most}.",
        sent=words.heads(study, max(sent, 1) if study.share.total >= 100 else sent),
        mean=words.cost(study, float(plan.people @ placing.detour) / sent, round),
        most=words.cost(study, float(placing.detour.max())),
    )


def _are_remote(placing: Placing, left: Array) -> bool:
    """Whether these places' people without a facility are, on average, farther from one than the trips of the rest."""
    trips = placing.costs[left, placing.nearest[left]]
    return bool(len(left) and np.average(trips, weights=placing.unplaced[left]) > placing.plan.mean)


def _nearest_to(placing: Placing) -> Array:
    has_one = placing.nearest >= 0
    return np.bincount(placing.nearest[has_one], placing.people[has_one], placing.costs.shape[1])[placing.opened]


def _loads(placing: Placing, new: list[str]) -> tuple[list[str], list[list[object]]]:
    study, layer, rows = placing.study, placing.study.inputs.existing, placing.existing.rows
    names = places.of_features(layer, rows, tr("Facility"), np.arange(len(rows)) + 1) if layer else []
    names += [tr("New, {place}", place=place) for place in new]
    sent = np.bincount(placing.facility, placing.plan.people * (placing.detour > 0), len(names))
    figures = np.array([placing.capacity, placing.loads, _nearest_to(placing), sent]).T
    header = [
        tr("No."),
        tr("Facility"),
        tr("Capacity"),
        tr("Placed"),
        tr("Nearest to it"),
        tr("Sent here past a nearer one"),
    ]
    table = [
        [index + 1, name, *(words.heads(study, each) for each in figures[index])] for index, name in enumerate(names)
    ]
    return header, [*table[len(rows) :], *table[: len(rows)]][:MOST_ROWS]


def _unlike(today: Allocated | None) -> str:
    if today is None or not (today.plan.placed and today.plan.unplaced):
        return ""
    return tr("Those without a place make no trip, so the two columns' trips are not those of the same people.")


def _today_and_after(page: Page, today: Allocated, placing: Placing) -> None:
    study, both = placing.study, (today.plan, placing.plan)
    rows: list[list[object]] = [
        [tr("Without a place"), *(words.heads(study, each.unplaced, words.up) for each in both)],
        [tr("Capacity"), *(words.heads(study, each.problem.capacity[each.opened].sum()) for each in both)],
        [tr("Worst trip of those placed"), *(words.cost(study, each.worst) if each.placed else "–" for each in both)],
        [tr("Mean trip of those placed"), *(words.cost(study, each.mean) if each.placed else "–" for each in both)],
    ]
    page.lead(["", tr("Today, by the same goal") + tr(" (not proven)") * (not today.proven), tr("With the plan")], rows)


def _unplaced(page: Page, placing: Placing) -> None:
    if not len(left := np.flatnonzero(placing.unplaced)):
        return
    study, shown = placing.study, left[np.argsort(-placing.unplaced[left], kind="stable")][:MOST_LISTED]
    causes = {ROOM: tr("No room"), DISTANCE: tr("Too far"), SIZE: tr("Too large")}
    rows = [
        [
            words.capital(name),
            words.rounded(placing.unplaced[place]),
            causes[placing.cause[place]],
            "–" if (nearest := placing.nearest[place]) < 0 else words.cost(study, placing.costs[place, nearest]),
        ]
        for name, place in zip(places.of_demand(study, placing.points[shown]), shown)
    ]
    page.heading(tr("Who has no place"))
    page.table([tr("Where"), tr("Without a place"), tr("Cause"), tr("Nearest facility")], rows, len(left))


def _draw(canvas: Map, placing: Placing, xy: Array) -> None:
    study, standing = placing.study, len(placing.existing.rows)
    homes, outlines = study.points[:, placing.points], sections.outlines(study)
    shade = np.where(
        (placing.main < 0) | (placing.people == 0), -1, np.searchsorted(placing.opened, placing.main) % len(CATEGORIES)
    )
    arcs = np.arange(0, len(placing.place), len(placing.place) // MOST_LINES + 1)
    # The more lines there are, the finer each is.
    width = float(np.clip(round(12 / np.sqrt(len(arcs) + 1), 2), 0.2, 1.2))
    label = (
        tr("A line to the facility") if len(arcs) == len(placing.place) else tr("A sample of the lines to the facility")
    )
    for index, colour in enumerate(CATEGORIES):
        if outlines:
            is_own = np.isin(outlines.feature, study.rows[placing.points[shade == index]])
            canvas.areas(outlines.keep(is_own), colour, "", 0.3)
    for index, colour in enumerate(CATEGORIES):
        own = arcs[placing.facility[arcs] % len(CATEGORIES) == index]
        lines = Shapes.pairs(homes[:, placing.place[own]], xy[:, placing.facility[own]], np.arange(len(own)), len(own))
        canvas.lines(lines, colour, width, label)
    for index, colour in enumerate(CATEGORIES):
        canvas.dots(homes[:, shade == index], colour, 3.5, tr("Demand, coloured by facility"), 0.3)
    left = np.flatnonzero(placing.unplaced)
    canvas.left_out(homes[:, left], placing.unplaced[left], tr("Without a place"))
    canvas.marks(xy[:, :standing], marks.EXISTING, tr("Existing facility"))
    canvas.marks(xy[:, standing:], marks.new_facility(study.roads is not None), tr("New facility"))
    if xy.shape[1] <= MOST_ROWS:
        canvas.labels(xy, range(1, xy.shape[1] + 1))
