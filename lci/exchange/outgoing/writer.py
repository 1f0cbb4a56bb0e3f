"""What a format's writer is given, and what it gives back."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

from lci.engine import Calculator
from lci.exchange.outgoing.flat import FlatParameter, FlatProcess
from lci.exchange.outgoing.identities import Conventions


@dataclass(frozen=True)
class Contents:
    """All that goes into one export."""

    processes: Mapping[str, FlatProcess]  # by id
    subjects: Sequence[Calculator]  # those that the user named: compiled processes, or linked systems

    @property
    def shared(self) -> list[FlatParameter]:
        """Each shared parameter once. They stand among their processes' parameters too."""
        parameters = (parameter for flat in self.processes.values() for parameter in flat.parameters)
        return list(
            {parameter.name.lower(): parameter for parameter in parameters if parameter.shared}.values()
        )


class Writer(ABC):
    """Turns flat processes into a format's files. What the user must act on goes into their `notes`."""

    name_length: ClassVar[int] = 255  # of a parameter's name
    # How it holds shared parameters: once under their names, once under names that `SharedNames` has
    # marked, or not at all.
    shares_parameters: ClassVar[Literal["plain", "marked", "never"]] = "plain"
    conventions: ClassVar[Conventions] = Conventions()

    @abstractmethod
    def __init__(self, contents: Contents) -> None: ...

    @abstractmethod
    def files(self) -> dict[str, bytes]:
        """The members of the zip by name or, if the format is no zip, its one file under any name."""

    def store(self, uuid: str, copy: str) -> None:
        """Puts lci's stored copy into a process's data set. Only a format with a reader is asked to."""
        raise NotImplementedError
