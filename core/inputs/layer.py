"""What a front door hands to the core: plain data, and a way to transform coordinates."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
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
# The sites of "Locate a facility" have these fields. The first marks the one that counts, among some as good.
RECOMMENDED = ("best", "mean_cost", "piece")
# The sites of a plan with a delay field keep their delays in this one.
OWN_DELAY = "mm_turnout"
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

    @property
    def has_names(self) -> bool:
        return self.namer is not None

    def names(self, rows: Sequence[int] | Array) -> list[str]:
        """Empty where a feature has none."""
        names = self.namer(self.ids[np.asarray(rows, np.intp)].tolist()) if self.namer else [""] * len(rows)
        names = [" ".join(name.split()) for name in names]
        return [name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…" for name in names]

    def titles(self, rows: Sequence[int] | Array, noun: str = "") -> list[str]:
        """As in "Store_7 (id 6)", or with no name "feature 6"."""
        return [
            tr("{name} (id {id})", name=name, id=self.ids[row]) if name else f"{noun or tr('feature')} {self.ids[row]}"
            for row, name in zip(rows, self.names(rows))
        ]

    def title(self, row: int, noun: str = "") -> str:
        return self.titles([row], noun)[0]

    def listing(self, rows: Sequence[int] | Array) -> str:
        """The first few of these features, by their names if they have any."""
        shown = np.asarray(rows[: SHOWN_IDS + 1], np.intp)
        return id_list(self.titles(shown) if any(self.names(shown)) else self.ids[shown])

    def mention(self, rows: Sequence[int] | Array) -> str:
        """The same, for the brackets of a message."""
        if any(self.names(rows[: SHOWN_IDS + 1])):
            return self.listing(rows)
        return tr("id {id}", id=self.listing(rows)) if len(rows) == 1 else tr("ids {ids}", ids=self.listing(rows))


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


def missing_field(layer: str, name: str, fields: Sequence[str]) -> InputError:
    return InputError(
        tr(
            "Layer '{layer}' has no field '{name}'. Its fields are: {fields}.",
            layer=layer,
            name=name,
            fields=", ".join(fields),
        )
    )
