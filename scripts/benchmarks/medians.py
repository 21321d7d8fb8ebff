"""The lowest mean, by `core.choose`."""

import csv
import multiprocessing
import resource

import numpy as np

from rectilinear_minimax.core import choose

from . import plans
from .measure import DATA, agree, duration, has_data, header, ratio, ratio_header, row, spopt, timed, verdict
from .several import tsplib_points

LIMIT = 60


def known(path):
    with (DATA / path).open() as table:
        return [(each["instance"], int(each["count"]), int(each["optimum"])) for each in csv.DictReader(table)]


def solved(costs, count, optimum):
    """The seconds, how far the answer is above the optimum, its gap, and whether it is proven."""
    seconds, plan = timed(lambda: choose(costs, count, goal="lowest_mean", time_limit=LIMIT), 1)
    if plan.mean_bound * len(costs) > optimum + 1e-6:
        raise SystemExit(f"The bound {plan.mean_bound * len(costs)} is above the optimum {optimum}")
    return seconds, plan.mean * len(costs) / optimum - 1, 1 - plan.mean_bound / plan.mean, plan.proven


def or_library():
    if not has_data():
        return
    results = [solved(*plans.pmed(int(name[4:])), optimum) for name, _, optimum in known("pmed/median_optima.csv")]
    seconds, above, _, proven = np.array(results).T
    header("Problems", "Found", "Proven", "Median time", "Longest", "Goal")
    found = np.count_nonzero(above < 1e-9)
    goal = verdict("40 found, 35 proven", found == 40 and proven.sum() >= 35)
    row(len(results), found, int(proven.sum()), duration(np.median(seconds)), duration(seconds.max()), goal)
    print()
    ratio_header()
    costs, people = plans.school_table(plans.porto_alegre())
    ours, plan = timed(lambda: choose(costs, 10, people=people, goal="lowest_mean"))
    theirs, total = spopt(costs=costs, count=10, people=people)
    agree(plan.mean_bound, 2.7243 if total is None else total / people.sum(), 1e-4)
    other = "spopt's PMedian" + ", stopped unfinished" * (total is None)
    ratio("Porto Alegre, 10 schools", ours, other, theirs, faster=10)


def with_its_memory(name, count, optimum):
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    x, y = tsplib_points(name)
    result = solved(np.floor(np.hypot(x - x[:, None], y - y[:, None])), count, optimum)
    return *result, 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)


def tsplib():
    if not has_data():
        return
    header("Points", "Facilities", "Above the optimum", "Gap", "Memory", "Goal")
    for case in known("tsplib/median_optima.csv"):
        with multiprocessing.get_context("fork").Pool(1) as pool:
            seconds, above, gap, proven, memory = pool.apply(with_its_memory, case)
        ending = f"proven in {duration(seconds)}" if proven else f"{gap:.3%}"
        goal = verdict("0.1%, 1.5 GB", above <= 0.001 and memory < 1.5e9)
        row(*case[:2], f"{above:.3%}", ending, f"{memory / 1e6:.0f} MB", goal)
