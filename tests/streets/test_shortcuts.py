"""What makes large networks quick must change nothing."""

import numpy as np
import pytest

from rectilinear_minimax.core.geometry.census import Census
from rectilinear_minimax.core.geometry.segments import project
from rectilinear_minimax.core.geometry.shapes import LINE, Shapes
from rectilinear_minimax.core.streets.building.nearest import Nearest
from rectilinear_minimax.core.streets.building.survey import Survey
from rectilinear_minimax.core.streets.building.vertices import identify
from rectilinear_minimax.core.support.arrays import sort_by
from rectilinear_minimax.core.support.feedback import Feedback


def lattice(rng, side, jitter):
    nodes = 40.0 * np.mgrid[:side, :side] + rng.uniform(-jitter, jitter, (2, side, side))
    start = np.hstack([nodes[:, :-1].reshape(2, -1), nodes[:, :, :-1].reshape(2, -1)])
    return start, np.hstack([nodes[:, 1:].reshape(2, -1), nodes[:, :, 1:].reshape(2, -1)])


def survey_of(start, end):
    count = start.shape[1]
    return Survey(Shapes.pairs(start, end, np.arange(count), count), np.zeros(count, dtype=bool), Feedback())


@pytest.mark.parametrize("count", [0, 1, 2, 30, 500])
def test_sorting_by_two_keys(count):
    rng = np.random.default_rng(count)
    key, value = rng.integers(0, count // 3 + 1, count), rng.choice([0, 1, 2, -np.inf, np.inf, np.nan], count)
    order, is_first = sort_by(key, value)
    assert order.tolist() == np.lexsort((value, key)).tolist()
    assert key[order[is_first]].tolist() == np.unique(key).tolist()


def test_vertices_are_one_node_at_one_place_and_level():
    xyz = np.random.default_rng(0).integers(0, 4, (3, 400)) * 5.0
    lines = Shapes(xyz[:2], np.arange(0, 401, 2), np.full(200, LINE), np.arange(200), 200, xyz[2])
    _, vertex, node_of = np.unique(xyz.T, return_index=True, return_inverse=True, axis=0)
    assert [each.tolist() for each in identify(lines)] == [vertex.tolist(), node_of.ravel().tolist()]


@pytest.mark.parametrize("extent", [(1000, 1000), (1000, 0), (0, 1000), (0, 0), (1e6, 1)])
@pytest.mark.parametrize("distance", [0, 0.015, 30])
def test_a_census_misses_no_point(extent, distance):
    rng = np.random.default_rng(1)
    points = np.round(rng.random((2, 300)) * np.array(extent)[:, None])
    start = np.hstack([points, rng.uniform(-500, 1500, (2, 300))])
    end = start + np.round(rng.normal(0, 20, start.shape))
    within = project(points[:, None], start[:, :, None], end[:, :, None])[1] <= distance
    assert (Census(points).around((start, end), distance) >= within.sum(axis=1)).all()


@pytest.mark.parametrize("distance", [0.015, 0.5, 3])
def test_a_survey_finds_all_that_is_near(distance):
    rng = np.random.default_rng(2)
    start, end = lattice(rng, 15, 8)
    tips = (start + rng.choice([0, 0.3, 0.5], 420) * (end - start))[:, ::7] + rng.normal(0, distance, (2, 60))
    survey = survey_of(np.hstack([start, tips]), np.hstack([end, tips + 9]))
    nodes = np.flatnonzero(rng.random(len(survey.z)) < 0.8)
    gaps = project(survey.nodes[:, nodes, None], *(each[:, None] for each in survey.segments))[1]
    node, segment = np.nonzero((gaps <= distance) & (survey.ends[:, None] != nodes[:, None]).all(axis=0))
    near = survey.near(nodes, distance)
    assert len(node) > 10
    assert (near.node.tolist(), near.segment.tolist()) == (nodes[node].tolist(), segment.tolist())

    apart = np.hypot(*(survey.nodes[:, nodes, None] - survey.nodes[:, None, nodes]))
    pairs = nodes[np.argwhere(np.triu(apart <= distance, 1))].tolist()
    assert pairs
    assert sorted(survey.close_nodes(nodes, distance).T.tolist()) == pairs


def test_streets_do_not_cross_at_the_node_that_they_share():
    assert not len(survey_of(*lattice(np.random.default_rng(3), 30, 8)).crossings()[0])


@pytest.mark.parametrize("jitter", [0, 8])
def test_a_lone_point_joins_where_it_would_among_others(jitter):
    rng = np.random.default_rng(4)
    segments, points = lattice(rng, 8, jitter), 10.0 * rng.integers(-10, 40, (2, 200))
    alone = [Nearest(segments, Feedback()).to(point[:, None]) for point in points.T]
    np.testing.assert_array_equal(np.hstack(alone), Nearest(segments, Feedback()).to(points))
