"""The parameters of the tools that measure trips by street."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterDefinition as Parameter

from ..core.support.text import tr
from . import parameters as p


def travel_mode() -> Parameter:
    options = [tr("Every line, both ways"), tr("Driving"), tr("Cycling"), tr("Walking"), tr("Emergency vehicle")]
    explanation = tr(
        "With a mode, OpenStreetMap’s attributes say which lines can be used, which way and how fast. A prepared "
        "layer needs none."
    )
    return p.optional(p.choice("TRAVEL_MODE", tr("Travel mode"), options, explanation))[0]


def streets_or_grid() -> Parameter:
    return p.source("STREETS", tr("Streets"), [p.LINE], tr("Trips follow these. If empty, they follow the grid."))


def speed_help() -> str:
    return tr(
        "With a travel mode or a prepared layer, streets have their own speeds. ‘Speed’ is then for the walk to the "
        "street, so set it to about 5 km/h."
    )


def mending() -> tuple[Parameter, ...]:
    return (
        p.flag(
            "JOIN_CROSSINGS",
            tr("Join streets where they cross"),
            tr("For lines that are not split at junctions. It also joins bridges, unless the layer marks them."),
        ),
        p.number("SNAP_TOLERANCE", tr("Snap tolerance (m)"), tr("A street that ends this close to another joins it.")),
    )


def rules() -> tuple[Parameter, ...]:
    """All but the travel mode, for Advanced."""
    return p.advanced(
        *p.optional(
            p.choice(
                "TRIP_DIRECTION",
                tr("Direction of trips"),
                [tr("From the facility"), tr("To the facility")],
                tr("An ambulance drives from its station, and pupils travel to their school."),
            ),
            p.choice(
                "OFF_NETWORK",
                tr("Demand off the network"),
                [tr("Walk straight to it"), tr("Leave it out"), tr("Stop")],
                tr("For demand that is cut off from the main network, or farther from it than the longest walk."),
            ),
            p.number(
                "MAX_WALK", tr("Longest walk (m)"), tr("Demand farther than this from a street is off the network.")
            ),
        ),
        p.field(
            "SPEED_FIELD",
            tr("Street speed (km/h)"),
            tr("With this, costs are in minutes. Streets with no value, and walks, use the general speed."),
            "STREETS",
        ),
        *mending(),
    )
