"""The facilities of a question with capacities: where each is, and the people that it can take."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..support.arrays import Array
from ..support.errors import InputError
from ..support.text import number, tr
from .layer import OWN_CAPACITY, Inputs, Layer
from .settings import Settings
from .sites import read_as_points
from .study import Study
from .values import read_numbers


class Facilities(NamedTuple):
    """One for each feature with a geometry. A polygon is one at its centroid."""

    xy: Array
    rows: Array
    capacity: Array


def read_facilities(study: Study, layer: Layer | None) -> Facilities:
    xy, rows = read_as_points(study, layer)
    if layer is None:
        return Facilities(xy, rows, np.empty(0))
    if len(repeated := np.unique(rows[1:][rows[1:] == rows[:-1]])):
        raise InputError(
            tr(
                "In layer '{layer}', a facility has several points ({which}), and it is not known how they share its "
                "capacity. Run 'Multipart to singleparts', and give each its own.",
                layer=layer.name,
                which=layer.mention(repeated),
            )
        )
    return Facilities(xy, rows, _capacities(study, layer, rows))


def require_capacities(inputs: Inputs, settings: Settings) -> None:
    field = inputs.capacity_field
    columns = {name for layer in (inputs.existing, inputs.candidates) if layer for name in layer.columns}
    if OWN_CAPACITY in columns:
        return
    if not field and settings.capacity is None:
        raise InputError(tr("Give a capacity for all facilities, or the name of the field that has each one's."))
    if field and field not in columns:
        raise InputError(
            tr(
                "The capacity field '{field}' is in neither the existing facilities nor the candidate sites. Check its "
                "name.",
                field=field,
            )
        )


def _capacities(study: Study, layer: Layer, rows: Array) -> Array:
    field, general, feedback = study.inputs.capacity_field, study.settings.capacity, study.feedback
    if field not in layer.columns and OWN_CAPACITY in layer.columns:
        field = OWN_CAPACITY
        message = "The sites in '{layer}' are from an allocation, and keep the capacities in their field '{field}'."
        feedback.warn(tr(message, layer=layer.name, field=field))
    own = np.full(len(rows), np.nan)
    if field and field in layer.columns:
        own = read_numbers(layer, field, feedback)[rows]
    if not len(blank := rows[np.isnan(own)]):
        return own
    if not field and general is not None:
        return np.full(len(rows), general)
    told = tr("Layer '{layer}' has no capacities", layer=layer.name)
    if field:
        told = tr(
            "Of the facilities in '{layer}', {count:,} had no capacity in field '{field}' ({which})",
            layer=layer.name,
            count=len(blank),
            field=field,
            which=layer.mention(blank),
        )
    if general is None:
        raise InputError(tr("{told}. Fill those in, or give a general capacity for them.", told=told))
    # Candidates seldom have the field, and then the general capacity is meant for them.
    is_meant = layer is study.inputs.candidates and field not in layer.columns
    say = feedback.warn_of_detail if is_meant else feedback.warn
    say(tr("{told}, and got the general capacity, {general}.", told=told, general=number(general)))
    return np.where(np.isnan(own), general, own)
