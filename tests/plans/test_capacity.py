"""The search with capacities, against an integer programme."""

from itertools import product

import numpy as np
import pytest
from capacity_oracle import Case, drawn_case, optimum

from rectilinear_minimax.core.plans import Clock, clock
from rectilinear_minimax.core.plans.capacity import CapacityProblem, allocate, progress, transport
from rectilinear_minimax.core.support.feedback import Feedback

GOALS = pytest.mark.parametrize("worst_first", [True, False], ids=["worst", "mean"])
SPLITS = pytest.mark.parametrize("split", [True, False], ids=["split", "whole"])
ROOM = pytest.mark.parametrize("is_short", [True, False], ids=["too little room", "enough"])


def solved(case, worst_first, seconds=60):
    found = allocate(CapacityProblem(*case), worst_first, Clock(seconds, Feedback()))
    shares = np.zeros(case.costs.shape)
    shares[found.plan.row, found.plan.column] = found.plan.share
    assert (case.load @ shares <= case.capacity * (1 + 1e-11)).all()
    assert (shares.sum(axis=1) <= 1 + 1e-12).all()
    assert case.split or np.isin(shares, [0, 1]).all()
    assert np.isfinite(case.costs[shares > 0]).all()
    assert np.count_nonzero(shares.any(axis=0) & case.is_optional) <= case.count
    assert not shares[:, case.capacity == 0].any()
    assert (case.people @ shares).sum() + found.unplaced.value == pytest.approx(case.people.sum(), rel=1e-12)
    return found


def assert_optimal(case, worst_first):
    found, (unplaced, worst, total) = solved(case, worst_first), optimum(case, worst_first)
    assert found.unplaced.value == pytest.approx(unplaced, abs=1e-7 * case.people.sum())
    assert found.total.value == pytest.approx(total, rel=1e-6, abs=1e-6)
    assert found.worst.value == worst if worst_first else found.worst.least <= worst
    assert found.proven


@GOALS
@SPLITS
@ROOM
@pytest.mark.parametrize("seed", range(15))
def test_small_cases(seed, is_short, split, worst_first):
    assert_optimal(drawn_case(seed, split, is_short), worst_first)


@GOALS
@ROOM
@pytest.mark.parametrize("seed", range(4))
def test_a_transport_problem_that_grows_its_arcs_from_a_sample(seed, is_short, worst_first, monkeypatch):
    monkeypatch.setattr(transport, "FEW_ARCS", 0)
    monkeypatch.setattr(transport, "MANY_ROWS", 10)
    assert_optimal(drawn_case(seed, True, is_short, rows=70), worst_first)


@GOALS
@SPLITS
@ROOM
@pytest.mark.parametrize("seed", range(3))
def test_wherever_the_clock_stops_the_plan_is_valid_and_the_bounds_true(
    seed, is_short, split, worst_first, monkeypatch
):
    case = drawn_case(100 + seed, split, is_short)
    unplaced, worst, total = optimum(case, worst_first)
    for looks in (0, 2, 5, 9, 14, 20, 30, 45, 70):
        # Each look at the clock takes a second.
        ticks = iter(range(10**9))
        monkeypatch.setattr(clock, "monotonic", lambda ticks=ticks: next(ticks))
        found = solved(case, worst_first, looks)
        assert found.unplaced.least <= unplaced + 1e-7 * case.people.sum()
        assert found.worst.least <= worst
        if found.unplaced.is_met and (found.worst.value == worst or not worst_first):
            assert found.total.least <= total * (1 + 1e-6) + 1e-6
        assert not found.proven or found.total.value == pytest.approx(total, rel=1e-6, abs=1e-6)


def test_large_rows_that_nearly_fill_the_room_are_all_placed_without_highs(monkeypatch):
    """As with census tracts and clinics: four or five rows fill a column, and HiGHS finds no packing in time."""
    monkeypatch.setattr(progress, "repacked", lambda *_, **__: None)
    monkeypatch.setattr(progress, "MOST_ARCS", 0)
    rng = np.random.default_rng(0)
    people = np.round(rng.gamma(5, 900, 200))
    costs = np.abs(rng.uniform(0, 14, (200, 1, 2)) - rng.uniform(0, 10, (45, 2))).sum(axis=2)
    case = Case(costs, people, people, np.full(45, people.sum() / 45 / 0.96), np.zeros(45, bool), 0, False)
    plan = solved(case, worst_first=False).plan
    assert plan.unplaced == 0
    totals, room = people[:, None] * costs, case.capacity - plan.loads
    for (row, here), (other, there) in product(zip(plan.row, plan.column), repeat=2):
        if -room[here] <= people[row] - people[other] <= room[there]:
            assert totals[row, there] + totals[other, here] >= totals[row, here] + totals[other, there] - 0.01
