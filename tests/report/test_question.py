"""The headline states the question that was solved, and a proof says what it is a proof of."""

import pytest
from helpers import TEMPORARY, layer, run
from reading import headline, text_of
from shapely.geometry import LineString, box

HOMES = [(0, 0), (1000, 0), (5000, 0), (6000, 0)]
TOOLS = ["locateonstreets", "assessfacilities", "scoresites", "movefacilities", "compareplans"]


def ask(tool, **parameters):
    given = {
        "INPUT": layer(HOMES, people=[1, 1, 1, 7]),
        "PEOPLE_FIELD": "people",
        "STREETS": layer([LineString([(0, 0), (6000, 0)])], highway=["residential"]),
        "EXISTING": layer([(0, 0)]),
        "CANDIDATES": layer([(2000, 0), (4000, 0), (4500, 0)]),
        "PLANS": [layer([(0, 0)], name="a"), layer([(5000, 0)], name="b")],
    }
    return run(tool, **given | {"MEASURE": 1, "COST_UNIT": 4, "REPORT": TEMPORARY} | parameters)


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"TRAVEL_MODE": 1}, "by car from the facility"),
        ({"TRAVEL_MODE": 3, "TRIP_DIRECTION": 1}, "on foot to the facility"),
        ({"SPEED": 12}, "on the streets at 12 km/h from the facility"),
    ],
)
def test_who_travels_how_and_which_way(tool, options, words):
    said = headline(ask(tool, **options))
    assert ("the 10 people" in said, words in said) == (True, True)


def test_a_prepared_layer_brings_its_way_of_travel():
    raw = layer([LineString([(0, 0), (6000, 0)])], highway=["residential"])
    prepared = run("preparestreets", STREETS=raw, TRAVEL_MODE=2)["OUTPUT"]
    assert "by bicycle from" in headline(ask("assessfacilities", STREETS=prepared))


@pytest.mark.parametrize("tool", ["locatefacilities", "locateonstreets", "movefacilities"])
@pytest.mark.parametrize(
    ("options", "among"),
    [
        ({}, "among the 3 candidates"),
        ({"OBSTACLES": [box(1900, -9, 2100, 9)]}, "among the 2 permitted candidates"),
        ({"OBSTACLES": [box(1900, -9, 2100, 9)], "CANDIDATES": None}, "among all permitted sites"),
    ],
)
def test_a_proof_says_among_which_sites(tool, options, among):
    result = ask(tool, COUNT=1, **{name: value and layer(value) for name, value in options.items()})
    (proof,) = [line for line in text_of(result).splitlines() if "It is proven" in line]
    assert (among in headline(result), among in proof) == (True, True)
    assert any(f"proven optimal {among}" in line for line in result.log.lines)


@pytest.mark.parametrize(
    ("goal", "claim"),
    [(1, "shortens the worst trip"), (2, "fewer cannot"), (3, "brings more within 5 min"), (4, "lower mean trip")],
)
def test_a_proof_says_what_cannot_be_bettered(goal, claim):
    text = text_of(ask("locateonstreets", GOAL=goal, COST_LIMIT=5))
    assert claim in next(line for line in text.splitlines() if "It is proven" in line)


@pytest.mark.parametrize("tool", ["locateonstreets", "scoresites", "movefacilities"])
def test_today_against_the_plan_comes_straight_after_the_headline(tool):
    result = ask(tool, GOAL=3, COST_LIMIT=3.5)
    after = text_of(result).partition(headline(result))[2].split()
    assert " ".join(after).startswith("Today")
    assert "Within 3.5 min 20% " in " ".join(after[:12])


def test_a_check_by_street_does_not_pass_a_grid_plan_for_the_best_by_street():
    result = ask("locatefacilities", CANDIDATES=None, EXISTING=None, COST_LIMIT=1.5)
    for text in (text_of(result), " ".join(result.log.lines)):
        assert "other sites, or fewer, may do better" in text
    assert "and 100% are within 1.5 min" in text_of(result)
    assert "on that grid" in text_of(result)
