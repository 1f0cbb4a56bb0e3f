"""The flows on Data Summary. As in NETL's sheets, each Total is a Value times a Parameter Value."""

from __future__ import annotations

from lci.datasheet import columns
from lci.datasheet.writer.grid import Cell, RowContent, keyed_cells, ref
from lci.datasheet.writer.inputs import input_cell
from lci.datasheet.writer.live import VALID, Live, only_if
from lci.engine import Exchange
from lci.model import REFERENCE


def flow_row(live: Live, exchange: Exchange) -> RowContent:
    key, flow, info = exchange.key, exchange.flow, exchange.info
    amount, tree, unit = live.values[key], live.steps[key].tree, ref(f"unit of {key}")
    value = Cell(1.0)
    if flow.amount is not None and info.is_reference:
        value.value, value.formula = amount, ref("reference amount")
    elif flow.amount is not None:
        value = input_cell(amount, live.steps[key])
    value.key = f"value of {key}"
    formula = live.flow_formula(exchange)
    factor = Cell(
        amount if tree else 1.0,
        "computed" if tree else "quiet",
        formula if info.is_reference else only_if(VALID, formula),
        f"parameter of {key}",
    )
    total = f"{ref(f'value of {key}')}*{ref(f'parameter of {key}')}"
    kind = f"{'avoided ' if info.avoided else ''}{info.kind}"
    plain, written = live.formula_texts(key, flow.formula) if flow.formula else (None, None)
    name = Cell(info.with_folder, "bold" if info.tracked else "", key=f"name of {key}")
    own_unit = Cell(flow.unit, key=f"unit of {key}")
    if live.is_blank:  # so that the reference flow is typed once
        name.formula, own_unit.formula, own_unit.style = (
            ref("reference name"),
            ref("reference unit"),
            "general",
        )
    return keyed_cells(columns.FLOWS[info.direction], flow) | {
        columns.PARAMETER: plain,
        columns.WRITTEN: written,
        columns.FLOW: name,
        columns.VALUE: value,
        columns.UNITS: own_unit,
        columns.PARAMETER_VALUE: factor,
        columns.PARAMETER_UNIT: Cell(flow.unit, formula=unit) if tree else None,
        columns.TOTAL: Cell(amount, "computed bold", total, key),
        columns.TOTAL_UNIT: Cell(flow.unit, formula=unit),
        columns.ALLOCATED: _allocated(live, exchange) if live.compiled.shares.method else None,
        columns.TYPE: "reference" if info.is_reference else kind,
        columns.DQI: Cell(columns.DQI.notation.show(flow.dqi), key=f"scores of {key}"),
        columns.COMMENTS: flow.description,
    }


def _allocated(live: Live, exchange: Exchange) -> Cell:
    if exchange.info.is_reference:
        return Cell(live.values[REFERENCE], "computed bold", ref(REFERENCE))
    if exchange.is_product:
        return Cell("co-product", "quiet")
    cell = live.computed(exchange.allocated_key)
    cell.formula, cell.style = only_if("all valid", cell.formula or ""), "computed bold"
    return cell
