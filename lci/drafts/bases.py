"""A unit's basis, such as the N of `kg N`, in the comment that stands in for it in other tools."""

import re

from lci.units import without_basis

BASIS = "Given as {}."  # in an exchange's comment, as no format has a field for a unit's basis
_BASIS = re.compile(r" ?Given as (\S+ [^\n]{1,40}?)\.(?!\S)")


def with_basis(unit: str, comment: str) -> tuple[str, str]:
    """An exchange's unit with the basis that its comment states, and the rest of the comment."""
    match = _BASIS.search(comment)
    if match is None or (plain := without_basis(match[1])) == match[1]:
        return unit, comment
    basis = " ".join(word for word in match[1].split() if word not in plain.split())
    return f"{unit} {basis}", comment.replace(match[0], "", 1).strip()
