"""The other tables that a view or a filter draws on, in a GeoPackage or SpatiaLite file."""

from __future__ import annotations

import re
from pathlib import Path

from osgeo import gdal

TABLES_AND_VIEWS = "SELECT name, type, sql FROM sqlite_master WHERE type IN ('table', 'view')"


def tables_behind(path: Path, table: str, condition: str) -> set[str] | None:
    """Every table or view whose name is a word in their SQL, so perhaps too many. None if the file will not say."""
    definitions = _definitions(path)
    if definitions is None:
        return None
    found: set[str] = set()
    waiting = [definitions.get(table.lower(), ""), condition if _mentions(condition, "select") else ""]
    while waiting:
        sql = waiting.pop()
        named = {name for name in definitions if name not in found and _mentions(sql, name)}
        found |= named
        waiting += [definitions[name] for name in named]
    return found


def _definitions(path: Path) -> dict[str, str] | None:
    """By name in lower case: a view's SQL, and nothing for a table."""
    try:
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_READONLY, allowed_drivers=["GPKG", "SQLite"])
        rows = None if dataset is None else dataset.ExecuteSQL(TABLES_AND_VIEWS)
    except RuntimeError:
        return None
    if rows is None:
        return None
    found = {row["name"].lower(): row["sql"] if row["type"] == "view" else "" for row in rows}
    dataset.ReleaseResultSet(rows)
    return found


def _mentions(sql: str, name: str) -> bool:
    # A quotation mark in a name may be doubled.
    pattern = re.sub("""["'`]""", r"\g<0>+", re.escape(name))
    return bool(sql and re.search(rf"(?<!\w){pattern}(?!\w)", sql.lower()))
