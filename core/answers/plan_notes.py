"""What the log says of a plan: how good it is, whom it leaves outside, and what it changes."""

from __future__ import annotations

from ..plans import FEWEST, MOST_PEOPLE, Plan
from ..plans.bounds import PRECISION
from ..plans.solvers import highs
from ..support.text import number, tr
from .layout import Layout
from .planning import Question


def explain(question: Question, plan: Plan, layout: Layout) -> None:
    feedback = layout.study.feedback
    if plan.proven:
        result = tr("{result}, which is proven optimal {on}.", result=_result(question, layout), on=layout.way.on_what)
        feedback.info(result)
    else:
        feedback.warn(_unproven(question, plan, layout))
    if question.today:
        feedback.info(before_and_after(question.today, layout))
    say_who_is_outside(layout)
    _warn_of_count(question, plan, layout)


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


def cost_name(layout: Layout) -> str:
    share = layout.share
    return (
        tr("the worst trip") if share.is_everyone else tr("the longest trip for {share}%", share=number(share.percent))
    )


def say_who_is_outside(layout: Layout) -> None:
    study, outside = layout.study, layout.outside
    if len(outside):
        study.feedback.info(
            tr(
                "Beyond {standard}, and still served from the nearest facility: {people} of the {total} people, at "
                "{count:,} of the places ({which}). The worst trip of anyone is {worst}.",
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


def _result(question: Question, layout: Layout) -> str:
    study = layout.study
    if question.goal.kind == MOST_PEOPLE:
        served = tr(
            "{served} are within {limit}", served=_percent(layout.served), limit=study.cost_text(layout.standard)
        )
    else:
        served = tr("{what} is {cost}", what=cost_name(layout), cost=study.cost_text(layout.cost))
    if layout.new == 1:
        return tr("With 1 new facility {served}", served=served)
    return tr("With {new} new facilities {served}", new=layout.new, served=served)


def _unproven(question: Question, plan: Plan, layout: Layout) -> str:
    if plan.served_bound is None:
        bound = tr("be below {bound}", bound=layout.study.cost_text(plan.lower_bound))
    else:
        bound = tr("serve more than {bound}", bound=_percent(plan.served_bound))
    message = tr(
        "This answer is not proven. {result}, and no answer with as many can {bound} {on}.",
        result=_result(question, layout),
        bound=bound,
        on=layout.way.on_what,
    )
    if question.goal.kind == FEWEST and plan.fewest < layout.new:
        message += " " + tr("As few as {fewest} might meet the limit.", fewest=plan.fewest)
    if plan.out_of_time:
        message += " " + tr("The time limit was reached.")
    if not highs.available():
        message += " " + tr("A proof needs the solver HiGHS, from {library}", library=highs.why_unavailable())
    return message


def _warn_of_count(question: Question, plan: Plan, layout: Layout) -> None:
    study, goal, cost = layout.study, question.goal, layout.study.cost_text(layout.cost)
    if not layout.new:
        reason = (
            tr("The existing facilities already suffice")
            if goal.kind == FEWEST or question.is_plain
            else tr("No site on offer helps anyone")
        )
        study.feedback.warn(
            tr(
                "{reason}: {what} is {cost}. No new facility was placed.",
                reason=reason,
                what=cost_name(layout),
                cost=cost,
            )
        )
    elif goal.kind == FEWEST:
        return
    elif layout.new < goal.count:
        study.feedback.warn(
            tr(
                "Only {new} of the {count} new facilities can help: every demand point is then served as well "
                "as it can "
                "be.",
                new=layout.new,
                count=goal.count,
            )
        )
    elif not goal.counts_people and not question.is_one_for_all:
        worst = int(plan.service.costs.argmax())
        if plan.service.least_for(worst) >= layout.cost * (1 - PRECISION):
            study.feedback.warn(
                tr(
                    "More facilities cannot lower the worst trip, and fewer may already suffice: {feature} "
                    "costs {cost} "
                    "even from its own best site.",
                    feature=study.inputs.demand.title(study.rows[question.points[worst]]),
                    cost=cost,
                )
            )
