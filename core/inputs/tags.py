"""OpenStreetMap's tags, from the columns in which GDAL, QuickOSM, OSMnx, osm2pgsql and Geofabrik leave them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..streets.building import classes, osm
from ..streets.building.speeds import listed
from ..support.arrays import Array
from ..support.feedback import Feedback
from .layer import Layer
from .packed_tags import LISTS, cut_between_pairs, unpack

PACKED = ("other_tags", "tags", "all_tags")
OSMNX_ID, OSMNX_REVERSED = "osmid", "reversed"
WAY_IDS = (OSMNX_ID, "osm_id")
# Some programs write a key's colon as an underscore, and a shapefile keeps ten letters of it.
_SPELLINGS = {name: key for key in sorted(osm.KEYS) for name in (key, key.replace(":", "_"))}
_UNSIDED = [name[:10] for name, key in _SPELLINGS.items() if not key.endswith((":forward", ":backward"))]
_SHORTENED = [name[:10] for name in _SPELLINGS]
KEY_OF = {name[:10]: key for name, key in _SPELLINGS.items() if _SHORTENED.count(name[:10]) == 1}
# motor_vehi is motor_vehicle, though motor_vehicle:forward starts the same.
KEY_OF |= {name[:10]: key for name, key in _SPELLINGS.items() if ":" not in key and _UNSIDED.count(name[:10]) == 1}
KEY_OF |= _SPELLINGS | {"fclass": "highway"}
NULLS = ("nan", "null", "<na>")
# A list as GDAL writes it into a text field, and as PostgreSQL prints it.
STORED_LIST = re.compile(r"\(\d+:(.*)\)|\{(.*)\}")


class LineTags(NamedTuple):
    # The distinct sets of tags that matter to travel, and each feature's place among them.
    sets: list[dict[str, str]]
    place: Array
    # Whether the layer is OpenStreetMap's.
    is_osm: bool
    # For each feature: whether its tags were cut off, and whether OSMnx made it of several ways.
    cut: Array
    merged: Array

    def each(self, values: Sequence[Any]) -> Array:
        """From a value for each set to one for each feature."""
        return np.asarray(np.array(values)[self.place])


def tag_columns(names: Iterable[str]) -> list[str]:
    return [name for name in names if name.lower() in (*KEY_OF, *PACKED, *WAY_IDS, OSMNX_REVERSED)]


def read_tags(layer: Layer, feedback: Feedback) -> LineTags:
    """A column wins over the same key among the packed tags."""
    columns = {name.lower(): values for name, values in layer.columns.items()}
    own = [(KEY_OF[name], values) for name, values in columns.items() if name in KEY_OF]
    packed = [columns[name] for name in PACKED if name in columns]
    is_reversed = columns.get(OSMNX_REVERSED) if OSMNX_ID in columns else None
    count, has_packed_tags = layer.shapes.count, False
    place, cut = np.zeros(count, np.intp), np.zeros(count, dtype=bool)
    places: dict[tuple[tuple[str, str], ...], int] = {}
    for row in range(count if own or packed else 0):
        if row % 10_000 == 0:
            feedback.check()
        pairs = []
        for values in packed:
            unpacked = unpack(values[row])
            pairs += [(name, value) for key, value in unpacked.pairs if (name := str(key).lower()) in osm.KEYS]
            cut[row] |= unpacked.is_cut
        has_packed_tags |= bool(pairs)
        pairs += [(key, values[row]) for key, values in own]
        tags = {key: text for key, value in pairs if value is not None and (text := tag_text(value))}
        if is_reversed is not None and plain_text(is_reversed[row]) in classes.YES:
            tags = {_other_side(key): text for key, text in tags.items()}
        place[row] = places.setdefault(tuple(tags.items()), len(places))

    for values in packed:
        cut |= cut_between_pairs(values)
    sets = [dict(tags) for tags in places] or [{}]
    is_osm = _is_osm(sets, np.bincount(place, minlength=len(sets)), has_packed_tags)
    merged = np.zeros(count, dtype=bool)
    if OSMNX_ID in columns:
        merged[:] = [len(listed(tag_text(value))) > 1 for value in columns[OSMNX_ID]]
    return LineTags(sets if is_osm else _only_plain_flags(sets), place, is_osm, cut, merged)


def same_way(layer: Layer, rows: Array) -> Array:
    """For each of these lines, a number that it shares with the other pieces of its way in the same direction."""
    columns = {name.lower(): values for name, values in layer.columns.items()}
    ids = next((columns[name] for name in WAY_IDS if name in columns), [None] * layer.shapes.count)
    is_reversed = columns.get(OSMNX_REVERSED, [None] * layer.shapes.count)
    ways: dict[Any, int] = {}
    keys = [(tag_text(ids[row]) or row, tag_text(is_reversed[row])) for row in rows.tolist()]
    return np.array([ways.setdefault(key, len(ways)) for key in keys], np.intp)


def plain_text(value: Any) -> str:
    """In lower case and without spaces around it. Null is empty, and 1.0 is 1."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else str(value).strip().lower()
    return "" if text in NULLS else text


def tag_text(value: Any) -> str:
    """A list in any form becomes [a, b]."""
    if isinstance(value, LISTS):
        values = [text for each in value if (text := plain_text(each))]
        return f"[{', '.join(values)}]" if len(values) > 1 else "".join(values)
    text = plain_text(value)
    if text[:1] in "({" and (stored := STORED_LIST.fullmatch(text)):
        return f"[{stored[1] or stored[2] or ''}]"
    return text


def _other_side(key: str) -> str:
    """OSMnx draws a street again for the way back, but leaves its tags as they were."""
    stem, _, side = key.rpartition(":")
    return {"forward": f"{stem}:backward", "backward": f"{stem}:forward"}.get(side, key)


def _is_osm(sets: list[dict[str, str]], lines: Array, has_packed_tags: bool) -> bool:
    """A council's own fields may well be called highway, railway or boundary, so the values must tell."""
    classed = [index for index, tags in enumerate(sets) if "highway" in tags]
    known = [index for index in classed if classes.has_known_class(sets[index]) and sets[index]["highway"] != "no"]
    return bool(lines[known].sum() > lines[classed].sum() / 2) or has_packed_tags


def _only_plain_flags(sets: list[dict[str, str]]) -> list[dict[str, str]]:
    """Anyone's field called bridge or tunnel means what it says, if it holds nothing but yes and no."""
    plain = [
        key
        for key, values in classes.THROUGH.items()
        if all(tags[key] in values | classes.NO for tags in sets if key in tags) and key != "highway"
    ]
    return [{key: tags[key] for key in plain if key in tags} for tags in sets]
