"""Delays, and the second or third facility to arrive, against every combination."""

import itertools

import numpy as np
import pytest
from enumeration import Enumeration
from helpers import TEMPORARY, layer, run
from qgis.core import QgsProcessingException
from scipy.optimize import brentq
from scipy.stats import norm
from shapely.geometry import LineString, box
from small_cases import SIZE, OnTheGrid, OnTheStreets
from towns import Town

from rectilinear_minimax.core import InputError, NoSiteError, choose
from rectilinear_minimax.core.answers import planning
from rectilinear_minimax.core.plans import clock
from rectilinear_minimax.core.plans.solvers import later_due


def every_plan(table, today, count, due):
    """The tables are shaped (facilities, points)."""
    picks = itertools.combinations(range(len(table)), count)
    return np.array([np.sort(np.vstack([today, table[list(each)]]), axis=0)[due - 1] for each in picks])


def served(plans, people, limit, spread=1):
    chances = plans <= limit if spread == 1 else norm.cdf(1.28155 * np.log(limit / plans) / np.log(spread))
    return 100 * (chances @ people) / people.sum()


def lowest(plans, people, share, spread=1):
    if spread > 1 and share < 100:
        return brentq(lambda limit: served(plans, people, limit, spread).max() - share, 1e-3, 100, xtol=1e-12)
    return min(cost for cost in np.unique(plans) if served(plans, people, cost).max() >= share - 1e-9)


@pytest.mark.parametrize("seed", range(16))
def test_choose_for_a_later_facility(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    costs = rng.integers(0, 30, (14, 8)).astype(float) if seed % 2 else rng.uniform(0, 30, (14, 8))
    people, due, existing = rng.choice([0, 1, 3, 200], 14), 2 + seed % 4 // 3, list(range(seed % 3))
    people[0], count, share = 2, due + 1 - len(existing) // 2, rng.choice([100, 80])
    asked = {"existing": existing, "people": people, "due": due}

    def plans(size):
        return every_plan(costs.T[len(existing) :], costs.T[existing], size, due)

    own, optimum = plans(count), lowest(plans(count), people, share)
    ceiling = 1.1 * lowest(own, people, 100)
    means = np.where((own[:, people > 0] <= ceiling).all(axis=1), own @ people / people.sum(), np.inf)
    questions = [
        ({"share": share}, "cost", "lower_bound", optimum, 1),
        ({"goal": "most_people", "cost_limit": 11}, "served", "served_bound", served(own, people, 11).max(), -1),
        ({"goal": "lowest_mean"}, "mean", "mean_bound", (own @ people).min() / people.sum(), 1),
        ({"goal": "lowest_mean", "cost_limit": ceiling}, "mean", "mean_bound", means.min(), 1),
    ]
    for question, figure, _, best, _ in questions:
        choice = choose(costs, count, **asked, **question)
        assert (getattr(choice, figure), choice.proven) == (pytest.approx(best), True), question
        judged = np.sort(costs[:, [*existing, *choice.chosen]], axis=1)[:, due - 1]
        assert costs[np.arange(14), choice.site_of] == pytest.approx(judged)

    choice = choose(costs, **asked, share=share, cost_limit=optimum)
    fewest = next(n for n in range(max(due - len(existing), 0), 9) if lowest(plans(n), people, share) <= optimum)
    assert (len(choice.chosen), choice.cost, choice.proven) == (fewest, lowest(plans(fewest), people, share), True)

    ticks = itertools.count()
    monkeypatch.setattr(clock, "monotonic", lambda: next(ticks))
    monkeypatch.setattr(later_due, "MOST_CELLS", 400)
    for question, figure, bound, best, sign in questions[:3]:
        choice = choose(costs, count, **asked, **question, time_limit=(0, 4, 25, 1e4)[seed // 4])
        assert sign * getattr(choice, bound) - 1e-9 <= sign * best <= sign * getattr(choice, figure) + 1e-9
        assert len(choice.chosen) <= count
    choice = choose(costs, **asked, share=share, cost_limit=optimum, time_limit=(0, 4, 25, 1e4)[seed // 4])
    assert (choice.cost <= optimum, len(choice.chosen) >= fewest) == (True, True)


def test_choose_with_too_few_facilities():
    costs = [[1, 5, np.inf], [np.inf, 2, 4]]
    with pytest.raises(InputError, match="second facility takes at least 2, and there would be only 1"):
        choose(costs, 1, due=2)
    with pytest.raises(InputError, match="due must be a whole number"):
        choose(costs, due=1.5)
    with pytest.raises(NoSiteError, match="reaches enough rows"):
        choose(costs, 2, due=2)
    with pytest.raises(NoSiteError, match="costs 5 even from its second best column"):
        choose(costs, due=2, cost_limit=4.5)
    assert choose(costs, 3, due=2).cost == 5


@pytest.mark.parametrize("tool", ["locatefacilities", "locateonstreets"])
@pytest.mark.parametrize("seed", range(8))
def test_plans_among_candidate_points(tool, seed, monkeypatch):
    town, due, spread = Town(seed, 10), 1 + seed % 2, 1.5 if seed >= 6 and tool == "locateonstreets" else 1
    if seed in (2, 6):
        monkeypatch.setattr(planning, "MOST_PAIRS", 0)
    people, spots = town.rng.choice([0, 1, 4, 90], 10), town.rng.uniform(0, [300, 200], (8, 2))
    people[0], delays = 3, town.rng.choice([0, 0.1, 0.5, np.nan], 8)
    own = [None if np.isnan(each) else float(each) for each in delays]
    on_grid = town.weight * 0.002 * np.abs(spots[:, None] - town.points).sum(axis=2) + town.response
    table = (town.costs_at(spots) if tool == "locateonstreets" else on_grid) + np.nan_to_num(delays, nan=0.2)[:, None]
    given = town.parameters(n=people) | {"PEOPLE_FIELD": "n", "DELAY": 0.2, "DELAY_FIELD": "t", "DUE": due}
    given |= {"EXISTING": layer(spots[:2], t=own[:2]), "CANDIDATES": layer(spots[2:], t=own[2:])}
    if tool == "locatefacilities":
        del given["STREETS"]
    elif spread > 1:
        fields = {"mm_dir": town.direction, "mm_kmh": town.kmh, "mm_through": town.through.astype(int)}
        given["STREETS"] = layer(town.lines, **fields, mm_spread=[spread] * len(town.lines))
    plans, measure = every_plan(table[2:], table[:2], 2, due), int(tool == "locateonstreets")

    for share in (100, 75):
        outputs = dict.fromkeys(["DEMAND", "REPORT", "CURVE", "CATCHMENTS", "ROUTES", "REACH", "ZONE"], TEMPORARY)
        result = run(tool, **given, **outputs, COUNT=2, SHARE=share)
        assert (result["COST"], result["PROVEN"]) == (pytest.approx(lowest(plans, people, share, spread)), True)
        rows = np.array([0, 1, *(each + 1 for each in result.column("SITES", "candidate")[2:])])
        assert result.column("DEMAND", "mm_cost") == pytest.approx(np.sort(table[rows], axis=0)[due - 1])
        assert result.column("DEMAND", "mm_site") == list(1 + np.argsort(table[rows], axis=0)[due - 1])
        assert ("second facility to arrive" in result.report) == (due == 2)
    result = run(tool, **given, COUNT=2, GOAL=3, COST_LIMIT=0.8)
    assert (result["SERVED"], result["PROVEN"]) == (pytest.approx(served(plans, people, 0.8, spread).max()), True)
    result = run(tool, **given, COUNT=2, GOAL=4)
    assert (result["MEAN"], result["PROVEN"]) == (pytest.approx((plans @ people).min() / people.sum()), True)

    scores = run("scoresites", **given, MEASURE=measure, REPORT=TEMPORARY)
    assert scores.column("OUTPUT", "mm_cost") == pytest.approx(
        every_plan(table[2:], table[:2], 1, due)[:, people > 0].max(axis=1)
    )
    today = run("assessfacilities", **given | {"EXISTING": layer(spots, t=own)}, MEASURE=measure, REPORT=TEMPORARY)
    closed = every_plan(table, table[:0], 7, due)[::-1, people > 0].max(axis=1)
    assert today.column("SITES", "mm_closed") == pytest.approx(closed)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", [OnTheGrid, OnTheStreets])
def test_parcels_with_their_own_delays(kind, seed):
    case = kind(seed + 400, "parcels")
    delays, people = np.array([0, 3, 1]) * (1 if kind is OnTheGrid else 0.07), case.rng.integers(1, 9, SIZE)
    truth = Enumeration(lambda members, lot: case.alone(members, lot) + delays[lot], people, None, range(3))
    given = case.parameters(n=people) | {"PEOPLE_FIELD": "n", "DELAY_FIELD": "t", "DELAY": float(delays[2])}
    given["CANDIDATES"] = layer(case.lots, t=delays.astype(float))
    for count, share in itertools.product((1, 2), (100, 65)):
        result = run(case.tool, **given, COUNT=count, SHARE=share)
        assert (result["COST"], result["PROVEN"]) == (
            pytest.approx(truth.lowest_cost(count, share), abs=case.slack),
            True,
        )

    def total_alone(members, lot):
        return case.total_alone(members, lot, people, np.inf) + delays[lot] * people[list(members)].sum()

    assert run(case.tool, **given, COUNT=2, GOAL=4)["MEAN"] == pytest.approx(
        truth.lowest_mean(total_alone, 2), abs=case.slack
    )
    scores = run("scoresites", **given, MEASURE=int(kind is OnTheStreets)).column("OUTPUT", "mm_cost")
    assert scores == pytest.approx([case.alone(range(SIZE), lot) + delays[lot] for lot in range(3)], abs=case.slack)


def test_what_is_said_of_the_best_that_can_be():
    town = Town(2, 10)
    spots, given = town.rng.uniform(0, [300, 200], (4, 2)), town.parameters()
    given |= {
        "STREETS": layer(
            town.lines,
            mm_dir=town.direction,
            mm_kmh=town.kmh,
            mm_through=town.through.astype(int),
            mm_spread=[1.8] * len(town.lines),
        )
    }
    most = served(np.sort(town.costs_at(spots), axis=0)[1], np.ones(10), 1, 1.8)
    with pytest.raises(QgsProcessingException, match=f"at most {np.ceil(10 * most) / 10:.1f}%"):
        run("locateonstreets", **given, CANDIDATES=layer(spots), DUE=2, SHARE=99, COST_LIMIT=1)
    scores = run(
        "scoresites", **given, MEASURE=1, CANDIDATES=layer(spots, t=[2] * 4), DELAY_FIELD="t", REPORT=TEMPORARY
    )
    assert "no candidate has the general delay of 0" in scores.report
    on_grid = run("locatefacilities", **given, REPORT=TEMPORARY)
    assert on_grid.warning("Only the first is fitted")
    assert ("poor guide" in on_grid.report, "and not from the streets" in on_grid.report) == (False, True)


def test_reach_and_routes_follow_the_delays():
    """The volunteers at the west end start 400 m late, so the two meet at 300 m."""
    given = {"INPUT": layer([(100, 0), (400, 0)], w=[1, 3]), "WEIGHT_FIELD": "w", "DELAY_FIELD": "t"}
    given |= {
        "STREETS": layer([LineString([(0, 0), (1000, 0)])]),
        "EXISTING": layer([(0, 0), (1000, 0)], t=["450", None]),
    }
    result = run("assessfacilities", **given, MEASURE=1, DELAY=50, REACH=TEMPORARY, DEMAND=TEMPORARY)
    assert result.column("DEMAND", "mm_cost") == pytest.approx([550, 1650])
    assert result.column("DEMAND", "mm_dist_m") == pytest.approx([100, 400])
    reach = result.rows("REACH")
    assert sum(row["geometry"].length for row in reach if row["facility"] == 1) == pytest.approx(300)
    assert max(row["cost"] for row in reach) == pytest.approx(750)
    assert "id 2" in result.warning("general delay")


@pytest.mark.parametrize(
    ("tool", "options", "message"),
    [
        ("assessfacilities", {"DUE": 3}, "third facility takes at least 3, and there would be only 2"),
        ("locatefacilities", {"DUE": 2}, "needs candidate sites that are single points"),
        ("locatefacilities", {"DUE": 2, "CANDIDATES": [box(0, 0, 5, 5)]}, "single points"),
        ("locatefacilities", {"DUE": 2, "CANDIDATES": [(0, 0), (5, 5)], "EXISTING": None, "COUNT": 1}, "only 1"),
        ("scoresites", {"DUE": 2, "CANDIDATES": [(0, 0)], "EXISTING": None}, "Give the existing facilities too"),
        ("scoresites", {"DUE": 2, "CANDIDATES": [box(0, 0, 5, 5)]}, "Only points"),
        ("assessfacilities", {"DELAY_FIELD": "turnout"}, "'turnout' is in neither"),
        ("assessfacilities", {"DELAY_FIELD": "t"}, "field 't' of feature 2 .* is negative"),
    ],
)
def test_questions_that_cannot_be_asked(tool, options, message):
    options = {name: layer(value) if isinstance(value, list) else value for name, value in options.items()}
    given = {"INPUT": layer([(0, 0), (90, 0)]), "EXISTING": layer([(0, 9), (70, 9)], t=[1, -1])}
    with pytest.raises(QgsProcessingException, match=message):
        run(tool, **given | options)
