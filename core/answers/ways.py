"""The grid and the streets behind one face, so that a tool is written once."""

from __future__ import annotations

import copy
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np

from ..geometry.shapes import Shapes
from ..grid.frame import from_diagonal
from ..grid.lots import Lots
from ..grid.space import GridSpace, OpenGridSpace
from ..grid.travel import GridTravel
from ..inputs.delays import read_delays
from ..inputs.layer import Inputs
from ..inputs.routing import Routing
from ..inputs.sites import Candidates, Existing, PermittedCandidates
from ..inputs.study import Study
from ..plans import NO_LOT, Space, Travel
from ..plans.delayed_space import DelayedSpace, Part
from ..plans.dispatch import Delays, dispatched
from ..streets.routing.assigned import AssignedTrips
from ..streets.routing.reach import Reach, reach
from ..streets.routing.router import SAME_COST, Route, Trips
from ..streets.routing.spots import Spots
from ..streets.siting.frontage import places_of
from ..streets.siting.permitted import PermittedPlaces
from ..streets.siting.places import Places
from ..streets.space import StreetSpace
from ..streets.travel import StreetTravel
from ..support.arrays import Array
from . import question_words
from .street_doubts import warn_if_a_walk_decides, warn_of_sites, warn_of_streets

if TYPE_CHECKING:
    from .layout import Layout

# With more candidates and more demand than this, the streets are searched only from the points that matter.
FEW_SEARCHES = 300


class Way(Protocol):
    """A study's way of travel, with what only a map needs: coordinates, routes and doubts."""

    study: Study
    # To follow a cost, as in "by car from the facility".
    on_what: str
    # For all the demand, and for the points that have people, which are all that a plan knows.
    travel: Travel
    peopled: Travel
    # Each point's straight way to its street, if there are streets.
    walks: Array | None
    delays: Delays
    _undelayed: tuple[Travel, Travel]

    @property
    def goes_by_nearest(self) -> bool:
        return not self.delays.any() and self.study.settings.due == 1

    def _dispatch(self, travel: Travel, peopled: Travel) -> None:
        self.delays = read_delays(self.study)
        self.on_what = question_words.travel(self.study)
        self._undelayed = travel, peopled
        self._use_delays()

    def with_inputs(self, inputs: Inputs) -> Way:
        """For other facilities, on the same network."""
        way = copy.copy(self)
        way.study = replace(self.study, inputs=inputs)
        way.delays = read_delays(way.study, must_exist=False)
        way._use_delays()
        return way

    def _use_delays(self) -> None:
        travel, peopled = self._undelayed
        self.travel = self.peopled = dispatched(travel, self.delays, self.study.settings.due)
        if peopled is not travel:
            self.peopled = dispatched(peopled, self.delays, self.study.settings.due)

    def space(self, candidates: PermittedCandidates | None) -> Space:
        """With no candidates, anywhere that is permitted."""
        if candidates is None or not (delays := self.delays.of_candidates).any():
            return self.undelayed_space(candidates)
        alike = {delay: candidates.only(delays == delay) for delay in np.unique(delays[list(candidates.features)])}
        parts = [Part(float(delay), self.undelayed_space(own), own.features) for delay, own in alike.items()]
        return DelayedSpace(self.peopled, parts, _room(candidates))

    def undelayed_space(self, candidates: PermittedCandidates | None) -> Space: ...

    def measures_cheaply(self, sites: int) -> bool:
        """Whether a table from so many sites takes less time than the few searches that a worst trip needs."""

    def sites_at(self, xy: Array, candidate: Array | int = NO_LOT) -> Array: ...

    def xy(self, sites: Array) -> Array: ...

    def metres(self, sites: Array, site_of: Array) -> Array:
        """The length of each point's trip."""

    def binding(self, costs: Array, cost: float) -> Array:
        """The points with people whose cost is this one, but for rounding."""

    def routes(self, sites: Array, points: Array) -> list[Route]: ...

    def reach(self, sites: Array) -> Reach: ...

    def warn(self, layout: Layout, existing: Existing, candidates: Candidates | None) -> None:
        """Of whatever about the travel may have misled this answer."""

    def warn_of_network(
        self, sites: Array, existing: Existing, candidates: Candidates | None = None, deciding: Array | None = None
    ) -> None:
        """The same, where the trips to the nearest of the sites do not decide it. The grid has nothing to add."""
        return


class GridWay(Way):
    def __init__(self, study: Study) -> None:
        self.study, self.walks = study, None
        travel = self._peopled = GridTravel(study.demand, study.feedback)
        if not study.people.all():
            self._peopled = GridTravel(study.demand.take(np.flatnonzero(study.people)), study.feedback)
        self._dispatch(travel, self._peopled)

    @cached_property
    def _anywhere(self) -> Space:
        return OpenGridSpace(self._peopled, self.study.land, self.study.feedback)

    def undelayed_space(self, candidates: PermittedCandidates | None) -> Space:
        if candidates is None:
            return self._anywhere
        study = self.study
        lots = Lots(candidates.spots, candidates.rows, candidates.parcels, study.grid.diagonal, study.feedback)
        return GridSpace(self._peopled, lots, study.feedback, _room(candidates))

    def measures_cheaply(self, sites: int) -> bool:
        return True

    def sites_at(self, xy: Array, candidate: Array | int = NO_LOT) -> Array:
        return np.vstack([self.study.grid.plane_to_diagonal(xy), np.broadcast_to(candidate, xy.shape[1])])

    def xy(self, sites: Array) -> Array:
        return self.study.grid.diagonal_to_plane(sites[:2])

    def metres(self, sites: Array, site_of: Array) -> Array:
        return self.study.demand.distances(from_diagonal(sites)[:, site_of])

    def binding(self, costs: Array, cost: float) -> Array:
        inside = np.flatnonzero((costs <= cost) & (self.study.people > 0))
        return np.asarray(inside[self.study.demand.take(inside).binding(costs[inside])])

    def routes(self, sites: Array, points: Array) -> list[Route]:
        return []

    def reach(self, sites: Array) -> Reach:
        return Reach(Shapes.from_paths([], 0), np.empty(0, np.intp), np.empty(0), np.empty(0, bool))

    def warn(self, layout: Layout, existing: Existing, candidates: Candidates | None) -> None:
        """The grid's doubts are told when it is chosen."""


class StreetWay(Way):
    def __init__(self, routing: Routing) -> None:
        self.routing, self.router, self.study = routing, routing.router, routing.study
        self.walks = routing.router.demand.walk
        people, precision = self.study.people, self.study.demand.precision
        travel = self._peopled = StreetTravel(self.router, precision)
        if not people.all():
            self._peopled = StreetTravel(self.router.only(np.flatnonzero(people)), precision)
        self._dispatch(travel, self._peopled)

    @cached_property
    def permitted(self) -> PermittedPlaces:
        return PermittedPlaces(self._peopled.router, self.study.land)

    @cached_property
    def _anywhere(self) -> Space:
        return StreetSpace(self._peopled, self.permitted)

    def undelayed_space(self, candidates: PermittedCandidates | None) -> Space:
        if candidates is None:
            return self._anywhere
        permitted = PermittedPlaces(self._peopled.router, None, self.places(candidates))
        return StreetSpace(self._peopled, permitted, _room(candidates))

    def places(self, candidates: PermittedCandidates) -> Places:
        parcels = [places_of(self.router, view).of_candidate(row) for row, view in candidates.parcels.items()]
        return Places.join([Places.at(self.sites_at(candidates.spots, candidates.rows)), *parcels])

    def measures_cheaply(self, sites: int) -> bool:
        return sites <= FEW_SEARCHES

    def sites_at(self, xy: Array, candidate: Array | int = NO_LOT) -> Array:
        sites = self.router.sites_at(xy) if xy.size else np.empty((len(Spots._fields), 0))
        sites[-1] = candidate
        return sites

    def xy(self, sites: Array) -> Array:
        return Spots.of(sites).xy

    def metres(self, sites: Array, site_of: Array) -> Array:
        return self.trips(sites).metres

    def trips(self, sites: Array) -> Trips | AssignedTrips:
        """From the site that each point is judged by."""
        if self.goes_by_nearest:
            return self.router.trips(sites)
        return AssignedTrips(self.router, sites, *self.travel.serve(sites))

    def binding(self, costs: Array, cost: float) -> Array:
        return np.flatnonzero((np.abs(costs - cost) <= 1000 * SAME_COST * cost) & (self.study.people > 0))

    def routes(self, sites: Array, points: Array) -> list[Route]:
        trips = self.trips(sites)
        return [trips.route(point) for point in points]

    def reach(self, sites: Array) -> Reach:
        """Of the first to arrive. A delay counts as the walk that takes as long."""
        spots, delays = Spots.of(sites), self.study.general_delay + self.delays.of(sites)
        lengths = delays / self.study.settings.cost_per_metre
        found = reach(self.router.trips(np.array(spots._replace(walk=spots.walk + (lengths - lengths.min())), float)))
        return found._replace(length=found.length + lengths.min())

    def warn(self, layout: Layout, existing: Existing, candidates: Candidates | None) -> None:
        # The exact figures for private roads are those of the nearest facility.
        routing = replace(self.routing, study=self.study, uncut=self.routing.uncut if self.goes_by_nearest else None)
        warn_of_streets(routing, self.trips(layout.sites), layout.binding)
        warn_of_sites(routing, existing, candidates, layout.new_sites)

    def warn_of_network(
        self, sites: Array, existing: Existing, candidates: Candidates | None = None, deciding: Array | None = None
    ) -> None:
        if deciding is not None:
            warn_if_a_walk_decides(self.routing, deciding)
        warn_of_streets(replace(self.routing, uncut=None), self.router.trips(sites), np.empty(0, np.intp))
        warn_of_sites(self.routing, existing, candidates, sites[:, len(existing.rows) :])


def way_of(study: Study) -> Way:
    """Its `study` may have fewer points, if demand off the network is left out."""
    return StreetWay(Routing.read(study)) if study.settings.measure == "streets" else GridWay(study)


def _room(candidates: PermittedCandidates) -> float:
    """Choosing one spot twice is merely useless, and needs no rule against it."""
    return np.inf if candidates.single_spots else candidates.count
