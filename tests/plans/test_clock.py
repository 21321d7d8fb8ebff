"""With the clock stopped at any point, each goal's plan is valid and its bounds are true."""

import itertools
import warnings

import geopandas as gpd
import numpy as np
import pytest
from shapely.geometry import Point, box
from towns import Town

from rectilinear_minimax import geo
from rectilinear_minimax.core.plans import clock

QUESTIONS = {
    "the worst trip": {"count": 3},
    "a share": {"count": 3, "share": 75},
    "the fewest": {"cost_limit": 0.55, "share": 75},
    "the most people": {"count": 3, "goal": "most_people", "cost_limit": 0.4},
    "the mean": {"count": 3, "goal": "lowest_mean"},
    "the mean under a ceiling": {"count": 3, "goal": "lowest_mean", "cost_limit": 1.3},
}
OBSTACLE = box(90, 50, 210, 150)


def points(xy, **columns):
    return gpd.GeoDataFrame(columns, geometry=[Point(each) for each in xy])


def town_question(seed, by_street, where):
    town = Town(seed, 30)
    people = np.where(town.rng.random(30) < 0.1, 500, town.rng.integers(0, 9, 30))
    given = {"demand": points(town.points, w=town.weight, g=town.response, n=people), "cost_unit": "minutes"}
    given |= {"weight": "w", "response": "g", "people_field": "n", "existing": points([(0, 0)]) if seed % 2 else None}
    if where == "candidates":
        given["candidates"] = points(town.rng.uniform(0, [300, 200], (25, 2)))
    else:
        given["obstacles"] = gpd.GeoSeries([OBSTACLE])
    if by_street:
        fields = {"mm_dir": town.direction, "mm_kmh": town.kmh, "mm_through": town.through.astype(int)}
        given["streets"] = gpd.GeoDataFrame(fields, geometry=town.lines)

    def ask(**question):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", geo.MinimaxWarning)
            return (geo.locate_on_streets if by_street else geo.locate_facilities)(**given, **question)

    def true_costs(sites):
        on_grid = town.weight * 0.002 * np.abs(sites[:, None] - town.points).sum(axis=2) + town.response
        return (town.costs_at(sites) if by_street else on_grid).min(axis=0)

    return ask, true_costs, people


def check(plan, best, question, true_costs, people, where):
    """`best` is the proven answer to the same question."""
    costs = true_costs(np.array([site.coords[0] for site in plan.sites.geometry]))
    assert list(plan.demand["mm_cost"]) == pytest.approx(costs)
    assert plan.mean == pytest.approx(people @ costs / people.sum())
    new = plan.sites.geometry[plan.sites["existing"] == 0]
    assert where == "candidates" or not new.within(OBSTACLE.buffer(-1e-6)).any()
    assert len(new) <= question.get("count", np.inf)
    if plan.mean_bound is not None:
        assert plan.worst <= question.get("cost_limit", np.inf) + 1e-8
        value, bound, optimum = plan.mean, plan.mean_bound, best.mean
    elif plan.served_bound is not None:
        value, bound, optimum = -plan.served, -plan.served_bound, -best.served
    elif "count" in question or plan.facilities == best.facilities:
        value, bound, optimum = plan.cost, plan.lower_bound, best.cost
    else:
        assert (plan.cost <= question["cost_limit"] + 1e-8, plan.facilities > best.facilities) == (True, True)
        assert not plan.proven
        return
    assert bound - 1e-7 <= optimum <= value + 1e-7
    assert not plan.proven or value == pytest.approx(optimum)


@pytest.mark.parametrize("where", ["anywhere", "candidates"])
@pytest.mark.parametrize("by_street", [False, True])
@pytest.mark.parametrize("name", QUESTIONS)
def test_the_clock_stops_at_each_look(name, by_street, where, monkeypatch):
    ask, true_costs, people = town_question(list(QUESTIONS).index(name), by_street, where)
    ticks = itertools.count()
    monkeypatch.setattr(clock, "monotonic", lambda: next(ticks) / 1000)
    best = ask(**QUESTIONS[name], time_limit=1e6)
    assert best.proven
    looks = next(ticks)
    for stop in np.unique(np.geomspace(1, looks, 9).astype(int)):
        check(ask(**QUESTIONS[name], time_limit=(stop - 1) / 1000), best, QUESTIONS[name], true_costs, people, where)
