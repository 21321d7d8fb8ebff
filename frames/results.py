"""What the functions of `geo` return. Names are the Processing outputs in lower case."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from ..core.support.errors import InputError, MissingLibraryError
from ..core.support.palette import (
    BLUE,
    CATEGORIES,
    CRIMSON,
    GREEN,
    GREY,
    INK,
    MIST,
    ORANGE,
    PALE,
    PURPLE,
    SKY,
    VERMILION,
)
from .convert import in_crs

STAR = {"color": VERMILION, "marker": "*", "markersize": 260, "edgecolor": "white"}
SQUARE = {"color": INK, "marker": "s", "markersize": 60}
BACKDROP: dict[str, dict[str, Any]] = {
    "allowed": {"color": GREEN, "alpha": 0.15},
    "obstacles": {"color": PALE},
    "streets": {"color": GREY, "linewidth": 0.4},
}
Layers = list[tuple[GeoDataFrame, dict[str, Any]]]


class Extras:
    """Frames that can take long, and so are made when they are first asked for."""

    def __init__(self, makers: dict[str, Callable[[], Any]]) -> None:
        self._makers, self._made = makers, dict[str, Any]()

    def get(self, name: str) -> Any:
        if name not in self._made:
            if name not in self._makers:
                raise InputError(f"This result was stored before its {name} was asked for. Run the tool again.")
            self._made[name] = self._makers[name]()
        return self._made[name]

    def __getstate__(self) -> dict[str, Any]:
        """The makers hold the whole study, and cannot be pickled."""
        return {"_makers": {}, "_made": self._made}


@dataclass(frozen=True, eq=False)
class _Result:
    used: int
    skipped: int
    bearing: float
    # The HTML page, if it was asked for.
    report: str | None = field(repr=False)
    inputs: Mapping[str, Any] = field(repr=False)
    _extras: Extras = field(repr=False)

    def plot(self, ax: Any = None) -> Any:
        """Draw the answer over its inputs, and return matplotlib's axes."""
        layers = self._layers()
        crs = layers[0][0].crs
        backdrop = [
            (in_crs(self.inputs[name], crs), style)
            for name, style in BACKDROP.items()
            if self.inputs.get(name) is not None
        ]
        return _draw(backdrop, layers, ax)

    def _layers(self) -> Layers:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class FacilityResult(_Result):
    cost: float
    street_cost: float | None
    x: float
    y: float
    segments: GeoDataFrame = field(repr=False)
    sites: GeoDataFrame = field(repr=False)
    zone: GeoDataFrame = field(repr=False)
    demand: GeoDataFrame = field(repr=False)

    def _layers(self) -> Layers:
        answer = [(self.segments, {"color": BLUE, "linewidth": 3}), (self.sites[self.sites["best"] == 1], STAR)]
        return [(self.zone, {"color": SKY, "alpha": 0.5}), *_marked(self.demand), *answer]


@dataclass(frozen=True, eq=False)
class _Service(_Result):
    cost: float
    worst: float
    served: float
    mean: float
    sites: GeoDataFrame = field(repr=False)
    demand: GeoDataFrame = field(repr=False)

    @property
    def catchments(self) -> GeoDataFrame:
        return self._extras.get("catchments")

    def _demand_layers(self) -> Layers:
        if len(outside := self.demand[_added(self.demand, "mm_within") == 0]):
            return [(self.demand, {"color": MIST, "markersize": 6}), (outside, {"color": CRIMSON, "markersize": 24})]
        colours = _colours(_added(self.demand, "mm_site"))
        return [(self.demand, {"color": colours, "markersize": 10})]


@dataclass(frozen=True, eq=False)
class _Plan(_Service):
    lower_bound: float
    served_bound: float | None
    mean_bound: float | None
    proven: bool
    facilities: int

    @property
    def curve(self) -> DataFrame:
        return self._extras.get("curve")

    def _site_layers(self) -> Layers:
        existing = self.sites["existing"] == 1
        return [(self.sites[existing], SQUARE), (self.sites[~existing], STAR)]


@dataclass(frozen=True, eq=False)
class FacilitiesResult(_Plan):
    street_cost: float | None
    segments: GeoDataFrame = field(repr=False)

    def _layers(self) -> Layers:
        return [*self._demand_layers(), (self.segments, {"color": BLUE, "linewidth": 3}), *self._site_layers()]


@dataclass(frozen=True, eq=False)
class StreetsResult(_Plan):
    x: float | None
    y: float | None
    grid_cost: float | None
    routes: GeoDataFrame = field(repr=False)

    @property
    def zone(self) -> GeoDataFrame:
        return self._extras.get("zone")

    @property
    def reach(self) -> GeoDataFrame:
        return self._extras.get("reach")

    def _layers(self) -> Layers:
        return [(self.routes, {"color": VERMILION}), *self._demand_layers(), *self._site_layers()]


@dataclass(frozen=True, eq=False)
class MoveResult(_Plan):
    today_cost: float
    today_served: float
    today_mean: float
    closed: GeoDataFrame = field(repr=False)

    @property
    def districts(self) -> DataFrame:
        return self._extras.get("districts")

    def _layers(self) -> Layers:
        return [
            *self._demand_layers(),
            *self._site_layers(),
            (self.closed, {"color": INK, "marker": "X", "markersize": 120}),
        ]


@dataclass(frozen=True, eq=False)
class AllocationResult(_Result):
    unplaced: float
    # These four are None if nobody is placed.
    cost: float | None
    mean: float | None
    lower_bound: float | None
    mean_bound: float | None
    proven: bool
    facilities: int
    sites: GeoDataFrame = field(repr=False)
    demand: GeoDataFrame = field(repr=False)
    lines: GeoDataFrame = field(repr=False)

    def _layers(self) -> Layers:
        colours = _colours(self.lines["facility"])
        left, existing = self.demand[_added(self.demand, "mm_unplaced") > 0], self.sites["existing"] == 1
        return [
            (self.demand, {"color": MIST, "markersize": 6}),
            (self.lines, {"color": colours, "linewidth": 0.5}),
            (left, {"color": CRIMSON, "markersize": 24}),
            (self.sites[existing], SQUARE),
            (self.sites[~existing], STAR),
        ]


@dataclass(frozen=True, eq=False)
class ComparisonResult(_Result):
    plans: DataFrame = field(repr=False)
    demand: GeoDataFrame = field(repr=False)

    @property
    def districts(self) -> DataFrame:
        return self._extras.get("districts")

    def _layers(self) -> Layers:
        """The change from the first plan to the second."""
        change = self.demand["mm_cost_2"] - self.demand["mm_cost_1"]
        most = float(change.abs().max()) or 1.0
        return [
            (
                self.demand,
                {"column": change.to_numpy(), "cmap": "coolwarm", "vmin": -most, "vmax": most, "legend": True},
            )
        ]


@dataclass(frozen=True, eq=False)
class AssessmentResult(_Service):
    @property
    def districts(self) -> DataFrame:
        return self._extras.get("districts")

    @property
    def reach(self) -> GeoDataFrame:
        return self._extras.get("reach")

    def _layers(self) -> Layers:
        return [*self._demand_layers(), (self.sites, SQUARE)]


@dataclass(frozen=True, eq=False)
class ScoresResult(_Result):
    candidates: GeoDataFrame = field(repr=False)

    def _layers(self) -> Layers:
        by_cost = {"column": _added(self.candidates, "mm_cost").name, "cmap": "viridis", "legend": True}
        return [
            (in_crs(self.inputs["demand"], self.candidates.crs), {"color": INK, "markersize": 4}),
            (self.candidates, by_cost),
        ]


@dataclass(frozen=True, eq=False)
class GridResult:
    bearing: float
    gridness: float
    streets: GeoDataFrame = field(repr=False)
    report: str | None = field(repr=False)

    def plot(self, ax: Any = None) -> Any:
        """Draw the streets, with the fit as the title, and return matplotlib's axes."""
        ax = _draw([], [(self.streets, {"color": INK, "linewidth": 0.5})], ax)
        ax.set_title(f"Bearing {self.bearing:.1f}°, gridness {self.gridness:.2f}")
        return ax


@dataclass(frozen=True, eq=False)
class PreparedResult:
    parts: int
    streets: GeoDataFrame = field(repr=False)
    problems: GeoDataFrame = field(repr=False)

    def plot(self, ax: Any = None) -> Any:
        """Draw the streets and their problems, and return matplotlib's axes."""
        colours = np.where(self.streets["mm_part"] > 1, VERMILION, np.where(self.streets["mm_through"], PURPLE, GREY))
        layers = [
            (self.streets, {"color": colours, "linewidth": 0.6}),
            (self.problems, {"color": INK, "markersize": 8}),
        ]
        return _draw([], list(layers), ax)


@dataclass(frozen=True, eq=False)
class FitResult:
    delay: float
    factor: float
    spread: float
    used: int
    skipped: int
    streets: GeoDataFrame = field(repr=False)
    demand: GeoDataFrame = field(repr=False)
    report: str | None = field(repr=False)

    def plot(self, ax: Any = None) -> Any:
        """Draw the calls by how their times compare with the fit, and return matplotlib's axes."""
        by_ratio = {"column": _added(self.demand, "mm_ratio").name, "cmap": "coolwarm", "vmin": 0, "vmax": 2}
        return _draw(
            [(self.streets, BACKDROP["streets"])], [(self.demand, by_ratio | {"markersize": 8, "legend": True})], ax
        )


def _colours(facilities: Any) -> Any:
    return np.array(CATEGORIES)[(facilities.to_numpy(int) - 1) % len(CATEGORIES)]


def _added(frame: GeoDataFrame, name: str) -> Any:
    """Our column comes last, and has a number if the user had one of that name."""
    return frame[[column for column in frame.columns if str(column).startswith(name[:7])][-1]]


def _marked(demand: GeoDataFrame) -> Layers:
    binding = demand[_added(demand, "mm_binds") == 1]
    return [(demand, {"color": INK, "markersize": 6}), (binding, {"color": ORANGE, "markersize": 50})]


def _draw(backdrop: Layers, layers: Layers, ax: Any) -> Any:
    """The view is framed on `layers`, since a backdrop may cover the world."""
    try:
        import matplotlib.pyplot as plt
    except ImportError:
        raise MissingLibraryError("Plotting needs matplotlib: pip install matplotlib") from None
    ax = ax or plt.subplots(figsize=(8, 8))[1]
    for order, (frame, style) in enumerate(layers, len(backdrop)):
        if not frame.empty:
            frame.plot(ax=ax, zorder=order, **style)
    view = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim(), "aspect": ax.get_aspect()}
    for order, (frame, style) in enumerate(backdrop):
        if not frame.empty:
            frame.plot(ax=ax, zorder=order, **style)
    ax.set(**view)
    return ax
