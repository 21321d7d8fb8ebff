"""A site of low mean cost by street, among those that keep a facility's people within a cost."""

from __future__ import annotations

import numpy as np

from ...plans import Relocation
from ...support.arrays import Array
from ..routing.router import Router
from .edge_coverage import EdgeCoverage
from .places import ConcavePlaces

SAMPLE_SIZE, MOST_TRIES = 24, 16


def median_site(router: Router, concave: ConcavePlaces, move: Relocation) -> Array | None:
    """A sample of the facility's people ranks the places. The best few are then judged exactly."""
    own = np.flatnonzero(move.nearest)
    if not len(own):
        return None
    radius = float(router.radius(max(move.cost, float(move.now[own].max())), own).max())
    places, estimate = _ranked(router, concave, move, own, 1.5 * radius)
    points = move.points if move.needed > 0 else own
    coverage = EdgeCoverage(router, concave.places, points, move.people[points], move.cost, horizon=radius)
    best, lowest = None, float(move.people @ np.minimum(move.now, move.others))
    for _ in range(MOST_TRIES):
        if not len(places):
            break
        place, rest = int(places[estimate.argmin()]), np.arange(len(places)) != estimate.argmin()
        cuts, served = coverage.profile(place)
        # Rounding can leave a sum of people just below 0.
        able = cuts[:, served >= move.needed] if move.needed > 0 else cuts
        # Along a place the mean is concave, so it is lowest at an end of what is possible.
        shares = np.unique(able + 1e-9 * (able[::-1] - able))
        shares = shares[np.unique(np.linspace(0, len(shares) - 1, 8).astype(np.intp))] if len(shares) else shares
        by_tail, by_head = coverage.lines(place, router.junction)
        for share in shares.tolist():
            lengths = np.minimum(by_tail + concave.rise[place] * share, by_head + concave.fall[place] * (1 - share))
            total = float(
                move.people @ np.minimum(router.weight * lengths + router.base, move.others).clip(None, 1e100)
            )
            if total < lowest:
                best, lowest = (place, share), total
        if not len(shares):
            rest &= _serve_the_worst(router, concave, move, places, np.minimum(by_tail, by_head))
        places, estimate = places[rest], estimate[rest]
    return None if best is None else concave.sites(np.array([best[0]]), np.array([best[1]]))[:, 0]


def _ranked(router: Router, concave: ConcavePlaces, move: Relocation, own: Array, limit: float) -> tuple[Array, Array]:
    """The places near the facility's people, and the sample's total cost from the better end of each."""
    running = np.cumsum(move.people[own])
    drawn = np.searchsorted(running, (np.arange(SAMPLE_SIZE) + 0.5) / SAMPLE_SIZE * running[-1])
    sample, times = np.unique(own[drawn], return_counts=True) if len(own) > SAMPLE_SIZE else (own, move.people[own])
    near = np.isfinite(router.lengths_to(int(own[move.now[own].argmin()]), 2 * limit))[concave.junctions].any(axis=0)
    places = np.flatnonzero(near & ~np.isin(concave.places.candidate, list(move.taken)))
    total = np.zeros((2, len(places)))
    for point, weight in zip(sample.tolist(), times.tolist()):
        lengths = np.minimum(concave.lengths(router.lengths_to(point, limit), places), limit)
        total += weight * np.minimum(router.weight[point] * lengths + router.base[point], move.others[point])
    return places, total.min(axis=0)


def _serve_the_worst(router: Router, concave: ConcavePlaces, move: Relocation, places: Array, lengths: Array) -> Array:
    """After a place that will not do: which places can serve the point that it misses by most."""
    points = move.points[move.now[move.points] <= move.cost]
    if not len(points):
        return np.zeros(len(places), dtype=bool)
    point = int(points[(lengths[points] - router.radius(move.cost, points)).argmax()])
    radius = float(router.radius(move.cost, point))
    return np.asarray(np.minimum(*concave.lengths(router.lengths_to(point, radius), places)) <= radius)
