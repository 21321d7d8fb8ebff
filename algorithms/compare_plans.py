"""Compare plans."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, ClassVar

from ..core.support.feedback import Feedback
from ..core.support.text import tr
from ..core.tools import compare_plans
from ..core.tools.outcome import Outcome
from . import parameters as p
from . import plan_parameters as plan
from . import street_parameters as s
from .base import Tool
from .layers import Reader


class ComparePlans(Tool):
    GROUP = "check"
    TAGS = f"scenario,option,alternative,before,after,{plan.SERVICE_TAGS}"
    MAIN_OUTPUTS = ("OUTPUT",)
    ROUTES = True
    DEFAULTS: ClassVar[dict[str, Any]] = {"cost_unit": "minutes"}

    def name(self) -> str:
        return "compareplans"

    def displayName(self) -> str:
        return tr("Compare plans")

    def paragraphs(self) -> list[str]:
        return [
            tr("Sets two or more layers of facilities side by side, on the same people and streets."),
            tr(
                "Each layer holds all of its plan's facilities, as the sites from the other tools do. The first is the "
                "base: drag it to the top of the list."
            ),
            tr(
                "Trips follow the streets if you give them, and otherwise the grid. Costs are in minutes, unless you "
                "change that under Advanced."
            ),
        ]

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add(
            p.demand(),
            plan.people(),
            p.layers("PLANS", tr("Plans"), tr("Two or more layers of facilities. The first is the base.")),
            plan.minutes_limit(),
            plan.share(),
            s.streets_or_grid(),
            s.travel_mode(),
            plan.district(),
            *p.advanced(*p.unit_in_minutes(), *p.weights(), *s.rules(), *plan.dispatch(), p.bearing(), *p.measuring()),
            p.sink("OUTPUT", tr("Plans compared"), p.TABLE, tr("A row for each plan.")),
            p.sink(
                "DEMAND",
                tr("Demand with each plan’s cost"),
                p.ANY_GEOMETRY,
                tr("With a cost for each plan, in their order."),
                by_default=False,
            ),
            plan.districts(),
            *p.report(),
            *p.demand_outputs(),
        )

    def solve(self, reader: Reader, wanted: Collection[str], feedback: Feedback) -> Outcome:
        return compare_plans.run(reader.inputs(), reader.settings(**self.DEFAULTS), wanted, feedback)
