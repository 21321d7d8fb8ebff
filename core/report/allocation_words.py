"""The sentences about an allocation, which the log and the report share."""

from __future__ import annotations

import numpy as np

from ..answers.allocating import DISTANCE, ROOM, SIZE, Placing
from ..answers.plan_notes import trip_name
from ..answers.question_words import among_candidates
from ..plans.solution import Ending
from ..support.text import tr
from . import words


def headline(placing: Placing) -> str:
    return words.with_skipped(placing.study, _who_is_placed(placing)) + _who_is_not(placing)


def _who_is_placed(placing: Placing) -> str:
    study, plan, trip = placing.study, placing.plan, trip_name(placing.study)
    told = {"facilities": _facilities(placing), "all": words.everyone(study), "on": placing.way.on_what}
    if not plan.placed:
        return tr("{facilities} can take none of the {all}{within}, {on}.", within=_within(placing), **told)
    if placing.found.worst_first:
        trips = tr("no {trip} over {cost}", trip=trip, cost=words.cost(study, plan.worst))
    else:
        trips = tr("a mean trip of {mean}", mean=words.cost(study, plan.mean))
        trips += _within(placing, tr(" and no {trip} over ", trip=trip))
    if not plan.unplaced:
        return tr("{facilities} can take all of the {all}, with {trips}, {on}.", trips=trips, **told)
    # Both figures are rounded, and must not come to look the same.
    most = np.round(study.share.total) - 1 if study.share.total >= 100 else np.inf
    placed = words.heads(study, min(plan.placed, most), words.down)
    return tr("{facilities} can take {placed} of the {all}, with {trips}, {on}.", placed=placed, trips=trips, **told)


def _who_is_not(placing: Placing) -> str:
    if not (placing.plan.placed and placing.plan.unplaced):
        return ""
    unplaced = words.heads(placing.study, placing.plan.unplaced, words.up)
    others = tr(" of the others") if placing.study.numbers["SKIPPED"] else ""
    return tr(" That leaves {unplaced}{others} without a place.", unplaced=unplaced, others=others)


def _facilities(placing: Placing) -> str:
    standing, new = len(placing.existing.rows), placing.new
    today = tr("Today's facility") if standing == 1 else tr("Today's {count} facilities", count=words.count(standing))
    if not new:
        return today if standing else tr("The candidates")
    added = tr("one new facility") if new == 1 else tr("{count} new facilities", count=words.count(new))
    both = tr("{today} and {added}", added=added, today=today) if standing else words.capital(added)
    return tr("{both}, chosen {among},", among=_among(placing), both=both)


def _among(placing: Placing) -> str:
    return among_candidates(len(placing.candidates.rows))


def _within(placing: Placing, before: str = "") -> str:
    limit = placing.study.settings.cost_limit
    return "" if limit is None else (before or tr(" within ")) + words.standard(placing.study, limit)


def causes(placing: Placing) -> list[str]:
    """A sentence or two for each cause of people having no place."""
    study, told = placing.study, []
    for cause, reason in ((ROOM, _room), (DISTANCE, _distance), (SIZE, _size)):
        if len(places := np.flatnonzero(placing.cause == cause)):
            places = places[np.argsort(-placing.unplaced[places], kind="stable")]
            people = words.heads(study, placing.unplaced[places].sum(), words.up)
            told.append(reason(placing, people, study.mention(placing.points[places])))
    return told


def _distance(placing: Placing, people: str, which: str) -> str:
    return tr(
        "Distance is the cause for {people}, who have no facility{within}{usable} ({which}).",
        people=people,
        within=_within(placing),
        usable="" if placing.capacity.all() else tr(" that takes anyone"),
        which=which,
    )


def _size(placing: Placing, people: str, which: str) -> str:
    told = tr(
        "Size is the cause for {people}, who live where there are more than any one facility{within} can take "
        "({which}). To place them, let places be split",
        people=people,
        within=_within(placing),
        which=which,
    )
    may_open_more = placing.new < placing.study.settings.count
    return told + ("." if _free(placing) or may_open_more else tr(", and add room.") + _all_full(placing))


def _room(placing: Placing, people: str, which: str) -> str:
    settings, found = placing.study.settings, placing.found
    if _free(placing) and found.ending is Ending.OUT_OF_TIME and not found.unplaced.is_met:
        return tr("For {people}, no room was found in the time. A longer search may place more.", people=people)
    told = tr(
        "Room is the cause for {people}: no facility{within} can take them.", people=people, within=_within(placing)
    )
    if not _free(placing):
        return told + _all_full(placing)
    reasons = [tr("too far from them")] * (settings.cost_limit is not None)
    reasons += [tr("too little for all who live in one place, unless it may be split")] * (not settings.split)
    return told + tr(
        " There is room for {free} more, but it is {why}.",
        free=words.rounded(_free(placing)),
        why=tr(", or ").join(reasons),
    )


def _free(placing: Placing) -> float:
    free = float((placing.capacity - placing.loads).sum())
    return free if free > 1e-9 * placing.capacity.sum() else 0.0


def _all_full(placing: Placing) -> str:
    total = words.heads(placing.study, placing.capacity.sum(), words.down)
    return tr(" Every facility is full, with {total} in all.", total=total)


def proof(placing: Placing) -> str:
    study, found, plan = placing.study, placing.found, placing.plan
    rules = [] if study.settings.split else [tr("the people of each place kept together")]
    if study.settings.count:
        count = words.count(min(study.settings.count, len(placing.candidates.rows)))
        rules.append(tr("up to {count} new {among}", count=count, among=_among(placing)))
    if study.settings.cost_limit is not None:
        rules.append(_within(placing, tr("no {trip} over ", trip=trip_name(study))))
    scope = tr("With {rules}", rules=words.listed([tr("these capacities"), *rules]))
    proven, doubts = [], []
    if plan.unplaced and found.unplaced.is_met:
        proven.append(tr("places more"))
    elif plan.unplaced:
        fewest = words.rounded(found.unplaced.least, words.down)
        least = tr("at least {fewest} must go without a place", fewest=fewest)
        doubts.append(least if found.unplaced.least else tr("a better one might place everyone"))
    as_many = tr(" for as many") * bool(plan.unplaced)
    if plan.placed and found.worst_first and found.worst.is_met:
        proven.append(tr("has a shorter worst trip") + as_many)
    elif plan.placed and found.worst_first:
        least = words.cost(study, found.worst.least, words.down)
        doubts.append(tr("the worst trip{many} is at least {least}", many=as_many, least=least))
    then = tr(" with no longer a worst trip") if found.worst_first else as_many
    if plan.placed and found.total.is_met:
        proven.append(tr("has a lower mean") + then)
    elif plan.placed:
        least = words.cost(study, found.mean_bound, words.down)
        gap = words.percent(100 * (1 - found.total.least / plan.total), words.up)
        doubts.append(tr("the mean{then} is at least {least}, or at best {gap} lower", then=then, least=least, gap=gap))
    claim = tr(
        "{scope}, it is proven that no plan{grid} {claims}.",
        scope=scope,
        grid=words.on_that_grid(study),
        claims=tr(", or ").join(proven),
    )
    if not doubts:
        return claim
    doubt = tr("This plan is not proven to be the best, but {doubts}.", doubts=words.listed(doubts))
    return f"{claim} {doubt}" if proven else f"{scope}: {doubt[0].lower()}{doubt[1:]}"
