"""Every tool as a step of a model, and the example model that chains two."""

import re

import pytest
from helpers import ROOT, TEMPORARY, Log, baltimore, rows, run, sample, saved
from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelOutput,
)
from qgis.core import QgsProcessingModelChildParameterSource as Source
from test_provider import TOOLS


def step(name, algorithm, sources, outputs=()):
    child = QgsProcessingModelChildAlgorithm(algorithm)
    child.setChildId(name)
    for parameter, source in sources.items():
        child.addParameterSources(parameter, [source])
    made = {output: QgsProcessingModelOutput(output, output) for output in outputs}
    for output, each in made.items():
        each.setChildId(name)
        each.setChildOutputName(output)
    child.setModelOutputs(made)
    return child


def run_to_the_end(model, parameters):
    import processing

    outputs = {each.name(): TEMPORARY for each in model.destinationParameterDefinitions()}
    result = processing.run(model, parameters | outputs, feedback=Log())
    return {each.description(): result[each.name()] for each in model.destinationParameterDefinitions()}, result


@pytest.mark.parametrize("name", TOOLS)
def test_a_tool_answers_in_a_model_as_it_does_alone(name, tmp_path):
    tool = QgsApplication.processingRegistry().algorithmById(f"minimax:{name}")
    layers = {"INPUT": "cafes", "STREETS": "streets", "OBSTACLES": "parks_water"}
    layers["CANDIDATES" if name in ("locatefacilities", "locateonstreets", "scoresites") else "EXISTING"] = (
        "bike_stations"
    )
    layers = {key: sample(layer) for key, layer in layers.items() if tool.parameterDefinition(key)}
    outputs, values = [each.name() for each in tool.destinationParameterDefinitions()], {}
    if name == "compareplans":
        values = {"PLANS": [sample("bike_stations"), sample("cafes")]}
    if name == "allocate":
        values = {"CAPACITY": 5}
    if name == "fittrips":
        layers["INPUT"], values = (
            run("assessfacilities", **layers, DEMAND=TEMPORARY)["DEMAND"],
            {"TIME_FIELD": "mm_cost"},
        )
        layers["INPUT"] = saved(layers["INPUT"], tmp_path / "calls.gpkg").source()

    model = QgsProcessingModelAlgorithm("test")
    for key, layer in layers.items():
        model.addChildAlgorithm(step(key, "native:fixgeometries", {"INPUT": Source.fromStaticValue(layer)}))
    sources = {key: Source.fromChildOutput(key, "OUTPUT") for key in layers}
    sources |= {key: Source.fromStaticValue(value) for key, value in values.items()}
    model.addChildAlgorithm(step("tool", tool.id(), sources, outputs))
    model.updateDestinationParameters()
    made, result = run_to_the_end(model, {})

    alone = run(name, **layers, **values, **dict.fromkeys(outputs, TEMPORARY))
    numbers = {key: value for key, value in alone.items() if isinstance(value, (int, float))}
    assert numbers
    assert {key: result["CHILD_RESULTS"]["tool"][key] for key in numbers} == pytest.approx(numbers)
    for output in outputs:
        if output == "REPORT":
            with open(made[output], encoding="utf-8") as page:
                assert "<svg" in page.read()
        else:
            assert made[output].featureCount() == alone[output].featureCount(), output


def streets_to_plan():
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(ROOT / "resources" / "models" / "streets_to_plan.model3"))
    return model


def test_the_model_from_an_extract_to_a_plan_for_a_share(data):
    extract, town = f"{data}/osm/baltimore.osm.pbf|layername=lines", baltimore(data)
    question = {"demand": town["INPUT"], "existing": town["EXISTING"], "streets": extract, "mode": 1, "standard": 4}
    made, result = run_to_the_end(streets_to_plan(), question | {"share": 90})
    assert result["CHILD_RESULTS"]["locate"]["SERVED"] >= 90
    with open(made["Report"], encoding="utf-8") as page:
        assert re.search(r"90% of the 1,731 places .* within 4 min, by car from the facility", page.read())


def test_the_model_has_what_its_warnings_advise():
    model = streets_to_plan()
    fed = {
        name
        for child in model.childAlgorithms().values()
        for name, sources in child.parameterSources().items()
        if sources[0].parameterName()
    }
    assert fed >= {"SHARE", "OFF_NETWORK", "JOIN_CROSSINGS", "SNAP_TOLERANCE", "TIME_LIMIT", "SPEED", "TRAVEL_MODE"}


@pytest.mark.parametrize("existing", [None, sample("bike_stations")], ids=["from nothing", "beside today's"])
def test_the_model_from_raw_streets_to_a_plan(existing):
    model = streets_to_plan()
    question = {"demand": sample("cafes"), "streets": sample("roads"), "mode": 3, "standard": 5, "existing": existing}
    made, _ = run_to_the_end(model, question)
    travel = {"STREETS": sample("roads"), "TRAVEL_MODE": 3, "COST_UNIT": 4, "SPEED": 5}
    direct = run("locateonstreets", INPUT=sample("cafes"), EXISTING=existing, COST_LIMIT=5, **travel)
    assert [site["existing"] for site in rows(made["Sites on the streets"])] == direct.column("SITES", "existing")
    worst = max(row["mm_cost"] for row in rows(made["Demand with costs"]))
    assert worst == pytest.approx(direct["COST"])
    assert worst <= 5
