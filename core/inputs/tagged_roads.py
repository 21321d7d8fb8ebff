"""A street layer's roads by its OpenStreetMap tags, and what the user should know of those."""

from __future__ import annotations

import numpy as np

from ..streets.building import classes, osm
from ..support.arrays import Array
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import tr
from .layer import Layer
from .roads import EVERY_LINE, UNUSABLE, Roads, traffic
from .tags import LineTags


def roads_by_tags(layer: Layer, tags: LineTags, mode: str, feedback: Feedback) -> tuple[Roads, Array]:
    """Also the minutes of the lines that state them, and NaN for the others."""
    count, through = len(tags.place), tags.each([classes.is_through(each) for each in tags.sets])
    _warn_of_merged(layer, tags.merged & tags.each([classes.is_off_the_ground(each) for each in tags.sets]), feedback)
    barrier = tags.each([classes.is_barrier(each) for each in tags.sets])
    has_classes = any(set(classes.street_classes(each)) - {"ferry", "pier"} for each in tags.sets)
    if mode == EVERY_LINE:
        if has_classes:
            _warn_of_no_mode(layer, feedback)
        unknown, private = np.full(count, np.nan), np.zeros(count, dtype=bool)
        return Roads(np.full(count, osm.BOTH), np.array([unknown, unknown]), through, private, barrier, mode), unknown
    if not has_classes:
        raise InputError(
            tr(
                "A travel mode needs OpenStreetMap's street classes in a field called highway or fclass, and layer "
                "'{layer}' has none. Use every line, or name its own fields in 'Prepare streets'.",
                layer=layer.name,
            )
        )
    ways = [osm.judge(each, mode) for each in tags.sets]
    direction = tags.each([way.direction or UNUSABLE for way in ways])
    kmh = tags.each([way.kmh for way in ways]).astype(float).T
    roads = Roads(direction, kmh, through, tags.each([way.private for way in ways]), barrier, mode)
    _say_what_is_used(layer, roads, mode, feedback)
    _warn_of_unread(layer, tags, ways, feedback)
    _warn_of_unknown_classes(layer, tags, feedback)
    _warn_of_cut_tags(layer, tags.cut & tags.each(["highway" in each for each in tags.sets]), feedback)
    return roads, tags.each([way.minutes for way in ways])


def _warn_of_no_mode(layer: Layer, feedback: Feedback) -> None:
    feedback.warn(
        tr(
            "Layer '{layer}' has OpenStreetMap's attributes, but every line was used, both ways. Choose a travel mode "
            "to obey one-ways, access and speeds, and to leave out what is not a street.",
            layer=layer.name,
        )
    )


def _say_what_is_used(layer: Layer, roads: Roads, mode: str, feedback: Feedback) -> None:
    if not roads.usable.any():
        raise InputError(tr("No line of layer '{layer}' is open to {mode}.", layer=layer.name, mode=traffic(mode)))
    feedback.info(
        tr(
            "Of the {count:,} lines of layer '{layer}', {usable:,} are open to {mode}. Of those, {one_way:,} are "
            "one-way, and {private:,} only serve the places on them.",
            count=layer.shapes.count,
            layer=layer.name,
            usable=np.count_nonzero(roads.usable),
            mode=traffic(mode),
            one_way=np.count_nonzero(roads.usable & (roads.direction != osm.BOTH)),
            private=np.count_nonzero(roads.private),
        )
    )


def _warn_of_unread(layer: Layer, tags: LineTags, ways: list[osm.Way], feedback: Feedback) -> None:
    """One mapper's slip must not stop a run on a whole city, so this is no error."""
    for key in sorted({key for way in ways for key in way.unread}):
        rows = np.flatnonzero(tags.each([key in way.unread for way in ways]))
        feedback.warn(
            tr(
                "In layer '{layer}', the tag '{key}' could not be read on {count:,} of the lines ({which}), the first "
                "having the value '{value}'. The default for their class was used.",
                layer=layer.name,
                key=key,
                which=layer.mention(rows),
                value=tags.sets[tags.place[rows[0]]][key],
                count=len(rows),
            )
        )


def _warn_of_unknown_classes(layer: Layer, tags: LineTags, feedback: Feedback) -> None:
    is_unknown = [not (classes.has_known_class(each) or classes.street_classes(each)) for each in tags.sets]
    if len(rows := np.flatnonzero(tags.each(is_unknown))):
        feedback.warn(
            tr(
                "Of the lines of layer '{layer}', {count:,} had a class that is not known, such as '{value}', and "
                "could not be used ({which}). For a street, give a class of OpenStreetMap's, such as residential.",
                layer=layer.name,
                count=len(rows),
                value=tags.sets[tags.place[rows[0]]]["highway"],
                which=layer.mention(rows),
            )
        )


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
