"""The parts that several reports share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..answers.street_check import StreetCheck, no_guide_to_the_best
from ..geometry.shapes import SHELL, Shapes
from ..grid.bearing import GridFit
from ..inputs.study import Study
from ..plans import Share
from ..support.arrays import Array, norm
from ..support.palette import GREEN, PALE, SAND, SILVER
from ..support.text import tr
from . import charts, words
from .map import Map
from .page import Page

MOST_CLOSE_UPS, CLOSE_UP_METRES = 12, 500.0
# With no streets to show, a close-up takes in this many demand points, to give its site some bearings.
NEIGHBOURS = 12
# More demand polygons than this are too small to see, and their dots say as much.
MOST_OUTLINES = 2000


def maps(
    page: Page, study: Study, framed: Array, draw: Callable[[Map], None], sites: Array, captions: Sequence[str]
) -> None:
    """The whole, framed around the demand and `framed`; then a close-up of each of the first sites."""
    compass, shown = study.projection.compass, np.concatenate([study.points, framed], axis=1)
    canvases = [Map.around(compass, shown)]
    widest = float(np.ptp(shown, axis=1).max()) / 2 or CLOSE_UP_METRES
    canvases += [Map.close_up(compass, site, min(_width(study, site), widest)) for site in sites.T[:MOST_CLOSE_UPS]]
    areas = outlines(study)
    for canvas in canvases:
        study.feedback.check()
        if areas:
            canvas.areas(areas, SAND, tr("Demand areas"), 0.25, SAND)
        backdrop(canvas, study, 0.5 if canvas is canvases[0] else 1.2)
        draw(canvas)
    page.figure(canvases[0].markup(), "map")
    if sites.size:
        page.heading(tr("Close up"))
        page.close_ups([(canvas.picture(), caption) for canvas, caption in zip(canvases[1:], captions)])
    if sites.shape[1] > MOST_CLOSE_UPS:
        page.paragraph(
            tr("The first {shown} of {total:,} sites are shown.", shown=MOST_CLOSE_UPS, total=sites.shape[1])
        )


def _width(study: Study, site: Array) -> float:
    if study.streets or len(study.demand) > MOST_OUTLINES:
        return CLOSE_UP_METRES
    nearest = np.sort(norm(study.points - site[:, None]))[:NEIGHBOURS]
    return max(CLOSE_UP_METRES, 2 * float(nearest[-1]))


def outlines(study: Study) -> Shapes | None:
    """The demand's polygons, if it has some and they are few enough to see."""
    layer = study.inputs.demand
    if study.used > MOST_OUTLINES:
        return None
    rings = (layer.shapes.role >= SHELL) & np.isin(layer.shapes.feature, study.rows)
    return study.projection.to_plane(replace(layer, shapes=layer.shapes.keep(rings)))[0] if rings.any() else None


def backdrop(canvas: Map, study: Study, street_width: float) -> None:
    land = study.land
    if land and land.allowed:
        canvas.areas(land.allowed.shapes, GREEN, tr("Allowed areas"), 0.15)
    if land and land.obstacles:
        canvas.areas(land.obstacles.shapes, PALE, tr("Areas to avoid"))
    if land and land.lines:
        canvas.lines(land.lines.shapes, PALE, 5, tr("Lines and points to keep clear of"))
    if study.streets:
        canvas.lines(study.streets, SILVER, street_width, tr("Streets"))


def by_street(study: Study, check: StreetCheck | None) -> str:
    if check is None:
        return ""
    told = tr("Measured {on} instead, this answer costs {cost}", on=check.on_what, cost=words.cost(study, check.cost))
    if check.is_fitted:
        told += tr(", fitted to recorded trips")
    if check.served is not None:
        standard = words.standard(study, study.settings.cost_limit or 0)
        told += tr(", and {share} are within {standard}", share=words.percent(check.served), standard=standard)
    return f"{told}. {no_guide_to_the_best()}"


def spread(page: Page, study: Study, costs: Array, people: Array, limit: float | None = None) -> None:
    page.heading(tr("The spread of trips"))
    names = [
        tr("Mean"),
        tr("Half are within"),
        tr("90% are within"),
        tr("Worst typical trip") if study.share.varies else tr("Worst"),
    ]
    values = [
        Share(people).mean(costs),
        *(Share(people, each, study.share.spread).cost(costs) for each in (50, 90, 100)),
    ]
    page.table(names, [[words.cost(study, value) for value in values]])
    labels = (
        tr("Typical trip ({unit})" if study.share.varies else "Trip ({unit})", unit=study.unit),
        words.capital(words.people(study)),
    )
    page.figure(charts.histogram(costs[people > 0], people[people > 0], labels, limit))


def street_rose(page: Page, fit: GridFit) -> None:
    page.heading(tr("The street rose"))
    page.paragraph(
        tr(
            "Petals show the length of street at each bearing, and the cross is the fitted grid, at {bearing:.1f}°. "
            "The gridness is {gridness:.2f}, where 1 is a perfect grid and 0 is no pattern at all.",
            bearing=fit.bearing,
            gridness=fit.gridness,
        )
    )
    page.figure(charts.rose(fit), "rose")
