"""Conversion factors that an analyst typed, although lci converts units itself.

One rule finds them. The units of a product that do not cancel against the wanted unit are left over, and lci
converts those. A plain number in the product is suspect if it equals, to the digits typed, a step of that
conversion: a group of the leftovers that cancels out, or a leftover against an everyday unit of its kind.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal, DecimalTuple
from fractions import Fraction
from functools import reduce
from itertools import combinations, pairwise, permutations
from operator import mul

from lci.engine.doubts.products import Operand, Product, Setting, Subject, advice_text
from lci.formula import LCI, Name, Number, to_text
from lci.formula.products import without_factors
from lci.numerals import rounded, with_unit
from lci.phrases import listing
from lci.units import Unit, UnitSystem
from lci.units.steps import Leftover, leftovers

# The units that people convert through on their way.
_EVERYDAY = (
    *("mg", "g", "lb", "kg", "short_ton", "t"),
    *("mm", "ft", "m", "km", "mi"),
    *("ft2", "m2", "acre", "ha", "km2"),
    *("L", "gal", "ft3", "m3"),
    *("s", "min", "h", "d", "yr"),
    *("J", "kJ", "Btu", "MJ", "kWh", "MMBtu", "GJ", "MWh"),
    *("W", "hp", "kW", "MW"),
    *("ft/s", "m/s", "kph", "mph"),
    *("Pa", "kPa", "psi", "bar"),
)
# Rounded, of what is often counted as one of its elements. 44/12 is chemistry, and no conversion.
_MOLAR_MASSES = {12, 14, 16, 17, 18, 28, 30, 31, 32, 34, 44, 46, 48, 60, 62, 64, 80, 95, 96, 98, 100, 142}
_SHARE_NAME = re.compile(
    r"load|share|frac|(?<!co)eff|util|avail|capacity|recover|loss|content|^ef(?![a-z])|_ef(?![a-z])|emission",
    re.IGNORECASE,
)
_FACTOR_NAME = re.compile(
    r"per|_to_|[a-z]2[a-z]|conv|const|scale|factor|^(?!n$).\d?$|^cf$|ill?ion|thousand", re.IGNORECASE
)
_MOST_LEFTOVERS = 8
_MOST_NUMBERS = 6
_SAME = 2e-3  # as near as the versions of one unit are, such as the years of 365 and 365.25 days
_NEAR = 6e-3  # for a step on the way, of which there are many to match by chance
_ONE_DIGIT = 0.015  # 30 days to a month


@dataclass(frozen=True)
class ConversionStep:
    """A factor that the conversion holds. It `is_direct` if both of its ends are in the formula."""

    scale: float
    source: str
    target: str
    is_direct: bool


_Match = tuple[tuple[Operand, ...], ConversionStep]


def typed_conversions(subject: Subject, products: Sequence[Product], setting: Setting) -> Iterator[str]:
    suspects: dict[int, Operand] = {}
    steps: dict[str, None] = {}
    for product in products:
        if not (matches := list(_matches(product, setting.units))):
            continue
        direct = [(group, step) for group, step in matches if step.is_direct]
        whole = float(product.unit.size / product.wanted.size)
        if direct and math.isclose(_effect(direct), whole, rel_tol=0.01):
            matches = direct  # they are all of the conversion, so anything else matches by chance
        if not math.isclose(_effect(matches), 1, rel_tol=0.01):  # factors that undo each other do no harm
            for group, step in matches:
                suspects |= {id(operand.term.written): operand for operand in group}
                steps[f"{step.source} to {step.target}"] = None
    if suspects:
        yield _warning(subject, list(suspects.values()), listing(steps), setting)


def _effect(matches: Sequence[_Match]) -> float:
    return math.prod(operand.effect for group, _ in matches for operand in group)


def _numbers(product: Product) -> list[Operand]:
    """The plain numbers that could be conversions."""
    numbers = [operand for operand in product.operands if operand.value and not operand.is_data]
    numbers = [operand for operand in numbers if operand.effect != 1 and not _is_named_as_share(operand)]
    for order in (1, -1):  # 44 / 28, and then / 28 * 44
        for first, second in pairwise(numbers):
            is_ratio = first.power == order == -second.power and first.value != second.value
            if is_ratio and _is_molar_mass(first) and _is_molar_mass(second):
                numbers = [operand for operand in numbers if operand is not first and operand is not second]
    return numbers[:_MOST_NUMBERS]


def _is_molar_mass(operand: Operand) -> bool:
    value = operand.value or 0
    return round(value) in _MOLAR_MASSES and abs(value - round(value)) < 0.1


def _is_named_as_share(operand: Operand) -> bool:
    """A name excuses only a round share. With more digits, a number equals no conversion by chance."""
    written, value = operand.term.written, operand.value or 0
    is_round_share = value < 1 and len(_digits(value).digits) < 3
    return is_round_share and isinstance(written, Name) and bool(_SHARE_NAME.search(written.name))


def _matches(product: Product, units: UnitSystem) -> Iterator[_Match]:
    """Each number, or group of them such as 5/9, that equals a step of the product's conversion."""
    numbers = _numbers(product)
    left = leftovers(product.unit, product.wanted, units) if numbers else []
    if not left:
        return
    steps = [*direct_steps(left), *_steps_on_the_way(left, product, units)]
    steps = [step for step in steps if not math.isclose(step.scale, 1, rel_tol=0.03)]
    groups = [group for size in range(1, len(numbers) + 1) for group in combinations(numbers, size)]
    taken: list[Operand] = []
    for group in groups:
        if any(operand is other for operand in group for other in taken):
            continue
        if step := next((step for step in steps if _equals(group, step)), None):
            taken += group
            yield group, step


def direct_steps(left: Sequence[Leftover]) -> Iterator[ConversionStep]:
    """Each group of leftovers whose dimensions cancel: lb against kg, or kW*h against MJ."""
    singles = []
    for leftover in left:
        times = abs(leftover.power) if leftover.power.denominator == 1 else Fraction(1)
        singles += [Leftover(leftover.name, leftover.unit, leftover.power / times)] * int(times)
    singles = singles if len(singles) <= _MOST_LEFTOVERS else list(left[:_MOST_LEFTOVERS])
    for size in range(1, len(singles) + 1):
        for group in combinations(singles, size):
            if not reduce(mul, (one.unit.dimension**one.power for one in group)):
                source = "*".join(one.name for one in group if one.power > 0) or "a pure number"
                target = "*".join(one.name for one in group if one.power < 0) or "a pure number"
                yield ConversionStep(math.prod(one.scale for one in group), source, target, is_direct=True)


def _steps_on_the_way(
    left: Sequence[Leftover], product: Product, units: UnitSystem
) -> Iterator[ConversionStep]:
    """A leftover against another unit of its kind, and the rungs between two leftovers: 60, 24 and 365."""
    written = [name for operand in product.operands for name, _ in operand.unit.terms]
    known: dict[str, Unit] = {name: units.parse(name) for name in _EVERYDAY}
    known |= {name: unit for name in written if (unit := units.single(name)) and unit.dimension}
    left = [*left, *_areas_and_volumes(left, units)]
    for one in left:
        alike = {name: unit.size for name, unit in known.items() if unit.fits(one.unit)}
        for name, size in alike.items():
            source, target = (one.name, name) if one.power > 0 else (name, one.name)
            for power in {one.power, one.power / abs(one.power)}:
                yield ConversionStep(
                    float(one.unit.size / size) ** float(power), source, target, is_direct=False
                )
        for other in left:
            if one.power > 0 > other.power and one.unit.fits(other.unit):
                low, high = sorted((one.unit.size, other.unit.size))
                rungs = [name for name, size in alike.items() if low < size < high]
                for source, target in permutations(rungs, 2):
                    if (alike[source] > alike[target]) == (one.unit.size > other.unit.size):
                        yield ConversionStep(
                            float(alike[source] / alike[target]), source, target, is_direct=False
                        )


def _areas_and_volumes(left: Sequence[Leftover], units: UnitSystem) -> Iterator[Leftover]:
    """The ft2 and ft3 that a power of ft can stand for."""
    for one in left:
        for power in map(Fraction, (2, 3)):
            if abs(one.power) >= 2 and one.unit.fits(units.parse("m")):
                yield Leftover(f"{one.name}{power}", one.unit**power, one.power / abs(one.power))


def _equals(group: Sequence[Operand], step: ConversionStep) -> bool:
    effect = math.prod(operand.effect for operand in group)
    if math.isclose(effect, 2) or math.isclose(effect, 0.5):
        return False
    error = abs(effect / step.scale - 1)
    if not step.is_direct and _is_round_and_named(group[0]):
        return False
    if error < 1e-9:
        return step.is_direct or len(group) == 1
    if len(group) > 1:
        return step.is_direct and error <= _SAME
    value = abs(group[0].value or 0)
    digits = _digits(value)
    if len(digits.digits) < 2 or (len(digits.digits) == 2 and _is_round_share(value, step)):
        return step.is_direct and error <= (_SAME if 0.1 <= value <= 10 else _ONE_DIGIT)
    exact = step.scale ** (1 / float(group[0].power))
    rounds_to_it = abs(value - exact) <= 0.5001 * 10.0 ** int(digits.exponent)
    if len(digits.digits) > 2:
        is_cut_off = step.is_direct and 0 <= exact - value < 10.0 ** int(digits.exponent)  # as 0.277 is
        # 8.34 lb/gal holds the conversion of gal*mg/L to lb, but for a million.
        thousands = math.log10(effect / step.scale) / 3
        is_scaled = step.is_direct and abs(thousands - round(thousands)) * 3 <= math.log10(1 + _SAME / 2)
        return rounds_to_it or is_cut_off or is_scaled or error <= _SAME
    return rounds_to_it and (step.is_direct or error <= _NEAR)


def _digits(value: float) -> DecimalTuple:
    return Decimal(f"{value:.12g}").normalize().as_tuple()


def _is_round_and_named(operand: Operand) -> bool:
    """A population of 1000, or a detour of 1.6, would match some step on the way by chance."""
    written = operand.term.written
    is_round = len(_digits(operand.value or 0).digits) < 3
    return is_round and isinstance(written, Name) and not _FACTOR_NAME.search(written.name)


def _is_round_share(value: float, step: ConversionStep) -> bool:
    """A load factor of 0.75 is likelier than hp to kW, and a margin of 1.1 than a detour over short tons."""
    return (0.5 < value < 1 and round(value * 100) % 5 == 0) or (value == 1.1 and not step.is_direct)


def _text(operand: Operand) -> str:
    return to_text(operand.term.written, LCI)


def _warning(subject: Subject, suspects: Sequence[Operand], steps: str, setting: Setting) -> str:
    written = subject.term.written
    shorter = without_factors(written, [operand.term.written for operand in suspects]) or Number(1)
    values = [setting.value_of(tree, subject.target) for tree in (written, shorter)]
    unit = str(subject.target) if subject.target and subject.target.terms else None
    now, then = (None if value is None else with_unit(rounded(value, 6), unit) for value in values)
    first = suspects[0].term.written
    if isinstance(first, Name):
        keep = f"give {first.name} the unit 1"
    else:
        keep = f"write it with the unit 1, as {suspects[0].value:.12g} [1]"
    return (
        f"the formula seems to convert {steps} with a typed factor "
        f"({listing(dict.fromkeys(map(_text, suspects)))}). lci does that itself, so it is applied twice"
        f"{f' and gives {now}' if now else ''}. If so, write {advice_text(shorter)}"
        f"{f', which gives {then}' if then else ''}. If it is no conversion, {keep}."
    )
