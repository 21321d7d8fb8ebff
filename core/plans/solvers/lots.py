"""A parcel has room for one facility. `lots` has each site's parcel, or NO_LOT for all."""

from __future__ import annotations

import numpy as np

from ...support.arrays import Array

NO_LOT = -1


def one_on_each(chosen: Array, lots: Array) -> Array:
    """A second site on a lot becomes a copy of the first."""
    if (lots[chosen] == NO_LOT).all():
        return chosen.copy()
    _, first, place = np.unique(lots[chosen], return_index=True, return_inverse=True)
    return np.asarray(chosen[first[place]])


def clashes(sites: Array, chosen: Array, lots: Array) -> Array:
    """Whether putting each site in each slot would share a lot with another slot, shaped (sites, slots)."""
    same = (lots[sites, None] == lots[chosen]) & (lots[chosen] != NO_LOT)
    return np.asarray(same.sum(axis=1, keepdims=True) > same)
