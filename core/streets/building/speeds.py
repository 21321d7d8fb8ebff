"""Speeds as people and OpenStreetMap spell them."""

from __future__ import annotations

import re

KMH_IN = {"kmh": 1.0, "mph": 1.609344, "knots": 1.852}
UNITS = {"km/h": "kmh", "kmh": "kmh", "kph": "kmh", "kmph": "kmh", "km/hr": "kmh", "mph": "mph", "mi/h": "mph"}
UNITS |= {"knots": "knots", "kn": "knots"}
FASTEST = 400.0

# Limits that are implied and not signed, as in RU:urban. A country's own figure comes before the general one.
IMPLIED = {
    "walk": 5.0,
    "living_street": 10.0,
    "bicycle_road": 30.0,
    "urban": 50.0,
    "rural": 90.0,
    "trunk": 110.0,
    "motorway": 130.0,
    "none": 140.0,
    "ru:urban": 60.0,
    "ru:living_street": 20.0,
    "ru:motorway": 110.0,
    "at:rural": 100.0,
    "de:rural": 100.0,
    "ch:rural": 80.0,
    "dk:rural": 80.0,
    "fr:rural": 80.0,
    "nl:rural": 80.0,
    "nsl_restricted": 30 * KMH_IN["mph"],
    "nsl_single": 60 * KMH_IN["mph"],
    "nsl_dual": 70 * KMH_IN["mph"],
    "gb:motorway": 70 * KMH_IN["mph"],
}
UNKNOWN = ("signals", "variable", "unknown", "unposted", "default", "national", "implicit", "nan")


def listed(text: str) -> list[str]:
    """The values in `a;b`, in `a|b` for lanes, and in the lists that OSMnx stores as text."""
    separators = r"[;|,]" if text.startswith("[") or text.count(",") > 1 else r"[;|]"
    values = (value.strip(" '\"") for value in re.split(separators, text.strip("[]")))
    return [value for value in values if value]


def read_speed(text: str, unit: str = "kmh") -> float | None:
    """In km/h: the lowest of a list, 0 if it says that it is unknown, and None if it is no speed."""
    speeds = [_one_speed(value, unit) for value in listed(text.strip().lower())]
    if not speeds or None in speeds:
        return None
    return min((speed for speed in speeds if speed), default=0.0)


def _one_speed(text: str, unit: str) -> float | None:
    if match := re.fullmatch(r"(\d+(?:[.,]\d{1,2})?|\d+\.\d+)\s*([a-z/]*)", text):
        if match[2] and match[2] not in UNITS:
            return None
        return float(match[1].replace(",", ".")) * KMH_IN[UNITS.get(match[2], unit)]
    if match := re.fullmatch(r"([a-z-]+):zone:?(\d+)", text):
        return float(match[2]) * KMH_IN["mph" if match[1] in ("gb", "uk", "us") else "kmh"]
    if text in UNKNOWN:
        return 0.0
    return IMPLIED.get(text) or IMPLIED.get(re.sub(r"^[a-z]{2}(-[a-z]+)?:", "", text))


def read_duration(text: str) -> float | None:
    """The minutes in OpenStreetMap's mm, hh:mm, hh:mm:ss, PT1H20M or "20 minutes"; None if it is none of them."""
    if re.fullmatch(r"\d+(\.\d+)?", text):
        return float(text)
    spellings = (
        r"(\d+):([0-5]\d)(?::([0-5]\d))?",
        r"pt(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s)?",
        r"(?:(\d+) ?(?:h|hours?))? ?(?:(\d+) ?(?:mins?|minutes?))?()",
    )
    for spelling in spellings:
        if (match := re.fullmatch(spelling, text)) and any(match.groups()):
            hours, minutes, seconds = (int(part or 0) for part in match.groups())
            return 60 * hours + minutes + seconds / 60
    return None
