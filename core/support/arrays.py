"""Array types and small array helpers. Coordinates are always shaped (2, n): a row of x and a row of y."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]
else:
    Array = np.ndarray

# The relative error that a short chain of floating-point operations can build up.
ROUNDING = 16 * float(np.finfo(float).eps)


def blocks(count: int, size: int = 1 << 15) -> Iterator[slice]:
    """Cut range(count) into slices; the default size keeps a few float arrays in the processor's cache."""
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def offsets(counts: Array) -> Array:
    """Where each of several runs starts, with the total length at the end."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.intp)


def ranks(counts: Array) -> tuple[Array, Array]:
    """For runs of these lengths laid end to end, each element's run and its place in that run."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - offsets(counts)[run]


def first_of_each(key: Array, value: Array) -> Array:
    """For each distinct key in ascending order, the index of its lowest value."""
    order, is_first = sort_by(key, value)
    return np.asarray(order[is_first])


def sort_by(key: Array, value: Array) -> tuple[Array, Array]:
    """The order of np.lexsort((value, key)), and where in it each key begins. Values are sorted only where need be."""
    order = np.argsort(key, kind="stable")
    key, value = key[order], value[order]
    is_first = np.ones(len(key), dtype=bool)
    is_first[1:] = key[1:] != key[:-1]
    if (is_amiss := ~is_first[1:] & ~(value[1:] >= value[:-1])).any():
        run = np.cumsum(is_first)
        places = np.flatnonzero(np.bincount(run[1:][is_amiss], minlength=run[-1] + 1)[run])
        order[places] = order[places[np.lexsort((value[places], run[places]))]]
    return order, is_first


def columns(rows: Array, index: Array) -> Array:
    """rows[:, index], but several times quicker, and with each row in one piece, which speeds what follows."""
    return np.asarray(rows.take(index, axis=1))


def first_at_each_place(points: Array) -> Array:
    """The indices that np.unique(points, axis=1) keeps. As complex numbers, points sort several times quicker."""
    return np.asarray(np.unique(points[0] + 1j * points[1], return_index=True)[1])


def cross(first: Array, second: Array) -> Array:
    product: Array = first[0] * second[1] - first[1] * second[0]
    return product


def norm(vectors: Array) -> Array:
    lengths: Array = np.hypot(vectors[0], vectors[1])
    return lengths
