"""Percentages treated as Excel's plain numbers, and fractions where percentages belong."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lci.engine.dimensions import Term
from lci.engine.doubts.products import Setting, Subject, advice_text
from lci.errors import Fault, Problem
from lci.formula import Call, Name, Node, Number, Quantity, call, outcomes, rewrite
from lci.formula.operations import COMPARISONS
from lci.model import Parameter
from lci.units import PERCENT, Unit, without_basis

_PERCENT = "a percentage already counts as a fraction (85 % is 0.85)"
_AS_NUMBER = "Where an equation takes the number of per cent, write x / 1% for the percentage x."
_USUALLY_LARGE = re.compile(
    r"efficien|(?<![a-z])(eff|eta)(?![a-z])|availab|utili[sz]|recovery|purity|(load|capacity).?factor",
    re.IGNORECASE,
)
_LARGEST_SHARE = 1.5
_SMALL_RANGE = 50  # %. A max below this says that small values are meant.


def _has_percent(unit: Unit | None) -> bool:
    if unit is None or unit.dimension:
        return False
    return any(name in PERCENT and power > 0 for name, power in unit.terms)


def bare_numbers(subject: Subject) -> Iterator[str]:
    """`100 - efficiency`, `efficiency > 50`, or `if(wet, 15, 10)` declared in %."""
    for term in subject.term.walk():
        for operands in _side_by_side(term):
            if any(_has_percent(operand.unit) for operand in operands):
                for number in (operand.written for operand in operands):
                    if type(number) is Number and number.value >= 2:
                        yield _beside(number.value, subject)
    if subject.target and subject.target.size != 1 and not subject.target.dimension:
        yield from _results(subject.term.written, subject.target)


def _beside(value: float, subject: Subject) -> str:
    signed = rewrite(subject.term.written, lambda n: Quantity(value, "%") if n == Number(value) else n)
    return (
        f"{_PERCENT}, so {value:g} beside it means {100 * value:g} %. If {value:g} % is meant, write "
        f"{advice_text(signed)}. {_AS_NUMBER}"
    )


def in_powers(subject: Subject) -> Iterator[str]:
    """`(silt / 12)^0.9`. Empirical equations take the number of per cent."""
    for term in subject.term.walk():
        if term.operation == "^" and _has_percent(term.parts[0].unit):
            exponent = term.parts[1].written
            if not (isinstance(exponent, Number) and exponent.value % 1 == 0):
                yield f"{_PERCENT}, also under a power. {_AS_NUMBER} For the fraction, write x / 100%."


def unitless_ratios(subject: Subject, setting: Setting) -> Iterator[str]:
    """`38 * sulfur`, with no unit in it, declared in lb/short_ton."""
    target, leaves = subject.target, [term for term in subject.term.walk() if not term.parts]
    if target is None or target.dimension or target.size == 1 or _has_percent(target):
        return
    plain = [*map(Name, setting.unitless)]
    if all(type(leaf.written) is Number or leaf.written in plain for leaf in leaves):
        yield from _as_pure_number(subject, setting)


def hundreds(subject: Subject, setting: Setting) -> Iterator[str]:
    """`100 - a - b` over plain numbers, declared in %."""
    term = subject.term
    if not _has_percent(subject.target) or term.unit is None or term.unit.terms:
        return
    numbers = [part.written for part in term.walk() if isinstance(part.written, Number)]
    is_typed = any(n.value >= 2 for n in numbers) and not any(isinstance(n, Quantity) for n in numbers)
    if is_typed and (setting.value(term) or 0) > _LARGEST_SHARE:
        yield from _as_pure_number(subject, setting)


def _as_pure_number(subject: Subject, setting: Setting) -> Iterator[str]:
    value, unit, written = setting.value(subject.term), subject.target, subject.term.written
    if value and unit:
        in_unit, pure = (advice_text(call("*", written, Quantity(1, text))) for text in (str(unit), "1"))
        yield (
            f"the formula gives the pure number {value:g}, which is {value / float(unit.size):g} {unit}. "
            f"If {value:g} {unit} is meant, write {in_unit}; if not, {pure}."
        )


def _side_by_side(term: Term) -> Iterator[tuple[Term, ...]]:
    if term.operation in ("+", "-", "min", "max", "sum", "avg", "mod", *COMPARISONS):
        yield term.parts
    elif isinstance(term.written, Call) and (chosen := outcomes(term.written)):
        yield term.parts[chosen]
        if term.operation == "interp":
            yield (term.parts[0], *term.parts[1::2])


def _results(result: Node, unit: Unit) -> Iterator[str]:
    """The bare numbers that can be the value of a formula that is declared in %, ppm or g/kg."""
    if type(result) is Number and result.value:
        value, read = result.value, result.value / float(unit.size)
        if not _has_percent(unit):
            if value >= 0.1 or float(unit.size) > 1:
                yield f"{value:g} is a pure number, and so means {read:g} {unit}. Write {value:g} [{unit}]."
        elif value >= 2:
            yield f"{_PERCENT}, so a result of {value:g} means {read:g} %. Write {value / 100:g}."
    elif isinstance(result, Call):
        if result.operation in ("round", "ceil", "floor", "int"):
            if _has_percent(unit) and isinstance(result.arguments[0], Call):
                yield (
                    f"{_PERCENT}, so this rounds to a multiple of 100 %. "
                    "Make what is rounded a parameter in %, and round that."
                )
        elif chosen := slice(None) if result.operation in ("min", "max") else outcomes(result):
            for option in result.arguments[chosen]:
                yield from _results(option, unit)


def divisors(term: Term) -> Iterator[str]:
    """The names that a formula divides by."""
    pending = [(term, False)]
    while pending:
        part, divides = pending.pop()
        if isinstance(part.written, Name) and divides:
            yield part.written.name
        elif part.operation in ("*", "/"):
            pending += [(part.parts[0], divides), (part.parts[1], divides != (part.operation == "/"))]
        else:
            pending += [(operand, False) for operand in part.parts]


def fraction_as_percent(name: str, parameter: Parameter, is_divisor: bool) -> Problem | None:
    """An efficiency of 0.8 %. Small percentages are common, so only those that are seldom small count."""
    values = parameter.lookup.values if parameter.lookup else [parameter.default or 0]
    value = next((value for value in values if 0 < value <= 1), None)
    if value is None or without_basis(parameter.unit or "") not in PERCENT:
        return None
    if parameter.max is not None and 1 < parameter.max < _SMALL_RANGE:
        return None
    if is_divisor or parameter.max == 1 or _USUALLY_LARGE.search(name):
        return Problem(
            f"{value:g} % looks like a fraction. If {100 * value:g} % is meant, write {100 * value:g}.",
            advice=f"If {value:g} % is, add max: 10 to say that it is small.",
            kind=Fault.FRACTION_AS_PERCENT,
            facts={"value": value},
        )
    return None
