"""A sparse table of what each site saves each point, read in blocks so that the whole is never copied."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...support.arrays import Array, blocks, offsets
from ..clock import Clock

# A block of this many entries stays in the processor's cache.
BLOCK = 1 << 16


def row(matrix: Any, site: int) -> tuple[Array, Array]:
    """The points that a site saves something, and how much."""
    entries = slice(matrix.indptr[site], matrix.indptr[site + 1])
    return matrix.indices[entries], matrix.data[entries]


class Rows(NamedTuple):
    """Some rows of the table, end to end. Unlike scipy's matrices, they cost nothing to make."""

    starts: Array
    points: Array
    saved: Array

    @classmethod
    def joined(cls, parts: list[Rows]) -> Rows:
        starts = offsets(np.concatenate([np.diff(part.starts) for part in parts]))
        points, saved = [part.points for part in parts], [part.saved for part in parts]
        return cls(starts, np.concatenate(points), np.concatenate(saved))

    def above(self, level: Array) -> Rows:
        """Only the entries above their point's level."""
        kept = np.flatnonzero(self.saved > level.take(self.points))
        return Rows(kept.searchsorted(self.starts), self.points.take(kept), self.saved.take(kept))

    def only(self, rows: Array) -> Rows:
        lengths = self.starts[rows + 1] - self.starts[rows]
        starts = offsets(lengths)
        kept = np.arange(starts[-1]) + np.repeat(self.starts[rows] - starts[:-1], lengths)
        return Rows(starts, self.points.take(kept), self.saved.take(kept))

    def surplus(self, level: Array) -> Array:
        """For each row, the sum of what its entries have above their points' levels."""
        # A last zero gives empty rows at the end somewhere to start.
        padded = np.empty(len(self.points) + 1)
        padded[-1] = 0
        surplus = level.take(self.points, out=padded[:-1], mode="clip")
        np.subtract(self.saved, surplus, out=surplus)
        np.maximum(surplus, 0, out=surplus)
        return np.where(self.starts[1:] > self.starts[:-1], np.add.reduceat(padded, self.starts[:-1]), 0.0)


class Savings:
    def __init__(self, matrix: Any, required: Array | None) -> None:
        """`matrix` is CSR, sites by points. `required` masks the points that need an entry of some chosen site."""
        self.matrix, self.sites = matrix, np.arange(matrix.shape[0])
        self._lengths = np.diff(matrix.indptr)
        # For each point, the most that any site saves it.
        self.most = np.zeros(matrix.shape[1])
        for site in range(matrix.shape[0]):
            points, saved = row(matrix, site)
            points = points.astype(np.intp)
            self.most[points] = np.maximum(self.most.take(points), saved)
        parts = list(blocks(matrix.nnz))
        self.is_whole = all((matrix.data[part] == np.rint(matrix.data[part])).all() for part in parts)
        # In a cover, a point is saved the same by every site that saves it anything.
        self.is_cover = all((matrix.data[part] == self.most.take(matrix.indices[part])).all() for part in parts)
        # For each point, what it counts for with no site. To miss a required point costs more than any plan saves.
        self.floor = np.zeros(matrix.shape[1])
        if required is not None:
            self.floor[required] = -2 * self.most.sum()

    def entries(self, sites: Array) -> int:
        return int(self._lengths[sites].sum())

    def rows(self, sites: Array) -> Rows:
        # Consecutive rows need no copy.
        if len(sites) and (np.diff(sites) == 1).all():
            starts = self.matrix.indptr[sites[0] : sites[-1] + 2]
            entries = slice(starts[0], starts[-1])
            return Rows(starts - starts[0], self.matrix.indices[entries].astype(np.intp), self.matrix.data[entries])
        part = self.matrix[sites]
        return Rows(part.indptr, part.indices.astype(np.intp), part.data)

    def in_blocks(self, sites: Array, least_length: int = 1) -> list[Array]:
        """The sites, cut into runs of about a block. A shorter row counts as `least_length`."""
        block = np.cumsum(np.maximum(self._lengths[sites], least_length)) // BLOCK
        return np.split(sites, np.flatnonzero(np.diff(block)) + 1)

    def read(self, sites: Array, clock: Clock) -> Iterator[Rows]:
        for block in self.in_blocks(sites):
            clock.left()
            yield self.rows(block)

    def served(self, sites: Array) -> Array:
        """For each point, the most that these sites save it."""
        served = self.floor.copy()
        for site in sites.tolist():
            points, saved = row(self.matrix, site)
            served[points] = np.maximum(served[points], saved)
        return served

    def surplus(self, sites: Array, level: Array, clock: Clock) -> Array:
        """For each of the sites, the sum of what it saves the points above their levels."""
        if self.is_cover and 4 * len(sites) > len(self.sites):
            clock.left()
            return np.asarray(self.matrix @ self.part_above(level))[sites]
        return np.concatenate([rows.surplus(level) for rows in self.read(sites, clock)])

    def part_above(self, level: Array) -> Array:
        """For each point of a cover, the part of its entries that lies above the level."""
        return np.asarray(np.maximum(self.most - level, 0) / np.where(self.most > 0, self.most, 1))
