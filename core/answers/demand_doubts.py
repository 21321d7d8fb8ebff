"""Warnings about demand that hides its trips: areas that count as one point, and places with almost nobody."""

from __future__ import annotations

import numpy as np

from ..inputs.study import Study
from ..support.arrays import Array
from ..support.text import number, tr
from .layout import Layout

# A place has almost nobody with less than one person, and less than this share of the mean place's people.
ALMOST_NOBODY = 0.01
# Metres across. With no standard, nothing smaller is said to hide trips, however low the cost.
LARGEST_BUILDING = 200.0


def warn_of_demand(layout: Layout, serves_everyone: bool) -> None:
    warn_of_large_areas(layout.study, layout.standard)
    if serves_everyone:
        _warn_of_almost_nobody(layout)


def warn_of_large_areas(study: Study, standard: float) -> None:
    """`standard` is the cost limit, or the answer's cost if there is none."""
    if study.widths is None:
        return
    across = study.widths * study.demand.weight * _typical_slowness(study)
    if study.directions is not None:
        across = across * study.directions.max(axis=0)
    is_large = (across > standard) & (study.people > 0)
    if study.settings.cost_limit is None:
        is_large &= study.widths > LARGEST_BUILDING
    if not len(large := np.flatnonzero(is_large)):
        return
    large = large[np.argsort(-across[large], kind="stable")]
    study.feedback.warn(
        tr(
            "In layer '{layer}', {count:,} of the areas ({which}) may take more than {standard} to cross, and up to "
            "{most}. Each counts as one point, which hides the trips inside it. Use smaller areas, or addresses.",
            layer=study.inputs.demand.name,
            count=len(study.ids(large)),
            which=study.mention(large),
            standard=study.cost_text(standard),
            most=study.cost_text(float(f"{across.max():.2g}")),
        )
    )


def _typical_slowness(study: Study) -> float:
    """An area is crossed at its streets' speed, not at that of the walk to them."""
    roads = study.roads
    if roads is None or study.settings.cost_unit != "minutes":
        return 1.0
    return float(np.median(roads.slowness(study.settings.speed)[roads.is_open]))


def _warn_of_almost_nobody(layout: Layout) -> None:
    study = layout.study
    few = min(1.0, ALMOST_NOBODY * float(study.people[layout.share.peopled].mean()))
    # A new facility that serves almost nobody was placed for them, though they need not set the cost.
    has_own_site = (layout.site_of >= layout.existing) & (layout.people_served[layout.site_of] < few)
    deciding: Array = np.union1d(layout.binding, np.flatnonzero(has_own_site & (study.people > 0)))
    if len(points := deciding[study.people[deciding] < few]):
        study.feedback.warn(
            tr(
                "Almost nobody decides this answer: {people} people in all, at {count:,} of the places ({which}). To "
                "keep such places from deciding it, set the share of the people to serve to 99%, say.",
                people=number(float(study.people[points].sum())),
                count=len(study.ids(points)),
                which=study.mention(points),
            )
        )
