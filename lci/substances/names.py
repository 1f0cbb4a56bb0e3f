"""Which substance a name means: by the table, or by a rule for what people add to a listed name."""

from __future__ import annotations

import re
from functools import cache, lru_cache

from lci.substances.spellings import cas_number, name_key, plain_digits
from lci.substances.table import Meaning, substance_table

_ORIGIN_WORDS = {
    "fossil": "fossil",
    "biogenic": r"bio|biogenic|biotic|biomass|non[ -]?fossil",
    "land use change": (
        r"land[ -]use change|land transformation|from soil or biomass stock|peat oxidation|d?luc"
    ),
}
_ORIGINS = {
    origin: rf"(?:{words})[ -](.+)|(.+?)(?:, |[ -]| ?\()(?:{words})\)?"
    for origin, words in _ORIGIN_WORDS.items()
}
_AS_ELEMENT = r"(.+?)(?:,? \(?as (?:total )?|-)([CNPS])\)?"
_IDLE_ENDING = (
    r"(.+?)(?:, | | ?\()(?:unspecified(?: origin)?|unspec\.|total|(?:in)?direct|in ground|emissions?)\)?"
)
_ION = r"(.+?)(?:,? ions?| ?\(\+?[IVX]+\)| [IVX]+| ?\(?([1-6]?)\+\)?)"
_NUMERALS = {"": "I", "1": "I", "2": "II", "3": "III", "4": "IV", "5": "V", "6": "VI"}
_ENDINGS = {"ane", "ene", "yne", "ate", "ite", "ide"}
_TWO_NAMES = r"(.+?),? as (.+)|(.+?) ?\((?:as )?([^()]+)\)|([^ ,]+), (.+)"


@lru_cache(maxsize=16_384)
def meaning_of(name: str) -> Meaning | None:
    """What a name, synonym, formula or CAS number means, or None unless that is certain."""
    name = " ".join(plain_digits(name).split())
    if len(name) > 300:
        return None
    listed = _formula(name) or substance_table().named(name)
    if listed and listed.caveat:  # EPA's aliases are loose, so a rule that is sure goes first
        return _twice(name) or _as_element(name) or listed
    for rule in (_cas, _refrigerant, _with_origin, _as_element, _shortened, _ion, _twice):
        listed = listed or rule(name)
    return listed


def _formula(name: str) -> Meaning | None:
    """Case counts, as in CO and Co. Only a longer formula all in one case, as `co2`, may ignore it."""
    table = substance_table()
    if name in table.formulas:
        return Meaning(table[table.formulas[name]])
    if len(name) > 2 and (name.islower() or name.isupper()) and len(alike := _like_formula(name)) == 1:
        return Meaning(table[table.formulas[alike[0]]])
    return None


def _like_formula(name: str) -> list[str]:
    return [formula for formula in substance_table().formulas if formula.lower() == name.lower()]


def _cas(name: str) -> Meaning | None:
    substances = substance_table().with_cas(cas) if (cas := cas_number(name)) else []
    return Meaning(substances[0]) if len(substances) == 1 else None


def _refrigerant(name: str) -> Meaning | None:
    """`R-134a`. The number stands for one molecule, whichever letters the lists put before it."""
    number = re.fullmatch(r"R-? ?(\d+[a-z]*)", name)
    substances = (substance_table().named(f"{kind}-{number[1]}") for kind in ("HFC", "HCFC", "CFC") if number)
    return next(filter(None, substances), None)


def _with_origin(name: str) -> Meaning | None:
    """`Biogenic CO2`, `Methane (fossil)`. The words for fossil are tried last, as `non fossil` holds one."""
    table = substance_table()
    for origin, pattern in reversed(_ORIGINS.items()):
        parts = re.fullmatch(pattern, name, re.IGNORECASE)
        plain = meaning_of(parts[1] or parts[2]) if parts else None
        if plain and f"{plain.substance.name}, {origin}" in table:
            return plain._replace(substance=table[f"{plain.substance.name}, {origin}"])
    return None


def _as_element(name: str) -> Meaning | None:
    """`N2O-N`, `Nitrate, as N`. The letter after a larger molecule, as in Mecoprop-P, is part of its name."""
    parts = re.fullmatch(_AS_ELEMENT, name)
    whole = meaning_of(parts[1]) if parts else None
    if (
        parts
        and whole
        and parts[2] in whole.substance.formula
        and not re.match(r"C\d", whole.substance.formula)
    ):
        return whole._replace(element=parts[2])
    return None


def _shortened(name: str) -> Meaning | None:
    """`Chromium (unspecified)`, `Dolomite, in ground`."""
    parts = re.fullmatch(_IDLE_ENDING, name, re.IGNORECASE)
    return meaning_of(parts[1]) if parts else None


def _ion(name: str) -> Meaning | None:
    """An ion that the table lacks is its element, which is reported. `Sulfate ion` is just sulfate."""
    parts = re.fullmatch(_ION, name)
    plain = meaning_of(parts[1]) if parts else None
    if parts is None or plain is None:
        return None
    listed = plain.substance.name
    if listed.endswith(("ate", "ide", "ite")) and "ion" in name:
        return plain
    if not (re.fullmatch(r"[A-Z][a-z]?", plain.substance.formula) and listed.isalpha()):
        return None
    charged = None if parts[2] is None else substance_table().named(f"{listed}({_NUMERALS[parts[2]]})")
    return charged or plain._replace(caveat=f"is an ion, and is taken for the element {listed}.")


def _twice(name: str) -> Meaning | None:
    """`Methane (CH4)`, `COD, Chemical Oxygen Demand`, `Nitrate as NO3`: two names of one substance."""
    parts = re.fullmatch(_TWO_NAMES, name)
    if parts is None:
        return None
    first, second = (meaning_of(part) for part in parts.groups() if part)
    if first and second and first.substance == second.substance and first.element == second.element:
        return second if first.caveat else first
    return None


@cache
def _names_by_initial() -> dict[str, dict[str, str]]:
    names: dict[str, dict[str, str]] = {}
    for name in substance_table().all_names:
        key = name_key(name)
        names.setdefault(key[:1], {})[key] = name
    return names


def near_names(name: str) -> list[str]:
    """Listed names that may be meant. One with other digits is another substance: PM7 is not PM10."""
    table = substance_table()
    if alike := _like_formula(name):
        return [table.formulas[formula] for formula in alike]
    if same_cas := table.with_cas(cas_number(name)):
        return [substance.name for substance in same_cas]
    if isomers := [s.name for s in table.substances if s.formula == name and s.name == s.flowable]:
        return isomers
    return list(slips_of(name).values())[:3]


def slips_of(name: str) -> dict[str, str]:
    """By substance, the listed names that are one slip of the pen away."""
    key = name_key(name[:200])
    known = _names_by_initial().get(key[:1], {})
    return {
        substance_table().all_names[known[other]]: known[other] for other in known if _is_slip(key, other)
    }


def _is_slip(written: str, listed: str) -> bool:
    """Whether one letter is wrong, missing, extra or swapped. More would take dichloro for chloro."""
    if abs(len(written) - len(listed)) > 1 or len(listed) < 4:
        return False
    same = 0
    while same < len(written) and written[same] == listed[same : same + 1]:
        same += 1
    ours, theirs = written[same:], listed[same:]
    if any(rest[:1].isdigit() for rest in (ours, theirs)):
        return False
    if written[:-3] == listed[:-3] and {written[-3:], listed[-3:]} <= _ENDINGS:
        return False  # the ending tells butene from butane, and sulfite from sulfate
    is_swap = ours[:2] == theirs[1::-1] and ours[2:] == theirs[2:]
    return is_swap or ours[1:] in (theirs, theirs[1:]) or ours == theirs[1:]
