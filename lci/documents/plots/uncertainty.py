"""Histograms of a simulation, and tornado charts of a sensitivity analysis."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from lci.analysis import Sensitivity, Simulation
from lci.analysis.sensitivities import Effect
from lci.analysis.simulation import Statistics
from lci.analysis.sweep_result import varies
from lci.documents.plots.canvas import BLUE, GREY, ORANGE, Picture, draw_panels, number_axis, wrapped
from lci.engine import FlowAmount, Variable
from lci.numerals import Readable, rounded, with_unit

_MOST_BARS = 10


def plot_simulation(
    simulation: Simulation, flows: Sequence[int], kind: str, *, keep_constant: bool = False
) -> Picture:
    """A histogram for each of the flows that varies."""
    draws = simulation.draws
    rows = [row for row in flows if keep_constant or varies(draws.amounts[row])] or flows
    summaries = {row: Statistics.of(draws.amounts[row]) for row in rows}

    def draw(panel: Axes, row: int) -> None:
        _histogram(panel, draws.full(draws.amounts[row]), summaries[row], draws.flows[row].unit)

    spreads = {
        row: (own.high - own.low) / (max(abs(own.low), abs(own.high)) or 1) for row, own in summaries.items()
    }
    subtitle = f"{len(draws):,} draws, seed {simulation.seed}."
    return draw_panels(draws.calculator, draws.amounts, spreads, draw, kind, subtitle=subtitle)


def _histogram(panel: Axes, amounts: np.ndarray, summary: Statistics, unit: str) -> None:
    # A few far draws would squeeze all others into one bar.
    reach = summary.high - summary.low
    low, high = amounts.min(), amounts.max()
    if reach:
        low, high = max(low, summary.low - reach), min(high, summary.high + reach)
    if high - low <= 1e-12 * abs(high):
        low, high = low - (abs(low) or 1) / 10, high + (abs(high) or 1) / 10
    counts, edges = np.histogram(amounts, int(np.clip(np.sqrt(len(amounts)), 5, 60)), (low, high))
    panel.axvspan(summary.low, summary.high, color=BLUE, alpha=0.12, linewidth=0, label="95% interval")
    panel.stairs(counts, edges, fill=True, color=BLUE)
    panel.axvline(summary.median, color="black", linewidth=1.2, label="median")
    if low <= summary.mean <= high:
        panel.axvline(summary.mean, color=ORANGE, linestyle="--", linewidth=1.4, label="mean")
    beyond = len(amounts) - int(counts.sum())
    number_axis(panel.xaxis, f"{unit} ({beyond:,} more beyond the axis)" if beyond else unit, 4)
    number_axis(panel.yaxis, "draws")


def plot_sensitivity(
    result: Sensitivity,
    flows: Sequence[int],
    kind: str,
    *,
    keep_constant: bool = False,
    has_heading: bool = True,
) -> Picture:
    """A tornado chart for each of the flows that some parameter changes."""
    ready = result.calculator
    variables = {response.variable.name: response.variable for response in result.responses}
    felt = {row: largest_effects(result, row) for row in flows}
    rows = [row for row in flows if keep_constant or felt[row]] or flows
    place = next(row for row, flow in enumerate(ready.flows) if flow.is_reference)
    reference = FlowAmount.of(ready.flows[place], result.base[place])
    longest = max(len(felt[row]) for row in rows)
    bars = max(1, min(_MOST_BARS, longest))

    def draw(panel: Axes, row: int) -> None:
        effects = felt[row][:bars]
        ends = [end for effect in effects for end in (effect.low, effect.high) if end is not None]
        form = Readable.of([result.base[row], *ends], ready.flows[row].unit, reference)
        _tornado(panel, effects, float(result.base[row]), form)
        panel.set_yticks(range(len(effects)), [_label(variables[e.parameter]) for e in effects], size=8)
        panel.set_ylim(bars - 0.4, -0.6)

    spreads = {row: _swing(result.base[row], felt[row][0]) if felt[row] else 0 for row in rows}
    subtitle = "Each parameter 10% lower and higher, within its allowed range"
    if result.has_ranges:
        subtitle = "Each parameter at its low and high value, or else 10% lower and higher"
    subtitle += f"; the {bars} that matter most." if longest > bars else "."
    base, size = result.base.tolist(), (7.0, 1.4 + 0.32 * bars)
    return draw_panels(
        ready, base, spreads, draw, kind, subtitle=subtitle, size=size, has_heading=has_heading
    )


def largest_effects(result: Sensitivity, row: int) -> list[Effect]:
    return sorted(result.felt(row), key=partial(_swing, result.base[row]), reverse=True)


def _label(variable: Variable) -> str:
    """An upstream parameter stands above its process, which can have a long handle."""
    if not variable.is_parameter or variable.key == variable.step.key:
        return wrapped(variable.name, 30, 2)
    handle, own = variable.owners[0]
    return f"{wrapped(own, 30, 1)}\nin {handle if len(handle) <= 27 else handle[:26] + '…'}"


def _swing(base: float, effect: Effect) -> float:
    ends = [base, *(end for end in (effect.low, effect.high) if end is not None)]
    return round(float(np.ptp(ends)) / (abs(base) or 1), 12)


def _tornado(panel: Axes, effects: Sequence[Effect], base: float, form: Readable) -> None:
    """Each bar ends in the parameter's value there."""
    places = np.arange(len(effects))
    low = form.scale * np.array([0 if effect.low is None else effect.low - base for effect in effects])
    high = form.scale * np.array([0 if effect.high is None else effect.high - base for effect in effects])
    base *= form.scale
    shift = np.where(np.sign(low) * np.sign(high) > 0, 0.16, 0)  # two bars to one side share the row
    for change, sign, colour, label in ((low, -1, ORANGE, "lower"), (high, 1, BLUE, "higher")):
        if effects:
            height = 0.64 - 2 * shift
            bars = panel.barh(
                places + sign * shift, change, height, base, color=colour, label=f"parameter {label}"
            )
            values = [
                with_unit(rounded(e.low_value if sign < 0 else e.high_value, 3), e.unit) for e in effects
            ]
            panel.bar_label(
                bars, [text if x else "" for text, x in zip(values, change, strict=True)], padding=3, size=7
            )
    left, right = min([0, *low, *high]), max([0, *low, *high])
    room = 0.3 * (right - left) or abs(base) / 10 or 1
    panel.axvline(base, color=GREY, linewidth=1)
    panel.set_xlim(base + left - room, base + right + room)
    number_axis(panel.xaxis, f"{form.unit} (base run {rounded(base)})", 4)
    figures = [
        ("–" if effect.elasticity is None else f"{effect.elasticity:+.3g}")
        + ("" if effect.total_order is None else f" ({effect.total_order:.2f})")
        for effect in effects
    ]
    sobol = any(effect.total_order is not None for effect in effects)
    side = panel.secondary_yaxis("right")
    side.set_ticks(places, figures, size=8)
    side.set_ylabel("elasticity\n(total Sobol index)" if sobol else "elasticity", size=8)
