"""A standard for all of a city's addresses."""

import functools

import numpy as np

from . import files, plans, streets
from .measure import DATA, duration, has_data, header, in_new_process, processed, row, verdict

GRID, STREETS = "minimax:locatefacilities", "minimax:locateonstreets"
# Copies of an address lie about so many metres from it.
SCATTER = 30


@functools.cache
def address_table():
    return np.genfromtxt(DATA / "porto_alegre/addresses.csv", delimiter=",", names=True)


def homes(copies):
    table = address_table()
    xy = np.tile([table["x"], table["y"]], copies)
    xy += np.random.default_rng(0).normal(0, SCATTER, xy.shape) * (copies > 1)
    layer = files.points(f"addresses{copies}", xy, 31982, people=np.tile(table["people"], copies))
    return {"INPUT": layer, "PEOPLE_FIELD": "people", "COST_UNIT": 4}


def by_street(copies):
    return plans.porto_alegre() | homes(copies)


def measured(work, tool, question, figure, bound, goal, is_met):
    """`is_met` is given the figure and its bound."""
    result = in_new_process(tool, **question)
    value, limit = result[figure], result[bound]
    gap = "proven" if result["PROVEN"] else f"{abs(1 - limit / value):.1%}"
    met = is_met(value, limit) and result["bytes"] < 1.5e9
    cells = duration(result["seconds"]), f"{result['bytes'] / 1e6:.0f} MB", verdict(goal, met)
    row(work, f"{value:.4f}", f"{limit:.4f}", gap, *cells)


def addresses():
    if not has_data():
        return
    header("Question", "Found", "Bound", "Gap", "Time", "Memory", "Goal")
    ten, cost = by_street(1) | {"COUNT": 10}, ("COST", "LOWER_BOUND")
    measured("90%", STREETS, ten | {"SHARE": 90}, *cost, "3.669, 6%", lambda a, b: a <= min(3.669, b / 0.94))
    most = ten | {"GOAL": 3, "COST_LIMIT": 3}
    measured("Most within 3 minutes", STREETS, most, "SERVED", "SERVED_BOUND", "79.09", lambda a, _: a >= 79.09)
    measured("The lowest mean", STREETS, ten | {"GOAL": 4}, "MEAN", "MEAN_BOUND", "2.449", lambda a, _: a <= 2.449)
    fewest = ten | {"SHARE": 90, "COST_LIMIT": 4}
    measured("The fewest for 90%", STREETS, fewest, "FACILITIES", "bound", "one more", lambda a, b: a <= b + 1)
    on_grid = homes(1) | {"COUNT": 10, "SHARE": 90}
    measured("90% on the grid", GRID, on_grid, *cost, "6%", lambda a, b: a <= b / 0.94)


def candidates():
    if not has_data():
        return
    header("Question", "Found", "Bound", "Gap", "Time", "Memory", "Goal")
    porto = streets.porto_by_car()
    porto |= {"CANDIDATES": f"{porto['INPUT']}|subset=fid <= 1000", "PEOPLE_FIELD": "people", "COUNT": 10, "SHARE": 90}
    for _ in range(3):
        measured("Porto, 1,000 candidates", STREETS, porto, "COST", "LOWER_BOUND", "1%", lambda a, b: a <= b / 0.99)


def ten_times():
    if not has_data():
        return
    header("Addresses", "90% within", "Bound", "Time", "Outside the search", "Memory", "Goal")
    first = None
    for copies in (1, 10):
        result = in_new_process(STREETS, **by_street(copies), COUNT=10, SHARE=90)
        outside = result["seconds"] - result["search"]
        first = first or outside
        goal = verdict(f"{outside / first:.1f}× of at most 12×, 3 GB", outside <= 12 * first and result["bytes"] < 3e9)
        cells = duration(result["seconds"]), duration(outside), f"{result['bytes'] / 1e6:.0f} MB", goal
        row(f"{copies * 10**5:,}", f"{result['COST']:.4f}", f"{result['LOWER_BOUND']:.4f}", *cells)


def expected_share():
    """On streets with about the delay and spread of San Francisco's."""
    if not has_data():
        return
    header("Question", "Found", "Bound", "Gap", "Time", "Memory", "Goal")
    ten = by_street(1) | {"COUNT": 10}
    for field, value in (("mm_delay", "1.4"), ("mm_spread", "1.83")):
        new = {"FIELD_NAME": field, "FORMULA": value, "FIELD_PRECISION": 2, "OUTPUT": files.FOLDER / f"{field}.gpkg"}
        ten["STREETS"] = processed("native:fieldcalculator", INPUT=ten["STREETS"], **new)["OUTPUT"]
    measured("90% expected", STREETS, ten | {"SHARE": 90}, "COST", "LOWER_BOUND", "6%", lambda a, b: a <= b / 0.94)
    most = ten | {"GOAL": 3, "COST_LIMIT": 5}
    measured(
        "Most expected within 5 minutes", STREETS, most, "SERVED", "SERVED_BOUND", "6%", lambda a, b: b <= 1.06 * a
    )
