"""Reading from and writing to a real PostGIS."""

import pytest
from helpers import example, opened, weighted


def test_a_table_is_read_through_either_provider(postgis):
    for demand in (postgis.load(example(), "homes"), opened(f"{postgis.gdal()}|layername=homes")):
        assert weighted(demand)["COST"] == pytest.approx(72 / 7)


def test_an_output_becomes_a_table(postgis):
    result = weighted(example(), SITES=postgis.destination("sites"))
    assert postgis.tables() == ["sites"]
    ((x, y),) = postgis.sql("SELECT ST_X(geom), ST_Y(geom) FROM sites")
    assert [float(x), float(y)] == pytest.approx(result.site)
