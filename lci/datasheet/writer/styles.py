"""The look of a data sheet. A cell's style is a list of these words; later ones win."""

from __future__ import annotations

import math
from typing import Any

from lci.numerals import NEVER_PLAIN, one_format

_BLUE, _PALE, _GREY, _RULE = "#1F4E79", "#DBE8F4", "#566270", "#C9D1DA"

BASE: dict[str, Any] = {"font_name": "Calibri", "font_size": 11, "valign": "top"}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"font_size": 15, "bold": True, "font_color": _BLUE, "valign": "vcenter"},
    "section": {"font_size": 12, "bold": True, "font_color": "#FFFFFF", "bg_color": _BLUE},
    "heading": {"bold": True, "bg_color": _PALE, "text_wrap": True, "valign": "bottom", "bottom": 1},
    "label": {"bold": True, "font_color": _BLUE},
    "note": {"italic": True, "font_color": _GREY},
    "gap": {},
    "tall": {},  # room for a signature
    "end": {"italic": True, "font_color": _GREY, "font_size": 10},
    "quiet": {"font_color": _GREY},
    "bold": {"bold": True},
    "ruled": {"bottom": 1, "bottom_color": _RULE},
    "wrap": {"text_wrap": True, "align": "left", "indent": 1},
    "status": {"align": "left", "indent": 1},
    # Excel would make a date of 3-1, a number of 3,1 and a formula of -a in any other cell.
    "literal": {"num_format": "@"},
    "general": {"num_format": "General"},
    "hidden": {"num_format": ";;;"},
    "quoted": {"quote_prefix": True},
    "number": {"align": "right"},
    "centre": {"align": "center"},
    "computed": {},  # its number format goes by its size
    "scientific": {"num_format": "0.0000E+00", "shrink": True},
    # Five digits while the number stays near its size. Should it fall, it never shows as 0.000.
    **{
        f"size{power}": {"num_format": f"[>={10.0 ** (power - 1):g}]{0:.{4 - power}f};General"}
        for power in range(-3, 5)
    },
    **{f"decimals{count}": {"num_format": f"{0:.{count}f}"} for count in range(1, 6)},
    "small": {"num_format": "0.0####E+00"},
    "share": {"num_format": "0.00%"},
    "factor": {"num_format": "0.00000000000E+00"},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9DB", "border": 1, "border_color": _RULE},
    "adjustable": {"bg_color": "#FFE699", "bold": True},
}
HIGHLIGHTS: dict[str, dict[str, Any]] = {
    "alarm": {"font_color": "#9C0006", "bg_color": "#FFC7CE", "bold": True},
    "changed": {"font_color": "#7F4F00", "bg_color": "#FDE9C4"},
    "void": {"font_color": "#8C8C8C", "font_strikeout": True},
    "refused": {"font_color": "#9C0006", "num_format": '"refused";"refused";"refused"'},
    "chosen": {"bg_color": "#C6E0B4"},
}


def number_style(value: float) -> str:
    """How a computed number is shown: plainly where its size is ordinary, and else with an exponent."""
    if one_format([value], plain_from=1e-3) == NEVER_PLAIN:
        return "scientific"
    if value <= 0 or float(f"{value:.5g}") == float(f"{value:.11g}"):
        return ""
    return f"size{min(math.floor(math.log10(value)), 4)}"
