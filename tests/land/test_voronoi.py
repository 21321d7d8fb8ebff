"""The land nearest to each owner's points, when they are too many for one diagram."""

import numpy as np
import pytest
import scipy.spatial
from shapely.geometry import Point

from rectilinear_minimax.core.land import voronoi
from rectilinear_minimax.core.support.errors import CancelledError
from rectilinear_minimax.core.support.feedback import Feedback

COUNT, SIDE = 1200, 1000


def scattered(rng):
    return rng.uniform(0, SIDE, (2, COUNT))


def census_cells(rng):
    """Many lie on one circle, and many are there twice."""
    return rng.integers(0, 40, (2, COUNT)) * SIDE / 40


def one_street(rng):
    return np.array([rng.uniform(0, SIDE, COUNT), np.full(COUNT, SIDE / 2)])


def slanting_streets(rng):
    along, street = rng.uniform(0, 0.7 * SIDE, COUNT), rng.integers(0, 5, COUNT) * SIDE / 10
    return np.array([along + 0.3 * street, street + 0.3 * along]).round(2)


def villages(rng):
    return rng.uniform(0, SIDE, (2, 6))[:, rng.integers(0, 6, COUNT)] + rng.normal(0, 15, (2, COUNT))


def town(rng, homes):
    """Each home goes to the nearest of five sites, but a few go elsewhere or are nobody's."""
    points, sites = homes(rng), rng.uniform(0, SIDE, (2, 5))
    owner = np.abs(points[:, :, None] - sites[:, None, :]).sum(axis=0).argmin(axis=1)
    return points, np.where(rng.random(COUNT) < 0.01, rng.integers(voronoi.NOBODY, 5, COUNT), owner)


@pytest.fixture(autouse=True)
def small_tiles(monkeypatch):
    monkeypatch.setattr(voronoi, "TILE_POINTS", 200)


@pytest.mark.parametrize("origin", [(0, 0), (480_000, 6_670_000)])
@pytest.mark.parametrize("homes", [scattered, census_cells, one_street, slanting_streets, villages])
@pytest.mark.parametrize("seed", range(3))
def test_each_spot_goes_with_its_nearest_point(seed, homes, origin):
    rng, origin = np.random.default_rng(seed), np.array(origin)[:, None]
    points, owner = town(rng, homes)
    spots = np.hstack([rng.uniform(0, SIDE, (2, 600)), points[:, :600]])
    nearest = owner[np.hypot(*(spots[:, :, None] - points[:, None, :])).argmin(axis=1)]
    owners, areas = voronoi.nearest_land(points + origin, owner, Feedback())
    found = [[each for each, area in zip(owners, areas) if area.contains(Point(spot))] for spot in (spots + origin).T]
    assert found == [[] if each == voronoi.NOBODY else [each] for each in nearest]


def test_points_far_from_any_border_stay_out_of_the_diagram(monkeypatch):
    sizes, diagram = [], scipy.spatial.Voronoi
    monkeypatch.setattr(scipy.spatial, "Voronoi", lambda points: sizes.append(len(points)) or diagram(points))
    voronoi.nearest_land(scattered(np.random.default_rng(0)), np.zeros(COUNT, int), Feedback())
    assert sizes[0] < COUNT / 2


def test_cancel_is_heard_before_the_diagram(monkeypatch):
    monkeypatch.delattr(scipy.spatial, "Voronoi")
    monkeypatch.setattr(Feedback, "cancelled", lambda _: True)
    with pytest.raises(CancelledError):
        voronoi.nearest_land(*town(np.random.default_rng(0), scattered), Feedback())
