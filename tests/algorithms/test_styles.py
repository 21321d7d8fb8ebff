"""The legends, labels and aliases of the layers that the tools load."""

import re

import pytest
from helpers import TEMPORARY, Log, layer, run
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsExpressionContext,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
)
from shapely.geometry import LineString, box

from rectilinear_minimax.core.support import marks

HOMES = [(0, 0), (1000, 0), (5000, 0), (6000, 0)]


@pytest.fixture
def loaded():
    """Runs a tool, and gives its outputs as the desktop would load them."""
    project, context = QgsProject(), QgsProcessingContext()

    def load(tool, *outputs, **parameters):
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"minimax:{tool}")
        parameters |= {name: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for name in outputs}
        results, _ = algorithm.run({"INPUT": plain(HOMES)} | parameters, context, Log(), {}, False)
        layers = [QgsProcessingUtils.mapLayerFromString(results[name], context) for name in outputs]
        for name, made in zip(outputs, layers):
            details = context.layerToLoadOnCompletionDetails(results[name])
            details.postProcessor().postProcessLayer(made, context, Log())
        return layers

    yield load
    context.temporaryLayerStore().removeAllMapLayers()


def plain(geometries, **options):
    return layer(geometries, crs=None, **options)


def evaluated(made, text):
    expression, context, values = QgsExpression(text), QgsExpressionContext(), []
    for feature in made.getFeatures():
        context.setFeature(feature)
        values.append(expression.evaluate(context) or None)
        assert not expression.hasEvalError()
    return values


def legend(made):
    """Each entry that has features, and their rows."""
    entries = {
        rule.label(): [row for row, hit in enumerate(evaluated(made, rule.filterExpression())) if hit]
        for rule in made.renderer().rootRule().children()
    }
    return {label: rows for label, rows in entries.items() if rows}


def labels(made):
    assert made.labelsEnabled()
    return evaluated(made, made.labeling().settings().fieldName)


def alias(made, field):
    return made.fields().field(field).alias()


def test_polygons_are_coloured_by_cost_in_its_unit(loaded):
    blocks = plain([box(x - 9, -9, x + 9, 9) for x in (0, 1300, 2900, 5800)])
    demand, sites = loaded("locatefacility", "DEMAND", "SITES", INPUT=blocks, COST_UNIT=1)
    assert legend(demand) == {"0 – 0.5 km": [2], "1.5 – 2 km": [1], "2.5 – 3 km": [0, 3], "Sets the cost": [0, 3]}
    colours = [rule.symbol().color().name() for rule in demand.renderer().rootRule().children()]
    assert len(set(colours)) == len(colours)
    assert (alias(demand, "mm_cost"), alias(sites, "cost")) == ("Cost (km)", "Worst trip (km)")
    assert labels(sites) == ["Best site"]


def test_demand_is_coloured_by_facility_and_facilities_are_labelled(loaded):
    demand, sites = loaded("locatefacilities", "DEMAND", "SITES", EXISTING=plain([(0, 0)]), COUNT=1, COST_UNIT=4)
    entries = legend(demand)
    assert (entries["Facility 1: up to 2 min"], entries["Facility 2: up to 1 min"]) == ([0, 1], [2, 3])
    assert labels(sites) == [1, 2]


def test_group_names_stay_text(loaded):
    names = ["' OR 1=1 --", 'a\\"b [% 1 + 1 %]', "01", "1"]
    demand, sites = loaded("locatefacility", "DEMAND", "SITES", INPUT=plain(HOMES, zone=names), GROUP_FIELD="zone")
    entries = legend(demand)
    assert [entries[f"{name}: up to 0 m".replace("[%", "[ %")] for name in names] == [[0], [1], [2], [3]]
    assert sorted(labels(sites)) == sorted(names)


def test_candidates_show_their_rank(loaded):
    lots = {"CANDIDATES": plain([(0, 0), (3000, 0), (2000, 0)]), "OBSTACLES": plain([box(2900, -9, 3100, 9)])}
    (scored,) = loaded("scoresites", "OUTPUT", **lots)
    assert labels(scored) == [3, 1, 2]
    assert legend(scored) == {"Best permitted": [2], "Permitted": [0], "Not permitted": [1]}


def test_the_grids_site_and_the_streets_differ_in_colour_and_shape(loaded):
    looks = []
    for tool in ("locatefacility", "locateonstreets"):
        (sites,) = loaded(tool, "SITES", STREETS=plain([LineString([(0, 0), (6000, 0)])]))
        category = sites.renderer().categories()[0]
        looks.append((category.symbol().color().name(), category.symbol().symbolLayer(0).shape()))
    assert all(on_grid != by_street for on_grid, by_street in zip(*looks))


def test_every_measure_has_its_unit_in_its_alias(loaded):
    outputs = ("SITES", "DEMAND", "ROUTES", "ZONE", "REACH", "CURVE")
    layers = loaded("locateonstreets", *outputs, STREETS=plain([LineString([(0, 0), (6000, 0)])]), COST_UNIT=3)
    aliases = [(field.name(), field.alias()) for made in layers for field in made.fields()]
    assert all(text for _, text in aliases)
    for pattern, unit in (("cost$|^limit$|^bound$", "(mi"), ("_m$", "(m)")):
        measures = [text for name, text in aliases if re.search(pattern, name)]
        assert len(measures) > 3
        assert all(unit in text for text in measures)


@pytest.mark.parametrize("people", [[9, 0, 400, 100], ["9", " ", "400", "100"]])
@pytest.mark.parametrize("tool", ["assessfacilities", "movefacilities", "compareplans"])
def test_the_left_out_are_sized_by_their_people(loaded, tool, people):
    sites = {"EXISTING": plain([(0, 0)]), "PLANS": [plain([(0, 0)]), plain([(9, 0)])], "CLOSE": 0, "COUNT": 1}
    given = {"PEOPLE_FIELD": "n", "COST_UNIT": 0, "COST_LIMIT": 500, "CANDIDATES": plain([(9, 0)])}
    (demand,) = loaded(tool, "DEMAND", INPUT=plain(HOMES, n=people), **sites, **given)
    loudest = demand.renderer().rootRule().children()[-1]
    assert (loudest.label().startswith("Beyond 500 m"), loudest.label().endswith("is 400)")) == (True, True)
    assert evaluated(demand, loudest.filterExpression()) == [None, None, 1, 1]
    assert evaluated(demand, loudest.symbol().dataDefinedSize().asExpression())[2:] == [4.2, 2.1]


def test_each_facility_has_the_reports_mark_and_a_label_beside_it(loaded):
    (sites,) = loaded("locatefacilities", "SITES", EXISTING=plain([(0, 0)]), COUNT=1)
    drawn = [each.symbol().clone() for each in sites.renderer().categories()]
    for symbol, mark in zip(drawn, (marks.NEW_ON_GRID, marks.EXISTING)):
        shape = symbol.symbolLayer(0).properties()["name"]
        assert (shape, symbol.color().name()) == (mark.shape, mark.colour)
        assert sites.labeling().settings().dist > symbol.size() / 2


def test_with_a_standard_the_map_marks_the_candidate_that_serves_the_most(loaded):
    given = {"INPUT": plain(HOMES, n=[7, 1, 1, 1]), "PEOPLE_FIELD": "n", "COST_LIMIT": 100}
    (scored,) = loaded("scoresites", "OUTPUT", CANDIDATES=plain([box(0, -9, 2900, 9), box(3000, 0, 3009, 9)]), **given)
    assert (legend(scored), labels(scored)) == ({"Serves the most": [0], "Permitted": [1]}, ["70%", "0%"])


def test_people_are_coloured_by_facility_and_the_unplaced_are_loud(loaded, tmp_path):
    given = {"INPUT": layer(HOMES, n=[3, 3, 3, 3]), "PEOPLE_FIELD": "n", "EXISTING": layer([(0, 0), (5000, 0)])}
    (demand,) = loaded("allocate", "DEMAND", CAPACITY=5, SPLIT=True, **given)
    assert legend(demand) == {"Facility 1": [0, 1], "Facility 2": [2, 3], "Without a place": [1, 3]}
    stored = run("allocate", CAPACITY=5, SPLIT=True, DEMAND=tmp_path / "demand.shp", **given)
    assert stored.warning("is called mm_unplace.")
    assert stored.column("DEMAND", "mm_unplace") == pytest.approx([0, 1, 0, 1])
