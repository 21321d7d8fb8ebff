"""Facilities that can be full: people no longer all go to the nearest, so the assignment is part of the plan."""

from .problem import Allocation, CapacityProblem, nearest_open
from .search import Allocated, allocate

__all__ = ["Allocated", "Allocation", "CapacityProblem", "allocate", "nearest_open"]
