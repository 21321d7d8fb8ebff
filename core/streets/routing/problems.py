"""Flaws in a network: likely missed junctions, islands and one-way traps."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...geometry.segments import point_at
from ...support.arrays import Array, first_of_each
from ...support.feedback import Feedback
from ..building.network import NO_PART, Network, components
from ..building.survey import Survey
from .graph import NO_LENGTH, Graph

# A dead end this many metres from another street was probably meant to join it.
LIKELY_GAP = 3.0
# A shorter way round is not worth a planner's time.
LEAST_DETOUR = 25.0


class Misses(NamedTuple):
    """Likely missed junctions: the two segments of each, and the places along them, shaped (2, misses)."""

    segment: Array
    along: Array
    xy: Array
    gap: Array
    is_crossing: Array


class Problems(NamedTuple):
    xy: Array
    kind: Array
    # NaN where there is no way round.
    detour: Array
    # The metres of street that are cut off; NaN where there is a way round.
    length: Array


def find_misses(survey: Survey, crossing_among: Array | None = None) -> Misses:
    dead_ends = np.flatnonzero(survey.is_street_tip & (survey.degree == 1))
    near = survey.beside_other_streets(dead_ends, LIKELY_GAP)
    near = near.only(first_of_each(near.node, near.distance))
    # Two dead ends that face each other are one gap.
    facing = np.where(near.along == 1, survey.ends[1, near.segment], survey.ends[0, near.segment])
    near = near.only(~((near.along % 1 == 0) & (facing < near.node) & np.isin(facing, near.node)))
    own = survey.segments_at(near.node)[1]
    first, along, second, second_along = survey.crossings(crossing_among)
    segment = np.array([np.append(own, first), np.append(near.segment, second)])
    places = np.array([np.append(survey.ends[1, own] == near.node, along), np.append(near.along, second_along)])
    gap = np.append(near.distance, np.zeros(len(first)))
    return Misses(
        segment, places, point_at(survey.segments, segment[0], places[0]), gap, np.arange(len(gap)) >= len(own)
    )


def number_parts(network: Network) -> Array:
    """Each segment's part, from 1 for the main network. What hangs together outside that is one part."""
    part, streets = network.round_trip_parts(), network.metres * ~network.through
    main = np.zeros(len(part), dtype=bool)
    if (part != NO_PART).any():
        main = part == np.bincount(part[part != NO_PART], streets[part != NO_PART] + NO_LENGTH).argmax()
    # Each end on the main network gets a node of its own, so that no two traps join through it.
    count = network.nodes.shape[1]
    ends = network.ends[:, ~main]
    ends = np.where(np.isin(ends, network.ends[:, main]), count + np.arange(ends.size).reshape(ends.shape), ends)
    rest = np.unique(components(count + ends.size, *ends)[ends[0]], return_inverse=True)[1]
    rank = np.argsort(np.argsort(-np.bincount(rest, network.metres[~main]), kind="stable"))
    numbers = np.ones(len(part), np.intp)
    numbers[~main] = rank[rest] + 1 + main.any()
    return numbers


def find_problems(survey: Survey, network: Network, parts: Array, feedback: Feedback) -> Problems:
    """The worst come first. `network` has the segments of `survey`, and `parts` is from `number_parts`."""
    lengths = np.bincount(parts, network.metres)
    misses = find_misses(survey)
    detour = WaysRound(network, misses, feedback).detours()
    smaller = np.where(np.isinf(detour), lengths[parts[misses.segment].max(axis=0, initial=0)], np.nan)
    kinds = np.where(misses.is_crossing, "crossing", "gap")
    missed = Problems(misses.xy, kinds, np.where(np.isinf(detour), np.nan, detour), smaller)
    worth_it = detour >= LEAST_DETOUR
    found = [Problems(*(column[..., worth_it] for column in missed)), _cut_off(network, parts, lengths)]
    problems = Problems(*(np.concatenate(column, axis=-1) for column in zip(*found)))
    order = np.argsort(-np.fmax(problems.detour, problems.length), kind="stable")
    return Problems(*(column[..., order] for column in problems))


def _cut_off(network: Network, parts: Array, lengths: Array) -> Problems:
    """A trap is marked where it leaves or meets the main network, and an island on its longest segment."""
    touches = np.isin(network.ends, network.ends[:, parts == 1])
    rest = np.flatnonzero(parts > 1)
    marked = rest[first_of_each(parts[rest], np.where(touches.any(axis=0), -np.inf, -network.metres)[rest])]
    is_trap = touches[:, marked].any(axis=0)
    xy = point_at(network.segments, marked, np.where(is_trap, ~touches[0, marked], 0.5))
    return Problems(xy, np.where(is_trap, "trap", "island"), np.full(len(marked), np.nan), lengths[parts[marked]])


class WaysRound:
    """Metres along the streets, in either direction, to and between the two sides of each miss."""

    def __init__(self, network: Network, misses: Misses, feedback: Feedback, others: tuple[Array, Array] | None = None):
        """`others` are further places, as segments and places along them."""
        segment, along = others or (np.empty(0, np.intp), np.empty(0))
        two_way = replace(network, slowness=np.ones(network.ends.shape))
        split, nodes = two_way.split(np.append(misses.segment, segment), np.append(misses.along, along))
        self._graph, self._misses, self._feedback = Graph(split, nodes, feedback), misses, feedback
        junctions = self._graph.junction_of[nodes]
        self._sides, self._others = junctions[: misses.segment.size].reshape(2, -1), junctions[misses.segment.size :]

    def detours(self) -> Array:
        """Infinite where there is no way round."""
        graph, detour = self._graph, np.full(self._sides.shape[1], np.inf)
        component = components(graph.size, *graph.ends)
        for index in np.flatnonzero(component[self._sides[0]] == component[self._sides[1]]).tolist():
            # Most ways round are short, and a search that stops early is much quicker.
            for limit in (500.0, 5000.0, np.inf):
                self._feedback.check()
                detour[index] = graph.lengths_to(self._sides[0, index], limit)[self._sides[1, index]]
                if detour[index] < np.inf:
                    break
        return np.asarray(detour - self._misses.gap)

    def savings(self, pairs: list[tuple[int, int]]) -> tuple[Array, Array]:
        """The way between each pair of the other places, and what each miss would save, shaped (pairs, misses)."""
        needed = {index for pair in pairs for index in pair}
        found = {}
        for index in needed:
            self._feedback.check()
            lengths = self._graph.lengths_to(self._others[index])
            found[index] = lengths[self._sides], lengths[self._others]
        ways = np.array([found[first][1][second] for first, second in pairs])
        across = np.array([(found[first][0] + found[second][0][::-1]).min(axis=0) for first, second in pairs])
        return ways, ways[:, None] - across - self._misses.gap
