"""The columns of direction, speed and through lines, which a user names or a prepared layer has."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..streets.building.classes import NO, YES
from ..streets.building.osm import BACKWARD, BOTH, FORWARD
from ..streets.building.speeds import FASTEST, KMH_IN, read_speed
from ..support.arrays import Array
from ..support.feedback import Feedback
from ..support.text import id_list, number, tr
from .layer import Layer
from .settings import Settings
from .tags import plain_text
from .values import read_numbers, refusal

DIRECTIONS = {"forward": FORWARD, "backward": BACKWARD, "both": BOTH}
# What a field of travel times is called, in lower case and without underscores.
TIME_NAMES = r"(ft|tf|travel|trav|drive|walk)?(minutes?|mins?|time|seconds|secs?)(ft|tf|min|mins|s)?|duration"
# No street is typically slower, in km/h.
SLOWEST = 3.0
SPELLINGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "f", "ft", "forward", "forwards", "with", "oneway", "one-way"), FORWARD),
    **dict.fromkeys(("-1", "t", "tf", "backward", "backwards", "against", "reverse"), BACKWARD),
    **dict.fromkeys(("no", "n", "false", "0", "b", "both", "twoway", "two-way", "2-way", "tw"), BOTH),
}


def read_directions(layer: Layer, field: str, settings: Settings, feedback: Feedback) -> Array:
    """F, T or B for each feature."""
    texts, place = _distinct(layer, field)
    given = [(settings.value_forward, FORWARD), (settings.value_backward, BACKWARD), (settings.value_both, BOTH)]
    meanings = {_squeezed(value): direction for value, direction in given if _squeezed(value)}
    if not meanings:
        _refuse_ambiguous(layer, field, texts, place)
        return _spelled(layer, field, texts, place, DIRECTIONS[settings.default_direction])
    if unmatched := [text for text in texts if text and text not in meanings]:
        # Giving only some of the values is usual, but one that matches nothing is a slip.
        say = feedback.warn if meanings.keys() - set(texts) else feedback.info
        say(
            tr(
                "In field '{field}' of layer '{layer}', these values are none of those given, and took the default "
                "direction: {values}.",
                field=field,
                layer=layer.name,
                values=id_list(unmatched),
            )
        )
    return np.asarray(np.array([meanings.get(text, DIRECTIONS[settings.default_direction]) for text in texts])[place])


def read_prepared_directions(layer: Layer, field: str) -> Array:
    return _spelled(layer, field, *_distinct(layer, field), BOTH)


def read_speeds(layer: Layer, field: str, unit: str, feedback: Feedback) -> Array:
    """km/h, with NaN or 0 where it is unknown. A bare number is in `unit`."""
    values, spelled = layer.columns[field], np.full(layer.shapes.count, np.nan)
    if not isinstance(values, np.ndarray):
        texts = [str(value) if isinstance(value, (str, list)) else "" for value in values]
        # Bare numbers follow the rules for every other field, which settle the decimal mark.
        speeds = {text: read_speed(text, unit) for text in set(texts) if re.search(r"(?i)[a-z;|\[]|,.*,", text)}
        spelled = np.array([speeds.get(text) for text in texts], dtype=float)
        values = [value if np.isnan(speed) else None for value, speed in zip(values, spelled)]
    bare = read_numbers(replace(layer, columns={field: values}), field, feedback) * KMH_IN[unit]
    kmh = np.fmin(spelled, bare)
    if (too_fast := kmh > FASTEST).any():
        problem = tr("is faster than any street, at over {most:g} km/h", most=FASTEST)
        raise refusal(layer, field, int(too_fast.argmax()), problem, tr("Correct it, or leave it blank."))
    return np.asarray(kmh)


def warn_of_times_as_speeds(layer: Layer, field: str, kmh: Array, feedback: Feedback) -> None:
    if not (known := kmh[kmh > 0]).size:
        return
    typical = float(np.median(known))
    if typical < SLOWEST or re.fullmatch(TIME_NAMES, re.sub(r"[\W_]", "", field.lower())):
        feedback.warn(
            tr(
                "Field '{field}' of layer '{layer}' was read as speeds, typically {speed} km/h, but it looks like "
                "travel times. If it is, give it to 'Prepare streets' as the field of travel times.",
                field=field,
                layer=layer.name,
                speed=number(round(typical, 1)),
            )
        )


def read_levels(layer: Layer, field: str) -> Array:
    """Null is the ground, 0."""
    texts, place = _distinct(layer, field)
    for index, text in enumerate(texts):
        if not re.fullmatch(r"([-+]?\d{1,6}([.,]0*)?)?", text):
            advice = tr("Use whole numbers, such as 0 for the ground and 1 for an overpass.")
            raise refusal(layer, field, int((place == index).argmax()), tr("is no level"), advice)
    return np.asarray(np.array([int(re.split("[.,]", text)[0] or 0) for text in texts])[place])


def read_flags(layer: Layer, field: str) -> Array:
    """Null is false."""
    texts, place = _distinct(layer, field)
    for index, text in enumerate(texts):
        if text and text not in YES | NO:
            advice = tr("Use 1 and 0, true and false, or yes and no.")
            raise refusal(layer, field, int((place == index).argmax()), tr("is neither true nor false"), advice)
    return np.asarray(np.array([text in YES for text in texts])[place])


def _squeezed(value: object) -> str:
    return "".join(plain_text(value).split())


def _distinct(layer: Layer, field: str) -> tuple[list[str], Array]:
    """The distinct texts, and each feature's place among them."""
    places: dict[str, int] = {}
    place = [places.setdefault(_squeezed(value), len(places)) for value in layer.columns[field]]
    return list(places), np.array(place, np.intp)


def _spelled(layer: Layer, field: str, texts: list[str], place: Array, default: str) -> Array:
    for index, text in enumerate(texts):
        if text and text not in SPELLINGS:
            advice = tr("Use F, T and B, or give the values for each direction in 'Prepare streets'.")
            raise refusal(layer, field, int((place == index).argmax()), tr("is no known direction"), advice)
    return np.asarray(np.array([SPELLINGS.get(text, default) for text in texts])[place])


def _refuse_ambiguous(layer: Layer, field: str, texts: list[str], place: Array) -> None:
    """F and T are directions only beside B, and beside FT and TF some data has N for closed."""
    found = set(texts)
    if found & {"f", "t"} and "b" not in found:
        doubtful, problem = {"f", "t"}, tr("is ambiguous: F and T could be false and true, or forward and backward")
    elif "n" in found and found & {"ft", "tf"}:
        doubtful, problem = {"n"}, tr("is ambiguous: it could mean not one-way, or closed")
    else:
        return
    row = int(np.isin(place, [index for index, text in enumerate(texts) if text in doubtful]).argmax())
    raise refusal(layer, field, row, problem, tr("Give the values for each direction."))
