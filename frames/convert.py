"""GeoDataFrames to the core's plain data, and back."""

from __future__ import annotations

import contextlib
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely.ops
from geopandas import GeoDataFrame, GeoSeries
from pyproj import CRS
from pyproj.exceptions import CRSError, ProjError

from ..core.geometry import wkb
from ..core.geometry.shapes import Transform
from ..core.inputs.layer import NAME_FIELDS, Crs, Layer, Values, missing_field
from ..core.inputs.street_layer import street_columns
from ..core.support.arrays import Array
from ..core.support.errors import CrsError, InputError, MinimaxWarning
from ..core.support.feedback import Feedback
from ..core.tools.outcome import Annotation, Column, Table
from .datum import DatumShifts


class FrameCrs:
    """The core's CRS, by way of pyproj."""

    def __init__(self, crs: CRS, shifts: DatumShifts) -> None:
        self.crs, self._shifts = crs, shifts
        self._transforms: dict[CRS, Transform | None] = {}

    @classmethod
    def of(cls, definition: Any, shifts: DatumShifts) -> FrameCrs | None:
        """None for no CRS, and for the placeholders that files use for none."""
        if definition is None:
            return None
        try:
            crs = CRS.from_user_input(definition)
        except CRSError as error:
            raise CrsError(str(error)) from None
        return None if crs.is_engineering or crs.name.lower().startswith("undefined") else cls(crs, shifts)

    @property
    def name(self) -> str:
        return str(self.crs.to_string() if self.crs.name == "unknown" else self.crs.name)

    @property
    def geographic(self) -> bool:
        return bool(self.crs.is_geographic)

    @property
    def metres_per_unit(self) -> float:
        return float(self.crs.axis_info[0].unit_conversion_factor)

    def parse(self, definition: str) -> FrameCrs:
        return FrameCrs(CRS.from_user_input(definition), self._shifts)

    def to(self, other: FrameCrs) -> Transform | None:
        if other.crs not in self._transforms:
            same = self.crs.equals(other.crs, ignore_axis_order=self.geographic)
            self._transforms[other.crs] = None if same else self._new_transform(other)
        return self._transforms[other.crs]

    def _new_transform(self, other: FrameCrs) -> Transform:
        try:
            return self._shifts.transform(self.crs, other.crs)
        except ProjError as error:
            raise CrsError(f"There is no transform from {self.name} to {other.name}: {error}") from None


def to_layer(frame: GeoDataFrame | GeoSeries, name: str, columns: Sequence[str], shifts: DatumShifts) -> Layer:
    """A feature's id is its index label."""
    if not isinstance(frame, (GeoDataFrame, GeoSeries)):
        raise InputError(f"{name} must be a GeoDataFrame or a GeoSeries, not {type(frame).__name__}.")
    frame = _as_frame(frame)
    if not hasattr(frame, "geometry") or not isinstance(frame.geometry, GeoSeries):
        raise InputError(f"{name} has no active geometry column. Call set_geometry first.")
    if name == "streets":
        columns = [*columns, *street_columns(each for each in frame.columns if isinstance(each, str))]
    for column in columns:
        if not isinstance(column, str):
            raise InputError(f"A field of {name} is given by its column's name, not as {type(column).__name__}.")
        if column not in frame.columns:
            raise missing_field(name, column, [str(each) for each in frame.columns])
        if list(frame.columns).count(column) > 1:
            raise InputError(f"{name} has several columns called '{column}'.")
    blobs = [blob if isinstance(blob, bytes) else b"" for blob in frame.geometry.to_wkb()]
    values = {column: _values(frame[column]) for column in columns}
    return Layer(name, FrameCrs.of(frame.crs, shifts), wkb.read(blobs), frame.index.to_numpy(), values, _namer(frame))


def _namer(frame: GeoDataFrame) -> Callable[[Sequence[Any]], list[str]] | None:
    """From a column called name, or else the first that is called something like it."""
    columns = [index for index, name in enumerate(frame.columns) if re.search(NAME_FIELDS, str(name))]
    if not columns or not frame.index.is_unique:
        return None
    names = frame.iloc[:, min(columns, key=lambda index: str(frame.columns[index]).lower() != "name")]
    return lambda ids: [name if isinstance(name, str) else "" for name in names.loc[list(ids)]]


def centre_shifts(shifts: DatumShifts, layers: Sequence[Layer]) -> None:
    """On the first layer, which takes the next one's CRS if it has none."""
    if crs := next((layer.crs for layer in layers if isinstance(layer.crs, FrameCrs)), None):
        # The core explains a CRS that has no transform.
        with contextlib.suppress(ProjError):
            shifts.centre_on(layers[0].shapes.xy, crs.crs)


def to_frame(
    layer: Table | Annotation, crs: Crs | None, inputs: Mapping[str, Any], shifts: DatumShifts
) -> GeoDataFrame:
    target = crs.crs if isinstance(crs, FrameCrs) else None
    if isinstance(layer, Table):
        columns = {name: _array(column) for name, column in layer.columns.items()}
        if layer.geometry == "NoGeometry":
            return pd.DataFrame(columns)
        return GeoDataFrame(
            columns, geometry=GeoSeries.from_wkb([blob or None for blob in wkb.write(layer.shapes)], crs=target)
        )
    frame = in_crs(inputs[layer.source], target, shifts).iloc[layer.rows].copy()
    if layer.redrawn:
        frame = frame.drop(columns=[name for name in frame.columns if layer.replaces(str(name))])
        frame[frame.geometry.name] = GeoSeries.from_wkb(wkb.write_lines(layer.redrawn), crs=target).array
    for name, column in zip(layer.names_beside(map(str, frame.columns)), layer.columns.values()):
        frame[name] = _array(column)
    return frame


def in_crs(frame: GeoDataFrame | GeoSeries, crs: CRS | None, shifts: DatumShifts | None = None) -> GeoDataFrame:
    """With the study's `shifts`, features land where the study took them to be. A plot can do without."""
    frame = _as_frame(frame)
    if crs is None:
        return frame
    if not FrameCrs.of(frame.crs, shifts or DatumShifts()):
        return frame.set_crs(crs, allow_override=True)
    if shifts is None or frame.crs.datum == crs.datum:
        return frame.to_crs(crs)
    moved = _transformed(frame.geometry, shifts.transform(frame.crs, crs))
    frame = frame.set_crs(crs, allow_override=True)
    frame[frame.geometry.name] = GeoSeries(moved, crs=crs).array
    return frame


def issue_warnings(feedback: Feedback, stacklevel: int, known: Sequence[str] = ()) -> None:
    for message in feedback.summary():
        if message not in known:
            warnings.warn(message, MinimaxWarning, stacklevel=stacklevel)


def _as_frame(frame: GeoDataFrame | GeoSeries) -> GeoDataFrame:
    return GeoDataFrame(geometry=frame) if isinstance(frame, GeoSeries) else frame


def _transformed(geometries: GeoSeries, transform: Transform) -> Any:
    """Heights are kept."""

    def move(rows: Array) -> Array:
        return np.column_stack([transform(rows[:, :2].T).T, rows[:, 2:]])

    if hasattr(shapely, "transform"):
        return shapely.transform(geometries.to_numpy(), move, include_z=True)
    return [each and shapely.ops.transform(lambda *axes: move(np.column_stack(axes)).T, each) for each in geometries]


def _values(column: pd.Series) -> Values:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "fiu":
        return np.asarray(column)
    return [None if missing else value for value, missing in zip(column.astype(object).tolist(), column.isna())]


def _array(column: Column) -> Any:
    values = column.plain()
    if column.kind is int and None in values:
        return pd.array(values, dtype="Int64")
    return np.array(values, dtype=object if column.kind is str else column.kind)
