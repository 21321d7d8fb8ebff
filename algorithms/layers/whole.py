"""Reading a layer whole. A QGIS iterator that meets an error just ends, so the error is looked for elsewhere."""

from __future__ import annotations

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import Qgis, QgsApplication, QgsDataSourceUri, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, Qt

from ...core.support.errors import InputError
from ...core.support.feedback import Feedback
from ...core.support.text import tr

# The tabs of the message log in which database providers report a failed fetch.
DATABASE_LOGS = ("SpatiaLite", "PostGIS", "Oracle", "MSSQL", "SAP HANA")
# The classes that name those tabs. Each has translations of its own.
TRANSLATION_CONTEXTS = ("QObject", "QgsPostgresConn", "QgsOracleConn")
# These can end early without a word, but know their count.
EXACT_COUNTS = ("FlatGeobuf", "delimitedtext")
# These report a failed read, and their counts may be stale, estimated or include deleted rows.
LOOSE_COUNTS = ("GPKG", "SQLite", "ESRI Shapefile", "spatialite")
# QGIS 3.40 also offers GDAL a layer's whole query as a filter, and does without when that is refused.
QUERY_AS_FILTER = "SQL Expression Parsing Error: syntax error, unexpected SELECT"


@contextmanager
def read_failures() -> Iterator[list[str]]:
    """The failures that GDAL and the database providers report meanwhile, in this thread."""
    failures: list[str] = []
    thread = threading.get_ident()

    def from_gdal(level: int, _number: int, message: str) -> None:
        if level >= gdal.CE_Failure and not message.startswith(QUERY_AS_FILTER):
            failures.append(message)

    def from_log(message: str, tab: str, level: Any, _format: Any = None) -> None:
        serious = level in (Qgis.MessageLevel.Warning, Qgis.MessageLevel.Critical)
        if serious and threading.get_ident() == thread and _is_database_log(tab):
            failures.append(message)

    log = QgsApplication.messageLog()
    # QGIS 4 still has the older signal, but sends no messages on it.
    logged = log.messageReceivedWithFormat if hasattr(log, "messageReceivedWithFormat") else log.messageReceived
    logged.connect(from_log, Qt.ConnectionType.DirectConnection)
    gdal.PushErrorHandler(from_gdal)
    try:
        yield failures
    finally:
        gdal.PopErrorHandler()
        logged.disconnect(from_log)


def _is_database_log(tab: str) -> bool:
    translate = QCoreApplication.translate
    return any(tab in (name, translate(context, name)) for name in DATABASE_LOGS for context in TRANSLATION_CONTEXTS)


@contextmanager
def no_read_failure(layer_name: str) -> Iterator[None]:
    with read_failures() as failures:
        yield
    if failures:
        raise not_whole(layer_name, failures[0])


@dataclass(frozen=True)
class ExpectedCount:
    layer_name: str
    # Negative if unknown.
    count: int
    # The provider, or for files that GDAL reads, the format.
    storage: str
    # The file of a SpatiaLite layer, whose provider reports a failure only in the log.
    database: Path | None = None

    @classmethod
    def of(cls, name: str, count: int, layer: QgsVectorLayer | None, selection: bool) -> ExpectedCount:
        if layer is None:
            return cls(name, count, "")
        # A selection still counts the features that a later filter hides.
        if selection and layer.subsetString():
            count = -1
        if layer.providerType() == "spatialite":
            return cls(name, count, "spatialite", Path(QgsDataSourceUri(layer.source()).database()))
        return cls(name, count, layer.storageType() if layer.providerType() == "ogr" else layer.providerType())

    def check(self, found: int, feedback: Feedback) -> None:
        # Damage can also make SpatiaLite's own count fail, which is then 0.
        if self.database and not 0 < found == self.count and _is_damaged(self.database, feedback):
            raise not_whole(self.layer_name, tr("its file is damaged"))
        if found >= self.count:
            return
        shortfall = tr("only {found} of its {count} features were found", found=found, count=self.count)
        # Nothing at all is what comes of a file or server that can no longer be opened.
        if not found or self.storage in EXACT_COUNTS:
            raise not_whole(self.layer_name, shortfall)
        if self.storage not in LOOSE_COUNTS:
            feedback.warn(
                tr(
                    "Check that layer '{layer}' is complete: {shortfall}. Its count may be only an estimate.",
                    layer=self.layer_name,
                    shortfall=shortfall,
                )
            )


def _is_damaged(database: Path, feedback: Feedback) -> bool:
    """Tells lost rows from a stale count, without relying on the log."""
    try:
        with closing(sqlite3.connect(f"{database.absolute().as_uri()}?mode=ro", uri=True)) as connection:
            connection.set_progress_handler(feedback.cancelled, 10_000)
            return bool(connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",))
    except sqlite3.OperationalError:
        # Cancelled, or locked by a writer: neither is a sign of damage.
        feedback.check()
        return False
    except sqlite3.DatabaseError:
        return True


def not_whole(layer_name: str, cause: str) -> InputError:
    return InputError(
        tr(
            "Layer '{layer}' could not be read whole: {cause}. If it has changed since it was opened, open it again. "
            "If it is damaged, use a sound copy.",
            layer=layer_name,
            cause=cause.strip().rstrip("."),
        )
    )
