"""How each kind of value stands in a cell as text, and how that text is read back."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from lci.errors import DataError
from lci.model import DISTRIBUTIONS, Actor, Revision, Uncertainty
from lci.model.dates import parse_date
from lci.model.pedigree import scores_text
from lci.model.quantities import carries_unit
from lci.numerals import exact
from lci.phrases import fold, key_of, listing, quoted

_YES, _NO = ("yes", "y", "x", "true", "1"), ("no", "n", "false", "0", "")


@lru_cache(maxsize=4096)
def has_unit(text: object) -> bool:
    """Whether this is a number with its unit, such as `80%` or `1020 Btu/scf`."""
    return carries_unit({"value": text}, "value")


def _as_text(value: object) -> str | None:
    return None if value is None else str(value)


@dataclass(frozen=True)
class Notation:
    """`read` gives what a process file has for a cell's text. `show` takes the model's value."""

    read: Callable[[str], Any]
    show: Callable[[Any], str | None] = _as_text
    options: tuple[str, ...] = ()  # for a drop-down


def _scores(text: str) -> list[str]:
    """With a decimal comma, Excel takes 3,1 for a number."""
    scores = [word for word in re.split(r"[\s,;()\[\]]+|(?<=\d)\.(?=\d)", text.lower()) if word]
    scores = ["n.a." if key_of(word) == "na" else word for word in scores]
    if not set(scores) <= {"n.a.", *"12345"}:
        raise DataError(f"found {quoted(text)}. Write scores from 1 to 5, or n.a., as in 3,1.")
    return [] if scores == ["n.a."] else scores


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(";") if item.strip()]


def _yes(text: str) -> bool:
    if fold(text) not in (*_YES, *_NO):
        raise DataError(f"found {quoted(text)}. Write Yes or No.")
    return fold(text) in _YES


def _distribution(text: str) -> dict[str, str] | None:
    """`normal (mean 5, sd 1)`, or `normal(5, 1)`."""
    if not text:
        return None
    match = re.fullmatch(r"(\w+)\s*\((.*)\)", fold(text))
    keys = DISTRIBUTIONS.get(match[1], ()) if match else ()
    parts = [part.split() for part in re.split("[,;]", match[2])] if match else []
    if not (match and keys and len(parts) == len(keys) and all(len(part) in (1, 2) for part in parts)):
        raise DataError(f"found {quoted(text)}. Write a distribution like normal (mean 5, sd 1).")
    numbers = {part[0] if len(part) == 2 else key: part[-1] for key, part in zip(keys, parts, strict=True)}
    return {"distribution": match[1], **numbers}


def _distribution_text(spread: Uncertainty) -> str:
    pairs = zip(DISTRIBUTIONS[spread.distribution], spread.arguments, strict=True)
    numbers = ", ".join(f"{key} {exact(value)}" for key, value in pairs)
    return f"{spread.distribution} ({numbers})"


def _contact(text: str) -> dict[str, str | None] | None:
    name, _, address = text.partition("\n")
    return {"name": name, "address": address.replace("\n", " ") or None} if name else None


def _contact_text(actor: Actor | None) -> str:
    if actor is None:
        return ""
    reach = ", ".join(filter(None, (actor.email, actor.telephone, actor.address, actor.website)))
    return f"{actor.name}\n{reach}" if reach else actor.name


def _revision(text: str) -> dict[str, str]:
    if not (match := re.fullmatch(r"(\d{4}-\d\d-\d\d)\b(?:\s*[-–:,])?\s*(.*)", text, re.DOTALL)):
        raise DataError(f"found {quoted(text)}. Start a revision with its date, as in 2014-12-26: New yield.")
    return {"date": match[1], "note": match[2]}


def _revision_text(revision: Revision) -> str:
    return f"{revision.date}: {revision.note}"


def one_of(options: Mapping[str, str], show: Callable[[Any], str | None] = _as_text) -> Notation:
    """A code, which may be typed as itself or as the words that `options` has for it."""

    def read(text: str) -> str | None:
        words = {key_of(part).removesuffix("process") for part in (text, *re.split(r"[()]", text))}
        for code, name in options.items():
            if words & {key_of(code), key_of(name).removesuffix("process")}:
                return code
        if text:
            raise DataError(f"found {quoted(text)}. Write {listing(options.values(), 'or')}.")
        return None

    return Notation(read, show, tuple(show(code) or code for code in options))


def listed(*options: str) -> Notation:
    """Text for which a drop-down offers these."""
    return Notation(fold, options=options)


def ticked(boxes: Mapping[str, str]) -> Notation:
    """Tick boxes, as a list of those that are ticked."""
    box = one_of(boxes)

    def read(text: str) -> list[str]:
        parts = [part for part in re.split(r"[,;\n]", text) if key_of(part)]
        return [key_of(part) if key_of(part) in boxes else box.read(part) for part in parts]

    return Notation(read, lambda keys: ", ".join(boxes[key] for key in keys))


TEXT = Notation(lambda text: text or None)
REQUIRED = Notation(str)
DATE = Notation(lambda text: parse_date(text).isoformat() if text else None)
SCORES = Notation(_scores, scores_text)
ITEMS = Notation(_items, "; ".join)
YES = Notation(_yes, lambda is_so: "Yes" if is_so else None, ("Yes",))
SPREAD = Notation(_distribution, _distribution_text)
CONTACT = Notation(_contact, _contact_text)
REVISION = Notation(_revision, _revision_text)
