"""Sites by street."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...support.arrays import Array

NO_CANDIDATE = -1


class Spots(NamedTuple):
    """Sites, with the position at which each joins an edge and the walk from there. These are a site array's rows."""

    edge: Array
    position: Array
    walk: Array
    x: Array
    y: Array
    candidate: Array

    @classmethod
    def of(cls, sites: Array) -> Spots:
        edge, position, walk, x, y, candidate = sites.reshape(len(cls._fields), -1)
        return cls(edge.astype(np.intp), position, walk, x, y, candidate.astype(np.intp))

    @property
    def xy(self) -> Array:
        return np.array([self.x, self.y])
