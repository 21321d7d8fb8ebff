"""The HTML reports."""

import re
from html.parser import HTMLParser

import numpy as np
import pytest
from helpers import TEMPORARY, example, layer, run, weighted
from oracles import exact_optimum
from shapely.geometry import LineString, box

from rectilinear_minimax.core.geometry.shapes import SHELL, Shapes
from rectilinear_minimax.core.inputs.layer import Inputs, Layer, without_ids
from rectilinear_minimax.core.inputs.settings import Settings
from rectilinear_minimax.core.support.feedback import Feedback
from rectilinear_minimax.core.tools import locate_facility

AWKWARD = "<i x='1'>\"&amp; $body {0} %s"


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, text):
        self.text += text + "|"


def test_what_the_report_says():
    result = weighted(example(), OBSTACLES=layer([box(4, 4, 7, 7)]), REPORT=TEMPORARY)
    text = Parsed(result.report).text
    assert "the best site keeps every trip for the 4 places in 'test' within 12 weighted m, on a grid assumed" in text
    assert f"Its coordinates are {result['X']:.2f}, {result['Y']:.2f}." in text
    assert "would be 10.3 weighted m" in text
    for part in ("|N|", "|2 m|", "The spread of trips", "Settings", "EPSG:32631"):
        assert part in text


def test_the_optimum_without_each_binding_point():
    rows = np.array([(3, 3, 2, 1), (3, 6, 3, 0), (6, 3, 4, 0), (7, 8, 2, 0)], float)
    text = Parsed(weighted(example(), REPORT=TEMPORARY).report).text
    for feature in (2, 3):
        others = np.delete(rows, feature - 1, axis=0)
        cost, _ = exact_optimum(others[:, :2], others[:, 2], others[:, 3])
        place = "{:.2f}, {:.2f}".format(*rows[feature - 1, :2])
        shown = float(re.search(rf"\|The place at {place}\|[\d.]+ m\|\d\|0\|([\d.]+) weighted m", text)[1])
        assert cost - 1e-9 <= shown < 1.01 * cost


@pytest.mark.parametrize("tool", ["locatefacility", "locatefacilities", "locateonstreets", "fitstreetgrid"])
def test_users_text_stays_text_and_nothing_is_fetched(tool):
    parameters = {"STREETS": layer([LineString([(0, 0), (9, 0), (9, 9)]), None], name=AWKWARD)}
    if tool != "fitstreetgrid":
        parameters["INPUT"] = layer([(3, 3), (8, 1), None], name=AWKWARD, district=[AWKWARD, "b", "c"])
    if tool == "locatefacility":
        parameters["GROUP_FIELD"] = "district"
    result = run(tool, **parameters, REPORT=TEMPORARY)
    page = Parsed(result.report)
    assert AWKWARD in page.text
    assert not page.tags & {"i", "script", "link", "img", "iframe"}
    assert not page.attributes & {"src", "href"}
    assert ("The street rose" in page.text) == (tool != "locateonstreets")
    assert result.log.warnings
    assert all(without_ids(warning) in page.text for warning in result.log.warnings)


def test_one_point():
    assert "no demand is left" in run(INPUT=layer([(0, 0)]), REPORT=TEMPORARY).report


def test_the_report_stays_small_with_a_million_points_and_many_obstacles():
    rng = np.random.default_rng(25)
    demand = Layer("homes", None, Shapes.points(rng.uniform(0, 2e4, (2, 10**6))), np.arange(10**6))
    square = np.array([[0, 30, 30, 0, 0], [0, 0, 30, 30, 0]])
    buildings = Shapes.each(SHELL, [corner + square for corner in rng.uniform(0, 2e4, (30_000, 2, 1))])
    inputs = Inputs(demand, obstacles=Layer("buildings", None, buildings, np.arange(30_000)))
    assert len(locate_facility.run(inputs, Settings(), ["REPORT"], Feedback()).report) < 400_000
