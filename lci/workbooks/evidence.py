"""The one rule for what another's table means.

What the file states beats its structure, which beats its words. A tie is an open point.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Generic, TypeVar

from lci.notices import Notes, Weight
from lci.phrases import listing, quoted
from lci.tables.cells import address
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


def say_what_was_taken(
    name: str, spot: Spot, amounts: Iterable[Spot], sides: list[str], notes: Notes
) -> None:
    """The last notice of an import. `name` and `spot` are the reference flow's."""
    message = (
        f"the reference flow is {quoted(name)} ({spot.where or 'a stand-in'}), the amounts are "
        f"from {listing(ranges_of(amounts))}, and the directions from {listing(sides) or 'no cell'}."
    )
    notes.tell(Spot(), message, Weight.ADVICE, "what was taken for a process")


def ranges_of(spots: Iterable[Spot]) -> list[str]:
    """A range for each column."""
    columns: dict[tuple[str, int], list[Spot]] = {}
    for spot in (spot for spot in spots if spot.sheet):
        columns.setdefault((spot.sheet, spot.column), []).append(spot)
    ends = ((own[0], own[-1]) for own in columns.values())
    return [a.where if a == b else f"{a.where}:{address(b.row, b.column)}" for a, b in ends]
