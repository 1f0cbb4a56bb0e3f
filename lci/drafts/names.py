"""Names that are legal and distinct: those of parameters in every tool, and those of process files."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from lci.drafts.draft import Title
from lci.files import safe_name
from lci.formula import NAME
from lci.model import name_fault
from lci.phrases import fold

FULL_NAME = "Full name: {}."  # starts the description of a parameter that an export has renamed
_FULL_NAME = re.compile(re.escape(FULL_NAME).replace(r"\{\}", f"({NAME})") + r"\s*")


def split_full_name(description: str) -> tuple[str, str]:
    """The full name that a description starts with, if any, and the rest."""
    match = _FULL_NAME.match(description)
    return (match[1], description[match.end() :]) if match else ("", description)


def legal_name(text: str) -> str:
    """The nearest name of ASCII letters, digits and `_` that starts with a letter."""
    plain = unicodedata.normalize("NFKD", text.replace("µ", "u").replace("μ", "u"))
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    name = re.sub(r"[^A-Za-z0-9_]+", "_", plain).strip("_") or "parameter"
    if name[0].isdigit():
        return f"p_{name}"
    return f"{name}_value" if name_fault(name) else name


class Names:
    """Hands out names that differ by more than case, none longer than `most`."""

    def __init__(self, taken: Iterable[str] = (), most: int = 255) -> None:
        self._taken = {name.lower() for name in taken}
        self._most = most
        self._numbers: dict[str, int] = {}  # the last that each name was given

    def new(self, wanted: str) -> str:
        name, number = self._shortened(wanted, self._most), self._numbers.get(wanted, 1)
        while name.lower() in self._taken or name_fault(name):
            number += 1
            name = f"{self._shortened(wanted, self._most - len(str(number)) - 1)}_{number}"
        self._taken.add(name.lower())
        self._numbers[wanted] = number
        return name

    @staticmethod
    def _shortened(name: str, most: int) -> str:
        """Trims the longest word first, so that every word still shows."""
        words = name.split("_")
        for _ in range(len(name) - most):
            longest = max(range(len(words)), key=lambda index: (len(words[index]), index))
            if len(words[longest]) <= 3:
                break
            words[longest] = words[longest][:-1]
        return name if len(name) <= most else "_".join(words)[:most].rstrip("_")


def handles_for(titles: list[Title]) -> list[str]:
    """A handle for each process. Where several would get the same, each gets the start of its id too."""
    handles = [t.handle or handle_from(t.name.casefold()) for t in titles]
    extras: Sequence[object] = [title.id[:8] for title in titles]
    while len(repeats := Counter(map(fold, handles))) < len(handles):
        handles = [f"{h}-{x}" if repeats[fold(h)] > 1 else h for h, x in zip(handles, extras, strict=True)]
        extras = range(1, len(titles) + 1)
    return handles


def handle_from(name: str) -> str:
    return safe_name(name, separator="-", most=80)
