"""Formulas that were written with names, in the columns Formula and Parameter.

Each means what it would in a process file, where lci converts the units. But the sheet shows its formulas as
plain arithmetic, with their conversion factors, which must not be applied twice. So a number is taken out
where the workbook shows it to be such a factor, and only there.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from lci.datasheet.layout import FACTOR_DIGITS
from lci.engine import Step, without_margins
from lci.engine.dimensions import Dimensions
from lci.errors import DataError
from lci.formula import (
    LCI,
    Call,
    Factor,
    Name,
    Node,
    Number,
    Quantity,
    Scope,
    call,
    evaluate,
    names,
    parse,
    to_text,
    walk,
)
from lci.formula.products import product
from lci.model import REFERENCE
from lci.numerals import exact, rounded
from lci.phrases import listing
from lci.units import ONE, Unit
from lci.units.steps import leftovers
from lci.workbooks.audit import Audit
from lci.workbooks.excel_functions import with_lci_functions

ROUGHLY = 1e-3  # how near a conversion factor of four digits comes
_USUAL_UNITS = ("kg", "MJ", "m3", "m2", "kBq")


def parsed(text: str) -> Node:
    """Excel's everyday functions may be used too."""
    return parse(text if "[" in text or '"' in text else with_lci_functions(text))


def value_at(tree: Node, values: Mapping[str, float]) -> float:
    """A formula's number as plain arithmetic, or NaN."""
    try:
        return float(evaluate(Scope(values).bind(tree), values))
    except DataError:
        return math.nan


@dataclass(frozen=True)
class Settled:
    """A formula for the process file, the flow's unit if that follows from it, and what may be wrong."""

    formula: str
    unit: str | None = None
    doubt: str | None = None
    note: str | None = None  # of a factor that was taken out


@dataclass(frozen=True)
class TypedFormula:
    text: str
    tree: Node
    times: Node | None = None  # a flow's Value
    unit_of_times: str | None = None  # the Units beside that in an added row, which may be the Value's own
    built: Step | None = None  # what the row had
    computed: Node | None = None  # what the row's Excel formulas work out

    def settled(self, unit: str, audit: Audit | None, *, keeps_misfit: bool) -> Settled:
        """With `keeps_misfit`, a formula that does not give `unit` is made to, and doubted."""
        whole, doubt = product(self.tree, self.times), None
        if audit:
            with suppress(DataError):  # compiling will name the mistake
                settled_now = self._with_factor(unit, audit)
                if settled_now is None and self._is_computed(whole, audit):
                    settled_now = _without_conversions(whole, unit, audit)
                if settled_now is None and keeps_misfit:
                    settled_now = _made_to_fit(whole, unit, audit)
                if settled_now:
                    return settled_now
                doubt = self._second_amount(unit, audit)
        settled = _as_written(self.tree, self.built, self.times)
        with suppress(DataError):
            if parse(settled.formula) == parse(self.text):
                settled = replace(settled, formula=self.text.removeprefix("="))
        return replace(settled, doubt=settled.doubt or doubt)

    def _is_computed(self, whole: Node, audit: Audit) -> bool:
        """Whether the workbook itself gets the number that the text gives as plain arithmetic."""
        if self.computed is None:
            return False
        own, shown = (value_at(tree, audit.values) for tree in (whole, self.computed))
        return shown != 0 and math.isclose(own, shown, rel_tol=ROUGHLY)

    def _second_amount(self, unit: str, audit: Audit) -> str | None:
        """A doubt where a Value in the flow's Units stands beside a formula that gives the flow already."""
        if self.computed or not self.unit_of_times or type(self.times) is not Number or self.times.value == 1:
            return None
        formula_unit, read = _unit(self.tree, audit), audit.units.parse
        if not (formula_unit and formula_unit.fits(read(unit)) and read(self.unit_of_times).dimension):
            return None
        if self.tree == Name(REFERENCE):
            return None
        value = exact(self.times.value)
        return (
            f"the formula gives {unit} by itself, and is multiplied by the Value, {value}, without its unit "
            f"{self.unit_of_times}. Clear the Value or the formula. If both are meant, move * {value} into "
            "the formula."
        )

    def _with_factor(self, unit: str, audit: Audit) -> Settled | None:
        """A Value of 2.3 with the Units lb/MMscf and the Parameter `gas` is 2.3 lb/MMscf times the gas."""
        if not (self.unit_of_times and isinstance(self.times, Number)):
            return None
        own, read = self.unit_of_times, audit.units.parse
        activity = _unit(self.tree, audit)
        if activity is None or (unit == own and activity.fits(read(unit))):
            return None
        options = [unit]
        if unit == own and "/" in own:  # nothing says what the product is in
            options += [*_USUAL_UNITS, own.partition("/")[0]]
        fitting = next((text for text in options if (read(own) * activity).fits(read(text))), None)
        if fitting is None and self.tree == Name(REFERENCE):  # so much for each unit of the product
            own, fitting = f"({own})/({audit.unit_of[REFERENCE]})", unit
        formula = to_text(call("*", Quantity(self.times.value, own), self.tree), LCI)
        return Settled(formula, fitting) if fitting else None


def _unit(tree: Node, audit: Audit) -> Unit | None:
    dimensions = Dimensions(
        audit.units, lambda name: audit.units.parse(audit.unit_of[name]), audit.units.parse
    )
    return dimensions.term(Scope(audit.unit_of).bind(tree)).unit


def _without_conversions(tree: Node, unit: str, audit: Audit) -> Settled | None:
    """A formula that is right as plain arithmetic, in a form that is right with its units."""
    numbers = [node for node in walk(tree) if isinstance(node, Number)]
    if not numbers or any(type(node) is not Number for node in numbers):
        return None
    plain = Scope(audit.unit_of).bind(tree)
    audited = audit.formula(plain, unit or None)
    audited_tree = parse(audited.text)
    # A unit that the audit had to give a number could hide a factor that was forgotten.
    given = (node for node in walk(audited_tree) if isinstance(node, Quantity) and node.value != 1)
    if (
        audited.disagreement
        or audited_tree == plain
        or set(names(audited_tree)) != set(names(plain))
        or not all(audit.units.parse(q.unit).fits(ONE) for q in given)
    ):
        return None
    return Settled(audited.text, note=_taken_out(audited.text))


def _made_to_fit(tree: Node, unit: str, audit: Audit) -> Settled | None:
    """The formula times 1 of the units that it lacks, so that an import need not drop its row."""
    formula_unit, target = _unit(tree, audit), audit.units.parse(unit or None)
    if formula_unit is None or formula_unit.fits(target) or formula_unit.zero or target.zero:
        return None
    parts = leftovers(target, formula_unit, audit.units)
    lacking = [part for part in parts if sum(other.power for other in parts if other.unit.fits(part.unit))]
    factor = Quantity(1, str(Unit(tuple((part.name, part.power) for part in lacking if part.unit.dimension))))
    doubt = (
        f"the formula gives {formula_unit.describe()}, not {target.describe()}. It is taken over with the "
        f"factor {to_text(factor, LCI)}. Correct the unit or the formula that is wrong, and remove "
        "that factor."
    )
    return Settled(to_text(call("*", tree, factor), LCI), doubt=doubt)


def _taken_out(formula: str) -> str:
    return f"lci converts the units itself, so this is read without its conversion factor, as {formula}."


def _as_written(tree: Node, built: Step | None, times: Node | None) -> Settled:
    """An edited text without the factors that lci showed in it, and with the units of its numbers back.

    Also a doubt, if another number may have taken the place of such a factor.
    """
    unchanged = Settled(to_text(product(tree, times), LCI))
    if built is None or built.tree is None or built.written is None:
        return unchanged
    factors = [node for node in walk(without_margins(built.tree)) if isinstance(node, Factor)]
    quantities = [node for node in walk(built.written) if isinstance(node, Quantity)]
    if any(isinstance(node, Quantity) and node in quantities for node in walk(tree)):
        return unchanged  # this is the formula with units, which shows no factors

    def used_up(node: Node, among: list[Factor] | list[Quantity]) -> Node | None:
        value = _signed_value(node)
        for index, known in enumerate(among):
            if value is not None and math.isclose(value, known.value, rel_tol=10.0 ** (1 - FACTOR_DIGITS)):
                return among.pop(index)
        return None

    def rewritten(node: Node) -> Node:
        if not isinstance(node, Call):
            return used_up(node, quantities) or node
        if node.operation in ("*", "+"):
            kept, last = rewritten(node.arguments[0]), node.arguments[1]
            return kept if used_up(last, factors) else call(node.operation, kept, rewritten(last))
        return node.map(rewritten)

    shown = len(factors)
    written, known = rewritten(tree), {*walk(built.written), Number(0), Number(1)}
    formula = to_text(product(written, times), LCI)
    settled = Settled(formula, note=_taken_out(formula) if len(factors) < shown else None)
    if not (factors and any(type(node) is Number and node not in known for node in walk(written))):
        return settled
    gone = listing(rounded(factor.value, 7) for factor in factors)
    doubt = (
        f"the conversion factor {gone} is gone from this formula, but lci still converts its units. "
        "If a number that you typed stands for that factor, remove it."
    )
    return replace(settled, doubt=doubt)


def _signed_value(node: Node) -> float | None:
    if isinstance(node, Call) and node.operation == "negate" and type(node.arguments[0]) is Number:
        return -node.arguments[0].value
    return node.value if type(node) is Number else None
