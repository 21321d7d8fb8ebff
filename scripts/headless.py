"""QGIS with Processing and this checkout's provider, for the scripts that run without a desktop."""

import atexit
import importlib.util
import shutil
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
_kept_alive = []


def import_checkout():
    """The checkout is the package, whatever its folder is called."""
    if "rectilinear_minimax" not in sys.modules:
        spec = importlib.util.spec_from_file_location("rectilinear_minimax", ROOT / "__init__.py")
        sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[spec.name])
    return sys.modules["rectilinear_minimax"]


def scratch_folder():
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def start_qgis():
    """In a profile of its own, so that the user's is left alone."""
    from qgis.core import QgsApplication

    application = QgsApplication([], False, scratch_folder())
    application.initQgis()
    sys.path.append(str(Path(application.pkgDataPath()) / "python" / "plugins"))
    from processing.core.Processing import Processing

    Processing.initialize()
    plugin = import_checkout().classFactory(None)
    plugin.initProcessing()
    _kept_alive.extend([application, plugin])
