"""Weights by direction, through QGIS."""

import numpy as np
import pytest
from helpers import TEMPORARY, layer, run
from oracles import (
    assert_same_ends,
    assert_same_set,
    constrained_optimum,
    integer_case,
    lp_optimum,
    lp_rows,
    random_polygon,
)
from qgis.core import QgsProcessingException
from reading import headline, text_of
from shapely.affinity import rotate
from shapely.geometry import LineString, MultiPoint, Point

FIELDS = ["up", "right", "down", "left"]
WANTED = {"DEMAND": TEMPORARY, "ZONE": TEMPORARY, "REPORT": TEMPORARY}
HOMES = [(0, 0), (400, 1200), (100, 500)]


def ask(homes=HOMES, weights=(3, 1, 1, 1), columns=(), **parameters):
    by_direction = {name: each if np.ndim(each) else [each] * len(homes) for name, each in zip(FIELDS, weights)}
    demand = layer(homes, crs=None, **by_direction, **dict(columns))
    return run("locatefacility", **{"INPUT": demand, "DIRECTION_FIELDS": FIELDS} | WANTED | parameters)


def costs_at(site, points, weights, response):
    rows, limits = lp_rows(points, weights, response)
    return (rows[:, :2] @ site - limits).reshape(4, -1).max(axis=0)


def test_a_hill_moves_the_site_up_it():
    result = ask([(0, 0), (0, 1200)])
    assert [result[name] for name in ("COST", "X", "Y")] == pytest.approx([900, 0, 900])
    assert result.column("DEMAND", "mm_dist_m") == pytest.approx([900, 300])
    assert result.column("DEMAND", "mm_binds") == [1, 1]
    assert "within 900 weighted m, on a grid assumed at 0°, with weights by direction." in headline(result)
    assert "'up' to the north (0°), 'right' to the east (90°), 'down' to the south (180°)" in text_of(result)


@pytest.mark.parametrize("seed", range(24))
def test_every_output_against_a_linear_programme(seed):
    rng, bearing = np.random.default_rng(seed), (0, 30, 200)[seed % 3]
    points, weight, response = integer_case(rng)
    weights = np.tile([[1], [3], [2], [6]], len(points)) if seed % 2 else rng.integers(1, 4, (4, len(points)))
    obstacle = random_polygon(rng)
    cost, expected = constrained_optimum(points, weight * weights, response, [obstacle])

    def turned(geometry, by=-bearing):
        return rotate(geometry, by, origin=(0, 0))

    def worst_at(point):
        return costs_at(turned(Point(point), bearing).coords[0], points, weight * weights, response)

    given = {"WEIGHT_FIELD": "w", "RESPONSE_FIELD": "g", "GRID_BEARING": bearing, "COST_LIMIT": cost + 3}
    given |= {"OBSTACLES": layer([turned(obstacle)], crs=None), "METHOD": 3 * (seed % 4 == 0)}
    result = ask([turned(Point(each)) for each in points], weights.tolist(), {"w": weight, "g": response}, **given)
    assert result["COST"] == pytest.approx(cost)
    segments = {row["piece"]: np.array(row["geometry"].coords)[[0, -1]] for row in result.rows("OUTPUT")}
    pieces = [segments.get(row["piece"], [row["geometry"].coords[0]] * 2) for row in result.rows("SITES")]
    assert_same_set(pieces, list(map(turned, expected)))
    costs = worst_at((result["X"], result["Y"]))
    assert result.column("DEMAND", "mm_cost") == pytest.approx(costs)
    assert result.column("DEMAND", "mm_binds") == list(costs > cost - 1e-7)
    (zone,) = result.column("ZONE", "geometry")
    for point in rng.normal([result["X"], result["Y"]], 1, (60, 2)):
        is_in_zone = worst_at(point).max() <= cost + 3 and not turned(obstacle).contains(Point(point))
        assert zone.contains(Point(point)) == is_in_zone


def test_groups_multipoints_the_cross_factor_and_minutes():
    homes = [MultiPoint([(0, 0), (400, 1200)]), MultiPoint([(5000, 0)]), MultiPoint([(5900, 300)])]
    weights = [[1, 2, 1], [3, 1, 2], [2, 1, 1], [6, 1, 4]]
    result = ask(homes, weights, {"side": list("abb")}, GROUP_FIELD="side", CROSS_FACTOR=2, COST_UNIT=4, SPEED=60)
    stretched, own = np.array([(0, 0), (800, 1200), (10000, 0), (11800, 300)]), np.array(weights)[:, [0, 0, 1, 2]]
    optima = [lp_optimum(stretched[part], own[:, part] / 1000, np.zeros(2)) for part in (np.s_[:2], np.s_[2:])]
    assert result.column("SITES", "cost") == pytest.approx([cost for cost, _ in optima])
    assert_same_ends(np.array(result.rows("OUTPUT")[0]["geometry"].coords)[[0, -1]], optima[0][1] / [2, 1], 1e-5)


def test_four_equal_weights_are_a_plain_weight():
    streets = layer([LineString([(0, 0), (0, 1200), (400, 1200)])], crs=None)
    equal, plain = (
        ask(weights=[[2, 1, 3]] * 4, STREETS=streets, **given)
        for given in ({}, {"DIRECTION_FIELDS": [], "WEIGHT_FIELD": "up"})
    )
    assert [equal[name] for name in ("COST", "X", "Y", "STREET_COST")] == [
        plain[name] for name in ("COST", "X", "Y", "STREET_COST")
    ]


def test_small_weights_do_not_read_as_zero():
    text = " ".join(text_of(ask([(0, 0), (0, 1200)], (3e-4, 2e-4, 1e-4, 1e-4))).split())
    assert "up North (0°) 0.0003 0.0003" in text
    assert "300 m 0.0003" in text


def test_a_zone_as_thin_as_the_rounding_is_empty():
    demand = layer(HOMES, **{name: [weight] * 3 for name, weight in zip(FIELDS, (2, 1, 2, 1))})
    result = ask(INPUT=demand, TOLERANCE=1e-12)
    assert (result.rows("ZONE"), bool(result.warning("have no area"))) == ([], True)


def test_a_field_may_serve_two_directions():
    assert ask(DIRECTION_FIELDS="up;right;right;right")["COST"] == ask()["COST"]


def test_the_four_follow_the_rules_for_weights():
    homes = [*HOMES, (9000, 0), (0, 9000)]
    result = ask(homes, [[" 3", "3,0", "3", "3", None], 1, [1, 1, 1, 0, 1], 1])
    assert (result["COST"], result["SKIPPED"]) == (ask()["COST"], 2)
    assert "ids 4, 5" in result.warning("an empty or zero weight")


@pytest.mark.parametrize(
    ("names", "bearing", "is_doubted"),
    [
        ("w_n w_e w_s w_w", -20, False),
        ("East North South West", 0, True),
        ("e s w n", 80, False),
        ("n e s w", 180, True),
    ],
)
def test_fields_that_lie_against_their_names_are_spoken_of(names, bearing, is_doubted):
    columns = {name: [weight] * 3 for weight, name in enumerate(names.split(), 1)}
    result = ask(columns=columns, DIRECTION_FIELDS=list(columns), GRID_BEARING=bearing)
    assert any("Their names suggest otherwise" in each for each in result.log.warnings) == is_doubted


def test_a_fitted_bearing_that_points_east_is_spoken_of():
    result = ask(STREETS=layer([LineString([(0, 0), (-42, 1200)])], crs=None))
    assert "'up', is for travel to the east (88°)" in result.warning("the northern one must be last")
    assert (result["STREET_COST"], "not measured on the streets" in text_of(result)) == (None, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"DIRECTION_FIELDS": FIELDS[:3]}, "four fields, not 3, in this order: along the grid's bearing, to its right"),
        ({"DIRECTION_FIELDS": FIELDS * 2}, "not 8"),
        ({"DIRECTION_FIELDS": [*FIELDS[:3], "west"]}, "no field 'west'"),
        ({"weights": (1, 1, [1, -2, 1], 1)}, "'down' of .* is negative"),
        ({"weights": (1, ["1", "steep", "1"], 1, 1)}, "'steep', which is not a number"),
        ({"METHOD": 1}, "use 'automatic' or 'dual_simplex'"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(QgsProcessingException, match=message):
        ask(**options)
