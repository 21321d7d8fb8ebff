"""Running HiGHS so that Cancel and the time limit are heard.

HiGHS cannot be interrupted, and in scipy 1.10 it holds up every other Python thread. So it gets only a moment here, and
a solve that needs longer starts again in another process. It takes the same path in both.
"""

from __future__ import annotations

import time
import weakref
from collections.abc import Callable
from concurrent.futures import wait
from functools import partial

from ....support.text import tr
from ...clock import Clock, OutOfTimeError
from .apart import NoProcessError, SolverProcess
from .solver import STOPPED, Message, solve
from .worker import Worker

# Seconds. With more entries than this, HiGHS can go far longer than that moment without a look at its clock.
MOMENT, MOST_ENTRIES = 0.3, 30_000
# At the time limit, HiGHS has this many more seconds to hand over the best that it found.
GRACE = 1.0

# A run keeps its process for later solves, and it ends with the run's clock.
_processes: weakref.WeakKeyDictionary[Clock, SolverProcess] = weakref.WeakKeyDictionary()
# The runs whose process has failed. They do not try again.
_without_process: weakref.WeakSet[Clock] = weakref.WeakSet()


def run(problem: Message, clock: Clock) -> Message:
    """If the problem has "seconds", it gets no more than those."""
    if clock in _without_process:
        return _awaited(solve, problem, clock.left(), clock)
    if clock not in _processes and len(problem["entries"]) <= MOST_ENTRIES:
        answer = _awaited(solve, problem, min(clock.left(), MOMENT), clock)
        if answer["status"] != STOPPED or not clock.spare() or problem.get("seconds", 1e9) <= MOMENT:
            return answer
    try:
        return _apart(problem, clock)
    except NoProcessError as error:
        _without_process.add(clock)
        clock.feedback.info(
            tr(
                "The solver HiGHS cannot run in a process of its own: {cause}. The answer is not affected, but Cancel "
                "may have to wait until the time limit.",
                cause=error,
            )
        )
    return _awaited(solve, problem, clock.left(), clock)


def _apart(problem: Message, clock: Clock) -> Message:
    if clock not in _processes:
        _processes[clock] = SolverProcess()
        weakref.finalize(clock, _processes[clock].end)
    try:
        return _awaited(_processes[clock].solve, problem, clock.left(), clock)
    except BaseException:
        _processes.pop(clock).end()
        raise


def _awaited(solver: Callable[[Message], Message], problem: Message, seconds: float, clock: Clock) -> Message:
    deadline = time.time() + min(seconds, problem.get("seconds", 1e9), 1e9)
    future = Worker.idle().submit(partial(solver, problem | {"deadline": deadline}))
    give_up = time.monotonic() + clock.spare() + GRACE
    while not wait([future], timeout=0.1).done:
        clock.feedback.check()
        if time.monotonic() > give_up:
            raise OutOfTimeError
    answer: Message = future.result()
    return answer
