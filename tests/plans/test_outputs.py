"""People, and what the tools give besides sites: curves, catchments, zones, reach, scores and today's cover."""

import numpy as np
import pytest
from helpers import TEMPORARY, layer, porto_alegre, run
from qgis.core import QgsProcessingException
from shapely.geometry import LineString, MultiPoint, Point, box
from shapely.ops import unary_union
from towns import Town

from rectilinear_minimax.core.answers import limits, street_zone
from rectilinear_minimax.core.streets.siting.edge_coverage import EdgeCoverage

TOOLS = ["locatefacilities", "locateonstreets"]


def along(*xs, **fields):
    """Homes on one straight street, where the grid and the street agree."""
    street = layer([LineString([(-100, 0), (2000, 0)])])
    return {"INPUT": layer([(x, 0) for x in xs], **fields), "STREETS": street, "GRID_BEARING": 0}


def share_cost(costs, people, share):
    return min(cost for cost in costs if people[costs <= cost].sum() >= people.sum() * share / 100)


@pytest.mark.parametrize("tool", TOOLS)
def test_those_left_outside_are_named_and_still_served(tool):
    question = along(0, 100, 1000, 1900, n=["40", "50,0", " 10", None])
    result = run(tool, **question, PEOPLE_FIELD="n", SHARE=90, COUNT=1, DEMAND=TEMPORARY, REPORT=TEMPORARY)
    assert [result[name] for name in ("COST", "WORST", "SERVED", "USED")] == pytest.approx([50, 950, 90, 4])
    assert result.column("DEMAND", "mm_within") == [1, 1, 0, 0]
    assert result.column("DEMAND", "mm_site") == [1] * 4
    assert "Beyond 50 m, and still served from the nearest facility: 10 of the 100 people" in "".join(result.log.lines)
    assert "id 4" in result.warning("no people")
    assert "Who is outside the nearest 90%" in result.report


def test_a_multipoints_parts_share_its_people():
    demand = layer([MultiPoint([(0, 0), (10, 0), (900, 0)]), MultiPoint([(20, 0)])], n=[30, 10])
    result = run("locatefacilities", INPUT=demand, PEOPLE_FIELD="n", SHARE=75, COUNT=1, GRID_BEARING=0)
    assert (result["COST"], result["SERVED"]) == (pytest.approx(10), 75)


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize(("people", "x"), [([9, 1, 1], 0), ([1, 9, 1], 100)])
def test_a_site_that_is_free_lowers_the_mean(tool, people, x):
    result = run(tool, **along(0, 100, 1900, n=people), PEOPLE_FIELD="n", GOAL=3, COST_LIMIT=300, COUNT=1)
    assert result.rows("SITES")[0]["geometry"].distance(Point(x, 0)) < 1e-3


@pytest.mark.parametrize("tool", TOOLS)
def test_the_mean_is_lowered_only_as_far_as_the_goal_allows(tool):
    result = run(tool, **along(0, 100, 1900, n=[9, 2, 1]), PEOPLE_FIELD="n", GOAL=3, COST_LIMIT=70, COUNT=1)
    assert result.rows("SITES")[0]["geometry"].distance(Point(30, 0)) < 1e-3
    assert result["SERVED"] == pytest.approx(1100 / 12)


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize(
    ("people", "options", "message"),
    [
        ([1, -1, 1], {}, "field 'n' of feature 2 .* is negative"),
        ([0, 0, None], {}, "add up to zero"),
        ([1, 1, 1], {"GOAL": 2}, "fewest facilities needs a cost limit"),
        ([1, 1, 1], {"GOAL": 3}, "most people needs a cost limit"),
        ([1, 1, 1], {"SHARE": 90, "COUNT": 2}, "up to 2 demand points, and there are 3"),
        ([1, 1, 1], {"COST_LIMIT": 60, "CANDIDATES": [(0, 0)]}, "place 3 costs 900 m; place 2 costs 100 m"),
        ([1, 1, 1], {"COST_LIMIT": 60, "CANDIDATES": [box(0, 0, 900, 5)]}, "one facility in each parcel"),
        ([1, 1, 1], {"CANDIDATES": [(0, 0)], "OBSTACLES": [box(-5, -5, 5, 5)]}, "no candidate .* is on permitted"),
    ],
)
def test_questions_with_no_answer(tool, people, options, message, monkeypatch):
    monkeypatch.setattr(limits, "MOST_POINTS", 2)
    options = {name: layer(value) if isinstance(value, list) else value for name, value in options.items()}
    with pytest.raises(QgsProcessingException, match=message):
        run(tool, **along(0, 100, 900, n=people), PEOPLE_FIELD="n", **options)


@pytest.mark.parametrize("tool", TOOLS)
def test_a_forbidden_candidate_is_named_and_not_chosen(tool):
    sites = {"CANDIDATES": layer([(50, 0), (70, 0)]), "OBSTACLES": layer([box(40, -5, 60, 5)])}
    result = run(tool, **along(0, 100), **sites, COUNT=1)
    assert (result["COST"], result.column("SITES", "candidate")) == (pytest.approx(70), [2])
    assert "id 1" in result.warning("could not be chosen")


@pytest.mark.parametrize(
    ("field", "values", "warns"),
    [("pop2010", [2, 3], True), ("w", [1200, 35], True), ("w", [1, 5], False), ("w", [100.5, 3.0], False)],
)
def test_a_weight_that_looks_like_people(field, values, warns):
    result = run(**along(0, 100, **{field: values}), WEIGHT_FIELD=field)
    assert any("as 'People'" in warning for warning in result.log.warnings) == warns


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("suffix", [None, ".csv", ".gpkg"])
def test_the_curve(tool, suffix, tmp_path):
    curve = tmp_path / f"curve{suffix}" if suffix else TEMPORARY
    question = along(0, 100, 400, 1000) | {"GRID_BEARING": None if tool == "locateonstreets" else 0}
    result = run(tool, **question, COST_LIMIT=200, CURVE=curve, REPORT=TEMPORARY)
    found = [
        [float(row[name]) for name in ("count", "cost", "bound", "proven", "served")] for row in result.rows("CURVE")
    ]
    assert np.array(found) == pytest.approx(
        np.array([[1, 500, 500, 1, 25], [2, 200, 200, 1, 100], [3, 50, 50, 1, 100]])
    )
    assert (result.log.warnings, "What each facility buys" in result.report) == ([], True)


@pytest.mark.parametrize("tool", TOOLS)
def test_the_curve_of_most_people_starts_from_today(tool):
    question = along(0, 300, 600, 1000, n=[1, 2, 3, 4]) | {"EXISTING": layer([(0, 0)]), "PEOPLE_FIELD": "n"}
    result = run(tool, **question, GOAL=3, COST_LIMIT=100, COUNT=1, CURVE=TEMPORARY, REPORT=TEMPORARY)
    assert [(row["count"], row["served"], row["bound"]) for row in result.rows("CURVE")] == [
        (0, 10, 10),
        (1, 50, 50),
        (2, 80, 80),
    ]
    assert "goes from 10% to 50%" in "".join(result.log.lines)
    assert "With the plan" in result.report


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("homes", [1, 2, 60])
def test_catchments_hold_their_own_demand_and_no_other(tool, homes):
    town = Town(3, homes)
    points = np.vstack([town.points, town.points[:1]]).round(-1)
    question = town.parameters() | {"INPUT": layer(points), "WEIGHT_FIELD": None, "RESPONSE_FIELD": None}
    result = run(tool, **question, COUNT=5, CATCHMENTS=TEMPORARY, DEMAND=TEMPORARY)
    areas = {row["facility"]: row["geometry"] for row in result.rows("CATCHMENTS")}
    assert all(area.is_valid for area in areas.values())
    for home in result.rows("DEMAND"):
        assert [facility for facility, area in areas.items() if area.intersects(home["geometry"])] == [home["mm_site"]]


@pytest.mark.parametrize("seed", range(10))
def test_the_zone_on_the_streets(seed):
    town, share = Town(seed, 7), 100 if seed % 2 else 70
    obstacles = layer([box(120, 70, 180, 130)]) if seed % 3 else None
    result = run("locateonstreets", **town.parameters(), SHARE=share, TOLERANCE=30, OBSTACLES=obstacles, ZONE=TEMPORARY)
    zone, limit = unary_union(result.column("ZONE", "geometry")), 1.3 * result["COST"]
    spots, costs = town.sampled(3)
    costs = np.sort(costs, axis=1)[:, -1 if share == 100 else 4]
    inside = (costs <= limit) & ((np.abs(spots - [150, 100]) >= 30).any(axis=1) if obstacles else True)
    # A junction can be better than all of a one-way street that leaves it, and a lone point is no stretch.
    lone = [Point(line.coords[end]) for line in town.lines for end in (0, -1)]
    lone += [town.lines[line].interpolate(at) for line, at, _ in map(town.join, town.points)]
    for spot, expected in zip(map(Point, spots), inside):
        assert (zone.distance(spot) < 1e-6) == expected or unary_union(lone).distance(spot) < 1e-6
    assert inside.sum() > 3


@pytest.mark.parametrize("seed", range(9))
def test_the_zone_for_everyone_is_the_same_from_the_points_as_from_the_places(seed, monkeypatch):
    town, parcels = Town(seed, 60), layer([box(60, 40, 240, 160), box(90, 10, 130, 30)])
    given = town.parameters() | {"TOLERANCE": 10 + 10 * seed, "CANDIDATES": None if seed % 3 else parcels}

    def zone():
        return unary_union(run("locateonstreets", **given, ZONE=TEMPORARY).column("ZONE", "geometry"))

    def from_the_places(router, places, points, cost):
        return EdgeCoverage(router, places, points, np.ones(len(points)), cost).stretches(len(points))

    found = zone()
    monkeypatch.setattr(street_zone, "stretches_serving_all", from_the_places)
    expected = zone()
    assert found.length == pytest.approx(expected.length)
    assert found.length > 1
    assert found.hausdorff_distance(expected) < 1e-6


def test_there_is_no_zone_for_several_facilities():
    result = run("locateonstreets", **along(0, 100), COUNT=2, ZONE=TEMPORARY)
    assert (result.rows("ZONE"), result["GRID_COST"], bool(result.warning("only for one"))) == ([], None, True)


@pytest.mark.parametrize("seed", range(8))
def test_reach_and_routes(seed):
    town = Town(seed, 9)
    existing = town.rng.uniform(0, 200, (2, 2))
    outputs = dict.fromkeys(("REACH", "ROUTES"), TEMPORARY)
    result = run("locateonstreets", **town.parameters(), COUNT=2, EXISTING=layer(existing), **outputs)
    sites = [site["geometry"].coords[0] for site in result.rows("SITES")]
    assert result.site == pytest.approx(sites[2])
    worst = {site["facility"]: site["cost"] for site in result.rows("SITES") if site["served"]}
    assert {route["facility"]: route["cost"] for route in result.rows("ROUTES")} == pytest.approx(worst)

    pieces = result.rows("REACH")
    assert sum(piece["geometry"].length for piece in pieces) == pytest.approx(town.length.sum())
    streets = unary_union([line for line, through in zip(town.lines, town.through) if not through])
    for piece in pieces:
        probes = [piece["geometry"].interpolate(share, normalized=True) for share in (1e-7, 0.5, 1 - 1e-7)]
        if streets.distance(probes[1]) < 1e-6 and piece["geometry"].length > 0.1:
            town.move_homes([probe.coords[0] for probe in probes])
            costs = town.costs_at(sites)
            assert costs[piece["facility"] - 1] == pytest.approx(costs.min(axis=0), abs=1e-6)
            assert piece["cost"] == pytest.approx(costs.min(axis=0).max(), abs=1e-6)


def true_costs(town, sites, measure):
    on_grid = town.weight * 0.002 * np.abs(np.reshape(sites, (-1, 1, 2)) - town.points).sum(axis=2) + town.response
    return town.costs_at(sites) if measure else on_grid


@pytest.mark.parametrize("measure", [0, 1])
@pytest.mark.parametrize("seed", range(4))
def test_todays_facilities(measure, seed):
    town = Town(seed, 20)
    people, sites = town.rng.integers(0, 9, 20), town.rng.uniform(0, [300, 200], (4, 2))
    given = town.parameters(crs=None, n=people) | {
        "PEOPLE_FIELD": "n",
        "SHARE": 80,
        "COST_LIMIT": 0.5,
        "GRID_BEARING": 0,
    }
    result = run("assessfacilities", **given, EXISTING=layer([None, *sites], None), MEASURE=measure, DEMAND=TEMPORARY)
    table = true_costs(town, sites, measure)
    costs, nearest = table.min(axis=0), table.argmin(axis=0)
    expected = [share_cost(costs, people, 80), costs[people > 0].max(), 100 * people[costs <= 0.5].sum() / people.sum()]
    assert [result["COST"], result["WORST"], result["SERVED"]] == pytest.approx(expected)
    empty, *rows = result.rows("SITES")
    assert (empty["mm_people"], empty["mm_id"]) == (None, 1)
    assert result.column("DEMAND", "mm_site") == [rows[site]["mm_site"] for site in nearest]
    for site, row in enumerate(rows):
        own = (nearest == site) & (people > 0)
        closed = share_cost(np.delete(table, site, axis=0).min(axis=0), people, 80)
        assert [row["mm_people"], row["mm_closed"]] == pytest.approx([people[own].sum(), closed])
        assert row["mm_cost"] == (pytest.approx(costs[own].max()) if own.any() else None)


def test_the_only_facility_cannot_close():
    result = run("assessfacilities", **along(0, 100), EXISTING=layer([(30, 0)]), MEASURE=1, REPORT=TEMPORARY)
    assert (result["COST"], result.column("SITES", "mm_closed")) == (pytest.approx(70), [None])


@pytest.mark.parametrize("measure", [0, 1])
def test_candidates_are_scored_as_additions(measure):
    town = Town(5, 20)
    people, sites = town.rng.integers(0, 9, 20), town.rng.uniform(0, [300, 200], (6, 2))
    given = town.parameters(crs=None, n=people) | {"PEOPLE_FIELD": "n", "SHARE": 80, "GRID_BEARING": 0}
    given["EXISTING"] = layer(sites[:1], None)
    result = run("scoresites", **given, CANDIDATES=layer(sites[1:], None), MEASURE=measure, COST_LIMIT=0.5)
    table = true_costs(town, sites, measure)
    best = run(TOOLS[measure], **given, COUNT=1)["COST"]
    for costs, row in zip(np.minimum(table[1:], table[0]), result.rows("OUTPUT")):
        expected = [
            share_cost(costs, people, 80),
            people @ costs / people.sum(),
            people @ (costs <= 0.5) / people.sum(),
        ]
        assert [row["mm_cost"], row["mm_mean"], row["mm_served"] / 100] == pytest.approx(expected)
        assert row["mm_excess"] == pytest.approx(100 * (row["mm_cost"] / best - 1))
    parcel = layer([box(100, 50, 160, 90)], None)
    scored = run("scoresites", **given, CANDIDATES=parcel, MEASURE=measure).column("OUTPUT", "mm_cost")
    assert scored == pytest.approx([run(TOOLS[measure], **given, CANDIDATES=parcel, COUNT=1)["COST"]])


@pytest.mark.parametrize("tool", ["locatefacility", "locatefacilities"])
def test_what_the_grids_answer_costs_by_street(tool):
    banks = layer(
        [LineString(each) for each in ([(0, 0), (1000, 0)], [(0, 100), (1000, 100)], [(1000, 0), (1000, 100)])]
    )
    result = run(tool, INPUT=layer([(0, 0), (0, 100)]), STREETS=banks, COUNT=1, REPORT=TEMPORARY)
    assert [result["COST"], result["STREET_COST"]] == pytest.approx([50, 2150])
    assert "Locate facilities on the streets" in result.warning("By street")
    assert result.report.index("this answer costs 2,150 m") < result.report.index("<svg")
    agreeing = run(tool, **along(0, 100), COUNT=1)
    assert (agreeing["STREET_COST"], agreeing.log.warnings) == (pytest.approx(50, abs=0.01), [])
    assert run(tool, INPUT=layer([(0, 0)]))["STREET_COST"] is None


def test_the_cost_by_street_obeys_a_prepared_layer():
    ring = LineString([(0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0)])
    streets = layer([ring], mm_dir=["F"], mm_kmh=[60], mm_through=[0])
    assert run(INPUT=layer([(0, 0), (1000, 0)]), STREETS=streets, COST_UNIT=4)["STREET_COST"] == pytest.approx(3.5)


def test_barcelonas_depots_and_cycle_lanes(data):
    layers = {"INPUT": data / "barcelona/stations.geojson", "STREETS": data / "barcelona/cycle_lanes.geojson"}
    result = run("locatefacilities", **layers, GRID_BEARING=45, COST_LIMIT=2000, CURVE=TEMPORARY, REPORT=TEMPORARY)
    assert (result["FACILITIES"], result["PROVEN"], result["STREET_COST"]) == (9, True, None)
    assert result.column("CURVE", "cost")[7] == pytest.approx(2064, rel=1e-3)
    assert "nine facilities are the fewest that keep every trip for the 465 places" in result.report


SCHOOLS, NINETY = {"CANDIDATES": "schools"}, {"PEOPLE_FIELD": "population", "SHARE": 90}
MOST = {"PEOPLE_FIELD": "population", "GOAL": 3, "COST_LIMIT": 4}
MEAN = {"PEOPLE_FIELD": "population", "GOAL": 4, "COUNT": 10}
PORTO_ALEGRE = [
    *(({"COUNT": count}, "COST", cost) for count, cost in ((3, 12.056), (5, 9.877), (10, 6.782))),
    ({"COUNT": 2, "EXISTING": "clinics"}, "COST", 11.265),
    *((SCHOOLS | {"COUNT": n}, "COST", cost) for n, cost in ((1, 17.868), (5, 10.720), (10, 7.766), (20, 7.508))),
    (SCHOOLS | {"COST_LIMIT": 8}, "FACILITIES", 10),
    *((SCHOOLS | NINETY | {"COUNT": n}, "COST", cost) for n, cost in ((1, 9.601), (5, 5.128), (10, 3.894))),
    (SCHOOLS | {"COUNT": 10, "DUE": 2}, "COST", 13.316),
    (SCHOOLS | MEAN, "MEAN", 2.7243),
    (SCHOOLS | MEAN, "WORST", 15.048),
    (SCHOOLS | MEAN | {"COST_LIMIT": 8}, "MEAN", 3.6198),
    *(
        (SCHOOLS | MOST | {"COUNT": n}, "SERVED", most / 8115.82)
        for n, most in ((5, 575_875), (10, 738_682), (14, 773_565))
    ),
]


@pytest.mark.parametrize(("question", "output", "known"), PORTO_ALEGRE)
def test_porto_alegres_plans(data, question, output, known):
    city = porto_alegre(data)
    layers = {
        role: city["INPUT"].replace("=people", f"={question[role]}")
        for role in {"CANDIDATES", "EXISTING"} & set(question)
    }
    result = run("locateonstreets", **city | question | layers)
    assert (result[output], result["PROVEN"]) == (pytest.approx(known, rel=1e-9 if output == "SERVED" else 1e-3), True)


def test_porto_alegres_second_clinic_to_arrive(data):
    city = porto_alegre(data)
    clinics = city["INPUT"].replace("=people", "=clinics")
    result = run("assessfacilities", **city, **NINETY, EXISTING=clinics, MEASURE=1, COST_LIMIT=6, DUE=2)
    assert [result["WORST"], result["SERVED"]] == pytest.approx([19.413, 81.599], rel=1e-3)


@pytest.mark.parametrize(
    ("question", "output", "known"),
    [
        ({"CLOSE": 3, "COUNT": 0, "COST_LIMIT": 4}, "SERVED", 577_705 / 8115.82),
        ({"CLOSE": 2, "COUNT": 2, "COST_LIMIT": 4}, "SERVED", 715_590 / 8115.82),
        ({"CLOSE": 2, "COUNT": 2}, "COST", 11.264),
    ],
)
def test_porto_alegres_clinics_close_or_move_to_schools(data, question, output, known):
    city = porto_alegre(data)
    clinics, schools = (city["INPUT"].replace("=people", f"={name}") for name in ("clinics", "schools"))
    result = run("movefacilities", **city | question, PEOPLE_FIELD="population", EXISTING=clinics, CANDIDATES=schools)
    assert (result[output], result["PROVEN"]) == (pytest.approx(known, rel=1e-9 if output == "SERVED" else 1e-3), True)


def test_porto_alegres_clinics_today(data):
    city = porto_alegre(data)
    clinics = city["INPUT"].replace("=people", "=clinics")
    result = run("assessfacilities", **city, **NINETY, EXISTING=clinics, MEASURE=1, COST_LIMIT=4)
    assert [result["WORST"], result["COST"], result["SERVED"]] == pytest.approx([16.647, 5.578, 72.115], rel=1e-3)


def test_a_proven_run_by_street_always_gives_the_same_sites(data):
    first, second = (run("locateonstreets", **porto_alegre(data), COUNT=6, TIME_LIMIT=seconds) for seconds in (60, 500))
    assert (first.rows("SITES"), first["PROVEN"]) == (second.rows("SITES"), True)
    assert any("The optimum is between" in line for line in first.log.lines)


def test_a_parcel_inside_another_does_not_shorten_the_zone():
    parcels = layer([box(400, -5, 600, 5), box(410, -5, 420, 5)])
    given = {"INPUT": layer([(0, 0), (1000, 0)]), "STREETS": layer([LineString([(0, 0), (1000, 0)])])}
    result = run("locateonstreets", **given, CANDIDATES=parcels, TOLERANCE=50, ZONE=TEMPORARY)
    bounds = [row["geometry"].bounds for row in result.rows("ZONE")]
    assert [each for each in bounds if each[1] == each[3] == 0] == [pytest.approx((400, 0, 600, 0))]


@pytest.mark.parametrize("tool", TOOLS)
def test_too_many_points_are_refused_before_they_are_read(tool, monkeypatch):
    monkeypatch.setattr(limits, "MOST_POINTS", 2)
    unreadable = {**along(0, 100, 900, w=[1, -1, 1]), "WEIGHT_FIELD": "w"}
    with pytest.raises(QgsProcessingException, match="up to 2 demand points"):
        run(tool, **unreadable, COUNT=2, SHARE=90)
    # The worst trip has no limit, points with no people do not count, and a few candidates fit one table.
    assert run(tool, **along(0, 100, 900), COUNT=2)["PROVEN"]
    assert run(tool, **along(0, 100, 900, n=[1, 0, 1]), PEOPLE_FIELD="n", COUNT=2, SHARE=90)["PROVEN"]
    assert run(tool, **along(0, 100, 900), CANDIDATES=layer([(0, 0), (800, 0)]), COUNT=2, SHARE=90)["PROVEN"]
