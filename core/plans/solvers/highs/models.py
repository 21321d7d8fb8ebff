"""The integer programmes that HiGHS is given."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ....support.arrays import Array
from ....support.errors import MissingLibraryError
from ....support.libraries import need, shortfall
from ...clock import Clock, OutOfTimeError
from .. import UndecidedError
from ..lots import NO_LOT
from ..quota import Quota
from .running import run
from .solver import INFEASIBLE, OPTIMAL, STOPPED, Message

# Some constraints: their matrix, and their lower and upper bounds.
Row = tuple[Any, Any, Any]
# HiGHS's tolerances are absolute, and about this large. It is given an objective whose largest term is about LARGEST.
TOLERANCE, LARGEST = 1e-6, 2.0**14


class Found(NamedTuple):
    chosen: Array | None
    bound: float
    is_finished: bool


def available() -> bool:
    try:
        need("scipy.optimize")
    except MissingLibraryError:
        return False
    return True


def why_unavailable() -> str:
    return shortfall("scipy.optimize")


def whole_cover(covers: Any, lots: Array, count: int, clock: Clock, needs: Array | None = None) -> Array | None:
    """Any `count` sites or fewer that cover every point; None if there are none. `covers` may be sparse.

    A point `needs` one site, unless that says more. Raises UndecidedError if HiGHS fails.
    """
    ones = np.ones(len(lots))
    demands = (
        [(covers.T, 1, np.inf)] if needs is None else [(covers.T[needs == each], each, np.inf) for each in set(needs)]
    )
    rows = [*demands, *_lot_rows(lots, len(lots)), (ones[None], 0, count)]
    # Any cover will do, so no gap is too wide. Presolve finds little in columns that are already maximal.
    answer = solve_model(ones, rows, ones, clock, gap=1.0, presolve=False)
    check(answer)
    if answer["status"] == STOPPED:
        raise OutOfTimeError
    return None if answer["status"] == INFEASIBLE else np.flatnonzero(answer["values"] > 0.5)


def maximal_cover(
    covers: Array, people: Array, is_required: Array, quota: Quota, clock: Clock, needs: Array | None = None
) -> Found:
    """The sites that cover most people and every required point. Raises UndecidedError if HiGHS fails.

    The variables are a 0 or 1 for each site, and for each point the share of it that is covered. The people appear only
    in the objective: in a row, a million times HiGHS's tolerance would be a whole person. A point that `needs` several
    sites is covered wholly or not at all.
    """
    sparse, (sites, points) = need("scipy.sparse"), covers.shape
    needs = np.ones(points) if needs is None else needs
    # A power of two scales without rounding.
    scale = 2.0 ** np.floor(np.log2(LARGEST / (people.max() or 1)))
    is_whole, shares = (
        np.append(np.ones(sites, dtype=bool), needs > 1),
        sparse.eye(points, sites + points, sites, format="csr"),
    )
    rows = [
        (sparse.hstack([sparse.csr_matrix(covers.T, dtype=float), -sparse.diags(needs.astype(float))]), 0, np.inf),
        (shares[np.flatnonzero(is_required)], 1, np.inf),
        *_lot_rows(quota.lots, sites + points),
    ]
    for group, count in enumerate(quota.counts):
        rows.append((np.append(quota.group == group, np.zeros(points))[None], 0, count))
    answer = solve_model(np.append(np.zeros(sites), -scale * people), rows, is_whole, clock, gap=0.0, presolve=False)
    check(answer)
    if answer["status"] == INFEASIBLE:
        return Found(None, -np.inf, True)
    chosen = np.flatnonzero(answer["values"][:sites] > 0.5) if "values" in answer else None
    bound = answer.get("bound", -np.inf)
    most = float((TOLERANCE - bound) / scale) if np.isfinite(bound) else np.inf
    return Found(chosen, most, answer["status"] == OPTIMAL)


def check(answer: Message) -> None:
    """A failure is neither a proof nor the end of the time."""
    if answer["status"] not in (OPTIMAL, STOPPED, INFEASIBLE):
        raise UndecidedError(str(answer["message"]))


def _lot_rows(lots: Array, variables: int) -> list[Row]:
    if not len(sites := np.flatnonzero(lots != NO_LOT)):
        return []
    lot = np.unique(lots[sites], return_inverse=True)[1]
    entries = np.ones(len(sites)), (lot, sites)
    return [(need("scipy.sparse").csr_matrix(entries, shape=(lot.max() + 1, variables)), 0, 1)]


def solve_model(objective: Array, rows: list[Row], is_whole: Array, clock: Clock, **options: float) -> Message:
    sparse = need("scipy.sparse")
    matrix = sparse.vstack([sparse.csr_matrix(part, dtype=float) for part, _, _ in rows]).tocsc()
    lower, upper = (np.concatenate([np.full(row[0].shape[0], row[side], float) for row in rows]) for side in (1, 2))
    problem = {"objective": objective, "is_whole": is_whole, "lower": lower, "upper": upper}
    problem |= {"entries": matrix.data, "rows": matrix.indices, "starts": matrix.indptr}
    return run(problem | options, clock)
