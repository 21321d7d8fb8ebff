"""A line and a spread for recorded times against the streets' own, by medians, so that bad records do not bend them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..plans import Share
from ..support.arrays import Array
from ..support.libraries import need_any_version

# The line's shape is sought on at most so many records.
SAMPLE_SIZE = 20_000
# A record is an outlier if it is this many times its typical trip, and also this many deviations above it.
OUTLYING_RATIO, OUTLYING_DEVIATIONS = 5, 4
# Half of a normal distribution lies within so many deviations of its middle.
QUARTILE = 0.6745
# Minutes. A call at a facility's door is taken to be at least this far, so that a ratio exists.
SHORTEST = 1e-3


class Line(NamedTuple):
    delay: float
    factor: float
    spread: float

    def typical(self, own: Array) -> Array:
        return self.delay + self.factor * own

    def ratios(self, own: Array, recorded: Array) -> Array:
        return np.asarray(recorded / self.typical(np.maximum(own, SHORTEST)))

    def share_within(self, own: Array, minutes: float) -> float:
        """As a percentage."""
        typical = self.typical(own)
        return Share(np.ones(len(own)), spread=self.spread).served(typical, minutes, typical <= minutes)

    def time_for(self, own: Array, percent: float) -> float:
        return Share(np.ones(len(own)), percent, self.spread).cost(self.typical(own))


def fit_line(own: Array, recorded: Array) -> Line:
    """The least sum of the ratios' absolute logarithms: half of the trips are then slower than the line.

    For any part that the delay has in the mean trip, the best scale is a median. So only that part is searched for.
    """
    own, logs = np.maximum(own, SHORTEST), np.log(recorded)
    middle, sample = float(np.median(own)), slice(None, None, len(own) // SAMPLE_SIZE + 1)

    def residuals(part: float, which: slice) -> Array:
        return np.asarray(logs[which] - np.log(part * middle + (1 - part) * own[which]))

    def misfit(part: float) -> float:
        left = residuals(part, sample)
        return float(np.abs(left - np.median(left)).sum())

    search = need_any_version("scipy.optimize").minimize_scalar
    part = min(0.0, float(search(misfit, bounds=(0, 1), method="bounded", options={"xatol": 1e-7}).x), key=misfit)
    scale, slow = np.exp(np.quantile(residuals(part, slice(None)), [0.5, 0.9])).tolist()
    return Line(scale * part * middle, scale * (1 - part), slow / scale)


def outliers(own: Array, recorded: Array) -> Array:
    """Only the slow ones. Those that are too quick cannot move a median far, and have no part in the spread."""
    logs = np.log(fit_line(own, recorded).ratios(own, recorded))
    return np.asarray(logs > max(np.log(OUTLYING_RATIO), OUTLYING_DEVIATIONS * np.median(np.abs(logs)) / QUARTILE))


def rise(own: Array, recorded: Array) -> float:
    """Their rank correlation, in deviations of what chance alone would give."""
    if not (np.ptp(own) and np.ptp(recorded)):
        return 0.0
    return float(np.corrcoef(_ranks(own), _ranks(recorded))[0, 1] * np.sqrt(len(own) - 1))


def _ranks(values: Array) -> Array:
    _, place, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - counts / 2)[place])
