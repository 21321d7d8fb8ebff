"""Dropping the sites that another does the work of, and the points that another speaks for."""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array
from ..clock import Clock

# Beyond this many covered pairs, looking for subsets takes longer than it saves.
MOST_PAIRS = 3_000_000


def distinct_rows(matrix: Array, tags: Array | None = None) -> tuple[Array, Array]:
    """The first of each set of equal rows, and each row's place among those. Rows with different tags differ."""
    packed = np.packbits(matrix, axis=1)
    if tags is not None:
        packed = np.hstack([packed, tags.astype(np.int32)[:, None].view(np.uint8)])
    rows = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
    _, first, place = np.unique(rows, return_index=True, return_inverse=True)
    return first, place.ravel()


def undominated(covers: Array, lots: Array, clock: Clock) -> Array:
    """The sites that cover something, and not just part of what another on the same lot does. Largest first."""
    sites = np.sort(distinct_rows(covers, lots)[0])
    sizes = covers.sum(axis=1)
    sites = sites[np.argsort(-sizes[sites], kind="stable")]
    sites = sites[sizes[sites] > 0]
    if sizes[sites].sum() > MOST_PAIRS:
        return np.asarray(sites)
    # For each point and each lot, the sites kept so far that cover it or are on it, as the bits of one integer.
    covering, on_lot = [0] * covers.shape[1], dict.fromkeys(lots.tolist(), 0)
    kept: list[int] = []
    for site, lot in zip(sites.tolist(), lots[sites].tolist()):
        clock.left()
        points, supersets = covers[site].nonzero()[0].tolist(), on_lot[lot]
        for point in points:
            if not (supersets := supersets & covering[point]):
                break
        if not supersets:
            bit = 1 << len(kept)
            on_lot[lot] |= bit
            for point in points:
                covering[point] |= bit
            kept.append(site)
    return np.array(kept, np.intp)


def deciding_points(covers: Array, clock: Clock) -> Array:
    """Without the points that are covered whenever another is. Every point must have a site."""
    packed = np.packbits(covers, axis=1, bitorder="little")
    points_of = [int.from_bytes(row.tobytes(), "little") for row in packed]
    sites_of, undecided, kept = np.ascontiguousarray(covers.T), (1 << covers.shape[1]) - 1, []
    for point in np.argsort(sites_of.sum(axis=1), kind="stable").tolist():
        if undecided >> point & 1:
            clock.left()
            kept.append(point)
            followers = undecided = undecided ^ 1 << point
            for site in sites_of[point].nonzero()[0].tolist():
                if not (followers := followers & points_of[site]):
                    break
            undecided ^= followers
    return np.sort(kept)
