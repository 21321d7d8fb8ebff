"""The facilities' own delays."""

from __future__ import annotations

import numpy as np

from ..plans.dispatch import Delays
from ..support.arrays import Array
from ..support.errors import InputError
from ..support.text import tr
from .layer import Layer
from .study import Study
from .values import read_numbers


def read_delays(study: Study, must_exist: bool = True) -> Delays:
    inputs = study.inputs
    if not (field := inputs.delay_field):
        return Delays.none()
    layers = inputs.candidates, inputs.existing
    if must_exist and not any(layer and field in layer.columns for layer in layers):
        raise InputError(
            tr(
                "The delay field '{field}' is in neither the existing facilities nor the candidate sites. Check its "
                "name, or give one delay for all.",
                field=field,
            )
        )
    return Delays(*(_beyond_the_general(study, layer, field) for layer in layers))


def _beyond_the_general(study: Study, layer: Layer | None, field: str) -> Array:
    if layer is None:
        return np.empty(0)
    general, feedback = study.settings.delay, study.feedback
    told = {"layer": layer.name, "field": field, "delay": study.cost_text(general)}
    if field not in layer.columns:
        feedback.warn(tr("Layer '{layer}' has no field '{field}', so it has the general delay, {delay}.", **told))
        return np.zeros(layer.shapes.count)
    own = read_numbers(layer, field, feedback, times=study.settings.cost_unit == "minutes")
    if len(blank := np.flatnonzero(np.isnan(own))):
        feedback.warn(
            tr(
                "In layer '{layer}', field '{field}' is empty for {count:,} of the facilities ({which}). Those have "
                "the general delay, {delay}.",
                count=len(blank),
                which=layer.mention(blank),
                **told,
            )
        )
    return np.asarray(np.nan_to_num(own - general))
