"""The people at each demand feature, and weights that were probably meant to be people."""

from __future__ import annotations

import re

import numpy as np

from ..support.arrays import Array
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import tr
from .layer import Inputs
from .values import read_numbers

COUNT_NAMES = re.compile(
    r"(?i)(^|[^a-z])(tot_?)?(pop|people|persons|residents|inhabitants|households|calls|einwohner|habitant)"
)
# Nobody makes one trip count this many times as long as another.
IMPLAUSIBLE_WEIGHT = 100


def read_people(inputs: Inputs, usable: Array, feedback: Feedback) -> Array:
    """For each feature. `usable` marks those that take part."""
    layer, field = inputs.demand, inputs.people_field
    if not field:
        return np.broadcast_to(1.0, layer.shapes.count)
    people = read_numbers(layer, field, feedback)
    if len(blank := np.flatnonzero(np.isnan(people) & usable)):
        feedback.warn(
            tr(
                "Of the places in '{layer}', {count:,} had an empty value in field '{field}', which counts as no "
                "people ({which}).",
                count=len(blank),
                layer=layer.name,
                field=field,
                which=layer.mention(blank),
            )
        )
    people = np.nan_to_num(people)
    require_people(inputs, people[usable])
    return people


def require_people(inputs: Inputs, people: Array) -> None:
    if not people.any():
        raise InputError(
            tr(
                "The people in field '{field}' of layer '{layer}' add up to zero, so there is nobody to serve.",
                field=inputs.people_field,
                layer=inputs.demand.name,
            )
        )


def warn_of_head_count(field: str, weight: Array, feedback: Feedback) -> None:
    sample = weight[:: len(weight) // 10_000 + 1]
    sample = sample[sample > 0]
    if not len(sample) or sample.min() == sample.max():
        return
    if COUNT_NAMES.search(field) or (not (sample % 1).any() and sample.max() >= IMPLAUSIBLE_WEIGHT):
        feedback.warn(
            tr(
                "The weight field '{field}' looks like a head count. A weight multiplies distance, so costs are not "
                "real trips, and small places can be left far off. To count people, give it as 'People' in a tool "
                "that has that field, such as 'Locate several facilities'.",
                field=field,
            )
        )
