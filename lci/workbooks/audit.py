"""Holding a workbook's formula against its units. The workbook's number is kept either way."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from lci.engine.dimensions import Dimensions
from lci.errors import DataError
from lci.formula import (
    LCI,
    Call,
    Factor,
    Name,
    Node,
    Quantity,
    call,
    evaluate,
    names,
    parse,
    substitute,
    to_text,
    walk,
)
from lci.model import REFERENCE
from lci.numerals import rounded, with_unit
from lci.phrases import listing, quoted
from lci.units import ONE, Unit, UnitSystem
from lci.workbooks.captions import is_pure
from lci.workbooks.fitting import EXACT, Fit, Fitting, Patch, without_patches

# Dropping a typed conversion may change a result by this much: 0.4536 kg/lb goes, and 3.785 L/gal stays.
AS_TYPED = 5e-5
_TIMES = {"thousand": "1000", "million": "1e6"}


@dataclass(frozen=True)
class Audited:
    """A formula for the process file. `disagreement` is an open point; `remarks` say what was assumed."""

    text: str
    disagreement: str | None = None
    remarks: tuple[str, ...] = ()
    two_values: str | None = None  # the disagreement alone, if the units give another number


class Audit:
    """`unit_of` and `values` hold every name that formulas use. A unit of None is one that is not stated."""

    def __init__(
        self,
        units: UnitSystem,
        unit_of: Mapping[str, str | None],
        values: Mapping[str, float],
        tolerance: float = AS_TYPED,
    ) -> None:
        self.units = units
        self.unit_of = dict(unit_of)
        self.values = dict(values)
        self.tolerance = tolerance
        self._dimensions = Dimensions(units, lambda name: units.parse(self.unit_of.get(name)), units.parse)

    def readable(self, unit: str) -> str | None:
        """A unit as lci reads it, if it can, without what it is of: `kg/kg` for `kg water/kg corn`."""
        if not unit:
            return None
        if is_pure(unit):
            return "fraction"
        unit = re.sub(r"\b(thousand|million)s? (\w+)", lambda match: f"({_TIMES[match[1]]} {match[2]})", unit)
        parts = []
        for part in [unit] if self._parses(unit) else re.split(r"/|\sper\s", unit):
            words = part.split()
            while len(words) > 1 and words[-1][0].isalpha() and not self._parses(" ".join(words)):
                words.pop()
            parts.append(" ".join(words))
        return text if all(parts) and self._parses(text := "/".join(parts)) else None

    def _parses(self, unit: str) -> bool:
        try:
            self.units.parse(unit)
        except DataError:
            return False
        return True

    def unit_for(self, plain: Node) -> str | None:
        """The unit of a formula that has none beside it, where nothing in it could hide another."""
        if not (used := names(plain)) or any(self.unit_of.get(name) is None for name in used):
            return None
        if isinstance(plain, Name):
            return self.unit_of[plain.name]
        with suppress(DataError):
            unit = self._fitting(plain, EXACT).natural(plain) or ONE
            products = (node for node in walk(plain) if isinstance(node, Call) and node.operation in "*/")
            if not unit.terms:
                return "fraction"
            if all(names(operand) for product in products for operand in product.arguments):
                return self.readable(str(unit))
        return None

    def formula(self, plain: Node, unit: str | None, *, is_stated: bool = True) -> Audited:
        """The formula that gives the bare number of `plain` in `unit`, whatever the inputs.

        A unit that is not stated gives a pure number, whatever the units in the formula.
        """
        target, wanted = self.units.parse(unit), self._plain_value(plain)
        if self._needs_nothing(plain, target):
            return Audited(to_text(plain, LCI))
        for tolerance in (self.tolerance, EXACT):
            with suppress(DataError):
                fitting = self._fitting(plain, tolerance)
                fit = fitting.whole(plain, target) if is_stated else fitting.bare(plain)
                text = to_text(fit.tree, LCI)
                parse(text)
                if _agree(self._value(fit.tree, target), wanted, tolerance):
                    return self._with_findings(text, fit, wanted, unit)
        remark = "the units of this formula are not checked: it calculates with bare numbers."
        return Audited(to_text(self._unchecked(plain, unit), LCI), remarks=(remark,))

    def _fitting(self, plain: Node, tolerance: float) -> Fitting:
        texts = {name: self.unit_of.get(name) for name in names(plain)}
        unit_of = {name: None if text is None else self.units.parse(text) for name, text in texts.items()}
        per = self.units.parse(self.unit_of.get(REFERENCE)) if self.values.get(REFERENCE) == 1 else ONE
        is_left_out = per.dimension and not per.zero and REFERENCE not in texts
        return Fitting(self.units, unit_of, self.values, tolerance, per if is_left_out else None)

    def _needs_nothing(self, plain: Node, target: Unit) -> bool:
        """Whether the formula passes the check as it stands, and lci converts nothing in it."""
        try:
            tree = self._dimensions.convert(self._dimensions.term(plain), target)
        except DataError:
            return False
        return tree == plain and not any(isinstance(node, Factor) for node in walk(plain))

    def _plain_value(self, tree: Node) -> float | None:
        try:
            return float(evaluate(tree, self.values))
        except (DataError, KeyError):
            return None

    def _value(self, tree: Node, target: Unit) -> float | None:
        """As lci works it out. Units that do not fit are a DataError."""
        return self._plain_value(self._dimensions.convert(self._dimensions.term(tree), target))

    def _with_findings(self, text: str, fit: Fit, wanted: float | None, unit: str | None) -> Audited:
        remarks = tuple(dict.fromkeys(fit.remarks))
        if not fit.faults:
            return Audited(text, remarks=remarks)
        by_units = None
        with suppress(DataError):
            by_units = self._value(without_patches(fit.tree), self.units.parse(unit))
        finding = f"the formula disagrees with its units: {listing(dict.fromkeys(fit.faults), most=3)}."
        has_two_values = by_units is not None and not _agree(by_units, wanted, self.tolerance)
        if wanted is not None:
            finding += f" The workbook gives {with_unit(rounded(wanted, 7), unit)}"
            if by_units is not None and has_two_values:
                finding += f", and the units give {with_unit(rounded(by_units, 7), unit)}"
            finding += "."
        patches = [node for node in walk(fit.tree) if isinstance(node, Patch)]
        factors = listing(dict.fromkeys(quoted(to_text(patch, LCI)) for patch in patches), most=3)
        advice = f"The workbook's number is kept by the factor {factors}."
        if all(patch.numbers for patch in patches):
            cases = listing(dict.fromkeys(f"{p.numbers} stands for {p.unit}" for p in patches), most=3)
            advice += f" If {cases}, that is right. If not, correct"
        else:
            advice += " Correct"
        advice += " the unit or the formula that is wrong, and remove that factor and any typed conversion."
        return Audited(text, f"{finding} {advice}", remarks, finding if has_two_values else None)

    def _unchecked(self, plain: Node, unit: str | None) -> Node:
        """Each name divided by its own unit, and the result times the wanted one."""

        def degrees(text: str) -> str:
            own = self.units.parse(text)
            return ("delta_degC" if own.size == 1 else "delta_degF") if own.zero else text

        def bare(name: str) -> Node:
            if not (text := self.unit_of.get(name)):
                return Name(name)
            above_zero = Name(name) if degrees(text) == text else call("-", Name(name), Quantity(0, text))
            return call("/", above_zero, Quantity(1, degrees(text)))

        tree = substitute(plain, bare)
        if not unit:
            return tree
        tree = call("*", tree, Quantity(1, degrees(unit)))
        return tree if degrees(unit) == unit else call("+", tree, Quantity(0, unit))


def _agree(one: float | None, other: float | None, tolerance: float) -> bool:
    if one is None or other is None:
        return one is other
    return math.isclose(one, other, rel_tol=max(tolerance, 1e-9))
