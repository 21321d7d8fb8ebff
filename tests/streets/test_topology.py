"""Where streets join and where they do not, and demand that is off them."""

import re

import numpy as np
import pytest
from helpers import TEMPORARY, layer, run, saved
from qgis.core import QgsProcessingException
from shapely.affinity import rotate
from shapely.geometry import LineString, MultiPoint


def streets(*lines, **columns):
    return layer([LineString(line) for line in lines], **columns)


def locate(homes, network, **parameters):
    return run("locateonstreets", INPUT=layer(homes), STREETS=network, **parameters)


def doubled():
    def turned(points):
        return np.round(rotate(LineString(points), 29, origin=(0, 0)).coords, 2)

    network = streets(turned([(0, 0), (1000, 0)]), turned([(x, 0) for x in range(0, 1001, 125)]))
    return turned([(400, 5), (590, -5)]), network


RING = [(3000, 0), (3000, 400), (0, 400)]
CASES = {
    "a tunnel under the homes": lambda: (
        [(0, 0), (1000, 20)],
        streets(
            [(-3000, 0), (4000, 0)],
            [(-3000, 0), (-3000, 30), (4000, 30), (4000, 0)],
            fclass=["residential", "motorway"],
            tunnel=["F", "T"],
        ),
        510,
    ),
    "a ferry": lambda: (
        [(0, 0), (6000, 0)],
        streets([(0, 0), (1000, 0)], [(1000, 0), (5000, 0)], [(5000, 0), (6000, 0)], route=[None, "ferry", None]),
        5000,
    ),
    "a corner above a tunnel": lambda: (
        [(-500, 0), (0, 500)],
        streets(
            [(-500, 0), (1000, 0)],
            [(1000, 0), (1000, 500), (0, 500), (0, 0.3)],
            [(0, 0.3), (-200, 20.3)],
            tunnel=["yes", None, None],
        ),
        1500,
    ),
    "roads on two levels": lambda: (
        [(-500, 0), (0, -500)],
        streets(
            [(-500, 0, 0), (0, 0, 0)],
            [(0, 0, 0), (500, 0, 0)],
            [(0, -500, 0), (0, 0, 8)],
            [(0, 0, 8), (0, 500, 0)],
            [(500, 0, 0), (500, 500, 0), (0, 500, 0)],
        ),
        1500,
    ),
    "crossroads on an unsplit road": lambda: (
        [(-100, 0), (0, 400)],
        streets([(-100, 0), *RING], [(0, 400), (0, 0)], [(0, -400), (0, 0)]),
        250,
    ),
    "a street drawn twice": lambda: (*doubled(), 100),
    "a lone path": lambda: (
        [(0, 0), (5000, 0), (1000, 36), (1010, 36), (1020, 36)],
        streets([(0, 0), (5000, 0)], [(1000, 35), (1020, 35)]),
        2500,
    ),
    "a new road drawn without heights": lambda: (
        [(0, 0), (100, 100)],
        streets([(0, 0, 120), (100, 0, 121)], [(100, 0, 0), (100, 100, 0)]),
        100,
    ),
    "a ring that almost closes": lambda: (
        [(0, 10), (10, 0)],
        streets([(0, 0), (99, 0), (99, 99), (0, 99), (0, 0.3)]),
        10,
    ),
    "a bridge drawn to end on two roads": lambda: (
        [(0, 0), (0, 100)],
        streets([(0, 0), (900, 0)], [(0, 100), (900, 100)], [(50, 0), (50, 100)], bridge=[None, None, "yes"]),
        150,
    ),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("suffix", [None, ".gpkg", ".shp"])
def test_junctions_hold_in_the_source_and_once_it_is_prepared(name, suffix, tmp_path):
    homes, network, cost = CASES[name]()
    if suffix:
        network = run("preparestreets", STREETS=network, OUTPUT=tmp_path / f"prepared{suffix}")["OUTPUT"]
    assert locate(homes, network)["COST"] == pytest.approx(cost, abs=0.015)


def test_a_home_that_is_only_near_a_tunnels_end():
    lines = [(-500, 0), (1000, 0)], [(1000, 0), (1000, 500), (0, 500), (0, 0.3)], [(0, 0.3), (-200, 20.3)]
    result = locate([(-499, 0), (0, 500)], streets(*lines, tunnel=["yes", None, None]), DEMAND=TEMPORARY)
    # The first home walks to the end of the side street, and cannot drop into the tunnel.
    walk = np.hypot(299, 20.3)
    assert result["COST"] == pytest.approx((walk + np.hypot(200, 20) + 499.7) / 2)


def test_crossings_are_not_joined_to_a_marked_bridge():
    lines = [(-500, 0), (500, 0)], [(0, -500), (0, 500)], [(500, 0), (500, 500), (0, 500)], [(0, -600), (0, -500)]
    homes = [(-500, 0), (0, -500)]
    assert locate(homes, streets(*lines), JOIN_CROSSINGS=True)["COST"] == 500
    assert locate(homes, streets(*lines, bridge=[None, "yes", None, None]), JOIN_CROSSINGS=True)["COST"] == 1500


def test_a_gap_that_lengthens_a_deciding_trip_is_named():
    homes, network = [(0, 0), (0, 400)], streets([(0, 0), *RING], [(0, 400), (0, 1)])
    result = locate(homes, network)
    assert (result["COST"], "at 0, 0, a street stops 1 m short" in result.warning("missed junction")) == (3200, True)
    snapped = locate(homes, network, SNAP_TOLERANCE=1)
    assert (snapped["COST"], snapped.log.warnings) == (pytest.approx(200), [])


def test_a_crossing_is_named_only_if_it_matters():
    network = streets([(-500, 0), (500, 0)], [(0, -500), (0, 500)], [(500, 0), (500, 500), (0, 500)])
    assert "at 0, 0, two streets cross" in locate([(-500, 0), (0, -500)], network).warning("missed junction")
    assert locate([(-500, 0), (500, 100)], network).log.warnings == []


@pytest.fixture
def island():
    return [(0, 0), (10, 0), (100, 0), (50, 400)], streets([(0, 0), (100, 0)], [(40, 400), (60, 400)])


def test_an_island_that_decides_the_answer_is_said_first(island):
    result = locate(*island, DEMAND=TEMPORARY, ROUTES=TEMPORARY, REPORT=TEMPORARY)
    assert (result["COST"], result.column("DEMAND", "mm_walk_m")) == (400, [0, 0, 0, 400])
    assert all(words in result.log.warnings[0] for words in ("decides the answer (id 4)", "Demand off the network"))
    assert [(route["walk_m"], route["ride_to"]) for route in result.rows("ROUTES")] == [(400, 0)]
    assert "Straight walk to the street" in result.report


@pytest.mark.parametrize("tool", ["locateonstreets", "scoresites"])
def test_demand_off_the_network_can_be_left_out_or_stop_the_run(island, tool):
    homes, network = island
    given = {"INPUT": layer([*homes, (0, -60)]), "STREETS": network, "CANDIDATES": None, "MEASURE": 1}
    given["CANDIDATES"] = layer([(50, 0)]) if tool == "scoresites" else None
    assert run(tool, **given, OFF_NETWORK=1)["SKIPPED"] == 1
    result = run(tool, **given, OFF_NETWORK=1, MAX_WALK=59)
    assert (result["USED"], result["SKIPPED"], "ids 4, 5" in result.warning("left out")) == (3, 2, True)
    assert (result.get("COST") or result.column("OUTPUT", "mm_cost")[0]) == pytest.approx(50)
    with pytest.raises(QgsProcessingException, match=r"off the main network.*\(id 4\)"):
        run(tool, **given, OFF_NETWORK=2)


def test_a_multipoint_is_left_out_whole(island):
    homes = [MultiPoint([(0, 0), (10, 0)]), MultiPoint([(100, 0), (50, 400)])]
    result = locate(homes, island[1], OFF_NETWORK=1, DEMAND=TEMPORARY)
    assert (result["COST"], result["SKIPPED"], result.column("DEMAND", "mm_cost")) == (5, 1, [5])


def test_manhattans_island(data, tmp_path):
    layers = {
        "INPUT": data / "manhattan/tracts.gpkg",
        "STREETS": saved(data / "manhattan/streets.gpkg", tmp_path / "s.gpkg"),
    }
    walked = run("locateonstreets", **layers, REPORT=TEMPORARY)
    left_out = run("locateonstreets", **layers, OFF_NETWORK=1)
    assert "off the street network decides the answer" in re.search("<li>(.*?)</li>", walked.report)[1]
    assert left_out["COST"] < walked["COST"] - 500
