"""From a study's streets to a router, with the demand joined to their main network."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..geometry.shapes import Shapes
from ..streets.building.joining import Joins, join
from ..streets.building.levels import at_levels
from ..streets.building.mending import mend
from ..streets.building.network import Network
from ..streets.building.private_roads import without_short_cuts
from ..streets.building.survey import Survey
from ..streets.routing.router import DemandNodes, Router
from ..support.arrays import Array
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import number, tr
from .people import require_people
from .roads import Roads
from .settings import Settings
from .study import Study

# A prepared layer has been snapped already, and its user has seen what is left.
PREPARED_SNAP = 0.01


@dataclass(frozen=True, eq=False)
class Routing:
    # Without the demand that was left out.
    study: Study
    router: Router
    # All the lines, mended, and as a network with the same segments.
    survey: Survey
    network: Network
    # For each demand point: whether it is nearest to another part, and whether it is too far from any street.
    cut_off: Array
    far: Array
    # The network as it is travelled, if that is without some links between private roads; otherwise None.
    uncut: Network | None

    @staticmethod
    def mended(study: Study) -> tuple[Survey, Network]:
        lines, roads, settings = study.streets, study.roads, study.settings
        if lines is None or roads is None:
            raise InputError(tr("Measuring along the streets needs a street layer. Choose one."))
        if roads.prepared:
            settings = replace(settings, snap_tolerance=min(settings.snap_tolerance, PREPARED_SNAP))
        return mended_network(lines, roads, settings, study.feedback)

    @classmethod
    def read(cls, study: Study, mended: tuple[Survey, Network] | None = None) -> Routing:
        settings, feedback = study.settings, study.feedback
        survey, network = mended or cls.mended(study)
        people = study.people if study.inputs.people_field else np.ones(len(study.people))
        travelled = network.without_doubles()
        if settings.trip_direction == "to_facility":
            travelled = replace(travelled, slowness=travelled.slowness[::-1])
        with_cuts = without_short_cuts(travelled)
        joins = join(with_cuts, study.points, people, feedback)
        off = joins.cut_off | (joins.walk > settings.max_walk)
        if off.any() and settings.off_network != "walk":
            study, joins = _without_off_network(study, joins, off)

        feedback.check()
        split, nodes = joins.network.split(joins.segment, joins.along)
        demand = DemandNodes(study.points, nodes, joins.walk, study.demand.weight, study.demand.response)
        far = (joins.to_any > settings.max_walk) | ((joins.walk > settings.max_walk) & ~joins.cut_off)
        uncut = travelled if with_cuts.nodes.size > travelled.nodes.size else None
        return cls(study, Router(split, demand, feedback), survey, network, joins.cut_off, far, uncut)


def mended_network(lines: Shapes, roads: Roads, settings: Settings, feedback: Feedback) -> tuple[Survey, Network]:
    if roads.levels is not None:
        lines = at_levels(lines, roads.levels)
    survey = mend(lines, roads.through, settings.snap_tolerance, settings.join_crossings, feedback)
    if not len(survey.first):
        raise InputError(tr("No street is longer than a centimetre. If they are in degrees, give the layer its CRS."))
    slowness = roads.slowness(settings.speed if settings.cost_unit == "minutes" else None)
    return survey, survey.network(slowness, roads.private)


def _without_off_network(study: Study, joins: Joins, off: Array) -> tuple[Study, Joins]:
    rows, layer = np.unique(study.rows[off]), study.inputs.demand
    found = tr(
        "Of the places in '{layer}', {count:,} lay off the main network, or over {metres} m from it ({which})",
        count=len(rows),
        layer=layer.name,
        metres=number(study.settings.max_walk),
        which=layer.mention(rows),
    )
    kept = ~np.isin(study.rows, rows)
    if study.settings.off_network == "stop" or not kept.any():
        raise InputError(tr("{found}. Extend or mend the streets, or change 'Demand off the network'.", found=found))
    study.feedback.warn(tr("{found}, and had to be left out. The answer does not serve them.", found=found))
    require_people(study.inputs, study.people[kept])
    return study.only(kept), Joins(joins.network, *(column[kept] for column in joins[1:]))
