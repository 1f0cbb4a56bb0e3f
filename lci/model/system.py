"""The `system` block: what linking a process to its suppliers takes."""

from __future__ import annotations

from typing import Self

from pydantic import Field, model_validator

from lci.errors import DataError
from lci.model.allocation import Method
from lci.model.fields import FrozenDict, Keyed, Line, Lines, Record, look_alikes
from lci.phrases import fold, quoted


class SystemBlock(Record):
    """Only the block of the process that is asked for counts, and not those of its suppliers."""

    libraries: Lines = Field((), description="Folders and packages of suppliers, relative to this file.")
    providers: Keyed[Line] = Field(FrozenDict(), description="Flow to process, each by name or id.")
    allocation: Method | None = Field(None, description="For suppliers that have co-products and no method.")
    stages: Keyed[Lines] = Field(FrozenDict(), description="Each stage's processes, by handle, name or id.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        for message in (*look_alikes(self.providers).values(), *look_alikes(self.stages).values()):
            raise DataError(message)
        stage_of: dict[str, str] = {}
        for stage, processes in self.stages.items():
            for process in processes:
                if (first := stage_of.setdefault(fold(process), stage)) != stage:
                    raise DataError(
                        f"{quoted(process)} is in the stages {quoted(first)} and {quoted(stage)}. Keep it "
                        f"in one."
                    )
        return self
