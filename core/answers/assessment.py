"""Today's facilities: each one's load, and what closing it would cost."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..inputs.layer import Layer
from ..inputs.sites import Existing
from ..support.arrays import Array
from ..support.text import tr
from .layout import Layout


@dataclass(frozen=True, eq=False)
class Assessment:
    """The arrays have a value for each feature of `layer`, and NaN where there is none."""

    layout: Layout
    layer: Layer
    # The feature of each site.
    rows: Array
    people: Array
    worst: Array
    if_closed: Array
    lost: Array

    @classmethod
    def of(cls, layout: Layout, layer: Layer, existing: Existing) -> Assessment:
        feedback, rows = layout.study.feedback, existing.rows
        people, worst, if_closed, lost = np.full((4, layer.shapes.count), np.nan)
        np.fmax.at(worst, rows, layout.worst_costs)
        for row in np.unique(rows).tolist():
            feedback.check()
            feedback.progress(row / layer.shapes.count, tr("Closing each facility in turn"))
            costs = layout.costs_without(rows == row)
            people[row], lost[row] = layout.people_served[rows == row].sum(), layout.people_lost(costs)
            if_closed[row] = layout.share.cost(costs) if np.isfinite(costs[0]) else np.nan
        return cls(layout, layer, rows, people, worst, if_closed, lost)
