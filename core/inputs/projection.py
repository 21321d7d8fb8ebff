"""Choosing the working plane, in which one unit is one metre, and moving geometry in and out of it."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.shapes import Shapes, Transform
from ..support.arrays import Array, blocks, cross, norm
from ..support.errors import CrsError
from ..support.feedback import Feedback
from ..support.text import tr
from . import earth
from .coordinates import LONLAT, apply, check_coordinates, checked_lonlat, follow, unit_length, unwrap, world_width
from .layer import Crs, Layer

WORST_SCALE_ERROR = 0.005
# A reprojected edge stays within this many metres of where it is drawn in its own CRS.
EDGE_TOLERANCE = 0.001
SAMPLE_SIZE = 4096


@dataclass(frozen=True, eq=False)
class Projection:
    """The plane is the working CRS, with its origin moved to the data and its unit turned into metres."""

    crs: Crs | None
    working: Crs | None
    origin: Array
    metres_per_unit: float
    # The plane's unit vectors for true east and north at the centre of the data, as rows.
    compass: Array
    scale_error: float
    feedback: Feedback

    @classmethod
    def choose(cls, layer: Layer, working: Crs | None, feedback: Feedback) -> Projection:
        check_coordinates(layer)
        xy = layer.shapes.xy
        extremes = np.concatenate([xy.argmin(axis=1), xy.argmax(axis=1)])
        vertices = np.concatenate([extremes, np.arange(0, xy.shape[1], xy.shape[1] // SAMPLE_SIZE + 1)])
        sample = xy[:, vertices]
        if layer.crs is None:
            return cls(None, None, _origin(sample), 1.0, np.eye(2), 0.0, feedback)
        lonlat = checked_lonlat(layer, layer.crs, vertices)
        centre = earth.centre_of_extent(lonlat)
        if working is not None:
            if working.geographic:
                raise CrsError(
                    tr(
                        "The working CRS {crs} is geographic, in degrees. Choose a projected CRS, or leave it empty.",
                        crs=working.name,
                    )
                )
            chosen = cls._measured(layer.crs, working, sample, lonlat, centre, feedback)
        else:
            chosen = (
                None if layer.crs.geographic else cls._measured(layer.crs, layer.crs, sample, lonlat, centre, feedback)
            )
            if chosen is None or chosen.scale_error > WORST_SCALE_ERROR:
                origin = f"+lat_0={centre[1, 0]:.7f} +lon_0={centre[0, 0]:.7f}"
                working = layer.crs.parse(f"+proj=stere {origin} +k=1 +datum=WGS84 +units=m +no_defs")
                chosen = cls._measured(layer.crs, working, sample, lonlat, centre, feedback)
        if chosen is None:
            raise CrsError(
                tr(
                    "Layer '{layer}' cannot be transformed in one piece to the working CRS {crs}. Check the layer's "
                    "CRS, and choose a working CRS that covers the data, or leave it empty.",
                    layer=layer.name,
                    crs=working.name if working else "",
                )
            )
        chosen._announce()
        return chosen

    @classmethod
    def _measured(
        cls, crs: Crs, working: Crs, sample: Array, lonlat: Array, centre: Array, feedback: Feedback
    ) -> Projection | None:
        """None if the working CRS fails on the data, or tears it apart at its own edge."""
        projected = apply(crs.to(working), sample)
        if not np.isfinite(projected).all():
            return None
        unit, degrees = working.metres_per_unit, crs.parse(LONLAT)
        to_lonlat, from_lonlat = working.to(degrees), degrees.to(working)

        low, high = projected.min(axis=1), projected.max(axis=1)
        lattice = np.array(np.meshgrid(*np.linspace(low, high, 5).T)).reshape(2, -1)
        # The ground covered by ten working metres along x and along y, whose singular values are the extreme scales.
        steps = 10 / unit * np.array([[0, 1, 0], [0, 0, 1]])
        ground = earth.in_space(apply(to_lonlat, (lattice[:, :, None] + steps[:, None]).reshape(2, -1))).reshape(
            3, -1, 3
        )
        jacobians = np.moveaxis(ground[:, :, 1:] - ground[:, :, :1], 1, 0) / 10
        jacobians = jacobians[np.isfinite(jacobians).all(axis=(1, 2))]
        if not len(jacobians) or not (scales := np.linalg.svd(jacobians, compute_uv=False)).all():
            return None
        true_size = float(np.linalg.norm(np.ptp(earth.in_space(lonlat), axis=1)))
        if unit * float((high - low).max()) * scales.min() > 2 * true_size + 100:
            return None

        cross_hairs = apply(from_lonlat, centre + 5e-6 * np.array([[0, 0, -1, 1], [-1, 1, 0, 0]]))
        north, eastward = cross_hairs[:, 1] - cross_hairs[:, 0], cross_hairs[:, 3] - cross_hairs[:, 2]
        if not norm(north) > 0:
            return None
        north /= norm(north)
        # A few national grids are mirror images of the ground.
        east = np.array([north[1], -north[0]]) * (1 if cross(eastward, north) >= 0 else -1)
        error = float(np.abs(1 / scales - 1).max())
        return cls(crs, working, _origin(projected), unit, np.array([east, north]), error, feedback)

    def _announce(self) -> None:
        self.feedback.info(tr("Measuring in {crs}.", crs=self.description))
        if self.working and plain_name(self.working) != self.working.name:
            self.feedback.info(tr("Its definition is {definition}", definition=self.working.name))
        if self.scale_error > WORST_SCALE_ERROR:
            self.feedback.warn(
                tr(
                    "Distances are up to {percent:.1f}% off, which is the scale error of the working CRS over this "
                    "data. Choose a CRS made for the area, look for stray points, or split the data into regions.",
                    percent=100 * self.scale_error,
                )
            )

    @property
    def description(self) -> str:
        if self.working is None:
            return tr("the layer's own coordinates, taken as metres")
        percent = np.format_float_positional(100 * self.scale_error, 2, fractional=False, trim="-")
        return tr("{crs}, with a worst scale error of {percent}%", crs=plain_name(self.working), percent=percent)

    @property
    def magnitude(self) -> float:
        """The size, in metres, of the coordinates whose rounding the plane's points carry."""
        size = float(np.abs(self.origin).sum()) * self.metres_per_unit
        return max(size, 2 * earth.RADIUS) if self.reprojects(self.crs) else size

    def reprojects(self, crs: Crs | None) -> bool:
        return bool(self._route(crs, self.crs, self.working))

    def to_plane(self, layer: Layer) -> tuple[Shapes, Array | None]:
        """The layer's geometry, and which vertices were added so that long edges stay where they are drawn."""
        check_coordinates(layer)
        # By way of the demand's CRS, so that the answer, which is given in it, lines up with every layer.
        route = self._route(layer.crs, self.crs, self.working)

        def transform(xy: Array) -> Array:
            plane = np.empty(xy.shape)
            for block in blocks(xy.shape[1]):
                self.feedback.check()
                plane[:, block] = (follow(route, xy[:, block]) - self.origin) * self.metres_per_unit
            return plane

        shapes, added = layer.shapes, None
        if route and shapes.role.any():
            shapes, added = shapes.transformed(transform, EDGE_TOLERANCE)
        else:
            shapes = replace(shapes, xy=transform(shapes.xy))
        if route and not (finite := np.isfinite(shapes.xy).all(axis=0)).all():
            raise CrsError(
                tr(
                    "Feature {id} of layer '{layer}' cannot be transformed to the working CRS. Check the layer's CRS "
                    "and that feature's coordinates, whose x and y may be swapped.",
                    id=layer.ids[shapes.feature_of_vertex(int(finite.argmin()))],
                    layer=layer.name,
                )
            )
        return shapes, added

    def points_to_plane(self, xy: Array, crs: Crs | None) -> Array:
        """NaN where that fails."""
        return np.asarray((follow(self._route(crs, self.crs, self.working), xy) - self.origin) * self.metres_per_unit)

    def from_plane(self, points: Array, crs: Crs | None = None) -> Array:
        """To the demand's CRS, or on to another. NaN where that fails."""
        return follow(self._route(self.working, self.crs, crs), points / self.metres_per_unit + self.origin)

    def to_output(self, shapes: Shapes) -> Shapes:
        """To the demand's CRS, with enough vertices that long lines stay true in it."""
        if self.crs is None or not self.reprojects(self.crs) or not shapes.role.any():
            output = replace(shapes, xy=self.from_plane(shapes.xy))
        else:
            tolerance = EDGE_TOLERANCE / unit_length(self.crs)
            # A line over the antimeridian runs on past it, and not back around the world.
            turn, centre = world_width(self.crs), self.from_plane(np.zeros((2, 1)))[0, 0]
            output, _ = shapes.transformed(lambda xy: unwrap(self.from_plane(xy), centre, turn), tolerance)
        if not np.isfinite(output.xy).all():
            raise CrsError(tr("Part of the result lies too far away to be transformed back to the demand's CRS."))
        return output

    def bearing_of(self, direction: Array) -> Array:
        """Degrees clockwise from true north, of directions in the plane."""
        east, north = self.compass @ direction
        return np.asarray(np.degrees(np.arctan2(east, north)))

    @staticmethod
    def _route(*stops: Crs | None) -> list[Transform]:
        known = [stop for stop in stops if stop is not None]
        return [leg for source, target in zip(known, known[1:]) if (leg := source.to(target))]


def plain_name(crs: Crs) -> str:
    """A CRS with no name is known only by its definition."""
    if crs.name.startswith("+proj=stere"):
        return tr("a local stereographic projection")
    return tr("a custom coordinate system") if not crs.name or re.search(r"\+proj=|\[\"", crs.name) else crs.name


def _origin(points: Array) -> Array:
    """A whole number, so that moving it costs no precision."""
    return np.asarray(np.round((points.min(axis=1, keepdims=True) + points.max(axis=1, keepdims=True)) / 2))
