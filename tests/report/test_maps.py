"""With a standard, the subject of a report's map is who is beyond it."""

import re

import numpy as np
import pytest
from helpers import TEMPORARY, layer, porto_alegre, run

from rectilinear_minimax.core.report import labels
from rectilinear_minimax.core.support import marks
from rectilinear_minimax.core.support.palette import CATEGORIES

HOMES = [(0, 0), (100, 0), (3000, 900), (6000, 0)]


def first_map(result):
    return re.search(r'<(figure class="map"|div class="row halves"><figure)><svg.*?</svg>', result.report)[0]


def widths(picture, colour):
    return sorted(float(each) for each in re.findall(f'stroke="{colour}" stroke-width="([\\d.]+)"', picture))


def lightness(colour):
    return np.dot([0.3, 0.59, 0.11], list(bytes.fromhex(colour[1:]))) / 255


@pytest.mark.parametrize(
    "tool", ["assessfacilities", "locatefacilities", "scoresites", "movefacilities", "compareplans"]
)
def test_the_left_out_are_loud_and_sized_by_their_people(tool):
    sites = {name: layer([(0, 0)]) for name in ("EXISTING", "CANDIDATES")} | {
        "PLANS": [layer([(0, 0)]), layer([(9, 0)])]
    }
    given = {"PEOPLE_FIELD": "n", "COST_UNIT": 0, "COST_LIMIT": 500, "GOAL": 3, "REPORT": TEMPORARY}
    picture = first_map(run(tool, INPUT=layer(HOMES, n=[900, 900, 400, 100]), **sites, **given))
    small, large = widths(picture, marks.LEFT_OUT.colour)
    assert large / small == pytest.approx(2, rel=0.1)
    assert small > max(widths(picture, marks.QUIET.colour))
    assert not any(colour in picture for colour in CATEGORIES)


def test_the_left_out_stand_out_in_grey():
    others = (marks.QUIET, marks.SHORTER, marks.LONGER)
    assert min(lightness(each.colour) for each in others) - lightness(marks.LEFT_OUT.colour) > 0.35


def test_a_city_of_addresses_is_small_and_has_marks_that_can_be_told_apart(data):
    addresses = np.loadtxt(data / "porto_alegre/addresses.csv", delimiter=",", skiprows=1)
    city = porto_alegre(data) | {"INPUT": layer(addresses[:, :2], "EPSG:31982", n=addresses[:, 2]), "PEOPLE_FIELD": "n"}
    clinics = f"{data}/porto_alegre/city.gpkg|layername=clinics"
    result = run("assessfacilities", **city, EXISTING=clinics, MEASURE=1, COST_LIMIT=4, REPORT=TEMPORARY)
    assert len(result.report) < 1e6
    assert len(widths(first_map(result), marks.LEFT_OUT.colour)) > 5


@pytest.mark.parametrize("seed", range(20))
def test_no_label_is_on_a_mark_or_on_another_label(seed):
    rng = np.random.default_rng(seed)
    # In pairs that nearly touch, as the clinics of a town do.
    points = np.repeat(rng.uniform(0, [[740], [620]], (2, 10)), 2, axis=1)
    points[:, ::2] += rng.uniform(0, 14, (2, 10))
    texts = [str(number) for number in range(1, 21)]
    middles = labels.place(points, texts, np.vstack([points, np.full(20, 7)]), np.array([760, 640]))
    halves = np.array([[labels.LETTER_WIDTH * len(text), labels.HEIGHT] for text in texts]).T / 2
    on_mark = (np.abs(middles[:, :, None] - points[:, None]) < halves[:, :, None] + 6.9).all(axis=0)
    on_label = (np.abs(middles[:, :, None] - middles[:, None]) < halves[:, :, None] + halves[:, None] - 0.1).all(axis=0)
    assert (on_mark.sum(), on_label.sum()) == (0, 20)
