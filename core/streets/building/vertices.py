"""Which vertices of street lines are the same node, and adding vertices to lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...geometry.shapes import Shapes
from ...support.arrays import Array, offsets, sort_by

# Heights that differ by more than this are different levels.
HEADROOM = 3.0
# Where most streets are this high, a line that is all at 0 was drawn without heights.
HIGH_GROUND = 30.0


class Additions(NamedTuple):
    """New vertices. Each goes into a path before the vertex `before`, and `order` sorts those that share a place."""

    path: Array
    before: Array
    order: Array
    xy: Array
    z: Array


def apart(z: Array, other: Array) -> Array:
    """An unknown height, NaN, is level with any other."""
    return np.asarray(np.abs(z - other) > HEADROOM)


def heights(lines: Shapes) -> Array:
    if lines.z is None:
        return np.broadcast_to(np.nan, lines.xy.shape[1])
    known = np.abs(lines.z[np.isfinite(lines.z) & (lines.z != 0)])
    if not len(known) or np.median(known) < HIGH_GROUND:
        return lines.z
    flat = np.maximum.reduceat(np.abs(lines.z), lines.start[:-1]) == 0
    return np.where(np.repeat(flat, lines.sizes), np.nan, lines.z)


def identify(lines: Shapes) -> tuple[Array, Array]:
    """A vertex for each node, and each vertex's node. Vertices are one node if they share a place and a level."""
    z = heights(lines)
    order, is_new = sort_by(*lines.xy)
    is_new[1:] |= np.diff(lines.xy[1][order]) != 0
    if lines.z is not None:
        order = order[sort_by(np.cumsum(is_new), z[order])[0]]
        is_new[1:] |= apart(z[order[1:]], z[order[:-1]])
    node_of = np.empty(len(order), np.intp)
    node_of[order] = np.cumsum(is_new) - 1
    return order[is_new], node_of


def without_repeats(lines: Shapes) -> Shapes:
    """No vertex follows itself, and no line is a single point."""
    first, z = lines.segment_starts(), heights(lines)
    first = first[(lines.xy[:, 1:] == lines.xy[:, :-1]).all(axis=0)[first]]
    repeats = first[~apart(z[first], z[first + 1])] + 1
    if len(repeats):
        lines = replace(
            lines,
            xy=np.delete(lines.xy, repeats, axis=1),
            z=None if lines.z is None else np.delete(lines.z, repeats),
            start=lines.start - np.searchsorted(repeats, lines.start),
        )
    return lines if (lines.sizes > 1).all() else lines.keep(lines.sizes > 1)


def with_vertices(lines: Shapes, additions: Sequence[Additions]) -> Shapes:
    path, before, order, xy, z = (np.concatenate(column, axis=-1) for column in zip(*additions))
    if not len(path):
        return lines
    sequence = np.lexsort((order, before, path))
    longer = replace(
        lines,
        xy=np.insert(lines.xy, before[sequence], xy[:, sequence], axis=1),
        z=None if lines.z is None else np.insert(lines.z, before[sequence], np.nan_to_num(z[sequence])),
        start=lines.start + offsets(np.bincount(path, minlength=len(lines.role))),
    )
    return without_repeats(longer)


def path_of_segments(lines: Shapes) -> Array:
    return np.repeat(np.arange(len(lines.role)), lines.sizes - 1)
