"""Each goal on each way of travel, against enumeration: with weights, responses, land and existing sites.

MINIMAX_ROUND picks another set of seeds.
"""

import os
from functools import partial

import numpy as np
import pytest
from helpers import run
from small_cases import SIZE, WHERE, OnTheGrid, OnTheStreets, check_the_sites, posed

from rectilinear_minimax.core.answers import planning
from rectilinear_minimax.core.grid import deepest
from rectilinear_minimax.core.land import tiles
from rectilinear_minimax.core.plans.solvers import cover
from rectilinear_minimax.core.streets.siting import permitted


@pytest.fixture(params=range(6))
def seed(request, monkeypatch):
    if request.param >= 3:
        # Treat even this little town as a city's would be.
        monkeypatch.setattr(tiles, "ONE_TILE", 0)
        monkeypatch.setattr(tiles, "TILE_VERTICES", 0.3)
        monkeypatch.setattr(permitted, "FIRST_SEGMENTS", 2)
        monkeypatch.setattr(deepest, "CELLS", 3)
        monkeypatch.setattr(planning, "MOST_PAIRS", 0)
    if request.param in (2, 5):
        monkeypatch.setattr(cover, "FIRST_SWAPS", 0)
        monkeypatch.setattr(cover, "SWAPS", 2)
        monkeypatch.setattr(cover, "SMALL_TABLE", 0)
    return request.param + 6 * int(os.environ.get("MINIMAX_ROUND", 0))


@pytest.mark.parametrize("where", WHERE)
@pytest.mark.parametrize("kind", [OnTheGrid, OnTheStreets])
def test_every_goal(kind, where, seed):
    case = kind(seed + 100 * WHERE.index(where), where)
    people = np.append(case.rng.integers(0, 9, SIZE - 1), 5) * (1.0 if seed % 2 else 0.37)
    truth, given = posed(case, people)

    def ask(**question):
        result = run(case.tool, **given, **question)
        assert result["PROVEN"], question
        check_the_sites(case, result, people)
        return result

    for count in (1, 2):
        for share in (100, 65):
            result = ask(COUNT=count, SHARE=share)
            assert result["COST"] == pytest.approx(truth.lowest_cost(count, share), abs=case.slack), (count, share)
            assert (result["LOWER_BOUND"], result["SERVED"] >= share) == (result["COST"], True)
        limit = 0.83 * truth.lowest_cost(count) + 0.0123
        result = ask(COUNT=count, GOAL=3, COST_LIMIT=limit)
        assert [result["SERVED"], result["SERVED_BOUND"]] == pytest.approx([truth.most_people(count, limit)] * 2), count
    for share in (100, 65):
        limit = truth.lowest_cost(2, share) + 2 * case.slack
        result, fewest = ask(COST_LIMIT=limit, SHARE=share), truth.fewest(limit, share)
        assert (result["FACILITIES"], result["COST"]) == (
            fewest,
            pytest.approx(truth.lowest_cost(fewest, share), abs=case.slack),
        )
    for count, ceiling in ((1, np.inf), (2, np.inf), (2, 1.08 * truth.lowest_cost(2) + 0.01)):
        result = ask(COUNT=count, GOAL=4, COST_LIMIT=ceiling if ceiling < np.inf else None)
        mean = truth.lowest_mean(partial(case.total_alone, people=people, ceiling=ceiling), count, ceiling)
        assert [result["MEAN"], result["MEAN_BOUND"]] == pytest.approx([mean] * 2, abs=case.slack), (count, ceiling)
        assert result["WORST"] <= ceiling * (1 + 1e-8)
