"""Assess today's facilities."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from ..core.support.feedback import Feedback
from ..core.support.text import tr
from ..core.tools import assess_facilities
from ..core.tools.outcome import Outcome
from . import parameters as p
from . import plan_parameters as plan
from . import street_parameters as s
from .base import Tool
from .layers import Reader


class AssessFacilities(Tool):
    GROUP = "check"
    TAGS = f"standard,closure,load,catchment,service area,accessibility,{plan.SERVICE_TAGS}"
    MAIN_OUTPUTS = ("SITES",)

    def name(self) -> str:
        return "assessfacilities"

    def displayName(self) -> str:
        return tr("Assess today's facilities")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Shows who is beyond the standard, how many people each facility serves, and what closing each "
                "would cost."
            ),
            tr("Each demand point uses its nearest facility, on the grid or along the streets."),
            s.speed_help(),
        ]

    def initAlgorithm(self, configuration: Any = None) -> None:
        cost_unit, speed = p.unit()
        self.add(
            p.demand(),
            plan.people(),
            plan.existing(tr("Points, or polygons at their centroids."), required=True),
            plan.cost_limit(tr("A cost to judge trips by, such as 8 minutes.")),
            cost_unit,
            plan.share(),
            plan.measure(),
            p.streets(),
            s.travel_mode(),
            speed,
            p.bearing(),
            *p.advanced(*p.weights(), *s.rules(), *p.measuring()),
            *plan.dispatch(),
            *p.advanced(plan.district()),
            p.sink(
                "SITES", tr("Today’s facilities"), p.ANY_GEOMETRY, tr("With their loads, and the cost if each closed.")
            ),
            p.demand_sink(by_default=True),
            plan.catchments(),
            plan.reach(),
            plan.districts(),
            *p.report(),
            *plan.service_outputs(),
            *p.demand_outputs(),
        )

    def solve(self, reader: Reader, wanted: Collection[str], feedback: Feedback) -> Outcome:
        return assess_facilities.run(reader.inputs(), reader.settings(), wanted, feedback)
