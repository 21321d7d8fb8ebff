"""`core.choose` with capacities."""

import numpy as np
import pytest

from rectilinear_minimax.core import InputError, choose

COSTS = [[1, 5, 9], [2, 3, 9], [1, 8, 2], [7, 7, 7]]


def test_rows_are_sent_past_a_full_column():
    plan = choose(COSTS, 0, existing=[0, 1], people=[3, 2, 2, 0], capacity=[5, 5, 0], goal="lowest_mean")
    assert (list(plan.site_of), plan.mean, plan.mean_bound) == ([0, 1, 0, 0], 11 / 7, 11 / 7)
    assert (list(plan.chosen), plan.unplaced, plan.served, plan.proven) == ([], 0, 100, True)


def test_too_little_room_and_a_limit_leave_rows_out():
    plan = choose(COSTS, 1, existing=[0], capacity=1, cost_limit=4)
    assert (list(plan.chosen), list(plan.site_of), plan.unplaced, plan.cost) == ([2], [0, -1, 2, -1], 2, 2)
    nobody = choose(COSTS, capacity=0)
    assert (nobody.unplaced, np.isnan(nobody.cost), nobody.proven) == (4, True, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"capacity": -1}, r"capacity\[0\] is -1"),
        ({"capacity": [1, np.nan, 1]}, r"capacity\[1\] is nan"),
        ({"capacity": [1, 2]}, "each of the 3 columns"),
        ({"load": [1, 1, 1, 1]}, "needs a capacity"),
        ({"capacity": 2, "share": 90}, "cannot be combined"),
        ({"capacity": 2, "goal": "fewest", "cost_limit": 3}, "lowest cost or the lowest mean"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        choose(COSTS, **options)


@pytest.mark.parametrize("instance", [1, 2, 4])
def test_or_librarys_optima(data, instance):
    points, optima = (
        np.loadtxt(data / f"pmedcap/{name}.csv", delimiter=",", skiprows=1) for name in ("points", "optima")
    )
    _, x, y, load = points[points[:, 0] == instance].T
    _, count, capacity, total, worst = optima[instance - 1]
    question = {"costs": np.floor(np.hypot(x - x[:, None], y - y[:, None])), "count": count, "capacity": capacity}
    by_mean, by_worst = (choose(**question, load=load, goal=goal) for goal in ("lowest_mean", "lowest_cost"))
    assert (by_mean.mean * len(x), by_worst.cost) == (pytest.approx(total), worst)
    for plan in (by_mean, by_worst):
        assert (plan.proven, np.bincount(plan.site_of, load).max() <= capacity) == (True, True)
