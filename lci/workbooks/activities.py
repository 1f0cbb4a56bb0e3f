"""Activities as drafts, by Brightway's rules for types, signs, links and distributions."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from lci.drafts.draft import Amount, Draft, DraftFlow, Pending, Title, as_id, tidy_text
from lci.drafts.names import handle_from
from lci.errors import DataError
from lci.formula import LCI, to_text
from lci.model import Direction, derived_id
from lci.model.process import literal_prose
from lci.notices import Notes, Weight
from lci.phrases import count, fold, key_of, listing, quoted
from lci.plain_data import Data, filled
from lci.substances.compartments import compartment_within
from lci.substances.lists import flow_with_id
from lci.tables.unit_words import unit_symbol
from lci.workbooks.python_formulas import python_tree
from lci.workbooks.records import Record
from lci.workbooks.spots import Spot

TYPES = ("production", "technosphere", "substitution", "biosphere")
_FLOWS = ("biosphere", "emission", "natural resource", "product")  # types of an activity that is only a flow
_WASTE = re.compile(r"treatment of|(?!waste heat)[^,]*\b(waste(water)?|sludge|scrap|spent|used|tailing)\b")
_COMPUTED = "lci takes the stored result of Excel's formula for {}, as Brightway does, so it is not live."
_READ = (
    "lci read {}. Each reference flow is the row of type production, or else 1 of the activity's unit. "
    "The amounts are from cells such as {}, and the directions from types such as {}, categories and signs."
)
_WASTE_BY_NAME = "By its name, lci took the negative amount of {} for a waste. Check that it is no credit."
_SECOND_PRODUCT = "{} is a second product, and is credited as in Brightway. To allocate, remove avoided:."
_OFF_CENTRE = "The file does not centre the distribution of {} on the amount. Check it before you simulate."

_Flow = tuple[str, Direction, int, Data]  # its name, its side, the sign of its amount, and further keys


@dataclass(eq=False)
class Activity:
    fields: Record
    exchanges: list[Record] = field(default_factory=list)
    parameters: list[Record] = field(default_factory=list)
    other_lines: list[str] = field(default_factory=list)  # of key and value, for its summary
    id: str = ""  # none for one that only defines a flow
    production: Record | None = None  # the row of its reference flow
    key: tuple[str, ...] = ()  # what it is linked by
    made: tuple[str, ...] = ()  # the key of its row of production, which may name a product
    product: str = ""
    is_treatment: bool = False

    def settle(self) -> None:
        """Finds the reference flow: of several rows of production, the one that names the activity itself."""
        fields = self.fields
        made = [row for row in self.exchanges if fold(row["type"]) == "production"]
        own = (row for row in made if _fits(_key(row), _key(fields)))
        self.production = next(own, made[0] if made else None)
        row = self.production or fields
        self.product = _product(fields) or _product(row) or row["name"] or fields["name"]
        self.made = _key(row)
        self.key = tuple(stated or other for stated, other in zip(_key(fields), self.made, strict=True))
        with suppress(DataError):  # raised again for its own draft
            self.is_treatment = bool(self.production and (self.production.number("amount") or 0) < 0)


def _product(row: Record) -> str:
    return row["referenceproduct"] or row["product"]


def _unit(row: Record) -> str:
    return "t" if row["unit"] == "ton" else unit_symbol(row["unit"])


def _key(row: Record) -> tuple[str, ...]:
    return row["name"].casefold(), _product(row).casefold(), row["location"].casefold(), _unit(row)


def _fits(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """Whether two keys agree in all that both state."""
    return all(a == b or not (a and b) for a, b in zip(one, other, strict=True))


class Inventory:
    """The activities of one file, and the parameters that all of them see."""

    def __init__(self, activities: list[Activity], shared: list[Record]) -> None:
        self.shared = shared
        self.activities = [one for one in activities if fold(one.fields["type"]) not in _FLOWS]
        self.by_code = {one.fields["code"]: one for one in activities if one.fields["code"]}
        self.by_name: dict[str, list[Activity]] = {}
        self.by_product: dict[str, list[Activity]] = {}  # by the name in the row of production
        self.by_key: dict[tuple[str, ...], list[Activity]] = {}
        for activity in activities:
            activity.settle()
        for activity in self.activities:
            self.by_name.setdefault(activity.key[0], []).append(activity)
            self.by_product.setdefault(activity.made[0], []).append(activity)
            (twins := self.by_key.setdefault(activity.key, [])).append(activity)
            activity.id = derived_id("activity", activity.fields["database"], *activity.key, str(len(twins)))

    def drafts(self, layout: str, notes: Notes) -> list[Pending]:
        rows = [row for activity in self.activities for row in activity.exchanges if "amount" in row.cells]
        if computed := [row for row in rows if row.cells["amount"].formula]:
            notes.tell(computed[0].spot("amount"), _COMPUTED.format(count(len(computed), "amount")))
        for row in rows[:1]:
            cells = row.spot("amount").where, row.spot("type").where
            notes.tell(Spot(), _READ.format(layout, *cells), Weight.ADVICE)
        return [
            Pending(self.title(one), one.fields.spot("name").where, partial(_draft, self, one))
            for one in self.activities
        ]

    def title(self, activity: Activity) -> Title:
        name, _, location, _ = activity.key
        place = f"-{handle_from(location)}" if location and len(self.by_name[name]) > 1 else ""
        return Title(activity.fields["name"], activity.id, handle_from(name) + place)

    def meant(self, row: Record) -> list[Activity]:
        """The activities that an exchange may name, by their code, their key, or what they make."""
        database, _, code = row["input"].rpartition("::")
        database, key = database or row["database"], _key(row)
        if (coded := self.by_code.get(code)) and _fits(
            (key_of(database),), (key_of(coded.fields["database"]),)
        ):
            if fold(coded.fields["type"]) != "product":
                return [coded]
            key = coded.key
        alike = self.by_key.get(key) or [one for one in self.by_name.get(key[0], ()) if _fits(key, one.key)]
        alike = alike or [one for one in self.by_product.get(key[0], ()) if key[0] and _fits(key, one.made)]
        return [one for one in alike if one.fields["database"] == database] or alike


def _draft(inventory: Inventory, activity: Activity, notes: Notes) -> Draft:
    reading, fields = _Reading(inventory, activity, notes), activity.fields
    flows = [flow for number, row in enumerate(activity.exchanges, 1) if (flow := reading.flow(row, number))]
    if not activity.production:
        entry = {"kind": "product", "unit": reading.unit(fields)}
        flows += [DraftFlow(activity.product, 1, "", entry, number=0, direction="output", is_reference=True)]
        if any(other.production for other in inventory.by_name[activity.key[0]]):
            reading.doubt(fields, "name", "only a namesake has a row of production. Check that they are two.")
    made = abs(next(flow.value or 0 for flow in flows if flow.is_reference))
    if not math.isclose(abs(fields.number("productionamount") or made), made, rel_tol=1e-6):
        message = f"the reference flow is {made:g}, as in Brightway. Check that the amounts are per that."
        reading.doubt(fields, "productionamount", message)
    texts = [fields.spot("comment").text if fields["comment"] else "", *activity.other_lines]
    data = {
        "name": fields["name"],
        "id": activity.id,
        "summary": literal_prose(tidy_text("\n\n".join(texts))),
        "metadata": filled({"location": fields["location"]}),
        "sources": fields["source"] and {"source": {"text": tidy_text(fields["source"])}},
    }
    own = reading.parameters(activity.parameters)
    shared = reading.parameters(inventory.shared) if any(one.formula for one in (*own, *flows)) else []
    return Draft(filled(data), own, flows, shared, allows_gaps=True)


class _Reading:
    """The rows of one activity."""

    def __init__(self, inventory: Inventory, activity: Activity, notes: Notes) -> None:
        self.inventory = inventory
        self.activity = activity
        self.notes = notes
        self.names = {"pi", "e", *(row["name"] for row in (*activity.parameters, *inventory.shared))}

    def doubt(self, row: Record, key: str, message: str) -> None:
        self.notes.open_point(message, row.spot(key).where)

    def unit(self, row: Record, default: str = "") -> str:
        if not (unit := _unit(row) or default):
            self.doubt(row, "name", f"{quoted(row['name'])} has no unit, and gets 'unknown'. Correct that.")
        return unit or "unknown"

    def parameters(self, rows: list[Record]) -> list[Amount]:
        return [self.amount(row, row["name"], filled({"unit": _unit(row)})) for row in rows if row["name"]]

    def amount(self, row: Record, name: str, fields: Data) -> Amount:
        value = row.number("amount")
        if row["comment"]:
            fields["description"] = tidy_text(row.spot("comment").text)
        if row["uncertaintytype"] not in ("", "0", "1"):
            fields |= self.uncertainty(row, quoted(name), value or 0)
        return Amount(name, value, self.formula(row, value), fields, cell=row.spot("amount").where)

    def formula(self, row: Record, value: float | None) -> str:
        """Without a parameter in it, Brightway keeps the amount. It may then be a chemical formula."""
        if not (text := row["formula"]):
            return ""
        words = set(re.findall(r"\b[A-Za-z_]\w*", text))
        is_chemical = fold(row["type"]) == "biosphere" and not re.search("[*/_]", text)
        if value is not None and (is_chemical or not words) and words.isdisjoint(self.names):
            return ""
        try:
            return to_text(python_tree(text, self.names), LCI)
        except DataError as error:
            self.doubt(row, "formula", f"the stored amount stands in place of {quoted(text)}, as {error}.")
            return ""

    def flow(self, row: Record, number: int) -> DraftFlow | None:
        if not (row["type"] or row["amount"] or row["unit"]):
            if row["name"]:
                self.notes.loss("lci left out {}, for lack of an amount and a type.", quoted(row["name"]))
            return None
        kind, is_reference = fold(row["type"]), row is self.activity.production
        meant = [self.activity] if is_reference else self.inventory.meant(row)
        if kind not in TYPES:
            kind = "biosphere" if compartment_within(row["categories"]) else "technosphere"
            message = f"the type {quoted(row['type'])} is taken as {kind}. Write {listing(TYPES, 'or')}."
            self.doubt(row, "type", message)
        is_own = kind == "production" and meant == [self.activity]
        name, side, sign, fields = (
            self.elementary(row, meant) if kind == "biosphere" else self.tracked(row, kind, meant)
        )
        fields["unit"] = self.unit(row, meant[0].key[3] if meant else "")
        flow = DraftFlow(**vars(self.amount(row, name, fields)), number=number, direction=side, scale=sign)
        flow.is_reference, flow.identity = is_reference, self.activity.id if is_own else ""
        return flow

    def elementary(self, row: Record, meant: list[Activity]) -> _Flow:
        """An input if it is a resource. The file itself or a list of flows may say what a code stands for."""
        node = next((one.fields for one in meant if not one.id), row)
        name, folder = row["name"] or node["name"], row["categories"] or node["categories"]
        if not (name and folder) and (listed := flow_with_id(as_id(row["input"]), None, None)):
            name, folder = name or listed[0][0].name, folder or listed[1].context
        name, folder = name or self.unnamed(row), re.sub(r" ?:: ?", "/", folder)
        place = compartment_within(folder)
        is_resource = not place[0].is_emission if place else "resource" in fold(f"{folder} {node['type']}")
        if not (folder or is_resource):
            message = f"{quoted(name)} has no categories, and is taken as an output. Check its side."
            self.doubt(row, "amount", message)
        fields = filled({"kind": "elementary", "category": folder})
        return name, "input" if is_resource else "output", 1, fields

    def unnamed(self, row: Record) -> str:
        name = row["comment"] or row["input"] or "unknown"
        self.doubt(row, "amount", f"the row has no name, and is called {quoted(name)}. Check that.")
        return name

    def tracked(self, row: Record, kind: str, meant: list[Activity]) -> _Flow:
        """A waste is a negative amount of what its treatment produces. Other negative amounts are credits."""
        if len(meant) == 1 and meant[0].id:
            name, provider, is_waste = meant[0].product, meant[0].id, meant[0].is_treatment
        else:
            maker = row["name"] or self.unnamed(row)
            name, provider = _product(row) or maker, f"{maker} ({row['location'] or 'no location'})"
            is_waste = (row.number("amount") or 0) < 0 and _is_called_waste(fold(name), fold(maker))
            if is_waste:
                self.notes.advice(_WASTE_BY_NAME, quoted(name))
            if meant:
                message = f"{len(meant)} activities fit {quoted(maker)}. Name one as its provider."
                self.doubt(row, "name", message)
        fields: Data = {"kind": "waste" if is_waste else "product"}
        if kind == "production" and meant == [self.activity]:
            return (name, "input", -1, fields) if is_waste else (name, "output", 1, fields)
        if kind == "production":
            self.doubt(row, "type", _SECOND_PRODUCT.format(quoted(name)))
        fields["provider"] = provider
        if kind == "technosphere":
            return (name, "output", -1, fields) if is_waste else (name, "input", 1, fields)
        return name, "output", 1, fields | {"avoided": not is_waste}

    def uncertainty(self, row: Record, label: str, value: float) -> Data:
        try:
            spread = _distribution(row, value)
        except (DataError, KeyError, OverflowError):
            self.notes.loss("lci cannot use the distribution of {}, and left it out.", label)
            return {}
        centre = spread.get("geomean") or spread.get("mean") or value
        if value and not math.isclose(centre, value, rel_tol=0.01):
            self.notes.amount(_OFF_CENTRE, label)
        if "min" not in spread and (row["minimum"] or row["maximum"]):
            self.notes.loss("The minimum and maximum of {} were left out of its distribution.", label)
        return {"uncertainty": spread}


def _is_called_waste(product: str, maker: str) -> bool:
    return bool(_WASTE.match(product)) or maker.startswith(f"treatment of {product}")


def _distribution(row: Record, value: float) -> Data:
    """The types are those of stats_arrays. A lognormal's loc and scale are logarithms."""
    code, loc, scale, least, most = map(row.number, ("uncertaintytype", "loc", "scale", "minimum", "maximum"))
    if code == 2 and scale is not None:
        median = abs(value) if loc is None or math.isclose(math.exp(loc), abs(value)) else math.exp(loc)
        sign = -1 if value < 0 or fold(row["negative"]) in ("true", "1") else 1
        return {"distribution": "lognormal", "geomean": sign * median, "gsd": math.exp(scale)}
    centre = value if loc is None else loc
    spreads: dict[float | None, Data] = {
        3: {"distribution": "normal", "mean": centre, "sd": scale},
        4: {"distribution": "uniform", "min": least, "max": most},
        5: {"distribution": "triangular", "min": least, "mode": centre, "max": most},
    }
    return spreads[code]
