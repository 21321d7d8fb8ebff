import gc
import importlib.util
import sys
from pathlib import Path

import pytest
from qgis.core import QgsVectorLayer
from qgis.PyQt import sip

ROOT = Path(__file__).parents[1]

# The checkout is the package, whatever its folder is called.
spec = importlib.util.spec_from_file_location("rectilinear_minimax", ROOT / "__init__.py")
sys.modules[spec.name] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[spec.name])


@pytest.fixture(scope="session", autouse=True)
def plugin(qgis_app, qgis_processing):
    plugin = sys.modules["rectilinear_minimax"].classFactory(None)
    plugin.initProcessing()
    yield plugin
    plugin.unload()
    # A layer that was given to a failed run can outlive its test, and closing its file after QGIS has exited crashes.
    for each in gc.get_objects():
        if type(each) is QgsVectorLayer and not sip.isdeleted(each) and sip.ispyowned(each):
            sip.delete(each)


@pytest.fixture
def data():
    """The folder of real city data, which is kept beside the checkout because its licences differ."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real city data is not in ../shared/data")
    return folder
