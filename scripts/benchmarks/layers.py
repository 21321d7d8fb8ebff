"""The whole tool, from layer to layer."""

import subprocess

import numpy as np
from qgis.core import QgsFeatureRequest, QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer
from shapely.geometry import Polygon, box

from rectilinear_minimax.core import solve
from rectilinear_minimax.core.geometry.shapes import SHELL

from . import files
from .measure import (
    TEMPORARY,
    agree,
    duration,
    header,
    in_new_process,
    processed,
    ratio,
    ratio_header,
    row,
    timed,
    verdict,
)

SIZE = 20_000
# Seconds to wait for a baseline that can take very long.
PATIENCE = 90


def town(count, name="town"):
    rng = np.random.default_rng(3)
    xy, weight = files.CORNER + rng.uniform(0, SIZE, (2, count)), rng.uniform(1, 5, count)
    return xy, weight, files.points(name, xy, w=weight, district=rng.permutation(count) % 1000)


def locate(source, **parameters):
    return processed("minimax:locatefacility", INPUT=source, WEIGHT_FIELD="w", **parameters)


def in_memory(path):
    return QgsVectorLayer(str(path)).materialize(QgsFeatureRequest())


def bare_loop(layer):
    index, x, y, weight = layer.fields().lookupField("w"), [], [], []
    for feature in layer.getFeatures(QgsFeatureRequest().setSubsetOfAttributes([index])):
        point = feature.geometry().asPoint()
        x.append(point.x())
        y.append(point.y())
        weight.append(feature[index])
    return x, y, weight


def beside_the_mean(work, source, cost, faster=1.3, tolerance=1e-9, repeats=3):
    ours, result = timed(lambda: locate(source, ZONE=TEMPORARY), repeats)
    theirs, _ = timed(lambda: processed("native:meancoordinates", INPUT=source, WEIGHT="w", OUTPUT=TEMPORARY), repeats)
    agree(result["COST"], cost, tolerance)
    ratio(work, ours, "`native:meancoordinates`", theirs, faster=faster)


def other_sources(xy, weight, path):
    cost = solve(*xy, weight).cost
    beside_the_mean("10⁶-point Shapefile", files.converted(path, ".shp"), cost, repeats=2)
    beside_the_mean("10⁶-point FlatGeobuf", files.converted(path, ".fgb"), cost, repeats=2)
    as_text = files.points("text", xy, w=weight.astype(str))
    beside_the_mean("GeoPackage with text numbers", as_text, cost, repeats=2)

    ids = np.arange(1, len(weight) + 1)
    kept = ids % 10 > 0
    cost = solve(*xy[:, kept], weight[kept]).cost
    filtered = QgsVectorLayer(f"{path}|subset=fid % 10 > 0")
    beside_the_mean("GeoPackage layer with a filter that keeps 90%", filtered, cost, repeats=2)
    beside_the_mean("GeoPackage with 10% of its rows deleted", files.without(path, "fid % 10 = 0"), cost, repeats=2)
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(str(path)))
    layer.selectByIds(ids[kept].tolist())
    selection = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    beside_the_mean("GeoPackage with 90% selected", selection, cost, repeats=1)
    QgsProject.instance().removeMapLayer(layer)


def demand_output():
    _, _, path = town(500_000, "half")
    ours, result = timed(lambda: locate(path, DEMAND=path.with_name("demand.gpkg")), 2)
    theirs, _ = timed(
        lambda: processed("native:addxyfields", INPUT=path, CRS=f"EPSG:{files.UTM}", OUTPUT=path.with_name("xy.gpkg")),
        2,
    )
    written = QgsVectorLayer(result["DEMAND"])
    agree(written.featureCount(), 500_000)
    agree(written.maximumValue(written.fields().lookupField("mm_cost")), result["COST"])
    ratio("DEMAND for 500,000 points to a GeoPackage", ours, "`native:addxyfields`", theirs)


def whole_tool():
    ratio_header()
    xy, weight, path = town(10**6)
    cost = solve(*xy, weight).cost
    lonlat = processed(
        "native:reprojectlayer", INPUT=path, TARGET_CRS="EPSG:4326", OUTPUT=path.with_name("lonlat.gpkg")
    )
    beside_the_mean("10⁶-point GeoPackage", path, cost, 4)
    beside_the_mean("The same in EPSG:4326", lonlat["OUTPUT"], cost, 1, tolerance=1e-3)
    row(
        "The first, with the report",
        duration(timed(lambda: locate(path, ZONE=TEMPORARY, REPORT=TEMPORARY))[0]),
        *[""] * 4,
    )

    memory = in_memory(path)
    (ours, result), (theirs, values) = timed(lambda: locate(memory)), timed(lambda: bare_loop(memory))
    agree(result["COST"], solve(*values).cost)
    ratio("The same from a memory layer", ours, "a bare PyQGIS loop", theirs, at_most=1.3)

    other_sources(xy, weight, path)
    demand_output()

    _, _, path = town(10**5)
    for kind, source in [("GeoPackage", path), ("memory layer", in_memory(path))]:
        ours, result = timed(lambda source=source: locate(source, GROUP_FIELD="district"), 5)
        theirs, _ = timed(lambda source=source: locate(source), 5)
        worst = max(result["SITES"].getFeatures(), key=lambda site: site["cost"])["group"]
        agree(result["COST"], locate(f"{path}|subset=district = {worst}")["COST"])
        ratio(f"1,000 groups of 100 points, {kind}", ours, "one run on them all", theirs, at_most=3)


def plots():
    """The rings of parcels that tile the town, and of a building on each."""
    rng, side = np.random.default_rng(4), 317
    nodes = files.CORNER[:, :, None] + np.mgrid[: side + 1, : side + 1] * SIZE / side
    nodes[:, 1:-1, 1:-1] += rng.uniform(-9, 9, (2, side - 1, side - 1))
    corners = [nodes[:, :-1, :-1], nodes[:, 1:, :-1], nodes[:, 1:, 1:], nodes[:, :-1, 1:], nodes[:, :-1, :-1]]
    parcels = np.stack(corners, axis=-1).reshape(2, -1, 5)
    middles = parcels[:, :, :4].mean(axis=2, keepdims=True)
    return parcels, middles + 0.8 * (parcels - middles)


def land():
    ratio_header()
    xy, weight, demand = town(10**5)
    parcels, buildings = plots()
    middles = parcels.mean(axis=2, keepdims=True)
    # The same land, small enough to hand to the core: the buildings of the town's middle, and the town's outline.
    central = buildings[:, np.abs(middles[:, :, 0] - files.CORNER - SIZE / 2).max(axis=0) < 1500]
    cases = [
        (
            "10⁵ points, 10⁵ buildings to avoid",
            buildings,
            [Polygon(ring) for ring in central.transpose(1, 2, 0)],
            {"faster": 10},
        ),
        (
            "10⁵ points inside 10⁵ parcels that tile the town",
            parcels,
            box(*files.CORNER[:, 0], *files.CORNER[:, 0] + SIZE),
            {"at_most": 1.5},
        ),
    ]
    for work, rings, same_land, goal in cases:
        obstacles = files.paths("obstacles", SHELL, rings)
        ours, result = timed(lambda obstacles=obstacles: locate(demand, OBSTACLES=obstacles), 2)
        agree(result["COST"], solve(*xy, weight, obstacles=same_land).cost)
        try:
            theirs = in_new_process("native:dissolve", PATIENCE, INPUT=obstacles, OUTPUT=TEMPORARY)["seconds"]
            ratio(work, ours, "`native:dissolve`", theirs, **goal)
        except subprocess.TimeoutExpired:
            ratio(work, ours, "`native:dissolve`, stopped unfinished", PATIENCE, **goal)


def scale():
    header("GeoPackage", "Time", "Growth", "Peak memory above QGIS's own")
    first = None
    for power, count in [("10⁶", 10**6), ("10⁷", 10**7)]:
        xy, weight, path = town(count)
        runs = [in_new_process("minimax:locatefacility", INPUT=path, WEIGHT_FIELD="w") for _ in range(2)]
        agree(runs[0]["COST"], solve(*xy, weight).cost)
        seconds, each = min(run["seconds"] for run in runs), max(run["bytes"] for run in runs) / count
        growth = f"{seconds / first:.1f}× ({verdict('goal 12×', seconds <= 12 * first)})" if first else ""
        row(
            f"{power} points",
            duration(seconds),
            growth,
            f"{each:.0f} bytes a point ({verdict('goal 150', each < 150)})",
        )
        first = seconds
