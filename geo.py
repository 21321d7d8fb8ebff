"""The tools for GeoPandas, without QGIS. They share every rule and solver with the plugin.

Keywords are the Processing parameters in lower case, with `weight`, `response` and `group` for the fields. A choice is
given by name or number. Warnings are `MinimaxWarning`s, and errors derive from `MinimaxError`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Union

from geopandas import GeoDataFrame, GeoSeries

from .core.inputs.settings import Settings
from .core.support.errors import CrsError, InputError, MinimaxError, MinimaxWarning, MissingLibraryError, NoSiteError
from .core.support.feedback import Feedback
from .core.tools import allocate as _allocate
from .core.tools import assess_facilities as _assess_facilities
from .core.tools import compare_plans as _compare_plans
from .core.tools import fit_street_grid as _fit_street_grid
from .core.tools import fit_trips as _fit_trips
from .core.tools import locate_facilities as _locate_facilities
from .core.tools import locate_facility as _locate_facility
from .core.tools import locate_on_streets as _locate_on_streets
from .core.tools import move_facilities as _move_facilities
from .core.tools import prepare_streets as _prepare_streets
from .core.tools import score_sites as _score_sites
from .frames.convert import centre_shifts, issue_warnings, to_layer
from .frames.datum import DatumShifts
from .frames.keywords import explained
from .frames.results import (
    AllocationResult,
    AssessmentResult,
    ComparisonResult,
    FacilitiesResult,
    FacilityResult,
    FitResult,
    GridResult,
    MoveResult,
    PreparedResult,
    ScoresResult,
    StreetsResult,
)
from .frames.run import run

__all__ = [
    "AllocationResult",
    "AssessmentResult",
    "ComparisonResult",
    "CrsError",
    "FacilitiesResult",
    "FacilityResult",
    "FitResult",
    "GridResult",
    "InputError",
    "MinimaxError",
    "MinimaxWarning",
    "MissingLibraryError",
    "MoveResult",
    "NoSiteError",
    "PreparedResult",
    "ScoresResult",
    "StreetsResult",
    "allocate",
    "assess_facilities",
    "compare_plans",
    "fit_street_grid",
    "fit_trips",
    "locate_facilities",
    "locate_facility",
    "locate_on_streets",
    "move_facilities",
    "prepare_streets",
    "score_sites",
]

Features = Union[GeoDataFrame, GeoSeries]


@explained
def locate_facility(
    demand: Features,
    *,
    weight_field: str | None = None,
    response_field: str | None = None,
    weight: str | None = None,
    response: str | None = None,
    group_field: str | None = None,
    group: str | None = None,
    streets: Features | None = None,
    grid_bearing: float | None = None,
    cross_factor: float = Settings.cross_factor,
    cost_unit: str | int = Settings.cost_unit,
    speed: float = Settings.speed,
    working_crs: Any = None,
    obstacles: Features | None = None,
    allowed: Features | None = None,
    clearance: float = Settings.clearance,
    boundary: str | int = Settings.boundary,
    corner_angle: float = Settings.corner_angle,
    method: str | int = Settings.method,
    tolerance: float = Settings.tolerance,
    cost_limit: float | None = None,
    title: str | None = None,
    report: bool = False,
    direction_fields: Sequence[str] | None = None,
) -> FacilityResult:
    """Every site with the lowest worst trip on the grid."""
    return FacilityResult(**run(_locate_facility.run, locals(), ["DEMAND", "ZONE"]))


@explained
def locate_facilities(
    demand: Features,
    *,
    weight_field: str | None = None,
    response_field: str | None = None,
    weight: str | None = None,
    response: str | None = None,
    people_field: str | None = None,
    streets: Features | None = None,
    grid_bearing: float | None = None,
    cross_factor: float = Settings.cross_factor,
    cost_unit: str | int = Settings.cost_unit,
    speed: float = Settings.speed,
    working_crs: Any = None,
    obstacles: Features | None = None,
    allowed: Features | None = None,
    clearance: float = Settings.clearance,
    boundary: str | int = Settings.boundary,
    corner_angle: float = Settings.corner_angle,
    count: int = Settings.count,
    existing: Features | None = None,
    candidates: Features | None = None,
    goal: str | int = Settings.goal,
    cost_limit: float | None = None,
    share: float = Settings.share,
    time_limit: float = Settings.time_limit,
    curve: bool = False,
    delay: float = Settings.delay,
    delay_field: str | None = None,
    due: int = Settings.due,
    title: str | None = None,
    report: bool = False,
) -> FacilitiesResult:
    """Several facilities on the grid: the lowest cost, the fewest, or the most people."""
    return FacilitiesResult(**run(_locate_facilities.run, locals(), ["DEMAND"]))


@explained
def locate_on_streets(
    demand: Features,
    streets: Features,
    *,
    weight_field: str | None = None,
    response_field: str | None = None,
    weight: str | None = None,
    response: str | None = None,
    people_field: str | None = None,
    grid_bearing: float | None = None,
    cross_factor: float = Settings.cross_factor,
    cost_unit: str | int = Settings.cost_unit,
    speed: float = Settings.speed,
    working_crs: Any = None,
    travel_mode: str | int = Settings.travel_mode,
    trip_direction: str | int = Settings.trip_direction,
    off_network: str | int = Settings.off_network,
    max_walk: float = Settings.max_walk,
    speed_field: str | None = None,
    join_crossings: bool = Settings.join_crossings,
    snap_tolerance: float = Settings.snap_tolerance,
    obstacles: Features | None = None,
    allowed: Features | None = None,
    clearance: float = Settings.clearance,
    boundary: str | int = Settings.boundary,
    corner_angle: float = Settings.corner_angle,
    count: int = 1,
    existing: Features | None = None,
    candidates: Features | None = None,
    goal: str | int = Settings.goal,
    cost_limit: float | None = None,
    share: float = Settings.share,
    time_limit: float = Settings.time_limit,
    tolerance: float = Settings.tolerance,
    curve: bool = False,
    delay: float = Settings.delay,
    delay_field: str | None = None,
    due: int = Settings.due,
    title: str | None = None,
    report: bool = False,
) -> StreetsResult:
    """One or several facilities by street: the lowest cost, the fewest, or the most people."""
    return StreetsResult(
        **run(_locate_on_streets.run, locals() | {"count": 1 if count is None else count}, ["DEMAND", "ROUTES"])
    )


@explained
def assess_facilities(
    demand: Features,
    existing: Features,
    *,
    weight_field: str | None = None,
    response_field: str | None = None,
    weight: str | None = None,
    response: str | None = None,
    people_field: str | None = None,
    measure: str | int = Settings.measure,
    streets: Features | None = None,
    grid_bearing: float | None = None,
    cross_factor: float = Settings.cross_factor,
    cost_unit: str | int = Settings.cost_unit,
    speed: float = Settings.speed,
    working_crs: Any = None,
    travel_mode: str | int = Settings.travel_mode,
    trip_direction: str | int = Settings.trip_direction,
    off_network: str | int = Settings.off_network,
    max_walk: float = Settings.max_walk,
    speed_field: str | None = None,
    join_crossings: bool = Settings.join_crossings,
    snap_tolerance: float = Settings.snap_tolerance,
    cost_limit: float | None = None,
    share: float = Settings.share,
    delay: float = Settings.delay,
    delay_field: str | None = None,
    due: int = Settings.due,
    district_field: str | None = None,
    title: str | None = None,
    report: bool = False,
) -> AssessmentResult:
    """Who is beyond the standard, each facility's load, and what closing each would cost."""
    return AssessmentResult(**run(_assess_facilities.run, locals(), ["DEMAND"]))


@explained
def score_sites(
    demand: Features,
    candidates: Features,
    *,
    weight_field: str | None = None,
    response_field: str | None = None,
    weight: str | None = None,
    response: str | None = None,
    people_field: str | None = None,
    measure: str | int = Settings.measure,
    streets: Features | None = None,
    grid_bearing: float | None = None,
    cross_factor: float = Settings.cross_factor,
    cost_unit: str | int = Settings.cost_unit,
    speed: float = Settings.speed,
    working_crs: Any = None,
    travel_mode: str | int = Settings.travel_mode,
    trip_direction: str | int = Settings.trip_direction,
    off_network: str | int = Settings.off_network,
    max_walk: float = Settings.max_walk,
    speed_field: str | None = None,
    join_crossings: bool = Settings.join_crossings,
    snap_tolerance: float = Settings.snap_tolerance,
    obstacles: Features | None = None,
    allowed: Features | None = None,
    clearance: float = Settings.clearance,
    boundary: str | int = Settings.boundary,
    corner_angle: float = Settings.corner_angle,
    existing: Features | None = None,
    cost_limit: float | None = None,
    share: float = Settings.share,
    delay: float = Settings.delay,
    delay_field: str | None = None,
    due: int = Settings.due,
    goal: str | int = Settings.goal,
    title: str | None = None,
    report: bool = False,
) -> ScoresResult:
    """Rank points or parcels by their cost."""
    return ScoresResult(**run(_score_sites.run, locals(), [], output="candidates"))


@explained
def move_facilities(
    demand: Features,
    existing: Features,
    *,
    weight_field: str | None = None,
    response_field: str | None = None,
    weight: str | None = None,
    response: str | None = None,
    people_field: str | None = None,
    streets: Features | None = None,
    grid_bearing: float | None = None,
    cross_factor: float = Settings.cross_factor,
    cost_unit: str | int = "minutes",
    speed: float = Settings.speed,
    working_crs: Any = None,
    travel_mode: str | int = Settings.travel_mode,
    trip_direction: str | int = Settings.trip_direction,
    off_network: str | int = Settings.off_network,
    max_walk: float = Settings.max_walk,
    speed_field: str | None = None,
    join_crossings: bool = Settings.join_crossings,
    snap_tolerance: float = Settings.snap_tolerance,
    obstacles: Features | None = None,
    allowed: Features | None = None,
    clearance: float = Settings.clearance,
    boundary: str | int = Settings.boundary,
    corner_angle: float = Settings.corner_angle,
    candidates: Features | None = None,
    close: int = 1,
    count: int = 1,
    may_close: Any = None,
    goal: str | int = Settings.goal,
    time_limit: float = Settings.time_limit,
    district_field: str | None = None,
    cost_limit: float | None = None,
    share: float = Settings.share,
    delay: float = Settings.delay,
    delay_field: str | None = None,
    title: str | None = None,
    report: bool = False,
) -> MoveResult:
    """Which facilities to close and where to open new ones: along the streets if they are given, else on the grid."""
    return MoveResult(**run(_move_facilities.run, locals(), ["DEMAND"]))


@explained
def allocate(
    demand: Features,
    existing: Features | None = None,
    *,
    weight_field: str | None = None,
    response_field: str | None = None,
    weight: str | None = None,
    response: str | None = None,
    people_field: str | None = None,
    streets: Features | None = None,
    grid_bearing: float | None = None,
    cross_factor: float = Settings.cross_factor,
    cost_unit: str | int = "minutes",
    speed: float = Settings.speed,
    working_crs: Any = None,
    travel_mode: str | int = Settings.travel_mode,
    trip_direction: str | int = Settings.trip_direction,
    off_network: str | int = Settings.off_network,
    max_walk: float = Settings.max_walk,
    speed_field: str | None = None,
    join_crossings: bool = Settings.join_crossings,
    snap_tolerance: float = Settings.snap_tolerance,
    candidates: Features | None = None,
    count: int = 0,
    capacity: float | None = None,
    capacity_field: str | None = None,
    split: bool = Settings.split,
    goal: str | int = "lowest_cost",
    time_limit: float = Settings.time_limit,
    cost_limit: float | None = None,
    delay: float = Settings.delay,
    delay_field: str | None = None,
    title: str | None = None,
    report: bool = False,
) -> AllocationResult:
    """Who goes where, if facilities can be full: along the streets if they are given, else on the grid."""
    return AllocationResult(**run(_allocate.run, locals(), ["DEMAND", "LINES"]))


@explained
def compare_plans(
    demand: Features,
    plans: Sequence[Features] | Mapping[str, Features],
    *,
    weight_field: str | None = None,
    response_field: str | None = None,
    weight: str | None = None,
    response: str | None = None,
    people_field: str | None = None,
    streets: Features | None = None,
    grid_bearing: float | None = None,
    cross_factor: float = Settings.cross_factor,
    cost_unit: str | int = "minutes",
    speed: float = Settings.speed,
    working_crs: Any = None,
    travel_mode: str | int = Settings.travel_mode,
    trip_direction: str | int = Settings.trip_direction,
    off_network: str | int = Settings.off_network,
    max_walk: float = Settings.max_walk,
    speed_field: str | None = None,
    join_crossings: bool = Settings.join_crossings,
    snap_tolerance: float = Settings.snap_tolerance,
    district_field: str | None = None,
    cost_limit: float | None = None,
    share: float = Settings.share,
    delay: float = Settings.delay,
    delay_field: str | None = None,
    due: int = Settings.due,
    title: str | None = None,
    report: bool = False,
) -> ComparisonResult:
    """Several sets of facilities side by side: along the streets if they are given, else on the grid."""
    return ComparisonResult(**run(_compare_plans.run, locals(), ["DEMAND"], output="plans"))


@explained
def prepare_streets(
    streets: Features,
    *,
    travel_mode: str | int = Settings.travel_mode,
    direction_field: str | None = None,
    value_forward: str | None = None,
    value_backward: str | None = None,
    value_both: str | None = None,
    default_direction: str | int = Settings.default_direction,
    speed_field: str | None = None,
    speed_unit: str | int = Settings.speed_unit,
    speed: float = Settings.speed,
    through_field: str | None = None,
    minutes_field: str | None = None,
    from_level_field: str | None = None,
    to_level_field: str | None = None,
    join_crossings: bool = Settings.join_crossings,
    snap_tolerance: float = Settings.snap_tolerance,
) -> PreparedResult:
    """What the tools believe about a street layer, as a frame that they obey."""
    fields = run(_prepare_streets.run, locals(), ["PROBLEMS"], output="streets")
    return PreparedResult(fields["parts"], fields["streets"], fields["problems"])


@explained
def fit_trips(
    demand: Features,
    existing: Features,
    streets: Features,
    *,
    time_field: str,
    time_unit: str | int = Settings.time_unit,
    travel_mode: str | int = Settings.travel_mode,
    speed: float = Settings.speed,
    working_crs: Any = None,
    trip_direction: str | int = Settings.trip_direction,
    off_network: str | int = Settings.off_network,
    max_walk: float = Settings.max_walk,
    speed_field: str | None = None,
    join_crossings: bool = Settings.join_crossings,
    snap_tolerance: float = Settings.snap_tolerance,
    title: str | None = None,
    report: bool = False,
) -> FitResult:
    """Streets whose minutes match the times of past calls, as a frame that the other functions obey."""
    found = run(_fit_trips.run, locals(), ["DEMAND"], output="streets")
    return FitResult(**{name: found[name] for name in FitResult.__dataclass_fields__})


@explained
def fit_street_grid(streets: Features, *, title: str | None = None, report: bool = False) -> GridResult:
    """The bearing that most street length follows."""
    feedback, shifts = Feedback(), DatumShifts()
    layer = to_layer(streets, "streets", [], shifts)
    centre_shifts(shifts, [layer])
    outcome = _fit_street_grid.run(layer, title, ["REPORT"] * report, feedback)
    issue_warnings(feedback, stacklevel=3)
    return GridResult(outcome.numbers["BEARING"], outcome.numbers["GRIDNESS"], streets, outcome.report)
