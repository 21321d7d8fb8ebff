"""Locate facilities on the streets."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from ..core.support.feedback import Feedback
from ..core.support.text import tr
from ..core.tools import locate_on_streets
from ..core.tools.outcome import Outcome
from . import parameters as p
from . import plan_parameters as plan
from . import street_parameters as s
from .base import Tool
from .layers import Reader


class LocateOnStreets(Tool):
    TAGS = f"network,road,route,bridge,{plan.PLAN_TAGS},{plan.SERVICE_TAGS}"
    MAIN_OUTPUTS = ("SITES",)
    ROUTES = PLANS = True

    def name(self) -> str:
        return "locateonstreets"

    def displayName(self) -> str:
        return tr("Locate facilities on the streets")

    def paragraphs(self) -> list[str]:
        return [
            tr("Places one or several facilities so that trips along the real streets are shortest."),
            tr(
                "A site can be anywhere along a street, on allowed land beside one, or among candidates. Demand joins "
                "the nearest street, and that straight walk counts. A travel mode, or a layer from ‘Prepare streets’, "
                "brings one-ways and speeds. Nothing joins or is built on a motorway, tunnel, bridge or ferry."
            ),
            *plan.search_help(),
            s.speed_help(),
            tr("Areas to avoid and allowed areas are under Advanced."),
        ]

    def initAlgorithm(self, configuration: Any = None) -> None:
        count = p.optional(plan.count())[0]
        count.setDefaultValue(locate_on_streets.DEFAULT_COUNT)
        zone = tr("For one facility: the permitted stretches within the tolerance.")
        cost_unit, speed = p.unit()
        self.add(
            p.demand(),
            plan.people(),
            *plan.goal(count, cost_unit),
            p.streets(required=True),
            s.travel_mode(),
            speed,
            *plan.where(),
            *p.advanced(*p.land(), *p.weights(), *s.rules()),
            *p.advanced(*p.optional(plan.time_limit(), p.tolerance()), *p.arcs(), p.bearing(), *p.measuring()),
            *plan.dispatch(),
            p.sink("SITES", tr("Sites on the streets"), p.POINT, tr("Existing and new facilities, with their trips.")),
            p.sink("ROUTES", tr("Routes of the worst trips"), p.LINE, tr("The route of each facility’s worst trip.")),
            p.demand_sink(),
            p.sink("ZONE", tr("Near-optimal stretches"), p.LINE, zone, by_default=False),
            plan.reach(),
            plan.catchments(),
            plan.curve(),
            *p.report(),
            *plan.plan_outputs(),
            *p.numbers(X=tr("X of the first new site"), Y=tr("Y of the first new site")),
            *p.numbers(GRID_COST=tr("Worst trip by street from the grid’s best site")),
            *p.demand_outputs(),
        )

    def solve(self, reader: Reader, wanted: Collection[str], feedback: Feedback) -> Outcome:
        return locate_on_streets.run(
            reader.inputs(), reader.settings(count=locate_on_streets.DEFAULT_COUNT), wanted, feedback
        )
