"""All of a line's tags in one value: hstore, JSON, a dict, or any of those written as text."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..support.arrays import Array

_QUOTED = r'"((?:[^"\\]|\\.)*)"'
HSTORE_PAIR = re.compile(rf"{_QUOTED}\s*=>\s*(?:{_QUOTED}|NULL)")
BARE_HSTORE_PAIR = re.compile(r'([\w:]+)\s*=>\s*([^,"]*)')
# In JSON or a printed dict. A bare value is whole only if something follows it.
DICT_PAIR = re.compile(r"""["']([\w:]+)["']\s*:\s*(?:"([^"]*)"|'([^']*)'|(\[[^\]]*\]|[\w.-]+(?=\s*[,}])))""")
# A Shapefile keeps so many bytes of a text.
SHAPEFILE_BYTES = 254
LISTS = (list, tuple, set, np.ndarray)


class Unpacked(NamedTuple):
    pairs: Iterable[tuple[Any, Any]]
    # Whether the text ends in the middle, so that some tags are lost.
    is_cut: bool = False


def unpack(value: Any) -> Unpacked:
    """Text that is none of these forms, such as a remark, has no pairs."""
    if isinstance(value, Mapping):
        return Unpacked(value.items())
    if isinstance(value, LISTS):
        # As Arrow and Parquet give a map.
        return Unpacked(tuple(pair) for pair in value if isinstance(pair, LISTS) and len(pair) == 2)
    if isinstance(value, (bytes, bytearray)):
        value = value.decode(errors="replace")
    if not isinstance(value, str):
        return Unpacked(())
    text = value.strip()
    if text.startswith("{"):
        return _from_dict_text(text)
    return _from_hstore(text) if "=>" in text else Unpacked(())


def cut_between_pairs(values: Iterable[Any]) -> Array:
    """Such text looks whole. But it fills a Shapefile's field, in a column where none is longer."""
    texts = (value if isinstance(value, str) and value.endswith('"') else "" for value in values)
    sizes = np.array([len(text.encode(errors="replace")) for text in texts])
    return np.asarray((sizes == SHAPEFILE_BYTES) & (sizes.max(initial=0) == SHAPEFILE_BYTES))


def _from_dict_text(text: str) -> Unpacked:
    try:
        return Unpacked(json.loads(text).items())
    except ValueError:
        pairs = [(key, "".join(spellings)) for key, *spellings in DICT_PAIR.findall(text)]
        return Unpacked(pairs, is_cut=not text.endswith("}"))


def _from_hstore(text: str) -> Unpacked:
    if not text.startswith('"'):
        return Unpacked(BARE_HSTORE_PAIR.findall(text))
    pairs = list(HSTORE_PAIR.finditer(text))
    ends_with_a_pair = bool(pairs) and pairs[-1].end() == len(text)
    return Unpacked([(pair[1], pair[2]) for pair in pairs], is_cut=not ends_with_a_pair)
