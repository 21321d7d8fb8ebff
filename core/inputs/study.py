"""One problem, read and checked: the demand and the land in the grid's frame, and the way back to the user's layers."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..geometry.boxes import Box
from ..geometry.shapes import Shapes
from ..grid.bearing import GridFit
from ..grid.demand import Demand
from ..grid.directed import are_equal
from ..grid.frame import Grid
from ..land import Land
from ..plans import Share
from ..streets.building.classes import CYCLING, WALKING, class_speed
from ..support.arrays import Array, first_of_each
from ..support.errors import InputError
from ..support.feedback import Feedback, Muted
from ..support.text import number, tr
from . import geometry
from .constraints import read_land
from .crs_gaps import fill_missing_crs
from .directions import require_four, say_how_they_lie
from .fitted import TripFit
from .grid_choice import choose_grid
from .layer import Inputs
from .people import read_people, warn_of_head_count
from .projection import Projection
from .roads import Roads
from .settings import Settings
from .street_layer import read_roads
from .street_names import StreetNames
from .unused_settings import warn_of_unit, warn_of_unused
from .values import read_numbers

# km/h
FASTEST_OFF_STREET = {mode: class_speed("residential", mode) for mode in (CYCLING, WALKING)}


@dataclass(frozen=True, eq=False)
class Study:
    inputs: Inputs
    settings: Settings
    feedback: Feedback
    projection: Projection
    grid: Grid
    bearing: float
    fit: GridFit | None
    # Its weights include the cost of one metre, so its costs are in the user's unit.
    demand: Demand
    # The demand's bounds in the working plane.
    extent: Box
    # The demand layer's row for each demand point, in ascending order.
    rows: Array
    # The people at each demand point. A multipoint's parts share its people equally.
    people: Array
    # In metres, of the area that each point stands for; None if the demand has no areas.
    widths: Array | None
    used: int
    land: Land | None
    # The usable lines; and, if trips are measured along them, what their attributes say.
    streets: Shapes | None
    roads: Roads | None
    # Shaped (4, points), if some point's weight depends on the direction. They multiply the demand's own.
    directions: Array | None = None

    @classmethod
    def read(cls, inputs: Inputs, settings: Settings, feedback: Feedback) -> Study:
        require_four(inputs, settings)
        inputs = fill_missing_crs(inputs, feedback)
        warn_of_unused(inputs, settings, feedback)
        if inputs.speed_field:
            settings = replace(settings, cost_unit="minutes")
        geometry.require_places(inputs.demand)
        weight, directions, usable = _read_weights(inputs, feedback)
        response = _read_responses(inputs, settings, usable, feedback)
        layer = geometry.only(inputs.demand, usable)
        projection = Projection.choose(layer, inputs.working_crs, feedback)
        points, rows, widths = geometry.as_points(layer, projection, feedback)
        if not layer.shapes.single_points:
            weight, response = weight[rows], response[rows]
            directions = None if directions is None else directions[:, rows]
        if directions is not None and are_equal(directions):
            weight, directions = weight * directions[0], None
        if settings.delay:
            response = response + settings.delay
        if settings.cost_per_metre != 1:
            weight = weight * settings.cost_per_metre

        extent = Box.around(points)
        if projection.crs and not inputs.weight_fields:
            warn_of_unit(settings, extent, feedback)
        streets, roads = _read_streets(inputs, settings, projection, feedback)
        inputs = _placed(inputs, StreetNames(inputs.streets, streets, projection))
        people = read_people(inputs, usable, feedback)
        if not layer.shapes.single_points:
            people = people[rows] / np.bincount(rows)[rows]
        # By street the grid is only a comparison, and doubts about it would mislead.
        about_grid = feedback if settings.measure == "grid" else Muted(feedback)
        grid, bearing, fit = choose_grid(extent, streets, settings, projection, about_grid)
        if inputs.direction_fields:
            say_how_they_lie(inputs.direction_fields, bearing, fit is not None, feedback)

        x, y = grid.from_plane(points)
        magnitude = (projection.magnitude + 2 * float(np.abs(extent.ends).max())) * max(1, settings.cross_factor)
        demand = Demand(x, y, weight, response, magnitude)
        land = read_land(inputs, settings, projection, grid.diagonal, extent, feedback)
        used = int(np.count_nonzero(usable))
        study = cls(
            inputs,
            settings,
            feedback,
            projection,
            grid,
            bearing,
            fit,
            demand,
            extent,
            rows,
            people,
            widths,
            used,
            land,
            streets,
            None,
            directions,
        )
        return study.on_roads(roads) if roads else study

    def on_roads(self, roads: Roads) -> Study:
        """The steps between a door and its street are never quicker than the way of travel, unless records say so."""
        study, settings, fit = replace(self, roads=roads), self.settings, roads.fit
        if settings.cost_unit != "minutes":
            if fit:
                self.feedback.warn(tr("The streets' fit to recorded trips was not used: set the cost unit to minutes."))
            return study
        demand, speed = self.demand, min(settings.speed, FASTEST_OFF_STREET.get(roads.mode or "", np.inf))
        if fit:
            demand = replace(demand, response=demand.response + fit.delay)
            self.feedback.info(
                tr(
                    "The streets are fitted to recorded trips: {delay} min is added to each, and the spread is "
                    "{spread}.",
                    delay=number(fit.delay),
                    spread=number(fit.spread),
                )
            )
        if fit and fit.off_street_kmh:
            speed = fit.off_street_kmh
            self.feedback.info(
                tr("The way to and from the street is taken at the fitted {speed} km/h.", speed=number(speed))
            )
        elif speed < settings.speed:
            self.feedback.info(
                tr("The way to and from the street is taken at the travel mode's {speed} km/h.", speed=number(speed))
            )
        if speed != settings.speed:
            demand = replace(demand, weight=demand.weight * (settings.speed / speed))
        return replace(study, demand=demand, settings=replace(settings, speed=speed))

    @property
    def street_names(self) -> StreetNames:
        return StreetNames(self.inputs.streets, self.streets, self.projection)

    @property
    def trip_fit(self) -> TripFit | None:
        """If trips are measured by it."""
        return self.roads.fit if self.roads and self.settings.cost_unit == "minutes" else None

    @property
    def general_delay(self) -> float:
        """What is in every point's response for any facility."""
        return self.settings.delay + (self.trip_fit.delay if self.trip_fit else 0)

    @cached_property
    def share(self) -> Share:
        return Share(self.people, self.settings.share, self.trip_fit.spread if self.trip_fit else 1.0)

    def only(self, points: Array) -> Study:
        """With only these demand points. The other features count as skipped."""
        rows, widths = self.rows[points], None if self.widths is None else self.widths[points]
        demand, people = self.demand.take(points), self.people[points]
        return replace(self, demand=demand, rows=rows, people=people, widths=widths, used=len(np.unique(rows)))

    @property
    def numbers(self) -> dict[str, Any]:
        """The outputs that every tool with demand has."""
        return {"USED": self.used, "SKIPPED": self.inputs.demand.shapes.count - self.used, "BEARING": self.bearing}

    @cached_property
    def points(self) -> Array:
        """The demand in the working plane."""
        return self.grid.to_plane(np.array([self.demand.x, self.demand.y]))

    def worst_parts(self, costs: Array) -> Array:
        """For each feature that is used, its point with the highest cost."""
        return first_of_each(self.rows, -costs) if len(costs) > self.used else np.arange(len(costs))

    def ids(self, points: Array | list[int]) -> Array:
        """The features that these demand points come from, each once."""
        return np.asarray(self.inputs.demand.ids[np.unique(self.rows[points])])

    def mention(self, points: Array | list[int]) -> str:
        """Their features, in this order."""
        rows = self.rows[points]
        return self.inputs.demand.mention(rows[np.sort(np.unique(rows, return_index=True)[1])])

    def coordinates(self, points: Array) -> Array:
        """Points of the working plane in the demand's CRS."""
        return self.projection.to_output(Shapes.points(points.reshape(2, -1))).xy

    @property
    def unit(self) -> str:
        short = {"metres": "m", "kilometres": "km", "feet": "ft", "miles": "mi", "minutes": "min"}[
            self.settings.cost_unit
        ]
        return tr("weighted {unit}", unit=short) if self.inputs.weight_fields else short

    @property
    def grid_text(self) -> str:
        """What a cost on the grid was measured on, to follow a claim that it is the best."""
        bearing = number(round(self.bearing, 1) + 0.0)
        if self.fit:
            return tr("on a grid fitted at {bearing}°", bearing=bearing)
        if self.settings.grid_bearing is None:
            return tr("on a grid assumed at {bearing}°", bearing=bearing)
        return tr("on a grid at {bearing}°", bearing=bearing)

    def cost_text(self, cost: float) -> str:
        return f"{number(cost)} {self.unit}"


def _placed(inputs: Inputs, names: StreetNames) -> Inputs:
    return replace(
        inputs,
        demand=names.placing(inputs.demand),
        existing=inputs.existing and names.placing(inputs.existing),
        candidates=inputs.candidates and names.placing(inputs.candidates),
        plans=tuple(map(names.placing, inputs.plans)),
    )


def _read_weights(inputs: Inputs, feedback: Feedback) -> tuple[Array, Array | None, Array]:
    """Each feature's weight, its weights by direction, and whether it takes part."""
    layer = inputs.demand
    count, usable = layer.shapes.count, geometry.has_geometry(layer)
    columns = {field: read_numbers(layer, field, feedback) for field in inputs.weight_fields}
    for column in columns.values():
        usable = usable & (column > 0)
    if not usable.any():
        reason = tr("every feature lacks a geometry or a weight above zero") if count else tr("it has no features")
        raise InputError(
            tr(
                "There is no demand in layer '{layer}': {reason}. Check its selection, filter and weight field.",
                layer=layer.name,
                reason=reason,
            )
        )
    if not usable.all():
        feedback.warn(
            tr(
                "Of the places in '{layer}', {count:,} had no geometry, or an empty or zero weight, and had to be "
                "skipped ({which}).",
                count=np.count_nonzero(~usable),
                layer=layer.name,
                which=layer.mention(np.flatnonzero(~usable)),
            )
        )
    for field, column in columns.items():
        warn_of_head_count(field, column, feedback)
    weight = columns[inputs.weight_field] if inputs.weight_field else np.broadcast_to(1.0, count)
    return (
        weight,
        np.array([columns[field] for field in inputs.direction_fields]) if inputs.direction_fields else None,
        usable,
    )


def _read_responses(inputs: Inputs, settings: Settings, usable: Array, feedback: Feedback) -> Array:
    layer = inputs.demand
    if not inputs.response_field:
        return np.broadcast_to(0.0, layer.shapes.count)
    response = read_numbers(layer, inputs.response_field, feedback, times=settings.cost_unit == "minutes")
    if (blank := np.isnan(response) & usable).any():
        response = np.nan_to_num(response)
        feedback.warn(
            tr(
                "Of the places in '{layer}', {count:,} had an empty response in field '{field}', which counts as 0 "
                "({which}).",
                count=np.count_nonzero(blank),
                layer=layer.name,
                field=inputs.response_field,
                which=layer.mention(np.flatnonzero(blank)),
            )
        )
    return response


def _read_streets(
    inputs: Inputs, settings: Settings, projection: Projection, feedback: Feedback
) -> tuple[Shapes | None, Roads | None]:
    if (layer := inputs.streets) is None:
        return None, None
    if settings.measure == "grid":
        return geometry.as_lines(layer, projection, feedback), None
    geometry.require_streets(layer)
    geometry.warn_of_empty(layer, feedback)
    roads = read_roads(layer, inputs, settings, projection, feedback)
    return geometry.as_lines(geometry.only(layer, roads.usable), projection, Muted(feedback)), roads
