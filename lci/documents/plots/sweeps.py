"""Charts of a sweep: lines for one parameter, a heat map for two, bars for named scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import matplotlib.axis
import numpy as np
from matplotlib.axes import Axes

from lci.analysis.curves import Curve, Scale, curves, moving_axes
from lci.analysis.sweeps import BASE_RUN, Sweep
from lci.documents.plots.canvas import BLUE, GREY, Picture, draw_panels, number_axis, wrapped
from lci.errors import UsageError
from lci.numerals import rounded
from lci.phrases import listing, sentences

_MOST_LINES = 10
_MOST_POINTS = {1: 2000, 2: 200}  # along each axis, by the number of axes
_MOST_MARKED = 25  # of a line's points
_MARKERS = "osv^<>phPX"
_COINCIDING = 0.003  # lines that are nowhere further apart than this share of the panel's height
_FARTHEST_BASE = 2  # a base run more than so many ranges away would squeeze the line into a corner


def plot_sweep(
    plan: Sweep, flows: Sequence[int], kind: str, *, keep_constant: bool = False, relative: bool = False
) -> Picture:
    """A panel for each of the flows that changes."""
    drawn = curves(plan, flows, _MOST_POINTS.get(len(moving_axes(plan)), 0), relative=relative)
    if not drawn.of_flows:
        raise UsageError("these flows are zero in the base run, so plot them without --relative.")
    first, last = drawn.scales[0], drawn.scales[-1]
    rows = [row for row, curve in drawn.of_flows.items() if keep_constant or curve.changes]

    def draw(panel: Axes, row: int) -> None:
        curve = drawn.of_flows[row]
        if first is last and first.names:
            _bars(panel, first, curve)
        elif first is last or (not first.names and last.names and len(last.names) <= _MOST_LINES):
            _lines(panel, first, last, curve)
        else:
            _heat_map(panel, first, last, curve)

    subtitle = drawn.held
    if first.base is not None and not _is_near(first):
        subtitle = sentences(subtitle, f"The base run lies off the axis, at {rounded(first.base)}")
    names = len(last.names or ())
    size = (5.2, max(2.4, 1.3 + 0.3 * names)) if first.names or names > _MOST_LINES else (4.6, 3.3)
    spreads = {row: drawn.of_flows[row].spread for row in rows or drawn.of_flows}
    return draw_panels(plan.ready, drawn.result.amounts, spreads, draw, kind, subtitle=subtitle, size=size)


def _is_near(scale: Scale, ranges: float = _FARTHEST_BASE) -> bool:
    """Whether the base run lies on the scale, or within so many times its range of it."""
    low, high = scale.numbers.min(), scale.numbers.max()
    reach = ranges * (high - low)
    return scale.base is not None and bool(low - reach <= scale.base <= high + reach)


def _mark_base(panel: Axes, x: float | None, y: float | None) -> None:
    if x is not None and y is not None:
        panel.plot(x, y, "D", color="black", mec="white", ms=7, zorder=3, clip_on=False, label=BASE_RUN)


def _bars(panel: Axes, scale: Scale, curve: Curve) -> None:
    amounts = curve.values[:, 0]
    panel.barh(scale.numbers, amounts, height=0.6, color=BLUE)
    if curve.base is not None:
        panel.axvline(curve.base, color=GREY, linestyle="--", linewidth=1, label=BASE_RUN)
    _along(panel.yaxis, scale)
    number_axis(panel.xaxis, curve.unit, 3)
    panel.set_ylim(len(amounts) - 0.4, -0.6)
    # The figures stand beside the panel, where no line can cross them.
    figures = panel.secondary_yaxis("right")
    figures.set_ticks(scale.numbers, [rounded(amount) for amount in amounts], size=8)
    figures.tick_params(length=0)
    figures.spines["right"].set_visible(False)


def _lines(panel: Axes, along: Scale, between: Scale, curve: Curve) -> None:
    points = len(along.numbers)
    note = ""
    if between.names:
        groups = _coinciding(curve)
        for group in groups:
            for turn, place in enumerate(group):
                # A label that starts with _ would be left out of the legend.
                label = " " + wrapped(f"{between.title} {between.names[place]}", 50, 1)
                # Lines that coincide take turns, dash by dash.
                dashes = (4 * turn, (4, 4 * (len(group) - 1))) if len(group) > 1 else "solid"
                amounts = curve.values[:, place]
                style: dict[str, Any] = {"color": f"C{place}", "marker": _MARKERS[place], "fillstyle": "none"}
                panel.plot([], [], label=label, **style)
                every = 1 if np.isnan(amounts).any() else max(1, points // 6)
                panel.plot(
                    along.numbers, amounts, linestyle=dashes, ms=4 + 3 * turn, markevery=every, **style
                )
        together = (listing(between.names[place] for place in group) for group in groups if len(group) > 1)
        note = sentences(*(f"{names} coincide" for names in together))
    else:
        panel.plot(
            along.numbers, curve.values, color=BLUE, marker="o" if points <= _MOST_MARKED else "", ms=3.5
        )
    if _is_near(along):
        _mark_base(panel, along.base, curve.base)
    _along(panel.xaxis, along)
    if note:
        panel.set_xlabel(f"{panel.get_xlabel()}\n{wrapped(note, 52)}")
    number_axis(panel.yaxis, curve.unit)
    panel.grid()


def _coinciding(curve: Curve) -> list[list[int]]:
    """The places of the lines, in groups that would hide one another."""
    lines, nearness = curve.values.T, _COINCIDING * np.ptp(curve.known)
    groups: list[list[int]] = []
    for place, line in enumerate(lines):
        for group in groups:
            if np.allclose(line, lines[group[0]], rtol=0, atol=nearness, equal_nan=True):
                group.append(place)
                break
        else:
            groups.append([place])
    return groups


def _heat_map(panel: Axes, across: Scale, up: Scale, curve: Curve) -> None:
    mesh = panel.pcolormesh(across.numbers, up.numbers, curve.values.T, shading="nearest", rasterized=True)
    number_axis(panel.figure.colorbar(mesh, ax=panel).ax.yaxis, curve.unit)
    if _is_near(across, 0) and _is_near(up, 0):
        _mark_base(panel, across.base, up.base)
    for axis, scale in ((panel.xaxis, across), (panel.yaxis, up)):
        _along(axis, scale)
        if not scale.names and len(scale.numbers) <= 5:
            axis.set_ticks(scale.numbers, [rounded(number) for number in scale.numbers])
    if across.names:
        panel.tick_params(axis="x", labelrotation=90)


def _along(axis: matplotlib.axis.Axis, scale: Scale) -> None:
    if scale.names:
        axis.set_ticks(scale.numbers, [wrapped(name, 28, 2) for name in scale.names])
        axis.set_label_text(wrapped(scale.title, 30, 2))
    else:
        number_axis(axis, scale.title, 4)
        if scale.title in scale.axis.labels and len(scale.numbers) <= _MOST_MARKED:  # no year 2022.5
            ticks = scale.numbers[:: 1 + (len(scale.numbers) - 1) // 7]
            axis.set_ticks(ticks, [rounded(number, 7) for number in ticks])
