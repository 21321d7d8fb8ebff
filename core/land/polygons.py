"""The bridge to shapely, using only what versions 1.8 and 2 share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np

from .. import wkb
from ..arrays import Array, blocks
from ..feedback import Feedback
from ..grid import Box
from ..libraries import need
from ..shapes import SHELL, Shapes

Geometry = Any
MITRE = 2
# Few enough that one union returns well within a second, so that Cancel is heard.
UNION_BATCH = 2000


def load(shapes: Shapes) -> list[Geometry]:
    loads = need("shapely.wkb").loads
    return [loads(blob) if blob else empty() for blob in wkb.write(shapes)]


def to_shapes(geometries: Iterable[Geometry]) -> Shapes:
    return wkb.read([b"" if geometry.is_empty else geometry.wkb for geometry in geometries])


@cache
def empty() -> Geometry:
    return need("shapely.geometry").Polygon()


def polygon(ring: Array) -> Geometry:
    return load(Shapes.each(SHELL, [ring]))[0]


def square(centre: Array, half_side: float) -> Geometry:
    return polygon(Box(centre - half_side, centre + half_side).ring)


def point(xy: Array) -> Geometry:
    return need("shapely.geometry").Point(*xy)


def areal(geometry: Geometry) -> Geometry:
    """Without the stray lines and points that an overlay can leave."""
    if geometry.geom_type in ("Polygon", "MultiPolygon"):
        return geometry
    shapes = to_shapes([geometry])
    return load(shapes.keep(shapes.role >= SHELL))[0]


def union(geometries: Sequence[Geometry], feedback: Feedback | None = None) -> Geometry:
    """Give neighbours one after another: each batch then dissolves most of its own edges."""
    unary_union = need("shapely.ops").unary_union
    parts = [geometry for geometry in geometries if not geometry.is_empty]
    size = UNION_BATCH
    while len(parts) > 1:
        merged = []
        for batch in blocks(len(parts), size):
            if feedback:
                feedback.check()
            merged.append(unary_union(parts[batch]))
        parts, size = merged, 8
    return parts[0] if parts else empty()


def offset(geometry: Geometry, distance: float) -> Geometry:
    """Move every edge outward by a small distance, keeping corners sharp."""
    # Shrinking must give back the tip of a narrow notch; growing must not send long spikes at the neighbours.
    return geometry.buffer(distance, join_style=MITRE, mitre_limit=50 if distance < 0 else 5)


def covers(geometry: Geometry, points: Array) -> Array:
    """Which points are in the interior of the geometry."""
    if geometry.is_empty or not points.size:
        return np.zeros(points.shape[1], dtype=bool)
    shapely = need("shapely")
    if not hasattr(shapely, "contains_xy"):
        return np.asarray(need("shapely.vectorized").contains(geometry, *np.ascontiguousarray(points)))
    shapely.prepare(geometry)
    return np.asarray(shapely.contains_xy(geometry, *points))


def load_repaired(shapes: Shapes, feedback: Feedback) -> tuple[list[Geometry], list[int]]:
    """A valid geometry for each feature, and the features that had to be repaired."""
    last = shapes.start[1:] - 1
    # GEOS refuses even to read a ring that is open or has too few vertices.
    malformed = (shapes.sizes < 4) | (shapes.xy[:, shapes.start[:-1]] != shapes.xy[:, last]).any(axis=0)
    unreadable = np.isin(shapes.feature, shapes.feature[malformed])
    broken = set(shapes.feature[malformed].tolist())
    readable = shapes.keep(~unreadable) if broken else shapes
    geometries: list[Geometry] = []
    for batch in blocks(shapes.count, UNION_BATCH):
        feedback.check()
        loaded = load(readable.take(np.arange(batch.start, batch.stop)))
        broken.update(batch.start + index for index, geometry in enumerate(loaded) if not geometry.is_valid)
        geometries += loaded
    for feature in broken:
        feedback.check()
        geometries[feature] = _repair(shapes.take(np.array([feature])))
    return geometries, sorted(broken)


def _repair(feature: Shapes) -> Geometry:
    """Each part is its shell less its holes, and parts add up: overlaps must not cancel into buildable land."""
    make_valid = need("shapely.validation").make_valid
    parts: list[list[Geometry]] = []
    for index, role in enumerate(feature.role):
        ring = feature.path(index)
        if role == SHELL:
            parts.append([])
        closed = np.column_stack([ring, ring[:, 0]])
        parts[-1].append(areal(make_valid(polygon(closed))) if ring.shape[1] >= 3 else empty())
    areas = []
    for shell, *holes in parts:
        # A "hole" that lies outside its shell is drawn filled, as another part.
        outside = [hole for hole in holes if not shell.intersection(hole).area]
        areas += [shell.difference(union(holes)), *outside]
    return areal(union(areas))
