"""The permitted stretches on which one facility would do nearly as well."""

from __future__ import annotations

import numpy as np

from ..geometry.shapes import LINE, Shapes
from ..streets.routing.spots import Spots
from ..streets.siting.edge_coverage import EdgeCoverage
from ..streets.siting.frontage import merged
from ..streets.siting.places import Places
from ..streets.siting.serving_all import stretches_serving_all
from ..support.arrays import Array
from ..support.text import tr
from .layout import Layout
from .planning import Question
from .ways import StreetWay


def street_zone(question: Question, way: StreetWay, layout: Layout) -> tuple[Shapes, float]:
    """The lines, and the cost that they keep within. For the most people, the tolerance is on the people instead."""
    study, nothing = layout.study, Shapes.from_paths([], 0)
    asked = question.goal.zone(layout.cost, layout.served, study.settings.tolerance / 100)
    if asked is None:
        study.feedback.warn_aside(tr("This goal has no zone, so that layer is empty."))
        return nothing, layout.cost
    limit, needed = asked
    if question.goal.counts_chances:
        study.feedback.warn_aside(tr("No zone is drawn for an expected share, so that layer is empty."))
        return nothing, limit
    if study.settings.due > 1 or way.delays.of_candidates.any():
        study.feedback.warn_aside(
            tr("No zone is drawn for a later facility, or with candidates' own delays, so that layer is empty.")
        )
        return nothing, limit
    if layout.new != 1:
        study.feedback.warn_aside(tr("A zone is drawn only for one new facility, so that layer is empty."))
        return nothing, limit
    today = question.today.costs if question.today else np.full(len(study.demand), np.inf)
    points = np.flatnonzero((today > limit) & (study.people > 0))
    needed -= float(study.people[today <= limit].sum())

    places, found = _stretches(question, way, points, limit, needed)
    if not len(found[0]):
        study.feedback.warn(tr("The sites within the limit have no length, so the zone is empty. Raise the tolerance."))
        return nothing, limit
    first, last = (Spots.of(places.sites(way.router.graph, found[0], end)) for end in found[1:])
    on_street = np.isnan(places.xy[0, 0, found[0]])
    streets = merged(first.edge[on_street], first.position[on_street], last.position[on_street])
    beside = [np.column_stack(ends) for ends in zip(first.xy.T[~on_street], last.xy.T[~on_street])]
    return Shapes.join([way.router.graph.lines(streets.edge, *streets.position), Shapes.each(LINE, beside)]), limit


def _stretches(
    question: Question, way: StreetWay, points: Array, limit: float, needed: float
) -> tuple[Places, tuple[Array, Array, Array]]:
    """Search the streets as they are offered, and again once the land under what was found has been looked at."""
    graph, people = way.router.graph, way.study.people[points]
    while True:
        places = way.places(question.offered) if question.offered else way.permitted.places
        places = places.only((places.position[0] < places.position[1]) | (places.walk[0] != places.walk[1]))
        if len(points) and people.sum() >= needed > people.sum() - people.min():
            found = stretches_serving_all(way.router, places, points, limit)
        elif needed > 0:
            found = EdgeCoverage(way.router, places, points, people, limit).stretches(needed)
        else:
            found = np.arange(len(places.edge)), np.zeros(len(places.edge)), np.ones(len(places.edge))
        if question.offered or not way.permitted.check(np.flatnonzero(np.isin(graph.edge_of, places.edge[found[0]]))):
            return places, found
