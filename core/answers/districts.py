"""How each district of the demand is served, since a town's share can hide a ward's."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..inputs.values import read_groups
from ..support.arrays import offsets
from .layout import Layout


class District(NamedTuple):
    """The figures are NaN where there are no people."""

    name: Any
    people: float
    cost: float
    worst: float
    mean: float
    served: float


def districts_of(layout: Layout) -> list[District]:
    """The worst served first: by the share within the standard, and then by the cost. None without a field."""
    study = layout.study
    if not study.inputs.district_field:
        return []
    names, place = read_groups(study.inputs.demand.columns[study.inputs.district_field])
    place, found = place[study.rows], []
    members = np.split(np.argsort(place, kind="stable"), offsets(np.bincount(place, minlength=len(names)))[1:-1])
    for name, points in zip(names, members):
        study.feedback.check()
        if len(peopled := points[study.people[points] > 0]):
            share, costs = replace(layout.share, people=study.people[peopled]), layout.costs[peopled]
            served = share.served(costs, layout.standard, layout.within[peopled])
            found.append(District(name, share.total, share.cost(costs), float(costs.max()), share.mean(costs), served))
        elif len(points):
            found.append(District(name, 0.0, np.nan, np.nan, np.nan, np.nan))
    return sorted(found, key=lambda each: (each.served, -each.cost) if each.people else (np.inf, 0))
