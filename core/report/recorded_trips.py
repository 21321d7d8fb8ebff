"""The report of "Fit to recorded trips"."""

from __future__ import annotations

import numpy as np

from ..answers.records import STANDARD_SHARE, Records
from ..support import marks
from ..support.arrays import Array
from ..support.libraries import need_any_version
from ..support.palette import BLUE, GREY, VERMILION
from ..support.text import number, tr
from . import charts, sections, words
from .closing import close
from .map import Map
from .page import Page

# A place is judged by so many of its nearest calls, and is off if their median is this many times the fit's.
NEIGHBOURS, OFF = 25, 1.15
MOST_MAPPED = 4000


def write(records: Records) -> str:
    study, line, (own, recorded) = records.study, records.line, records.used
    answer = tr(
        "In {count:,} recorded trips, the typical one takes {delay} min plus {factor} times the streets' own time, and "
        "nine in ten take at most {spread} times as long as that. The streets' own time is measured {on}.",
        on=records.layout.way.on_what,
        count=records.count,
        **{name: number(round(value, 2)) for name, value in line._asdict().items()},
    )
    standard = words.standard(study, records.standard)
    shares = tr(
        "{recorded} of those trips were within {standard}, and the fit expects {foretold}. The streets "
        "alone would say {alone}.",
        standard=standard,
        recorded=words.percent(100 * float(np.mean(recorded <= records.standard))),
        foretold=words.percent(line.share_within(own, records.standard)),
        alone=words.percent(100 * float(np.mean(own <= records.standard))),
    )
    off = tr(
        "On calls that were held out, the fit was off by up to {points} points in that share, and by up to {time} in "
        "the time for {share}%.",
        points=words.rounded(
            max(abs(each.foretold_share - each.recorded_share) for each in records.checks), words.up, 1
        ),
        time=words.percent(
            max(100 * abs(each.foretold_time / each.recorded_time - 1) for each in records.checks), words.up
        ),
        share=STANDARD_SHARE,
    )
    page = Page(study.settings.title or tr("The streets against the records"), answer, shares, off)
    sections.maps(page, study, records.layout.xy, lambda canvas: _draw(canvas, records), np.empty((2, 0)), [])
    page.paragraph(
        tr(
            "Each mark is a call, judged with its {count} nearest. Where the fit is too quick, plans will promise more "
            "than trips deliver: look there for hills, barriers or a busy station.",
            count=min(NEIGHBOURS, records.count),
        )
    )
    _charts(page, records)
    _held_out(page, records, standard)
    used = tr(
        "{layer}: {used:,} used, {skipped:,} left out",
        layer=study.inputs.demand.name,
        used=records.count,
        skipped=study.inputs.demand.shapes.count - records.count,
    )
    unit = tr("{field}, in {unit}", field=study.inputs.time_field, unit=tr(study.settings.time_unit))
    return close(page, study, (tr("Recorded time"), unit), demand=(tr("Calls"), used), tells_origin=False)


def _draw(canvas: Map, records: Records) -> None:
    points, ratios = records.study.points[:, records.is_used], records.ratios[records.is_used]
    shown = points[:, :: len(ratios) // MOST_MAPPED + 1]
    near = need_any_version("scipy.spatial").cKDTree(points.T).query(shown.T, min(NEIGHBOURS, len(ratios)))[1]
    around: Array = np.median(ratios[near], axis=1)
    percent = round(100 * (OFF - 1))
    canvas.dots(shown[:, (around <= OFF) & (around >= 1 / OFF)], GREY, 3, tr("About right"))
    canvas.dots(shown[:, around < 1 / OFF], BLUE, 6, tr("The fit is too slow, by over {percent}%", percent=percent))
    canvas.marks(
        shown[:, around > OFF],
        marks.Mark("square", VERMILION, 2),
        tr("The fit is too quick, by over {percent}%", percent=percent),
    )
    canvas.marks(records.layout.xy, marks.EXISTING, tr("Facility"))


def _charts(page: Page, records: Records) -> None:
    line, (own, recorded) = records.line, records.used
    page.heading(tr("Recorded times against the streets' own"))
    page.paragraph(
        tr(
            "Half of the trips should lie below the solid line, and nine in ten below the dotted one. The very "
            "longest are not drawn."
        )
    )
    labels = tr("The streets' own time (min)"), tr("Recorded time (min)")
    page.figure(charts.fitted_line(own, recorded, line.typical, line.spread, labels))

    page.heading(tr("The share reached, minute by minute"))
    page.paragraph(tr("The dots are the records, the solid line is the fit, and the dotted line is the streets alone."))
    minutes = np.linspace(0, 2 * records.standard, 33)
    in_records, alone = (100 * np.searchsorted(np.sort(each), minutes, "right") / len(each) for each in (recorded, own))
    sample = np.quantile(own, (np.arange(2000) + 0.5) / 2000)
    foretold = np.array([line.share_within(sample, each) for each in minutes])
    page.figure(charts.shares(minutes, in_records, foretold, alone, (tr("Minutes"), tr("Trips within (%)"))))


def _held_out(page: Page, records: Records, standard: str) -> None:
    page.heading(tr("The check on calls that were held out"))
    if records.is_held_out_by_facility:
        page.paragraph(tr("The facilities were split in two, and each half's calls were foretold from the other's."))
    else:
        page.paragraph(tr("The calls were split in two at random, and each half was foretold from the other."))
    header = [tr("Calls"), tr("Recorded within {standard}", standard=standard), tr("Foretold")]
    header += [tr("Recorded time for {share}%", share=STANDARD_SHARE), tr("Foretold")]
    rows = [
        [f"{calls:,}", *map(words.percent, figures[:2]), *(words.cost(records.study, each) for each in figures[2:])]
        for calls, *figures in records.checks
    ]
    page.table(header, rows)
