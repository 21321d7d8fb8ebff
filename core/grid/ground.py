"""The permitted land as the search for several facilities sees it. Sites here are in the diagonal frame.

A city's buildings are too many to search along. So covers are sought as if all land were permitted, except in the
tiles that have been *learned*. That only makes covering easier, so lower bounds stay true; and when a cover turns out
to stand on forbidden land, the tiles under it are learned.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Union

import numpy as np

from ..geometry.segments import Segments, clip
from ..land import Land, Tiles
from ..land.view import ON_EDGE
from ..plans import NO_LOT
from ..support.arrays import Array
from ..support.feedback import Feedback
from .boundary import best_on_edges
from .demand import Demand
from .envelope import Envelope
from .lots import Lots
from .methods import automatic
from .optimum import find_optimum

# A site this close to a tile's border stands on both tiles.
ON_BORDER = 1e-6


class Ground:
    def __init__(self, land: Land | None, feedback: Feedback) -> None:
        self._feedback, self.land, self._tiles = feedback, land, Tiles(land) if land else None
        self._learned: dict[int, Segments] = {}
        # The boundary of the land as it is known so far.
        self.edges: Segments = np.empty((2, 0)), np.empty((2, 0))
        if self._tiles and self._tiles.side == 1:
            self.learn(np.zeros((2, 1)))

    @property
    def seems_open(self) -> bool:
        return not self._learned

    @property
    def owner(self) -> Array:
        return np.broadcast_to(NO_LOT, self.edges[0].shape[1])

    def inside(self, uv: Array) -> tuple[Array, Array]:
        """The points that may be permitted, each with its candidate, which is none."""
        permitted = np.ones(uv.shape[1], dtype=bool)
        if self._tiles:
            known = np.isin(self._tiles.at(uv), list(self._learned))
            permitted[known] = self._tiles.seems_to_permit(uv[:, known])
            permitted &= np.abs(self.land.frame.out_of(uv)).max(axis=0) <= self.land.horizon if self.land else True
        return np.flatnonzero(permitted), np.full(np.count_nonzero(permitted), NO_LOT)

    def surely_permits(self, uv: Array) -> Array:
        """For sites that `inside` or the edges gave, which is all that land of one tile needs."""
        if self._tiles is None or self._tiles.side == 1:
            return np.ones(uv.shape[1], dtype=bool)
        return self._tiles.permits(uv, ON_EDGE)

    def learn(self, sites: Array) -> bool:
        """Learn the tiles under these sites, and say whether any was new."""
        if not (self.land and self._tiles):
            return False
        tiles = self._tiles
        nudges = ON_BORDER * np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]])
        new = set(tiles.at((sites[:2, :, None] + nudges[:, None]).reshape(2, -1)).tolist()) - self._learned.keys()
        for tile in sorted(new):
            start, end = map(self.land.frame.into, self.land.within_horizon(tiles.view(tile).edges))
            self._learned[tile] = clip((start, end), tiles.box(tile).low, tiles.box(tile).high)
        if new:
            starts, ends = zip(*self._learned.values(), *(self._frontier(tiles, tile) for tile in self._learned))
            self.edges = np.concatenate(starts, axis=1), np.concatenate(ends, axis=1)
        return bool(new)

    def one_centre(self, demand: Demand, taken: Collection[int] = ()) -> tuple[float, Array]:
        """The lowest worst cost of one facility on the true land, and one site that has it."""
        cost, site = self._optimum(demand)
        return cost, np.append(site, NO_LOT)

    def _optimum(self, demand: Demand) -> tuple[float, Array]:
        free = automatic.solve(demand, self._feedback)
        if not (self.land and self._tiles) or self._tiles.seems_to_permit(free.segment.centre[:, None])[0]:
            return free.cost, free.segment.centre
        if self._tiles.side == 1 and self.edges[0].size:
            cost, pieces = best_on_edges(Envelope(demand), *self.edges)
            return cost, pieces[0].centre
        optimum = find_optimum(demand, self.land, self._feedback)
        return optimum.cost, optimum.pieces[0].centre

    def _frontier(self, tiles: Tiles, tile: int) -> Segments:
        """A learned tile's sides that face tiles which are not."""
        ring = tiles.box(tile).ring
        outward = ON_BORDER * np.array([[0, 1, 0, -1], [-1, 0, 1, 0]])
        facing = ~np.isin(tiles.at((ring[:, :-1] + ring[:, 1:]) / 2 + outward), list(self._learned))
        return ring[:, :-1][:, facing], ring[:, 1:][:, facing]


AnyGround = Union[Ground, Lots]
