"""Obstacles, allowed areas, seams, clearance and arcs, on plain arrays."""

import numpy as np
import pytest
from oracles import (
    assert_same_ends,
    assert_same_set,
    constrained_optimum,
    integer_case,
    parabola_land,
    random_polygon,
    worst_cost,
)
from shapely.affinity import rotate, scale, translate
from shapely.geometry import MultiPolygon, Point, Polygon, box
from shapely.ops import unary_union

from rectilinear_minimax.core import NoSiteError, solve
from rectilinear_minimax.core.grid.methods import METHODS


@pytest.mark.parametrize("shift", [0, 1e7])
@pytest.mark.parametrize("with_allowed", [False, True])
def test_matches_a_search_along_every_edge(shift, with_allowed):
    rng = np.random.default_rng(7)
    several = 0
    for case in range(250):
        points, weight, response = integer_case(rng)
        obstacles = [random_polygon(rng) for _ in range(rng.integers(1, 4))]
        allowed = random_polygon(rng, 10) if with_allowed else None
        cost, expected = constrained_optimum(points, weight, response, obstacles, allowed)
        options = {
            "obstacles": [translate(obstacle, shift, shift) for obstacle in obstacles],
            "allowed": translate(allowed, shift, shift) if with_allowed else None,
            "method": case % len(METHODS),
        }
        if not expected:
            with pytest.raises(NoSiteError, match="cover all of the allowed"):
                solve(*(points + shift).T, weight, response, **options)
            continue
        solution = solve(*(points + shift).T, weight, response, **options)
        assert solution.cost == pytest.approx(cost, abs=1e-7 if shift else 1e-11)
        assert_same_set([piece - shift for piece in solution.pieces], expected)
        several += len(solution.pieces) > 1
    assert several > 10


@pytest.mark.parametrize(("seed", "case"), [(7, 94), (33, 223), (35, 114)])
def test_an_allowed_edge_that_runs_along_an_obstacle_edge(seed, case):
    """In these draws the two edges coincide but for rounding, where overlaying lines on polygons goes wrong."""
    rng = np.random.default_rng(seed)
    for _ in range(case + 1):
        demand = integer_case(rng)
        obstacles = [random_polygon(rng) for _ in range(rng.integers(1, 4))]
        allowed = random_polygon(rng, 10)
    solution = solve(*demand[0].T, *demand[1:], obstacles=obstacles, allowed=allowed)
    assert_same_set(solution.pieces, constrained_optimum(*demand, obstacles, allowed)[1])


def test_many_weighted_points_among_many_obstacles():
    rng = np.random.default_rng(8)
    for _ in range(6):
        points, weight, response = rng.uniform(0, 100, (12, 2)), rng.uniform(1, 9, 12), rng.uniform(0, 200, 12)
        obstacles = [Point(centre).buffer(9, 2) for centre in rng.normal(50, 14, (60, 2))]
        cost, expected = constrained_optimum(points, weight, response, obstacles)
        solution = solve(*points.T, weight, response, obstacles=obstacles)
        assert solution.cost == pytest.approx(cost, rel=1e-12)
        assert_same_set(solution.pieces, expected)


def test_every_point_on_the_envelope():
    weight = np.linspace(1, 3, 400)
    points, response = np.zeros((400, 2)), 1000 - 25 * weight**2
    for half in (5, 60, 100, 140, 400):
        solution = solve(*points.T, weight, response, obstacles=box(-half, -2 * half, 3 * half, 2 * half))
        assert solution.cost == pytest.approx(worst_cost(points, weight, response, [-half, 0]), rel=1e-13)


def test_a_turned_and_stretched_grid():
    rng = np.random.default_rng(9)
    for _ in range(40):
        points, weight, response = integer_case(rng)
        obstacle = random_polygon(rng)
        cost, expected = constrained_optimum(points, weight, response, [obstacle])

        def to_map(geometry):
            return rotate(scale(geometry, 1 / 1.5, 1, origin=(0, 0)), -29, origin=(0, 0))

        x, y = np.array([to_map(Point(point)).coords[0] for point in points]).T
        solution = solve(x, y, weight, response, obstacles=to_map(obstacle), grid_bearing=29, cross_factor=1.5)
        assert solution.cost == pytest.approx(cost)
        assert_same_set(solution.pieces, [to_map(geometry) for geometry in expected])


@pytest.mark.parametrize("gap", [0, 1e-9, 1e-4, 0.009])
@pytest.mark.parametrize("angle", [0, 17])
def test_no_site_on_a_seam(gap, angle):
    tiles = [box(-100, -100, 0, 100), box(gap, -100, 100, 30), box(gap, 30 + gap, 100, 100)]
    solution = solve([0], [0], obstacles=[rotate(tile, angle, origin=(0, 0)) for tile in tiles], grid_bearing=-angle)
    assert solution.cost == pytest.approx(100, abs=1e-9)
    assert len(solution.pieces) == 4


def test_a_gap_of_more_than_a_centimetre_stays_open():
    assert solve([0], [0], obstacles=[box(-100, -100, -0.006, 100), box(0.006, -100, 100, 100)]).cost == 0


def test_a_seam_does_not_break_a_level_edge():
    halves = [
        Polygon([(-9, 0), (0, -9), (4.499, -4.501), (-4.501, 4.499)]),
        Polygon([(4.5, -4.5), (9, 0), (0, 9), (-4.5, 4.5)]),
    ]
    solution = solve([0], [0], obstacles=halves)
    assert solution.cost == pytest.approx(9, abs=1e-12)
    assert sum(np.hypot(*np.diff(piece, axis=0)[0]) for piece in solution.pieces) == pytest.approx(36 * 2**0.5)


def test_overlapping_parts_do_not_cancel_when_repaired():
    assert solve([0], [0], obstacles=MultiPolygon([box(-5, -5, 3, 5), box(-3, -5, 5, 5)])).cost == pytest.approx(5)


@pytest.mark.parametrize("clearance", [0.02, 3, 400])
def test_clearance_is_a_straight_line_distance(clearance):
    rng = np.random.default_rng(10)
    for _ in range(12):
        points = rng.uniform(-8, 8, (4, 2))
        obstacles = [rotate(random_polygon(rng), rng.uniform(0, 90)), Point(0, 0).buffer(rng.uniform(3, 9), 12)]
        solution = solve(*points.T, obstacles=obstacles, clearance=clearance)
        forbidden = unary_union(obstacles)
        for piece in solution.pieces:
            assert forbidden.distance(Point(piece[0])) > clearance - 0.005
        ring = np.array(forbidden.buffer(clearance, 2000).exterior.coords)
        assert solution.cost <= np.abs(ring[:, None] - points).sum(axis=2).max(axis=1).min() + 0.005


@pytest.mark.parametrize("angle", [0, 17])
def test_a_gap_of_just_twice_the_clearance_keeps_its_centre_line(angle):
    blocks = [rotate(block, angle, origin=(0, 0)) for block in (box(-900, -900, -10, 900), box(10, -900, 900, 900))]
    assert solve([-100, 100], [0, 0], obstacles=blocks, clearance=10).cost == pytest.approx(100)


def test_the_constraint_that_took_the_last_site_is_named():
    with pytest.raises(NoSiteError, match="clearance of 5 m"):
        solve([0], [0], obstacles=box(0, 0, 1, 1), allowed=box(2, 0, 3, 1), clearance=5)
    with pytest.raises(NoSiteError, match="obstacles"):
        solve([0], [0], obstacles=box(0, 0, 9, 9), allowed=box(2, 2, 3, 3), clearance=5)
    with pytest.raises(NoSiteError, match="allowed areas have no land"):
        solve([0], [0], allowed=[])


@pytest.mark.parametrize("as_hole", [False, True])
def test_the_site_is_the_best_on_the_true_parabola(as_hole):
    rng = np.random.default_rng(11)
    x = np.linspace(-20, 20, 400_001)
    curve = np.column_stack([x, x**2 / 20])
    for _ in range(15):
        points = rng.uniform(-4, 4, (4, 2)) + np.array([12, -9] if as_hole else [0, 7])
        weight, response = rng.uniform(1, 3, 4), rng.uniform(0, 4, 4)
        solution = solve(*points.T, weight, response, obstacles=parabola_land(as_hole), boundary="quadratic")
        ((site, other_end),) = solution.pieces
        assert np.array_equal(site, other_end)
        assert site[1] == pytest.approx(site[0] ** 2 / 20, abs=1e-9)
        assert worst_cost(points, weight, response, site) == pytest.approx(solution.cost)
        sampled = (weight * np.abs(curve[:, None] - points).sum(axis=2) + response).max(axis=1).min()
        assert sampled * (1 - 1e-4) < solution.cost <= sampled + 1e-9


def test_corners_and_uneven_spacing_stay_straight():
    # Gentle turns, but each next edge is far shorter or longer: a parabola would bulge by tens of metres.
    land = Polygon([(-500, 0), (0, -60), (2, -60), (500, 0), (500, 400), (-500, 400)])
    for point in ([-250, -20], [250, -20], [490, 395]):
        curved = solve(*np.transpose([point]), obstacles=land, boundary="quadratic")
        straight = solve(*np.transpose([point]), obstacles=land)
        assert curved.cost == pytest.approx(straight.cost)
        assert_same_ends(curved.pieces[0], straight.pieces[0])


def test_arcs_do_not_depend_on_how_the_ring_was_drawn():
    angles = np.linspace(0, 2 * np.pi, 16)[:-1]
    ring = np.column_stack([30 * np.cos(angles), 26 * np.sin(angles)])
    costs = [
        solve([3], [5], obstacles=Polygon(np.roll(ring, shift, axis=0)[::step]), boundary="quadratic").cost
        for shift, step in [(0, 1), (1, 1), (4, -1)]
    ]
    assert costs == pytest.approx([costs[0]] * 3, rel=1e-12)
    assert costs[0] == pytest.approx(26 * np.sqrt(1 - 0.01) - 5, abs=0.05)
