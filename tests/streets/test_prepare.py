"""Prepare streets, and the layer that it makes."""

import numpy as np
import pytest
from helpers import TEMPORARY, layer, rows, run
from qgis.core import QgsFeature, QgsGeometry, QgsProcessingException
from shapely.geometry import LineString

EXTRACTS = ["porto_alegre/raw.osm.pbf", "osm/baltimore.osm.pbf"]


def streets(*lines, **columns):
    return layer([LineString(line) for line in lines], **columns)


def test_problems_come_worst_first():
    network = streets(
        [(0, 0), (1000, 0), (1000, 400), (0, 400)],
        [(0, 400), (0, 2)],
        [(1000, 400), (900, 300), (900, -50)],
        [(2000, 0), (2060, 0)],
        [(1000, 0), (1100, 0)],
        oneway=["no", "no", "no", "no", "yes"],
    )
    result = run("preparestreets", STREETS=network, DIRECTION_FIELD="oneway", PROBLEMS=TEMPORARY)
    found = [
        (row["kind"], row["geometry"].coords[0], row["detour_m"], row["length_m"]) for row in result.rows("PROBLEMS")
    ]
    assert found == [
        ("gap", (0, 0), pytest.approx(2796), None),
        ("crossing", (900, 0), pytest.approx(800 + 100 * 2**0.5), None),
        ("trap", (1000, 0), None, 100),
        ("island", (2030, 0), None, 60),
    ]
    assert (result["PARTS"], result.column("OUTPUT", "mm_part")) == (3, [1, 1, 1, 3, 2])


def test_junctions_are_mended_in_the_geometry_and_fields_are_kept():
    network = streets([(0, 0), (100, 0)], [(40, 50), (40, 0.4)], [(7, 7), (7, 7)], road=list("abc"))
    result = run("preparestreets", STREETS=network, SPEED=20)
    first, second = result.rows("OUTPUT")
    assert list(first.pop("geometry").coords) == [(0, 0), (40, 0), (100, 0)]
    assert second["geometry"].coords[-1] == (40, 0)
    assert first.items() >= {"road": "a", "mm_dir": "B", "mm_kmh": 20, "mm_through": 0, "mm_part": 1}.items()
    assert "id 3" in result.warning("no length")


def test_a_planner_edits_the_layer_and_runs_again():
    banks = [(0, 0), (1000, 0)], [(0, 100), (1000, 100)]
    prepared = run("preparestreets", STREETS=streets(*banks, [(0, 0), (0, 100)], [(1000, 0), (1000, 100)]))["OUTPUT"]

    def cost(network=prepared, **parameters):
        result = run("locateonstreets", INPUT=layer([(0, 0), (0, 100)]), STREETS=network, **parameters)
        return pytest.approx(result["COST"])

    def draw(text):
        road = QgsFeature(prepared.fields())
        road.setGeometry(QgsGeometry.fromWkt(text))
        prepared.addFeature(road)

    assert cost() == 50
    prepared.startEditing()
    prepared.deleteFeature(3)
    assert cost() == 1050
    draw("LINESTRING(200 0, 200 100)")
    assert cost() == 250
    draw("LINESTRING(100 0.3, 100 100)")
    assert cost(SNAP_TOLERANCE=5) == 250
    again = run("preparestreets", STREETS=prepared)["OUTPUT"]
    assert (again.fields().names(), cost(again)) == (prepared.fields().names(), 150)
    prepared.rollBack()


def test_routes_are_the_quickest_in_minutes_and_otherwise_the_shortest():
    network = streets([(0, 0), (500, 0)], [(0, 0), (0, 100), (500, 100), (500, 0)], v=["30 mph", "120"])
    given = {"INPUT": layer([(500, 0)]), "CANDIDATES": layer([(0, 0)]), "MEASURE": 1}
    prepared = run("preparestreets", STREETS=network, SPEED_FIELD="v")["OUTPUT"]
    costs = [
        run("scoresites", **given, STREETS=prepared, COST_UNIT=unit).column("OUTPUT", "mm_cost") for unit in (0, 4)
    ]
    assert costs == [[500], [pytest.approx(0.35)]]
    direct = run("scoresites", **given, STREETS=streets([(0, 0), (500, 0)], v=["30 mph"]), SPEED_FIELD="v")
    assert direct.column("OUTPUT", "mm_cost") == pytest.approx([0.6214], abs=5e-5)


def test_degrees_with_no_crs():
    with pytest.raises(QgsProcessingException, match="give the layer its CRS"):
        run("preparestreets", STREETS=layer([LineString([(3, 45), (3.001, 45)])], crs=None))


def test_walks_that_are_faster_than_the_streets():
    path = streets([(0, 0), (100, 0)], kmh=[5])
    given = {"INPUT": layer([(0, 50), (100, 0)]), "STREETS": path, "SPEED_FIELD": "kmh"}
    assert "5 km/h or less" in run("locateonstreets", **given).warning("faster than any street")
    assert run("locateonstreets", **given, SPEED=5).log.warnings == []


@pytest.mark.parametrize("extract", EXTRACTS)
@pytest.mark.parametrize("mode", [1, 2, 3])
def test_a_raw_extract_and_its_prepared_layer_agree(data, extract, mode, tmp_path):
    source = f"{data / extract}|layername=lines"
    files = [tmp_path / "a.gpkg", tmp_path / "b.shp"]
    prepared = [run("preparestreets", STREETS=source, TRAVEL_MODE=mode, OUTPUT=path)["OUTPUT"] for path in files]
    lines = [row for row in rows(prepared[0]) if row["mm_part"] == 1]
    assert all(row["highway"] or row["man_made"] == "pier" or "ferry" in row["other_tags"] for row in lines)
    rng = np.random.default_rng(mode)
    homes = [lines[row]["geometry"].coords[0] + rng.normal(0, 2e-4, 2) for row in rng.integers(len(lines), size=60)]
    given = {"INPUT": layer(homes, "EPSG:4326"), "COST_UNIT": 4, "SPEED": 5, "DEMAND": TEMPORARY}
    raw = run("locateonstreets", **given, STREETS=source, TRAVEL_MODE=mode)
    for streets_file in prepared:
        again = run("locateonstreets", **given, STREETS=streets_file)
        assert again.column("DEMAND", "mm_cost") == pytest.approx(raw.column("DEMAND", "mm_cost"), rel=1e-6)
