"""What a search finds, and how much it has proven."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from ..support.arrays import Array
from .assignment import Assignment

# An answer is optimal if no answer is better by this share of its cost.
PRECISION = 1e-9
# The same for a limit at which a share is expected. A smaller change in it is lost in the sum of the chances.
EXPECTED_PRECISION = 1e-7


class Ending(Enum):
    # It had no stronger test left to try, whether or not that was enough for a proof.
    BY_ITSELF = auto()
    OUT_OF_TIME = auto()


class Objective(NamedTuple):
    """Lower is better, and no plan gets below the bound."""

    value: float
    bound: float
    # Values that differ by no more than this are the same.
    rounding: float = 0.0

    @property
    def is_met(self) -> bool:
        return self.value <= self.bound + self.rounding

    @property
    def least(self) -> float:
        """The bound, as it is told."""
        return self.value if self.is_met else self.bound


@dataclass(frozen=True, eq=False)
class Solution:
    # The new sites as the search knows them, for a search that goes on from here.
    plan: Assignment
    # The existing facilities and then the new ones; each point's cost, and which of them serves it.
    sites: Array
    costs: Array
    site_of: Array
    # What the goal minimises, and then what settles its ties.
    objectives: tuple[Objective, ...]
    # The cost within which the share is served, whatever the goal. Its bound is for plans with as many facilities.
    cost: Objective
    ending: Ending

    @property
    def value(self) -> float:
        return self.objectives[0].value

    @property
    def bound(self) -> float:
        return self.objectives[0].least

    @property
    def proven(self) -> bool:
        return all(objective.is_met for objective in self.objectives)
