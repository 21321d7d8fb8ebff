"""What a release offered keeps working, and what users stored with it still opens. See docs/architecture.md."""

import dataclasses
import importlib
import inspect
import json
import shutil
from pathlib import Path

import pytest
from helpers import CASES, TEMPORARY, layer, opened, rows, run
from qgis.core import QgsApplication, QgsProcessingModelAlgorithm
from shapely.geometry import box

FROZEN = sorted((Path(__file__).parent / "frozen").iterdir())
PROMISED = {folder: json.loads((folder / "interface.json").read_text(encoding="utf-8")) for folder in FROZEN}
TOOLS = [
    pytest.param(folder, name, tool, id=f"{folder.name}-{name}")
    for folder, promised in PROMISED.items()
    for name, tool in promised["tools"].items()
]
NAMES = [
    pytest.param(module, name, thing, id=f"{folder.name}-{name}")
    for folder, promised in PROMISED.items()
    for module, names in promised["python"].items()
    for name, thing in names.items()
]

STREETS = [
    pytest.param(folder / name, minutes, id=f"{folder.name}-{name}")
    for folder, promised in PROMISED.items()
    for name, minutes in promised.get("streets", {}).items()
]


def registered(name):
    return QgsApplication.processingRegistry().algorithmById(f"minimax:{name}")


def is_optional(parameter):
    return bool(parameter.flags() & parameter.Flag.FlagOptional)


@pytest.mark.parametrize(("folder", "name", "promised"), TOOLS)
def test_parameters_and_outputs(folder, name, promised):
    tool = registered(name)
    for parameter, then in promised["parameters"].items():
        definition = tool.parameterDefinition(parameter)
        now = definition.toVariantMap()
        assert now["parameter_type"] == then["parameter_type"], parameter
        assert (definition.defaultValue() or None) == (then["default"] or None), parameter
        assert is_optional(definition) or not then["optional"], parameter
        assert now.get("options", [])[: len(then.get("options", []))] == then.get("options", []), parameter
        assert now.get("min", 0) <= then.get("min", 0), parameter
        assert now.get("max", 0) >= then.get("max", 0), parameter
    added = [each for each in tool.parameterDefinitions() if each.name() not in promised["parameters"]]
    assert [each.name() for each in added if not is_optional(each)] == []
    assert promised["outputs"].items() <= {each.name(): each.type() for each in tool.outputDefinitions()}.items()


@pytest.mark.parametrize(("folder", "name", "promised"), TOOLS)
def test_the_same_question_gives_the_same_numbers_and_fields(folder, name, promised):
    inputs = {path.stem: path for path in folder.glob("*.geojson") if path.stem in promised["parameters"]}
    inputs = {role: path for role, path in inputs.items() if promised["parameters"][role]["parameter_type"] == "source"}
    for role, value in promised.get("settings", {}).items():
        is_file = str(value).endswith(".geojson")
        inputs[role] = (
            [str(folder / each) for each in value] if role == "PLANS" else folder / value if is_file else value
        )
    files = dict.fromkeys(promised["layers"], TEMPORARY)
    result = run(name, **inputs, **files)
    assert {each: result[each] for each in promised["numbers"]} == pytest.approx(promised["numbers"], abs=1e-6)
    for output in promised["layers"]:
        stored = rows(folder / f"{name}_{output}.geojson")
        assert len(result.rows(output)) == len(stored), output
        for now, then in zip(result.rows(output), stored):
            shape = then.pop("geometry")
            if (folder.name, name, output) == ("2", "locateonstreets", "CATCHMENTS"):
                # Release 2 drew them with no regard to the streets. They still hold the same demand.
                homes = [home["geometry"] for home in rows(folder / "INPUT.geojson")]
                assert list(map(now["geometry"].contains, homes)) == list(map(shape.contains, homes))
            elif shape:
                assert now["geometry"].hausdorff_distance(shape) < 1e-6, output
            # At a corner two sides tie, and release 1 itself names another on another machine.
            then.pop("side" if output == "EDGES" else None, None)
            assert {field: now[field] for field in then} == pytest.approx(then, abs=1e-6), output


@pytest.mark.parametrize(("folder", "name", "promised"), TOOLS)
def test_stored_outputs_can_be_fed_back_in(folder, name, promised):
    roles = {"Point": ["INPUT", "EXISTING"], "MultiPolygon": ["INPUT", "ALLOWED"], "LineString": ["STREETS"]}
    for output in promised["layers"]:
        path = folder / f"{name}_{output}.geojson"
        stored = rows(path)
        if not stored or stored[0]["geometry"] is None:
            continue
        for role in roles[stored[0]["geometry"].geom_type.replace("MultiLine", "Line")]:
            result = run(
                "locatefacilities", **{"INPUT": folder / "INPUT.geojson", role: opened(path)}, DEMAND=TEMPORARY
            )
            assert result["PROVEN"]
            if role == "INPUT":
                assert [{field: row[field] for field in stored[0]} for row in result.rows("DEMAND")] == stored


@pytest.mark.parametrize("folder", FROZEN, ids=lambda folder: folder.name)
@pytest.mark.parametrize("name", ["merge_constraints", "surveyed_boundary"])
def test_stored_models_are_valid_and_run(folder, name):
    import processing

    ring = list(rows(CASES / "problem2_region.geojson")[0]["geometry"].exterior.coords)[:-1]
    inputs, cost = {
        "merge_constraints": ({"demand": layer([(0, 0)]), "constraints": [layer([box(-5, -6, 4, 6)])]}, 4),
        "surveyed_boundary": (
            {"demand": str(CASES / "problem2_demand.geojson"), "survey": layer(ring, n=range(len(ring))), "order": "n"},
            30,
        ),
    }[name]
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(folder / f"{name}.model3"))
    assert model.validate() == (True, [])
    outputs = {each.name(): TEMPORARY for each in model.destinationParameterDefinitions()}
    sites = processing.run(model, inputs | outputs)[next(each for each in outputs if "sites" in each.lower())]
    assert [site["cost"] for site in rows(sites)] == pytest.approx([cost])


@pytest.mark.parametrize("folder", FROZEN[1:], ids=lambda folder: folder.name)
def test_the_stored_model_from_streets_to_a_plan_is_valid_and_runs(folder):
    import processing

    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(folder / "streets_to_plan.model3"))
    assert model.validate() == (True, [])
    # At 25 km/h, one facility is 1.2 minutes from both ends of this street.
    street = layer(["LINESTRING(0 0, 1000 0)"], highway=["residential"])
    inputs = {"demand": layer([(0, 0), (1000, 0)]), "streets": street, "mode": 1, "standard": 1.5}
    outputs = {each.name(): TEMPORARY for each in model.destinationParameterDefinitions()}
    sites = processing.run(model, inputs | outputs)["locate:Sites on the streets"]
    assert [site["cost"] for site in rows(sites)] == pytest.approx([1.2])


@pytest.mark.parametrize("again", [False, True], ids=["as stored", "prepared again"])
@pytest.mark.parametrize(("path", "minutes"), STREETS)
def test_a_stored_street_layer_gives_the_same_minutes(path, minutes, again, tmp_path):
    # Opening a GeoPackage can write to it.
    for part in path.parent.glob(f"{path.stem}.*"):
        shutil.copy(part, tmp_path)
    streets = run("preparestreets", STREETS=tmp_path / path.name)["OUTPUT"] if again else tmp_path / path.name
    town = {name: path.parent / f"{name}.geojson" for name in ("INPUT", "EXISTING")}
    result = run("assessfacilities", **town, STREETS=streets, MEASURE=1, COST_UNIT=4, SPEED=5, DEMAND=TEMPORARY)
    assert result.column("DEMAND", "mm_cost") == pytest.approx(minutes, abs=1e-9)
    assert result.log.warnings == []


@pytest.mark.parametrize(("module", "name", "promised"), NAMES)
def test_public_python_names(module, name, promised):
    assert name in importlib.import_module(module).__all__
    thing = getattr(importlib.import_module(module), name)
    if "positional" in promised:
        parameters = inspect.signature(thing).parameters
        assert list(parameters)[: len(promised["positional"])] == promised["positional"]
        assert all(parameters[each].kind == inspect.Parameter.POSITIONAL_OR_KEYWORD for each in promised["positional"])
        defaults = {each: parameters[each].default for each in promised["defaults"]}
        assert json.loads(json.dumps(defaults)) == promised["defaults"]
        assert {each for each in parameters if parameters[each].default is inspect.Parameter.empty} <= {
            *promised.get("required", promised["positional"])
        }
    elif "attributes" in promised:
        assert set(promised["attributes"]) <= {*dir(thing), *(field.name for field in dataclasses.fields(thing))}
    else:
        assert set(promised["bases"]) <= {base.__name__ for base in thing.__mro__}
