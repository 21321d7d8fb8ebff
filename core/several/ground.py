"""The permitted land as the search for several facilities needs it: dissolved once, and asked thousands of times."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..boundary import best_on_edges
from ..demand import Demand
from ..envelope import Envelope
from ..feedback import Feedback
from ..land import Land
from ..methods import automatic


class Ground:
    """Sites here are in the diagonal frame."""

    def __init__(self, land: Land | None, feedback: Feedback) -> None:
        self._feedback, self._land = feedback, land
        self.view = land.view(None) if land else None
        self.edges = np.empty((2, 0)), np.empty((2, 0))
        if land and self.view:
            start, end = self.view.edges
            known = np.maximum(np.abs(start), np.abs(end)).max(axis=0, initial=0) <= land.horizon
            self.edges = land.grid.plane_to_diagonal(start[:, known]), land.grid.plane_to_diagonal(end[:, known])

    def permits(self, sites: Array) -> Array:
        if not (self._land and self.view):
            return np.ones(sites.shape[1], dtype=bool)
        return self.view.permits(self._land.grid.diagonal_to_plane(sites))

    def best_site(self, demand: Demand) -> tuple[float, Array]:
        """The lowest worst cost of one facility, and one site that has it."""
        free = automatic.solve(demand, self._feedback)
        if self._land is None or self.permits(free.segment.centre[:, None])[0]:
            return free.cost, free.segment.centre
        if not self.edges[0].size:
            raise self._land.why_no_site()
        cost, pieces = best_on_edges(Envelope(demand), *self.edges)
        return cost, pieces[0].centre
