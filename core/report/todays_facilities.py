"""The report of "Assess today's facilities"."""

from __future__ import annotations

import numpy as np

from ..answers.assessment import Assessment
from ..answers.plan_notes import cost_name
from ..support.arrays import Array
from ..support.text import tr
from . import places, sections, service, words
from .closing import close
from .page import MOST_ROWS, Page


def write(assessment: Assessment) -> str:
    layout, study = assessment.layout, assessment.layout.study
    rows = np.unique(assessment.rows)
    # The facility whose loss would hurt most comes first.
    by_lost = -assessment.lost[rows] * (study.settings.cost_limit is not None)
    rows = rows[np.lexsort((-assessment.people[rows], -np.nan_to_num(assessment.if_closed[rows]), by_lost))]
    names = places.of_features(assessment.layer, rows[:MOST_ROWS], tr("facility"), rows + 1)
    answer = words.with_skipped(study, _answer(assessment, len(rows)))
    page = Page(study.settings.title or tr("Today's facilities"), answer, _details(assessment))
    page.detail(_dearest_closure(assessment, rows, names))

    numbers = (assessment.rows + 1).tolist()
    sites = layout.xy[:, np.searchsorted(assessment.rows, rows)]
    captions = [words.capital(name) for name in names]
    sections.maps(
        page, study, layout.xy[:, layout.points_served > 0], service.Drawing(layout, numbers), sites, captions
    )

    _closures(page, assessment, rows, names)
    service.districts(page, [layout], [tr("Today")])
    service.outside(page, layout, numbers)
    sections.spread(page, study, layout.costs, study.people, study.settings.cost_limit)
    return close(page, study)


def _answer(assessment: Assessment, count: int) -> str:
    layout, study = assessment.layout, assessment.layout.study
    subject = (
        tr("Today's facility keeps") if count == 1 else tr("Today's {count} facilities keep", count=words.count(count))
    )
    whom = words.whom(study, layout.share)
    if study.settings.cost_limit is not None:
        whom = words.share_of(study, layout.served)
    return tr(
        "{subject} {whom} within {cost}, {on}.",
        subject=subject,
        whom=whom,
        cost=service.standard_of(layout),
        on=layout.way.on_what,
    )


def _details(assessment: Assessment) -> str:
    layout, study, told = assessment.layout, assessment.layout.study, []
    if study.settings.cost_limit is not None and len(layout.outside):
        beyond = words.heads(layout.study, layout.people_beyond, words.up)
        told.append(
            tr(
                "That leaves {beyond} of the {people} beyond {standard}.",
                beyond=beyond,
                standard=service.standard_of(layout),
                people=words.people(study),
            )
        )
    if study.settings.cost_limit is not None and not layout.share.is_everyone:
        told.append(
            tr(
                "It takes {cost} to reach {whom}.",
                cost=words.cost(study, layout.cost),
                whom=words.whom(study, layout.share),
            )
        )
    return " ".join([*told, service.worst_trip(layout)])


def _dearest_closure(assessment: Assessment, rows: Array, names: list[str]) -> str:
    layout = assessment.layout
    if layout.study.settings.cost_limit is None or len(rows) == 1 or not assessment.lost[rows[0]]:
        return ""
    return tr(
        "Closing {name} would cost the most: {lost} more of the {people} would be beyond {standard}.",
        name=names[0],
        lost=words.heads(layout.study, assessment.lost[rows[0]]),
        people=words.people(layout.study),
        standard=service.standard_of(layout),
    )


def _closures(page: Page, assessment: Assessment, rows: Array, names: list[str]) -> None:
    """With a standard the worst trip is left out, since most closures look free by it."""
    layout, study, rows = assessment.layout, assessment.layout.study, rows[:MOST_ROWS]
    standard, people, lost = service.standard_of(layout), words.people(study), assessment.lost[rows]

    def costs(values: Array) -> list[str]:
        return ["–" if np.isnan(value) else words.cost(study, value) for value in values[rows]]

    columns = {
        tr("No."): (rows + 1).tolist(),
        tr("Facility"): [words.capital(name) for name in names],
        words.capital(people): [words.rounded(each) for each in assessment.people[rows]],
        words.worst_title(study): costs(assessment.worst),
        tr("Lost"): [words.heads(layout.study, each) for each in lost],
    }
    told = tr(
        "Lost are the {people} who would fall beyond {standard} if that facility alone closed.",
        people=people,
        standard=standard,
    )
    if study.settings.cost_limit is None:
        columns[tr("If closed")] = costs(assessment.if_closed)
        last = tr("The last column is what {what} would be then.", what=cost_name(layout))
    else:
        columns[tr("If closed")] = [
            words.percent(max(0, layout.served - 100 * each / layout.share.total)) for each in lost
        ]
        last = tr("The last column is the share that would be left within it.")
    page.heading(tr("Each facility, and what closing it would cost"))
    page.paragraph(f"{told} {last}")
    page.table(list(columns), zip(*columns.values()), len(np.unique(assessment.rows)))
