"""Quantities whose units fit, but which are not of the same thing: HHV and LHV, or N2O-N and N2O."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import get_args

from lci.engine.doubts.products import Operand, Product, Setting
from lci.formula import Name, Quantity
from lci.model import Flow
from lci.phrases import listing
from lci.units import Unit
from lci.units.bases import HEATING_VALUES, MOISTURE, Basis, Carrier, counted_element, mass_ratio, molar_ratio

_HHV_OVER_LHV = (1.02, 1.2)  # from hard coal to hydrogen
_MOST_NUMBERS = 6
_EFFICIENCY = re.compile(r"eff(?!l)|^eta|load|avail|util|capacity", re.IGNORECASE)


def with_flow_basis(unit: Unit, flow: Flow, given: Unit) -> Unit:
    """The unit of a flow whose formula gives `given`. In plain kg it is the substance, not its N."""
    stated = _substances(given)
    if len(stated) != 1 or dict(unit.amounts) != {Basis("mass"): 1}:
        return unit
    compound, _, element = stated[0].partition("-")
    if re.search(rf"(\bas |-|\(){element or compound}\b", flow.name):  # as in "Nitrate, as N"
        return unit
    if counted := counted_element(flow.name):
        compound = f"{compound}-{counted}" if molar_ratio(compound, counted) else counted
    elif not element:
        compound = _formula_of(flow)
    is_equivalent = stated[0] == "CO2e" and compound and flow.resolved_kind == "elementary"
    if is_equivalent or molar_ratio(stated[0], compound):
        return replace(unit, amounts={Basis("mass", compound): Fraction(1)})
    return unit


def _substances(unit: Unit) -> list[str]:
    """The bases above the line that name a substance."""
    return [name for name, power in unit.bases.items() if power > 0 and name not in MOISTURE | HEATING_VALUES]


def _formula_of(flow: Flow) -> str:
    from lci.substances import WrittenFlow, identify  # only for formulas that state a substance

    substance = identify(WrittenFlow(flow.name, cas=flow.cas, id=flow.id)).substance
    return substance.formula if substance else ""


def supplied_per(unit: Unit, name: str, other: Unit, other_name: str) -> tuple[float, str | None]:
    """For one product in two units and names: the factor between their bases, and any doubt that is left.

    46 kg N are 98.6 kg of urea. What they are of a product without a formula, only the user knows.
    """
    have, want = (
        next(iter(_substances(u)), counted_element(n)) for u, n in ((unit, name), (other, other_name))
    )
    if _is_same(have, want) or not (have or want):
        return 1.0, mixed_units(unit, other)
    ours, theirs = have or _certain_formula(name), want or _certain_formula(other_name)
    if unit.dimension == {"[mass]": 1} and (ratio := molar_ratio(ours, theirs)):
        return ratio, None
    if have and want:
        return 1.0, mixed_units(unit, other) or _message(have, want)
    stated, formula, product = (have, theirs, other_name) if have else (want, ours, name)
    is_named = re.search(rf"\b{re.escape(stated)}($|\))", product)  # as in "Fertiliser (kg N)"
    if is_named or (formula and formula == _certain_formula(stated.removesuffix("e"))):
        return 1.0, mixed_units(unit, other)
    return 1.0, (
        f"an amount of {stated} is taken for one of the whole product. Give both on one basis, using the "
        f"product's content of {stated}. If they are on one already, write {stated} in both units."
    )


def _certain_formula(name: str) -> str:
    from lci.substances import meaning_of

    meaning = meaning_of(name)
    return meaning.substance.formula if meaning and not meaning.caveat else ""


def mixed_units(one: Unit, other: Unit) -> str | None:
    """What is doubtful about converting one unit to another, as a link or an override does."""
    for have, want in _clashes(one, other):
        return _message(have, want)
    return _mixed_shares(one, other) or _mixed_gases(one, other)


def mixed_bases(products: Sequence[Product], setting: Setting) -> Iterator[str]:
    for product in products:
        for have, want in _clashes(product.unit, product.wanted):
            if not _is_converted(have, want, product, setting):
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
                yield max(pairs, key=lambda pair: molar_ratio(*pair) is not None)


def _is_same(have: str, want: str) -> bool:
    """A kilogram of NH3-N is one of N, and a kilogram of CO2 one of CO2e."""
    return have.rpartition("-")[2] == want.rpartition("-")[2] or f"{have}e" == want or f"{want}e" == have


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


def _is_converted(have: str, want: str, product: Product, setting: Setting) -> bool:
    """Whether a pure number in the product can be what turns one basis into the other."""
    if have in HEATING_VALUES:
        low, high = _HHV_OVER_LHV
        return any(low < (effect if want == "HHV" else 1 / effect) < high for effect in _effects(product))
    shares = [operand for operand in _pure(product) if operand.unit.share_by == "mass"]
    ratio = _needed_ratio(have, want)
    # kg/kg can be of anything, per anything. But beside a content, or for carbon, it must hold the ratio.
    is_content = any(have in o.unit.bases and not o.unit.dimension for o in product.operands)
    if "-" not in have + want and shares and not (ratio and (is_content or have == "C")):
        return True
    if ratio:
        sizes = ((setting.value(o.term) or 0) * float(o.unit.size) for o in shares if o.power == 1)
        return _has_ratio(product, ratio) or any(0.9 < size / ratio < 1.01 for size in sizes)
    return bool(_pure(product))


def _needed_ratio(have: str, want: str) -> float | None:
    """A warming potential is per kg of N2O, so N2O-N needs its ratio on the way to CO2e too."""
    return molar_ratio(have, want) or (mass_ratio(have) if want.endswith("e") else None)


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
