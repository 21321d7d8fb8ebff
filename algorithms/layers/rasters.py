"""A raster that was given where features are needed. QGIS would only say that it was not found."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsProcessingContext, QgsProcessingUtils, QgsRasterLayer

from ...core.support.text import tr


def advice_on_raster(value: Any, context: QgsProcessingContext) -> str:
    """Empty if the parameter's value is no raster."""
    if not (name := _raster_name(value, context)):
        return ""
    return tr(
        "'{layer}' is a raster, and this tool needs features. For people in cells, run 'Raster pixels to points' and "
        "use its points as the demand, with their value as People.",
        layer=name,
    )


def _raster_name(value: Any, context: QgsProcessingContext) -> str:
    if isinstance(value, str):
        value = QgsProcessingUtils.mapLayerFromString(value, context, False) or value
    if isinstance(value, QgsRasterLayer):
        return str(value.name() or Path(value.source()).name)
    with contextlib.suppress(OSError, RuntimeError, ValueError):
        if isinstance(value, str) and Path(value).is_file() and gdal.IdentifyDriverEx(value, gdal.OF_RASTER):
            return "" if gdal.IdentifyDriverEx(value, gdal.OF_VECTOR) else Path(value).name
    return ""
