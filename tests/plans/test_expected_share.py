"""On a fitted layer, people count by their chance of a trip in time. Against every choice, and sampled spots."""

import itertools
from statistics import NormalDist

import numpy as np
import pytest
from helpers import TEMPORARY, layer, run
from qgis.core import QgsProcessingException
from scipy.optimize import brentq
from scipy.stats import norm
from towns import Town

from rectilinear_minimax.core.answers import planning
from rectilinear_minimax.core.plans import clock
from rectilinear_minimax.core.plans.searches import refinement

DELAY = 0.2


def fitted(town, spread, people):
    count = len(town.lines)
    fields = {"mm_dir": town.direction, "mm_kmh": town.kmh, "mm_through": town.through.astype(int)}
    streets = layer(town.lines, **fields, mm_delay=[DELAY] * count, mm_spread=[spread] * count)
    return town.parameters(n=people) | {"STREETS": streets, "PEOPLE_FIELD": "n"}


def expected(costs, people, limit, spread):
    return 100 * norm.cdf(1.28155 * np.log(limit / costs) / np.log(spread)) @ people / people.sum()


def lowest_limit(plans, people, share, spread):
    return brentq(lambda limit: expected(plans, people, limit, spread).max() - share, 1e-3, 100, xtol=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_every_goal_among_candidates(seed, monkeypatch):
    if seed % 4 == 3:
        monkeypatch.setattr(planning, "MOST_PAIRS", 0)
    town, spread = Town(seed, 14), (1.83, 1.2)[seed % 2]
    people = np.where(town.rng.random(14) < 0.15, 300, town.rng.integers(0, 9, 14))
    spots = town.rng.uniform(0, [300, 200], (8, 2))
    given = fitted(town, spread, people) | {"CANDIDATES": layer(spots), "DEMAND": TEMPORARY}
    table, today = town.costs_at(spots) + DELAY, np.full(14, np.inf)
    if seed % 3 == 0:
        given["EXISTING"], today = layer([(0, 0)]), town.costs_at([(0, 0)])[0] + DELAY

    def plans(count):
        return np.minimum(today, [table[list(each)].min(axis=0) for each in itertools.combinations(range(8), count)])

    for count in (1, 3):
        result = run("locateonstreets", **given, COUNT=count, SHARE=85)
        optimum = lowest_limit(plans(count), people, 85, spread)
        assert [result["COST"], result["LOWER_BOUND"], result["SERVED"]] == pytest.approx([optimum, optimum, 85])
        assert result["PROVEN"]

        result = run("locateonstreets", **given, COUNT=count, GOAL=3, COST_LIMIT=0.7)
        most = expected(plans(count), people, 0.7, spread).max()
        assert [result["SERVED"], result["SERVED_BOUND"], result["PROVEN"]] == pytest.approx([most, most, True])
        chances = [
            NormalDist().cdf(1.28155 * np.log(0.7 / c) / np.log(spread)) for c in result.column("DEMAND", "mm_cost")
        ]
        assert result.column("DEMAND", "mm_chance") == pytest.approx(chances)

    limit = 1.001 * lowest_limit(plans(2), people, 85, spread)
    result = run("locateonstreets", **given, SHARE=85, COST_LIMIT=limit)
    fewest = next(count for count in (1, 2) if expected(plans(count), people, limit, spread).max() >= 85)
    if result["FACILITIES"]:
        assert (result["FACILITIES"], result["PROVEN"]) == (fewest, True)
        assert result["COST"] == pytest.approx(lowest_limit(plans(fewest), people, 85, spread))
    else:
        assert expected(today, people, limit, spread) >= 85

    result = run("locateonstreets", **given, COUNT=2)
    assert result["COST"] == pytest.approx(plans(2)[:, people > 0].max(axis=1).min())
    assert result["SERVED"] < 100


@pytest.mark.parametrize("looks", [1, 30, 300, 5000])
@pytest.mark.parametrize("seed", range(4))
def test_anywhere_with_the_clock_stopped_early(seed, looks, monkeypatch):
    ticks = itertools.count()
    monkeypatch.setattr(clock, "monotonic", lambda: next(ticks))
    monkeypatch.setattr(refinement, "FIRST_REGIONS", 8)
    if seed % 2:
        monkeypatch.setattr(refinement, "FIRST_GROUPS", 3)
        monkeypatch.setattr(refinement, "FOR_EACH_FACILITY", 1)
    town, count = Town(seed, 7), 1 + seed // 2
    people = town.rng.integers(1, 9, 7)
    table = town.sampled((0.1, 6)[count - 1])[1] + DELAY
    plans = table if count == 1 else np.minimum(table[:, None], table).reshape(-1, 7)
    given = fitted(town, 1.5, people) | {"COUNT": count, "TIME_LIMIT": looks}

    # The sampled spots are true plans, so no bound may pass them; and with time they must not win.
    sampled, result = lowest_limit(plans, people, 80, 1.5), run("locateonstreets", **given, SHARE=80)
    own = town.costs_at([site["geometry"].coords[0] for site in result.rows("SITES")]).min(axis=0) + DELAY
    assert expected(own, people, result["COST"], 1.5) == pytest.approx(80)
    assert result["LOWER_BOUND"] <= sampled * (1 + 1e-9)
    assert looks < 5000 or result["COST"] <= min(sampled, 1.001 * result["LOWER_BOUND"]) * 1.0002

    sampled, result = expected(plans, people, 0.7, 1.5).max(), run("locateonstreets", **given, GOAL=3, COST_LIMIT=0.7)
    assert result["SERVED_BOUND"] >= sampled - 1e-7
    assert looks < 5000 or result["SERVED"] >= max(sampled, result["SERVED_BOUND"] - 0.1) - 0.011


def test_assess_score_and_the_curve_agree_with_a_plan():
    town = Town(1, 14)
    people, spots = town.rng.integers(1, 9, 14), town.rng.uniform(0, [300, 200], (5, 2))
    given = fitted(town, 1.6, people) | {"SHARE": 90, "COST_LIMIT": 0.9, "REPORT": TEMPORARY}
    outputs = dict.fromkeys(["CURVE", "ZONE", "ROUTES", "REACH", "CATCHMENTS"], TEMPORARY)
    plan = run("locateonstreets", **given, **outputs, CANDIDATES=layer(spots), GOAL=1)
    today = run("assessfacilities", **given, MEASURE=1, EXISTING=plan["SITES"])
    scores = run("scoresites", **given, MEASURE=1, CANDIDATES=layer(spots))
    winner = min(scores.rows("OUTPUT"), key=lambda row: row["mm_rank"])
    assert [today["COST"], winner["mm_cost"], plan.column("CURVE", "cost")[0]] == pytest.approx([plan["COST"]] * 3)
    assert [today["SERVED"], winner["mm_served"], plan.column("CURVE", "served")[0]] == pytest.approx(
        [plan["SERVED"]] * 3
    )
    assert plan.warning("No zone is drawn")
    for result in (plan, today, scores):
        assert "fitted to recorded trips" in result.report
        assert "assumed speeds" not in result.report


def test_a_share_that_no_plan_can_expect():
    given = fitted(Town(1, 5), 3.0, np.ones(5))
    with pytest.raises(QgsProcessingException, match=r"trips vary.* at most \d+\.\d% of the people can be expected"):
        run("locateonstreets", **given, SHARE=99, COST_LIMIT=1)


@pytest.mark.parametrize("tool", ["locatefacility", "locatefacilities", "locateonstreets"])
def test_minutes_from_assumed_speeds_say_so(tool):
    given = Town(1, 5).parameters() | {"REPORT": TEMPORARY}
    assert "Fit to recorded trips" in run(tool, **given).report
    assert "assumed speeds" not in run(tool, **given | {"COST_UNIT": 0}).report
