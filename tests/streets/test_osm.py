"""OpenStreetMap's tags, as mappers type them and as each program stores them."""

import geopandas as gpd
import pytest
from shapely.geometry import LineString

from rectilinear_minimax import geo

# Tags, and the direction and speed that follow by car, by bicycle and on foot. A p is for private.
WAYS = [
    ("highway=residential", "B25", "B15", "B5"),
    ("highway=motorway", "F90", None, None),
    ("highway=motorway oneway=no maxspeed=none", "B112", None, None),
    ("highway=motorway_link", "B45", None, None),
    ("highway=trunk motorroad=yes", "B85", None, None),
    ("highway=primary oneway=-1 maxspeed=50", "T40", "T15", "B5"),
    ("highway=primary oneway=yes maxspeed=50 maxspeed:forward=70", "F56", "F15", "B5"),
    ("highway=primary oneway=reversible", None, None, "B5"),
    ("highway=secondary junction=roundabout", "F55", "F15", "B5"),
    ("highway=tertiary oneway=yes oneway:bicycle=no", "F40", "B15", "B5"),
    ("highway=tertiary oneway=1 cycleway=opposite_lane", "F40", "B15", "B5"),
    ("highway=tertiary maxspeed=50;40", "B32", "B15", "B5"),
    ("highway=tertiary maxspeed=RU:urban", "B48", "B15", "B5"),
    ("highway=tertiary maxspeed=signals", "B40", "B15", "B5"),
    ("highway=unclassified;tertiary", "B40", "B15", "B5"),
    ("highway=service access=private", "B15p", "B15p", "B5p"),
    ("highway=service access=no", None, None, None),
    ("highway=residential access=destination", "B25p", "B15", "B5"),
    ("highway=residential motor_vehicle=agricultural;yes", "B25", "B15", "B5"),
    ("highway=residential motor_vehicle:backward=no", "F25", "B15", "B5"),
    ("highway=residential access=no vehicle:backward=yes", "T25", "T15", None),
    ("highway=residential oneway=yes access:forward=no", None, None, "T5"),
    ("highway=track", "B10p", "B12", "B5"),
    ("highway=track access=yes surface=sand", "B10p", "B3", "B2.5"),
    ("highway=primary surface=earth maxspeed=90", "B20", "B6", "B5"),
    ("highway=primary surface=asphalt smoothness=very_bad tracktype=grade2", "B20", "B15", "B5"),
    ("highway=primary smoothness=impassable", None, None, "B5"),
    ("highway=primary impassable=yes", None, None, None),
    ("highway=[steps,residential]", None, None, "B5"),
    ("highway=[construction,residential]", None, None, None),
    ("highway=[primary,residential] access=[yes,private]", "B25p", "B15p", "B5p"),
    ("route=ferry", "B5", "B5", "B5"),
    ("route=ferry foot=yes", None, None, "B5"),
    ("route=ferry foot=yes bicycle=yes", None, "B5", "B5"),
    ("route=ferry motorcar=yes duration=00:01", "B5.94", "B5.94", "B5.94"),
    ("highway=service access=no foot=yes", None, None, "B5"),
    ("highway=service access=no motor_vehicle=destination", "B15p", None, None),
    ("highway=service vehicle=no bicycle=designated", None, "B15", "B5"),
    ("highway=footway access=yes", None, None, "B5"),
    ("highway=footway motor_vehicle=private", None, None, "B5"),
    ("highway=footway bicycle=yes", None, "B15", "B5"),
    ("highway=footway bicycle=dismount", None, "B4", "B5"),
    ("highway=cycleway oneway=yes", None, "F15", None),
    ("highway=track motorcar=yes", "B10", "B12", "B5"),
    ("highway=steps oneway:foot=yes motorcar=yes", None, None, "F5"),
    ("highway=construction bicycle=yes", None, None, None),
    ("route=ferry motorcar=no", None, "B5", "B5"),
    ("railway=rail maxspeed=160", None, None, None),
    ("waterway=river", None, None, None),
    ("barrier=fence", None, None, None),
]


def frame(**columns):
    count = len(next(iter(columns.values())))
    return gpd.GeoDataFrame(columns, geometry=[LineString([(0, 9 * y), (99, 9 * y)]) for y in range(count)], crs=32631)


def verdicts(streets, **options):
    prepared = geo.prepare_streets(streets, **options).streets
    found = {row: f"{way.mm_dir}{way.mm_kmh:g}{'p' * way.mm_private}" for row, way in prepared.iterrows()}
    return [found.get(row) for row in streets.index]


def in_columns(tags, spell=str):
    return frame(**{spell(key): [each.get(key) for each in tags] for key in {key for each in tags for key in each}})


def as_gdal_has_them(tags):
    packed = [",".join(f'"{key}"=>"{value}"' for key, value in each.items() if key != "highway") for each in tags]
    return frame(highway=[each.get("highway") for each in tags], other_tags=packed)


@pytest.mark.parametrize("mode", [1, 2, 3])
@pytest.mark.parametrize(
    "stored", [as_gdal_has_them, in_columns, lambda tags: in_columns(tags, lambda key: key.replace(":", "_").upper())]
)
def test_the_rules(mode, stored):
    tags = [dict(pair.split("=") for pair in way[0].split()) for way in WAYS]
    assert verdicts(stored(tags), travel_mode=mode) == [way[mode] for way in WAYS]


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("highway=primary oneway=yes oneway:bus=no", "F65"),
        ("highway=service access=private", "B15"),
        ("highway=residential motor_vehicle=destination", "B25"),
        ("highway=service service=emergency_access", "B15"),
        ("highway=service access=emergency", "B15"),
        ("highway=service access=no", None),
        ("highway=service access=no emergency=yes", "B15"),
        ("highway=secondary access=no bus=designated", "B55"),
        ("highway=secondary psv=yes emergency=no", None),
        ("highway=busway", "B25"),
        ("highway=pedestrian emergency=designated", "B10"),
        ("highway=platform bus=yes", None),
        ("highway=footway access=private", None),
        ("highway=steps emergency=yes", None),
        ("highway=track", "B10p"),
    ],
)
def test_an_emergency_vehicle(text, verdict):
    tags = [dict(pair.split("=") for pair in text.split()), {"highway": "primary"}]
    assert verdicts(as_gdal_has_them(tags), travel_mode="emergency")[0] == verdict


@pytest.mark.parametrize("duration", ["80", "01:20", "1:20:00", "PT1H20M", "PT80M", "80 minutes", "1 h 20 min"])
def test_a_ferrys_duration_in_any_spelling(duration):
    streets = frame(highway=[None, "primary"], route=["ferry", None], duration=[duration, None])
    assert verdicts(streets, travel_mode=1)[0] == f"B{0.099 / 80 * 60:g}"


def test_a_class_that_nobody_knows_is_named():
    with pytest.warns(geo.MinimaxWarning, match=r"1 had a class that is not known, such as 'residental'.*id 2"):
        assert verdicts(frame(highway=["primary", "proposed", "residental"]), travel_mode=1) == ["B65", None, None]


@pytest.mark.parametrize("stored", [str, list])
def test_osmnx(stored):
    streets = frame(
        highway=[stored(["residential", "tertiary"]), "residential"],
        maxspeed=[stored(["30 mph", "50 mph"]), float("nan")],
        oneway=[True, False],
    )
    assert verdicts(streets, travel_mode="driving") == ["F38.6243", "B25"]


def test_geofabrik():
    streets = frame(
        fclass=["primary", "primary", "unknown", "track_grade2", "rail"],
        oneway=list("FTBBB"),
        maxspeed=[50, 0, 0, 0, 0],
        bridge=list("FTFFF"),
    )
    assert verdicts(streets, travel_mode="driving") == ["F40", "T65", "B10", "B10p", None]
    assert verdicts(streets, travel_mode="walking") == ["B5", "B5", "B5", "B5", None]
    assert list(geo.prepare_streets(streets, travel_mode=1).streets["mm_through"]) == [0, 1, 0, 0]


def test_with_no_mode_every_line_is_used_but_nobody_joins_a_river():
    streets = frame(highway=["primary", None, "motorway"], waterway=[None, "river", None], oneway=["yes", None, None])
    with pytest.warns(geo.MinimaxWarning, match="Choose a travel mode"):
        prepared = geo.prepare_streets(streets).streets
    assert (list(prepared["mm_dir"]), list(prepared["mm_through"])) == (list("BBB"), [0, 1, 1])


@pytest.mark.parametrize(("key", "value"), [("maxspeed", "fast"), ("maxspeed", "5000"), ("oneway", "yes;no")])
def test_a_tag_that_cannot_be_read_is_named(key, value):
    with pytest.warns(geo.MinimaxWarning, match=f"layer 'streets', the tag '{key}' .*id 1.* the value '{value}'"):
        assert verdicts(frame(highway=["primary"] * 2, **{key: [None, value]}), travel_mode=1) == ["B65"] * 2


def test_a_mode_needs_classes_and_streets():
    with pytest.raises(geo.InputError, match="field called highway or fclass"):
        geo.prepare_streets(frame(name=["a"]), travel_mode=1)
    with pytest.raises(geo.InputError, match="open to driving"):
        geo.prepare_streets(frame(highway=["footway"]), travel_mode=1)


def test_speeds_in_any_usual_spelling():
    spelled = [
        "30 mph",
        "50 km/h",
        "50;60",
        "RU:urban",
        "walk",
        "none",
        "['30', '50']",
        "30,50,100",
        "22,5",
        "DE:zone30",
    ]
    speeds = [48.2803, 50, 50, 60, 5, 140, 30, 30, 22.5, 30]
    assert verdicts(frame(v=spelled), speed_field="v") == [f"B{speed}" for speed in speeds]
    assert verdicts(frame(v=["30", "30 km/h"]), speed_field="v", speed_unit="mph") == ["B48.2803", "B30"]


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        (["Yes", " -1", "no", None], {}, "FTBB"),
        (["FT", "tf", "B", ""], {"default_direction": 0}, "FTBF"),
        (["F", "T", "B"], {}, "FTB"),
        ([1.0, -1.0, 0.0], {}, "FTB"),
        (["T", "F"], {"value_forward": "t"}, "FB"),
        (["One Way", "x"], {"value_backward": "oneway "}, "TB"),
    ],
)
def test_a_direction_field(values, options, expected):
    assert "".join(each[0] for each in verdicts(frame(v=values), direction_field="v", **options)) == expected


@pytest.mark.parametrize(
    ("role", "values", "problem"),
    [
        ("direction_field", [None, "T", "F"], "'T', which is ambiguous"),
        ("direction_field", ["FT", "N"], "'N', which is ambiguous"),
        ("direction_field", ["yes", "north"], "'north', which is no known direction"),
        ("speed_field", ["30", "quick"], "'quick', which is not a number"),
        ("speed_field", [30, 3050], "'3050', which is faster than any street"),
        ("through_field", ["1", "maybe"], "'maybe', which is neither true nor false"),
    ],
)
def test_bad_values_are_named(role, values, problem):
    with pytest.raises(geo.InputError, match=f"layer 'streets', field 'v' of feature 1 has the value {problem}"):
        geo.prepare_streets(frame(v=values), **{role: "v"})


def test_a_field_wins_over_the_mode():
    streets = frame(highway=["motorway"] * 2, way=["no", "-1"], kmh=[70, None], deck=[0, 1])
    options = {"travel_mode": 1, "direction_field": "way", "speed_field": "kmh", "through_field": "deck"}
    assert verdicts(streets, **options) == ["B70", "T90"]
    assert list(geo.prepare_streets(streets, **options).streets["mm_through"]) == [0, 1]
