"""On a database server too, a destination never replaces an input or another output."""

import pytest
from helpers import example, layer, opened, run
from postgis import running
from qgis.core import (
    QgsProcessingException,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
    QgsVirtualLayerDefinition,
)

from rectilinear_minimax.algorithms.layers.destinations import check_tables
from rectilinear_minimax.algorithms.layers.locations import OnServer
from rectilinear_minimax.algorithms.layers.server_tables import ServerTable
from rectilinear_minimax.core.support.errors import InputError

OVERWRITES, IN_DOUBT = "would overwrite the input layer", "no way to tell"
FUNCTION = """
    CREATE FUNCTION weight(key int) RETURNS bigint STABLE LANGUAGE plpgsql
    AS 'BEGIN RETURN (SELECT w FROM homes WHERE fid = key); END';
    CREATE TABLE places AS SELECT fid, geom FROM homes
"""


@pytest.fixture
def homes(postgis):
    return postgis.load(example(), "homes")


@pytest.fixture
def refused(postgis):
    def contents():
        every = "SELECT query_to_xml(format('TABLE %I.%I', schemaname, tablename), true, false, ''), tablename"
        own = "schemaname !~ 'pg_catalog|information_schema' AND tablename <> 'spatial_ref_sys'"
        return postgis.sql(f"{every} FROM pg_tables WHERE {own} ORDER BY schemaname, tablename")

    def check(words=OVERWRITES, tool="locatefacility", **parameters):
        before = contents()
        with pytest.raises(QgsProcessingException, match=words):
            run(tool, **parameters)
        assert contents() == before

    return check


@pytest.fixture
def reruns(postgis):
    def check(source, table="sites", schema="public"):
        postgis.sql(f'CREATE TABLE IF NOT EXISTS {schema}."{table}" AS SELECT generate_series(1, 9)')
        before = postgis.tables()
        run(INPUT=source, SITES=postgis.destination(table, schema))
        assert postgis.sql(f'SELECT count(*) FROM {schema}."{table}"') == [["1"]]
        assert postgis.tables() == before

    return check


def test_the_table_of_any_input(postgis, homes, refused, reruns):
    same = postgis.destination("homes")
    refused(INPUT=homes, SITES=same)
    refused(INPUT=homes, DEMAND=same)
    refused(INPUT="postgres://" + postgis.uri("homes"), SITES=same)
    refused(tool="locatefacilities", INPUT=example(), EXISTING=homes, SITES=same)
    streets = postgis.load(layer(["LINESTRING(0 0, 100 0)"]), "streets")
    refused(tool="preparestreets", STREETS=streets, OUTPUT=postgis.destination("streets"))
    reruns(homes)
    reruns(homes)


def test_however_either_is_spelt(postgis, homes, refused, tmp_path, monkeypatch):
    (tmp_path / "link").symlink_to(postgis.folder)
    (tmp_path / "services").write_text("[town]\n" + "".join(f"{k}={v}\n" for k, v in postgis.connection.items()))
    monkeypatch.setenv("PGSERVICEFILE", str(tmp_path / "services"))
    monkeypatch.setenv("PGHOST", str(postgis.folder))
    monkeypatch.delenv("PGPORT", raising=False)
    by_service = dict.fromkeys(postgis.connection) | {"service": "town"}
    for spelling in ({"port": None}, {"host": None}, {"host": tmp_path / "link"}, {"schema": ""}, by_service):
        refused(INPUT=homes, SITES=postgis.destination("homes", **spelling))
        refused(INPUT=postgis.layer("homes", **spelling), SITES=postgis.destination("homes"))
    for prefix in ("postgres:", "postgis:"):
        refused(INPUT=homes, SITES=prefix + postgis.uri("homes"))
    refused(INPUT=homes, SITES=postgis.destination("HOMES"))


def test_a_long_name_that_the_server_cuts(postgis, homes, refused):
    postgis.sql(f"ALTER TABLE homes RENAME TO {'h' * 63}")
    refused(INPUT=postgis.layer("h" * 63), SITES=postgis.destination("h" * 70))


def test_the_search_path(postgis, homes, refused, reruns):
    unqualified = postgis.layer("homes", "")
    postgis.sql("CREATE SCHEMA planner")
    # It would be made in the user's own schema, and hide the input.
    refused(INPUT=unqualified, SITES=postgis.destination("homes", ""))
    postgis.sql(
        "CREATE TABLE planner.homes (LIKE public.homes INCLUDING INDEXES); INSERT INTO homes TABLE public.homes"
    )
    refused(INPUT=postgis.layer("homes", "planner"), SITES=postgis.destination("homes", ""))
    reruns(postgis.layer("homes", "planner"), "homes")


def test_a_table_of_the_same_name_in_another_database_or_server(postgis, homes):
    postgis.sql("CREATE DATABASE county")
    postgis.sql("CREATE EXTENSION postgis; CREATE TABLE homes (old int)", "county")
    run(INPUT=homes, SITES=postgis.destination("homes", dbname="county"))
    assert postgis.sql("SELECT count(geom) FROM homes", "county") == [["1"]]
    with running() as other:
        other.sql("CREATE TABLE homes (old int)")
        run(INPUT=homes, SITES=other.destination("homes"))
        assert other.sql("SELECT count(geom) FROM homes") == [["1"]]
    assert postgis.sql("SELECT count(*) FROM homes") == [["4"]]


@pytest.mark.parametrize(
    ("setup", "source"),
    [
        ("CREATE VIEW near AS TABLE homes", "near"),
        ("CREATE VIEW every AS TABLE homes; CREATE VIEW near AS TABLE every", "near"),
        ("CREATE MATERIALIZED VIEW near AS TABLE homes", "near"),
        ("CREATE TABLE near (LIKE homes); ALTER TABLE homes INHERIT near", "near"),
        ("CREATE TABLE near () INHERITS (homes); INSERT INTO near TABLE homes", "near"),
        (
            "CREATE TABLE near (LIKE homes) PARTITION BY LIST (w); ALTER TABLE near ATTACH PARTITION homes DEFAULT",
            "near",
        ),
        (f"{FUNCTION}; CREATE VIEW near AS SELECT *, weight(fid) FROM places", "near"),
        (FUNCTION, "(SELECT *, weight(fid) FROM places)"),
        ("SELECT", "(SELECT * FROM Homes WHERE w > 0)"),
    ],
    ids=["view", "view of a view", "stored view", "parent", "child", "partitioned", "function", "called", "query"],
)
def test_a_table_that_the_input_draws_on(setup, source, postgis, homes, refused, reruns):
    postgis.sql(setup)
    source = postgis.layer(source, "", key="fid")
    refused(INPUT=source, SITES=postgis.destination("homes"))
    reruns(source)


def test_the_whole_of_which_the_input_is_a_partition(postgis, homes, refused):
    postgis.sql("CREATE TABLE city (LIKE homes) PARTITION BY LIST (w); ALTER TABLE city ATTACH PARTITION homes DEFAULT")
    refused(INPUT=homes, SITES=postgis.destination("city"))


def test_a_table_in_the_filter(postgis, homes, refused, reruns):
    postgis.sql("CREATE TABLE chosen AS SELECT 2 AS w")
    assert homes.setSubsetString("homes.w IN (SELECT w FROM chosen)")
    refused(INPUT=homes, SITES=postgis.destination("chosen"))
    reruns(homes)


@pytest.mark.parametrize(
    "rest",
    [
        "|layername=homes",
        "|layername=public.homes",
        " tables=homes",
        "|layername=near",
        " active_schema=other|layername=public.homes",
        "|layername=other.places|subset=fid IN (SELECT fid FROM homes)",
        "|layername=other.places|subset=SELECT * FROM homes",
    ],
)
def test_an_input_that_gdal_reads(rest, postgis, homes, refused, reruns):
    postgis.sql("CREATE VIEW near AS TABLE homes; CREATE SCHEMA other; CREATE TABLE other.places AS TABLE homes")
    source = opened(postgis.gdal() + rest)
    refused(INPUT=source, SITES=postgis.destination("homes"))
    reruns(source)


def test_joins_and_virtual_layers(postgis, homes, refused, reruns):
    same, embedded = postgis.destination("homes"), QgsVirtualLayerDefinition()
    embedded.addSource("homes", homes.source(), "postgres")
    QgsProject.instance().addMapLayer(homes)
    joined, join = layer([(0, 0)], key=[2]), QgsVectorLayerJoinInfo()
    join.setJoinLayer(homes)
    join.setJoinFieldName("w")
    join.setTargetFieldName("key")
    joined.addJoin(join)
    virtual = [QgsVectorLayer(uri, "query", "virtual") for uri in (embedded.toString(), "?query=SELECT * FROM homes")]
    for source in (joined, *virtual):
        refused(INPUT=source, SITES=same)
        reruns(source)
    QgsProject.instance().clear()


def test_where_nobody_can_tell_only_a_new_table_is_written(postgis, homes, refused, tmp_path):
    postgis.sql(
        f"""
        CREATE SCHEMA far; CREATE EXTENSION postgres_fdw SCHEMA far;
        CREATE SERVER itself FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '{postgis.folder}', dbname 'city');
        CREATE USER MAPPING FOR planner SERVER itself OPTIONS (user 'planner');
        IMPORT FOREIGN SCHEMA public LIMIT TO (homes) FROM SERVER itself INTO far
        """
    )
    inner = f'<OGRVRTLayer name="homes"><SrcDataSource>{postgis.gdal()}</SrcDataSource></OGRVRTLayer>'
    (tmp_path / "a.vrt").write_text(f"<OGRVRTDataSource>{inner}</OGRVRTDataSource>")
    for index, source in enumerate([postgis.layer("homes", "far", key="fid"), opened(tmp_path / "a.vrt")]):
        refused(IN_DOUBT, INPUT=source, SITES=postgis.destination("homes"))
        run(INPUT=source, SITES=postgis.destination(f"sites{index}"))
    assert postgis.tables() == ["homes", "sites0", "sites1"]


def test_a_server_that_will_not_name_itself(postgis, homes, refused):
    postgis.sql("CREATE USER reader; GRANT SELECT ON homes TO reader")
    postgis.sql("REVOKE EXECUTE ON FUNCTION pg_control_system FROM public")
    source = postgis.layer("homes", user="reader")
    refused(INPUT=source, SITES=postgis.destination("homes"))
    for _ in range(2):
        run(INPUT=source, SITES=postgis.destination("sites"))
    assert postgis.tables() == ["homes", "sites"]
    postgis.sql("GRANT EXECUTE ON FUNCTION pg_control_system TO public")


def test_two_outputs_to_one_table(postgis, refused):
    for second in (postgis.destination("a"), postgis.destination("a", "", port=None), postgis.destination("A")):
        refused("would overwrite the output", INPUT=example(), SITES=postgis.destination("a"), DEMAND=second)


def test_a_gdal_connection_is_no_destination(postgis, homes, refused, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    connection = postgis.gdal().replace("'", "")
    for destination in (
        f"ogr:{connection}|layername=homes",
        f"""ogr:dbname='{connection}' table="homes" """,
        connection,
    ):
        refused("Save to Database Table", INPUT=homes, SITES=destination)


def test_what_is_done_for_other_kinds_of_database(postgis, homes):
    """SQL Server, Oracle and HANA get only what QGIS offers for them all, which it offers for PostGIS too."""

    def tables(*names):
        return [(name, ServerTable("postgres", postgis.uri(name), appends=False)) for name in names]

    inputs = [("people", OnServer("oracle", ""))]
    check_tables(tables("sites", "zone"), inputs)
    check_tables(tables("homes"), [])
    with pytest.raises(InputError, match=IN_DOUBT):
        check_tables(tables("HOMES"), inputs)
    with pytest.raises(InputError, match="would overwrite the output 'sites'"):
        check_tables(tables("sites", "Sites"), [])
    ((_, table),) = tables("homes")
    table.take_back(created=False)
    assert postgis.tables() == ["homes"]
    table.take_back(created=True)
    assert postgis.tables() == []
