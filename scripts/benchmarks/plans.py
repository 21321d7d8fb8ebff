"""Plans by street, among candidates, and for a share of the people."""

import numpy as np
from qgis.core import QgsVectorLayer
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra, shortest_path
from scipy.spatial import cKDTree

from rectilinear_minimax.core import choose

from . import files, streets
from .measure import (
    DATA,
    TEMPORARY,
    agree,
    duration,
    has_data,
    header,
    in_new_process,
    processed,
    ratio,
    ratio_header,
    row,
    spopt,
    timed,
    verdict,
)

TOOL = "minimax:locateonstreets"
CITY = f"{DATA}/porto_alegre/city.gpkg|layername="


def porto_alegre():
    fields = {"DIRECTION_FIELD": "dir", "SPEED_FIELD": "kmh", "THROUGH_FIELD": "through"}
    roads = processed("minimax:preparestreets", STREETS=CITY + "roads", OUTPUT=files.FOLDER / "roads.gpkg", **fields)
    return {"INPUT": CITY + "people", "STREETS": roads["OUTPUT"], "COST_UNIT": 4}


def vertices(feature):
    return [(vertex.x(), vertex.y()) for vertex in feature.geometry().vertices()]


def dijkstra_from_every_point():
    """What a matrix tool needs before it starts, on the graph of the roads' vertices."""
    nodes, links = {}, {}
    for road in QgsVectorLayer(CITY + "roads").getFeatures():
        path = vertices(road)
        for start, end in zip(path, path[1:]):
            pair = nodes.setdefault(start, len(nodes)), nodes.setdefault(end, len(nodes))
            for link in [pair] * (road["dir"] != "T") + [pair[::-1]] * (road["dir"] != "F"):
                links[link] = np.hypot(*np.subtract(end, start)) / road["kmh"]
    graph = csr_matrix((list(links.values()), tuple(zip(*links))), shape=(len(nodes),) * 2)
    homes = cKDTree(list(nodes)).query([vertices(home)[0] for home in QgsVectorLayer(CITY + "people").getFeatures()])[1]
    return timed(lambda: dijkstra(graph, indices=homes), 2)[0]


def pmed(number):
    (nodes, _, count), *edges = np.loadtxt(DATA / f"pmed/pmed{number}.txt", dtype=int)
    lengths = np.zeros((nodes, nodes))
    for first, second, length in edges:
        lengths[first - 1, second - 1] = lengths[second - 1, first - 1] = length
    return shortest_path(lengths), count


def gap_row(work, result, most_gap, seconds=60):
    gap = 1 - result["LOWER_BOUND"] / result["COST"]
    goal = f"{most_gap:.0%} in {seconds} s, 1.5 GB" if most_gap else f"proven in {seconds} s"
    met = gap <= most_gap and result["seconds"] <= seconds and result["bytes"] < 1.5e9
    found = "proven" if result["PROVEN"] else f"{gap:.1%}"
    row(
        work,
        f"{result['COST']:,.5g}",
        found,
        duration(result["seconds"]),
        f"{result['bytes'] / 1e6:.0f} MB",
        verdict(goal, met),
    )


def by_street():
    if not has_data():
        return
    ratio_header()
    city = porto_alegre()
    ours, result = timed(lambda: processed(TOOL, **city, COUNT=10), 2)
    agree(result["LOWER_BOUND"], 6.782, 1e-3)
    ratio(
        "Porto Alegre, 10 anywhere, proven", ours, "Dijkstra from every point", dijkstra_from_every_point(), at_most=2
    )

    times = []
    for number, optimum in enumerate(np.loadtxt(DATA / "pmed/optima.csv", delimiter=",", skiprows=1, usecols=3), 1):
        costs, count = pmed(number)
        seconds, plan = timed(lambda costs=costs, count=count: choose(costs, count), 2)
        agree(plan.lower_bound, optimum)
        times.append(seconds)
    costs, count = pmed(1)
    theirs, cost = spopt(costs=costs, count=count)
    agree(cost, 127)
    ratio("pmed1", times[0], "spopt's PCenter", theirs, faster=100)
    row("All forty, proven: the mean and the longest", duration(np.mean(times)), duration(max(times)), "", "", "")
    print()
    header("Work", "Cost", "Gap", "Time", "Memory", "Goal")
    gap_row(
        "Porto by car, 10,000 points, 10 anywhere",
        in_new_process(TOOL, **streets.porto_by_car(), COUNT=10, TIME_LIMIT=45),
        0.02,
    )


def school_table(city):
    """Through the product, one school at a time."""
    columns = []
    for school in QgsVectorLayer(CITY + "schools").allFeatureIds():
        existing = f"{CITY}schools|subset=fid = {school}"
        demand = processed("minimax:assessfacilities", **city, MEASURE=1, EXISTING=existing, DEMAND=TEMPORARY)["DEMAND"]
        columns.append([home["mm_cost"] for home in demand.getFeatures()])
    return np.transpose(columns), np.array([home["population"] for home in demand.getFeatures()], dtype=float)


def shares():
    rng, runs = np.random.default_rng(9), []
    if has_data():
        city = porto_alegre()
        costs, people = school_table(city)
        ours, plan = timed(lambda: choose(costs, 10, people=people, cost_limit=4, goal="most_people"))
        theirs, served = spopt(costs=costs, count=10, people=people, limit=4)
        agree(plan.served_bound * people.sum() / 100, served)
        ratio_header()
        ratio("Porto Alegre, 10 schools, most people within 4 minutes", ours, "spopt's MCLP", theirs, faster=5)
        print()
        schools = {"CANDIDATES": CITY + "schools", "PEOPLE_FIELD": "population", "COUNT": 10, "SHARE": 90}
        runs.append(("The same for 90%, whole tool", TOOL, city | schools, 0, 10))
    spreads = {
        "uniform": rng.uniform(0, 2e4, (2, 10**5)),
        "clustered": rng.uniform(0, 2e4, (2, 12))[:, rng.integers(0, 12, 10**5)] + rng.normal(0, 900, (2, 10**5)),
    }
    for name, xy in spreads.items():
        homes = files.points(name, files.CORNER + xy, people=rng.integers(1, 200, 10**5))
        question = {"INPUT": homes, "PEOPLE_FIELD": "people", "COUNT": 1, "SHARE": 90}
        runs.append((f"100,000 {name} points on the grid, one for 90%", "minimax:locatefacilities", question, 0, 10))
    header("Work", "Cost", "Gap", "Time", "Memory", "Goal")
    for work, tool, question, most_gap, seconds in runs:
        gap_row(work, in_new_process(tool, **question), most_gap, seconds)
