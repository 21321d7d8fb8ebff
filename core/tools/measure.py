"""For the tools that can measure either on the grid or by street."""

from __future__ import annotations

from dataclasses import replace

from ..inputs.layer import Inputs
from ..inputs.settings import Settings
from ..inputs.unused_settings import say_unit_is_unused, warn_of_unused_grid
from ..support.feedback import Feedback
from ..support.text import tr


def as_measured(inputs: Inputs, settings: Settings, feedback: Feedback) -> Inputs:
    """Say so if streets were given but trips will not follow them."""
    warn_of_unused_grid(settings, feedback)
    if settings.measure == "streets" or inputs.streets is None:
        return inputs if settings.measure == "streets" else replace(inputs, speed_field=None)
    message = tr("Trips are measured on the grid. To follow the streets, set 'Measure trips' to 'Along the streets'.")
    if inputs.speed_field:
        message += " " + tr("The street speeds were not used.")
    feedback.warn(message)
    return replace(inputs, speed_field=None)


def by_streets_if_given(inputs: Inputs, settings: Settings, feedback: Feedback) -> Settings:
    settings = replace(settings, measure="streets" if inputs.streets else "grid")
    warn_of_unused_grid(settings, feedback)
    # These tools default to minutes, so metres were chosen.
    if inputs.speed_field and settings.cost_unit == Settings.cost_unit:
        say_unit_is_unused(feedback)
    return settings
