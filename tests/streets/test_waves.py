"""The search in waves gives scipy's lengths and ways, to the last bit."""

import numpy as np
import pytest
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from rectilinear_minimax.core.streets import graph, waves
from rectilinear_minimax.core.streets.network import Network
from rectilinear_minimax.core.support.errors import CancelledError
from rectilinear_minimax.core.support.feedback import Feedback


def town(rng, jitter, one_way):
    """Blocks, with a square at which many streets meet, a loop, a doubled street, and a street of no length."""
    nodes = (40.0 * np.mgrid[:12, :12] + rng.uniform(-jitter, jitter, (2, 12, 12))).reshape(2, -1)
    index = np.arange(144).reshape(12, 12)
    blocks = [[index[:-1].ravel(), index[1:].ravel()], [index[:, :-1].ravel(), index[:, 1:].ravel()]]
    spokes = [np.full(11, 70), rng.choice(60, 11, replace=False)]
    ends = np.hstack([*blocks, spokes, [[0, 144, 145, 1], [144, 145, 0, 2]]])
    nodes = np.hstack([nodes, [[-30, -30], [-10, -10 if one_way else -40]]])
    count = ends.shape[1]
    slowness = np.tile(rng.choice([0.5, 1, 3], count), (2, 1))
    slowness[1, rng.random(count) < one_way] = np.inf
    return Network(nodes, ends, slowness, np.zeros(count, dtype=bool), np.arange(count), np.zeros(count, dtype=bool))


def searches(network, edge, share, limit):
    streets = graph.Graph(network, np.empty(0, np.intp), Feedback())
    site = np.array([edge]), share * streets.metres[[edge]], np.array([7.0 * share])
    paths, junction = streets.paths_from(*site, limit), streets.ends[0, edge]
    found = [streets.lengths_to(junction, limit), streets.lengths_from(junction, limit)]
    return [*found, streets.lengths_from_site(*site), paths.lengths, paths.start, paths.previous]


@pytest.mark.parametrize("jitter", [0, 8])
@pytest.mark.parametrize("one_way", [0, 0.3])
@pytest.mark.parametrize("limit", [0, 120, np.inf])
def test_the_same_as_scipy(monkeypatch, jitter, one_way, limit):
    rng = np.random.default_rng(5)
    network = town(rng, jitter, one_way)
    edges = [*rng.integers(0, 250, 12), -1, -2]
    asked = [(network, edge, share, limit) for edge in edges for share in (0, 0.25, 1)]
    expected = [searches(*each) for each in asked]
    monkeypatch.setattr(graph, "MANY_JUNCTIONS", 0)
    monkeypatch.setattr(waves, "SCIPY_EFFORT", np.inf)
    np.testing.assert_array_equal([searches(*each) for each in asked], expected)


def road(junctions):
    return csr_matrix((np.ones(junctions - 1), (np.arange(junctions - 1), np.arange(1, junctions))), (junctions,) * 2)


def test_a_thin_network_is_left_to_scipy():
    links = road(5000)
    thin = waves.Waves(links, Feedback())
    assert thin.lengths(np.array([0]), np.zeros(1), np.inf) is None
    np.testing.assert_array_equal(graph._search(links, thin, 0, np.inf), dijkstra(links, indices=0))


def test_cancel_is_heard():
    feedback = Feedback()
    long = waves.Waves(road(100_000), feedback)
    feedback.cancelled = lambda: True
    with pytest.raises(CancelledError):
        long.lengths(np.array([0]), np.zeros(1), np.inf)
