"""Quantities whose units fit, but which are not of the same thing: HHV and LHV, or N2O-N and N2O."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import get_args

from lci.engine.doubts.products import Operand, Product
from lci.formula import Name, Quantity
from lci.phrases import listing
from lci.units import Unit
from lci.units.bases import HEATING_VALUES, MOISTURE, Basis, Carrier, mass_ratio

_HHV_OVER_LHV = (1.02, 1.2)  # from hard coal to hydrogen
_MOST_NUMBERS = 6
_EFFICIENCY = re.compile(r"eff(?!l)|^eta|load|avail|util|capacity", re.IGNORECASE)


def with_flow_basis(unit: Unit, flow: str, given: Unit) -> Unit:
    """The unit of an emission whose formula gives `found`. In plain kg it is the substance, not its N."""
    stated = [
        name for name, power in given.bases.items() if power > 0 and name not in (*MOISTURE, *HEATING_VALUES)
    ]
    if len(stated) != 1 or dict(unit.amounts) != {Basis("mass"): 1}:
        return unit
    compound, _, element = stated[0].partition("-")
    if re.search(rf"(\bas |-|\(){element or compound}\b", flow):  # as in "Nitrate, as N"
        return unit
    compound = compound if element else _formula_of(flow)
    is_equivalent = stated[0] == "CO2e" and compound
    if is_equivalent or _molar_ratio(stated[0], compound):
        return replace(unit, amounts={Basis("mass", compound): Fraction(1)})
    return unit


def _formula_of(flow: str) -> str:
    from lci.substances import WrittenFlow, identify  # only for formulas that state a substance

    substance = identify(WrittenFlow(flow, None)).substance
    return substance.formula if substance else ""


def mixed_units(one: Unit, other: Unit) -> str | None:
    """What is doubtful about converting one unit to another, as a link or an override does."""
    for have, want in _clashes(one, other):
        return _message(have, want)
    return _mixed_shares(one, other) or _mixed_gases(one, other)


def mixed_bases(products: Sequence[Product]) -> Iterator[str]:
    for product in products:
        for have, want in _clashes(product.unit, product.wanted):
            if not _is_converted(have, want, product):
                yield _message(have, want)


def _clashes(given: Unit, wanted: Unit) -> Iterator[tuple[str, str]]:
    """Each stated basis that stands where another belongs. A quantity without one fits any."""
    if not given.bases and not wanted.bases:
        return
    for carrier in get_args(Carrier):
        ours = {b.name: power for b, power in given.amounts.items() if b.carrier == carrier}
        theirs = {b.name: -power for b, power in wanted.amounts.items() if b.carrier == carrier}
        free = [ours.pop("", Fraction(0)), theirs.pop("", Fraction(0))]
        if ours and theirs:
            free = [sum(free, Fraction(0))]  # both say what they are per, so those parts pair off
        elif not wanted.dimension and not theirs:
            free += [Fraction(1), Fraction(-1)]  # kg/kg can be of anything, per anything
        powers = {name: ours.get(name, 0) + theirs.get(name, 0) for name in (*ours, *theirs)}
        for is_moisture in (False, True):  # dry coal is still coal
            own = {name: power for name, power in powers.items() if (name in MOISTURE) == is_moisture}
            above = [name for name, power in own.items() if power > 0]
            below = [name for name, power in own.items() if power < 0]
            unmatched = sum(own[name] for name in above) + sum(power for power in free if power < 0)
            pairs = [(have, want) for have in above for want in below if not _is_same(have, want)]
            if pairs and unmatched > 0:
                yield max(pairs, key=lambda pair: _molar_ratio(*pair) is not None)


def _is_same(have: str, want: str) -> bool:
    """A kilogram of NH3-N is one of N, and a kilogram of CO2 one of CO2e."""
    return have.rpartition("-")[2] == want.rpartition("-")[2] or f"{have}e" == want or f"{want}e" == have


def _molar_ratio(have: str, want: str) -> float | None:
    """The factor between a compound and one of its elements, or the compound counted as that element."""
    for counted, compound, power in ((have, want, 1), (want, have, -1)):
        own, _, element = counted.rpartition("-")
        if own in ("", compound) and (ratio := mass_ratio(f"{compound}-{element}")) and ratio != 1:
            return float(ratio**power)
    return None


def _effects(product: Product) -> list[float]:
    """What the plain numbers of a product multiply it by, alone and in twos and threes."""
    pure = _pure(product)
    numbers = [operand.effect for operand in pure if operand.value][:_MOST_NUMBERS]
    marked = [(operand.term.written, operand.power) for operand in pure]
    numbers += [abs(n.value) ** float(p) for n, p in marked if isinstance(n, Quantity) and n.value][:2]
    return [math.prod(group) for size in (1, 2, 3) for group in combinations(numbers, size)]


def _pure(product: Product) -> list[Operand]:
    """The operands without a dimension or a basis. An efficiency converts nothing, and is left out."""
    pure = [operand for operand in product.operands if not (operand.unit.dimension or operand.unit.bases)]
    names = [(operand, operand.term.written) for operand in pure]
    return [
        operand for operand, node in names if not (isinstance(node, Name) and _EFFICIENCY.search(node.name))
    ]


def _has_ratio(product: Product, ratio: float) -> bool:
    molar_masses = [o for o in product.operands if set(o.unit.dimension) == {"[mass]", "[substance]"}]
    return len(molar_masses) > 1 or any(
        math.isclose(effect, ratio, rel_tol=0.01) for effect in _effects(product)
    )


def _is_converted(have: str, want: str, product: Product) -> bool:
    """Whether a pure number in the product can be what turns one basis into the other."""
    if have in HEATING_VALUES:
        low, high = _HHV_OVER_LHV
        return any(low < (effect if want == "HHV" else 1 / effect) < high for effect in _effects(product))
    if "-" not in have + want and any(operand.unit.share_by == "mass" for operand in _pure(product)):
        return True  # kg/kg can be of anything, per anything
    if ratio := _needed_ratio(have, want):
        return _has_ratio(product, ratio)
    return bool(_pure(product))


def _needed_ratio(have: str, want: str) -> float | None:
    """A warming potential is per kg of N2O, so N2O-N needs its ratio on the way to CO2e too."""
    return _molar_ratio(have, want) or (mass_ratio(have) if want.endswith("e") else None)


def needless_ratios(products: Sequence[Product]) -> Iterator[str]:
    """44/28 on a factor that is in kg N2O already."""
    for product in products:
        for name, power in product.unit.bases.items():
            ratios = [mass_ratio(f"{name}-{element}") for element in ("N", "C", "S", "P")]
            is_kept = power > 0 and product.wanted.bases.get(name, 0) > 0
            for ratio in (ratio for ratio in ratios if ratio and ratio > 1.1 and is_kept):
                if any(math.isclose(effect, ratio, rel_tol=3e-3) for effect in _effects(product)):
                    yield (
                        f"the units say that this is {name} already, so the ratio of {ratio:.4g} is applied "
                        "twice. Remove it, or correct the factor's unit."
                    )


def _message(have: str, want: str) -> str:
    if ratio := _needed_ratio(have, want):
        advice = f"Multiply by {ratio:.4g}, the ratio of the molar masses, unless a factor holds that already"
    elif have in HEATING_VALUES:
        advice = f"Use one heating value throughout, or multiply by the fuel's ratio in MJ {want}/MJ {have}"
    elif have in MOISTURE:
        advice = "Convert with the moisture content"
    else:
        advice = f"Multiply by a factor in kg {want}/kg {have}"
    return f"an amount of {have} is taken for one of {want}. {advice}. Or correct the units."


def wrong_shares(products: Sequence[Product]) -> Iterator[str]:
    """A share by mole or volume that is applied to a mass, or taken for a share by mass."""
    for product in products:
        shares = [operand for operand in product.operands if operand.unit.share_by in ("mole", "volume")]
        others = [operand.unit for operand in product.operands if operand.unit.share_by is None]
        measured = [unit for unit in others if unit.dimension]
        if not measured and len(own := [o.unit for o in product.operands if o.unit.share_by]) == 1:
            if len(product.operands) == 1 and (doubt := _mixed_shares(own[0], product.wanted)):
                yield doubt
            continue
        carriers = {basis.carrier for unit in measured for basis in unit.amounts}
        typed = [o for o in product.operands if o.value and not isinstance(o.term.written, Name)]
        has_molar_masses = {operand.power > 0 for operand in typed if not operand.is_data} == {True, False}
        power = sum((share.power for share in shares), Fraction(0))
        if carriers == {"mass"} and power and not has_molar_masses:
            yield (
                f"a share by {shares[0].unit.share_by} is applied to a mass. Apply it to a volume or to "
                "moles, or multiply it by the ratio of the molar masses, as in 16 [g/mol] / 18 [g/mol]."
            )


def _mixed_shares(one: Unit, other: Unit) -> str | None:
    kinds = {one.share_by, other.share_by}
    if "mass" in kinds and kinds & {"mole", "volume"}:
        return (
            f"a share by {one.share_by} is taken for one by {other.share_by}. "
            "Convert it with the molar masses or the densities, or correct the units."
        )
    return None


def mixed_gas_volumes(products: Sequence[Product]) -> Iterator[str]:
    """`scf` converted to `Nm3`."""
    for product in products:
        if doubt := _mixed_gases(product.unit, product.wanted):
            yield doubt


def _mixed_gases(one: Unit, other: Unit) -> str | None:
    if len(gases := one.gas_conditions | other.gas_conditions) > 1:
        return (
            f"{listing(sorted(gases))} are converted as plain volumes, "
            "with no correction for their reference temperature and pressure."
        )
    return None
