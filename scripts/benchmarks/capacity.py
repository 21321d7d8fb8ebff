"""Facilities that can be full."""

import numpy as np

from rectilinear_minimax.core import choose

from . import city, files, plans
from .measure import (
    DATA,
    agree,
    duration,
    has_data,
    header,
    in_new_process,
    processed,
    ratio,
    ratio_header,
    row,
    spopt,
    timed,
    verdict,
)

# The first so many of OR-Library's problems are to be proven.
SMALL = 10


def problems():
    """Each one's keywords for `choose`, its lowest mean and its lowest worst cost."""
    points, optima = (
        np.loadtxt(DATA / f"pmedcap/{name}.csv", delimiter=",", skiprows=1) for name in ("points", "optima")
    )
    for instance, count, capacity, total, worst in optima:
        _, x, y, load = points[points[:, 0] == instance].T
        costs = np.floor(np.hypot(x - x[:, None], y - y[:, None]))
        yield {"costs": costs, "count": int(count), "capacity": capacity, "load": load}, total / len(x), worst


def solved(question, goal, optimum, must_prove):
    seconds, plan = timed(lambda: choose(**question, goal=goal), 1)
    value, bound = (plan.mean, plan.mean_bound) if goal == "lowest_mean" else (plan.cost, plan.lower_bound)
    if plan.unplaced or not bound - 1e-9 <= optimum <= value + 1e-9:
        raise SystemExit(f"The optimum {optimum} is not between {bound} and {value}, or some are unplaced")
    ending = "proven" if plan.proven else f"gap {1 - bound / value:.1%}"
    met = plan.proven if must_prove else value <= 1.01 * optimum
    return verdict(f"{value / optimum - 1:.2%} above, {ending}, {duration(seconds)}", met)


def or_library():
    if not has_data():
        return
    header("Problem", "The lowest mean", "The lowest worst cost, and then mean")
    for number, (question, mean, worst) in enumerate(problems(), 1):
        goals = {"lowest_mean": mean, "lowest_cost": worst}
        row(number, *(solved(question, goal, optimum, number <= SMALL) for goal, optimum in goals.items()))


def beside_spopt():
    question = next(problems())[0]
    ours, plan = timed(lambda: choose(**question, goal="lowest_mean"))
    # spopt has one figure for a row's weight and its load, so the costs are divided by it.
    load = question["load"]
    theirs, total = spopt(
        costs=question["costs"] / load[:, None], people=load, count=question["count"], capacity=question["capacity"]
    )
    agree(plan.mean * len(load), total)
    ratio_header()
    ratio("OR-Library's problem 1", ours, "spopt's PMedian with capacities", theirs, faster=1)
    print()


def measured(work, question, goal, is_met):
    result = in_new_process("minimax:allocate", **question)
    cells = [f"{result[name]:.4f}" for name in ("COST", "LOWER_BOUND", "MEAN", "MEAN_BOUND")]
    cells += [f"{result['UNPLACED']:,.0f}", result["PROVEN"], duration(result["seconds"])]
    row(work, *cells, f"{result['bytes'] / 1e6:.0f} MB", verdict(goal, is_met(result)))


def towns():
    if not has_data():
        return
    beside_spopt()
    header("Question", "Worst", "Bound", "Mean", "Bound", "Unplaced", "Proven", "Time", "Memory", "Goal")
    path = f"{DATA}/durham/schools.gpkg|layername="
    seats = {"FIELD_NAME": "seats", "FORMULA": "1.05 * capacity", "OUTPUT": files.FOLDER / "seats.gpkg"}
    schools = processed("native:fieldcalculator", INPUT=path + "schools", **seats)["OUTPUT"]
    durham = {"INPUT": path + "units", "PEOPLE_FIELD": "pupils", "EXISTING": schools, "CAPACITY_FIELD": "seats"}
    durham |= {"COST_UNIT": 0, "GOAL": 4}

    def is_soon_proven(mean):
        return lambda result: result["PROVEN"] and result["seconds"] <= 5 and abs(result["MEAN"] / mean - 1) < 2e-5

    def is_near(value, bound):
        return lambda result: result[value] <= 1.01 * result[bound] and result["bytes"] < 1.5e9

    measured("Durham, split", durham | {"SPLIT": True}, "proven in 5 s", is_soon_proven(4691.68))
    measured("Durham, whole", durham, "0.1%", lambda result: result["MEAN"] <= 1.001 * 4693.55)
    clinics = {"EXISTING": f"{DATA}/porto_alegre/city.gpkg|layername=clinics", "CAPACITY": 60_000, "SPLIT": True}
    cells = plans.porto_alegre() | clinics | {"PEOPLE_FIELD": "population", "GOAL": 4}
    measured("Porto Alegre, split", cells, "proven in 5 s", is_soon_proven(3.4069))
    addresses = city.by_street(1) | clinics
    measured("Its addresses, the mean", addresses | {"GOAL": 4}, "1%, 1.5 GB", is_near("MEAN", "MEAN_BOUND"))
    measured("Its addresses, the worst", addresses, "1%, 1.5 GB", is_near("COST", "LOWER_BOUND"))
    whole = addresses | {"GOAL": 4, "SPLIT": False}
    measured("Its addresses whole, the mean", whole, "1%, 1.5 GB", is_near("MEAN", "MEAN_BOUND"))
