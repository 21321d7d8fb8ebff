"""Straight walks to the street that cross a motorway, railway or river, which nobody can really make."""

from __future__ import annotations

import numpy as np

from ..geometry.segments import Segments, meetings
from ..inputs import geometry
from ..inputs.routing import Routing
from ..inputs.sites import Candidates, Existing
from ..streets.building.mending import MOST_ROUNDING
from ..streets.routing.router import Router
from ..streets.routing.spots import Spots
from ..support.arrays import Array, blocks, norm
from ..support.feedback import Feedback
from ..support.text import tr

# Few enough that Cancel is heard.
WALKS_AT_ONCE = 200_000


def warn_of_barriers(routing: Routing, existing: Existing, candidates: Candidates | None, new: Array) -> None:
    """`new` are the sites that the run chose."""
    study, router = routing.study, routing.router
    layer, roads, feedback = study.inputs.streets, study.roads, study.feedback
    if layer is None or roads is None or not roads.barrier.any():
        return
    barriers = study.projection.to_plane(geometry.only(layer, roads.barrier))[0].segments()
    found = []
    if study.inputs.existing and len(existing.rows):
        crossing = _crosses(_walks(router, router.sites_at(existing.xy)), barriers, feedback)
        if len(rows := np.unique(existing.rows[crossing])):
            which = study.inputs.existing.mention(rows)
            found.append(tr("{count:,} of the existing facilities ({which})", count=len(rows), which=which))
    if candidates:
        sites = np.hstack([router.sites_at(candidates.spots), new]) if len(candidates.rows) else new
        owners = np.concatenate([candidates.rows, Spots.of(new).candidate])
        if len(rows := np.unique(owners[_crosses(_walks(router, sites), barriers, feedback)])):
            which = candidates.layer.mention(rows)
            found.append(tr("{count:,} of the candidates ({which})", count=len(rows), which=which))
    elif count := int(_crosses(_walks(router, new), barriers, feedback).sum()):
        found.append(tr("{count:,} of the new facilities", count=count))
    doors = router.demand.xy, router.graph.network.nodes[:, router.demand.node]
    # Those that are off the network have a warning already.
    counted = np.flatnonzero((study.people > 0) & ~routing.cut_off & ~routing.far)
    points = counted[_crosses((doors[0][:, counted], doors[1][:, counted]), barriers, feedback)]
    if len(points):
        count, which = len(study.ids(points)), study.mention(points)
        found.append(tr("{count:,} of the places ({which})", count=count, which=which))
    if found:
        feedback.warn(
            tr(
                "The straight way to the nearest street crosses a motorway, railway, river or other through line, for "
                "{places}. Those trips may be far too short. Move each such point to its real entrance, or draw its "
                "access road.",
                places=tr(" and for ").join(found),
            )
        )


def _walks(router: Router, sites: Array) -> Segments:
    spots = Spots.of(sites)
    return spots.xy, router.graph.locate(spots.edge, spots.position)


def _crosses(walks: Segments, barriers: Segments, feedback: Feedback) -> Array:
    """A walk that only starts or ends on a barrier, as at the foot of a ramp, does not cross it."""
    metres = norm(walks[1] - walks[0])
    long, crosses = np.flatnonzero(metres > 2 * MOST_ROUNDING), np.zeros(len(metres), dtype=bool)
    for block in blocks(len(long), WALKS_AT_ONCE):
        some = long[block]
        walk, along, _, _ = meetings((walks[0][:, some], walks[1][:, some]), barriers, 1e-6, feedback)
        crosses[some[walk[np.minimum(along, 1 - along) * metres[some[walk]] > MOST_ROUNDING]]] = True
    return crosses
