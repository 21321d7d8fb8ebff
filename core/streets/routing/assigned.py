"""Trips from sites that are given for each point, and need not be the nearest."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...support.arrays import Array
from .router import Route, Router
from .spots import Spots


@dataclass(frozen=True, eq=False)
class AssignedTrips:
    """It is read as `Trips` is."""

    router: Router
    columns: Array
    costs: Array
    site_of: Array

    @property
    def sites(self) -> Spots:
        return Spots.of(self.columns)

    def route(self, point: int) -> Route:
        return self.router.trips(self.columns[:, [self.site_of[point]]]).route(point)

    @cached_property
    def metres(self) -> Array:
        metres = np.empty(len(self.site_of))
        for site in np.unique(self.site_of).tolist():
            np.copyto(metres, self.router.trips(self.columns[:, [site]]).metres, where=self.site_of == site)
        return metres
