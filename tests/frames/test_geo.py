"""The GeoPandas front door, with no QGIS."""

import pickle

import geopandas as gpd
import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from oracles import lp_optimum
from paths import CASES, SAMPLE
from pyproj import Geod
from shapely.geometry import LineString, Point, box

from rectilinear_minimax import geo

mpl.use("agg")
pytestmark = pytest.mark.filterwarnings("ignore:The street grid was assumed")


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
    assert "10.3 weighted m" in result.report


def test_pandas_nulls_are_skipped_with_a_warning():
    with pytest.warns(geo.MinimaxWarning, match=r"\(id a\)") as caught:
        result = geo.locate_facility(example(w=pd.array([None, 3, 4, 2], dtype="Int64")), weight="w")
    assert (result.used, result.skipped, caught[0].filename) == (3, 1, __file__)


def test_a_null_group_is_a_group():
    with pytest.warns(geo.MinimaxWarning, match="an empty group .*ids b, d"):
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


def places(xy, crs=32631):
    return gpd.GeoSeries(gpd.points_from_xy(*np.transpose(xy)), crs=crs)


def test_the_thesis_first_problem_with_its_region_in_degrees():
    demand, region = (gpd.read_file(CASES / f"problem1_{name}.geojson") for name in ("demand", "region"))
    result = geo.locate_facility(demand, obstacles=region.to_crs(4326))
    assert result.cost == pytest.approx(555 / 11, abs=1e-4)


@pytest.mark.filterwarnings("ignore::rectilinear_minimax.geo.MinimaxWarning")
def test_every_tool_runs_and_plots_on_the_sample():
    cafes, buildings, streets, stations = (
        gpd.read_file(SAMPLE / "helsinki.gpkg", layer=name)
        for name in ("cafes", "buildings", "streets", "bike_stations")
    )
    one = geo.locate_facility(cafes, obstacles=buildings, streets=streets, clearance=30, report=True)
    assert buildings.to_crs(3879).distance(one.sites.to_crs(3879).geometry.iloc[0]).min() >= 30 - 0.004
    three = geo.locate_facilities(cafes, streets=streets, count=3, report=True)
    assert three.proven
    assert three.cost == pytest.approx(three.demand["mm_cost"].max())
    by_street = geo.locate_on_streets(cafes, streets, report=True)
    scores = geo.score_sites(cafes, stations, streets=streets, measure="streets")
    assert by_street.cost <= scores.candidates["mm_cost"].min()
    fit = geo.fit_street_grid(streets, report=True)
    assert fit.bearing == pytest.approx(one.bearing, abs=1)
    for result in (one, three, by_street, scores, fit):
        assert result.plot().collections
    mpl.pyplot.close("all")


@pytest.mark.parametrize("seed", range(5))
def test_two_facilities_match_the_best_split(seed):
    points = np.random.default_rng(seed).uniform(0, 1000, (6, 2))

    def alone(members):
        return lp_optimum(points[members], np.ones(members.sum()), np.zeros(members.sum()))[0]

    splits = [(mask >> np.arange(6)) % 2 == 1 for mask in range(1, 32)]
    result = geo.locate_facilities(places(points), count=2)
    assert (result.cost, result.proven) == (pytest.approx(min(max(alone(s), alone(~s)) for s in splits)), True)


def test_a_trip_by_street_goes_round_the_block():
    corners = np.array([(0, 0), (0, 300), (400, 300), (400, 0)]) + np.array([500_000, 5_000_000])
    streets = gpd.GeoSeries([LineString(corners)], crs=32631)
    result = geo.locate_on_streets(places(corners[[0, 3]]), streets)
    assert (result.cost, result.x, result.y) == pytest.approx((500, 500_200, 5_000_300), abs=1e-6)


# PROJ has a datum shift for Beijing 1954 north of 31.23°, and none south of it.
ACROSS_TWO_SHIFTS = [(121.47, 31.227), (121.47, 31.235)]


@pytest.mark.parametrize("working_crs", [None, 32651])
def test_one_datum_shift_serves_the_whole_study(working_crs):
    half = Geod(ellps="krass").inv(*ACROSS_TWO_SHIFTS[0], *ACROSS_TWO_SHIFTS[1])[2] / 2
    result = geo.locate_facility(places(ACROSS_TWO_SHIFTS, 4214), grid_bearing=0, working_crs=working_crs)
    assert (half, result.cost) == pytest.approx((443.5, 443.5), abs=0.1)
    assert (result.x, result.y) == pytest.approx((121.47, 31.231), abs=1e-7)


def test_candidates_in_another_datum_come_back_where_they_were_scored():
    demand = places(ACROSS_TWO_SHIFTS, 4214)
    shapes = [Point(121.47, 31.228, 9), Point(121.47, 31.234), None, box(121.48, 31.22, 121.49, 31.24)]
    with pytest.warns(geo.MinimaxWarning, match="no geometry"):
        scored = geo.score_sites(demand, gpd.GeoSeries(shapes, list("aabc"), crs=4326), grid_bearing=0).candidates
    assert (scored.crs, list(scored.index), scored.geometry.iloc[0].z) == (demand.crs, list("aabc"), 9)
    assert not scored.geometry.iloc[1].has_z
    apart = Geod(ellps="krass").inv(*scored.geometry.iloc[0].coords[0][:2], *scored.geometry.iloc[1].coords[0])[2]
    assert apart == pytest.approx(Geod(ellps="WGS84").inv(121.47, 31.228, 121.47, 31.234)[2], abs=0.05)
    again = geo.score_sites(demand, scored.geometry.dropna(), grid_bearing=0).candidates
    assert list(again["mm_cost"]) == pytest.approx(list(scored["mm_cost"].dropna()), abs=0.01)


@pytest.mark.parametrize(("crs", "centre"), [(27700, (-1.5, 52.5)), (31467, (9, 50)), (4807, (2.3, 48.8))])
def test_the_datum_shift_is_the_one_for_the_place(crs, centre):
    home = places([centre], 4326)
    scored = geo.score_sites(home.to_crs(crs), home, grid_bearing=0).candidates
    assert scored["mm_cost"].iloc[0] < 0.01


def test_costly_frames_are_made_when_read_and_a_result_can_be_pickled():
    result = geo.locate_facilities(example(), count=1, grid_bearing=0)
    assert list(result.curve["cost"]) == pytest.approx([4.5, 3])
    stored = pickle.loads(pickle.dumps(result))
    assert (stored.cost, list(stored.curve["count"])) == (result.cost, [1, 2])
    with pytest.raises(geo.InputError, match="stored before its catchments"):
        _ = stored.catchments
