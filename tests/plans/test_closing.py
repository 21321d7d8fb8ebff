"""Closing and opening among the columns of a table, against every combination."""

import itertools

import numpy as np
import pytest

from rectilinear_minimax.core import InputError, NoSiteError, choose
from rectilinear_minimax.core.plans import clock


def every_plan(costs, existing, close, count):
    """Where as many close as open, fewer may move."""
    free = range(existing, costs.shape[1])
    sizes = [(each, each) for each in range(count + 1)] if close == count else [(close, count)]
    return np.array(
        [
            costs[:, [*kept, *new]].min(axis=1)
            for closed, opened in sizes
            for kept in itertools.combinations(range(existing), existing - closed)
            for new in itertools.combinations(free, opened)
        ]
    )


def lowest(plans, people, share):
    return min(
        cost for cost in np.unique(plans) if ((plans <= cost) @ people).max() >= people.sum() * share / 100 - 1e-9
    )


@pytest.mark.parametrize("seed", range(24))
def test_every_goal(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    costs = rng.integers(0, 30, (16, 9)).astype(float) if seed % 2 else rng.uniform(0, 30, (16, 9))
    people, share = np.append(rng.choice([0, 1, 3, 200], 15), 2), rng.choice([100, 80])
    close, count = [(1, 1), (2, 2), (2, 0), (3, 1), (1, 2), (4, 2), (3, 0), (0, 1)][seed % 8]
    plans, asked = every_plan(costs, 4, close, count), {"existing": range(4), "people": people, "close": close}
    means, ceiling = plans @ people / people.sum(), 1.05 * lowest(plans, people, 100)
    questions = [
        ({"share": share}, "cost", "lower_bound", lowest(plans, people, share), 1),
        ({"cost_limit": 6}, "served", "served_bound", 100 * ((plans <= 6) @ people).max() / people.sum(), -1),
        ({"goal": 4}, "mean", "mean_bound", means.min(), 1),
        (
            {"goal": 4, "cost_limit": ceiling},
            "mean",
            "mean_bound",
            means[plans[:, people > 0].max(axis=1) <= ceiling].min(),
            1,
        ),
    ]

    def check(choice):
        assert len(choice.chosen) <= count
        assert len(choice.closed) == (len(choice.chosen) if close == count else close)
        is_open = np.setdiff1d([*range(4), *choice.chosen], choice.closed)
        assert costs[np.arange(16), choice.site_of] == pytest.approx(costs[:, is_open].min(axis=1))

    for question, figure, _, best, _ in questions:
        choice = choose(costs, count, **asked, **question)
        assert (getattr(choice, figure), choice.proven) == (pytest.approx(best), True), question
        check(choice)

    if close != count:
        limit = questions[0][3]
        choice = choose(costs, count, **asked, goal="fewest", share=share, cost_limit=limit)
        most = max(
            each
            for each in range(close, 4 + bool(count))
            if each == close
            or lowest(
                np.array(
                    [
                        costs[:, [*kept, *new]].min(axis=1)
                        for kept in itertools.combinations(range(4), 4 - each)
                        for new in itertools.combinations(range(4, 9), count)
                    ]
                ),
                people,
                share,
            )
            <= limit
        )
        assert (len(choice.closed), choice.cost <= limit, choice.proven) == (most, True, True)

    ticks = itertools.count()
    monkeypatch.setattr(clock, "monotonic", lambda: next(ticks))
    for (question, figure, bound, best, sign), looks in itertools.product(questions[:3], (0, 7, 40)):
        choice = choose(costs, count, **asked, **question, time_limit=looks)
        assert sign * getattr(choice, bound) - 1e-7 <= sign * best <= sign * getattr(choice, figure) + 1e-7
        check(choice)


def test_a_move_that_does_not_help_is_not_made():
    choice = choose([[1, 9, 2], [9, 5, 5], [8, 5, 5]], 1, existing=[0, 1], close=1)
    assert (list(choice.closed), list(choice.chosen), choice.cost, choice.proven) == ([], [], 5, True)


def test_a_move_needs_somewhere_to_go():
    with pytest.raises(InputError, match="none can open"):
        choose([[1, 9], [9, 1]], 1, existing=[0, 1], close=1)
    assert choose([[1, 9], [9, 1]], 0, existing=[0, 1], close=1).cost == 9


def test_of_closings_that_tie_the_kindest_is_chosen():
    """The last row's trip is the worst whichever closes."""
    costs = [[1, 8, 8], [8, 1, 2], [8, 2, 1], [9, 9, 9]]
    assert list(choose(costs, 0, existing=[0, 1, 2], close=1, people=[50, 1, 2, 1]).closed) == [1]


@pytest.mark.parametrize(
    ("question", "error", "message"),
    [
        ({"count": 1, "close": 3}, InputError, "3 cannot close, since only 2"),
        ({"count": 0, "close": 2}, InputError, "close every facility"),
        ({"count": 0, "close": 0}, InputError, "Nothing closes and nothing opens"),
        ({"count": 0}, InputError, "count must be a number from 1"),
        ({"close": 1, "due": 2}, InputError, "cannot be combined"),
        ({"count": 0, "close": 1, "goal": "fewest", "cost_limit": 0.5}, NoSiteError, "Nothing can close"),
    ],
)
def test_closings_that_cannot_be(question, error, message):
    with pytest.raises(error, match=message):
        choose([[1, 2, 3], [3, 2, 1]], existing=[0, 1], **question)
