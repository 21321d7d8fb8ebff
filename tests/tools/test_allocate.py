"""Allocate by capacity, through QGIS."""

import numpy as np
import pytest
from capacity_oracle import Case, optimum
from helpers import TEMPORARY, layer, porto_alegre, rows, run
from qgis.core import QgsProcessingException
from reading import headline, text_of
from shapely.geometry import LineString, MultiPoint, box
from towns import Town

from rectilinear_minimax.core.answers import limits

WANTED = {"DEMAND": TEMPORARY, "LINES": TEMPORARY, "REPORT": TEMPORARY}
HOMES = [(0, 0), (100, 0), (900, 0), (5000, 0)]


def plain(geometries, **options):
    return layer(geometries, crs=None, **options)


def ask(pupils=(40, 30, 20, 10), seats=(50, 80), **parameters):
    schools = plain([(0, 0), (1000, 0)], name="schools", title=["Mill", "Harbour"], seats=list(seats))
    schools.setDisplayExpression("title")
    given = {"INPUT": plain(HOMES, n=list(pupils)), "PEOPLE_FIELD": "n", "EXISTING": schools, "CAPACITY_FIELD": "seats"}
    return run("allocate", **given | {"COST_UNIT": 0} | WANTED | parameters)


def assert_it_adds_up(result, people):
    lines, sites = result.rows("LINES"), result.rows("SITES")
    for site in sites:
        own = sum(line["people"] for line in lines if line["facility"] == site["facility"])
        assert own == pytest.approx(site["people"])
        assert site["people"] <= site["capacity"]
    assert sum(result.column("DEMAND", "mm_unplaced")) == pytest.approx(result["UNPLACED"])
    assert sum(site["people"] for site in sites) + result["UNPLACED"] == pytest.approx(people)
    assert max((line["cost"] for line in lines), default=None) == result["COST"]


def test_a_whole_place_is_sent_past_a_full_school():
    result = ask()
    assert result.column("DEMAND", "mm_site") == [1, 2, 2, 2]
    assert [result[name] for name in ("UNPLACED", "COST", "MEAN", "PROVEN")] == [0, 4000, 690, True]
    assert headline(result).startswith("Today's two facilities can take all of the 100 people, with no trip over 4 km")
    text = " ".join(text_of(result).split())
    assert "sends 30 past their nearest facility, which adds 800 m" in text
    assert "1 Mill 50 40 70 0 2 Harbour 80 60 30 30" in text
    assert result.log.warnings == [result.warning("no CRS")]


def test_a_place_that_is_split_has_a_line_to_each_facility():
    result = ask(SPLIT=True)
    lines = [(line["demand"], line["facility"], line["people"]) for line in result.rows("LINES")]
    assert np.array(lines) == pytest.approx(np.array([(1, 1, 40), (2, 1, 10), (2, 2, 20), (3, 2, 20), (4, 2, 10)]))
    assert result.column("DEMAND", "mm_cost") == [0, 900, 100, 4000]


def test_each_cause_of_having_no_place_is_told():
    result = ask(pupils=(90, 30, 25, 10), seats=(20, 40), COST_LIMIT=2000)
    assert result.column("DEMAND", "mm_cause") == ["size", None, "room", "distance"]
    assert result.column("DEMAND", "mm_site") == [None, 2, None, None]
    assert "That leaves 125 without a place" in headline(result)
    assert "(id 1). To place them, let places be split" in result.warning("Size is the cause for 90")
    assert result.warning("Distance is the cause for 10, who have no facility within 2 km")
    assert result.warning("Room is the cause for 25") in text_of(result)
    assert_it_adds_up(result, 155)


def test_a_capacity_of_zero_takes_nobody():
    assert ask(pupils=(0, 30, 20, 10), seats=(0, 80)).column("DEMAND", "mm_site") == [2] * 4
    nobody = ask(seats=(0, 0))
    assert (nobody["UNPLACED"], nobody["COST"], nobody["MEAN"], nobody["PROVEN"]) == (100, None, None, True)
    assert "can take none of the 100 people" in headline(nobody)
    assert ask(EXISTING=None, CAPACITY_FIELD=None, CAPACITY=0, CANDIDATES=plain(HOMES), COUNT=1).rows("SITES") == []


def test_capacities_as_people_type_them():
    result = ask(seats=(" 50 ", None), CAPACITY=70)
    assert result.column("SITES", "capacity") == [50, 70]
    assert "(Harbour (id 2)), and got the general capacity, 70" in result.warning("had no capacity")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seats": (50, -1)}, "Harbour.*is negative"),
        ({"seats": (None, 50)}, "had no capacity .*Mill.*general capacity"),
        ({"seats": ("50", "full")}, "Harbour"),
        ({"CAPACITY_FIELD": "chairs"}, "'chairs' is in neither"),
        ({"CAPACITY_FIELD": None}, "Give a capacity"),
        ({"COUNT": 1}, "among candidate sites, and there are none"),
        ({"COUNT": 1, "CANDIDATES": [(0, 0)]}, "had no capacity"),
        ({"EXISTING": None, "CAPACITY_FIELD": None, "CAPACITY": 9}, "There are no facilities"),
        ({"EXISTING": [MultiPoint(HOMES)], "CAPACITY_FIELD": None, "CAPACITY": 9}, "several points"),
        ({"GOAL": 3}, "lowest cost or the lowest mean"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(QgsProcessingException, match=message):
        ask(**{name: plain(value) if isinstance(value, list) else value for name, value in options.items()})


def test_too_large_a_question_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ALLOCATED_PAIRS", 7)
    with pytest.raises(QgsProcessingException, match=r"7 pairs .* There are 4 places, and 2 of those"):
        ask()


def test_a_new_school_is_set_against_today():
    lots = plain([box(-9, -9, 9, 9), box(4990, -9, 5010, 9), box(90, -9, 110, 9)])
    result = ask(seats=(40, 20), CANDIDATES=lots, COUNT=1, CAPACITY=40, GOAL=4)
    assert (result.column("SITES", "candidate"), result["UNPLACED"]) == ([None, None, 3], 0)
    assert headline(result).startswith("Today's two facilities and one new facility, chosen among the 3")
    assert "Without a place 40 0" in " ".join(text_of(result).split())
    assert "not those of the same people" in text_of(result)


@pytest.mark.parametrize("field", ["seats", None])
def test_sites_given_back_as_existing_keep_their_capacities(field):
    homes = layer(HOMES, n=[40, 30, 20, 10])
    first = ask(INPUT=homes, EXISTING=layer(HOMES[:2], seats=[20, 40]))
    again = ask(INPUT=homes, EXISTING=first["SITES"], CAPACITY=500, CAPACITY_FIELD=field, SPLIT=True)
    assert (again.column("SITES", "capacity"), again["UNPLACED"]) == ([20, 40], pytest.approx(40))
    assert again.warning("keep the capacities") in text_of(again)


def test_a_search_that_was_cut_short_does_not_blame_the_room():
    homes = plain([(0, 0), (10, 0), (20, 0)], n=[10, 45, 45])
    assert ask(INPUT=homes, seats=(45, 55))["UNPLACED"] == 0
    hurried = ask(INPUT=homes, seats=(45, 55), TIME_LIMIT=0)
    assert hurried.warning("For 45, no room was found in the time")
    assert "a better one might place everyone" in text_of(hurried)


def test_size_is_judged_by_what_is_in_reach_whether_it_opens_or_not():
    candidates = {"EXISTING": None, "CAPACITY_FIELD": None, "CANDIDATES": plain(HOMES), "COUNT": 1, "CAPACITY": 5}
    assert ask(**candidates, COST_LIMIT=500).column("DEMAND", "mm_cause") == ["size"] * 4
    beside_a_small_one = ask(pupils=(90, 0, 200, 0), seats=(80, 200), COST_LIMIT=500)
    assert beside_a_small_one.warning("Size is the cause for 90").endswith("let places be split.")
    assert "and add room. Every facility is full" in ask(pupils=(50, 90, 0, 0), seats=(50, 0)).warning("Size is")


def test_the_remotest_are_said_to_go_without_only_if_they_do():
    assert "farther out" in text_of(ask(seats=(70, 20)))
    assert "farther out" not in text_of(ask(pupils=(60, 0, 50, 50), seats=(100, 0)))


def test_the_people_of_skipped_places_are_counted():
    result = ask(INPUT=plain([(0, 0), None], n=[40, 500]))
    assert headline(result).endswith("leaving out 1 of the 2 places and their 500 people.")


def test_a_candidate_or_a_deciding_home_far_from_the_streets_is_spoken_of():
    given = {"STREETS": plain([LineString([(0, 0), (5000, 0)])]), "CANDIDATES": plain([(0, 2000)]), "COUNT": 1}
    result = ask(INPUT=plain([(0, 0), (900, 3000)], n=[9, 9]), CAPACITY=9, **given)
    assert result.warning("Of the candidates, 1 is far from any street")
    assert result.warning("off the street network decides the answer")


def test_a_multipoint_is_one_place_as_far_as_its_farthest_point():
    result = ask(INPUT=plain([MultiPoint([(0, 0), (800, 0)]), MultiPoint([(9, 0)])], n=[30, 5]))
    assert (result.column("DEMAND", "mm_cost"), result.column("LINES", "people")) == ([800, 9], [30, 5])


@pytest.mark.parametrize("time_limit", [60, 0])
@pytest.mark.parametrize("seed", range(16))
def test_on_one_way_streets_against_an_integer_programme(seed, time_limit):
    town, split, goal = Town(seed, homes=9), bool(seed % 2), (1, 4)[seed // 2 % 2]
    people, sites = town.rng.integers(1, 20, 9), town.rng.uniform(0, [300, 200], (6, 2))
    seats, delays = np.round(town.rng.uniform(0.1, 0.5, 6) * people.sum()), town.rng.choice([0, 0.5], 6)
    standing, offered = (layer(sites[part], seats=seats[part], wait=delays[part]) for part in (np.s_[:2], np.s_[2:]))
    given = {"EXISTING": standing, "CANDIDATES": offered, "COUNT": 1, "CAPACITY_FIELD": "seats", "DELAY_FIELD": "wait"}
    given |= {"PEOPLE_FIELD": "n", "SPLIT": split, "GOAL": goal, "TIME_LIMIT": time_limit}
    result = run("allocate", **town.parameters(n=people), **given, **WANTED)
    assert_it_adds_up(result, people.sum())
    case = Case(town.costs_at(sites).T + delays, 1.0 * people, 1.0 * people, seats, np.arange(6) >= 2, 1, split)
    unplaced, worst, total = optimum(case, goal == 1)
    assert result["LOWER_BOUND"] <= worst * (1 + 1e-9)
    assert result["PROVEN"] or not time_limit
    assert ("not proven" in text_of(result)) != result["PROVEN"]
    if result["PROVEN"]:
        assert result["UNPLACED"] == pytest.approx(unplaced, abs=1e-6)
        assert result["MEAN"] == pytest.approx(total / (people.sum() - unplaced), rel=1e-6)


def durham(data, more=1.0):
    path = f"{data}/durham/schools.gpkg|layername="
    schools = rows(path + "schools")
    seats = [more * each["capacity"] for each in schools]
    schools = layer([each["geometry"] for each in schools], "EPSG:32617", seats=seats)
    given = {"INPUT": path + "units", "PEOPLE_FIELD": "pupils", "EXISTING": schools, "CAPACITY_FIELD": "seats"}
    return given | {"COST_UNIT": 0, "GOAL": 4, **WANTED}


def test_durham_has_too_few_seats(data):
    result = run("allocate", **durham(data), SPLIT=True)
    assert (result["UNPLACED"], result["PROVEN"]) == (pytest.approx(7058 - 6825), True)
    assert "1,335 1,335 1,938" in " ".join(text_of(result).split())
    assert_it_adds_up(result, 7058)


@pytest.mark.parametrize(("split", "mean"), [(True, 4691.68), (False, 4693.55)])
def test_durham_with_more_seats(data, split, mean):
    result = run("allocate", **durham(data, 1.05), SPLIT=split)
    assert (result["UNPLACED"], result["MEAN"]) == (0, pytest.approx(mean, rel=1e-5 if split else 1e-3))
    assert result["MEAN_BOUND"] <= mean + 0.005


def test_porto_alegres_clinics(data):
    given = {"EXISTING": f"{data}/porto_alegre/city.gpkg|layername=clinics", "PEOPLE_FIELD": "population"}
    result = run("allocate", **porto_alegre(data), **given, CAPACITY=60_000, SPLIT=True, GOAL=4)
    assert (result["MEAN"], result["PROVEN"]) == (pytest.approx(3.4069, abs=5e-5), True)
