"""Asking PostgreSQL which tables a layer is made from, since a spelling cannot tell."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from osgeo import gdal
from qgis.core import QgsDataSourceUri, QgsProviderRegistry

from ...core.support.text import tr

GDAL_PREFIXES = ("pg:", "postgresql://")
# Cancel cannot end a wait for another user's lock. A parallel worker's locks would not show as ours.
SETTINGS = "SET LOCAL lock_timeout = '20s'; SET LOCAL max_parallel_workers_per_gather = 0;"
# The server locks whatever a query reads, even through a function, until the last statement of the request ends.
LOCKED = "SELECT relation FROM pg_locks WHERE pid = pg_backend_pid() AND relation IS NOT NULL"
WITH_THEIR_PARTS = """
    WITH RECURSIVE part(whole, part) AS (
        SELECT inhparent, inhrelid FROM pg_inherits
        UNION ALL
        SELECT ev_class, refobjid FROM pg_rewrite JOIN pg_depend ON objid = pg_rewrite.oid
        WHERE classid = 'pg_rewrite'::regclass AND refclassid = 'pg_class'::regclass
    ), reached(id) AS ({first} UNION SELECT part FROM part JOIN reached ON whole = id)
    SELECT coalesce(json_agg(json_build_array(
        current_database(), nspname, relname, relkind = 'v',
        relkind = 'f' OR (relkind = 'v' AND pg_get_viewdef(id) ~* 'dblink')
    )), '[]')::text
    FROM reached JOIN pg_class ON pg_class.oid = id JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE nspname <> 'pg_catalog'
"""


class DatabaseError(Exception):
    """With the server's own words, if it answered."""


class Relation(NamedTuple):
    """A table or a view."""

    # The same for every address of a server, and for its replicas. None if the server keeps it secret.
    server: str | None
    database: str
    schema: str
    name: str
    is_view: bool = False
    # Whether its rows come from another database, which may be any.
    is_foreign: bool = False

    def may_be(self, other: Relation) -> bool:
        """PostgreSQL tells Homes from homes, but GDAL does not, and would open one for the other."""
        if self.server and other.server and self.server != other.server:
            return False
        names = [(each.database, each.schema.lower(), each.name.lower()) for each in (self, other)]
        return names[0] == names[1]


@dataclass(frozen=True)
class Database:
    # Runs statements as one transaction, and gives the first value of the last one, if any.
    run: Callable[[str], Any]

    @classmethod
    def of_qgis(cls, uri: QgsDataSourceUri) -> Database:
        role = uri.param("session_role")
        settings = SETTINGS + (f"SET LOCAL ROLE {identifier(role)};" if role else "")

        def run(statements: str) -> Any:
            try:
                provider = QgsProviderRegistry.instance().providerMetadata("postgres")
                rows = provider.createConnection(uri.uri(False), {}).executeSql(settings + statements)
            # Not always the exception that QGIS documents.
            except Exception as error:
                # QGIS gives the statements and then the answer in brackets, or else the connection with its password.
                _, answered, rest = str(error).partition(settings + statements)
                answer = re.search(r"\[(?:\w+: +)?(.+)", rest) if answered else None
                raise DatabaseError(answer[1] if answer else tr("the database could not be reached")) from None
            return rows[0][0] if rows else None

        return cls(run)

    @classmethod
    def of_gdal(cls, dataset: gdal.Dataset) -> Database:
        def run(statements: str) -> Any:
            gdal.PushErrorHandler("CPLQuietErrorHandler")
            try:
                rows = dataset.ExecuteSQL(SETTINGS + statements)
            except RuntimeError:
                rows = None
            finally:
                gdal.PopErrorHandler()
            if rows is None:
                raise DatabaseError
            values = [row.GetField(0) for row in rows]
            dataset.ReleaseResultSet(rows)
            return values[0] if values else None

        return cls(run)

    def server(self) -> str | None:
        try:
            return str(self.run("SELECT system_identifier::text FROM pg_control_system()"))
        except DatabaseError:
            return None

    def relations(self, first: str, before: str = "") -> list[Relation]:
        """Those whose ids the query `first` gives, with their partitions, their children and the tables they view."""
        server = self.server()
        return [Relation(server, *row) for row in json.loads(self.run(before + WITH_THEIR_PARTS.format(first=first)))]

    def read_by(self, source: str, condition: str = "") -> list[Relation] | None:
        """`source` is a table's name in SQL, or a query in brackets. None if some rows come from elsewhere."""
        # The source and the condition are SQL that QGIS already runs for the layer. New lines end any comment in them.
        query = f"SELECT * FROM {source}\n" + (f"WHERE ({condition}\n)" if condition else "")  # nosec B608
        found = self.relations(LOCKED, f"{query} LIMIT 0;")
        # What a function reads shows only when it runs.
        if condition or source.startswith("(") or any(each.is_view for each in found):
            found = self.relations(LOCKED, f"SELECT count(every_row.*) FROM ({query}) AS every_row;")  # nosec B608
        return None if "dblink" in query.lower() or any(each.is_foreign for each in found) else found


def relations_behind(provider: str, uri: str) -> list[Relation] | None:
    """All that an input is read from. None if that cannot be told, as for any other kind of server."""
    try:
        if provider == "postgres":
            return _behind_qgis(QgsDataSourceUri(uri))
        if provider == "ogr" and uri.lower().startswith(GDAL_PREFIXES):
            return _behind_gdal(QgsProviderRegistry.instance().decodeUri(provider, uri))
    except (DatabaseError, RuntimeError):
        pass
    return None


def identifier(*names: str) -> str:
    return ".".join('"' + name.replace('"', '""') + '"' for name in names if name)


def literal(text: str) -> str:
    """In the form that means the same whatever the server's settings."""
    return "E'" + text.replace("\\", "\\\\").replace("'", "''") + "'"


def _behind_qgis(uri: QgsDataSourceUri) -> list[Relation] | None:
    table = uri.table()
    is_query = table.startswith("(") and table.endswith(")")
    source = f"{table} AS query" if is_query else identifier(uri.schema(), table)
    return Database.of_qgis(uri).read_by(source, uri.sql())


def _behind_gdal(parts: dict[str, Any]) -> list[Relation] | None:
    dataset = gdal.OpenEx(parts["path"], gdal.OF_VECTOR | gdal.OF_READONLY, open_options=parts.get("openOptions") or [])
    if dataset is None:
        return None
    database, subset = Database.of_gdal(dataset), parts.get("subset") or ""
    if re.match(r"\s*select\b", subset, re.IGNORECASE):
        return database.read_by(f"({subset}\n) AS query")
    if parts.get("layerName"):
        layer = dataset.GetLayerByName(parts["layerName"])
    else:
        # A layer's number changes as tables come and go.
        layer = dataset.GetLayer(0) if dataset.GetLayerCount() == 1 else None
    if layer is None:
        return None
    # GDAL adds the schema unless it is the current one, and the geometry's column if there are several.
    name = literal(layer.GetName().removesuffix(f"({layer.GetGeometryColumn()})"))
    table = database.run(
        f"""
        SELECT CASE count(*) WHEN 1 THEN min(pg_class.oid::regclass::text) END
        FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
        WHERE nspname || '.' || relname = {name} OR (relname = {name} AND pg_table_is_visible(pg_class.oid))
        """  # nosec B608: the name is a quoted literal.
    )
    return database.read_by(table, subset) if table else None
