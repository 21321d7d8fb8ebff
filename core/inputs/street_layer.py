"""Reading a street layer: by its tags or as a prepared one, and then by the fields that the user names."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..streets.building.classes import CYCLING, WALKING
from ..streets.building.speeds import FASTEST
from ..support.arrays import Array, norm
from ..support.errors import InputError
from ..support.feedback import Feedback, Muted
from ..support.text import number, tr
from . import geometry, street_fields
from .layer import Inputs, Layer
from .prepared import prepared_fields, read_prepared
from .projection import Projection
from .roads import UNUSABLE, Roads
from .settings import Settings
from .tagged_roads import roads_by_tags
from .tags import read_tags, same_way, tag_columns
from .unused_fields import telling_columns, warn_of_unused_fields
from .values import read_numbers, refusal

MOST_SEGMENTS = 5_000_000
# km/h on the median street. The second allows for electric bicycles.
FASTEST_TYPICAL = {WALKING: 10, CYCLING: 28}


def street_columns(names: Iterable[str]) -> list[str]:
    """Which of a street layer's columns a front door must read, besides those that the user names."""
    names = list(names)
    return list(prepared_fields(names).values()) or list(dict.fromkeys(tag_columns(names) + telling_columns(names)))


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


def read_roads(
    layer: Layer, inputs: Inputs, settings: Settings, projection: Projection | None, feedback: Feedback
) -> Roads:
    """A field that is given wins over a prepared layer's, and over the travel mode.

    With no projection, lengths are measured in one that suits the usable lines.
    """
    refuse_large_network(layer.name, layer.shapes.xy.shape[1] - len(layer.shapes.role))
    if prepared := prepared_fields(layer.columns):
        roads = read_prepared(layer, settings, feedback)
    else:
        tags = read_tags(layer, feedback)
        roads, minutes = roads_by_tags(layer, tags, settings.travel_mode, feedback)
        warn_of_unused_fields(layer, inputs, tags.is_osm, settings.cost_unit == "minutes", feedback)
        roads = _with_ferry_times(layer, roads, _speeds_for(layer, roads, minutes, projection, feedback), feedback)
    if inputs.direction_field:
        direction = street_fields.read_directions(layer, inputs.direction_field, settings, feedback)
        roads = replace(roads, direction=np.where(roads.usable, direction, UNUSABLE))
    if inputs.through_field:
        through = street_fields.read_flags(layer, inputs.through_field)
        # Of a through line that only the user has marked, it is not known whether it is on the ground.
        roads = replace(roads, through=through, barrier=roads.barrier | (through & ~roads.through))
    if inputs.from_level_field or inputs.to_level_field:
        roads = replace(roads, levels=_levels(layer, inputs))
    if inputs.speed_field:
        kmh = street_fields.read_speeds(layer, inputs.speed_field, settings.speed_unit, feedback)
        street_fields.warn_of_times_as_speeds(layer, inputs.speed_field, kmh, feedback)
        roads = _with_speeds(roads, kmh)
    if inputs.minutes_field:
        roads = _with_minutes(layer, inputs.minutes_field, roads, projection, feedback)
    if prepared or inputs.speed_field or inputs.minutes_field:
        _refuse_speeds_of_another_mode(layer, roads, settings.travel_mode)
    if given := inputs.minutes_field or inputs.speed_field:
        _warn_of_no_speed(layer, roads, given, settings, feedback)
        if roads.fit and given != prepared["mm_kmh"]:
            message = tr(
                "The fit to recorded trips was not used, since field '{field}' replaces its speeds.", field=given
            )
            feedback.warn(message)
            roads = replace(roads, fit=None)
    elif prepared and settings.cost_unit == "minutes":
        _warn_of_no_speed(layer, roads, prepared["mm_kmh"], settings, feedback)
    return roads


def _refuse_speeds_of_another_mode(layer: Layer, roads: Roads, mode: str) -> None:
    """A field of speeds does not say whom it is for, and nor does an older prepared layer."""
    speeds = roads.kmh[roads.is_open & (roads.kmh > 0)]
    if mode in FASTEST_TYPICAL and len(speeds) and (typical := float(np.median(speeds))) > FASTEST_TYPICAL[mode]:
        raise InputError(
            tr(
                "The travel mode is {mode}, but the speeds in layer '{layer}' are typically {speed:.0f} km/h. Give "
                "streets and speeds for {mode}, or choose another mode.",
                mode=tr(mode),
                layer=layer.name,
                speed=typical,
            )
        )


def _levels(layer: Layer, inputs: Inputs) -> Array:
    if not (inputs.from_level_field and inputs.to_level_field):
        raise InputError(tr("Levels need two fields, one for each line's start and one for its end. Give both."))
    fields = inputs.from_level_field, inputs.to_level_field
    return np.array([street_fields.read_levels(layer, field) for field in fields])


def _with_minutes(layer: Layer, field: str, roads: Roads, projection: Projection | None, feedback: Feedback) -> Roads:
    kmh = _speeds_for(layer, roads, read_numbers(layer, field, feedback, times=True), projection, feedback)
    if (too_fast := kmh > FASTEST).any():
        problem = tr("would make that line faster than any street, at over {most:g} km/h", most=FASTEST)
        raise refusal(layer, field, int(too_fast.argmax()), problem, tr("Give minutes, not hours, or leave it blank."))
    return _with_speeds(roads, kmh)


def _with_speeds(roads: Roads, kmh: Array) -> Roads:
    return replace(roads, kmh=np.where(kmh > 0, kmh, roads.kmh))


def _speeds_for(layer: Layer, roads: Roads, minutes: Array, projection: Projection | None, feedback: Feedback) -> Array:
    """The km/h at which each line takes its minutes; NaN where it has none."""
    timed = roads.usable & (minutes > 0) & geometry.has_geometry(layer)
    if not timed.any():
        return np.full(len(minutes), np.nan)
    projection = projection or Projection.choose(geometry.only(layer, roads.usable), None, Muted(feedback))
    lines = projection.to_plane(geometry.only(layer, timed))[0]
    start, end = lines.segments()
    metres = np.bincount(lines.feature_of_vertex(lines.segment_starts()), norm(end - start), len(minutes))
    return np.asarray(metres / 1000 / (np.where(timed, minutes, np.nan) / 60))


def _with_ferry_times(layer: Layer, roads: Roads, kmh: Array, feedback: Feedback) -> Roads:
    """`kmh` would make each line take the whole of its way's duration."""
    rows = np.flatnonzero(kmh > 0)
    way = same_way(layer, rows)
    # A way that was split takes its duration once. A piece that is in the layer twice counts once.
    first_vertex = layer.shapes.xy[:, layer.shapes.start[np.searchsorted(layer.shapes.feature, rows)]]
    pieces = np.unique(np.vstack([way, first_vertex]), axis=1, return_index=True)[1] if len(rows) else rows
    kmh = kmh.copy()
    kmh[rows] = np.bincount(way[pieces], kmh[rows[pieces]])[way]
    if len(rows := np.flatnonzero(kmh > FASTEST)):
        feedback.warn(
            tr(
                "In layer '{layer}', the duration is too short for the length on {count:,} of the ferries ({which}). "
                "The usual speed of a ferry was used.",
                layer=layer.name,
                count=len(rows),
                which=layer.mention(rows),
            )
        )
    return _with_speeds(roads, np.where(kmh > FASTEST, np.nan, kmh))


def _warn_of_no_speed(layer: Layer, roads: Roads, field: str, settings: Settings, feedback: Feedback) -> None:
    if len(unknown := np.flatnonzero(roads.usable & ~(roads.kmh > 0).all(axis=0))):
        feedback.warn(
            tr(
                "Of the streets in '{layer}', {count:,} had an empty or zero speed or time in field '{field}', and "
                "got {speed} km/h ({which}). To close a street, filter it out.",
                count=len(unknown),
                layer=layer.name,
                field=field,
                speed=number(settings.speed),
                which=layer.mention(unknown),
            )
        )
