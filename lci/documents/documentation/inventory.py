"""The parts on flows: the tracked ones, the flow table, and allocation."""

from __future__ import annotations

from collections.abc import Iterator

from lci.documents.documentation.blocks import (
    Block,
    Bullets,
    Column,
    Paragraph,
    Row,
    Span,
    Style,
    Table,
    Text,
)
from lci.documents.documentation.repeats import repeated, shared_and_own, under_titles
from lci.documents.documentation.spans import cited, published, stacked, value, words
from lci.engine import Exchange, Result
from lci.formula import Name
from lci.model import Direction, Process
from lci.model.pedigree import Legend, scores_text
from lci.phrases import sentences

METHODS = {
    "mass": "by mass",
    "energy": "by energy content",
    "price": "by economic value",
    "factors": "by given factors",
    "physical": "by given physical factors",
    "economic": "by given economic factors",
    "causal": "by causal factors for each flow",
}
_FEWEST_COPIED = 4
_BASES = {"mass": "Mass", "energy": "Energy", "price": "Value"}


def tracked_flows(result: Result, direction: Direction) -> list[Block]:
    tracked = [e for e in result.compiled.exchanges if e.info.tracked and e.info.direction == direction]
    shared = repeated(exchange.flow.description for exchange in tracked)
    groups: dict[str, list[Exchange]] = {}
    for exchange in tracked:
        title, _ = shared_and_own(exchange.flow.description, shared)
        groups.setdefault(title or exchange.key, []).append(exchange)
    entries = [
        stacked(*(_name(exchange, "bold") for exchange in group), words(group[0].flow.description, "italic"))
        for group in groups.values()
    ]
    return [Bullets(entries) if entries else Paragraph(words("None."))]


def _name(exchange: Exchange, style: Style) -> Text:
    info = exchange.info
    role = "waste" if info.kind == "waste" else ""
    if info.is_reference:
        role = "reference flow"
    elif info.avoided:
        role = f"avoided {info.kind}"
    elif exchange.is_product:
        role = "co-product" if info.direction == "output" else "waste treated"
    return [Span(info.flow, style), *([Span(f" ({role})")] if role else [])]


def copied_parameters(result: Result) -> dict[str, str]:
    """By a flow's key, the parameter that is its whole formula, if there are enough of them for a column.

    The flow table names those parameters, and the flows need no equation.
    """
    compiled, parameters = result.compiled, {}
    for exchange in compiled.exchanges:
        tree = compiled.steps[exchange.key].tree
        is_listed_as_is = exchange.key in compiled.row_keys and not exchange.flow.published
        if is_listed_as_is and isinstance(tree, Name) and tree.name in result.process.parameters:
            parameters[exchange.key] = tree.name
    return parameters if len(parameters) >= _FEWEST_COPIED else {}


def flow_table(result: Result) -> Iterator[Block]:
    compiled = result.compiled
    exchanges = {compiled.allocated.get(e.key, e.key): e for e in compiled.exchanges}
    listed = [(key, exchanges[key]) for key in compiled.row_keys]
    scores = {key: scores_text(exchange.flow.dqi) for key, exchange in listed}
    scored = any(scores.values())
    further = {"DQI": scores, "Equal to": copied_parameters(result)}
    further = {title: texts for title, texts in further.items() if any(texts.values())}
    rows = []
    for direction in ("input", "output"):
        side = [(key, exchange) for key, exchange in listed if exchange.info.direction == direction]
        shared = repeated(text for _, exchange in side for text in _about(exchange))
        titled = (
            _flow_row(result, key, exchange, shared, [texts.get(key) for texts in further.values()])
            for key, exchange in side
        )
        rows += under_titles(titled, first=f"{direction.title()}s")
    columns = [Column("Flow"), Column("Value", numeric=True), Column("Unit"), *map(Column, further)]
    note = sentences(
        "Tracked flows are in bold. Their values do not include the flows of the processes that they link to",
        compiled.shares.method and "Values are the reference product’s share, after allocation",
        "DQI: data quality indicators, as explained under Data Quality" if scored else "",
    )
    reference = value(result, "reference", 7, unit=True)
    yield Paragraph([Span("All values are per "), reference, Span(f" of {result.reference.name}.")])
    yield Table("Unit Process Input and Output Flows", columns, rows, note)


def quality_legend(process: Process) -> Iterator[Block]:
    """What the data quality scores of the flows and of the process mean; nothing if it has none."""
    metadata = process.metadata
    legends = [Legend(metadata.flow_dqi_system)] if any(flow.dqi for *_, flow in process.flows()) else []
    legends += [Legend(metadata.dqi_system, of_flows=False)] if metadata.dqi else []
    columns = [Column("Indicator"), *(Column(f"Score {score}") for score in range(1, 6))]
    for legend in legends:
        yield Paragraph(words(legend.text))
        rows = [Row([words(name, "bold"), *map(words, texts)]) for name, texts in legend.criteria.items()]
        if rows:
            yield Table(f"Criteria for the {'Flow' if legend.of_flows else 'Process'} Scores", columns, rows)


def _about(exchange: Exchange) -> tuple[str, str]:
    """A flow's category, unless its name has it, and its description, unless Section I has it."""
    flow, info = exchange.flow, exchange.info
    category = "" if info.with_folder == flow.flow else f"Category: {flow.folder}"
    return category, "" if info.tracked else flow.description or ""


def _flow_row(
    result: Result, key: str, exchange: Exchange, shared: set[str], further: list[str | None]
) -> tuple[str, Row]:
    """The row, after the title that it stands under: its side, and what it has `shared` with other rows."""
    about = _about(exchange)
    side = f"{exchange.info.direction.title()}s"
    common = [text for text in about if text in shared]
    flow, tracked = exchange.flow, exchange.info.tracked
    style: Style = "bold" if tracked else ""
    before = " before allocation" if key != exchange.key else ""
    remarks = sentences(
        *(text for text in about if text not in shared),
        flow.cas and f"CAS {flow.cas}",
        flow.provider and f"Provider: {flow.provider}",
        flow.uncertainty and f"Uncertainty{before}: {flow.uncertainty}",
        cited(flow.source),
        None if flow.formula else published(result, result.compiled.steps[exchange.key], flow.published),
    )
    cells = [
        stacked(_name(exchange, style), words(remarks, "note")),
        [value(result, key, style=style)],
        words(flow.unit, style),
        *(words(text, style) for text in further),
    ]
    return " · ".join([side, *common]), Row(cells)


def allocation(result: Result) -> Iterator[Block]:
    shares = result.compiled.shares
    if shares.method:
        lead = f"Inputs and releases are shared between the products {METHODS[shares.method]}."
        yield Paragraph(words(lead))
    elif len(shares.products) > 1:
        lead = "The process has several products but names no allocation method, so the reference product"
        yield Paragraph(words(f"{lead} carries all inputs and releases, and the others carry none."))
    if description := words(result.process.allocation.description):
        yield Paragraph(description)
    if shares.method:
        yield _products(result)
        yield from _before_and_after(result)
    if avoided := [exchange for exchange in result.compiled.exchanges if exchange.info.avoided]:
        lead = "These flows replace the same amount from another process. When processes are linked, that"
        yield Paragraph(
            words(f"{lead} process’s flows are subtracted as a credit; the values here hold none.")
        )
        yield Bullets([[*_name(e, "bold"), Span(": "), value(result, e.key, unit=True)] for e in avoided])


def _products(result: Result) -> Table:
    shares = result.compiled.shares
    basis = _BASES.get(shares.method or "")
    rows = []
    for product in shares.products:
        key = shares.key(product)
        cells = [_name(product, ""), [value(result, product.key, unit=True)]]
        cells += [[value(result, f"{shares.method} of {product.key}", unit=True)]] if basis else []
        rows.append(Row([*cells, [value(result, key) if key else Span("by flow")]]))
    numeric = (Column(title, True) for title in ("Amount", basis, "Factor") if title)
    return Table("Allocation Factors", [Column("Product"), *numeric], rows)


def _before_and_after(result: Result) -> Iterator[Table]:
    shares = result.compiled.shares
    rows = []
    for flow in (exchange for exchange in result.compiled.exchanges if not exchange.is_product):
        keys = (flow.key, shares.key(shares.products[0], flow) or "", flow.allocated_key)
        name = words(f"{flow.info.with_folder} ({flow.info.direction})")
        rows.append(Row([name, *([value(result, key)] for key in keys), words(flow.info.unit)]))
    columns = [
        Column("Flow"),
        *(Column(title, True) for title in ("Before", "Factor", "After")),
        Column("Unit"),
    ]
    if rows:
        note = f"The factor and the amount after allocation are those of {result.reference.name}."
        yield Table("Amounts Before and After Allocation", columns, rows, note)
