"""Runs where a library is too old, and the advice that they give."""

import sys

import numpy as np
import pytest
from helpers import TEMPORARY, layer, run
from shapely.geometry import box

from rectilinear_minimax.core.support import libraries


def remove_highs(monkeypatch):
    """As in the scipy of the older macOS app."""
    monkeypatch.setattr("scipy.__version__", "1.5.1")
    monkeypatch.delattr("scipy.optimize.milp")


@pytest.mark.parametrize("ask", [{"COUNT": 3}, {"COUNT": 7}, {"COST_LIMIT": 260}])
@pytest.mark.parametrize("seed", range(2))
def test_without_highs_the_answer_is_good_and_its_bounds_are_true(seed, ask, monkeypatch):
    demand = layer(np.random.default_rng(seed).uniform(0, 1000, (40, 2)))
    best = run("locatefacilities", INPUT=demand, **ask)
    remove_highs(monkeypatch)
    result = run("locatefacilities", INPUT=demand, **ask)
    assert (best["PROVEN"], result["FACILITIES"]) == (True, best["FACILITIES"])
    assert 0.9 * best["COST"] < result["LOWER_BOUND"] <= best["COST"] * (1 + 1e-9)
    assert best["COST"] * (1 - 1e-9) <= result["COST"] < 1.02 * best["COST"]
    assert not result["PROVEN"] or result["COST"] == pytest.approx(best["COST"])
    assert any("HiGHS" in warning for warning in result.log.warnings) != result["PROVEN"]


def two_rings():
    """A site serves two neighbours on a ring of five. So each ring takes three, where half sites would take 2.5."""
    ring = np.array([(0, 0), (100, 0), (130, 70), (50, 110), (-30, 70)])
    return {"INPUT": layer([*ring, *(ring + 500)]), "COST_LIMIT": 62}


def test_without_highs_branching_still_proves_a_cover(monkeypatch):
    remove_highs(monkeypatch)
    result = run("locatefacilities", **two_rings())
    assert (result["FACILITIES"], result["PROVEN"]) == (6, True)


def test_without_highs_a_share_is_still_proven_and_an_unproven_one_says_what_is_missing(monkeypatch):
    remove_highs(monkeypatch)
    best = run("locatefacilities", **two_rings(), SHARE=99)
    assert (best["FACILITIES"], best["PROVEN"]) == (6, True)
    result = run("locatefacilities", **two_rings(), SHARE=99, TIME_LIMIT=0, REPORT=TEMPORARY)
    assert "HiGHS, from the Python library scipy 1.9 or later, but version 1.5.1 is too old" in result.warning(
        "not proven"
    )
    assert "version 1.5.1 is too old" in result.report


@pytest.mark.parametrize(
    ("platform", "words"), [("win32", "OSGeo4W Setup"), ("darwin", "current QGIS"), ("linux", "apt")]
)
def test_pip_is_advised_only_outside_qgis(platform, words, monkeypatch):
    monkeypatch.delattr("shapely.validation.make_valid")
    monkeypatch.setattr(sys, "platform", platform)
    advice = libraries.shortfall("shapely")
    assert (words in advice, "pip install" in advice) == (True, False)
    monkeypatch.delitem(sys.modules, "qgis.core")
    assert "pip install --upgrade shapely" in libraries.shortfall("shapely")


@pytest.mark.parametrize("name", ["0+unknown", "", None])
def test_a_library_works_whatever_it_calls_itself(name, monkeypatch):
    for version in ("shapely.__version__", "scipy.__version__"):
        if name is None:
            monkeypatch.delattr(version)
        else:
            monkeypatch.setattr(version, name)
    around = run(INPUT=layer([(0, 0), (1000, 0)]), OBSTACLES=layer([box(400, -100, 600, 100)]))
    assert around["COST"] == pytest.approx(600)
    assert run("locatefacilities", **two_rings(), SHARE=99)["PROVEN"]


def test_a_new_name_does_not_make_up_for_a_missing_function(monkeypatch):
    monkeypatch.setattr("scipy.__version__", "99.0")
    monkeypatch.delattr("scipy.optimize.milp")
    assert "scipy 1.9 or later" in libraries.shortfall("scipy.optimize")
    assert libraries.shortfall("scipy.sparse") == ""


def test_a_broken_library_is_not_called_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    assert "does not load" in libraries.shortfall("scipy.optimize")
