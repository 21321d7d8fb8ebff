"""The GeoPandas front door, beside the plugin."""

import warnings

import geopandas as gpd
import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from helpers import SAMPLE, TEMPORARY, run
from shapely.geometry import Point, box

from rectilinear_minimax import geo

mpl.use("agg")
LAYERS = {"INPUT": "demand", "OUTPUT": "segments"}
FUNCTIONS = {
    "locatefacility": geo.locate_facility,
    "locatefacilities": geo.locate_facilities,
    "locateonstreets": geo.locate_on_streets,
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
    plugin = run(tool, **uris, **settings, DEMAND=TEMPORARY, ZONE=TEMPORARY, ROUTES=TEMPORARY)
    assert sum(each.category is geo.MinimaxWarning for each in caught) == len(plugin.log.warnings)
    for name, value in plugin.items():
        if not hasattr(value, "fields"):
            assert getattr(ours, name.lower()) == pytest.approx(value, rel=1e-7)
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


def example(**columns):
    points = gpd.points_from_xy([3, 3, 6, 7], [3, 6, 3, 8])
    return gpd.GeoDataFrame(
        {"w": [2, 3, 4, 2], "g": [1, 0, 0, 0]} | columns, geometry=points, crs=32631, index=list("abcd")
    )


def test_the_input_is_left_alone_and_its_index_is_kept():
    demand = example()
    result = geo.locate_facility(demand, weight="w", response="g", method="dual_simplex", report=True)
    assert result.cost == pytest.approx(72 / 7)
    assert list(result.demand.index[result.demand["mm_binds"] == 1]) == ["b", "c"]
    assert demand.equals(example())
    assert "10.2857" in result.report


def test_pandas_nulls_are_skipped_with_a_warning():
    with pytest.warns(geo.MinimaxWarning, match="ids a") as caught:
        result = geo.locate_facility(example(w=pd.array([None, 3, 4, 2], dtype="Int64")), weight="w")
    assert (result.used, result.skipped, caught[0].filename) == (3, 1, __file__)


def test_a_null_group_is_a_group():
    result = geo.locate_facility(example(zone=["x", None, "x", np.nan]), group="zone")
    assert (list(result.sites["cost"]), list(result.sites["group"].isna())) == ([1.5, 3], [False, True])


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"weight": "pop"}, geo.InputError, "no field 'pop'"),
        ({"cost_unit": "furlongs"}, geo.InputError, "one of metres"),
        ({"obstacles": box(0, 0, 1, 1)}, geo.InputError, "must be a GeoDataFrame"),
        ({"working_crs": 4326}, geo.CrsError, "geographic"),
        ({"working_crs": "nonsense"}, geo.CrsError, "nonsense"),
        ({"allowed": gpd.GeoSeries([Point(0, 0).buffer(0)], crs=32631)}, geo.NoSiteError, "no polygons"),
        ({"count": 2}, TypeError, "count"),
    ],
)
def test_named_errors(options, error, message):
    with pytest.raises(error, match=message):
        geo.locate_facility(example(), **options)
