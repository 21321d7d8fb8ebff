"""One bad geocode decides a minimax answer, so a binding point that is far from all the others is named."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..arrays import Array, norm
from ..text import id_list, number, tr
from .study import Study

# A point is a stray if nearly all others are this many times farther off than most points are from their middle.
STRAY_FACTOR = 10
MOST_COMPANY, MOST_CHECKED = 2, 50


def warn_of_strays(study: Study, binding: Iterable[Array]) -> None:
    """`binding` gives arrays of demand points, and is only read if the data is spread widely enough to have strays."""
    sample = study.demand.take(slice(None, None, len(study.demand) // 1000 + 1))
    places = np.unique(study.grid.to_plane(np.array([sample.x, sample.y])), axis=1)
    if places.shape[1] < 4:
        return
    middle = np.median(places, axis=1, keepdims=True)
    limit = STRAY_FACTOR * np.sort(norm(places - middle))[int(0.8 * (places.shape[1] - 1))]
    if norm(study.extent.ring - middle).max() <= limit:
        return
    points = np.concatenate(list(binding))
    strays: dict[int, float] = {}
    for point in points[norm(study.points[:, points] - middle) > limit][:MOST_CHECKED]:
        distances = norm(study.points - study.points[:, point, None])
        # Failed geocodes pile up on one spot or close to it, and do not count as each other's neighbours.
        company = np.count_nonzero((distances > 0) & (distances <= limit))
        if company <= max(MOST_COMPANY, len(distances) // 1000):
            strays[point] = distances[distances > limit].min(initial=distances.max())
    if strays:
        study.feedback.warn(
            tr(
                "Feature(s) {ids} of layer '{layer}' decide the answer, yet lie far from all the others: {km} km "
                "from the nearest. Check for a stray point, such as a failed geocode.",
                ids=id_list(study.ids(list(strays))),
                layer=study.inputs.demand.name,
                km=number(round(min(strays.values()) / 1000, 3)),
            )
        )
