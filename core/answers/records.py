"""Recorded trips: which of them can be used, the fit to those, and how well it foretells others."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..inputs.study import Study
from ..support.arrays import Array
from ..support.errors import InputError
from ..support.text import number, tr
from .layout import Layout
from .trip_fitting import Line, fit_line, outliers, rise

FEWEST_CALLS = 30
# Times rise with distance if chance alone would not give as much: in deviations. And the streets must have this part
# in a typical trip.
LEAST_RISE, LEAST_PART = 2.33, 0.02
# Recorded times that are usually outside these multiples of the streets' own look to be in another unit.
TOO_QUICK, TOO_SLOW = 0.1, 20
STANDARD_SHARE = 90


class Check(NamedTuple):
    """Some calls against a fit that was made without them."""

    calls: int
    recorded_share: float
    foretold_share: float
    recorded_time: float
    foretold_time: float


@dataclass(frozen=True, eq=False)
class Records:
    """The arrays have a value for each point of the layout's study."""

    layout: Layout
    recorded: Array
    # The streets' own minutes.
    own: Array
    is_used: Array
    line: Line

    @classmethod
    def fitted(cls, layout: Layout, minutes: Array) -> Records:
        """`minutes` has a value for each feature of the calls."""
        study = layout.study
        recorded, own = minutes[study.rows], layout.costs - study.general_delay
        is_used = np.ones(len(own), dtype=bool)
        _leave_out(study, is_used, np.bincount(study.rows)[study.rows] > 1, tr("are in several places"))
        _leave_out(study, is_used, np.isnan(recorded), tr("have no time"))
        _leave_out(study, is_used, recorded <= 0, tr("have a time of zero or less"))
        _require_enough(study, is_used)
        is_outlier = np.zeros(len(own), dtype=bool)
        is_outlier[is_used] = outliers(own[is_used], recorded[is_used])
        _leave_out(study, is_used, is_outlier, tr("took over five times as long as a typical trip of their length"))
        _require_enough(study, is_used)
        records = cls(layout, recorded, own, is_used, fit_line(own[is_used], recorded[is_used]))
        records._require_a_rise()
        records._doubt_the_unit()
        return records

    @property
    def study(self) -> Study:
        return self.layout.study

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self.is_used))

    @property
    def used(self) -> tuple[Array, Array]:
        """The streets' own times and the recorded ones."""
        return self.own[self.is_used], self.recorded[self.is_used]

    @cached_property
    def ratios(self) -> Array:
        return self.line.ratios(self.own, self.recorded)

    @cached_property
    def standard(self) -> float:
        """A round number of minutes near the time for nine calls in ten, at which to compare shares."""
        time = float(np.percentile(self.used[1], STANDARD_SHARE))
        return float(round(time) if time >= 1.5 else f"{time:.1g}")

    @cached_property
    def is_held_out_by_facility(self) -> bool:
        """That is the harder test, and the one that a new site is put to."""
        return bool(np.bincount(self._facility_halves, minlength=2).min() >= max(FEWEST_CALLS, self.count / 4))

    @cached_property
    def _facility_halves(self) -> Array:
        """Every other facility, in the order of their calls."""
        site_of = self.layout.site_of[self.is_used]
        return np.asarray(np.argsort(np.argsort(-np.bincount(site_of), kind="stable"))[site_of] % 2)

    @cached_property
    def checks(self) -> list[Check]:
        """Each half of the calls is foretold from the other."""
        (own, recorded), checks = self.used, []
        halves = self._facility_halves
        if not self.is_held_out_by_facility:
            halves = np.random.default_rng(0).permutation(self.count) % 2
        for held in (halves == 0, halves == 1):
            line = fit_line(own[~held], recorded[~held])
            shares = 100 * float(np.mean(recorded[held] <= self.standard)), line.share_within(own[held], self.standard)
            times = float(np.percentile(recorded[held], STANDARD_SHARE)), line.time_for(own[held], STANDARD_SHARE)
            checks.append(Check(int(held.sum()), *shares, *times))
        return checks

    def _require_a_rise(self) -> None:
        middle = np.median(self.used[0])
        if rise(*self.used) < LEAST_RISE or self.line.factor * middle < LEAST_PART * self.line.typical(middle):
            raise InputError(
                tr(
                    "The times in field '{field}' do not rise with the distance from the nearest facility, so the "
                    "streets cannot be fitted to them. Check that the field holds how long each trip took, not when, "
                    "and that the trips started from these facilities. More calls may also help.",
                    field=self.study.inputs.time_field,
                )
            )

    def _doubt_the_unit(self) -> None:
        own, recorded = (float(np.median(each)) for each in self.used)
        if not TOO_QUICK * own <= recorded <= TOO_SLOW * own:
            if recorded > own:
                advice = tr("If the numbers are seconds, set the unit of the time to seconds.")
            else:
                advice = tr(
                    "If the numbers are minutes, set the unit of the time to minutes; if hours, multiply by 60."
                )
            self.study.feedback.warn(
                tr(
                    "The unit may be off by sixty: the usual recorded trip takes {recorded} min, where the streets "
                    "alone take {own} min. {advice}",
                    recorded=number(float(f"{recorded:.3g}")),
                    own=number(float(f"{own:.3g}")),
                    advice=advice,
                ),
                first=True,
            )


def _leave_out(study: Study, is_used: Array, is_bad: Array, reason: str) -> None:
    points = np.flatnonzero(is_bad & is_used)
    if len(points):
        study.feedback.warn(
            tr(
                "{count:,} of the calls {reason}, and were left out ({which}).",
                count=len(study.ids(points)),
                reason=reason,
                which=study.mention(points),
            )
        )
    is_used[points] = False


def _require_enough(study: Study, is_used: Array) -> None:
    if (count := np.count_nonzero(is_used)) < FEWEST_CALLS:
        raise InputError(
            tr(
                "A fit needs at least {fewest} calls with a time, and layer '{layer}' has {count}. Check its "
                "selection, its filter and the field '{field}', or export more calls.",
                fewest=FEWEST_CALLS,
                layer=study.inputs.demand.name,
                count=count,
                field=study.inputs.time_field,
            )
        )
