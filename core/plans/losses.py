"""What a trip of some cost loses for each of its people. A goal that adds these up can be searched as a p-median."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..support.arrays import Array
from ..support.libraries import need

# Nine tenths of a normal distribution lie below so many standard deviations.
NINE_IN_TEN = 1.28155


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


@dataclass(frozen=True)
class Late(Loss):
    """The chance of a trip beyond the limit, if trips are log-normal, with 90% within `spread` × the cost."""

    limit: float
    spread: float

    @property
    def horizon(self) -> float:
        return np.inf

    def __call__(self, costs: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            deviations = np.log(np.maximum(costs, 0) / self.limit) * (NINE_IN_TEN / np.log(self.spread))
        # A trip of no length is within a limit of 0, and one that cannot be made is within none.
        return np.asarray(
            need("scipy.special").ndtr(np.where(costs <= 0, -np.inf, np.where(costs == np.inf, np.inf, deviations)))
        )
