"""What was assumed, and what looks like a mistake in the data, is said."""

import numpy as np
import pytest
from helpers import TEMPORARY, UTM, layer, moved, reprojected, run
from qgis.core import QgsProcessingException
from reading import headline
from shapely.geometry import LineString, Point, box

LONLAT = "EPSG:4326"
ORIGIN = np.array([500_000, 5_000_000])
SQUARE = [(200 * column, 200 * row) for column in range(10) for row in range(10)]
GRID_TOOLS = ["locatefacility", "locatefacilities", "scoresites", "showconstruction"]
SITE_ROLES = [("locatefacilities", "EXISTING"), ("scoresites", "CANDIDATES")]


def metres(points, **options):
    return layer(ORIGIN + np.array(points), **options)


def village(size, x=100_000):
    return [(x + 50 * index, 0) for index in range(size)]


@pytest.mark.parametrize("tool", GRID_TOOLS)
def test_a_group_of_strays_is_named_whole(tool):
    result = run(tool, INPUT=metres(SQUARE + village(4)), CANDIDATES=metres([(0, 0)]))
    assert "(ids 101, 102, 103, 104)" in result.warning("far from all the others")
    if tool == "locatefacility":
        assert result["COST"] == pytest.approx(50_975)


@pytest.mark.parametrize(("size", "warnings"), [(5, 1), (6, 0)])
def test_more_than_a_twentieth_of_the_demand_is_a_place_of_its_own(size, warnings):
    assert len(run(INPUT=metres(SQUARE + village(size)), GRID_BEARING=0).log.warnings) == warnings


def test_a_second_town_does_not_hide_a_stray():
    city = np.random.default_rng(1).uniform(0, 2000, (900, 2)).tolist()
    result = run("locatefacilities", INPUT=metres([*city, *village(90), (0, -60_000)]), COUNT=3, GRID_BEARING=0)
    assert "(id 991)" in result.warning("far from all the others")


def helsinki(crs, count=30):
    return reprojected(layer(np.random.default_rng(2).uniform((24.9, 60.15), (25, 60.2), (count, 2)), LONLAT), crs)


@pytest.mark.parametrize(("tool", "role"), SITE_ROLES)
@pytest.mark.parametrize("demand_crs", [LONLAT, "EPSG:3067"])
@pytest.mark.parametrize("crs", [LONLAT, "EPSG:3067"])
@pytest.mark.parametrize("count", [1, 30])
def test_a_site_with_latitude_and_longitude_swapped(tool, role, demand_crs, crs, count):
    sites = reprojected(layer([(24.95, 60.17), None, (60.18, 24.93)], LONLAT), crs)
    result = run(tool, INPUT=helsinki(demand_crs, count), GRID_BEARING=0, **{role: sites})
    warning = result.warning("far from the demand")
    assert "(id 3)" in warning
    assert "swapped" in warning


@pytest.mark.parametrize(("tool", "role"), SITE_ROLES)
def test_a_swapped_parcel_and_a_far_one_are_told_apart(tool, role):
    x, y = moved((24.95, 60.17), LONLAT, "EPSG:3879")
    parcels = [Point(each).buffer(20, 1) for each in [(x, y), (x, y + 200_000)]]
    result = run(tool, INPUT=helsinki(LONLAT), GRID_BEARING=0, **{role: layer(parcels, "EPSG:3879")})
    assert "(id 2)" in result.warning("far from the demand")
    assert "swapped" not in result.warning("far from the demand")
    parcels = layer([box(24.95, 60.17, 24.951, 60.171), box(60.17, 24.95, 60.171, 24.951)], LONLAT)
    assert run(tool, INPUT=helsinki(LONLAT), GRID_BEARING=0, **{role: parcels}).warning("swapped")


def test_a_swap_is_seen_in_a_study_as_wide_as_a_country():
    towns = np.random.default_rng(3).uniform((6, 47), (15, 55), (200, 2))
    result = run("scoresites", INPUT=layer(towns, LONLAT), CANDIDATES=layer([(9, 49), (33, 40), (50, 10)], LONLAT))
    assert "(id 3)" in result.warning("swapped")


def test_a_swap_that_cannot_be_transformed_is_an_error_that_suggests_it():
    demand = reprojected(layer([(-87.6, 1.5), (-87.61, 1.51)], LONLAT), "EPSG:32616")
    with pytest.raises(QgsProcessingException, match=r"Feature 1 of layer 'depots'.*swapped"):
        run("scoresites", INPUT=demand, CANDIDATES=layer([(3, 1.5)], LONLAT, name="depots"))


@pytest.mark.parametrize(("tool", "role"), SITE_ROLES)
def test_sites_on_the_outskirts_or_by_a_second_town_are_no_strays(tool, role):
    sites = metres([(900, 900), (-6000, 0), (100_000, 3000)])
    assert run(tool, INPUT=metres(SQUARE + village(12)), GRID_BEARING=0, **{role: sites}).log.warnings == []


@pytest.mark.parametrize("tool", GRID_TOOLS)
def test_only_an_assumed_grid_in_a_real_crs_is_warned_of(tool):
    def warned(crs=UTM, **parameters):
        result = run(tool, INPUT=metres(SQUARE, crs=crs), CANDIDATES=metres([(0, 0)], crs=crs), **parameters)
        return any("grid was assumed" in warning for warning in result.log.warnings)

    streets = layer([LineString(ORIGIN + np.array([(0, 0), (1800, 0), (1800, 1800)]))])
    assert (warned(), warned(GRID_BEARING=0), warned(STREETS=streets), warned(crs=None)) == (True, False, False, False)


@pytest.mark.parametrize("tool", ["locateonstreets", "scoresites"])
def test_a_run_by_street_assumes_no_grid(tool):
    homes, streets = metres([(0, 0), (900, 0)]), layer([LineString(ORIGIN + np.array([(0, 0), (900, 0)]))])
    assert run(tool, INPUT=homes, STREETS=streets, CANDIDATES=homes, MEASURE=1).log.warnings == []


def test_barcelonas_grid_is_said_to_be_assumed(data):
    result = run("locatefacilities", INPUT=data / "barcelona/stations.geojson", COST_LIMIT=2000, REPORT=TEMPORARY)
    assert result.warning("grid was assumed")
    assert "on a grid assumed at" in headline(result)


@pytest.mark.parametrize("source", ["assumed", "given", "fitted"])
def test_a_claim_to_be_best_names_its_grid(source):
    streets = layer([LineString(ORIGIN + np.array([(0, 0), (900, 900)]))])
    parameters, words = {
        "assumed": ({}, "on a grid assumed at 0°"),
        "given": ({"GRID_BEARING": 29}, "on a grid at 29°"),
        "fitted": ({"STREETS": streets}, "on a grid fitted at 45°"),
    }[source]
    demand = metres([(-500, 0), (500, 0), (0, 700)])
    several = run("locatefacilities", INPUT=demand, REPORT=TEMPORARY, **parameters)
    assert (words in headline(several), "worst trip on that grid." in several.report) == (True, True)
    assert f"{words}, which is proven optimal" in "".join(several.log.lines)
    assert f" m, {words}." in run(INPUT=demand, REPORT=TEMPORARY, **parameters).report


@pytest.mark.parametrize("groups", [["a", "a", None], ["a", "a", " "], [7, 7, None], [0.0, 0.0, None]])
def test_a_null_group_gets_a_facility_and_a_warning(groups):
    result = run(INPUT=metres([(0, 0), (100, 0), (900, 0)], zone=groups), GROUP_FIELD="zone")
    assert sorted(result.column("SITES", "cost")) == pytest.approx([0, 50])
    assert "(id 3)" in result.warning("an empty group in field 'zone'")


@pytest.mark.parametrize("bearing", [0, 29])
def test_costs_of_zero_but_for_rounding_share_a_rank(bearing):
    x, y = ORIGIN + np.array([0.1, 0.7])
    candidates = layer([(x, y), (np.nextafter(x, 0), np.nextafter(y, 0)), (x + 0.001, y)])
    result = run("scoresites", INPUT=layer([(x, y)]), CANDIDATES=candidates, GRID_BEARING=bearing)
    assert result.column("OUTPUT", "mm_cost")[1] > 0
    assert result.column("OUTPUT", "mm_rank") == [1, 1, 3]
    assert result.column("OUTPUT", "mm_excess") == [0, 0, None]


def test_parcels_around_the_only_demand_share_a_rank():
    x, y = ORIGIN + np.array([0.1, 0.7])
    parcels = layer([box(x - 10, y - 7, x + 3, y + 9), box(x, y, x + 50, y + 50), box(x - 9, y - 9, x, y + 1)])
    result = run("scoresites", INPUT=layer([(x, y)]), CANDIDATES=reprojected(parcels, LONLAT), GRID_BEARING=29)
    assert result.column("OUTPUT", "mm_rank")[:2] == [1, 1]
