"""What OpenStreetMap's tags say about travel on a line: which way, how fast, and whether only to the homes on it."""

from __future__ import annotations

import math
from typing import NamedTuple

from . import access, surfaces
from .access import SIDES, Access, access_to
from .classes import (
    CYCLING,
    DRIVING,
    EMERGENCY,
    MOTOR_MODES,
    OTHER_THINGS,
    THROUGH,
    WALKING,
    Tags,
    class_speed,
    street_classes,
)
from .speeds import FASTEST, listed, read_duration, read_speed

FORWARD, BACKWARD, BOTH = "F", "T", "B"

# km/h on a line whose class is closed to the mode, but which a tag opens.
WHEN_OPENED = {DRIVING: 10, EMERGENCY: 10, CYCLING: 15, WALKING: 5}
ON_A_BUSWAY, PUSHING_A_BICYCLE = 25, 4
# Traffic keeps to this share of a signed limit.
SHARE_OF_LIMIT = 0.8

_MOTOR_ONEWAY_KEYS = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
ONEWAY_KEYS = {
    DRIVING: _MOTOR_ONEWAY_KEYS,
    EMERGENCY: _MOTOR_ONEWAY_KEYS,
    CYCLING: ("oneway:bicycle", "oneway:vehicle", "oneway"),
    WALKING: ("oneway:foot",),
}
# The single letters are Geofabrik's. A reversible road cannot be counted on in either direction.
ONEWAY: dict[str, str | None] = {
    **dict.fromkeys(("yes", "true", "1", "f"), FORWARD),
    **dict.fromkeys(("-1", "reverse", "t"), BACKWARD),
    **dict.fromkeys(("no", "false", "0", "b", "alternating"), BOTH),
    "reversible": None,
}
CYCLEWAY_KEYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")

KEYS = frozenset(
    {"junction", "duration", "maxspeed", "maxspeed:forward", "maxspeed:backward", *access.KEYS, *surfaces.KEYS}
    | {key for keys in (*ONEWAY_KEYS.values(), CYCLEWAY_KEYS, THROUGH, OTHER_THINGS) for key in keys}
)


class Way(NamedTuple):
    # None if the line cannot be used.
    direction: str | None
    # Along the line, and against it.
    kmh: tuple[float, float] = (0.0, 0.0)
    private: bool = False
    # The time of a crossing by ferry, which then wins over the speed.
    minutes: float = math.nan
    # The keys of the tags that could not be read, and were done without.
    unread: tuple[str, ...] = ()


def judge(tags: Tags, mode: str) -> Way:
    names, highest = street_classes(tags), surfaces.highest_speed(tags, mode)
    if not (names and highest):
        return Way(None)
    unread: list[str] = []
    is_pushed = mode == CYCLING and tags.get("bicycle") == "dismount"
    oneway = BOTH if is_pushed else _oneway(tags, names, mode, unread)
    forward, backward = (min(access_to(tags, name, mode, side) for name in names) for side in SIDES)
    forward = forward if oneway in (FORWARD, BOTH) else Access.CLOSED
    backward = backward if oneway in (BACKWARD, BOTH) else Access.CLOSED
    if forward == backward == Access.CLOSED:
        return Way(None)
    # Where one direction is public, the homes on the line need no private one.
    direction = BOTH if forward == backward else FORWARD if forward > backward else BACKWARD

    usual = PUSHING_A_BICYCLE if is_pushed else min(_usual_speed(name, mode) for name in names)
    along, against = (min(_signed_speed(tags, mode, side, unread) or usual, highest) for side in SIDES)
    minutes = _crossing_time(tags, unread) if names == ["ferry"] else math.nan
    return Way(direction, (along, against), max(forward, backward) == Access.PRIVATE, minutes, tuple(unread))


def _usual_speed(name: str, mode: str) -> float:
    if name == "busway" and mode == EMERGENCY:
        return ON_A_BUSWAY
    return class_speed(name, mode) or WHEN_OPENED[mode]


def _signed_speed(tags: Tags, mode: str, side: str, unread: list[str]) -> float:
    """0 if no limit is known, or the mode is too slow to heed one."""
    for key in (f"maxspeed:{side}", "maxspeed") if mode in MOTOR_MODES else ():
        if key in tags:
            limit = read_speed(tags[key])
            if limit is not None and limit <= FASTEST:
                return SHARE_OF_LIMIT * limit
            unread.append(key)
    return 0.0


def _crossing_time(tags: Tags, unread: list[str]) -> float:
    if "duration" not in tags:
        return math.nan
    if not (minutes := read_duration(tags["duration"])):
        unread.append("duration")
    return minutes or math.nan


def _oneway(tags: Tags, names: list[str], mode: str, unread: list[str]) -> str | None:
    contraflow = any(tags.get(key, "").startswith("opposite") for key in CYCLEWAY_KEYS)
    for key in ONEWAY_KEYS[mode]:
        if key == "oneway" and mode == CYCLING and contraflow:
            return BOTH
        if key in tags:
            directions = {ONEWAY.get(value, "") for value in listed(tags[key])}
            if len(directions) == 1 and "" not in directions:
                return directions.pop()
            unread.append(key)
    implied = "motorway" in names or tags.get("junction") in ("roundabout", "circular")
    return FORWARD if implied and mode != WALKING else BOTH
