"""The report of "Locate a facility"."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..answers import question_words
from ..answers.siting import Siting
from ..answers.street_check import StreetCheck
from ..geometry.shapes import LINE, Shapes
from ..inputs.directions import headings, how_they_lie
from ..inputs.study import Study
from ..support import marks
from ..support.arrays import Array, norm
from ..support.palette import BLUE, INK, SKY
from ..support.text import number, tr
from . import charts, places, sections, words
from .closing import close
from .map import Map
from .page import MOST_ROWS, Page

MOST_BINDERS = 10


def write(study: Study, sitings: list[Siting], worst: Siting, by_street: StreetCheck | None) -> str:
    settings, grouped = study.settings, study.inputs.group_field is not None
    hardest = sorted(sitings, key=lambda siting: -siting.cost)
    sites = np.array([siting.site for siting in hardest]).T
    where = places.of_sites(study, sites[:, : sections.MOST_CLOSE_UPS])
    page = Page(
        settings.title or tr("Where to build"),
        words.with_skipped(study, _answer(study, hardest, where[0])),
        tr(
            "No permitted site has a shorter worst trip on that grid. Its coordinates are {place}.",
            place=places.coordinates(study, worst.site),
        ),
        sections.by_street(study, by_street),
    )
    if study.inputs.direction_fields:
        page.detail(how_they_lie(study.inputs.direction_fields, study.bearing))
    names = [_name(siting) if grouped else tr("The site") for siting in hardest]
    segments = [study.grid.diagonal_to_plane(piece.ends) for siting in sitings for piece in siting.optimum.pieces]
    captions = [f"{name} {place}".strip() for name, place in zip(names, where)]
    sections.maps(page, study, np.hstack(segments), partial(_draw, sitings=sitings, segments=segments), sites, captions)
    if grouped:
        _groups(page, study, sitings)
    _describe_set(page, worst)
    _binders(page, worst)
    _constraints(page, worst)
    if study.directions is not None:
        _directions(page, study, study.directions)
    sections.spread(page, study, np.concatenate([siting.costs for siting in sitings]), study.people)
    zone = (
        f"+{number(settings.tolerance)}%" if settings.cost_limit is None else words.standard(study, settings.cost_limit)
    )
    return close(
        page,
        study,
        (tr("Group field"), study.inputs.group_field),
        (tr("Zone limit"), zone),
        (tr("Method"), settings.method.replace("_", " ")),
    )


def _name(siting: Siting) -> str:
    return tr("(no group)") if siting.group is None else str(siting.group)


def _answer(study: Study, hardest: list[Siting], place: str) -> str:
    values = {
        "cost": words.cost(study, hardest[0].cost),
        "grid": question_words.travel(study),
        "among": question_words.among(study, None, None),
        "all": words.everyone(study),
        "place": f", {place}," if place else "",
    }
    if len(hardest) == 1:
        return tr(
            "Chosen {among}, the best site{place} keeps every trip for the {all} within {cost}, {grid}.", **values
        )
    return tr(
        "The {all} form {count:,} groups, and '{group}' is the hardest to serve: its best site {among}{place} keeps "
        "every trip within {cost}, {grid}.",
        count=len(hardest),
        group=_name(hardest[0]),
        **values,
    )


def _draw(canvas: Map, sitings: list[Siting], segments: list[Array]) -> None:
    study, sites = sitings[0].study, np.array([siting.site for siting in sitings]).T
    binding = np.concatenate([siting.binding for siting in sitings])
    if len(sitings) <= MOST_ROWS:
        canvas.areas(Shapes.join([siting.zone for siting in sitings]), SKY, tr("Near-optimal zone"), 0.55)
    canvas.dots(study.points, INK, 3.5, tr("Demand"))
    canvas.marks(study.points[:, binding], marks.BINDING, tr("Sets the worst trip"), share=0.2)
    lines = [segment for segment in segments if np.diff(segment).any()]
    canvas.lines(Shapes.each(LINE, lines), BLUE, 4, tr("Optimal segment"))
    canvas.marks(sites, marks.NEW_ON_GRID, tr("Recommended site"), share=0.4)
    if len(binding) <= MOST_BINDERS:
        canvas.labels(study.points[:, binding], study.inputs.demand.names(study.rows[binding]))


def _describe_set(page: Page, siting: Siting) -> None:
    pieces = siting.optimum.pieces
    lengths = [float(norm(siting.study.grid.diagonal_to_plane(np.diff(piece.ends)[:, 0]))) for piece in pieces]
    if len(pieces) == 1 and pieces[0].is_point:
        text = tr("No other site is as good.")
    else:
        metres, segments, points = words.metres(sum(lengths)), np.count_nonzero(lengths), lengths.count(0)
        where = [tr("along a segment of {metres}", metres=metres)] if segments == 1 else []
        if segments > 1:
            where.append(tr("along {count} segments, {metres} in all", count=segments, metres=metres))
        if points:
            where.append(tr("at {count} separate points", count=points) if points > 1 else tr("at one separate point"))
        text = tr(
            "The worst trip is the same {places}. Of all those sites, the recommended one has the lowest mean cost.",
            places=tr(" and ").join(where),
        )
    if siting.zone.count:
        text += " " + tr(
            "From anywhere in the zone, the worst trip is at most {limit}.",
            limit=words.cost(siting.study, siting.limit),
        )
    page.paragraph(text)


def _groups(page: Page, study: Study, sitings: list[Siting]) -> None:
    page.heading(tr("Groups"))
    hardest = sorted(sitings, key=lambda siting: -siting.cost)[:MOST_ROWS]
    rows = [
        (_name(each), f"{len(each.demand):,}", words.cost(study, each.cost), places.coordinates(study, each.site))
        for each in hardest
    ]
    page.table([tr("Group"), tr("Places"), tr("Worst trip"), tr("Site")], rows, len(sitings))
    page.heading(tr("The hardest group: {name}", name=_name(hardest[0])))
    page.paragraph(tr("This section and the next two are about that group alone."))


def _binders(page: Page, siting: Siting) -> None:
    study = siting.study
    page.heading(tr("Who decides the answer"))
    page.paragraph(tr("These places have the worst trip. If leaving one out changes the answer a lot, check its data."))
    own_rows = study.rows if siting.members is None else study.rows[siting.members]
    features, first = np.unique(study.rows[siting.binding], return_index=True)
    rows = []
    for feature, point in zip(features[:MOST_BINDERS], siting.binding[first]):
        one, others = study.demand.take([point]), own_rows != feature
        without = [tr("no demand is left"), "–"]
        if others.any():
            cost = siting.cost_for(others)
            without = [words.cost(study, cost), words.percent_more(cost, siting.cost)]
        row = [
            words.capital(places.of_demand(study, [point])[0]),
            words.metres(one.distances(siting.sites.recommended)[0]),
        ]
        if study.inputs.weight_fields:
            row.append(_weight_of_trip(siting, point))
        if study.inputs.response_field:
            row.append(words.rounded(one.response[0]))
        rows.append(row + without)
    header = [tr("Place"), tr("Distance")]
    weight = tr("Weight") if study.directions is None else tr("Mean weight on the way")
    header += [weight] * bool(study.inputs.weight_fields) + [tr("Response")] * bool(study.inputs.response_field)
    header += [tr("Worst trip without it"), tr("Change")]
    page.table(header, rows, len(features))


def _weight_of_trip(siting: Siting, point: int) -> str:
    """With weights by direction, it is the mean over the trip's length."""
    study, site = siting.study, siting.sites.recommended
    one = study.demand.take([point])
    weight = float(one.weight[0]) / study.settings.cost_per_metre
    if study.directions is None:
        return words.weight(weight)
    parts = np.maximum(0, np.outer([1, -1], [one.y[0] - site[1], one.x[0] - site[0]])).ravel()
    return words.weight(weight * np.average(study.directions[:, point], weights=parts)) if parts.any() else "–"


def _directions(page: Page, study: Study, weights: Array) -> None:
    fields = study.inputs.direction_fields or ()
    page.heading(tr("The four directions"))
    page.paragraph(
        tr(
            "Each part of a trip from the site is multiplied by its place's weight for that direction, on top of any "
            "other weight and the cross factor. North is up, as on the map."
        )
    )
    page.figure(charts.directions(study.bearing, fields), "rose")
    rows = [
        [field, words.capital(way), words.weight(own.min()), words.weight(own.max())]
        for field, way, own in zip(fields, headings(study.bearing), weights)
    ]
    page.table([tr("Field"), tr("Travel to the"), tr("Lowest weight"), tr("Highest weight")], rows)


def _constraints(page: Page, siting: Siting) -> None:
    study, free = siting.study, siting.optimum.free.cost
    page.heading(tr("What the constraints cost"))
    if study.land is None:
        page.paragraph(tr("Nothing: no land was ruled out."))
    elif siting.cost <= free * (1 + 1e-12):
        page.paragraph(tr("Nothing: if any site were permitted, the worst trip would be the same."))
    else:
        page.paragraph(
            tr(
                "If any site were permitted, the worst trip would be {free}. The constraints add {percent} to that.",
                free=words.cost(study, free),
                percent=words.percent(100 * (siting.cost / free - 1), words.up)
                if free
                else words.cost(study, siting.cost),
            )
        )
