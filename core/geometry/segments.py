"""Where straight segments meet, for many at once. A set of segments is a pair of (2, n) arrays: starts and ends."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..support.arrays import Array, blocks, columns, cross, norm, offsets, ranks, sort_by
from ..support.feedback import Feedback

Segments = tuple[Array, Array]
# Up to here, trying every pair is quicker than sorting into cells.
FEW_PAIRS = 50_000


def point_at(segments: Segments, index: Array, along: Array) -> Array:
    start, end = columns(segments[0], index), columns(segments[1], index)
    return np.where(along == 1, end, start + along * (end - start))


def project(points: Array, start: Array, end: Array) -> tuple[Array, Array]:
    """For each point and its segment: how far along the segment the nearest spot is, and the distance to that."""
    direction, offset = end - start, points - start
    squared = (direction**2).sum(axis=0)
    along = ((offset * direction).sum(axis=0) / np.where(squared > 0, squared, 1)).clip(0, 1)
    return along, norm(offset - along * direction)


def inside(segments: Segments, low: Array, high: Array) -> tuple[Array, Array]:
    """Where along each segment it enters and leaves a box; it misses if the first is the greater.

    Extra axes broadcast, for many segments against many boxes.
    """
    start, end = segments
    low, high = (corner[:, None] if corner.ndim == 1 else corner for corner in (low, high))
    between = (low <= start) & (start <= high)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        first = np.where(start == end, np.where(between, -np.inf, np.inf), (low - start) / (end - start))
        second = np.where(start == end, np.inf, (high - start) / (end - start))
    return np.minimum(first, second).max(axis=0).clip(0), np.maximum(first, second).min(axis=0).clip(None, 1)


def clip(segments: Segments, low: Array, high: Array) -> Segments:
    first, last = inside(segments, low, high)
    kept = np.flatnonzero(first <= last)
    return point_at(segments, kept, first[kept]), point_at(segments, kept, last[kept])


def chop(segments: Segments, length: float) -> tuple[Array, Array]:
    """Cut into pieces no longer than `length`; return each piece's segment and middle."""
    counts = np.ceil(norm(segments[1] - segments[0]) / length).astype(np.intp).clip(1)
    first = offsets(counts)
    middles = np.empty((2, first[-1]))
    for block in blocks(len(counts)):
        index, place = ranks(counts[block])
        index += block.start
        middles[:, first[block.start] : first[block.stop]] = point_at(segments, index, (place + 0.5) / counts[index])
    return np.repeat(np.arange(len(counts)), counts), middles


def typical_length(*sets: Segments) -> float:
    """A length to chop at: near that of most segments, yet long enough that the pieces stay few."""
    lengths = np.concatenate([norm(end - start) for start, end in sets])
    return max(float(np.median(lengths)), float(lengths.mean()) / 2) or 1.0


def meetings(
    first: Segments, second: Segments, tolerance: float, feedback: Feedback
) -> tuple[Array, Array, Array, Array]:
    """Where a segment of `second` crosses one of `first`, or ends within `tolerance` of it.

    Returns the index and the place along it for `first`, then the same for `second`.
    """
    found = [(np.empty(0, np.intp), np.empty(0), np.empty(0, np.intp), np.empty(0))]
    for own, other in neighbours(first, second, tolerance):
        feedback.check()
        start, end, other_start, other_end = (
            first[0][:, own],
            first[1][:, own],
            second[0][:, other],
            second[1][:, other],
        )
        direction, other_direction, offset = end - start, other_end - other_start, other_start - start
        slant = cross(direction, other_direction)
        slant[slant == 0] = np.nan
        along, other_along = cross(offset, other_direction) / slant, cross(offset, direction) / slant
        hit = (along > 0) & (along < 1) & (other_along > 0) & (other_along < 1)
        # Rounding can make two collinear segments seem to cross anywhere along their line.
        hit &= norm(along * direction - offset - other_along * other_direction) <= tolerance
        found.append((own[hit], along[hit], other[hit], other_along[hit]))
        for side, tip in enumerate((other_start, other_end)):
            along, distance = project(tip, start, end)
            hit = distance <= tolerance
            found.append((own[hit], along[hit], other[hit], np.full(hit.sum(), float(side))))
    own, along, other, other_along = (np.concatenate(column) for column in zip(*found))
    return own, along, other, other_along


def touches(points: Array, segments: Segments, distance: float, feedback: Feedback) -> Array:
    """Which points are within `distance` of some segment."""
    near = np.zeros(points.shape[1], dtype=bool)
    start, end = segments
    if points.shape[1] * start.shape[1] <= FEW_PAIRS:
        return np.asarray((project(points[:, :, None], start[:, None], end[:, None])[1] <= distance).any(axis=1))
    for point, segment in neighbours((points, points), segments, distance):
        feedback.check()
        near[point[project(points[:, point], start[:, segment], end[:, segment])[1] <= distance]] = True
    return near


def joined(pieces: list[Array], tolerance: float, feedback: Feedback) -> list[Array]:
    """Join pieces that continue one another, and drop points that repeat or lie on a segment.

    Each piece has its two ends as columns. They come back from left to right.
    """
    ends = np.array(pieces)
    lengths = norm((ends[:, :, 1] - ends[:, :, 0]).T)
    points, waiting = (
        ends[lengths <= tolerance].mean(axis=2).T,
        ends[np.argsort(-lengths)][: (lengths > tolerance).sum()],
    )
    found: list[Array] = []
    while len(waiting):
        feedback.check()
        origin, heading = waiting[0, :, 0], np.diff(waiting[0])[:, 0]
        heading /= norm(heading) * (1 if tuple(heading) > (0, 0) else -1)
        offset = (waiting - origin[:, None]).transpose(1, 0, 2)
        in_line = (np.abs(cross(heading, offset)) <= tolerance).all(axis=1)
        tips, along = np.hstack(list(waiting[in_line])), np.tensordot(heading, offset[:, in_line], 1)
        # Sweep the line: a run goes on while more pieces have begun than have ended.
        is_last = np.column_stack([along[:, 0] > along[:, 1], along[:, 0] <= along[:, 1]]).ravel()
        order = np.argsort(along.ravel() + tolerance * is_last, kind="stable")
        closes = np.flatnonzero(np.cumsum(np.where(is_last[order], -1, 1)) == 0)
        found += [tips[:, order[[first, last]]] for first, last in zip(np.append(0, closes[:-1] + 1), closes)]
        waiting = waiting[~in_line]
    if found:
        start, end = np.array(found).T
        points = points[:, ~touches(points, (start, end), tolerance, feedback)]
    while points.size:
        found.append(points[:, [0, 0]])
        points = points[:, norm(points - points[:, :1]) > tolerance]
    return sorted(found, key=lambda piece: tuple(piece[:, 0]))


def cut(count: int, index: Array, along: Array) -> tuple[Array, Array, Array]:
    """Cut `count` segments at these places; return each part's segment, and where on it the part starts and ends."""
    cuts = np.lexsort((along, index))
    index = np.concatenate([np.arange(count), index[cuts], np.arange(count)])
    along = np.concatenate([np.zeros(count), along[cuts], np.ones(count)])
    order = sort_by(index, along)[0]
    index, along = index[order], along[order]
    parts = np.flatnonzero((index[1:] == index[:-1]) & (along[1:] > along[:-1]))
    return index[parts], along[parts], along[parts + 1]


def neighbours(first: Segments, second: Segments, tolerance: float) -> Iterator[tuple[Array, Array]]:
    """Batches of index pairs that pass through the same cell of a square grid. A pair may come more than once."""
    if not (first[0].size and second[0].size):
        return
    length = typical_length(first, second)
    (own_cells, own), (other_cells, other) = (_cells(segments, length, tolerance) for segments in (first, second))
    low, high = np.searchsorted(other_cells, own_cells), np.searchsorted(other_cells, own_cells, side="right")
    for batch in blocks(len(own)):
        entry, place = ranks(high[batch] - low[batch])
        pairs = np.unique(own[batch][entry] * second[0].shape[1] + other[low[batch][entry] + place])
        yield np.divmod(pairs, second[0].shape[1])


def _cells(segments: Segments, length: float, tolerance: float) -> tuple[Array, Array]:
    """Each cell that a segment may touch, sorted, with that segment."""
    index, middle = chop(segments, length)
    reach = np.abs(segments[1] - segments[0])[:, index] / np.bincount(index)[index] / 2 + tolerance
    # A piece is smaller than a cell, so it touches at most the four cells that hold the corners of its bounds.
    low, high = (
        np.floor(corner / (length + 3 * tolerance)).astype(np.int64) for corner in (middle - reach, middle + reach)
    )
    wide, tall = high > low
    corners = [(low, low, np.ones_like(wide)), (high, low, wide), (low, high, tall), (high, high, wide & tall)]
    cells = np.concatenate([((column[0] << 32) + row[1])[where] for column, row, where in corners])
    owners = np.concatenate([index[where] for _, _, where in corners])
    order = np.argsort(cells)
    return cells[order], owners[order]
