"""Places as a planner would give them: by name, else by street, and only then by coordinates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..inputs.layer import Layer
from ..inputs.study import Study
from ..support.arrays import Array
from ..support.text import tr

# In a larger layer, only the names that are shown are checked for twins.
MOST_COMPARED = 2000


def coordinates(study: Study, site: Array) -> str:
    """A site of the working plane, to about a metre."""
    crs, (x, y) = study.projection.crs, study.coordinates(site)[:, 0]
    if crs and crs.geographic:
        return f"{abs(y):.5f}° {tr('S') if y < 0 else tr('N')}, {abs(x):.5f}° {tr('W') if x < 0 else tr('E')}"
    digits = 0 if (study.extent.high - study.extent.low).max() > 200 else 2
    return f"{x:.{digits}f}, {y:.{digits}f}"


def of_sites(study: Study, sites: Array, candidates: Array | None = None) -> list[str]:
    """For each site: "at" its candidate, "on" or "near" a named street, or nothing."""
    layer, found = study.inputs.candidates, study.street_names.at(sites)
    if layer is None or candidates is None:
        return found
    chosen = np.flatnonzero(candidates[: sites.shape[1]] >= 0)
    for index, name in zip(chosen.tolist(), of_features(layer, candidates[chosen], tr("candidate"))):
        found[index] = tr("at {name}", name=name)
    return found


def of_features(layer: Layer, rows: Sequence[int] | Array, noun: str, numbers: Array | None = None) -> list[str]:
    """As in "Mill", "Mill near High Street" if there are two, or with no name "candidate 4 near High Street".

    `numbers` are those on the map, which are otherwise the layer's own.
    """
    names, streets, uses = layer.names(rows), layer.places(rows), _uses(layer, rows)
    found = []
    for number, name, street in zip(layer.ids[rows] if numbers is None else numbers, names, streets):
        if not name:
            found.append(f"{noun} {number} {street}".strip())
        elif uses[name] > 1:
            found.append(f"{name} ({noun} {number}) {street}".strip())
        else:
            found.append(name)
    return found


def unnumbered(study: Study, layer: Layer, rows: Array, points: Array, noun: str) -> list[str]:
    """As in "Mill", or with no name "the place near High Street". `points` are where they are."""
    uses, found = _uses(layer, rows), []
    for name, street, point in zip(layer.names(rows), study.street_names.at(points), points.T):
        where = street or tr("at {xy}", xy=coordinates(study, point))
        found.append(name if name and uses[name] == 1 else f"{name or noun} {where}")
    return found


def of_demand(study: Study, points: Array | list[int]) -> list[str]:
    return unnumbered(study, study.inputs.demand, study.rows[points], study.points[:, points], tr("the place"))


def _uses(layer: Layer, rows: Sequence[int] | Array) -> Counter[str]:
    return Counter(layer.names(np.arange(layer.shapes.count) if layer.shapes.count <= MOST_COMPARED else rows))
