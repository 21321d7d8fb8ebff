"""The sample and its project."""

import re
import shutil

from helpers import SAMPLE, rows, run, sample
from qgis.core import QgsProject


def test_the_project_opens_wherever_it_is_put_with_the_cafes_on_top(tmp_path):
    folder = shutil.copytree(SAMPLE, tmp_path / "moved")
    project = QgsProject()
    assert project.read(str(folder / "helsinki.qgs"))
    layers = project.layerTreeRoot().layerOrder()
    assert [each.name() for each in layers] == [
        "cafes",
        "bike_stations",
        "streets",
        "roads",
        "buildings",
        "parks_water",
    ]
    assert all(each.source().startswith(str(folder)) for each in layers)
    stated = re.findall(r"\| `(\w+)` \| ([\d,]+)", (folder / "README.md").read_text(encoding="utf-8"))
    assert {each.name(): f"{each.featureCount():,}" for each in layers} == dict(stated)
    assert project.crs().authid() == "EPSG:3879"
    project.clear()


def test_the_project_says_nothing_of_the_machine_that_made_it():
    text = (SAMPLE / "helsinki.qgs").read_text(encoding="utf-8")
    assert re.findall(r"saveUser|[\"'>](?:/\w|[A-Z]:[/\\]|\.\./)", text) == []
    assert re.findall(r"<author>(.*?)<", text) == ["Rectilinear Minimax contributors"]


def test_the_roads_carry_the_tags_that_a_travel_mode_reads():
    assert any('"oneway"=>"yes"' in (row["other_tags"] or "") for row in rows(sample("roads")))
    driving, walking = (run("preparestreets", STREETS=sample("roads"), TRAVEL_MODE=mode) for mode in (1, 3))
    assert "F" in driving.column("OUTPUT", "mm_dir")
    assert "footway" in set(walking.column("OUTPUT", "highway")) - set(driving.column("OUTPUT", "highway"))


def test_the_tutorials_walks_get_no_warning():
    walk = {"STREETS": sample("roads"), "TRAVEL_MODE": 3}
    question = {"INPUT": sample("cafes"), "EXISTING": sample("bike_stations"), "COST_UNIT": 4, "COST_LIMIT": 4, **walk}
    runs = (
        run("preparestreets", **walk),
        run("assessfacilities", MEASURE=1, **question),
        run("locateonstreets", **question),
    )
    assert [each.log.warnings for each in runs] == [[], [], []]
