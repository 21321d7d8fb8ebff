"""The grid's bearing: given, fitted to the streets, or assumed."""

from __future__ import annotations

import numpy as np

from ..geometry.boxes import Box
from ..geometry.shapes import Shapes
from ..grid.bearing import GridFit, fit_grid
from ..grid.frame import Grid
from ..support.arrays import norm
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import tr
from .projection import Projection
from .settings import Settings

# Streets count for the bearing within the demand's extent and this many metres around it.
STREET_MARGIN = 300.0


def choose_grid(
    extent: Box, streets: Shapes | None, settings: Settings, projection: Projection, feedback: Feedback
) -> tuple[Grid, float, GridFit | None]:
    bearing, fit = settings.grid_bearing, None
    if bearing is None and streets is not None:
        fit = _fit_around(extent, streets, settings.measure == "streets", projection, feedback)
        bearing = fit.bearing
    if bearing is None:
        grid, bearing = Grid.turned(0, settings.cross_factor), float(projection.bearing_of(np.array([0, 1])))
        # North is found by measuring, so a north-up plane does not come out as exactly 0.
        bearing = bearing if abs(bearing) > 1e-4 else 0.0
        # With no CRS the coordinates are a model, whose axes are its streets.
        if projection.crs is not None:
            _warn_of_assumed_grid(bearing, feedback)
    else:
        grid = Grid.turned(bearing, settings.cross_factor, projection.compass)
    feedback.info(tr("The grid runs {bearing:.2f}° clockwise from north.", bearing=bearing))
    if fit and settings.cross_factor != 1:
        feedback.warn(
            tr(
                "The cross factor slows travel across the fitted bearing of {bearing:.1f}°. If the other "
                "direction is the slow one, give the bearing yourself.",
                bearing=bearing,
            )
        )
    return grid, bearing, fit


def _warn_of_assumed_grid(bearing: float, feedback: Feedback) -> None:
    feedback.warn(
        tr(
            "The street grid was assumed to follow the map's axes, at {bearing:.1f}° from north. If the real streets "
            "run another way, the sites and costs are wrong. Give the grid's bearing, or streets to fit it to.",
            bearing=bearing,
        )
    )


def _fit_around(extent: Box, streets: Shapes, by_street: bool, projection: Projection, feedback: Feedback) -> GridFit:
    start, end = streets.segments()
    has_length = (start != end).any(axis=0)
    near = extent.grown(STREET_MARGIN).meets(np.minimum(start, end), np.maximum(start, end)) & has_length
    # By street the grid is only a comparison, and must not stop the run.
    if by_street and not near.any():
        near = has_length
    if not near.any():
        raise InputError(
            tr(
                "No street lies near the demand, so no bearing can be fitted. Check the streets' CRS, or give a "
                "bearing."
            )
        )
    direction = (end - start)[:, near]
    return fit_grid(projection.bearing_of(direction), norm(direction), feedback)
