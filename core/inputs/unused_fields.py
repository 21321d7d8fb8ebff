"""Fields of a council's own street layer that plainly bear on travel, and that the run does not use."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..streets.building.osm import BOTH
from ..support.feedback import Feedback
from ..support.text import tr
from .layer import Inputs, Layer
from .street_fields import SPELLINGS, TIME_NAMES
from .tags import plain_text, tag_columns

BLANK = {"", "0", "[]", "{}", "none"}
BOTH_WAYS = BLANK | {text for text, direction in SPELLINGS.items() if direction == BOTH}
# In words, or as TIGER's codes for motorways, ramps, walkways, stairs, paths and railways.
SPECIAL_CLASS = re.compile(
    r"motorway|freeway|interstate|expressway|highway|ramp|ferry|trail|foot|path|walk|step|pedestrian|cycle|private"
    r"|s1100|s1630|s17[124]0|s18[23]0"
)
NO_STREET = re.compile(r"\brail|^water|^r10\d\d$")


class Kind(NamedTuple):
    # Matches the whole of a field's name, in lower case and without underscores.
    names: str
    # Whether a field's distinct values make a difference to travel.
    matters: Callable[[set[str]], bool]


def _has_one_ways(values: set[str]) -> bool:
    return bool(values - BOTH_WAYS)


def _spells_one_ways(values: set[str]) -> bool:
    """A field called dir may as well hold the N of N Main Street."""
    return _has_one_ways(values) and values - BLANK <= SPELLINGS.keys()


def _has_any(values: set[str]) -> bool:
    return bool(values - BLANK)


def _has_classes(values: set[str]) -> bool:
    return len(values - {""}) > 1 or any(SPECIAL_CLASS.search(value) for value in values)


def _has_no_streets(values: set[str]) -> bool:
    return any(NO_STREET.search(value) for value in values)


_CLASS_NAMES = r"mtfcc|cfcc|frc|subtype|rwtype|(road|rd|street|st|f|func|functional|route)?class\w*|(road|rd)type"
DIRECTIONS = [
    Kind(r"\w*oneway\w*|dir(ection)?(of)?trav\w*|tra(v|vel|f|ffic)dir\w*|accessres\w*|einbahn\w*", _has_one_ways),
    Kind(r"dir|direction|flow|sens|sentido", _spells_one_ways),
]
LEVELS = [Kind(r"(f|t|from|to|start|end)(z|zlev\w*|elev\w*|lev|level|gradesep\w*)|nodelevel[ft]|levelrul\w*", _has_any)]
TIMES = [Kind(rf"{TIME_NAMES}|(max|avg|posted|post)?(speed|spd)\w*|kmh|kph|mph", _has_any)]
CLASSES = [Kind(_CLASS_NAMES, _has_classes)]
NO_STREETS = [Kind(_CLASS_NAMES, _has_no_streets)]


def telling_columns(names: Iterable[str]) -> list[str]:
    kinds = [*DIRECTIONS, *LEVELS, *TIMES, *CLASSES]
    return [name for name in names if any(_is_named(name, kind) for kind in kinds)]


def warn_of_unused_fields(layer: Layer, inputs: Inputs, is_osm: bool, times_matter: bool, feedback: Feedback) -> None:
    """Once for each kind. A user who has given one field of a kind has chosen among them."""
    used = {name.lower() for name in [*inputs.street_fields, *(tag_columns(layer.columns) if is_osm else [])]}

    def warn(kinds: list[Kind], holds: str, advice: str) -> None:
        names = [name for name in layer.columns if name.lower() not in used and _is_of(layer, name, kinds)]
        if names:
            feedback.warn(
                tr(
                    "Layer '{layer}' seems to have {holds} in {fields}, which this run did not use. {advice}",
                    layer=layer.name,
                    holds=holds,
                    fields=", ".join(f"'{name}'" for name in names),
                    advice=advice,
                )
            )

    if not inputs.direction_field:
        advice = tr("Give 'Prepare streets' a field of one-way directions.")
        warn(DIRECTIONS, tr("one-ways or access rules"), advice)
    if not inputs.from_level_field:
        advice = tr("An overpass may have been taken for a junction. Give 'Prepare streets' the level of each end.")
        warn(LEVELS, tr("levels"), advice)
    # OpenStreetMap's classes settle the speeds and the through lines.
    if is_osm:
        return
    if times_matter and not (inputs.speed_field or inputs.minutes_field):
        advice = tr("Every street got the same speed. Give 'Prepare streets' a field of speeds or of minutes.")
        warn(TIMES, tr("travel times or speeds"), advice)
    advice = tr(
        "Every line was taken for an ordinary street. Filter out those that cannot be travelled, and give 'Prepare "
        "streets' a field that marks motorways and tunnels as through lines."
    )
    warn(NO_STREETS if inputs.through_field else CLASSES + NO_STREETS, tr("road classes"), advice)


def _is_named(name: str, kind: Kind) -> bool:
    return bool(re.fullmatch(kind.names, re.sub(r"[\W_]", "", name.lower())))


def _is_of(layer: Layer, name: str, kinds: list[Kind]) -> bool:
    named = [kind for kind in kinds if _is_named(name, kind)]
    values = set(map(plain_text, layer.columns[name])) if named else set()
    return any(kind.matters(values) for kind in named)
