"""The marks on a map. QGIS's styles and the reports both draw from these, so that each means one thing."""

from __future__ import annotations

from typing import NamedTuple

from .palette import BLUE, CRIMSON, GREEN, GREY, INK, MIST, ORANGE, SKY, VERMILION, WHITE


class Mark(NamedTuple):
    """`shape` is one of QGIS's simple markers, and `size` is in millimetres."""

    shape: str
    colour: str
    size: float
    edge: str | None = WHITE


# The shapes differ, so that a print in grey still tells them apart.
EXISTING = Mark("square", INK, 3.6)
NEW_ON_GRID = Mark("star", VERMILION, 6.5, INK)
NEW_BY_STREET = Mark("pentagon", BLUE, 5.4)
CLOSED = Mark("cross2", INK, 4.6)
CANDIDATE = Mark("square", WHITE, 2.4, GREEN)
FORBIDDEN = Mark("cross2", GREY, 2.4)
BINDING = Mark("diamond", ORANGE, 3.6, INK)
# Pale against dark.
QUIET = Mark("circle", MIST, 1.2, None)
LEFT_OUT = Mark("circle", CRIMSON, 4.2)
SHORTER = Mark("circle", SKY, 1.7, None)
LONGER = Mark("triangle", ORANGE, 2.4, None)
# A place that is left out is drawn with an area in proportion to its people, but never smaller than this.
SMALLEST_LEFT_OUT = 1.3


def new_facility(by_street: bool) -> Mark:
    return NEW_BY_STREET if by_street else NEW_ON_GRID
