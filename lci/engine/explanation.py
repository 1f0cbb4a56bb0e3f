"""How one number arises: its equation with numbers and units, down to the sources."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from lci.engine.compiled import CompiledProcess
from lci.engine.flows import FlowIndex
from lci.engine.result import Result
from lci.engine.steps import Step
from lci.errors import FlowLookupError
from lci.formula import DISPLAY, Factor, Name, to_text, walk
from lci.model import REFERENCE, Flow, Parameter
from lci.phrases import count, fold, listing, one_line, quoted, suggest

_DEEPEST_INDENT = 40


def equation(result: Result, step: Step) -> tuple[str, str]:
    """A computed step's formula with names, and the same with numbers and units."""
    steps = result.compiled.steps
    assert step.written is not None

    def quantity(key: str) -> str:
        if key in step.totalled:
            return steps[key].name
        value = result.values[key]
        text = steps[key].show(value, 6)
        return f"({text})" if (steps[key].unit or value < 0) and not isinstance(step.written, Name) else text

    return to_text(step.written, DISPLAY, lambda key: steps[key].name), to_text(
        step.written, DISPLAY, quantity
    )


def over_rows(compiled: CompiledProcess, step: Step) -> list[str]:
    """What each total in a step's formula goes over."""
    totals = (compiled.steps[key] for key in step.needs)
    switches = dict.fromkeys(total.over for total in totals if total.over)
    return [f"taken over the {count(len(compiled.steps[s].choices), 'row')} of {s}" for s in switches]


def conversions(step: Step) -> list[str]:
    """The conversions within a step, each by equations of single units that a reviewer can look up."""
    if step.tree is None:
        return []
    factors: dict[tuple[str, str], dict[bool, Factor]] = {}
    for node in walk(step.tree):
        if isinstance(node, Factor):
            factors.setdefault((node.source, node.target), {})[node.is_offset] = node
    return [_conversion(scale=parts.get(False), offset=parts.get(True)) for parts in factors.values()]


def _conversion(scale: Factor | None, offset: Factor | None) -> str:
    if offset:
        first = f"a factor of {_digits(scale)} and " if scale else ""
        return f"{first}an offset of {_digits(offset)}, from {offset.source} to {offset.target}"
    assert scale is not None
    return _scale(scale)


def _digits(factor: Factor) -> str:
    return f"{factor.value:.7g}".upper()


def _scale(factor: Factor) -> str:
    number = _digits(factor)
    if all(re.fullmatch(r"[^\W\d]\w*", unit) for unit in (factor.source, factor.target)):
        return f"1 {factor.source} = {number} {factor.target}"
    if not factor.steps:
        source, target = ("a pure number" if unit == "1" else unit for unit in (factor.source, factor.target))
        return f"a factor of {number}, from {source} to {target}"
    if len(factor.steps) == 1 and number in factor.steps[0].split()[2:]:
        return factor.steps[0]
    return f"{listing(factor.steps)} (a factor of {number})"


class Explanation:
    """A parameter or flow, and everything behind it. A flow that occurs twice has two `keys`."""

    def __init__(self, result: Result, name: str) -> None:
        self.result = result
        self.compiled = compiled = result.compiled
        self.declared: dict[str, Parameter | Flow] = {e.key: e.flow for e in compiled.exchanges}
        self.declared |= compiled.process.parameters
        self.keys = self._find(name)

    def _find(self, name: str) -> list[str]:
        compiled = self.compiled
        if fold(name) == REFERENCE:
            return [REFERENCE]
        rows = dict(zip(compiled.row_keys, compiled.flows, strict=True))
        rows |= {product.key: product.info for product in compiled.shares.products}
        parameter = compiled.parameter_name(name)
        keys = [parameter] if parameter else []
        keys += [key for key, info in rows.items() if name in FlowIndex([info])]
        if not keys:
            known = [*compiled.process.parameters, *(info.name for info in rows.values())]
            raise FlowLookupError(
                f"there is no parameter or flow {quoted(name)}.{suggest(name, known, 'names')}"
            )
        return keys

    def _entry(self, key: str) -> dict[str, Any]:
        step, declared = self.compiled.steps[key], self.declared.get(key)
        formula, numbers = equation(self.result, step) if step.written and not step.lookup else (None, None)
        return {
            "name": step.name,
            "value": self.result.values[key],
            "unit": step.unit,
            "formula": formula,
            "numbers": numbers,
            "conversions": conversions(step),
            "uses": [self.compiled.steps[used].name for used in self._uses(key)],
            "set": key in self.result.overrides,
            "description": declared.description if declared else None,
            "sources": self._sources(key),
        }

    def _uses(self, key: str) -> tuple[str, ...]:
        """A table's column that is set no longer depends on its switch."""
        return () if key in self.result.overrides else self.compiled.steps[key].uses

    def _sources(self, key: str) -> list[str]:
        declared = self.declared.get(key)
        return list(declared.source) if declared and key not in self.result.overrides else []

    def _users(self) -> list[str]:
        steps = self.compiled.downstream_of(self.keys)
        return [step.name for step in steps if step.key not in self.keys and not step.rule]

    def _citations(self) -> dict[str, str | None]:
        behind = self.compiled.upstream_of(self.keys)
        cited = (source for key in self.compiled.steps if key in behind for source in self._sources(key))
        sources = {key: self.compiled.process.source(key) for key in cited}
        return {key: source.citation() if source else None for key, source in sources.items()}

    def to_dict(self) -> dict[str, Any]:
        """`steps` starts with what was asked for."""
        behind = self.compiled.upstream_of(self.keys) - set(self.keys)
        keys = [*self.keys, *(key for key in reversed(self.compiled.steps) if key in behind)]
        return {
            "steps": [self._entry(key) for key in keys if not self.compiled.steps[key].is_for_totals],
            "used_by": self._users(),
            "sources": self._citations(),
        }

    def __str__(self) -> str:
        return "\n".join(self._lines())

    __repr__ = __str__

    def _lines(self) -> Iterator[str]:
        seen = set()
        pending = [(key, "") for key in reversed(self.keys)]
        while pending:
            key, indent = pending.pop()
            step = self.compiled.steps[key]
            head = f"{indent}{step.name} = {step.show(self.result.values[key])}"
            if key in seen:
                yield f"{head} (see above)"
                continue
            seen.add(key)
            yield head
            yield from (f"{indent}  {line}" for line in self._details(key))
            pending += [(used, f"{indent}    "[:_DEEPEST_INDENT]) for used in reversed(self._uses(key))]
        yield ""
        yield f"Used by: {listing(self._users(), most=40) or 'nothing else'}"
        if citations := self._citations():
            yield "Sources:"
            yield from (f"  {key}: {text}" if text else f"  {key}" for key, text in citations.items())

    def _details(self, key: str) -> Iterator[str]:
        entry, step, declared = self._entry(key), self.compiled.steps[key], self.declared.get(key)
        if entry["formula"]:
            yield from (f"= {text}" for text in dict.fromkeys((entry["formula"], entry["numbers"])))
        yield from over_rows(self.compiled, step)
        yield from (f"converted with {text}" for text in entry["conversions"])
        if entry["description"]:
            yield one_line(entry["description"])
        if lookup := step.lookup:
            row = self.result.values[lookup.switch]
            place = f"the row {quoted(self.compiled.steps[lookup.switch].show(row))} of the table"
            listed = step.show(lookup.values[int(row) - 1])
            yield f"set for this run; {place} has {listed}" if entry["set"] else f"from {place}"
        elif entry["set"] and step.default is not None:
            yield f"set for this run; the file has {step.show(step.default)}"
        elif isinstance(declared, Parameter) and (measured := declared.measured):
            table = f" in {measured.table}" if measured.table else ""
            yield f"the mean of {len(measured.values)} measurements{table}"
        if entry["sources"]:
            yield f"source: {'; '.join(entry['sources'])}"
