"""One call of HiGHS. Run as a program, it answers the problems on its input until that ends.

It imports nothing of the plugin, so that any Python with numpy and scipy can run it.
"""

from __future__ import annotations

import importlib
import io
import os
import sys
import time
from typing import IO, Any

import numpy as np

OPTIMAL, STOPPED, INFEASIBLE = 0, 1, 2
# Named arrays and numbers: a problem, or its answer.
Message = dict[str, Any]


def solve(problem: Message) -> Message:
    """The status and its message, the values if there are any, and a bound on the objective if there is one."""
    optimize, sparse = map(importlib.import_module, ("scipy.optimize", "scipy.sparse"))
    shape = len(problem["lower"]), len(problem["objective"])
    matrix = sparse.csc_matrix((problem["entries"], problem["rows"], problem["starts"]), shape=shape)
    seconds = max(float(problem["deadline"]) - time.time(), 0.001)
    if "wants_prices" in problem:
        return _with_prices(optimize, problem, matrix, seconds)
    result = optimize.milp(
        problem["objective"],
        constraints=optimize.LinearConstraint(matrix, problem["lower"], problem["upper"]),
        integrality=problem["is_whole"].astype(int),
        bounds=optimize.Bounds(0, 1),
        options={
            "mip_rel_gap": float(problem["gap"]),
            "presolve": bool(problem["presolve"]),
            "time_limit": seconds,
        },
    )
    answer = {"status": result.status, "values": result.x, "bound": getattr(result, "mip_dual_bound", None)}
    answer["message"] = getattr(result, "message", "")
    return {name: value for name, value in answer.items() if value is not None}


def _with_prices(optimize: Any, problem: Message, matrix: Any, seconds: float) -> Message:
    """For a linear programme whose rows have only upper bounds. A price is what one more unit of a row would save."""
    options = {"presolve": bool(problem["presolve"]), "time_limit": seconds}
    result = optimize.linprog(
        problem["objective"], matrix, problem["upper"], bounds=(0, 1), method="highs-ds", options=options
    )
    answer = {"status": result.status, "message": result.message}
    return answer | {"values": result.x, "prices": -result.ineqlin.marginals} if result.status == OPTIMAL else answer


def send(message: Message, pipe: IO[bytes]) -> None:
    packed = io.BytesIO()
    np.savez(packed, **message)
    pipe.write(len(packed.getvalue()).to_bytes(8, "little") + packed.getvalue())
    pipe.flush()


def receive(pipe: IO[bytes]) -> Message:
    size = int.from_bytes(pipe.read(8), "little")
    # Text that a broken Python prints would read as an absurd size.
    if not 0 < size < 2**40 or len(packed := pipe.read(size)) < size:
        raise EOFError
    with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:
        return {name: arrays[name][()] for name in arrays}


def serve() -> None:
    # Whatever HiGHS prints must not get among the answers.
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
            send(solve(receive(sys.stdin.buffer)), answers)


if __name__ == "__main__":
    serve()
