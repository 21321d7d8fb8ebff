"""Rectilinear Minimax. QGIS enters through classFactory; nothing else is imported, so `core` and `geo` need no QGIS."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import MinimaxPlugin

    return MinimaxPlugin()
