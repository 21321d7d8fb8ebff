"""Plans side by side, districts, the people lost with a closure, and ranking by a goal."""

import numpy as np
import pytest
from helpers import TEMPORARY, layer, reprojected, run, sample
from qgis.core import QgsProcessingException
from shapely.geometry import box
from towns import Town


@pytest.mark.parametrize("due", [1, 2])
def test_each_plan_is_measured_as_the_oracle_does(due):
    town = Town(3, 20)
    people, wards = town.rng.integers(0, 9, 20), town.rng.choice(["north", "south"], 20)
    spots, delays = town.rng.uniform(0, [300, 200], (3, 3, 2)), [0.0, 0.3, 0.1]
    plans = [layer(spots[0], name="today"), layer(spots[1], name="plan", t=delays), layer(spots[2], name="plan")]
    given = town.parameters(n=people, ward=wards) | {"PEOPLE_FIELD": "n", "DISTRICT_FIELD": "ward", "COST_LIMIT": 0.7}
    result = run(
        "compareplans",
        **given,
        PLANS=plans,
        DELAY_FIELD="t",
        DUE=due,
        **dict.fromkeys(["DEMAND", "DISTRICTS", "REPORT"], TEMPORARY),
    )
    costs = [
        np.sort(town.costs_at(own) + np.c_[delays] * (place == 1), axis=0)[due - 1] for place, own in enumerate(spots)
    ]
    assert result.column("OUTPUT", "plan") == ["today", "plan (2)", "plan (3)"]
    for place, (row, own) in enumerate(zip(result.rows("OUTPUT"), costs), 1):
        assert result.column("DEMAND", f"mm_cost_{place}") == pytest.approx(own)
        known = [
            3,
            own[people > 0].max(),
            100 * (own <= 0.7) @ people / people.sum(),
            (own < costs[0]) @ people,
            (own > costs[0]) @ people,
        ]
        assert [row[name] for name in ("facilities", "worst", "served", "better", "worse")] == pytest.approx(known)
        districts = [each for each in result.rows("DISTRICTS") if each["plan"] == row["plan"]]
        assert districts[0]["served"] <= districts[1]["served"]
        for each in districts:
            inside = people * (wards == each["district"])
            assert [each["people"], each["mean"]] == pytest.approx([inside.sum(), own @ inside / inside.sum()])
    assert "District by district" in result.report


def test_the_sites_of_every_tool_are_taken_as_they_are():
    given = {"INPUT": sample("cafes"), "GRID_BEARING": 87, "COST_UNIT": 4}
    stations = {"EXISTING": sample("bike_stations")}
    results = [
        run("assessfacilities", **given, **stations),
        run("locatefacility", **given, OBSTACLES=sample("buildings")),
        run("locatefacilities", **given),
        run("movefacilities", **given, **stations),
    ]
    assert results[1]["SITES"].featureCount() > 1
    plans = [*(each["SITES"] for each in results), reprojected(results[0]["SITES"], "EPSG:3857")]
    compared = run("compareplans", **given, PLANS=plans)
    assert compared.column("OUTPUT", "cost") == pytest.approx(
        [each["COST"] for each in (*results, results[0])], rel=1e-5
    )
    assert compared.column("OUTPUT", "facilities")[1] == 1
    assert [compared.column("OUTPUT", name)[-1] for name in ("better", "worse")] == [0, 0]


def test_plans_that_cannot_be_compared():
    homes, one = layer([(0, 0)]), layer([(5, 5)])
    with pytest.raises(QgsProcessingException, match=r"PLANS|2 to 99"):
        run("compareplans", INPUT=homes, PLANS=[one])
    with pytest.raises(QgsProcessingException, match="'nothing' has no facilities"):
        run("compareplans", INPUT=homes, PLANS=[one, layer([], kind="Point", name="nothing")])
    with pytest.raises(QgsProcessingException, match="in none of the plans"):
        run("compareplans", INPUT=homes, PLANS=[one, layer([(1, 1)])], DELAY_FIELD="t")


HOMES = [(0, 0), (100, 0), (1000, 0), (5000, 0)]


def test_a_closure_that_leaves_the_worst_trip_alone_still_loses_people():
    given = {"INPUT": layer(HOMES, n=[30_000, 10, 7, 1]), "PEOPLE_FIELD": "n", "COST_LIMIT": 150, "REPORT": TEMPORARY}
    result = run("assessfacilities", **given, EXISTING=layer([(0, 0), (200, 0), (1000, 0)]))
    assert result.column("SITES", "mm_closed")[:2] == pytest.approx([result["COST"]] * 2)
    assert result.column("SITES", "mm_lost") == [30_000, 0, 7]
    assert run("assessfacilities", **given, EXISTING=layer([(0, 0)])).column("SITES", "mm_lost") == [30_010]


@pytest.mark.parametrize(
    ("goal", "ranks", "said"),
    [
        (0, [3, 2, 1], "Candidate 2 is the best of the three"),
        (1, [3, 2, 1], "By the standard, the best is candidate 2"),
        (3, [2, 1, 3], "of the 318 people within 60 m"),
        (4, [1, 2, 3], "the mean trip of the"),
    ],
)
def test_scores_rank_by_the_goal(goal, ranks, said):
    given = {"INPUT": layer(HOMES, n=[300, 10, 7, 1]), "PEOPLE_FIELD": "n", "COST_LIMIT": 60, "GOAL": goal}
    result = run("scoresites", **given, CANDIDATES=layer([(0, 0), (50, 0), (2500, 0)]), REPORT=TEMPORARY)
    assert (result.column("OUTPUT", "mm_rank"), said in result.report) == (ranks, True)
    (parcel,) = run("scoresites", **given, CANDIDATES=layer([box(-10, -10, 3000, 10)])).rows("OUTPUT")
    field, best = {
        0: ("mm_cost", 2500),
        1: ("mm_cost", 2500),
        3: ("mm_served", 31_000 / 318),
        4: ("mm_mean", 13_000 / 318),
    }[goal]
    assert parcel[field] == pytest.approx(best)
