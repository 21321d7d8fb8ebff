"""A council's own centre lines: levels, minutes, and fields that were not used."""

import geopandas as gpd
import pytest
from drawn_streets import DIRECT, MINUTES, prepared, ring, trip
from helpers import layer, porto_alegre, rows, run
from qgis.core import QgsProcessingException
from shapely.geometry import LineString

from rectilinear_minimax import geo

LEVELS = {"FROM_LEVEL_FIELD": "F_ZLEV", "TO_LEVEL_FIELD": "T_ZLEV"}
OVERPASS = [
    LineString(line)
    for line in (
        [(-600, 0), (0, 0)],
        [(0, 0), (500, 0)],
        [(0, -500), (0, 0)],
        [(0, 0), (0, 500)],
        [(500, 0), (500, 500), (0, 500)],
    )
]


@pytest.mark.parametrize(
    "columns",
    [
        {"ONEWAY": ["FT", None]},
        {"DIR_TRAVEL": ["F", "B"]},
        {"one_way": [1, 0]},
        {"dir": ["T", "B"]},
        {"access_restrictions": ['[{"access_type": "denied", "when": {"heading": "backward"}}]', None]},
        {"subtype": ["rail", "road"]},
        {"MTFCC": ["S1100", "S1100"]},
        {"FUNC_CLASS": [2, 5]},
        {"F_ZLEV": [1, 0], "T_ZLEV": [0, -1]},
        {"MINUTES": [1.2, 3.6]},
        {"SPEED_LIMIT": [30, 50]},
    ],
    ids=str,
)
def test_an_unused_field_gets_one_warning_that_names_it(columns):
    streets = ring(**columns)
    for result in (trip(streets, COST_UNIT=MINUTES), run("preparestreets", STREETS=streets)):
        (warning,) = result.log.warnings
        assert all(f"'{name}'" in warning for name in columns)
        assert "Prepare streets" in warning


@pytest.mark.parametrize(
    "columns",
    [
        {"ONEWAY": ["N", None]},
        {"DIR": ["N", "SW"]},
        {"PRE_DIR": ["T", "F"]},
        {"MTFCC": ["S1400", "S1400"]},
        {"F_ZLEV": [0, 0]},
        {"MINUTES": [1.2, 3.6]},
        {"EDIT_TIME": ["12:00", "13:00"], "ST_TYPE": ["AVE", "RD"]},
    ],
    ids=str,
)
def test_fields_that_change_no_length_get_no_warning(columns):
    assert trip(ring(**columns)).log.warnings == []


def test_a_field_that_is_used_gets_no_warning_then_or_later():
    streets = ring(ONEWAY=["TF", None], MINUTES=[1.2, 3.6], kmh=[50, 50], MTFCC=["S1100", "S1400"], fast=[0, 0])
    result = run("preparestreets", STREETS=streets, DIRECTION_FIELD="ONEWAY", SPEED_FIELD="kmh", THROUGH_FIELD="fast")
    later = trip(result["OUTPUT"])
    assert (result.log.warnings, later.log.warnings, later["COST"]) == ([], [], 3000)


def test_porto_alegres_one_ways_are_not_ignored_in_silence(data):
    city = f"{data}/porto_alegre/city.gpkg|layername="
    question = porto_alegre(data) | {"EXISTING": city + "clinics", "STREETS": city + "roads", "SPEED_FIELD": "kmh"}
    assert "'dir'" in run("assessfacilities", **question, MEASURE=1).warning("one-ways")


@pytest.mark.parametrize("upper", [1, -1, 5])
@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
@pytest.mark.parametrize("join_crossings", [False, True])
def test_an_overpass_is_no_junction(upper, suffix, join_crossings, tmp_path):
    streets = layer(OVERPASS, F_ZLEV=[0, upper, 0, None, 0], T_ZLEV=[upper, 0, 0, 0, None])
    ends = {"station": (-600, 0), "home": (0, -500), "JOIN_CROSSINGS": join_crossings}
    assert trip(streets, **ends)["COST"] == 1100
    stored = prepared(streets, **LEVELS, JOIN_CROSSINGS=join_crossings, OUTPUT=tmp_path / f"streets.{suffix}")
    assert [trip(each, **ends)["COST"] for each in (stored, prepared(stored))] == [3100, 3100]
    assert not any(row["geometry"].has_z for row in rows(stored))


def test_levels_and_minutes_in_a_frame():
    columns = {"a": ["0", "1.0", "", "0", "0"], "b": [1, 0, 0, 0, 0], "t": [1, 1, 1, 1, 4]}
    streets = gpd.GeoDataFrame(columns, geometry=OVERPASS, crs=32631)
    made = geo.prepare_streets(streets, from_level_field="a", to_level_field="b", minutes_field="t").streets
    assert list(made["mm_from_lv"]) == [0, 1, 0, 0, 0]
    assert list(made["mm_kmh"]) == pytest.approx([36, 30, 30, 30, 15])


@pytest.mark.parametrize(
    ("parameters", "problem"),
    [
        ({"FROM_LEVEL_FIELD": "T_ZLEV"}, "Give both"),
        (LEVELS, "'bridge', which is no level"),
        ({"MINUTES_FIELD": "hours"}, "'0.02', which would make that line faster than any street"),
    ],
)
def test_bad_levels_and_times_are_named(parameters, problem):
    with pytest.raises(QgsProcessingException, match=problem):
        prepared(ring(F_ZLEV=["0", "bridge"], T_ZLEV=[0, 0], hours=[0.02, 0.06]), **parameters)


@pytest.mark.parametrize("times", [[8.0, 1.5], ["00:08:00", "00:01:30"]])
def test_minutes_take_the_place_of_a_speed(times):
    result = trip(prepared(ring(MINUTES=times), MINUTES_FIELD="MINUTES"), COST_UNIT=MINUTES)
    assert (result["COST"], result.log.warnings) == (pytest.approx(1.5), [])


def test_a_line_with_no_minutes_keeps_its_speed_or_is_named():
    streets = ring(MINUTES=[None, 9.0], kmh=[60, 60])
    both = prepared(streets, MINUTES_FIELD="MINUTES", SPEED_FIELD="kmh")
    assert [row["mm_kmh"] for row in rows(both)] == pytest.approx([60, 20])
    assert "id 1" in run("preparestreets", STREETS=streets, MINUTES_FIELD="MINUTES").warning("got 30 km/h")


@pytest.mark.parametrize(("name", "value"), [("MINUTES", 1.2), ("MINUTES", 12.0), ("impedance", 1.2)])
def test_minutes_that_are_given_as_the_speed(name, value):
    result = trip(layer([LineString(DIRECT)], **{name: [value]}), SPEED_FIELD=name)
    assert f"'{name}'" in result.warning("looks like travel times")
