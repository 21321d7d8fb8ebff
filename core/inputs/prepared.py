"""The fields of a prepared street layer, which is a stored format. docs/streets.md describes it."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import tr
from . import fitted, street_fields
from .layer import Layer
from .roads import EVERY_LINE, Roads, traffic
from .settings import CHOICES, Settings
from .tags import plain_text

REQUIRED = ("mm_dir", "mm_kmh", "mm_through")
LEVELS = ("mm_from_lv", "mm_to_lv")
# Layers of format 2 have none of these.
OPTIONAL = ("mm_private", "mm_barrier", "mm_mode", *LEVELS, *fitted.FIELDS)


def prepared_fields(names: Iterable[str]) -> dict[str, str]:
    """Each of our fields as the layer spells it; none if the layer is not prepared."""
    by_lower = {name.lower(): name for name in names}
    if not by_lower.keys() >= set(REQUIRED):
        return {}
    return {name: by_lower[name] for name in (*REQUIRED, *OPTIONAL) if name in by_lower}


def read_prepared(layer: Layer, settings: Settings, feedback: Feedback) -> Roads:
    fields = prepared_fields(layer.columns)
    feedback.info(tr("Layer '{layer}' is prepared, so its own directions and speeds are obeyed.", layer=layer.name))
    mode = _mode(layer, fields.get("mm_mode"))
    if settings.travel_mode not in (EVERY_LINE, mode) and mode not in (None, EVERY_LINE):
        raise InputError(
            tr(
                "The travel mode is {asked}, but layer '{layer}' was prepared for {mode}, and holds those streets and "
                "speeds. Give the raw streets, or a layer prepared for {asked}.",
                asked=traffic(settings.travel_mode),
                mode=traffic(mode),
                layer=layer.name,
            )
        )
    if settings.travel_mode not in (EVERY_LINE, mode):
        feedback.warn(
            tr(
                "The travel mode was not used, because layer '{layer}' is prepared. It needs the raw streets.",
                layer=layer.name,
            )
        )
    kmh = street_fields.read_speeds(layer, fields["mm_kmh"], "kmh", feedback)
    through = street_fields.read_flags(layer, fields["mm_through"])
    private, barrier = np.zeros(len(kmh), dtype=bool), through
    if "mm_private" in fields:
        private = street_fields.read_flags(layer, fields["mm_private"])
    if "mm_barrier" in fields:
        barrier = street_fields.read_flags(layer, fields["mm_barrier"])
    levels = None
    if fields.keys() >= set(LEVELS):
        levels = np.array([street_fields.read_levels(layer, fields[name]) for name in LEVELS])
    return Roads(
        street_fields.read_prepared_directions(layer, fields["mm_dir"]),
        np.array([kmh, kmh]),
        through,
        private,
        barrier,
        mode,
        prepared=True,
        levels=levels,
        fit=fitted.read_fit(layer, fields, feedback),
    )


def _mode(layer: Layer, field: str | None) -> str | None:
    """A line that the user has added has none. Layers of two modes that were merged have no one mode."""
    modes = {plain_text(value) for value in set(layer.columns[field])} & set(CHOICES["travel_mode"]) if field else set()
    return modes.pop() if len(modes) == 1 else None
