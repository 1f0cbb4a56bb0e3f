"""Distributions in ILCD, which has a minimum, a maximum and one percentage to describe them.

The percentage is twice the standard deviation relative to the mean, or the squared geometric one.
openLCA writes and reads the standard deviation, or the geometric one, in its place.
"""

from __future__ import annotations

import math
from xml.etree.ElementTree import Element

from lci.drafts.draft import as_number
from lci.exchange.ilcd.elements import Node, value
from lci.exchange.ilcd.vocabulary import DISTRIBUTIONS, Author
from lci.notices import Notes
from lci.plain_data import Data

_OURS = {theirs: ours for ours, theirs in DISTRIBUTIONS.items()}
_PERCENTAGE = "relativeStandardDeviation95In"


def percentage(number: float) -> str | None:
    """At most five digits, three of them decimals; None if the number does not fit."""
    for decimals in (3, 2, 1, 0):
        text = f"{number:.{decimals}f}"
        if len(text.replace(".", "").lstrip("0")) <= 5:
            return text.rstrip("0").rstrip(".") if decimals else text
    return None


def spread_elements(
    spread: Data, centre: float, limit: str, label: str, notes: Notes
) -> list[Element | None]:
    """`limit` ends the tags of the minimum and maximum: Value for a parameter, Amount for an exchange."""
    if not spread:
        return []
    name, relative = spread["distribution"], None
    if name in ("normal", "lognormal"):
        ratio = (
            spread["gsd"] * spread["gsd"]
            if name == "lognormal"
            else 2 * spread["sd"] / abs(centre or math.nan)
        )
        relative = percentage(100 * ratio) if math.isfinite(ratio) else None
        if relative is None or float(relative) <= (100 if name == "lognormal" else 0):
            notes.loss(
                "ILCD gives a spread as a percentage, which cannot express the distribution of {}, so "
                "that was left out. Enter it in the other tool if you need it.",
                label,
            )
            return []
        notes.amount(
            "ILCD gives the spread of {} as a percentage, which openLCA misreads as the standard "
            "deviation. For openLCA, use --to openlca.",
            label,
        )
    if any(not math.isclose(spread.get(key, centre), centre) for key in ("mode", "mean", "geomean")):
        notes.loss(
            "The distribution of {} is now centred on the value, as ILCD has no other mode or mean. Use "
            "'lci simulate' to draw from the original.",
            label,
        )
    return [
        value(f"minimum{limit}", spread.get("min")),
        value(f"maximum{limit}", spread.get("max")),
        value("uncertaintyDistributionType", DISTRIBUTIONS[name]),
        value(_PERCENTAGE, relative),
    ]


def read_spread(node: Node, centre: float | None, limit: str, author: Author) -> Data:
    """A distribution for `mend` to check; empty if there is none."""
    written = node["uncertaintyDistributionType"].content
    if written in ("", "undefined"):
        return {}
    name, number = _OURS.get(written, written), node.number(_PERCENTAGE) or 0.0
    if name == "normal":
        sd = number if author is Author.OPENLCA else abs(centre or 0.0) * (number / 100) / 2
        return {"distribution": name, "mean": centre, "sd": sd}
    if name == "lognormal":
        gsd = number if author is Author.OPENLCA else math.sqrt(max(number / 100, 0.0))
        return {"distribution": name, "geomean": centre, "gsd": gsd}
    spread = {
        "distribution": name,
        "min": node.number(f"minimum{limit}"),
        "max": node.number(f"maximum{limit}"),
    }
    if name == "triangular":
        mode = as_number(node.attribute("mostLikelyValue") or None)
        spread["mode"] = centre if mode is None else mode
    return spread
