"""Who may use a line, by the OpenStreetMap wiki's worldwide defaults."""

from __future__ import annotations

from enum import IntEnum

from .classes import CYCLING, DRIVING, EMERGENCY, MOTOR_MODES, WALKING, YES, Tags, class_speed, is_merged
from .speeds import listed


class Access(IntEnum):
    CLOSED = 0
    # Open for trips that begin or end on it, and no short cut.
    PRIVATE = 1
    PUBLIC = 2


SIDES = ("forward", "backward")
# The most specific key that a line has decides.
KEYS_OF = {
    DRIVING: ("motorcar", "motor_vehicle", "vehicle", "access"),
    EMERGENCY: ("emergency", "motorcar", "motor_vehicle", "vehicle", "access"),
    CYCLING: ("bicycle", "vehicle", "access"),
    WALKING: ("foot", "access"),
}
# These can close a line, but do not let cars onto a footway.
GENERAL_KEYS = ("vehicle", "access")
BUS_KEYS = ("bus", "psv")
KEYS = frozenset(
    {"area", "service", "ferry", "impassable", "status"}
    | {key + side for keys in (*KEYS_OF.values(), BUS_KEYS) for key in keys for side in ("", ":forward", ":backward")}
)

FOR_ALL = ("yes", "designated", "permissive", "official", "dismount")
FOR_VISITORS = ("destination", "customers", "delivery")
FOR_OWNERS = ("private", "permit", "residents", "agricultural", "forestry")
FOR_SERVICES = ("emergency", "psv", "bus")
FOR_NOBODY = ("no", "military", "use_sidepath")
# A ferry for one of these takes those before it too, unless it says otherwise.
FERRY_TRAFFIC = ((WALKING, ("foot",)), (CYCLING, ("bicycle",)), (DRIVING, ("motorcar", "motor_vehicle", "vehicle")))


def access_to(tags: Tags, name: str, mode: str, side: str) -> Access:
    """For a line of the class `name`, travelled forward or backward."""
    if tags.get("impassable") in YES or tags.get("status") == "impassable" or (name == "steps" and mode in MOTOR_MODES):
        return Access.CLOSED
    default = _default(tags, name, mode)
    for key in KEYS_OF[mode]:
        if (stated := _stated(tags, key, side, mode)) is not None:
            # That its owner may drive on a footway does not make it a road.
            only_closes = key in GENERAL_KEYS or (key != "emergency" and tags.get(key) in FOR_OWNERS)
            return min(stated, default) if only_closes else stated
        if key == "emergency" and _is_for_buses(tags, name, side):
            return Access.PUBLIC
    return default


def _default(tags: Tags, name: str, mode: str) -> Access:
    if name == "ferry":
        return Access.PUBLIC if _ferry_takes(tags, mode) else Access.CLOSED
    if mode not in MOTOR_MODES:
        return Access.PUBLIC if class_speed(name, mode) and tags.get("motorroad") not in YES else Access.CLOSED
    if tags.get("area") in YES:
        return Access.CLOSED
    if name == "busway" or (name == "service" and tags.get("service") == "emergency_access"):
        return Access.PUBLIC if mode == EMERGENCY else Access.CLOSED
    if name == "track":
        return Access.PRIVATE
    return Access.PUBLIC if class_speed(name, mode) else Access.CLOSED


def _ferry_takes(tags: Tags, mode: str) -> bool:
    """One that names no traffic takes all. One that names only walkers and bicycles takes no car."""
    rank = [each for each, _ in FERRY_TRAFFIC].index(DRIVING if mode in MOTOR_MODES else mode)
    named = [index for index, (_, keys) in enumerate(FERRY_TRAFFIC) if any(tags.get(key) in FOR_ALL for key in keys)]
    if mode in MOTOR_MODES and tags.get("ferry") in ("footway", "pedestrian", "path", "cycleway"):
        return False
    return not named or rank <= max(named)


def _is_for_buses(tags: Tags, name: str, side: str) -> bool:
    """On a platform or a footway, bus=yes only says what stops there."""
    is_roadway = name in ("busway", "pedestrian") or class_speed(name, DRIVING) > 0
    is_open = any(_stated(tags, key, side, EMERGENCY) for key in BUS_KEYS)
    return is_roadway and is_open and tags.get("area") not in YES


def _stated(tags: Tags, key: str, side: str, mode: str) -> Access | None:
    """None if the line has no such tag, or one that says nothing of access."""
    for text in (tags.get(f"{key}:{side}", ""), tags.get(key, "")):
        meanings = [meaning for value in listed(text) if (meaning := _meaning(value, mode)) is not None]
        if meanings:
            return min(meanings) if is_merged(text) else max(meanings)
    return None


def _meaning(value: str, mode: str) -> Access | None:
    if value in FOR_ALL:
        return Access.PUBLIC
    if value in FOR_VISITORS:
        return Access.PRIVATE if mode == DRIVING else Access.PUBLIC
    if value in FOR_OWNERS:
        return Access.PUBLIC if mode == EMERGENCY else Access.PRIVATE
    if value in FOR_SERVICES:
        return Access.PUBLIC if mode == EMERGENCY else Access.CLOSED
    return Access.CLOSED if value in FOR_NOBODY else None
