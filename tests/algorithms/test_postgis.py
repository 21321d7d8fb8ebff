"""Reading from and writing to a real PostGIS."""

import pytest
from helpers import TEMPORARY, Log, example, layer, opened, rows, run, weighted
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsRemappingSinkDefinition,
)
from qgis.PyQt.QtCore import QEventLoop

NOWHERE = "/vsizip/no/such.zip/c.gpkg"
OLDER = "CREATE TABLE demand AS SELECT 'older' AS note"


class CancelsOnceWriting(Log):
    def __init__(self):
        super().__init__()
        self.progressChanged.connect(lambda percent: percent > 96 and self.cancel())


def crowd():
    return layer([(x, x % 7) for x in range(2150)], w=[1] * 2150)


def added_to(destination):
    definition = QgsProcessingOutputLayerDefinition(destination)
    definition.setRemappingDefinition(QgsRemappingSinkDefinition())
    return definition


def on_every_new_table(postgis, statement):
    """As a database's own rules might do."""
    postgis.sql(
        f"""
        CREATE FUNCTION meddle() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN {statement}; END $$;
        CREATE EVENT TRIGGER meddle ON ddl_command_end WHEN TAG IN ('CREATE TABLE') EXECUTE FUNCTION meddle()
        """
    )


def test_a_table_is_read_through_either_provider(postgis):
    for demand in (postgis.load(example(), "homes"), opened(f"{postgis.gdal()}|layername=homes")):
        assert weighted(demand)["COST"] == pytest.approx(72 / 7)


def test_an_output_becomes_a_table(postgis):
    result = weighted(example(), SITES=postgis.destination("sites"))
    assert postgis.tables() == ["sites"]
    ((x, y),) = postgis.sql("SELECT ST_X(geom), ST_Y(geom) FROM sites")
    assert [float(x), float(y)] == pytest.approx(result.site)


@pytest.mark.parametrize("name", ["St John's", "Väki; DROP TABLE homes --", 'a"b\\c {d}', "ä" * 40])
def test_any_name_is_only_a_name(name, postgis):
    homes = postgis.load(example(), "homes")
    for _ in range(2):
        run(INPUT=homes, DEMAND=postgis.destination(name))
    assert postgis.tables() == sorted(["homes", name[:31]])
    with pytest.raises(QgsProcessingException, match="would overwrite the input"):
        run(INPUT=postgis.layer(name[:31]), SITES=postgis.destination(name))


def test_a_field_with_the_name_of_the_geometry_is_kept(postgis):
    result = run(INPUT=example(geom=list("abcd")), DEMAND=postgis.destination("demand"))
    assert result.warning("field geom is called geom_2")
    assert postgis.sql("SELECT geom_2, ST_X(geom) FROM demand ORDER BY 1 LIMIT 1") == [["a", "3"]]


def test_a_destination_that_names_no_geometry_column(postgis):
    result = run(INPUT=example(), SITES=postgis.destination("sites", geometry=""))
    assert result.warning("gets no geometry")
    assert postgis.sql("SELECT type FROM geometry_columns") == []


def test_a_failed_run_leaves_no_table(postgis):
    with pytest.raises(QgsProcessingException, match="Could not write 'Near-optimal zone'"):
        run(INPUT=example(), SITES=postgis.destination("sites"), ZONE=NOWHERE)
    assert postgis.tables() == []


def test_a_table_that_qgis_could_not_finish_making_is_removed(postgis):
    with pytest.raises(QgsProcessingException, match="Could not write"):
        run(INPUT=example(xmin=[1, 2, 3, 4]), DEMAND=postgis.destination("demand"))
    assert postgis.tables() == []


@pytest.mark.parametrize("failure", ["Could not write", "Cancelled. Nothing was written"])
def test_a_failed_run_puts_back_the_table_that_it_replaced(failure, postgis):
    run(INPUT=example(), DEMAND=postgis.destination("demand"))
    before = postgis.sql("TABLE demand")
    log, key = (CancelsOnceWriting(), "") if "Cancelled" in failure else (None, "w")
    with pytest.raises(QgsProcessingException, match=failure):
        run(log=log, INPUT=crowd(), DEMAND=postgis.destination("demand", key=key))
    assert postgis.tables() == ["demand"]
    assert postgis.sql("TABLE demand") == before


def test_an_older_table_that_cannot_be_dropped_is_named(postgis):
    postgis.sql("CREATE TABLE demand (id serial); CREATE TABLE shares_its_counter (LIKE demand INCLUDING DEFAULTS)")
    result = run(INPUT=example(), DEMAND=postgis.destination("demand"))
    (older,) = set(postgis.tables()) - {"demand", "shares_its_counter"}
    assert result.warning(f"The earlier table public.demand is now called {older}")
    assert postgis.sql("SELECT count(*) FROM demand") == [["4"]]


def test_a_rerun_in_the_background_while_the_older_table_is_open(postgis):
    homes, older = postgis.load(example(), "homes"), postgis.load(example(), "sites")
    assert len(rows(older)) == 4
    tool = QgsApplication.processingRegistry().createAlgorithmById("minimax:locatefacility")
    context, log, loop = QgsProcessingContext(), Log(), QEventLoop()
    task = QgsProcessingAlgRunnerTask(tool, {"INPUT": homes, "SITES": postgis.destination("sites")}, context, log)
    task.executed.connect(loop.quit)
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    assert postgis.tables() == ["homes", "sites"]
    assert postgis.sql("SELECT count(*) FROM sites") == [["1"]]


def test_every_row_is_kept_or_the_run_fails(postgis):
    run(INPUT=crowd(), DEMAND=postgis.destination("whole"))
    assert postgis.sql("SELECT count(*) FROM whole") == [["2150"]]
    postgis.sql(
        "CREATE FUNCTION skip() RETURNS trigger LANGUAGE plpgsql"
        " AS 'BEGIN RETURN CASE WHEN NEW.w < 4 THEN NEW END; END'"
    )
    on_every_new_table(postgis, "CREATE TRIGGER skip BEFORE INSERT ON demand FOR EACH ROW EXECUTE FUNCTION skip()")
    with pytest.raises(QgsProcessingException, match="did not keep every row"):
        run(INPUT=example(), DEMAND=postgis.destination("demand"))
    assert postgis.tables() == ["whole"]


def test_a_table_that_is_added_to(postgis):
    homes, destination = postgis.load(example(), "homes"), added_to(postgis.destination("homes"))
    run(INPUT=example(), DEMAND=destination)
    assert postgis.sql("SELECT count(geom) FROM homes") == [["8"]]
    with pytest.raises(QgsProcessingException, match="would overwrite the input"):
        run(INPUT=homes, DEMAND=destination)
    with pytest.raises(QgsProcessingException, match="Could not write 'Near-optimal zone'"):
        run(INPUT=example(), SITES=destination, ZONE=NOWHERE)
    assert postgis.sql("SELECT count(*) FROM homes") == [["8"]]
    with pytest.raises(QgsProcessingException, match=r"Cancelled\. Any rows already added to .* are still there"):
        run(log=CancelsOnceWriting(), INPUT=crowd(), DEMAND=destination)
    assert 8 < int(postgis.sql("SELECT count(*) FROM homes")[0][0]) < 2158
    with pytest.raises(QgsProcessingException, match="no such table to add to"):
        run(INPUT=example(), DEMAND=added_to(postgis.destination("absent")))


@pytest.mark.parametrize(
    ("setup", "changes", "words"),
    [
        (f"{OLDER}; CREATE VIEW seen AS TABLE demand", {}, "a view or another table depends on that table"),
        ("CREATE VIEW demand AS SELECT 1", {}, "that is a view"),
        (OLDER, {"schema": "absent"}, "its schema does not exist"),
        (OLDER, {"dbname": "absent"}, "the database could not be reached"),
        (f"{OLDER}; CREATE USER guest; REVOKE CREATE ON SCHEMA public FROM public", {"user": "guest"}, "no permission"),
        (f"{OLDER}; CREATE USER clerk; GRANT CREATE ON SCHEMA public TO clerk", {"user": "clerk"}, "another user"),
    ],
)
def test_what_cannot_be_written_is_refused(setup, changes, words, postgis):
    postgis.sql(setup)
    before = postgis.tables()
    with pytest.raises(QgsProcessingException, match=words):
        run(INPUT=example(), DEMAND=postgis.destination("demand", **changes))
    assert postgis.tables() == before


def test_no_password_is_shown(postgis):
    secret = {"password": "open sesame"}
    postgis.load(example(), "homes")
    homes, log = postgis.layer("homes", **secret), Log()
    result = run(log=log, INPUT=homes, SITES=postgis.destination("sites", **secret), REPORT=TEMPORARY)
    shown = [result.report]
    for demand, destination in [
        (homes, postgis.destination("homes", **secret)),
        (homes, postgis.destination("demand", dbname="absent", **secret)),
        (homes, postgis.destination("demand", key="w", **secret)),
        (example(xmin=[1, 2, 3, 4]), postgis.destination("demand", **secret)),
        (homes, "ogr:" + postgis.gdal(**secret)),
        (homes, "misspelt://" + postgis.uri("demand", **secret)),
    ]:
        with pytest.raises(QgsProcessingException, match="Could not write") as raised:
            run(log=log, INPUT=demand, DEMAND=destination)
        shown.append(str(raised.value))
    # QGIS itself logs the results, and needs the whole destination there to load the table.
    shown += [line for line in log.lines + log.warnings if not line.startswith("Results:")]
    assert [text for text in shown if "sesame" in text] == []
