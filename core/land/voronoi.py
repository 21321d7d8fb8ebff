"""The land that is nearest to each owner's points."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..geometry.shapes import Shapes
from ..support.arrays import Array, cross, first_at_each_place, norm
from ..support.feedback import Feedback
from ..support.libraries import need
from . import polygons

NOBODY = -1
# Qhull cannot be interrupted, and takes a fraction of a second for this many points.
TILE_POINTS = 20_000


def nearest_land(points: Array, owner: Array, feedback: Feedback) -> tuple[Array, list[polygons.Geometry]]:
    """The owners, and the land of each. Of points at one place, the first has the land."""
    first = first_at_each_place(points)
    points, owner = points[:, first], owner[first]
    far = _far_points(points)
    if len(owner) > TILE_POINTS:
        kept = np.concatenate([tile[_may_border(points[:, tile], owner[tile])] for tile in _tiles(points, feedback)])
        points, owner = points[:, kept], owner[kept]
    everything, label = np.hstack([points, far]), np.append(owner, [NOBODY] * 4)
    # Qhull merges close points that are far from the origin.
    middle = points.mean(axis=1)
    cells = need("scipy.spatial").Voronoi(everything.T - middle)
    feedback.check()
    sides, tips = label[cells.ridge_points], np.array(cells.ridge_vertices)
    borders = tips[(sides[:, 0] != sides[:, 1]) & (tips >= 0).all(axis=1)]
    start, end = (cells.vertices[tip] + middle for tip in borders.T)
    lines = Shapes.pairs(start.T, end.T, np.arange(len(borders)), len(borders))
    faces = list(need("shapely.ops").polygonize(polygons.load(lines)))
    inside = np.array([face.representative_point().coords[0] for face in faces])
    face_owner = label[need("scipy.spatial").cKDTree(everything.T).query(inside)[1]]
    owners = np.unique(face_owner[face_owner != NOBODY])
    return owners, [
        polygons.union([faces[face] for face in np.flatnonzero(face_owner == each)], feedback) for each in owners
    ]


def middle_and_size(points: Array) -> tuple[Array, float]:
    return points.mean(axis=1, keepdims=True), max(float(np.ptp(points, axis=1).max()), 100.0)


def _far_points(points: Array) -> Array:
    """Four that close every cell."""
    middle, size = middle_and_size(points)
    return np.asarray(middle + 20 * size * np.array([[-1, 1.1, 0.9, -1.2], [-1, -0.9, 1.2, 1]]))


def _tiles(points: Array, feedback: Feedback) -> Iterator[Array]:
    """The indices of the points, in lots whose boxes do not overlap."""
    waiting = [np.arange(points.shape[1])]
    while waiting:
        feedback.check()
        tile = waiting.pop()
        if len(tile) <= TILE_POINTS:
            yield tile
        else:
            along = points[np.argmax(np.ptp(points[:, tile], axis=1)), tile]
            waiting += np.array_split(tile[np.argpartition(along, len(tile) // 2)], 2)


def _may_border(points: Array, owner: Array) -> Array:
    """Which of a tile's points may have a neighbour of another owner. No border moves if the others are left out.

    A Delaunay triangle whose circle lies within the tile's box is one of the whole town's too.
    """
    points = points - points.mean(axis=1, keepdims=True)
    everything, label = np.hstack([points, _far_points(points)]), np.append(owner, [NOBODY] * 4)
    triangles = need("scipy.spatial").Delaunay(everything.T).simplices
    centre, radius = _circumcircles(*(everything[:, corner] for corner in triangles.T))
    room = np.minimum(centre - points.min(axis=1, keepdims=True), points.max(axis=1, keepdims=True) - centre)
    is_inner = (radius < room.min(axis=0)) & (np.ptp(label[triangles], axis=1) == 0)
    return np.isin(np.arange(len(owner)), triangles[~is_inner])


def _circumcircles(a: Array, b: Array, c: Array) -> tuple[Array, Array]:
    """A flat triangle gets a radius that is not finite."""
    ab, ac = b - a, c - a
    towards = ac * norm(ab) ** 2 - ab * norm(ac) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        offset = np.array([towards[1], -towards[0]]) / (2 * cross(ab, ac))
    return a + offset, norm(offset)
