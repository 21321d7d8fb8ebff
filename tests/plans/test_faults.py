"""Questions that once gave a wrong plan, a false proof or no end."""

import numpy as np
import pytest
from helpers import TEMPORARY, layer, run
from qgis.core import QgsProcessingException
from shapely.geometry import LineString, box

from rectilinear_minimax.core import choose
from rectilinear_minimax.core.plans import clock

TOOLS = ["locatefacilities", "locateonstreets"]
STREET = LineString([(-100, 0), (4000, 0)])


def village_and_outposts():
    homes = layer([(0, 0), *((3000 + x, 0) for x in range(500))], n=[10_000] + [1] * 500)
    return {
        "INPUT": homes,
        "PEOPLE_FIELD": "n",
        "SHARE": 90,
        "EXISTING": layer([(1000, 0)]),
        "STREETS": layer([STREET]),
    }


@pytest.mark.parametrize("role", ["ALLOWED", "CANDIDATES"])
@pytest.mark.parametrize("tool", TOOLS)
def test_many_points_that_no_site_can_help_are_no_proof(tool, role):
    result = run(tool, **village_and_outposts(), **{role: layer([box(-10, -10, 10, 10)])}, COUNT=1)
    assert (result["COST"], result["FACILITIES"], result["PROVEN"]) == (pytest.approx(0, abs=1e-6), 1, True)


@pytest.mark.parametrize("measure", [0, 1])
def test_nor_in_a_score(measure):
    result = run("scoresites", **village_and_outposts(), CANDIDATES=layer([box(-10, -10, 10, 10)]), MEASURE=measure)
    assert result.column("OUTPUT", "mm_cost") == pytest.approx([0], abs=1e-6)


@pytest.mark.parametrize("count", [1, 2])
def test_a_limit_that_nobody_is_within(count):
    homes = layer([(100, 50), (200, 50), (900, 50)], n=[0.3, 0.2, 0.1])
    question = {"INPUT": homes, "PEOPLE_FIELD": "n", "STREETS": layer([LineString([(0, 0), (1000, 0)])])}
    result = run("locateonstreets", **question, GOAL=3, COST_LIMIT=10, COUNT=count, REPORT=TEMPORARY)
    assert (result["SERVED"], result["SERVED_BOUND"], result["PROVEN"]) == (0, 0, True)


@pytest.mark.parametrize("tool", TOOLS)
def test_with_no_time_the_first_answer_counts_people(tool):
    homes = layer([(x, 0) for x in (0, 1000, 2000, 300)], n=[1, 1, 1, 100])
    question = {"INPUT": homes, "PEOPLE_FIELD": "n", "STREETS": layer([STREET]), "GOAL": 3, "COST_LIMIT": 100}
    result = run(tool, **question, COUNT=2, TIME_LIMIT=0, CURVE=TEMPORARY)
    assert result["SERVED"] == pytest.approx(100 * 101 / 103)
    assert result.column("CURVE", "served") == pytest.approx([100 * each / 103 for each in (100, 101, 102)])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("question", "column", "sign"),
    [
        ({"GOAL": 1}, "cost", 1),
        ({"GOAL": 1, "SHARE": 80}, "cost", 1),
        ({"GOAL": 2, "COST_LIMIT": 260, "SHARE": 80}, "cost", 1),
        ({"GOAL": 3, "COST_LIMIT": 150}, "served", -1),
        ({"GOAL": 4}, "mean", 1),
    ],
)
def test_a_hurried_curve_never_gets_worse_and_never_beats_the_plan(seed, question, column, sign):
    rng = np.random.default_rng(seed)
    homes = layer(rng.uniform(0, 1000, (80, 2)), n=rng.pareto(1, 80) + 0.1)
    result = run("locatefacilities", INPUT=homes, PEOPLE_FIELD="n", **question, COUNT=7, TIME_LIMIT=0, CURVE=TEMPORARY)
    values = sign * np.array(result.column("CURVE", column))
    assert (np.diff(values) <= 1e-9).all()
    assert sign * result[column.upper()] <= values[result["FACILITIES"] - 1] + 1e-6
    assert (sign * np.array(result.column("CURVE", "bound")) <= values + 1e-9).all()


def test_parcels_that_may_be_too_few_end_with_the_clock(monkeypatch):
    """Each look at the clock takes a hundredth of a second."""
    ticks = iter(np.arange(0, 20, 0.01))
    monkeypatch.setattr(clock, "monotonic", lambda: next(ticks))
    homes = layer(np.random.default_rng(0).uniform(0, 6000, (1000, 2)))
    parcels = layer([box(x, y, x + 1000, y + 1000) for x in range(0, 6000, 1000) for y in range(0, 6000, 1000)])
    with pytest.raises(QgsProcessingException, match="was found in time"):
        run("locatefacilities", INPUT=homes, CANDIDATES=parcels, COST_LIMIT=720, TIME_LIMIT=2)


def test_the_fewest_for_a_share_is_no_worse_than_plain_greedy():
    rng = np.random.default_rng(0)
    homes, sites = rng.uniform(0, 14_000, (4000, 2)), rng.uniform(0, 14_000, (300, 2))
    costs = np.abs(homes[:, None] - sites).sum(axis=2)
    left_out, greedy = np.ones(len(homes), dtype=bool), 0
    while left_out.mean() > 0.1:
        left_out, greedy = left_out & (costs[:, (costs[left_out] <= 1500).sum(axis=0).argmax()] > 1500), greedy + 1
    plan = choose(costs, cost_limit=1500, share=90, time_limit=0)
    assert (len(plan.chosen) <= greedy, plan.served >= 90) == (True, True)


def test_one_row_with_nearly_all_the_people():
    people = np.append(np.ones(2099), 2099 * 499)
    plan = choose(np.where(np.eye(2100, dtype=bool), 0, np.inf), cost_limit=1, people=people, share=90)
    assert (list(plan.chosen), plan.proven) == ([2099], True)


@pytest.mark.parametrize("tool", TOOLS)
def test_a_mean_that_no_permitted_site_can_lower(tool):
    homes = layer(np.random.default_rng(0).uniform(0, 300, (2600, 2)))
    question = {"INPUT": homes, "STREETS": layer([STREET]), "EXISTING": layer([(150, 150)]), "GOAL": 4, "COUNT": 1}
    result = run(tool, **question, ALLOWED=layer([box(3000, -10, 3500, 500)]), TIME_LIMIT=2, REPORT=TEMPORARY)
    assert result["FACILITIES"] == 0
    assert "the mean trip is" in result.warning("No new facility")
    assert "Time limit" in result.report


@pytest.mark.parametrize("goal", [1, 4])
def test_fewer_parcels_than_facilities(goal):
    question = {"INPUT": layer([(0, 0), (500, 0), (900, 0)]), "CANDIDATES": layer([box(-10, -10, 1000, 10)])}
    assert run("locatefacilities", **question, COUNT=3, GOAL=goal).warning("each candidate takes one at most")


def test_a_ceiling_that_cannot_be_kept():
    question = {"INPUT": layer([(0, 0), (10, 0), (900, 0)]), "GOAL": 4, "COST_LIMIT": 100, "COUNT": 1, "SHARE": 50}
    with pytest.raises(QgsProcessingException, match="No plan keeps everyone within the standard with 1 new"):
        run("locatefacilities", **question)
    with pytest.raises(QgsProcessingException, match=r"place 3 costs 890 m.*Raise the standard\.$"):
        run("locatefacilities", **question, CANDIDATES=layer([(0, 0), (10, 0)]))


def test_a_mean_under_a_ceiling_that_is_just_met():
    xy = [(400, 350), (300, 400), (250, 300), (100, 300), (350, 0), (400, 400), (400, 300), (200, 100)]
    question = {"INPUT": layer(xy, n=[1, 3, 100, 3, 1, 1, 100, 3]), "PEOPLE_FIELD": "n", "EXISTING": layer([(0, 0)])}
    land = layer([box(300, 0, 400, 100), box(200, 50, 250, 100)])
    result = run("locatefacilities", **question, ALLOWED=land, GOAL=4, COUNT=3, COST_LIMIT=300)
    assert (result["MEAN"], result["PROVEN"]) == (pytest.approx(47500 / 212), True)
