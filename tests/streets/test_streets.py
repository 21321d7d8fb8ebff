"""Trips along real streets."""

import numpy as np
import pytest
from helpers import TEMPORARY, layer, opened, rows, run
from qgis.core import QgsProcessingException
from scipy.sparse.csgraph import floyd_warshall
from shapely.geometry import LineString, Point, box

from rectilinear_minimax.core.streets.siting import permitted


def streets(*lines, **columns):
    return layer([LineString(line) for line in lines], **columns)


def locate(points, network, **parameters):
    demand = points if hasattr(points, "fields") else layer(points)
    return run("locateonstreets", INPUT=demand, STREETS=network, **{"GRID_BEARING": 0} | parameters)


class BruteForce:
    """All-pairs distances between the ends of straight streets, and from those, costs anywhere on them."""

    def __init__(self, nodes, edges, slowness, points, weight, response):
        self.edges, self.slowness, self.weight, self.response = edges, slowness, weight, response
        self.lines = [LineString(nodes[edge]) for edge in edges]
        matrix = np.zeros((len(nodes),) * 2)
        matrix[tuple(edges.T)] = [line.length * slow for line, slow in zip(self.lines, slowness)]
        self.between = floyd_warshall(matrix, directed=False)
        self.joins = [self.join(point) for point in points]

    def join(self, point):
        edge = min(range(len(self.lines)), key=lambda index: self.lines[index].distance(Point(point)))
        return edge, self.lines[edge].project(Point(point)), self.lines[edge].distance(Point(point))

    def to_ends(self, edge, along):
        return np.array([along, self.lines[edge].length - along]) * self.slowness[edge]

    def costs(self, edge, along, walk=0):
        trips = []
        for own, own_along, own_walk in self.joins:
            from_ends = (self.between[np.ix_(self.edges[edge], self.edges[own])] + self.to_ends(own, own_along)).min(
                axis=1
            )
            trip = (self.to_ends(edge, along).T + from_ends).T.min(axis=0)
            trips.append(
                (np.minimum(trip, np.abs(along - own_along) * self.slowness[edge]) if own == edge else trip)
                + own_walk
                + walk
            )
        return self.weight * np.array(trips).T + self.response

    def sampled_optimum(self, permitted, step):
        best = np.inf
        for edge, line in enumerate(self.lines):
            along = np.linspace(0, line.length, int(line.length / step) + 2)
            xy = np.array(line.coords[0]) + np.outer(along / line.length, np.diff(line.coords, axis=0))
            best = self.costs(edge, along).max(axis=1)[permitted(xy)].min(initial=best)
        return best


def random_town(seed):
    rng = np.random.default_rng(seed)
    nodes = 100 * np.array([(x, y) for x in range(4) for y in range(4)]) + rng.uniform(-25, 25, (16, 2))
    spine = [(node, node + 4) for node in range(12)] + [(0, 1), (5, 6), (10, 11)]
    edges = np.array(sorted({*spine, *((node, node + 1) for node in range(16) if node % 4 < 3 and rng.random() < 0.5)}))
    speed = rng.choice([15.0, 30.0, 60.0], len(edges)) if seed % 2 else np.full(len(edges), 30.0)
    count = rng.integers(2, 9)
    points, weight, response = rng.uniform(-20, 320, (count, 2)), rng.uniform(1, 2, count), rng.uniform(0, 0.3, count)
    parameters = {
        "INPUT": layer(points, w=weight, g=response),
        "STREETS": streets(*nodes[edges], kmh=speed),
        "WEIGHT_FIELD": "w",
        "RESPONSE_FIELD": "g",
        "SPEED_FIELD": "kmh",
    }
    # At 30 km/h a metre takes 0.002 minutes.
    return BruteForce(nodes, edges, 30 / speed, points, weight * 0.002, response), parameters


@pytest.mark.parametrize("seed", range(24))
def test_matches_brute_force(seed, monkeypatch):
    monkeypatch.setattr(permitted, "FIRST_SEGMENTS", 2)
    brute, parameters = random_town(seed)
    half = 70 * (seed % 3)
    obstacles = layer([box(150 - half, 150 - half, 150 + half, 150 + half)]) if half else None
    result = run("locateonstreets", **parameters, OBSTACLES=obstacles, DEMAND=TEMPORARY, ROUTES=TEMPORARY)
    sampled = brute.sampled_optimum(lambda xy: np.abs(xy - 150).max(axis=1) >= half, step=0.01)
    assert sampled - 1e-4 < result["COST"] <= sampled + 1e-12
    assert np.abs(result.site - 150).max() >= half - 1e-9
    assert result.column("DEMAND", "mm_cost") == pytest.approx(brute.costs(*brute.join(result.site)))
    for route in result.rows("ROUTES"):
        assert (route["cost"], route["length_m"]) == (
            pytest.approx(result["COST"]),
            pytest.approx(route["geometry"].length),
        )

    del parameters["SPEED_FIELD"]
    on_grid = run(**parameters, OBSTACLES=obstacles, COST_UNIT=4)
    assert result["GRID_COST"] == pytest.approx(brute.costs(*brute.join(on_grid.site)).max())


@pytest.mark.parametrize("seed", range(4))
def test_scores_along_the_streets(seed):
    brute, parameters = random_town(seed)
    sites = np.random.default_rng(seed).uniform(0, 300, (6, 2))
    result = run("scoresites", **parameters, MEASURE=1, CANDIDATES=layer(sites))
    costs = np.array([brute.costs(*brute.join(site)) for site in sites])
    assert result.column("OUTPUT", "mm_cost") == pytest.approx(costs.max(axis=1))
    assert result.column("OUTPUT", "mm_mean") == pytest.approx(costs.mean(axis=1))
    optimum = run("locateonstreets", **parameters)["COST"]
    assert result.column("OUTPUT", "mm_excess") == pytest.approx(100 * (costs.max(axis=1) / optimum - 1))


def test_parcels_along_the_streets():
    parcels = layer([box(40, -5, 60, 5), box(10, 7, 30, 20)])
    result = run(
        "scoresites",
        INPUT=layer([(0, 0), (100, 0)]),
        STREETS=streets([(0, 0), (100, 0)]),
        MEASURE=1,
        CANDIDATES=parcels,
    )
    assert result.column("OUTPUT", "mm_cost") == pytest.approx([50, 77])


def test_measuring_along_streets_needs_streets():
    with pytest.raises(QgsProcessingException, match="needs a street layer"):
        run("scoresites", INPUT=layer([(0, 0)]), CANDIDATES=layer([(0, 0)]), MEASURE=1)


def test_an_optimum_in_the_middle_of_an_edge():
    result = locate(layer([(0, 10), (90, 0)], w=[2, 1]), streets([(0, 0), (90, 0)]), WEIGHT_FIELD="w")
    assert (result["COST"], tuple(result.site)) == (pytest.approx(200 / 3), pytest.approx((70 / 3, 0)))


def test_a_river_with_one_bridge():
    banks = streets([(0, 0), (1000, 0)], [(0, 100), (1000, 100)], [(1000, 0), (1000, 100)])
    result = locate([(0, 0), (0, 100)], banks, ROUTES=TEMPORARY, REPORT=TEMPORARY)
    assert (result["COST"], tuple(result.site)) == (pytest.approx(1050), pytest.approx((1000, 50)))
    assert result["GRID_COST"] == pytest.approx(2150)
    assert sorted(result.column("ROUTES", "demand")) == [1, 2]
    assert "+104.8%" in result.report


def test_a_ring_road_on_which_every_point_matters():
    angles = np.linspace(0, 2 * np.pi, 42)
    ring = 500 * np.column_stack([np.cos(angles), np.sin(angles)])
    ring[-1] = ring[0]
    assert locate(ring[:-1], streets(ring))["COST"] == pytest.approx(LineString(ring).length * 20 / 41)


@pytest.mark.parametrize(
    ("constraints", "cost"),
    [
        ({"OBSTACLES": box(40, -5, 70, 5)}, 60),
        ({"OBSTACLES": box(40, -5, 70, 5), "CLEARANCE": 4}, 64),
        ({"OBSTACLES": box(40, 0, 70, 5)}, 50),
        ({"ALLOWED": box(80, 0, 95, 5)}, 80),
    ],
)
def test_only_permitted_stretches_hold_the_site(constraints, cost):
    constraints = {name: value if name == "CLEARANCE" else layer([value]) for name, value in constraints.items()}
    assert locate([(0, 0), (100, 0)], streets([(0, 0), (100, 0)]), **constraints)["COST"] == pytest.approx(cost)


def test_no_permitted_street():
    question, everywhere = ([(0, 0)], streets([(0, 0), (100, 0)])), layer([box(-9, -9, 200, 19)])
    with pytest.raises(QgsProcessingException, match="cover every street"):
        locate(*question, OBSTACLES=everywhere)
    with pytest.raises(QgsProcessingException, match="cover all of the allowed"):
        locate(*question, OBSTACLES=everywhere, ALLOWED=layer([box(0, 5, 9, 9)]))


def test_bridges_stay_bridges_unless_crossings_are_joined():
    crossing, points = streets([(-100, 0), (100, 0)], [(0, -300), (0, 300)]), [(-100, 0), (100, 0), (60, 300)]
    apart = locate(points, crossing)
    assert "id 3" in apart.warning("Join streets where they cross")
    assert (apart["USED"], apart["COST"]) == (3, pytest.approx(300))
    joined = locate(points, crossing, JOIN_CROSSINGS=True)
    assert (joined["COST"], joined.log.warnings) == (pytest.approx(230), [])


@pytest.mark.parametrize("side_street", [[(100.3, 0), (100.3, 50)], [(60, 0.3), (60, 90)]])
def test_near_miss_ends_are_joined_within_the_tolerance(side_street):
    network, points = streets([(0, 0), (100, 0)], side_street), [(0, 0), (1, 0), side_street[1]]
    result = locate(points, network)
    assert (result["COST"], result.log.warnings) == (pytest.approx(75, abs=0.2), [])
    assert "JOIN_CROSSINGS" not in locate(points, network, SNAP_TOLERANCE=0.1).warning("cut off")


def test_parallel_edges_zero_lengths_loops_and_islands():
    lines = [[(0, 0), (100, 0)], [(100, 0), (0, 0)], [(0, 0), (50, 80), (100, 0)], [(100, 0), (100, 0)]]
    lines += [[(100, 0), (100, 0), (120, 0), (120, 20), (100, 0)], [(0, 900), (5000, 900)]]
    result = locate(
        [(0, 0), (120, 0)], streets(*lines, kmh=[30, 60, 30, 30, None, 30]), SPEED_FIELD="kmh", DEMAND=TEMPORARY
    )
    assert result["COST"] == pytest.approx((0.1 + 0.04) / 2)
    assert result.column("DEMAND", "mm_dist_m") == pytest.approx([70, 50])
    assert "id 5" in result.warning("zero speed")


def test_demand_far_from_any_street_counts_and_is_named():
    result = locate([(0, 0), (100, 800)], streets([(0, 0), (100, 0)]))
    assert result["COST"] == pytest.approx(800)
    assert "id 2" in result.warning("far from any street")


def test_distances_agree_with_qgis(data):
    import processing

    network = processing.run(
        "native:multiparttosingleparts", {"INPUT": opened(data / "manhattan/streets.gpkg"), "OUTPUT": TEMPORARY}
    )["OUTPUT"]
    longest = sorted(rows(network), key=lambda row: -row["geometry"].length)[:8]
    site, *ends = [row["geometry"].coords[0] for row in longest]
    for end in ends[:4]:
        points = {"START_POINT": "{},{} [EPSG:26918]".format(*site), "END_POINT": "{},{} [EPSG:26918]".format(*end)}
        path = processing.run(
            "native:shortestpathpointtopoint", {"INPUT": network, "STRATEGY": 0, **points, "OUTPUT": TEMPORARY}
        )
        demand, candidate = layer([end], "EPSG:26918"), layer([site], "EPSG:26918")
        ours = run("scoresites", INPUT=demand, CANDIDATES=candidate, STREETS=network, MEASURE=1, SNAP_TOLERANCE=0)
        assert ours.column("OUTPUT", "mm_cost") == pytest.approx([rows(path["OUTPUT"])[0]["geometry"].length], rel=1e-6)


@pytest.mark.parametrize(
    ("more", "cost"),
    [
        ([], 500),
        ([[(0, -500), (0, -250), (0, 0)]], 500),
        ([[(-300, -300), (0, 0)]], 500),
        ([[(0, 0), (0, 500)]], 500),
    ],
)
@pytest.mark.parametrize("main", [[(-500, 0), (500, 0)], [(-500, 0), (0.3, 0), (500, 0)]])
def test_streets_that_end_on_another_join_it(more, cost, main):
    network = streets(main, [(0, -500), (0, 0)], [(0, -500), (2000, -500), (2000, 0), (500, 0)], *more)
    assert locate([(0, -500), (500, 0)], network)["COST"] == pytest.approx(cost, abs=0.3)


def test_a_street_that_goes_on_from_just_beside_another_is_a_bridge():
    around = [(0, -500), (2000, -500), (2000, 0), (500, 0)]
    network = streets([(-500, 0), (500, 0)], [(0, -500), (0, 0.3)], [(0, 0.3), (0, 500)], around)
    assert locate([(0, -500), (500, 0)], network)["COST"] == pytest.approx(2000)


def test_candidates_on_lots_that_no_street_crosses():
    lots = layer([box(40, 10, 60, 20), box(0, 30, 10, 40)])
    parameters = {"INPUT": layer([(0, 0), (100, 0)]), "STREETS": streets([(0, 0), (100, 0)]), "MEASURE": 1}
    result = run("scoresites", **parameters, CANDIDATES=lots, ALLOWED=lots)
    near, far = result.column("OUTPUT", "mm_cost")
    assert (near, far) == pytest.approx((60, 120))
    assert result.column("OUTPUT", "mm_excess") == pytest.approx([0, 100 * (far / near - 1)])


def test_stranded_candidates_are_named():
    network, candidates = (
        streets([(0, 0), (1000, 0)], [(0, 400), (1000, 400)]),
        layer([(500, 400), (0, 0), (500, -900)]),
    )
    result = run("scoresites", INPUT=layer([(1000, 0)]), STREETS=network, MEASURE=1, CANDIDATES=candidates)
    assert "ids 1, 3" in result.warning("Of the candidates")
    assert result.column("OUTPUT", "mm_excess") == [None] * 3
