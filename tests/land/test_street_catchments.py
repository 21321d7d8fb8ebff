"""By street, a catchment follows the streets and keeps off the water."""

import numpy as np
import pytest
from helpers import TEMPORARY, baltimore, layer, run
from shapely.geometry import LineString, Point
from shapely.prepared import prep
from towns import Town

WANTED = {"MEASURE": 1, "CATCHMENTS": TEMPORARY, "REACH": TEMPORARY, "DEMAND": TEMPORARY}


def areas(result):
    return {row["facility"]: row["geometry"] for row in result.rows("CATCHMENTS")}


def in_anothers(result):
    """The share of the streets' length, by points along them."""
    found, wrong, total = {site: prep(area) for site, area in areas(result).items()}, 0, 0
    for row in result.rows("REACH"):
        line = row["geometry"]
        spots = [line.interpolate(share, normalized=True) for share in (0.17, 0.5, 0.83)]
        others = [area for site, area in found.items() if site != row["facility"]]
        wrong += line.length * np.mean([any(area.contains(spot) for area in others) for spot in spots])
        total += line.length
    return wrong / total


def test_two_banks_of_a_river():
    # The home on the north bank is far along it, so the south's homes are nearest to most of the north's street.
    lines = [LineString([(0, 0), (3000, 0)]), LineString([(0, 400), (3000, 400)]), LineString([(0, 0), (0, 400)])]
    streets = layer(lines, mm_dir=["B"] * 3, mm_kmh=[30.0] * 3, mm_through=[0, 0, 1])
    given = {"INPUT": layer([(500, 9), (2900, 9), (100, 390)]), "EXISTING": layer([(1000, 0), (1000, 400)])}
    south, north = areas(run("assessfacilities", STREETS=streets, **given, **WANTED)).values()
    assert (south.covers(lines[0]), north.covers(lines[1])) == (True, True)
    assert not south.union(north).intersects(LineString([(0, 200), (3000, 200)]).buffer(120))


@pytest.mark.parametrize("due", [1, 2])
@pytest.mark.parametrize("seed", range(8))
def test_each_home_is_in_its_own_facilitys_catchment_alone(seed, due):
    town = Town(seed, homes=30)
    existing = layer(town.rng.uniform(0, [300, 200], (3, 2)))
    result = run("assessfacilities", **town.parameters(), EXISTING=existing, DUE=due, **WANTED)
    found = areas(result)
    for home in result.rows("DEMAND"):
        assert [site for site, area in found.items() if area.intersects(home["geometry"])] == [home["mm_site"]]
    assert sum(result.column("CATCHMENTS", "people")) == 30


def test_baltimores_streets_and_harbour(data):
    result = run("assessfacilities", **baltimore(data), **WANTED)
    assert in_anothers(result) < 0.02
    harbour = [(-76.5900, 39.2775), (-76.5750, 39.2700), (-76.5760, 39.2590)]
    canton = (-76.5750, 39.2803)
    held = [any(area.intersects(Point(spot)) for area in areas(result).values()) for spot in [canton, *harbour]]
    assert held == [True, False, False, False]


def test_of_two_facilities_at_one_address_only_one_has_land():
    given = {"INPUT": layer([(0, 0), (3500, 0), (6000, 0)]), "EXISTING": layer([(0, 0), (5000, 0), (5000, 0)])}
    result = run("assessfacilities", STREETS=layer([LineString([(0, 0), (6000, 0)])]), **given, **WANTED)
    assert result.column("CATCHMENTS", "people") == [1, 2]
