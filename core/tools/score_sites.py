"""Score candidate sites."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..answers.demand_doubts import warn_of_demand
from ..answers.layout import Layout
from ..answers.limits import refuse_large_question, refuse_too_few
from ..answers.plan_notes import cost_name
from ..answers.planning import Question, goal_of
from ..answers.ranking import Ranking
from ..answers.ways import way_of
from ..inputs.layer import Inputs
from ..inputs.settings import Settings
from ..inputs.sites import Candidates, read_existing
from ..inputs.strays import warn_of_strays
from ..inputs.study import Study
from ..plans import Goal
from ..plans.goals import AUTOMATIC, PCentre, goal_named
from ..report import scored_sites
from ..support.errors import InputError
from ..support.feedback import Feedback
from ..support.text import tr
from .measure import as_measured
from .outcome import Annotation, Column, MapKey, Outcome


def run(inputs: Inputs, settings: Settings, wanted: Collection[str], feedback: Feedback) -> Outcome:
    study = Study.read(as_measured(inputs, settings, feedback), replace(settings, count=1, goal=PCentre.NAME), feedback)
    refuse_large_question(goal_of(study), int(np.count_nonzero(study.people)), None)
    way = way_of(study)
    study = way.study
    question = Question(way, goal_of(study), read_existing(study), None)
    candidates = Candidates.read(study)
    refuse_too_few(settings.due, len(question.existing.rows) + 1, tr("Give the existing facilities too."))
    if settings.due > 1 and candidates.parcels:
        raise InputError(
            tr("Only points can be scored for a second or third facility. 'Point on surface' makes them from parcels.")
        )
    ranking = Ranking.of(question, candidates, _ranking_goal(question, settings))

    layout = ranking.layout()
    way.warn(layout, question.existing, ranking.candidates)
    warn_of_demand(layout, layout.share.is_everyone)
    warn_of_strays(
        study, [np.unique(ranking.worst_point[ranking.scored]) if layout.share.is_everyone else layout.binding]
    )
    _name_the_winner(ranking, layout)
    by_people = None if settings.cost_limit is None or ranking.by == "served" else ranking.by_people()
    if by_people and by_people.winner is not None:
        feedback.info(scored_sites.serves_the_most(by_people))

    # The layer's automatic rank is promised to be by cost. The report and the map are free to go by the standard.
    shown, other = (by_people, ranking) if by_people and settings.goal == AUTOMATIC else (ranking, by_people)
    winner = None if shown.winner is None else candidates.layer.ids[shown.winner]
    key = MapKey.of(study)._replace(
        winner=winner,
        shares=tuple((candidates.layer.ids[row], text) for row, text in scored_sites.shares(shown).items()),
    )
    outcome = Outcome(study.projection.crs, study.numbers, {"OUTPUT": _scored(ranking)}, key=key)
    if "REPORT" not in wanted:
        return outcome
    return outcome.with_report(scored_sites.write(shown, layout if shown is ranking else shown.layout(), other))


def _ranking_goal(question: Question, settings: Settings) -> Goal:
    if settings.goal == AUTOMATIC:
        return question.goal
    goal = goal_named(settings.goal, 1, settings.cost_limit, question.goal.share)
    if not goal.USES_COUNT:
        raise InputError(
            tr("Candidates cannot be ranked by the fewest facilities. Choose the cost, the people or the mean.")
        )
    # A standard is no ceiling here, since every candidate is scored.
    return goal if goal.CHARTED == "served" else replace(goal, limit=None)


def _name_the_winner(ranking: Ranking, layout: Layout) -> None:
    study, layer, feedback = ranking.study, ranking.candidates.layer, ranking.study.feedback
    if ranking.winner is None:
        feedback.warn(tr("No candidate is on permitted land. They were ranked all the same."), first=True)
    else:
        feedback.info(
            tr(
                "The best permitted candidate{by} is {name}: {what} is {cost} {on}.",
                by={"served": tr(" by the people served"), "mean": tr(" by the mean trip")}.get(ranking.by, ""),
                name=layer.title(ranking.winner, tr("candidate")),
                what=cost_name(layout),
                cost=study.cost_text(ranking.cost[ranking.winner]),
                on=layout.way.on_what,
            )
        )
        if len(leaders := np.flatnonzero((ranking.rank == 1) & (ranking.allowed == 0))):
            feedback.warn(
                tr(
                    "The top-ranked candidate is not on permitted land ({which}). See the field 'Permitted'.",
                    which=layer.mention(leaders),
                )
            )
    if ranking.optimum < np.inf and ranking.by == "cost":
        feedback.info(ranking.anywhere(study.cost_text(ranking.optimum)))


def _scored(ranking: Ranking) -> Annotation:
    study = ranking.study
    worst_ids = study.inputs.demand.ids[study.rows[ranking.worst_point]].tolist()
    columns = {
        "mm_cost": Column(float, ranking.cost),
        "mm_mean": Column(float, ranking.mean),
        "mm_rank": Column(int, ranking.rank),
        "mm_excess": Column(float, ranking.excess),
        "mm_worst": Column.of([worst if scored else None for worst, scored in zip(worst_ids, ranking.scored)]),
        "mm_allowed": Column(int, ranking.allowed),
        "mm_served": Column(float, ranking.served),
    }
    return Annotation("candidates", np.arange(len(ranking.cost)), columns).with_ids(ranking.candidates.layer)
