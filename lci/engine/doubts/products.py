"""A formula as the products that can become its value, each beside the unit that it must agree with."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from lci.engine.dimensions import Term
from lci.errors import DataError
from lci.formula import (
    LCI,
    Call,
    Name,
    Node,
    Number,
    Quantity,
    RowValue,
    evaluate,
    outcomes,
    rewrite,
    to_text,
)
from lci.formula.operations import COMPARISONS
from lci.phrases import quoted
from lci.units import ONE, Unit, UnitSystem

_SUMS = ("+", "-", "sum")
_PASSED_ON = ("min", "max", "avg", "mod", "abs", "negate", *_SUMS)  # they give their operands' unit
_POWERS = ("^", "sqr", "sqrt")
_MOST_UNITS = 4  # of one sum, that each of its operands is held against


@dataclass(frozen=True)
class Subject:
    """A formula, and the unit that it is declared in; None for a condition."""

    term: Term
    target: Unit | None


@dataclass(frozen=True)
class Setting:
    """What the checks need to know of the process."""

    units: UnitSystem
    values: Mapping[str, float]  # each step's default
    unitless: frozenset[str]  # the parameters without a unit
    constants: frozenset[str]  # those of them that are fixed numbers
    value_of: Callable[[Node, Unit | None], float | None]  # of a changed formula, in a unit

    def value(self, term: Term) -> float | None:
        """A term's default value in its own unit, if it has one."""
        try:
            return float(evaluate(term.tree, self.values))
        except (DataError, KeyError):
            return None


@dataclass(frozen=True)
class Operand:
    """One factor of a product: `power` is -1 for a divisor."""

    term: Term
    power: Fraction
    value: float | None = None  # of a plain number, typed or held in a parameter without a unit
    is_data: bool = False  # a plain number that stands where no conversion would

    @property
    def unit(self) -> Unit:
        return self.term.unit or ONE

    @property
    def effect(self) -> float:
        """What a plain number multiplies the product by."""
        return float(abs(self.value or 1.0) ** float(self.power))


@dataclass(frozen=True)
class Product:
    operands: tuple[Operand, ...]
    wanted: Unit

    @cached_property
    def unit(self) -> Unit:
        """The unit of the product, with temperatures taken as differences."""
        unit = ONE
        for operand in self.operands:
            unit *= replace(operand.unit, zero=Fraction(0)) ** operand.power
        return unit


def advice_text(tree: Node) -> str:
    """A formula to write, in quotes. That of a flow table has its columns' names, not a row's numbers."""
    with_columns = rewrite(tree, lambda node: Name(node.column) if isinstance(node, RowValue) else node)
    return quoted(to_text(with_columns, LCI), 400)


def products(subject: Subject, setting: Setting) -> Iterator[Product]:
    """`(a + b) * c` in kg gives `a * c` and `b * c` against kg, and `a` against the unit of `b`."""
    if subject.target is not None:
        yield from _expand(subject.term, Fraction(1), (), subject.target, setting)
    for term in _groups(subject.term):
        for operands in _alike(term):
            kinds = {(str(o.unit), str(o.unit.bases)): o for o in operands if o.unit}
            for other in list(kinds.values())[:_MOST_UNITS]:
                # In `hhv * 0.9 + lhv`, the 0.9 of one operand is what makes the other fit it.
                theirs = _operands(other, Fraction(-1), setting)
                around = tuple(replace(o, is_data=True) for o in theirs if o.value is not None)
                for operand in (operand for operand in operands if operand is not other):
                    yield from _expand(operand, Fraction(1), around, other.unit or ONE, setting)
        if _is_function(term):
            for argument in term.parts:
                yield from _expand(argument, Fraction(1), (), term.unit or ONE, setting)


def _groups(whole: Term) -> Iterator[Term]:
    """Every operation, with a chain such as `a + b + c` counted once."""
    pending = [whole]
    while pending:
        term = pending.pop()
        if term.operation:
            yield term
            pending += _summands(term) if term.operation in _SUMS else term.parts


def _summands(term: Term) -> list[Term]:
    if term.operation not in _SUMS:
        return [term]
    return [summand for part in term.parts for summand in _summands(part)]


def _alternatives(term: Term) -> Sequence[Term]:
    """The operands whose unit is the unit of the whole."""
    if term.operation in _SUMS:
        return _summands(term)
    if isinstance(term.written, Call) and (chosen := outcomes(term.written)):
        return term.parts[chosen]
    return term.parts if term.operation in _PASSED_ON else ()


def _alike(term: Term) -> Iterator[Sequence[Term]]:
    """The groups of an operation's operands that are converted to one another's unit."""
    if term.operation in COMPARISONS:
        yield term.parts
    elif term.operation == "interp":
        yield (term.parts[0], *term.parts[1::2])
    if len(alternatives := _alternatives(term)) > 1:
        yield alternatives


def _is_function(term: Term) -> bool:
    return len(term.parts) == 1 and term.operation not in (*_PASSED_ON, *_POWERS, "not")


def _expand(
    term: Term, power: Fraction, around: tuple[Operand, ...], wanted: Unit, setting: Setting
) -> Iterator[Product]:
    """The products of `term ^ power * around`. Of several sums in one product, each is opened in turn."""
    own = tuple(_operands(term, power, setting))
    opened = [operand for operand in own if operand.value is None and _alternatives(operand.term)]
    if not opened:
        yield Product((*around, *own), wanted)
    for operand in opened:
        others = (*around, *(other for other in own if other is not operand))
        alternatives = _alternatives(operand.term)
        # The 100 of `1 - loss / 100` belongs to its own sum, whatever the units outside it.
        is_closed = operand.term.operation in _SUMS and any(_is_typed(a.written) for a in alternatives)
        for alternative in alternatives:
            if alternative.unit is None:
                continue
            for product in _expand(alternative, operand.power, others, wanted, setting):
                if is_closed or _plain_value(alternative, setting) is not None:
                    inner = [replace(o, is_data=True) for o in product.operands[len(others) :]]
                    product = Product((*others, *inner), wanted)
                yield product


def _operands(term: Term, power: Fraction, setting: Setting) -> Iterator[Operand]:
    if term.operation in ("*", "/"):
        left, right = term.parts
        yield from _operands(left, power, setting)
        yield from _operands(right, -power if term.operation == "/" else power, setting)
    elif (value := _plain_value(term, setting)) is not None:
        yield Operand(term, power, value)
    elif term.operation in _POWERS and (exponent := _exponent(term, setting)):
        yield from _operands(term.parts[0], power * exponent, setting)
    else:
        yield Operand(term, power)


def _exponent(term: Term, setting: Setting) -> Fraction | None:
    if term.operation != "^":
        return Fraction(2) if term.operation == "sqr" else Fraction(1, 2)
    value = setting.value(term.parts[1]) if _is_typed(term.parts[1].written) else None
    return Fraction(value) if value in (-3, -2, -1, 0.5, 2, 3) else None


def _is_typed(node: Node) -> bool:
    """Whether it is made of bare numbers alone, as `10^6` is."""
    if isinstance(node, Call):
        return all(map(_is_typed, node.arguments))
    return isinstance(node, Number) and not isinstance(node, Quantity)


def _plain_value(term: Term, setting: Setting) -> float | None:
    is_constant = isinstance(term.written, Name) and term.written.name in setting.constants
    if is_constant or _is_typed(term.written):
        return setting.value(term)
    return None
