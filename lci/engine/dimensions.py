"""Checking a formula's dimensions, and putting its conversion factors into the tree.

Products keep their operands' units, so a factor appears only where units must agree: in a sum, in a
comparison, in a function's argument, and once at the end for the declared unit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from lci.errors import DataError
from lci.formula import LCI, Call, Factor, Name, Node, Number, Quantity, call, evaluate, names, to_text
from lci.formula.operations import COMPARISONS, OPERATIONS
from lci.numerals import exact
from lci.phrases import quoted
from lci.units import ONE, Conversion, Unit, UnitSystem
from lci.units.steps import conversion_steps

_SAME_UNIT = ("min", "max", "sum", "avg", "mod", "abs", "negate")
_ROUNDING = ("round", "ceil", "floor", "int", "frac")
_TO_KELVIN = "Add a parameter with the temperature as its formula and K as its unit; lci converts it."
_BUILT_IN = UnitSystem()


@dataclass(frozen=True)
class Term:
    """A unit-free tree, the unit of its value, and what was written. Zero fits any unit and has None."""

    tree: Node
    unit: Unit | None
    written: Node
    parts: tuple[Term, ...] = ()

    @property
    def operation(self) -> str | None:
        return self.written.operation if isinstance(self.written, Call) else None

    def walk(self) -> Iterator[Term]:
        """This term and all within it, from left to right."""
        pending = [self]
        while pending:
            yield (term := pending.pop())
            pending += reversed(term.parts)

    def __str__(self) -> str:
        return f"{quoted(to_text(self.written, LCI))} ({(self.unit or ONE).describe()})"


class Dimensions:
    """Works out units for formulas over the names that `unit_of` knows."""

    def __init__(
        self, units: UnitSystem, unit_of: Callable[[str], Unit], parse_unit: Callable[[str], Unit]
    ) -> None:
        self.units = units
        self.unit_of = unit_of
        self.parse_unit = parse_unit

    def convert(self, term: Term, target: Unit) -> Node:
        """The tree that gives the term's value in `target`."""
        if term.unit is None:
            return term.tree
        conversion = term.unit.to(target)
        if conversion == Conversion():
            return term.tree
        tree, ends = term.tree, (term.unit.apart_from(target), target.apart_from(term.unit))
        if conversion.scale != 1:
            steps = conversion_steps(term.unit, target, self.units)
            tree = call("*", tree, Factor(conversion.scale, *ends, steps=steps))
        if conversion.offset:
            tree = call("+", tree, Factor(conversion.offset, *ends, is_offset=True))
        return tree

    def term(self, node: Node) -> Term:
        if isinstance(node, Name):
            return Term(node, self.unit_of(node.name), node)
        if isinstance(node, Quantity):
            return Term(node, self.parse_unit(node.unit), node)
        if isinstance(node, Number):
            return Term(node, ONE if node.value else None, node)
        terms = [self.term(argument) for argument in node.arguments]
        trees, unit = self._apply(node.operation, terms)
        return Term(Call(node.operation, tuple(trees)), unit, node, tuple(terms))

    def _apply(self, operation: str, terms: list[Term]) -> tuple[list[Node], Unit | None]:
        trees = [term.tree for term in terms]
        if operation in ("*", "/"):
            left, right = (term.unit for term in terms)
            if left is None or right is None:
                return trees, None
            return trees, left * right if operation == "*" else left / right
        if operation in ("+", "-"):
            return self._add(operation, *terms)
        if operation in COMPARISONS:
            return self._alike(terms, "compared with")[0], ONE
        if operation == "if":
            branches, unit = self._alike(terms[1:], "the alternative to")
            return [trees[0], *branches], unit
        if operation == "choose":
            options, unit = self._alike(terms[1:], "the alternative to")
            return [self._pure(terms[0], "the first argument of choose"), *options], unit
        if operation == "interp":
            (x, *xs), _ = self._alike([terms[0], *terms[1::2]], "an x value for")
            ys, unit = self._alike(terms[2::2], "a y value beside")
            return [x, *(tree for point in zip(xs, ys, strict=True) for tree in point)], unit
        if operation in _SAME_UNIT:
            if operation not in ("min", "max", "avg") and any(term.unit and term.unit.zero for term in terms):
                raise DataError(f"{operation} cannot take a temperature in °C or °F. {_TO_KELVIN}")
            return self._alike(terms, f"in one {operation} with")
        if operation == "div":
            return [self._pure(term, operation) for term in terms], ONE
        if operation in _ROUNDING:
            return self._round(operation, terms[0])
        if operation in ("^", "ipower", "sqr", "sqrt"):
            return self._power(operation, terms)
        if OPERATIONS[operation].takes_conditions:
            return trees, ONE
        return [self._pure(term, operation) for term in terms], ONE

    def _alike(self, terms: Sequence[Term], relation: str) -> tuple[list[Node], Unit | None]:
        """The terms in the unit of the first."""
        first = next((term for term in terms if term.unit), None)
        if first is None or first.unit is None:
            return [term.tree for term in terms], None
        for term in terms:
            if term.unit and not term.unit.fits(first.unit):
                raise DataError(
                    f"{term} cannot be {relation} {first}. {_advice_on_units(term, first, relation)}"
                )
        return [self.convert(term, first.unit) for term in terms], first.unit

    def _add(self, operation: str, left: Term, right: Term) -> tuple[list[Node], Unit | None]:
        relation = "added to" if operation == "+" else "subtracted from"
        one, other = left.unit, right.unit
        if not (one and other and one.fits(other) and one.fits(_BUILT_IN.parse("K"))):
            return self._alike([left, right], relation)
        if operation == "-" and not one.is_difference and not other.is_difference:
            if one.zero and not other.zero:
                raise DataError(
                    f"{right} could be a temperature or a difference. Give it in {one}, or in delta_degC."
                )
            return [left.tree, self.convert(right, one)], one.difference()
        if other.zero and (one.zero or operation == "-"):
            raise DataError(f"{right} cannot be {relation} {left}. Give a difference in K or delta_degC.")
        if other.zero or (one.is_difference and not other.is_difference):
            return [self.convert(left, other.difference()), right.tree], other
        return [left.tree, self.convert(right, one.difference())], one

    def _pure(self, term: Term, operation: str) -> Node:
        if term.unit and not term.unit.fits(ONE):
            raise DataError(
                f"{operation} needs a pure number, but has {term}. "
                f"Divide it by the unit that the equation assumes, such as 1 [{_absolute(term.unit)}]."
            )
        return self.convert(term, ONE)

    def _round(self, operation: str, term: Term) -> tuple[list[Node], Unit | None]:
        """Rounding depends on the unit, so that must be plain to see: a parameter's own, or a count."""
        if isinstance(term.written, Name):
            return [term.tree], term.unit
        if term.unit and term.unit.fits(pieces := _BUILT_IN.parse("pieces")):
            return [self.convert(term, pieces)], pieces
        if term.unit and not term.unit.fits(ONE):
            one = Quantity(1, _absolute(term.unit))
            whole = call("*", call(operation, call("/", term.written, one)), one)
            raise DataError(
                f"{operation} of {term} depends on the unit. For whole {one.unit}, write "
                f"{quoted(to_text(whole, LCI), 400)}; for another unit, put that in place of both."
            )
        return [self.convert(term, ONE)], ONE

    def _power(self, operation: str, terms: list[Term]) -> tuple[list[Node], Unit | None]:
        base = terms[0]
        exponents = [self._pure(term, "an exponent") for term in terms[1:]]
        if base.unit is None or base.unit.fits(ONE):
            return [self.convert(base, ONE), *exponents], ONE
        if exponents and names(exponents[0]):
            raise DataError(f"{base} has a unit, so its exponent must be a plain number.")
        power = float(evaluate(exponents[0], {})) if exponents else {"sqr": 2, "sqrt": 0.5}[operation]
        power = int(power) if operation == "ipower" else power
        return [base.tree, *exponents], base.unit ** Fraction(power).limit_denominator(1_000_000)


def _absolute(unit: Unit) -> str:
    return "K" if unit.zero else str(unit)


def _advice_on_units(term: Term, other: Term, relation: str) -> str:
    """What to do about two operands that do not fit."""
    for number, quantity in ((term, other), (other, term)):
        if type(number.written) is Number and quantity.unit:
            typed = exact(number.written.value)
            is_temperature = quantity.unit.fits(_BUILT_IN.parse("K")) and relation.startswith(
                ("added", "sub")
            )
            if is_temperature and round(number.written.value) in (32, 273, 460):
                return f"lci converts temperatures itself: leave out the {typed}, and declare the new unit."
            unit = quantity.unit.difference() if is_temperature and quantity.unit.zero else quantity.unit
            return f"Give the number its own unit, as in {typed} [{unit}]."
    return "Their units must be alike."
