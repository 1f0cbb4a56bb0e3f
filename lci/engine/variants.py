"""`--each`: one process for each choice of a switch, or for each scenario, with its own name and id."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from lci.engine.calculation import result_at
from lci.engine.calculator import Overrides
from lci.engine.compiled import CompiledProcess
from lci.engine.compiler import compile_process
from lci.engine.members import Member
from lci.engine.result import Result
from lci.engine.system import System
from lci.engine.table_rows import with_needed_rows
from lci.errors import DataError, UsageError
from lci.model import Flow, Process, choice_value, derived_id
from lci.notices import weightiest_first
from lci.numerals import plain_signs
from lci.phrases import fold, listing, nearest, quoted

SCENARIO = "scenario"

_SIGN_WORDS = {
    "+": "plus", "-": "minus", "±": "plus-minus", "*": "times", "×": "times", "/": "per", "%": "percent",
    "<": "below", "<=": "at-most", "≤": "at-most", ">": "above", ">=": "at-least", "≥": "at-least",
    "=": "equals", "<>": "not", "!=": "not", "≠": "not", "~": "about", "≈": "about", "&": "and",
    ".": "point", ",": "comma",
}  # fmt: skip
# What a handle leaves out. It keeps a hyphen or a point within a word.
_SIGN = re.compile(r"[<>!]=|<>|(?<!\w)[-.]|[-.](?!\w)|[^\w\s.-]")


@dataclass(frozen=True, kw_only=True)
class Variant:
    """One choice or scenario of the `original`. To calculate it, `values` are set in its own `process`."""

    original: Process
    subject: str  # the switch, or the word "scenario"
    choice: str
    handle: str
    chosen: dict[str, float]  # by parameter of the original, in its own unit
    settled: frozenset[str]  # those of them that no override changes

    @property
    def label(self) -> str:
        return f"{self.subject}: {self.choice}"

    @property
    def uuid(self) -> str:
        """It follows from names alone, so it outlasts changes to the numbers and to the order of rows."""
        return derived_id("variant", self.original.uuid, self.subject, self.choice)

    def as_settings(self, overrides: Overrides, scenario: str | None) -> tuple[Overrides, str | None]:
        """The overrides and the scenario under which the original, or its system, is this variant."""
        if self.subject == SCENARIO:
            return overrides, self.choice
        return {**overrides, self.subject: self.choice}, scenario

    @cached_property
    def process(self) -> Process:
        """The original under the variant's name, handle and id, without the rows of other variants."""
        original = self.original
        changes: dict[str, object] = {
            "name": f"{original.name} ({self.label})",
            "id": self.uuid,
            "inputs": self._supplying_itself(original.inputs),
            "outputs": self._supplying_itself(original.outputs),
        }
        if self.subject == SCENARIO:  # on top of this one's values, another would not be what its name says
            changes["scenarios"] = {}
        rows = {name: self.chosen[name] for name in self.settled}
        process = with_needed_rows(compile_process(original), rows, changes)
        return process.located(replace(original.location, handle=self.handle))

    @cached_property
    def compiled(self) -> CompiledProcess:
        """With the original's doubts, as a column is judged by all of its rows."""
        original, compiled = compile_process(self.original), compile_process(self.process)
        others = [notice for notice in compiled.notices if notice.problem not in compiled.doubts]
        doubts = [notice for notice in original.notices if notice.problem in original.doubts]
        compiled.notices, compiled.doubts = weightiest_first([*others, *doubts]), original.doubts
        return compiled

    @property
    def values(self) -> dict[str, float]:
        return self._renumbered(self.chosen)

    def _renumbered(self, settings: Mapping[str, float]) -> dict[str, float]:
        """Settings of the original as those of the variant, whose rows have other numbers."""
        steps, renumbered = compile_process(self.original).steps, dict(settings)
        for name in self.settled:
            if choices := self.process.parameters[name].choices:
                renumbered[name] = choice_value(choices, steps[name].show(settings[name]))
        return renumbered

    def _supplying_itself(self, flows: tuple[Flow, ...]) -> tuple[Flow, ...]:
        """The flows, of which those that the original supplies to itself now come from the variant."""
        names = {fold(self.original.handle), fold(self.original.name), self.original.uuid}
        return tuple(
            flow.model_copy(update={"provider": self.uuid}) if fold(flow.provider or "") in names else flow
            for flow in flows
        )

    def result(self, overrides: Overrides | None = None, scenario: str | None = None) -> Result:
        """Its inventory. Its own values go on top of the scenario, and the overrides on top of both."""
        original = compile_process(self.original)
        settings = self._renumbered(
            original.settings(None, scenario) | self.chosen | original.settings(overrides)
        )
        try:
            result = result_at(self.compiled, settings, scenario and original.scenario_name(scenario))
        except DataError as error:
            raise error.about(self.label) from None
        left_out = original.scenario_notices(self.choice if self.subject == SCENARIO else None)
        return replace(result, notices=(*left_out, *result.notices))

    def in_place_of(self, system: System) -> System:
        """The original's system with the variant at its top. No provider is chosen again."""
        top = Member.outline(self.process)
        top.compiled = self.compiled
        return System(system.chain.with_top(top.completed()), system.link_other)


def variants(
    processes: Iterable[Process], each: str, overrides: Overrides | None = None, scenario: str | None = None
) -> list[list[Variant]]:
    """The variants of each process. One that lacks the switch or scenarios has none, but not all may.

    `each` is a switch's name or the word `scenario`. The overrides and the scenario must leave it free.
    """
    given = list(processes)
    families = [_variants(process, each, overrides or {}, scenario) for process in given]
    if given and not any(families):
        raise UsageError(f"--each {quoted(each)}: {_what_to_write(given, each)}")
    return families


def _variants(process: Process, each: str, overrides: Overrides, scenario: str | None) -> list[Variant]:
    compiled = compile_process(process)

    def parameter(name: str) -> str | None:
        return compiled.parameter_name(compiled.within(name) or name)

    overridden = set(map(parameter, overrides))
    if fold(each) == SCENARIO and process.scenarios:
        if scenario is not None:
            raise UsageError("--each scenario takes every scenario. Leave out --scenario.")
        subject, stem = SCENARIO, process.handle
        values = {name: compiled.settings(scenario=name) for name in process.scenarios}
    elif (switch := parameter(each)) and (choices := process.parameters[switch].choices):
        if switch in overridden:
            raise UsageError(f"--each takes every choice of {switch}. Leave out --set {switch}.")
        first_names: dict[float, str] = {}
        for name, number in choices.items():
            first_names.setdefault(number, name)
        subject, stem = switch, f"{process.handle} {switch}"
        values = {name: {switch: number} for number, name in first_names.items()}
    else:
        return []
    family = [
        Variant(
            original=process,
            subject=subject,
            choice=choice,
            handle=_handle(process, f"{stem} {choice}"),
            chosen=own,
            settled=frozenset(own).difference(overridden),
        )
        for choice, own in values.items()
    ]
    return _told_apart(family, stem)


def _handle(original: Process, name: str) -> str:
    return Process.model_construct(name=name, reference=original.reference).handle


def _told_apart(family: list[Variant], stem: str) -> list[Variant]:
    """Equal handles get words for the signs in which their choices differ, or else the ids' starts."""
    signs: dict[str, list[set[str]]] = {}
    for variant in family:
        signs.setdefault(variant.handle, []).append(set(_SIGN.findall(plain_signs(variant.choice))))
    common = {handle: set.intersection(*of_each) for handle, of_each in signs.items()}

    def in_words(variant: Variant) -> str:
        def word(sign: re.Match[str]) -> str:
            return sign[0] if sign[0] in common[variant.handle] else f" {_SIGN_WORDS.get(sign[0], '')} "

        if len(signs[variant.handle]) == 1:
            return variant.handle
        return _handle(variant.original, f"{stem} {_SIGN.sub(word, plain_signs(variant.choice))}")

    handles = list(map(in_words, family))
    repeats = Counter(handles)
    return [
        replace(v, handle=own if repeats[own] == 1 or len(signs[v.handle]) == 1 else f"{own}-{v.uuid[:8]}")
        for v, own in zip(family, handles, strict=True)
    ]


def _what_to_write(processes: list[Process], each: str) -> str:
    switches = {
        name: None for p in processes for name, parameter in p.parameters.items() if parameter.choices
    }
    possible = [*switches, SCENARIO] if any(process.scenarios for process in processes) else list(switches)
    lacking = "scenarios" if fold(each) == SCENARIO else "switch of this name"
    finding = (
        f"{processes[0].handle} has no {lacking}"
        if len(processes) == 1
        else f"these processes have no {lacking}"
    )
    if not possible:
        return f"{finding}. Give a parameter choices or a table, or add scenarios."
    near = nearest(each, possible)
    return f"{finding}. Did you mean '{near}'?" if near else f"{finding}. Write {listing(possible, 'or')}."
