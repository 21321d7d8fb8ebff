"""The fields that make a prepared layer a fitted one. They are a stored format, and docs/records.md describes it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import number, tr
from .layer import Layer
from .values import read_numbers, refusal

FIELDS = ("mm_delay", "mm_spread", "mm_calls", "mm_offkmh")
WIDEST_SPREAD = 1000


class TripFit(NamedTuple):
    """What recorded trips showed, in the order of `FIELDS`."""

    # Minutes that are added to every trip.
    delay: float = 0.0
    # Nine trips in ten take at most this many times the typical one.
    spread: float = 1.0
    # The number of records, and the speed of the way to and from the street; None if the layer does not say.
    calls: float | None = None
    off_street_kmh: float | None = None


def read_fit(layer: Layer, fields: Mapping[str, str], feedback: Feedback) -> TripFit | None:
    """`fields` has the layer's own spellings. A line that the user has added has nulls, and follows the others."""
    found = {
        own: value
        for own, name in zip(TripFit._fields, FIELDS)
        if name in fields and (value := _one_value(layer, fields[name], name, feedback)) is not None
    }
    return TripFit(**found) if found.keys() & {"delay", "spread"} else None


def _one_value(layer: Layer, field: str, name: str, feedback: Feedback) -> float | None:
    values = read_numbers(layer, field, feedback)
    low, high = {"mm_spread": (1, WIDEST_SPREAD), "mm_offkmh": (0.001, 1e6)}.get(name, (0, np.inf))
    if (wrong := (values < low) | (values > high)).any():
        problem = tr("is not from {low} to {high}", low=number(low), high=number(high))
        raise refusal(layer, field, int(wrong.argmax()), problem, tr("Correct it, or fit the layer again."))
    if not len(known := np.flatnonzero(~np.isnan(values))):
        return None
    if len(others := known[~np.isclose(values[known], values[known[0]], rtol=1e-6, atol=0)]):
        raise InputError(
            tr(
                "Field '{field}' of layer '{layer}' must be the same on every line, but is {first} on {one} and "
                "{second} on {other}. Set one value, or run 'Fit to recorded trips' on the whole layer.",
                field=field,
                layer=layer.name,
                first=number(values[known[0]]),
                one=layer.title(int(known[0])),
                second=number(values[others[0]]),
                other=layer.title(int(others[0])),
            )
        )
    return float(values[known[0]])
