"""Which geometry each kind of layer may have, and what is made of it."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..geometry.shapes import HOLE, LINE, POINT, SHELL, Shapes
from ..land import polygons
from ..support.arrays import Array
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import number, tr
from .layer import Layer
from .projection import Projection

POINTS, LINES, POLYGONS = (POINT,), (LINE,), (SHELL, HOLE)
# Metres. The centroid of a courtyard building or a bent parcel is outside it too, but harmlessly near.
FAR_OUTSIDE = 100.0


def require(layer: Layer, roles: tuple[int, ...], wanted: str) -> None:
    wrong = np.ones(HOLE + 1, dtype=bool)
    wrong[list(roles)] = False
    if (paths := wrong[layer.shapes.role]).any():
        raise InputError(
            tr(
                "Layer '{layer}' must hold {wanted}, but {feature} has another kind of geometry. Convert it, or "
                "filter it out.",
                layer=layer.name,
                wanted=wanted,
                feature=layer.title(layer.shapes.feature[paths.argmax()]),
            )
        )


def require_places(layer: Layer) -> None:
    require(layer, POINTS + POLYGONS, tr("points or polygons"))


def has_geometry(layer: Layer) -> Array:
    present = np.zeros(layer.shapes.count, dtype=bool)
    present[layer.shapes.feature] = True
    return present


def warn_of_empty(layer: Layer, feedback: Feedback) -> None:
    if not layer.shapes.count:
        feedback.warn(tr("Layer '{layer}' is empty.", layer=layer.name))
    elif len(empty := np.flatnonzero(~has_geometry(layer))):
        feedback.warn(
            tr(
                "Of the rows of '{layer}', {count:,} had no geometry and took no part ({which}).",
                count=len(empty),
                layer=layer.name,
                which=layer.mention(empty),
            )
        )


def warn_of_repairs(layer: Layer, repaired: list[int], feedback: Feedback) -> None:
    if repaired:
        feedback.warn_of_detail(
            tr(
                "Of the polygons in '{layer}', {count:,} had to be repaired for this run ({which}).",
                count=len(repaired),
                layer=layer.name,
                which=layer.mention(repaired),
            )
        )


class Points(NamedTuple):
    """In the working plane."""

    xy: Array
    # The feature of each.
    rows: Array
    # How far across the area is that each stands for, and 0 for a true point; None if all are.
    widths: Array | None


def as_points(layer: Layer, projection: Projection, feedback: Feedback) -> Points:
    """Every point, and every polygon feature's centroid."""
    shapes, _ = projection.to_plane(layer)
    if not shapes.role.any():
        return Points(shapes.xy, shapes.feature, None)
    points, areas = shapes.keep(shapes.role == POINT), shapes.keep(shapes.role >= SHELL)
    features = np.unique(areas.feature)
    areas = areas.take(features)
    geometries, repaired = polygons.load_repaired(areas, feedback)
    warn_of_repairs(layer, features[repaired].tolist(), feedback)
    low, high = areas.bounds(areas.xy)
    widths = (high - low).max(axis=0)
    # A polygon that has collapsed to a line still marks a place.
    centroids, outside = (low + high) / 2, np.zeros(len(features))
    for index, geometry in enumerate(geometries):
        feedback.check()
        if not geometry.is_empty:
            centroid = geometry.centroid
            centroids[:, index] = centroid.coords[0]
            outside[index] = geometry.distance(centroid) if widths[index] > FAR_OUTSIDE else 0
    _warn_of_centroids(layer, features, outside, feedback)
    owners = np.concatenate([points.feature, features])
    order = np.argsort(owners, kind="stable")
    widths = np.concatenate([np.zeros(len(points.feature)), widths])
    return Points(np.concatenate([points.xy, centroids], axis=1)[:, order], owners[order], widths[order])


def _warn_of_centroids(layer: Layer, features: Array, outside: Array, feedback: Feedback) -> None:
    """`outside` is the metres from each of these features to its own centroid."""
    if len(far := np.flatnonzero(outside > FAR_OUTSIDE)):
        feedback.warn(
            tr(
                "In layer '{layer}', the centroid lies outside its own area for {count:,} of the areas ({which}), by "
                "up to {metres} m, and trips are measured to it. An island or a bay can do that. Remove the parts "
                "where nobody lives, or make points with 'Point on surface'.",
                layer=layer.name,
                count=len(far),
                which=layer.mention(features[far[np.argsort(-outside[far], kind="stable")]]),
                metres=number(round(outside.max())),
            )
        )


def require_streets(layer: Layer) -> None:
    require(layer, LINES, tr("lines"))
    start, end = layer.shapes.segments()
    if not (start != end).any():
        raise InputError(tr("Layer '{layer}' has no streets: it holds no line of any length.", layer=layer.name))


def as_lines(layer: Layer, projection: Projection, feedback: Feedback) -> Shapes:
    require_streets(layer)
    warn_of_empty(layer, feedback)
    return projection.to_plane(layer)[0]


def only(layer: Layer, features: Array) -> Layer:
    """The layer without the geometry of the other features; `features` is a mask."""
    return layer if features.all() else replace(layer, shapes=layer.shapes.keep(features[layer.shapes.feature]))
