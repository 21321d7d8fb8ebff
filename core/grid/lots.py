"""Candidate points and parcels as the ground for a plan. Sites here are u, v and their candidate."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np

from ..geometry.boxes import Box
from ..geometry.frames import Frame
from ..land import View
from ..support.arrays import Array
from ..support.feedback import Feedback
from .boundary import edge_minima
from .demand import Demand
from .envelope import Envelope
from .methods import automatic


class Lots:
    seems_open = False

    def __init__(self, spots: Array, owner: Array, parcels: Mapping[int, View], frame: Frame, feedback: Feedback):
        """`spots` are in the working plane, and each is a candidate's. A spot is an edge of no length."""
        self._parcels, self._frame, self._feedback = parcels, frame, feedback
        edges = [(spots, spots), *(view.edges for view in parcels.values())]
        start, end = (frame.into(np.concatenate(tips, axis=1)) for tips in zip(*edges))
        self.edges = start, end
        self.owner = np.concatenate([owner, *(np.full(view.edges[0].shape[1], row) for row, view in parcels.items())])
        bounds = [Box.around(frame.into(np.hstack(view.edges))).ends for view in parcels.values()]
        self._low, self._high = np.reshape(bounds, (-1, 2, 2)).T

    def inside(self, uv: Array) -> tuple[Array, Array]:
        """Each point that is inside a parcel, with that parcel."""
        found, rows = [np.empty((2, 0), np.intp)], list(self._parcels)
        for index in np.flatnonzero(Box.around(uv).meets(self._low, self._high)) if uv.size else []:
            near = np.flatnonzero(Box(self._low[:, index], self._high[:, index]).meets(uv, uv))
            near = near[self._parcels[rows[index]].permits(self._frame.out_of(uv[:, near]))]
            found.append(np.array([near, np.full(len(near), rows[index])]))
        points, owners = np.concatenate(found, axis=1)
        return points, owners

    def surely_permits(self, uv: Array) -> Array:
        return np.ones(uv.shape[1], dtype=bool)

    def learn(self, sites: Array) -> bool:
        return False

    def one_centre(self, demand: Demand, taken: Collection[int] = ()) -> tuple[float, Array]:
        """A parcel's best site is on its edge, unless the free optimum is inside it."""
        free = automatic.solve(demand, self._feedback)
        for owner in self.inside(free.segment.centre[:, None])[1].tolist():
            if owner not in taken:
                return free.cost, np.append(free.segment.centre, owner)
        envelope, edges = Envelope(demand), np.flatnonzero(~np.isin(self.owner, list(taken)))
        sites = edge_minima(envelope, self.edges[0][:, edges], self.edges[1][:, edges])
        costs = envelope.at(sites).cost
        best = int(costs.argmin())
        return float(costs[best]), np.append(sites[:, best], self.owner[edges[best]])
