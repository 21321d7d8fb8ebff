"""One bad geocode decides a minimax answer, so demand and sites that are far from the rest are named."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..geometry.shapes import Shapes
from ..support.arrays import Array, blocks, norm
from ..support.text import number, tr
from .coordinates import LONLAT, apply
from .layer import Layer
from .study import Study

# A point is a stray if nearly all others are this many times farther off than most points are from their middle.
STRAY_FACTOR = 10
# Strays may come in a group of this many places, or of this share of the demand.
SMALL_GROUP, GROUP_SHARE = 3, 0.05
MOST_GROUPS, SAMPLE_SIZE = 50, 1000
# A site within this many metres of some demand is plausible, however compact the demand is.
PLAUSIBLE = 10_000.0


class _Spread(NamedTuple):
    """A sample of the demand's distinct places, their middle, and the radius that holds 80% of them."""

    places: Array
    middle: Array
    radius: float

    @classmethod
    def of(cls, study: Study) -> _Spread:
        sample = study.demand.take(slice(None, None, len(study.demand) // SAMPLE_SIZE + 1))
        places = np.unique(study.grid.to_plane(np.array([sample.x, sample.y])), axis=1)
        middle = np.median(places, axis=1, keepdims=True)
        return cls(places, middle, float(np.sort(norm(places - middle))[int(0.8 * (places.shape[1] - 1))]))


def warn_of_strays(study: Study, binding: Iterable[Array]) -> None:
    """`binding` gives arrays of demand points, and is only read if the data is spread widely enough to have strays."""
    places, middle, radius = _Spread.of(study)
    limit = STRAY_FACTOR * radius
    if places.shape[1] < 4 or norm(study.extent.ring - middle).max() <= limit:
        return
    outlying = norm(study.points - middle) > limit
    suspects = np.concatenate(list(binding))
    suspects = suspects[outlying[suspects]]
    strays, gap = np.zeros(len(outlying), dtype=bool), np.inf
    for _ in range(MOST_GROUPS):
        if not len(suspects):
            break
        farthest = suspects[norm(study.points[:, suspects] - middle).argmax()]
        distances = norm(study.points - study.points[:, farthest, None])
        group = distances <= limit
        suspects = suspects[~group[suspects]]
        # Failed geocodes pile up on one spot, and count there as one.
        if 1 + np.count_nonzero(distances[group]) <= max(SMALL_GROUP, GROUP_SHARE * len(distances)):
            strays |= group & outlying
            gap = min(gap, distances[~group].min(initial=distances.max()))
    if strays.any():
        ids = study.ids(np.flatnonzero(strays))
        study.feedback.warn(
            tr(
                "The answer is decided by {count:,} of the places in '{layer}' ({which}), far from all the others: "
                "{km} km from the nearest. Check for stray points, such as failed geocodes.",
                which=study.mention(np.flatnonzero(strays)),
                layer=study.inputs.demand.name,
                count=len(ids),
                km=number(round(gap / 1000, 3)),
            )
        )


def warn_of_stray_sites(study: Study, layer: Layer, shapes: Shapes) -> None:
    """For existing facilities and candidates, whose geometry in the working plane is `shapes`."""
    places, middle, radius = _Spread.of(study)
    near = max(radius, PLAUSIBLE)
    rows = np.unique(shapes.feature)
    if not len(rows) or norm(shapes.xy - middle).max() <= near:
        return
    # The sample may have missed a small outlying village, beside which a site is no stray.
    outlying = study.points[:, norm(study.points - middle) > near]
    places = np.concatenate([places, outlying[:, :: outlying.shape[1] // SAMPLE_SIZE + 1]], axis=1)
    shapes = shapes.take(rows)
    # A large parcel counts where it comes closest.
    gaps = _gaps(np.clip(middle, *shapes.bounds(shapes.xy)), places)
    rows, gaps = rows[gaps > near], gaps[gaps > near]
    if not len(rows):
        return
    gaps_if_swapped = np.fmin.reduce([_gaps(points, places) for points in _swaps(study, layer, rows)])
    swapped = gaps_if_swapped <= np.minimum(near, gaps / STRAY_FACTOR)
    far = ~swapped & (gaps > STRAY_FACTOR * radius)
    swap_advice = tr("They would lie among it with latitude and longitude, or x and y, swapped. Check for that.")
    for which, advice in ((swapped, swap_advice), (far, tr("Check their coordinates and the layer's CRS."))):
        if which.any():
            study.feedback.warn(
                tr(
                    "Of the sites in '{layer}', {count:,} lay far from the demand ({which}): about {km} km or more. "
                    "{advice}",
                    which=layer.mention(rows[which]),
                    layer=layer.name,
                    count=np.count_nonzero(which),
                    km=number(round(gaps[which].min() / 1000)),
                    advice=advice,
                )
            )


def _gaps(points: Array, places: Array) -> Array:
    """From each point to the nearest place."""
    parts = (norm(points[:, block, None] - places[:, None]).min(axis=1) for block in blocks(points.shape[1], 256))
    return np.concatenate(list(parts))


def _swaps(study: Study, layer: Layer, rows: Array) -> list[Array]:
    """Where these features would be, had they been swapped in their own CRS, or in degrees before reprojection."""
    shapes = layer.shapes.take(rows)
    xy = shapes.bounds(shapes.xy)[0]
    swaps = [study.projection.points_to_plane(xy[::-1], layer.crs)]
    if layer.crs is not None and not layer.crs.geographic:
        degrees = layer.crs.parse(LONLAT)
        swaps.append(study.projection.points_to_plane(apply(layer.crs.to(degrees), xy)[::-1], degrees))
    return swaps
