"""What a report tells a planner, and in what order."""

import datetime as dt
import re

import numpy as np
import pytest
from helpers import TEMPORARY, layer, rows, run, saved
from qgis.core import QgsProcessingContext, QgsProcessingFeatureSourceDefinition, QgsProject
from reading import found, headline
from scipy.spatial import cKDTree
from shapely.geometry import LineString, box

from rectilinear_minimax.core.geometry.shapes import LINE, Shapes
from rectilinear_minimax.core.report import words
from rectilinear_minimax.core.report.map import Map

# With no CRS, the axes are the grid and every cost below can be worked out by hand.
HOMES = [(0, 0), (1000, 0), (5000, 0), (6000, 0)]
HOSTILE = "<b>'x\" [% 1 %] {0} $body \\"


def plain(geometries, **options):
    return layer(geometries, crs=None, **options)


def named(geometries, *names):
    made = plain(geometries, code=list(names))
    made.setDisplayExpression("\"code\" || ''")
    return made


def report(tool, **parameters):
    return run(tool, **{"INPUT": plain(HOMES, people=[1, 1, 1, 7]), "REPORT": TEMPORARY} | parameters)


def answer(result):
    """Without the parts of the question that most cases here share."""
    shared = r"^Chosen among all (possible sites|sites on the streets), | for the 4 places in 'test'|,? on a grid as.*°"
    return words.capital(re.sub(shared, "", headline(result)))


def captions(result):
    return found(result, "<figcaption>([^<]+)</figcaption>")


def road():
    return named([LineString([(0, 0), (2000, 0)]), LineString([(2000, 0), (6000, 0)])], "Low Road", "High Street")


@pytest.mark.parametrize(
    ("tool", "options", "sentence"),
    [
        ("locatefacility", {}, "The best site keeps every trip within 3 km."),
        ("locatefacility", {"COST_UNIT": 4, "SPEED": 29}, "The best site keeps every trip within 6.3 min, at 29 km/h."),
        ("locatefacilities", {"COST_UNIT": 1}, "Two facilities can keep every trip within 500 m."),
        ("locatefacilities", {"COST_LIMIT": 2000}, "Two facilities are the fewest that keep every trip within 2 km."),
        ("locatefacilities", {"COST_LIMIT": 3210.55}, "One facility can keep every trip within 3,210.55 m."),
        (
            "locatefacilities",
            {"COUNT": 1, "SHARE": 80, "PEOPLE_FIELD": "people"},
            "One facility can keep 80% of the 10 people within 500 m.",
        ),
        (
            "locatefacilities",
            {"COUNT": 1, "GOAL": 3, "COST_LIMIT": 600},
            "One facility can bring 50% of the 4 places in 'test' within 600 m.",
        ),
    ],
)
def test_the_first_sentence_answers_the_question(tool, options, sentence):
    assert answer(report(tool, **options)) == sentence


def test_first_sentences_with_todays_facilities():
    today = {"EXISTING": plain([(500, 0)])}
    assert answer(report("assessfacilities", **today)) == "Today's facility keeps every trip within 5.5 km."
    assert answer(report("locatefacilities", COUNT=1, **today)) == (
        "Chosen among all possible sites and added to today's one, one new facility can keep every trip within 500 m."
    )
    assert answer(report("locatefacilities", COST_LIMIT=6000, **today)) == (
        "No new facility is needed: today's keep every trip within 6 km."
    )


def test_a_site_is_placed_by_its_street_or_its_candidate():
    assert answer(report("locateonstreets", STREETS=road())).startswith("One facility, on High Street, can keep")
    lots = named([(0, 0), (2900, 0)], "Mill", "old depot")
    assert answer(report("locateonstreets", STREETS=road(), CANDIDATES=lots)) == (
        "Chosen among the 2 candidates, one facility, at old depot, can keep every trip within 3,100 m, on the streets "
        "from the facility."
    )


def test_the_first_sentence_owns_up_to_places_left_out():
    assert answer(report("locatefacility", INPUT=plain([*HOMES, None]))).endswith("leaving out 1 of the 5 places.")


def test_rounding_never_makes_a_bound_look_met():
    missed = report("assessfacilities", INPUT=plain([(0, 0), (2000.4, 0)]), EXISTING=plain([(0, 0)]), COST_UNIT=1)
    assert "within 2.01 km" in answer(missed)
    crowd = plain([(0, 0), (900, 0)], people=[99_999, 1])
    nearly = report("assessfacilities", INPUT=crowd, EXISTING=plain([(0, 0)]), PEOPLE_FIELD="people", COST_LIMIT=5)
    assert "keeps 99.9% of the 100,000 people within 5 m" in answer(nearly)
    for value in np.exp(np.random.default_rng(1).uniform(-2, 11, 500)):
        low, high = (float(words.rounded(value, way).replace(",", "")) for way in (words.down, words.up))
        assert 0.99 * value < low <= value <= high < 1.01 * value
    assert words.rounded(0.1 + 0.2, words.up) == "0.3"


def test_an_unproven_plan_is_not_called_the_best():
    homes = plain(np.random.default_rng(2).uniform(0, 9000, (600, 2)))
    result = report("locatefacilities", INPUT=homes, COST_LIMIT=1200, TIME_LIMIT=0.001)
    assert not result["PROVEN"]
    assert "can keep every trip for the 600 places in 'test' within 1,200 m" in answer(result)
    assert "not proven" in found(result, "<p>(.*?)</p>")[0]


def test_title_date_and_order():
    days = {str(dt.date.today())}
    result = report("locatefacility", INPUT=layer(HOMES), TITLE=HOSTILE)
    assert found(result, "<title>(.*)</title>") == found(result, "<h1>(.*)</h1>") == [HOSTILE]
    assert found(result, '<time datetime="(.*?)"')[0] in days | {str(dt.date.today())}
    marks = ['class="answer"', "assumed to follow", 'class="map"', "Close up", "What was assumed", "EPSG:32631"]
    places = [result.report.index(mark) for mark in marks]
    assert places == sorted(places)


def test_the_first_dozen_sites_have_close_ups():
    result = report("locatefacilities", INPUT=plain([(1000 * step, 0) for step in range(14)]), COUNT=14)
    assert captions(result) == [f"Facility {number}" for number in range(1, 13)]
    assert "The first 12 of 14 sites are shown." in result.report


def test_what_was_assumed(tmp_path):
    blocks = saved(layer([box(x, 0, x + 9, 9) for x, _ in HOMES], size=[1, 2, 3, 4]), tmp_path / "blocks.gpkg")
    blocks.setSubsetString("size < 4")
    blocks.selectByIds([1, 3])
    project, context = QgsProject(), QgsProcessingContext()
    project.addMapLayer(blocks)
    context.setProject(project)
    streets = layer([LineString([(0, 0), (6000, 0)])], highway=["residential"])
    options = {"STREETS": streets, "TRAVEL_MODE": 3, "COST_UNIT": 4, "SPEED": 4.5, "context": context}
    result = report("locateonstreets", INPUT=QgsProcessingFeatureSourceDefinition(blocks.id(), True), **options)
    assumed = " ".join(found(result, "What was assumed</h2>\n(.*)"))
    for part in ("centroid", "the filter size < 4", "the selection", "4.5 km/h", "travel mode is walking"):
        assert part in assumed


def test_the_score_report_and_log_name_the_winner():
    result = report("scoresites", CANDIDATES=named([(0, 0), (2900, 0)], "Mill", HOSTILE))
    assert answer(result) == f"{HOSTILE} is the best of the two candidates: it keeps every trip within 3,100 m."
    assert any(f"{HOSTILE} (id 2)" in line for line in result.log.lines)
    assert "<b>" not in result.report
    assert result.column("OUTPUT", "mm_id") == [1, 2]


def test_the_score_report_says_that_it_did_not_follow_the_streets():
    result = report("scoresites", CANDIDATES=plain([(0, 0)]), STREETS=road())
    assert answer(result).startswith("Candidate 1 on Low Road is the only candidate")
    assert result.warning("measured on the grid") in found(result, "<li>(.*?)</li>")


def test_the_score_report_with_forbidden_candidates():
    lots = plain([(3000 + step, 0) for step in range(13)] + [(0, 0)])
    one = report("scoresites", CANDIDATES=lots, OBSTACLES=plain([box(2000, -9, 4000, 9)]))
    assert answer(one).startswith("Candidate 14 is the only permitted candidate")
    assert captions(one)[:2] == ["Rank 14: candidate 14", "Rank 1: candidate 1, not permitted"]
    none = report("scoresites", CANDIDATES=lots, OBSTACLES=plain([box(-9, -9, 4000, 9)]))
    assert answer(none) == "None of the 14 candidates is on permitted land."
    assert "filter" not in (none.report + " ".join(none.log.warnings + none.log.lines)).lower()


@pytest.mark.parametrize("tool", ["locateonstreets", "scoresites", "assessfacilities"])
def test_trips_by_street_bring_no_advice_to_use_the_streets(tool):
    spokes = plain([LineString([(0, 0), (6000 * np.cos(turn), 6000 * np.sin(turn))]) for turn in np.arange(0, 6, 0.1)])
    advice = "Locate facilities on the streets"
    assert advice in report("locatefacility", STREETS=spokes).report
    sites = {} if tool == "locateonstreets" else {"CANDIDATES": plain([(0, 0)]), "EXISTING": plain([(9, 0)])}
    result = report(tool, STREETS=spokes, MEASURE=1, **sites)
    assert advice not in result.report + " ".join(result.log.warnings + result.log.lines)


def test_names_from_a_geopackage_and_from_openstreetmap(tmp_path, data):
    for field, title in (("shop_name", "Mill is"), ("use", "Candidate 1")):
        lots = saved(layer([(0, 0)], **{field: ["Mill"]}), tmp_path / f"{field}.gpkg")
        assert answer(report("scoresites", INPUT=layer(HOMES), CANDIDATES=lots)).startswith(title)
    city = data / "porto_alegre"
    streets = {"STREETS": f"{city}/raw.osm.pbf|layername=lines", "TRAVEL_MODE": 1, "COST_UNIT": 4}
    result = report("locateonstreets", INPUT=f"{city}/city.gpkg|layername=clinics", **streets)
    assert re.match(r"One facility, (on|near) (Rua|Avenida) ", answer(result))


def drawn_vertices(markup):
    """The pixels on the first path of relative steps, read as a browser would."""
    steps, scale = re.search(r'<path d="(m0 0[^"]*)" transform="scale\(([\d.]+)\)', markup).groups()
    return np.cumsum(np.array(re.findall(r"-?\d+", steps), float).reshape(-1, 2), axis=0)[1:] * float(scale)


def test_all_of_san_franciscos_streets_are_drawn(data):

    path = data / "san_francisco" / "streets.shp"
    lines = [row["geometry"] for row in rows(path) if row["geometry"]]
    points = np.vstack([part.coords for line in lines for part in getattr(line, "geoms", [line])])[:, :2] * (1, -1)
    drawn = drawn_vertices(run("fitstreetgrid", STREETS=path, REPORT=TEMPORARY).report)
    # North is turned by 1.2° from the layer's axes, so the best of a few turns is taken.
    gaps = []
    for turn in np.radians(np.arange(-1.5, 1.5, 0.1)):
        turned = points @ np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
        pixels = (turned - turned.min(axis=0)) / np.ptp(turned, axis=0) * np.ptp(drawn, axis=0) + drawn.min(axis=0)
        gaps.append(cKDTree(drawn).query(pixels)[0].max())
    assert min(gaps) < 2


def test_a_map_of_a_million_edges_is_small_and_has_no_holes():
    along = np.arange(708.0)
    lines = [np.array([along, np.full(708, across)]) for across in along]
    streets = Shapes.each(LINE, lines + [line[::-1] for line in lines])
    canvas = Map.around(np.eye(2), streets.xy)
    canvas.lines(streets, "#000", 1, "Streets")
    assert len(canvas.markup()) < 400_000
    assert np.histogram2d(*drawn_vertices(canvas.markup()).T, 50)[0].all()


def test_an_empty_zone_is_explained_in_the_log_but_is_no_doubt_in_the_report():
    result = report("locateonstreets", STREETS=plain([LineString(HOMES)]), COUNT=2, ZONE=TEMPORARY)
    assert any("A zone is drawn" in warning for warning in result.log.warnings)
    assert "A zone is drawn" not in result.report
