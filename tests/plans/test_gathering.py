"""With the demand gathered as a city's is, each plan is exact for the true points and no bound passes the optimum."""

import itertools
import os
from functools import partial

import numpy as np
import pytest
from helpers import TEMPORARY, layer, run
from shapely.geometry import LineString
from small_cases import SIZE, WHERE, OnTheGrid, OnTheStreets, check_the_sites, posed
from towns import Town

from rectilinear_minimax.core.answers import planning
from rectilinear_minimax.core.plans import clock
from rectilinear_minimax.core.plans.searches import lowest_sum, refinement, share


def gather(monkeypatch, groups, regions, most_entries):
    """And make the clock count its looks, in thousandths of a second."""
    ticks = itertools.count()
    monkeypatch.setattr(clock, "monotonic", lambda: next(ticks) / 1000)
    monkeypatch.setattr(share, "MOST_EXACT", 0)
    monkeypatch.setattr(planning, "MOST_PAIRS", 0)
    monkeypatch.setattr(lowest_sum, "MOST_LISTED_PAIRS", 0)
    monkeypatch.setattr(refinement, "WHOLE_TABLE", 0)
    monkeypatch.setattr(refinement, "FOR_EACH_FACILITY", 1)
    monkeypatch.setattr(refinement, "FIRST_GROUPS", groups)
    monkeypatch.setattr(refinement, "FIRST_REGIONS", regions)
    monkeypatch.setattr(refinement, "MOST_ENTRIES", most_entries)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("where", WHERE)
@pytest.mark.parametrize("kind", [OnTheGrid, OnTheStreets])
def test_every_goal_against_enumeration(kind, where, seed, monkeypatch):
    # With room for 1 entry, the first table is also the last.
    gather(monkeypatch, 3, 6, (1, 60, 2000)[seed])
    case = kind(seed + 3 * int(os.environ.get("MINIMAX_ROUND", 0)) + 100 * WHERE.index(where) + 1000, where)
    people = np.append(case.rng.choice([0, 1, 2, 7, 400], SIZE - 1), 5) * (1.0 if seed % 2 else 0.37)
    truth, given = posed(case, people)

    def ask(**question):
        result = run(case.tool, **given, **question, TIME_LIMIT=float(case.rng.choice([0.02, 0.2, 0.8])))
        check_the_sites(case, result, people)
        return result

    def check(bound, optimum, value, result):
        assert bound - case.slack <= optimum <= value + case.slack
        assert not result["PROVEN"] or value == pytest.approx(optimum, abs=case.slack)

    for percent in (65, 99.5):
        optimum = truth.lowest_cost(2, percent)
        result = ask(COUNT=2, SHARE=percent)
        check(result["LOWER_BOUND"], optimum, result["COST"], result)

    limit = optimum + 2 * case.slack
    result, fewest = ask(COST_LIMIT=limit, SHARE=99.5), truth.fewest(limit, 99.5)
    assert result["COST"] <= limit
    assert result["FACILITIES"] == fewest or (result["FACILITIES"] > fewest and not result["PROVEN"])
    assert result["LOWER_BOUND"] <= truth.lowest_cost(min(result["FACILITIES"], 3), 99.5) + case.slack

    limit = 0.83 * truth.lowest_cost(2) + 0.0123
    result = ask(COUNT=2, GOAL=3, COST_LIMIT=limit)
    check(-result["SERVED_BOUND"], -truth.most_people(2, limit), -result["SERVED"], result)

    result = ask(COUNT=2, GOAL=4)
    mean = truth.lowest_mean(partial(case.total_alone, people=people, ceiling=np.inf), 2)
    check(result["MEAN_BOUND"], mean, result["MEAN"], result)


@pytest.mark.parametrize("tool", ["locatefacilities", "locateonstreets"])
@pytest.mark.parametrize(
    ("question", "figure", "bound", "sign"),
    [
        ({"SHARE": 80}, "COST", "LOWER_BOUND", 1),
        ({"GOAL": 3, "COST_LIMIT": 0.4}, "SERVED", "SERVED_BOUND", -1),
        ({"GOAL": 4}, "MEAN", "MEAN_BOUND", 1),
    ],
)
def test_more_time_narrows_the_gap_and_assess_agrees(tool, question, figure, bound, sign, monkeypatch):
    town = Town(5, 60)
    given = town.parameters(n=np.where(town.rng.random(60) < 0.1, 300, town.rng.integers(0, 9, 60)))
    given |= {"PEOPLE_FIELD": "n", "SHARE": question.get("SHARE", 100), "COST_LIMIT": question.get("COST_LIMIT")}
    exact = run(tool, **given | question, COUNT=3)
    assert exact["PROVEN"]
    gather(monkeypatch, 12, 12, 30_000)
    soon, later = (run(tool, **given | question, COUNT=3, TIME_LIMIT=limit, REPORT=TEMPORARY) for limit in (0.05, 3))
    ladder = sign * np.array([soon[bound], later[bound], exact[figure], later[figure]])
    assert (np.diff(ladder) > -1e-9).all()
    assert ladder[3] - ladder[1] < abs(soon[figure] - soon[bound])
    assert "So another plan could at best" in soon.report

    sites = layer([site["geometry"] for site in later.rows("SITES")])
    assessed = run("assessfacilities", **given, EXISTING=sites, MEASURE=int(tool == "locateonstreets"))
    for name in ("COST", "SERVED", "MEAN", "WORST"):
        assert assessed[name] == pytest.approx(later[name]), name


def test_a_bound_is_found_when_a_few_places_hold_everyone(monkeypatch):
    gather(monkeypatch, 2500, 50, 4000)
    demand = layer([(0, 0), (3000, 1000), (-2000, 9000)] * 2)
    result = run("locatefacilities", INPUT=demand, COUNT=2, SHARE=90, TIME_LIMIT=1)
    assert result["COST"] == pytest.approx(2000)
    assert 1700 < result["LOWER_BOUND"] <= 2000 + 1e-6


def test_a_site_can_lie_inside_a_long_street(monkeypatch):
    gather(monkeypatch, 2500, 50, 4000)
    streets = layer([LineString([(0, 0), (5000, 0)])])
    result = run(
        "locateonstreets",
        INPUT=layer([(0, 0), (700, 0), (4000, 0), (5000, 0)]),
        STREETS=streets,
        COUNT=2,
        SHARE=90,
        TIME_LIMIT=2,
    )
    assert (result["COST"], result["LOWER_BOUND"]) == (pytest.approx(500), pytest.approx(500, rel=0.01))


def test_a_cost_that_is_only_rounding_ends_the_search(monkeypatch):
    gather(monkeypatch, 2500, 50, 4000)
    points = np.random.default_rng(0).uniform(0, 900, (9, 2))
    result = run(
        "locatefacilities", INPUT=layer(points), EXISTING=layer(points), GRID_BEARING=20, SHARE=90, TIME_LIMIT=5
    )
    assert (result["PROVEN"], clock.monotonic() < 0.5) == (True, True)
