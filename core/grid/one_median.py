"""A site of low mean cost, among those that keep a facility's people within a cost."""

from __future__ import annotations

import numpy as np

from ..geometry.boxes import Box
from ..geometry.segments import inside, point_at
from ..plans import Relocation
from ..plans.share import reaching
from ..support.arrays import Array
from .demand import Demand
from .frame import from_diagonal, to_diagonal
from .ground import AnyGround
from .mean_cost import choose_sites, mean_costs

SAMPLES = 33
MOST_EDGES = 20_000


def median_site(demand: Demand, move: Relocation, ground: AnyGround) -> Array | None:
    """The mean is convex, and lowest at the median. If that will not do, the best is on the edge of what will."""
    own = np.flatnonzero(move.nearest)
    if not len(own):
        return None
    crowd = demand.take(own).counted(move.people[own])
    median = to_diagonal(
        np.array([reaching(axis, crowd.weight, crowd.weight.sum() / 2) for axis in (crowd.x, crowd.y)])
    )
    kept = _points_to_keep(demand, move, median)
    room = demand.take(kept).rectangle(move.cost) if len(kept) else Box.around(crowd.uv).grown(crowd.precision + 1e7)
    while True:
        sites = _promising(crowd, median, room, ground)
        sites = sites[:, ~np.isin(sites[2], list(move.taken))]
        if not sites.size:
            return None
        best = sites[:, mean_costs(crowd, from_diagonal(sites)).argmin()]
        if not ground.learn(best[:, None]):
            return np.asarray(best)


def _points_to_keep(demand: Demand, move: Relocation, median: Array) -> Array:
    """Of the points that only this facility serves, enough people, and those that the median serves best."""
    if move.needed <= 0:
        return move.points[:0]
    points = move.points[move.now[move.points] <= move.cost]
    excess = (demand.take(points).costs(from_diagonal(median)) - move.cost) / demand.weight[points]
    return np.asarray(points[excess <= reaching(excess, move.people[points], move.needed)])


def _promising(crowd: Demand, median: Array, room: Box, ground: AnyGround) -> Array:
    # A hair inside, so that rounding cannot put a point beyond the cost.
    margin = np.minimum(4 * crowd.precision, (room.high - room.low) / 2)
    room = Box(room.low + margin, room.high - margin)
    corners = room.ring
    sides = [Box.around(corners[:, side : side + 2]) for side in range(4)]
    along = np.linspace(0, 1, SAMPLES)
    uv = [median.clip(room.low, room.high)[:, None], to_diagonal(choose_sites(crowd, sides).xy)]
    uv += [side.low[:, None] + along * (side.high - side.low)[:, None] for side in sides]
    inner = np.hstack(uv)
    permitted, owner = ground.inside(inner)

    enters, leaves = inside(ground.edges, room.low, room.high)
    edges = np.flatnonzero(enters <= leaves)
    along = along if len(edges) < MOST_EDGES else along[[0, -1]]
    shares = enters[edges, None] + along * (leaves - enters)[edges, None]
    edges = np.repeat(edges, len(along))
    on_edges = np.vstack([point_at(ground.edges, edges, shares.ravel()), ground.owner[edges]])
    return np.hstack([np.vstack([inner[:, permitted], owner]), on_edges])
