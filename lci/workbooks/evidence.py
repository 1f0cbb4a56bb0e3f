"""The one rule for what another's table means.

What the file states beats its structure, which beats its words. A tie is an open point.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Generic, TypeVar

from lci.workbooks.spots import Spot

_Meaning = TypeVar("_Meaning")


class Ground(IntEnum):
    STATED = 3  # a cell or a header says so
    STRUCTURE = 2  # by position: under a heading, beside the units, the only one of its kind
    WORDS = 1  # by what a name usually means


@dataclass(frozen=True)
class Claim(Generic[_Meaning]):
    """A reading, why it might hold, and the cell that it rests on."""

    meaning: _Meaning | None
    ground: Ground
    spot: Spot


def weigh(claims: Iterable[Claim[_Meaning]]) -> list[Claim[_Meaning]]:
    """The best grounded claim for each meaning that is not beaten, in the order given. Several are a tie.

    Of two meanings on the same ground, one that has a lesser ground too wins.
    """
    support: dict[_Meaning, list[Claim[_Meaning]]] = {}
    for claim in claims:
        if claim.meaning is not None:
            support.setdefault(claim.meaning, []).append(claim)
    grounds = {meaning: sorted({c.ground for c in own}, reverse=True) for meaning, own in support.items()}
    best = max(grounds.values(), default=[])
    return [max(own, key=lambda c: c.ground) for meaning, own in support.items() if grounds[meaning] == best]
