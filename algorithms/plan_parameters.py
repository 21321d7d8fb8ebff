"""The parameters and outputs of the tools that count people and place several facilities."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputBoolean
from qgis.core import QgsProcessingParameterDefinition as Parameter

from ..core.plans.goals import GOALS
from ..core.support.text import tr
from . import parameters as p

# For the toolbox's search: a planner's words, and the field's.
SERVICE_TAGS = (
    "fire stations,ambulance,police,emergency,schools,clinics,hospitals,health,libraries,coverage,response time"
)
PLAN_TAGS = "location-allocation,p-median,p-centre,p-center,set covering,LSCP,maximal covering,MCLP"


def people() -> Parameter:
    explanation = tr("People, calls or deliveries at each feature. It counts them, and never multiplies distance.")
    return p.field("PEOPLE_FIELD", tr("People"), explanation)


def share() -> Parameter:
    explanation = tr(
        "The percentage of people who must be served. Below 100, the remotest no longer decide the answer."
    )
    return p.optional(p.number("SHARE", tr("Share of the people to serve (%)"), explanation))[0]


def cost_limit(explanation: str) -> Parameter:
    return p.number("COST_LIMIT", tr("Standard (in the cost unit)"), explanation)


def existing(explanation: str, required: bool = False) -> Parameter:
    return p.source("EXISTING", tr("Existing facilities"), [p.POINT, p.POLYGON], explanation, required)


def candidates(required: bool = False) -> Parameter:
    explanation = tr("Points or parcels, in any CRS.")
    if not required:
        explanation = tr(
            "Points or parcels to choose among, with one facility in each at most. If empty, anywhere permitted."
        )
    return p.source("CANDIDATES", tr("Candidate sites"), [p.POINT, p.POLYGON], explanation, required)


def measure() -> Parameter:
    options = [tr("On the grid"), tr("Along the streets")]
    return p.choice("MEASURE", tr("Measure trips"), options, tr("Along the streets needs a street layer."))


def where() -> list[Parameter]:
    return [existing(tr("These stay where they are, permitted or not.")), candidates()]


def goal(count: Parameter, cost_unit: Parameter) -> list[Parameter]:
    """The question, which comes early in a dialog so that a laptop shows it without scrolling."""
    options = [tr("Automatic: the fewest if there is a standard"), *(tr(each.LABEL) for each in GOALS)]
    explanation = tr(
        "Two of the number of facilities, the standard and the share are fixed, and the third is found. For the "
        "lowest mean, a standard is a ceiling that nobody may be beyond."
    )
    return [
        *p.optional(p.choice("GOAL", tr("Goal"), options, explanation)),
        count,
        cost_limit(tr("A cost to keep trips within, such as 8 minutes.")),
        share(),
        cost_unit,
    ]


def goal_of_changes() -> Parameter:
    own = [tr(each.LABEL) if each.USES_COUNT else tr("Close as many as the standard allows") for each in GOALS]
    options = [tr("Automatic: the most people if there is a standard"), *own]
    return p.optional(p.choice("GOAL", tr("Goal"), options, tr("What the closings and openings are chosen for.")))[0]


def goal_with_capacities() -> Parameter:
    labels = {True: tr("The lowest worst trip, and then the lowest mean"), False: tr("The lowest mean trip")}
    own = [tr("(not with capacities)") if each.WORST_FIRST is None else labels[each.WORST_FIRST] for each in GOALS]
    goal = p.choice(
        "GOAL", tr("Goal"), [tr("Automatic: the lowest worst trip"), *own], tr("Once the most people are placed.")
    )
    goal.setDefaultValue(1)
    return p.optional(goal)[0]


def ranking_goal() -> Parameter:
    own = [tr(each.LABEL) if each.USES_COUNT else tr("(not for ranking)") for each in GOALS]
    return p.optional(
        p.choice(
            "GOAL",
            tr("Rank by"),
            [tr("Automatic: the lowest cost"), *own],
            tr("A parcel is scored at its best spot for this."),
        )
    )[0]


def minutes_limit() -> Parameter:
    return p.number(
        "COST_LIMIT", tr("Standard (minutes, or the cost unit)"), tr("A cost to keep trips within, such as 4 minutes.")
    )


def district() -> Parameter:
    return p.field("DISTRICT_FIELD", tr("District"), tr("The demand’s field of wards or districts, to report on each."))


def districts() -> Parameter:
    return p.sink(
        "DISTRICTS", tr("Districts"), p.TABLE, tr("A row for each district, the worst served first."), by_default=False
    )


def count() -> Parameter:
    return p.number("COUNT", tr("New facilities"), tr("How many to add. Not used when the goal is the fewest."))


def time_limit() -> Parameter:
    return p.number("TIME_LIMIT", tr("Time limit (s)"), tr("When to stop searching and give the best answer so far."))


def dispatch() -> tuple[Parameter, ...]:
    delay = tr("Added to every trip from a facility, such as its turn-out. No weight multiplies it.")
    own = tr(
        "The name of a field of the existing facilities or the candidates, which gives each its own delay instead. "
        "People use the facility that gets there first."
    )
    due = tr(
        "2 judges each place by its second facility to arrive, and 3 by its third, for when the first is out on a "
        "call. A plan then needs candidate points."
    )
    return p.advanced(
        *p.optional(p.number("DELAY", tr("Delay (in the cost unit)"), delay)),
        p.text("DELAY_FIELD", tr("Field with each facility’s own delay"), own),
        *p.optional(p.number("DUE", tr("Judge by the first, second or third to arrive"), due)),
    )


def catchments() -> Parameter:
    explanation = tr("An area for each facility, with the demand that it serves. By street, it follows the streets.")
    return p.sink("CATCHMENTS", tr("Catchments"), p.POLYGON, explanation, by_default=False)


def reach() -> Parameter:
    explanation = tr("The streets, each with its nearest facility and the cost from there.")
    return p.sink("REACH", tr("Reach along the streets"), p.LINE, explanation, by_default=False)


def curve() -> Parameter:
    explanation = tr("What each further facility buys, as a table and a chart in the report. It can double the time.")
    return p.sink("CURVE", tr("Curve of cost by count"), p.TABLE, explanation, by_default=False)


def service_outputs() -> list[Any]:
    return p.numbers(
        COST=tr("Cost within which the share is served"),
        WORST=tr("Worst trip"),
        SERVED=tr("People within the standard (%)"),
        MEAN=tr("Mean trip"),
    )


def plan_outputs() -> list[Any]:
    return [
        *service_outputs(),
        *p.numbers(
            LOWER_BOUND=tr("Lower bound"),
            SERVED_BOUND=tr("Most people that any plan serves (%)"),
            MEAN_BOUND=tr("Lowest mean that any plan has"),
            FACILITIES=tr("New facilities"),
        ),
        QgsProcessingOutputBoolean("PROVEN", tr("Proven optimal")),
    ]


def search_help() -> list[str]:
    return [
        tr(
            "Each demand point uses its nearest facility. Give the number of new facilities for the lowest cost, or a "
            "standard for the fewest that meet it or the most people within it. A share, such as 90%, lets the "
            "remotest people be left outside. The lowest mean trip is the p-median."
        ),
        tr(
            "The tool finds a good answer and then proves it optimal. If time runs out first, it says so, and gives "
            "the best answer so far with a bound that no answer can beat."
        ),
    ]
