"""Private roads and tracks serve the homes on them, and are no short cut.

Each place on them belongs to the public junction from which it is quickest to reach: its entrance. Where the land of
two entrances meets, the road is cut, so no trip can go in by one and out by another.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...support.arrays import Array, first_of_each
from ...support.libraries import need
from .network import NO_PART, Network

# The metres that a cut takes out: more than rounding, so that a home at the junction beside it joins the junction.
GAP = 0.05
NOWHERE = -1
# So many times as slow, so that only a trip with no other way goes against a public one-way street.
AGAINST_PUBLIC_ONE_WAY = 10


def without_short_cuts(network: Network) -> Network:
    """Every place that could be reached and left still can."""
    if not network.private.any():
        return network
    part = network.round_trip_parts()
    public_part = np.full(len(part), NO_PART)
    public_part[~network.private] = network.keep(~network.private).round_trip_parts()
    is_main = _reached_in_public(network, part, public_part)
    # Public streets behind a private road hang on the main ones too.
    hanging = np.flatnonzero((part != NO_PART) & (public_part == NO_PART) & ~is_main)
    lengths, entrance, is_way_in = _ways_in(network, is_main, public_part, hanging)
    is_link = (entrance[network.ends[0, hanging]] != entrance[network.ends[1, hanging]]) & ~is_way_in
    was_reachable = part != NO_PART
    network, source = _cut(network, hanging[is_link], lengths)
    # A cut leaves a one-way road with no way out, which only a facility on that very road would need.
    is_stranded = (network.round_trip_parts() == NO_PART) & was_reachable[source]
    way_out = network.slowness.min(axis=0) * np.where(network.private, 1, AGAINST_PUBLIC_ONE_WAY)
    return replace(network, slowness=np.where(is_stranded & np.isinf(network.slowness), way_out, network.slowness))


def _reached_in_public(network: Network, part: Array, public_part: Array) -> Array:
    """The public segments that the longest public part of their own part leads to, with no private road between."""
    is_inner = public_part != NO_PART
    metres = np.bincount(public_part[is_inner], network.metres[is_inner])
    starts = network.ends[0, is_inner][first_of_each(part[is_inner], -metres[public_part[is_inner]])]
    if not len(starts):
        return np.zeros(len(part), dtype=bool)
    arcs, count = np.isfinite(network.slowness) & ~network.private & (part != NO_PART), network.nodes.shape[1]
    ends = network.ends[arcs].astype(np.int32), network.ends[::-1][arcs].astype(np.int32)
    links = need("scipy.sparse").csr_matrix((np.ones(len(ends[0])), ends), shape=(count, count))
    is_reached = np.isfinite(need("scipy.sparse.csgraph").dijkstra(links, indices=starts, min_only=True))
    return np.asarray((arcs & is_reached[network.ends]).any(axis=0))


def _ways_in(network: Network, is_main: Array, public_part: Array, hanging: Array) -> tuple[Array, Array, Array]:
    """Each node's length from the main public streets, and its entrance; and which hanging segments those ways use."""
    count, is_behind = network.nodes.shape[1], (public_part != NO_PART) & ~is_main
    main_nodes, nodes_behind = np.unique(network.ends[:, is_main]), network.ends[:, is_behind].ravel()
    public_nodes = np.append(main_nodes, nodes_behind)
    # Public streets behind a private road are one place to the search, so that only one way leads in to them.
    place, leaders, parts_behind = np.arange(count), np.zeros(count, np.intp), np.tile(public_part[is_behind], 2)
    leaders[parts_behind] = nodes_behind
    place[nodes_behind] = leaders[parts_behind]

    tails, heads = network.ends[:, hanging].ravel(), network.ends[::-1, hanging].ravel()
    costs = (network.slowness[:, hanging] * network.metres[hanging]).ravel()
    arcs = np.flatnonzero(np.isfinite(costs) & (place[tails] != place[heads]))
    arcs = arcs[first_of_each(place[tails[arcs]].astype(np.int64) * count + place[heads[arcs]], costs[arcs])]
    if not (len(arcs) and is_main.any()):
        return np.zeros(count), _entrances(count, public_nodes, arcs[:0], arcs[:0]), np.zeros(len(hanging), dtype=bool)
    ends = place[tails[arcs]].astype(np.int32), place[heads[arcs]].astype(np.int32)
    links = need("scipy.sparse").csr_matrix((costs[arcs], ends), shape=(count, count))
    lengths, previous, _ = need("scipy.sparse.csgraph").dijkstra(
        links, indices=main_nodes, return_predecessors=True, min_only=True
    )
    taken = arcs[previous[place[heads[arcs]]] == place[tails[arcs]]]
    is_way_in = np.isin(np.arange(len(hanging)), taken % len(hanging))
    return lengths[place], _entrances(count, public_nodes, tails[taken], heads[taken]), is_way_in


def _entrances(count: int, public_nodes: Array, tails: Array, heads: Array) -> Array:
    """The last public node on the way in to each node, which follows these arcs; NOWHERE if there is none."""
    back = np.arange(count)
    back[heads] = tails
    back[public_nodes] = public_nodes
    while (back[back] != back).any():
        back = back[back]
    return np.where(np.isin(back, public_nodes), back, NOWHERE)


def _cut(network: Network, segments: Array, lengths: Array) -> tuple[Network, Array]:
    """With a gap in each of these segments where the ways in from its two ends meet; and each part's segment."""
    metres, (forward, backward) = network.metres[segments], network.slowness[:, segments]
    at_tail, at_head = lengths[network.ends[:, segments]]
    two_way = np.isfinite(forward + backward)
    ahead, back = np.where(two_way, forward, 1), np.where(two_way, backward, 1)
    meeting = np.where(two_way, (at_head - at_tail + metres * back) / (ahead + back), np.isfinite(forward) * metres)
    gap = np.minimum(GAP, metres)
    first = (meeting - gap / 2).clip(0, metres - gap)
    along = np.concatenate([first / metres, np.minimum((first + gap) / metres, 1)])

    numbered = replace(network, feature=np.arange(len(network.feature)))
    split, nodes = numbered.split(np.tile(segments, 2), along)
    gap_starts = np.full(len(network.feature), NOWHERE)
    gap_starts[segments] = nodes[: len(segments)]
    kept = split.keep(split.ends[0] != gap_starts[split.feature])
    return replace(kept, feature=network.feature[kept.feature]), kept.feature
