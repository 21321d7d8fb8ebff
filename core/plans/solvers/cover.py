"""Can so many sites cover every point?"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...support.arrays import Array
from ..clock import Clock
from . import UndecidedError, highs
from .branching import Tree
from .dominance import deciding_points, undominated
from .incidence import Incidence
from .relaxation import Relaxation
from .swaps import Swaps

FIRST_SWAPS = 100
# In each round. A round of the tree has as many swaps.
SWAPS, PRICE_STEPS, BRANCHES = 600, 80, 4
# HiGHS settles a table of this many cells sooner than a long search could end.
SMALL_TABLE = 10_000
# A table shrinks while each pass leaves less than this share of it.
WORTH_ANOTHER_PASS = 0.8
# However few pairs a table has, a branch takes about as long as with this many.
PAIRS_OF_OVERHEAD = 10_000


class Effort(NamedTuple):
    rounds: int
    # The tree's branches times the table's covered pairs, which is about in step with the time that they take.
    branching: float


QUICK, PATIENT, EXACT = Effort(4, 200_000), Effort(30, 0), Effort(2, np.inf)


def find_cover(table: Incidence, start: Array, effort: Effort, clock: Clock) -> Array | None:
    """As many sites as `start` has, or fewer, that cover everything; None if that is proven impossible.

    Swaps find most covers, and the relaxation gives most proofs. Branch and bound settles the rest.
    Nothing here depends on the time taken, so a run that ends by itself always takes the same path.
    """
    covers, count = table.covers, len(start)
    if not covers.any(axis=0).all():
        return None
    if count == 1:
        return np.flatnonzero(covers.all(axis=1))[:1] if covers.all(axis=1).any() else None
    swaps = Swaps(table, start)
    if (found := swaps.search(FIRST_SWAPS, clock)) is not None:
        return found
    relaxation = Relaxation(table.by_site)
    for _ in range(effort.rounds):
        if relaxation.may_refute(count) and relaxation.refutes(count, PRICE_STEPS, clock):
            return None
        if covers.size <= SMALL_TABLE and highs.available():
            return highs.whole_cover(covers, table.lots, count, clock)
        if (found := swaps.search(SWAPS, clock)) is not None:
            return found
    if (branches := effort.branching / (table.pairs + PAIRS_OF_OVERHEAD)) < BRANCHES:
        raise UndecidedError
    return branch_and_swap(table, count, swaps, branches, clock)


def branch_and_swap(table: Incidence, count: int, swaps: Swaps, branches: float, clock: Clock) -> Array | None:
    """The tree is quick to show that there is no cover but slow to find one, so the swaps go on beside it."""
    sites, smaller = shrunken(table, clock)
    root = Relaxation(smaller.by_site)
    if root.refutes(count, 6 * PRICE_STEPS, clock):
        return None
    tree, explored = Tree(smaller, count, root, exact=branches == np.inf), 0
    while not tree.is_exhausted:
        if (explored := explored + 1) > branches:
            raise UndecidedError
        if (found := tree.explore(clock)) is not None:
            return np.asarray(sites[found])
        if explored % BRANCHES == 0 and (found := swaps.search(SWAPS, clock)) is not None:
            return found
    return None


def shrunken(table: Incidence, clock: Clock) -> tuple[Array, Incidence]:
    """The sites that matter, and their table. Dropping points lets more sites be dropped, and the other way about."""
    sites, cells = np.arange(table.sites), np.inf
    while table.covers.size < WORTH_ANOTHER_PASS * cells:
        cells = table.covers.size
        points = deciding_points(table.covers, clock)
        kept = undominated(table.covers[:, points], table.lots, clock)
        table, sites = table.only(kept, points), sites[kept]
    return sites, table
