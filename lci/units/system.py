"""The units that a process knows: the built-in ones, and its own."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache

from lci import limits
from lci.errors import DataError, Fault, Problem
from lci.numerals import parse_number, plain_signs, with_unit
from lci.phrases import listing, quoted
from lci.units.notation import ALSO_ELEMENTS, clean_text, read_unit, scan, strip_bases, with_carrier
from lci.units.pint_quantities import from_pint, is_pint
from lci.units.spellings import AMBIGUOUS, GAS_CONDITIONS, PHRASES, SHARES, YIELDING, ZERO_POINTS
from lci.units.table import lines_by_spelling, listed_unit
from lci.units.unit import ONE, Conversion, Unit

_QUANTITY = re.compile(r"([-+]?[0-9.](?:[0-9.]|[, '_](?=[0-9])(?!1\s*/))*(?:[eE][-+]?[0-9]+)?)\s*(.*)", re.S)

_PARSED: dict[str, Unit] = {}  # for all the systems that have no units of their own
_MOST_PARSED = 10_000


@cache
def known_names() -> frozenset[str]:
    """Every built-in spelling of a single unit."""
    return frozenset(lines_by_spelling()) | frozenset(PHRASES)


@cache
def _built_in(spelling: str) -> Unit:
    listed = listed_unit(PHRASES.get(spelling) or YIELDING.get(spelling, spelling))
    name = listed.name
    if name == "one":
        return ONE
    unit = Unit(
        ((spelling, Fraction(1)),),
        listed.size,
        listed.dimension,
        zero=ZERO_POINTS.get(name, Fraction(0)),
        is_difference=name.startswith("delta_"),
        gas_conditions=frozenset([GAS_CONDITIONS[name]] if name in GAS_CONDITIONS else []),
        share_by=SHARES.get(spelling),
    )
    return with_carrier(unit)


def _guess(word: str, names: list[str]) -> str:
    """Only other case and swapped letters are suggested: a unit that merely looks alike has another size."""
    if len(word) == 1:
        return ""
    caution = " Case counts: m is milli and M mega." if word[0] in "mM" else ""
    if word[0] in "mMpP" and word[1:] in names:  # a prefix and a unit, such as Pg, which is not pg
        return f"{caution} Give the amount in {word[1:]}, or define the unit."
    alike = [name for name in names if name.casefold() == word.casefold() and name not in YIELDING]
    if len(word) == 2 and word.isupper():  # more likely short for something: NG is not ng
        alike = [name for name in alike if word[0] in "KMG"]
    if not alike and len(word) > 3:
        alike, caution = [name for name in names if name[0] == word[0] and sorted(name) == sorted(word)], ""
    return f" Did you mean {listing(map(quoted, alike), 'or')}?{caution}" if alike else ""


@lru_cache(maxsize=1024)
def without_basis(text: str) -> str:
    """A unit's text as other programs know it: `kg` for `kg N`, and `Btu/scf` for `Btu/scf HHV`."""
    return strip_bases(text, UnitSystem().single)


def split_quantity(given: object, wanted: Unit | None = None) -> tuple[float, str | None]:
    """`"180 bu/acre-yr"` as its number and its unit's text, which is None for a bare number.

    A Pint quantity comes in SI units: in those of `wanted`, if it fits them.
    """
    if is_pint(given):
        number, unit = from_pint(given, wanted)
        return parse_number(number), unit
    match = _QUANTITY.fullmatch(plain_signs(given).strip()) if isinstance(given, str) else None
    if match is None:
        return parse_number(given), None
    return parse_number(match[1]), match[2] or None


class UnitSystem:
    """The built-in units, and those that one process defines."""

    def __init__(self, definitions: Mapping[str, str] | None = None, *, literal: bool = False) -> None:
        self.literal = literal  # whether p-km is pieces times km, and kg K is kg times kelvin
        self._own: dict[str, Unit] = {}
        self._parsed: dict[str, Unit] = {} if literal else _PARSED
        for name, definition in (definitions or {}).items():
            self.define(name, definition)

    def define(self, name: str, definition: str) -> None:
        """Add a unit such as `bale`, defined as `480 lb`."""
        name = clean_text(name)
        if not re.fullmatch(r"[^\W\d]\w*", name):
            raise DataError(f"{quoted(name)} cannot name a unit. Use one word of letters, digits and _.")
        number, text = split_quantity(definition)
        unit = self.parse(text) * ONE
        if name not in YIELDING and (known := self.single(name, plural=False)) is not None:
            size = float(known.size / unit.size)
            advice = (
                f"Name yours otherwise, such as my_{name}, and write that wherever you mean {definition}."
            )
            if known.fits(unit) and math.isclose(size, number, rel_tol=1e-4):
                advice = "Remove the definition."
            of_size = f", of {with_unit(f'{size:.6g}', text)}" if known.fits(unit) else ""
            raise DataError(f"'{name}' is a unit already{of_size}. {advice}")
        if number <= 0:
            raise DataError(f"a unit must be larger than zero, but {quoted(definition)} is not.")
        self._own[name] = replace(unit, terms=((name, Fraction(1)),), size=unit.size * Fraction(repr(number)))
        self._parsed = {}

    def parse(self, text: str | None) -> Unit:
        """The unit that `text` spells. No text, `-` and `1` are pure numbers."""
        if text is None:
            return ONE
        if text not in self._parsed:
            clean = clean_text(text)
            if len(clean) > limits.UNIT_CHARACTERS:
                raise DataError(f"the unit {quoted(text)} is over {limits.UNIT_CHARACTERS} characters long.")
            if len(self._parsed) > _MOST_PARSED:
                self._parsed.clear()
            self._parsed[text] = ONE if clean in ("", "-") else self._read(clean)
        return self._parsed[text]

    def _read(self, text: str) -> Unit:
        tokens = scan(text, self.single, () if self.literal else ALSO_ELEMENTS)
        words = dict.fromkeys(token.text for token in tokens if token.kind == "name")
        if unknown := [word for word in words if self.single(word) is None]:
            raise DataError(self.unknown(word, text) for word in unknown)
        return read_unit(text, tokens, self.single)

    def conversion(self, source: str | None, target: str | None) -> Conversion:
        """How an amount in the unit `source` becomes one in `target`."""
        return self.parse(source).to(self.parse(target))

    def known(self, text: str | None) -> Unit | None:
        """The unit, or None for a text that is only a label."""
        try:
            return self.parse(text)
        except DataError:
            return None

    def single(self, word: str, *, plural: bool = True) -> Unit | None:
        """The unit that one word or phrase names."""
        if self.literal and (pieces := re.fullmatch(r"p[- ](km|mi)", word)):
            return _built_in("p") * _built_in(pieces[1])
        if word in self._own:
            return self._own[word]
        if word in known_names():
            return _built_in(word)
        if plural and word.endswith("s") and word[:-1] in self._own:
            return self._own[word[:-1]]
        if word in YIELDING:
            return _built_in(word)
        if word in AMBIGUOUS:
            return None
        if match := re.fullmatch(r"(sq|cu)[. ]+([a-z]+)", word):
            base, power = match[2], "2" if match[1] == "sq" else "3"
        elif match := re.fullmatch(r"(.*\D)([1-9])", word):
            base, power = match[1], match[2]
        else:
            return None
        unit = self._own.get(base) or (_built_in(base) if base in known_names() else None)
        return None if unit is None else with_carrier(unit ** Fraction(power))

    def unknown(self, word: str, whole: str) -> Problem:
        """The problem of a word within the unit `whole` that is no unit."""
        where = f" in {quoted(whole)}" if whole != word else ""
        if advice := AMBIGUOUS.get(word):
            return Problem(f"the unit '{word}'{where} is ambiguous.", advice=advice)
        guess = _guess(word, sorted({*self._own, *known_names(), *YIELDING}))
        advice = (
            "A unit of your own goes under units:. A basis such as N, CO2e or HHV follows its unit, and any "
            "other remark goes in the description."
        )
        return Problem(f"unknown unit '{word}'{where}.{guess}", advice=advice, kind=Fault.UNKNOWN_UNIT)
