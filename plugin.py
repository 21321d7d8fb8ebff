"""The plugin's life in QGIS: add the provider, and take it away again."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication

from .algorithms.provider import MinimaxProvider

# On a reload QGIS forgets only the packages that an import names, so each room is named once.
from .core import answers, geometry, grid, inputs, land, plans, report, streets, support, tools  # noqa: F401
from .core.plans import capacity, goals, searches, solvers  # noqa: F401
from .core.streets import building, routing, siting  # noqa: F401
from .core.support.text import translate_with


class MinimaxPlugin:
    def __init__(self) -> None:
        self._provider: MinimaxProvider | None = None

    def initProcessing(self) -> None:
        """qgis_process calls this and never initGui; the desktop may call both."""
        if self._provider is None:
            translate_with(lambda text: QCoreApplication.translate("RectilinearMinimax", text))
            self._provider = MinimaxProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
            translate_with(None)
