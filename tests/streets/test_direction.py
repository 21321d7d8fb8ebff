"""One-way streets, through lines and parcels, against brute force and QGIS's own router."""

import numpy as np
import pytest
from helpers import TEMPORARY, layer, porto_alegre, rows, run
from qgis.core import QgsProcessingException
from shapely.geometry import LineString, Point, box
from towns import Town

from rectilinear_minimax.core.inputs import street_layer


@pytest.mark.parametrize("seed", range(40))
def test_directed_towns_match_brute_force(seed):
    town = Town(seed, to_facility=seed % 2)
    obstacle = box(90, 50, 210, 150) if seed % 3 == 0 else None
    result = run(
        "locateonstreets",
        **town.parameters(),
        TRIP_DIRECTION=seed % 2,
        OBSTACLES=obstacle and layer([obstacle]),
        DEMAND=TEMPORARY,
        ROUTES=TEMPORARY,
    )
    spots, costs = town.sampled(0.01)
    permitted = (np.abs(spots - [150, 100]) >= [60, 50]).any(axis=1) if obstacle else slice(None)
    sampled = costs[permitted].max(axis=1).min()
    assert sampled - 1e-4 < result["COST"] <= sampled + 1e-12
    assert result.column("DEMAND", "mm_cost") == pytest.approx(town.costs_at([result.site])[0])
    assert result.column("DEMAND", "mm_walk_m") == pytest.approx([town.join(point)[2] for point in town.points])
    for route in result.rows("ROUTES"):
        assert route["length_m"] == pytest.approx(route["geometry"].length)
        assert route["walk_m"] == pytest.approx((1 - route["ride_to"]) * route["length_m"])


@pytest.mark.parametrize("seed", range(12))
def test_allowed_parcels_match_a_search_over_their_land(seed):
    town = Town(seed)
    parcels = [Point(centre).buffer(town.rng.uniform(8, 30), 1) for centre in town.rng.uniform(0, [300, 200], (2, 2))]
    result = run("locateonstreets", **town.parameters(), ALLOWED=layer(parcels))
    assert min(parcel.distance(Point(result.site)) for parcel in parcels) < 1e-9
    assert town.costs_at([result.site]).max() == pytest.approx(result["COST"])
    edges = [
        each.exterior.interpolate(share, normalized=True).coords[0]
        for each in parcels
        for share in np.linspace(0, 1, 120)
    ]
    spots, costs = town.sampled(0.5)
    inside = [any(parcel.contains(Point(spot)) for parcel in parcels) for spot in spots]
    assert result["COST"] <= np.vstack([town.costs_at(edges), costs[inside]]).max(axis=1).min() + 1e-4
    scores = run("scoresites", **town.parameters(), CANDIDATES=layer(parcels), MEASURE=1).column("OUTPUT", "mm_cost")
    assert min(scores) == pytest.approx(result["COST"], abs=1e-4)


@pytest.mark.parametrize("count", [1, 2])
def test_parcels_beside_the_street(count):
    streets = layer([LineString([(0, 0), (900, 0), (1000, 0)]), LineString([(900, 0), (900, 20)])])
    parcels = layer([box(480, 5, 520, 45), box(880, 5, 920, 45)][:count])
    result = run("locateonstreets", INPUT=layer([(0, 0), (1000, 0)]), STREETS=streets, ALLOWED=parcels)
    assert (result["COST"], tuple(result.site)) == (pytest.approx(505), pytest.approx((500, 5)))


@pytest.mark.parametrize(("direction", "x"), [(0, 0), (1, 1000)])
def test_a_one_way_ring(direction, x):
    ring = layer(
        [LineString([(0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0)])], highway=["primary"], oneway=["yes"]
    )
    homes = layer([(0, 0), (1000, 0)])
    result = run("locateonstreets", INPUT=homes, STREETS=ring, TRAVEL_MODE=1, TRIP_DIRECTION=direction)
    assert (result["COST"], result["X"]) == (1000, x)


def test_a_one_way_street_with_no_way_back():
    street = layer([LineString([(0, 0), (90, 0)])], highway=["primary"], oneway=["yes"])
    with pytest.raises(QgsProcessingException, match="no way back"):
        run("locateonstreets", INPUT=layer([(0, 0)]), STREETS=street, TRAVEL_MODE=1)


@pytest.mark.parametrize("tool", ["locateonstreets", "preparestreets"])
@pytest.mark.parametrize("most", [1, 3])
def test_a_network_that_is_too_large(tool, most, monkeypatch):
    monkeypatch.setattr(street_layer, "MOST_SEGMENTS", most)
    streets = layer([LineString([(0, y), (5, y), (9, y)]) for y in (0, 5)])
    with pytest.raises(QgsProcessingException, match=f"more than {most} street segments"):
        run(tool, INPUT=layer([(0, 0)]), STREETS=streets)


@pytest.mark.parametrize(("direction", "minutes"), [(0, 16.972), (1, 17.053)])
def test_porto_alegre(data, direction, minutes):
    result = run("locateonstreets", **porto_alegre(data), TRIP_DIRECTION=direction)
    assert result["COST"] == pytest.approx(minutes, rel=1e-3)


def test_directed_distances_agree_with_qgis(data):
    import processing

    source = f"{data}/porto_alegre/city.gpkg|layername=roads"
    spelling = {"DIRECTION_FIELD": "dir", "VALUE_FORWARD": "F", "VALUE_BACKWARD": "T", "VALUE_BOTH": "B"}
    streets = run("preparestreets", STREETS=source, **spelling, SNAP_TOLERANCE=0)["OUTPUT"]
    tips = [row["geometry"].coords[0] for row in rows(source)[::1600]]
    differences = []
    for first, second in zip(tips, tips[1:]):
        ours = []
        for direction, (start, end) in enumerate([(first, second), (second, first)]):
            points = {
                "START_POINT": "{},{} [EPSG:31982]".format(*start),
                "END_POINT": "{},{} [EPSG:31982]".format(*end),
            }
            parameters = {"INPUT": source, "STRATEGY": 0, **spelling, **points, "OUTPUT": TEMPORARY}
            (path,) = rows(processing.run("native:shortestpathpointtopoint", parameters)["OUTPUT"])
            site, home = layer([first], "EPSG:31982"), layer([second], "EPSG:31982")
            scored = run(
                "scoresites", INPUT=home, CANDIDATES=site, STREETS=streets, MEASURE=1, TRIP_DIRECTION=direction
            )
            ours += scored.column("OUTPUT", "mm_cost")
            assert ours[-1] == pytest.approx(path["geometry"].length, rel=1e-6)
        differences.append(abs(ours[0] - ours[1]))
    assert max(differences) > 100
