"""Labelled shapes and arrows as SVG. Lengths are in points."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Sequence
from functools import cache
from html import escape
from typing import Literal

from lci.documents.diagram.drawing import FONTS, Drawing

WIDTH = 468  # the text width of a letter page
FONT_SIZE = 8.5
LINE = 10.0
SLANT = 7.0
INK, GREY = "#1c2530", "#566270"

Shape = Literal["operation", "boundary", "elsewhere", "product", "nature"]
Point = tuple[float, float]

# The widths of characters, as shares of the font's size
_ADVANCES = {
    "ijl'|": 0.22,
    " .,:;![]/ftI": 0.28,
    "()-r": 0.33,
    "cksvxyzJ": 0.5,
    "FTZ<>+−=": 0.6,
    "w&": 0.7,
    "GOQ": 0.78,
    "mM%": 0.85,
    "W@…": 1.0,
}
_BOLD = 1.08
_PAINT: dict[Shape, str] = {
    "operation": 'fill="#dbe8f4" stroke="#1f4e79"',
    "boundary": 'rx="6" fill="#f7fafd" stroke="#1f4e79" stroke-dasharray="5 3"',
    "elsewhere": 'fill="#fdf1d8" stroke="#a8741a"',
    "product": 'rx="8" fill="#ffffff" stroke="#1f4e79"',
    "nature": 'rx="3" fill="#eef6ec" stroke="#7fa678"',
}


def text_width(text: str, style: str = "") -> float:
    """In a font like Arial. Typst's is narrower, and a browser fits the font that it has to this width."""
    return FONT_SIZE * (_BOLD if style == "bold" else 1) * sum(map(_advance, text))


@cache
def _advance(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    listed = (width for characters, width in _ADVANCES.items() if character in characters)
    return next(listed, 0.7 if character.isupper() else 0.56)


def wrap(text: str, width: float, most: int, style: str = "") -> list[str]:
    """A text in at most `most` lines, with an ellipsis if it is cut."""
    lines: list[str] = []
    while text and len(lines) < most:
        fitting = _fitting(text, width, style)
        if fitting < len(text) and len(lines) == most - 1:
            return [*lines, text[: _fitting(text, width - text_width("…", style), style)].rstrip(" ,;") + "…"]
        if fitting < len(text) and (space := text.rfind(" ", 0, fitting + 1)) > 0:
            fitting = space
        lines.append(text[:fitting])
        text = text[fitting:].lstrip()
    return lines


def _fitting(text: str, width: float, style: str) -> int:
    for index, character in enumerate(text):
        if (width := width - text_width(character, style)) < 0:
            return index
    return len(text)


class Canvas:
    def __init__(self) -> None:
        self.parts: list[str] = []

    def shape(self, shape: Shape, x: float, y: float, width: float, height: float) -> None:
        if shape == "elsewhere":
            right, bottom = x + width, y + height
            corners = [(x + SLANT, y), (right - SLANT, y), (right, bottom), (x, bottom)]
            outline = f'polygon points="{_points(corners)}"'
        else:
            outline = f'rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}"'
        self.parts.append(f'<{outline} {_PAINT[shape]} stroke-width="0.8"/>')

    def text(self, text: str, x: float, top: float, *, anchor: str = "start", style: str = "") -> None:
        """One line, with its `start`, `middle` or `end` at x. `style` is `bold`, `note` or nothing."""
        look = {"bold": ' font-weight="bold"', "note": f' font-style="italic" fill="{GREY}"'}.get(style, "")
        place = f'x="{x:g}" y="{top + 0.78 * LINE:g}" text-anchor="{anchor}"'
        length = f'textLength="{text_width(text, style):.1f}" lengthAdjust="spacingAndGlyphs"'
        self.parts.append(f"<text {place} {length}{look}>{escape(text)}</text>")

    def line(self, *points: Point, colour: str = GREY, width: float = 0.8, dashes: str = "") -> None:
        look = f'stroke="{colour}" stroke-width="{width}"' + (
            f' stroke-dasharray="{dashes}"' if dashes else ""
        )
        self.parts.append(f'<polyline points="{_points(points)}" fill="none" {look}/>')

    def dot(self, centre: Point, colour: str, corners: int = 16) -> None:
        x, y = centre
        angles = (math.tau * corner / corners for corner in range(corners))
        outline = [(round(x + 2.7 * math.sin(a), 2), round(y - 2.7 * math.cos(a), 2)) for a in angles]
        self.parts.append(f'<polygon points="{_points(outline)}" fill="{colour}"/>')

    def arrow(self, start: Point, tip: Point) -> None:
        """An arrow that points right or down."""
        x, y = tip
        base, across = ((x - 5, y), (0.0, 2.5)) if start[1] == y else ((x, y - 5), (2.5, 0.0))
        head = [tip, *((base[0] + side * across[0], base[1] + side * across[1]) for side in (1, -1))]
        self.line(start, base)
        self.parts.append(f'<polygon points="{_points(head)}" fill="{GREY}"/>')

    def drawing(self, height: float) -> Drawing:
        svg = "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}pt" height="{height:g}pt" '
                f'viewBox="0 0 {WIDTH} {height:g}" font-size="{FONT_SIZE}" fill="{INK}" '
                f'font-family="{FONTS}">',
                f'<rect width="{WIDTH}" height="{height:g}" fill="#ffffff"/>',
                *self.parts,
                "</svg>",
            ]
        )
        return Drawing(svg)


def _points(points: Sequence[Point]) -> str:
    return " ".join(f"{x:g},{y:g}" for x, y in points)
