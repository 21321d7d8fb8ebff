"""The parts of the question that every answer must state: how people travel, and among which sites it chose."""

from __future__ import annotations

import numpy as np

from ..inputs.roads import Roads
from ..inputs.sites import Candidates, PermittedCandidates
from ..inputs.study import Study
from ..streets.building.classes import CYCLING, DRIVING, EMERGENCY, WALKING
from ..support.text import number, ordinal, tr


def travel(study: Study) -> str:
    """To follow a cost, as in "by car from the facility"."""
    settings = study.settings
    if study.roads is not None:
        way = tr("from the facility") if settings.trip_direction == "from_facility" else tr("to the facility")
        told = f"{_by_street(study, study.roads)} {way}"
    elif settings.cost_unit == "minutes":
        told = tr("at {speed} km/h {grid}", speed=number(settings.speed), grid=study.grid_text)
    else:
        told = study.grid_text
    if study.directions is not None:
        return tr("{on}, with weights by direction", on=told)
    if settings.due > 1:
        return tr("for the {nth} facility to arrive {on}", nth=ordinal(settings.due), on=told)
    return told


def _by_street(study: Study, roads: Roads) -> str:
    """With no mode to name, the speed tells a walk from a drive."""
    modes = {DRIVING: "by car", CYCLING: "by bicycle", WALKING: "on foot", EMERGENCY: "by emergency vehicle"}
    if roads.mode in modes:
        return tr(modes[roads.mode])
    if study.settings.cost_unit != "minutes":
        return tr("on the streets")
    speeds = np.where(roads.kmh > 0, roads.kmh, study.settings.speed)[roads.is_open]
    if speeds.min() == speeds.max():
        return tr("on the streets at {speed} km/h", speed=number(round(speeds[0], 1)))
    return tr("on the streets at about {speed:.0f} km/h", speed=np.median(speeds))


def among(study: Study, candidates: Candidates | None, offered: PermittedCandidates | None) -> str:
    if candidates is None or offered is None:
        if study.land:
            return tr("among all permitted sites")
        return tr("among all sites on the streets") if study.roads else tr("among all possible sites")
    kind = tr("permitted ") if offered.count < len(np.unique(candidates.shapes.feature)) else ""
    return among_candidates(offered.count, kind)


def among_candidates(count: int, kind: str = "") -> str:
    if count == 1:
        return tr("from a single {kind}candidate", kind=kind)
    return tr("among the {count:,} {kind}candidates", count=count, kind=kind)
