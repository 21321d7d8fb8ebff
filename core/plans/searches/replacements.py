"""The sites of a table that could best take the place of the chosen ones."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...support.arrays import Array, blocks, first_of_each
from ...support.libraries import need
from ..clock import Clock

BLOCK = 500_000


def best_replacements(savings: Any, chosen: Array, each: int, clock: Clock) -> Array:
    """For each chosen site, so many of those that would save most in its place."""
    if not (each and len(chosen) and savings.nnz):
        return chosen[:0]
    sparse, (sites, points) = need("scipy.sparse"), savings.shape
    own = savings[chosen].tocoo()
    leaders = first_of_each(own.col, -own.data)
    best, second = np.zeros((2, points))
    best[own.col[leaders]] = own.data[leaders]
    np.maximum.at(second, np.delete(own.col, leaders), np.delete(own.data, leaders))
    holders = sparse.csr_matrix((np.ones(len(leaders)), (own.col[leaders], own.row[leaders])), (points, len(chosen)))

    found = []
    for block in blocks(sites, BLOCK * sites // savings.nnz + 1):
        clock.left()
        rows = savings[block]
        saved = rows.data
        rows.data = (saved - best[rows.indices]).clip(0)
        gained = rows @ np.ones(points)
        rows.data = (np.minimum(saved, best[rows.indices]) - second[rows.indices]).clip(0)
        taken_over = (rows @ holders).tocoo()
        found.append((taken_over.row + block.start, taken_over.col, taken_over.data + gained[taken_over.row]))
    site, slot, value = (np.concatenate(column) for column in zip(*found))
    order = np.lexsort((-value, slot))
    rank = np.arange(len(order)) - np.searchsorted(slot[order], slot[order])
    return np.asarray(np.unique(site[order][rank < each]))
