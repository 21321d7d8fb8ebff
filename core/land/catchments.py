"""Areas that hold the points of one facility and of no other."""

from __future__ import annotations

import numpy as np

from ..geometry.shapes import LINE, Shapes
from ..support.arrays import Array
from ..support.feedback import Feedback
from ..support.libraries import need
from . import polygons

CIRCLE_CORNERS = 64


def catchments(points: Array, owner: Array, sites: Array, feedback: Feedback) -> tuple[Array, Shapes]:
    """The owners that have points, and a feature for each: the land whose nearest point is one of its own."""
    points, first = np.unique(points, axis=1, return_index=True)
    middle, size = points.mean(axis=1, keepdims=True), max(float(np.ptp(points, axis=1).max()), 100.0)
    # Four far points close every cell.
    far = middle + 20 * size * np.array([[-1, 1.1, 0.9, -1.2], [-1, -0.9, 1.2, 1]])
    everything, label = np.hstack([points, far]), np.append(owner[first], [-1] * 4)
    cells = need("scipy.spatial").Voronoi(everything.T)
    feedback.check()
    sides, tips = label[cells.ridge_points], np.array(cells.ridge_vertices)
    borders = tips[(sides[:, 0] != sides[:, 1]) & (tips >= 0).all(axis=1)]
    lines = Shapes.pairs(
        cells.vertices[borders[:, 0]].T, cells.vertices[borders[:, 1]].T, np.arange(len(borders)), len(borders)
    )
    faces = list(need("shapely.ops").polygonize(polygons.load(lines)))

    inside = np.array([face.representative_point().coords[0] for face in faces])
    face_owner = label[need("scipy.spatial").cKDTree(everything.T).query(inside)[1]]
    near = np.abs(sites - middle).max(axis=0) <= size
    outline = _outline(np.hstack([points, sites[:, near]]), margin=size / 50)
    owners = np.unique(face_owner[face_owner >= 0])
    areas = [polygons.union([faces[face] for face in np.flatnonzero(face_owner == each)], feedback) for each in owners]
    return owners, polygons.to_shapes(polygons.intersection(area, outline) for area in areas)


def _outline(points: Array, margin: float) -> polygons.Geometry:
    """GEOS's buffer can be empty or cut short where the points are nearly in line, so circles round them check it."""
    hull = _hull(points)
    corners, angles = polygons.to_shapes([hull]).xy, np.linspace(0, 2 * np.pi, CIRCLE_CORNERS, endpoint=False)
    circle = margin * np.array([np.cos(angles), np.sin(angles)])
    around_circles, buffered = _hull((corners[:, :, None] + circle[:, None, :]).reshape(2, -1)), hull.buffer(margin)
    is_sound = buffered.is_valid and not buffered.is_empty and buffered.hausdorff_distance(around_circles) < margin / 50
    return buffered if is_sound else around_circles


def _hull(points: Array) -> polygons.Geometry:
    # A line is the quickest to load, and it needs two vertices.
    return polygons.load(Shapes.each(LINE, [np.hstack([points, points[:, :1]])]))[0].convex_hull
