"""Compiling the formulas of one process, while collecting every mistake in them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace

from lci.engine.dimensions import Dimensions, Term
from lci.engine.doubts import bases, doubt_about, percentages, spellings
from lci.engine.doubts.products import Setting, Subject
from lci.engine.margins import Margins
from lci.errors import DataError, Fault, LciError, Problem
from lci.formula import (
    Call,
    Name,
    Node,
    Number,
    Quantity,
    Scope,
    call,
    evaluate,
    names,
    outcomes,
    parse,
    walk,
)
from lci.model import REFERENCE, Flow, KeyPath, Parameter, Process, TableRow
from lci.notices import Notice
from lci.units import ONE, PERCENT, Unit, UnitSystem
from lci.units.steps import leftovers

_NO_UNIT = (None, "-", "fraction", "dimensionless")  # the unit 1 says that a factor is meant
_KINDS = {"kg": "a mass", "m": "a length", "m2": "an area", "m3": "a volume", "s": "a time", "J": "an energy"}


class AlreadyReportedError(Exception):
    """Something that this depends on has a mistake, so a message about this would only mislead."""


class Formulas:
    """The units, names and problems of a process that is being compiled."""

    def __init__(self, process: Process, units: UnitSystem) -> None:
        self.process = process
        self.problems: list[Problem] = list(process.location.problems)
        self.notices: list[Notice] = list(process.location.notices)
        self.units = units
        self.unit_of: dict[str, Unit] = {}
        self.margins = Margins()
        self.subjects: list[tuple[KeyPath, str, Subject]] = []  # each formula with its place and label
        self.faulty_units: set[str] = set()
        self.doubts: dict[KeyPath, Problem] = {}
        self._said_of_rows: dict[tuple[str, str], KeyPath] = {}
        self._at: tuple[KeyPath, str] = ((), "")
        self.dimensions = Dimensions(units, self._unit_of, self.parse_unit)
        switches = {name: p.choices for name, p in process.parameters.items() if p.choices}
        self.scope = Scope([*process.parameters, REFERENCE], switches)

    def report(self, path: KeyPath, what: str | Problem) -> None:
        self.problems.append(self.process.location.problem(path, what))
        self.process.location.stop_if_too_many(self.problems)

    def doubt(self, what: str | Problem | None) -> None:
        """A warning about the formula that is being compiled. Its first is enough."""
        path, label = self._at
        if what and not self._repeats_a_row(path, "doubt"):
            problem = self.process.location.problem(path, what).about(label)
            if self._row_at(path):
                more = "The formula serves all rows of its table, so what differs by row needs a column."
                problem = replace(problem, advice=f"{problem.advice} {more}".strip())
            self.doubts.setdefault(path, problem)

    @contextmanager
    def reporting(self, path: KeyPath, label: str) -> Iterator[None]:
        """Notes a mistake within the block as one at `path`, and goes on after the block."""
        self._at = (path, label)
        try:
            yield
        except LciError as error:
            for problem in error.problems:
                if not self._repeats_a_row(path, problem.message):
                    self.report(path, problem.about(label))
        except AlreadyReportedError:
            pass

    def _repeats_a_row(self, path: KeyPath, what: str) -> bool:
        """Whether this was said of an earlier row of the same flow table, whose formula is at fault."""
        row = self._row_at(path)
        return row is not None and self._said_of_rows.setdefault((row.formula, what), path) != path

    def _row_at(self, path: KeyPath) -> TableRow | None:
        return flow.row if (flow := self._flow_at(path)) else None

    def _flow_at(self, path: KeyPath) -> Flow | None:
        if len(path) < 2 or path[0] not in ("inputs", "outputs") or not isinstance(path[1], int):
            return None
        return (self.process.inputs if path[0] == "inputs" else self.process.outputs)[path[1]]

    def is_broken(self, path: KeyPath) -> bool:
        return not self.process.location.broken.isdisjoint((path[:1], path[:2]))

    def parse_unit(self, text: str | None) -> Unit:
        try:
            return self.units.parse(text)
        except DataError:
            if self.is_broken(("units",)) or any(name in (text or "") for name in self.faulty_units):
                raise AlreadyReportedError from None
            raise

    def _unit_of(self, key: str) -> Unit:
        if key not in self.unit_of:
            raise AlreadyReportedError
        return self.unit_of[key]

    def bind(self, text: str, tree: Node | None = None, *, condition: bool = False) -> Node:
        """A formula with its names resolved. `tree` is its parsed form, if that is at hand."""
        tree = tree or parse(text)
        self.doubt(spellings.split_number(text, tree))
        broken = self.process.location.broken
        lost = {str(path[1]).lower() for path in broken if path[0] == "parameters" and len(path) > 1}
        if ("parameters",) in broken or any(name.lower() in lost for name in names(tree)):
            raise AlreadyReportedError
        bound = self.scope.bind(tree, condition=condition)
        self.doubt(spellings.numbered_choices(bound, self.process.parameters))
        self.doubt(spellings.rows_by_position(bound, self.process.parameters))
        return bound

    def term(self, written: Node) -> Term:
        if self.process.check_units:
            return self.dimensions.term(written)
        for node in walk(written):
            if isinstance(node, Quantity) and node.unit in PERCENT:
                raise DataError(
                    f"{node.value:g}% cannot be converted, as the process has check_units: false. "
                    f"Write {node.value / 100:g} for the fraction."
                )
        return Term(written, None, written)

    def condition(self, written: Node) -> Node:
        """The unit-free tree of a condition."""
        term = self.term(written)
        self.subjects.append((*self._at, Subject(term, None)))
        return term.tree

    def in_unit(
        self,
        written: Node,
        target: Unit | None,
        advice: str | Problem | None = None,
    ) -> Node:
        """The unit-free tree that gives a formula's value in `target`, which is None if that is faulty.

        `advice` is for a formula that does not give `target`: a sentence, or a problem that lacks only its
        finding.
        """
        term = self.term(written)
        if term.unit is not None and target is None:
            raise AlreadyReportedError
        if term.unit is None or target is None or (target.dimension and _picks_bare_numbers(written)):
            self.subjects.append((*self._at, Subject(term, None)))
            return term.tree
        if not term.unit.fits(target):
            advice = advice or self._advice(written, term.unit, target)
            problem = Problem("", advice=advice) if isinstance(advice, str) else advice
            raise DataError(
                replace(
                    problem, finding=f"the formula gives {term.unit.describe()}, not {target.describe()}."
                )
            )
        flow = self._flow_at(self._at[0]) if self._at[0][2:] == ("formula",) else None
        meant = bases.with_flow_basis(target, flow, term.unit) if flow else target
        self.subjects.append((*self._at, Subject(term, meant)))
        return self.dimensions.convert(term, target)

    def per_amount(self, key: str, written: Node, target: Unit, advice: Problem) -> Node:
        """The tree of a step's amount times a formula, such as its price. Warnings speak of the formula."""
        tree = self.in_unit(call("*", Name(key), written), target, advice)
        path, label, whole = self.subjects.pop()
        if whole.term.parts and (amount := whole.term.parts[0].unit):
            self.subjects.append((path, label, Subject(whole.term.parts[1], target / amount)))
        return tree

    def _advice(self, written: Node, given: Unit, target: Unit) -> str | Problem:
        reference = self.unit_of.get(REFERENCE)
        if not names(written) and not given.terms:
            return "Write a plain number as value or amount, not as formula."
        if given.zero or target.zero:
            return "Correct the formula or the unit."
        is_scaled = (reference and reference.zero) or REFERENCE in names(written)
        if reference and not is_scaled and (given * reference).fits(target):
            return "Is '* reference' missing? Flow amounts are per reference flow."
        if target is ONE:
            advice = f"Add unit: {given}, or correct the formula."
            return Problem("", advice=advice, kind=Fault.NO_UNIT, facts={"unit": str(given)})
        lacking = f"It lacks {self._missing(target / given)}."
        if any(type(node) is Number and node.value != 1 for node in walk(written)):
            return f"{lacking} If a number in it has a unit, write that after it, as in 24 [h]."
        return f"{lacking} Correct the formula or the unit."

    def _missing(self, unit: Unit) -> str:
        """A factor of this unit in words, without those of its parts that cancel, as kg and lb do."""
        for example, kind in _KINDS.items():
            if unit.fits(self.units.parse(example)):
                return f"a factor that is {kind}"
        parts = leftovers(unit, ONE, self.units)
        kept = [p for p in parts if p.unit.dimension and sum(o.power for o in parts if o.unit.fits(p.unit))]
        return f"a factor in {Unit(tuple((part.name, part.power) for part in kept))}"

    def look_for_doubts(self, defaults: Mapping[str, float]) -> None:
        """Warn of the slips in the formulas and parameters, once the defaults are known."""
        if not self.process.check_units:
            return
        parameters = self.process.parameters

        def value_of(written: Node, target: Unit | None) -> float | None:
            try:
                term = self.dimensions.term(written)
                return float(evaluate(self.dimensions.convert(term, target), defaults)) if target else None
            except (DataError, KeyError):
                return None

        unitless = frozenset(name for name, p in parameters.items() if p.unit in _NO_UNIT and not p.choices)
        constants = frozenset(name for name in unitless if _is_constant(parameters[name]))
        setting = Setting(self.units, defaults, unitless, constants, value_of)
        divisors: set[str] = set()
        for path, label, subject in self.subjects:
            self._at = (path, label)
            with suppress(ValueError, ArithmeticError):  # taken apart, a power can pass the range of numbers
                self.doubt(doubt_about(subject, setting))
            divisors.update(percentages.divisors(subject.term))
        for name, parameter in parameters.items():
            self._at = (("parameters", name), f"parameter '{name}'")
            self.doubt(percentages.fraction_as_percent(name, parameter, name in divisors))


def _picks_bare_numbers(node: Node) -> bool:
    """Whether a formula only picks one of several typed numbers, which are then in its declared unit."""
    if not isinstance(node, Call) or (chosen := outcomes(node)) is None:
        return False
    options = [
        o.arguments[0] if isinstance(o, Call) and o.operation == "negate" else o
        for o in node.arguments[chosen]
    ]
    return all(type(option) is Number or _picks_bare_numbers(option) for option in options)


def _is_constant(parameter: Parameter) -> bool:
    """Whether a parameter without a unit is just a name for a number."""
    if parameter.formula:
        return not names(parse(parameter.formula))
    return parameter.value is not None and not (parameter.adjustable or parameter.uncertainty)
