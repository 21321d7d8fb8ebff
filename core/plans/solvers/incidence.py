"""Which site covers which point, in the forms that the searches for a cover need."""

from __future__ import annotations

import hashlib
from functools import cached_property
from typing import Any

import numpy as np

from ...support.arrays import Array
from ...support.libraries import need


class Incidence:
    def __init__(self, covers: Array, lots: Array) -> None:
        """`covers[s, p]` says whether site s covers point p."""
        self.covers, self.lots = covers, lots
        self.sites, self.points = covers.shape

    @cached_property
    def by_site(self) -> Any:
        # scipy's own conversion takes several times as long.
        pairs = np.flatnonzero(self.covers)
        starts = np.searchsorted(pairs, np.arange(self.sites + 1) * self.points)
        entries = np.ones(len(pairs), np.float32), pairs % self.points, starts
        return need("scipy.sparse").csr_matrix(entries, shape=self.covers.shape)

    @cached_property
    def by_point(self) -> Any:
        return self.by_site.T.tocsr()

    @property
    def pairs(self) -> int:
        return int(self.by_site.nnz)

    def fingerprint(self) -> bytes:
        """The same for the same sites in any order."""
        rows = np.hstack([np.packbits(self.covers, axis=1), self.lots.astype(np.int32)[:, None].view(np.uint8)])
        return hashlib.sha256(b"".join([b"%d " % self.points, *sorted(map(bytes, rows))])).digest()

    def points_of(self, site: int) -> Array:
        return _row(self.by_site, site)

    def sites_of(self, point: int) -> Array:
        return _row(self.by_point, point)

    def only(self, sites: Array, points: Array) -> Incidence:
        return Incidence(self.covers[sites][:, points], self.lots[sites])


def _row(matrix: Any, row: int) -> Array:
    indices: Array = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
    return indices
