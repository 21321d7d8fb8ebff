"""Plans, on any way of travel: a good answer first, then bounds that close in until they prove it."""

from .clock import Clock
from .goals import Goal
from .problem import Problem
from .reachable import BeyondReachError
from .regions import Regions
from .share import Share
from .solution import Solution
from .solvers.lots import NO_LOT
from .space import DominatingSet, Relocation, Space
from .travel import Groups, Travel

__all__ = [
    "NO_LOT",
    "BeyondReachError",
    "Clock",
    "DominatingSet",
    "Goal",
    "Groups",
    "Problem",
    "Regions",
    "Relocation",
    "Share",
    "Solution",
    "Space",
    "Travel",
]
