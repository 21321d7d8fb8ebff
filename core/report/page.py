"""An HTML page, built from top to bottom."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from string import Template

from ..inputs.layer import without_ids
from ..support.feedback import Feedback
from ..support.text import tr

TEMPLATE = Path(__file__).parents[2] / "resources" / "report.html"
MOST_ROWS = 100
CLOSE_UPS_A_ROW = 4
# A cell of up to this many letters, such as a pair of coordinates, stays on one line.
LONGEST_UNBROKEN = 26
# In print, in millimetres: what Letter has for the text and the first map, and the least and most that this is given.
PAGE_HEIGHT, SMALLEST_MAP, LARGEST_MAP = 226, 70, 150
ROOMY_MAP, CLOSE_UP_HEIGHT = 125, 64
LETTERS_A_LINE, LINE_HEIGHT = 100, 5.2


class Page:
    def __init__(self, title: str, answer: str, *details: str) -> None:
        """The answer is one sentence, and the details follow it."""
        self._title, self._answer, self._details = title, answer, [each for each in details if each]
        self._parts: list[str] = []
        self._lead, self._lead_rows = "", 0

    def detail(self, text: str) -> None:
        self._details += [text] if text else []

    def lead(self, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        """The table that comes straight after the answer."""
        self._lead, self._lead_rows = _table(header, rows, "lead"), len(rows) + 1

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{escape(text)}</h2>")

    def paragraph(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def bullets(self, items: Iterable[str]) -> None:
        self._parts.append(f"<ul>{_items(items)}</ul>")

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]], total: int = 0) -> None:
        """`total` is the number of rows that there would be, if only the first are given."""
        lines = list(rows)
        self._parts.append(_table(header, lines, "pairs" if not header else "short" if len(lines) <= 6 else "long"))
        if total > len(lines):
            self.paragraph(tr("The first {shown} of {total:,} are shown.", shown=len(lines), total=total))

    def figure(self, markup: str, kind: str = "chart") -> None:
        self._parts.append(f'<figure class="{kind}">{markup}</figure>')

    def close_ups(self, pictures: Sequence[tuple[str, str]]) -> None:
        """Each is some markup and its caption. They go in rows, which a page never cuts."""
        for first in range(0, len(pictures), CLOSE_UPS_A_ROW):
            self._parts.append(f'<div class="row">{_captioned(pictures[first : first + CLOSE_UPS_A_ROW])}</div>')

    def map_pairs(self, pictures: Sequence[tuple[str, str]], legend: str) -> None:
        """Like close-ups, but two to a row, and with one legend."""
        for first in range(0, len(pictures), 2):
            self._parts.append(f'<div class="row halves">{_captioned(pictures[first : first + 2])}</div>')
        self.figure(legend, "legend")

    def html(self, feedback: Feedback) -> str:
        """The warnings come before the map, where they cannot be missed."""
        warnings, today = [without_ids(each) for each in feedback.doubts()], dt.date.today()
        top = [
            f'<p class="answer">{escape(self._answer)}</p>',
            self._lead,
            *(f"<p>{escape(each)}</p>" for each in self._details),
        ]
        if warnings:
            top.append(f'<h2>{escape(tr("Warnings"))}</h2><ul class="warnings">{_items(warnings)}</ul>')
        return Template(TEMPLATE.read_text(encoding="utf-8")).substitute(
            title=escape(self._title),
            body="\n".join(top + self._parts),
            date=f'<time datetime="{today}">{today.day} {escape(today.strftime("%B %Y"))}</time>',
            map_height=self._map_height(warnings),
        )

    def _map_height(self, warnings: list[str]) -> int:
        """The map fills what the text leaves of the first page, less a row of close-ups if there is room for one."""
        texts = [self._title * 2, self._answer + " " * (len(self._answer) // 4), *self._details, *warnings]
        lines = sum(math.ceil(len(text) / LETTERS_A_LINE) + 0.4 for text in texts) + 3 * bool(warnings)
        lines += 1.1 * self._lead_rows
        left = PAGE_HEIGHT - lines * LINE_HEIGHT
        if left - CLOSE_UP_HEIGHT >= ROOMY_MAP:
            left -= CLOSE_UP_HEIGHT
        return int(min(left, LARGEST_MAP) if left >= SMALLEST_MAP else LARGEST_MAP)


def _captioned(pictures: Sequence[tuple[str, str]]) -> str:
    return "".join(f"<figure>{markup}<figcaption>{escape(text)}</figcaption></figure>" for markup, text in pictures)


def _items(texts: Iterable[str]) -> str:
    return "".join(f"<li>{escape(text)}</li>" for text in texts)


def _table(header: Sequence[str], rows: Sequence[Sequence[object]], kind: str) -> str:
    head = f"<thead>{_row('th', header)}</thead>" if header else ""
    return "\n".join([f'<table class="{kind}">', head, *(_row("td", row) for row in rows), "</table>"])


def _row(tag: str, cells: Sequence[object]) -> str:
    texts = [str(cell) for cell in cells]
    kinds = [' class="whole"' if tag == "td" and len(text) <= LONGEST_UNBROKEN else "" for text in texts]
    return "<tr>" + "".join(f"<{tag}{kind}>{escape(text)}</{tag}>" for kind, text in zip(kinds, texts)) + "</tr>"
