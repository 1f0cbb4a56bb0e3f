"""The errors that lci raises for a user's mistakes. Anything else that escapes is a bug."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong: what was found and what to write, and where if that is known."""

    message: str
    file: str | None = None
    line: int | None = None
    cell: str | None = None

    def __str__(self) -> str:
        place = self.file or ""
        if self.line is not None:
            place = f"{place}:{self.line}" if place else f"line {self.line}"
        if self.cell:
            place = f"{place}, cell {self.cell}" if place else f"cell {self.cell}"
        return f"{place}: {self.message}" if place else self.message


class LciError(Exception):
    """Base class. `problems` holds everything that was found, one line each in the message."""

    exit_status = 1

    def __init__(
        self,
        problem: str | Iterable[Problem],
        *,
        file: object = None,
        line: int | None = None,
        cell: str | None = None,
    ) -> None:
        if isinstance(problem, str):
            problem = [Problem(problem, None if file is None else str(file), line, cell)]
        self.problems = tuple(problem)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def at(self, file: object, line: int | None = None, cell: str | None = None) -> Self:
        """The same error, with this place for each problem that names no file."""
        return type(self)([p if p.file else Problem(p.message, str(file), line, cell) for p in self.problems])

    def about(self, subject: str) -> Self:
        """The same error, with `subject` in front of each message."""
        return type(self)([replace(p, message=f"{subject}: {p.message}") for p in self.problems])


class DataError(LciError, ValueError):
    """A file, formula, unit or value is wrong."""


class LockedError(DataError):
    """A file cannot be opened, as while Excel has it in a synchronised folder."""


class UsageError(LciError, ValueError):
    """The call is wrong: a malformed option, or a file, scenario or parameter that does not exist."""

    exit_status = 2


class FlowLookupError(UsageError, KeyError):
    """A name matches no flow, or several."""


class WriteError(LciError, OSError):
    """A file could not be written. Whatever stood in its place is untouched."""
