"""A real PostGIS for the tests, on a socket in a temporary folder."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from helpers import command, opened, saved
from osgeo import gdal
from qgis.core import QgsDataSourceUri, QgsVectorLayer

USER, DATABASE = "planner", "city"
# It only names the socket, and is the default so that a test can leave it out.
PORT = "5432"
SETTINGS = {"listen_addresses": "''", "port": PORT, "fsync": "off", "dynamic_shared_memory_type": "mmap"}


class Postgis:
    def __init__(self, programs, folder):
        self._programs, self.folder = programs, folder
        self.connection = {"dbname": DATABASE, "host": str(folder), "port": PORT, "user": USER}

    def sql(self, statements, database=DATABASE):
        """The rows that they give, each a list of texts."""
        server = "-h", self.folder, "-p", PORT, "-U", USER, "-d", database
        plain = "--no-psqlrc", "--quiet", "--tuples-only", "--no-align", "--field-separator=\t"
        output = command(self._programs / "psql", *server, *plain, "-c", statements)
        return [line.split("\t") for line in output.splitlines()]

    def tables(self):
        """The names of the tables that a test has made, in any schema."""
        own = "schemaname NOT IN ('pg_catalog', 'information_schema') AND tablename <> 'spatial_ref_sys'"
        return sorted(name for (name,) in self.sql(f"SELECT tablename FROM pg_tables WHERE {own}"))

    def load(self, source, table, *options, schema="public"):
        """Copy a layer into a table with the key `fid`, and open that. `options` are ogr2ogr's."""
        creation = [f"SCHEMA={schema}", "GEOMETRY_NAME=geom", "FID=fid", "LAUNDER=NO"]
        options = [word for each in creation for word in ("-lco", each)] + list(options)
        with tempfile.TemporaryDirectory() as folder:
            saved(opened(source), path := Path(folder) / "layer.gpkg")
            assert gdal.VectorTranslate(self.gdal(), str(path), options=["-f", "PostgreSQL", "-nln", table, *options])
        return self.layer(table, schema)

    def layer(self, table, schema="public", geometry="geom", key="", **connection):
        """A view needs a `key`, and so does a query, which is a `table` in brackets with no schema."""
        found = QgsVectorLayer(self.uri(table, schema, geometry, key, **connection), table, "postgres")
        assert found.isValid()
        return found

    def uri(self, table, schema="public", geometry="geom", key="", **connection):
        """For the provider `postgres`. `connection` changes libpq's keywords, and None leaves one out."""
        uri = QgsDataSourceUri(self._keywords(connection))
        uri.setDataSource(schema, table, geometry, "", key)
        return uri.uri(False)

    def destination(self, table, schema="public", geometry="geom", key="", **connection):
        """For an output, as QGIS's dialog spells it."""
        return "postgres://" + self.uri(table, schema, geometry, key, **connection)

    def gdal(self, **connection):
        return "PG:" + self._keywords(connection)

    def empty(self):
        """The extensions stay, and so do the connections that QGIS keeps open."""
        self.sql(
            """
            DO $$ DECLARE statement text; BEGIN FOREACH statement IN ARRAY ARRAY(
                SELECT format('DROP SCHEMA %I CASCADE', nspname) FROM pg_namespace
                WHERE nspname !~ '^(pg_.*|public|information_schema)$'
                UNION ALL SELECT format('DROP %s IF EXISTS %s CASCADE', type, identity)
                FROM pg_depend AS member, pg_identify_object(classid, objid, 0)
                WHERE refobjid = 'public'::regnamespace AND refclassid = 'pg_namespace'::regclass
                AND classid IN ('pg_class'::regclass, 'pg_proc'::regclass)
                AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = member.objid AND deptype = 'e')
            ) LOOP EXECUTE statement; END LOOP; END $$
            """
        )

    def _keywords(self, changes):
        return " ".join(f"{name}='{value}'" for name, value in (self.connection | changes).items() if value)


@contextmanager
def running():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    assert found, "PostgreSQL is not installed. scripts/test.sh installs it."
    programs = found[-1].parent
    # Not in pytest's folder, which is closed to other users and may be too long for a socket's name.
    with tempfile.TemporaryDirectory(prefix="postgis") as name:
        folder = Path(name)
        data, as_owner = folder / "data", {"cwd": folder}
        # PostgreSQL refuses to run as root.
        if os.geteuid() == 0:
            shutil.chown(folder, "postgres")
            as_owner |= {"user": "postgres", "group": "postgres", "extra_groups": []}
        cluster = "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync", f"--username={USER}"
        command(programs / "initdb", *cluster, data, **as_owner)
        with (data / "postgresql.conf").open("a") as file:
            settings = SETTINGS | {"unix_socket_directories": f"'{folder}'"}
            file.writelines(f"{setting} = {value}\n" for setting, value in settings.items())
        control = programs / "pg_ctl", "--pgdata", data, "--wait"
        command(*control, "--log", folder / "log", "start", stdin=subprocess.DEVNULL, **as_owner)
        try:
            server = Postgis(programs, folder)
            server.sql(f"CREATE DATABASE {DATABASE}", "postgres")
            server.sql("CREATE EXTENSION postgis; CREATE EXTENSION hstore")
            yield server
        finally:
            command(*control, "--mode=immediate", "stop", **as_owner)
