"""The typed numbers in a workbook's products that convert units."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from lci.formula import Node

AS_ROUNDED = 5e-3  # 2.2 lb/kg and 3.8 L/gal are still conversions
_MOST_NUMBERS = 8


@dataclass(frozen=True, eq=False)
class Operand:
    """A factor (`power` 1) or a divisor (-1). One that may be a conversion has a `value`."""

    node: Node
    power: int
    value: float | None = None

    @property
    def effect(self) -> float:
        return float((self.value or 1) ** self.power)


def conversion_among(operands: Sequence[Operand], scale: float) -> tuple[tuple[Operand, ...], float] | None:
    """The numbers that together come nearest to `scale`, and their relative error, if that is small."""
    numbers = [operand for operand in operands if operand.value and operand.value > 0][:_MOST_NUMBERS]
    groups = (group for size in range(1, len(numbers) + 1) for group in combinations(numbers, size))
    errors = ((group, abs(math.prod(operand.effect for operand in group) / scale - 1)) for group in groups)
    best = min(errors, key=lambda pair: round(pair[1], 12), default=None)
    return best if best and best[1] <= min(AS_ROUNDED, abs(scale - 1) / 2) else None


def is_power_of_ten(value: float) -> bool:
    return value == 0 or math.isclose(math.log10(abs(value)), round(math.log10(abs(value))), abs_tol=1e-12)
