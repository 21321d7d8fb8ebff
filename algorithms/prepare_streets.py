"""Prepare streets."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from ..core.support.feedback import Feedback
from ..core.support.text import tr
from ..core.tools import prepare_streets
from ..core.tools.outcome import Outcome
from . import parameters as p
from . import street_parameters as s
from .base import Tool
from .layers import Reader


class PrepareStreets(Tool):
    GROUP = "check"
    TAGS = "network,road,osm,openstreetmap,oneway,topology,snap"
    MAIN_OUTPUTS = ("OUTPUT",)
    ROUTES = True

    def name(self) -> str:
        return "preparestreets"

    def displayName(self) -> str:
        return tr("Prepare streets")

    def paragraphs(self) -> list[str]:
        return [
            tr("Shows what the tools believe about a street layer, as a layer that you can inspect, edit and reuse."),
            tr(
                "Each usable line gets its direction (mm_dir: F along the line, T against it, B both), its speed "
                "(mm_kmh), whether it only carries trips, as a tunnel does (mm_through), and its part of the network. "
                "Delete a bridge or draw a planned road, and give the layer to any other tool as its streets."
            ),
            tr("The problems are likely missed junctions, islands and one-way traps, with the worst first."),
        ]

    def initAlgorithm(self, configuration: Any = None) -> None:
        values = {
            "VALUE_FORWARD": tr("Value for forward"),
            "VALUE_BACKWARD": tr("Value for backward"),
            "VALUE_BOTH": tr("Value for both ways"),
        }
        spelling = tr("Case and spaces do not matter. If no values are given, the usual spellings are recognised.")
        levels = tr("Whole numbers, with null for 0. Ends join only on the same level, so an overpass is no junction.")
        self.add(
            p.streets(required=True),
            s.travel_mode(),
            p.field(
                "DIRECTION_FIELD", tr("Field of one-way directions"), tr("It wins over the travel mode."), "STREETS"
            ),
            p.field(
                "SPEED_FIELD",
                tr("Field of street speeds"),
                tr("Numbers, or text such as ‘30 mph’. It wins over the travel mode."),
                "STREETS",
            ),
            *p.optional(
                p.choice(
                    "SPEED_UNIT", tr("Unit of the street speed"), [tr("km/h"), tr("mph")], tr("For bare numbers.")
                ),
                p.number(
                    "SPEED", tr("Speed where none is known (km/h)"), tr("For streets with no speed of their own.")
                ),
            ),
            p.field(
                "THROUGH_FIELD",
                tr("Field that marks tunnels and other through lines"),
                tr("True on lines that carry trips, but which nobody can join or build on."),
                "STREETS",
            ),
            *p.optional(*s.mending()),
            *p.advanced(
                p.field(
                    "MINUTES_FIELD",
                    tr("Field of travel times (minutes)"),
                    tr("The time to travel each line. Where a line has one, it wins over any speed."),
                    "STREETS",
                ),
                p.field("FROM_LEVEL_FIELD", tr("Field with the level of each line’s start"), levels, "STREETS"),
                p.field("TO_LEVEL_FIELD", tr("Field with the level of each line’s end"), levels, "STREETS"),
                *(p.text(name, label, spelling) for name, label in values.items()),
                *p.optional(
                    p.choice(
                        "DEFAULT_DIRECTION",
                        tr("Default direction"),
                        [tr("Forward"), tr("Backward"), tr("Both ways")],
                        tr("For lines whose direction is null, or none of the values."),
                    )
                ),
            ),
            p.sink("OUTPUT", tr("Prepared streets"), p.LINE, tr("The usable lines, with their junctions mended.")),
            p.sink("PROBLEMS", tr("Problems in the streets"), p.POINT, tr("Places to zoom to, with the worst first.")),
            *p.numbers(PARTS=tr("Parts of the network")),
        )

    def solve(self, reader: Reader, wanted: Collection[str], feedback: Feedback) -> Outcome:
        return prepare_streets.run(reader.inputs(), reader.settings(), wanted, feedback)
