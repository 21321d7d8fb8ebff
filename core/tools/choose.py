"""`choose`: the front door for a table of costs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..answers.limits import refuse_large_allocation, refuse_large_table, refuse_too_few
from ..inputs.settings import Settings, goal_of_changes
from ..plans import BeyondReachError, Clock, Goal, Problem, Share, Solution
from ..plans.capacity import CapacityProblem, allocate, nearest_open
from ..plans.changes import Changes
from ..plans.dispatch import Delays, Dispatch
from ..plans.goals import goal_named, is_worst_first
from ..plans.table import TableSpace, TableTravel
from ..support.arrays import Array
from ..support.errors import InputError, NoSiteError
from ..support.feedback import Feedback
from ..support.text import id_list, number, ordinal, tr
from .solve import checked_column


@dataclass(frozen=True, eq=False)
class Choice:
    # The new facilities' columns, in ascending order.
    chosen: Array
    # The column that serves each row, new or existing; -1 if none of them reaches it.
    site_of: Array
    cost: float
    worst: float
    lower_bound: float
    proven: bool
    served: float
    served_bound: float | None
    mean: float = np.nan
    mean_bound: float | None = None
    # The existing facilities' columns that close, in ascending order.
    closed: Array = field(default_factory=lambda: np.empty(0, np.intp))
    # With capacities: the people who get no place.
    unplaced: float = 0.0


def choose(
    costs: Any,
    count: int = 2,
    *,
    existing: Sequence[int] | Array = (),
    cost_limit: float | None = None,
    people: Any = None,
    share: float = 100.0,
    goal: str | int = "automatic",
    time_limit: float = 60.0,
    due: int = 1,
    close: int | None = None,
    capacity: Any = None,
    load: Any = None,
) -> Choice:
    """Choose facilities among the columns of a table, such as one from a transit router.

    Args:
        costs: costs[demand, candidate]. Infinity is out of reach.
        count: The number of new facilities.
        existing: The columns of facilities that stay.
        cost_limit: A standard to meet.
        people: The people in each row. A row with none binds nothing.
        share: The percentage of people who must be served.
        goal: lowest_cost, fewest, most_people or lowest_mean. automatic is fewest with a limit, else lowest_cost.
        time_limit: Seconds for the search.
        due: 2 or 3 judges each row by its second or third nearest facility.
        close: How many of `existing` close, chosen together with the new ones. The count may then be 0, the automatic
            goal with a limit is most_people, and fewest closes as many as the limit allows.
        capacity: The room in every column, or in each. As many people as possible are then placed, each row whole and
            none beyond the limit. The count may be 0, and the goal is lowest_cost, and then the mean, or lowest_mean.
        load: With capacities, the room that each row takes. By default, its people.
    """
    settings = Settings.checked(
        count=count,
        cost_limit=cost_limit,
        share=share,
        goal=goal,
        time_limit=time_limit,
        due=due,
        close=close,
        **({} if capacity is None else {"capacity": None}),
    )
    table = _table(costs)
    everyone = Share(_people(people, len(table)), settings.share)
    standing, rows = _columns(existing, table.shape[1]), np.flatnonzero(everyone.people)
    if capacity is not None:
        if close is not None or settings.due > 1 or not everyone.is_everyone:
            raise InputError(tr("capacity cannot be combined with close, due or share."))
        return _with_capacities(table, standing, everyone.people, capacity, load, settings)
    if load is not None:
        raise InputError(tr("load is the room that a row takes, so it needs a capacity."))
    question = goal_named(
        settings.goal if close is None else goal_of_changes(settings),
        settings.count,
        settings.cost_limit,
        Share(everyone.people[rows], settings.share),
    )
    refuse_large_table(question, len(rows), table.shape[1])

    # The search needs finite costs, so out of reach becomes a cost that is worse than any other.
    farthest = max(float(table.max(where=np.isfinite(table), initial=0)), question.limit or 0)
    far, is_whole = 2 * farthest + 1, bool(np.isfinite(table).all())
    travel = TableTravel(table[everyone.peopled] if is_whole else np.minimum(table[everyone.peopled], far))
    if settings.due > 1:
        new = min(settings.count if question.USES_COUNT else table.shape[1], table.shape[1] - len(standing))
        refuse_too_few(settings.due, len(standing) + new, tr("Raise the count, or add columns."))
    dispatch = Dispatch(travel, Delays.none(), settings.due)
    *earlier, today = dispatch.arrivals(standing[None])[0]
    space = TableSpace(travel, np.inf if is_whole else farthest)
    least = space.floor
    if close is not None and (free := np.setdiff1d(np.arange(table.shape[1]), standing)).size:
        # A facility that closes is no candidate.
        space = TableSpace(TableTravel(travel.costs[:, free], free[None]), space.farthest)
    elif close is not None and settings.count:
        raise InputError(tr("Every column is an existing facility, so none can open. Add columns, or set count to 0."))
    problem = Problem(dispatch, space, question.share, standing[None], today, earlier, standing.tolist())
    _refuse_out_of_reach(problem, least, rows, question)
    clock = Clock(settings.time_limit, Feedback())
    try:
        if close is None:
            solution = question.solve(problem, clock)
        elif settings.due > 1:
            raise InputError(tr("close cannot be combined with due."))
        else:
            fixed = replace(problem, costs_today=np.full(len(rows), np.inf))
            changes = Changes(fixed, np.ascontiguousarray(travel.costs[:, standing].T), np.arange(len(standing)))
            solution = changes.solve(question, settings.close, clock)
    except BeyondReachError as beyond:
        raise _beyond_reach(rows[beyond.points], beyond.costs[0], far, question, settings.due) from None
    if not question.is_answered_by(problem, solution.costs):
        verdict = tr("No choice") if solution.proven else tr("No choice that was found in time")
        raise NoSiteError(
            tr("{verdict} of {count} column(s) reaches enough rows. Raise the count.", verdict=verdict, count=count)
        )
    return _choice(table, problem, solution, everyone, question)


def _with_capacities(
    table: Array, standing: Array, people: Array, capacity: Any, load: Any, settings: Settings
) -> Choice:
    rows, columns = np.flatnonzero(people), np.arange(table.shape[1])
    refuse_large_allocation(len(rows), len(columns))
    capacity = np.full(len(columns), capacity) if np.ndim(capacity) == 0 else capacity
    if np.shape(capacity) != columns.shape:
        raise InputError(tr("capacity must be a number, or one for each of the {count} columns.", count=len(columns)))
    capacity = checked_column("capacity", capacity, None, 0.0)
    load = people if load is None else checked_column("load", load, len(table), 0.0)
    costs = table if settings.cost_limit is None else np.where(table <= settings.cost_limit, table, np.inf)
    is_optional = ~np.isin(columns, standing)
    problem = CapacityProblem(costs[rows], people[rows], load[rows], capacity, is_optional, settings.count, split=False)
    found = allocate(problem, is_worst_first(settings.goal), Clock(settings.time_limit, Feedback()))
    plan = found.plan
    # A row with no people is no part of the plan, and so can have a column only if it takes no room.
    site_of = np.where(load == 0, nearest_open(costs, plan), -1)
    site_of[rows] = -1
    site_of[rows[plan.row]] = plan.column
    return Choice(
        chosen=np.setdiff1d(plan.column, standing),
        site_of=site_of,
        cost=plan.worst if plan.placed else np.nan,
        worst=plan.worst if plan.placed else np.nan,
        lower_bound=found.worst.least,
        proven=found.proven,
        served=100 * (1 - plan.unplaced / problem.everyone),
        served_bound=100 * (1 - found.unplaced.least / problem.everyone),
        mean=plan.mean,
        mean_bound=found.mean_bound,
        unplaced=plan.unplaced,
    )


def _choice(table: Array, problem: Problem, solution: Solution, everyone: Share, goal: Goal) -> Choice:
    columns, bounds = solution.sites[0], goal.outputs(solution)
    # A plan knows only the rows with people. The others are judged in the same way.
    site_of = columns[np.argsort(table[:, columns], axis=1, kind="stable")[:, problem.due - 1]]
    site_of[everyone.peopled] = columns[solution.site_of]
    costs = table[np.arange(len(table)), site_of]
    cost, least = everyone.cost(costs), solution.cost.least
    standard = cost if goal.limit is None else goal.limit
    new = columns[len(columns) - solution.plan.count :]
    return Choice(
        chosen=np.setdiff1d(new, problem.existing[0]),
        closed=np.setdiff1d(problem.existing[0], columns),
        site_of=np.where(np.isfinite(costs), site_of, -1),
        cost=cost,
        worst=float(costs[everyone.peopled].max()),
        lower_bound=least if least <= problem.space.farthest else np.inf,
        proven=solution.proven,
        served=problem.share.percent_of(problem.within(costs[everyone.peopled], standard)),
        served_bound=bounds.get("SERVED_BOUND"),
        mean=everyone.mean(costs),
        mean_bound=bounds.get("MEAN_BOUND"),
    )


def _table(costs: Any) -> Array:
    if np.ma.is_masked(costs):
        raise InputError(tr("costs has masked values. Use infinity for out of reach."))
    try:
        table = np.asarray(costs, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(tr("costs must be a table of numbers: {error}", error=error)) from None
    if table.ndim != 2 or not table.size:
        raise InputError(tr("costs must have the shape (demand, candidates), not {shape}.", shape=table.shape))
    # NaN fails the comparison too.
    if not table.min() >= 0:
        row, column = divmod(int(np.argmin(table >= 0)), table.shape[1])
        raise InputError(
            tr(
                "costs[{row}, {column}] is {value}, but must not be negative or NaN. Use infinity for out of reach.",
                row=row,
                column=column,
                value=table[row, column],
            )
        )
    return np.where(table > 1e150, np.inf, table) if table.max() > 1e150 else table


def _people(people: Any, rows: int) -> Array:
    counts = np.ones(rows) if people is None else checked_column("people", people, rows, 0.0)
    if not counts.any():
        raise InputError(tr("people adds up to zero, so there is nobody to serve."))
    return counts


def _columns(existing: Sequence[int] | Array | None, count: int) -> Array:
    columns = np.asarray([] if existing is None else list(existing) if np.iterable(existing) else existing)
    if columns.ndim != 1 or (
        columns.size and not (columns.dtype.kind in "iu" and 0 <= columns.min() <= columns.max() < count)
    ):
        raise InputError(
            tr("existing must list columns from 0 to {last}, not {given!r}.", last=count - 1, given=existing)
        )
    return np.unique(columns.astype(np.intp))


def _refuse_out_of_reach(problem: Problem, least: Array, rows: Array, goal: Goal) -> None:
    if not goal.is_answered_by(problem, least):
        raise InputError(
            tr(
                "No column reaches the row(s) {rows}. Leave them out{or_else}.",
                or_else=tr(", or lower the share") if goal.USES_SHARE else "",
                rows=id_list(rows[least > problem.space.farthest]),
            )
        )


def _beyond_reach(rows: Array, worst: float, far: float, goal: Goal, due: int) -> NoSiteError:
    return NoSiteError(
        tr(
            "No number of facilities can meet the cost limit of {limit}: the row(s) {rows} are out of reach, and the "
            "first costs {cost} even from its {best} column. Raise the limit.",
            limit=number(goal.limit or 0),
            rows=id_list(rows),
            best=tr("best") if due == 1 else tr("{nth} best", nth=ordinal(due)),
            cost=number(worst if worst < far else np.inf),
        )
    )
