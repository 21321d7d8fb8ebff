"""With a standard, everything is judged by the people that it serves."""

import re

import numpy as np
import pytest
from helpers import TEMPORARY, layer, porto_alegre, run
from reading import headline, text_of
from shapely.geometry import box

CITY = {"PEOPLE_FIELD": "population", "MEASURE": 1, "COST_LIMIT": 4, "REPORT": TEMPORARY}


def test_the_school_that_adds_the_most_people_is_named(data):
    city = f"{data}/porto_alegre/city.gpkg|layername="
    result = run("scoresites", **porto_alegre(data), **CITY, EXISTING=city + "clinics", CANDIDATES=city + "schools")
    best = max(result.rows("OUTPUT"), key=lambda row: row["mm_served"])
    assert (best["mm_served"] - 72.115) * 8115.82 == pytest.approx(75_000, rel=0.02)
    assert best["mm_rank"] > 1
    assert headline(result).startswith(f"Candidate {best['mm_id']} ")


def test_a_parcel_is_judged_at_its_spot_for_the_standard():
    homes = layer([(0, 0), (5000, 0)], n=[9, 1])
    given = {"PEOPLE_FIELD": "n", "COST_LIMIT": 100, "REPORT": TEMPORARY}
    result = run("scoresites", INPUT=homes, CANDIDATES=layer([box(-9, -9, 3000, 9), box(4990, -9, 5000, 9)]), **given)
    assert result.column("OUTPUT", "mm_served") == [0, 10]
    assert re.match("Candidate 1 .* keeps 90% of", headline(result))


def test_a_closure_costs_people(data):
    result = run(
        "assessfacilities", **porto_alegre(data), **CITY, EXISTING=f"{data}/porto_alegre/city.gpkg|layername=clinics"
    )
    lost = dict(zip(result.column("SITES", "mm_site"), result.column("SITES", "mm_lost")))
    text, dearest = " ".join(text_of(result).split()), max(lost, key=lost.get)
    assert lost[8] == pytest.approx(30_000, rel=0.05)
    assert f"{lost[8]:,.0f} {np.floor(10 * (result['SERVED'] - lost[8] / 8115.82)) / 10:g}%" in text
    assert re.search(f"Closing facility {dearest} [^:]*would cost the most: {lost[dearest]:,.0f} more", text)


@pytest.mark.parametrize(
    ("goal", "rows"),
    [
        (2, "Most within 100 m Lowest worst trip 1 70%, proven 2.5 km, proven 2 90%, proven 500 m, proven"),
        (3, "New facilities Most within 100 m 1 70%, proven 2 90%, proven 3 100%, proven"),
    ],
)
def test_each_figure_of_a_curve_is_the_best_for_its_own_measure(goal, rows):
    homes = layer([(0, 0), (1000, 0), (5000, 0)], crs=None, n=[7, 2, 1])
    given = {"PEOPLE_FIELD": "n", "COST_LIMIT": 100, "CURVE": TEMPORARY, "REPORT": TEMPORARY}
    text = " ".join(text_of(run("locatefacilities", INPUT=homes, GOAL=goal, **given)).split())
    assert rows in text


def line(**people):
    return {"INPUT": layer([(0, 0), (1000, 0), (5000, 0), (6000, 0)], crs=None, **people), "PEOPLE_FIELD": "n"}


@pytest.mark.parametrize(
    ("tool", "options", "said"),
    [
        ("locatefacilities", {"GOAL": 4, "COST_LIMIT": 3000, "CURVE": TEMPORARY}, "mean trip with nobody beyond 3 km"),
        ("locatefacilities", {"GOAL": 1, "COST_LIMIT": 600}, "0% of the 360 people are within the standard of 600 m"),
        ("scoresites", {"COST_LIMIT": 600, "EXISTING": [(500, 0)]}, "No candidate brings anyone within 600 m"),
    ],
)
def test_a_figure_is_told_with_what_the_standard_did_to_it(tool, options, said):
    options = {"CANDIDATES": [(3000, 0)], **options}
    options = {name: layer(value, crs=None) if isinstance(value, list) else value for name, value in options.items()}
    assert said in text_of(run(tool, **line(n=[100, 200, 50, 10]), COUNT=1, REPORT=TEMPORARY, **options))


def test_a_plan_that_is_better_by_less_than_is_shown_is_still_better():
    plans = [layer([(500, 0)], crs=None, name="a"), layer([(500, 0), (4500, 0)], crs=None, name="b")]
    result = run("compareplans", **line(n=[500_000, 300_000, 600, 90_000]), PLANS=plans, COST_LIMIT=2, REPORT=TEMPORARY)
    assert "'b' does best, by too little to show" in headline(result)


def test_people_who_are_counted_in_thousands_are_not_rounded_away():
    today = layer([(0, 0), (900, 0)], crs=None)
    result = run("assessfacilities", **line(n=[0.2, 0.1, 0.3, 0.1]), EXISTING=today, COST_LIMIT=500, REPORT=TEMPORARY)
    assert ("leaves 0.4 of" in text_of(result), "the most: 0.2 more" in text_of(result)) == (True, True)
