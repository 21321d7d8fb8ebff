"""From a street layer to a router, with a warning for all the demand that joins it badly."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..grid import Box
from ..shapes import Shapes
from ..streets import Places, Router
from ..streets.nearest import Nearest
from ..streets.network import Network
from ..text import id_list, number, tr
from .layer import Layer
from .study import Study
from .values import read_numbers

LONG_WALK = 500.0


def read_router(study: Study) -> Router:
    """Solve on the connected part that most demand is nearest to. The rest walks to that part: nobody is left out."""
    layer, lines, feedback = study.inputs.streets, study.streets, study.feedback
    if layer is None or lines is None:
        raise InputError(tr("Measuring along the streets needs a street layer. Choose one."))
    slowness = _slowness(layer, study)
    network, (edge, along, walk), cut_off = _main_part(study, lines, slowness, study.settings.join_crossings)
    if len(cut_off):
        ids = study.ids(cut_off)
        message = tr(
            "{count} demand feature(s) are nearest to streets that are cut off from the main network (ids {ids}). "
            "They were joined to the main network by a straight walk, which may understate their trips.",
            count=len(ids),
            ids=id_list(ids),
        )
        if not study.settings.join_crossings and len(left := _main_part(study, lines, slowness, True)[2]) < len(
            cut_off
        ):
            message += " " + tr(
                "Turn on 'Join streets where they cross' (JOIN_CROSSINGS), which would leave {count} cut off.",
                count=len(study.ids(left)),
            )
        feedback.warn(message)
        edge[cut_off], along[cut_off], walk_on = Nearest(network.segments, feedback).to(study.points[:, cut_off])
    if len(far := study.ids(np.flatnonzero(walk > LONG_WALK))):
        feedback.warn(
            tr(
                "{count} demand feature(s) are far from any street, by {least} to {most} m (ids {ids}). The straight "
                "walk to the nearest street counts in their trips. Check that the streets cover the demand.",
                count=len(far),
                least=number(LONG_WALK),
                most=number(round(walk.max())),
                ids=id_list(far),
            )
        )
    if len(cut_off):
        walk[cut_off] = walk_on
    network, nodes = network.split(edge, along)
    return Router(network, study.demand, nodes, walk, feedback)


def permitted_places(study: Study, router: Router) -> Places:
    count = len(router.network.lengths)
    edge, first, last = np.arange(count), np.zeros(count), np.ones(count)
    if study.land:
        window = Box.around(study.grid.plane_to_diagonal(np.concatenate(router.network.segments, axis=1)))
        edge, first, last = study.land.view(window).stretches(router.network.segments)
        if not len(edge):
            raise study.land.why_no_site(lambda land: len(land.view(window).stretches(router.network.segments)[0]) > 0)
    return Places(edge, first, last, np.zeros(len(edge)))


def _main_part(
    study: Study, lines: Shapes, slowness: Array, join_crossings: bool
) -> tuple[Network, tuple[Array, Array, Array], Array]:
    """That part; where each demand point joins it, and its walk to the nearest street; and the points cut off."""
    network = Network.build(lines, slowness, study.settings.snap_tolerance, join_crossings, study.feedback)
    edge, along, walk = Nearest(network.segments, study.feedback).to(study.points)
    parts = network.parts()
    served, length = np.bincount(parts[edge], minlength=parts.max() + 1), np.bincount(parts, network.lengths)
    main = parts == np.lexsort((length, served))[-1]
    return network.keep(main), (np.cumsum(main)[edge] - 1, along, walk), np.flatnonzero(~main[edge])


def _slowness(layer: Layer, study: Study) -> Array:
    if not (field := study.inputs.speed_field):
        return np.ones(layer.shapes.count)
    speed = read_numbers(layer, field, study.feedback)
    if (unknown := ~(speed > 0)).any():
        study.feedback.warn(
            tr(
                "{count} street(s) of layer '{layer}' have a null, blank or zero speed in field '{field}', and were "
                "given {speed} km/h (ids {ids}). To close a street, filter it out.",
                count=np.count_nonzero(unknown),
                layer=layer.name,
                field=field,
                speed=number(study.settings.speed),
                ids=id_list(layer.ids[unknown]),
            )
        )
    return np.asarray(study.settings.speed / np.where(unknown, study.settings.speed, speed))
