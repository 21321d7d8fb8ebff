"""The bearing of a street grid, and how grid-like the streets are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Array
from .feedback import Feedback
from .text import tr

# A street follows a grid if it runs within this many degrees of either of its axes.
ALIGNED = 5.0
LEAST_GRIDNESS = 0.25
# A second grid competes if it is at least this many degrees off the first, with this share of the first's length.
RIVAL_APART, RIVAL_SHARE = 12.0, 0.25


@dataclass(frozen=True, eq=False)
class GridFit:
    bearing: float
    # The share of street length that follows the grid, rescaled so that random directions give 0.
    gridness: float
    rival: float | None
    # Street length in each 5° of bearing, from −2.5° to 177.5°.
    rose: Array


def fit_grid(bearings: Array, lengths: Array, feedback: Feedback) -> GridFit:
    """Take the peak of length over bearing, folded to a quarter turn. A mean would be pulled off by diagonals."""
    candidates = np.arange(360) / 4
    histogram = np.bincount(np.rint(bearings * 4).astype(np.intp) % 360, lengths, 360)
    density = np.clip(1 - np.abs(_turn(candidates[:, None], candidates)) / ALIGNED, 0, None) @ histogram
    bearing = _refine(float(candidates[density.argmax()]), bearings, lengths)
    share = _aligned_share(bearing, bearings, lengths)
    chance = 2 * ALIGNED / 90
    gridness = max(0.0, (share - chance) / (1 - chance))

    is_peak = (density >= np.roll(density, 1)) & (density > np.roll(density, -1))
    peaks = np.flatnonzero(is_peak & (np.abs(_turn(candidates, bearing)) >= RIVAL_APART))
    rival = None
    if len(peaks):
        second = _refine(float(candidates[peaks[density[peaks].argmax()]]), bearings, lengths)
        if _aligned_share(second, bearings, lengths) >= max(RIVAL_SHARE * share, 1.25 * chance):
            rival = second

    feedback.info(
        tr(
            "The streets fit a bearing of {bearing:.1f}°, with a gridness of {gridness:.2f}.",
            bearing=bearing,
            gridness=gridness,
        )
    )
    if gridness < LEAST_GRIDNESS:
        feedback.warn(
            tr(
                "The streets are not grid-like (gridness {gridness:.2f}), so grid distances are only a rough guide. "
                "Check the answer with 'Locate a facility on the streets'.",
                gridness=gridness,
            )
        )
    if rival is not None:
        feedback.warn(
            tr(
                "Two street grids compete, at {bearing:.0f}° and {rival:.0f}°. The first has more street length and "
                "was taken; check the answer with 'Locate a facility on the streets'.",
                bearing=bearing,
                rival=rival,
            )
        )
    return GridFit(bearing, gridness, rival, np.bincount(np.rint(bearings / 5).astype(np.intp) % 36, lengths, 36))


def _turn(bearings: Array, bearing: Array | float) -> Array:
    """The signed angle to the nearer axis of the grid at `bearing`."""
    return (bearings - bearing + 45) % 90 - 45


def _aligned_share(bearing: float, bearings: Array, lengths: Array) -> float:
    return float(lengths[np.abs(_turn(bearings, bearing)) <= ALIGNED].sum() / lengths.sum())


def _refine(bearing: float, bearings: Array, lengths: Array) -> float:
    """Move to the mean of the streets that run close to the peak, which frees it from the histogram's steps."""
    for _ in range(3):
        turns = _turn(bearings, bearing)
        if (close := np.abs(turns) <= ALIGNED / 2).any():
            bearing += float(np.average(turns[close], weights=lengths[close]))
    # Rounded first, or a north-up grid could come out as 89.9999….
    return round(bearing, 9) % 90
