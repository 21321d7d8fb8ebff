"""An output's table on a database server: what is there already, and how to take back what was written."""

from __future__ import annotations

import json
import re
import uuid
from typing import Any

from qgis.core import QgsDataSourceUri, QgsProviderRegistry

from ...core.support.text import tr
from .locations import provider_and_uri
from .postgres import Database, DatabaseError, Relation, identifier, literal

FILE_PROVIDERS = ("ogr", "spatialite", "gpx", "delimitedtext", "memory")
# Another object needs the table if it depends on it and is not part of it, as its own constraints are.
FACTS = """
    SELECT json_build_object(
        'database', current_database(), 'schema', nspname, 'name', {name}, 'kind', relkind,
        'may_create', has_schema_privilege(pg_namespace.oid, 'CREATE'), 'owned', pg_has_role(relowner, 'USAGE'),
        'needed', EXISTS (
            SELECT classid, objid FROM pg_depend WHERE refclassid = 'pg_class'::regclass AND refobjid = pg_class.oid
            GROUP BY classid, objid HAVING every(deptype = 'n')
        )
    )::text
    FROM pg_namespace LEFT JOIN pg_class ON relnamespace = pg_namespace.oid AND relname = {name}
    WHERE nspname = {schema}
"""
NAMESAKES = """
    SELECT pg_class.oid FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE lower(relname) = lower({name}) AND nspname = ANY ({schemas})
"""
TABLE_KINDS = ("r", "p")


class ServerTable:
    """With only what QGIS offers for every kind of database. Any method may raise DatabaseError."""

    def __init__(self, provider: str, uri: str, appends: bool) -> None:
        self._provider, self._uri, self.appends = provider, QgsDataSourceUri(uri), appends
        self.name = ".".join(filter(None, (self._uri.schema(), self._uri.table())))
        self.geometry_column = self._uri.geometryColumn()
        # The name under which the table that is being replaced waits for the run to end.
        self.older: str | None = None

    @staticmethod
    def of_sink(destination: str, appends: bool) -> ServerTable | None:
        provider, uri = provider_and_uri(destination) or ("", "")
        if provider in FILE_PROVIDERS or provider not in QgsProviderRegistry.instance().providerList():
            return None
        return (PostgisTable if provider == "postgres" else ServerTable)(provider, uri, appends)

    def touches(self) -> list[Relation]:
        """What writing would change. With no way to ask, that is every table of this name on this kind of server."""
        return [Relation(self._provider, "", "", self._uri.table())]

    def exists(self) -> bool:
        """True if in doubt."""
        try:
            tables = self._connection().tables(self._uri.schema())
        except Exception:
            return True
        return self._uri.table().lower() in [table.tableName().lower() for table in tables]

    def obstacle(self) -> str | None:
        """Why it could not be written, whatever the inputs."""
        return None

    def begin(self) -> None:
        """Before QGIS creates it."""

    def lacks_rows(self, written: int) -> bool:
        return False

    def take_back(self, created: bool) -> None:
        """After `begin`. Unless QGIS `created` the table, one of this name is not ours."""
        if created and not self.appends:
            try:
                self._connection().dropVectorTable(self._uri.schema(), self._uri.table())
            except Exception:
                raise DatabaseError(tr("the database refused")) from None

    def finish(self) -> None:
        """When every output is whole."""

    def _connection(self) -> Any:
        """What this and its methods raise depends on the provider, and on the version of QGIS."""
        provider = QgsProviderRegistry.instance().providerMetadata(self._provider)
        return provider.createConnection(self._uri.uri(False), {})


class PostgisTable(ServerTable):
    """A table that is replaced is only renamed at first, so that a failed run can put it back."""

    def __init__(self, provider: str, uri: str, appends: bool) -> None:
        super().__init__(provider, uri, appends)
        self._database = Database.of_qgis(self._uri)
        # The cast cuts a long name as the server will.
        self._name_sql = f"{literal(self._uri.table())}::name"
        self._schema_sql = f"{literal(self._uri.schema())}::name" if self._uri.schema() else "current_schema()"
        self._schema, self._rows_before = "", 0

    def touches(self) -> list[Relation]:
        facts = self._facts()
        own = Relation(self._database.server(), facts["database"], facts["schema"], facts["name"])
        return [own, *self._namesakes()]

    def exists(self) -> bool:
        return bool(self._namesakes())

    def obstacle(self) -> str | None:
        facts = self._facts()
        if self.appends:
            return None if self.exists() else tr("there is no such table to add to")
        if not facts["may_create"]:
            return tr("you have no permission to write there")
        if facts["kind"] is None:
            return None
        if facts["kind"] not in TABLE_KINDS:
            return tr("that is a view, or something else that is not a table")
        if not facts["owned"]:
            return tr("that table belongs to another user")
        return tr("a view or another table depends on that table") if facts["needed"] else None

    def begin(self) -> None:
        facts = self._facts()
        self._schema = facts["schema"]
        if self.appends:
            self._rows_before = self._rows()
        elif facts["kind"] in TABLE_KINDS:
            # Short enough for the 63 bytes of a name.
            stem = re.sub(r"\W", "_", facts["name"], flags=re.ASCII)[:40]
            older = f"{stem}_older_{uuid.uuid4().hex[:8]}"
            self._database.run(f"ALTER TABLE {self._table} RENAME TO {identifier(older)}")
            self.older = older
        elif obstacle := self.obstacle():
            raise DatabaseError(obstacle)

    def lacks_rows(self, written: int) -> bool:
        return self._rows() < self._rows_before + written

    def take_back(self, created: bool) -> None:
        """QGIS can make the table and then fail on a field. Since `begin`, no other has had this name."""
        if self.appends:
            return
        statements = f"DROP TABLE IF EXISTS {self._table};"
        if self.older:
            older = identifier(self._schema, self.older)
            statements += f"ALTER TABLE {older} RENAME TO {identifier(self._uri.table())}"
        self._database.run(statements)

    def finish(self) -> None:
        if self.older:
            self._database.run(f"DROP TABLE {identifier(self._schema, self.older)}")

    @property
    def _table(self) -> str:
        # QGIS finds a table to add to as it does an input.
        return identifier(self._uri.schema() if self.appends else self._schema, self._uri.table())

    def _rows(self) -> int:
        return int(self._database.run(f"SELECT count(*) FROM {self._table}"))  # nosec B608: the name is quoted.

    def _facts(self) -> dict[str, Any]:
        if not self._uri.table():
            raise DatabaseError(tr("it names no table"))
        if not (found := self._database.run(FACTS.format(name=self._name_sql, schema=self._schema_sql))):
            raise DatabaseError(tr("its schema does not exist"))
        return dict(json.loads(found))

    def _namesakes(self) -> list[Relation]:
        """With no schema, a new table would also hide those of its name further along the search path."""
        schemas = f"ARRAY[{self._schema_sql}]" if self._uri.schema() else "current_schemas(false)"
        return self._database.relations(NAMESAKES.format(name=self._name_sql, schemas=schemas))
