"""The report of "Assess today's facilities"."""

from __future__ import annotations

import numpy as np

from ..answers.assessment import Assessment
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

    numbers = (assessment.rows + 1).tolist()
    sites = layout.xy[:, np.searchsorted(assessment.rows, rows)]
    captions = [words.capital(name) for name in names]
    sections.maps(
        page, study, layout.xy[:, layout.points_served > 0], service.Drawing(layout, numbers), sites, captions
    )

    def cost(value: float) -> str:
        return "–" if np.isnan(value) else words.cost(study, value)

    table = [
        (
            row + 1,
            words.capital(name),
            words.rounded(assessment.people[row]),
            cost(assessment.worst[row]),
            words.rounded(assessment.lost[row], most_decimals=0),
            cost(assessment.if_closed[row]),
        )
        for row, name in zip(rows, names)
    ]
    page.heading(tr("Each facility, and what closing it would cost"))
    page.paragraph(
        tr(
            "Lost are the {people} who would fall beyond {standard} if that facility alone closed. "
            "The last column is what it would take to reach {whom} if that facility alone closed. Today that "
            "is {cost}.",
            whom=(tr("everyone on a typical trip") if study.share.varies else tr("everyone"))
            if layout.share.is_everyone
            else words.whom(study, layout.share),
            cost=cost(layout.cost),
            people=words.people(study),
            standard=service.standard_of(layout),
        )
    )
    page.table(
        [
            tr("No."),
            tr("Facility"),
            words.capital(words.people(study)),
            words.worst_title(study),
            tr("Lost"),
            tr("If closed"),
        ],
        table,
        len(rows),
    )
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
    if study.settings.cost_limit is not None and not layout.share.is_everyone:
        told.append(
            tr(
                "It takes {cost} to reach {whom}.",
                cost=words.cost(study, layout.cost),
                whom=words.whom(study, layout.share),
            )
        )
    return " ".join([*told, service.worst_trip(layout)])
