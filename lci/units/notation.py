"""Reading units as analysts write them: `kg/acre-yr`, `m³`, `t.km`, `lb/1000 gal`, `kg N ha-1`."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from fractions import Fraction

from lci.errors import DataError
from lci.numerals import NUMBER, parse_number, plain_signs
from lci.phrases import one_line, quoted
from lci.units.bases import BASIS, HEATING_VALUES, Basis, Carrier, basis_name, carriers_of
from lci.units.spellings import PHRASES
from lci.units.unit import ONE, Unit, add_powers

Find = Callable[[str], Unit | None]
"""Gives the unit that one word names."""

_SIGNS = str.maketrans("µ·⋅×⁰¹²³⁴⁵⁶⁷⁸⁹⁻₀₁₂₃₄₅₆₇₈₉", "μ***0123456789-0123456789")
_PHRASE = "|".join(re.escape(phrase) for phrase in sorted(PHRASES, key=len, reverse=True))
_TOKEN = re.compile(
    rf"""\s*(?:(?P<name>(?:{_PHRASE})(?!\w)|(?:sq|cu)[. ]+[a-z]+|[^\W\d]\w*|%)
      | (?P<power>(?:\^|\*\*)\s*(?:\(-?[0-9.]+\)|-?[0-9]*\.?[0-9]+)|-[0-9]+(?!\w|\.[0-9]))
      | (?P<number>{NUMBER})
      | (?P<sign>\S))""",
    re.VERBOSE,
)
_BASIS = rf"(?:,? |-)?(?:\((?P<bracketed>{BASIS})\)|(?P<bare>{BASIS}))"
_JOINED = re.compile(r"(kg|mg|kt|Mt|lb|MJ|g|t)(?=[A-Z])")  # as in kgN and tCO2e
ALSO_ELEMENTS = ("K", "Mg")
_CARRIERS: dict[Carrier, dict[str, int]] = {
    "mass": {"[mass]": 1},
    "energy": {"[mass]": 1, "[length]": 2, "[time]": -2},
    "volume": {"[length]": 3},
    "mole": {"[substance]": 1},
}


@dataclass(frozen=True)
class Token:
    kind: str  # name, basis, power, number, sign or end
    text: str
    span: tuple[int, int] = (0, 0)


def clean_text(text: str) -> str:
    """A unit's text with keyboard signs and single spaces."""
    text = re.sub(r"\b10(?:\^([1-9])|([³⁶⁹]))", lambda power: f"1e{power[1] or power[2]} ", text)
    text = re.sub(r"\b([NS]m)(?:\^|\*\*)3", r"\g<1>3", text)  # the letter says which cubic metre
    text = re.sub(r"(?<=/)\s*1((?:,000)+)(?= )", lambda thousands: "1" + thousands[1].replace(",", ""), text)
    return one_line(plain_signs(text).translate(_SIGNS))


def _carrier(unit: Unit) -> Carrier | None:
    return next((carrier for carrier, powers in _CARRIERS.items() if unit.dimension == powers), None)


def with_carrier(unit: Unit) -> Unit:
    """A single unit, ready to take a basis if it is a mass, energy, volume or amount of substance."""
    carrier = _carrier(unit)
    return replace(unit, amounts={Basis(carrier): Fraction(1)}) if carrier and not unit.amounts else unit


def scan(text: str, find: Find, also_elements: Collection[str] = ALSO_ELEMENTS) -> list[Token]:
    """The tokens of a clean text. A word after a unit is a basis, unless it is a unit itself."""
    tokens: list[Token] = []
    position = 0
    while match := _TOKEN.match(text, position):
        kind = match.lastgroup or ""
        token = (
            Token("sign", "/", match.span())
            if match[kind] == "per"
            else Token(kind, match[kind], match.span())
        )
        if basis := _basis_at(text, position, tokens, find, also_elements):
            token = basis
        elif kind == "name" and find(token.text) is None and (joined := _JOINED.match(token.text)):
            unit = Token("name", joined[1], (position, match.start(kind) + joined.end()))
            if _basis_at(text, unit.span[1], [*tokens, unit], find, ()):
                token = unit
        tokens.append(token)
        position = token.span[1]
    for place, token in enumerate(tokens[:-1]):  # `dry t` is `t dry`
        if (
            token.kind == tokens[place + 1].kind == "name"
            and token.text in ("dry", "wet")
            and not find(token.text)
        ):
            end = place + 2 + any(after.kind == "power" for after in tokens[place + 2 : place + 3])
            tokens[place:end] = [*tokens[place + 1 : end], replace(token, kind="basis")]
    return tokens


def _basis_at(
    text: str, position: int, before: list[Token], find: Find, also_elements: Collection[str]
) -> Token | None:
    if not before or position == len(text) or text[position] in "/*^":
        return None
    last = before[-1]
    if last.kind not in ("name", "power", "basis") and last.text != ")":
        return None
    if (match := re.compile(_BASIS).match(text, position)) is None:
        return None
    word = match["bracketed"] or match["bare"]
    if find(re.split(r"[- ]", word)[0]) is not None:
        # kg K/ha is potassium, but in J/(kg K) and J/kg K the K is the kelvin.
        unit = find(last.text) if len(before) == 1 else None
        has_power = "-" in match[0] or text[match.end() :].startswith(("-", "^", "**"))
        if word not in also_elements or unit is None or _carrier(unit) != "mass" or has_power:
            return None
    return Token("basis", word, match.span())


def strip_bases(text: str, find: Find) -> str:
    clean = clean_text(text)
    tokens = scan(clean, find)
    if all(token.kind != "basis" for token in tokens):
        return text
    return (
        "".join(clean[slice(*token.span)] for token in tokens if token.kind != "basis")
        .strip()
        .replace("/ ", "/")
    )


def read_unit(text: str, tokens: list[Token], find: Find) -> Unit:
    """The unit of a text whose names `find` all knows."""
    return _Reader(text, tokens, find).read()


class _Reader:
    """One pass over a unit's text. `-` and `.` bind tighter than `/`; `*` or a space after `/` is refused."""

    def __init__(self, text: str, tokens: list[Token], find: Find) -> None:
        self.text = text
        self.find = find
        self.tokens = [Token("end", ""), *reversed(tokens)]
        self.is_compound = sum(token.kind in ("name", "number", "power") for token in tokens) > 1
        self.sign = Fraction(1)  # -1 while reading a divisor
        self.singles: list[tuple[Unit, Fraction]] = []  # each unit read so far, with its power in the whole
        self.described: set[int] = set()  # the places in `singles` of those that have a basis
        self.changes: dict[Basis, Fraction] = {}  # what the bases make of the whole unit's amounts

    def read(self) -> Unit:
        unit = self.quotient()
        if self.tokens[-1].kind != "end":
            raise self.unreadable()
        if len(self.singles) == 1 and not self.changes:
            return unit
        carriers = {single.share_by or _carrier(single) for single, _ in self.singles}
        share_by = carriers.pop() if len(carriers) == 1 and not unit.dimension else None
        changes = {basis: power for basis, power in self.changes.items() if power}
        return replace(unit, amounts=add_powers(unit.amounts, changes), share_by=share_by)

    def next_is(self, *signs: str) -> bool:
        return self.tokens[-1].kind == "sign" and self.tokens[-1].text in signs

    def take(self, *signs: str) -> bool:
        is_next = self.next_is(*signs)
        if is_next:
            self.tokens.pop()
        return is_next

    def more_factors(self) -> bool:
        return self.take("*") or self.tokens[-1].kind == "name" or self.next_is("(")

    def quotient(self) -> Unit:
        unit = ONE if self.next_is("/") else self.hyphenated()
        while self.more_factors():
            unit *= self.hyphenated()
        while self.take("/"):
            self.sign = -self.sign
            divisor = self.multiple() * self.hyphenated()
            self.sign = -self.sign
            if self.more_factors():
                last = self.hyphenated()
                raise DataError(
                    f"the unit {quoted(self.text)} is ambiguous. Write {unit / divisor / last} to divide "
                    f"by {last}, or {unit * last / divisor} to multiply by it."
                )
            unit /= divisor
        return unit

    def multiple(self) -> Unit:
        """The 1000 of `lb/1000 gal`."""
        token = self.tokens[-1]
        if token.kind != "number" or not re.fullmatch(r"10{1,9}|1[eE][1-9]", token.text):
            return ONE
        self.tokens.pop()
        self.take("*")
        return Unit(((token.text, Fraction(1)),), Fraction(token.text))

    def hyphenated(self) -> Unit:
        unit = self.powered()
        while self.take("-", "."):
            unit *= self.powered()
        return unit

    def powered(self) -> Unit:
        token, first = self.tokens[-1], len(self.singles)
        if self.take("("):
            scale = self.multiple()
            unit = self.quotient()
            unit = scale * unit if scale.terms else unit
            if not self.take(")"):
                raise self.unreadable()
        elif token.kind == "name" or token.text == "1":
            self.tokens.pop()
            unit = self.find(token.text) or ONE
            if unit.zero and self.is_compound:
                unit = unit.difference()  # the °C of kJ/(kg °C)
            self.singles.append((unit, self.sign))
        else:
            raise self.unreadable()
        if self.tokens[-1].kind == "power":
            power = Fraction(repr(parse_number(self.tokens.pop().text.strip("^*() "))))
            unit **= power
            if len(self.singles) == first + 1 and power > 1 and _carrier(unit) and not unit.amounts:
                unit = with_carrier(unit)  # m^3 is a volume, as m3 is
                self.singles[first] = (unit, self.sign)
            else:
                self.singles[first:] = [(single, own * power) for single, own in self.singles[first:]]
        while self.tokens[-1].kind == "basis":
            self.describe(self.tokens.pop().text)
        return unit

    def describe(self, word: str) -> None:
        """Give a basis to the nearest unit before it that can have it: the Btu of `Btu/scf HHV`."""
        name = basis_name(word)
        for carrier in carriers_of(name):
            for place, (unit, power) in reversed(list(enumerate(self.singles))):
                if _carrier(unit) == carrier and place not in self.described:
                    self.described.add(place)
                    self.change(carrier, name, power)
                    return
        shares = [power for unit, power in self.singles if not unit.dimension]
        if shares:
            # 20 % wb is of the wet mass, and an efficiency of the heating value, but 3 % N is nitrogen.
            is_whole = word in ("wb", "db", "wet", "dry", *HEATING_VALUES)
            self.change(carriers_of(name)[0], name, -shares[-1] if is_whole else shares[-1])
        elif not self.described and word not in HEATING_VALUES:
            raise DataError(
                f"'{word}' in {quoted(self.text)} is no unit, and as a basis it follows no mass, volume or "
                "energy. Correct the unit, or put the word in the description."
            )

    def change(self, carrier: Carrier, name: str, power: Fraction) -> None:
        for basis, step in ((Basis(carrier, name), power), (Basis(carrier), -power)):
            self.changes[basis] = self.changes.get(basis, Fraction(0)) + step

    def unreadable(self) -> DataError:
        word = self.tokens[-1].text
        where = f"at '{word}'" if word else "as it ends early"
        return DataError(
            f"the unit {quoted(self.text)} cannot be read {where}. Write it like kg/acre-yr or lb/1000 gal."
        )
