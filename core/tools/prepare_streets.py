"""Prepare streets."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..geometry.shapes import Shapes
from ..inputs import fitted, geometry
from ..inputs.crs_gaps import fill_missing_crs
from ..inputs.layer import Inputs, Layer
from ..inputs.prepared import LEVELS, prepared_fields
from ..inputs.projection import Projection
from ..inputs.roads import Roads
from ..inputs.routing import mended_network
from ..inputs.settings import Settings
from ..inputs.street_layer import read_roads
from ..inputs.unused_settings import warn_of_unused_street_values
from ..streets.building import osm
from ..streets.building.classes import CYCLING, WALKING
from ..streets.building.network import Network
from ..streets.building.survey import Survey
from ..streets.routing.problems import Problems, find_problems, number_parts
from ..support.arrays import Array, first_of_each
from ..support.feedback import Feedback
from ..support.text import tr
from .outcome import Annotation, Column, Outcome, Table


def run(inputs: Inputs, settings: Settings, wanted: Collection[str], feedback: Feedback) -> Outcome:
    layer = fill_missing_crs(inputs, feedback).demand
    geometry.require_streets(layer)
    geometry.warn_of_empty(layer, feedback)
    warn_of_unused_street_values(inputs, settings, feedback)
    # A prepared layer always holds speeds, whatever unit it will be used in.
    roads = read_roads(layer, inputs, replace(settings, cost_unit="minutes"), None, feedback)
    usable = geometry.only(layer, roads.usable)
    geometry.require_streets(usable)
    projection = Projection.choose(usable, None, feedback)
    survey, network = mended_network(projection.to_plane(usable)[0], roads, settings, feedback)
    parts = number_parts(network)
    _warn_of_lost_barriers(roads, feedback)
    _explain(usable, network, parts, feedback)

    layers: dict[str, Table | Annotation] = {
        "OUTPUT": prepared_lines(layer, roads, survey, network, projection, settings.speed, feedback, parts)
    }
    if "PROBLEMS" in wanted:
        layers["PROBLEMS"] = _problems(find_problems(survey, network, parts, feedback), projection, feedback)
    return Outcome(layer.crs, {"PARTS": int(parts.max())}, layers)


def prepared_lines(
    layer: Layer,
    roads: Roads,
    survey: Survey,
    network: Network,
    projection: Projection,
    speed: float,
    feedback: Feedback,
    parts: Array | None = None,
) -> Annotation:
    """`speed` is for lines that have none."""
    parts = number_parts(network) if parts is None else parts
    kmh = np.where(roads.kmh > 0, roads.kmh, speed)
    rows, direction = _one_speed_each(np.unique(network.feature), roads, kmh)
    columns = {
        "mm_dir": Column(str, direction),
        "mm_kmh": Column(float, np.where(direction == osm.BACKWARD, kmh[1, rows], kmh[0, rows])),
        "mm_through": Column(int, roads.through[rows]),
        "mm_part": Column(int, _part_of_each_line(network, parts)[np.unique(rows, return_inverse=True)[1]]),
        "mm_private": Column(int, roads.private[rows]),
        "mm_barrier": Column(int, roads.barrier[rows]),
        "mm_mode": Column(str, [roads.mode] * len(rows)),
    }
    if roads.fit or prepared_fields(layer.columns).keys() & fitted.FIELDS:
        # Nulls replace a fit that no longer holds.
        for name, value in zip(fitted.FIELDS, roads.fit or [None] * len(fitted.FIELDS)):
            columns[name] = Column(int if name == "mm_calls" else float, [value] * len(rows))
    lines = projection.to_output(survey.lines.take(rows))
    if roads.levels is not None:
        columns |= {name: Column(int, levels[rows]) for name, levels in zip(LEVELS, roads.levels)}
        lines = replace(lines, z=None)
        if layer.shapes.z is not None:
            feedback.warn(tr("The levels decide the junctions, so the lines' own heights were not used or copied."))
    return Annotation("streets", rows, columns, redrawn=lines).with_ids(layer)


def _one_speed_each(rows: Array, roads: Roads, kmh: Array) -> tuple[Array, Array]:
    """The rows to write and their directions. A street with a speed for each direction becomes two one-way lines."""
    has_two = (roads.direction == osm.BOTH) & (kmh[0] != kmh[1])
    rows = np.repeat(rows, 1 + has_two[rows])
    is_second = np.append(False, rows[1:] == rows[:-1])
    return rows, np.where(has_two[rows], np.where(is_second, osm.BACKWARD, osm.FORWARD), roads.direction[rows])


def _part_of_each_line(network: Network, parts: Array) -> Array:
    """The part that holds most of its length."""
    keys, place = np.unique(network.feature * (parts.max() + 1) + parts, return_inverse=True)
    feature, part = np.divmod(keys, parts.max() + 1)
    return np.asarray(part[first_of_each(feature, -np.bincount(place, network.metres))])


def _warn_of_lost_barriers(roads: Roads, feedback: Feedback) -> None:
    if count := np.count_nonzero(roads.barrier & ~roads.usable):
        # Nearly every extract has a railway or a river, and only these modes lose the motorways too.
        say = feedback.warn if roads.mode in (WALKING, CYCLING) else feedback.info
        say(
            tr(
                "The prepared layer leaves out the motorways, railways and rivers that cannot be travelled, {count:,} "
                "in all. So no tool can tell from it if the straight way to a street crosses one. To check that, run "
                "the tool once on the raw layer.",
                count=count,
            )
        )


def _explain(layer: Layer, network: Network, parts: Array, feedback: Feedback) -> None:
    if len(points := np.setdiff1d(layer.shapes.feature, network.feature)):
        feedback.warn(
            tr(
                "Of the lines, {count:,} had no length, and had to be left out ({which}).",
                count=len(points),
                which=layer.mention(points),
            )
        )
    feedback.info(
        tr(
            "Parts of the network: {parts:,}. The main one has {percent:.1f}% of their length.",
            parts=parts.max(),
            percent=100 * network.metres[parts == 1].sum() / network.metres.sum(),
        )
    )


def _problems(problems: Problems, projection: Projection, feedback: Feedback) -> Table:
    counts = {kind: np.count_nonzero(problems.kind == kind) for kind in ("gap", "crossing", "island", "trap")}
    feedback.info(tr("Gaps: {gap}. Crossings: {crossing}. Islands: {island}. Traps: {trap}.", **counts))
    columns = {
        "kind": Column(str, problems.kind),
        "detour_m": Column(float, problems.detour),
        "length_m": Column(float, problems.length),
    }
    return Table("Point", projection.to_output(Shapes.points(problems.xy)), columns)
