"""The permitted site inside the squares of the most people, by branch and bound over rectangles."""

from __future__ import annotations

import heapq
from itertools import count

import numpy as np

from ..geometry.boxes import Box
from ..geometry.segments import clip, inside
from ..plans import Clock
from ..plans.solvers import SAME_PEOPLE
from ..support.arrays import Array, blocks
from .ground import AnyGround

# A rectangle is cut into at most this many cells along each axis.
CELLS = 256


def deepest(low: Array, high: Array, people: Array, ground: AnyGround, at_least: float, clock: Clock) -> Array | None:
    """None if no site has `at_least` people, or any at all.

    No site in a cell has more people than the squares that touch the cell. Where the cuts are the squares' own sides,
    that bound is exact, and only the land's edges remain to be tried.
    """
    step = SAME_PEOPLE * float(people.sum())
    best, target, order = None, max(at_least, step), count()
    # The bound, a tie-break, the rectangle, the people who are served all over it, and those who may be.
    queue = [(-np.inf, 0, Box(low.min(axis=1), high.max(axis=1)), 0.0, np.arange(len(people)))]
    while queue and -queue[0][0] >= target:
        clock.left()
        _, _, box, sure, open_ = heapq.heappop(queue)
        if not _may_hold_a_site(box, ground):
            continue
        open_ = open_[box.meets(low[:, open_], high[:, open_])]
        whole = box.is_within(low[:, open_], high[:, open_])
        sure, open_ = sure + float(people[open_[whole]].sum()), open_[~whole]
        squares = low[:, open_], high[:, open_], people[open_]
        (cuts_u, exact_u), (cuts_v, exact_v) = (_cuts(box, axis, squares) for axis in (0, 1))
        depth = sure + _depths((cuts_u, cuts_v), *squares)
        if exact_u and exact_v:
            if found := _best_in(box, (cuts_u, cuts_v), depth, squares, sure, target, ground):
                best, target = found[1], found[0] + step
        else:
            for bound, part in _halves((cuts_u, cuts_v), depth, target, (exact_u, exact_v)):
                heapq.heappush(queue, (-bound, -next(order), part, sure, open_))
    return best


def _may_hold_a_site(box: Box, ground: AnyGround) -> bool:
    return bool(len(ground.inside(box.centre[:, None])[0]) or clip(ground.edges, box.low, box.high)[0].size)


def _cuts(box: Box, axis: int, squares: tuple[Array, Array, Array]) -> tuple[Array, bool]:
    """Where to cut, ends included, and whether that is at every side of a square."""
    sides = np.concatenate([squares[0][axis], squares[1][axis]])
    sides = np.unique(sides[(sides > box.low[axis]) & (sides < box.high[axis])])
    stride = len(sides) // CELLS + 1
    return np.concatenate([[box.low[axis]], sides[stride // 2 :: stride], [box.high[axis]]]), stride == 1


def _depths(cuts: tuple[Array, Array], low: Array, high: Array, people: Array) -> Array:
    """The people whose squares overlap each cell: mark each square's corners, and add up along both axes."""
    first = [(np.searchsorted(cuts[axis], low[axis], side="right") - 1).clip(0) for axis in (0, 1)]
    last = [np.searchsorted(cuts[axis], high[axis]).clip(None, len(cuts[axis]) - 1) for axis in (0, 1)]
    rows, columns = len(cuts[0]), len(cuts[1])
    corners = [(first, first, 1), (first, last, -1), (last, first, -1), (last, last, 1)]
    marks = sum(np.bincount(u[0] * columns + v[1], sign * people, rows * columns) for u, v, sign in corners)
    return np.asarray(np.reshape(marks, (rows, columns)).cumsum(axis=0).cumsum(axis=1)[:-1, :-1])


def _halves(
    cuts: tuple[Array, Array], depth: Array, target: float, exact: tuple[bool, bool]
) -> list[tuple[float, Box]]:
    """The cells that could reach the target, in two rectangles, each with its bound."""
    cells = np.array(np.nonzero(depth >= target))
    if not cells.size:
        return []
    axis = int(np.where(exact, -1, np.ptp(cells, axis=1)).argmax())
    is_low = cells[axis] <= (cells[axis].min() + cells[axis].max()) // 2
    halves = []
    for half in (cells[:, is_low], cells[:, ~is_low]):
        if half.size:
            low, high = (
                np.array([cuts[0][ends[0]], cuts[1][ends[1]]]) for ends in (half.min(axis=1), half.max(axis=1) + 1)
            )
            halves.append((float(depth[half[0], half[1]].max()), Box(low, high)))
    return halves


def _best_in(
    box: Box,
    cuts: tuple[Array, Array],
    depth: Array,
    squares: tuple[Array, Array, Array],
    sure: float,
    target: float,
    ground: AnyGround,
) -> tuple[float, Array] | None:
    """A cell's middle stands for it if that is permitted. If not, any permitted site in it has an edge in it too."""
    row, column = np.nonzero(depth >= target)
    if not len(row):
        return None
    middles = np.array([(cuts[0][row] + cuts[0][row + 1]) / 2, (cuts[1][column] + cuts[1][column + 1]) / 2])
    permitted, owner = ground.inside(middles)
    people, sites = depth[row, column][permitted], np.vstack([middles[:, permitted], owner])
    if people.max(initial=0) < depth.max():
        on_edges, edge_sites = _along_edges(box, squares, ground)
        people, sites = np.append(people, sure + on_edges), np.hstack([sites, edge_sites])
    return (float(people.max()), sites[:, people.argmax()]) if people.max(initial=0) >= target else None


def _along_edges(box: Box, squares: tuple[Array, Array, Array], ground: AnyGround) -> tuple[Array, Array]:
    """The deepest spot of each edge within the box, and its people."""
    enters, leaves = inside(ground.edges, box.low, box.high)
    edges, (low, high, people) = np.flatnonzero(enters <= leaves), squares
    depths, sites = [np.empty(0)], [np.empty((3, 0))]
    for batch in blocks(len(edges), 2**18 // (len(people) + 1) + 1):
        edge = edges[batch]
        start, end = ground.edges[0][:, edge, None], ground.edges[1][:, edge, None]
        first, last = inside((start, end), low[:, None], high[:, None])
        lowest, highest = enters[edge, None], leaves[edge, None]
        first, last = np.maximum(first, lowest), np.minimum(last, highest)
        weight = people * (first <= last)
        # Squares open before they close, and the edge's own ends are events that change nothing.
        events = np.hstack([lowest, first.clip(None, highest), last.clip(lowest), highest])
        order = np.argsort(events, axis=1, kind="stable")
        changes = np.hstack([0 * lowest, weight, -weight, 0 * lowest])
        running = np.take_along_axis(changes, order, axis=1).cumsum(axis=1)[:, :-1]
        events, peak, rows = np.take_along_axis(events, order, axis=1), running.argmax(axis=1), np.arange(len(edge))
        along = (events[rows, peak] + events[rows, peak + 1]) / 2
        depths.append(running[rows, peak])
        sites.append(np.vstack([start[:, :, 0] + along * (end - start)[:, :, 0], ground.owner[edge]]))
    return np.concatenate(depths), np.hstack(sites)
