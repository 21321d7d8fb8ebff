"""What the log says of a plan: how good it is, whom it leaves outside, and what it changes."""

from __future__ import annotations

from ..inputs.study import Study
from ..plans import Goal, Solution
from ..plans.goals import AUTOMATIC, PCentre, Words
from ..plans.goals.max_cover import MaxCover
from ..plans.solution import PRECISION, Ending
from ..plans.solvers import highs
from ..support.feedback import Feedback
from ..support.text import number, tr
from .layout import Layout
from .planning import Question


def explain(question: Question, solution: Solution, layout: Layout, default_count: int) -> None:
    _say_if_count_is_unused(question.goal, layout, default_count)
    warn_of_unused_share(question.goal, layout.study.feedback)
    say_how_good(question.goal, solution, layout, question.among)
    if question.today:
        layout.study.feedback.info(before_and_after(question.today, layout))
    say_who_is_outside(layout)
    _warn_of_count(question, solution, layout)


def say_how_good(goal: Goal, solution: Solution, layout: Layout, among: str) -> None:
    feedback, words = layout.study.feedback, _in_full(layout, among)
    result = tr("With {facilities} {achieved}", facilities=words.facilities, achieved=goal.achieved(words))
    if solution.proven:
        claim = goal.claim(words)
        feedback.info(
            tr(
                "{result} {on}, which is proven optimal {among}: {claim}.",
                result=result,
                claim=claim,
                **words._asdict(),
            )
        )
    else:
        # A report says so beside its answer, but not that a library is missing.
        (feedback.warn_aside if highs.available() else feedback.warn)(_unproven(goal, solution, result, words))


def warn_of_unused_share(goal: Goal, feedback: Feedback) -> None:
    if not (goal.AIMS_AT_SHARE or goal.share.is_everyone):
        feedback.warn_of_unused(
            tr(
                "The share of {share}% was not used to choose the sites, but only to report on them. The goal "
                "'{other}' aims at it.",
                share=number(goal.share.percent),
                other=tr(PCentre.LABEL),
            )
        )


def _say_if_count_is_unused(goal: Goal, layout: Layout, default_count: int) -> None:
    if goal.USES_COUNT:
        return
    settings, feedback = layout.study.settings, layout.study.feedback
    message = tr(
        "The number of new facilities, {count:,}, was not used, since the goal was the fewest that meet the standard. "
        "To place just so many, choose the goal '{other}'.",
        count=goal.count,
        other=tr(MaxCover.LABEL),
    )
    if goal.count != default_count:
        feedback.warn(message, first=True)
    elif settings.goal == AUTOMATIC and layout.new != goal.count:
        # A dialog gives its default whether or not it was meant.
        feedback.info(message)
        feedback.unused.append(message)


def before_and_after(today: Layout, layout: Layout) -> str:
    study = layout.study
    change = tr(
        "{what} goes from {before} today to {after}.",
        what=cost_name(layout).capitalize(),
        before=study.cost_text(today.cost),
        after=study.cost_text(layout.cost),
    )
    if study.settings.cost_limit is None:
        return change
    return tr(
        "{change} The share within {limit} goes from {before} to {after}.",
        change=change,
        limit=study.cost_text(layout.standard),
        before=_percent(today.served),
        after=_percent(layout.served),
    )


def trip_name(study: Study) -> str:
    return tr("typical trip") if study.share.varies else tr("trip")


def cost_name(layout: Layout) -> str:
    share = layout.share
    return (
        tr("the worst {trip}", trip=trip_name(layout.study))
        if share.is_everyone
        else tr("the longest trip for {share}%", share=number(share.percent))
    )


def say_who_is_outside(layout: Layout) -> None:
    study, outside = layout.study, layout.outside
    if len(outside):
        study.feedback.info(
            tr(
                "{beyond} {standard}, and still served{whence}: {people} of the {total} people, at "
                "{count:,} of the places ({which}). The worst {trip} of anyone is {worst}.",
                trip=trip_name(layout.study),
                whence=tr(" from the nearest facility") * layout.way.goes_by_nearest,
                beyond=tr("With a typical trip beyond") if layout.share.varies else tr("Beyond"),
                count=len(study.ids(outside)),
                people=number(float(study.people[outside].sum())),
                total=number(layout.share.total),
                standard=study.cost_text(layout.standard),
                which=study.mention(outside),
                worst=study.cost_text(layout.worst),
            )
        )


def _percent(share: float) -> str:
    """With the digits of any other figure in the log, so that 99.96% does not pass for everyone."""
    return f"{number(share)}%"


def _in_full(layout: Layout, among: str) -> Words:
    cost_text = layout.study.cost_text
    return Words(
        facilities=tr("1 new facility") if layout.new == 1 else tr("{new} new facilities", new=layout.new),
        whom=tr("{share}% of the people", share=number(layout.share.percent)),
        what=cost_name(layout),
        on=layout.way.on_what,
        among=among,
        cost=cost_text(layout.cost),
        worst=cost_text(layout.worst),
        mean=cost_text(layout.mean),
        standard=cost_text(layout.standard),
        percent=_percent(layout.served),
        served=tr("{share} of the people", share=_percent(layout.served)),
        cost_at_least=cost_text,
        percent_at_most=_percent,
        in_words=str,
    )


def _unproven(goal: Goal, solution: Solution, result: str, words: Words) -> str:
    message = tr(
        "This answer is not proven. {result} {on}, and no answer with as many can {bound} {among}.",
        among=words.among,
        result=result,
        bound=goal.out_of_reach(solution, words),
        on=words.on,
    )
    message = f"{message} {goal.doubt_of_count(solution)}".strip()
    if solution.ending == Ending.OUT_OF_TIME:
        message += " " + tr("The time limit was reached.")
    if not highs.available():
        message += " " + tr("Some proofs need the solver HiGHS, from {library}", library=highs.why_unavailable())
    return message


def _warn_of_count(question: Question, solution: Solution, layout: Layout) -> None:
    study, goal, cost = layout.study, question.goal, layout.study.cost_text(layout.cost)
    if not layout.new:
        if not solution.proven:
            reason = tr("No site that helps was found")
        elif not goal.USES_COUNT or question.is_plain:
            reason = tr("The existing facilities already suffice")
        else:
            reason = tr("No site on offer does better")
        achieved = goal.achieved(_in_full(layout, question.among))
        study.feedback.warn(tr("{reason}: {achieved}. No new facility was placed.", reason=reason, achieved=achieved))
    elif not goal.USES_COUNT:
        return
    elif layout.new < goal.count and layout.new >= question.problem.space.room:
        study.feedback.warn(
            tr(
                "Only {new} of the {count} new facilities were placed, since each candidate takes one at most.",
                new=layout.new,
                count=goal.count,
            )
        )
    elif layout.new < goal.count and not solution.proven:
        study.feedback.warn(
            tr("Only {new} of the {count} new facilities were found to help.", new=layout.new, count=goal.count)
        )
    elif layout.new < goal.count:
        study.feedback.warn(
            tr(
                "Only {new} of the {count} new facilities can help: another would not improve the answer.",
                new=layout.new,
                count=goal.count,
            )
        )
    elif goal.worst_trip_decides and not question.is_one_for_all and study.settings.due == 1:
        worst = int(solution.plan.costs.argmax())
        if solution.plan.least_for(worst) >= layout.cost * (1 - PRECISION):
            study.feedback.warn(
                tr(
                    "More facilities cannot lower the worst trip, and fewer may already suffice: one place "
                    "({which}) costs {cost} even from its own best site.",
                    which=study.mention([question.points[worst]]),
                    cost=cost,
                )
            )
