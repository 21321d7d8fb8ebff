"""Timing, memory, and the rows of the tables."""

import json
import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from headless import ROOT

SPOPT_PATIENCE = 300
TEMPORARY = "TEMPORARY_OUTPUT"
DATA = Path(__file__).parents[3] / "shared" / "data"


def timed(work, repeats=3):
    """The shortest of a few runs, in seconds, and the result."""
    best = math.inf
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def processed(tool, **parameters):
    import processing

    return processing.run(
        tool, {name: str(value) if isinstance(value, Path) else value for name, value in parameters.items()}
    )


def in_new_process(tool, **parameters):
    """The tool's numbers, with its "seconds", those of its "search", and its peak "bytes" above QGIS's own."""
    command = [sys.executable, "-m", "benchmarks.one_run", tool, json.dumps(parameters, default=str)]
    ended = subprocess.run(
        command,
        cwd=ROOT / "scripts",
        check=True,
        capture_output=True,
        text=True,
    )
    return json.loads(ended.stdout.splitlines()[-1])


def spopt(**arrays):
    """Its seconds and its objective, which is None if it was stopped."""
    with tempfile.TemporaryDirectory() as folder:
        np.savez(f"{folder}/table.npz", **arrays)
        command = [os.environ["SPOPT_PYTHON"], Path(__file__).with_name("spopt_run.py"), f"{folder}/table.npz"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
            try:
                return json.loads(process.communicate(timeout=SPOPT_PATIENCE)[0])
            except subprocess.TimeoutExpired:
                # With its solver, which is a process of its own.
                os.killpg(process.pid, signal.SIGKILL)
                return SPOPT_PATIENCE, None


def agree(found, expected, tolerance=1e-9):
    if not math.isclose(found, expected, rel_tol=tolerance):
        raise SystemExit(f"The answers differ: {found} and {expected}")


def header(*names):
    row(*names)
    row(*["---"] * len(names))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def verdict(goal, met):
    return goal if met else f"{goal}: MISSED"


def ratio_header():
    header("Work", "Time", "Beside", "Its time", "Ratio", "Goal")


def ratio(work, ours, other, theirs, *, at_most=None, faster=None):
    share = f"{theirs / ours:,.1f}× faster" if faster else f"{ours / theirs:.2f}× its time"
    goal = ""
    if faster:
        goal = verdict(f"{faster:,}× faster", theirs >= faster * ours)
    elif at_most:
        goal = verdict(f"at most {at_most}×", ours <= at_most * theirs)
    row(work, duration(ours), other, duration(theirs), share, goal)


def has_data():
    if not DATA.is_dir():
        print("The rows on real data are left out: it is not in ../shared/data.\n")
    return DATA.is_dir()
