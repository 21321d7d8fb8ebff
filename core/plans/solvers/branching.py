"""Branch and bound for a cover, on Ryan and Foster's question: does one chosen site cover both of these two points?

"No" drops the sites that cover both, and "yes" adds a point that only they cover. Either way a plain cover is left, and
its bound rises. Asking whether one site is chosen, as HiGHS does, moves it far less, since the next site does as well.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...support.arrays import Array
from ...support.libraries import need
from ..clock import Clock
from . import UndecidedError, highs
from .incidence import Incidence
from .relaxation import Relaxation

STEPS, LOOKS = 100, 2
# A branch this deep, or with no pair that is shared more evenly than this, goes to HiGHS.
DEEPEST, LEAST_SPLIT = 40, 0.05
# Shares and prices below these play no part in choosing the pair.
LEAST_SHARE, LEAST_PRICE = 0.001, 0.01


class _Branch(NamedTuple):
    sites: Array
    by_site: Any
    # Where its parent's relaxation left off.
    shares: Array
    prices: Array
    depth: int


class Tree:
    def __init__(self, table: Incidence, count: int, root: Relaxation, exact: bool) -> None:
        """Unless it is `exact`, it gives up where HiGHS would be needed."""
        self._lots, self._count, self._exact = table.lots, count, exact
        shares, prices = root.latest
        self._open = [_Branch(np.arange(table.sites), table.by_site, shares, prices, 0)]

    @property
    def is_exhausted(self) -> bool:
        """If so, there is no cover."""
        return not self._open

    def explore(self, clock: Clock) -> Array | None:
        """Close or split one branch, and return a cover if that finds one."""
        branch = self._open.pop()
        if not branch.by_site.getnnz(axis=0).all():
            return None
        relaxation = Relaxation(branch.by_site, (branch.shares, branch.prices))
        if any(relaxation.refutes(self._count, STEPS, clock) for _ in range(LOOKS)):
            return None
        kept, (shares, prices) = relaxation.useful_sites(self._count), relaxation.latest
        branch = _Branch(branch.sites[kept], branch.by_site[kept], shares[kept], prices, branch.depth + 1)
        if branch.depth > DEEPEST or (pair := _most_split(branch)) is None:
            return self._by_highs(branch, clock)
        both = branch.by_site[:, pair[0]].multiply(branch.by_site[:, pair[1]])
        apart = np.flatnonzero(both.toarray() == 0)
        with_pair = need("scipy.sparse").hstack([branch.by_site, both], format="csr")
        self._open += [
            _Branch(branch.sites[apart], branch.by_site[apart], branch.shares[apart], prices, branch.depth),
            branch._replace(by_site=with_pair, prices=np.append(prices, np.float32(0))),
        ]
        return None

    def _by_highs(self, branch: _Branch, clock: Clock) -> Array | None:
        if not branch.by_site.getnnz(axis=0).all():
            return None
        if not (self._exact and highs.available()):
            raise UndecidedError
        found = highs.whole_cover(branch.by_site, self._lots[branch.sites], self._count, clock)
        return None if found is None else branch.sites[found]


def _most_split(branch: _Branch) -> tuple[int, int] | None:
    """Two dear points that the relaxation covers partly together and partly apart."""
    sites, points = np.flatnonzero(branch.shares > LEAST_SHARE), np.flatnonzero(branch.prices > LEAST_PRICE)
    if not (len(sites) and len(points)):
        return None
    covers = branch.by_site[sites][:, points]
    together = need("scipy.sparse").triu(covers.T @ covers.multiply(branch.shares[sites, None]), 1, format="coo")
    share, first, second = together.data, points[together.row], points[together.col]
    if not (is_split := np.minimum(share, 1 - share) > LEAST_SPLIT).any():
        return None
    # "Yes" moves the bound less than "no" does, so the best share is a third.
    best = (is_split * share * (1 - share) ** 2 * branch.prices[first] * branch.prices[second]).argmax()
    return int(first[best]), int(second[best])
