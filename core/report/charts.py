"""The histogram, the curve, the scatter plot and the street rose."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ..grid.bearing import GridFit
from ..support.arrays import Array
from ..support.palette import BLUE, CATEGORIES, GREY, INK, PALE, VERMILION
from ..support.text import number, tr
from . import svg

LEFT, RIGHT, TOP, BOTTOM = 84, 24, 12, 46
MOST_IN_LEGEND = 8


class _Axes:
    def __init__(
        self, width: int, height: int, top_x: float, top_y: float, labels: tuple[str, str], numbered: bool = False
    ) -> None:
        """If the things along x are `numbered`, there is no 0."""
        self._size, self._top, self._labels, self._numbered = (width, height), (top_x, top_y), labels, numbered

    def pixels(self, x: Array | list[float], y: Array | list[float]) -> Array:
        (width, height), (top_x, top_y) = self._size, self._top
        return np.array(
            [
                LEFT + np.divide(x, top_x) * (width - LEFT - RIGHT),
                height - BOTTOM - np.divide(y, top_y) * (height - TOP - BOTTOM),
            ]
        )

    def picture(self, description: str, elements: list[str], least_y_step: float = 0, whole_x: bool = False) -> str:
        (width, height), (top_x, top_y) = self._size, self._top
        frame = [
            svg.text((width + LEFT) / 2, height - 6, self._labels[0]),
            svg.text(14, height / 2 - 15, self._labels[1], turned=True),
        ]
        for value in np.arange(0, top_x * 1.001, svg.round_step(max(1, top_x / 10) if whole_x else top_x / 3)):
            if value or not self._numbered:
                frame.append(svg.text(self.pixels([value], [0])[0, 0], height - BOTTOM + 17, number(value)))
        for value in np.arange(0, top_y * 1.001, max(least_y_step, svg.round_step(top_y / 3))):
            rule = self.pixels([0, top_x], [value, value])
            frame += [
                svg.path([rule], PALE if value else INK),
                svg.text(LEFT - 6, rule[1, 0] + 4, number(value), "end"),
            ]
        return svg.picture(width, height, description, frame + elements)


def histogram(costs: Array, people: Array, labels: tuple[str, str], limit: float | None) -> str:
    top = max(float(costs.max()), limit or 0) or 1
    counts, edges = np.histogram(costs, 30, (0, top), weights=people)
    axes = _Axes(760, 200, top, counts.max(), labels)
    bars = [axes.pixels([a, a, b, b], [0, count, count, 0]) for a, b, count in zip(edges, edges[1:], counts) if count]
    elements = [svg.path(bars, "#fff", 1, BLUE)]
    if limit is not None:
        elements.append(svg.path([axes.pixels([limit, limit], [0, counts.max()])], VERMILION, 2))
    return axes.picture(tr("Histogram of trips"), elements, least_y_step=min(1, counts.max()))


def curve(
    counts: Array, values: Array, bounds: Array, answer: int, limit: float | None, labels: tuple[str, str]
) -> str:
    """The answer is ringed, the share that is asked for is a red line, and a bound that is not met is dotted."""
    axes = _Axes(760, 260, counts.max() + 0.3, 1.05 * max(values.max(), bounds.max(), limit or 0) or 1, labels)
    points = axes.pixels(counts, values)
    elements = [svg.path([axes.pixels(counts, bounds)], GREY, 2, dotted=True), svg.path([points], BLUE, 2)]
    if limit is not None:
        rule = axes.pixels([0, counts.max() + 0.3], [limit, limit])
        elements += [
            svg.path([rule], VERMILION, 1.5),
            svg.text(rule[0, 0] + 6, rule[1, 0] - 5, tr("Asked for"), "start"),
        ]
    elements += [svg.dots(points[:, counts == answer], VERMILION, 15), svg.dots(points, BLUE, 8)]
    return axes.picture(tr("The best for each number of facilities"), elements, whole_x=True)


def loads(placed: Array, capacity: Array, nearest: Array, *labels: str) -> str:
    """A bar for each facility, in its colour on the map."""
    axes = _Axes(
        760,
        240,
        len(placed) + 0.6,
        float(max(capacity.max(), nearest.max())) or 1,
        (labels[0], labels[1]),
        numbered=True,
    )
    elements = []
    for index, (load, room, wanted) in enumerate(zip(placed, capacity, nearest)):
        sides = index + 1 + np.array([-0.3, -0.3, 0.3, 0.3])
        elements += [
            svg.path([axes.pixels(sides, [0, load, load, 0])], "none", 0, CATEGORIES[index % len(CATEGORIES)]),
            svg.path([axes.pixels(sides, [0, room, room, 0])], INK, 1),
            svg.path([axes.pixels(index + 1 + np.array([-0.42, 0.42]), [wanted, wanted])], INK, 3),
        ]
    return axes.picture(tr("Each facility's load against its capacity"), elements, whole_x=True)


def scatter(predicted: Array, actual: Array, labels: tuple[str, str]) -> str:
    top = float(max(predicted.max(), actual.max())) or 1
    axes, stride = _Axes(760, 220, top, top, labels), len(actual) // 1500 + 1
    marks = [
        svg.path([axes.pixels([0, top], [0, top])], VERMILION),
        svg.dots(axes.pixels(predicted[::stride], actual[::stride]), BLUE, 4),
    ]
    return axes.picture(tr("Street distance against grid distance"), marks)


def fitted_line(
    own: Array, recorded: Array, typical: Callable[[Array], Array], spread: float, labels: tuple[str, str]
) -> str:
    """The line of the typical trip is solid, and that of its multiple by the spread is dotted."""
    ends = np.array([0, np.percentile(own, 99.5)])
    top = max(float(np.percentile(recorded, 99.5)), spread * float(typical(ends)[1]))
    axes, shown = _Axes(760, 300, ends[1], top, labels), np.flatnonzero((own <= ends[1]) & (recorded <= top))
    shown = shown[:: len(shown) // 2500 + 1]
    marks = [
        svg.dots(axes.pixels(own[shown], recorded[shown]), BLUE, 3),
        svg.path([axes.pixels(ends, typical(ends))], VERMILION, 2.5),
        svg.path([axes.pixels(ends, spread * typical(ends))], INK, 2.5, dotted=True),
    ]
    return axes.picture(tr("Recorded times against the streets' own"), marks)


def shares(minutes: Array, recorded: Array, foretold: Array, alone: Array, labels: tuple[str, str]) -> str:
    axes = _Axes(760, 260, minutes[-1], 100, labels)
    marks = [
        svg.path([axes.pixels(minutes, alone)], GREY, 2.5, dotted=True),
        svg.path([axes.pixels(minutes, foretold)], VERMILION, 2.5),
        svg.dots(axes.pixels(minutes, recorded), BLUE, 7),
    ]
    return axes.picture(tr("The share of trips within each time"), marks)


def plans(
    costs: Array, shares: Sequence[Array], names: Sequence[str], limit: float | None, labels: tuple[str, str]
) -> str:
    """Each line carries its plan's number, at a place of its own, so that it reads without colour."""
    axes, marks, numbers = _Axes(760, 320, costs[-1], 100, labels), [], []
    if limit is not None:
        marks.append(svg.path([axes.pixels([limit, limit], [0, 100])], VERMILION, 1.5))
    for place, (own, name) in enumerate(zip(shares, names)):
        colour, line = CATEGORIES[place % len(CATEGORIES)], axes.pixels(costs, own)
        marks.append(svg.path([line], colour, 2.5))
        x, y = line[:, min(int(np.searchsorted(own, 25 + 55 * place / len(names))), len(own) - 1)]
        numbers.append(svg.text(x, y + 4, str(place + 1)))
        if place < MOST_IN_LEGEND:
            low = 255 - 18 * (min(len(names), MOST_IN_LEGEND) - 1 - place)
            marks += [
                svg.path([np.array([[470, 490], [low, low]])], colour, 3),
                svg.text(496, low + 4, f"{place + 1}. {name[:32]}", "start"),
            ]
    return axes.picture(tr("The share served by trip, for each plan"), marks + numbers)


def rose(fit: GridFit) -> str:
    """A petal's area, not its length, is in proportion to the street length at its bearing."""
    radii = 120 * np.sqrt(np.tile(fit.rose, 2) / fit.rose.max())
    petals = [
        _on_dial([0, 5 * step - 2.5, 5 * step + 2.5, 0], radius * np.array([0, 1, 1, 0]))
        for step, radius in enumerate(radii)
    ]
    elements = [
        svg.path([_on_dial(np.arange(0, 361, 5), 120)], GREY),
        svg.path(petals, "#fff", 0.5, BLUE),
        svg.path([_on_dial([fit.bearing + turn, fit.bearing + turn + 180], 126) for turn in (0, 90)], VERMILION, 1),
        *(
            svg.text(x, y + 4, letter)
            for (x, y), letter in zip(_on_dial([0, 90, 180, 270], 138).T, (tr("N"), tr("E"), tr("S"), tr("W")))
        ),
    ]
    return svg.picture(300, 300, tr("Street rose"), elements)


def directions(bearing: float, names: Sequence[str]) -> str:
    """An arrow from the site for each name, clockwise from the bearing."""
    elements = [
        svg.text(290, 14, tr("N")),
        svg.path([np.array([[286, 290, 294, 290, 290], [28, 20, 28, 20, 44]])], GREY),
    ]
    for heading, name in zip(bearing + 90 * np.arange(4), names):
        arrow = _on_dial(heading + np.array([0, 0, -6, 0, 6]), np.array([0, 80, 68, 80, 68]))
        x, y = _on_dial([heading], 108)[:, 0]
        elements += [
            svg.path([arrow], BLUE, 2),
            svg.text(x, y + 4, name if len(name) <= 12 else f"{name[:5]}…{name[-6:]}"),
        ]
    return svg.picture(300, 300, tr("The four directions"), [*elements, svg.dots(_on_dial([0], 0), INK, 9)])


def _on_dial(bearings: Array | list[float], radius: Array | float) -> Array:
    return np.asarray(150 + radius * np.array([np.sin(np.radians(bearings)), -np.cos(np.radians(bearings))]))
