"""Optional libraries are imported on need, so that the provider loads with numpy alone."""

from __future__ import annotations

import importlib
import re
import sys
from typing import Any

from .errors import MissingLibraryError
from .text import tr

OLDEST = {"shapely": (1, 8), "scipy": (1, 4), "scipy.optimize": (1, 9)}


def need(module: str) -> Any:
    """Import a module of shapely or scipy, or say how to get it."""
    library = module.partition(".")[0]
    oldest = OLDEST.get(module, OLDEST[library])
    try:
        found = importlib.import_module(library).__version__
        if tuple(int(part) for part in re.findall(r"\d+", found)[:2]) >= oldest:
            return importlib.import_module(module)
        problem = tr("version {found} is too old", found=found)
    except ImportError:
        problem = tr("it is not installed")
    raise MissingLibraryError(
        tr(
            "This run needs the Python library {library} {oldest} or later, but {problem}. {advice} Then restart QGIS.",
            library=library,
            oldest=".".join(map(str, oldest)),
            problem=problem,
            advice=_install_advice(library),
        )
    )


def _install_advice(library: str) -> str:
    if sys.platform == "win32":
        return tr("In the OSGeo4W Shell, run: python -m pip install --upgrade {library}.", library=library)
    if sys.platform == "darwin":
        return tr(
            "In Terminal, run: /Applications/QGIS.app/Contents/MacOS/bin/python3 -m pip install --upgrade {library}.",
            library=library,
        )
    return tr(
        "On Debian or Ubuntu, run: sudo apt install python3-{library} (elsewhere: pip install --upgrade {library}).",
        library=library,
    )
