"""What a tool hands back to a front door, under the names of its Processing outputs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ..geometry.shapes import LINE, Shapes
from ..inputs.layer import Crs, Layer
from ..inputs.study import Study
from ..land import polygons
from ..support.arrays import Array

LONGEST_FIELD_NAME = 10


class Column(NamedTuple):
    """`kind` is int, float or str. None and NaN are null."""

    kind: type
    values: Sequence[Any] | Array

    @classmethod
    def of(cls, values: Sequence[Any] | Array) -> Column:
        """For the user's own values, such as ids and groups."""
        listed = values.tolist() if isinstance(values, np.ndarray) else list(values)
        kinds = {type(value) for value in listed if value is not None}
        if kinds and kinds <= {int, bool}:
            return cls(int, listed)
        if kinds and kinds <= {int, float}:
            return cls(float, listed)
        return cls(str, [None if value is None else str(value) for value in listed])

    def take(self, rows: Iterable[int]) -> Column:
        if isinstance(self.values, np.ndarray) and isinstance(rows, np.ndarray):
            return Column(self.kind, self.values[rows])
        return Column(self.kind, [self.values[row] for row in rows])

    def plain(self) -> list[Any]:
        """As Python's own types, which is all that QGIS accepts."""
        values = self.values.tolist() if isinstance(self.values, np.ndarray) else self.values
        return [None if value is None or value != value else self.kind(value) for value in values]


@dataclass(frozen=True, eq=False)
class Table:
    """A new layer. `geometry` is Point, LineString, MultiPolygon or NoGeometry."""

    geometry: str
    shapes: Shapes
    columns: dict[str, Column]

    @classmethod
    def points(cls, study: Study, points: Array, columns: dict[str, Column]) -> Table:
        """Like the next two, this takes geometry in the working plane."""
        return cls("Point", study.projection.to_output(Shapes.points(points)), columns)

    @classmethod
    def lines(cls, study: Study, lines: Sequence[Array], columns: dict[str, Column]) -> Table:
        return cls("LineString", study.projection.to_output(Shapes.each(LINE, lines)), columns)

    @classmethod
    def polygons(cls, study: Study, shapes: Shapes, columns: dict[str, Column]) -> Table:
        output = study.projection.to_output(shapes)
        if study.land:
            # Rings that touch in the plane can cross once they are rounded to the output's coordinates.
            output = polygons.to_shapes(polygons.load_repaired(output, study.feedback)[0])
        return cls("MultiPolygon", output, columns)


@dataclass(frozen=True, eq=False)
class Annotation:
    """Some rows of an input layer, such as "demand", with columns added."""

    source: str
    # In ascending order. A row that comes twice is written twice.
    rows: Array
    columns: dict[str, Column]
    # New lines for the rows. The columns then replace any of the same names, which would describe the old ones.
    redrawn: Shapes | None = None

    @classmethod
    def of_demand(cls, study: Study, costs: Array, metres: Array, binding: Array, **more: Column) -> Annotation:
        """From each demand point's values, and the binding points. A multipoint takes its worst-served part's."""
        worst = study.worst_parts(costs)
        columns = {
            "mm_cost": Column(float, costs[worst]),
            "mm_dist_m": Column(float, metres[worst]),
            "mm_binds": Column(int, np.isin(worst, binding)),
        }
        return cls(
            "demand", study.rows[worst], columns | {name: column.take(worst) for name, column in more.items()}
        ).with_ids(study.inputs.demand)

    def with_ids(self, layer: Layer) -> Annotation:
        """So that the ids in a message can be found in the output, whose own ids are new."""
        ids = layer.ids[self.rows]
        return replace(
            self, columns={"mm_id": Column(int, ids) if ids.dtype.kind in "iu" else Column.of(ids), **self.columns}
        )

    @property
    def repeats_rows(self) -> bool:
        return not np.diff(self.rows).all()

    def replaces(self, name: str) -> bool:
        return self.redrawn is not None and name.lower() in self.columns

    def names_beside(self, taken: Iterable[str]) -> list[str]:
        """The added columns' names, numbered where the user's layer has them already."""
        names = [name for name in taken if not self.replaces(name)]
        for name in self.columns:
            names.append(free_name(name, names))
        return names[-len(self.columns) :]


def free_name(name: str, taken: Iterable[str]) -> str:
    used, free, copy = {each.lower() for each in taken}, name, 1
    while free in used:
        copy += 1
        free = name[: LONGEST_FIELD_NAME - len(f"_{copy}")].rstrip("_") + f"_{copy}"
    return free


class MapKey(NamedTuple):
    """What a front door needs to know, besides the layers, to draw them as the report does."""

    # Of the costs.
    unit: str = ""
    by_street: bool = False
    limit: float | None = None
    people_field: str | None = None
    # The candidate that the report names, by its id; and if it goes by people, the leaders' ids and shares served.
    winner: Any = None
    shares: tuple[tuple[Any, str], ...] = ()

    @classmethod
    def of(cls, study: Study) -> MapKey:
        return cls(study.unit, study.roads is not None, study.settings.cost_limit, study.inputs.people_field)


@dataclass(frozen=True, eq=False)
class Outcome:
    crs: Crs | None
    numbers: dict[str, Any]
    layers: dict[str, Table | Annotation] = field(default_factory=dict)
    report: str | None = None
    key: MapKey = field(default_factory=MapKey)
    # Layers that were not asked for, and how to make them.
    later: dict[str, Callable[[], Table | Annotation]] = field(default_factory=dict)

    @classmethod
    def of(
        cls, study: Study, numbers: dict[str, Any], wanted: Collection[str], **makers: Callable[[], Table | Annotation]
    ) -> Outcome:
        layers = {name: make() for name, make in makers.items() if name in wanted}
        later = {name: make for name, make in makers.items() if name not in wanted}
        return cls(study.projection.crs, numbers, layers, key=MapKey.of(study), later=later)

    def with_report(self, report: str) -> Outcome:
        return replace(self, report=report)
