"""Travel along real streets. Distances are in metres at the default speed, so a street twice as slow counts double."""

from .router import Places, Router, Trips
from .siting import best_permitted

__all__ = ["Places", "Router", "Trips", "best_permitted"]
