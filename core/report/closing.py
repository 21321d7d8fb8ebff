"""The end of a report: what was assumed, and the settings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields

from ..geometry.shapes import SHELL
from ..inputs.layer import Layer, without_ids
from ..inputs.projection import plain_name
from ..inputs.roads import EVERY_LINE
from ..inputs.study import Study
from ..streets.building.classes import EMERGENCY
from ..support.text import number, ordinal, tr
from . import minutes, sections
from .page import Page


def close(
    page: Page,
    study: Study,
    *own_settings: tuple[str, object],
    demand: tuple[str, str] | None = None,
    tells_origin: bool = True,
) -> str:
    """`demand` replaces the row of settings that says how much of it was used."""
    page.detail(minutes.origin(study) if tells_origin else "")
    study.feedback.summary()
    details = map(without_ids, study.feedback.details)
    page.heading(tr("What was assumed"))
    page.bullets(
        [*_of_travel(study), *_of_layers(study), *details, tr("Costs are rounded up, and shares served down.")]
    )
    if study.feedback.unused:
        page.heading(tr("What was not used"))
        page.bullets(study.feedback.unused)
    if study.fit and study.roads is None:
        sections.street_rose(page, study.fit)
    crs = study.projection.crs
    last = [(tr("Coordinates in"), crs and plain_name(crs)), (tr("Measured in"), study.projection.description)]
    page.heading(tr("Settings"))
    page.table([], [row for row in [*_settings(study, demand), *own_settings, *last] if row[1] is not None])
    return page.html(study.feedback)


def _of_travel(study: Study) -> Iterator[str]:
    settings, roads, speed = study.settings, study.roads, number(study.settings.speed)
    in_minutes = settings.cost_unit == "minutes"
    if roads is None:
        yield tr("Trips are measured {grid}, and nothing blocks them.", grid=study.grid_text)
        if settings.cross_factor != 1:
            yield tr("Travel across that bearing is {factor} times as slow.", factor=number(settings.cross_factor))
        if in_minutes and study.inputs.direction_fields:
            yield tr("Travel is at {speed} km/h where the weights are 1.", speed=speed)
        elif in_minutes:
            yield tr("All travel is at {speed} km/h.", speed=speed)
        return
    mode = tr("an emergency vehicle") if roads.mode == EMERGENCY else tr(roads.mode or "")
    if roads.prepared and roads.mode not in (None, EVERY_LINE):
        yield tr("Trips follow the streets, with the directions and speeds of a layer prepared for {mode}.", mode=mode)
    elif roads.prepared:
        yield tr("Trips follow the streets, with the directions and speeds of the prepared layer.")
    elif roads.mode == EVERY_LINE:
        yield tr("Trips follow the streets. No travel mode was chosen, so every line is used, both ways.")
    else:
        yield tr(
            "The travel mode is {mode}, with OpenStreetMap's access, one-ways and speeds.",
            mode=mode,
        )
    if roads.private.any():
        yield tr("Private roads and tracks serve the places on them, and are no short cut.")
    direction = tr("from the facility") if settings.trip_direction == "from_facility" else tr("to the facility")
    route = tr("quickest") if in_minutes else tr("shortest")
    if fit := study.trip_fit:
        yield tr(
            "Each trip takes the quickest route {direction}, and {delay} min more, as the records show.",
            direction=direction,
            delay=number(round(fit.delay, 2)),
        )
    else:
        yield tr(
            "Each trip takes the {route} route {direction}, with no delay at junctions.",
            route=route,
            direction=direction,
        )
    yield tr("A trip includes the straight way between the place and its nearest street.")
    if in_minutes:
        yield tr("That way, and any street with no speed of its own, is taken at {speed} km/h.", speed=speed)
    if settings.off_network == "leave_out":
        yield tr(
            "Demand that is cut off, or over {metres} m from a street, is left out.", metres=number(settings.max_walk)
        )


def _of_layers(study: Study) -> Iterator[str]:
    inputs = study.inputs
    for layer in (inputs.demand, inputs.existing):
        if layer and (layer.shapes.role == SHELL).any():
            yield tr("Each polygon of '{layer}' counts at its centroid.", layer=layer.name)
    for layer in (getattr(inputs, field.name) for field in fields(inputs)):
        if isinstance(layer, Layer) and layer.subset:
            yield tr("Only part of '{layer}' was used: {subset}.", layer=layer.name, subset=layer.subset)
    if inputs.weight_field:
        yield tr(
            "Each distance is multiplied by the weight in '{field}', so costs are not plain trips.",
            field=inputs.weight_field,
        )
    if inputs.direction_fields:
        yield tr("Distance is multiplied by the weight for its direction, so costs are not plain trips.")
    if inputs.response_field:
        yield tr("The response in '{field}' is added to each trip.", field=inputs.response_field)
    delay = study.cost_text(study.settings.delay)
    if inputs.delay_field:
        yield tr(
            "Each facility's own delay in '{field}' is added to its trips, or else {delay}. People use the one that "
            "gets there first.",
            field=inputs.delay_field,
            delay=delay,
        )
    elif study.settings.delay:
        yield tr("A delay of {delay} is added to each trip.", delay=delay)
    if study.settings.due > 1:
        yield tr(
            "Each place is judged by its {nth} facility to arrive, and is counted and coloured under that one.",
            nth=ordinal(study.settings.due),
        )
    if inputs.people_field:
        yield tr("People are counted from '{field}'.", field=inputs.people_field)


def _settings(study: Study, demand: tuple[str, str] | None) -> list[tuple[str, object]]:
    inputs, settings, by_street = study.inputs, study.settings, study.roads is not None
    used = tr("{layer}: {USED:,} used, {SKIPPED:,} skipped", layer=inputs.demand.name, **study.numbers)
    arcs = tr("quadratic arcs, with corners above {angle:g}°", angle=settings.corner_angle)
    return [
        demand or (tr("Demand"), used),
        (tr("Streets"), inputs.streets and inputs.streets.name),
        (tr("Speed field"), inputs.speed_field),
        (tr("Streets join where they cross"), tr("yes") if by_street and settings.join_crossings else None),
        (
            tr("Snap tolerance"),
            f"{number(settings.snap_tolerance)} m" if study.roads and not study.roads.prepared else None,
        ),
        (tr("Existing facilities"), inputs.existing and inputs.existing.name),
        (tr("Candidate sites"), inputs.candidates and inputs.candidates.name),
        (tr("Areas to avoid"), inputs.obstacles and inputs.obstacles.name),
        (tr("Their boundary"), arcs if inputs.obstacles and settings.boundary == "quadratic" else None),
        (tr("Clearance"), inputs.obstacles and f"{number(settings.clearance)} m"),
        (tr("Allowed areas"), inputs.allowed and inputs.allowed.name),
    ]
