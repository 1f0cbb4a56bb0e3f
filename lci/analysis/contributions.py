"""`contributions`: the scores and flows of a linked system, in parts and with their ranges."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from lci.analysis.flow_rows import rows_of
from lci.analysis.splits import WAYS, Part, Splitter
from lci.engine import Calculator, Overrides, Scored, System, SystemResult, calculate, system_of
from lci.engine.variants import SCENARIO, variants
from lci.errors import DataError, FlowLookupError, UsageError
from lci.formula import Array
from lci.frames import Columns, data_frame, html_table
from lci.notices import Notice, Weight, weightiest_first
from lci.numerals import rounded
from lci.phrases import fold, listing, quoted, suggest

if TYPE_CHECKING:
    from lci.substances import ImpactChoice

USUAL_SCORE = "gwp100-ar6"
BASE_CASE = "default"


@dataclass(frozen=True)
class Ends:
    """An amount with all parameters at their better ends, and with all at their worse."""

    low: float
    high: float


@dataclass(frozen=True)
class Split:
    """One score or flow. Its `parts` add up to its `amount`; `split["Farming"]` is one part's amount."""

    name: str
    unit: str
    amount: float
    parts: tuple[Part, ...]
    title: str = field(repr=False)
    ends: Ends | None = None  # if any parameter has low or high
    sides: tuple[Ends | None, ...] = field(
        default=(), repr=False
    )  # of the process and the alternative, apart

    def __getitem__(self, name: str) -> float:
        if amounts := [part.amount for part in self.parts if fold(name) in (fold(part.name), part.handle)]:
            return sum(amounts)
        known = (part.name for part in self.parts)
        raise FlowLookupError(f"{self.name} has no part {quoted(name)}.{suggest(name, known, 'parts')}")

    def side(self, is_against: bool) -> list[Part]:
        """The parts of the process or of the alternative, each as it is by itself."""
        return [_turned(part) if is_against else part for part in self.parts if part.is_against == is_against]

    def to_dict(self) -> dict[str, Any]:
        ends = vars(self.ends) if self.ends else {}
        parts = [part.to_dict() for part in self.parts]
        return {"name": self.name, "unit": self.unit, "amount": self.amount, **ends, "parts": parts}


def _turned(part: Part) -> Part:
    return replace(
        part, amount=0.0 - part.amount, share=0.0 - part.share, parts=tuple(map(_turned, part.parts))
    )


@dataclass(frozen=True, eq=False)
class Contributions:
    """`result["gwp100-ar6"].parts`. With `each`, `cases` has the same for every choice, by its name."""

    by: str
    splits: tuple[Split, ...]
    notices: tuple[Notice, ...]
    result: SystemResult = field(repr=False)
    cases: Mapping[str, Contributions] = field(default_factory=dict, repr=False)

    def __iter__(self) -> Iterator[Split]:
        return iter(self.splits)

    def __getitem__(self, name: str) -> Split:
        for split in self.splits:
            if fold(name) in (fold(split.name), fold(split.title)):
                return split
        known = (split.name for split in self.splits)
        raise FlowLookupError(f"{quoted(name)} was not split.{suggest(name, known, 'scores and flows')}")

    @property
    def side_names(self) -> list[str]:
        """The process's, and that of any alternative. Two versions of one name go by their folders too."""
        tops = [chain.top for chain in self.result.chains]
        if tops[1:] and tops[0].name == tops[1].name:
            return [tops[0].name, f"{tops[1].name} (against)"]
        return [top.name for top in tops]

    def to_dict(self) -> dict[str, Any]:
        """What `lci contributions --json` prints."""
        result, reference = self.result, self.result.reference
        data: dict[str, Any] = {
            "id": result.process.uuid,
            "name": result.process.name,
            "reference": {"flow": reference.flow, "amount": reference.amount, "unit": reference.unit},
            "by": self.by,
            "contributions": [split.to_dict() for split in self.splits],
            "impact_details": [impact.score.details() for impact in result.impacts],
        }
        if result.chains[1:]:
            data["against"] = {"id": result.chains[1].top.uuid, "name": result.chains[1].top.name}
        if self.cases:
            data["cases"] = [
                {"name": name, "contributions": [split.to_dict() for split in case.splits]}
                for name, case in self.cases.items()
            ]
        return data | {"notices": [notice.to_dict() for notice in self.notices]}

    def columns(self) -> Columns:
        """A row for each part. The parts of level 1 add up to the amount."""

        def rows(parts: Sequence[Part], side: str, level: int) -> Iterator[tuple[Any, ...]]:
            for part in parts:
                own = self.side_names[part.is_against] if level == 1 else side
                yield own, level, part.name, part.amount, part.share
                yield from rows(part.parts, own, level + 1)

        table = [
            (case, split.name, *row, split.unit)
            for case, own in (self.cases or {"": self}).items()
            for split in own.splits
            for row in rows(split.parts, "", 1)
        ]
        headers = (
            "case",
            "result",
            "of",
            "level",
            self.by.replace("tree", "input"),
            "amount",
            "share",
            "unit",
        )
        is_needless = {"case": not self.cases, "of": len(self.side_names) == 1, "level": self.by != "tree"}
        return {h: [row[n] for row in table] for n, h in enumerate(headers) if not is_needless.get(h)}

    def to_pandas(self) -> Any:
        """A data frame with a row for each part."""
        return data_frame(self.columns(), self.notices)

    def _repr_html_(self) -> str:
        reference = self.result.reference
        note = f"Per {rounded(reference.amount, 7)} {reference.unit} of {reference.name}, by {self.by}."
        return html_table(self.result.title, self.columns(), self.notices, note=note)


def contributions(
    subject: Calculator,
    overrides: Overrides | None = None,
    *,
    by: str = "stage",
    scenario: str | None = None,
    impact: ImpactChoice = None,
    flows: str | Sequence[str] = (),
    each: str | None = None,
) -> Contributions:
    """Split each score of `impact`, and each of `flows`, by stage, process, input or flow, or as a tree.

    With neither, the score is gwp100-ar6. `each` is a switch's name or "scenario", and adds a case for each.
    """
    system = system_of(subject)
    assert system is not None
    if (by := fold(by)) not in WAYS:
        raise UsageError(f"--by {quoted(by)}: write {listing(WAYS, 'or')}.")
    names = [flows] if isinstance(flows, str) else list(flows)
    impact = impact or (subject.methods if isinstance(subject, Scored) else None if names else USUAL_SCORE)

    def case(own: Overrides, name: str | None) -> Contributions:
        result = calculate(system, own, scenario=name, impact=impact)
        assert isinstance(result, SystemResult)
        return split_result(system, result, by, names)

    given = overrides or {}
    whole, cases = case(given, scenario), {}
    if each is not None:
        (family,) = variants([system.process], each, given, scenario)
        for variant in family:
            cases[variant.choice] = case(*variant.as_settings(given, scenario))
        if family[0].subject == SCENARIO and all(system.process.scenarios.values()):
            cases = {BASE_CASE if BASE_CASE not in cases else f"({BASE_CASE})": whole} | cases
    # What a score leaves out is the same in every case, but for the amounts.
    repeats = {notice for own in cases.values() for notice in own.result.left_out}
    of_cases = (notice for own in cases.values() for notice in own.notices if notice not in repeats)
    notices = weightiest_first([*whole.notices, *of_cases])
    return replace(whole, cases=cases, notices=notices)


def split_result(system: System, result: SystemResult, by: str, flows: Sequence[str] = ()) -> Contributions:
    """The parts of the result's scores, and of these flows. Naming some of the scores picks those."""
    network, ranges = system.network, _Ranges(system, result.overrides)
    picked = [one for one in result.impacts if fold(one.name) in map(fold, flows)]
    sums = [
        (
            one.name,
            one.unit,
            one.score.title,
            one.amount,
            network.score_weights(one.score),
        )
        for one in picked or result.impacts
    ]
    for name in (name for name in flows if all(fold(name) != fold(one.name) for one in picked)):
        rows = rows_of(system, name)
        flow, label = result.flows[first := next(iter(rows))], system.index.labels[first]
        if flow.is_reference:
            raise UsageError(f"{quoted(name)} is the reference flow, which has no parts. Name another flow.")
        amount = sum(result.flows[row].amount * scale for row, scale in rows.items())
        sums.append((label, flow.unit, flow.name, amount, network.weights(rows, {})))
    splits = []
    for name, unit, title, amount, weights in sums:
        of_other = network.node >= network.tops[-1]
        apart = (weights * ~of_other, -weights * of_other) if system.other else ()
        parts = Splitter(result, weights).parts(by)
        splits.append(
            Split(name, unit, amount, parts, title, ranges.ends(weights), tuple(map(ranges.ends, apart)))
        )
    return Contributions(by, tuple(splits), weightiest_first([*result.notices, *ranges.notices]), result)


class _Ranges:
    """Which end of a parameter is the better one is found by trying it alone. One that is set stays put."""

    def __init__(self, system: System, settings: Mapping[str, float]) -> None:
        self.system, self.settings = system, settings
        self.notices: list[Notice] = []
        self.ranges = {
            own.key: tuple(own.default if end is None else end for end in (own.low, own.high))
            for own in system.inputs(lambda member: member.has_ranges)
            if own.has_range and own.key not in settings
        }

    def _amounts(self, values: Mapping[str, float]) -> Array:
        return self.system.solved({**self.settings, **values}).amounts

    @cached_property
    def _rises(self) -> dict[str, Array]:
        """How each entry changes from a parameter's low end to its high."""
        return {
            key: self._amounts({key: high}) - self._amounts({key: low})
            for key, (low, high) in self.ranges.items()
        }

    def ends(self, weights: Array) -> Ends | None:
        if not self.ranges:
            return None
        try:
            is_rising = {key: bool(rise @ weights > 0) for key, rise in self._rises.items()}
            better = {key: ends[not is_rising[key]] for key, ends in self.ranges.items()}
            worse = {key: ends[is_rising[key]] for key, ends in self.ranges.items()}
            return Ends(*(float(np.dot(self._amounts(own), weights)) + 0.0 for own in (better, worse)))
        except DataError as error:
            problem = error.problems[0].about("there is no range, as the parameters cannot take low and high")
            self.notices.append(Notice.of(problem, Weight.LOSS))
            return None
