"""The answer must not depend on the CRS that the data happens to be in."""

import re

import numpy as np
import pytest
from helpers import TEMPORARY, UTM, example, layer, moved, reprojected, run, saved, weighted
from pyproj import Geod
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingContext, QgsProcessingException, QgsProject
from shapely.geometry import Point, box

LONLAT = "EPSG:4326"
EARTH = Geod(ellps="WGS84")
CUSTOM = "PROJ:+proj=omerc +lat_0=40.7 +lonc=-74 +alpha=35 +gamma=0 +k=1 +datum=WGS84 +units=us-ft"


def town(longitude=-73.97, latitude=40.77):
    """Forty places within 6 km, laid out along geodesics."""
    rng = np.random.default_rng(12)
    x, y, _ = EARTH.fwd([longitude] * 40, [latitude] * 40, rng.uniform(0, 360, 40), rng.uniform(0, 6000, 40))
    return layer(zip(x, y), LONLAT, w=rng.uniform(1, 2, 40), g=rng.uniform(0, 500, 40))


def scale_error(result):
    return float(re.search(r"scale error of (\S+)%", "".join(result.log.lines))[1]) / 100


@pytest.mark.parametrize("crs", ["EPSG:3857", "EPSG:32618", "EPSG:2263", "EPSG:5070", CUSTOM])
def test_the_same_answer_in_any_crs(crs):
    park = layer([box(-73.99, 40.75, -73.95, 40.78)], LONLAT)
    expected = weighted(town(), GRID_BEARING=29, OBSTACLES=park)
    result = weighted(reprojected(town(), crs), GRID_BEARING=29, OBSTACLES=park)
    assert result["COST"] == pytest.approx(expected["COST"], rel=1.1 * (scale_error(result) + scale_error(expected)))
    assert EARTH.inv(*moved(result.site, crs, LONLAT), *expected.site)[2] < 1
    assert result["SITES"].crs() == QgsCoordinateReferenceSystem(crs)
    assert result.log.warnings == []


@pytest.mark.parametrize(
    ("crs", "own"), [("EPSG:32618", True), ("EPSG:2263", True), ("EPSG:3857", False), ("EPSG:5070", False)]
)
def test_the_demands_crs_is_kept_only_if_it_is_true(crs, own):
    log = "".join(run(INPUT=reprojected(town(), crs)).log.lines)
    assert (f"Measuring in {crs}" in log, "+proj=stere" in log) == (own, not own)


@pytest.mark.parametrize("crs", ["EPSG:5514", "EPSG:5513", "EPSG:32633", LONLAT])
@pytest.mark.parametrize("bearing", [0, 29, 115])
def test_the_bearing_is_from_true_north_even_in_a_mirrored_crs(crs, bearing):
    ends = [EARTH.fwd(15, 50, bearing + turn, 5000)[:2] for turn in (0, 180)]
    result = run(INPUT=reprojected(layer(ends, LONLAT), crs), GRID_BEARING=bearing, CROSS_FACTOR=3)
    assert result["COST"] == pytest.approx(5000, rel=1e-3)


def test_without_a_bearing_the_reported_one_gives_the_same_answer():
    demand = reprojected(town(), "EPSG:32618")
    result = weighted(demand)
    assert result["BEARING"] == pytest.approx(0.67, abs=0.02)
    assert weighted(demand, GRID_BEARING=result["BEARING"])["COST"] == pytest.approx(result["COST"], rel=1e-12)


def test_the_projects_crs_and_ellipsoid_change_nothing():
    project, context = QgsProject(), QgsProcessingContext()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3035"))
    project.setEllipsoid("PARAMETER:1737400:1737400")
    context.setProject(project)
    assert weighted(town(), context=context)["COST"] == weighted(town())["COST"]


@pytest.mark.parametrize(
    ("longitude", "latitude", "crs"),
    [(180, -17, LONLAT), (180, -17, "EPSG:3857"), (-179.99, 0, "EPSG:3395"), (180, 65, "EPSG:32601")],
)
def test_across_the_antimeridian(longitude, latitude, crs):
    expected = weighted(town(longitude - 20, latitude), GRID_BEARING=10)
    result = weighted(reprojected(town(longitude, latitude), crs), GRID_BEARING=10, ZONE=TEMPORARY, TOLERANCE=50)
    assert result["COST"] == pytest.approx(expected["COST"], rel=2e-4)
    west, _, east, _ = result.rows("ZONE")[0]["geometry"].bounds
    assert east - west < (1 if crs == LONLAT else 1e5)


def test_an_obstacle_split_at_the_antimeridian():
    halves = layer([box(179.98, -17.01, 180, -16.99), box(-180, -17.01, -179.98, -16.99)], LONLAT)
    result = run(INPUT=layer([(180, -17)], LONLAT), OBSTACLES=halves)
    assert result["COST"] == pytest.approx(EARTH.inv(180, -17, 180, -16.99)[2], abs=0.01)


@pytest.mark.parametrize(("latitude", "crs"), [(89.9, "EPSG:3413"), (-89.9, "EPSG:3031"), (89.99, "EPSG:32661")])
def test_near_a_pole(latitude, crs):
    result = weighted(town(30, latitude), GRID_BEARING=0)
    assert result["COST"] == pytest.approx(weighted(reprojected(town(30, latitude), crs), GRID_BEARING=0)["COST"])
    assert result["COST"] == pytest.approx(weighted(town(30, 45), GRID_BEARING=0)["COST"], rel=0.2)


def test_around_a_pole():
    ring = layer([(longitude, 89.99) for longitude in range(-180, 180, 45)], LONLAT)
    radius = EARTH.inv(0, 90, 0, 89.99)[2]
    assert radius * 1.3 < run(INPUT=ring)["COST"] <= radius * 2**0.5 + 0.01
    capped = run(INPUT=ring, OBSTACLES=layer([box(-180, 89.98, 180, 90)], LONLAT))
    assert capped["Y"] == pytest.approx(89.98, abs=1e-7)


def test_a_long_segment_stays_true_in_degrees():
    result = run(INPUT=layer([(10, 59), (13, 61)], LONLAT), WORKING_CRS="EPSG:32632")
    line = result.rows("OUTPUT")[0]["geometry"]
    ends = [moved(line.coords[end], LONLAT, "EPSG:32632") for end in (0, -1)]
    for share in (0.1, 0.37, 0.5):
        assert line.distance(Point(moved(ends[0] + share * (ends[1] - ends[0]), "EPSG:32632", LONLAT))) < 2e-8


@pytest.mark.parametrize("suffix", [None, ".gpkg", ".shp"])
def test_no_crs_is_metres_with_a_warning(suffix, tmp_path):
    demand = layer([(1000, 0), (3000, 0)], crs=None)
    result = run(INPUT=saved(demand, tmp_path / f"plain{suffix}") if suffix else demand, GRID_BEARING=90)
    assert result["COST"] == pytest.approx(1000)
    assert "degrees" not in result.warning("treated as metres")


def test_no_crs_that_looks_like_degrees():
    assert "look like degrees" in run(INPUT=layer([(24.9, 60.1), (25, 60.2)], crs=None)).warning("no CRS")


@pytest.mark.parametrize(("demand_crs", "obstacle_crs"), [(None, LONLAT), (LONLAT, None)])
def test_a_layer_with_no_crs_takes_the_others(demand_crs, obstacle_crs):
    result = run(INPUT=layer([(0, 0)], demand_crs), OBSTACLES=layer([box(-1, -0.01, 1, 1)], obstacle_crs))
    assert result["COST"] == pytest.approx(1105.743, abs=0.01)
    assert result.warning("assumed to be in EPSG:4326")


@pytest.mark.parametrize(
    ("point", "crs"), [((500_000, 6e6), LONLAT), ((40, 95), LONLAT), ((1e9, 0), UTM), ((0, 1e9), "EPSG:3857")]
)
def test_impossible_coordinates(point, crs):
    with pytest.raises(QgsProcessingException, match=f"Feature 2 of layer 'test' .* impossible in {crs}"):
        run(INPUT=layer([(3, 3), point], crs))


def test_impossible_obstacles():
    with pytest.raises(QgsProcessingException, match=r"layer 'parks' .* impossible in EPSG:4326"):
        run(INPUT=example(), OBSTACLES=layer([box(0, 0, 5000, 5000)], LONLAT, name="parks"))


@pytest.mark.parametrize(
    ("working", "message"),
    [
        (LONLAT, "is geographic"),
        ("PROJ:+proj=ortho +lat_0=-40 +lon_0=106 +datum=WGS84", "cannot be transformed"),
        ("ESRI:103885", "no transform|cannot be transformed|not one that QGIS knows"),
        ("EPSG:nonsense", "not one that QGIS knows"),
    ],
)
def test_a_working_crs_that_cannot_be_used(working, message):
    with pytest.raises(QgsProcessingException, match=message):
        run(INPUT=town(), WORKING_CRS=working)


def test_a_working_crs_in_feet_or_with_a_large_error():
    assert weighted(town(), WORKING_CRS="EPSG:2263", GRID_BEARING=0)["COST"] == pytest.approx(
        weighted(town(), GRID_BEARING=0)["COST"], rel=1e-5
    )
    assert "32." in weighted(town(), WORKING_CRS="EPSG:3857").warning("scale error")


@pytest.mark.parametrize("obstacle", [box(100, 10, 101, 11), box(-72, 40, -71.9, 41)])
def test_obstacles_nowhere_near(obstacle):
    result = weighted(town(), OBSTACLES=layer([obstacle], LONLAT))
    assert result["COST"] == weighted(town())["COST"]
    assert result.warning("nowhere near")


@pytest.mark.parametrize("strays", [[(0, 0)], [(0, 0), (0, 0)], [(-73.9, 42.7)], [(-73.9, 42.7), (-73.9001, 42.7)]])
@pytest.mark.parametrize("tool", ["locatefacility", "locatefacilities"])
def test_a_stray_point_is_named(strays, tool):
    points = [feature.geometry().asWkt() for feature in town().getFeatures()]
    assert re.search(
        r"\(ids? 4[12]", run(tool, INPUT=layer(points + strays, LONLAT)).warning("far from all the others")
    )


def test_one_datum_shift_serves_the_whole_study():
    result = run(INPUT=layer([(121.47, 31.227), (121.47, 31.235)], "EPSG:4214"), GRID_BEARING=0)
    assert result["COST"] == pytest.approx(443.5, abs=0.1)
