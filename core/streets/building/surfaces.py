"""The highest speed that a line's surface allows. The figures are those of OSRM's profiles."""

from __future__ import annotations

import math

from .classes import CYCLING, DRIVING, EMERGENCY, WALKING, Tags
from .speeds import listed

KEYS = ("surface", "tracktype", "smoothness")


def _by_value(values_at: dict[float, str]) -> dict[str, float]:
    return {value: kmh for kmh, values in values_at.items() for value in values.split()}


_BY_CAR = {
    "surface": _by_value(
        {
            80: "cement compacted fine_gravel",
            60: "paving_stones metal bricks",
            40: "grass wood sett grass_paver gravel unpaved ground dirt pebblestone tartan",
            30: "cobblestone clay",
            20: "earth stone rocky sand",
            10: "mud",
        }
    ),
    "tracktype": _by_value({60: "grade1", 40: "grade2", 30: "grade3", 25: "grade4", 20: "grade5"}),
    "smoothness": _by_value(
        {80: "intermediate", 40: "bad", 20: "very_bad", 10: "horrible", 5: "very_horrible", 0: "impassable"}
    ),
}
_BY_BICYCLE = {
    "surface": _by_value(
        {
            10: "cobblestone:flattened paving_stones compacted fine_gravel ground wood",
            9: "sett",
            8: "dirt",
            7: "cobblestone",
            6: "unpaved gravel pebblestone earth grass",
            3: "mud sand",
        }
    ),
    "smoothness": _by_value({0: "impassable"}),
}
_ON_FOOT = {"surface": _by_value({3.75: "fine_gravel gravel pebblestone", 2.5: "mud sand"})}
CAPS = {DRIVING: _BY_CAR, EMERGENCY: _BY_CAR, CYCLING: _BY_BICYCLE, WALKING: _ON_FOOT}


def highest_speed(tags: Tags, mode: str) -> float:
    """In km/h; 0 if the line cannot be passed. Of several values, the worst counts."""
    caps = [by_value.get(value) for key, by_value in CAPS[mode].items() for value in listed(tags.get(key, ""))]
    return min((cap for cap in caps if cap is not None), default=math.inf)
