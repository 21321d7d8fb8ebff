"""What kind of line OpenStreetMap's tags describe. Keys and values are in lower case."""

from __future__ import annotations

from collections.abc import Mapping

from .speeds import listed

Tags = Mapping[str, str]
DRIVING, CYCLING, WALKING, EMERGENCY = "driving", "cycling", "walking", "emergency"
MOTOR_MODES = (DRIVING, EMERGENCY)
YES = {"yes", "y", "true", "t", "1"}
NO = {"no", "n", "false", "f", "0"}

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
NO_STREETS = {"construction", "proposed", "planned", "abandoned", "disused", "razed", "no", "raceway", "escape", "rail"}
NO_STREETS |= {"services", "rest_area", "bus_stop", "bus_guideway", "elevator", "emergency_bay", "via_ferrata"}
NO_STREETS |= {"traffic_island", "crossing", "trail"}

THROUGH = {
    "highway": {"motorway", "motorway_link"},
    "motorroad": YES,
    "route": {"ferry"},
    "bridge": YES | {"viaduct", "aqueduct", "boardwalk", "cantilever", "covered", "movable", "trestle", "suspension"},
    "tunnel": YES | {"building_passage", "avalanche_protector", "covered", "passage"},
    "location": {"underground"},
}
BARRIERS = {
    "highway": THROUGH["highway"],
    "motorroad": YES,
    "railway": {"rail"},
    "waterway": {"river", "canal"},
}
OTHER_THINGS = ("railway", "waterway", "barrier", "aerialway", "power", "man_made", "natural", "boundary")


def class_speed(name: str, mode: str) -> float:
    """0 if the class is closed to that mode."""
    by_car, by_bicycle, on_foot = CLASSES[name]
    return by_car if mode in MOTOR_MODES else by_bicycle if mode == CYCLING else on_foot


def street_classes(tags: Tags) -> list[str]:
    """The classes that a trip along the line meets: several if OSMnx has merged ways, and none if it is no street."""
    if tags.get("route") == "ferry":
        return ["ferry"]
    if tags.get("man_made") == "pier" and "highway" not in tags:
        return ["pier"]
    names = {_plain_class(name) for name in listed(tags.get("highway", ""))}
    known = [name for name in CLASSES if name in names]
    if is_merged(tags.get("highway", "")):
        return known if len(known) == len(names) else []
    # A mapper's a;b is one way that is both.
    return known[:1]


def is_merged(value: str) -> bool:
    """Whether it lists the values of ways that follow each other, and so must all be travelled."""
    return value.startswith("[")


def has_known_class(tags: Tags) -> bool:
    return all(_plain_class(name) in CLASSES or name in NO_STREETS for name in listed(tags.get("highway", "")))


def is_through(tags: Tags) -> bool:
    """Whether nobody can join the line or build on it. That holds for a river or a railway too."""
    if "highway" not in tags and any(tags.get(key, "no") not in NO for key in OTHER_THINGS):
        return True
    return _has_any(tags, THROUGH)


def is_barrier(tags: Tags) -> bool:
    """Whether nobody can walk across the line."""
    return _has_any(tags, BARRIERS) and not is_off_the_ground(tags) and tags.get("tunnel", "no") in NO


def is_off_the_ground(tags: Tags) -> bool:
    return _has_any(tags, {key: THROUGH[key] for key in ("bridge", "tunnel", "location")})


def _has_any(tags: Tags, wanted: Mapping[str, set[str]]) -> bool:
    return any(value in wanted[key] for key in wanted.keys() & tags.keys() for value in listed(tags[key]))


def _plain_class(name: str) -> str:
    """Geofabrik has track_grade1 to 5, and calls a road of no known class unknown."""
    return "track" if name.startswith("track_grade") else "road" if name == "unknown" else name
