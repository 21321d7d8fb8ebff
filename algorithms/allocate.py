"""Allocate by capacity."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, ClassVar

from qgis.core import QgsProcessingOutputBoolean

from ..core.answers.limits import refuse_large_allocation
from ..core.support.feedback import Feedback
from ..core.support.text import tr
from ..core.tools import allocate
from ..core.tools.outcome import Outcome
from . import parameters as p
from . import plan_parameters as plan
from . import street_parameters as s
from .base import Tool
from .layers import Reader


class Allocate(Tool):
    TAGS = "capacitated,location-allocation,assign,schools,pupils,seats,clinics,hospitals,beds,zoning,p-median"
    MAIN_OUTPUTS = ("SITES",)
    ROUTES = True
    DEFAULTS: ClassVar[dict[str, Any]] = {"capacity": None, "cost_unit": "minutes"}

    def name(self) -> str:
        return "allocate"

    def displayName(self) -> str:
        return tr("Allocate by capacity")

    def paragraphs(self) -> list[str]:
        return [
            tr("Shares people out among schools or clinics that can be full, and can open more among candidates."),
            tr(
                "As many people as possible get a place, and then trips are made short. If there is too little room, "
                "it says who is left without, and why."
            ),
            tr(
                "Trips follow the streets if you give them, and otherwise the grid. Costs are in minutes, unless you "
                "change that under Advanced."
            ),
        ]

    def initAlgorithm(self, configuration: Any = None) -> None:
        count = p.number("COUNT", tr("New facilities"), tr("How many to open among the candidate sites."))
        count.setMinimum(0)
        count.setDefaultValue(0)
        own = tr("The name of a field of the existing facilities or the candidates. It wins over the general capacity.")
        split = tr("If not, all the people of a place go to one facility.")
        self.add(
            p.demand(),
            plan.people(),
            plan.goal_with_capacities(),
            *p.optional(count),
            p.number("COST_LIMIT", tr("Longest trip (minutes, or the cost unit)"), tr("Nobody is sent farther.")),
            p.number(
                "CAPACITY", tr("Capacity"), tr("The people that a facility can take, if it has no figure of its own.")
            ),
            p.text("CAPACITY_FIELD", tr("Field with each facility’s own capacity"), own),
            *p.optional(p.flag("SPLIT", tr("A place may be split among facilities"), split)),
            plan.existing(tr("Points, or polygons at their centroids.")),
            p.source(
                "CANDIDATES", tr("Candidate sites"), [p.POINT, p.POLYGON], tr("Points, or polygons at their centroids.")
            ),
            s.streets_or_grid(),
            s.travel_mode(),
            *p.advanced(*p.unit_in_minutes(), *p.weights(), *s.rules(), *plan.dispatch()[:2]),
            *p.advanced(*p.optional(plan.time_limit()), p.bearing(), *p.measuring()),
            p.sink("SITES", tr("Sites with their loads"), p.POINT, tr("Each facility’s capacity, and its people.")),
            p.sink(
                "DEMAND", tr("Demand by facility"), p.ANY_GEOMETRY, tr("With the people who get no place, and why.")
            ),
            p.sink(
                "LINES",
                tr("Lines to the facilities"),
                p.LINE,
                tr("From each place to each facility that takes its people."),
            ),
            *p.report(),
            *p.numbers(
                UNPLACED=tr("People without a place"),
                COST=tr("Worst trip of those placed"),
                MEAN=tr("Mean trip of those placed"),
                LOWER_BOUND=tr("Lowest worst trip that any plan has"),
                MEAN_BOUND=tr("Lowest mean that any plan has"),
                FACILITIES=tr("New facilities"),
            ),
            QgsProcessingOutputBoolean("PROVEN", tr("Proven optimal")),
            *p.demand_outputs(),
        )

    def refuse_what_is_too_large(self, reader: Reader) -> None:
        super().refuse_what_is_too_large(reader)
        used = ["EXISTING", *["CANDIDATES"] * bool(reader.settings(**self.DEFAULTS).count)]
        facilities = sum(max(0, reader.sources[name].count) for name in used if reader.has(name))
        refuse_large_allocation(reader.sources["INPUT"].count, facilities)

    def solve(self, reader: Reader, wanted: Collection[str], feedback: Feedback) -> Outcome:
        return allocate.run(reader.inputs(), reader.settings(**self.DEFAULTS), wanted, feedback)
