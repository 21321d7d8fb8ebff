"""Fit to recorded trips."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from ..core.support.feedback import Feedback
from ..core.support.text import tr
from ..core.tools import fit_trips
from ..core.tools.outcome import Outcome
from . import parameters as p
from . import plan_parameters as plan
from . import street_parameters as s
from .base import Tool
from .layers import Reader


class FitTrips(Tool):
    GROUP = "check"
    TAGS = "calibrate,records,calls,incidents,response,travel time,speed,fire,ambulance"
    MAIN_OUTPUTS = ("OUTPUT",)
    ROUTES = True

    def name(self) -> str:
        return "fittrips"

    def displayName(self) -> str:
        return tr("Fit to recorded trips")

    def paragraphs(self) -> list[str]:
        return [
            tr("Makes the minutes on a street layer match your records of past calls or deliveries."),
            tr(
                "Each call is measured from its nearest facility. The fit finds a delay, a factor on the streets' own "
                "time, and how much real trips vary. Calls with no time, or an absurd one, are counted and left out."
            ),
            tr(
                "Give the fitted layer to any other tool as its streets, with minutes as the cost unit. Its shares are "
                "then those to expect of real trips."
            ),
        ]

    def initAlgorithm(self, configuration: Any = None) -> None:
        time = tr("How long each trip took: a number, text such as 00:04:31, or a time field.")
        units = [tr("Minutes"), tr("Seconds")]
        speed = tr("For streets with no speed of their own, and the way to the street. The fit corrects it too.")
        self.add(
            p.source("INPUT", tr("Calls"), [p.POINT, p.POLYGON], tr("Where each trip went."), required=True),
            p.field("TIME_FIELD", tr("Recorded time"), time, required=True),
            *p.optional(p.choice("TIME_UNIT", tr("Unit of the time"), units, tr("For bare numbers."))),
            p.streets(required=True),
            s.travel_mode(),
            plan.existing(tr("Where the trips started."), required=True),
            *p.advanced(*p.optional(p.number("SPEED", tr("Speed where none is known (km/h)"), speed)), p.working_crs()),
            *s.rules(),
            p.sink("OUTPUT", tr("Fitted streets"), p.LINE, tr("A prepared layer with corrected speeds, and the fit.")),
            p.sink(
                "DEMAND",
                tr("Calls with typical times"),
                p.ANY_GEOMETRY,
                tr("Each with its typical trip, and its own time as a multiple of that."),
                by_default=False,
            ),
            *p.report(),
            *p.numbers(
                DELAY=tr("Delay (min)"),
                FACTOR=tr("Factor on the streets’ own time"),
                SPREAD=tr("Spread"),
                USED=tr("Calls used"),
                SKIPPED=tr("Calls left out"),
            ),
        )

    def solve(self, reader: Reader, wanted: Collection[str], feedback: Feedback) -> Outcome:
        return fit_trips.run(reader.inputs(), reader.settings(), wanted, feedback)
