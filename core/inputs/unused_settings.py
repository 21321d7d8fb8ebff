"""Inputs that were set and have no effect, and a standard that was probably meant in another unit."""

from __future__ import annotations

from functools import partial

from ..geometry.boxes import Box
from ..support.feedback import Feedback
from ..support.text import number, tr
from .layer import Inputs
from .prepared import prepared_fields
from .settings import Settings

# No standard is as few metres as it could be minutes, in a study that is over so many metres across.
MOST_MINUTES, SMALLEST_TOWN = 60, 500
# A standard is doubted from this figure up, if it would take a trip so many times across the demand.
LEAST_METRES, TIMES_ACROSS = 100, 10


def say_unused(feedback: Feedback, label: str, needs: str) -> None:
    feedback.warn_of_unused(tr("'{label}' was set, but not used: it needs {needs}.", label=label, needs=needs))


def say_unit_is_unused(feedback: Feedback) -> None:
    say_unused(feedback, tr("Cost unit"), tr("an empty 'Street speed', which puts costs and the standard in minutes"))


def is_set(settings: Settings, name: str) -> bool:
    """A dialog gives every default, so those do not count."""
    return bool(getattr(settings, name) != getattr(Settings, name))


def _check(settings: Settings, feedback: Feedback, is_used: object, needs: str, **labels: str) -> None:
    for name, label in labels.items():
        if not is_used and is_set(settings, name):
            say_unused(feedback, label, needs)


def warn_of_unused(inputs: Inputs, settings: Settings, feedback: Feedback) -> None:
    check = partial(_check, settings, feedback)
    by_street = settings.measure == "streets"
    check(settings.cost_unit == "minutes" or inputs.speed_field, tr("minutes as the cost unit"), speed=tr("Speed"))
    if inputs.speed_field and settings.cost_unit != "minutes" and is_set(settings, "cost_unit"):
        say_unit_is_unused(feedback)
    check(inputs.obstacles, tr("areas to avoid"), clearance=tr("Clearance"), boundary=tr("Boundary of areas to avoid"))
    check(settings.boundary == "quadratic", tr("quadratic arcs as the boundary"), corner_angle=tr("Corner angle"))
    check(
        by_street,
        tr("trips that are measured along the streets"),
        travel_mode=tr("Travel mode"),
        trip_direction=tr("Direction of trips"),
        off_network=tr("Demand off the network"),
        max_walk=tr("Longest walk"),
        join_crossings=tr("Join streets where they cross"),
        snap_tolerance=tr("Snap tolerance"),
    )
    if by_street and inputs.streets and prepared_fields(inputs.streets.columns) and settings.snap_tolerance:
        check(False, tr("streets that are not yet prepared"), snap_tolerance=tr("Snap tolerance"))


def warn_of_unused_grid(settings: Settings, feedback: Feedback) -> None:
    labels = {"grid_bearing": tr("Grid bearing"), "cross_factor": tr("Cross factor")}
    _check(settings, feedback, settings.measure != "streets", tr("trips that are measured on the grid"), **labels)


def warn_of_unused_street_values(inputs: Inputs, settings: Settings, feedback: Feedback) -> None:
    check = partial(_check, settings, feedback)
    check(
        inputs.direction_field,
        tr("a field of one-way directions"),
        value_forward=tr("Value for forward"),
        value_backward=tr("Value for backward"),
        value_both=tr("Value for both ways"),
        default_direction=tr("Default direction"),
    )
    check(inputs.speed_field, tr("a field of street speeds"), speed_unit=tr("Unit of the street speed"))


def warn_of_unit(settings: Settings, extent: Box, feedback: Feedback) -> None:
    if not (limit := settings.cost_limit):
        return
    metres, across = limit / settings.cost_per_metre, float((extent.high - extent.low).sum())
    told = {"limit": number(limit), "unit": tr(settings.cost_unit)}
    if settings.cost_unit in ("metres", "feet") and limit <= MOST_MINUTES and across > SMALLEST_TOWN:
        doubt = tr(
            "The standard is only {limit} {unit}. If you meant minutes or kilometres, set the cost unit.", **told
        )
        feedback.warn(doubt, first=True)
    elif settings.cost_unit not in ("metres", "feet") and limit >= LEAST_METRES and metres > TIMES_ACROSS * across:
        doubt = tr(
            "The standard of {limit} {unit} is far beyond any trip here. Check it against the cost unit.", **told
        )
        feedback.warn(doubt, first=True)
