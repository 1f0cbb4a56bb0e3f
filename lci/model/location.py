"""Where in its file each part of a process stands, so that a message can name the line."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from lci import limits
from lci.errors import DataError, Problem
from lci.files import WORKBOOK_SUFFIXES
from lci.notices import Notice, Weight

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Location:
    """Never part of a comparison: a process equals its copy in another file."""

    file: Path | None = field(default=None, compare=False)
    lines: dict[KeyPath, int] = field(default_factory=dict, compare=False, repr=False)
    notices: tuple[Notice, ...] = field(default=(), compare=False)
    # Mistakes in the file's structure, and the parts that stand-ins replace because of them.
    problems: tuple[Problem, ...] = field(default=(), compare=False)
    broken: frozenset[KeyPath] = field(default=frozenset(), compare=False)
    cells: dict[KeyPath, str] = field(
        default_factory=dict, compare=False, repr=False
    )  # in a table or workbook
    files: dict[KeyPath, Path] = field(
        default_factory=dict, compare=False, repr=False
    )  # of parts from others
    inputs: tuple[Path, ...] = field(
        default=(), compare=False
    )  # the included files and tables that were read
    handle: str | None = field(default=None, compare=False)  # where it is not the file's stem

    @property
    def files_read(self) -> tuple[Path, ...]:
        return (self.file, *self.inputs) if self.file else self.inputs

    @property
    def is_workbook(self) -> bool:
        return self.file is not None and self.file.suffix.lower() in WORKBOOK_SUFFIXES

    @property
    def advice_on_folder(self) -> str:
        """What to add where a supplier or a library is not found."""
        advice = (
            " Paths and suppliers are looked for from this workbook's folder. If it was built from a process "
            "file in another, copy it into that folder."
        )
        return advice if self.is_workbook else ""

    def problem(self, path: KeyPath, what: str | Problem) -> Problem:
        """A problem at `path`, or at the nearest part around it that the file has."""
        problem = Problem(what, path=path) if isinstance(what, str) else replace(what, path=path)
        while path and path not in self.lines and path not in self.cells:
            path = path[:-1]
        around = (path[:length] for length in range(len(path), 0, -1))
        file = next((self.files[part] for part in around if part in self.files), self.file)
        return problem.at(file, self.lines.get(path), self.cells.get(path))

    def moved(self, move: Callable[[KeyPath], Iterable[KeyPath]]) -> Location:
        """The location once parts have other paths. `move` gives those of each."""
        return replace(
            self,
            lines={new: line for old, line in self.lines.items() for new in move(old)},
            cells={new: cell for old, cell in self.cells.items() for new in move(old)},
            files={new: file for old, file in self.files.items() for new in move(old)},
            broken=frozenset(new for old in self.broken for new in move(old)),
        )

    def notice(self, path: KeyPath, message: str, weight: Weight, topic: str | None = None) -> Notice:
        return Notice.of(self.problem(path, message), weight, topic)

    def stop_if_too_many(self, problems: list[Problem]) -> None:
        """Looking for more would only take long, and bury the first."""
        if len(problems) > limits.MISTAKES:
            last = Problem(
                "there are more mistakes. Mend these first.", str(self.file) if self.file else None
            )
            raise DataError([*problems[: limits.MISTAKES], last])
