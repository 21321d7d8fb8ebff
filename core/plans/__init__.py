"""Plans, on any way of travel: a good answer first, then bounds that close in until they prove it."""

from .clock import Clock
from .first import BeyondReachError
from .goal import FEWEST, LOWEST_COST, MOST_PEOPLE, Goal, Share
from .plan import Plan, plan_facilities
from .service import Service
from .solvers.lots import NO_LOT
from .travel import DominatingSet, Relocation, Travel

__all__ = [
    "FEWEST",
    "LOWEST_COST",
    "MOST_PEOPLE",
    "NO_LOT",
    "BeyondReachError",
    "Clock",
    "DominatingSet",
    "Goal",
    "Plan",
    "Relocation",
    "Service",
    "Share",
    "Travel",
    "plan_facilities",
]
