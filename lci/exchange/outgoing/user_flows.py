"""`--flows`: a table of the user's own pairings, or a package of the database that an export is for."""

from __future__ import annotations

import zipfile
from pathlib import Path

from lci.errors import DataError, UsageError
from lci.exchange.formats import reader_classes
from lci.exchange.incoming.measures import KnownFlow
from lci.exchange.incoming.package import open_package
from lci.exchange.outgoing.identities import Conventions, Identities
from lci.exchange.unit_groups import identify
from lci.files import StrPath
from lci.notices import Notes
from lci.substances import FlowTable, Listed


def identities_for(
    flows: StrPath | None, conventions: Conventions, tally: Notes, *, listed_ids: bool
) -> Identities:
    """The identities of an export, with the user's table or database ahead of the reference list."""
    database = _database_flows(Path(flows)) if flows is not None else []
    if database and not conventions.goes_by_id:
        raise UsageError("a package's flows serve JSON-LD and ILCD exports only. Leave it out.", file=flows)
    elementary = [_as_listed(flow) for flow in database if flow.fields.get("kind") == "elementary"]
    table = FlowTable(None if database else flows, listed_ids, elementary)
    tally.add(table.notices)
    return Identities(table, conventions, {flow.fields["id"]: flow for flow in database})


def _database_flows(path: Path) -> list[KnownFlow]:
    """The flows of a package that have a unit; none if the file is a table."""
    if not (path.is_dir() or zipfile.is_zipfile(path)):
        return []
    with open_package(path) as package:
        if path.is_file() and (package.files("xl", ".xml") or "content.xml" in package.files("", ".xml")):
            return []
        flows = [flow for reader in reader_classes() for flow in reader(package).known_flows()]
    measured = [flow for flow in flows if flow.properties]
    if not measured:
        raise DataError(
            "this holds no flows with their units. Export the flows of your database as JSON-LD "
            "or ILCD, and name that package.",
            file=path,
        )
    return measured


def _as_listed(flow: KnownFlow) -> Listed:
    group = next(iter(flow.properties)).group
    unit, _ = identify(group.units[0], group, Notes())
    fields = flow.fields
    return Listed(fields["id"], flow.name, fields.get("category", ""), unit, fields.get("cas", ""))
