"""Areas that hold the points of one facility and of no other."""

from __future__ import annotations

import numpy as np

from ..geometry.shapes import LINE, Shapes
from ..support.arrays import Array, columns, first_at_each_place, norm, ranks
from ..support.feedback import Feedback
from ..support.libraries import need
from . import polygons
from .voronoi import NOBODY, middle_and_size, nearest_land

CIRCLE_CORNERS = 64
# In metres: streets are sampled this often, and land this far from all of them and from the demand is nobody's. So a
# catchment ends half as far from its last street, and spans no water that is twice as wide.
STEP, EMPTY = 12.0, 90.0
MOST_SAMPLES = 300_000


def catchments(points: Array, owner: Array, sites: Array, feedback: Feedback) -> tuple[Array, Shapes]:
    """The owners that have points, and a feature for each: the land whose nearest point is one of its own."""
    owners, areas = nearest_land(points, owner, feedback)
    feedback.check()
    middle, size = middle_and_size(columns(points, first_at_each_place(points)))
    near = np.abs(sites - middle).max(axis=0) <= size
    outline = _outline(np.hstack([points, sites[:, near]]), margin=size / 50)
    feedback.check()
    return owners, polygons.to_shapes(polygons.intersection(area, outline) for area in areas)


def along_streets(
    points: Array, owner: Array, lines: Shapes, of_lines: Array | None, feedback: Feedback
) -> tuple[Array, Shapes]:
    """The land beside each owner's lines and points. Without owners of their own, lines go by the nearest point."""
    start, end = lines.segments()
    metres = norm(end - start)
    step = max(STEP, float(metres.sum()) / MOST_SAMPLES)
    counts = np.ceil(metres / step).astype(np.intp)
    segment, place = ranks(counts)
    samples = start[:, segment] + (end - start)[:, segment] * (place + 0.5) / counts[segment]
    if of_lines is None:
        of_samples = owner[need("scipy.spatial").cKDTree(points.T).query(samples.T)[1]]
    else:
        of_samples = of_lines[lines.feature_of_vertex(lines.segment_starts())[segment]]
    known = np.hstack([points, samples])
    feedback.check()
    empty = _empty_land(known, max(EMPTY, 2 * step))
    feedback.check()
    labels = np.concatenate([owner, of_samples, np.full(empty.shape[1], NOBODY)])
    owners, areas = nearest_land(np.hstack([known, empty]), labels, feedback)
    return owners, polygons.to_shapes(areas)


def _empty_land(points: Array, metres: float) -> Array:
    """The nodes of a lattice that are just over so far from every point."""
    cell, steps = metres / 2, np.arange(-3, 4)
    nodes = np.unique(np.rint(points[0] / cell) + 1j * np.rint(points[1] / cell))
    for direction in (1, 1j):
        nodes = np.unique(nodes[:, None] + direction * steps)
    lattice = cell * np.array([nodes.real, nodes.imag])
    gaps = need("scipy.spatial").cKDTree(points.T).query(lattice.T, distance_upper_bound=2 * metres)[0]
    return np.asarray(lattice[:, (gaps >= metres) & (gaps < metres + 1.5 * cell)])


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
