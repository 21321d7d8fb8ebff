"""A north-up map of the working plane, which stays small however much is drawn on it."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

import numpy as np

from ..geometry.boxes import Box
from ..geometry.segments import clip
from ..geometry.shapes import Shapes
from ..support.arrays import Array
from ..support.marks import LEFT_OUT, SMALLEST_LEFT_OUT, Mark
from ..support.palette import GREY, INK
from ..support.text import number, tr
from . import labels, svg
from .words import rounded

WIDTH, TALLEST, SHORTEST = 760, 640, 380
CLOSE_UP = 220, 190
PIXELS_A_MM = 3.1
# In pixels: the left out are added up in squares of the first size, and labels keep off marks from the second.
CROWD, LEAST_AVOIDED = 9, 7
KEY = np.array([[9], [8]])
MOST_DOTS, MOST_VERTICES, MOST_SEGMENTS = 2500, 12_000, 45_000


class Map:
    def __init__(self, compass: Array, centre: Array, scale: float, size: tuple[int, int]) -> None:
        """`centre` is a point turned to north, and `scale` is in pixels a metre."""
        self._compass, self._centre, self._scale, (self._width, self._height) = compass, centre[:, None], scale, size
        self._frame = Box(np.zeros(2), np.array(size))
        self._elements: list[str] = []
        self._legend: dict[str, str] = {}
        self._notes: list[str] = []
        # Rows of x, y and radius; and the labels, which are placed once every mark is known.
        self._taken = np.empty((3, 0))
        self._labels: list[tuple[Array, str]] = []

    @classmethod
    def around(cls, compass: Array, shown: Array, width: int = WIDTH) -> Map:
        """`shown` holds the points that must fit."""
        extent = Box.around(compass @ shown)
        size = np.maximum(extent.high - extent.low, float((extent.high - extent.low).max()) / 100 or 10) * 1.12
        height = int(width * np.clip(size[1] / size[0], SHORTEST / WIDTH, TALLEST / WIDTH))
        return cls(compass, extent.centre, min(width / size[0], height / size[1]), (width, height))

    @classmethod
    def close_up(cls, compass: Array, site: Array, metres: float) -> Map:
        return cls(compass, compass @ site, CLOSE_UP[0] / metres, CLOSE_UP)

    def areas(self, shapes: Shapes, colour: str, label: str, opacity: float = 1, edge: str = "none") -> None:
        # Each feature is a path of its own, or overlaps would cancel out.
        features, left_out = self._simplified(shapes)
        paint = f'fill="{colour}" fill-opacity="{opacity}" stroke="{edge}"'
        body = "".join(f'<path d="{svg.steps(rings)}"/>' for rings in features)
        if features:
            key = f'<rect x="1" y="2" width="16" height="12" {paint}/>'
            self._add(f'<g {paint} fill-rule="evenodd">{body}</g>', label, key)
        if left_out:
            self._notes.append(tr("{label}: the {count:,} smallest are not drawn.", label=label, count=left_out))

    def lines(self, shapes: Shapes, colour: str, width: float, label: str, dotted: bool = False) -> None:
        """Every line is drawn. Where they are too many, they are snapped to an ever coarser grid, and merge."""
        pixels, first, frame = self._pixels(shapes.xy), shapes.segment_starts(), self._frame.grown(9)
        for axis, low, high in zip(pixels, frame.low, frame.high):
            side = (axis > high).astype(np.int8) - (axis < low)
            first = first[side[first] * side[first + 1] < 1]
        segments = clip((pixels[:, first], pixels[:, first + 1]), *frame.ends.T)
        if not segments[0].size:
            return
        cell = 0.1 if segments[0].shape[1] < MOST_SEGMENTS / 20 else 0.5
        while (snapped := _snapped(np.vstack(segments), cell)).shape[1] > MOST_SEGMENTS:
            cell *= 2
        key = svg.path([np.array([[2, 16], [8, 8]])], colour, width, dotted=dotted)
        self._add(svg.segments(snapped, cell, colour, width, dotted), label, key)

    def dots(self, points: Array, colour: str, size: float, label: str, share: float = 1) -> None:
        self.marks(points, Mark("circle", colour, size / PIXELS_A_MM, None), label, share)

    def marks(self, points: Array, mark: Mark, label: str, share: float = 1) -> None:
        """`share` is this layer's part of the budget."""
        pixels, size = self._thinned(points, MOST_DOTS * share + 1), mark.size * PIXELS_A_MM
        if pixels.size:
            self._add(svg.marks(pixels, mark, size), label, svg.marks(KEY, mark, min(size, 13)))
        if size >= LEAST_AVOIDED:
            self._taken = np.hstack([self._taken, np.vstack([pixels, np.full(pixels.shape[1], size / 2)])])

    def crowds(self, points: Array, people: Array) -> tuple[Array, Array]:
        """The pixels and the people of the visible points, added up where their marks would hide one another."""
        pixels, shown = self._visible(points)
        squares = np.unique((pixels // CROWD).T @ [WIDTH, 1], return_inverse=True)[1]
        totals = np.bincount(squares, people[shown])
        return np.array([np.bincount(squares, axis * people[shown]) / totals for axis in pixels]), totals

    def left_out(self, points: Array, people: Array, label: str, most: float = 0) -> None:
        """Each mark's area is in proportion to its people. The largest stands for `most`, or for the most here."""
        pixels, people = self.crowds(points, people)
        if not len(people):
            return
        most = most or float(people.max())
        largest = LEFT_OUT.size * PIXELS_A_MM * (1 if most > people.min() else 0.7)
        sizes = np.maximum(np.rint(largest * np.sqrt(people / most)), round(SMALLEST_LEFT_OUT * PIXELS_A_MM))
        drawn = "".join(svg.marks(pixels[:, sizes == size], LEFT_OUT, size) for size in np.unique(sizes)[::-1])
        key = tr("{label} (this size is {most})", label=label, most=rounded(most))
        self._add(drawn, key if most > people.min() or most != 1 else label, svg.marks(KEY, LEFT_OUT, largest))

    def labels(self, points: Array, words: Sequence[object]) -> None:
        pixels, shown = self._visible(points)
        self._labels += [(at, str(words[index])) for at, index in zip(pixels.T, shown) if words[index] != ""]

    def _placed_labels(self) -> list[str]:
        if not self._labels:
            return []
        points, texts = zip(*self._labels)
        middles = labels.place(np.array(points).T, texts, self._taken, self._frame.high)
        return [svg.text(x, y + 6, text, bold=True) for (x, y), text in zip(middles.T, texts)]

    def picture(self) -> str:
        metres = svg.round_step(self._width / 3 / self._scale)
        right, low = 16 + metres * self._scale, self._height - 16
        arrow = np.array([[0, 8, 0, -8, 0], [30, 56, 49, 56, 30]]) + np.array([[self._width - 26], [0]])
        furniture = [
            svg.path([np.array([[16, 16, right, right], [low - 6, low, low, low - 6]])], INK, 2),
            svg.text(
                (16 + right) / 2, low - 8, f"{number(metres / 1000)} km" if metres >= 1000 else f"{number(metres)} m"
            ),
            svg.path([self._frame.grown(-1).ring], GREY),
        ]
        if self._width == WIDTH:
            furniture += [svg.path([arrow], "#fff", 1, INK), svg.text(self._width - 26, 24, tr("N"))]
        return svg.picture(self._width, self._height, tr("Map"), self._elements + self._placed_labels() + furniture)

    def markup(self) -> str:
        return self.picture() + self.legend()

    def legend(self) -> str:
        keys = [
            f"<span>{svg.picture(18, 16, label, [key])}{escape(label)}</span>" for label, key in self._legend.items()
        ]
        notes = [f"<span>{escape(note)}</span>" for note in self._notes]
        return f"<figcaption>{''.join(keys + notes)}</figcaption>"

    def _add(self, element: str, label: str, key: str) -> None:
        self._elements.append(element)
        if label:
            self._legend.setdefault(label, key)

    def _thinned(self, points: Array, most: float) -> Array:
        """The visible points' pixels. Of crowded points, one stays in each small square."""
        pixels, cell = self._visible(points)[0], 1.0
        if pixels.shape[1] > most and (note := tr("Crowded points are drawn as one.")) not in self._notes:
            self._notes.append(note)
        while pixels.shape[1] > most:
            cell *= 1.5
            squares = (pixels / cell).astype(np.intp).clip(0, WIDTH)
            one_each = np.full((WIDTH + 1, WIDTH + 1), -1)
            one_each[squares[0], squares[1]] = np.arange(pixels.shape[1])
            pixels = pixels[:, one_each[one_each >= 0]]
        return pixels

    def _pixels(self, points: Array) -> Array:
        turned = (self._compass @ points - self._centre) * self._scale
        return np.array([self._width / 2 + turned[0], self._height / 2 - turned[1]])

    def _visible(self, points: Array) -> tuple[Array, Array]:
        pixels = self._pixels(points)
        shown = np.flatnonzero(self._frame.meets(pixels, pixels))
        return pixels[:, shown], shown

    def _simplified(self, shapes: Shapes) -> tuple[list[list[Array]], int]:
        """The rings of the largest visible features, less the vertices that add nothing; and how many are left out."""
        pixels = self._pixels(shapes.xy)
        low, high = shapes.bounds(pixels)
        visible = np.flatnonzero(self._frame.meets(low, high))
        largest = visible[np.argsort((low - high)[:, visible].sum(axis=0))][: MOST_VERTICES // 3]
        drawn = Shapes(pixels, shapes.start, shapes.role, shapes.feature, shapes.count).take(largest)
        cell = 0.5
        while True:
            kept = np.ones(drawn.xy.shape[1], dtype=bool)
            kept[1:] = np.diff(np.floor(drawn.xy.clip(-9, WIDTH + 9) / cell)).any(axis=0)
            # Beyond the frame a ring may still turn, and decide which side is filled.
            kept[:-1] |= kept[1:] & ~self._frame.meets(drawn.xy, drawn.xy)[:-1]
            kept[drawn.start[:-1]] = kept[drawn.start[1:] - 1] = True
            if kept.sum() <= MOST_VERTICES or cell > 4:
                break
            cell *= 2
        features: dict[int, list[Array]] = {}
        budget = 2 * MOST_VERTICES
        for path, feature in enumerate(drawn.feature.tolist()):
            if budget < 0 and feature not in features:
                break
            line = drawn.path(path)[:, kept[drawn.start[path] : drawn.start[path + 1]]]
            features.setdefault(feature, []).append(line[:, :: line.shape[1] // MOST_VERTICES + 1])
            budget -= line.shape[1]
        return list(features.values()), len(visible) - len(features)


def _snapped(segments: Array, cell: float) -> Array:
    """Rows of x, y, x and y in whole cells, without repeats and in their order. A lone speck stays, as a dot."""
    cells = np.rint(segments / cell).astype(np.int64)
    start, end = (((cells[axis] + 999) << 16) + cells[axis + 1] + 999 for axis in (0, 2))
    drawn = (start != end) | ~np.isin(start, np.concatenate([start[start != end], end[start != end]]))
    keys = (np.minimum(start, end) << 31) + np.maximum(start, end)
    return np.asarray(cells[:, np.flatnonzero(drawn)[np.sort(np.unique(keys[drawn], return_index=True)[1])]])
