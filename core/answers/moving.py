"""A study's question about closing some of today's facilities and opening others."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..inputs.unused_settings import is_set, say_unused
from ..plans import BeyondReachError, Clock, Solution
from ..plans.changes import Changes
from ..plans.closable import stays_open
from ..plans.curve import Step, steps_of
from ..support.arrays import Array
from ..support.errors import InputError, NoSiteError
from ..support.feedback import Muted
from ..support.text import tr
from .comparison import Comparison
from .layout import Layout
from .planning import Question, beyond_reach

# Pairs of a demand point and a facility that may close.
MOST_PAIRS = 50_000_000
# A facility is at the edge if it sees no demand over so many degrees.
EMPTY_SIDE = 150


@dataclass(frozen=True, eq=False)
class Move:
    question: Question
    changes: Changes
    solution: Solution
    today: Layout
    # With only the open facilities.
    layout: Layout
    # For each existing site.
    is_open: Array

    @classmethod
    def find(cls, question: Question) -> Move:
        study, today = question.way.study, question.today
        if today is None:
            raise InputError(tr("There are no existing facilities. Check that layer's selection and filter."))
        changes = _changes(question)
        try:
            solution = changes.solve(
                question.goal, study.settings.close, Clock(study.settings.time_limit, study.feedback)
            )
        except BeyondReachError as beyond:
            if not question.goal.count:
                raise NoSiteError(
                    tr(
                        "Even with all of today's facilities open, some places are beyond {limit} ({which}). Raise the "
                        "standard, or open a new facility.",
                        limit=study.cost_text(study.settings.cost_limit or 0),
                        which=study.mention(question.points[beyond.points]),
                    )
                ) from None
            raise beyond_reach(study, question.goal, question.points[beyond.points], beyond.costs) from None
        is_open = stays_open(changes.of_site, solution.plan.kept)
        layout = Layout.of_solution(question.way, solution, int(is_open.sum()))
        if study.land:
            study.land.verify(layout.xy[:, layout.existing :])
        return cls(question, changes, solution, today, layout, is_open)

    @property
    def closed(self) -> Array:
        """The rows of the features that close."""
        return np.unique(self.question.existing.rows[~self.is_open])

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.today, self.layout)

    def warn_of_unused(self) -> None:
        study, goal = self.layout.study, self.question.goal
        inputs, feedback = study.inputs, study.feedback
        if not goal.USES_COUNT and is_set(study.settings, "close"):
            say_unused(feedback, tr("How many close"), tr("another goal than to close as many as the standard allows"))
        if goal.USES_COUNT and not study.settings.close and inputs.may_close is not None:
            say_unused(feedback, tr("Those that may close"), tr("a facility to close"))
        where = {
            "Candidate sites": inputs.candidates,
            "Areas to avoid": inputs.obstacles,
            "Allowed areas": inputs.allowed,
        }
        for label, layer in where.items():
            if layer and not goal.count:
                say_unused(feedback, tr(label), tr("a new facility to open"))

    def warn_of_fewer(self) -> None:
        """Than were asked for. Where nothing changes, the answer itself says so."""
        asked, new = self.question.goal.count, self.layout.new
        if new < asked and (new or len(self.closed)):
            self.layout.study.feedback.warn(
                tr(
                    "Only {new} of the {asked} new facilities were placed, since no other site on offer was found to "
                    "improve the answer.",
                    new=new,
                    asked=asked,
                ),
                first=True,
            )

    def warn_of_edges(self) -> None:
        """A facility at the edge of the data looks idle, since the people on its other side are missing."""
        study, at_edge = self.layout.study, []
        peopled = study.points[:, study.people > 0]
        for site in np.flatnonzero(~self.is_open).tolist():
            study.feedback.check()
            angles = np.sort(np.arctan2(*(peopled - self.today.xy[:, [site]])))
            if np.diff(angles, append=angles[0] + 2 * np.pi).max() >= np.radians(EMPTY_SIDE):
                at_edge.append(self.question.existing.rows[site])
        if at_edge and study.inputs.existing:
            study.feedback.warn(
                tr(
                    "A facility that would close stands at the edge of the demand ({which}). If it also serves people "
                    "beyond layer '{layer}', their loss is not counted: add them, or do not let it close.",
                    which=study.inputs.existing.mention(np.unique(at_edge)),
                    layer=study.inputs.demand.name,
                ),
                first=True,
            )

    def curve(self) -> list[Step]:
        """For each number of new facilities, with as many closings as were asked for, or were found possible."""
        study, goal, found = self.layout.study, self.question.goal, {}
        close = study.settings.close if goal.USES_COUNT else len(self.closed)
        clock, most = Clock(study.settings.time_limit, Muted(study.feedback)), goal.count + 1
        for count in range(int(close > self.changes.most_closings(0)), most + 1):
            study.feedback.progress(1, tr("The curve: {count} of {most} facilities", count=count, most=most))
            try:
                own = Clock(clock.spare() / (most + 1 - count), clock.feedback, is_strict=True)
                found[count] = self.changes.with_exactly(goal.for_count(count), close, own)
            except (BeyondReachError, NoSiteError):
                continue
            if count - 1 in found and found[count - 1].value < found[count].value:
                bounded = found[count - 1].objectives[0]._replace(bound=found[count].bound)
                found[count] = replace(found[count - 1], objectives=(bounded,))
        return steps_of(self.changes.fixed, goal.for_count(most), found)


def _changes(question: Question) -> Changes:
    study, rows, travel = question.way.study, question.existing.rows, question.way.peopled
    may_close = np.ones(len(rows), dtype=bool) if study.inputs.may_close is None else study.inputs.may_close[rows]
    features, of_site = np.unique(rows[may_close]), np.full(len(rows), -1)
    of_site[may_close] = np.searchsorted(features, rows[may_close])
    if (pairs := len(features) * len(question.points)) > MOST_PAIRS:
        raise InputError(
            tr(
                "This takes up to {most:,} pairs of a demand point and a facility that may close, and there are "
                "{pairs:,}. Let fewer close, or add up nearby demand.",
                most=MOST_PAIRS,
                pairs=pairs,
            )
        )
    costs = np.empty((len(features), len(question.points)))
    for index in range(len(features)):
        study.feedback.progress(index / len(features), tr("Measuring the trips from today's facilities"))
        costs[index] = travel.serve(question.standing[:, of_site == index])[0]
    fixed = (
        np.full(len(question.points), np.inf) if may_close.all() else travel.serve(question.standing[:, ~may_close])[0]
    )
    return Changes(replace(question.problem, costs_today=fixed), costs, of_site)
