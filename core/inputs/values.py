"""Attribute values as numbers and as groups."""

from __future__ import annotations

import datetime as dt
import numbers
import re
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from ..support.arrays import Array
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import tr
from .layer import Layer, Values

LARGEST = 1e150
INVISIBLE = dict.fromkeys([0xFEFF, 0x200B, 0x200E, 0x200F])
CLOCK = re.compile(r"(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)")
# How exports write a time that was not recorded.
NO_RECORD = {"null", "na", "n/a", "#n/a", "nan", "none", "-", "?", "#value!"}


def _notation(decimal: str, thousands: str) -> re.Pattern[str]:
    threes = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands}\s'’])\d{{3}}(?:(?P=mark)\d{{3}})*"
    indian = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:{threes}|{indian}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


def read_numbers(layer: Layer, field: str, feedback: Feedback, times: bool = False) -> Array:
    """A column as floats, with NaN for null and blank. Other text, a negative value or infinity is an error.

    With `times`, a time is read as its minutes.
    """
    column = _as_floats(layer, field, feedback, times)
    if (wrong := (column < 0) | (column > LARGEST)).any():
        row = int(wrong.argmax())
        problem = tr("is negative") if column[row] < 0 else tr("is infinite or too large")
        raise refusal(layer, field, row, problem, tr("Correct it, or filter that feature out."))
    return column


def read_durations(layer: Layer, field: str, in_seconds: bool, feedback: Feedback) -> Array:
    """A column of records as minutes. A bare number is in the given unit, and may be anything; NaN is no record."""
    values = layer.columns[field]
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        bare, clocks = values.astype(float), np.full(len(values), np.nan)
    else:
        read = {value: _recorded_minutes(layer, field, value) for value in set(values) if isinstance(value, str)}
        clocks = np.array([read[each] if isinstance(each, str) else _minutes(each) for each in values], dtype=float)
        missing = {text for text in read if text.strip().lower() in NO_RECORD}
        rest = [
            None if clock == clock or (isinstance(value, str) and value in missing) else value
            for value, clock in zip(values, clocks.tolist())
        ]
        bare = _as_floats(replace(layer, columns={field: rest}), field, feedback, times=True)
    minutes = np.where(np.isnan(clocks), bare / (60 if in_seconds else 1), clocks)
    return np.where(np.isinf(minutes), np.nan, minutes)


def _recorded_minutes(layer: Layer, field: str, text: str) -> float | None:
    """A clock that was set back gives a negative time."""
    cleaned = text.translate(INVISIBLE).strip()
    if re.fullmatch(r"-?\d+:\d\d", cleaned):
        advice = tr("Write it with hours, as 00:04:31, or as a number of seconds.")
        row = list(layer.columns[field]).index(text)
        raise refusal(layer, field, row, tr("could be hours and minutes, or minutes and seconds"), advice)
    # As pandas and PostgreSQL write an interval.
    if (long := re.fullmatch(r"(-?\d+) days?,? \+?(.*)", cleaned)) and (minutes := _minutes(long[2])) is not None:
        return 1440 * int(long[1]) + minutes
    minutes = _minutes(cleaned.removeprefix("-"))
    return -minutes if minutes and cleaned.startswith("-") else minutes


def _as_floats(layer: Layer, field: str, feedback: Feedback, times: bool) -> Array:
    values = layer.columns[field]
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        return values.astype(float, copy=False)
    # QGIS takes a CSV column of ones and zeros for true and false.
    if (kinds := set(map(type, values))) <= {bool, int, float, type(None)}:
        return np.array(values, dtype=float)
    if kinds <= {str, type(None)} and (plain := _parse_plain(values, feedback)) is not None:
        return plain
    return _parse_column(layer, field, feedback, times)


def read_groups(values: Values) -> tuple[list[Any], Array]:
    """The distinct values in order, with null last, and each feature's place among them."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
        distinct, place = np.unique(values, return_inverse=True)
        return distinct.tolist(), place
    listed = values.tolist() if isinstance(values, np.ndarray) else values
    plain = [
        None if value != value else value if isinstance(value, (int, float, type(None))) else str(value)
        for value in listed
    ]
    ordered = sorted(set(plain), key=lambda value: (value is None, isinstance(value, str), value))
    places = {value: place for place, value in enumerate(ordered)}
    return ordered, np.array([places[value] for value in plain], dtype=np.intp)


def _parse_plain(values: Values, feedback: Feedback) -> Array | None:
    """Text as programs write numbers, at the speed of `float`. None if it needs a closer look, or a message."""
    texts = list(filter(None, values))
    joined = "".join(texts)
    mark, other = (",", ".") if "," in joined else (".", ",")
    # Of these characters, `float` takes just what the notation does.
    if not joined.isascii() or joined.encode().translate(None, f"0123456789eE+-{mark}".encode()):
        return None
    if mark in joined and all(map(NOTATIONS[other].fullmatch, texts)):
        return None
    feedback.check()
    with_points = texts if mark == "." else (text.replace(",", ".") for text in texts)
    try:
        parsed = np.fromiter(map(float, with_points), float, len(texts))
    except ValueError:
        return None
    if len(texts) == len(values):
        return parsed
    column = np.full(len(values), np.nan)
    column[np.fromiter(map(bool, values), bool, len(values))] = parsed
    return column


def _parse_column(layer: Layer, field: str, feedback: Feedback, times: bool) -> Array:
    values = layer.columns[field]
    column = np.full(len(values), np.nan)
    first_row: dict[str, int] = {}
    for row, value in enumerate(values):
        if (minutes := _minutes(value)) is not None:
            if not times:
                advice = tr("A time can only be a response, with minutes as the cost unit.")
                raise refusal(layer, field, row, tr("is a time"), advice)
            column[row] = minutes
        elif isinstance(value, str):
            first_row.setdefault(value, row)
        elif isinstance(value, (numbers.Real, Decimal)):
            column[row] = float(value)
        elif value is not None:
            raise refusal(layer, field, row, tr("is not a number"), tr("Choose a field that holds numbers."))
    parsed = _parse_texts(layer, field, first_row, feedback)
    return np.array(
        [parsed.get(value, known) if isinstance(value, str) else known for value, known in zip(values, column)]
    )


def _minutes(value: Any) -> float | None:
    """None if the value is not a time. Text needs all three parts, since 5:30 could be hours or minutes."""
    if isinstance(value, str):
        clock = CLOCK.fullmatch(value.strip())
        return 60 * float(clock[1]) + float(clock[2]) + float(clock[3]) / 60 if clock else None
    if isinstance(value, dt.time):
        return 60 * value.hour + value.minute + (value.second + value.microsecond / 1e6) / 60
    if isinstance(value, dt.timedelta):
        return value.total_seconds() / 60
    if isinstance(value, np.timedelta64):
        return float(value / np.timedelta64(1, "m"))
    return None


def _parse_texts(layer: Layer, field: str, first_row: dict[str, int], feedback: Feedback) -> dict[str, float]:
    """Read every text with one decimal mark: the only one under which all of them are numbers."""
    readings: dict[str, dict[str, float]] = {mark: {} for mark in NOTATIONS}
    rules_out: dict[str, str] = {}
    for text, row in first_row.items():
        feedback.check()
        if not (cleaned := text.translate(INVISIBLE).replace("−", "-").strip()):
            continue
        for mark, notation in NOTATIONS.items():
            if notation.fullmatch(cleaned):
                readings[mark][text] = float(re.sub(rf"[^-+\deE{mark}]", "", cleaned).replace(mark, "."))
            else:
                rules_out.setdefault(mark, text)
        if not any(text in reading for reading in readings.values()):
            infinite = cleaned.lower().lstrip("+-") in ("inf", "infinity", "∞")
            problem = tr("is infinite") if infinite else tr("is not a number")
            raise refusal(layer, field, row, problem, tr("Correct it, or leave it blank."))
        if len(rules_out) == 2:
            other = next(each for each in rules_out.values() if each != text)
            problem = tr("mixes decimal points and decimal commas with '{other}'", other=other)
            raise refusal(layer, field, row, problem, tr("Write the whole field one way."))
    if rules_out:
        return readings["," if "." in rules_out else "."]

    doubtful = [text for text, value in readings["."].items() if value != readings[","][text]]
    if doubtful and all("." in text for text in readings["."]):
        # Three decimals throughout is how programs write; counts with thousands points would also have smaller ones.
        feedback.warn(
            tr(
                "In layer '{layer}', field '{field}', values such as '{value}' were read with a decimal point. If the "
                "point separates thousands, remove it.",
                layer=layer.name,
                field=field,
                value=doubtful[0],
            )
        )
    elif doubtful:
        lower, higher = sorted(reading[doubtful[0]] for reading in readings.values())
        problem = tr("is ambiguous: it could be {either:g} or {other:g}", either=lower, other=higher)
        advice = tr("Remove the thousands separators, or convert the field to a number.")
        raise refusal(layer, field, first_row[doubtful[0]], problem, advice)
    return readings["."]


def refusal(layer: Layer, field: str, row: int, problem: str, advice: str) -> InputError:
    value = layer.columns[field][row]
    return InputError(
        tr(
            "In layer '{layer}', field '{field}' of {feature} has the value '{value}', which {problem}. {advice}",
            layer=layer.name,
            field=field,
            feature=layer.title(row),
            value=f"{value:.12g}" if isinstance(value, float) else value,
            problem=problem,
            advice=advice,
        )
    )
