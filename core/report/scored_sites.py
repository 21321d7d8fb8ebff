"""The report of "Score candidate sites"."""

from __future__ import annotations

import numpy as np

from ..answers.layout import Layout
from ..answers.plan_notes import cost_name
from ..answers.ranking import Ranking
from ..geometry.shapes import SHELL
from ..support import marks
from ..support.arrays import Array
from ..support.palette import GREEN
from ..support.text import tr
from . import places, sections, service, words
from .closing import close
from .map import Map
from .page import Page

MOST_LISTED, MOST_LABELLED = 25, 12


def write(ranking: Ranking, layout: Layout, other: Ranking | None) -> str:
    """`other` is by people if `ranking` is not, and else by cost, if the reader should hear of that too."""
    study, layer, order = ranking.study, ranking.candidates.layer, ranking.order
    names = places.of_features(layer, order[:MOST_LISTED], tr("Candidate"))
    page = Page(study.settings.title or tr("The candidate sites"), _answer(ranking, layout), _details(ranking, layout))
    if other and other.winner is not None:
        page.detail(serves_the_most(other) if other.by == "served" else _first_by_cost(other))
    drawing, shapes = service.Drawing(layout, range(1, layout.count + 1)), ranking.candidates.shapes

    key = tr("Candidate, with the share served") if ranking.by == "served" else tr("Candidate, with its rank")
    labels = shares(ranking) or {row: f"{ranking.rank[row]:.0f}" for row in order[:MOST_LABELLED].tolist()}

    def draw(canvas: Map) -> None:
        canvas.areas(shapes.keep(shapes.role >= SHELL), GREEN, tr("Candidate parcels"), 0.35)
        drawing.demand(canvas)
        drawing.routes(canvas, tr("Worst trips"))
        canvas.marks(ranking.xy[:, ranking.allowed == 0], marks.FORBIDDEN, tr("Not permitted"))
        canvas.marks(ranking.xy[:, ranking.allowed == 1], marks.CANDIDATE, key)
        drawing.sites(
            canvas, tr("Ranked first, but not permitted") if ranking.winner is None else tr("The best"), numbered=False
        )
        canvas.labels(ranking.xy[:, list(labels)], list(labels.values()))

    # The winner comes first, however many forbidden candidates outrank it.
    shown = order[np.argsort(order != ranking.winner, kind="stable")]
    first = shown[: sections.MOST_CLOSE_UPS]
    captions = [
        tr("Rank {rank:.0f}: {name}", rank=ranking.rank[row], name=name)
        + ("" if ranking.allowed[row] else tr(", not permitted"))
        for row, name in zip(first, places.of_features(layer, first, tr("candidate")))
    ]
    sections.maps(page, study, ranking.xy[:, shown[:MOST_LISTED]], draw, ranking.xy[:, shown], captions)
    _table(page, ranking, layout, names)
    if ranking.winner is None:
        return close(page, study)
    if ranking.question.today:
        service.before_and_after(page, ranking.question.today, layout, tr("With that candidate"))
    sections.spread(page, study, layout.costs, study.people, study.settings.cost_limit)
    return close(page, study)


def shares(ranking: Ranking) -> dict[int, str]:
    """The leaders' labels by their rows, if they are ranked by people."""
    leaders = ranking.order[: MOST_LABELLED if ranking.by == "served" else 0]
    return {row: words.percent(ranking.served[row]) for row in leaders.tolist()}


def serves_the_most(by_people: Ranking) -> str:
    study, winner = by_people.study, by_people.winner or 0
    return tr(
        "By the standard, the best is {name}: with it, {share} are within {standard}.",
        name=places.of_features(by_people.candidates.layer, [winner], tr("candidate"))[0],
        share=words.share_of(study, by_people.served[winner]),
        standard=words.standard(study, study.settings.cost_limit or 0),
    )


def _first_by_cost(by_cost: Ranking) -> str:
    study, winner = by_cost.study, by_cost.winner or 0
    return tr(
        "This report ranks by the standard. The layer of scores ranks by {what}, which is lowest with {name}: {cost}, "
        "with {share} within the standard.",
        what=cost_name(by_cost.layout()),
        name=places.of_features(by_cost.candidates.layer, [winner], tr("candidate"))[0],
        cost=words.cost(study, by_cost.cost[winner]),
        share=words.percent(by_cost.served[winner]),
    )


def _answer(ranking: Ranking, layout: Layout) -> str:
    study, winner, count = ranking.study, ranking.winner, len(ranking.order)
    if winner is None and count == 1:
        return tr("The only candidate is not on permitted land.")
    if winner is None:
        return tr("None of the {count} candidates is on permitted land.", count=words.count(count))
    permitted = int(np.count_nonzero(ranking.allowed == 1))
    kind, today = tr("permitted ") if permitted < count else "", ranking.question.today
    if ranking.by == "served" and ranking.served[winner] <= (today.served if today else 0):
        answer = tr(
            "No {kind}candidate brings anyone within {standard}: with any, {share} are within it, {on}.",
            kind=kind,
            standard=service.standard_of(layout),
            share=words.share_of(study, ranking.served[winner]),
            on=layout.way.on_what,
        )
        return words.with_skipped(study, answer)
    if permitted == 1:
        standing = tr("the only {kind}candidate", kind=kind)
    else:
        standing = tr("the best of the {count} {kind}candidates", count=words.count(permitted), kind=kind)
    whom, cost = words.whom(study, layout.share), words.cost(study, ranking.cost[winner])
    if ranking.by == "served":
        whom = words.share_of(study, ranking.served[winner])
        cost = service.standard_of(layout)
    elif ranking.by == "mean":
        whom, cost = service.for_everyone(study, tr("the mean trip")), words.cost(study, ranking.mean[winner])
    answer = tr(
        "{name} is {standing}: {with_it} {whom} within {cost}, {on}.",
        name=places.of_features(ranking.candidates.layer, [winner], tr("Candidate"))[0],
        standing=standing,
        with_it=tr("with today's facilities, it keeps") if layout.existing else tr("it keeps"),
        whom=whom,
        cost=cost,
        on=layout.way.on_what,
    )
    return words.with_skipped(study, answer)


def _details(ranking: Ranking, layout: Layout) -> str:
    told = []
    if ranking.winner is not None:
        ties = int(np.count_nonzero((ranking.rank == ranking.rank[ranking.winner]) & (ranking.allowed == 1))) - 1
        if ties:
            others = tr("One other does") if ties == 1 else tr("{count} others do", count=words.count(ties))
            told.append(tr("{others} as well, but with no lower mean trip.", others=words.capital(others)))
    if ranking.optimum < np.inf and ranking.by == "cost":
        told.append(ranking.anywhere(words.cost(ranking.study, ranking.optimum)))
    if ranking.winner is not None and len(layout.outside):
        told.append(service.worst_trip(layout))
    return " ".join(told)


def _within(ranking: Ranking, layout: Layout, rows: Array) -> dict[str, list[str]]:
    if ranking.study.settings.cost_limit is None:
        return {}
    served, today = ranking.served[rows], ranking.question.today
    columns = {tr("Within {standard}", standard=service.standard_of(layout)): list(map(words.percent, served))}
    if today:
        added = (served - today.served).clip(0) * layout.share.total / 100
        title = tr("{people} added", people=words.capital(words.people(ranking.study)))
        columns[title] = [words.heads(layout.study, each) for each in added]
    return columns


def _table(page: Page, ranking: Ranking, layout: Layout, names: list[str]) -> None:
    study, order = ranking.study, ranking.order[:MOST_LISTED]
    reached = (
        words.worst_title(study)
        if layout.share.is_everyone
        else tr("{share:g}% are within", share=layout.share.percent)
    )
    columns = {
        tr("Rank"): [f"{rank:.0f}" for rank in ranking.rank[order]],
        tr("Candidate"): names,
        **_within(ranking, layout, order),
        reached: [words.cost(study, cost) for cost in ranking.cost[order]],
        tr("Above the optimum"): ["–" if np.isnan(excess) else f"{excess:.1f}%" for excess in ranking.excess[order]],
        tr("Mean trip"): [words.cost(study, mean) for mean in ranking.mean[order]],
    }
    if ranking.by != "cost":
        del columns[tr("Above the optimum")]
    if study.land:
        columns[tr("Permitted")] = [tr("yes") if allowed else tr("no") for allowed in ranking.allowed[order]]
    page.heading(tr("The ranking"))
    page.table(list(columns), zip(*columns.values()), len(ranking.order))
