"""All the mathematics, and every rule about input. Nothing here imports QGIS."""

from .errors import CrsError, InputError, MinimaxError, MinimaxWarning, MissingLibraryError, NoSiteError
from .planar import Solution, solve

__all__ = [
    "CrsError",
    "InputError",
    "MinimaxError",
    "MinimaxWarning",
    "MissingLibraryError",
    "NoSiteError",
    "Solution",
    "solve",
]
