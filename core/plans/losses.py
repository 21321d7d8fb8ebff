"""What a trip of some cost loses for each of its people. A goal that adds these up can be searched as a p-median."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..support.arrays import Array


class Loss(Protocol):
    @property
    def horizon(self) -> float:
        """All costs above this are equally bad, or as good as."""

    def __call__(self, costs: Array) -> Array:
        """It never falls as the cost rises. Infinity is a trip that no plan may have."""


@dataclass(frozen=True)
class LeftOut(Loss):
    """1 for a person beyond the limit."""

    limit: float

    @property
    def horizon(self) -> float:
        return self.limit

    def __call__(self, costs: Array) -> Array:
        return (costs > self.limit).astype(float)


@dataclass(frozen=True)
class TripCost(Loss):
    ceiling: float = np.inf

    @property
    def horizon(self) -> float:
        return self.ceiling

    def __call__(self, costs: Array) -> Array:
        return costs if self.ceiling == np.inf else np.where(costs > self.ceiling, np.inf, costs)
