"""A finite set of sites that is enough: whatever points one permitted site can serve, one of these serves too."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..geometry.boxes import Box
from ..geometry.segments import inside
from ..plans import Clock, DominatingSet
from ..plans.solvers.dominance import undominated
from ..support.arrays import Array, blocks
from .demand import Demand
from .ground import AnyGround
from .lattice import maximal_overlaps


def enough_sites(
    demand: Demand, cost: float, ground: AnyGround, lots: Callable[[Array], Array], clock: Clock
) -> DominatingSet:
    """Each point is served from a square. Any overlap of squares holds a maximal one, and so a node of a small lattice.

    If that node is forbidden, then on the way to it from a permitted site, the land's boundary is crossed inside the
    first overlap. So the boundary supplies the rest.
    """
    low, high = squares(demand, cost)
    lattice = maximal_overlaps(low, high)
    permitted, owner = ground.inside(lattice)
    sites = np.hstack([np.vstack([lattice[:, permitted], owner]), *_on_boundary(low, high, ground, clock)])
    if not ground.edges[0].size:
        return DominatingSet(sites, covers(sites, low, high))

    # A long boundary repeats the same sets many times over, so the repeats go before the whole table is made.
    distinct: dict[bytes, int] = {}
    for batch in blocks(sites.shape[1], 2**21 // len(demand) + 1):
        clock.left()
        sets = np.packbits(covers(sites[:, batch], low, high), axis=1)
        for index, (bits, lot) in enumerate(zip(sets, lots(sites[:, batch])), batch.start):
            distinct.setdefault(bits.tobytes() + lot.tobytes(), index)
    sites = sites[:, list(distinct.values())]
    table = covers(sites, low, high)
    kept = undominated(table, lots(sites), clock)
    return DominatingSet(sites[:, kept], table[kept])


def squares(demand: Demand, cost: float) -> tuple[Array, Array]:
    """Slightly larger squares can only make covering easier, so a proof of "no cover" survives rounding."""
    reach = demand.reach(cost + demand.noise(cost, demand.weight))
    return demand.uv - reach, demand.uv + reach


def covers(sites: Array, low: Array, high: Array) -> Array:
    served = np.ones((sites.shape[1], low.shape[1]), dtype=bool)
    for batch in blocks(len(served), 2**24 // low.shape[1] + 1):
        for axis in (0, 1):
            # The nodes of a lattice share their coordinates.
            at, place = np.unique(sites[axis, batch], return_inverse=True)
            served[batch] &= ((low[axis] <= at[:, None]) & (at[:, None] <= high[axis]))[place]
    return served


def _on_boundary(low: Array, high: Array, ground: AnyGround, clock: Clock) -> list[Array]:
    """A site in each maximal overlap along each edge."""
    start, end = ground.edges
    near = Box(low.min(axis=1), high.max(axis=1)).meets(np.minimum(start, end), np.maximum(start, end))
    start, end, owner = start[:, near], end[:, near], ground.owner[near]
    sites = []
    for batch in blocks(start.shape[1], 2**18 // low.shape[1] + 1):
        clock.left()
        origin, direction = start[:, batch, None], (end - start)[:, batch, None]
        enters, leaves = inside((origin, end[:, batch, None]), low[:, None], high[:, None])
        missed = np.tile(enters > leaves, 2)
        ends = np.where(missed, np.inf, np.concatenate([enters, leaves], axis=1))
        order = np.argsort(ends, axis=1, kind="stable")
        ends, opens = np.take_along_axis(ends, order, axis=1), order < low.shape[1]
        edge, peak = np.nonzero(opens[:, :-1] & ~opens[:, 1:] & (ends[:, 1:] <= 1))
        uv = origin[:, edge, 0] + (ends[edge, peak] + ends[edge, peak + 1]) / 2 * direction[:, edge, 0]
        sites.append(np.vstack([uv, owner[batch][edge]]))
    return sites
