"""Tags are tags in any container, and a council's own fields are not."""

import json

import geopandas as gpd
import numpy as np
import pytest
from drawn_streets import DIRECT, DRIVING, WAY_ROUND, prepared, ring, trip
from helpers import TEMPORARY, layer, rows, saved
from qgis.core import QgsProcessingException
from shapely.geometry import LineString

from rectilinear_minimax import geo

TAGS = {"name": 'The "Long" Road, {East}', "note": "oneway=>no", "oneway": "-1", "lanes": None}
CONTAINERS = {
    "GDAL's hstore": '"name"=>"The \\"Long\\" Road","oneway"=>"-1"',
    "PostgreSQL's hstore": '"lanes"=>NULL, "oneway"=>"-1", "ref"=>NULL',
    "bare hstore": "lanes=>2, oneway=>-1",
    "JSON": json.dumps(TAGS),
    "JSON with a number": '{"oneway": -1}',
    "a printed dict": str(TAGS),
}


@pytest.mark.parametrize("column", ["other_tags", "TAGS", "all_tags"])
@pytest.mark.parametrize("container", CONTAINERS)
def test_tags_as_text(container, column):
    result = trip(ring(highway=["residential"] * 2, **{column: [CONTAINERS[container], None]}), TRAVEL_MODE=DRIVING)
    assert (result["COST"], result.log.warnings) == (3000, [])


@pytest.mark.parametrize("packed", [TAGS, list(TAGS.items()), json.dumps(TAGS).encode()], ids=type)
def test_tags_as_objects_in_a_frame(packed):
    lines = [LineString(DIRECT), LineString(WAY_ROUND)]
    streets = gpd.GeoDataFrame({"highway": "residential", "tags": [packed, None]}, geometry=lines, crs=32631)
    assert list(geo.prepare_streets(streets, travel_mode="driving").streets["mm_dir"]) == ["T", "B"]


def test_a_json_field_which_qgis_gives_as_a_dict(tmp_path):
    features = [
        {"type": "Feature", "properties": {"tags": tags}, "geometry": {"type": "LineString", "coordinates": line}}
        for line, tags in ((DIRECT, {"highway": "primary", **TAGS}), (WAY_ROUND, {"highway": "primary"}))
    ]
    crs = {"type": "name", "properties": {"name": "EPSG:32631"}}
    (path := tmp_path / "ring.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})
    )
    assert trip(path, TRAVEL_MODE=DRIVING)["COST"] == 3000
    for output in (TEMPORARY, *(tmp_path / f"prepared.{suffix}" for suffix in ("gpkg", "shp", "geojson"))):
        kept = rows(prepared(path, TRAVEL_MODE=DRIVING, OUTPUT=output))[0]["tags"]
        assert (json.loads(kept) if isinstance(kept, str) else kept)["name"] == TAGS["name"]


@pytest.mark.parametrize("stored", [list, tuple, np.array, str, "(2:{0[0]},{0[1]})".format, "{{{0[0]},{0[1]}}}".format])
def test_a_list_in_any_form(stored):
    columns = {"highway": ["primary"] * 2, "maxspeed": [stored(["50", "30"]), None]}
    streets = gpd.GeoDataFrame(columns, geometry=[LineString(DIRECT), LineString(WAY_ROUND)], crs=32631)
    assert list(geo.prepare_streets(streets, travel_mode="driving").streets["mm_kmh"]) == [24, 65]


@pytest.mark.parametrize("form", ['"name"=>"{}","oneway"=>"-1"', '{{"name": "{}", "oneway": "-1"}}'])
@pytest.mark.parametrize("letters", [*range(231, 248, 2), 400])
def test_tags_that_a_shapefile_cut_off_wherever_the_cut_falls(form, letters, tmp_path):
    whole, columns = tmp_path / "whole.gpkg", {"highway": "primary", "other_tags": [form.format("x" * letters), None]}
    gpd.GeoDataFrame(columns, geometry=[LineString(DIRECT), LineString(WAY_ROUND)], crs=32631).to_file(whole)
    assert trip(whole, TRAVEL_MODE=DRIVING).log.warnings == []
    result = trip(saved(whole, tmp_path / "cut.shp"), TRAVEL_MODE=DRIVING)
    assert "on 1 of the streets (id 0)" in result.warning("tags were cut off")


def test_tags_that_only_happen_to_be_as_long_as_a_shapefiles_field():
    packed = [f'"name"=>"{"x" * letters}"' for letters in (244, 245)]
    assert trip(ring(highway=["primary"] * 2, other_tags=packed), TRAVEL_MODE=DRIVING).log.warnings == []


def test_a_remark_in_a_field_called_tags_is_no_tag():
    result = trip(ring(tags=["resurfaced 2019, oneway", "{draft"]))
    assert (result["COST"], result.log.warnings) == (1000, [])


@pytest.mark.parametrize(
    "columns",
    [
        {"RAILWAY": [0, 0]},
        {"RAILWAY": [1, 0]},
        {"boundary": ["N", "N"]},
        {"BARRIER": ["Guardrail", None]},
        {"HIGHWAY": ["N", "Y"], "POWER": ["overhead", None]},
        {"HIGHWAY": [None, "No"], "BARRIER": ["Guardrail", None]},
        {"BRIDGE": ["1", "B-17"]},
        {"LOCATION": ["underground", "north side"]},
    ],
    ids=str,
)
def test_ordinary_fields_are_not_tags(columns):
    result = trip(ring(**columns), station=(0, -10), home=(990, -10))
    assert (result["COST"], result.log.warnings) == (1010, [])


def test_a_councils_classes_do_not_pass_for_openstreetmaps():
    streets = layer([LineString([(0, y), (1000, y)]) for y in range(3)], FCLASS=["Local", "Local", "Primary"])
    with pytest.raises(QgsProcessingException, match="needs OpenStreetMap's street classes"):
        trip(streets, TRAVEL_MODE=DRIVING)


def test_a_bridge_that_osmnx_merged_into_a_street():
    lines = [LineString([(0, 0), (3000, 0)]), LineString([(0, 0), (0, 310), (3000, 310), (3000, 0)])]
    columns = {"highway": ["residential"] * 2, "bridge": ["yes", None]}
    ends = {"station": (1000, 10), "home": (1200, 10), "TRAVEL_MODE": DRIVING}
    assert "on 1 of the lines" in trip(layer(lines, **columns, osmid=["[7, 8]", "9"]), **ends).warning("simplify=False")
    assert trip(layer(lines, **columns, osmid=["7", "[8, 9]"]), **ends).log.warnings == []


def test_the_way_back_as_osmnx_draws_it():
    columns = {"highway": ["primary"] * 2, "osmid": [7, 7], "reversed": ["False", "True"]}
    columns |= {"maxspeed_forward": ["100"] * 2, "maxspeed_backward": ["30"] * 2}
    streets = layer([LineString(DIRECT), LineString(DIRECT[::-1])], **columns)
    minutes = [trip(streets, TRAVEL_MODE=DRIVING, COST_UNIT=4, TRIP_DIRECTION=way)["COST"] for way in (0, 1)]
    assert minutes == pytest.approx([0.75, 2.5])


def test_a_key_that_a_shapefile_shortened(tmp_path):
    streets = saved(ring(highway=["primary"] * 2, motor_vehicle=["no", None]), tmp_path / "streets.shp")
    assert trip(streets, TRAVEL_MODE=DRIVING)["COST"] == 3000


@pytest.mark.parametrize("classes", [{"HIGHWAY": ["No", "No"]}, {"FCLASS": ["Residential", "Primary"]}], ids=str)
def test_a_councils_one_ways_are_named_whatever_its_classes_look_like(classes):
    assert "'DIR_TRAVEL'" in trip(ring(**classes, DIR_TRAVEL=["T", "B"])).warning("one-ways or access")
