"""Comparing names, and pieces of the sentences in messages."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from difflib import get_close_matches


def one_line(text: str | None) -> str:
    """Text with single spaces in place of line breaks and runs of white space."""
    return " ".join((text or "").split())


def fold(text: str) -> str:
    """A name without the differences that do not count: case, spacing, and `µ` against `μ`."""
    return one_line(text.casefold())


def key_of(label: str) -> str:
    """A label without what varies between tables: case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", label.casefold())


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` most likely misspells, if any."""
    folded = {candidate.casefold(): candidate for candidate in known}
    written = word[:200].casefold()
    matches = [match for match in get_close_matches(written, folded, n=5) if _could_be_meant(written, match)]
    matches.sort(key=lambda match: sorted(match) != sorted(written))  # swapped letters are the likeliest
    return folded[matches[0]] if matches else None


def _could_be_meant(written: str, known: str) -> bool:
    """PM25 is no slip for PM10, nor ef_so2 for ef_co2: in a code, another sign makes another thing."""
    words = [re.findall(r"[^\W_]+", text) for text in (written, known)]
    if len(words[0]) != len(words[1]):
        return True
    for one, other in zip(*words, strict=True):
        digits = re.findall(r"\d+", one), re.findall(r"\d+", other)
        if one != other and all(digits) and (digits[0] != digits[1] or len(one) <= 4):
            return False
    return True


def suggest(word: str, known: Iterable[str], what: str = "choices") -> str:
    """A sentence, with a leading space, that names the nearest known word or else lists them."""
    words = list(known)
    return did_you_mean(nearest(word, words)) or (f" The {what} are {listing(words)}." if words else "")


def did_you_mean(word: str | None) -> str:
    """The question with a leading space, or nothing without a word."""
    return f" Did you mean '{word}'?" if word else ""


def listing(items: Iterable[object], conjunction: str = "and", most: int = 12) -> str:
    """`a, b and c`, cut short after `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)


def count(number: int, noun: str, plural: str | None = None) -> str:
    """`1 flow`, `2 flows`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def quoted(value: object, most: int = 80) -> str:
    """What a user wrote, in quotes, on one line and of a readable length."""
    text = one_line(str(value))
    return f"'{text}'" if len(text) <= most else f"'{text[: most - 1]}…'"


def yaml_text(text: str) -> str:
    """Text as a process file needs it, whatever signs it holds."""
    return json.dumps(text, ensure_ascii=False)


def sentences(*parts: object) -> str:
    """The parts that are not empty, each ending as a sentence does."""
    lines = (one_line(str(part or "")) for part in parts)
    return " ".join(line if line[-1] in ".?!" else f"{line}." for line in lines if line)
