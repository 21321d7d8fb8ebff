"""Locate a facility."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..answers.demand_doubts import warn_of_large_areas
from ..answers.siting import Siting, find_sitings
from ..answers.street_check import check_by_street
from ..geometry.shapes import Shapes
from ..inputs.layer import Inputs
from ..inputs.settings import Settings
from ..inputs.strays import warn_of_strays
from ..inputs.study import Study
from ..inputs.unused_settings import is_set, say_unused
from ..report import one_facility
from ..support.feedback import Feedback
from ..support.text import id_list, tr
from .optimal_segments import optimal_segments
from .outcome import Annotation, Column, MapKey, Outcome, Table


def run(inputs: Inputs, settings: Settings, wanted: Collection[str], feedback: Feedback) -> Outcome:
    study = Study.read(inputs, settings, feedback)
    if settings.cost_limit is not None and is_set(settings, "tolerance"):
        say_unused(feedback, tr("Zone tolerance"), tr("an empty 'Zone limit', which replaces it"))
    sitings = find_sitings(study)
    warn_of_strays(study, (siting.binding for siting in sitings))
    worst = max(sitings, key=lambda siting: siting.cost)
    x, y = study.coordinates(worst.site)[:, 0].tolist()
    feedback.info(
        tr("The worst trip is {cost} from the site at {x:.10g}, {y:.10g}.", cost=study.cost_text(worst.cost), x=x, y=y)
    )
    _warn_of_limit(study, sitings, worst)
    warn_of_large_areas(study, worst.cost if settings.cost_limit is None else settings.cost_limit)

    served = [(each.site[:, None], slice(None) if each.members is None else each.members) for each in sitings]
    by_street = check_by_street(study, worst.cost, served)

    labels = {"group": Column.of([siting.group for siting in sitings])} if inputs.group_field else {}
    layers: dict[str, Table | Annotation] = {
        "OUTPUT": optimal_segments(study, [siting.optimum for siting in sitings], labels),
        "SITES": _sites(study, sitings, labels),
    }
    if "DEMAND" in wanted:
        layers["DEMAND"] = _demand(study, sitings, labels)
    if "ZONE" in wanted:
        layers["ZONE"] = _zones(study, sitings, labels)
    report = one_facility.write(study, sitings, worst, by_street) if "REPORT" in wanted else None
    numbers = {"COST": worst.cost, "X": x, "Y": y, "STREET_COST": by_street and by_street.cost, **study.numbers}
    return Outcome(study.projection.crs, numbers, layers, report, MapKey.of(study))


def _warn_of_limit(study: Study, sitings: list[Siting], worst: Siting) -> None:
    if over := [siting for siting in sitings if siting.limit < siting.cost]:
        message = tr(
            "No site meets the cost limit of {limit}, so the zone is empty. The least reachable worst cost is {cost}.",
            limit=study.cost_text(worst.limit),
            cost=study.cost_text(worst.cost),
        )
        if study.inputs.group_field:
            groups = id_list([siting.group for siting in over])
            message += " " + tr("This holds for {count:,} of the groups: {groups}.", count=len(over), groups=groups)
        study.feedback.warn(message)


def _sites(study: Study, sitings: list[Siting], labels: dict[str, Column]) -> Table:
    owners, pieces = zip(
        *((owner, piece) for owner, each in enumerate(sitings) for piece in range(len(each.optimum.pieces)))
    )
    columns = {
        "piece": Column(int, [piece + 1 for piece in pieces]),
        "cost": Column(float, [sitings[owner].cost for owner in owners]),
        "mean_cost": Column(float, np.concatenate([siting.sites.mean_cost for siting in sitings])),
        "best": Column(int, [piece == sitings[owner].sites.best for owner, piece in zip(owners, pieces)]),
    }
    points = study.grid.to_plane(np.concatenate([siting.sites.xy for siting in sitings], axis=1))
    return Table.points(study, points, columns | {name: column.take(owners) for name, column in labels.items()})


def _demand(study: Study, sitings: list[Siting], labels: dict[str, Column]) -> Annotation:
    costs, metres = np.zeros((2, len(study.demand)))
    owners = np.zeros(len(study.demand), np.intp)
    for owner, siting in enumerate(sitings):
        members = slice(None) if siting.members is None else siting.members
        costs[members], metres[members] = siting.costs, siting.demand.distances(siting.sites.recommended)
        owners[members] = owner
    groups = {f"mm_{name}": column.take(owners) for name, column in labels.items()}
    binding = np.concatenate([siting.binding for siting in sitings])
    return Annotation.of_demand(study, costs, metres, binding, **groups)


def _zones(study: Study, sitings: list[Siting], labels: dict[str, Column]) -> Table:
    owners = [owner for owner, siting in enumerate(sitings) if siting.zone.count]
    if any(siting.limit >= siting.cost and not siting.zone.count for siting in sitings):
        study.feedback.warn(
            tr("The sites within the limit have no area, so the zone is empty. Raise the tolerance or limit.")
        )
    columns = {"limit": Column(float, [sitings[owner].limit for owner in owners])}
    shapes = Shapes.join([sitings[owner].zone for owner in owners])
    return Table.polygons(study, shapes, columns | {name: column.take(owners) for name, column in labels.items()})
