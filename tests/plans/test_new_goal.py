"""The manual's recipe for a new goal: one class, and its place in the list."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pytest

from rectilinear_minimax import geo
from rectilinear_minimax.core import InputError, choose
from rectilinear_minimax.core.plans import goals
from rectilinear_minimax.core.plans.goals.goal import Found, Goal
from rectilinear_minimax.core.plans.solution import Ending, Objective


@dataclass(frozen=True, eq=False)
class NearTheLargest(Goal):
    """One site for the point with most people, whose cost is all that counts."""

    NAME, LABEL = "near_the_largest", "Near the largest place"

    def objectives(self, problem, costs, count):
        return (Objective(costs[self.share.people.argmax()], 0, 1e-9),)

    def search(self, problem, start, clock):
        cost, site = problem.space.one_centre(np.array([self.share.people.argmax()]))
        return Found(problem.today.adding([site]), (cost,), Ending.BY_ITSELF)

    def headline(self, solution, words):
        return f"{words.facilities} can stand by the largest place."

    def achieved(self, words):
        return "the largest place is served"


def test_a_goal_needs_only_its_class_and_the_list(monkeypatch):
    monkeypatch.setattr(goals, "GOALS", [*goals.GOALS, NearTheLargest])
    plan = choose([[1, 5], [9, 4]], people=[1, 2], goal=5)
    assert (list(plan.chosen), plan.proven) == ([1], True)
    homes = gpd.GeoDataFrame({"n": [1, 9]}, geometry=gpd.points_from_xy([0, 100], [0, 0]))
    with pytest.warns(geo.MinimaxWarning):
        result = geo.locate_facilities(
            homes, people_field="n", count=1, goal="near_the_largest", report=True, curve=True
        )
    assert (result.sites.geometry[0].x, result.proven) == (100, True)
    assert "one facility can stand by the largest place." in result.report


@pytest.mark.parametrize("goal", ["lowest_median", 5, -1])
def test_an_unknown_goal_is_an_error(goal):
    with pytest.raises(
        InputError, match="goal must be one of automatic, lowest_cost, fewest, most_people, lowest_mean"
    ):
        choose([[1]], goal=goal)
