"""What a front door hands to the core: plain data, and a way to transform coordinates."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, Union

import numpy as np

from ..geometry.shapes import Shapes, Transform
from ..support.arrays import Array
from ..support.errors import InputError
from ..support.text import SHOWN_IDS, id_list, tr

# A numeric array, where NaN is null, or a list of anything, where None is.
Values = Union[Array, Sequence[Any]]

# What a field that holds names is usually called.
NAME_FIELDS = r"(?i)nam|naam|nom|nimi|navn|title|label|street|address|desc"
LONGEST_NAME = 60
SHOWN_NAMES = 3
# The sites of "Locate a facility" have these fields. The first marks the one that counts, among some as good.
RECOMMENDED = ("best", "mean_cost", "piece")
# The sites of a plan with a delay field keep their delays in this one.
OWN_DELAY = "mm_turnout"
# The sites of an allocation keep their capacities in the first of these, and are known by having them all.
OWN_CAPACITY, *ALLOCATED = ("capacity", "facility", "existing", "served", "people")
# These are fields of either layer of facilities, and so are given by name.
FACILITY_FIELDS = ("delay_field", "capacity_field")
STREET_FIELDS = (
    "speed_field",
    "direction_field",
    "through_field",
    "minutes_field",
    "from_level_field",
    "to_level_field",
)


class Crs(Protocol):
    """A coordinate reference system. QGIS provides one kind and pyproj another."""

    @property
    def name(self) -> str: ...

    @property
    def geographic(self) -> bool: ...

    @property
    def metres_per_unit(self) -> float:
        """For a projected CRS."""

    def parse(self, definition: str) -> Crs:
        """Another CRS of the same kind, from an authority code or a PROJ string."""

    def to(self, other: Any) -> Transform | None:
        """None if the two are the same. A transform gives NaN or infinity for each point on which it fails."""


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    crs: Crs | None
    shapes: Shapes
    # What the user knows each feature by.
    ids: Array
    columns: Mapping[str, Values] = field(default_factory=dict)
    # Gives the display names of the features with these ids, if they have any.
    namer: Callable[[Sequence[Any]], Sequence[str]] | None = None
    # In words: the selection or filter that these features are the result of.
    subset: str = ""
    # Gives the street of the features in these rows, as in "near High Street", if there is one.
    placer: Callable[[Sequence[int] | Array], list[str]] | None = None

    @property
    def has_names(self) -> bool:
        return self.namer is not None

    def names(self, rows: Sequence[int] | Array) -> list[str]:
        """Empty where a feature has none."""
        names = self.namer(self.ids[np.asarray(rows, np.intp)].tolist()) if self.namer else [""] * len(rows)
        names = [" ".join(name.split()) for name in names]
        return [name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…" for name in names]

    def places(self, rows: Sequence[int] | Array) -> list[str]:
        return self.placer(rows) if self.placer else [""] * len(rows)

    def titles(self, rows: Sequence[int] | Array, noun: str = "") -> list[str]:
        """For messages: as in "Store_7 (id 6)", "near High Street (id 6)", or else "feature 6"."""
        return [
            tr("{name} (id {id})", name=name, id=self.ids[row]) if name else f"{noun or tr('feature')} {self.ids[row]}"
            for row, name in zip(rows, self._names_or_places(rows))
        ]

    def title(self, row: int, noun: str = "") -> str:
        """For the subject of a sentence, which a street cannot be."""
        return replace(self, placer=None).titles([row], noun)[0]

    def mention(self, rows: Sequence[int] | Array) -> str:
        """The first few of these features, for the brackets of a message."""
        shown = np.asarray(rows[:SHOWN_NAMES], np.intp)
        if any(self._names_or_places(shown)):
            return ", ".join(self.titles(shown, tr("id"))) + ", …" * (len(rows) > len(shown))
        ids = id_list(self.ids[np.asarray(rows[: SHOWN_IDS + 1], np.intp)])
        return tr("id {id}", id=ids) if len(rows) == 1 else tr("ids {ids}", ids=ids)

    def _names_or_places(self, rows: Sequence[int] | Array) -> list[str]:
        names = self.names(rows)
        if all(names):
            return names
        return [name or place for name, place in zip(names, self.places(rows))]


def without_ids(message: str) -> str:
    """The log gives the id after each name, to find the row by. A report keeps only those that stand alone."""
    message = re.sub(r" \(id [^()]*\)(?=\)|, [^()]+(\(id |\)))", "", message)
    return re.sub(r"(?<=\()ids? |(?<=, )id ", "no. ", message)


@dataclass(frozen=True, eq=False)
class Inputs:
    """Everything that is not a plain setting, named after its Processing parameter."""

    demand: Layer
    weight_field: str | None = None
    response_field: str | None = None
    people_field: str | None = None
    group_field: str | None = None
    obstacles: Layer | None = None
    allowed: Layer | None = None
    streets: Layer | None = None
    speed_field: str | None = None
    direction_field: str | None = None
    through_field: str | None = None
    candidates: Layer | None = None
    existing: Layer | None = None
    working_crs: Crs | None = None
    minutes_field: str | None = None
    from_level_field: str | None = None
    to_level_field: str | None = None
    delay_field: str | None = None
    time_field: str | None = None
    district_field: str | None = None
    # For each existing feature.
    may_close: Array | None = None
    plans: tuple[Layer, ...] = ()
    capacity_field: str | None = None
    direction_fields: tuple[str, ...] | None = None

    @property
    def weight_fields(self) -> list[str]:
        """All that multiply distance, each once."""
        return list(dict.fromkeys(filter(None, [self.weight_field, *(self.direction_fields or ())])))

    @property
    def street_fields(self) -> list[str]:
        """Those that are given."""
        return [name for role in STREET_FIELDS if (name := getattr(self, role))]

    @classmethod
    def of(cls, **given: Any) -> Inputs:
        """In a tool with no demand, the streets take its place as the layer that sets the CRS."""
        return cls(**{"demand": given.get("streets"), **given})


def plan_columns(names: Collection[str]) -> list[str]:
    """Which of a plan's columns a front door must read, besides the one that the user names."""
    return [*(RECOMMENDED if set(RECOMMENDED) <= set(names) else ()), *([OWN_DELAY] if OWN_DELAY in names else ())]


def facility_columns(names: Collection[str]) -> list[str]:
    """The same, for existing facilities and candidates."""
    return [OWN_CAPACITY] if {OWN_CAPACITY, *ALLOCATED} <= set(names) else []


def missing_field(layer: str, name: str, fields: Sequence[str]) -> InputError:
    return InputError(
        tr(
            "Layer '{layer}' has no field '{name}'. Its fields are: {fields}.",
            layer=layer,
            name=name,
            fields=", ".join(fields),
        )
    )
