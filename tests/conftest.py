import gc
import importlib.util
import sys

import pytest
from paths import ROOT

HAS_QGIS = importlib.util.find_spec("qgis") is not None
COMES_WITH_QGIS = {"qgis", "processing", "osgeo"}

# The checkout is the package, whatever its folder is called.
spec = importlib.util.spec_from_file_location("rectilinear_minimax", ROOT / "__init__.py")
sys.modules[spec.name] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[spec.name])


class ModuleWithoutQgis(pytest.Module):
    """Skipped if importing it needs QGIS. Any other failure to import is still an error."""

    def collect(self):
        try:
            return super().collect()
        except self.CollectError as error:
            cause = error.__cause__
            if isinstance(cause, ModuleNotFoundError) and cause.name in COMES_WITH_QGIS:
                pytest.skip("the module needs QGIS")
            raise


def pytest_pycollect_makemodule(module_path, parent):
    return None if HAS_QGIS else ModuleWithoutQgis.from_parent(parent, path=module_path)


def pytest_addoption(parser):
    if not HAS_QGIS:
        parser.addoption("--qgis_disable_gui", action="store_true", help="stands in for the option of pytest-qgis")


@pytest.fixture(scope="session", autouse=HAS_QGIS)
def plugin(qgis_app, qgis_processing):
    from qgis.core import QgsVectorLayer
    from qgis.PyQt import sip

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


@pytest.fixture(scope="session")
def postgis_server(plugin):
    from postgis import running

    with running() as server:
        yield server


@pytest.fixture
def postgis(postgis_server):
    """A PostGIS database with no tables. One server is started for the whole session."""
    yield postgis_server
    postgis_server.empty()
