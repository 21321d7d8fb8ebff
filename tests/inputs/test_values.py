"""Weights and responses as planners really have them."""

import pytest
from helpers import TEMPORARY, example, layer, run, weighted
from qgis.core import QgsProcessingException


def read_back(texts):
    """Points on one spot, so that each one's cost is just its response."""
    result = run(INPUT=layer([(0, 0)] * len(texts), g=texts), RESPONSE_FIELD="g", DEMAND=TEMPORARY)
    return result.column("DEMAND", "mm_cost")


@pytest.mark.parametrize(
    ("texts", "numbers"),
    [
        ([" 2 ", "\u00a03\u00a0", "+4", "\ufeff5"], [2, 3, 4, 5]),
        (["1,5", "2", ",25"], [1.5, 2, 0.25]),
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1,234", "0,123"], [1.234, 0.123]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1.234.567,5", "12"], [1234567.5, 12]),
        (["1 234,5", "1\u00a0000", "2\u202f000"], [1234.5, 1000, 2000]),
        (["1'234.5", "12,34,567"], [1234.5, 1234567]),
        (["1e3", "2,5E-1", "1,00E+03"], [1000, 0.25, 1000]),
    ],
)
def test_numbers_in_text(texts, numbers):
    assert read_back(texts) == pytest.approx(numbers)


def test_text_weights_give_the_same_answer():
    assert weighted(example(w=["2,0", " 3", "4e0", "2"], g=["1", "0", "0,0", "0"]))["COST"] == pytest.approx(72 / 7)


def test_three_decimals_throughout_are_decimals_with_a_warning():
    result = weighted(example(w=["2.000", "3.000", "4.000", "2.000"]))
    assert result["COST"] == pytest.approx(72 / 7)
    assert "'2.000'" in result.warning("decimal point")


@pytest.mark.parametrize(
    ("value", "problem"),
    [
        ("1,234", "ambiguous: it could be 1.234 or 1234"),
        ("1.234", "ambiguous"),
        ("n/a", "not a number"),
        ("nan", "not a number"),
        ("12 km", "not a number"),
        ("1 2", "not a number"),
        ("1_000", "not a number"),
        ("{0}", "not a number"),
        ("−3", "negative"),
        ("inf", "infinite"),
        ("1e999", "infinite"),
    ],
)
@pytest.mark.parametrize("field", ["w", "g"])
def test_bad_text_names_the_layer_field_feature_and_value(value, problem, field):
    with pytest.raises(QgsProcessingException) as error:
        weighted(example(name="schools", **{field: ["2", "3", value, "850"]}))
    for words in ("'schools'", f"field '{field}'", "feature 3", f"'{value}'", problem):
        assert words in str(error.value)
    assert "Traceback" not in str(error.value)


def test_mixed_decimal_marks():
    with pytest.raises(QgsProcessingException, match=r"'2,5', which mixes .* with '1.5'"):
        read_back(["1.5", "2,5"])


@pytest.mark.parametrize(("value", "problem"), [(-1.5, "'-1.5', which is negative"), (float("inf"), "infinite")])
@pytest.mark.parametrize("field", ["w", "g"])
def test_bad_numbers(value, problem, field):
    with pytest.raises(QgsProcessingException, match=problem):
        weighted(example(**{field: [2.0, 3.0, value, 2.0]}))


@pytest.mark.parametrize("weights", [[2, 3, 4, 2, None, 0, 1, 1], ["2", "3", "4", "2", " ", "0,0", "1", "1"]])
def test_features_with_no_weight_or_geometry_are_skipped_with_one_warning(weights):
    points = [(3, 3), (3, 6), (6, 3), (7, 8), (900, 0), (0, 900), None, "POINT EMPTY"]
    result = weighted(layer(points, w=weights, g=[1, 0, 0, 0, 99, None, 99, 99]), DEMAND=TEMPORARY, GRID_BEARING=0)
    assert (result["COST"], result["USED"], result["SKIPPED"]) == (pytest.approx(72 / 7), 4, 4)
    (warning,) = result.log.warnings
    assert warning.startswith("Of the places in 'test', 4 had")
    assert "ids 5, 6, 7, 8" in warning
    assert len(result.rows("DEMAND")) == 4


@pytest.mark.parametrize("responses", [[1, None, 0, None], ["1", "", "0", None]])
def test_a_blank_response_is_zero_with_a_warning(responses):
    result = weighted(example(g=responses))
    assert (result["COST"], result["SKIPPED"]) == (pytest.approx(72 / 7), 0)
    assert "ids 2, 4" in result.warning("counts as 0")


@pytest.mark.parametrize(("points", "weights"), [([], []), ([(0, 0)], [0]), ([None], [1])])
def test_nothing_left(points, weights):
    with pytest.raises(QgsProcessingException, match="no demand in layer 'test'"):
        run(INPUT=layer(points, kind="Point", w=weights), WEIGHT_FIELD="w")


def test_a_missing_field():
    with pytest.raises(QgsProcessingException, match=r"no field 'pop'.* w, g"):
        run(INPUT=example(), WEIGHT_FIELD="pop")


@pytest.mark.parametrize("setting", [{"GRID_BEARING": float("nan")}, {"SPEED": 0}, {"CLEARANCE": -1}, {"METHOD": 9}])
def test_bad_settings(setting):
    with pytest.raises(QgsProcessingException, match=f"(?i){next(iter(setting))}"):
        run(INPUT=example(), **setting)
