"""Moving and closing through QGIS, on each way of travel, against enumeration."""

import itertools
import warnings
from functools import partial

import geopandas as gpd
import numpy as np
import pytest
from enumeration import Enumeration
from helpers import TEMPORARY, layer, run
from qgis.core import QgsProcessingException
from scipy.stats import norm
from shapely.geometry import Point
from small_cases import SIZE, WHERE, OnTheGrid, OnTheStreets, check_the_sites, posed
from towns import Town

from rectilinear_minimax import geo
from rectilinear_minimax.core.plans import clock
from rectilinear_minimax.core.plans.searches import lowest_sum, refinement, share


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("where", WHERE)
@pytest.mark.parametrize("kind", [OnTheGrid, OnTheStreets])
def test_every_goal(kind, where, seed, monkeypatch):
    case = kind(seed + 100 * WHERE.index(where), where)
    case.existing = case.rng.uniform(0, 12 if kind is OnTheGrid else 200, (3, 2))
    people, (close, count) = case.rng.choice([1, 2, 7, 90], SIZE), [(1, 1), (2, 1), (1, 2), (1, 1)][seed]
    given = posed(case, people)[1] | {"CLOSE": close, "COUNT": count, "COST_UNIT": 0 if kind is OnTheGrid else 4}
    if is_gathered := seed == 3:
        ticks = itertools.count()
        monkeypatch.setattr(clock, "monotonic", lambda: next(ticks) * 60 / 500)
        monkeypatch.setattr(share, "MOST_EXACT", 0)
        monkeypatch.setattr(lowest_sum, "MOST_LISTED_PAIRS", 0)
        for name, value in (("FOR_EACH_FACILITY", 1), ("FIRST_GROUPS", 3), ("FIRST_REGIONS", 6), ("MOST_ENTRIES", 200)):
            monkeypatch.setattr(refinement, name, value)
    today, lots = case.costs_at(case.existing), case.lots and range(len(case.lots))
    options = [(today[list(kept)].min(axis=0), count) for kept in itertools.combinations(range(3), 3 - close)]
    options += [(today.min(axis=0), 0)] * (close == count)
    truths = [(Enumeration(case.alone, people, costs, lots), new) for costs, new in options]

    def check(figure, bound, optimum, sign=1, **question):
        result = run("movefacilities", **given, **question)
        check_the_sites(case, result, people)
        assert result.column("DEMAND", "mm_today") == pytest.approx(today.min(axis=0))
        assert len(result.rows("CLOSED")) == (result["FACILITIES"] if close == count else close)
        assert sign * result[bound] - case.slack <= sign * optimum <= sign * result[figure] + case.slack, question
        assert result["PROVEN"] or is_gathered, question
        assert not result["PROVEN"] or result[figure] == pytest.approx(optimum, abs=case.slack), question

    for percent in (100, 65):
        worst = min(truth.lowest_cost(new, percent) for truth, new in truths)
        check("COST", "LOWER_BOUND", worst, SHARE=percent)
    limit = 0.9 * min(truth.lowest_cost(new) for truth, new in truths) + 0.0123
    check("SERVED", "SERVED_BOUND", max(truth.most_people(new, limit) for truth, new in truths), -1, COST_LIMIT=limit)
    total = partial(case.total_alone, people=people, ceiling=np.inf)
    check("MEAN", "MEAN_BOUND", min(truth.lowest_mean(total, new) for truth, new in truths), GOAL=4)


@pytest.mark.parametrize("count", [0, 1])
@pytest.mark.parametrize("seed", range(3))
def test_with_a_fitted_layer_delays_and_some_that_must_stay(seed, count):
    town = Town(seed, 12)
    people, spots, delays = (
        town.rng.integers(1, 9, 12),
        town.rng.uniform(0, [300, 200], (8, 2)),
        town.rng.choice([0, 0.2], 8),
    )
    fields = {"mm_dir": town.direction, "mm_kmh": town.kmh, "mm_through": town.through.astype(int)}
    given = town.parameters(n=people) | {"PEOPLE_FIELD": "n", "DELAY_FIELD": "t", "MAY_CLOSE": "\"owner\" = 'city'"}
    given["STREETS"] = layer(town.lines, **fields, mm_spread=[1.5] * len(town.lines))
    given |= {
        "EXISTING": layer(spots[:4], t=delays[:4], owner=[None, "city", "city", "city"]),
        "CANDIDATES": layer(spots[4:], t=delays[4:]),
    }
    table = town.costs_at(spots) + delays[:, None]

    def most(close):
        opened = itertools.product(
            itertools.combinations((1, 2, 3), 3 - close), itertools.combinations(range(4, 8), count)
        )
        plans = np.array([table[[0, *kept, *new]].min(axis=0) for kept, new in opened])
        return (100 * norm.cdf(1.28155 * np.log(0.9 / plans) / np.log(1.5)) @ people / people.sum()).max()

    everything = dict.fromkeys(["REPORT", "CURVE", "CATCHMENTS", "DISTRICTS"], TEMPORARY)
    result = run("movefacilities", **given, **everything, CLOSE=2, COUNT=count, COST_LIMIT=0.9)
    assert (result["SERVED"], result["PROVEN"]) == (pytest.approx(most(2)), True)
    assert result.column("CLOSED", "owner") == ["city", "city"]
    assert result.column("CURVE", "served")[count] == pytest.approx(most(2))

    plans = [given["EXISTING"], result["SITES"]]
    compared = run("compareplans", **given, PLANS=plans, COST_LIMIT=0.9).column("OUTPUT", "served")
    assert compared == pytest.approx([result["TODAY_SERVED"], result["SERVED"]])

    percent = most(2) - 1e-3
    result = run("movefacilities", **given, GOAL=2, COUNT=count, COST_LIMIT=0.9, SHARE=percent, REPORT=TEMPORARY)
    assert (len(result.rows("CLOSED")), result["PROVEN"]) == (3 if most(3) >= percent else 2, True)


def small_town():
    homes = layer([(0, 0), (100, 0), (1000, 0), (2000, 0)], n=[50, 10, 5, 30], ward=["007", "<b>East</b>", None, "007"])
    stations = layer([(0, 0), (100, 0)], name="stations", title=["Harbour", "Mill <Lane>"])
    stations.setDisplayExpression("title")
    return {"INPUT": homes, "PEOPLE_FIELD": "n", "EXISTING": stations, "COST_UNIT": 0, "DISTRICT_FIELD": "ward"}


def test_the_report_names_the_move_and_those_who_lose():
    result = run(
        "movefacilities",
        **small_town(),
        CANDIDATES=layer([(2000, 0)]),
        COST_LIMIT=50,
        REPORT=TEMPORARY,
        DISTRICTS=TEMPORARY,
    )
    assert [result["TODAY_SERVED"], result["SERVED"], result["TODAY_COST"]] == pytest.approx(
        [6000 / 95, 8000 / 95, 1900]
    )
    assert "Close Mill &lt;Lane&gt;, and open a new facility at candidate 1: " in result.report
    assert "the share of the 95 people within 50 m goes from 63.1% today to 84.2%" in result.report
    assert (
        "30 get a shorter trip and 15 a longer one, by up to 100 m. That brings 30 within 50 m, and puts 10 beyond"
        in result.report
    )
    assert [(row["district"], row["people"], row["served"]) for row in result.rows("DISTRICTS")] == [
        (None, 5, 0),
        ("<b>East</b>", 10, 0),
        ("007", 80, 100),
    ]
    assert "<b>East" not in result.report
    assert result.column("SITES", "existing") == [1, 0]


@pytest.mark.parametrize(("station", "is_at_the_edge"), [((500, 500), False), ((500, 990), True)])
def test_a_closure_at_the_edge_of_the_data_is_doubted(station, is_at_the_edge):
    homes = layer([(x, y) for x in (0, 300, 700, 1000) for y in (0, 300, 1000)])
    result = run("movefacilities", INPUT=homes, EXISTING=layer([(0, 0), station]), MAY_CLOSE="$id = 2", COUNT=0)
    assert any("at the edge of the demand (id 2)" in each for each in result.log.warnings) == is_at_the_edge


def test_the_report_owns_up_to_a_ceiling_a_shared_name_and_fewer_openings():
    stations = layer([(0, 0), (100, 0)], title=["Fire", "Fire"])
    stations.setDisplayExpression("title")
    given = small_town() | {"EXISTING": stations, "REPORT": TEMPORARY}
    report = run("movefacilities", **given, GOAL=4, COST_LIMIT=600).report
    assert ("Close Fire at " in report, report.count("with nobody beyond 600 m")) == (True, 2)
    useless = given | {"CANDIDATES": layer([(9000, 9000)])}
    assert run("movefacilities", **useless, COUNT=2).warning("Only 0 of the 2 new")
    assert "No new facility helps" in run("movefacilities", **useless, CLOSE=0).report


def test_no_move_helps():
    result = run("movefacilities", **small_town(), CANDIDATES=layer([(1000, 0)]), COST_LIMIT=50, REPORT=TEMPORARY)
    assert (result["FACILITIES"], result.rows("CLOSED"), result["SERVED"]) == (0, [], result["TODAY_SERVED"])
    assert "No move helps, so nothing changes" in result.report


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"CLOSE": 2, "COUNT": 0}, "close every facility"),
        ({"CLOSE": 2, "MAY_CLOSE": "title = 'Harbour'"}, "2 cannot close, since only 1"),
        ({"MAY_CLOSE": "owner = 1"}, "no field 'owner'"),
        ({"MAY_CLOSE": "title = "}, "MAY_CLOSE|expression"),
        ({"MAY_CLOSE": "title * 2 > 1"}, "expression for layer 'stations' fails"),
        ({"GOAL": 4, "COST_LIMIT": 200, "COUNT": 0}, "Even with all of today's facilities open"),
        ({"GOAL": 4, "COST_LIMIT": 200}, "No plan keeps everyone"),
    ],
)
def test_changes_that_cannot_be(options, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("movefacilities", **small_town() | options)


@pytest.mark.parametrize("may_close", ["old", [True, False], "series"])
def test_geo_takes_a_mask_or_a_column(may_close):
    homes = gpd.GeoDataFrame({"ward": list("aab")}, geometry=[Point(0, 0), Point(100, 0), Point(900, 0)])
    stations = gpd.GeoDataFrame({"old": [1, None]}, geometry=[Point(0, 0), Point(100, 0)], index=[7, 3])
    may_close = (stations["old"] == 1)[::-1] if may_close == "series" else may_close
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", geo.MinimaxWarning)
        moved = geo.move_facilities(homes, stations, may_close=may_close, cost_unit="metres", district_field="ward")
        both = geo.compare_plans(
            homes, {"today": stations, "moved": moved.sites}, cost_unit="metres", district_field="ward"
        )
    assert (list(moved.closed.index), moved.cost, moved.today_cost) == ([7], pytest.approx(100), pytest.approx(800))
    assert list(moved.districts["district"]) == ["a", "b"]
    assert both.plans[["plan", "better", "worse"]].to_numpy().tolist() == [["today", 0, 0], ["moved", 1, 1]]
    assert (len(both.districts), bool(moved.plot().collections), bool(both.plot().collections)) == (4, True, True)
