"""A layer is read whole, or the run stops."""

import os
import sqlite3
from contextlib import closing, contextmanager
from types import SimpleNamespace

import pytest
from helpers import TEMPORARY, Log, layer, opened, run, saved
from osgeo import gdal, ogr
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsMessageLog,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QCoreApplication, QObject, QSignalBlocker, QTranslator, pyqtSignal
from shapely.geometry import box

from rectilinear_minimax.algorithms.layers import whole
from rectilinear_minimax.algorithms.layers.bulk import BulkTable

PAGE = 4096
HOMES = [(0, 0), (1000, 0)]


def row_of_points(path):
    saved(layer([(x, 0) for x in range(2000)], w=[1] * 2000, note=["resident"] * 2000), path)
    return path


def cut(path, share=0.5):
    os.truncate(path, int(path.stat().st_size * share))


def with_a_page_zeroed(path):
    """A copy, since QGIS may still have the pages of the first in memory."""
    content = bytearray(path.read_bytes())
    pages = [at for at in range(0, len(content), PAGE) if content[at : at + PAGE].count(b"resident") > 10]
    middle = pages[len(pages) // 2]
    content[middle : middle + PAGE] = bytes(PAGE)
    damaged = path.with_name(f"damaged{path.suffix}")
    damaged.write_bytes(content)
    return damaged


def refused(name):
    return pytest.raises(QgsProcessingException, match=f"Layer '{name}' could not be read whole")


@pytest.mark.parametrize("part", [".dbf", ".shp"])
@pytest.mark.parametrize("role", ["OBSTACLES", "ALLOWED"])
def test_polygons_cut_short(role, part, tmp_path):
    path = tmp_path / "land.shp"
    squares = [box(10 * each, 900, 10 * each + 5, 905) for each in range(500)]
    saved(layer([*squares, box(400, -100, 600, 100)], n=list(range(501))), path)
    assert run(INPUT=layer(HOMES), OBSTACLES=path)["COST"] == pytest.approx(600)
    for each in list(tmp_path.iterdir()):
        each.with_stem("cut").write_bytes(each.read_bytes())
    cut(tmp_path / f"cut{part}")
    with refused("cut"):
        run(INPUT=layer(HOMES), **{role: opened(tmp_path / "cut.shp")})


@pytest.mark.parametrize(
    ("suffix", "part"), [(".shp", ".dbf"), (".shp", ".shp"), (".fgb", ".fgb"), (".gml", ".gml"), (".tab", ".dat")]
)
@pytest.mark.parametrize("share", [0.5, 0.6])
def test_demand_cut_short(suffix, part, share, tmp_path):
    path = row_of_points(tmp_path / f"homes{suffix}")
    cut(path.with_suffix(part), share)
    with refused("homes"):
        run(INPUT=opened(path))


@pytest.mark.parametrize("options", ["", "|subset=w > 0"])
def test_a_geopackage_with_a_page_zeroed(options, tmp_path):
    damaged = with_a_page_zeroed(row_of_points(tmp_path / "a.gpkg"))
    with refused("homes"):
        run(INPUT=QgsVectorLayer(f"{damaged}{options}", "homes"))


def spatialite_file(folder):
    path = folder / "a.sqlite"
    options = "-f SQLite -dsco SPATIALITE=YES -lco SPATIAL_INDEX=NO"
    gdal.VectorTranslate(str(path), str(row_of_points(folder / "a.gpkg")), options=options)
    return path


def spatialite_layer(path):
    return QgsVectorLayer(f"dbname='{path}' table=\"a\" (geom)", "homes", "spatialite")


@pytest.fixture
def damaged_spatialite(tmp_path):
    """Damaged once it is open, since QGIS 3.40 would not open it at all."""
    path = spatialite_file(tmp_path)
    homes = spatialite_layer(path)
    path.write_bytes(with_a_page_zeroed(path).read_bytes())
    return homes


def refused_for_what_the_log_said():
    return pytest.raises(QgsProcessingException, match=r"could not be read whole: .*disk image is malformed")


@contextmanager
def translated_by(translator):
    assert QCoreApplication.installTranslator(translator)
    try:
        yield
    finally:
        QCoreApplication.removeTranslator(translator)


class Cyrillic(QTranslator):
    """Tamil renames this provider's tab, but the older versions of QGIS lack that translation."""

    def isEmpty(self):
        return False

    def translate(self, context, text, *_):
        return "СпатиаЛайт" if (context, text) == ("QObject", "SpatiaLite") else text


class LogOfQgis4(QObject):
    """Its two signals, since QGIS 4 is not at hand."""

    messageReceived = pyqtSignal(str, str, object)
    messageReceivedWithFormat = pyqtSignal(str, str, object, int)

    def relay(self, message, tab, level):
        self.messageReceivedWithFormat.emit(message, tab, level, 0)


def test_spatialite_with_a_page_zeroed(damaged_spatialite):
    with refused_for_what_the_log_said():
        run(INPUT=damaged_spatialite)


def test_spatialite_with_a_page_zeroed_and_a_silent_log(damaged_spatialite):
    with QSignalBlocker(QgsApplication.messageLog()), refused("homes") as refusal:
        run(INPUT=damaged_spatialite)
    assert refusal.match("its file is damaged")


def test_spatialite_too_damaged_to_count_and_a_silent_log(tmp_path):
    homes = spatialite_layer(with_a_page_zeroed(spatialite_file(tmp_path)))
    with QSignalBlocker(QgsApplication.messageLog()), refused("homes"):
        run(INPUT=homes)


def test_sound_spatialite_whose_count_is_stale(tmp_path):
    path = spatialite_file(tmp_path)
    homes = spatialite_layer(path)
    assert run(INPUT=homes)["USED"] == 2000
    ogr.Open(str(path), update=True).ExecuteSQL("DELETE FROM a WHERE rowid > 990")
    result = run(INPUT=homes, GRID_BEARING=0)
    assert (homes.featureCount(), result["USED"], result.log.warnings) == (2000, 990, [])


def test_a_failure_is_heard_on_the_signal_of_qgis_4(damaged_spatialite, monkeypatch):
    log = LogOfQgis4()
    QgsApplication.messageLog().messageReceived.connect(log.relay)
    monkeypatch.setattr(whole, "QgsApplication", SimpleNamespace(messageLog=lambda: log))
    with refused_for_what_the_log_said():
        run(INPUT=damaged_spatialite)


def test_a_failure_is_heard_in_a_tab_with_a_translated_name(damaged_spatialite):
    with translated_by(Cyrillic()), refused_for_what_the_log_said():
        run(INPUT=damaged_spatialite)


@pytest.mark.parametrize(("language", "database"), [("de", "SAP HANA"), ("ar", "Oracle")])
def test_in_the_languages_of_qgis_only_a_database_log_counts(language, database):
    translator = QTranslator()
    assert translator.load(f"qgis_{language}", QgsApplication.i18nPath())
    with translated_by(translator), whole.read_failures() as failures:
        tab = QCoreApplication.translate("QObject", database)
        QgsMessageLog.logMessage("connection lost", tab, Qgis.MessageLevel.Warning)
        QgsMessageLog.logMessage("connected", tab, Qgis.MessageLevel.Info)
        QgsMessageLog.logMessage("deprecated", "Python warning", Qgis.MessageLevel.Warning)
    assert (tab != database, failures) == (True, ["connection lost"])


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson"])
def test_obstacles_whose_file_is_gone(suffix, tmp_path):
    with refused("gone"):
        run(INPUT=layer(HOMES), OBSTACLES=opened(tmp_path / f"gone{suffix}"))
    obstacles = saved(layer([box(400, -100, 600, 100)]), tmp_path / f"land{suffix}")
    for path in list(tmp_path.iterdir()):
        path.unlink()
    with refused("land"):
        run(INPUT=layer(HOMES), OBSTACLES=obstacles)


def test_a_file_that_breaks_before_its_features_are_copied(tmp_path):
    path, log = row_of_points(tmp_path / "homes.shp"), Log()
    size = path.stat().st_size
    log.progressChanged.connect(lambda progress: progress >= 90 and os.truncate(path, size // 2))
    with refused("homes"):
        run(INPUT=opened(path), DEMAND=tmp_path / "out.gpkg", log=log)
    assert not (tmp_path / "out.gpkg").exists()


def test_a_shapefile_counts_its_deleted_rows(tmp_path):
    path = row_of_points(tmp_path / "a.shp")
    table = bytearray(path.with_suffix(".dbf").read_bytes())
    table[int.from_bytes(table[8:10], "little")] = ord("*")
    path.with_suffix(".dbf").write_bytes(table)
    result = run(GRID_BEARING=0, INPUT=path, DEMAND=TEMPORARY)
    assert (result["COST"], result["USED"], result.log.warnings) == (999, 1999, [])


@pytest.mark.parametrize("count", [5, 3000])
def test_a_geopackage_whose_count_is_stale(count, tmp_path):
    path = row_of_points(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE gpkg_ogr_contents SET feature_count = ?", [count])
    assert run(INPUT=path)["USED"] == 2000


def test_a_limit_on_a_format_whose_count_is_exact(tmp_path):
    path = row_of_points(tmp_path / "a.fgb")
    for limit, used in [(7, 7), (5000, 2000)]:
        assert run(INPUT=QgsProcessingFeatureSourceDefinition(str(path), False, limit))["USED"] == used


@pytest.mark.parametrize("city", ["baltimore", "porto"])
def test_raw_openstreetmap_has_no_count(city, data):
    result = run("fitstreetgrid", STREETS=f"{data / 'osm' / city}.osm.pbf|layername=lines")
    assert 0 < result["GRIDNESS"] < 1


def test_raw_openstreetmap_cut_short(data, tmp_path):
    path = tmp_path / "cut.osm.pbf"
    path.write_bytes((data / "osm" / "baltimore.osm.pbf").read_bytes()[:-60_000])
    with refused("streets"):
        run("fitstreetgrid", STREETS=QgsVectorLayer(f"{path}|layername=lines", "streets"))


def test_a_large_geopackage_with_a_deleted_row_gives_one_answer(tmp_path, monkeypatch):
    path = tmp_path / "a.gpkg"
    saved(layer([(0, 0), (1000, 0)]), tmp_path / "two.gpkg")
    gdal.VectorTranslate(str(path), str(tmp_path / "two.gpkg"), options="-nln a -lco SPATIAL_INDEX=NO")
    dataset = ogr.Open(str(path), update=True)
    for _ in range(17):
        dataset.ExecuteSQL("INSERT INTO a (geom) SELECT geom FROM a")
    dataset.ExecuteSQL("DELETE FROM a WHERE fid = 100000")
    del dataset
    # A table's threaded stream fails only now and then, so see also that a query is streamed instead.
    seen, stream = [], BulkTable._stream
    monkeypatch.setattr(BulkTable, "_stream", lambda *args: seen.append(args[1].GetName()) or stream(*args))
    results = [run(INPUT=path) for _ in range(3)]
    assert {(result["COST"], result["USED"]) for result in results} == {(500, 262_143)}
    assert seen == ["SELECT"] * 3


@pytest.mark.parametrize("suffix", [".shp", ".fgb", ".geojson", ".gpkg", ".sqlite"])
@pytest.mark.parametrize("word", ["SELECT", "select"])
def test_a_layer_that_is_a_query_is_not_taken_for_a_damaged_one(word, suffix, tmp_path):
    path = tmp_path / f"homes{suffix}"
    saved(layer([(0, 0), (10, 0), (50, 0)], w=[1, 2, 3]), path)
    homes = QgsVectorLayer(str(path))
    assert homes.setSubsetString(f"{word} * FROM homes WHERE w < 3")
    result = run("locatefacility", INPUT=homes, DEMAND=TEMPORARY)
    assert result.column("DEMAND", "mm_cost") == pytest.approx([5, 5], rel=1e-3)
