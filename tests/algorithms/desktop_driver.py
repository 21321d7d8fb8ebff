"""Runs inside the QGIS desktop, started by test_desktop.py, and writes down what happened."""

import json
import os
import re
import sys
import time
import traceback
from html import unescape
from pathlib import Path

import numpy as np
import processing
import qgis.utils
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerDialog import ModelerDialog
from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QPoint, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QDialogButtonBox, QScrollArea, QTextEdit

NAME = "rectilinear_minimax"
# Pixels: the line of a widget that shows its value.
LINE = 24
HOME = Path.home()
PLUGIN = Path(QgsApplication.qgisSettingsDirPath()) / "python" / "plugins" / NAME
registry, project = QgsApplication.processingRegistry(), QgsProject.instance()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        QgsApplication.processEvents()


def run_dialog_twice(inputs):
    dialog = processing.createAlgorithmDialog("minimax:locatefacility", inputs)
    dialog.show()
    tasks, costs = [], []
    QgsApplication.taskManager().taskAdded.connect(tasks.append)
    dialog.algorithmFinished.connect(lambda succeeded, results: costs.append(results["COST"] if succeeded else None))
    for count in (1, 2):
        dialog.runButton().click()
        wait_for(
            lambda count=count: (
                len(costs) == count and dialog.runButton().isEnabled() and len(project.mapLayers()) == 2 + 3 * count
            )
        )
    dialog.close()
    styles = {
        layer.name(): (layer.renderer().type(), layer.attributeDisplayName(0)) for layer in project.mapLayers().values()
    }
    return {"costs": costs, "background tasks": len(tasks), "layers": styles}


def run_batch(inputs):
    dialog = BatchAlgorithmDialog(registry.createAlgorithmById("minimax:locatefacility"))
    # QGIS 3.44 deletes a hidden dialog as soon as its run ends.
    dialog.show()
    panel = dialog.mainWidget()
    panel.checkLoadLayersOnCompletion.setChecked(False)
    panel.addRow()
    for row in range(2):
        values = inputs | {"GRID_BEARING": 45 * row, "SITES": str(HOME / f"batch{row}.gpkg")}
        for name, value in values.items():
            column = panel.parameter_to_column[name]
            if name == "SITES":
                panel.tblParameters.cellWidget(row + 1, column).setValue(value)
            else:
                panel.wrappers[row][column].setParameterValue(value, processing.createContext())
    dialog.runAlgorithm()
    wait_for(lambda: "Batch execution completed" in dialog.findChild(QTextEdit, "txtLog").toPlainText())
    dialog.close()
    return [
        max(site["cost"] for site in QgsVectorLayer(str(HOME / f"batch{row}.gpkg")).getFeatures()) for row in range(2)
    ]


def open_models():
    opened = []
    for path in sorted((PLUGIN / "resources" / "models").glob("*.model3")):
        model = QgsProcessingModelAlgorithm()
        model.fromFile(str(path))
        dialog = ModelerDialog.create(model)
        dialog.show()
        opened.append(dialog.model().validate()[0])
        dialog.close()
    return opened


class Browser(QObject):
    def __init__(self):
        super().__init__()
        self.pages = []

    @pyqtSlot(QUrl)
    def show(self, url):
        self.pages.append(Path(url.toLocalFile()).read_text(encoding="utf-8"))


def press_help():
    browser, titles = Browser(), {}
    QDesktopServices.setUrlHandler("file", browser.show)
    for tool in registry.providerById("minimax").algorithms():
        dialog = processing.createAlgorithmDialog(tool.id())
        dialog.buttonBox().button(QDialogButtonBox.StandardButton.Help).click()
        titles[f"{tool.displayName()}: {tool.id()}"] = unescape(re.search("<title>(.*)<", browser.pages.pop())[1])
        dialog.close()
    QDesktopServices.unsetUrlHandler("file")
    return titles


def below_the_fold():
    """At the size that a dialog opens with in a new profile."""
    hidden = {}
    for tool in registry.providerById("minimax").algorithms():
        dialog = processing.createAlgorithmDialog(tool.id())
        dialog.show()
        QgsApplication.processEvents()
        view = dialog.mainWidget().findChild(QScrollArea).viewport()
        widgets = {name: wrapper.wrappedWidget() for name, wrapper in dialog.mainWidget().wrappers.items()}
        hidden[tool.name()] = [
            name
            for name, widget in widgets.items()
            if dialog.height() > 700
            or not widget.isVisible()
            or widget.mapTo(view, QPoint(0, LINE)).y() > view.height()
        ]
        dialog.close()
    return hidden


def solve_in_a_process():
    from rectilinear_minimax.core.plans import Clock
    from rectilinear_minimax.core.plans.solvers import highs
    from rectilinear_minimax.core.support.feedback import Feedback

    feedback, log = Feedback(), []
    feedback.info = log.append
    # Easy, but too large to be tried in QGIS's own process. Each site serves all but one point.
    sites = highs.whole_cover(~np.eye(200, dtype=bool), np.full(200, -1), 2, Clock(120, feedback))
    return {"python on record": sys.executable, "sites": len(sites), "log": log}


def life_cycle():
    states = []
    for action in (qgis.utils.reloadPlugin, qgis.utils.unloadPlugin):
        action(NAME)
        states.append([provider.id() for provider in registry.providers()].count("minimax"))
    return states, [name for name in sys.modules if name.startswith(NAME)]


def main():
    try:
        cafes, buildings = (
            QgsVectorLayer(f"{HOME}/helsinki.gpkg|layername={name}", name) for name in ("cafes", "buildings")
        )
        project.addMapLayers([cafes, buildings])
        inputs = {"INPUT": cafes.id(), "OBSTACLES": buildings.id(), "GRID_BEARING": 87}
        seen = run_dialog_twice(inputs) | {"batch": run_batch(inputs), "models": open_models(), "help": press_help()}
        seen["below the fold"] = below_the_fold()
        seen["solver"] = solve_in_a_process()
        seen["banned"] = [name for name in ("pyproj", "geopandas") if name in sys.modules]
        seen["providers"], seen["modules"] = life_cycle()
    except Exception:
        seen = {"error": traceback.format_exc()}
    (HOME / "seen.json").write_text(json.dumps(seen))
    # Quitting in the ordinary way would stop to ask about the unsaved project.
    os._exit(0)


QTimer.singleShot(0, main)
