"""A process or system with its scores as further rows, which analyses treat as they do flows."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from lci.engine.calculator import Calculator, RunNumbers
from lci.engine.scores import Part, Score
from lci.engine.steps import Step, Variable
from lci.engine.system import System
from lci.engine.watches import Alarm
from lci.errors import DataError
from lci.formula import Array, Value, strict_arithmetic
from lci.notices import Notice, weightiest_first

if TYPE_CHECKING:
    from lci.substances import ImpactChoice


def scores_for(ready: Calculator, impact: ImpactChoice) -> tuple[Score, ...]:
    """The scores of a compiled process or a system."""
    if not impact:
        return ()
    from lci.engine.weighting import scores_of

    return scores_of(ready.flows, impact, ready.rows_by_process() if isinstance(ready, System) else None)


def with_scores(ready: Calculator, impact: ImpactChoice) -> Calculator:
    """`ready` with a row for each score, after any that it has; just itself if none is asked for."""
    if not impact:
        return ready
    if isinstance(ready, Scored):
        from lci.substances import load_methods

        return Scored(ready.base, [*ready.methods, *load_methods(impact)])
    return Scored(ready, impact)


class Scored(Calculator):
    """The rows of `base`, and then one for each of `scores`."""

    def __init__(self, base: Calculator, impact: ImpactChoice) -> None:
        from lci.substances import load_methods

        self.base = base
        self.methods = load_methods(impact)
        self.scores = scores_for(base, self.methods)
        self.process = base.process
        self.variables = base.variables
        self.flows = (*base.flows, *(score.row for score in self.scores))
        self.notices = weightiest_first([*base.notices, *(n for score in self.scores for n in score.notices)])

    @property
    def files_read(self) -> tuple[Path, ...]:
        return *self.base.files_read, *(method.file for method in self.methods if method.file)

    def amounts(self, values: Mapping[str, Value], out: Sequence[Array | None] = ()) -> list[Value]:
        amounts = self.base.amounts(values, out[: len(self.base.flows)])
        parts = self._dust(values) if any(score.nested for score in self.scores) else []
        try:
            with strict_arithmetic():
                return [*amounts, *(score.total(amounts, parts) for score in self.scores)]
        except FloatingPointError:
            raise DataError("a score is too large for a number. Check the amounts and factors.") from None

    def _dust(self, values: Mapping[str, Value]) -> list[Part]:
        """What each process adds to the rows of dust fractions that nest."""
        rows = {row for score in self.scores for nest in score.nests for row in (*nest.outer, *nest.inner)}
        if isinstance(self.base, System):
            return [(place, row, part) for place, row, part in self.base.parts(values) if row in rows]
        amounts = self.base.amounts(values)
        return [(0, row, amounts[row]) for row in rows]

    def value_notices(self, parts: Iterable[Mapping[str, Value]]) -> tuple[Notice, ...]:
        doubts: dict[Notice, None] = {}

        def watched(values: Mapping[str, Value]) -> Mapping[str, Value]:
            if any(score.nests for score in self.scores):
                dust = self._dust(values)
                doubts.update((doubt, None) for score in self.scores for doubt in score.doubts(dust))
            return values

        return *self.base.value_notices(map(watched, parts)), *doubts

    def variable(self, name: str) -> Variable:
        return self.base.variable(name)

    def reaches_flows(self, key: str) -> bool:
        return self.base.reaches_flows(key)

    def rows_at_once(self, varied: Collection[str]) -> int:
        return self.base.rows_at_once(varied)

    def alarms(self, values: Mapping[str, Value]) -> Iterator[Alarm]:
        return self.base.alarms(values)

    def breaks(self, values: Mapping[str, Value]) -> Iterator[tuple[Step, RunNumbers]]:
        return self.base.breaks(values)
