"""Locate several facilities."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from ..core.support.feedback import Feedback
from ..core.support.text import tr
from ..core.tools import locate_facilities
from ..core.tools.outcome import Outcome
from . import parameters as p
from . import plan_parameters as plan
from .base import Tool
from .layers import Reader


class LocateFacilities(Tool):
    TAGS = f"{plan.PLAN_TAGS},{plan.SERVICE_TAGS}"
    MAIN_OUTPUTS = ("SITES", "OUTPUT")
    PLANS = True

    def name(self) -> str:
        return "locatefacilities"

    def displayName(self) -> str:
        return tr("Locate several facilities")

    def paragraphs(self) -> list[str]:
        return [
            tr("Places new facilities on a street grid, anywhere permitted or among candidates, beside existing ones."),
            *plan.search_help(),
            tr("The grid is fitted to the streets. Without them, give its bearing under Advanced."),
        ]

    def initAlgorithm(self, configuration: Any = None) -> None:
        cost_unit, speed = p.unit()
        self.add(
            p.demand(),
            plan.people(),
            *plan.goal(plan.count(), cost_unit),
            p.streets(),
            speed,
            # Unlike a site on a street, one on the grid can fall in a lake, so this is in plain view.
            p.obstacles(),
            *plan.where(),
            *p.advanced(p.clearance(), p.allowed(), p.bearing(), *p.weights(), plan.time_limit()),
            *p.advanced(*p.arcs(), *p.measuring()),
            *plan.dispatch(),
            p.sink(
                "SITES",
                tr("Sites of the facilities"),
                p.POINT,
                tr("Existing and new facilities, with the worst trip of each."),
            ),
            p.sink(
                "OUTPUT",
                tr("Optimal segments"),
                p.LINE,
                tr("Where each new facility could move and serve its demand as well."),
            ),
            p.demand_sink(by_default=True),
            plan.catchments(),
            plan.curve(),
            *p.report(),
            *plan.plan_outputs(),
            *p.street_cost(),
            *p.demand_outputs(),
        )

    def solve(self, reader: Reader, wanted: Collection[str], feedback: Feedback) -> Outcome:
        return locate_facilities.run(reader.inputs(), reader.settings(), wanted, feedback)
