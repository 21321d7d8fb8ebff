"""The straight way to the street, where something is in it."""

import pytest
from drawn_streets import DRIVING, WALKING, prepared, tagged, trip
from helpers import layer, run
from shapely.geometry import LineString, box

STREETS = [(0, 0), (2000, 0), (2000, 300), (0, 300)]
BETWEEN = [(-100, 50), (1900, 50)]
STATION, HOME = (0, 110), (0, 0)


def town(tags="highway=motorway"):
    return tagged((STREETS, ""), (BETWEEN, tags))


@pytest.mark.parametrize("mode", [0, DRIVING, WALKING])
@pytest.mark.parametrize("tags", ["highway=motorway", "highway=trunk motorroad=yes", "railway=rail", "waterway=river"])
def test_a_station_across_a_barrier_is_named(tags, mode):
    warning = trip(town(tags), STATION, HOME, TRAVEL_MODE=mode).warning("crosses a motorway")
    assert "for 1 of the existing facilities (id 1). " in warning


@pytest.mark.parametrize("tags", ["highway=motorway tunnel=yes", "highway=motorway bridge=yes", "railway=tram"])
def test_what_can_be_walked_over_or_under(tags):
    assert trip(town(tags), STATION, HOME, TRAVEL_MODE=DRIVING).log.warnings == []
    assert trip(prepared(town(tags), TRAVEL_MODE=DRIVING), STATION, HOME).log.warnings == []


def test_a_prepared_layer_keeps_its_barriers():
    lines = layer([LineString(STREETS), LineString(BETWEEN)], fast=[0, 1])
    older = layer([LineString(STREETS), LineString(BETWEEN)], mm_dir=["B", "F"], mm_kmh=[30, 90], mm_through=[0, 1])
    for streets in (prepared(town(), TRAVEL_MODE=DRIVING), prepared(lines, THROUGH_FIELD="fast"), older):
        assert trip(streets, STATION, HOME).warning("crosses a motorway")


def test_preparing_says_if_it_leaves_barriers_out():
    assert run("preparestreets", STREETS=town(), TRAVEL_MODE=WALKING).warning("leaves out the motorways")


def test_a_walk_through_a_vertex_of_the_barrier_crosses_it_and_one_that_ends_at_a_ramp_does_not():
    assert trip(tagged((STREETS, ""), ([(-9, 50), (0, 50), (9, 50)], "railway=rail")), STATION, HOME).warning("crosses")
    ramp = tagged((STREETS, ""), ([(0, 0), (-100, -100)], "highway=motorway_link"))
    assert trip(ramp, (-10, 10), (500, 0), TRAVEL_MODE=DRIVING).log.warnings == []


def test_all_kinds_of_place_share_one_warning():
    homes, sites = layer([(0, 0), (9, 100), (19, 100), (900, 280)]), layer([(500, 10), (500, 60)])
    for tool, more in (("scoresites", {"MEASURE": 1}), ("locateonstreets", {})):
        result = run(tool, INPUT=homes, CANDIDATES=sites, STREETS=town(), TRAVEL_MODE=DRIVING, **more)
        assert "1 of the candidates (id 2) and for 2 of the places (ids 2, 3)" in result.warning("crosses")


@pytest.mark.parametrize(
    ("role", "words"), [("ALLOWED", "1 of the new facilities"), ("CANDIDATES", "candidates (id 1)")]
)
def test_a_new_site_across_a_barrier(role, words):
    land = {role: layer([box(0, 60, 50, 100)])}
    result = run("locateonstreets", INPUT=layer([HOME]), STREETS=town(), TRAVEL_MODE=DRIVING, **land)
    assert words in result.warning("crosses")


def test_a_question_by_street_needs_no_grid():
    question = {"INPUT": layer([(0, 400), (1000, 420)]), "STREETS": layer([LineString([(0, 0), (1000, 0)])])}
    assert run("locateonstreets", **question)["COST"] == pytest.approx(910)
    assert run("assessfacilities", **question, EXISTING=layer([(0, 0)]), MEASURE=1)["COST"] == pytest.approx(1420)
