"""The programmes for capacities. An arc is a row that may go to a column, and its variable is a share."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ....support.arrays import Array
from ....support.libraries import need
from ...clock import Clock, OutOfTimeError
from .models import LARGEST, TOLERANCE, Row, check, solve_model
from .solver import INFEASIBLE, OPTIMAL

# Of a capacity.
SLIGHT = 1e-3


class Arcs(NamedTuple):
    row: Array
    column: Array
    # Of the whole row: what it costs there, the room that it takes, and its people.
    cost: Array
    load: Array
    people: Array


class Assigned(NamedTuple):
    # Of each arc; None if no plan was found.
    shares: Array | None
    # On the objective; infinite if there is no plan.
    bound: float


def shifts(arcs: Arcs, source: Array, room: Array, overflow: float, clock: Clock) -> tuple[Array, Array]:
    """The share of its row that moves along each arc, from that arc's `source` column; and the price of room.

    Starting from a plan, and not from nothing, leaves the simplex method few steps to take. `room` is negative in a
    column that is too full, and each unit that stays there costs `overflow`.
    """
    count, full = len(arcs.row), np.flatnonzero(room < 0)
    unit, each, width = _unit(arcs.load), np.arange(count), count + len(full)
    loads = _matrix(
        np.concatenate([arcs.load, -arcs.load, room[full]]) / unit,
        np.concatenate([arcs.column, source, full]),
        np.concatenate([each, each, np.arange(count, width)]),
        (len(room), width),
    )
    # A row with one arc needs only that variable's bound.
    shared = np.flatnonzero(np.bincount(arcs.row)[arcs.row] > 1)
    rows = [(loads, -np.inf, room / unit), (_sums(arcs.row[shared], shared, width), -np.inf, 1)]
    scale = 1 / _unit(np.abs(arcs.cost), np.median)
    objective = scale * np.append(arcs.cost, -overflow * room[full])
    answer = solve_model(objective, rows, np.zeros(width, bool), clock, presolve=False, wants_prices=True)
    check(answer)
    if answer["status"] != OPTIMAL:
        raise OutOfTimeError
    return answer["values"][:count], (answer["prices"][: len(room)] / (scale * unit)).clip(0)


def assignment(
    arcs: Arcs,
    room: Array,
    is_optional: Array,
    count: int,
    needed: float,
    clock: Clock,
    *,
    split: bool,
    **options: float,
) -> Assigned:
    """The lowest cost that places the `needed` people, with at most `count` of the optional columns open.

    The options are HiGHS's relative `gap`, and its `seconds`.
    """
    size, optional = len(arcs.row), np.flatnonzero(is_optional)
    each, width, unit = np.arange(size), size + len(optional), _unit(arcs.load)
    opening = size + np.cumsum(is_optional) - 1
    loads = np.append(arcs.load, -room[optional]) / unit, np.append(arcs.column, optional), np.arange(width)
    everyone = float(arcs.people[np.unique(arcs.row, return_index=True)[1]].sum())
    if needed > everyone * (1 + 1e-12):
        return Assigned(None, np.inf)
    all_must = needed >= everyone * (1 - 1e-12)
    # Tying each arc to its column's opening gives a better bound. With no costs to bound, it is quicker to say only
    # that each row needs an open column. A load that is lost in the tolerance must still be tied.
    is_cover = all_must and not split and not arcs.cost.any()
    linked = np.flatnonzero(is_optional[arcs.column] & ((arcs.load < SLIGHT * room[arcs.column]) | (not is_cover)))
    links = np.tile(np.arange(len(linked)), 2), np.append(linked, opening[arcs.column[linked]])
    rows: list[Row] = [
        (_sums(arcs.row, each, width), float(all_must), 1),
        (_matrix(*loads, (len(room), width)), -np.inf, np.where(is_optional, 0, room) / unit),
        (_matrix(np.repeat([1.0, -1.0], len(linked)), *links, (len(linked), width)), -np.inf, 0),
        ((np.arange(width) >= size)[None], 0, count),
    ]
    if is_cover:
        own = ~np.isin(arcs.row, arcs.row[~is_optional[arcs.column]])
        rows.append((_sums(arcs.row[own], opening[arcs.column[own]], width), 1, np.inf))
    if needed > 0 and not all_must:
        crowd = _unit(arcs.people)
        rows.append((np.append(arcs.people / crowd, np.zeros(len(optional)))[None], needed / crowd, np.inf))
    # A power of two keeps whole costs whole, which HiGHS can use.
    scale = 2.0 ** np.floor(np.log2(LARGEST / (np.abs(arcs.cost).max() or 1)))
    is_whole = np.append(np.full(size, not split), np.ones(len(optional), dtype=bool))
    objective = np.append(scale * arcs.cost, np.zeros(len(optional)))
    answer = solve_model(objective, rows, is_whole, clock, presolve=False, **options)
    check(answer)
    if answer["status"] == INFEASIBLE:
        return Assigned(None, np.inf)
    bound = answer.get("bound", -np.inf)
    if not is_whole.any():
        # A linear programme comes with no bound but its optimum.
        bound = objective @ answer["values"] if answer["status"] == OPTIMAL else -np.inf
    shares = answer["values"][:size] if "values" in answer else None
    return Assigned(shares, float((bound - TOLERANCE) / scale) if np.isfinite(bound) else -np.inf)


def _unit(values: Array, middle: Any = np.mean) -> float:
    """HiGHS's tolerances are absolute, so figures are given to it in a unit of their own size: a power of two."""
    return float(2.0 ** np.rint(np.log2(middle(values[values > 0])))) if values.any() else 1.0


def _matrix(values: Array, rows: Array, columns: Array, shape: tuple[int, int]) -> Any:
    return need("scipy.sparse").csr_matrix((values, (rows, columns)), shape=shape)


def _sums(group: Array, variables: Array, width: int) -> Any:
    names, place = np.unique(group, return_inverse=True)
    return _matrix(np.ones(len(group)), place, variables, (len(names), width))
