"""Levels at the ends of lines, as heights, which keep an overpass from joining the street below."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...geometry.shapes import Shapes
from ...support.arrays import Array, ranks
from .vertices import HEADROOM

# More than the headroom and less than twice it, so that the middle of a ramp is level with both its ends.
STOREY = 1.5 * HEADROOM


def at_levels(lines: Shapes, levels: Array) -> Shapes:
    """`levels` is shaped (2, features): that of each one's first vertex, and of its last."""
    vertices = np.bincount(lines.feature, lines.sizes, lines.count).astype(np.intp)
    feature, place = ranks(vertices)
    share = place / np.maximum(vertices[feature] - 1, 1)
    first, last = levels[:, feature]
    # Never 0, which can stand for no height.
    return replace(lines, z=STOREY * (first + share * (last - first) - levels.min() + 1))
