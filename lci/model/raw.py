"""A process file's data while its short forms are spelt out, with the mistakes found so far."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from lci import limits
from lci.errors import DataError, LciError, Problem
from lci.model.location import KeyPath, Location
from lci.notices import Notice
from lci.phrases import quoted
from lci.plain_data import Data
from lci.units import UnitSystem

UNKNOWN_NAMES: KeyPath = ("?",)
"""Counts as damaged where a table or a file that gives names could not be read."""


@dataclass
class RawProcess:
    """Nothing in `data` is checked yet, so any part of it may be of the wrong type."""

    data: Data
    location: Location
    problems: list[Problem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    damaged: set[KeyPath] = field(default_factory=set)  # the parts that need a stand-in
    inputs: list[Path] = field(default_factory=list)
    size: int = 0  # how many values it holds, with those of included files and tables

    @contextmanager
    def reporting(self, path: KeyPath, label: str) -> Iterator[None]:
        """Notes a mistake within the block, marks the part at `path` as damaged, and goes on."""
        try:
            yield
        except LciError as error:
            for problem in error.about(label).problems:
                self.problems.append(
                    replace(problem, path=path) if problem.file else self.location.problem(path, problem)
                )
            self.damaged.add(path)
            self.location.stop_if_too_many(self.problems)

    def entries(self, key: str) -> Data:
        """The part under a top-level key, if that is made of keys and values."""
        part = self.data.get(key)
        return part if isinstance(part, dict) else {}

    def count(self, values: int) -> None:
        self.size += values
        if self.size > limits.YAML_VALUES:
            raise DataError(
                f"with its tables and included files, the process holds over {limits.YAML_VALUES:,} values. "
                "Split it."
            )

    def beside(self, name: str, path: KeyPath) -> Path:
        """The file that the part at `path` names. It is recorded as read."""
        own = self.location.files.get(path[:2], self.location.file)
        if own is None:
            raise DataError(f"{quoted(name)} cannot be found, as this process has no file to look beside.")
        self.inputs.append(file := table_path(name, own.parent))
        return file

    @property
    def checks_units(self) -> bool:
        return str(self.data.get("check_units")).lower() not in ("false", "no", "off", "0", "n", "f")

    def units(self) -> UnitSystem:
        system = UnitSystem()
        for name, definition in self.entries("units").items():
            with suppress(LciError):  # reported when the process is compiled
                system.define(name, str(definition))
        return system


def table_path(name: str, folder: Path) -> Path:
    """Where a table or an included file is. A process file cannot read outside its own folder."""
    relative = Path(name.replace("\\", "/"))
    if relative.anchor or ".." in relative.parts:
        raise DataError(f"{quoted(name)} is outside the process file's folder. Move it there.")
    return folder / relative
