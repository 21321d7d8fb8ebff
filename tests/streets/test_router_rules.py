"""Streets as a router reads them: each trip on the raw layer, and on that layer once it is prepared."""

import pytest
from drawn_streets import CYCLING, DIRECT, DRIVING, EMERGENCY, MINUTES, WALKING, WAY_ROUND, prepared, ring, tagged, trip
from helpers import layer, rows, run, saved
from shapely.geometry import LineString


@pytest.fixture(params=["raw", "prepared"])
def cost(request):
    def measure(streets, mode=DRIVING, **parameters):
        if request.param == "prepared":
            streets, mode = prepared(streets, TRAVEL_MODE=mode), 0
        result = trip(streets, TRAVEL_MODE=mode, **parameters)
        assert [each for each in result.log.warnings if "far from the demand" not in each] == []
        return pytest.approx(result["COST"])

    return measure


@pytest.mark.parametrize("tags", ["access=private", "highway=track"])
def test_a_private_road_serves_the_home_on_it(cost, tags):
    streets = tagged(([(0, 0), (1000, 0), (1000, 500)], ""), ([(0, 0), (0, 300), (960, 300)], tags))
    assert cost(streets, station=(1000, 500), home=(960, 300)) == 2760


@pytest.mark.parametrize("oneway", ["", "oneway=yes", "oneway=-1"])
@pytest.mark.parametrize("tags", ["access=private", "motor_vehicle=destination", "highway=track"])
@pytest.mark.parametrize("direction", [0, 1])
def test_a_private_road_is_no_short_cut(cost, tags, oneway, direction):
    assert cost(tagged((DIRECT, f"{tags} {oneway}"), (WAY_ROUND, "")), TRIP_DIRECTION=direction) == 3000


@pytest.mark.parametrize("tags", ["access=private", "highway=busway", "access=no psv=yes", "access=no emergency=yes"])
def test_an_ambulance_takes_what_a_car_may_not_but_keeps_to_one_ways(cost, tags):
    streets = tagged((DIRECT, f"{tags} oneway=yes"), (WAY_ROUND, ""))
    assert cost(streets) == 3000
    assert cost(streets, EMERGENCY) == 1000
    assert cost(streets, EMERGENCY, TRIP_DIRECTION=1) == 3000


def test_a_track_that_hangs_on_no_street_cuts_nobody_off(cost):
    streets = tagged((DIRECT, ""), ([(0, 90), (1000, 90)], "highway=track"))
    assert cost(streets, station=(0, 100), home=(1000, 100), OFF_NETWORK=2) == 1200


def test_a_ferry_keeps_its_time(cost):
    roads = ([(0, 0), (1000, 0)], ""), ([(11000, 0), (12000, 0)], "")
    streets = tagged(*roads, ([(1000, 0), (11000, 0)], "route=ferry duration=00:20"))
    assert cost(streets, home=(12000, 0), COST_UNIT=MINUTES) == 24.8


@pytest.mark.parametrize(("duration", "words"), [("soon", "could not be read"), ("00:00:01", "too short")])
def test_a_ferry_with_an_impossible_time(duration, words):
    streets = tagged((DIRECT, f"route=ferry duration={duration}"), (WAY_ROUND, "maxspeed=5"))
    result = trip(streets, TRAVEL_MODE=DRIVING, COST_UNIT=MINUTES)
    assert result["COST"] == pytest.approx(12)
    assert result.warning(words)


@pytest.mark.parametrize(
    "tags", ["route=ferry foot=yes bicycle=yes", "smoothness=impassable", "motor_vehicle:backward=no"]
)
def test_ways_that_a_car_cannot_take(cost, tags):
    assert cost(tagged((DIRECT, tags), (WAY_ROUND, "")), station=(1000, 0), home=(0, 0)) == 3000


def test_an_edge_that_osmnx_merged_with_steps(cost):
    assert cost(ring(highway=["['steps', 'residential']", "residential"])) == 3000


def test_each_direction_has_its_own_speed(cost):
    streets = tagged(([(0, 0), (4000, 0)], "highway=primary maxspeed:forward=100 maxspeed:backward=30"))
    assert [cost(streets, home=(4000, 0), COST_UNIT=MINUTES, TRIP_DIRECTION=way) for way in (0, 1)] == [3, 10]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "fgb"])
def test_a_street_with_two_speeds_is_stored_as_two_one_way_lines(suffix, tmp_path):
    raw = saved(tagged((WAY_ROUND, ""), (DIRECT, "maxspeed:forward=100"), (DIRECT[::-1], "")), tmp_path / "raw.gpkg")
    stored = rows(prepared(raw, TRAVEL_MODE=DRIVING, OUTPUT=tmp_path / f"prepared.{suffix}"))
    found = sorted((row["mm_id"], row["mm_dir"], row["mm_kmh"], row["geometry"].length) for row in stored)
    assert found == [(1, "B", 25, 3000), (2, "F", 80, 1000), (2, "T", 25, 1000), (3, "B", 25, 1000)]


def test_a_bad_surface_caps_the_speed(cost):
    streets = tagged(([(0, 0), (10000, 0)], "highway=primary surface=earth"))
    assert cost(streets, home=(10000, 0), COST_UNIT=MINUTES) == 30


@pytest.mark.parametrize(("mode", "speed", "minutes"), [(WALKING, 30, 14.4), (WALKING, 4, 15), (CYCLING, 30, 4.8)])
def test_the_last_steps_are_never_quicker_than_the_mode(cost, mode, speed, minutes):
    streets = tagged((DIRECT, "highway=footway bicycle=yes"))
    assert cost(streets, mode, home=(1000, 200), COST_UNIT=MINUTES, SPEED=speed) == minutes


def test_the_check_by_street_walks_the_last_steps_too():
    streets = prepared(tagged((DIRECT, "highway=footway")), TRAVEL_MODE=WALKING)
    result = run(INPUT=layer([(0, 200), (1000, 200)]), STREETS=streets, COST_UNIT=MINUTES)
    assert result["STREET_COST"] == pytest.approx(0.9 / 5 * 60)


def test_a_prepared_layer_keeps_its_mode():
    streets = prepared(layer([LineString(DIRECT)], highway=["primary"]), TRAVEL_MODE=WALKING)
    assert [row["mm_mode"] for row in rows(prepared(streets))] == ["walking"]
    assert trip(streets, TRAVEL_MODE=WALKING).log.warnings == []


@pytest.mark.parametrize(
    ("tags", "station", "home", "exact"),
    [
        ("motor_vehicle=destination", (450, 0), (550, 0), "100"),
        ("highway=track", (0, 0), (600, 0), "600"),
        ("access=private oneway=yes", (900, 0), (1000, 100), "200"),
        ("access=private oneway=yes", (900, 0), (0, 10), "3,090"),
    ],
)
def test_where_the_cut_in_a_private_road_matters_the_true_cost_is_told(tags, station, home, exact):
    result = trip(tagged((DIRECT, tags), (WAY_ROUND, "")), station, home, TRAVEL_MODE=DRIVING)
    assert f"By the best entrance, the cost is {exact} m, not" in result.warning("several entrances")


def test_a_public_one_way_street_whose_way_out_is_private(cost):
    public = ([(0, 0), (0, 3000)], ""), ([(0, 0), (600, 0)], "oneway=yes"), ([(600, 0), (600, 100), (500, 1500)], "")
    assert cost(tagged(*public, ([(0, 1500), (500, 1500)], "access=private")), home=(600, 50)) == 650


def test_a_ferry_in_pieces_takes_its_time_once(cost):
    pieces = [LineString(line) for line in ([(0, 0), (1000, 0)], [(1000, 0), (3000, 0)], [(1000, 0), (3000, 0)])]
    roads = [LineString([(-10, 0), (0, 0)]), LineString([(3000, 0), (3010, 0)])]
    columns = {"route": ["ferry"] * 3 + [None] * 2, "highway": [None] * 3 + ["service"] * 2, "duration": ["20"] * 5}
    streets = layer(pieces + roads, **columns, osm_id=list("77789"))
    assert cost(streets, home=(3000, 0), COST_UNIT=MINUTES) == 20


def test_a_street_with_two_speeds_goes_into_postgis(postgis, tmp_path):
    raw = saved(tagged((DIRECT, "maxspeed:forward=100")), tmp_path / "raw.gpkg")
    prepared(raw, TRAVEL_MODE=DRIVING, OUTPUT=postgis.destination("prepared"))
    assert sorted(row["mm_kmh"] for row in rows(postgis.layer("prepared"))) == [25, 80]
