"""Where a point is, by the name of its street."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..geometry.segments import project
from ..geometry.shapes import Shapes
from ..support.arrays import Array, first_of_each
from ..support.text import tr
from .layer import Layer
from .projection import Projection

# A point is said to be on a street within the first of these distances in metres, and near one within the second.
ON_STREET, NEAR_STREET = 1.0, 300.0
# Drives and paths have no names, so this many of the nearest lines are asked for theirs.
MOST_ASKED = 30


@dataclass(frozen=True, eq=False)
class StreetNames:
    layer: Layer | None
    # In the working plane.
    lines: Shapes | None
    projection: Projection

    def at(self, points: Array) -> list[str]:
        """For each point of the working plane: "on" or "near" a named street, or nothing."""
        if self.layer is None or self.lines is None or not self.layer.has_names or not points.size:
            return [""] * points.shape[1]
        nearby = _nearest_lines(self.lines, points)
        asked = sorted({row for streets in nearby for _, row in streets})
        names = dict(zip(asked, self.layer.names(asked)))
        named = [[(gap, names[row]) for gap, row in streets if names[row]] for streets in nearby]
        return [_phrase(*streets[0]) if streets else "" for streets in named]

    def placing(self, layer: Layer) -> Layer:
        """The same layer, able to say where its features are."""
        return replace(layer, placer=partial(self._of_features, layer))

    def _of_features(self, layer: Layer, rows: Sequence[int] | Array) -> list[str]:
        drawn = np.intersect1d(rows, layer.shapes.feature).astype(np.intp)
        if self.layer is None or not self.layer.has_names or not len(drawn):
            return [""] * len(rows)
        shapes = layer.shapes.take(drawn)
        middles = self.projection.points_to_plane(np.mean(shapes.bounds(shapes.xy), axis=0), layer.crs)
        found = dict(zip(drawn.tolist(), self.at(middles)))
        return [found.get(int(row), "") for row in rows]


def _phrase(gap: float, name: str) -> str:
    return tr("on {name}", name=name) if gap <= ON_STREET else tr("near {name}", name=name)


def _nearest_lines(lines: Shapes, points: Array) -> list[list[tuple[float, int]]]:
    """For each point, the gap to each line that is near and that line's row, the nearest first."""
    first = lines.segment_starts()
    start, end = lines.xy[:, first], lines.xy[:, first + 1]
    low, high = np.minimum(start, end) - NEAR_STREET, np.maximum(start, end) + NEAR_STREET
    nearby = []
    for point in points.T[:, :, None]:
        near = np.flatnonzero((low[0] <= point[0]) & (point[0] <= high[0]))
        near = near[(low[1, near] <= point[1]) & (point[1] <= high[1, near])]
        rows, gaps = lines.feature_of_vertex(first[near]), project(point, start[:, near], end[:, near])[1]
        nearest = first_of_each(rows, gaps)
        nearest = nearest[np.argsort(gaps[nearest])][:MOST_ASKED]
        nearby.append([(float(gaps[each]), int(rows[each])) for each in nearest if gaps[each] <= NEAR_STREET])
    return nearby
