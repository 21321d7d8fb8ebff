"""Travel along real streets. Distances are in metres at the default speed, so a street twice as slow counts double."""

from .router import Places, Router

__all__ = ["Places", "Router"]
