"""The thread and the process that HiGHS runs in."""

import gc
import multiprocessing
import os
import select
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
import scipy.optimize
from paths import ROOT

from rectilinear_minimax.core.plans import Clock
from rectilinear_minimax.core.plans.clock import OutOfTimeError
from rectilinear_minimax.core.plans.solvers import UndecidedError, highs
from rectilinear_minimax.core.plans.solvers.highs import running
from rectilinear_minimax.core.plans.solvers.quota import Quota
from rectilinear_minimax.core.support.errors import CancelledError
from rectilinear_minimax.core.support.feedback import Feedback

# Each candidate covers two of three points: one and a half cover them all, but it takes two whole ones.
TRIANGLE = ~np.eye(3, dtype=bool)
# Whether 30 of these cover everything is far more than HiGHS can settle during a test.
HARD = np.random.default_rng(0).random((2000, 1500)) < 0.05
PYTHON = f"python{sys.version_info.major}.{sys.version_info.minor}"
CANCEL_AND_EXIT = """
import numpy as np, scipy.optimize, threading
from core.support.errors import CancelledError
from core.support.feedback import Feedback
from core.plans import Clock
from core.plans.solvers import highs

scipy.optimize.milp = lambda *_, **__: threading.Event().wait()
feedback = Feedback()
feedback.cancelled = iter([False, True]).__next__
try:
    highs.whole_cover(np.eye(3, dtype=bool), np.full(3, -1), 3, Clock(60, feedback))
except CancelledError:
    print("cancelled")
"""
# Prints the ids of its processes once the solver has taken a problem that it will not finish.
SOLVE_FOR_AN_HOUR = """
import numpy as np, subprocess
from core.support.feedback import Feedback
from core.plans import Clock
from core.plans.solvers import highs
from core.plans.solvers.highs import solver

started, popen, send = [], subprocess.Popen, solver.send
subprocess.Popen = lambda *given, **named: started.append(popen(*given, **named)) or started[-1]
solver.send = lambda *given: send(*given) or print(*(each.pid for each in started), flush=True)
highs.whole_cover(np.random.default_rng(0).random((2000, 1500)) < 0.05, np.full(2000, -1), 30, Clock(3600, Feedback()))
"""


class Logging(Feedback):
    def __init__(self):
        super().__init__()
        self.lines = []

    def info(self, message):
        self.lines.append(message)


class Cancelling(Feedback):
    """Once the solve has begun."""

    def __init__(self, after=1):
        super().__init__()
        self.looks_left = after

    def cancelled(self):
        self.looks_left -= 1
        return self.looks_left < 0


def cover(covers, count, clock=None):
    return highs.whole_cover(covers, np.full(len(covers), -1), count, clock or Clock(60, Feedback()))


def solve():
    return len(cover(TRIANGLE, 2))


@pytest.fixture
def processes(monkeypatch):
    """Those that were started, when every problem counts as large: each solver, and then its watchdog."""
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(running, "MOST_ENTRIES", 0)
    monkeypatch.setattr(
        subprocess, "Popen", lambda *given, **named: started.append(popen(*given, **named)) or started[-1]
    )
    return started


def test_whole_covers():
    assert (cover(TRIANGLE, 1), solve()) == (None, 2)


def test_a_failure_is_neither_a_proof_nor_the_time_limit(monkeypatch):
    failure = scipy.optimize.OptimizeResult(status=4, x=None, message="Solve error")
    monkeypatch.setattr(scipy.optimize, "milp", lambda *_, **__: failure)
    with pytest.raises(UndecidedError, match="Solve error"):
        solve()


def test_runs_from_any_thread_share_one_that_lives_on(monkeypatch):
    milp, threads = scipy.optimize.milp, []
    monkeypatch.setattr(
        scipy.optimize,
        "milp",
        lambda *given, **named: threads.append(threading.current_thread()) or milp(*given, **named),
    )
    for _ in range(20):
        run = threading.Thread(target=solve)
        run.start()
        run.join()
    assert threads == threads[:1] * 20
    assert threads[0].is_alive()


def test_an_error_reaches_the_caller_and_spoils_no_later_run(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(scipy.optimize, "milp", lambda *_, **__: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            solve()
    assert solve() == 2


def test_a_cancelled_solve_does_not_hold_up_the_next_run(monkeypatch):
    release, ended = threading.Event(), threading.Event()
    with monkeypatch.context() as patch:
        patch.setattr(scipy.optimize, "milp", lambda *_, **__: (release.wait(60), ended.set()))
        with pytest.raises(CancelledError):
            cover(TRIANGLE, 2, Clock(60, Cancelling()))
    assert (solve(), ended.is_set()) == (2, False)
    release.set()
    ended.wait()


def test_a_cancelled_solve_does_not_hold_up_the_exit():
    done = subprocess.run(
        [sys.executable, "-Bc", CANCEL_AND_EXIT], cwd=ROOT, capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stdout) == (0, "cancelled\n"), done.stderr


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_gets_a_thread_of_its_own():
    solve()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solve).get(120) == 2


def test_one_process_serves_a_run_with_the_same_answers_and_ends_with_it(processes, monkeypatch):
    covers = np.random.default_rng(1).random((30, 25)) < 0.3
    people, lots = np.arange(1.0, 26), np.arange(30) // 2

    def answers(clock):
        chosen, bound, finished = highs.maximal_cover(covers, people, people == 1, Quota.of(3, lots), clock)
        return cover(covers, 2, clock), cover(covers, 8, clock).tolist(), chosen.tolist(), bound, finished

    with monkeypatch.context() as patch:
        patch.setattr(scipy.optimize, "milp", lambda *_, **__: 1 / 0)
        apart = answers(Clock(60, Feedback()))
    gc.collect()
    assert [process.poll() is None for process in processes] == [False, False]
    monkeypatch.setattr(running, "MOST_ENTRIES", np.inf)
    assert apart == answers(Clock(60, Feedback()))


def test_a_small_solve_that_takes_long_moves_to_a_process(processes, monkeypatch):
    monkeypatch.setattr(running, "MOST_ENTRIES", np.inf)
    stopped = scipy.optimize.OptimizeResult(status=1, x=None)
    monkeypatch.setattr(scipy.optimize, "milp", lambda *_, **__: stopped)
    assert (solve(), len(processes)) == (2, 2)


def test_cancel_ends_the_process(processes):
    clock = Clock(3600, Cancelling(after=12))
    with pytest.raises(CancelledError):
        cover(HARD, 30, clock)
    assert [process.poll() is None for process in processes] == [False, False]


def test_the_time_limit_is_no_proof(processes):
    with pytest.raises(OutOfTimeError):
        cover(HARD, 30, Clock(1.5, Feedback()))


@pytest.mark.skipif(not hasattr(os, "pidfd_open"), reason="only Linux can wait for a process that is not a child")
def test_the_processes_end_when_their_parent_is_killed_during_a_solve():
    with subprocess.Popen([sys.executable, "-Bc", SOLVE_FOR_AN_HOUR], cwd=ROOT, stdout=subprocess.PIPE) as parent:
        children = [os.pidfd_open(int(word)) for word in parent.stdout.readline().split()]
        parent.kill()
    survivors = [child for child in children if not select.select([child], [], [], 60)[0]]
    for child in survivors:
        signal.pidfd_send_signal(child, signal.SIGKILL)
    for child in children:
        os.close(child)
    assert (len(children), survivors) == (2, [])


def write_program(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


@pytest.mark.parametrize(
    ("executable", "own"),
    [
        ("bin/qgis-bin.exe", "prefix/python.exe"),
        ("MacOS/QGIS", f"MacOS/{PYTHON}"),
        ("MacOS/QGIS", f"MacOS/bin/{PYTHON}"),
        ("conda/bin/python3", f"prefix/bin/{PYTHON}"),
        (f"conda/bin/{PYTHON}", f"prefix/bin/{PYTHON}"),
    ],
)
def test_the_python_that_came_with_qgis_is_found(executable, own, processes, monkeypatch, tmp_path):
    write_program(tmp_path / executable, "exit 1")
    write_program(tmp_path / own, f'exec "{sys.executable}" "$@"')
    monkeypatch.setattr(sys, "executable", str(tmp_path / executable))
    monkeypatch.setattr(sys, "base_exec_prefix", str(tmp_path / "prefix"))
    monkeypatch.setattr(scipy.optimize, "milp", lambda *_, **__: 1 / 0)
    assert (solve(), processes[0].args[0]) == (2, str(tmp_path / own))


@pytest.mark.parametrize(
    ("script", "mode", "cause"),
    [
        (None, None, f"{PYTHON} was not found"),
        ("exit 0", 0o644, "Permission denied"),
        ("exit 1", 0o755, "python.exe stopped"),
        ("echo Fatal Python error: no encodings", 0o755, "python.exe stopped"),
    ],
)
def test_without_a_working_python_solves_stay_here_and_the_log_says_so_once(
    script, mode, cause, processes, monkeypatch, tmp_path
):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "qgis-bin.exe"))
    monkeypatch.setattr(sys, "base_exec_prefix", str(tmp_path))
    (tmp_path / "qgis-bin.exe").touch()
    if script:
        write_program(tmp_path / "python.exe", script)
        (tmp_path / "python.exe").chmod(mode)
    clock = Clock(60, Logging())
    assert [len(cover(TRIANGLE, 2, clock)) for _ in range(3)] == [2] * 3
    (line,) = clock.feedback.lines
    assert cause in line
    assert all(process.poll() is not None for process in processes)
