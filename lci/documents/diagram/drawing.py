"""A finished drawing, in the form that each format takes."""

from __future__ import annotations

import base64
import re
from dataclasses import dataclass

from markupsafe import Markup

from lci.documents.diagram.fonts import rasterize

FONTS = "Libertinus Serif, Helvetica, Arial, sans-serif"
_PIXELS_PER_INCH = 180


@dataclass(frozen=True)
class Drawing:
    """SVG whose text is text, and which refers to no other file."""

    source: str

    @staticmethod
    def of_plot(svg: bytes) -> Drawing:
        """From matplotlib's file: in the diagrams' font, and without what would clash within a page."""
        source = re.sub(r'(?s)^.*?(?=<svg)|<metadata>.*?</metadata>|(?<=<g) id="[^"]*"', "", svg.decode())
        return Drawing(re.sub(r"<text [^>]*>", _in_our_font, source).replace('css">*{', 'css">svg *{'))

    @property
    def html(self) -> Markup:
        """Each line of text has a set length, so that it fits its box in whatever font the reader has."""
        return Markup(self.source)

    @property
    def svg(self) -> str:
        """For Typst, whose font is known and needs no such fitting."""
        return re.sub(r' textLength="[^"]*" lengthAdjust="[^"]*"', "", self.source)

    @property
    def png(self) -> bytes:
        """On white, 1170 pixels wide for 6.5 inches."""
        return rasterize(self.svg, _PIXELS_PER_INCH)

    @property
    def address(self) -> str:
        """The PNG picture as a `data:` address."""
        return f"data:image/png;base64,{base64.b64encode(self.png).decode()}"


def _in_our_font(tag: re.Match[str]) -> str:
    """It is narrower than matplotlib's, which leaves room for larger type."""
    larger = re.sub(r"([0-9.]+)px", lambda size: f"{float(size[1]) * 1.1:g}px", tag[0])
    return re.sub(r"'DejaVu Sans'[^;\"]*", FONTS, larger)
