"""The permitted land in rectangles of the diagonal frame."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ..geometry.boxes import Box
from ..geometry.segments import Segments, inside, point_at
from ..plans import Clock, Regions
from ..plans.gathering import least_of_each
from ..support.arrays import Array, first_of_each, ranks
from .demand import Demand
from .ground import AnyGround
from .travel import Boxes

# x, y, u and v, each as a·u + b·v.
X, Y, U, V = np.array([[0.5, -0.5], [0.5, 0.5], [1, 0], [0, 1]])


@dataclass(frozen=True, eq=False)
class Rectangles(Regions):
    """Each holds permitted land. The land's edges are cut to the rectangles, and one with no edge is all permitted."""

    demand: Demand
    ground: AnyGround
    low: Array
    high: Array
    edges: Segments
    # For each edge: its rectangle, and its candidate.
    holder: Array
    owner: Array

    @classmethod
    def over(cls, demand: Demand, ground: AnyGround, count: int) -> Rectangles:
        """A site beyond the demand's extent can move towards it, and gain for everyone, until it meets an edge."""
        extent, whole = Box.around(demand.uv), Box.around(np.hstack([demand.uv, *ground.edges]))
        holder = np.zeros(len(ground.owner), np.intp)
        regions = cls(
            demand, ground, whole.low[:, None], whole.high[:, None], ground.edges, holder, ground.owner
        )._shrunk()[0]
        while len(regions) < count:
            is_cut = extent.meets(regions.low, regions.high) & (regions.sizes > 0)
            is_cut = is_cut & (regions.sizes > regions.sizes[is_cut].max(initial=0) / 2)
            if not is_cut.any():
                break
            regions = regions.split(is_cut)[0]
        return regions

    def __len__(self) -> int:
        return int(self.low.shape[1])

    @property
    def sizes(self) -> Array:
        sizes = (self.high - self.low).max(axis=0)
        return np.where(sizes > 16 * self.demand.precision, sizes, 0)

    def sites(self, which: Array) -> Array:
        """The middle if that is permitted, and otherwise the middle of the edge that is nearest to it."""
        middles = (self.low + self.high) / 2
        sites = np.vstack([middles, np.zeros(len(self))])
        on_edges = (self.edges[0] + self.edges[1]) / 2
        nearest = first_of_each(self.holder, np.abs(on_edges - middles[:, self.holder]).max(axis=0, initial=0))
        sites[:, self.holder[nearest]] = np.vstack([on_edges, self.owner])[:, nearest]
        permitted, owner = self.ground.inside(middles[:, which])
        sites[:, which[permitted]] = np.vstack([middles[:, which[permitted]], owner])
        return sites[:, which]

    def lengths(self, groups: Boxes, limit: float) -> Iterator[Array]:
        return groups.lengths_from(self.low, self.high)

    def only(self, which: Array) -> Rectangles:
        kept = which[self.holder]
        edges, holder = (self.edges[0][:, kept], self.edges[1][:, kept]), (np.cumsum(which) - 1)[self.holder[kept]]
        low, high = self.low[:, which], self.high[:, which]
        return replace(self, low=low, high=high, edges=edges, holder=holder, owner=self.owner[kept])

    def split(self, which: Array) -> tuple[Rectangles, Array]:
        cut = np.flatnonzero(which)
        source, halves = np.append(np.arange(len(self)), cut), len(self) + np.arange(len(cut))
        low, high = self.low[:, source], self.high[:, source]
        axis = (self.high - self.low)[:, cut].argmax(axis=0)
        high[axis, cut] = low[axis, halves] = (low[axis, cut] + high[axis, cut]) / 2

        doubled = np.flatnonzero(which[self.holder])
        edge = np.append(np.arange(len(self.holder)), doubled)
        holder = np.append(self.holder, halves[np.searchsorted(cut, self.holder[doubled])])
        enters, leaves = inside((self.edges[0][:, edge], self.edges[1][:, edge]), low[:, holder], high[:, holder])
        # Rounding must not lose an edge from a rectangle that was not cut, or from both halves of one that was.
        is_whole = ~which[source[holder]]
        enters[is_whole], leaves[is_whole] = 0, 1
        kept = enters <= leaves
        edges = point_at(self.edges, edge[kept], enters[kept]), point_at(self.edges, edge[kept], leaves[kept])
        halved = replace(self, low=low, high=high, edges=edges, holder=holder[kept], owner=self.owner[edge[kept]])
        shrunk, is_left = halved._shrunk(np.append(cut, halves))
        return shrunk, source[is_left]

    def vertices(self, ceiling: float, most: int, clock: Clock) -> Array | None:
        """The mean is linear between the points' own rows and columns, so it is lowest where two lines meet.

        Those are such lines, the land's edges, and the sides of the squares within which the points must be served.
        """
        families = [(X, np.unique(self.demand.x)), (Y, np.unique(self.demand.y))]
        if ceiling < np.inf:
            reach = self.demand.reach(ceiling)
            families += [(along, np.unique([at - reach, at + reach])) for along, at in zip((U, V), self.demand.uv)]
        margin = 4 * self.demand.precision
        corners = np.array([self.low - margin, self.high + margin])
        in_box = [_between(values, *_range_over(along, corners)) for along, values in families]
        on_edge = [
            _between(values, *np.sort([along @ tips for tips in self.edges], axis=0)) for along, values in families
        ]
        pairs = list(combinations(range(len(families)), 2))
        count = sum((in_box[a][1] * in_box[b][1]).sum() for a, b in pairs) + sum(each[1].sum() for each in on_edge)
        if count > 4 * most:
            return None

        crossings = []
        for a, b in pairs:
            clock.left()
            box, place = ranks(in_box[a][1] * in_box[b][1])
            first, second = np.divmod(place, in_box[b][1][box])
            at = families[a][1][in_box[a][0][box] + first], families[b][1][in_box[b][0][box] + second]
            uv = np.linalg.inv([families[a][0], families[b][0]]) @ np.array(at)
            crossings.append(uv[:, ((corners[0][:, box] <= uv) & (uv <= corners[1][:, box])).all(axis=0)])
        inner = np.unique(np.hstack(crossings), axis=1)
        permitted, owner = self.ground.inside(inner)
        sites = [np.vstack([inner[:, permitted], owner]), *(np.vstack([tips, self.owner]) for tips in self.edges)]
        for (along, values), (first, counts) in zip(families, on_edge):
            edge, place = ranks(counts)
            start, end = (along @ tips[:, edge] for tips in self.edges)
            share = (values[first[edge] + place] - start) / np.where(end == start, 1, end - start)
            sites.append(np.vstack([point_at(self.edges, edge, share), self.owner[edge]]))
        distinct = np.unique(np.hstack(sites), axis=1)
        return distinct if distinct.shape[1] <= most else None

    def _shrunk(self, which: Array | None = None) -> tuple[Rectangles, Array]:
        """These rectangles drawn tight round their permitted land, whose corners are theirs or an edge's ends.

        Also a mask of the rectangles that have any.
        """
        which = np.arange(len(self)) if which is None else which
        ends = self.low[:, which], self.high[:, which]
        corners = np.hstack([np.array([ends[u][0], ends[v][1]]) for u in (0, 1) for v in (0, 1)])
        permitted = self.ground.inside(corners)[0]
        uv = np.hstack([corners[:, permitted], *self.edges])
        holder = np.concatenate([np.tile(which, 4)[permitted], self.holder, self.holder])
        low, high = self.low.copy(), self.high.copy()
        for axis in (0, 1):
            low[axis, which] = least_of_each(uv[axis], holder, len(self))[which]
            high[axis, which] = -least_of_each(-uv[axis], holder, len(self))[which]
        is_left = np.isfinite(low[0])
        return replace(self, low=low, high=high).only(is_left), is_left


def _range_over(along: Array, corners: Array) -> tuple[Array, Array]:
    """The lowest and highest value of a·u + b·v over rectangles, given as (low, high)."""
    terms = along[None, :, None] * corners
    return terms.min(axis=0).sum(axis=0), terms.max(axis=0).sum(axis=0)


def _between(values: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """For each range: the first of the sorted values in it, and how many are."""
    first = np.searchsorted(values, low)
    return first, np.searchsorted(values, high, side="right") - first
