"""Trips from given sites that use private roads only at their start and their end, wherever that is quickest.

The search for sites works on roads that are cut once for all (private_roads.py). This checks its answer.
"""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array, first_of_each
from ...support.feedback import Feedback
from ...support.libraries import need
from ..building.joining import nearest_among
from ..building.network import NO_PART, Network
from .graph import NO_LENGTH

LEAVING, PUBLIC, ARRIVING = range(3)


def lengths_by_any_entrance(network: Network, starts: Array, walks: Array, ends: Array, feedback: Feedback) -> Array:
    """To each end from its nearest start, after that one's walk. Both are places on the streets of `network`."""
    part = network.round_trip_parts()
    segment, along, _ = nearest_among(network, part != NO_PART, np.hstack([starts, ends]), feedback)
    network, nodes = network.split(segment, along)
    # A public street that only a private road leads to or from is part of the trip's start or end.
    public_part = np.full(len(network.private), NO_PART)
    public_part[~network.private] = network.keep(~network.private).round_trip_parts()
    is_main = public_part == np.bincount(public_part + 1, network.metres * (public_part != NO_PART)).argmax() - 1

    count, every = network.nodes.shape[1], np.arange(network.nodes.shape[1])
    tails, heads = network.ends.ravel(), network.ends[::-1].ravel()
    lengths = (network.slowness * np.maximum(network.metres, NO_LENGTH)).ravel()
    is_open = np.isfinite(lengths)
    at_the_ends, in_the_middle = is_open & np.tile(~is_main, 2), is_open & np.tile(~network.private, 2)
    is_on_main = np.isin(every, network.ends[:, is_main])
    stages = {
        LEAVING: at_the_ends & ~is_on_main[tails],
        PUBLIC: in_the_middle,
        ARRIVING: at_the_ends & ~is_on_main[heads],
    }
    # The network three times over, with a free step from each copy to the next, and one node before all the starts.
    links = [
        (stage * count + tails[arcs], stage * count + heads[arcs], lengths[arcs]) for stage, arcs in stages.items()
    ]
    links += [(stage * count + every, (stage + 1) * count + every, np.zeros(count)) for stage in (LEAVING, PUBLIC)]
    links.append((np.full(len(walks), 3 * count), nodes[: len(walks)], walks))
    tails, heads, lengths = (np.concatenate(column) for column in zip(*links))
    kept = first_of_each(tails.astype(np.int64) * (3 * count + 1) + heads, lengths)
    entries = np.maximum(lengths[kept], NO_LENGTH), (tails[kept].astype(np.int32), heads[kept].astype(np.int32))
    feedback.check()
    matrix = need("scipy.sparse").csr_matrix(entries, shape=(3 * count + 1,) * 2)
    found = need("scipy.sparse.csgraph").dijkstra(matrix, indices=3 * count)
    return np.asarray(found[ARRIVING * count + nodes[len(walks) :]])
