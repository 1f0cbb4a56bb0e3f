"""What all charts share: a titled page of panels, one a flow, that gives the same bytes on every run."""

from __future__ import annotations

import io
import math
import textwrap
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, MaxNLocator

from lci.analysis.curves import chart_title, most_changing
from lci.analysis.flow_rows import scores
from lci.analysis.sweep_result import per_reference
from lci.engine import Calculator
from lci.errors import UsageError
from lci.formula import Value
from lci.notices import Notice, Weight, about_amounts
from lci.phrases import count

BLUE, ORANGE, GREY = "#0072b2", "#e69f00", "#444444"  # told apart with any colour vision

_WARNING_COLOUR = "#8a3b00"
_LEGEND_LINE = 0.17  # inches
_STYLE = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "lci",
    "font.size": 9,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
}


@dataclass(frozen=True)
class Picture:
    data: bytes
    notices: tuple[Notice, ...]


def picture_format(path: Path) -> str:
    if path.suffix.lower() not in (".png", ".svg"):
        raise UsageError("a plot's file name must end in .png or .svg.", file=path)
    return path.suffix.lower()[1:]


def wrapped(text: str, width: int, lines: int = 3) -> str:
    """A label of a few lines. One that is too long loses its middle, as its end often tells it apart."""
    text = "".join(letter if letter.isprintable() else " " for letter in text).strip()
    parts = textwrap.wrap(text, width)
    if len(parts) > lines:
        parts = [*parts[: lines - 1], f"…{text[1 - width :]}"]
    return "\n".join(parts)


class _Whole(Formatter):
    """Each tick's whole number: a power of ten or an offset in a corner is too easily missed."""

    def format_ticks(self, values: list[float]) -> list[str]:
        largest = max(map(abs, values), default=0)
        if len(values) < 2 or values[0] == values[1]:
            return [self(value) for value in values]
        step = abs(values[1] - values[0])
        last = math.floor(math.log10(step) + 1e-6)
        last -= abs(step / 10**last - round(step / 10**last)) > 0.1  # a step of 2.5
        if 0.01 <= largest < 1e6:
            form = f".{max(0, -last)}f"
        else:
            form = f".{max(0, math.floor(math.log10(largest) + 1e-9) - last)}E"
        return ["0" if abs(value) < step * 1e-6 else format(value, form) for value in values]

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:.6g}"


def number_axis(axis: Any, label: str, ticks: int = 5) -> None:
    axis.set_label_text(wrapped(label, 42, 2))
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 2.5, 5, 10], min_n_ticks=3))
    axis.set_major_formatter(_Whole())


def _warning(notices: Iterable[Notice]) -> str:
    """The first doubt about the amounts, since a picture is passed on without the terminal's notices."""
    doubts = about_amounts(notices)
    number = f" 1 of {len(doubts)}" if len(doubts) > 1 else ""
    return (
        f"Warning{number}: {doubts[0].problem.facts.get('outcome') or doubts[0].problem.message}"
        if doubts
        else ""
    )


def draw_panels(
    ready: Calculator,
    amounts: Sequence[Value],
    spreads: Mapping[int, float],
    draw: Callable[[Axes, int], None],
    kind: str,
    *,
    subtitle: str = "",
    size: tuple[float, float] = (4.6, 3.3),
    has_heading: bool = True,
) -> Picture:
    """One panel for each flow in `spreads`, which says how much it changes; of too many, the largest."""
    rows = most_changing(ready, spreads)
    notices = []
    if len(rows) < len(spreads):
        shown = f"the {len(rows)} of {count(len(spreads), 'flow')} that change most"
        notices.append(Notice(f"the plot shows {shown}. Pick others with --flow.", Weight.LOSS))
        subtitle = f"{subtitle} Shown are {shown}."
    covers = {f"Scores are {score.covers}." for row, score in scores(ready).items() if row in rows}
    heading = (ready.process.name, per_reference(ready, amounts), subtitle, *covers) if has_heading else ()
    doubts = ready.notices if has_heading else ()
    titles = [chart_title(ready, row) for row in rows]
    picture = draw_page(heading, doubts, titles, lambda panel, n: draw(panel, rows[n]), kind, size)
    return Picture(picture.data, (*notices, *picture.notices))


def draw_page(
    heading: Sequence[str],
    doubts: Iterable[Notice],
    titles: Sequence[str],
    draw: Callable[[Axes, int], None],
    kind: str,
    size: tuple[float, float],
) -> Picture:
    """A panel of this size for each title, which `draw` fills by its number, and one legend for all."""
    notices = []
    across = min(len(titles), 2 if len(titles) == 4 or size[0] > 6 else 3)
    down = math.ceil(len(titles) / across)
    width = max(size[0] * across, 6.4)
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warning = wrapped(
            textwrap.shorten(_warning(doubts), int(width * 29), placeholder=" …"), int(width * 16.5)
        )
        foot = 0.1 + 0.13 * len(warning.splitlines()) if warning else 0.0  # inches
        height = size[1] * down + (1.1 if heading else 0.1) + foot
        page = Figure((width, height))
        page.set_layout_engine("constrained", w_pad=0.1, h_pad=0.08)
        page.supxlabel(warning, size=7.5, color=_WARNING_COLOUR, visible=bool(warning))
        figure = page.add_subfigure(page.add_gridspec()[0])
        if lines := [wrapped(text, int(width * 11.5), 2) for text in heading if text]:
            figure.suptitle("\n".join(lines), size=10.5)
        for place, title in enumerate(titles):
            panel = figure.add_subplot(down, across, place + 1)
            panel.set_title(wrapped(title, 40), weight="bold", size=9)
            draw(panel, place)
        legend: dict[str, Any] = {}
        for axes in figure.axes:
            handles, labels = axes.get_legend_handles_labels()
            legend.update(zip(labels, handles, strict=True))
        if legend:
            columns = max(
                1,
                int(
                    width * 11 / (8 + 0.8 * max(len(line) for label in legend for line in label.splitlines()))
                ),
            )
            columns = math.ceil(len(legend) / math.ceil(len(legend) / columns))  # so that the rows are even
            lines_down = sum(len(label.splitlines()) for label in legend) / columns
            page.set_figheight(height + _LEGEND_LINE * max(0, lines_down - 3))
            figure.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=columns)
        stream = io.BytesIO()
        page.savefig(stream, format=kind, dpi=150, metadata={"Date": None} if kind == "svg" else None)
    if kind == "png" and any("missing from font" in str(warning.message) for warning in caught):
        message = "the plot's font lacks some letters in the names. An .svg file shows them."
        notices.append(Notice(message, Weight.LOSS))
    return Picture(stream.getvalue(), tuple(notices))
