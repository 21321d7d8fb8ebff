"""Existing facilities and candidate sites, in the working plane."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..geometry.boxes import Box
from ..geometry.shapes import POINT, SHELL, Shapes
from ..land import Tiles, View, polygons
from ..land.polygons import Geometry
from ..land.view import DRAWN_ON_EDGE
from ..plans.dispatch import existing_labels
from ..support.arrays import Array
from ..support.errors import InputError, NoSiteError
from ..support.text import tr
from . import geometry
from .layer import Layer
from .strays import warn_of_stray_sites
from .study import Study


class Existing(NamedTuple):
    """Each part of a multipoint is a facility, and a polygon is one at its centroid."""

    xy: Array
    rows: Array

    @property
    def labels(self) -> Array:
        return existing_labels(self.rows)


def read_existing(study: Study) -> Existing:
    return read_as_points(study, study.inputs.existing)


def read_as_points(study: Study, layer: Layer | None) -> Existing:
    if layer is None:
        return Existing(np.empty((2, 0)), np.empty(0, np.intp))
    geometry.require_places(layer)
    geometry.warn_of_empty(layer, study.feedback)
    warn_of_stray_sites(study, layer, study.projection.to_plane(layer)[0])
    points = geometry.as_points(layer, study.projection, study.feedback)
    return Existing(points.xy, points.rows)


@dataclass(frozen=True, eq=False)
class PermittedCandidates:
    """The permitted spots with their candidates' rows, and the permitted land of each parcel by its row."""

    spots: Array
    rows: Array
    parcels: dict[int, View]

    @property
    def features(self) -> frozenset[int]:
        return frozenset(self.rows.tolist()).union(self.parcels)

    @property
    def count(self) -> int:
        return len(self.features)

    def only(self, features: Array) -> PermittedCandidates:
        """Given as a mask."""
        parcels = {row: view for row, view in self.parcels.items() if features[row]}
        return PermittedCandidates(self.spots[:, features[self.rows]], self.rows[features[self.rows]], parcels)

    @property
    def single_spots(self) -> int | None:
        """Their number, if every candidate is one spot."""
        return None if self.parcels or self.count < len(self.rows) else len(self.rows)


@dataclass(frozen=True, eq=False)
class Candidates:
    study: Study
    layer: Layer
    shapes: Shapes
    spots: Array
    # The feature of each spot.
    rows: Array
    parcels: dict[int, Geometry]

    @classmethod
    def read(cls, study: Study) -> Candidates:
        layer = study.inputs.candidates
        if layer is None or not layer.shapes.xy.size:
            raise InputError(tr("There are no candidate sites. Check that layer's selection and filter."))
        geometry.require_places(layer)
        geometry.warn_of_empty(layer, study.feedback)
        shapes, _ = study.projection.to_plane(layer)
        warn_of_stray_sites(study, layer, shapes)
        areas, parcels = shapes.keep(shapes.role >= SHELL), {}
        if areas.xy.size:
            loaded, repaired = polygons.load_repaired(areas, study.feedback)
            geometry.warn_of_repairs(layer, repaired, study.feedback)
            parcels = {row: parcel for row, parcel in enumerate(loaded) if not parcel.is_empty}
        # A parcel with no area is still somewhere.
        points = shapes.keep((shapes.role == POINT) | ~np.isin(shapes.feature, list(parcels)))
        return cls(study, layer, shapes, points.xy, np.repeat(points.feature, points.sizes), parcels)

    @classmethod
    def at(cls, study: Study, spots: Array, rows: Array) -> Candidates | None:
        """Each as one spot; None if there is no such layer."""
        if (layer := study.inputs.candidates) is None:
            return None
        return cls(study, layer, replace(Shapes.points(spots), feature=rows), spots, rows, {})

    def spots_permitted(self) -> Array:
        land = self.study.land
        if land is None or not len(self.rows):
            return np.ones(len(self.rows), dtype=bool)
        return Tiles(land).permits(land.frame.into(self.spots), DRAWN_ON_EDGE)

    def whole(self, row: int) -> View:
        """A parcel, whatever the constraints."""
        return View(polygons.empty(), (self.parcels[row],), self.study.grid.diagonal, self.study.feedback)

    def permitted(self, row: int) -> View | None:
        """What the constraints leave of a parcel."""
        land, parcel = self.study.land, self.parcels[row]
        if land is None:
            return self.whole(row)
        view = land.view(Box.around(land.frame.into(polygons.to_shapes([parcel]).xy))).within(parcel)
        return view if view.edges[0].size else None

    def offered(self) -> PermittedCandidates:
        feedback, permitted, parcels = self.study.feedback, self.spots_permitted(), {}
        for row in self.parcels:
            feedback.check()
            if view := self.permitted(row):
                parcels[row] = view
        offered = PermittedCandidates(self.spots[:, permitted], self.rows[permitted], parcels)
        if not offered.count:
            raise NoSiteError(
                tr("No site is left: no candidate of '{layer}' is on permitted land.", layer=self.layer.name)
            )
        if len(refused := np.setdiff1d(self.shapes.feature, [*offered.rows, *parcels])):
            feedback.warn(
                tr(
                    "Of the candidates, {count:,} could not be chosen, being on land that is not permitted ({which}).",
                    count=len(refused),
                    which=self.layer.mention(refused),
                )
            )
        return offered
