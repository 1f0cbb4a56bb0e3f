"""The flows' intervals, where inputs have distributions."""

from __future__ import annotations

from collections.abc import Iterator

from lci.documents.amount_warnings import messages
from lci.documents.documentation.blocks import Block, Bullets, Column, Paragraph, Row, Table
from lci.documents.documentation.scores import outcomes, with_scores
from lci.documents.documentation.spans import as_built, number, words
from lci.engine import Result
from lci.errors import LciError
from lci.notices import Notice, Notify, Weight
from lci.phrases import listing

_DRAWS = 10_000
_DIGITS = 3  # more would show only the noise of the draws


def intervals(result: Result, notify: Notify) -> Iterator[Block]:
    """The figures of `lci simulate --redraw`, with its number of draws and its seed."""
    compiled = result.compiled
    uncertain = [
        key for key, own in compiled.variables.items() if own.distribution and compiled.reaches_flows(key)
    ]
    fixed = [key for key in uncertain if key in result.overrides]
    if len(fixed) == len(uncertain):
        return
    from lci.analysis.simulation import Statistics, simulate

    try:
        simulation = simulate(result.process, result.overrides, n=_DRAWS, redraw=True)
    except LciError as error:
        reason = error.problems[0].message
        notify(
            Notice(
                f"{compiled.process.handle}: the documentation file has no intervals: {reason}", Weight.LOSS
            )
        )
        yield Paragraph(words(f"The distributions give no intervals: {reason}"))
        return
    rows = []
    for flow, draws in zip(outcomes(result), with_scores(result, simulation.draws.amounts), strict=True):
        spread = Statistics.of(draws)
        if spread.sd:
            numbers = (flow.amount, spread.mean, spread.low, spread.high)
            rows.append(Row([words(flow.label), *(number(x, _DIGITS) for x in numbers), words(flow.unit)]))
    if not rows:
        yield as_built("At the values of this document, no flow depends on an input with a distribution.")
        return
    lead = (
        f"Each input with a distribution was drawn {_DRAWS:,} times, independently and within its allowed "
        "range. Inputs without one count as certain."
    )
    if fixed:
        lead += f" So do those that are set for this document: {listing(fixed)}."
    yield as_built(lead)
    numeric = [Column(title, numeric=True) for title in ("Value", "Mean", "2.5%", "97.5%")]
    note = "95% of the draws lie between the two percentiles. Flows that are not listed do not vary."
    yield Table("Uncertainty of the Flows", [Column("Flow"), *numeric, Column("Unit")], rows, note)
    if warnings := messages(notice for notice in simulation.notices if notice not in result.notices):
        yield Bullets([words(f"Warning: {warning}") for warning in warnings])
