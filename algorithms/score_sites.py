"""Score candidate sites."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from ..core.support.feedback import Feedback
from ..core.support.text import tr
from ..core.tools import score_sites
from ..core.tools.outcome import Outcome
from . import parameters as p
from . import plan_parameters as plan
from . import street_parameters as s
from .base import Tool
from .layers import Reader


class ScoreSites(Tool):
    GROUP = "check"
    TAGS = f"rank,compare,parcel,shortlist,{plan.SERVICE_TAGS}"
    MAIN_OUTPUTS = ("OUTPUT",)

    def name(self) -> str:
        return "scoresites"

    def displayName(self) -> str:
        return tr("Score candidate sites")

    def paragraphs(self) -> list[str]:
        return [
            tr("Ranks candidate sites by their worst trip, or with a standard, by the people whom they serve."),
            tr(
                "A parcel is scored at its best permitted spot. A candidate that is not permitted is still scored and "
                "ranked, and is marked. Along the streets, the walk to the nearest one counts."
            ),
            tr("With a standard, the report and the map go by people. To have the layer's rank do so, set ‘Rank by’."),
            s.speed_help(),
            tr("Areas to avoid and allowed areas are under Advanced."),
        ]

    def initAlgorithm(self, configuration: Any = None) -> None:
        cost_unit, speed = p.unit()
        self.add(
            p.demand(),
            plan.people(),
            plan.candidates(required=True),
            plan.cost_limit(tr("Each candidate gets the percentage of people within this cost.")),
            cost_unit,
            plan.share(),
            plan.measure(),
            p.streets(),
            s.travel_mode(),
            speed,
            p.bearing(),
            plan.existing(tr("Each candidate is scored as an addition to these.")),
            *p.advanced(*p.land(), *p.weights(), *s.rules(), *p.arcs(), *p.measuring()),
            *plan.dispatch(),
            *p.advanced(plan.ranking_goal()),
            p.sink("OUTPUT", tr("Scored sites"), p.ANY_GEOMETRY, tr("The candidates with their costs and rank.")),
            *p.report(),
            *p.demand_outputs(),
        )

    def solve(self, reader: Reader, wanted: Collection[str], feedback: Feedback) -> Outcome:
        return score_sites.run(reader.inputs(), reader.settings(), wanted, feedback)
