"""Can `count` candidate sites cover every point? `covers[c, p]` says whether candidate c covers point p."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from typing import Any

import numpy as np

from ..arrays import Array
from ..feedback import Feedback
from ..libraries import need

SHORT_SEARCH, LONG_SEARCH = 60, 1500
HIGHS_OPTIMAL, HIGHS_INFEASIBLE = 0, 2


class OutOfTimeError(Exception):
    pass


class UndecidedError(Exception):
    """The cheap tests found neither a cover nor a proof that there is none."""


class Clock:
    def __init__(self, seconds: float, feedback: Feedback) -> None:
        self._end, self._feedback = time.monotonic() + seconds, feedback

    def left(self) -> float:
        """The seconds left. Raises if there are none, or if the run was cancelled."""
        self._feedback.check()
        if (seconds := self._end - time.monotonic()) <= 0:
            raise OutOfTimeError
        return seconds

    def wait_for(self, work: Callable[[], Any]) -> Any:
        """HiGHS cannot be interrupted, so it runs beside us; after Cancel it is left to reach its own time limit."""
        future: Future[Any] = Future()

        def attend() -> None:
            try:
                future.set_result(work())
            except Exception as error:
                future.set_exception(error)

        threading.Thread(target=attend, daemon=True).start()
        while not wait([future], timeout=0.1).done:
            self._feedback.check()
        return future.result()


def find_cover(covers: Array, start: Array, exact: bool, clock: Clock) -> Array | None:
    """As many candidates as `start` has, or fewer, that cover everything; None if that is proven impossible.

    Swaps find most covers, and the linear relaxation gives most proofs. HiGHS's branch and bound settles the rest.
    Nothing here depends on the time taken, so a run that ends by itself always takes the same path.
    """
    if not covers.any(axis=0).all():
        return None
    if (found := _swap(covers, start, SHORT_SEARCH, clock)) is not None:
        return found
    relaxed = _highs(covers, None, clock)
    if relaxed.fun > len(start) + 1e-4:
        return None
    if (found := _swap(covers, np.argsort(-relaxed.x, kind="stable")[: len(start)], LONG_SEARCH, clock)) is not None:
        return found
    if not exact:
        raise UndecidedError
    solved = _highs(covers, len(start), clock)
    return None if solved.status == HIGHS_INFEASIBLE else np.flatnonzero(solved.x > 0.5)


def _swap(covers: Array, start: Array, steps: int, clock: Clock) -> Array | None:
    """Swap one candidate at a time. Points that stay uncovered gain weight, which leads out of dead ends."""
    rng = np.random.default_rng(0)
    chosen, weight = start.copy(), np.ones(covers.shape[1])
    sparse = need("scipy.sparse").csr_matrix(covers, dtype=float)
    last_slot = last_dropped = -1
    for _ in range(steps):
        clock.left()
        times = covers[chosen].sum(axis=0)
        if not len(bare := np.flatnonzero(times == 0)):
            return chosen
        weight[bare] += 1
        options = np.flatnonzero(covers[:, bare[rng.integers(len(bare))]])
        # Column s is the weight that would be uncovered without the candidate in slot s.
        at_stake = ((covers[chosen] == times) * weight).T
        left_bare = at_stake.sum(axis=0) - sparse[options] @ at_stake + rng.random(len(options))[:, None] / 2
        left_bare[options == last_dropped] += weight.sum()
        if last_slot >= 0 and len(chosen) > 1:
            left_bare[:, last_slot] = np.inf
        option, last_slot = divmod(int(left_bare.argmin()), len(chosen))
        last_dropped, chosen[last_slot] = chosen[last_slot], options[option]
    return None


def _highs(covers: Array, count: int | None, clock: Clock) -> Any:
    """With a count, any whole cover of at most that size. Without, the smallest fractional cover."""
    optimize, ones = need("scipy.optimize"), np.ones(len(covers))
    constraints = [optimize.LinearConstraint(need("scipy.sparse").csc_matrix(covers.T, dtype=float), 1, np.inf)]
    if count is not None:
        constraints.append(optimize.LinearConstraint(ones[None], 0, count))
    solve = partial(
        optimize.milp,
        ones,
        constraints=constraints,
        integrality=ones * (count is not None),
        bounds=optimize.Bounds(0, 1),
        # Any cover will do, so no gap is too wide. Presolve finds little in columns that are already maximal.
        options={"time_limit": clock.left(), "mip_rel_gap": 1.0, "presolve": False},
    )
    result = clock.wait_for(solve)
    if result.status not in (HIGHS_OPTIMAL, HIGHS_INFEASIBLE):
        raise OutOfTimeError
    return result
