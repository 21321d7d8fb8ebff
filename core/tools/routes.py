"""Routes as output lines."""

from __future__ import annotations

import numpy as np

from ..geometry.shapes import LINE, Shapes
from ..inputs.study import Study
from ..streets.routing.assigned import AssignedTrips
from ..streets.routing.router import Trips
from ..support.arrays import Array, norm
from .outcome import Column, Table


def routes(study: Study, trips: Trips | AssignedTrips, points: Array) -> Table:
    """From its site to each of these points. One that stands on the site itself has no route."""
    points = points[trips.metres[points] > 1e-6]
    found = [trips.route(point) for point in points]
    # Measured as they are drawn, so that a style can tell the walks from the rest in any CRS.
    legs = study.projection.to_output(Shapes.each(LINE, [leg for route in found for leg in route]))
    drawn = np.reshape([norm(np.diff(legs.path(index))).sum() for index in range(legs.count)], (-1, 3)).cumsum(axis=1)
    columns = {
        "demand": Column.of(study.inputs.demand.ids[study.rows[points]]),
        "facility": Column(int, trips.site_of[points] + 1),
        "cost": Column(float, trips.costs[points]),
        "length_m": Column(float, trips.metres[points]),
        "walk_m": Column(float, trips.router.demand.walk[points] + trips.sites.walk[trips.site_of[points]]),
        "ride_from": Column(float, drawn[:, 0] / drawn[:, 2]),
        "ride_to": Column(float, drawn[:, 1] / drawn[:, 2]),
    }
    return Table.lines(study, [route.whole for route in found], columns)
