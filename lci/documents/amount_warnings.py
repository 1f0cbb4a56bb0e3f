"""The warnings about amounts, for readers who never see the terminal."""

from __future__ import annotations

from collections.abc import Iterable

from lci.engine import Result
from lci.model import OPEN_POINTS
from lci.notices import Notice, about_amounts


def messages(notices: Iterable[Notice]) -> list[str]:
    """What the notices about amounts say. Their places are left out: a path means nothing to the reader."""
    return list(dict.fromkeys(notice.problem.message for notice in about_amounts(notices)))


def first_page_warnings(result: Result) -> list[str]:
    """All but the open points, and what a score leaves out, which stands with that score."""
    with_scores = set(result.left_out)
    return messages(n for n in result.notices if n.topic != OPEN_POINTS and n not in with_scores)
