"""Demand that hides its trips is spoken of."""

import pytest
from helpers import layer, run
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsRasterLayer
from shapely.geometry import LineString, MultiPolygon, box

PLANS = ["locatefacilities", "assessfacilities", "scoresites"]


def ask(tool, demand, site=(0, 0), **parameters):
    sites = {"assessfacilities": "EXISTING", "scoresites": "CANDIDATES"}
    if tool in sites:
        parameters[sites[tool]] = layer([site])
    if tool == "locatefacilities":
        parameters.setdefault("COUNT", 1)
    return run(tool, INPUT=demand, **{"GRID_BEARING": 0} | parameters)


@pytest.mark.parametrize("tool", ["locatefacility", *PLANS])
def test_a_centroid_at_sea(tool):
    with_islet = MultiPolygon([box(1000, -100, 1200, 100), box(1000, -40100, 1200, -39900)])
    tracts = layer([MultiPolygon([box(0, -100, 200, 100)]), with_islet], name="tracts", title=["Town", "Harbour"])
    warning = ask(tool, tracts).warning("centroid lies outside")
    assert "1 of the areas (Harbour (id 2)), by up to 19,900 m" in warning


def test_a_building_round_a_courtyard_is_no_such_area():
    court = box(0, 0, 150, 150).difference(box(10, 10, 140, 140))
    assert ask("locatefacility", layer([court, box(900, 0, 950, 50)])).log.warnings == []


@pytest.mark.parametrize("limit", [2000, None])
@pytest.mark.parametrize("tool", ["locatefacility", *PLANS])
def test_an_area_larger_than_the_standard(tool, limit):
    result = ask(tool, layer([box(-5000, -5000, 5000, 5000)]), COST_LIMIT=limit)
    assert "up to 10,000 m" in result.warning("hides the trips inside it")


def test_an_area_is_crossed_at_the_speed_of_its_streets():
    streets = layer([LineString([(-500, 0), (500, 0)])], kmh=[30])
    question = {"STREETS": streets, "SPEED_FIELD": "kmh", "SPEED": 5, "MEASURE": 1, "GRID_BEARING": None}
    tract = layer([box(-500, -500, 500, 500)])
    assert ask("assessfacilities", tract, **question, COST_LIMIT=2.1).log.warnings == []
    assert "up to 2 min" in ask("assessfacilities", tract, **question, COST_LIMIT=1.9).warning("hides the trips")


@pytest.mark.parametrize("tool", PLANS)
def test_a_cell_of_almost_nobody_that_decides(tool):
    cells = [(0, 0), (100, 0), (200, 0), (900, 0)]
    few = layer(cells, people=[40.0, 25.0, 0.0003, 0.0004])
    warning = ask(tool, few, PEOPLE_FIELD="people").warning("Almost nobody")
    assert "0.0004 people in all, at 1 of the places (id 4)" in warning
    assert "share" in warning
    assert ask(tool, few, PEOPLE_FIELD="people", SHARE=99).log.warnings == []
    for people in ([4000, 2500, 9, 1], [0.004, 0.0025, 0.002, 0.0004]):
        assert ask(tool, layer(cells, people=people), PEOPLE_FIELD="people").log.warnings == []


def test_a_facility_for_almost_nobody():
    cells = layer([(0, 0), (100, 0), (900, 0)], people=[40.0, 25.0, 0.0004])
    assert "(id 3)" in ask("locatefacilities", cells, PEOPLE_FIELD="people", COST_LIMIT=60).warning("Almost nobody")


@pytest.mark.parametrize("given_as", [str, QgsRasterLayer])
def test_a_raster_as_the_demand(given_as, tmp_path):
    path = str(tmp_path / "population.tif")
    gdal.GetDriverByName("GTiff").Create(path, 2, 2).SetGeoTransform([0, 100, 0, 0, 0, -100])
    with pytest.raises(QgsProcessingException, match=r"is a raster.*'Raster pixels to points'"):
        run("locatefacilities", INPUT=given_as(path))


def test_naples_as_a_raster_and_as_points(data):
    import processing

    raster = str(data / "naples" / "population.tif")
    with pytest.raises(QgsProcessingException, match=r"'population\.tif' is a raster"):
        run("locatefacilities", INPUT=raster)
    cells = processing.run("native:pixelstopoints", {"INPUT_RASTER": raster, "RASTER_BAND": 1, "OUTPUT": "memory:"})
    assert ask("locatefacilities", cells["OUTPUT"], PEOPLE_FIELD="VALUE").warning("Almost nobody")
