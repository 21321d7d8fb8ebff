"""Dozens of facilities, on TSPLIB's points."""

import csv
import time
from itertools import product
from unittest import mock

import numpy as np

from rectilinear_minimax.core import choose
from rectilinear_minimax.core.plans.searches.bisection import Search

from .measure import DATA, duration, has_data, header, processed, row, timed, verdict
from .several import TOOL, tsplib, tsplib_points

EARLY, LIMIT = 15, 60


def gaps(name, count):
    """The result and its seconds, with the gap that the run had shown by EARLY seconds and the gap at its end."""
    source, shown, show = tsplib(name), [], Search._show_gap

    def note(search, first_gap):
        shown.append((time.perf_counter(), 1 - search.lower / search.best.cost))
        show(search, first_gap)

    with mock.patch.object(Search, "_show_gap", note):
        start = time.perf_counter()
        seconds, result = timed(lambda: processed(TOOL, INPUT=source, COUNT=count, TIME_LIMIT=LIMIT), 1)
    last = 1 - result["LOWER_BOUND"] / result["COST"]
    early = last if seconds <= EARLY else min(gap for when, gap in shown if when - start <= EARLY)
    return result, seconds, early, last


def on_the_grid():
    if not has_data():
        return
    header("Points", "Facilities", "Worst trip", f"Gap at {EARLY} s", f"Gap at {LIMIT} s", "Goal")
    for name, count in [*product(("rat783", "u1060", "rl1323", "u1817"), (20, 50, 100)), ("pcb3038", 50)]:
        result, seconds, early, last = gaps(name, count)
        goal = verdict("6%", last <= 0.06) if name == "pcb3038" else verdict("5%, 3%", early <= 0.05 and last <= 0.03)
        ending = f"proven in {duration(seconds)}" if result["PROVEN"] else f"{last:.2%}"
        row(name, count, f"{result['COST']:,.1f}", f"{early:.2%}", ending, goal)


def records():
    if not has_data():
        return
    with (DATA / "tsplib" / "straight_line_records.csv").open() as table:
        known = {(each["instance"], int(each["count"])): float(each["best_known"]) for each in csv.DictReader(table)}
    header("Points", "Facilities", "Worst trip", "Above the record", "Gap", "Goal")
    proofs = []
    for name, count in product(("u1060", "rl1323", "u1817"), (10, 40, 70, 100)):
        x, y = tsplib_points(name)
        costs, start = np.hypot(x - x[:, None], y - y[:, None]), time.perf_counter()
        choice = choose(costs, count=count, time_limit=LIMIT)
        seconds, above = time.perf_counter() - start, choice.cost / known[name, count] - 1
        # The records have two decimals.
        if choice.lower_bound > known[name, count] + 0.01:
            raise SystemExit(f"The bound {choice.lower_bound} is above the record for {name} with {count}")
        ending = f"proven in {duration(seconds)}" if choice.proven else f"{1 - choice.lower_bound / choice.cost:.2%}"
        row(name, count, f"{choice.cost:,.2f}", f"{above:.2%}", ending, verdict("2%", above <= 0.02))
        proofs.append(choice.proven)
    row("All", "", "", "", f"{sum(proofs)} of {len(proofs)} proven", verdict("half", 2 * sum(proofs) >= len(proofs)))
