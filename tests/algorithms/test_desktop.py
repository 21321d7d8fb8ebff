"""The real desktop, under Xvfb."""

import json
import shutil

import pytest
from helpers import ROOT, SAMPLE, command, new_home, run, sample


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    home = tmp_path_factory.mktemp("desktop")
    environment, plugins = new_home(home)
    (plugins / "rectilinear_minimax").symlink_to(ROOT)
    shutil.copy(SAMPLE / "helsinki.gpkg", home)
    settings = plugins.parents[1] / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir()
    # The news feed and the plugin repository would both reach for the network.
    settings.write_text(
        "[PythonPlugins]\nrectilinear_minimax=true\nprocessing=true\n"
        "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n"
        "[app]\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n"
        "[plugin-manager]\nautomatically-check-for-updates=false\n"
    )
    # As with conda or pyenv, another Python comes first on PATH.
    other_python = home / "conda" / "bin" / "python3"
    other_python.parent.mkdir(parents=True)
    other_python.write_text("#!/bin/sh\nexit 1\n")
    other_python.chmod(0o755)
    environment["PATH"] = f"{other_python.parent}:{environment['PATH']}"
    options = ["--nologo", "--noversioncheck", "--code", ROOT / "tests" / "algorithms" / "desktop_driver.py"]
    command(
        "xvfb-run",
        "--auto-servernum",
        "--server-args=-screen 0 1366x768x24",
        "qgis",
        *options,
        env=environment | {"QT_QPA_PLATFORM": "xcb"},
    )
    found = json.loads((home / "seen.json").read_text())
    assert "error" not in found, found["error"]
    return found


def cost_at(bearing):
    return pytest.approx(run(INPUT=sample("cafes"), OBSTACLES=sample("buildings"), GRID_BEARING=bearing)["COST"])


def test_the_dialog_runs_twice_in_the_background(seen):
    assert seen["costs"] == [cost_at(87)] * 2
    assert seen["background tasks"] >= 2
    assert seen["banned"] == []


def test_layers_load_with_names_styles_and_aliases(seen):
    assert seen["layers"]["Optimal sites"] == ["categorizedSymbol", "Piece"]
    assert seen["layers"]["Optimal segments"] == ["singleSymbol", "Piece"]
    assert seen["layers"]["Near-optimal zone"] == ["singleSymbol", "Worst trip at most (m)"]


def test_batch_mode(seen):
    assert seen["batch"] == [cost_at(0), cost_at(45)]


def test_the_models_open_in_the_model_builder(seen):
    assert seen["models"] == [True] * 3


def test_each_help_button_opens_its_tools_page(seen):
    assert len(seen["help"]) == 12
    assert list(seen["help"].values()) == list(seen["help"])


def test_a_laptop_shows_each_dialogs_question_without_scrolling(seen):
    question = {"INPUT", "GOAL", "COUNT", "CLOSE", "COST_LIMIT", "SHARE", "PLANS", "TIME_FIELD"}
    hidden = {tool: question.intersection(names) for tool, names in seen["below the fold"].items()}
    # These two are advanced: the zone's limit, and what the layer's rank goes by.
    assert {tool: names for tool, names in hidden.items() if names} == {
        "locatefacility": {"COST_LIMIT"},
        "scoresites": {"GOAL"},
    }


def test_highs_gets_its_process_though_another_python_is_first_on_path(seen):
    assert seen["solver"]["python on record"].endswith("conda/bin/python3")
    assert (seen["solver"]["sites"], seen["solver"]["log"]) == (2, [])


def test_reloading_and_disabling_leave_nothing_behind(seen):
    assert (seen["providers"], seen["modules"]) == ([1, 0], [])
