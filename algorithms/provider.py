"""The Processing provider."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .allocate import Allocate
from .assess_facilities import AssessFacilities
from .base import ICON
from .compare_plans import ComparePlans
from .fit_street_grid import FitStreetGrid
from .fit_trips import FitTrips
from .locate_facilities import LocateFacilities
from .locate_facility import LocateFacility
from .locate_on_streets import LocateOnStreets
from .move_facilities import MoveFacilities
from .prepare_streets import PrepareStreets
from .score_sites import ScoreSites
from .show_construction import ShowConstruction


class MinimaxProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "minimax"

    def name(self) -> str:
        return "Rectilinear Minimax"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def loadAlgorithms(self) -> None:
        for tool in (
            LocateFacility,
            LocateFacilities,
            LocateOnStreets,
            MoveFacilities,
            Allocate,
            AssessFacilities,
            ComparePlans,
            ScoreSites,
            PrepareStreets,
            FitTrips,
            FitStreetGrid,
            ShowConstruction,
        ):
            self.addAlgorithm(tool())
