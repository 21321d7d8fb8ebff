"""The few SVG elements that the reports draw with. Coordinates are in pixels, with y down."""

from __future__ import annotations

import math
from collections.abc import Iterable
from html import escape

import numpy as np

from ..support.arrays import Array
from ..support.marks import Mark
from ..support.palette import INK, WHITE

# The corners, the bearing of the first, and how far out every second one is.
OUTLINES = {
    "triangle": (3, 0, 1),
    "square": (4, 45, 1),
    "diamond": (4, 0, 1),
    "pentagon": (5, 0, 1),
    "star": (10, 0, 0.42),
}


def picture(width: int, height: int, description: str, elements: Iterable[str]) -> str:
    size = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    return f'<svg {size} role="img" aria-label="{escape(description)}">{"".join(elements)}</svg>'


def steps(lines: Iterable[Array]) -> str:
    return "".join("M" + " ".join(f"{value:.1f}".removesuffix(".0") for value in line.T.ravel()) for line in lines)


def path(lines: Iterable[Array], stroke: str, width: float = 1, fill: str = "none", dotted: bool = False) -> str:
    paint = f'stroke="{stroke}" stroke-width="{width}" fill="{fill}"' + ' stroke-dasharray="0.1 4"' * dotted
    return f'<path d="{steps(lines)}" {paint} stroke-linecap="round" stroke-linejoin="round"/>'


def segments(cells: Array, cell: float, stroke: str, width: float, dotted: bool) -> str:
    """From rows of x, y, x and y in whole cells of `cell` pixels. Relative steps keep a city's streets small."""
    start, end = cells[:2], cells[2:]
    jumps = (start - np.column_stack([[0, 0], end[:, :-1]])).T.tolist()
    commands = [
        (f"m{jump[0]} {jump[1]} " if any(jump) else "") + f"{step[0]} {step[1]} "
        for jump, step in zip(jumps, (end - start).T.tolist())
    ]
    steps = f"m0 0 {''.join(commands)}".replace(" -", "-").replace(" m", "m")
    dashes = f' stroke-dasharray="0.1 {4 / cell:g}"' * dotted
    paint = f'stroke="{stroke}" stroke-width="{width / cell:g}" fill="none"{dashes}'
    return f'<path d="{steps}" transform="scale({cell:g})" {paint} stroke-linecap="round" stroke-linejoin="round"/>'


def dots(points: Array, colour: str, size: float) -> str:
    """Round caps on tiny lines: a third of the bytes of circles. PDF readers may drop a line of no length."""
    marks = "".join(f"M{x:.1f} {y:.1f}h.1" for x, y in points.T)
    return f'<path d="{marks}" stroke="{colour}" stroke-width="{size}" stroke-linecap="round"/>'


def marks(points: Array, mark: Mark, size: float) -> str:
    """`size` is in pixels across."""
    if mark.shape == "circle":
        layers = [(mark.edge, size + 1.2)] * bool(mark.edge) + [(mark.colour, size)]
        return "".join(dots(points, str(colour), round(across, 1)) for colour, across in layers)
    if mark.shape == "cross2":
        arms = [at[:, None] + size / 2.4 * np.array([[-1, 1], [-turn, turn]]) for at in points.T for turn in (1, -1)]
        return path(arms, WHITE, round(size / 2.2, 1)) + path(arms, mark.colour, round(size / 4.2, 1))
    corners, turn, inner = OUTLINES[mark.shape]
    angles = np.radians(turn + 360 * np.arange(corners + 1) / corners)
    radii = size / 2 * np.where(np.arange(corners + 1) % 2, inner, 1) * (np.sqrt(2) if mark.shape == "square" else 1)
    outlines = [at[:, None] + radii * np.array([np.sin(angles), -np.cos(angles)]) for at in points.T]
    halo = path(outlines, WHITE, 3.5) if size > 10 else ""
    return halo + path(outlines, mark.edge or "none", 1.2, mark.colour)


def text(x: float, y: float, words: str, anchor: str = "middle", turned: bool = False, bold: bool = False) -> str:
    place = f'transform="translate({x:.0f} {y:.0f}){" rotate(-90)" if turned else ""}"'
    halo = 'stroke="#fff" stroke-width="3" paint-order="stroke"' + ' font-weight="600" font-size="16"' * bold
    return f'<text {place} text-anchor="{anchor}" fill="{INK}" {halo}>{escape(words)}</text>'


def round_step(largest: float) -> float:
    """The greatest 1, 2 or 5 times a power of ten that is not above `largest`."""
    power = 10.0 ** math.floor(math.log10(largest))
    return next((factor * power for factor in (5, 2) if factor * power <= largest), power)
