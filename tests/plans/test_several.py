"""Several facilities."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from helpers import TEMPORARY, example, layer, run, weighted
from oracles import constrained_optimum, exact_optimum
from qgis.core import QgsProcessingException
from shapely.geometry import Point, Polygon, box

from rectilinear_minimax.core.land import tiles


def locate(points, weight=None, response=None, **parameters):
    weight, response = (
        np.ones(len(points)) if weight is None else weight,
        np.zeros(len(points)) if response is None else response,
    )
    demand = layer(points, w=weight, g=response)
    return run("locatefacilities", INPUT=demand, WEIGHT_FIELD="w", RESPONSE_FIELD="g", DEMAND=TEMPORARY, **parameters)


def partition_oracle(points, weight, response, existing, obstacles, allowed):
    """The optimum of one cluster, and the optimum of `count` facilities over every way to share the points out."""

    @cache
    def alone(members):
        case = points[list(members)], weight[list(members)], response[list(members)]
        return (
            0
            if not members
            else constrained_optimum(*case, obstacles, allowed)[0]
            if obstacles
            else exact_optimum(*case)[0]
        )

    standing = (weight * np.abs(existing[:, None] - points).sum(axis=2) + response).min(axis=0, initial=np.inf)

    def optimum(count):
        return min(
            max(
                [standing[point] for point, site in enumerate(sites) if site < 0]
                + [alone(tuple(point for point, site in enumerate(sites) if site == own)) for own in range(count)]
            )
            for sites in product(range(-1, count), repeat=len(points))
        )

    return alone, optimum


@pytest.mark.parametrize("seed", range(36))
def test_matches_brute_force_over_all_partitions(seed, monkeypatch):
    if seed >= 18:
        # Cut even this little land into tiles, as a city's would be.
        monkeypatch.setattr(tiles, "ONE_TILE", 0)
        monkeypatch.setattr(tiles, "TILE_VERTICES", 0.3)
    rng = np.random.default_rng(seed)
    size, count = 6, int(rng.integers(1, 4))
    points = rng.integers(0, 12, (size, 2)).astype(float) if seed % 2 else rng.uniform(0, 12, (size, 2))
    case = points, rng.integers(1, 4, size).astype(float), rng.integers(0, 4, size).astype(float)
    existing = rng.integers(0, 12, (rng.integers(0, 3), 2))
    obstacles = [box(1, 2, 7, 9), Polygon([(9, 0), (14, 5), (9, 10), (5, 5)])] if seed % 3 else []
    allowed = box(0, 1, 11, 14) if seed % 3 == 2 else None
    layers = {
        "EXISTING": layer(existing) if len(existing) else None,
        "OBSTACLES": layer(obstacles) if obstacles else None,
        "ALLOWED": allowed and layer([allowed]),
    }
    alone, optimum = partition_oracle(*case, existing, obstacles, allowed)
    result = locate(*case, COUNT=count, **layers)
    assert (result["COST"], result["LOWER_BOUND"], result["PROVEN"]) == (
        pytest.approx(optimum(count)),
        result["COST"],
        True,
    )

    sites, site_of = result.rows("SITES"), np.array(result.column("DEMAND", "mm_site"))
    costs = (
        case[1] * np.abs(np.array([site["geometry"].coords[0] for site in sites])[:, None] - points).sum(axis=2)
        + case[2]
    )
    assert result.column("DEMAND", "mm_cost") == pytest.approx(costs.min(axis=0))
    assert costs[site_of - 1, range(size)] == pytest.approx(costs.min(axis=0))
    assert [site["existing"] for site in sites] == [1] * len(existing) + [0] * result["FACILITIES"]
    for site in sites[len(existing) :]:
        members = tuple(np.flatnonzero(site_of == site["facility"]))
        assert (site["served"], site["cost"]) == (len(members), pytest.approx(alone(members)))
        assert not any(obstacle.buffer(-1e-6).contains(site["geometry"]) for obstacle in obstacles)

    fewest = locate(*case, COST_LIMIT=optimum(count) + 1e-9, **layers)
    needed = next(each for each in range(count + 1) if optimum(each) <= optimum(count) + 1e-9)
    assert (fewest["FACILITIES"], fewest["COST"], fewest["PROVEN"]) == (needed, pytest.approx(optimum(needed)), True)


def test_a_maximal_overlap_may_be_forbidden_while_a_smaller_one_is_not():
    result = locate([(0, 0), (10, 0), (5, 6)], COUNT=2, OBSTACLES=layer([box(1, -0.5, 9, 9)]))
    assert (result["COST"], result["PROVEN"]) == (pytest.approx(5.5), True)


@pytest.mark.parametrize("obstacle", [None, box(5.2, 0, 5.4, 9), box(0, 0, 9, 9)])
def test_one_facility_equals_locate_a_facility(obstacle):
    obstacles = obstacle and layer([obstacle])
    one, several = (
        weighted(example(), OBSTACLES=obstacles),
        weighted(example(), tool="locatefacilities", COUNT=1, OBSTACLES=obstacles),
    )
    assert (several["COST"], several["PROVEN"]) == (pytest.approx(one["COST"]), True)
    assert several.rows("SITES")[0]["geometry"].distance(Point(one.site)) < 1e-12
    assert several.column("OUTPUT", "geometry") == one.column("OUTPUT", "geometry")


@pytest.mark.parametrize(
    ("name", "count", "cost"), [("pr439", 2, 6850), ("pr439", 5, 3575), ("pr439", 20, 1262.5), ("pcb3038", 5, 1403.5)]
)
def test_the_quick_tsplib_optima_and_the_same_sites_each_time(data, name, count, cost):
    points = np.loadtxt(data / f"tsplib/{name}.csv", delimiter=",", skiprows=1)[:, 1:]
    first, second = locate(points, COUNT=count), locate(points, COUNT=count, TIME_LIMIT=500)
    assert (first["COST"], first["PROVEN"]) == (pytest.approx(cost), True)
    assert first.rows("SITES") == second.rows("SITES")
    assert any("The optimum is between" in line for line in first.log.lines)


def test_at_the_time_limit_the_bounds_are_true_and_nothing_is_called_optimal():
    points = np.random.default_rng(24).uniform(0, 1000, (150, 2))
    optimum, hurried = locate(points, COUNT=6), locate(points, COUNT=6, TIME_LIMIT=0, REPORT=TEMPORARY)
    assert (optimum["PROVEN"], hurried["PROVEN"], hurried["FACILITIES"]) == (True, False, 6)
    assert hurried["LOWER_BOUND"] < optimum["COST"] <= hurried["COST"]
    assert hurried.warning("not proven")
    assert "proven optimal" not in hurried.report + "".join(hurried.log.lines)
    limited = locate(points, COST_LIMIT=200, TIME_LIMIT=0)
    assert (limited["COST"] <= 200, limited["PROVEN"]) == (True, False)


def test_more_facilities_than_can_help():
    result = locate([(0, 0), (5, 5), (5, 5)], COUNT=4)
    assert (result["COST"], result["FACILITIES"], result["PROVEN"]) == (0, 2, True)
    assert result.warning("Only 2 of the 4")


def test_a_response_that_no_facility_can_shorten():
    result = locate([(0, 0), (5, 5), (9, 0), (7, 7)], response=[50, 0, 0, 0], COUNT=2)
    assert (result["COST"], result["PROVEN"]) == (50, True)
    assert "(id 1)" in result.warning("cannot lower the worst trip")


@pytest.mark.parametrize("ask", [{"COST_LIMIT": 10}, {"COUNT": 2}])
def test_existing_facilities_that_suffice(ask):
    result = locate([(0, 0), (5, 5)], EXISTING=layer([(0, 0), (5, 5), (90, 90)]), REPORT=TEMPORARY, **ask)
    assert (result["FACILITIES"], result["PROVEN"], result.column("SITES", "served")) == (0, True, [1, 1, 0])
    assert result.warning("already suffice")


def test_a_limit_that_no_number_can_meet():
    with pytest.raises(QgsProcessingException, match=r"No number of facilities .* place 2 costs 4 weighted m"):
        locate([(20, 20), (5, 5), (30, 0)], COST_LIMIT=3, OBSTACLES=layer([box(1, 1, 9, 9)]))


def test_an_edge_that_runs_beyond_the_horizon():
    points = np.array([(-3000, 0), (-1000, 500), (-2000, 9000), (-500, 9500)]) + np.array([500_000, 5_000_000])
    hole = box(2.8, 45.1, 2.81, 45.11)
    huge, small = (layer([area.difference(hole)], "EPSG:4326") for area in (box(-60, 0, 3, 80), box(1, 44, 3, 47)))
    assert [locate(points, OBSTACLES=obstacles)["COST"] for obstacles in (huge, small)] == pytest.approx([3000] * 2)


def test_a_limit_in_the_wrong_unit_is_refused():
    with pytest.raises(QgsProcessingException, match="more than 2,000 facilities"):
        locate(np.random.default_rng(27).uniform(0, 20_000, (2500, 2)), COST_LIMIT=8)
