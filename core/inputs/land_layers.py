"""What the points and lines in a layer of obstacles or allowed areas stand for."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..geometry.shapes import LINE, POINT, SHELL
from ..support.arrays import Array
from ..support.feedback import Feedback
from ..support.text import tr
from . import geometry
from .layer import Layer


def obstacle_parts(layer: Layer, clearance: float, feedback: Feedback) -> tuple[Layer, Layer]:
    """The areas, and the lines and points that only a clearance is kept from."""
    geometry.warn_of_empty(layer, feedback)
    closed = _closed_lines(layer)
    if clearance and closed.any() and (~closed & (layer.shapes.role == LINE)).any():
        # Among open lines, a loop is more likely a railway's or a river's than an outline.
        feedback.warn(
            tr(
                "Layer '{layer}' mixes open lines with closed ones ({which}), so all were read as lines, and the "
                "land inside the closed ones is not forbidden. If they are outlines, convert them to polygons.",
                layer=layer.name,
                which=_mention(layer, closed),
            )
        )
    else:
        layer = _as_areas(layer, closed, feedback)
    layer = _without_labels(layer, feedback)
    thin = layer.shapes.role < SHELL
    if thin.any() and not clearance:
        if thin.all():
            geometry.require(layer, geometry.POLYGONS, tr("polygons or closed lines, unless a clearance is given"))
        feedback.warn(
            tr(
                "Layer '{layer}' has points or open lines ({which}), which forbid no land without a clearance.",
                layer=layer.name,
                which=_mention(layer, thin),
            )
        )
    return _keep(layer, ~thin), _keep(layer, thin & (clearance > 0))


def allowed_parts(layer: Layer, feedback: Feedback) -> Layer:
    geometry.warn_of_empty(layer, feedback)
    layer = _without_labels(_as_areas(layer, _closed_lines(layer), feedback), feedback)
    geometry.require(layer, geometry.POLYGONS, tr("polygons or closed lines"))
    return layer


def _closed_lines(layer: Layer) -> Array:
    shapes = layer.shapes
    returns = (shapes.xy[:, shapes.start[:-1]] == shapes.xy[:, shapes.start[1:] - 1]).all(axis=0)
    return np.asarray((shapes.role == LINE) & (shapes.sizes >= 4) & returns)


def _as_areas(layer: Layer, closed: Array, feedback: Feedback) -> Layer:
    """CAD has no polygons, only their outlines."""
    if not closed.any():
        return layer
    feedback.info(
        tr(
            "The closed lines of layer '{layer}', {count:,} in all, were read as areas, with all inside them.",
            count=np.count_nonzero(closed),
            layer=layer.name,
        )
    )
    return replace(layer, shapes=replace(layer.shapes, role=np.where(closed, SHELL, layer.shapes.role)))


def _without_labels(layer: Layer, feedback: Feedback) -> Layer:
    """KML gives an area a point as well, to hang its name on."""
    role, feature = layer.shapes.role, layer.shapes.feature
    labels = (role == POINT) & np.isin(feature, feature[role == SHELL])
    if labels.any():
        feedback.info(
            tr(
                "In layer '{layer}', points that belong to a polygon were taken for its label ({which}).",
                layer=layer.name,
                which=_mention(layer, labels),
            )
        )
    return _keep(layer, ~labels)


def _keep(layer: Layer, paths: Array) -> Layer:
    return layer if paths.all() else replace(layer, shapes=layer.shapes.keep(paths))


def _mention(layer: Layer, paths: Array) -> str:
    return layer.mention(np.unique(layer.shapes.feature[paths]))
