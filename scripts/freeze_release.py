"""Write down what this checkout promises, for tests/release/test_promises.py to hold every later one to.

Usage: python3 scripts/freeze_release.py tests/release/frozen/N
"""

import dataclasses
import inspect
import json
import shutil
import sys
from pathlib import Path

from headless import ROOT, start_qgis

start_qgis()

import processing  # noqa: E402
from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsVectorLayer  # noqa: E402

from rectilinear_minimax import core, geo  # noqa: E402

LAYERS = {
    "INPUT": ("Point", ["POINT(0 0)", "POINT(400 30)", "POINT(90 300)", "POINT(380 260)", "POINT(30 40)"]),
    "OBSTACLES": ("Polygon", ["POLYGON((150 100, 260 100, 260 190, 150 190, 150 100))"]),
    "STREETS": ("LineString", ["LINESTRING(0 0, 400 0, 400 300)", "LINESTRING(0 0, 0 300, 400 300)"]),
    "CANDIDATES": ("Point", ["POINT(200 10)", "POINT(10 150)", "POINT(390 290)"]),
    "EXISTING": ("Point", ["POINT(20 0)"]),
}
# Raw streets round the same town, from which the stored street layers are prepared.
TAGGED_STREETS = {
    "LINESTRING(0 0, 400 0)": {"highway": "primary", "oneway": "yes", "maxspeed": "50"},
    "LINESTRING(400 0, 400 300)": {"highway": "residential", "oneway": "-1"},
    "LINESTRING(0 0, 0 300, 400 300)": {"highway": "tertiary"},
    "LINESTRING(400 0, 0 300)": {"highway": "secondary", "tunnel": "yes"},
}
STREET_FORMATS = ("gpkg", "shp")
# What some tools need beyond the town. A name that ends in .geojson is a file beside the answers.
SETTINGS = {
    "allocate": {"CAPACITY": 2, "COUNT": 1},
    "compareplans": {"PLANS": ["EXISTING.geojson", "CANDIDATES.geojson"]},
    "fittrips": {"INPUT": "calls.geojson", "TIME_FIELD": "minutes"},
}


def question(tool, folder):
    """The same small town for every tool, stored beside its answers."""
    town = {name: f"{folder / name}.geojson" for name in LAYERS if tool.parameterDefinition(name)}
    return town | {name: in_folder(value, folder) for name, value in SETTINGS.get(tool.name(), {}).items()}


def in_folder(value, folder):
    if isinstance(value, list):
        return [in_folder(each, folder) for each in value]
    return str(folder / value) if str(value).endswith(".geojson") else value


def memory_layer(name, kind, attributes_of):
    """`attributes_of` has each shape's WKT and its text attributes."""
    fields = sorted({field for attributes in attributes_of.values() for field in attributes})
    layer = QgsVectorLayer(
        f"{kind}?crs=EPSG:32631{''.join(f'&field={each}:string' for each in fields)}", name, "memory"
    )
    for shape, attributes in attributes_of.items():
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromWkt(shape))
        feature.setAttributes([attributes.get(field) for field in fields])
        layer.dataProvider().addFeature(feature)
    return layer


def write_inputs(folder):
    for name, (kind, shapes) in LAYERS.items():
        layer = memory_layer(name, kind, {shape: {} for shape in shapes})
        processing.run("native:savefeatures", {"INPUT": layer, "OUTPUT": f"{folder / name}.geojson"})
    # Made-up calls along one street, a tenth quicker or slower than a delay and 15 km/h would give.
    calls = {f"POINT({x} 0)": {"minutes": f"{(1 + x / 250) * (0.9 + x % 3 / 10):.2f}"} for x in range(30, 400, 5)}
    layer = memory_layer("calls", "Point", calls)
    processing.run("native:savefeatures", {"INPUT": layer, "OUTPUT": str(folder / "calls.geojson")})


def store_streets(folder):
    """A prepared and a fitted layer in each format, and the minutes to every demand point on it."""
    minutes = {}
    for suffix in STREET_FORMATS:
        prepared, fitted = (folder / f"{name}.{suffix}" for name in ("prepared", "fitted"))
        raw = memory_layer("streets", "LineString", TAGGED_STREETS)
        processing.run("minimax:preparestreets", {"STREETS": raw, "TRAVEL_MODE": 1, "OUTPUT": str(prepared)})
        town = {name: f"{folder / name}.geojson" for name in ("INPUT", "EXISTING")}
        calls = {name: in_folder(value, folder) for name, value in SETTINGS["fittrips"].items()}
        processing.run("minimax:fittrips", town | calls | {"STREETS": str(prepared), "OUTPUT": str(fitted)})
        for path in (prepared, fitted):
            travel = {"STREETS": str(path), "MEASURE": 1, "COST_UNIT": 4, "SPEED": 5, "DEMAND": "TEMPORARY_OUTPUT"}
            demand = processing.run("minimax:assessfacilities", town | travel)["DEMAND"]
            minutes[path.name] = [feature["mm_cost"] for feature in demand.getFeatures()]
    return minutes


def describe_parameter(parameter):
    described = parameter.toVariantMap()
    kept = {key: described[key] for key in ("parameter_type", "min", "max", "options") if key in described}
    default = parameter.defaultValue()
    optional = bool(parameter.flags() & parameter.Flag.FlagOptional)
    return kept | {"default": default if isinstance(default, (int, float, str)) else None, "optional": optional}


def describe_tool(tool, folder):
    sinks = [each.name() for each in tool.destinationParameterDefinitions() if each.type() == "sink"]
    files = {name: f"{folder / tool.name()}_{name}.geojson" for name in sinks}
    result = processing.run(tool.id(), question(tool, folder) | files)
    return {
        "parameters": {each.name(): describe_parameter(each) for each in tool.parameterDefinitions()},
        "outputs": {each.name(): each.type() for each in tool.outputDefinitions()},
        "numbers": {name: value for name, value in result.items() if isinstance(value, (int, float))},
        "layers": sinks,
        "settings": SETTINGS.get(tool.name(), {}),
    }


def describe_name(thing):
    if inspect.isfunction(thing):
        parameters = inspect.signature(thing).parameters.values()
        return {
            "positional": [each.name for each in parameters if each.kind == each.POSITIONAL_OR_KEYWORD],
            "required": [each.name for each in parameters if each.default is each.empty],
            "defaults": {each.name: each.default for each in parameters if each.default is not each.empty},
        }
    if dataclasses.is_dataclass(thing):
        return {"attributes": [field.name for field in dataclasses.fields(thing)] + ["plot"] * hasattr(thing, "plot")}
    return {"bases": [base.__name__ for base in thing.__mro__]}


def freeze(folder):
    folder.mkdir(parents=True)
    write_inputs(folder)
    for model in (ROOT / "resources" / "models").glob("*.model3"):
        shutil.copy(model, folder)
    tools = QgsApplication.processingRegistry().providerById("minimax").algorithms()
    promised = {
        "tools": {tool.name(): describe_tool(tool, folder) for tool in sorted(tools, key=lambda tool: tool.name())},
        "streets": store_streets(folder),
        "python": {
            module.__name__: {name: describe_name(getattr(module, name)) for name in module.__all__}
            for module in (core, geo)
        },
    }
    (folder / "interface.json").write_text(json.dumps(promised, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    freeze(Path(sys.argv[1]).resolve())
