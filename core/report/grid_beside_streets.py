"""The best site on the streets, set beside the one that the grid would have given."""

from __future__ import annotations

import numpy as np

from ..answers.layout import Layout
from ..support.arrays import norm
from ..support.text import tr
from . import charts, places, words
from .page import Page


def summary(on_streets: Layout, from_grid: Layout) -> str:
    return tr(
        "From the best site on a street grid, {distance} away, the worst trip by street is {cost} ({change}).",
        distance=words.metres(float(norm(on_streets.xy - from_grid.xy)[0])),
        cost=words.cost(on_streets.study, from_grid.cost),
        change=words.percent_more(from_grid.cost, on_streets.cost),
    )


def compare(page: Page, on_streets: Layout, from_grid: Layout) -> None:
    study, both = on_streets.study, (on_streets, from_grid)
    on_grid = [study.demand.costs(study.grid.from_plane(each.xy[:, 0])).max() for each in both]
    rows = [
        [tr("Coordinates"), *(places.coordinates(study, each.xy[:, 0]) for each in both)],
        [tr("Worst trip by street"), *(words.cost(study, each.cost) for each in both)],
        [tr("Mean trip by street"), *(words.cost(study, each.mean_costs[0]) for each in both)],
        [tr("Worst trip {grid}", grid=study.grid_text), *(words.cost(study, cost) for cost in on_grid)],
        [tr("Worst served"), *(", ".join(places.of_demand(study, each.binding[:3])) for each in both)],
    ]
    page.heading(tr("The two sites"))
    page.table(["", tr("Best site on the streets"), tr("Best site on the grid")], rows)
    _prediction(page, on_streets)


def _prediction(page: Page, layout: Layout) -> None:
    study = layout.study
    actual = layout.way.metres(layout.sites, layout.site_of)
    predicted = study.demand.distances(study.grid.from_plane(layout.xy[:, 0]))
    if not (apart := actual > 0).any():
        return
    errors = 100 * np.abs(predicted[apart] / actual[apart] - 1)
    page.heading(tr("How well the grid predicts the streets"))
    page.paragraph(
        tr(
            "From the best site on the streets, grid distance is off street distance by {median:.0f}% for the median "
            "place, and by at most {most:.0f}% for nine in ten. Points above the line are farther by street.",
            median=np.median(errors),
            most=np.percentile(errors, 90),
        )
    )
    page.figure(charts.scatter(predicted, actual, (tr("Grid distance (m)"), tr("Street distance (m)"))))
