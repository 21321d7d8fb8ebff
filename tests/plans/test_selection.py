"""The sites that save most, against every permitted plan."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest
import scipy.optimize
from scipy.sparse import csr_matrix

from rectilinear_minimax.core.plans.clock import Clock, OutOfTimeError
from rectilinear_minimax.core.plans.solvers import highs, lagrangian, savings, site_tree
from rectilinear_minimax.core.plans.solvers.greedy import greedy
from rectilinear_minimax.core.plans.solvers.lots import NO_LOT
from rectilinear_minimax.core.plans.solvers.quota import Quota
from rectilinear_minimax.core.plans.solvers.selection import Selection
from rectilinear_minimax.core.support.feedback import Feedback

ROUNDING = 1e-8


class Logging(Feedback):
    def __init__(self):
        super().__init__()
        self.lines = []

    def info(self, message):
        self.lines.append(message)


class Stopping(Clock):
    """Runs out after so many calls."""

    def __init__(self, calls=np.inf):
        super().__init__(600, Logging())
        self.most_calls, self.calls = calls, 0

    def left(self):
        self.calls += 1
        if self.calls > self.most_calls:
            raise OutOfTimeError
        return super().left()


class Case(NamedTuple):
    table: np.ndarray
    quota: Quota
    start: tuple = ()
    required: np.ndarray = None

    def saved(self, plan):
        return self.table[list(plan)].max(axis=0, initial=0).sum()

    def permits(self, plan):
        plan = list(plan)
        lots = [lot for lot in self.quota.lots[plan] if lot != NO_LOT]
        counts = np.bincount(self.quota.group[plan], minlength=len(self.quota.counts))
        is_served = self.required is None or self.table[plan].any(axis=0)[self.required].all()
        is_distinct = len(set(plan)) == len(plan) and len(set(lots)) == len(lots)
        return is_distinct and is_served and (counts <= self.quota.counts).all()

    def plans(self):
        sizes = range(min(sum(self.quota.counts), len(self.table)) + 1)
        every = (plan for size in sizes for plan in combinations(range(len(self.table)), size))
        return {plan: self.saved(plan) for plan in every if self.permits(plan)}

    def selection(self, clock=None, **options):
        start, clock = np.array(self.start, np.intp), clock or Stopping()
        return Selection(
            csr_matrix(self.table), self.quota, start, clock, rounding=ROUNDING, required=self.required, **options
        )

    def check(self, selection, plans):
        assert self.permits(selection.chosen)
        assert selection.saved == pytest.approx(self.saved(selection.chosen), abs=ROUNDING)
        assert selection.bound >= max(plans.values()) - ROUNDING / 100
        bounds = selection.site_bounds()
        assert all(bounds[site] >= saved - ROUNDING / 100 for plan, saved in plans.items() for site in plan)


def random_case(seed):
    """Tables with no geometry, whose linear bounds are often loose."""
    rng = np.random.default_rng(seed)
    sites, points = rng.integers(9, 14), rng.integers(20, 70)
    people = rng.integers(1, rng.choice([2, 5, 50]), points) * rng.choice([1, rng.random()])
    is_stored = rng.random((sites, points)) < rng.choice([0.25, 0.4] if seed % 2 else [0.25, 0.5, 1])
    table = is_stored * people * (1.0 if seed % 2 else rng.integers(3, 9, (sites, points)))
    table[0], table[1], table[:, 0] = 0, table[2], 0
    lots = rng.integers(NO_LOT, 8, sites) if rng.random() < 0.4 else np.full(sites, NO_LOT)
    quota = Quota.of(int(rng.integers(1, 5)), lots)
    if rng.random() < 0.4:
        group = np.where(lots == NO_LOT, rng.integers(0, 2, sites), lots % 2)
        quota = Quota((int(rng.integers(0, 3)), int(rng.integers(1, 3))), group, lots)
    plans = list(Case(table, quota).plans())
    start = plans[rng.integers(len(plans))]
    required = table[list(start)].any(axis=0) & (rng.random(points) < 0.2) if rng.random() < 0.4 else None
    return Case(table, quota, start, required)


@pytest.fixture(params=["with HiGHS", "with HiGHS second", "without HiGHS", "in small pieces"])
def means(request, monkeypatch):
    if request.param == "with HiGHS second":
        monkeypatch.setattr(f"{Selection.__module__}.SMALL_COVER", 0)
        monkeypatch.setattr(f"{Selection.__module__}.HEAD_START", 1)
    elif request.param != "with HiGHS":
        monkeypatch.setattr(highs, "available", lambda: False)
    if request.param == "in small pieces":
        monkeypatch.setattr(savings, "BLOCK", 64)
        monkeypatch.setattr(lagrangian, "WORKING_ENTRIES", 1)
        monkeypatch.setattr(site_tree, "MOST_NUMBERS", 100)


@pytest.mark.parametrize("seed", range(60))
def test_each_stage_agrees_with_enumeration(seed, means):
    case = random_case(seed)
    plans, selection = case.plans(), case.selection()
    case.check(selection, plans)
    selection.swap()
    neighbours = [saved for plan, saved in plans.items() if len(set(plan) - set(selection.chosen)) <= 1]
    assert max(neighbours) <= selection.saved + ROUNDING
    for stage in (selection.tighten, selection.prove):
        stage()
        case.check(selection, plans)
    assert selection.is_proven


@pytest.mark.parametrize("seed", range(60, 80))
def test_questions_end_early_and_spoil_no_later_one(seed, means):
    case = random_case(seed)
    plans, selection = case.plans(), case.selection()
    best = max(plans.values())
    for at_least in (1.1 * best + 1, best + 0.01):
        selection.prove(at_least=at_least)
        case.check(selection, plans)
        assert selection.bound < at_least
    selection.prove(at_least=best - ROUNDING, enough=best - ROUNDING)
    assert selection.saved >= best - ROUNDING
    selection.prove()
    case.check(selection, plans)
    assert selection.is_proven


@pytest.mark.parametrize("seed", range(12))
def test_the_clock_may_stop_at_any_call(seed, means):
    case, clock = random_case(seed), Stopping()
    plans = case.plans()
    case.selection(clock).prove()
    for calls in {int(part * clock.calls) for part in np.linspace(0, 0.999, 10)} if clock.calls else ():
        selection = case.selection(Stopping(calls))
        with pytest.raises(OutOfTimeError):
            selection.prove()
        case.check(selection, plans)


@pytest.mark.parametrize("seed", range(10))
def test_any_prices_are_a_safe_start(seed):
    case = random_case(seed)
    selection = case.selection(prices=np.random.default_rng(seed).normal(0, 100, case.table.shape[1]))
    selection.prove()
    case.check(selection, case.plans())
    assert selection.is_proven


@pytest.mark.parametrize("count", [0, 1, 3, 9])
@pytest.mark.parametrize("table", [np.zeros((0, 3)), np.zeros((3, 0)), np.zeros((2, 2)), np.eye(3), np.ones((3, 2))])
def test_tables_with_little_to_choose(table, count):
    case = Case(table, Quota.of(count, np.full(len(table), NO_LOT)))
    selection = case.selection()
    selection.swap()
    selection.prove()
    case.check(selection, case.plans())
    assert selection.is_proven


@pytest.mark.parametrize("seed", range(20))
def test_greedy_takes_the_largest_gain_each_time(seed):
    case = random_case(seed)._replace(required=None)
    start = list(case.start[:1])
    chosen = greedy(csr_matrix(case.table), case.quota, start * 2).tolist()
    assert chosen[: len(start)] == start
    assert case.permits(chosen)
    for size in range(len(start), len(chosen) + 1):
        longer = [[*chosen[:size], site] for site in range(len(case.table))]
        most = max((case.saved(plan) for plan in longer if case.permits(plan)), default=case.saved(chosen))
        assert case.saved(chosen[: size + 1]) == pytest.approx(most)


def test_greedy_stops_at_enough_and_when_nothing_gains():
    table, quota = csr_matrix([[1.0, 0, 0], [0, 3, 0], [0, 0, 2], [0, 1, 0]]), Quota.of(4, np.full(4, NO_LOT))
    assert (greedy(table, quota).tolist(), greedy(table, quota, enough=5).tolist()) == ([1, 2, 0], [1, 2])


def pairs_of(sites):
    """A point for each pair of sites. Halves of all the sites cover everyone, but half as many whole ones cannot."""
    return np.array([[site in pair for pair in combinations(range(sites), 2)] for site in range(sites)], dtype=float)


@pytest.mark.parametrize("seed", range(10))
def test_one_person_in_millions_decides(seed, means):
    people = 10**6 - np.random.default_rng(seed).integers(0, 4, 15)
    case, clock = Case(pairs_of(6) * people, Quota.of(3, np.full(6, NO_LOT))), Stopping()
    selection, best = case.selection(clock), max(case.plans().values())
    selection.prove()
    assert (selection.saved, selection.bound, clock.feedback.lines) == (best, best, [])


def test_a_failure_of_highs_is_logged_and_the_proof_goes_on(monkeypatch):
    failure = scipy.optimize.OptimizeResult(status=4, x=None, message="Solve error")
    monkeypatch.setattr(scipy.optimize, "milp", lambda *_, **__: failure)
    clock = Stopping()
    selection = Case(pairs_of(4), Quota.of(2, np.full(4, NO_LOT))).selection(clock)
    selection.prove()
    assert (selection.saved, selection.bound) == (5, 5)
    (line,) = clock.feedback.lines
    assert "Solve error" in line
