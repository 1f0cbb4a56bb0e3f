"""A flow's name, folder and kind, from the label that a workbook gives it."""

from __future__ import annotations

import re

from lci.model import Kind, split_folder
from lci.model.flows import implied_kind
from lci.phrases import fold, one_line

_ELEMENTARY = re.compile(r"emission|resource|elementary|\bto (\w+ )?(air|water|soil)", re.IGNORECASE)


def flow_names(label: str) -> dict[str, str | None]:
    """`flow` and `category`, from `Name [folder]` or from a path such as `Elementary Flows/air/Name`."""
    label = one_line(label)
    if re.match(r"(elementary|technosphere) flows ?/", label, re.IGNORECASE):
        # A slash within brackets belongs to the name.
        *folders, name = (part.strip() for part in re.split(r"/(?![^()\[\]]*[)\]])", label))
        return {"flow": name, "category": "/".join(folders)}
    return {"flow": label, "category": None}


def folder_kind(label: str) -> Kind | None:
    """The kind of a flow, where its folder tells."""
    names = flow_names(label)
    folder = names["category"] or split_folder(names["flow"] or "")[1] or ""
    if kind := implied_kind(names["flow"] or "", names["category"]):
        return kind
    if _ELEMENTARY.search(folder):
        return "elementary"
    return "product" if fold(folder).startswith("technosphere") else None
