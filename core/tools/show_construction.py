"""Show the construction."""

from __future__ import annotations

from collections.abc import Collection
from itertools import combinations, product

import numpy as np

from ..answers.siting import Siting
from ..geometry.boxes import Box
from ..geometry.shapes import SHELL, Shapes
from ..grid.arc_minima import arc_minima
from ..grid.boundary import edge_minima
from ..grid.envelope import Envelope
from ..grid.equipolygon import clip_path, equipolygon
from ..inputs.layer import Inputs
from ..inputs.settings import Settings
from ..inputs.strays import warn_of_strays
from ..inputs.study import Study
from ..land.arcs import Outline
from ..support.arrays import Array
from ..support.feedback import Feedback
from ..support.text import tr
from .outcome import Annotation, Column, MapKey, Outcome, Table

COMPASS_SIDES = ("north-east", "south-east", "south-west", "north-west")
# Nearly equal weights give a closed equipolygon the size of a continent, so it is cut this many frames out.
FARTHEST_FRAMES = 20


def run(inputs: Inputs, settings: Settings, wanted: Collection[str], feedback: Feedback) -> Outcome:
    study = Study.read(inputs, settings, feedback)
    siting = Siting.find(study)
    warn_of_strays(study, [siting.binding])
    feedback.info(
        tr(
            "At step {steps}, the optimum without constraints is {free}. On permitted land it is {cost}.",
            steps=len(siting.optimum.free.steps),
            free=study.cost_text(siting.optimum.free.cost),
            cost=study.cost_text(siting.cost),
        )
    )
    builders = {"STEPS": _steps, "EQUIPOLYGONS": _equipolygons, "FRAME": _frame, "EDGES": _edges}
    layers: dict[str, Table | Annotation] = {name: build(siting) for name, build in builders.items() if name in wanted}
    x, y = study.coordinates(siting.site)[:, 0].tolist()
    return Outcome(
        study.projection.crs, {"COST": siting.cost, "X": x, "Y": y, **study.numbers}, layers, key=MapKey.of(study)
    )


def _steps(siting: Siting) -> Table:
    study, steps = siting.study, siting.optimum.free.steps
    columns = {
        "step": Column(int, range(1, len(steps) + 1)),
        "cost": Column(float, [step.cost for step in steps]),
        "points": Column(str, [", ".join(map(str, study.ids(list(step.points)))) for step in steps]),
    }
    return Table.points(study, study.grid.diagonal_to_plane(np.array([step.site for step in steps]).T), columns)


def _equipolygons(siting: Siting) -> Table:
    study, demand = siting.study, siting.demand
    first_use: dict[tuple[int, int], int] = {}
    for number, step in enumerate(siting.optimum.free.steps, 1):
        for pair in combinations(sorted(set(step.points)), 2):
            first_use.setdefault(pair, number)
    extent = Box.around(np.array([demand.x, demand.y]))
    size = float((extent.high - extent.low).max()) or 1.0
    frame, far = extent.grown(size / 4), extent.grown(min(FARTHEST_FRAMES * size, size + 1e6))
    rows = []
    for pair, number in first_use.items():
        study.feedback.check()
        path = equipolygon(demand.take(list(pair)), frame.low, frame.high)
        closed = demand.weight[pair[0]] != demand.weight[pair[1]]
        rows += [(run, number, pair, path.shape[1] - 1, closed) for run in clip_path(path, far.low, far.high)]
    ids = Column.of(study.inputs.demand.ids[study.rows[[point for row in rows for point in row[2]]]])
    columns = {
        "step": Column(int, [row[1] for row in rows]),
        "first": ids.take(range(0, 2 * len(rows), 2)),
        "second": ids.take(range(1, 2 * len(rows), 2)),
        "sides": Column(int, [row[3] for row in rows]),
        "closed": Column(int, [row[4] for row in rows]),
    }
    return Table.lines(study, [study.grid.to_plane(row[0]) for row in rows], columns)


def _sides(study: Study) -> dict[tuple[int, int], str]:
    """Where the cost rises along this axis with this sign, the side of the rectangle that lies behind dominates."""

    def bearing_of_side(rising: tuple[int, int]) -> float:
        behind = -rising[1] * np.eye(2)[rising[0]]
        return float(study.projection.bearing_of(study.grid.diagonal_to_plane(behind))) % 360

    return dict(zip(sorted(product((0, 1), (1, -1)), key=bearing_of_side), COMPASS_SIDES))


def _frame(siting: Siting) -> Table:
    """As the cost rises, the corners of its rectangle trace the borders between the four zones."""
    study, envelope, enclosing = siting.study, Envelope(siting.demand), Box.around(siting.demand.uv)
    shown = Box.around(np.concatenate([enclosing.ends, *(piece.ends for piece in siting.optimum.pieces)], axis=1))
    if study.land:
        nearby, vertices = shown.grown(2 * float((shown.high - shown.low).max())), study.land.landmarks
        shown = Box.around(np.concatenate([shown.ends, vertices[:, nearby.meets(vertices, vertices)]], axis=1))
    shown = shown.grown(float((shown.high - shown.low).max()) / 10 or 1.0)
    lowest, highest = siting.optimum.free.cost, float(envelope.at(shown.ring).cost.max())
    bends = envelope.break_costs()
    bends = np.unique(bends[(bends > lowest * (1 + 1e-9)) & (bends < highest)])
    levels = [lowest, *bends[:: len(bends) // 1000 + 1], highest]
    low, high = np.array([envelope.demand.rectangle(level).ends for level in levels]).T

    rings, kinds, sides = [], [], []
    if (enclosing.high > enclosing.low).all():
        rings, kinds, sides = [enclosing.ring], ["rectangle"], [""]
    for (axis, sign), side in _sides(study).items():
        own = (high if sign > 0 else low)[axis]
        ring = np.array(
            [
                np.concatenate([own, own[::-1], own[:1]]),
                np.concatenate([high[1 - axis], low[1 - axis, ::-1], high[1 - axis, :1]]),
            ]
        )
        rings.append(ring[[axis, 1 - axis]])
        kinds.append("zone")
        sides.append(side)
    shapes = Shapes.each(SHELL, [study.grid.diagonal_to_plane(ring) for ring in rings])
    return Table.polygons(
        study, shapes, {"kind": Column(str, kinds), "side": Column(str, [side or None for side in sides])}
    )


def _edges(siting: Siting) -> Table:
    study, land, envelope = siting.study, siting.study.land, Envelope(siting.demand)
    lines: list[Array] = []
    sites = np.empty((2, 0))
    if land and land.obstacles and not (land.allowed or land.clearance):
        # An angle below zero makes every vertex a corner.
        outline = land.outline or Outline.fit(land.obstacles, -1)
        lines, sites = outline.lines(), study.grid.plane_to_diagonal(arc_minima(outline, envelope, land.frame))
    elif land:
        start, end = land.view(None).edges
        start, end = (points[:, (start != end).any(axis=0)] for points in (start, end))
        lines = list(np.stack([start.T, end.T], axis=2))
        sites = edge_minima(envelope, study.grid.plane_to_diagonal(start), study.grid.plane_to_diagonal(end))
    sides, best_cost = _sides(study), siting.cost
    worst, (x, y) = envelope.at(sites), study.coordinates(study.grid.diagonal_to_plane(sites))
    if lines and siting.cost > siting.optimum.free.cost:
        # The chords of an arc may just miss its optimum.
        best_cost = max(best_cost, float(worst.cost.min()))
    columns = {
        "cost": Column(float, worst.cost),
        "x": Column(float, x),
        "y": Column(float, y),
        "side": Column(str, [sides[int(axis), int(sign)] for axis, sign in zip(worst.axis, np.sign(worst.slope))]),
        "best": Column(int, worst.cost <= best_cost * (1 + 1e-9)),
    }
    return Table.lines(study, lines, columns)
