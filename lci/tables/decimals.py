"""Decimal points, decimal commas and thousands separators."""

from __future__ import annotations

import re
from collections.abc import Iterable

from lci.numerals import plain_signs


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<g>[{group} '’])\d{{3}}(?:(?P=g)\d{{3}})*"
    indian = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}" if group == "," else "(?!)"
    plain = rf"(?:\d+[{decimal}]?\d*|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"[-+]?(?:{plain}|(?:{grouped}|{indian})(?:[{decimal}]\d*)?)", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_SEPARATORS = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，＋－", "0123456789.,+-")
_LONGEST = 400


def readings(text: str) -> dict[str, str]:
    """A number's text as `float` takes it, for each decimal mark under which it is a number."""
    if len(text) > _LONGEST:
        return {}
    text = text if text.isascii() else plain_signs(text).translate(_FULL_WIDTH)
    return {
        mark: text.translate(_SEPARATORS[mark])
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


def without_percent(text: str) -> str:
    return text.removesuffix("%").rstrip()


def is_numeric(text: str) -> bool:
    return bool(readings(without_percent(text)))


def shown_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that the texts prove: `0,15` shows a comma, while `3,829` shows nothing."""
    marks: set[str] = set()
    for text in texts:
        may_show_more = "," in text or ("." in text and "." not in marks)
        if may_show_more and len(meanings := readings(without_percent(text))) == 1:
            marks.update(meanings)
    return marks
