"""However a destination is spelt, it never replaces an input."""

import os

import pytest
from helpers import example, layer, opened, rows, run, saved
from osgeo import gdal
from qgis.core import QgsDataSourceUri, QgsProcessingException, QgsProject, QgsVectorLayer, QgsVectorLayerJoinInfo
from qgis.PyQt.QtCore import QUrl


def table(path, name, prefix="ogr:"):
    """As QGIS's dialog spells it."""
    uri = QgsDataSourceUri()
    uri.setDatabase(str(path))
    uri.setDataSource("", name, "geom")
    return prefix + uri.uri()


@pytest.fixture
def refused(tmp_path):
    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.suffix[-4:] not in ("-wal", "-shm")}

    def check(source, destination, output="SITES"):
        assert source.isValid()
        before = contents()
        with pytest.raises(QgsProcessingException, match="would overwrite the input layer"):
            run(INPUT=source, **{output: destination})
        assert contents() == before

    return check


@pytest.fixture
def city(tmp_path):
    path = tmp_path / "city.sqlite"
    saved(example(), tmp_path / "homes.gpkg")
    gdal.VectorTranslate(str(path), str(tmp_path / "homes.gpkg"), options="-f SQLite -dsco SPATIALITE=YES")
    return path


def test_a_spatialite_input(city, refused):
    source = QgsVectorLayer(table(city, "homes", ""), "homes", "spatialite")
    refused(source, city)
    for prefix in ("spatialite://", "spatialite:", "ogr:"):
        refused(source, table(city, "Homes", prefix))
        refused(opened(f"{city}|layername=homes"), table(city, "homes", prefix))
    run(INPUT=source, SITES=table(city, "sites", "spatialite://"))
    assert [len(rows(f"{city}|layername={name}")) for name in ("homes", "sites")] == [4, 1]


def test_a_table_in_a_file_with_an_apostrophe(tmp_path, refused):
    path = tmp_path / "St John's.gpkg"
    saved(example(), path)
    refused(opened(f"{path}|layername=St John's"), table(path, "St John's"))


@pytest.mark.parametrize(
    ("source", "destination"),
    [
        ("demand.v2.gpkg", "demand.v2"),
        ("demand.gpkg", "demand"),
        ("up.shp", "up.SHP"),
        ("a.json.geojson", "a.json"),
        ("a.gpkg", "./a.gpkg"),
    ],
)
def test_another_name_for_the_file(source, destination, tmp_path, refused):
    refused(saved(example(), tmp_path / source), f"{tmp_path}/{destination}")


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("output", ["SITES", "REPORT"])
def test_a_link_to_the_file(link, output, tmp_path, refused):
    source = saved(example(), tmp_path / "a.geojson")
    link(tmp_path / "a.geojson", tmp_path / "b.geojson")
    refused(source, tmp_path / "b.geojson", output)


def test_a_gpx_input(tmp_path, refused):
    path = tmp_path / "a.gpx"
    path.write_text('<gpx version="1.1" creator="test"><wpt lat="45" lon="3"/></gpx>')
    refused(QgsVectorLayer(f"{path}?type=waypoint", "a", "gpx"), path)
    refused(opened(f"{path}|layername=waypoints"), table(path, "sites"))


def test_delimited_text(tmp_path, refused):
    path = tmp_path / "väki 100%.csv"
    path.write_text("x,y\n3,3\n")
    uri = f"{bytes(QUrl.fromLocalFile(str(path)).toEncoded()).decode()}?xField=x&yField=y"
    refused(QgsVectorLayer(uri, "a", "delimitedtext"), path)


def test_files_that_a_layer_only_draws_on(tmp_path, refused):
    path = tmp_path / "a.shp"
    stored = saved(example(), path)
    refused(stored, path.with_suffix(".dbf"), "REPORT")
    refused(QgsVectorLayer(f"{tmp_path}|layername=a"), path)
    refused(QgsVectorLayer(f"?layer=ogr:{path}:a", "query", "virtual"), path)
    inner = f'<OGRVRTLayer name="a"><SrcDataSource>{path}</SrcDataSource></OGRVRTLayer>'
    (tmp_path / "b.vrt").write_text(f"<OGRVRTDataSource>{inner}</OGRVRTDataSource>")
    refused(opened(tmp_path / "b.vrt"), path)

    joined, join = layer([(0, 0)], key=[2]), QgsVectorLayerJoinInfo()
    QgsProject.instance().addMapLayer(stored)
    join.setJoinLayer(stored)
    join.setJoinFieldName("w")
    join.setTargetFieldName("key")
    joined.addJoin(join)
    refused(joined, path)
    refused(QgsVectorLayer("?query=SELECT * FROM a", "query", "virtual"), path)
    QgsProject.instance().clear()


@pytest.mark.parametrize(("folder", "name"), [("plain", "Übersicht"), ("O'Brien", "sites"), ("Añá", "St John's")])
def test_accents_and_apostrophes_are_written(folder, name, tmp_path):
    path = tmp_path / folder / "all.gpkg"
    path.parent.mkdir()
    saved(example(), path)
    result = run(INPUT=f"{path}|layername=all", SITES=table(path, name), OUTPUT=path.with_name(f"{name}.gpkg"))
    assert [len(rows(f"{path}|layername={each}")) for each in ("all", name)] == [4, 1]
    assert len(result.rows("OUTPUT")) == 1


@pytest.mark.parametrize("name", ["a", "a.v2", "a.json", "a.SHP", "a.GPKG", "a.db", "a.mif", "a.tab", "a.gml", "a.dbf"])
def test_a_failed_run_takes_back_the_file_that_qgis_really_made(name, tmp_path):
    with pytest.raises(QgsProcessingException, match="Could not write 'Near-optimal zone'"):
        run(INPUT=example(), SITES=tmp_path / name, ZONE="/vsizip/no/such.zip/c.gpkg")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("kind", ["gpkg", "sqlite"])
def test_the_table_behind_a_view_or_a_filter(kind, city, refused):
    path = city if kind == "sqlite" else city.with_name("homes.gpkg")
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE)
    dataset.ExecuteSQL("CREATE TABLE chosen AS SELECT 2 AS w")
    dataset.ExecuteSQL("""CREATE VIEW "St John's" AS SELECT * FROM Homes""")
    dataset.ExecuteSQL("CREATE VIEW near AS SELECT * FROM 'St John''s'")
    if kind == "gpkg":
        dataset.ExecuteSQL("INSERT INTO gpkg_contents (table_name, data_type) VALUES ('near', 'features')")
        dataset.ExecuteSQL("INSERT INTO gpkg_geometry_columns VALUES ('near', 'geom', 'POINT', 32631, 0, 0)")
    else:
        dataset.ExecuteSQL("INSERT INTO views_geometry_columns VALUES ('near', 'geom', 'fid', 'homes', 'geom', 1)")
    del dataset
    views = [opened(f"{path}|layername=near")]
    if kind == "sqlite":
        views.append(QgsVectorLayer(table(path, "near", ""), "near", "spatialite"))
    for view in views:
        refused(view, table(path, "homes"))
        refused(view, table(path, "St John's"))
    refused(opened(f"{path}|layername=homes|subset=w IN (SELECT w FROM chosen)"), table(path, "chosen"))
    for _ in range(2):
        run(INPUT=views[0], SITES=table(path, "sites"))
    assert [len(rows(f"{path}|layername={name}")) for name in ("near", "sites")] == [4, 1]
