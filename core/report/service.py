"""The parts of a report about some facilities and the people whom they serve."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..answers.comparison import Comparison
from ..answers.districts import District, districts_of
from ..answers.layout import Layout
from ..answers.plan_notes import cost_name, trip_name
from ..geometry.shapes import LINE, Shapes
from ..inputs.study import Study
from ..support import marks
from ..support.arrays import first_of_each
from ..support.marks import Mark
from ..support.palette import CATEGORIES, INK
from ..support.text import number, tr
from . import places, words
from .map import Map
from .page import MOST_ROWS, Page

MOST_ROUTES, MOST_OUTSIDE = 24, 10


class Drawing:
    """Draws a layout on the map and on each close-up. `numbers` has each site's number, which sets its colour.

    If anyone is beyond the standard, they are the subject, and the colours and routes give way.
    """

    def __init__(self, layout: Layout, numbers: Sequence[int], new: Mark | None = None) -> None:
        self._layout, self._numbers = layout, np.asarray(numbers)
        self._new = new or marks.new_facility(layout.study.roads is not None)
        points = np.empty(0, np.intp) if len(layout.outside) else np.union1d(layout.binding, layout.worst_served)
        routes = layout.way.routes(layout.sites, points[np.argsort(-layout.costs[points])][:MOST_ROUTES])
        self._rides = Shapes.each(LINE, [route.by_street for route in routes])
        walks = [
            walk for route in routes for walk in (route.from_site, route.to_point) if np.ptp(walk, axis=1).max() > 1
        ]
        self._walks = Shapes.each(LINE, walks)

    def __call__(self, canvas: Map) -> None:
        self.demand(canvas)
        self.routes(canvas, tr("Worst trip of each facility") if self._layout.count > 1 else tr("Worst trips"))
        self.sites(canvas)

    def demand(self, canvas: Map) -> None:
        layout, points = self._layout, self._layout.study.points
        if len(layout.outside):
            served_and_not(canvas, layout)
            return
        if layout.count == 1:
            canvas.dots(points, INK, 3.5, tr("Demand"))
        else:
            shade = (self._numbers[layout.site_of] - 1) % len(CATEGORIES)
            for index, colour in enumerate(CATEGORIES):
                canvas.dots(points[:, shade == index], colour, 6, tr("Demand, coloured by facility"), 0.2)
        canvas.marks(points[:, layout.binding], marks.BINDING, tr("Sets the cost"), share=0.2)

    def routes(self, canvas: Map, label: str, width: float = 2) -> None:
        canvas.lines(self._rides, self._new.colour, width, label)
        canvas.lines(self._walks, INK, 2, tr("Straight walk to the street"), dotted=True)

    def sites(self, canvas: Map, label: str = "", numbered: bool = True) -> None:
        layout = self._layout
        canvas.marks(layout.xy[:, : layout.existing], marks.EXISTING, tr("Existing facility"))
        canvas.marks(layout.xy[:, layout.existing :], self._new, label or tr("New facility"))
        if numbered and 1 < layout.count <= 100:
            canvas.labels(layout.xy, self._numbers.tolist())


def served_and_not(canvas: Map, layout: Layout, most: float = 0) -> None:
    within = tr("Within {standard}", standard=standard_of(layout))
    canvas.marks(layout.study.points[:, layout.within], marks.QUIET, within, share=3)
    left_out(canvas, layout, most)


def left_out(canvas: Map, layout: Layout, most: float = 0) -> None:
    study, points = layout.study, layout.outside
    label = tr("{people} {beyond}", people=words.capital(words.people(study)), beyond=_beyond(layout))
    canvas.left_out(study.points[:, points], study.people[points], label, most)


def standard_of(layout: Layout) -> str:
    study, limit = layout.study, layout.study.settings.cost_limit
    return words.cost(study, layout.cost) if limit is None else words.standard(study, limit)


def served_name(layout: Layout) -> str:
    return tr(
        "the share of the {people} within {standard}", people=words.everyone(layout.study), standard=standard_of(layout)
    )


def for_everyone(study: Study, what: str) -> str:
    """`what` is a measure, such as "the worst trip"."""
    return tr("{what} of the {everyone}", what=what, everyone=words.everyone(study))


def _beyond(layout: Layout) -> str:
    if layout.study.settings.cost_limit is None and not layout.share.varies:
        return tr("outside the nearest {share:g}%", share=layout.share.percent)
    return tr("beyond {standard}", standard=standard_of(layout))


def outside(page: Page, layout: Layout, numbers: Sequence[int]) -> None:
    study, points = layout.study, layout.outside
    if not len(points):
        return
    page.heading(tr("Who is {beyond}", beyond=_beyond(layout)))
    people = np.bincount(study.rows[points], study.people[points])
    points = points[np.sort(first_of_each(study.rows[points], -layout.costs[points]))]
    count = tr("{count:,} of the {used:,} places", count=len(points), used=study.used)
    if study.inputs.people_field:
        count += tr(
            ", with {people} of the people ({share})",
            people=words.rounded(people.sum()),
            share=words.percent(100 - layout.share.percent_of(layout.within), words.up),
        )
    whence = tr(" from its nearest facility") * layout.way.goes_by_nearest
    page.paragraph(tr("{count}. Each is still served{whence}.", count=count, whence=whence))
    if layout.share.varies:
        page.paragraph(tr("These are the places whose typical trip is too long. Others are reached late now and then."))
    shown = points[:MOST_OUTSIDE]
    rows = [
        [
            words.capital(name),
            words.rounded(people[study.rows[point]]),
            words.cost(study, layout.costs[point]),
            numbers[layout.site_of[point]],
        ]
        for name, point in zip(places.of_demand(study, shown), shown)
    ]
    page.table([tr("Place"), words.capital(words.people(study)), tr("Trip"), tr("Facility")], rows, len(points))


def figures(layouts: Sequence[Layout]) -> dict[str, list[str]]:
    """Each measure's title, and its value in each layout. A standard comes first."""
    study, first, found = layouts[0].study, layouts[0], {}
    if study.settings.cost_limit is not None:
        told = {"standard": standard_of(first), "people": words.capital(words.people(study))}
        found[tr("Within {standard}", **told)] = [words.percent(each.served) for each in layouts]
        found[tr("{people} beyond it", **told)] = [words.heads(study, each.people_beyond, words.up) for each in layouts]
    if not first.share.is_everyone:
        title = tr("{share}% are within", share=number(first.share.percent))
        found[title] = [words.cost(study, each.cost) for each in layouts]
    found[words.worst_title(study)] = [words.cost(study, each.worst) for each in layouts]
    found[tr("Mean trip")] = [words.cost(study, each.mean) for each in layouts]
    return found


def before_and_after(page: Page, today: Layout, layout: Layout, after: str = "") -> None:
    rows = [[title, *values] for title, values in figures([today, layout]).items()]
    page.lead(["", tr("Today"), after or tr("With the plan")], [*rows, [tr("Facilities"), today.count, layout.count]])


def gains_and_losses(page: Page, comparison: Comparison) -> None:
    study, signs = comparison.after.study, (-1, 1)
    if not (comparison.better or comparison.worse):
        return
    changes = [comparison.mean_and_most(sign) for sign in signs]
    rows = [
        [words.capital(words.people(study)), words.rounded(comparison.better), words.rounded(comparison.worse)],
        [tr("Their trip changes, on average, by"), *(words.cost(study, mean, round) for mean, _ in changes)],
        [tr("And at most by"), *(words.cost(study, most) for _, most in changes)],
    ]
    if study.settings.cost_limit is not None:
        crossing = (words.heads(study, comparison.crossing(sign)) for sign in signs)
        rows.append(
            [tr("Come within {standard}, or fall outside it", standard=standard_of(comparison.after)), *crossing]
        )
    page.heading(tr("Who gains and who loses"))
    page.table(["", tr("Gain"), tr("Lose")], rows)


def districts(page: Page, layouts: Sequence[Layout], titles: Sequence[str], ranked_by: int = -1) -> None:
    """With a column for each layout: the share within the standard, or with none, the cost."""
    study, found = layouts[0].study, [districts_of(layout) for layout in layouts]
    if not found[0]:
        return
    by_name, has_limit = [{each.name: each for each in own} for own in found], study.settings.cost_limit is not None
    ranked = (
        found[ranked_by] if has_limit else sorted(found[ranked_by], key=lambda each: -each.cost if each.people else 0)
    )

    def text(district: District) -> str:
        if not district.people:
            return "–"
        return words.percent(district.served) if has_limit else words.cost(study, district.cost)

    what = tr("the share within {standard}", standard=standard_of(layouts[0])) if has_limit else cost_name(layouts[0])
    rows = [
        [
            tr("(no district)") if each.name is None else each.name,
            words.rounded(each.people),
            *(text(own[each.name]) for own in by_name),
        ]
        for each in ranked[:MOST_ROWS]
    ]
    page.heading(tr("District by district"))
    page.paragraph(tr("The table gives {what}, with the worst served first.", what=what))
    page.table([tr("District"), words.capital(words.people(study)), *titles], rows, len(ranked))


def worst_trip(layout: Layout) -> str:
    """For beside an answer that leaves some people outside."""
    study, point = layout.study, int(np.where(layout.study.people > 0, layout.costs, -1).argmax())
    name = places.of_demand(study, [point])[0]
    return tr(
        "The worst {trip} of anyone is {cost}, for {name}.",
        trip=trip_name(study),
        cost=words.cost(study, layout.worst),
        name=name,
    )
