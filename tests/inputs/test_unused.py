"""An input that has no effect is said to be unused, and inputs that contradict each other stop the run."""

import pytest
from helpers import TEMPORARY, baltimore, layer, porto_alegre, run
from qgis.core import QgsProcessingException
from reading import text_of
from shapely.geometry import LineString, box

HOMES = [(0, 0), (1000, 0), (5000, 0), (6000, 0)]


def road():
    return layer([LineString([(0, 0), (6000, 0)])], highway=["residential"], kmh=[50])


def ask(tool, **parameters):
    given = {"INPUT": layer(HOMES, ward=list("aabb")), "EXISTING": layer([(0, 0), (900, 0)])}
    by_street = tool in ("locateonstreets", "preparestreets") or parameters.get("MEASURE")
    return run(tool, **given | ({"STREETS": road(), "TRAVEL_MODE": 1} if by_street else {}) | parameters)


@pytest.mark.parametrize(
    ("tool", "given", "label", "remedy"),
    [
        ("locatefacility", {"SPEED": 5}, "Speed", {"COST_UNIT": 4}),
        ("locatefacility", {"CLEARANCE": 30}, "Clearance", {"OBSTACLES": [box(0, 0, 9, 9)]}),
        ("locatefacility", {"TOLERANCE": 9, "COST_LIMIT": 4000, "ZONE": TEMPORARY}, "Zone tol", {"COST_LIMIT": None}),
        ("locatefacility", {"TITLE": "Depot"}, "Title", {"REPORT": TEMPORARY}),
        ("locateonstreets", {"TOLERANCE": 9, "REPORT": TEMPORARY}, "Zone tol", {"ZONE": TEMPORARY}),
        ("locateonstreets", {"CROSS_FACTOR": 2}, "Cross factor", {"EXISTING": None}),
        ("assessfacilities", {"TRIP_DIRECTION": 1}, "Direction of trips", {"MEASURE": 1}),
        ("assessfacilities", {"GRID_BEARING": 29, "MEASURE": 1}, "Grid bearing", {"MEASURE": 0}),
        ("assessfacilities", {"MEASURE": 1, "SPEED_FIELD": "kmh", "COST_UNIT": 1}, "Cost unit", {"COST_UNIT": 4}),
        ("assessfacilities", {"DISTRICT_FIELD": "ward"}, "District", {"DISTRICTS": TEMPORARY}),
        ("movefacilities", {"MEASURE": 1, "SPEED_FIELD": "kmh", "COST_UNIT": 0}, "Cost unit", {"COST_UNIT": 4}),
        ("movefacilities", {"TRAVEL_MODE": 3}, "Travel mode", {"MEASURE": 1}),
        ("movefacilities", {"COUNT": 0, "CANDIDATES": [(9, 9)]}, "Candidate sites", {"COUNT": 1}),
        ("movefacilities", {"GOAL": 2, "COST_LIMIT": 9, "CLOSE": 0}, "How many close", {"GOAL": 3}),
        ("preparestreets", {"SPEED_UNIT": 1}, "Unit of the street speed", {"SPEED_FIELD": "kmh"}),
    ],
)
def test_an_input_is_unused_until_it_has_what_it_needs(tool, given, label, remedy):
    def is_said(parameters):
        parameters = {name: layer(value) if isinstance(value, list) else value for name, value in parameters.items()}
        warnings = ask(tool, **parameters).log.warnings
        return any(each.startswith(f"'{label}") and "not used: it needs" in each for each in warnings)

    assert (is_said(given), is_said(given | remedy)) == (True, False)


def test_a_share_that_does_not_steer_the_plan():
    result = ask("locatefacilities", GOAL=3, COST_LIMIT=600, SHARE=90, REPORT=TEMPORARY)
    assert result.warning("share of 90% was not used") in text_of(result)


def test_a_count_beside_the_automatic_goal(data):
    result = run("locateonstreets", **baltimore(data), COUNT=2, COST_LIMIT=4, TIME_LIMIT=1, REPORT=TEMPORARY)
    warning = result.warning("new facilities, 2, was not used")
    assert (result["FACILITIES"] > 2, "The most people" in warning, warning in text_of(result)) == (True,) * 3


def test_the_default_count_may_have_been_meant_too():
    result = ask("locatefacilities", COUNT=2, COST_LIMIT=600, REPORT=TEMPORARY)
    assert (result["FACILITIES"], "new facilities, 2, was not used" in text_of(result)) == (1, True)


@pytest.mark.parametrize("tool", ["assessfacilities", "locateonstreets", "movefacilities", "preparestreets"])
def test_walking_on_a_layer_prepared_for_cars(tool):
    prepared = ask("preparestreets")["OUTPUT"]
    with pytest.raises(QgsProcessingException, match=r"mode is walking, but .* prepared for driving"):
        ask(tool, STREETS=prepared, TRAVEL_MODE=3, MEASURE=1)


def test_walking_at_the_speeds_of_cars(data):
    with pytest.raises(QgsProcessingException, match=r"mode is walking, but the speeds .* typically 50 km/h"):
        ask("assessfacilities", TRAVEL_MODE=3, MEASURE=1, SPEED_FIELD="kmh")
    with pytest.raises(QgsProcessingException, match="mode is walking, but the speeds"):
        run("locateonstreets", **porto_alegre(data), TRAVEL_MODE=3, COST_LIMIT=15)


@pytest.mark.parametrize(
    ("unit", "limit", "hint"),
    [(0, 4, "If you meant minutes"), (4, 2000, "far beyond any trip"), (0, 400, ""), (4, 4, "")],
)
def test_a_standard_in_the_wrong_unit(unit, limit, hint):
    result = ask("assessfacilities", COST_UNIT=unit, COST_LIMIT=limit, GRID_BEARING=0, REPORT=TEMPORARY)
    assert [hint in each and each in text_of(result) for each in result.log.warnings] == [True] * bool(hint)
