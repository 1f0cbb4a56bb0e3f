"""Bars stacked by stage, or by any other parts: burdens above the axis, credits below, and the net marked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes

from lci.analysis.contributions import Contributions, Ends
from lci.analysis.curves import MOST_CHARTS
from lci.analysis.splits import OTHER_BURDENS, OTHER_CREDITS, Part, rest_of
from lci.documents.plots.canvas import GREY, Picture, draw_page, number_axis, wrapped
from lci.errors import UsageError
from lci.notices import Notice, Weight
from lci.numerals import Readable, rounded

# Told apart with any colour vision, and light enough for dark text.
_COLOURS = ("#56b4e9", "#e69f00", "#2fb58f", "#cc79a7", "#f0e442", "#e8793a", "#4d94c4", "#b5a58c", "#a99ee0")
_OF_THE_REST = {OTHER_BURDENS: "#bbbbbb", OTHER_CREDITS: "#e0e0e0"}
_MOST_BARS = 24
_ROOM_FOR_TEXT = 0.05  # of the axis


@dataclass(frozen=True)
class _Bar:
    label: str
    parts: Sequence[Part]
    ends: Ends | None


def plot_contributions(result: Contributions, kind: str, *, has_heading: bool = True) -> Picture:
    """A panel for each score or flow, and in it a bar for each case and side."""
    splits, sides = result.splits[:MOST_CHARTS], result.side_names
    cases = result.cases or {"": result}
    if (width := len(cases) * len(sides)) > _MOST_BARS:
        raise UsageError(
            f"a plot has room for {_MOST_BARS} bars, not {width:,}. Write a table with -o instead."
        )
    panels = [
        [
            _Bar(
                ", ".join(filter(None, [side if sides[1:] or not name else "", name])),
                own.side(bool(n)),
                ends,
            )
            for name, own in ((name, case.splits[number]) for name, case in cases.items())
            for n, (side, ends) in enumerate(zip(sides, own.sides or [own.ends], strict=True))
        ]
        for number in range(len(splits))
    ]
    colours = dict(zip(_largest(panels), _COLOURS, strict=False))
    reference = result.result.reference

    def draw(panel: Axes, number: int) -> None:
        amounts = [part.amount for bar in panels[number] for part in bar.parts]
        _stack(panel, panels[number], colours, Readable.of(amounts, splits[number].unit, reference))

    per = f"Per {rounded(reference.amount, 7)} {reference.unit} of {reference.name}, cradle to gate"
    heading = (result.result.process.name, f"{per}, by {result.by.replace('tree', 'input')}")
    titles = [
        f"{split.title} ({split.name})" if split.title not in split.name else split.name for split in splits
    ]
    size = (max(4.2, 1.4 + 1.05 * width), 3.6)
    picture = draw_page(
        heading if has_heading else (), result.notices if has_heading else (), titles, draw, kind, size
    )
    if len(splits) == len(result.splits):
        return picture
    notice = Notice(f"the plot shows the first {len(splits)} results. Pick others with --flow.", Weight.LOSS)
    return Picture(picture.data, (*picture.notices, notice))


def _largest(panels: Sequence[Sequence[_Bar]]) -> list[str]:
    """The parts that get a colour of their own, in their order."""
    shares: dict[str, float] = {}
    for part in (part for bars in panels for bar in bars for part in bar.parts if part.amount):
        shares[part.name] = max(shares.get(part.name, 0.0), abs(part.share))
    largest = sorted(shares.keys() - _OF_THE_REST.keys(), key=lambda name: (-shares[name], name))
    return [name for name in shares if name in largest[: len(_COLOURS)]]


def _stack(panel: Axes, bars: Sequence[_Bar], colours: dict[str, str], form: Readable) -> None:
    tops = [sum(part.amount for part in bar.parts if part.amount > 0) for bar in bars]
    bottoms = [sum(part.amount for part in bar.parts if part.amount < 0) for bar in bars]
    ends = [end for bar in bars if bar.ends for end in (bar.ends.low, bar.ends.high)]
    low, high = (form.scale * pick([0.0, *tops, *bottoms, *ends]) for pick in (min, max))
    span = high - low or 1.0
    for place, bar in enumerate(bars):
        stacked = {True: 0.0, False: 0.0}
        rest = rest_of([part for part in bar.parts if part.name not in colours])
        for part in (*(part for part in bar.parts if part.name in colours), *rest):
            height, start = part.amount * form.scale, stacked[part.amount > 0]
            colour, label = (colours | _OF_THE_REST)[part.name], wrapped(part.name, 44, 1)
            panel.bar(
                place,
                height,
                0.46,
                start,
                color=colour,
                edgecolor="white",
                linewidth=0.5,
                label=f" {label}" if label.startswith("_") else label,
            )
            if abs(height) > _ROOM_FOR_TEXT * span:
                panel.text(
                    place, start + height / 2, form.short(part.amount), ha="center", va="center", size=8
                )
            stacked[part.amount > 0] += height
        net, beside = sum(stacked.values()), place + 0.3
        if bar.ends and bar.ends.low != bar.ends.high:
            own = [bar.ends.low * form.scale, bar.ends.high * form.scale]
            panel.plot([beside] * 2, own, color=GREY, marker="_", ms=8, linewidth=1.2, label="Low to high")
            for end in (end for end in own if abs(end - net) > _ROOM_FOR_TEXT * span):
                panel.text(
                    beside + 0.06, end, form.short(end / form.scale), va="center", size=7.5, color=GREY
                )
        panel.plot([beside], [net], "D", color="black", ms=5, label="Net")
        panel.text(beside + 0.06, net, form.short(net / form.scale), va="center", size=8, weight="bold")
    panel.axhline(0, color="black", linewidth=0.8)
    panel.set_xticks(range(len(bars)), [wrapped(bar.label, 16 if bars[2:] else 26) for bar in bars])
    margin = max(0.0, (3 - len(bars)) * 0.3)
    panel.set_xlim(-0.45 - margin, len(bars) - 0.25 + margin)
    panel.set_ylim(low - 0.05 * span * (low < 0), high + 0.05 * span)
    panel.grid(axis="y")
    number_axis(panel.yaxis, form.unit)
