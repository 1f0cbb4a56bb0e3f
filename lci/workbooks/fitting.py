"""Giving plain arithmetic its units, so that lci's conversions leave the result as the workbook has it.

A workbook calculates with bare numbers, where lci converts. So wherever the units of a product differ from
the wanted one, there is a *gap*. Typed numbers that close it exactly are dropped, as lci does their work.
Any other gap is written into the formula, as the unit of a typed number or as a factor such as `1 [kg/g]`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations

from lci.errors import DataError
from lci.formula import LCI, Call, Name, Node, Number, Quantity, call, evaluate, names, rewrite, to_text
from lci.formula.operations import COMPARISONS, OPERATIONS
from lci.formula.products import factors_of, with_factors
from lci.model import REFERENCE
from lci.numerals import exact
from lci.phrases import listing
from lci.units import ONE, Unit, UnitSystem
from lci.workbooks.conversions import (
    AS_ROUNDED,
    Operand,
    conversion_among,
    is_power_of_ten,
)

EXACT = 1e-12

_ALIKE = ("+", "-", "min", "max", "sum", "avg", "mod", "abs", "negate")
_SELECTING = ("if", "choose")
_ROUNDING = ("round", "ceil", "floor", "int", "frac")
_OPEN = (*_ALIKE, *_SELECTING, *_ROUNDING)  # whose operands can be in whatever unit is wanted of the result


@dataclass(frozen=True)
class Patch(Quantity):
    """A factor of 1 that keeps the workbook's number against its units.

    `numbers` names the typed numbers beside it, whose unstated unit it may be.
    """

    numbers: str = ""


@dataclass(frozen=True)
class Fit:
    """A tree with units. `faults` say where the units disagree, and `remarks` what was assumed."""

    tree: Node
    faults: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    gaps: int = 0


def _joined(tree: Node, parts: Sequence[Fit]) -> Fit:
    faults = tuple(fault for part in parts for fault in part.faults)
    remarks = tuple(remark for part in parts for remark in part.remarks)
    return Fit(tree, faults, remarks, sum(part.gaps for part in parts))


def _is_one(unit: Unit) -> bool:
    return not unit.dimension and unit.size == 1


def _times(tree: Node, unit: Unit, sign: str = "*") -> Node:
    return tree if _is_one(unit) else call(sign, tree, Quantity(1, str(unit)))


def _results(node: Call) -> tuple[Node, ...]:
    return node.arguments[1:] if node.operation in _SELECTING else node.arguments


class Fitting:
    """Fits one formula. A name whose unit is None is a pure number to lci, but may stand for anything.

    A typed conversion is dropped if it is within `tolerance` of lci's own. `per` is the unit of a reference
    flow of 1, which workbooks leave out of their formulas.
    """

    def __init__(
        self,
        units: UnitSystem,
        unit_of: Mapping[str, Unit | None],
        values: Mapping[str, float],
        tolerance: float,
        per: Unit | None = None,
    ) -> None:
        self.units = units
        self.unit_of = unit_of
        self.values = values
        self.tolerance = tolerance
        self.per = per
        self._fits: dict[object, Fit] = {}
        self._naturals: dict[int, Unit | None] = {}

    def whole(self, node: Node, unit: Unit) -> Fit:
        if not unit.zero:
            return self.fit(node, unit, self.tolerance)
        fit = self.fit(node, self.difference(unit), self.tolerance)
        return replace(fit, tree=call("+", fit.tree, Quantity(0, str(unit))))

    def difference(self, unit: Unit) -> Unit:
        """°C and °F cannot be calculated with, so they count as degrees above their zero."""
        return self.units.parse("delta_degC" if unit.size == 1 else "delta_degF") if unit.zero else unit

    def natural(self, node: Node) -> Unit | None:
        """The unit that a tree's bare number seems to be in, if anything in it has one."""
        if id(node) not in self._naturals:
            self._naturals[id(node)] = self._natural(node)
        return self._naturals[id(node)]

    def _natural(self, node: Node) -> Unit | None:
        if isinstance(node, Name):
            return (unit := self.unit_of[node.name]) and self.difference(unit)
        if not isinstance(node, Call):
            return None
        if node.operation in _OPEN:
            return self.common(_results(node))
        if node.operation in ("*", "/"):
            operands = self.operands(node)
            unit = self.product(operands)
            if unit and not unit.dimension and conversion_among(operands, float(unit.size)):
                return ONE  # as of `loss / 100`
            return unit
        if (power := self.power(node)) is not None:
            return (base := self.natural(node.arguments[0])) and base**power
        return None

    def common(self, nodes: Sequence[Node]) -> Unit | None:
        """The unit for the terms of a sum: best that of one without typed numbers, which convert nothing."""
        options = [(node, unit) for node in nodes if (unit := self.natural(node))]
        if not options:
            return None
        _, unit = min(options, key=lambda pair: any(not names(part) for part, _ in factors_of(pair[0])))
        return ONE if not unit.dimension and Number(1) in nodes else unit

    def power(self, node: Call) -> Fraction | None:
        """The exponent, if it is one that a unit can be raised to."""
        if node.operation == "sqrt":
            return Fraction(1, 2)
        if node.operation == "^" and not names(node.arguments[1]):
            with suppress(DataError):
                if (exponent := float(evaluate(node.arguments[1], {}))) in (-3, -2, -1, 0.5, 1, 2, 3, 4):
                    return Fraction(exponent)
        return None

    def operands(self, product: Node) -> list[Operand]:
        """Typed numbers have their value, as do parameters without a unit, which may hold a conversion."""
        parts = []
        for node, power in factors_of(product):
            value = None
            if isinstance(node, Name) and self.unit_of[node.name] is None:
                value = self.values.get(node.name)
            elif not names(node):
                with suppress(DataError):
                    value = float(evaluate(node, {}))
            parts.append(Operand(node, power, value))
        return parts

    def product(self, operands: Iterable[Operand]) -> Unit | None:
        total = None
        for operand in operands:
            if unit := self.natural(operand.node):
                total = (total or ONE) * unit if operand.power > 0 else (total or ONE) / unit
        return total

    def fit(self, node: Node, unit: Unit, tolerance: float) -> Fit:
        """The tree whose value in `unit` is the bare number of `node`."""
        if not names(node):
            if _is_one(unit) or (isinstance(node, Number) and not node.value):
                return Fit(node)
            return Fit(Quantity(node.value, str(unit)) if isinstance(node, Number) else _times(node, unit))
        key = (id(node), unit.terms, tolerance)
        if key not in self._fits:
            self._fits[key] = self._best(node, unit, tolerance)
        return self._fits[key]

    def _best(self, node: Node, unit: Unit, tolerance: float) -> Fit:
        """The gap is closed in this product, or else within one of its sums, whichever needs less."""
        operands = self.operands(node)
        parts = [self.inner(operand.node, self.natural(operand.node), tolerance) for operand in operands]
        best = self.closed(node, operands, parts, unit, tolerance)
        for index, operand in enumerate(operands):
            if not best.gaps:
                break
            is_open = isinstance(operand.node, Call) and operand.node.operation in _OPEN
            if is_open and names(operand.node) and (self.natural(operand.node) or len(operands) == 1):
                others = self.product(other for other in operands if other is not operand) or ONE
                wanted = unit / others if operand.power > 0 else others / unit
                trial = [*parts[:index], self.inner(operand.node, wanted, tolerance), *parts[index + 1 :]]
                fit = _joined(with_factors(node, (part.tree for part in trial)) or node, trial)
                best = min(best, fit, key=lambda option: (bool(option.faults), option.gaps))
        return best

    def inner(self, node: Node, unit: Unit | None, tolerance: float) -> Fit:
        """One operand of a product, in `unit`. Only what is open can be in another than its natural one."""
        unit = unit or ONE
        if isinstance(node, Name) and (own := self.unit_of[node.name]) and own.zero:
            return Fit(call("-", node, Quantity(0, str(own))))
        if not isinstance(node, Call) or not names(node):
            return Fit(node)
        operation, arguments = node.operation, node.arguments
        if operation == "-" and self.are_temperatures(arguments) and unit == self.natural(node):
            return Fit(node)
        if operation in _ROUNDING:
            part = self.fit(arguments[0], unit, EXACT)
            return replace(part, tree=_times(call(operation, _times(part.tree, unit, "/")), unit))
        if operation in _OPEN:
            parts = [self.fit(result, unit, tolerance) for result in _results(node)]
            if operation in _SELECTING:
                parts.insert(
                    0, self.condition(arguments[0]) if operation == "if" else self.bare(arguments[0])
                )
        elif self.power(node) is not None:
            base = self.fit(arguments[0], self.natural(arguments[0]) or ONE, tolerance)
            parts = [base, *map(Fit, arguments[1:])]
        else:
            parts = list(map(self.bare, arguments))
        return _joined(Call(operation, tuple(part.tree for part in parts)), parts)

    def are_temperatures(self, nodes: Sequence[Node]) -> bool:
        one, other = (self.unit_of[node.name] if isinstance(node, Name) else None for node in nodes)
        return one is not None and one == other and bool(one.zero)

    def condition(self, node: Node) -> Fit:
        if not isinstance(node, Call):
            return Fit(node)
        if node.operation in COMPARISONS:
            naturals = (unit for side in node.arguments if (unit := self.natural(side)))
            unit = next(naturals, ONE) if Number(1) in node.arguments else self.common(node.arguments) or ONE
            parts = [self.fit(side, unit, EXACT) for side in node.arguments]
        elif OPERATIONS[node.operation].gives_condition or node.operation == "if":
            parts = list(map(self.condition, node.arguments))
        else:
            return self.bare(node)
        return _joined(Call(node.operation, tuple(part.tree for part in parts)), parts)

    def bare(self, node: Node) -> Fit:
        """The tree for the bare number itself, as an exponent or an empirical equation takes it."""
        unit = self.natural(node) or ONE
        if not unit.dimension and not isinstance(node, Name):
            return self.fit(node, ONE, EXACT)
        part = self.fit(node, unit, EXACT)
        return replace(part, tree=_times(part.tree, unit, "/"))

    def closed(
        self, node: Node, operands: list[Operand], parts: list[Fit], unit: Unit, tolerance: float
    ) -> Fit:
        """The product of `parts`, with its gap to `unit` closed."""
        product_unit = self.product(operands) or ONE
        trees: dict[Operand, Node | None] = {o: part.tree for o, part in zip(operands, parts, strict=True)}

        def result(*extras: Quantity, fault: str = "", remark: str = "", gaps: int = 1) -> Fit:
            tree = with_factors(node, iter(trees.values())) or Number(1)
            for extra in extras:
                tree = call("*", tree, extra)
            return _joined(tree, [*parts, Fit(tree, _some(fault), _some(remark), gaps)])

        gap, per = unit / product_unit, list[Quantity]()
        if self.per and gap.dimension and (gap.fits(self.per) or gap.fits(ONE / self.per)):
            missing = self.per if gap.fits(self.per) else ONE / self.per
            rest = gap / missing
            if (
                _is_one(rest)
                or conversion_among(operands, float(1 / rest.size))
                or not self.unstated(operands)
            ):
                gap, per = rest, [Quantity(1, str(missing))]
        if _is_one(gap):
            return result(*per, gaps=len(per))
        if gap.dimension:
            unstated = self.unstated(operands)
            if not unstated:
                return result(
                    Patch(1, str(gap)), fault=f"it gives {product_unit.describe()}, not {unit.describe()}"
                )
            typed = [operand for operand in operands if not names(operand.node)]
            if typed == unstated and len(typed) == 1 and isinstance(typed[0].node, Number):
                own = trees[typed[0]] = Quantity(typed[0].node.value, str(gap ** Fraction(typed[0].power)))
                return result(remark=f"{exact(own.value)} is taken to be in {own.unit}.")
            texts = listing((to_text(operand.node, LCI) for operand in unstated), most=3)
            return result(
                Quantity(1, str(gap)),
                remark=f"no unit is given for {texts}, so the factor 1 [{gap}] makes up for it.",
            )
        conversion = conversion_among(operands, float(1 / gap.size))
        if conversion is None:
            taken = Unit(tuple((name, -power) for name, power in gap.terms if power < 0))
            meant = Unit(tuple((name, power) for name, power in gap.terms if power > 0))
            fault = f"it takes {taken.describe()} for {meant.describe()} without converting"
            texts = listing((to_text(o.node, LCI) for o in self.unstated(operands)), "or", most=3)
            return result(*per, Patch(1, str(gap), texts), fault=fault)
        numbers, error = conversion
        if error <= tolerance and not any(names(number.node) for number in numbers):
            trees |= dict.fromkeys(numbers)
            return result(*per, gaps=len(per))
        for number in numbers:
            if isinstance(number.node, Number) and (step := self.step(gap, number.effect)):
                trees[number] = Quantity(number.node.value, str(step ** Fraction(number.power)))
                gap /= step
        return result(*per, *([] if _is_one(gap) else [Quantity(1, str(gap))]))

    def unstated(self, operands: Iterable[Operand]) -> list[Operand]:
        """The operands that may have a unit which the workbook does not state.

        A power of ten is a conversion, unless it is the amount of the reference flow.
        """

        def may_have_unit(node: Node) -> bool:
            if isinstance(node, Call) and node.operation in _OPEN:
                return any(map(may_have_unit, _results(node)))
            if names(node):
                return True
            value = float(evaluate(node, {}))
            return not is_power_of_ten(value) or value == self.values.get(REFERENCE) != 1

        return [o for o in operands if self.natural(o.node) is None and may_have_unit(o.node)]

    def step(self, gap: Unit, effect: float) -> Unit | None:
        """The part of a gap that one rounded number closes: `L/gal` for 3.785."""
        singles = []
        for name, power in gap.terms:
            with suppress(DataError):
                singles.append(self.units.parse(name) ** power)
        for step in (gap, *(one * other for one, other in permutations(singles, 2))):
            if not step.dimension and math.isclose(effect * float(step.size), 1, rel_tol=AS_ROUNDED):
                return step
        return None


def without_patches(node: Node) -> Node:
    """The tree as the units alone would have it."""
    return rewrite(node, lambda part: Number(1) if isinstance(part, Patch) else part)


def _some(text: str) -> tuple[str, ...]:
    return (text,) if text else ()
