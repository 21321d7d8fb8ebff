"""Small questions with capacities, and their answers from a plain integer programme. Nothing here uses the product."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


class Case(NamedTuple):
    costs: np.ndarray
    people: np.ndarray
    load: np.ndarray
    capacity: np.ndarray
    is_optional: np.ndarray
    count: int
    split: bool


def drawn_case(seed, split, is_short, rows=None):
    """With ties, repeated places, full and closed facilities, fractions of people, and places out of reach."""
    rng = np.random.default_rng(seed)
    rows, columns = rows or rng.integers(3, 13), rng.integers(2, 7)
    homes, sites = rng.integers(0, 12, (rows, 1, 2)), rng.integers(0, 12, (columns, 2))
    costs = np.abs(homes - sites).sum(axis=2) * rng.choice([1, 0.37, 1000])
    if rng.random() < 0.3:
        costs = np.where(costs <= np.quantile(costs, 0.6), costs, np.inf)
    people = rng.integers(1, 30, rows) * rng.choice([1, 1, 0.13, 1000.0])
    load = people if split or rng.random() < 0.7 else rng.integers(0, 9, rows) * 1.0
    is_optional = rng.random(columns) < rng.choice([0, 0.6, 1])
    count = int(rng.integers(is_optional.all(), 4))
    open_at_once = max(1, np.count_nonzero(~is_optional) + min(count, is_optional.sum()))
    capacity = rng.uniform(0.7, 1.3, columns) * load.sum() * (0.7 if is_short else 1.4) / open_at_once
    capacity = (np.round(capacity) if rng.random() < 0.6 else capacity) * (rng.random(columns) > 0.1)
    return Case(costs * 1.0, people, load, capacity, is_optional, count, split)


def optimum(case, worst_first):
    """The people left unplaced, the lowest worst cost that leaves no more, and the lowest total for the goal."""
    people = np.repeat(case.people / case.people.sum(), len(case.capacity))
    most = -_least(case, -people, np.inf, 0)
    if most < 1e-9:
        return case.people.sum(), 0, 0
    limits = np.unique(case.costs[np.isfinite(case.costs)])
    worst = next(limit for limit in limits if -_least(case, -people, limit, 0) > most - 1e-7)
    costs = np.where(np.isfinite(case.costs), case.costs, 0).ravel() / (limits[-1] or 1)
    total = _least(case, people * costs, worst if worst_first else np.inf, most - 1e-9)
    return case.people.sum() * (1 - most), worst, total * case.people.sum() * (limits[-1] or 1)


def _least(case, objective, limit, share):
    """The variables are x[row, column], and then whether each column is open."""
    rows, columns = case.costs.shape
    unit = case.load.mean() or 1
    by_row, by_column = np.kron(np.eye(rows), np.ones(columns)), np.tile(np.eye(columns), rows)
    constraints = [
        LinearConstraint(np.hstack([by_row, np.zeros((rows, columns))]), 0, 1),
        LinearConstraint(np.hstack([by_column * (case.load @ by_row), -np.diag(case.capacity)]) / unit, -np.inf, 0),
        LinearConstraint(np.hstack([by_column, -rows * np.eye(columns)]), -np.inf, 0),
        LinearConstraint(np.append(np.zeros(rows * columns), case.is_optional), 0, case.count),
        LinearConstraint(1e3 * np.append(case.people @ by_row / case.people.sum(), np.zeros(columns)), 1e3 * share),
    ]
    is_allowed = np.isfinite(case.costs) & (case.costs <= limit) & (case.capacity > 0)
    found = milp(
        1e4 * np.append(objective, np.zeros(columns)),
        constraints=constraints,
        integrality=np.append(np.full(rows * columns, not case.split), np.ones(columns)),
        bounds=Bounds(0, np.append(is_allowed, np.ones(columns))),
        options={"mip_rel_gap": 0, "presolve": False},
    )
    assert found.success
    return found.fun / 1e4
