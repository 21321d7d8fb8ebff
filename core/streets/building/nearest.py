"""The nearest point of the nearest street."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ...geometry.boxes import Box
from ...geometry.segments import Segments, chop, point_at, project, typical_length
from ...support.arrays import Array, blocks, columns, norm
from ...support.feedback import Feedback
from ...support.libraries import need

# Streets are equally near if they differ by less than this many metres, and are two if this many metres apart.
AS_NEAR_AS, APART = 1e-6, 1.0


class Nearest:
    def __init__(self, segments: Segments, feedback: Feedback) -> None:
        self._segments, self._feedback = segments, feedback
        self._is_new = True

    @cached_property
    def _pieces(self) -> tuple[float, Array, Any]:
        """Their greatest length, the segment of each, and a tree of their middles."""
        self._feedback.check()
        length = typical_length(self._segments)
        segment_of, middles = chop(self._segments, length)
        self._feedback.check()
        return length, segment_of, need("scipy.spatial").cKDTree(middles.T, balanced_tree=False)

    def to(self, points: Array) -> tuple[Array, Array, Array]:
        """For each point: the segment, the place along it, and the distance."""
        is_first, self._is_new = self._is_new, False
        return (self._to_lone(points) if is_first and points.shape[1] == 1 else None) or self._by_tree(points)

    def _to_lone(self, point: Array) -> tuple[Array, Array, Array] | None:
        """One point is not worth a tree, unless there is a tie to settle."""
        start, end = self._segments
        reach = norm(start[:, :: start.shape[1] // 4096 + 1] - point).min() + APART
        box = Box.around(point).grown(reach)
        options = np.flatnonzero(box.meets(np.minimum(start, end), np.maximum(start, end)))
        places, gaps = project(point, columns(start, options), columns(end, options))
        best = np.flatnonzero(gaps <= gaps.min(initial=np.inf) + AS_NEAR_AS)
        return (options[best], places[best], gaps[best]) if len(best) == 1 else None

    def _by_tree(self, points: Array) -> tuple[Array, Array, Array]:
        count, (piece_length, segment_of, tree) = points.shape[1], self._pieces
        segment, along, distance = np.empty(count, np.intp), np.empty(count), np.empty(count)
        # Neighbours are looked up together, which keeps to the processor's cache.
        unsure, tried = np.lexsort((points[1], np.floor(points[0] / (8 * piece_length)))), 2
        while len(unsure):
            tried = min(4 * tried, len(segment_of))
            sure = np.zeros(count, dtype=bool)
            for batch in blocks(len(unsure), 2**16 // tried + 1):
                self._feedback.check()
                which = unsure[batch]
                reached, pieces = (each.reshape(len(which), -1) for each in tree.query(points[:, which].T, tried))
                options = segment_of[pieces]
                start, end = (columns(tips, options) for tips in self._segments)
                places, gaps = project(columns(points, which)[:, :, None], start, end)
                best = np.arange(len(which)), self._first_of_nearest(options, places, gaps)
                segment[which], along[which], distance[which] = options[best], places[best], gaps[best]
                # A piece that was not tried has its middle farther off, and reaches only half its length nearer.
                sure[which] = gaps[best] + AS_NEAR_AS <= reached[:, -1] - piece_length / 2
            unsure = unsure[~sure[unsure]] if tried < len(segment_of) else unsure[:0]
        return segment, along, distance

    def _first_of_nearest(self, options: Array, places: Array, gaps: Array) -> Array:
        """A tie goes to the street that was drawn first. Left to rounding, two points at one place could part ways."""
        best = gaps.argmin(axis=1)
        is_tied = gaps <= gaps[np.arange(len(best)), best, None] + AS_NEAR_AS
        first = np.where(is_tied, options, self._segments[0].shape[1]).argmin(axis=1)
        rows = np.flatnonzero(first != best)
        feet = [point_at(self._segments, options[rows, each[rows]], places[rows, each[rows]]) for each in (best, first)]
        rows = rows[norm(feet[0] - feet[1]) > APART]
        best[rows] = first[rows]
        return np.asarray(best)


def near_pairs(
    points: Array, segments: Segments, distance: float, feedback: Feedback
) -> tuple[Array, Array, Array, Array]:
    """Every point within `distance` of a segment that does not end at it: both, the place along, and the distance."""
    found = [np.empty((2, 0), np.intp)]
    if points.size and segments[0].size:
        tree = need("scipy.spatial").cKDTree(points.T, balanced_tree=False, compact_nodes=False)
        segment_of, middles = chop(segments, 2 * typical_length(segments))
        reach = (norm(segments[1] - segments[0]) / np.bincount(segment_of) / 2)[segment_of] + distance * 1.000001
        for batch in blocks(len(segment_of), 1 << 16):
            feedback.check()
            piece, point = _within(tree, middles[:, batch], reach[batch])
            segment = segment_of[batch][piece]
            is_end = [(tips[:, segment] == points[:, point]).all(axis=0) for tips in segments]
            found.append(np.array([point, segment])[:, ~(is_end[0] | is_end[1])])
    point, segment = np.concatenate(found, axis=1)
    point, segment = np.divmod(np.unique(point.astype(np.int64) * segments[0].shape[1] + segment), segments[0].shape[1])
    along, gap = project(points[:, point], segments[0][:, segment], segments[1][:, segment])
    close = gap <= distance
    return point[close], segment[close], along[close], gap[close]


def _within(tree: Any, centres: Array, reach: Array) -> tuple[Array, Array]:
    """Each centre with each point within its reach. Most reach only their segment's own two ends."""
    found, unsure, tried = [], np.arange(len(reach)), 3
    while len(unsure):
        distances, points = tree.query(centres[:, unsure].T, tried, distance_upper_bound=reach[unsure].max())
        within = distances <= reach[unsure, None]
        row, column = np.nonzero(within & ~within[:, -1:])
        found.append(np.array([unsure[row], points[row, column]]))
        unsure, tried = unsure[within[:, -1]], 4 * tried
    centre, point = np.concatenate(found, axis=1)
    return centre, point
