"""What a table's rows say about each flow: its side, kind and unit, and which is the reference."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import accumulate

from lci.drafts.draft import as_id
from lci.errors import DataError
from lci.model import Direction, Kind, split_folder
from lci.model.flows import implied_kind
from lci.notices import Notes, Weight
from lci.numerals import NUMBER, exact, parse_number
from lci.phrases import fold, listing, one_line, quoted
from lci.plain_data import Data, filled
from lci.substances import meaning_of
from lci.tables.excel_formula import tokens_of
from lci.tables.unit_words import unit_symbol
from lci.units import UnitSystem
from lci.workbooks.captions import label_and_unit
from lci.workbooks.evidence import Claim, Ground, ranges_of, say_what_was_taken, weigh
from lci.workbooks.flow_columns import flag_in, unit_in
from lci.workbooks.flow_lists import TOTAL, FlowList, FlowRow, direction_in
from lci.workbooks.flow_names import flow_names
from lci.workbooks.reference_flow import Basis, Rate, is_same_flow
from lci.workbooks.spots import Spot

_REFERENCE = re.compile(r"(?<!per )\b(reference|functional unit|main product)\b", re.IGNORECASE)
_REFERENCE_REMARK = re.compile(r"reference( flow| product|\W*$)|functional unit|main product", re.IGNORECASE)
_REFERENCE_LINE = re.compile(
    rf"(?:reference (?:flow|product)|functional unit)\W*(?:per )?({NUMBER}) ?(\S+) (?:of )?(.+)",
    re.IGNORECASE,
)
_SUMS_UP = re.compile(r"((sub-?|grand )?total|sum|all|overall)\b|$", re.IGNORECASE)
_SCALE = re.compile(r"thousands?|millions?|billions?|['’]000|000s|[x×] ?10\S*\d|\b1e\d", re.IGNORECASE)
_PER_PERIOD_OR_AREA = re.compile(r"/ ?(yr|year|a|month|d|day|h|hr|hour|ha|ac|acre)\b")
_PLACE = re.compile(r"\b(?:emissions?|releases?) (?:to|into|in) (air|water|soil)\b", re.IGNORECASE)
_COMPARTMENT_ROLE = re.compile(
    r"(?P<emission>\bemissions?\b)|\bresources?\b|^raw$|\bin ground\b", re.IGNORECASE
)
_KINDS: dict[Kind, str] = {
    "elementary": "elementary|biosphere|emission|resource|pollutant",
    "waste": "waste",
    "product": "product|technosphere",
}


@dataclass(eq=False)
class ListedFlow:
    """`entry` has the keys of a process file, but for the amount and the unit."""

    name: Spot
    amount: Spot
    unit: str
    entry: Data
    direction: Direction | None
    side: Spot = field(default_factory=Spot)  # the cell that gives the direction
    rival_side: Spot | None = None  # one that says the opposite
    is_reference: bool = False
    rate: Rate | None = (
        None  # where the amount is per another quantity of the product than the reference flow
    )

    @property
    def label(self) -> str:
        return quoted(self.entry["flow"])

    @property
    def could_be_product(self) -> bool:
        is_product = self.entry.get("kind") in (None, "product") and not self.entry.get("avoided")
        return is_product and self.direction != "input"

    @property
    def is_one(self) -> bool:
        return self.amount.stored == 1 and not self.amount.formula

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
        if not table.is_part:
            _check_one_process(table, notes)
        flows += _without_totals([_flow(row) for row in table.rows], notes)
    if any(fold(row["type"].text) == "production" for table in tables for row in table.rows):
        for flow in (flow for flow in flows if flow.entry.get("kind") == "product"):
            flow.direction = flow.direction or "input"  # Brightway's technosphere
    reference = _reference(flows, tables[0], process_name, notes)
    if reference not in flows:
        flows.insert(0, reference)
    reference.is_reference, reference.direction = True, reference.direction or "output"
    _settle_sides(flows, notes)
    _settle_units(flows, reference, notes)
    sides = ranges_of(flow.side for flow in flows)
    sides += ["the names"] if any(not flow.side.sheet for flow in flows if flow is not reference) else []
    say_what_was_taken(reference.entry["flow"], reference.name, (flow.amount for flow in flows), sides, notes)
    return flows


def _check_one_process(table: FlowList, notes: Notes) -> None:
    """A column that sorts the rows into groups may name processes, above all if a flow is in two groups."""
    names = [(fold(row["flow"].text), row["compartment"].text) for row in table.rows]
    taken = {column for role, column in table.columns.items() if role not in ("process", "location")}
    for column in sorted(set(range(1, table.cells.area.right + 2)) - taken):
        cells = (table.sheet.cells.get((row["amount"].row, column)) for row in table.rows)
        texts = (cell.text if cell and cell.kind == "text" else "" for cell in cells)
        groups = list(accumulate(texts, lambda above, own: str(own or above)))
        parts_repeats = len(set(zip(groups, names, strict=True))) > len(set(names))
        is_grouping = groups[0] and 1 < len(set(groups)) < len(groups)
        if is_grouping and (parts_repeats or column == table.columns.get("process")):
            message = (
                f"the rows for {listing(map(quoted, dict.fromkeys(groups)), most=3)} are taken as one "
                "process. If they are several, head this column Process, and give each its product."
            )
            notes.tell(Spot(table.sheet.name, table.top, column), message, Weight.AMOUNT)
            return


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
        notes.tell(taken, message, Weight.AMOUNT)
    elif table.amounts.is_factor:
        message = f"the amounts are taken from {quoted(taken.text)}, which seems to hold factors. Check them."
        notes.tell(taken, message, Weight.AMOUNT)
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
    parts = [other for other in flows if any(other.amount.row in span for span in spans)] if spans else []
    return parts if len(parts) > 1 else []


def is_marked(row: FlowRow) -> bool:
    """Whether a row says that it is the reference flow."""
    if row["is reference"].text:
        return bool(flag_in(row["is reference"].text))
    is_said = any(_REFERENCE.search(spot.text) for spot in (row["direction"], row["type"], row.heading))
    return (
        is_said or bool(_REFERENCE_REMARK.match(row["remark"].text)) or fold(row["type"].text) == "production"
    )


def could_be_product(row: FlowRow) -> bool:
    flow = _flow(row)
    is_named = "flow" in flow.entry
    return is_named and (flow.is_reference or (flow.could_be_product and not flow.is_substance))


def _flow(row: FlowRow) -> ListedFlow:
    label, unit_in_name, heading = row["flow"].text, "", row.heading.text
    if not (row["unit"].text or row.unit):
        label, unit_in_name = label_and_unit(label)
    entry: Data = flow_names(label)
    words = f"{row['direction'].text} {row['type'].text}".replace("_", " ")
    place = _PLACE.search(f"{words} {heading}")
    if folder := "/".join(filter(None, (row["compartment"].text, row["subcompartment"].text))):
        folder = one_line(folder).replace("::", "/")
        if implied_kind(entry["flow"], folder) or implied_kind(entry["flow"]) != "elementary":
            entry["category"] = folder  # unless only the name has a compartment
    elif place and not implied_kind(entry["flow"], entry["category"]):
        entry["category"] = place[1].lower()
    folder = entry["category"] or split_folder(entry["flow"])[1] or ""
    kind = _kind(words, heading, implied_kind(entry["flow"], entry["category"]))
    is_avoided = bool(
        flag_in(row["is avoided"].text) or re.search("avoided|substitution", fold(f"{words} {heading}"))
    )
    entry |= {"kind": kind, "avoided": is_avoided, "cas": row["cas"].text, "id": as_id(row["flow id"].text)}
    entry |= {"source": one_line(row["source"].text), "description": row["remark"].text}
    entry["provider"] = one_line(row["provider"].text) if row["process"].sheet else ""
    unit = unit_symbol(one_line(row["unit"].text or row.unit or unit_in_name))
    flow = ListedFlow(row["flow"], row["amount"], unit, filled(entry), None, is_reference=is_marked(row))
    if is_avoided:
        flow.direction, flow.side = "output", row["is avoided"] if row["is avoided"].text else row["type"]
    elif sides := weigh(_sides(row, folder, kind)):
        flow.direction, flow.side = sides[0].meaning, sides[0].spot
        flow.rival_side = sides[1].spot if sides[1:] else None
    return flow


def _sides(row: FlowRow, folder: str, kind: Kind | None) -> list[Claim[Direction]]:
    """What speaks for a row being an input or an output."""
    placed = row["compartment"] if row["compartment"].text else row["flow"]
    typed, heading = fold(row["type"].text), row.heading
    stated = {row["direction"]: direction_in(row["direction"].text)}
    if (is_input := flag_in(row["is input"].text)) is not None:
        stated[row["is input"]] = "input" if is_input else "output"
    if not any(stated.values()):  # a type may be only a kind, as `waste` is
        stated[row["type"]] = "output" if typed == "production" else direction_in(typed.replace("roduct", ""))
    if kind in (None, "elementary") and (role := _COMPARTMENT_ROLE.search(folder)):
        stated[placed] = "output" if role["emission"] else "input"
    elif typed == "biosphere" and folder and not any(stated.values()):
        stated[placed] = "output"
    names_a_side = heading.sheet and re.search("input|output|resource", fold(heading.text))
    return [Claim(side, Ground.STATED, spot) for spot, side in stated.items() if side] or [
        Claim("output" if kind in ("elementary", "waste") else None, Ground.WORDS, placed),
        Claim(direction_in(heading.text), Ground.STRUCTURE if names_a_side else Ground.WORDS, heading),
    ]


def _kind(words: str, heading: str, by_folder: Kind | None) -> Kind | None:
    """By the row's own words, else by its folder, else by a heading that names one kind only."""
    own, headed = ([k for k, p in _KINDS.items() if re.search(p, fold(text))] for text in (words, heading))
    if own:
        return own[0]
    return by_folder or (headed[0] if len(headed) == 1 and "output" not in fold(heading) else None)


def _reference(flows: list[ListedFlow], table: FlowList, process_name: str, notes: Notes) -> ListedFlow:
    """Stated by a mark or a line above the table. By structure it is an output that is a product."""
    claims = [Claim(flow, Ground.STATED, flow.name) for flow in flows if flow.is_reference]
    products = [flow for flow in flows if flow.could_be_product]
    for row in () if claims or table.is_part else table.sheet.rows():
        if line := _REFERENCE_LINE.fullmatch(one_line(" ".join(cell.text for cell in row))):
            if named := [flow for flow in products if is_same_flow(flow.entry["flow"], line[3])]:
                _hold_against_line(named[0], parse_number(line[1]), line[2], notes)
                claims += [Claim(flow, Ground.STATED, flow.name) for flow in named]
            elif not any(flow.direction and not flow.is_substance for flow in products):
                entry = {"flow": line[3], "amount": parse_number(line[1])}
                spot = Spot(table.sheet.name, row[0].row, row[0].column)
                return ListedFlow(spot, Spot(), line[2], entry, None)
    for flow in () if claims else sorted(products, key=lambda flow: not flow.is_one):
        # `Ash, 0.01 kg/kWh` is per the product, so it is not the product.
        is_rate = "/" in flow.unit and flow.amount.stored != 1 and not _PER_PERIOD_OR_AREA.search(flow.unit)
        is_other = is_rate or flow.is_substance or "waste" in fold(flow.entry["flow"])
        if flow.direction and (flow.is_one or not is_other):
            claims.append(Claim(flow, Ground.STRUCTURE, flow.name))
        elif flow.is_one or (flow.direction and not (is_rate or flow.is_substance)):
            claims.append(Claim(flow, Ground.WORDS, flow.name))
    for flow in flows:
        flow.is_reference = False
    best = weigh(claims)
    if best and (taken := best[0].meaning):
        if rivals := [f"{quoted(claim.spot.text)} ({claim.spot.where})" for claim in best[1:]]:
            message = (
                f"{taken.label} is taken as the reference flow, but {listing(rivals, 'or', most=3)} could "
                "be too. Mark one row as reference. If these are several processes, add a column Process."
            )
            notes.tell(taken.name, message, Weight.AMOUNT)
        return taken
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
        if rival := flow.rival_side:
            message = f"{flow.label} is taken as an {flow.direction}, in spite of {quoted(rival.text)}."
            notes.tell(flow.name, message, Weight.AMOUNT, "flows with two directions")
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
                example = f"{split_folder(flow.entry['flow'])[0]} [air]"
                advice = f"an emission. Say where it goes, as in {quoted(example)}"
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
