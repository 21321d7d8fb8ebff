"""What a street layer's attributes say of each line: whether it can be used, which way, how fast, and by whom."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..streets import osm
from ..support.arrays import Array
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import number, tr
from . import street_fields
from .layer import Inputs, Layer
from .settings import Settings
from .tags import read_tags, tag_columns

PREPARED_FIELDS = ("mm_dir", "mm_kmh", "mm_through")
MOST_SEGMENTS = 5_000_000
UNUSABLE = ""


@dataclass(frozen=True, eq=False)
class Roads:
    """A value for each feature of the street layer."""

    # F, T, B or UNUSABLE.
    direction: Array
    # NaN if unknown.
    kmh: Array
    through: Array
    prepared: bool = False

    @property
    def usable(self) -> Array:
        return np.asarray(self.direction != UNUSABLE)

    def slowness(self, speed: float | None) -> Array:
        """Along each line and against it, shaped (2, features): its time over that at `speed`, and infinite if closed.

        With no speed, only length counts.
        """
        slowness = np.ones(len(self.kmh)) if speed is None else speed / np.where(self.kmh > 0, self.kmh, speed)
        is_open = np.array([self.direction != osm.BACKWARD, self.direction != osm.FORWARD])
        return np.where(is_open, slowness, np.inf)


def street_columns(names: Iterable[str]) -> list[str]:
    """Which of a street layer's columns a front door must read, besides those that the user names."""
    by_lower = {name.lower(): name for name in names}
    if by_lower.keys() >= set(PREPARED_FIELDS):
        return [by_lower[name] for name in PREPARED_FIELDS]
    return tag_columns(by_lower.values())


def refuse_large_network(name: str, segments: int) -> None:
    if segments > MOST_SEGMENTS:
        raise InputError(
            tr(
                "Layer '{layer}' has more than {most:,} street segments, which is the most that these tools take. "
                "Clip it to the study area with a margin, or filter out what is not a street.",
                layer=name,
                most=MOST_SEGMENTS,
            )
        )


def read_roads(layer: Layer, inputs: Inputs, settings: Settings, feedback: Feedback) -> Roads:
    """A field that is given wins over a prepared layer's, and over the travel mode."""
    refuse_large_network(layer.name, layer.shapes.xy.shape[1] - len(layer.shapes.role))
    own = {name.lower(): name for name in layer.columns}
    if own.keys() >= set(PREPARED_FIELDS):
        roads = _as_prepared(layer, [own[name] for name in PREPARED_FIELDS], settings, feedback)
    else:
        roads = _by_tags(layer, settings, feedback)
    if inputs.direction_field:
        direction = street_fields.read_directions(layer, inputs.direction_field, settings, feedback)
        roads = replace(roads, direction=np.where(roads.usable, direction, UNUSABLE))
    if inputs.through_field:
        roads = replace(roads, through=street_fields.read_flags(layer, inputs.through_field))
    if inputs.speed_field:
        kmh = street_fields.read_speeds(layer, inputs.speed_field, settings.speed_unit, feedback)
        roads = replace(roads, kmh=np.where(kmh > 0, kmh, roads.kmh))
    if inputs.speed_field or (roads.prepared and settings.cost_unit == "minutes"):
        _warn_of_no_speed(layer, roads, inputs.speed_field or own["mm_kmh"], settings, feedback)
    return roads


def _as_prepared(layer: Layer, fields: list[str], settings: Settings, feedback: Feedback) -> Roads:
    feedback.info(tr("Layer '{layer}' is prepared, so its own directions and speeds are obeyed.", layer=layer.name))
    if settings.travel_mode != "every_line":
        feedback.warn(tr("The travel mode was not used, because layer '{layer}' is prepared.", layer=layer.name))
    return Roads(
        street_fields.read_prepared_directions(layer, fields[0]),
        street_fields.read_speeds(layer, fields[1], "kmh", feedback),
        street_fields.read_flags(layer, fields[2]),
        prepared=True,
    )


def _by_tags(layer: Layer, settings: Settings, feedback: Feedback) -> Roads:
    tags = read_tags(layer, feedback)
    tag_sets, place = tags.sets, tags.place
    through = tags.each([osm.is_through(each) for each in tag_sets])
    _warn_of_merged(layer, tags.merged & tags.each([osm.is_off_the_ground(each) for each in tag_sets]), feedback)
    has_classes = any(osm.street_class(tags) not in (None, "ferry", "pier") for tags in tag_sets)
    if settings.travel_mode == "every_line":
        if has_classes:
            feedback.warn(
                tr(
                    "Layer '{layer}' has OpenStreetMap's attributes, but every line was used, both ways. Choose a "
                    "travel mode to obey one-ways, access and speeds, and to leave out what is not a street.",
                    layer=layer.name,
                )
            )
        return Roads(np.full(len(place), osm.BOTH), np.full(len(place), np.nan), through)
    if not has_classes:
        raise InputError(
            tr(
                "A travel mode needs OpenStreetMap's street classes in a field called highway or fclass, and layer "
                "'{layer}' has none. Use every line, or name its own fields in 'Prepare streets'.",
                layer=layer.name,
            )
        )
    ways = [osm.judge(tags, settings.travel_mode) for tags in tag_sets]
    direction = np.array([way.direction or UNUSABLE for way in ways])[place]
    roads = Roads(direction, np.array([way.kmh for way in ways], dtype=float)[place], through)
    _say_what_is_used(layer, roads, settings.travel_mode, feedback)
    _warn_of_unread(layer, tag_sets, ways, place, feedback)
    _warn_of_cut_tags(layer, tags.cut & tags.each(["highway" in each for each in tag_sets]), feedback)
    return roads


def _warn_of_cut_tags(layer: Layer, cut: Array, feedback: Feedback) -> None:
    if len(rows := np.flatnonzero(cut)):
        feedback.warn(
            tr(
                "In layer '{layer}', the tags were cut off on {count:,} of the streets ({which}), as a Shapefile cuts "
                "text at 254 bytes. Their one-ways, access and speeds may be lost. Use the raw extract, or a "
                "GeoPackage made from it.",
                layer=layer.name,
                count=len(rows),
                which=layer.mention(rows),
            )
        )


def _warn_of_merged(layer: Layer, partly_bridges: Array, feedback: Feedback) -> None:
    if len(rows := np.flatnonzero(partly_bridges)):
        feedback.warn(
            tr(
                "In layer '{layer}', OSMnx has merged a bridge or tunnel with other ways on {count:,} of the lines "
                "({which}). Nobody can join such a line anywhere, so trips beside it may be wrong. Download the "
                "streets again with simplify=False.",
                layer=layer.name,
                count=len(rows),
                which=layer.mention(rows),
            )
        )


def _say_what_is_used(layer: Layer, roads: Roads, mode: str, feedback: Feedback) -> None:
    if not roads.usable.any():
        raise InputError(tr("No line of layer '{layer}' is open to {mode}.", layer=layer.name, mode=tr(mode)))
    feedback.info(
        tr(
            "Of the {count:,} lines of layer '{layer}', {usable:,} are open to {mode}, and {one_way:,} of those are "
            "one-way.",
            count=layer.shapes.count,
            layer=layer.name,
            usable=np.count_nonzero(roads.usable),
            mode=tr(mode),
            one_way=np.count_nonzero(roads.usable & (roads.direction != osm.BOTH)),
        )
    )


def _warn_of_unread(
    layer: Layer, tag_sets: list[dict[str, str]], ways: list[osm.Way], place: Array, feedback: Feedback
) -> None:
    """One mapper's slip must not stop a run on a whole city, so this is no error."""
    for key in sorted({way.unread for way in ways if way.unread}):
        rows = np.flatnonzero(np.array([way.unread == key for way in ways])[place])
        feedback.warn(
            tr(
                "In layer '{layer}', the tag '{key}' of {feature} has the value '{value}', which could not be "
                "read. The default for its class was used, on {count} such line(s).",
                layer=layer.name,
                key=key,
                feature=layer.title(rows[0]),
                value=tag_sets[place[rows[0]]][key],
                count=len(rows),
            )
        )


def _warn_of_no_speed(layer: Layer, roads: Roads, field: str, settings: Settings, feedback: Feedback) -> None:
    if len(unknown := np.flatnonzero(roads.usable & ~(roads.kmh > 0))):
        feedback.warn(
            tr(
                "{count} street(s) of layer '{layer}' have a null, blank or zero speed in field '{field}', and were "
                "given {speed} km/h ({which}). To close a street, filter it out.",
                count=len(unknown),
                layer=layer.name,
                field=field,
                speed=number(settings.speed),
                which=layer.mention(unknown),
            )
        )
