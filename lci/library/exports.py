"""`export`, with what needs linking first: `rollup`."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import cast

from lci.engine import Overrides, System
from lci.exchange.outgoing.pipeline import write_package
from lci.exchange.outgoing.rollup import rollups
from lci.exchange.outgoing.selection import Values
from lci.files import StrPath
from lci.library.studies import linked
from lci.model import Process
from lci.writing import Written


def export(
    processes: Process | System | Iterable[Process | System],
    file: StrPath,
    *,
    to: str,
    overrides: Overrides | None = None,
    scenario: str | None = None,
    each: str | None = None,
    flows: StrPath | None = None,
    listed_ids: bool = False,
    rollup: bool = False,
) -> Written:
    """Write one file for another tool, with the formulas live. `to` names the format, such as `openlca`.

    A linked system brings its processes, but for those of package libraries. The scenario and the overrides
    become the exported values, in each process that has them. `each` names a switch, or is `scenario`: every
    choice then becomes a process of its own. `flows` is a table of the user's own pairings of elementary
    flows, or a package of their database. With `listed_ids`, flows with an id of their own get the listed one
    too. With `rollup`, each process is linked, and its cradle-to-gate inventory is exported as one process.
    """
    is_single = isinstance(processes, Process | System | str | os.PathLike)
    subjects = list(cast("Iterable[Process | System]", [processes] if is_single else processes))
    values, systems = Values(overrides or {}, scenario, each), list(map(linked, subjects)) if rollup else []
    if rollup:
        subjects = [
            process for system in systems for process in rollups(system, values.overrides, scenario, each)
        ]
        values = Values({}, None, None)
    read = [path for system in systems for path in system.files_read]
    return write_package(subjects, file, to, values, flows=flows, listed_ids=listed_ids, read=read)
