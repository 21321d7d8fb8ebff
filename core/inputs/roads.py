"""What a street layer's attributes say of each line: whether it can be used, which way, how fast, and by whom."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..streets.building import osm
from ..streets.building.classes import EMERGENCY
from ..support.arrays import Array
from ..support.text import tr
from .fitted import TripFit

UNUSABLE = ""
EVERY_LINE = "every_line"


@dataclass(frozen=True, eq=False)
class Roads:
    """A value for each feature of the street layer."""

    # F, T, B or UNUSABLE.
    direction: Array
    # Along each line and against it, shaped (2, features); NaN if unknown.
    kmh: Array
    through: Array
    # Open only for trips that begin or end on it.
    private: Array
    # Nobody can walk across it. A line that cannot be used may be one.
    barrier: Array
    # The travel mode that these hold for; None if a prepared layer does not say.
    mode: str | None
    prepared: bool = False
    # Of each line's first and last vertex, shaped (2, features), if they are known.
    levels: Array | None = None
    fit: TripFit | None = None

    @property
    def usable(self) -> Array:
        return np.asarray(self.direction != UNUSABLE)

    @property
    def is_open(self) -> Array:
        """Shaped like `kmh`."""
        return np.array([self.usable & (self.direction != other) for other in (osm.BACKWARD, osm.FORWARD)])

    def slowness(self, speed: float | None) -> Array:
        """Shaped like `kmh`: each line's time over that at `speed`, and infinite if closed.

        With no speed, only length counts.
        """
        slowness = np.ones(self.kmh.shape) if speed is None else speed / np.where(self.kmh > 0, self.kmh, speed)
        return np.where(self.is_open, slowness, np.inf)


def traffic(mode: str) -> str:
    """To follow "open to" or "prepared for"."""
    return tr("emergency vehicles") if mode == EMERGENCY else tr(mode)
