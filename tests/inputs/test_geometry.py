"""Demand and obstacles in every kind of geometry."""

import numpy as np
import pytest
from helpers import TEMPORARY, UTM, layer, moved, opened, reprojected, rows, run, weighted
from oracles import lp_optimum
from pyproj import Geod
from qgis.core import QgsFeatureRequest, QgsProcessingContext, QgsProcessingException
from shapely.geometry import LineString, Point, box

LONLAT = "EPSG:4326"


def origin():
    return layer([(0, 0)])


@pytest.mark.parametrize(
    "template",
    [
        "POINT Z({x} {y} 900)",
        "POINT M({x} {y} 5)",
        "POINT ZM({x} {y} 900 5)",
        "MULTIPOINT(({x} {y}))",
        "MULTIPOINT Z(({x} {y} 1), ({x} {y} 2))",
        "POLYGON(({a} {b}, {c} {b}, {x} {d}, {a} {b}))",
        "MULTIPOLYGON Z((({a} {b} 1, {c} {b} 2, {x} {d} 3, {a} {b} 1)))",
    ],
)
def test_kinds_of_demand(template):
    shapes = [
        template.format(x=x, y=y, a=x - 1, b=y - 1, c=x + 1, d=y + 2) for x, y in [(3, 3), (3, 6), (6, 3), (7, 8)]
    ]
    result = weighted(layer(shapes, w=[2, 3, 4, 2], g=[1, 0, 0, 0]), DEMAND=TEMPORARY)
    assert (result["COST"], result["USED"]) == (pytest.approx(72 / 7), 4)
    assert result.column("DEMAND", "mm_binds") == [0, 1, 1, 0]


def test_each_part_of_a_multipoint_is_a_point():
    result = run(INPUT=layer(["MULTIPOINT((0 0), (4 0), (20 0))", "MULTIPOINT((9 0))"]), DEMAND=TEMPORARY)
    assert (result["COST"], result["USED"]) == (10, 2)
    assert result.column("DEMAND", "mm_cost") == [10, 1]


def test_lines_are_not_demand_and_points_are_not_obstacles():
    with pytest.raises(QgsProcessingException, match="must hold points or polygons, but feature 1"):
        run(INPUT=layer(["LINESTRING(0 0, 1 1)"]))
    with pytest.raises(QgsProcessingException, match="must hold polygons"):
        run(INPUT=origin(), OBSTACLES=origin())


@pytest.mark.parametrize("name", ["3dpoints.shp", "masspntz.shp", "multipnt.shp"])
def test_format_samples_as_demand(data, name):
    features = list(opened(data / "formats" / name).getFeatures())
    points = np.array([(vertex.x(), vertex.y()) for feature in features for vertex in feature.geometry().vertices()])
    result = run(INPUT=data / "formats" / name)
    cost, _ = lp_optimum(points - points[0], np.ones(len(points)), np.zeros(len(points)))
    assert result["COST"] == pytest.approx(cost)
    assert result["SKIPPED"] == sum(feature.geometry().isEmpty() for feature in features)


@pytest.mark.parametrize("name", ["curvepolygon.gpkg", "multisurface.gpkg"])
def test_curve_typed_samples_as_demand(data, name):
    source = opened(data / "formats" / name)
    centroid = next(source.getFeatures()).geometry().centroid().asPoint()
    source.setCrs(origin().crs())
    assert run(INPUT=source).site == pytest.approx([centroid.x(), centroid.y()], abs=0.01)


def test_manhattan_tracts_count_at_their_centroids(data):
    tracts = data / "manhattan/tracts.gpkg"
    centroids = layer([row["geometry"].centroid for row in rows(tracts)], "EPSG:2263")
    assert run(INPUT=tracts)["COST"] == pytest.approx(run(INPUT=centroids)["COST"], rel=1e-9)


@pytest.mark.parametrize("setting", ["GeometryAbortOnInvalid", "GeometrySkipInvalid", "GeometryNoCheck"])
def test_invalid_obstacles_are_repaired_whatever_the_setting(setting):
    context = QgsProcessingContext()
    context.setInvalidGeometryCheck(getattr(QgsFeatureRequest, setting))
    bow_tie, open_sliver = "POLYGON((-10 -20, -10 20, 30 -20, 30 20, -10 -20))", "POLYGON((50 50, 60 60))"
    result = run(INPUT=layer([(-7, 0)]), OBSTACLES=layer([bow_tie, box(90, 90, 95, 95), open_sliver]), context=context)
    assert result["COST"] == pytest.approx(3)
    assert ", 2 had to be" in result.warning("repaired")


def test_helsinki_has_18_invalid_buildings(data):
    result = run(INPUT=data / "helsinki/restaurants_cafes.gpkg", OBSTACLES=data / "helsinki/buildings.gpkg")
    assert ", 18 had to be" in result.warning("repaired")


def test_a_large_layer_is_repaired_where_it_matters():
    far = [box(100 + 3 * i, 3 * j, 102 + 3 * i, 2 + 3 * j) for i in range(101) for j in range(100)]
    result = run(INPUT=layer([(-7, 0)]), OBSTACLES=layer([*far, "POLYGON((-10 -20, -10 20, 30 -20, 30 20, -10 -20))"]))
    assert result["COST"] == pytest.approx(3)
    assert "id 10101" in result.warning("repaired")


@pytest.mark.parametrize("radius", [3, 800, 50_000])
def test_curved_obstacles_are_followed_within_a_centimetre(radius):
    x, y = 0.6 * radius, 0.8 * radius
    circle = layer([f"CURVEPOLYGON(CIRCULARSTRING({x} {y}, {-x} {-y}, {x} {y}))"])
    assert run(INPUT=origin(), OBSTACLES=circle)["COST"] == pytest.approx(radius, abs=0.01)


def test_curves_in_degrees():
    circle = layer(["CURVEPOLYGON(CIRCULARSTRING(0.006 0.008, -0.006 -0.008, 0.006 0.008))"], LONLAT)
    # A hundredth of a degree along the meridian, at the equator.
    assert run(INPUT=layer([(0, 0)], LONLAT), OBSTACLES=circle)["COST"] == pytest.approx(1105.743, abs=0.01)


def test_a_t_junction_stays_closed_after_reprojection():
    tiles = [box(2.9, 59.9, 3.1, 60), box(2.9, 60, 2.97, 60.1), box(2.97, 60, 3.1, 60.1)]
    demand = layer([moved((3.0, 60.0), LONLAT, UTM)])
    whole = run(INPUT=demand, OBSTACLES=layer([box(2.9, 59.9, 3.1, 60.1)], LONLAT))["COST"]
    assert whole > 5000
    assert run(INPUT=demand, OBSTACLES=layer(tiles, LONLAT))["COST"] == pytest.approx(whole, abs=0.005)


def test_a_long_edge_stays_where_it_is_drawn():
    demand = layer([moved((3.5, 60.001), LONLAT, UTM)])
    result = run(INPUT=demand, OBSTACLES=layer([box(-5, 60, 11, 65)], LONLAT))
    assert moved(result.site, UTM, LONLAT)[1] == pytest.approx(60, abs=2e-8)


@pytest.mark.parametrize("crs", [LONLAT, "EPSG:3857", "EPSG:32618"])
@pytest.mark.parametrize("obstacle_crs", [LONLAT, "EPSG:3857"])
def test_an_obstacle_that_covers_the_world(crs, obstacle_crs):
    top = 90 if obstacle_crs == LONLAT else 85
    world = box(-180, -top, 180, top)
    demand = reprojected(layer([(-74, 40.7)], LONLAT), crs)
    with_hole = reprojected(layer([world.difference(box(-75, 41, -73, 42))], LONLAT), obstacle_crs)
    result = run(INPUT=demand, OBSTACLES=with_hole, GRID_BEARING=0)
    assert moved(result.site, crs, LONLAT)[1] == pytest.approx(41, abs=2e-8)
    assert result["COST"] == pytest.approx(Geod(ellps="WGS84").inv(-74, 40.7, -74, 41)[2], rel=4e-4)
    with pytest.raises(QgsProcessingException, match="No site is left: the obstacles"):
        run(INPUT=demand, OBSTACLES=reprojected(layer([world], LONLAT), obstacle_crs))


def test_arcs_are_fitted_to_the_surveyed_vertices_in_any_crs():
    x = np.linspace(-20_000, 20_000, 14)
    ring = np.array([*zip(x, x**2 / 20_000), (20_000, 90_000), (-20_000, 90_000)]) + np.array([500_000, 6_000_000])
    region = layer([LineString(ring).convex_hull])
    demand = layer([(500_000, 6_000_500)])
    result = run(INPUT=demand, OBSTACLES=reprojected(region, LONLAT), BOUNDARY=1)
    assert Point(result.site).distance(Point(500_000, 6_000_000)) < 1e-4


def test_empty_obstacles_change_nothing_but_are_mentioned():
    assert run(INPUT=origin(), OBSTACLES=layer([], kind="Polygon")).warning("is empty")
    result = run(INPUT=origin(), OBSTACLES=layer([None, box(-1, -2, 3, 2)]))
    assert result["COST"] == 1
    assert "id 1" in result.warning("no geometry")
