"""What an answer on the grid really costs by street."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..inputs.layer import Layer
from ..inputs.routing import Routing
from ..inputs.street_layer import read_roads
from ..inputs.study import Study
from ..support.arrays import Array
from ..support.errors import InputError, MissingLibraryError
from ..support.feedback import Muted
from ..support.text import tr
from . import question_words
from .layout import is_within

# The streets reach the demand if no more than this share of it is off their network.
MOST_OFF = 0.1
SAMPLE_SIZE = 2000
# Beyond this share, the grid is a poor guide.
LARGE_DIFFERENCE = 0.1


class StreetCheck(NamedTuple):
    cost: float
    # Whether the point that sets it walks straight to the network from afar.
    rests_on_a_walk: bool
    # Then it holds a delay and a spread that the grid's cost does not.
    is_fitted: bool
    # The percentage within the standard, if there is one.
    served: float | None
    on_what: str


def no_guide_to_the_best() -> str:
    return tr(
        "That does not show how near the best it is by street, where other sites, or fewer, may do better: 'Locate "
        "facilities on the streets' finds those."
    )


def check_by_street(study: Study, on_grid: float, groups: Sequence[tuple[Array, Array | slice]]) -> StreetCheck | None:
    """Each group is some sites in the working plane, and the points that they serve. None if the streets cannot say."""
    if study.inputs.streets is None or (routing := _routing(study, study.inputs.streets)) is None:
        return None
    router, costs = routing.router, np.zeros(len(study.demand))
    for sites, points in groups:
        costs[points] = router.trips(router.sites_at(sites)).costs[points]
    routed, limit = routing.study, study.settings.cost_limit
    cost = routed.share.cost(costs)
    check = StreetCheck(
        cost,
        rests_on_a_walk=bool(((routing.cut_off | routing.far) & (costs == cost)).any()),
        is_fitted=routed.trip_fit is not None,
        served=None if limit is None else routed.share.served(costs, limit, is_within(routed, costs, limit)),
        on_what=question_words.travel(routed),
    )
    message = tr(
        "By street, this answer costs {cost}, against {grid} on the grid.",
        cost=study.cost_text(cost),
        grid=study.cost_text(on_grid),
    )
    if check.rests_on_a_walk:
        message += " " + tr("That trip includes a straight walk from off the network.")
    if check.is_fitted:
        advice = tr("Only the first is fitted to recorded trips: use 'Locate facilities on the streets'.")
        study.feedback.warn(f"{message} {advice}", first=True)
    elif abs(cost - on_grid) > LARGE_DIFFERENCE * on_grid + study.settings.cost_per_metre:
        advice = tr("The grid is a poor guide here: use 'Locate facilities on the streets'.")
        study.feedback.warn(f"{message} {advice}", first=True)
    else:
        study.feedback.info(f"{message} {no_guide_to_the_best()}")
    return check


def _routing(study: Study, layer: Layer) -> Routing | None:
    """Streets that were given only for their bearing must not stop the run, or slow it."""
    if study.directions is not None:
        study.feedback.warn_of_detail(
            tr("The answer was not measured on the streets, which have no weights by direction.")
        )
        return None
    quiet = Muted(study.feedback)
    stride = len(study.demand) // SAMPLE_SIZE + 1
    try:
        roads = read_roads(layer, study.inputs, study.settings, study.projection, quiet)
        routed = replace(study, feedback=quiet).on_roads(roads)
        mended = Routing.mended(routed)
        routing = Routing.read(routed.only(np.arange(0, len(study.demand), stride)), mended)
        if (routing.cut_off | routing.far).mean() <= MOST_OFF:
            return routing if stride == 1 else Routing.read(routed, mended)
        reason = tr("they do not reach all the demand as one network.")
    except (InputError, MissingLibraryError) as error:
        reason = str(error)
    study.feedback.info(tr("The answer was not measured on the streets: {reason}", reason=reason))
    return None
