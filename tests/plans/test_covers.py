"""The parts of the search for a cover, against brute force and plain programmes."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from rectilinear_minimax.core import choose
from rectilinear_minimax.core.grid.lattice import maximal_overlaps
from rectilinear_minimax.core.plans import NO_LOT, Clock
from rectilinear_minimax.core.plans.solvers import UndecidedError, cover
from rectilinear_minimax.core.plans.solvers.dominance import deciding_points
from rectilinear_minimax.core.plans.solvers.incidence import Incidence
from rectilinear_minimax.core.plans.solvers.relaxation import Relaxation
from rectilinear_minimax.core.plans.solvers.swaps import Swaps
from rectilinear_minimax.core.support.feedback import Feedback

CLOCK = Clock(np.inf, Feedback())


def distances(seed, size):
    """Between homes on a street grid, so with many ties, and some at one address."""
    xy = np.random.default_rng(seed).integers(0, 25, (2, size, 1))
    return np.abs(xy - xy.transpose(0, 2, 1)).sum(axis=0)


def town(seed, size=90, parcels=False):
    lots = np.arange(size) // 3 if parcels else np.full(size, NO_LOT)
    return Incidence(distances(seed, size) <= 5 + seed % 3, lots)


def scattered(seed, parcels):
    covers = np.random.default_rng(seed).random((60, 60)) < 0.14
    return Incidence(covers | np.eye(60, dtype=bool), np.arange(60) // 3 if parcels else np.full(60, NO_LOT))


def fewest(table):
    rows = [LinearConstraint(table.covers.T.astype(float), 1, np.inf)]
    if table.lots[0] != NO_LOT:
        rows.append(LinearConstraint((np.unique(table.lots)[:, None] == table.lots).astype(float), 0, 1))
    ones = np.ones(table.sites)
    return round(milp(ones, constraints=rows, integrality=ones, bounds=Bounds(0, 1)).fun)


def assert_covers(table, chosen, count):
    assert len(chosen) <= count
    assert table.covers[chosen].any(axis=0).all()
    assert table.lots[0] == NO_LOT or len(set(table.lots[chosen])) == len(chosen)


@pytest.mark.parametrize("seed", range(30))
def test_the_lattice_has_each_maximal_overlap_once(seed):
    rng = np.random.default_rng(seed)
    centre, reach = rng.integers(0, 14, (2, 3 + seed)), rng.integers(0, 5, 3 + seed)
    low, high = centre - reach, centre + reach

    def held(place):
        return frozenset(np.flatnonzero(((place >= low.T) & (place <= high.T)).all(axis=1)))

    overlaps = set(map(held, product(range(-5, 19), repeat=2)))
    maximal = [each for each in overlaps if not any(each < other for other in overlaps)]
    assert sorted(map(sorted, map(held, maximal_overlaps(low, high).T))) == sorted(map(sorted, maximal))


@pytest.mark.parametrize("seed", range(8))
def test_each_dropped_point_is_spoken_for_and_no_kept_one_is(seed):
    covers = town(seed).covers
    kept = deciding_points(covers, CLOCK)
    speakers = (covers[:, kept, None] <= covers[:, None]).all(axis=0).sum(axis=0)
    assert len(kept) < len(speakers)
    assert (speakers.min(), speakers[kept].max()) == (1, 1)


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_stays_below_the_linear_programme_and_comes_close(seed):
    table = town(seed)
    best = linprog(np.ones(table.sites), -table.covers.T.astype(float), -np.ones(table.points)).fun
    relaxation = Relaxation(table.by_site)
    for steps in (1, 10, 100, 1000):
        assert not relaxation.refutes(int(np.ceil(best - 1e-9)), steps, CLOCK)
        assert (table.covers @ relaxation.prices).max() <= 1 + 1e-12
    assert 0.995 * best < relaxation.bound <= best + 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_no_site_of_any_smallest_cover_is_ruled_out(seed):
    table = Incidence(distances(seed, 20) <= 9, np.full(20, NO_LOT))
    count, relaxation = fewest(table), Relaxation(table.by_site)
    assert not relaxation.refutes(count, 500, CLOCK)
    used = {site for each in combinations(range(20), count) if table.covers[list(each)].any(0).all() for site in each}
    assert used <= set(relaxation.useful_sites(count))


@pytest.mark.parametrize("parcels", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_swaps_find_a_smallest_cover(seed, parcels):
    table = town(seed, parcels=parcels)
    count = fewest(table)
    assert_covers(table, Swaps(table, np.zeros(count, np.intp)).search(5000, CLOCK), count)


@pytest.mark.parametrize("parcels", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_the_tree_alone_finds_a_cover_just_when_there_is_one(seed, parcels, monkeypatch):
    monkeypatch.setattr(cover, "SWAPS", 0)
    # Scattered covers leave the relaxation much farther from the truth than a town's do.
    table = town(seed, 150, parcels) if seed % 2 else scattered(seed, parcels)
    count, swaps = fewest(table), Swaps(table, np.zeros(1, np.intp))
    assert_covers(table, cover.branch_and_swap(table, count, swaps, np.inf, CLOCK), count)
    assert cover.branch_and_swap(table, count - 1, swaps, np.inf, CLOCK) is None


def test_a_tree_that_is_cut_short_proves_nothing():
    table = scattered(0, False)
    with pytest.raises(UndecidedError):
        cover.branch_and_swap(table, fewest(table), Swaps(table, np.zeros(1, np.intp)), 1, CLOCK)


def test_a_fingerprint_ignores_only_the_order_of_the_sites():
    table, everything = town(0, parcels=True), np.arange(90)
    assert table.only(everything[::-1], everything).fingerprint() == table.fingerprint()
    others = [table.only(everything[1:], everything), table.only(everything, everything[:-1]), town(0)]
    assert table.fingerprint() not in [other.fingerprint() for other in others]


@pytest.mark.parametrize("seed", range(6))
def test_dozens_of_facilities_are_proven_by_the_tree(seed, monkeypatch):
    monkeypatch.setattr(cover, "SMALL_TABLE", 0)
    costs, count = distances(seed, 160) * np.random.default_rng(seed).integers(1, 4, (160, 1)), 8 + 3 * seed
    choice = choose(costs, count=count)
    assert (choice.proven, costs[:, choice.chosen].min(axis=1).max()) == (True, choice.cost)
    assert fewest(Incidence(choice.cost > costs.T, np.full(160, NO_LOT))) > count


@pytest.mark.parametrize(("name", "count", "record"), [("u1060", 40, 1020.56), ("rl1323", 10, 3077.30)])
def test_published_records_are_proven(data, name, count, record):
    x, y = np.loadtxt(data / "tsplib" / f"{name}.csv", delimiter=",", skiprows=1)[:, 1:].T
    choice = choose(np.hypot(x - x[:, None], y - y[:, None]), count=count, time_limit=600)
    assert (choice.proven, choice.cost) == (True, pytest.approx(record, abs=0.005))
