"""Locate a facility."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from ..core.support.feedback import Feedback
from ..core.support.text import tr
from ..core.tools import locate_facility
from ..core.tools.outcome import Outcome
from . import parameters as p
from .base import Tool
from .layers import Reader


class LocateFacility(Tool):
    TAGS = "1-center,1-centre,worst,equity,emergency,zone,depot,hill,direction"
    MAIN_OUTPUTS = ("OUTPUT", "SITES")

    def name(self) -> str:
        return "locatefacility"

    def displayName(self) -> str:
        return tr("Locate a facility")

    def paragraphs(self) -> list[str]:
        return [
            tr("Finds every site from which the worst trip along a street grid is as short as it can be."),
            tr(
                "The cost of a trip is weight × grid distance + response. The answer is exact, and is usually a whole "
                "segment of equally good sites. The recommended one has the lowest mean cost among them."
            ),
            p.weight_help(),
            tr(
                "Give the streets or their bearing, unless they run along the axes of your CRS. Areas to avoid forbid "
                "building, not travel: where a river or a railway is in the way, use ‘Locate facilities on the "
                "streets’."
            ),
        ]

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add(
            *p.thesis_question(),
            *p.advanced(
                p.field(
                    "GROUP_FIELD",
                    tr("One facility for each value of"),
                    tr("Each group is solved by itself. Null is a group too."),
                ),
                p.tolerance(),
                p.number(
                    "COST_LIMIT",
                    tr("Zone limit (in the cost unit)"),
                    tr("A standard to meet, such as 8 minutes. It replaces the tolerance."),
                ),
                p.method(),
                *p.arcs(),
                *p.measuring(),
                p.direction_weights(),
            ),
            p.sink(
                "OUTPUT",
                tr("Optimal segments"),
                p.LINE,
                tr("Every stretch of optimal sites. Empty if the optimum is only at single points."),
            ),
            p.sink(
                "SITES",
                tr("Optimal sites"),
                p.POINT,
                tr("A site on each optimal piece, with the recommended one marked."),
            ),
            p.sink(
                "ZONE", tr("Near-optimal zone"), p.POLYGON, tr("All permitted sites within the tolerance or limit.")
            ),
            p.demand_sink(),
            *p.report(),
            *p.site_outputs(),
            *p.street_cost(),
            *p.demand_outputs(),
        )

    def solve(self, reader: Reader, wanted: Collection[str], feedback: Feedback) -> Outcome:
        return locate_facility.run(reader.inputs(), reader.settings(), wanted, feedback)
