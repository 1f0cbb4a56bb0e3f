"""What a table's rows say about each flow: its side, kind and unit, and which is the reference."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from lci.errors import DataError
from lci.model import Direction, Kind, split_folder
from lci.model.flows import implied_kind
from lci.notices import Notes, Weight
from lci.numerals import NUMBER, exact, parse_number
from lci.phrases import fold, listing, one_line, quoted
from lci.plain_data import Data, filled
from lci.substances import meaning_of
from lci.tables.excel_formula import tokens_of
from lci.units import UnitSystem
from lci.workbooks.captions import label_and_unit
from lci.workbooks.flow_columns import unit_in
from lci.workbooks.flow_lists import TOTAL, FlowList, FlowRow, direction_in
from lci.workbooks.flow_names import flow_names
from lci.workbooks.reference_flow import Basis, Rate, is_same_flow
from lci.workbooks.spots import Spot

_REFERENCE = re.compile(r"\b(reference( flow| product)?|functional unit|main product)\b", re.IGNORECASE)
_REFERENCE_LINE = re.compile(
    rf"(?:reference (?:flow|product)|functional unit)\W*(?:per )?({NUMBER}) ?(\S+) (?:of )?(.+)",
    re.IGNORECASE,
)
_SUMS_UP = re.compile(r"((sub-?|grand )?total|sum|all|overall)\b|$", re.IGNORECASE)
_SCALE = re.compile(r"thousands?|millions?|billions?|['’]000|000s|[x×] ?10\S*\d|\b1e\d", re.IGNORECASE)
_PER_PERIOD_OR_AREA = re.compile(r"/ ?(yr|year|a|month|d|day|h|hr|hour|ha|ac|acre)\b")
_PLACE = re.compile(r"\b(?:emissions?|releases?) (?:to|into|in) (air|water|soil)\b", re.IGNORECASE)


@dataclass(eq=False)
class ListedFlow:
    """`entry` has the keys of a process file, but for the amount and the unit."""

    name: Spot
    amount: Spot
    unit: str
    entry: Data
    direction: Direction | None
    is_reference: bool = False
    rate: Rate | None = (
        None  # where the amount is per another quantity of the product than the reference flow
    )

    @property
    def label(self) -> str:
        return quoted(self.entry["flow"])

    @property
    def is_substance(self) -> bool:
        return meaning_of(split_folder(self.entry["flow"])[0]) is not None


def read_flows(tables: Sequence[FlowList], process_name: str, notes: Notes) -> list[ListedFlow]:
    """The flows, each with a side, a kind and a unit. One of them is the reference flow."""
    flows = []
    for table in tables:
        _check_amount_column(table, notes)
        if table.goes_on:
            message = (
                f"{quoted(table.goes_on.text)} stands apart from the flows in {table.cells}, and is not "
                "taken as one, nor is any row below it. If they are flows, name all the cells with --cells."
            )
            notes.tell(table.goes_on, message, Weight.AMOUNT)
        flows += _without_totals([_flow(row) for row in table.rows], notes)
    reference = _reference(flows, tables[0], process_name, notes)
    if reference not in flows:
        flows.insert(0, reference)
    reference.is_reference, reference.direction = True, reference.direction or "output"
    _settle_sides(flows, notes)
    _settle_units(flows, reference, notes)
    return flows


def _check_amount_column(table: FlowList, notes: Notes) -> None:
    def header(column: int) -> Spot:
        return Spot(table.sheet.name, table.top, column, table.sheet.cells.get((table.top, column)))

    taken = header(table.amounts.column)
    if rivals := [
        quoted(spot.text) if spot.text else spot.where for spot in map(header, table.amounts.rivals)
    ]:
        message = (
            f"the amounts are taken from {quoted(taken.text) if taken.text else 'this column'}, and not from "
            f"{listing(rivals)}. For another, make that the only one headed Amount, and import again."
        )
        notes.tell(taken, message, Weight.ADVICE if table.amounts.is_sure else Weight.AMOUNT)
    if scale := _SCALE.search(taken.text.replace(unit_in(taken.text), "")):
        message = (
            f"the header says {quoted(scale[0])}, but the amounts are taken as they stand. If they are "
            "multiples of their units, multiply each, the reference flow's too."
        )
        notes.tell(taken, message, Weight.AMOUNT)


def _without_totals(flows: list[ListedFlow], notes: Notes) -> list[ListedFlow]:
    """The flows of one table. A row that adds up others of its side would count them twice."""
    kept = []
    for flow in flows:
        parts = _summed_by(flow, flows)
        is_named_so = _SUMS_UP.match(flow.name.text)
        if parts and is_named_so:
            notes.tell(
                flow.amount, f"this row is left out, as it adds up {len(parts)} others.", Weight.ADVICE
            )
        elif TOTAL.fullmatch(flow.name.text):
            message = f"the row {flow.label} is taken for a total, and left out. If it is a flow, rename it."
            notes.tell(
                flow.name, message, Weight.AMOUNT if flow.unit and not flow.amount.formula else Weight.ADVICE
            )
        elif not flow.name.text:
            notes.tell(flow.amount, "this row has no name, and is not taken over.", Weight.AMOUNT)
        else:
            kept.append(flow)
            if parts and all(part.direction == flow.direction for part in parts):
                message = (
                    f"{flow.label} adds up {listing((part.label for part in parts), most=3)}, which are "
                    "flows too. If that counts them twice, remove the sum or its parts."
                )
                notes.tell(flow.amount, message, Weight.AMOUNT)
    return kept


def _summed_by(flow: ListedFlow, flows: list[ListedFlow]) -> list[ListedFlow]:
    """The rows whose amounts a row's formula adds up, if it does nothing else."""
    spans, last = [], ""
    for token in tokens_of((flow.amount.formula or "").removeprefix("=")):
        if (area := token.area) and area.left == area.right == flow.amount.column:
            spans.append(area.rows)
        elif token.text not in ("SUM", "SUBTOTAL", "+", ",", ")") and last != "SUBTOTAL":
            return []
        last = token.text
    parts = [other for other in flows if any(other.amount.row in span for span in spans)]
    return parts if len(parts) > 1 else []


def _flow(row: FlowRow) -> ListedFlow:
    label, unit_in_name = row["flow"].text, ""
    if not (row["unit"].text or row.unit):
        label, unit_in_name = label_and_unit(label)
    entry: Data = flow_names(label)
    place = _PLACE.search(f"{row['type'].text} {row['direction'].text} {row.heading}")
    if folder := "/".join(filter(None, (row["compartment"].text, row["subcompartment"].text))):
        entry["category"] = folder
    elif place and not implied_kind(entry["flow"], entry["category"]):
        entry["category"] = place[1].lower()
    words = f"{row['direction'].text} {row['type'].text}"
    kind = _kind(words, row.heading, implied_kind(entry["flow"], entry["category"]))
    folder = fold(entry["category"] or split_folder(entry["flow"])[1] or "")
    direction = direction_in(row["direction"].text) or direction_in(row["type"].text.replace("roduct", ""))
    direction = direction or direction_in(row.heading)
    if direction is None and kind in ("elementary", "waste"):
        direction = "input" if re.search("resource|raw|in ground", f"{folder} {fold(words)}") else "output"
    is_avoided = "avoided" in fold(f"{words} {row.heading}")
    entry |= {"kind": kind, "avoided": is_avoided, "cas": row["cas"].text}
    entry |= {"source": one_line(row["source"].text), "description": row["remark"].text}
    unit = one_line(row["unit"].text or row.unit or unit_in_name)
    flow = ListedFlow(row["flow"], row["amount"], unit, filled(entry), "output" if is_avoided else direction)
    flow.is_reference = bool(
        _REFERENCE.search(f"{words} {row.heading}") or _REFERENCE.match(row["remark"].text)
    )
    return flow


def _kind(words: str, heading: str, by_folder: Kind | None) -> Kind | None:
    """By the row's own words, else by its folder, else by a heading that names one kind only."""
    patterns: dict[Kind, str] = {
        "elementary": "elementary|biosphere|emission|resource|pollutant",
        "waste": "waste",
        "product": "product|technosphere",
    }
    own, headed = ([k for k, p in patterns.items() if re.search(p, fold(text))] for text in (words, heading))
    if own:
        return own[0]
    return by_folder or (headed[0] if len(headed) == 1 and "output" not in fold(heading) else None)


def _reference(flows: list[ListedFlow], table: FlowList, process_name: str, notes: Notes) -> ListedFlow:
    """The row that is marked or named as such, else the first product. Without one, a stand-in."""
    if marked := [flow for flow in flows if flow.is_reference]:
        for flow in marked[1:]:
            flow.is_reference = False
        return marked[0]
    products = [f for f in flows if f.direction != "input" and f.entry.get("kind") in (None, "product")]
    for row in table.sheet.rows():
        if line := _REFERENCE_LINE.fullmatch(one_line(" ".join(cell.text for cell in row))):
            if named := [flow for flow in products if is_same_flow(flow.entry["flow"], line[3])]:
                _hold_against_line(named[0], parse_number(line[1]), line[2], notes)
                return named[0]
            if not any(flow.direction and not flow.is_substance for flow in products):
                entry = {"flow": line[3], "amount": parse_number(line[1])}
                return ListedFlow(
                    Spot(table.sheet.name, row[0].row, row[0].column), Spot(), line[2], entry, None
                )
    # `Ash, 0.01 kg/kWh` is per the product, so it is not the product.
    products = [
        f for f in products if "/" not in f.unit or f.amount.stored == 1 or _PER_PERIOD_OR_AREA.search(f.unit)
    ]
    ones = [flow for flow in products if flow.amount.stored == 1 and not flow.amount.formula]
    goods = [
        flow for flow in (*ones, *products) if not flow.is_substance and (flow.direction or flow in ones)
    ]
    likely = goods or ones
    if likely:
        if len(set(goods)) != 1 or not likely[0].direction:
            message = f"{likely[0].label} is taken as the reference flow. Check that the amounts are per it."
            notes.tell(likely[0].name, message, Weight.ADVICE if likely[0] in ones else Weight.AMOUNT)
        return likely[0]
    below = {flow.unit.partition("/")[2].strip() for flow in flows}
    unit = below.pop() if len(below) == 1 and all(below) else "piece"
    message = (
        f"no row is the product that the amounts are for, so 1 {unit} of {quoted(process_name)} stands in. "
        "Write the real one under reference."
    )
    notes.tell(Spot(), message, Weight.AMOUNT)
    return ListedFlow(Spot(), Spot(), unit, {"flow": process_name, "amount": 1}, None)


def _hold_against_line(reference: ListedFlow, size: float, unit: str, notes: Notes) -> None:
    """Against a line such as `Functional unit: 1 t cement`."""
    own, wanted = reference.amount.stored, size
    with suppress(DataError):
        wanted = UnitSystem().conversion(unit, reference.unit)(size)
    if own is not None and not math.isclose(own, wanted, rel_tol=1e-3):
        message = (
            f"the functional unit is {exact(size)} {unit}, but this row has {exact(own)} {reference.unit}, "
            "which is taken. If the other amounts are per the functional unit, correct the reference flow."
        )
        notes.tell(reference.amount, message, Weight.AMOUNT)


def _settle_sides(flows: list[ListedFlow], notes: Notes) -> None:
    for flow in (flow for flow in flows if not flow.is_reference):
        if flow.direction is None:
            flow.direction = "output" if flow.is_substance else "input"
            message = (
                f"nothing says whether {flow.label} goes in or out. It is taken as an {flow.direction}. "
                "A column Direction would say."
            )
            notes.tell(flow.name, message, Weight.AMOUNT, "flows without a direction")
        if "kind" in flow.entry:
            continue
        flow.entry["kind"] = "product"
        if flow.direction == "output" and not flow.entry.get("avoided"):
            if flow.is_substance:
                flow.entry["kind"] = "elementary"
                advice = f"an emission. Say where it goes, as in {quoted(flow.entry['flow'] + ' [air]')}"
            elif "waste" in fold(flow.entry["flow"]):
                flow.entry["kind"], advice = "waste", "a waste"
            else:
                advice = (
                    "a co-product that carries no share. If it is not, set its kind to waste or elementary"
                )
            notes.tell(
                flow.name, f"{flow.label} is taken as {advice}.", Weight.ADVICE, "outputs without a kind"
            )


def _settle_units(flows: list[ListedFlow], reference: ListedFlow, notes: Notes) -> None:
    """`kg/kg corn` is kg, per the reference flow. Rates, such as `kg/yr` beside `t/yr`, stay as they are."""
    above, _, below = (part.strip() for part in reference.unit.partition("/"))
    size = reference.amount.stored or reference.entry.get("amount") or 1.0
    basis = Basis(size, above, (reference.entry["flow"],))
    for flow in flows:
        if not flow.unit:
            flow.unit = "unknown"
            notes.tell(
                flow.name, f"{flow.label} has no unit, and gets 'unknown'. Correct that.", Weight.AMOUNT
            )
        elif not below and (rate := basis.rate(flow.unit)):
            message = f"{flow.label} is in {flow.unit}, so it is multiplied by the reference flow."
            notes.tell(flow.name, message, Weight.ADVICE, "flows given as rates")
            flow.rate, flow.unit = rate, rate.above
        elif not below or basis.is_unit(below):

            def doubt(message: str, flow: ListedFlow = flow) -> None:
                notes.tell(flow.name, message, Weight.AMOUNT)

            flow.unit = basis.bare_unit(flow.unit, doubt, is_reference=flow is reference)
