"""Wording shared by messages and reports, and the hook through which they are translated."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from .arrays import Array

SHOWN_IDS = 5

_translators: list[Callable[[str], str]] = []


def translate_with(translator: Callable[[str], str] | None) -> None:
    _translators[:] = [translator] if translator else []


def tr(template: str, **values: object) -> str:
    """Translate a message, then fill it in, so that users' text is never read as a template."""
    text = _translators[0](template) if _translators else template
    return text.format(**values) if values else text


def number(value: float) -> str:
    """Six significant digits, with no exponent for sizes that a planner meets."""
    if value == 0 or not 1e-4 <= abs(value) < 1e15:
        return f"{value:.6g}"
    digits = f"{value:,.{max(0, 5 - math.floor(math.log10(abs(value))))}f}"
    return digits.rstrip("0").rstrip(".") if "." in digits else digits


def id_list(ids: Sequence[Any] | Array) -> str:
    return ", ".join(str(each) for each in ids[:SHOWN_IDS]) + (", …" if len(ids) > SHOWN_IDS else "")


def ordinal(place: int) -> str:
    return (tr("first"), tr("second"), tr("third"))[place - 1]
