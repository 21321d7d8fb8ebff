"""Every setting that is not a layer or a field, with its default and its limits."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass
from typing import Any

from ..grid.methods import METHODS
from ..plans.goals import AUTOMATIC, goal_names
from ..plans.goals.max_cover import MaxCover
from ..support.errors import InputError
from ..support.text import tr

METRES_IN = {"metres": 1.0, "kilometres": 1000.0, "feet": 0.3048, "miles": 1609.344}

# Saved models store a choice by its place in its list: only ever append.
CHOICES = {
    "method": tuple(METHODS),
    "boundary": ("straight", "quadratic"),
    "cost_unit": (*METRES_IN, "minutes"),
    "measure": ("grid", "streets"),
    "travel_mode": ("every_line", "driving", "cycling", "walking", "emergency"),
    "trip_direction": ("from_facility", "to_facility"),
    "off_network": ("walk", "leave_out", "stop"),
    "default_direction": ("forward", "backward", "both"),
    "speed_unit": ("kmh", "mph"),
    "time_unit": ("minutes", "seconds"),
}
LIMITS = {
    "clearance": (0, 100_000),
    "corner_angle": (0, 180),
    "grid_bearing": (-360, 360),
    "cross_factor": (0.001, 1000),
    "speed": (0.001, 1e6),
    "tolerance": (0, 1e6),
    "cost_limit": (0, 1e150),
    "count": (1, 1_000_000),
    "time_limit": (0, 1e9),
    "snap_tolerance": (0, 1000),
    "max_walk": (0, 1e8),
    "share": (0.001, 100),
    "delay": (0, 1e12),
    "due": (1, 3),
    "close": (0, 1_000_000),
    "capacity": (0, 1e15),
}


@dataclass(frozen=True)
class Settings:
    """Each name is that of a Processing parameter, in lower case."""

    clearance: float = 0.0
    boundary: str = "straight"
    corner_angle: float = 30.0
    grid_bearing: float | None = None
    cross_factor: float = 1.0
    cost_unit: str = "metres"
    speed: float = 30.0
    method: str = "automatic"
    tolerance: float = 5.0
    cost_limit: float | None = None
    measure: str = "grid"
    count: int = 2
    time_limit: float = 60.0
    join_crossings: bool = False
    snap_tolerance: float = 0.5
    travel_mode: str = "every_line"
    trip_direction: str = "from_facility"
    off_network: str = "walk"
    max_walk: float = 500.0
    value_forward: str | None = None
    value_backward: str | None = None
    value_both: str | None = None
    default_direction: str = "both"
    speed_unit: str = "kmh"
    share: float = 100.0
    goal: str = "automatic"
    title: str | None = None
    delay: float = 0.0
    due: int = 1
    close: int = 1
    time_unit: str = "minutes"
    capacity: float | None = None
    split: bool = False

    @classmethod
    def checked(cls, **given: Any) -> Settings:
        """None stands for the default, and a choice may be given by name or by number."""
        # None need open where facilities close, or where the question has a capacity, even one that is left empty.
        has_capacities = "capacity" in given
        is_none = given.get("count") == 0 or (has_capacities and given.get("count") is None)
        none_open: dict[str, Any] = (
            {"count": 0} if is_none and (has_capacities or given.get("close") is not None) else {}
        )
        given = {
            name: _check(name, value) for name, value in given.items() if value is not None and name not in none_open
        }
        return cls(**given | none_open)

    @property
    def cost_per_metre(self) -> float:
        return minutes_per_metre(self.speed) if self.cost_unit == "minutes" else 1 / METRES_IN[self.cost_unit]


def goal_of_changes(settings: Settings) -> str:
    """Where facilities close, a standard asks for the most people unless the goal is named."""
    return MaxCover.NAME if settings.goal == AUTOMATIC and settings.cost_limit is not None else settings.goal


def minutes_per_metre(km_per_hour: float) -> float:
    return 60 / (1000 * km_per_hour)


def choices_of(name: str) -> tuple[str, ...]:
    """None for a setting that is no choice."""
    return goal_names() if name == "goal" else CHOICES.get(name, ())


def _check(name: str, value: Any) -> Any:
    if choices := choices_of(name):
        if isinstance(value, numbers.Integral) and 0 <= int(value) < len(choices):
            return choices[int(value)]
        if value not in choices:
            raise InputError(
                tr(
                    "{name} must be one of {choices}, not {value!r}.",
                    name=name,
                    choices=", ".join(choices),
                    value=value,
                )
            )
    elif name in LIMITS:
        low, high = LIMITS[name]
        if not (isinstance(value, numbers.Real) and math.isfinite(value) and low <= float(value) <= high):
            raise InputError(
                tr(
                    "{name} must be a number from {low:g} to {high:g}, not {value!r}.",
                    name=name,
                    low=low,
                    high=high,
                    value=value,
                )
            )
        is_whole = name in ("count", "due", "close")
        if is_whole and float(value) % 1:
            raise InputError(tr("{name} must be a whole number, not {value!r}.", name=name, value=value))
        return round(float(value)) if is_whole else float(value)
    elif name == "split" and value not in (True, False):
        raise InputError(tr("{name} must be True or False, not {value!r}.", name=name, value=value))
    return value
