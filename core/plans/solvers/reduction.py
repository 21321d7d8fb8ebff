"""What is left of a cover once the relaxation has done its work, made as small as can be and given to HiGHS."""

from __future__ import annotations

import numpy as np

from ..clock import Clock
from . import highs
from .dominance import distinct_rows, undominated
from .lagrangian import Branch
from .quota import Quota
from .savings import Savings


def best_cover(savings: Savings, quota: Quota, branch: Branch, clock: Clock) -> highs.Found:
    """The best plan of the branch, and a bound on its plans. Raises UndecidedError if HiGHS fails."""
    opened, free = branch
    served = savings.served(opened)
    needy = np.flatnonzero(served < savings.most)
    covers = savings.matrix[free].astype(bool).toarray()[:, needy]
    if not covers.any():
        return highs.Found(opened, float(served.sum()), True)

    # A site can stand in for another only in the same group and on the same lot.
    kinds = np.unique(quota.lots[free] * len(quota.counts) + quota.group[free], return_inverse=True)[1]
    kept = undominated(covers, kinds, clock)
    covers, free = covers[kept], free[kept]
    # Points that the same sites cover count as one.
    points, copy_of = distinct_rows(covers.T)
    people = np.bincount(copy_of, savings.most[needy])
    is_required = np.bincount(copy_of, served[needy] < 0) > 0

    found = highs.maximal_cover(covers[:, points], people, is_required, quota.after(opened).among(free), clock)
    chosen = None if found.chosen is None else np.append(opened, free[found.chosen])
    bound = float(np.maximum(served, 0).sum()) + found.bound
    return highs.Found(chosen, float(np.floor(bound)) if savings.is_whole else bound, found.is_finished)
