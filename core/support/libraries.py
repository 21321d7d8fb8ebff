"""Optional libraries are imported on need, so that the provider loads with numpy alone."""

from __future__ import annotations

import importlib
import sys
from typing import Any, NamedTuple

from .errors import MissingLibraryError
from .text import tr


class Release(NamedTuple):
    """Known by a function that came with it. A library's own word is no guide: Debian's shapely can say `0+unknown`."""

    number: str
    module: str
    function: str


OLDEST = {
    "shapely": Release("1.8", "shapely.validation", "make_valid"),
    "scipy": Release("1.4", "scipy.sparse.csgraph", "maximum_flow"),
    "scipy.optimize": Release("1.9", "scipy.optimize", "milp"),
}


def need(module: str) -> Any:
    """Import a module of shapely or scipy, or say how to get it."""
    if problem := shortfall(module):
        raise MissingLibraryError(tr("This run needs {library}", library=problem))
    return importlib.import_module(module)


def need_any_version(module: str) -> Any:
    """For what is older in a module than the oldest library that will do."""
    need(module.partition(".")[0])
    return importlib.import_module(module)


def shortfall(module: str) -> str:
    """The end of a sentence that names the library, what is wrong and what to do; empty if the module can be used."""
    library = module.partition(".")[0]
    oldest = OLDEST.get(module, OLDEST[library])
    try:
        package = importlib.import_module(library)
        if hasattr(importlib.import_module(oldest.module), oldest.function):
            importlib.import_module(module)
            return ""
        problem = tr("version {found} is too old", found=getattr(package, "__version__", "?"))
    except (ImportError, OSError) as error:
        absent = isinstance(error, ModuleNotFoundError) and error.name == library
        problem = tr("it is not installed") if absent else tr("it does not load ({error})", error=error)
    return tr(
        "the Python library {library} {oldest} or later, but {problem}. {advice}",
        library=library,
        oldest=oldest.number,
        problem=problem,
        advice=_install_advice(library),
    )


def _install_advice(library: str) -> str:
    """Never pip inside QGIS: it can replace the numpy that QGIS and GDAL were built for."""
    if "qgis.core" not in sys.modules:
        return tr("To install it, run: python -m pip install --upgrade {library}", library=library)
    if sys.platform == "win32":
        return tr(
            "In OSGeo4W Setup, install or update the package python3-{library}, or install a current QGIS. Then "
            "restart QGIS. Do not upgrade it with pip, which can break QGIS.",
            library=library,
        )
    if sys.platform == "darwin":
        return tr(
            "The libraries inside the QGIS app cannot be upgraded safely, so install a current QGIS, or install QGIS "
            "and {library} together with conda.",
            library=library,
        )
    return tr(
        "Install your system's package (on Debian or Ubuntu: sudo apt install python3-{library}), and restart QGIS. "
        "If that one is too old, install QGIS and {library} together with conda.",
        library=library,
    )
