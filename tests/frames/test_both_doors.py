"""The GeoPandas front door gives what the plugin gives."""

import warnings

import geopandas as gpd
import matplotlib as mpl
import pytest
from helpers import SAMPLE, TEMPORARY, run

from rectilinear_minimax import geo

mpl.use("agg")
LAYERS = {"INPUT": "demand", "OUTPUT": "segments"}
FUNCTIONS = {
    "allocate": geo.allocate,
    "locatefacility": geo.locate_facility,
    "locatefacilities": geo.locate_facilities,
    "locateonstreets": geo.locate_on_streets,
    "assessfacilities": geo.assess_facilities,
    "scoresites": geo.score_sites,
    "fitstreetgrid": geo.fit_street_grid,
}


def assert_both_doors_agree(tool, sources, **settings):
    frames = {
        LAYERS.get(name, name.lower()): gpd.read_file(path, layer=table) for name, (path, table) in sources.items()
    }
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ours = FUNCTIONS[tool](**frames, **{name.lower(): value for name, value in settings.items()})
    uris = {name: f"{path}|layername={table}" if table else path for name, (path, table) in sources.items()}
    plugin = run(
        tool,
        **uris,
        **settings,
        DEMAND=TEMPORARY,
        ZONE=None if "COUNT" in settings else TEMPORARY,
        ROUTES=TEMPORARY,
        CATCHMENTS=TEMPORARY,
    )
    assert sum(each.category is geo.MinimaxWarning for each in caught) == len(plugin.log.warnings)
    for name, value in plugin.items():
        if not hasattr(value, "fields"):
            assert getattr(ours, name.lower()) == (value and pytest.approx(value, rel=1e-7))
            continue
        frame = getattr(ours, "candidates" if tool == "scoresites" else LAYERS.get(name, name.lower()))
        assert frame.crs == frames["demand"].crs
        assert len(frame) == len(plugin.rows(name))
        for field in {"cost", "length_m", "limit", "mm_cost", "mm_rank", "mm_binds", "mm_site"} & set(frame.columns):
            assert list(frame[field]) == pytest.approx(plugin.column(name, field), rel=1e-6)
    assert ours.plot().collections
    mpl.pyplot.close("all")


@pytest.mark.parametrize(
    ("tool", "layers", "settings"),
    [
        ("locatefacility", {"INPUT": "cafes", "OBSTACLES": "buildings", "STREETS": "streets"}, {"CLEARANCE": 5}),
        ("locatefacilities", {"INPUT": "cafes", "ALLOWED": "parks_water"}, {"COUNT": 3, "COST_UNIT": 4}),
        ("locateonstreets", {"INPUT": "cafes", "STREETS": "streets"}, {}),
        ("scoresites", {"INPUT": "cafes", "CANDIDATES": "bike_stations", "STREETS": "streets"}, {"MEASURE": 1}),
        (
            "locateonstreets",
            {"INPUT": "cafes", "STREETS": "streets", "CANDIDATES": "bike_stations"},
            {"COUNT": 3, "SHARE": 80},
        ),
        (
            "assessfacilities",
            {"INPUT": "cafes", "EXISTING": "bike_stations", "STREETS": "streets"},
            {"MEASURE": 1, "COST_LIMIT": 200},
        ),
        (
            "allocate",
            {"INPUT": "cafes", "EXISTING": "bike_stations", "STREETS": "streets"},
            {"CAPACITY": 7, "GOAL": 4},
        ),
        ("fitstreetgrid", {"STREETS": "streets"}, {}),
    ],
)
def test_both_doors_agree_on_the_sample(tool, layers, settings):
    assert_both_doors_agree(
        tool, {name: (SAMPLE / "helsinki.gpkg", table) for name, table in layers.items()}, **settings
    )


def test_both_doors_agree_on_manhattan(data):
    files = {"INPUT": "tracts.gpkg", "OBSTACLES": "parks.geojson", "STREETS": "streets.gpkg"}
    sources = {name: (data / "manhattan" / file, None) for name, file in files.items()}
    assert_both_doors_agree("locatefacility", sources, WEIGHT_FIELD="pop2010")


def test_weights_by_direction(tmp_path):
    cafes, fields = gpd.read_file(SAMPLE / "helsinki.gpkg", layer="cafes")[["geometry"]], ["n", "e", "s", "w"]
    cafes.assign(n=2.0, e=1 + cafes.index % 3, s=0.5, w=1).to_file(tmp_path / "hill.gpkg")
    layers = {"INPUT": (str(tmp_path / "hill.gpkg"), None), "OBSTACLES": (str(SAMPLE / "helsinki.gpkg"), "buildings")}
    assert_both_doors_agree("locatefacility", layers, DIRECTION_FIELDS=fields, GRID_BEARING=-3)
    for wrong, message in (("nesw", "four fields, not 1"), (set(fields), "must be a list"), ([], "not 0")):
        with pytest.raises(geo.InputError, match=message):
            geo.locate_facility(cafes.assign(nesw=1, n=1, e=1, s=1, w=1), direction_fields=wrong)
