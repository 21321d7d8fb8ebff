"""The core, on arrays."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from shapely.geometry import Polygon, box

from rectilinear_minimax.core import solve

from .measure import agree, duration, header, ratio, ratio_header, row, timed

MILLION = 10**6


def random_points(count):
    rng = np.random.default_rng(0)
    return rng.uniform(0, 2e4, count), rng.uniform(0, 2e4, count), rng.uniform(1, 5, count), rng.uniform(0, 500, count)


def worst_cost(site, x, y, weight, response):
    return (weight * (np.abs(x - site[0]) + np.abs(y - site[1])) + response).max()


def by_highs(x, y, weight, response, directions=(1, 1, 1, 1)):
    """The seconds and the cost."""
    north, east, south, west = (each * weight for each in directions)
    slopes = [(a, b) for a in (west, -east) for b in (south, -north)]
    rows = sparse.csr_matrix(np.vstack([np.column_stack([a, b, -np.ones(len(x))]) for a, b in slopes]))
    limits = np.concatenate([a * x + b * y - response for a, b in slopes])
    seconds, programme = timed(lambda: linprog([0, 0, 1], rows, limits, bounds=(None, None), method="highs"))
    return seconds, programme.fun


def beside_numpy_and_highs():
    ratio_header()
    demand = random_points(MILLION)
    ours, solution = timed(lambda: solve(*demand), 30)
    theirs, cost = timed(lambda: worst_cost(solution.pieces[0][0], *demand), 30)
    agree(solution.cost, cost)
    ratio("`core.solve`, 10⁶ weighted points", ours, "one numpy evaluation", theirs, at_most=1.5)

    demand = random_points(10**5)
    ours, solution = timed(lambda: solve(*demand), 30)
    theirs, cost = by_highs(*demand)
    agree(solution.cost, cost)
    ratio("`core.solve`, 10⁵ points", ours, "HiGHS on the LP", theirs, faster=1000)


def by_direction():
    ratio_header()
    for name, weights in directions(MILLION).items():
        demand = random_points(MILLION)
        ours, _ = timed(lambda demand=demand, weights=weights: solve(*demand, direction_weights=weights), 15)
        theirs, _ = timed(lambda demand=demand: solve(*demand), 15)
        ratio(f"`core.solve`, 10⁶ points, {name}", ours, "the same without them", theirs, at_most=5)
    for name, weights in directions(10**5).items():
        demand = random_points(10**5)
        ours, solution = timed(lambda demand=demand, weights=weights: solve(*demand, direction_weights=weights), 30)
        theirs, cost = by_highs(*demand, weights)
        agree(solution.cost, cost)
        ratio(f"`core.solve`, 10⁵ points, {name}", ours, "HiGHS on the LP", theirs, faster=300)


def directions(count):
    """The second has parallel planes, and so a segment as its answer."""
    return {"four weights each": np.random.default_rng(2).uniform(1, 3, (4, count)), "four for all": (1, 3, 2, 6)}


def hard_input():
    rng = np.random.default_rng(1)
    x, y, weight, response = uniform = random_points(MILLION)
    ones, zeros, angles = np.ones(MILLION), np.zeros(MILLION), np.linspace(0, 2 * np.pi, MILLION)
    slopes = np.linspace(1, 5, MILLION)
    # The cost lines of these points are tangents of one parabola, so each is on top somewhere.
    tangents = (zeros, zeros, slopes, 1e5 - 2000 * slopes**2)
    radii = 6000 + 300 * np.sin(40 * angles)
    lake = Polygon(1e4 + (radii * [np.cos(angles), np.sin(angles)]).T[:-1])
    cases = {
        "Uniform": (uniform, None),
        "Sorted": ((np.sort(x), np.sort(y), np.sort(weight), response), None),
        "All on one diamond": ((x, (1e4 - np.abs(x - 1e4)) * rng.choice([-1, 1], MILLION), ones, zeros), None),
        "Heavy-tailed weights": ((x, y, rng.pareto(0.8, MILLION) + 1e-3, response), None),
        "Every point on the envelope": (tangents, None),
        "Uniform, inside an obstacle": (uniform, box(4e3, 4e3, 16e3, 16e3)),
        "Every point on the envelope, inside an obstacle": (tangents, box(-9e3, -9e3, 9e3, 9e3)),
        "Uniform, inside one obstacle of 10⁶ vertices": (uniform, lake),
    }
    header("10⁶ points", "`core.solve`")
    for name, (demand, obstacle) in cases.items():
        seconds, solution = timed(lambda demand=demand, obstacle=obstacle: solve(*demand, obstacles=obstacle))
        agree(solution.cost, worst_cost(solution.pieces[0][0], *demand))
        if obstacle is None:
            agree(solution.cost, solve(*demand, method="dual_simplex").cost)
        row(name, duration(seconds))
