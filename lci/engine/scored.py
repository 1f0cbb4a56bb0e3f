"""A process or system with its scores as further rows, which analyses treat as they do flows."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from lci.engine.calculator import Calculator, RunNumbers
from lci.engine.flows import FlowIndex, FlowInfo
from lci.engine.members import Member
from lci.engine.scores import Part, Score
from lci.engine.steps import Step, Variable
from lci.engine.system import System
from lci.engine.watches import Alarm
from lci.errors import DataError
from lci.formula import Array, Value, strict_arithmetic
from lci.notices import Notice, weightiest_first

if TYPE_CHECKING:
    from lci.engine.readings import Reading
    from lci.substances import ImpactChoice


def scores_for(ready: Calculator, impact: ImpactChoice) -> tuple[Score, ...]:
    """The scores of a compiled process or a system."""
    if not impact:
        return ()
    from lci.engine.weighting import scores_of

    return scores_of(ready.flows, impact, ready.network if isinstance(ready, System) else None)


def with_scores(ready: Calculator, impact: ImpactChoice) -> Calculator:
    """`ready` with a row for each score, after any that it has; just itself if none is asked for."""
    if not impact:
        return ready
    if isinstance(ready, Scored):
        from lci.substances import load_methods

        return Scored(ready.base, [*ready.methods, *load_methods(impact)])
    return Scored(ready, impact)


def system_of(ready: Calculator) -> System | None:
    base = ready.base if isinstance(ready, Scored) else ready
    return base if isinstance(base, System) else None


def narrowed(ready: Calculator, rows: Sequence[int]) -> tuple[Calculator, list[int]]:
    """A large system that works out only these rows and its reference flow, and the rows' places in it."""
    system = system_of(ready)
    if system is None or not system.is_large or len(rows) == len(ready.flows):
        return ready, list(rows)
    whole = ready if isinstance(ready, Scored) else Scored(ready, ())
    kept, size = sorted({*rows, system.network.rows.reference_row}), len(system.flows)
    part = copy(whole)
    part.rows = [row for row in kept if row < size]
    part.scores = tuple(whole.scores[row - size] for row in kept if row >= size)
    part.flows = tuple(whole.flows[row] for row in kept)
    part.index = FlowIndex(part.flows)
    part.index.labels = tuple(whole.index.labels[row] for row in kept)
    part.read = system.reading(part.rows, part.scores)
    return part, [kept.index(row) for row in rows]


class Scored(Calculator):
    """The `rows` of `base`, and then one for each of `scores`.

    Those are weighted when they are first needed.
    """

    def __init__(self, base: Calculator, impact: ImpactChoice) -> None:
        from lci.substances import load_methods

        self.base = base
        self.methods = load_methods(impact)
        self.process = base.process
        self.variables = base.variables
        self.rows: Sequence[int] = range(len(base.flows))

    @cached_property
    def scores(self) -> tuple[Score, ...]:
        return scores_for(self.base, self.methods)

    @cached_property
    def flows(self) -> tuple[FlowInfo, ...]:  # type: ignore[override]
        return *self.base.flows, *(score.row for score in self.scores)

    @cached_property
    def notices(self) -> tuple[Notice, ...]:  # type: ignore[override]
        return weightiest_first([*self.base.notices, *(n for score in self.scores for n in score.notices)])

    @cached_property
    def read(self) -> Reading | None:
        """A system works out its scores itself, without the flows in between."""
        return self.base.reading(self.rows, self.scores) if isinstance(self.base, System) else None

    @property
    def title(self) -> str:
        return self.base.title

    @property
    def files_read(self) -> tuple[Path, ...]:
        return *self.base.files_read, *(method.file for method in self.methods if method.file)

    def amounts(self, values: Mapping[str, Value], out: Sequence[Array | None] = ()) -> list[Value]:
        if self.read:
            return self.read(values)
        amounts = self.base.amounts(values, out[: len(self.base.flows)])
        try:
            with strict_arithmetic():
                return [*amounts, *(score.total(amounts) for score in self.scores)]
        except FloatingPointError:
            raise DataError("a score is too large for a number. Check the amounts and factors.") from None

    def _dust(self, values: Mapping[str, Value]) -> list[Part]:
        """What each process adds to the rows of dust fractions that nest."""
        rows = {row for score in self.scores for row in score.nested_rows}
        if isinstance(self.base, System):
            return self.base.parts(values, rows)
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

    def inputs(self, wanted: Callable[[Member], bool], keys: Collection[str] = ()) -> list[Variable]:
        return self.base.inputs(wanted, keys)

    def left_out_of(self, scenario: str) -> list[str]:
        return self.base.left_out_of(scenario)

    def reaches_flows(self, key: str) -> bool:
        return self.base.reaches_flows(key)

    def rows_at_once(self, varied: Collection[str]) -> int:
        return self.base.rows_at_once(varied)

    def alarms(self, values: Mapping[str, Value]) -> Iterator[Alarm]:
        return self.base.alarms(values)

    def breaks(self, values: Mapping[str, Value]) -> Iterator[tuple[Step, RunNumbers]]:
        return self.base.breaks(values)
