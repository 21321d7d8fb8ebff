"""Nothing in a report is for programmers."""

import re

import pytest
from helpers import TEMPORARY, layer, run, sample
from qgis.core import QgsApplication
from reading import text_of
from shapely.geometry import LineString

TOOLS = ["locatefacility", "locatefacilities", "locateonstreets", "scoresites", "assessfacilities", "movefacilities"]
TOOLS += ["compareplans", "allocate"]


def degrees(geometries, **columns):
    return layer(geometries, crs="EPSG:4326", **columns)


@pytest.mark.parametrize("tool", TOOLS)
def test_an_untidy_run_in_degrees_has_no_ids_definitions_or_features(tool):
    lines = [LineString([(0, 0), (0.02, 0)]), LineString([(0.02, 0), (0.06, 0)]), LineString([(0, 0.02), (0.01, 0.02)])]
    streets = degrees(lines, ref=[1, 2, 3], label=["Low Road", "High Street", "Island Way"])
    streets.setDisplayExpression("label")
    homes = degrees([(0, 0.001), (0.01, 0.001), (0.03, 0.001), (0.06, 0.001), (0, 0.02)], n=[5, None, 5, 5, 5])
    sites = degrees([(0.001, 0.001), (0.025, 0.001)])
    given = {"EXISTING": sites, "CANDIDATES": sites, "PLANS": [sites, homes], "MEASURE": 1, "PEOPLE_FIELD": "n"}
    result = run(tool, INPUT=homes, STREETS=streets, COST_UNIT=4, CAPACITY=5, REPORT=TEMPORARY, **given)
    text = text_of(result)
    parameters = QgsApplication.processingRegistry().algorithmById(f"minimax:{tool}").parameterDefinitions()
    assert [each.name() for each in parameters if each.name() in text] == []
    assert re.findall(r"\(s\)|\+proj|mm_|\b(?:features?|ids?|null)\b", text, re.IGNORECASE) == []
    assert "near Low Road" in text or "on Island Way" in text
    if tool != "locatefacility":
        assert "(near Low Road (id 2))" in result.warning("an empty value")
        assert "(near Low Road)" in text


def test_each_input_goes_by_its_table_and_not_by_its_file():
    inputs = {"INPUT": sample("cafes"), "STREETS": sample("streets"), "EXISTING": sample("bike_stations")}
    text = text_of(run("assessfacilities", **inputs, REPORT=TEMPORARY))
    assert ("helsinki" in text, "cafes: " in text, "bike_stations" in text) == (False, True, True)
