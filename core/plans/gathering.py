"""Gathering points that lie together and cost alike. Any gathering gives true bounds, and a good one tight ones."""

from __future__ import annotations

import numpy as np

from ..support.arrays import Array

TRIES = 6
# The count of groups changes about as this power of the cells' size.
GROWTH = 1.4
# A point stays by itself if it has the people of this many groups.
HEAVY = 4
# Odd numbers that mix a point's cells into one key. Two that clash only share a group.
MIXERS = np.array([0x1F123BB5159A55E5, 0x2545F4914F6CDD1D, 0x369DEA0F31A53F85, 0x27BB2EE687B0B0FD, 0x5851F42D4C957F2D])


def gather(xy: Array, weight: Array, base: Array, people: Array, most: int, apart: Array | None = None) -> Array:
    """Each point's group, numbered from 0. Points with different values in `apart` share none."""
    count = len(people)
    if count <= most:
        return np.arange(count)
    spread = float(np.abs(xy - np.median(xy, axis=1, keepdims=True)).mean()) or 1.0
    # In lengths: a weight that is 1% higher is as bad as being 1% of a typical trip farther off.
    traits = [*xy, base / weight, np.log(weight) * spread / 2]
    own = np.zeros(count, np.int64) if apart is None else apart.astype(np.int64)
    own = np.where(people > HEAVY * people.sum() / most, -1 - np.arange(count), own) * MIXERS[-1]
    cell = 4 * spread / np.sqrt(most)
    tried: list[tuple[bool, int, int, Array]] = []
    for _ in range(TRIES):
        keys = own + sum(np.floor(trait / cell).astype(np.int64) * mixer for trait, mixer in zip(traits, MIXERS))
        groups = len(np.unique(keys))
        tried.append((groups > most, abs(groups - most), len(tried), keys))
        if 0.85 * most <= groups <= most:
            break
        cell = max(cell * (groups / (0.93 * most)) ** (1 / GROWTH), 1e-6 * spread)
    return np.asarray(np.unique(min(tried)[-1], return_inverse=True)[1])


def least_of_each(values: Array, group: Array, count: int) -> Array:
    """Infinite for a group with no value."""
    least = np.full(count, np.inf)
    if len(group) == count and (np.diff(group) > 0).all():
        return np.array(values, dtype=float)
    order = np.argsort(group, kind="stable")
    firsts = np.flatnonzero(np.diff(group[order], prepend=-1))
    if len(firsts):
        least[group[order[firsts]]] = np.minimum.reduceat(values[order], firsts)
    return least
