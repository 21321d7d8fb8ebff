"""The grid and the streets behind one face, so that a tool is written once."""

from __future__ import annotations

from functools import cached_property
from typing import Union

import numpy as np

from ..grid.frame import from_diagonal
from ..grid.ground import Ground
from ..grid.lots import Lots
from ..grid.travel import GridTravel
from ..inputs.routing import Routing
from ..inputs.sites import PermittedCandidates
from ..inputs.study import Study
from ..plans import NO_LOT, Travel
from ..streets.routing.spots import Spots
from ..streets.siting.frontage import places_of
from ..streets.siting.permitted import PermittedPlaces
from ..streets.siting.places import ConcavePlaces, Places
from ..streets.travel import StreetTravel
from ..support.arrays import Array
from ..support.text import tr


class GridWay:
    def __init__(self, study: Study) -> None:
        self.study, self.on_what = study, study.grid_text

    @cached_property
    def anywhere(self) -> Travel:
        return GridTravel(self.study.demand, Ground(self.study.land, self.study.feedback), self.study.feedback)

    def among(self, offered: PermittedCandidates) -> Travel:
        study = self.study
        lots = Lots(offered.spots, offered.rows, offered.parcels, study.grid.diagonal, study.feedback)
        return GridTravel(study.demand, lots, study.feedback, _room(offered))

    def sites_at(self, xy: Array, candidate: Array | int = NO_LOT) -> Array:
        return np.vstack([self.study.grid.plane_to_diagonal(xy), np.broadcast_to(candidate, xy.shape[1])])

    def xy(self, sites: Array) -> Array:
        return self.study.grid.diagonal_to_plane(sites[:2])

    def serve(self, sites: Array, points: Array | slice) -> tuple[Array, Array]:
        """The costs of these points from their nearest sites, and which those are."""
        demand = self.study.demand if isinstance(points, slice) else self.study.demand.take(points)
        return GridTravel(demand, Ground(None, self.study.feedback), self.study.feedback).serve(sites)

    def table(self, sites: Array, points: Array) -> Array:
        demand, costs = self.study.demand.take(points), np.empty((len(points), sites.shape[1]))
        for column, site in enumerate(from_diagonal(sites).T):
            self.study.feedback.check()
            costs[:, column] = demand.costs(site)
        return costs

    def metres(self, sites: Array, site_of: Array) -> Array:
        return self.study.demand.distances(from_diagonal(sites)[:, site_of])


class StreetWay:
    def __init__(self, routing: Routing) -> None:
        self.routing, self.router, self.study = routing, routing.router, routing.study
        self.on_what = tr("on the streets")

    @cached_property
    def permitted(self) -> PermittedPlaces:
        return PermittedPlaces(self.router, self.study.land)

    @cached_property
    def anywhere(self) -> Travel:
        return StreetTravel(self.router, self.permitted, self.study.demand.precision)

    def among(self, offered: PermittedCandidates) -> Travel:
        permitted = PermittedPlaces(self.router, None, self.places(offered))
        return StreetTravel(self.router, permitted, self.study.demand.precision, _room(offered))

    def places(self, offered: PermittedCandidates) -> Places:
        parcels = [places_of(self.router, view).of_candidate(row) for row, view in offered.parcels.items()]
        return Places.join([Places.at(self.sites_at(offered.spots, offered.rows)), *parcels])

    def sites_at(self, xy: Array, candidate: Array | int = NO_LOT) -> Array:
        sites = self.router.sites_at(xy) if xy.size else np.empty((len(Spots._fields), 0))
        sites[-1] = candidate
        return sites

    def xy(self, sites: Array) -> Array:
        return Spots.of(sites).xy

    def serve(self, sites: Array, points: Array | slice) -> tuple[Array, Array]:
        trips = self.router.trips(sites)
        return trips.costs[points], trips.site_of[points]

    def table(self, sites: Array, points: Array) -> Array:
        """With one search from each site, or to each point if they are fewer."""
        router, feedback = self.router, self.study.feedback
        costs = np.empty((len(points), sites.shape[1]))
        feedback.progress(0, tr("Measuring the trips from the candidates"))
        spots = ConcavePlaces(Places.at(sites), router.graph)
        if len(points) < sites.shape[1]:
            for row, point in enumerate(points):
                feedback.check()
                costs[row] = spots.lengths(router.graph.lengths_to(router.junction[point]))[0]
        else:
            for column, site in enumerate(sites.T):
                feedback.check()
                spot = Spots.of(site)
                costs[:, column] = router.graph.lengths_from_site(spot.edge, spot.position, spot.walk)[
                    router.junction[points]
                ]
        costs *= router.weight[points, None]
        costs += router.base[points, None]
        return costs

    def metres(self, sites: Array, site_of: Array) -> Array:
        return self.router.trips(sites).metres


Way = Union[GridWay, StreetWay]


def way_of(study: Study) -> Way:
    """Its `study` may have fewer points, if demand off the network is left out."""
    return StreetWay(Routing.read(study)) if study.settings.measure == "streets" else GridWay(study)


def _room(offered: PermittedCandidates) -> float:
    """Choosing one spot twice is merely useless, and needs no rule against it."""
    return np.inf if offered.single_spots else offered.count
