"""Slow, plain answers that share no code with the product."""

from fractions import Fraction
from itertools import combinations, product

import numpy as np
from scipy.optimize import linprog
from shapely.geometry import LineString, MultiPoint, Point, Polygon, box
from shapely.geometry.polygon import orient
from shapely.ops import unary_union


def worst_cost(points, weight, response, site):
    return (weight * np.abs(points - site).sum(axis=1) + response).max()


def lp_rows(points, weight, response):
    """rows @ (x, y, z) <= limits. A weight shaped (4, n) is for trips north, east, south and west."""
    north, east, south, west = np.broadcast_to(weight, (4, len(points)))
    rows = [np.column_stack([a, b, -np.ones(len(points))]) for a in (west, -east) for b in (south, -north)]
    limits = [(row[:, :2] * points).sum(axis=1) - response for row in rows]
    return np.vstack(rows), np.concatenate(limits)


def lp_optimum(points, weight, response):
    """The cost and the two ends of the optimal segment, from three linear programmes."""
    rows, limits = lp_rows(points, weight, response)
    cost = linprog([0, 0, 1], rows, limits, bounds=(None, None)).fun
    bounds = [(None, None), (None, None), (cost, cost + 1e-10)]
    return cost, np.array([linprog([sign, 0, 0], rows, limits, bounds=bounds).x[:2] for sign in (1, -1)])


def exact_optimum(points, weight, response):
    """The same in rational arithmetic, from the costliest pair."""
    rows = [[Fraction(value) for value in row] for row in np.column_stack([points, weight, response]).tolist()]
    cost = max(g for *_, g in rows)
    for (x, y, w, g), (a, b, v, h) in combinations(rows, 2):
        cost = max(cost, (w * v * (abs(x - a) + abs(y - b)) + w * h + v * g) / (w + v))
    sums = [(x + y - (cost - g) / w, x + y + (cost - g) / w) for x, y, w, g in rows]
    differences = [(y - x - (cost - g) / w, y - x + (cost - g) / w) for x, y, w, g in rows]
    ends = [
        (pick(span[side] for span in sums), pick(span[side] for span in differences))
        for side, pick in enumerate((max, min))
    ]
    return float(cost), np.array([[float((u - v) / 2), float((u + v) / 2)] for u, v in ends])


def edge_optimum(points, weight, response, start, end):
    """The lowest cost on an edge and the stretch that has it, by trying every crossing of two cost lines."""
    rows, limits = lp_rows(points, weight, response)
    value, slope = rows[:, :2] @ start - limits, rows[:, :2] @ (end - start)
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = ((value[:, None] - value) / (slope - slope[:, None])).ravel()
    along = np.concatenate([[0, 1], crossings[(crossings > 0) & (crossings < 1)]])
    costs = (value + along[:, None] * slope).max(axis=1)
    best = along[costs <= costs.min() + 1e-10]
    return costs.min(), start + np.outer([best.min(), best.max()], end - start)


def parts(geometry):
    if hasattr(geometry, "geoms"):
        return [part for member in geometry.geoms for part in parts(member)]
    return [] if geometry.is_empty else [geometry]


def as_geometry(ends):
    return Point(ends[0]) if np.abs(ends[0] - ends[1]).max() < 1e-7 else LineString(ends)


def constrained_optimum(points, weight, response, obstacles, allowed=None):
    """The cost and the optimal set as shapely geometries, by a search along every edge."""
    forbidden = unary_union(obstacles)
    free_cost, free_ends = (exact_optimum if np.ndim(weight) < 2 else lp_optimum)(points, weight, response)
    free, lines = as_geometry(free_ends), [forbidden.boundary]
    if allowed is not None:
        free = free.intersection(allowed)
        lines = [forbidden.boundary.intersection(allowed), allowed.boundary.difference(forbidden)]
    found = [(free_cost, part) for piece in parts(free) for part in parts(piece.difference(forbidden))]
    for line in (part for whole in lines for part in parts(whole)):
        vertices = np.array(line.coords)
        for start, end in zip(vertices, vertices[1:] if len(vertices) > 1 else vertices):
            cost, ends = edge_optimum(points, weight, response, start, end)
            found.append((cost, as_geometry(ends)))
    cost = min((cost for cost, _ in found), default=np.inf)
    return cost, [geometry for each, geometry in found if each <= cost + 1e-9]


def assert_same_set(pieces, expected, tolerance=1e-6):
    """Each set lies within the other, and no two pieces could be one."""
    found = [as_geometry(np.asarray(piece)) for piece in pieces]
    for these, those in ((found, expected), (expected, found)):
        for geometry in these:
            start, end = np.array(geometry.coords)[[0, -1]]
            for along in np.linspace(0, 1, 9):
                assert min(other.distance(Point(start + along * (end - start))) for other in those) < tolerance
    for first, second in combinations(found, 2):
        if first.distance(second) < tolerance:
            steps = [np.diff(np.array(piece.coords)[[0, -1]], axis=0)[0] for piece in (first, second)]
            assert abs(steps[0][0] * steps[1][1] - steps[0][1] * steps[1][0]) > tolerance, "only a corner may touch"


def assert_same_ends(piece, expected, tolerance=1e-9):
    piece, expected = np.asarray(piece), np.asarray(expected, dtype=float)
    assert min(np.abs(piece - expected).max(), np.abs(piece[::-1] - expected).max()) <= tolerance, (piece, expected)


def integer_case(rng, most=7, size=6):
    """Small whole numbers, so that ties, duplicates and collinear points are the rule."""
    count = rng.integers(1, most + 1)
    points = rng.integers(-size, size + 1, (count, 2)).astype(float)
    if rng.random() < 0.15:
        points[:, 1] = points[:, 0] * rng.integers(-1, 2)
    weight = rng.integers(1, rng.choice([2, 3, 5]), count).astype(float)
    return points, weight, rng.integers(0, rng.choice([1, 4, 30]), count).astype(float)


def random_polygon(rng, size=7):
    """On whole numbers: a box, a diamond, a convex hull, or a box with a hole or a notch."""
    x, y = rng.integers(-4, 5, 2)
    a, b = rng.integers(2, size, 2)
    frame = box(x - a, y - b, x + a, y + b)
    hull = MultiPoint(rng.integers(-size, size + 1, (5, 2)).tolist()).convex_hull
    return [
        frame,
        Polygon([(x - a, y), (x, y - a), (x + b, y - a + b), (x + b - a, y + b)]),
        hull if hull.area else frame,
        frame.difference(box(x - 1, y - 1, x + 1, y + 1)),
        frame.difference(Polygon([(x, y), (x + 20, y + 20), (x + 20, y - 20)])),
    ][rng.integers(5)]


def parabola_land(as_hole):
    """Above y = x²/20, sampled evenly, with sharp corners at the top."""
    x = np.linspace(-20, 20, 14)
    cup = Polygon([*zip(x, x**2 / 20), (20, 90), (-20, 90)])
    return box(-900, -900, 900, 900).difference(cup) if as_hole else cup


def convex_pieces(obstacles, allowed):
    """The permitted land as sets of half-planes (a, b, c) with ax + by ≤ c. Every polygon is convex."""

    def inner_sides(polygon):
        ring = np.array(orient(polygon).exterior.coords)
        normals = np.diff(ring, axis=0)[:, ::-1] * [1, -1]
        return np.column_stack([normals, (normals * ring[:-1]).sum(axis=1)])

    inside = np.empty((0, 3)) if allowed is None else inner_sides(allowed)
    return [np.vstack([inside, *outside]) for outside in product(*(-inner_sides(each) for each in obstacles))]


def lowest_total(points, weight, response, people, ceiling, half_planes):
    """The lowest sum of people times cost from one site, by a linear programme in x, y and each point's cost."""
    count, signs = len(points), np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
    rows = [[*(w * sign), *-np.eye(count)[index]] for index, w in enumerate(weight) for sign in signs]
    limits = [w * sign @ point - g for point, w, g in zip(points, weight, response) for sign in signs]
    rows += [[a, b, *np.zeros(count)] for a, b, _ in half_planes]
    bounds = [(None, None)] * 2 + [(0, ceiling if ceiling < np.inf else None)] * count
    found = linprog([0, 0, *people], rows, [*limits, *half_planes[:, 2]], bounds=bounds)
    return found.fun if found.success else np.inf
