"""Text as Excel matches it: in any case, but with every space. It can be joined, or hold wildcards."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from lci.errors import DataError
from lci.formula import Node
from lci.numerals import exact, is_number, parse_number
from lci.phrases import fold, quoted
from lci.workbooks.switches import Switch

WILDCARD = re.compile(r"~[*?~]|[*?]")


@dataclass(frozen=True, eq=False)
class Words:
    """Text that a switch looks up, for each of its choices."""

    switch: Switch
    texts: Mapping[str, str]


@dataclass(frozen=True)
class Joined:
    """Text such as `state & "-" & year`, of which at least one part follows a parameter."""

    parts: tuple[Key, ...]

    def pieces(self, text: str) -> tuple[str, ...] | None:
        """What each part must be to give `text`. Known choices decide, and then numbers that stay whole."""

        def merit(pieces: tuple[str, ...]) -> tuple[int, int]:
            pairs = zip(self.parts, pieces, strict=True)
            known = sum(isinstance(part, Switch) and fold(piece) in part.choices for part, piece in pairs)
            return known, -len(re.findall(r"\d\0\d", "\0".join(pieces)))

        best, *others = sorted(_splits(self.parts, text), key=merit, reverse=True) or [()]
        if others and merit(others[0]) == merit(best):
            raise DataError(f"{quoted(text)} can be joined in several ways. Put a sign between the parts")
        return best or None


Key = str | Switch | Words | Joined | Node


def _splits(parts: Sequence[Key], text: str) -> Iterator[tuple[str, ...]]:
    for end in range(len(text) + 1) if len(parts) > 1 else [len(text)]:
        if _can_be(parts[0], piece := text[:end]):
            rests = _splits(parts[1:], text[end:]) if parts[1:] else [()]
            yield from ((piece, *rest) for rest in rests)


def _can_be(part: Key, piece: str) -> bool:
    if isinstance(part, Switch):
        return bool(piece) and part.spelling(piece) == piece.casefold()
    if isinstance(part, str | Words):
        return piece.casefold() in map(str.casefold, [part] if isinstance(part, str) else part.texts.values())
    return is_number(piece) and exact(parse_number(piece)) == piece


def fits(text: str, pattern: str) -> bool:
    """`*` is any text, `?` any one character, and `~` makes the next of these plain."""
    plain = re.sub(r"~([*?~])|(\[)", r"[\1\2]", pattern.casefold())
    return fnmatchcase(text.casefold(), plain)
