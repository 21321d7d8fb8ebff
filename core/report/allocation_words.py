"""The sentences about an allocation, which the log and the report share."""

from __future__ import annotations

import numpy as np

from ..answers.allocating import DISTANCE, ROOM, SIZE, Placing
from ..answers.plan_notes import trip_name
from ..support.text import tr
from . import words


def headline(placing: Placing) -> str:
    study, plan = placing.study, placing.plan
    told = {"facilities": _facilities(placing), "all": words.everyone(study), "on": placing.way.on_what}
    if not plan.placed:
        return tr("{facilities} can take none of the {all}{within}, {on}.", within=_within(placing), **told)
    if placing.found.worst_first:
        trips = tr("no {trip} over {cost}", trip=trip_name(study), cost=words.cost(study, plan.worst))
    else:
        trips = tr("a mean trip of {mean}", mean=words.cost(study, plan.mean)) + _within(placing, tr(" and none over "))
    if not plan.unplaced:
        return tr("{facilities} can take all of the {all}, with {trips}, {on}.", trips=trips, **told)
    return tr(
        "{facilities} can take {placed} of the {all}, with {trips}, {on}. That leaves {unplaced} without a place.",
        placed=words.heads(study, plan.placed, words.down),
        unplaced=words.heads(study, plan.unplaced, words.up),
        trips=trips,
        **told,
    )


def _facilities(placing: Placing) -> str:
    standing, new = len(placing.existing.rows), placing.new
    today = tr("today's facility") if standing == 1 else tr("today's {count} facilities", count=words.count(standing))
    if not new:
        return words.capital(today) if standing else tr("The candidates")
    added = tr("one new facility") if new == 1 else tr("{count} new facilities", count=words.count(new))
    both = tr("{added} and {today}", added=added, today=today) if standing else added
    return tr("Chosen {among}, {both}", among=_among(placing), both=both)


def _among(placing: Placing) -> str:
    count = len(placing.candidates.rows)
    return tr("among the {count:,} candidates", count=count) if count > 1 else tr("from a single candidate")


def _within(placing: Placing, before: str = "") -> str:
    limit = placing.study.settings.cost_limit
    return "" if limit is None else (before or tr(" within ")) + words.standard(placing.study, limit)


def causes(placing: Placing) -> list[str]:
    """A sentence or two for each cause of people having no place."""
    study, told, free = placing.study, [], float((placing.capacity - placing.loads).sum())
    for cause in (ROOM, DISTANCE, SIZE):
        if not len(places := np.flatnonzero(placing.cause == cause)):
            continue
        places = places[np.argsort(-placing.unplaced[places], kind="stable")]
        values = {
            "people": words.heads(study, placing.unplaced[places].sum(), words.up),
            "which": study.mention(placing.points[places]),
            "within": _within(placing),
        }
        if cause == DISTANCE:
            told.append(tr("Distance is the cause for {people}, who have no facility{within} ({which}).", **values))
        elif cause == SIZE:
            template = (
                "Size is the cause for {people}, whose places are each larger than any facility ({which}). To place "
                "them, let places be split."
            )
            told.append(tr(template, **values))
        else:
            told.append(tr("Room is the cause for {people}: no facility{within} can take them.", **values))
            told[-1] += _room_elsewhere(placing, free)
    return told


def _room_elsewhere(placing: Placing, free: float) -> str:
    study, settings = placing.study, placing.study.settings
    if free <= 1e-9 * placing.capacity.sum():
        return tr(" All are full, with {total} in all.", total=words.heads(study, placing.capacity.sum(), words.down))
    reasons = [tr("too far from them")] * (settings.cost_limit is not None)
    reasons += [tr("too little for a whole place, which is not split")] * (not settings.split)
    return tr(
        " There is room for {free} more, but it is {why}.", free=words.rounded(free), why=tr(", or ").join(reasons)
    )


def proof(placing: Placing) -> str:
    study, found, plan = placing.study, placing.found, placing.plan
    rules = [] if study.settings.split else [tr("each place kept whole")]
    if study.settings.count:
        rules.append(tr("up to {count} new {among}", count=words.count(study.settings.count), among=_among(placing)))
    if study.settings.cost_limit is not None:
        rules.append(tr("everyone") + _within(placing))
    scope = tr("With {rules}", rules=words.listed([tr("these capacities"), *rules]))
    proven, doubts = [], []
    if plan.unplaced and found.unplaced.is_met:
        proven.append(tr("places more"))
    elif plan.unplaced:
        fewest = words.rounded(found.unplaced.least, words.down)
        doubts.append(tr("at least {fewest} must go without a place", fewest=fewest))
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
