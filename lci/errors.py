"""The errors that lci raises for a user's mistakes. Anything else that escapes is a bug."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import Enum, auto
from typing import Any, Self


class Fault(Enum):
    """The kinds of problem that code tells apart. The comments name their facts."""

    UNKNOWN_NAME = auto()  # name, and the suggestion if there is one
    UNKNOWN_UNIT = auto()
    NO_UNIT = auto()  # unit: the one that the formula gives
    WORD_AS_VALUE = auto()  # word
    NO_FLOW_KIND = auto()  # question: about a folder that may be meant, or nothing
    NO_COMPARTMENT = auto()  # name
    NO_PRICE = auto()  # products, and parameters: those that could be prices
    NO_AMOUNT_PER_UNIT = auto()  # basis, unit
    FRACTION_AS_PERCENT = auto()  # value
    BEYOND_RANGE = auto()  # value, end: low or high, and limit: the number at that end


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong. Code tests its fields, and `message` is built from them last."""

    finding: str
    file: str | None = None
    line: int | None = None
    cell: str | None = None
    _: KW_ONLY
    advice: str = ""  # what to write instead, in a process file or an option
    subjects: tuple[str, ...] = ()  # what it is about, the widest first: "scenario 'dry'", "parameter 'x'"
    path: tuple[str | int, ...] = field(default=(), compare=False)  # of that part in its process
    kind: Fault | None = field(default=None, compare=False)
    facts: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @property
    def message(self) -> str:
        return ": ".join([*self.subjects, f"{self.finding} {self.advice}" if self.advice else self.finding])

    def about(self, subject: str) -> Problem:
        return replace(self, subjects=(subject, *self.subjects))

    def at(self, file: object, line: int | None = None, cell: str | None = None) -> Problem:
        return replace(self, file=None if file is None else str(file), line=line, cell=cell)

    def to_dict(self) -> dict[str, Any]:
        return {"message": self.message, "file": self.file, "line": self.line, "cell": self.cell}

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
        problem: str | Problem | Iterable[Problem],
        advice: str = "",
        *,
        file: object = None,
        line: int | None = None,
        cell: str | None = None,
    ) -> None:
        if isinstance(problem, str):
            problem = Problem(problem, advice=advice).at(file, line, cell)
        self.problems: tuple[Problem, ...] = (problem,) if isinstance(problem, Problem) else tuple(problem)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def at(self, file: object, line: int | None = None, cell: str | None = None) -> Self:
        """The same error, with this place for each problem that names no file."""
        return type(self)(p if p.file else p.at(file, line, cell) for p in self.problems)

    def about(self, subject: str) -> Self:
        """The same error, with `subject` in front of each message."""
        return type(self)(problem.about(subject) for problem in self.problems)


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
