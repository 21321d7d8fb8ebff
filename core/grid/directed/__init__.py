"""Weights that depend on the direction of travel (the thesis's conclusions 2.4 and 3.4).

The sites within a cost no longer form a rectangle, so the plain solver's methods and envelope do not apply. This
works in the grid frame, and gives its pieces in the diagonal frame as that solver does.
"""

from .demand import DirectedDemand, are_equal
from .mean_cost import choose_directed_sites
from .optimum import find_directed_optimum, require_directed_method
from .zone import has_area, outline_within

__all__ = [
    "DirectedDemand",
    "are_equal",
    "choose_directed_sites",
    "find_directed_optimum",
    "has_area",
    "outline_within",
    "require_directed_method",
]
