"""Weights by direction, on plain arrays, against linear programmes."""

import numpy as np
import pytest
from oracles import (
    assert_same_ends,
    assert_same_set,
    constrained_optimum,
    integer_case,
    lp_optimum,
    lp_rows,
    parabola_land,
    random_polygon,
)
from scipy.spatial import HalfspaceIntersection
from shapely.affinity import rotate, scale, translate
from shapely.geometry import MultiPoint, Point, Polygon

from rectilinear_minimax.core import InputError, NoSiteError, solve
from rectilinear_minimax.core.grid import directed
from rectilinear_minimax.core.grid.demand import Demand
from rectilinear_minimax.core.grid.frame import from_diagonal
from rectilinear_minimax.core.support.feedback import Feedback

METHODS = pytest.mark.parametrize("method", ["automatic", "dual_simplex"])
# In the last three, opposite planes are parallel, so the optimum is mostly a segment.
TOWNS = [(3, 1, 1, 1), (1, 2, 3, 4), (2, 1, 2, 1), (1, 3, 2, 6), (3, 2, 2, 3)]


def drawn(rng):
    """The points, their weights, their responses, and their weights by direction."""
    points, weight, response = integer_case(rng)
    own = rng.integers(1, 4, (4, len(points)))
    return points, weight, response, 1.0 * (own if rng.random() < 0.3 else 0 * own + rng.choice(TOWNS)[:, None])


def worst_costs(points, weights, response, sites):
    rows, limits = lp_rows(points, weights, response)
    return (np.asarray(sites) @ rows[:, :2].T - limits).max(axis=-1)


def as_demand(points, weight, response, directions):
    return directed.DirectedDemand(Demand(*points.T, weight, response), directions)


def test_each_weight_is_for_its_own_direction_from_the_site():
    for place, direction in enumerate([(0, 1), (1, 0), (0, -1), (-1, 0)]):
        x, y = np.outer(direction, [0, 120])
        solution = solve(x, y, direction_weights=np.roll([3, 1, 1, 1], place))
        assert solution.cost == pytest.approx(90)
        assert_same_ends(solution.pieces[0], [np.multiply(direction, 90)] * 2)


@METHODS
@pytest.mark.parametrize("shift", [0, 1e7])
def test_the_cost_and_both_ends(method, shift):
    rng, segments = np.random.default_rng(1), 0
    for _ in range(200):
        points, weight, response, directions = drawn(rng)
        cost, ends = lp_optimum(points, weight * directions, response)
        # Tenths leave planes that are parallel only but for rounding.
        solution = solve(
            *(points + shift).T, 10 * weight / 3, response, method=method, direction_weights=0.3 * directions
        )
        (piece,) = solution.pieces
        assert solution.cost == pytest.approx(cost, abs=1e-7 if shift else 1e-11)
        assert_same_ends(piece - shift, ends, 1e-7)
        assert (piece[0] != piece[1]).any() == (np.ptp(ends, axis=0).max() > 1e-6)
        segments += (piece[0] != piece[1]).any()
    assert segments > 30


@METHODS
@pytest.mark.parametrize("kind", ["own", "shared", "on a ring", "repeated"])
def test_more_points_than_are_solved_at_once(method, kind):
    rng, count = np.random.default_rng(2), 5000
    points, weight, response = rng.uniform(0, 900, (count, 2)), rng.uniform(1, 2, count), rng.uniform(0, 50, count)
    directions = rng.uniform(1, 3, (4, count)) if kind == "own" else np.tile([[1.0], [3], [2], [6]], count)
    if kind == "on a ring":
        points, weight = 400 * np.column_stack([np.cos(response), np.sin(response)]), np.ones(count)
    if kind == "repeated":
        points, weight, response = np.round(points, -2), np.round(weight), 0 * response
    cost, ends = lp_optimum(points, weight * directions, response)
    solution = solve(*points.T, weight, response, method=method, direction_weights=directions)
    assert solution.cost == pytest.approx(cost, rel=1e-10)
    assert_same_ends(solution.pieces[0], ends, 1e-6)


def test_weights_of_very_different_sizes():
    """HiGHS cannot be trusted here, but the dual simplex pivots in exact fractions."""
    rng = np.random.default_rng(3)
    for _ in range(100):
        count = rng.integers(1, 12)
        demand = *rng.uniform(0, 1e4, (2, count)), 10 ** rng.uniform(-4, 4, count), rng.uniform(0, 100, count)
        directions = 10 ** rng.uniform(-2, 2, (4, count))
        found, exact = (solve(*demand, method=each, direction_weights=directions) for each in (0, 3))
        assert found.cost == pytest.approx(exact.cost, rel=1e-9)
        assert_same_ends(found.pieces[0], exact.pieces[0], 1e-5)


def test_four_equal_weights_give_the_plain_answer():
    rng = np.random.default_rng(4)
    for _ in range(60):
        points, weight, response = integer_case(rng)
        plain, equal = solve(*points.T, 2 * weight, response), np.full((4, len(points)), 2.0)
        assert np.array_equal(solve(*points.T, weight, response, direction_weights=equal).pieces, plain.pieces)
        # Without that short cut, too.
        optimum = directed.find_directed_optimum(as_demand(points, weight, response, equal), None, Feedback())
        assert optimum.cost == pytest.approx(plain.cost)
        assert_same_ends(from_diagonal(optimum.pieces[0].ends).T, plain.pieces[0])


@pytest.mark.parametrize(("bearing", "cross_factor", "shift"), [(0, 1, 0), (0, 1, 1e7), (209, 1.5, 0)])
@pytest.mark.parametrize("with_allowed", [False, True])
def test_land_against_a_search_along_every_edge(bearing, cross_factor, shift, with_allowed):
    def on_map(geometry):
        return translate(
            rotate(scale(geometry, 1 / cross_factor, 1, origin=(0, 0)), -bearing, origin=(0, 0)), shift, shift
        )

    rng, several = np.random.default_rng(5), 0
    for case in range(120):
        points, weight, response, directions = drawn(rng)
        obstacles = [random_polygon(rng) for _ in range(rng.integers(1, 4))]
        allowed = random_polygon(rng, 10) if with_allowed else None
        cost, expected = constrained_optimum(points, weight * directions, response, obstacles, allowed)
        x, y = np.array([on_map(Point(point)).coords[0] for point in points]).T
        options = {"obstacles": list(map(on_map, obstacles)), "allowed": allowed and on_map(allowed)}
        options |= {"grid_bearing": bearing, "cross_factor": cross_factor, "method": 3 * (case % 2)}
        if not expected:
            with pytest.raises(NoSiteError):
                solve(x, y, weight, response, direction_weights=directions, **options)
            continue
        solution = solve(x, y, weight, response, direction_weights=directions, **options)
        assert solution.cost == pytest.approx(cost, abs=1e-7)
        assert_same_set(
            [piece - shift for piece in solution.pieces], [translate(on_map(each), -shift, -shift) for each in expected]
        )
        several += len(solution.pieces) > 1
    assert several > 3


def test_many_points_among_many_obstacles_that_need_a_clearance():
    rng = np.random.default_rng(6)
    for _ in range(3):
        points, response, weights = rng.uniform(0, 100, (10, 2)), rng.uniform(0, 99, 10), rng.uniform(1, 4, (4, 10))
        obstacles = [Point(centre).buffer(9, 2) for centre in rng.normal(50, 14, (40, 2))]
        question = {"response": response, "direction_weights": weights, "obstacles": obstacles}
        cost, expected = constrained_optimum(points, weights, response, obstacles)
        assert solve(*points.T, **question).cost == pytest.approx(cost, rel=1e-11)
        assert_same_set(solve(*points.T, **question).pieces, expected)
        cost, _ = constrained_optimum(points, weights, response, [each.buffer(2, 32) for each in obstacles])
        assert solve(*points.T, **question, clearance=2).cost == pytest.approx(cost, abs=0.004 * 8)


def test_an_edge_at_the_angle_of_the_weights_is_optimal_along_its_length():
    plot = Polygon([(-90, -90), (30, -10), (10, 0), (-10, 10), (-30, 20)])
    solution = solve([40], [40], direction_weights=(2, 1, 1, 1), allowed=plot)
    assert (solution.cost, len(solution.pieces)) == (pytest.approx(110), 1)
    assert_same_ends(solution.pieces[0], [(-30, 20), (30, -10)])


@pytest.mark.parametrize("as_hole", [False, True])
def test_the_site_is_the_best_on_the_true_parabola(as_hole):
    rng, x = np.random.default_rng(7), np.linspace(-20, 20, 100_001)
    for _ in range(15):
        points = rng.uniform(-4, 4, (4, 2)) + np.array([12, -9] if as_hole else [0, 9])
        weights, response = rng.uniform(1, 3, (4, 4)), rng.uniform(0, 4, 4)
        land = {"obstacles": parabola_land(as_hole), "boundary": "quadratic"}
        solution = solve(*points.T, None, response, direction_weights=weights, **land)
        ((site, other_end),) = solution.pieces
        assert np.array_equal(site, other_end)
        assert site[1] == pytest.approx(site[0] ** 2 / 20, abs=1e-9)
        assert worst_costs(points, weights, response, site) == pytest.approx(solution.cost)
        sampled = worst_costs(points, weights, response, np.column_stack([x, x**2 / 20])).min()
        assert sampled * (1 - 1e-4) < solution.cost <= sampled + 1e-9


def test_the_zone_is_the_intersection_of_the_half_planes():
    rng = np.random.default_rng(8)
    for _ in range(100):
        points, weight, response, directions = drawn(rng)
        cost, ends = lp_optimum(points, weight * directions, response)
        limit = cost + rng.choice([0.001, 1, 50])
        rows, limits = lp_rows(points, weight * directions, response)
        corners = HalfspaceIntersection(
            np.column_stack([rows[:, :2], -limits - limit]), ends.mean(axis=0)
        ).intersections
        zone = Polygon(directed.outline_within(as_demand(points, weight, response, directions), limit, Feedback()).T)
        assert zone.is_valid
        assert zone.hausdorff_distance(MultiPoint(corners.tolist()).convex_hull) < 1e-8


def test_the_recommended_site_has_the_lowest_mean_on_its_piece():
    rng = np.random.default_rng(9)
    for _ in range(150):
        points, weight, response, directions = case = drawn(rng)
        pieces = directed.find_directed_optimum(as_demand(*case), None, Feedback()).pieces
        sites = directed.choose_directed_sites(as_demand(*case), pieces, Feedback())
        along = np.vstack([sites.recommended, np.linspace(*from_diagonal(pieces[0].ends).T, 500)])
        rows, limits = lp_rows(points, weight * directions, response)
        means = (along @ rows[:, :2].T - limits).reshape(len(along), 4, -1).max(axis=1).mean(axis=1)
        assert sites.mean_cost[0] == pytest.approx(means[0])
        assert means[0] <= means.min() + 1e-10
        assert np.ptp(worst_costs(points, weight * directions, response, along)) < 1e-10


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"direction_weights": (1, 2, 3)}, "along the bearing, to its right, against it, and to its left"),
        ({"direction_weights": np.ones((3, 4))}, r"shaped \(4, 3\)"),
        ({"direction_weights": "nesw"}, "four numbers"),
        ({"direction_weights": (1, 0, 1, 1)}, r"direction_weights\[1\] is 0.0, but must be finite and positive"),
        ({"direction_weights": [[1] * 3, [1] * 3, [1, np.nan, 1], [1] * 3]}, r"\[2\]\[1\] is nan"),
        *(({"direction_weights": (1, 2, 1, 1), "method": each}, "use 'automatic'") for each in (1, 2, 4)),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        solve([0, 1, 2], [0, 1, 0], **options)
