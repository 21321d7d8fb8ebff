"""Questions small enough to enumerate, on each way of travel: with weights, responses, land and existing sites."""

import numpy as np
import pytest
from enumeration import Enumeration
from helpers import TEMPORARY, layer
from oracles import constrained_optimum, convex_pieces, exact_optimum, lowest_total, worst_cost
from shapely.geometry import Point, Polygon, box
from towns import Town

SIZE = 5
WHERE = ["anywhere", "obstacles", "allowed", "points", "parcels"]
NOWHERE = box(900, 900, 901, 901)


class OnTheGrid:
    tool, slack = "locatefacilities", 1e-7

    def __init__(self, seed, where):
        rng = self.rng = np.random.default_rng(seed)
        self.points = rng.integers(0, 12, (SIZE, 2)).astype(float) if seed % 2 else rng.uniform(0, 12, (SIZE, 2))
        self.weight, self.response = rng.integers(1, 4, SIZE).astype(float), rng.integers(0, 4, SIZE).astype(float)
        self.obstacles = [box(1, 2, 7, 9), Polygon([(9, 0), (14, 5), (9, 10), (5, 5)])] if where == "obstacles" else []
        self.allowed = box(4.5, 1.5, 11.5, 7.5) if where == "allowed" else None
        self.existing = rng.integers(0, 12, (seed % 3 // 2, 2))
        corners = rng.uniform(0, 9, (3, 2))
        self.lots = {"points": list(map(Point, corners)), "parcels": [box(*each, *(each + 3)) for each in corners]}.get(
            where
        )

    def costs_at(self, sites):
        return self.weight * np.abs(np.reshape(sites, (-1, 1, 2)) - self.points).sum(axis=2) + self.response

    def alone(self, members, lot):
        case = [values[list(members)] for values in (self.points, self.weight, self.response)]
        area = self.allowed if lot is None else self.lots[lot]
        if isinstance(area, Point):
            return worst_cost(*case, area.coords[0])
        return (
            constrained_optimum(*case, self.obstacles or [NOWHERE], area)[0]
            if self.obstacles or area
            else exact_optimum(*case)[0]
        )

    def total_alone(self, members, lot, people, ceiling):
        """By a linear programme in each convex piece of the land."""
        members, area = list(members), self.allowed if lot is None else self.lots[lot]
        case = [values[members] for values in (self.points, self.weight, self.response, people)]
        if isinstance(area, Point):
            costs = self.costs_at(area.coords)[0, members]
            return costs @ people[members] if costs.max() <= ceiling else np.inf
        return min(lowest_total(*case, ceiling, piece) for piece in convex_pieces(self.obstacles, area))

    def parameters(self, **fields):
        demand = layer(self.points, w=self.weight, g=self.response, **fields)
        return {"INPUT": demand, "WEIGHT_FIELD": "w", "RESPONSE_FIELD": "g"}


class OnTheStreets:
    # Spots are sampled every 5 cm, which at the slowest and heaviest is 0.0004 minutes.
    tool, slack = "locateonstreets", 4e-4

    def __init__(self, seed, where):
        town = self.town = Town(seed, SIZE)
        rng = self.rng = town.rng
        self.costs_at, self.parameters = town.costs_at, town.parameters
        self.obstacles = [box(60, 40, 240, 160)] if where == "obstacles" else []
        self.allowed = box(120, 60, 170, 130) if where == "allowed" else None
        self.existing = rng.uniform(0, 200, (seed % 3 // 2, 2))
        corners = rng.uniform(0, [280, 180], (3, 2))
        self.lots = {
            "points": list(map(Point, corners)),
            "parcels": [box(*each, *(each + 25)) for each in corners],
        }.get(where)
        self._spots, self._costs = town.sampled(0.05)
        if self.obstacles:
            self._costs = self._costs[(np.abs(self._spots - [150, 100]) >= [90, 60]).any(axis=1)]
        self._tables = [self._table(area) for area in self.lots or [self.allowed]]

    def _table(self, area):
        if area is None or isinstance(area, Point):
            return self._costs if area is None else self.costs_at(area.coords)
        inside = ((self._spots >= area.bounds[:2]) & (self._spots <= area.bounds[2:])).all(axis=1)
        ring = np.array(area.exterior.coords)
        edge = np.concatenate([np.linspace(a, b, int(np.abs(b - a).max() / 0.05) + 1) for a, b in zip(ring, ring[1:])])
        costs = self.costs_at(edge)
        # Where the cost jumps, a sliver between two samples may face a junction, which beats the streets on both sides.
        jumps = np.flatnonzero(np.abs(np.diff(costs, axis=0)).max(axis=1) > 2 * self.slack)
        slivers = np.linspace(edge[jumps], edge[jumps + 1], 50)
        return np.vstack([self._costs[inside], costs, *([self.costs_at(slivers)] if len(jumps) else [])])

    def alone(self, members, lot):
        return self._tables[lot or 0][:, list(members)].max(axis=1).min()

    def total_alone(self, members, lot, people, ceiling):
        costs = self._tables[lot or 0][:, list(members)]
        return (costs @ people[list(members)])[costs.max(axis=1) <= ceiling].min(initial=np.inf)


def posed(case, people):
    """The case's enumeration, and its parameters."""
    today = case.costs_at(case.existing).min(axis=0) if len(case.existing) else None
    truth = Enumeration(case.alone, people, today, case.lots and range(len(case.lots)))
    given = case.parameters(n=people) | {"PEOPLE_FIELD": "n", "DEMAND": TEMPORARY}
    layers = {"EXISTING": case.existing, "OBSTACLES": case.obstacles, "CANDIDATES": case.lots or []}
    given |= {name: layer(shapes) for name, shapes in layers.items() if len(shapes)}
    given |= {"ALLOWED": case.allowed and layer([case.allowed])}
    return truth, given


def check_the_sites(case, result, people):
    sites = result.rows("SITES")
    costs = case.costs_at([site["geometry"].coords[0] for site in sites]).min(axis=0)
    assert result.column("DEMAND", "mm_cost") == pytest.approx(costs)
    assert result["WORST"] == pytest.approx(costs[people > 0].max())
    assert result["MEAN"] == pytest.approx(people @ costs / people.sum())
    assert result["SERVED"] == pytest.approx(100 * people @ result.column("DEMAND", "mm_within") / people.sum())
    assert sum(site["people"] for site in sites) == pytest.approx(people.sum())
    new = [site for site in sites if not site["existing"]]
    for site in new:
        assert not any(obstacle.buffer(-1e-6).contains(site["geometry"]) for obstacle in case.obstacles)
        area = case.lots[site["candidate"] - 1] if case.lots else case.allowed
        assert area is None or area.distance(site["geometry"]) < 1e-6
    assert not case.lots or len({site["candidate"] for site in new}) == len(new)
