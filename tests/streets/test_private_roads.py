"""Private roads in drawn towns, against shortest paths on the public streets and on all of them."""

import warnings

import geopandas as gpd
import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components, floyd_warshall
from shapely.geometry import LineString, Point

from rectilinear_minimax import geo

SIDE = 5
NODES = 100.0 * np.array([(x, y) for x in range(SIDE) for y in range(SIDE)])
BLOCKS = [(a, b) for a in range(SIDE**2) for b in range(a) if np.abs(NODES[a] - NODES[b]).sum() == 100]


def metres_between(ends, direction):
    matrix = np.zeros((len(NODES), len(NODES)))
    matrix[tuple(ends.T)], matrix[tuple(ends.T[::-1])] = 100 * (direction != "T"), 100 * (direction != "F")
    return matrix


def trips(streets, station, homes, **options):
    homes, stations = (gpd.GeoSeries([Point(xy) for xy in each], crs=32631) for each in (homes, [station]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", geo.MinimaxWarning)
        return geo.assess_facilities(homes, stations, streets=streets, measure="streets", **options).demand


@pytest.mark.parametrize("seed", range(40))
def test_everyone_is_reached_and_nobody_cuts_through(seed):
    """A regular grid, so that ways in tie."""
    rng = np.random.default_rng(seed)
    while True:
        ends = np.array([block for block in BLOCKS if rng.random() < 0.85])
        direction = rng.choice(list("FTB"), len(ends), p=[0.12, 0.12, 0.76])
        if connected_components(metres_between(ends, direction), connection="strong")[0] == 1:
            break
    private = rng.random(len(ends)) < rng.uniform(0.1, 0.6)
    columns = {"mm_dir": direction, "mm_kmh": 30, "mm_through": 0, "mm_private": private.astype(int)}
    streets = gpd.GeoDataFrame(columns, geometry=[LineString(NODES[pair]) for pair in ends], crs=32631)
    public = metres_between(ends[~private], direction[~private])
    part = connected_components(public, connection="strong")[1]
    on_one_part = np.flatnonzero(part == np.bincount(part).argmax())
    station, to_facility = rng.choice(on_one_part), seed % 2
    on_public, on_all = (floyd_warshall(each) for each in (public, metres_between(ends, direction)))
    on_public, on_all = (each[:, station] if to_facility else each[station] for each in (on_public, on_all))

    found = trips(streets, NODES[station], NODES, trip_direction=to_facility)
    assert found["mm_walk_m"].max() < 1e-9
    assert found["mm_cost"].to_numpy()[on_one_part] == pytest.approx(on_public[on_one_part])
    assert (found["mm_cost"] >= on_all - 1e-9).all()


def private_road(*lines):
    public = [(0, 0), (0, 1000), (1000, 1000), (1000, 0)]
    columns = {"mm_dir": "B", "mm_kmh": 30, "mm_through": 0, "mm_private": [0] + [1] * len(lines)}
    return gpd.GeoDataFrame(columns, geometry=[LineString(line) for line in (public, *lines)], crs=32631)


def test_a_home_is_reached_by_its_nearer_entrance():
    found = trips(private_road([(0, 0), (1000, 0)]), (0, 0), [(490, 0), (510, 0)])
    assert list(found["mm_cost"]) == pytest.approx([490, 3490])


def test_an_estate_with_one_gate_keeps_its_loops():
    streets = private_road([(0, 0), (0, -100)], [(0, -100), (-200, -100), (-200, -300), (0, -300), (0, -100)])
    assert list(trips(streets, (-200, -290), [(-190, -300)])["mm_cost"]) == pytest.approx([20])
