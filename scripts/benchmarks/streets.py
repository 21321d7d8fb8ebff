"""Street networks."""

import csv

import numpy as np
from qgis.core import QgsVectorLayer

from rectilinear_minimax.core.geometry.shapes import LINE

from . import files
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
    timed,
    verdict,
)

TOOL = "minimax:locateonstreets"
# Junctions along each side of a lattice with 10⁶ edges.
SIDE = 708
CITY = DATA / "san_francisco"


def lattice():
    rng = np.random.default_rng(6)
    nodes = files.CORNER[:, :, None] + 40 * np.mgrid[:SIDE, :SIDE] + rng.uniform(-8, 8, (2, SIDE, SIDE))
    edges = [np.stack([nodes[:, :-1], nodes[:, 1:]], axis=-1), np.stack([nodes[:, :, :-1], nodes[:, :, 1:]], axis=-1)]
    return files.paths("streets", LINE, np.concatenate([each.reshape(2, -1, 2) for each in edges], axis=1))


def networks():
    if has_data():
        san_francisco()
        published_distances()
        porto()
    million_edges()


def million_edges():
    rng = np.random.default_rng(7)
    demand = files.points(
        "homes", files.CORNER + rng.uniform(0, 40 * (SIDE - 1), (2, 10**5)), w=rng.uniform(1, 2, 10**5)
    )
    work, parameters = "10⁶ edges, 10⁵ demand points", {"INPUT": demand, "WEIGHT_FIELD": "w", "STREETS": lattice()}
    result = in_new_process(TOOL, **parameters)
    if result["COST"] > result["GRID_COST"]:
        raise SystemExit("The best site on the streets is worse than the grid's")
    header("Work", "Time", "Memory", "Goal")
    goal = verdict("60 s, 2 GB", result["seconds"] < 60 and result["bytes"] < 2e9)
    row(work, duration(result["seconds"]), f"{result['bytes'] / 1e6:.0f} MB", goal)
    print()


def porto_by_car():
    """The parameters for 10,000 homes along Porto's residential streets, on a GeoPackage of the extract's lines."""
    lines = files.FOLDER / "porto.gpkg"
    if not lines.exists():
        processed("native:savefeatures", INPUT=f"{DATA}/osm/porto.osm.pbf|layername=lines", OUTPUT=lines)
    residential = QgsVectorLayer(f"{lines}|subset=highway = 'residential'")
    tips = np.array([(tip.x(), tip.y()) for line in residential.getFeatures() for tip in line.geometry().vertices()])
    rng = np.random.default_rng(8)
    xy = tips[rng.integers(len(tips), size=10_000)].T + rng.normal(0, 2e-4, (2, 10_000))
    homes = files.points("porto_homes", xy, 4326, people=rng.integers(1, 200, 10_000))
    return {"INPUT": homes, "STREETS": lines, "TRAVEL_MODE": 1, "COST_UNIT": 4}


def porto():
    result = in_new_process(TOOL, **porto_by_car())
    header("Work", "Time", "Memory", "Goal")
    goal = verdict("10 s, 1 GB", result["seconds"] <= 10 and result["bytes"] <= 1e9)
    row("Porto by car, 10,000 points", duration(result["seconds"]), f"{result['bytes'] / 1e6:.0f} MB", goal)
    print()


def san_francisco():
    layers = {"INPUT": CITY / "tract_points.geojson", "STREETS": CITY / "streets.shp"}
    ours, result = timed(lambda: processed(TOOL, **layers, ROUTES=TEMPORARY, REPORT=TEMPORARY))
    scored = processed("minimax:scoresites", **layers, MEASURE=1, CANDIDATES=result["SITES"])
    agree(next(scored["OUTPUT"].getFeatures())["mm_cost"], result["COST"], 1e-6)
    paths = {"INPUT": layers["STREETS"], "END_POINTS": layers["INPUT"], "STRATEGY": 0, "OUTPUT": TEMPORARY}
    start = f"{result['X']},{result['Y']} [EPSG:4326]"
    theirs, _ = timed(lambda: processed("native:shortestpathpointtolayer", START_POINT=start, **paths), 1)
    ratio_header()
    ratio("San Francisco, with routes and report", ours, "`native:shortestpathpointtolayer`", theirs, faster=1)
    row("", "", "", "", "", verdict("under 3 s", ours < 3))
    print()


def published_distances():
    """Our distances beside spopt's, for each store that lies among the streets."""
    with (CITY / "store_tract_distances.csv").open() as table:
        published = {(each["name"], each["DestinationName"]): float(each["distance"]) for each in csv.DictReader(table)}
    ratios = []
    stores = QgsVectorLayer(
        f"{(CITY / 'stores.csv').as_uri()}?xField=long&yField=lat&crs=EPSG:4326", "stores", "delimitedtext"
    )
    # The streets end at the county line; the tracts of San Francisco county have the code 06075.
    tracts = QgsVectorLayer(f"{CITY / 'tract_points.geojson'}|subset=NAME LIKE '06075%'")
    for store in stores.getFeatures():
        if store["lat"] > 37.708:
            site = files.points("store", np.array([[store["long"]], [store["lat"]]]), 4326)
            scored = processed(
                "minimax:scoresites", INPUT=site, CANDIDATES=tracts, STREETS=CITY / "streets.shp", MEASURE=1
            )
            ratios += [
                tract["mm_cost"] / published[store["NAME"], tract["NAME"]] for tract in scored["OUTPUT"].getFeatures()
            ]
    errors = 100 * np.abs(np.array(ratios) - 1)
    header("Store-to-tract pairs", "Median ratio to the published distance", "Median difference", "Nine in ten within")
    row(
        f"{len(ratios):,}", f"{np.median(ratios):.3f}", f"{np.median(errors):.1f}%", f"{np.percentile(errors, 90):.1f}%"
    )
    print()
