"""Warnings about an answer by street: who is off the network, and which flaw in it may have moved the site."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

import numpy as np

from ..geometry.shapes import LINE, Shapes
from ..inputs.layer import Layer
from ..inputs.routing import Routing
from ..inputs.sites import Candidates, Existing
from ..streets.building.joining import AS_NEAR, nearest_among
from ..streets.building.network import Network, components
from ..streets.routing.assigned import AssignedTrips
from ..streets.routing.private_trips import lengths_by_any_entrance
from ..streets.routing.problems import LEAST_DETOUR, WaysRound, find_misses
from ..streets.routing.router import Trips
from ..streets.routing.spots import Spots
from ..support.arrays import Array
from ..support.text import number, tr
from .barrier_walks import warn_of_barriers

MOST_DECIDERS = 4
# A missed junction is named if it would shorten a deciding way by this share.
NOTABLE_SAVING = 0.05
# Private roads are spoken of if they change the cost, or the people served, by this share.
NOTABLE_CHANGE = 0.01


def warn_of_streets(routing: Routing, trips: Trips | AssignedTrips, deciding: Array) -> None:
    """`deciding` are the demand points that set the answer."""
    warn_if_a_walk_decides(routing, deciding)
    _warn_of_far(routing)
    _warn_of_cut_off(routing)
    _warn_of_fast_walks(routing)
    _warn_of_private_roads(routing, trips)
    if len(deciding):
        _warn_of_missed_junction(routing, trips, deciding[:MOST_DECIDERS])


def warn_if_a_walk_decides(routing: Routing, deciding: Array) -> None:
    study, off = routing.study, routing.cut_off | routing.far
    if len(stranded := deciding[off[deciding]]):
        study.feedback.warn(
            tr(
                "Demand that is off the street network decides the answer ({which}), by a straight walk of up to "
                "{metres} m that may not be possible. To leave it out, set 'Demand off the network' to "
                "'Leave it out'.",
                which=study.mention(stranded),
                metres=number(round(routing.router.demand.walk[stranded].max())),
            ),
            first=True,
        )


def warn_of_sites(routing: Routing, existing: Existing, candidates: Candidates | None, new: Array) -> None:
    warn_of_barriers(routing, existing, candidates, new)
    if layer := routing.study.inputs.existing:
        shapes = replace(Shapes.points(existing.xy), feature=existing.rows)
        _warn_of_stranded(routing, layer, shapes, tr("the existing facilities"))
    if candidates:
        _warn_of_stranded(routing, candidates.layer, candidates.shapes, tr("the candidates"))


def _warn_of_stranded(routing: Routing, layer: Layer, shapes: Shapes, role: str) -> None:
    """For sites whose geometry in the working plane is `shapes`. A parcel counts where it is nearest."""
    study, network = routing.study, routing.network
    if not shapes.xy.size:
        return
    walk = Spots.of(routing.router.sites_at(shapes.xy)).walk
    to_any = nearest_among(network, _public_streets(network), shapes.xy, study.feedback)[2]
    feature = shapes.feature_of_vertex(np.arange(len(walk)))
    joined = (walk <= study.settings.max_walk) & (walk <= to_any + AS_NEAR)
    if len(rows := np.setdiff1d(feature, feature[joined])):
        study.feedback.warn(
            tr(
                "Of {role}, {count} {are} far from any street, or nearest to one that is cut off from the main network "
                "({which}). A straight walk to the network was assumed, which may understate trips.",
                are=tr("is") if len(rows) == 1 else tr("are"),
                count=len(rows),
                role=role,
                which=layer.mention(rows),
            )
        )


def _public_streets(network: Network) -> Array:
    """All streets, in a network that has only private ones."""
    public = ~network.through & ~network.private
    return np.asarray(public if public.any() else ~network.through)


def _places_are(count: int) -> str:
    return tr("1 place is") if count == 1 else tr("{count:,} places are", count=count)


def _warn_of_far(routing: Routing) -> None:
    study = routing.study
    if len(far := np.flatnonzero(routing.far)):
        study.feedback.warn(
            tr(
                "{places_are} far from any street, by more than {least} m and up to {most} m "
                "({which}). The straight walk to the street counts in each trip. Check that the streets cover the "
                "demand.",
                places_are=_places_are(len(study.ids(far))),
                least=number(study.settings.max_walk),
                most=number(round(routing.router.demand.walk[far].max())),
                which=study.mention(far),
            )
        )


def _warn_of_cut_off(routing: Routing) -> None:
    study = routing.study
    if not len(cut_off := np.flatnonzero(routing.cut_off)):
        return
    message = tr(
        "{places_are} nearest to streets that are cut off from the main network ({which}). A straight walk to the "
        "network was assumed, which may understate trips. 'Prepare streets' shows where the network is broken.",
        places_are=_places_are(len(study.ids(cut_off))),
        which=study.mention(cut_off),
    )
    if not study.settings.join_crossings and _crossings_would_help(routing, cut_off):
        message += " " + tr("'Join streets where they cross' would connect some of those streets.")
    study.feedback.warn(message)


def _crossings_would_help(routing: Routing, cut_off: Array) -> bool:
    survey, network = routing.survey, routing.network
    piece = components(network.nodes.shape[1], *network.ends)[network.ends[0]]
    nearest = nearest_among(network, ~network.through, routing.study.points[:, cut_off], survey.feedback)[0]
    # A one-way trap hangs together with the main network, and no crossing frees it.
    stranded = np.isin(piece, piece[nearest]) & ~np.isin(piece, piece[_main_segment(routing)])
    start, end = survey.segments
    own, _, other, _ = survey.crossings(survey.segments_around((start[:, stranded], end[:, stranded])))
    return bool(((piece[own] != piece[other]) & (stranded[own] | stranded[other])).any())


def _main_segment(routing: Routing) -> Array:
    return np.flatnonzero(routing.network.feature == routing.router.graph.network.feature[0])[:1]


def _warn_of_fast_walks(routing: Routing) -> None:
    settings, roads = routing.study.settings, routing.study.roads
    if roads is None or settings.cost_unit != "minutes" or not (known := roads.kmh[roads.is_open]).size:
        return
    if (known > 0).all() and settings.speed > 1.5 * known.max() and routing.router.demand.walk.any():
        routing.study.feedback.warn(
            tr(
                "The way to and from the street is taken at {speed} km/h, which is faster than any street here. Set "
                "the speed to {fastest} km/h or less.",
                speed=number(settings.speed),
                fastest=number(float(known.max())),
            )
        )


def _warn_of_private_roads(routing: Routing, trips: Trips | AssignedTrips) -> None:
    """Cutting the private roads once for all is not exact for a trip that starts or ends on one with two entrances."""
    study, router, sites = routing.study, routing.router, trips.sites
    if routing.uncut is None:
        return
    starts, ends = router.graph.locate(sites.edge, sites.position), router.graph.network.nodes[:, router.demand.node]
    exact = (
        router.weight * lengths_by_any_entrance(routing.uncut, starts, sites.walk, ends, study.feedback) + router.base
    )
    exact = np.where(np.isfinite(exact), exact, trips.costs)
    share, limit = study.share, study.settings.cost_limit
    cost, exact_cost, told = share.cost(trips.costs), share.cost(exact), []
    if abs(exact_cost - cost) > NOTABLE_CHANGE * cost + study.settings.cost_per_metre:
        told.append(
            tr("the cost is {exact}, not {cost}", exact=study.cost_text(exact_cost), cost=study.cost_text(cost))
        )
    if limit is not None:
        served, exact_served = (share.served(each, limit, each <= limit) for each in (trips.costs, exact))
        if abs(exact_served - served) > 100 * NOTABLE_CHANGE:
            told.append(
                tr("{exact:.1f}% are within the standard, not {served:.1f}%", exact=exact_served, served=served)
            )
    if told:
        change = np.abs(exact - trips.costs) * (study.people > 0)
        points = np.argsort(-change, kind="stable")[: np.count_nonzero(change > NOTABLE_CHANGE * cost) or 1]
        study.feedback.warn(
            tr(
                "Trips start or end on a private road with several entrances ({which}), and each place on such a road "
                "was given only its nearest entrance. By the best entrance, {told}. To let trips through that road, "
                "set its field 'Only for the places on it' to 0 in a prepared layer.",
                which=study.mention(points),
                told=tr(", and ").join(told),
            ),
            first=True,
        )


def _warn_of_missed_junction(routing: Routing, trips: Trips | AssignedTrips, deciding: Array) -> None:
    """Try each likely miss on the ways from the sites to the deciding points, and between those that share a site."""
    study, survey = routing.study, routing.survey
    routes = [trips.route(point).by_street for point in deciding]
    around = survey.segments_around(Shapes.each(LINE, routes).segments())
    misses = find_misses(survey, around)
    if not len(misses.gap):
        return
    # Place 2i is where route i starts, and 2i + 1 where it ends.
    tips = np.concatenate([route[:, [0, -1]] for route in routes], axis=1)
    on_routes = np.isin(np.arange(len(survey.first)), around)
    places = nearest_among(routing.network, on_routes, tips, study.feedback)[:2]
    pairs = [(2 * index, 2 * index + 1) for index in range(len(routes))]
    for first, second in combinations(range(len(routes)), 2):
        if trips.site_of[deciding[first]] == trips.site_of[deciding[second]]:
            pairs.append((2 * first + 1, 2 * second + 1))
    ways, savings = WaysRound(routing.network, misses, study.feedback, places).savings(pairs)
    savings[savings < np.maximum(NOTABLE_SAVING * ways, LEAST_DETOUR)[:, None]] = 0
    if not savings.any():
        return
    miss = int(savings.max(axis=0).argmax())
    x, y = study.coordinates(misses.xy[:, miss])[:, 0]
    if misses.is_crossing[miss]:
        flaw = tr("two streets cross without a junction. Unless one is a bridge, join them")
    else:
        gap = number(round(float(misses.gap[miss]), 2))
        flaw = tr("a street stops {gap} m short of another. If they meet, raise the snap tolerance", gap=gap)
    study.feedback.warn(
        tr(
            "A likely missed junction makes a deciding way {metres} m longer: at {x:.10g}, {y:.10g}, {flaw}, or mend "
            "the layer. 'Prepare streets' lists all such places.",
            metres=number(round(savings[:, miss].max())),
            x=x,
            y=y,
            flaw=flaw,
        )
    )
