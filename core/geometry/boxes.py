"""Rectangles whose sides follow the axes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..support.arrays import Array


@dataclass(frozen=True, eq=False)
class Box:
    """It may have shrunk to a segment or a point, as the grid's optimum does."""

    low: Array
    high: Array

    @classmethod
    def around(cls, points: Array) -> Box:
        return cls(points.min(axis=1), points.max(axis=1))

    @property
    def centre(self) -> Array:
        middle: Array = (self.low + self.high) / 2
        return middle

    @property
    def is_point(self) -> bool:
        return bool(self.low.tolist() == self.high.tolist())

    @property
    def ends(self) -> Array:
        return np.array([self.low, self.high]).T

    @property
    def ring(self) -> Array:
        (left, bottom), (right, top) = self.low, self.high
        return np.array([[left, right, right, left, left], [bottom, bottom, top, top, bottom]])

    def grown(self, margin: float) -> Box:
        return Box(self.low - margin, self.high + margin)

    def is_within(self, low: Array, high: Array) -> Array:
        """Which of many rectangles hold this one."""
        return np.asarray(((low <= self.low[:, None]) & (high >= self.high[:, None])).all(axis=0))

    def meets(self, low: Array, high: Array) -> Array:
        """Which of many rectangles touch this one."""
        return np.asarray(((low <= self.high[:, None]) & (high >= self.low[:, None])).all(axis=0))


@dataclass(frozen=True, eq=False)
class Segment(Box):
    """A segment at any angle, in the box that bounds it."""

    tips: Array

    @classmethod
    def between(cls, ends: Array) -> Segment:
        return cls(ends.min(axis=1), ends.max(axis=1), ends)

    @property
    def ends(self) -> Array:
        return self.tips
