"""What OpenStreetMap's tags say about a line: who may use it, which way, and how fast.

Access follows the OSM wiki's worldwide defaults, and speeds follow OSRM's profiles. Keys and values are in lower case.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from .speeds import FASTEST, listed, read_speed

Tags = Mapping[str, str]
MODES = ("driving", "cycling", "walking")
FORWARD, BACKWARD, BOTH = "F", "T", "B"

# km/h by car, by bicycle and on foot. 0 is closed, unless a tag for that very kind of traffic opens it.
# fmt: off
CLASSES = {
    "motorway":       (90,  0, 0),
    "motorway_link":  (45,  0, 0),
    "trunk":          (85, 15, 5),
    "trunk_link":     (40, 15, 5),
    "primary":        (65, 15, 5),
    "primary_link":   (30, 15, 5),
    "secondary":      (55, 15, 5),
    "secondary_link": (25, 15, 5),
    "tertiary":       (40, 15, 5),
    "tertiary_link":  (20, 15, 5),
    "unclassified":   (25, 15, 5),
    "residential":    (25, 15, 5),
    "service":        (15, 15, 5),
    "living_street":  (10, 15, 5),
    "road":           (10, 15, 5),
    "ferry":          ( 5,  5, 5),
    "track":          ( 0, 12, 5),
    "path":           ( 0, 12, 5),
    "cycleway":       ( 0, 15, 0),
    "pedestrian":     ( 0,  0, 5),
    "footway":        ( 0,  0, 5),
    "steps":          ( 0,  0, 5),
    "corridor":       ( 0,  0, 5),
    "platform":       ( 0,  0, 5),
    "pier":           ( 0,  0, 5),
    "bridleway":      ( 0,  0, 0),
    "busway":         ( 0,  0, 0),
}
# fmt: on
# Lines that OpenStreetMap files under highway, and that nobody travels.
NO_STREETS = {
    *("construction", "proposed", "planned", "abandoned", "disused", "razed", "no", "raceway", "escape", "services"),
    *(
        "rest_area",
        "bus_stop",
        "bus_guideway",
        "elevator",
        "emergency_bay",
        "via_ferrata",
        "traffic_island",
        "crossing",
    ),
}
WHEN_OPENED = (10, 15, 5)
PUSHING_A_BICYCLE = 4
# Traffic keeps to this share of a signed limit.
SHARE_OF_LIMIT = 0.8

# The most specific key that a line has decides.
ACCESS_KEYS = (("motorcar", "motor_vehicle", "vehicle", "access"), ("bicycle", "vehicle", "access"), ("foot", "access"))
OPEN = {"yes", "designated", "permissive", "destination", "customers", "delivery", "official", "dismount"}
CLOSED = {"no", "private", "permit", "agricultural", "forestry", "emergency", "military", "psv", "bus", "use_sidepath"}
ONEWAY_KEYS = (
    ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"),
    ("oneway:bicycle", "oneway:vehicle", "oneway"),
    ("oneway:foot",),
)
# The single letters are Geofabrik's. A reversible road cannot be counted on in either direction.
ONEWAY: dict[str, str | None] = {
    **dict.fromkeys(("yes", "true", "1", "f"), FORWARD),
    **dict.fromkeys(("-1", "reverse", "t"), BACKWARD),
    **dict.fromkeys(("no", "false", "0", "b", "alternating"), BOTH),
    "reversible": None,
}
CYCLEWAY_KEYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")

YES = {"yes", "y", "true", "t", "1"}
NO = {"no", "n", "false", "f", "0"}
THROUGH = {
    "highway": {"motorway", "motorway_link"},
    "motorroad": YES,
    "route": {"ferry"},
    "bridge": YES | {"viaduct", "aqueduct", "boardwalk", "cantilever", "covered", "movable", "trestle", "suspension"},
    "tunnel": YES | {"building_passage", "avalanche_protector", "covered", "passage"},
    "location": {"underground"},
}
OTHER_THINGS = ("railway", "waterway", "barrier", "aerialway", "power", "man_made", "natural", "boundary")

KEYS = frozenset(
    {"junction", "area", "service", "maxspeed", "maxspeed:forward", "maxspeed:backward"}
    | {key for keys in (*ACCESS_KEYS, *ONEWAY_KEYS, CYCLEWAY_KEYS, THROUGH, OTHER_THINGS) for key in keys}
)


class Way(NamedTuple):
    # None if the line cannot be used.
    direction: str | None
    kmh: float = 0.0
    # The key of a tag that could not be read, and was done without.
    unread: str | None = None


def street_class(tags: Tags) -> str | None:
    """Of several classes, as on an edge that OSMnx has merged, the first in the table."""
    if tags.get("route") == "ferry":
        return "ferry"
    if tags.get("man_made") == "pier" and "highway" not in tags:
        return "pier"
    names = {_plain_class(name) for name in listed(tags.get("highway", ""))}
    return next((name for name in CLASSES if name in names), None)


def has_known_class(tags: Tags) -> bool:
    return all(_plain_class(name) in CLASSES or name in NO_STREETS for name in listed(tags.get("highway", "")))


def is_through(tags: Tags) -> bool:
    """Whether nobody can join the line or build on it. That holds for a river or a railway too."""
    if "highway" not in tags and any(tags.get(key, "no") not in NO for key in OTHER_THINGS):
        return True
    return _has_any(tags, THROUGH)


def is_off_the_ground(tags: Tags) -> bool:
    return _has_any(tags, {key: THROUGH[key] for key in ("bridge", "tunnel", "location")})


def _has_any(tags: Tags, wanted: Mapping[str, set[str]]) -> bool:
    return any(value in wanted[key] for key in wanted.keys() & tags.keys() for value in listed(tags[key]))


def judge(tags: Tags, mode: str) -> Way:
    column, name = MODES.index(mode), street_class(tags)
    if name is None or not (kmh := _class_speed(tags, name, column)):
        return Way(None)
    direction, unread = _direction(tags, name, column)
    if mode == "cycling" and tags.get("bicycle") == "dismount":
        return Way(BOTH, PUSHING_A_BICYCLE)
    own_key = {FORWARD: "maxspeed:forward", BACKWARD: "maxspeed:backward"}.get(direction or "", "maxspeed")
    if mode == "driving" and (key := own_key if own_key in tags else "maxspeed") in tags:
        limit = read_speed(tags[key])
        if limit is None or limit > FASTEST:
            unread = key
        elif limit:
            kmh = SHARE_OF_LIMIT * limit
    return Way(direction, kmh, unread)


def _plain_class(name: str) -> str:
    """Geofabrik has track_grade1 to 5, and calls a road of no known class unknown."""
    return "track" if name.startswith("track_grade") else "road" if name == "unknown" else name


def _class_speed(tags: Tags, name: str, column: int) -> float:
    """0 if this traffic may not use the line."""
    kmh: float = CLASSES[name][column]
    by_car = MODES[column] == "driving"
    if (by_car and tags.get("area") in YES) or (not by_car and tags.get("motorroad") in YES):
        kmh = 0
    if by_car and tags.get("service") == "emergency_access":
        kmh = 0
    for key in ACCESS_KEYS[column]:
        values = set(listed(tags.get(key, "")))
        if values & OPEN:
            # access=yes does not let cars onto a footway, and nothing lets them onto steps.
            opens = key not in ("access", "vehicle") and not (by_car and name == "steps")
            return kmh or WHEN_OPENED[column] * opens
        if values & CLOSED:
            return 0
    return kmh


def _direction(tags: Tags, name: str, column: int) -> tuple[str | None, str | None]:
    mode, unread = MODES[column], None
    contraflow = any(tags.get(key, "").startswith("opposite") for key in CYCLEWAY_KEYS)
    for key in ONEWAY_KEYS[column]:
        if key == "oneway" and mode == "cycling" and contraflow:
            return BOTH, unread
        if key in tags:
            directions = {ONEWAY.get(value, "") for value in listed(tags[key])}
            if len(directions) == 1 and "" not in directions:
                return directions.pop(), unread
            unread = key
    implied = name == "motorway" or tags.get("junction") in ("roundabout", "circular")
    return FORWARD if implied and mode != "walking" else BOTH, unread
