"""A raw extract gives one answer, wherever it is stored."""

import numpy as np
import pytest
from drawn_streets import DRIVING, MINUTES, prepared
from helpers import TEMPORARY, layer, rows, run
from osgeo import gdal

EXTRACTS = ["porto_alegre/raw.osm.pbf", "osm/porto.osm.pbf", "osm/baltimore.osm.pbf"]


def copied(extract, destination, driver, *options):
    assert gdal.VectorTranslate(str(destination), str(extract), options=["-f", driver, *options, "lines"])


def in_postgis(extract, postgis, column_type="hstore"):
    options = "-lco", f"COLUMN_TYPES=other_tags={column_type}", "-lco", "GEOMETRY_NAME=geom"
    copied(extract, postgis.gdal(), "PostgreSQL", *options)
    return postgis.layer("lines")


def clinics(data, streets):
    city = f"{data}/porto_alegre/city.gpkg|layername="
    question = {"INPUT": city + "people", "PEOPLE_FIELD": "population", "EXISTING": city + "clinics", "COST_LIMIT": 4}
    return run("assessfacilities", **question, STREETS=streets, MEASURE=1, TRAVEL_MODE=DRIVING, COST_UNIT=MINUTES)


@pytest.mark.parametrize("extract", EXTRACTS)
def test_the_same_trips_from_the_extract_a_geopackage_and_postgis(data, postgis, extract, tmp_path):
    copied(data / extract, geopackage := tmp_path / "lines.gpkg", "GPKG")
    homes = [row["geometry"].coords[0] for row in rows(f"{geopackage}|subset=highway = 'residential' AND fid % 23 = 0")]
    homes = np.array(homes) + np.random.default_rng(0).normal(0, 2e-4, (len(homes), 2))
    question = {"INPUT": layer(homes[5:], "EPSG:4326"), "EXISTING": layer(homes[:5], "EPSG:4326"), "DEMAND": TEMPORARY}
    question |= {"MEASURE": 1, "TRAVEL_MODE": DRIVING, "COST_UNIT": MINUTES}
    sources = f"{data / extract}|layername=lines", geopackage, in_postgis(data / extract, postgis)
    raw, *others = (run("assessfacilities", **question, STREETS=each).column("DEMAND", "mm_cost") for each in sources)
    assert len(raw) > 20
    assert others == [pytest.approx(raw, rel=1e-9)] * 2


def test_porto_alegres_clinics_from_hstore_json_and_a_column_called_tags(data, postgis, tmp_path):
    extract = data / EXTRACTS[0]
    as_text = clinics(data, f"{extract}|layername=lines")["SERVED"]
    hstore = in_postgis(extract, postgis)
    assert isinstance(next(hstore.getFeatures("other_tags IS NOT NULL"))["other_tags"], dict)
    postgis.sql("CREATE TABLE copy AS SELECT ogc_fid, geom, highway, other_tags::jsonb AS tags FROM lines")
    stored = prepared(hstore, TRAVEL_MODE=DRIVING, OUTPUT=tmp_path / "prepared.gpkg")
    for streets in (hstore, postgis.layer("copy", key="ogc_fid"), stored):
        assert clinics(data, streets)["SERVED"] == pytest.approx(as_text)


def test_porto_alegre_as_a_shapefile(data, tmp_path):
    copied(data / EXTRACTS[0], path := tmp_path / "lines.shp", "ESRI Shapefile")
    assert clinics(data, path).warning("tags were cut off")
