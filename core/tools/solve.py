"""`solve`: the front door for plain arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..geometry.frames import Frame
from ..geometry.shapes import SHELL
from ..grid.demand import Demand
from ..grid.directed import DirectedDemand, are_equal, find_directed_optimum, require_directed_method
from ..grid.frame import Grid
from ..grid.optimum import find_optimum
from ..inputs.settings import Settings
from ..land import Areas, Land, polygons
from ..support.arrays import Array
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import tr

POSITIVE = float(np.nextafter(0, 1))


@dataclass(frozen=True, eq=False)
class Solution:
    """The lowest worst cost, and every piece that reaches it: a (2, 2) array of ends, which are equal for a point."""

    cost: float
    pieces: tuple[Array, ...]


def solve(
    x: Any,
    y: Any,
    weight: Any = None,
    response: Any = None,
    *,
    method: str | int = "automatic",
    obstacles: Any = None,
    allowed: Any = None,
    clearance: float = 0.0,
    boundary: str | int = "straight",
    corner_angle: float = 30.0,
    grid_bearing: float = 0.0,
    cross_factor: float = 1.0,
    direction_weights: Any = None,
) -> Solution:
    """Minimise the largest weight × rectilinear distance + response over all permitted sites of the plane.

    `obstacles` and `allowed` are each a shapely polygon or several. Coordinates count as metres, in that gaps narrower
    than 0.01 between polygons are closed. `grid_bearing` is in degrees clockwise from +y.

    `direction_weights` are four numbers, or an array shaped (4, n). They multiply the parts of a trip from the site
    that run along the bearing, to its right, against it and to its left, on top of the weight and the cross factor.
    """
    settings = Settings.checked(
        method=method,
        clearance=clearance,
        boundary=boundary,
        corner_angle=corner_angle,
        grid_bearing=grid_bearing,
        cross_factor=cross_factor,
    )
    x = checked_column("x", x, None)
    y = checked_column("y", y, len(x))
    weight = np.broadcast_to(1.0, len(x)) if weight is None else checked_column("weight", weight, len(x), POSITIVE)
    response = np.broadcast_to(0.0, len(x)) if response is None else checked_column("response", response, len(x), 0.0)

    directions = None
    if direction_weights is not None:
        require_directed_method(settings.method)
        directions = _directions(direction_weights, len(x))
        if are_equal(directions):
            weight, directions = weight * directions[0], None

    feedback, grid = Feedback(), Grid.turned(settings.grid_bearing or 0, settings.cross_factor)
    if grid.matrix is not None:
        x, y = grid.from_plane(np.array([x, y]))
    land = None
    if obstacles is not None or allowed is not None:
        frame = grid.diagonal
        areas = [_areas(each, frame, feedback) for each in (obstacles, allowed)]
        land = Land(frame, feedback, areas[0], areas[1], settings.clearance)
        land = land.with_arcs(settings.corner_angle) if settings.boundary == "quadratic" else land
    demand = Demand(x, y, weight, response)
    if directions is None:
        optimum = find_optimum(demand, land, feedback, settings.method)
    else:
        optimum = find_directed_optimum(DirectedDemand(demand, directions), land, feedback, settings.method)
    pieces = tuple(grid.diagonal_to_plane(piece.ends).T for piece in optimum.pieces)
    for piece in pieces:
        piece.setflags(write=False)
    return Solution(optimum.cost, pieces)


def checked_column(name: str, values: Any, count: int | None, lowest: float = -1e150) -> Array:
    if np.ma.is_masked(values):
        raise InputError(tr("{name} has masked values. Leave those points out.", name=name))
    try:
        column = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(tr("{name} must hold numbers: {error}", name=name, error=error)) from None
    if column.ndim != 1 or count not in (None, len(column)):
        raise InputError(
            tr("{name} must have one value for each point, not the shape {shape}.", name=name, shape=column.shape)
        )
    if not len(column):
        raise InputError(tr("There is no demand: {name} is empty.", name=name))
    # NaN fails both comparisons. Beyond 1e150, a product of two values could overflow.
    if not (column.min() >= lowest and column.max() <= 1e150):
        index = int(np.argmin((column >= lowest) & (column <= 1e150)))
        rule = tr("finite") if lowest < 0 else tr("finite and positive") if lowest else tr("finite and not negative")
        raise InputError(
            tr(
                "{name}[{index}] is {value}, but must be {rule}.",
                name=name,
                index=index,
                value=column[index],
                rule=rule,
            )
        )
    return column


def _directions(values: Any, count: int) -> Array:
    if np.ma.is_masked(values):
        raise InputError(tr("{name} has masked values. Leave those points out.", name="direction_weights"))
    try:
        table = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        table = np.empty(0)
    if table.shape not in ((4,), (4, count)):
        raise InputError(
            tr(
                "direction_weights must be four numbers, or shaped (4, {count}), in this order: along the bearing, to "
                "its right, against it, and to its left.",
                count=count,
            )
        )
    if table.ndim == 1:
        return np.broadcast_to(checked_column("direction_weights", table, 4, POSITIVE)[:, None], (4, count))
    for index, row in enumerate(table):
        checked_column(f"direction_weights[{index}]", row, count, POSITIVE)
    return table


def _areas(geometries: Any, frame: Frame, feedback: Feedback) -> Areas | None:
    if geometries is None:
        return None
    listed: Iterable[Any] = [geometries] if hasattr(geometries, "wkb") else geometries
    try:
        shapes = polygons.to_shapes(listed)
    except (AttributeError, TypeError):
        shapes = None
    if shapes is None or (shapes.role < SHELL).any() or not np.isfinite(shapes.xy).all():
        raise InputError(tr("Obstacles and allowed areas must be shapely polygons with finite coordinates."))
    return Areas(shapes, frame, feedback)
