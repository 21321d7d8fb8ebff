"""The provider as Processing sees it: its tools, their styles, and the example models."""

import sys

import pytest
from helpers import CASES, ROOT, TEMPORARY, Log, example, layer, rows, run, sample, weighted
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsRenderContext,
)
from qgis.gui import QgsProcessingToolboxProxyModel
from qgis.PyQt.QtCore import QModelIndex
from shapely.geometry import LineString, box

from rectilinear_minimax.core.support import text

TOOLS = ["locatefacility", "locatefacilities", "locateonstreets", "scoresites", "fitstreetgrid", "showconstruction"]
TOOLS += ["preparestreets", "assessfacilities", "fittrips", "movefacilities", "compareplans", "allocate"]


def tool(name):
    return QgsApplication.processingRegistry().algorithmById(f"minimax:{name}")


@pytest.mark.parametrize("name", TOOLS)
def test_every_tool_explains_itself(name):
    assert all([tool(name).shortHelpString(), tool(name).group(), tool(name).tags(), not tool(name).icon().isNull()])
    assert [each.name() for each in tool(name).parameterDefinitions() if not each.help()] == []


@pytest.mark.parametrize("name", TOOLS)
def test_a_dialog_asks_at_most_twelve_things(name):
    inputs = [each for each in tool(name).parameterDefinitions() if not each.isDestination()]
    assert 1 <= len([each for each in inputs if not each.flags() & each.Flag.FlagAdvanced]) <= 12


PLANNING = {"locatefacilities", "locateonstreets"}
SERVICES = PLANNING | {"assessfacilities", "movefacilities"}


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        *((words, SERVICES) for words in ("fire", "fire station", "ambulance", "school", "clinic", "coverage")),
        *((words, {"allocate"}) for words in ("capacity", "school", "clinic", "allocation")),
        *((words, PLANNING) for words in ("allocation", "p-median", "p-centre", "p-center", "set cover", "MCLP")),
    ],
)
def test_the_toolboxs_search(words, expected):
    toolbox = QgsProcessingToolboxProxyModel()
    toolbox.setFilterString(words)

    def found(parent):
        for row in range(toolbox.rowCount(parent)):
            index = toolbox.index(row, 0, parent)
            if algorithm := toolbox.toolboxModel().algorithmForIndex(toolbox.mapToSource(index)):
                yield algorithm.name()
            yield from found(index)

    ours = set(found(QModelIndex())) & set(TOOLS)
    assert expected <= ours
    assert not ours & {"preparestreets", "fitstreetgrid", "showconstruction"}


def test_the_order_of_choices_is_what_saved_models_rely_on():
    options = {
        name: tool("locatefacility").parameterDefinition(name).options() for name in ("METHOD", "BOUNDARY", "COST_UNIT")
    }
    assert options | {"MEASURE": tool("scoresites").parameterDefinition("MEASURE").options()} == {
        "METHOD": ["Automatic", "Equipolygon, dual", "Equipolygon, primal", "Dual simplex", "T-transformation"],
        "BOUNDARY": ["Straight edges", "Quadratic arcs"],
        "COST_UNIT": ["Metres", "Kilometres", "Feet", "Miles", "Minutes"],
        "MEASURE": ["On the grid", "Along the streets"],
    }


def test_labels_and_messages_are_translated(monkeypatch):
    monkeypatch.setattr(text, "_translators", [lambda words: f"«{words}»"])
    assert tool("locatefacility").displayName() == "«Locate a facility»"
    assert run(INPUT=layer([(0, 0), None])).warning("«Of the places")


@pytest.mark.parametrize("name", [name for name in TOOLS if name != "fitstreetgrid"])
@pytest.mark.parametrize("demand", ["cafes", "parks_water"])
def test_every_feature_of_every_output_is_drawn_and_every_field_has_an_alias(name, demand):
    project, context = QgsProject(), QgsProcessingContext()
    parameters = {"INPUT": sample(demand), "OBSTACLES": sample("parks_water"), "STREETS": sample("streets")}
    parameters |= {"CANDIDATES": sample("bike_stations"), "EXISTING": sample("bike_stations")}
    parameters |= {"PLANS": [sample("bike_stations"), sample("cafes")], "CLOSE": 2, "TIME_LIMIT": 2, "CAPACITY": 4}
    if name == "fittrips":
        homes = run("assessfacilities", **parameters | {"INPUT": sample("cafes")}, DEMAND=TEMPORARY)["DEMAND"]
        homes.dataProvider().deleteAttributes(
            [homes.fields().lookupField(each) for each in homes.fields().names() if each != "mm_dist_m"]
        )
        homes.dataProvider().renameAttributes({0: "name"})
        homes.updateFields()
        parameters |= {"INPUT": homes, "TIME_FIELD": "name"}
    sinks = [each.name() for each in tool(name).destinationParameterDefinitions() if each.type() == "sink"]
    parameters |= {sink: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for sink in sinks}
    tool(name).create().run(parameters, context, Log(), {}, False)
    assert len(context.layersToLoadOnCompletion()) == len(sinks)
    for layer_id, details in context.layersToLoadOnCompletion().items():
        output, rendering = QgsProcessingUtils.mapLayerFromString(layer_id, context), QgsRenderContext()
        details.postProcessor().postProcessLayer(output, context, Log())
        assert all(field.alias() for field in output.fields() if field.name() not in ("fid", "name"))
        assert all(len(name) <= 10 for name in set(output.fields().names()) - {"mm_unplaced"})
        if not output.isSpatial():
            continue
        output.renderer().startRender(rendering, output.fields())
        assert all(output.renderer().willRenderFeature(feature, rendering) for feature in output.getFeatures())
        output.renderer().stopRender(rendering)


def run_model(name, **parameters):
    import processing

    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(ROOT / "resources" / "models" / f"{name}.model3"))
    outputs = {each.name(): TEMPORARY for each in model.destinationParameterDefinitions()}
    result = processing.run(model, parameters | outputs)
    return rows(result[next(name for name in outputs if "sites" in name.lower())])


def test_the_model_that_merges_constraints():
    halves = [layer([box(-5, -6, 0, 6)]), layer([box(0, -6, 4, 6)])]
    (site,) = run_model("merge_constraints", demand=layer([(0, 0)]), constraints=halves)
    assert (site["cost"], site["geometry"].coords[0]) == (4, (4, 0))


def test_the_model_from_surveyed_points():
    ring = list(rows(CASES / "problem2_region.geojson")[0]["geometry"].exterior.coords)[:-1]
    shuffled = sorted(range(len(ring)), key=lambda index: index * 7 % len(ring))
    survey = layer([ring[index] for index in shuffled], **{'stop "no"': shuffled})
    (site,) = run_model(
        "surveyed_boundary", demand=str(CASES / "problem2_demand.geojson"), survey=survey, order='stop "no"'
    )
    assert (site["cost"], site["geometry"].coords[0]) == (pytest.approx(30), pytest.approx((6, -8)))


def test_without_shapely_only_polygons_need_it(monkeypatch):
    streets, obstacles = layer([LineString([(0, 0), (9, 0), (9, 9)])]), layer([box(0, 0, 1, 1)])
    for name in [name for name in sys.modules if name.partition(".")[0] == "shapely"]:
        monkeypatch.setitem(sys.modules, name, None)
    assert weighted(example(), ZONE=TEMPORARY, DEMAND=TEMPORARY, REPORT=TEMPORARY)["ZONE"].featureCount() == 1
    everything = dict.fromkeys(("FRAME", "EQUIPOLYGONS", "EDGES", "ROUTES", "REPORT"), TEMPORARY)
    for name in set(TOOLS) - {"fittrips"}:
        everything |= {"PLANS": [example(), example()], "CAPACITY": 1}
        result = run(name, INPUT=example(), STREETS=streets, CANDIDATES=example(), EXISTING=example(), **everything)
        assert result.get("BEARING", result.get("PARTS")) >= 0
    with pytest.raises(QgsProcessingException, match=r"needs the Python library shapely.*install"):
        run(INPUT=example(), OBSTACLES=obstacles)


def test_scipy_missing_or_too_old(monkeypatch):
    monkeypatch.setattr("scipy.__version__", "1.3.3")
    monkeypatch.delattr("scipy.sparse.csgraph.maximum_flow")
    with pytest.raises(QgsProcessingException, match=r"scipy 1.4 or later, but version 1.3.3 is too old.*install"):
        run("locatefacilities", INPUT=example())
    monkeypatch.setitem(sys.modules, "scipy", None)
    with pytest.raises(QgsProcessingException, match=r"scipy .* not installed"):
        run("locateonstreets", INPUT=example(), STREETS=layer([LineString([(0, 0), (9, 0)])]))
