"""The reference flow of a workbook, and the units that are given per it."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lci.errors import DataError
from lci.model import split_folder
from lci.numerals import NUMBER, exact, parse_number
from lci.phrases import fold, key_of, quoted
from lci.units import UnitSystem
from lci.workbooks.flow_names import flow_names
from lci.workbooks.spots import Spot

Tell = Callable[[Spot, str], None]

_ANY_PRODUCT = {"of", "rf", "reference", "flow", "product", "produced", "output"}


def _words(text: str) -> set[str]:
    return {word.removesuffix("s") for word in re.findall(r"[^\W_]+", fold(text))}


def _name_words(label: str) -> set[str]:
    return _words(split_folder(flow_names(label)["flow"] or "")[0])


def is_same_flow(one: str, other: str) -> bool:
    """Whether all the words of one name are in the other."""
    first, second = _name_words(one), _name_words(other)
    return bool(first and second) and (first <= second or second <= first)


def named_row(line: Spot, names: Sequence[Spot], tell: Tell) -> int:
    """Which output is the reference flow: the one that the line at the top names, or else the first."""
    if not (wanted := _name_words(line.text)):
        return 0
    alike = [index for index, name in enumerate(names) if is_same_flow(name.text, line.text)]
    same = [index for index in alike if _name_words(names[index].text) == wanted]
    index = next(iter(same or alike), 0)
    taken = f"{quoted(names[index].text)} in {names[index].where}"
    if index:
        tell(line, f"the reference flow named here is not the first output. {taken} is taken.")
    elif not same:
        tell(line, f"the reference flow is {quoted(line.text)} here, but {taken}, which is taken.")
    return index


@dataclass(frozen=True)
class Rate:
    """A unit such as `kWh/t`. `scale` takes the reference flow's unit to the one `below`."""

    above: str
    below: str
    scale: float


@dataclass(frozen=True)
class Basis:
    """What the flows are given per."""

    size: float
    unit: str
    names: tuple[str, ...]

    def is_unit(self, text: str) -> bool:
        one, other = (key_of("".join(t.split()[:1])).removesuffix("s") for t in (text, self.unit))
        return bool(one) and one == other

    def is_own_product(self, words: str) -> bool:
        return not _words(words) - _ANY_PRODUCT - {word for name in self.names for word in _words(name)}

    def rate(self, text: str) -> Rate | None:
        """A unit that is per an amount of the product, unless that is just the reference flow."""
        above, _, below = (part.strip() for part in re.sub(r"\sper\s", "/", text).rpartition("/"))
        match = re.fullmatch(r"((?:10+ )?\S+)(.*)", below)
        if not (above and match and self.is_own_product(match[2])):
            return None
        try:
            scale = UnitSystem().conversion(self.unit, f"({match[1]})").scale
        except DataError:
            return None
        is_reference = math.isclose(self.size * scale, 1) and self.is_unit(match[1].split()[-1])
        return None if is_reference else Rate(above, match[1], scale)

    def bare_unit(self, text: str, tell: Callable[[str], None], *, is_reference: bool) -> str:
        """`kg/kg yellowcake` is kg, per the reference flow."""
        above, slash, below = (part.strip() for part in re.sub(r"\sper\s", "/", text).rpartition("/"))
        if not (slash and above):
            return text
        number = re.match(rf"({NUMBER})\s+", below)
        size = parse_number(number[1]) if number else 1.0
        unit, _, product = below[number.end() if number else 0 :].partition(" ")
        if fold(unit) in ("rf", "reference"):
            return above
        subject, is_whole = f"the unit {quoted(text)}", math.isclose(size, self.size, rel_tol=1e-9)
        if not self.is_unit(unit) or (number and not is_whole):
            tell(
                f"{subject} is not per the reference flow's {self.unit}, and is kept whole. Multiply the "
                f"amount by the {below} that {exact(self.size)} {self.unit} takes, and write {above}."
            )
            return text
        amount = f"{exact(self.size)} {self.unit}"
        if not self.is_own_product(product):
            tell(
                f"{subject} is per {quoted(product)}, but the reference flow is {quoted(self.names[0])}. "
                f"The amount is taken as {above} per {amount} of that. Correct it if the two differ.",
            )
        if not (is_whole or is_reference):
            tell(
                f"{subject} is per 1 {unit}, but the reference flow is {amount}. The amount is taken as it "
                f"stands, as {above} per {amount}. If it is per 1 {unit}, multiply it by {exact(self.size)}.",
            )
        return above
