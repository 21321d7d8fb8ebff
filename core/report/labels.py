"""Where each label goes on a map, so that it is on no mark and on no other label."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..support.arrays import Array

LETTER_WIDTH, HEIGHT = 11, 16
# The sides to try, the best first; and how many pixels clear of the mark, the nearest first.
SIDES = np.array([[1, -1, 1, -1, 1, -1, 0, 0], [-1, -1, 1, 1, 0, 0, -1, 1]])
GAPS = (1, 8, 16)


def place(points: Array, texts: Sequence[str], marks: Array, frame: Array) -> Array:
    """The middle of each label, in pixels. `marks` has rows of x, y and radius."""
    middles, halves = marks[:2], np.array([marks[2], marks[2]])
    for point, text in zip(points.T[:, :, None], texts):
        half = np.array([[LETTER_WIDTH * len(text) / 2], [HEIGHT / 2]])
        radius = marks[2, np.abs(marks[:2] - point).max(axis=0) < 1].max(initial=4)
        tried = np.hstack([point + SIDES * (half + radius + gap) for gap in GAPS])
        overlaps = (half[:, :, None] + halves[:, None] - np.abs(tried[:, :, None] - middles[:, None])).clip(0)
        is_outside = ((tried < half) | (tried > frame[:, None] - half)).any(axis=0)
        best = np.lexsort((overlaps.prod(axis=0).sum(axis=1), is_outside))[0]
        middles, halves = np.column_stack([middles, tried[:, best]]), np.hstack([halves, half])
    return middles[:, marks.shape[1] :]
