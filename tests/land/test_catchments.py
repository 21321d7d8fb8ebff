"""Catchments of points that are in line, but for rounding."""

import geopandas as gpd
import numpy as np
import pytest
from shapely.geometry import Point

from rectilinear_minimax import geo
from rectilinear_minimax.core.land import polygons
from rectilinear_minimax.core.land.catchments import catchments
from rectilinear_minimax.core.support.feedback import Feedback

# Half of a strip 141 m long and 4 m wide, with round ends.
HALF_STRIP = pytest.approx(200 * np.sqrt(2) + 2 * np.pi, rel=1e-3)


@pytest.mark.filterwarnings("ignore:Only 2 of the 3")
@pytest.mark.parametrize("origin", [(0, 0), (500_000, 5_000_000)])
@pytest.mark.parametrize("bearing", [15, 29, 68])
def test_two_homes_with_a_facility_each_have_two_catchments(bearing, origin):
    homes = gpd.points_from_xy(np.add([300, 400], origin[0]), np.add([300, 200], origin[1]))
    demand = gpd.GeoDataFrame({"w": [3, 1]}, geometry=homes, crs=32631)
    plan = geo.locate_facilities(demand, weight_field="w", grid_bearing=bearing, cross_factor=0.7, share=90, count=3)
    assert list(plan.catchments.area) == [HALF_STRIP] * 2


def test_rounding_never_takes_the_margin_away():
    rng, ends = np.random.default_rng(0), np.array([[-50.0, 50], [50, -50]])
    for _ in range(300):
        homes, sites = ends + rng.integers(-3, 4, (2, 2, 2)) * np.spacing(50.0)
        areas = polygons.load(catchments(homes, np.arange(2), sites, Feedback())[1])
        assert [area.area for area in areas] == [HALF_STRIP] * 2
        assert all(area.contains(Point(home)) for area, home in zip(areas, homes.T))


def test_one_home_has_a_round_catchment():
    home = np.zeros((2, 1))
    (area,) = polygons.load(catchments(home, np.zeros(1, int), home, Feedback())[1])
    assert area.area == pytest.approx(4 * np.pi, rel=0.01)
