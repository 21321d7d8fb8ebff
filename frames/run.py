"""One call of a function of `geo`: its keywords to the core, and the outcome back as frames."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..core.inputs.layer import (
    FACILITY_FIELDS,
    STREET_FIELDS,
    Inputs,
    Layer,
    facility_columns,
    missing_field,
    plan_columns,
)
from ..core.inputs.settings import Settings
from ..core.support.arrays import Array
from ..core.support.errors import InputError
from ..core.support.feedback import Feedback
from ..core.tools.outcome import Outcome
from .convert import FrameCrs, centre_shifts, issue_warnings, to_frame, to_layer
from .datum import DatumShifts
from .results import Extras

Tool = Callable[[Inputs, Settings, Collection[str], Feedback], Outcome]

SHORT_NAMES = {"weight": "weight_field", "response": "response_field", "group": "group_field"}
FIELDS_OF = {
    "demand": (*SHORT_NAMES.values(), "people_field", "time_field", "district_field"),
    "streets": STREET_FIELDS,
}


def run(tool: Tool, arguments: Mapping[str, Any], wanted: Collection[str], output: str = "segments") -> dict[str, Any]:
    """The fields of the tool's result. `output` is what the result calls the layer OUTPUT."""
    given = _with_long_names(arguments)
    wanted = [*wanted, *(name.upper() for name in ("report", "curve") if given.pop(name, False))]
    settings = Settings.checked(**{name: given.pop(name) for name in vars(Settings()) if name in given})
    shifts = DatumShifts()
    working_crs = FrameCrs.of(given.pop("working_crs", None), shifts)
    fields: dict[str, Any] = {name: given.pop(name) for name in list(given) if name.endswith("_field")}

    directions = _names(given.pop("direction_fields", None))
    more = {
        "direction_fields": directions,
        "plans": _plans(given.pop("plans", ()), fields.get("delay_field"), shifts),
        "may_close": _mask(given.pop("may_close", None), given.get("existing")),
    }
    layers: dict[str, Any] = {}
    for name, frame in given.items():
        if frame is not None or name == next(iter(given)):
            columns = [fields[field] for field in FIELDS_OF.get(name, ()) if fields.get(field) is not None]
            if name == "demand":
                columns = list(dict.fromkeys([*columns, *(directions or ())]))
            if name in ("existing", "candidates"):
                has = list(getattr(frame, "columns", ()))
                columns += [fields[field] for field in FACILITY_FIELDS if fields.get(field) in has]
                columns += [each for each in facility_columns(has) if each not in columns]
            layers[name] = to_layer(frame, name, columns, shifts)
    centre_shifts(shifts, list(layers.values()))

    feedback = Feedback()
    try:
        inputs = Inputs.of(**layers, **fields, **more, working_crs=working_crs)
        outcome = tool(inputs, settings, wanted, feedback)
    finally:
        issue_warnings(feedback, stacklevel=4)

    def made_now(name: str) -> Any:
        known = list(feedback.warnings)
        layer = outcome.layers[name] if name in outcome.layers else outcome.later[name]()
        issue_warnings(feedback, stacklevel=5, known=known)
        return to_frame(layer, outcome.crs, given, shifts)

    made = [name for name in outcome.layers if name != "CURVE"]
    frames = {output if name == "OUTPUT" else name.lower(): made_now(name) for name in made}
    extras = Extras(
        {name.lower(): partial(made_now, name) for name in [*outcome.layers, *outcome.later] if name not in made}
    )
    numbers = {name.lower(): value for name, value in outcome.numbers.items()}
    return {**numbers, **frames, "report": outcome.report, "inputs": given, "_extras": extras}


def _names(fields: Any) -> tuple[str, ...] | None:
    """One name is one field, and not a list of letters."""
    if fields is None:
        return None
    if isinstance(fields, (set, frozenset, Mapping)):
        raise InputError(
            "direction_fields must be a list: along the bearing, to its right, against it, and to its left."
        )
    return tuple(fields) if np.ndim(fields) else (fields,)


def _plans(plans: Any, delay_field: str | None, shifts: DatumShifts) -> tuple[Layer, ...]:
    if not isinstance(plans, (Mapping, list, tuple)):
        raise InputError(f"plans must be a list or a dict of frames, not {type(plans).__name__}.")
    named = plans.items() if isinstance(plans, Mapping) else ((f"plan {n}", each) for n, each in enumerate(plans, 1))
    layers = []
    for name, frame in named:
        has = set(getattr(frame, "columns", ()))
        columns = plan_columns(has)
        if delay_field and delay_field in has and delay_field not in columns:
            columns.append(delay_field)
        layers.append(replace(to_layer(frame, "each plan", columns, shifts), name=str(name)))
    return tuple(layers)


def _mask(may_close: Any, existing: Any) -> Array | None:
    """A Series is matched by its index. Null is no."""
    if may_close is None:
        return None
    if isinstance(may_close, str):
        if may_close not in getattr(existing, "columns", ()):
            raise missing_field("existing", may_close, list(map(str, getattr(existing, "columns", ()))))
        may_close = existing[may_close]
    values = pd.Series(may_close)
    if isinstance(may_close, pd.Series) and not values.index.equals(existing.index):
        values = values.reindex(existing.index)
    if len(values) != len(existing) or not values.dropna().isin([0, 1]).all():
        raise InputError("may_close must be true or false for each existing facility.")
    return np.asarray(values.isin([1]))


def _with_long_names(arguments: Mapping[str, Any]) -> dict[str, Any]:
    given = dict(arguments)
    for short, long in SHORT_NAMES.items():
        if (field := given.pop(short, None)) is not None:
            if given[long] is not None:
                raise TypeError(f"a field was given twice, as {short} and as {long}")
            given[long] = field
    return given
