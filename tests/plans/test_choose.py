"""Choosing among the columns of a table, against every combination and the published optima."""

from itertools import combinations

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from rectilinear_minimax.core import InputError, NoSiteError, choose
from rectilinear_minimax.core.answers import limits
from rectilinear_minimax.core.plans.searches import cost_table


def share_cost(costs, people, share):
    return min(cost for cost in costs if people[costs <= cost].sum() >= people.sum() * share / 100 - 1e-9)


@pytest.mark.parametrize("seed", range(60))
def test_every_goal_matches_every_combination(seed):
    rng = np.random.default_rng(seed)
    costs = rng.integers(0, 40, (25, 10)).astype(float) if seed % 2 else rng.uniform(0, 40, (25, 10))
    people = rng.integers(0, 50, 25) * rng.choice([1, 0.37])
    existing, count = [0] * (seed % 3 == 0), int(rng.integers(1, 5))
    share, limit = rng.choice([100, 90, 60]), rng.uniform(3, 15)

    def plans(size):
        return [costs[:, [*existing, *new]].min(axis=1) for new in combinations(range(10), size) if existing or new]

    def lowest(size):
        return min((share_cost(each, people, share) for each in plans(size)), default=np.inf)

    given = {"existing": existing, "people": people, "share": share}
    plan = choose(costs, count, **given)
    assert (plan.cost, plan.lower_bound, plan.proven) == (lowest(count), plan.cost, True)
    reached = costs[range(25), plan.site_of]
    assert list(reached) == list(costs[:, [*existing, *plan.chosen]].min(axis=1))
    # No swap keeps the goal and lowers the mean.
    for out in plan.chosen:
        for other in (costs[:, [*existing, *set(plan.chosen) - {out}, new]].min(axis=1) for new in range(10)):
            assert share_cost(other, people, share) > plan.cost or people @ other >= people @ reached - 1e-6

    plan = choose(costs, count, **given, goal="most_people", cost_limit=limit)
    most = max(people[each <= limit].sum() for each in plans(count)) * 100 / people.sum()
    assert (plan.served, plan.served_bound, plan.proven) == (pytest.approx(most), pytest.approx(most), True)

    for ceiling in (None, 1.1 * min(each[people > 0].max() for each in plans(count))):
        plan = choose(costs, count, **given, goal="lowest_mean", cost_limit=ceiling)
        allowed = [each for each in plans(count) if each[people > 0].max() <= (ceiling or np.inf)]
        mean = min(people @ each for each in allowed) / people.sum()
        assert (plan.mean, plan.mean_bound, plan.proven) == (pytest.approx(mean), pytest.approx(mean), True)

    if lowest(10) > limit:
        with pytest.raises(NoSiteError, match="No number of facilities"):
            choose(costs, **given, cost_limit=limit)
    else:
        plan, fewest = choose(costs, **given, cost_limit=limit), next(n for n in range(11) if lowest(n) <= limit)
        assert (len(plan.chosen), plan.cost, plan.proven) == (fewest, lowest(fewest), True)


def pmed(data, number):
    (nodes, _, count), *edges = np.loadtxt(data / f"pmed/pmed{number}.txt", dtype=int)
    lengths = np.zeros((nodes, nodes))
    for first, second, length in edges:
        lengths[first - 1, second - 1] = lengths[second - 1, first - 1] = length
    return shortest_path(lengths), count


@pytest.mark.parametrize("row", range(16))
def test_the_second_nearest_optima(data, row):
    name, _, optimum = np.loadtxt(data / "pmed/second_nearest_optima.csv", str, delimiter=",", skiprows=1)[row]
    plan = choose(*pmed(data, name.removeprefix("pmed")), due=2)
    assert (plan.cost, plan.proven) == (float(optimum), True)


@pytest.mark.parametrize("number", range(1, 41))
def test_the_published_optima(data, number):
    costs, count = pmed(data, number)
    plan = choose(costs, count)
    optimum = np.loadtxt(data / "pmed/optima.csv", delimiter=",", skiprows=1, usecols=3)[number - 1]
    assert (plan.cost, plan.proven, len(plan.chosen) <= count) == (optimum, True, True)


def test_out_of_reach():
    costs = [[1, np.inf], [np.inf, 2], [np.inf, np.inf]]
    assert choose(costs[:2]).cost == 2
    with pytest.raises(NoSiteError, match="No choice of 1 column"):
        choose(costs[:2], 1)
    with pytest.raises(InputError, match=r"No column reaches the row\(s\) 2"):
        choose(costs)
    plan = choose(costs, share=60)
    assert (plan.cost, plan.worst, list(plan.site_of), plan.served) == (2, np.inf, [0, 1, -1], pytest.approx(200 / 3))
    assert choose(costs, people=[1, 1, 0]).worst == 2
    assert choose(costs, 1, goal=3, cost_limit=5, people=[1, 3, 4]).served == 37.5


@pytest.mark.parametrize(
    ("costs", "options", "message"),
    [
        ([[1, np.nan]], {}, r"costs\[0, 1\] is nan"),
        ([[1], [-2]], {}, r"costs\[1, 0\] is -2"),
        ([1, 2], {}, r"shape \(demand, candidates\)"),
        ([[]], {}, r"shape \(demand, candidates\)"),
        ([[1, 2], [3]], {}, "table of numbers"),
        ([[1]], {"people": [1, 2]}, "one value for each"),
        ([[1]], {"people": [-1]}, "not negative"),
        ([[1]], {"people": [0]}, "adds up to zero"),
        ([[1]], {"existing": [1]}, "columns from 0 to 0"),
        ([[1]], {"existing": [0.5]}, "columns from 0 to 0"),
        ([[1]], {"goal": "most_people"}, "needs a cost limit"),
        ([[1]], {"share": 101}, "share must be"),
        ([[1]], {"count": 0}, "count must be"),
        (np.ones((3, 3)), {"share": 90}, "up to 8 costs.*Aggregate"),
    ],
)
def test_bad_input(costs, options, message, monkeypatch):
    monkeypatch.setattr(limits, "MOST_PAIRS", 8)
    with pytest.raises(InputError, match=message):
        choose(costs, **options)


@pytest.mark.parametrize("options", [{}, {"share": 90}, {"goal": "most_people", "cost_limit": 150}])
def test_with_no_time_the_bounds_are_true(options):
    points = np.random.default_rng(29).uniform(0, 1000, (120, 2))
    costs = np.abs(points[:, None] - points).sum(axis=2)
    best, hurried = choose(costs, 6, **options), choose(costs, 6, time_limit=0, **options)
    assert (best.proven, hurried.proven, len(hurried.chosen)) == (True, False, 6)
    if "goal" in options:
        assert hurried.served <= best.served <= hurried.served_bound
    else:
        assert hurried.lower_bound <= best.cost <= hurried.cost


def test_a_plan_adds_no_second_column_for_a_site_of_the_table(monkeypatch):
    shapes, select = [], cost_table.Selection
    monkeypatch.setattr(cost_table, "Selection", lambda *a, **k: shapes.append(a[0].shape) or select(*a, **k))
    assert choose(np.random.default_rng(0).integers(0, 40, (25, 10)), 4, goal="lowest_mean").proven
    assert shapes[0] == (10, 25)
