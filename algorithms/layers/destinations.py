"""Checking destinations before any work is done."""

from __future__ import annotations

import os
import re
from functools import cache

from qgis.core import QgsDataSourceUri

from ...core.support.errors import InputError
from ...core.support.text import tr
from .locations import CONNECTION, Location, OnServer, provider_and_uri
from .postgres import GDAL_PREFIXES, DatabaseError, Relation, relations_behind
from .server_tables import ServerTable

PASSWORDS = re.compile(
    r"""(?i)\b(?:password|pwd)\s*=\s*(?:'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|\S*)|(?<=://)[^/\s:]*:\S*@"""
)
Inputs = list[tuple[str, "Location | OnServer"]]


def refuse_gdal_connection(label: str, destination: str) -> None:
    """Processing cannot write to one, and may make a file that is named after it, password and all."""
    provider, uri = provider_and_uri(destination) or ("", "")
    through_ogr = provider == "ogr" and (CONNECTION.match(uri) or CONNECTION.match(QgsDataSourceUri(uri).database()))
    if through_ogr or destination.lower().startswith(GDAL_PREFIXES):
        problem = tr("QGIS cannot write to a server that way. Use 'Save to Database Table', or postgres://…")
        raise unwritable(label, tr("a GDAL connection"), problem)


def check_files(destinations: list[tuple[str, Location]], inputs: Inputs) -> None:
    """Both pair a location with a name for the user."""
    taken = [(tr("the input layer '{name}'", name=name), each) for name, each in inputs if isinstance(each, Location)]
    for label, location in destinations:
        if problem := _problem(location, taken):
            raise unwritable(label, str(location.path), problem)
        taken.append((tr("the output '{name}'", name=label), location))


def check_tables(destinations: list[tuple[str, ServerTable]], inputs: Inputs) -> None:
    """As `check_files`, by asking the servers."""
    servers = [(name, each) for name, each in inputs if isinstance(each, OnServer)]
    behind = cache(relations_behind)
    outputs: list[tuple[str, list[Relation]]] = []
    for label, table in destinations:
        try:
            touched = table.touches()
            # A table that is not there is no input, which saves reading them.
            read = [(name, behind(each.provider, each.uri)) for name, each in servers] if table.exists() else []
            problem = _clash(touched, read, outputs) or table.obstacle()
        except DatabaseError as error:
            raise unwritable(label, table.name, str(error)) from None
        unknown = [name for name, relations in read if relations is None]
        if unknown and not problem and not table.appends:
            problem = tr(
                "that table may hold the data of the input layer '{name}', and there is no way to tell. "
                "If it does not, delete the table first",
                name=unknown[0],
            )
        if problem:
            raise unwritable(label, table.name, problem)
        outputs.append((label, touched))


def _clash(
    touched: list[Relation], inputs: list[tuple[str, list[Relation] | None]], outputs: list[tuple[str, list[Relation]]]
) -> str | None:
    taken = [(tr("the input layer '{name}'", name=name), relations or []) for name, relations in inputs]
    taken += [(tr("the output '{name}'", name=name), relations) for name, relations in outputs]
    for name, relations in taken:
        if any(own.may_be(other) for own in touched for other in relations):
            return tr("that would overwrite {other}", other=name)
    return None


def _problem(location: Location, taken: list[tuple[str, Location]]) -> str | None:
    path = location.path
    if path.is_dir():
        return tr("that is a folder")
    if clash := next((name for name, other in taken if location.overlaps(other)), None):
        return tr("that would overwrite {other}", other=clash)
    if location.archived:
        return None
    if not path.parent.is_dir():
        return tr("its folder does not exist")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        return tr("you have no permission to write there")
    return None


def unwritable(label: str, destination: str, problem: str) -> InputError:
    return InputError(
        tr(
            "Could not write '{label}' to {destination}: {problem}. Choose another destination.",
            label=label,
            destination=PASSWORDS.sub("…", destination),
            problem=PASSWORDS.sub("…", problem).strip().rstrip("."),
        )
    )
