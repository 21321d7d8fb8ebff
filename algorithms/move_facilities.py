"""Move or close facilities."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, ClassVar

from ..core.support.feedback import Feedback
from ..core.support.text import tr
from ..core.tools import move_facilities
from ..core.tools.outcome import Outcome
from . import parameters as p
from . import plan_parameters as plan
from . import street_parameters as s
from .base import Tool
from .layers import Reader


class MoveFacilities(Tool):
    TAGS = f"relocate,closure,consolidate,merge,branches,{plan.SERVICE_TAGS}"
    MAIN_OUTPUTS = ("SITES", "CLOSED")
    ROUTES = PLANS = True
    DEFAULTS: ClassVar[dict[str, Any]] = {"close": 1, "count": 1, "cost_unit": "minutes"}

    def name(self) -> str:
        return "movefacilities"

    def displayName(self) -> str:
        return tr("Move or close facilities")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Chooses which of today's facilities to close and where to open new ones, with who gains and who loses."
            ),
            tr("One closing and one opening is a move. If no move helps, nothing moves. To only close, open 0."),
            tr(
                "Trips follow the streets if you give them, and otherwise the grid. Costs are in minutes, unless you "
                "change that under Advanced."
            ),
        ]

    def initAlgorithm(self, configuration: Any = None) -> None:
        count = p.number("COUNT", tr("How many new ones open"), tr("With 0, facilities only close."))
        count.setMinimum(0)
        count.setDefaultValue(1)
        may_close = tr("Such as \"owner\" = 'city'. If empty, any may close.")
        self.add(
            p.demand(),
            plan.goal_of_changes(),
            *p.optional(
                p.number("CLOSE", tr("How many close"), tr("Not used when the goal is to close the most.")), count
            ),
            plan.minutes_limit(),
            plan.share(),
            plan.people(),
            plan.existing(tr("Points, or polygons at their centroids."), required=True),
            s.streets_or_grid(),
            s.travel_mode(),
            plan.candidates(),
            *p.advanced(p.expression("MAY_CLOSE", tr("Those that may close"), may_close, "EXISTING"), plan.district()),
            *p.advanced(*p.unit_in_minutes(), *p.land(), *p.weights(), *s.rules(), *plan.dispatch()[:2]),
            *p.advanced(*p.optional(plan.time_limit()), *p.arcs(), p.bearing(), *p.measuring()),
            p.sink("SITES", tr("Sites that are open"), p.POINT, tr("The facilities that stay, and the new ones.")),
            p.sink(
                "CLOSED", tr("Facilities that close"), p.ANY_GEOMETRY, tr("With the people that each serves today.")
            ),
            p.demand_sink(by_default=True),
            plan.districts(),
            plan.catchments(),
            plan.curve(),
            *p.report(),
            *plan.plan_outputs(),
            *p.numbers(
                TODAY_COST=tr("Cost today"),
                TODAY_SERVED=tr("People within the standard today (%)"),
                TODAY_MEAN=tr("Mean trip today"),
            ),
            *p.demand_outputs(),
        )

    def solve(self, reader: Reader, wanted: Collection[str], feedback: Feedback) -> Outcome:
        return move_facilities.run(reader.inputs(), reader.settings(**self.DEFAULTS), wanted, feedback)
