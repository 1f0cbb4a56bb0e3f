"""Activities as drafts, by Brightway's rules for types, signs, links and distributions."""

from __future__ import annotations

import math
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from lci.drafts.draft import Amount, Draft, DraftFlow, Pending, Title, as_id, tidy_text
from lci.drafts.names import handle_from
from lci.errors import DataError
from lci.formula import LCI, names, to_text
from lci.model import Direction, derived_id
from lci.model.process import literal_prose
from lci.notices import Notes, Weight
from lci.phrases import count, fold, quoted
from lci.plain_data import Data, filled
from lci.substances.compartments import compartment_within
from lci.substances.lists import flow_with_id
from lci.tables.unit_words import unit_symbol
from lci.workbooks.python_formulas import python_tree
from lci.workbooks.records import Record
from lci.workbooks.spots import Spot

TYPES = ("production", "technosphere", "substitution", "biosphere")
_ELEMENTARY = ("biosphere", "emission", "natural resource")  # the types of an activity that defines a flow
_TAKEN = ("location", "unit", "type", "reference product", "production amount", "comment", "source")
_WASTE = re.compile(r"(?!waste heat)[^,]*\b(waste(water)?|sludge|scrap|spent|used|tailings?|spoil)\b")


@dataclass(eq=False)
class Activity:
    fields: Record
    exchanges: list[Record] = field(default_factory=list)
    parameters: list[Record] = field(default_factory=list)
    lines: list[tuple[str, str]] = field(default_factory=list)  # its keys and values, as they are written
    id: str = ""
    production: Record | None = None  # the row of its reference flow
    key: tuple[str, ...] = ()  # what it is linked by
    product: str = ""
    is_treatment: bool = False

    def settle(self) -> None:
        """Finds the reference flow: of several rows of production, the one that names the activity itself."""
        fields = self.fields
        made = [row for row in self.exchanges if fold(row["type"]) == "production"]
        own = (row for row in made if _fits(_key(row), _key(fields)))
        self.production = next(own, made[0] if made else None)
        row = self.production or fields
        self.product = _product(fields) or _product(row) or fields["name"]
        self.key = tuple(stated or other for stated, other in zip(_key(fields), _key(row), strict=True))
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
        self.activities = [one for one in activities if fold(one.fields["type"]) not in _ELEMENTARY]
        self.by_code = {one.fields["code"]: one for one in activities if one.fields["code"]}
        self.by_name: dict[str, list[Activity]] = {}
        self.by_key: dict[tuple[str, ...], list[Activity]] = {}
        for activity in self.activities:
            activity.settle()
            self.by_name.setdefault(activity.key[0], []).append(activity)
            (twins := self.by_key.setdefault(activity.key, [])).append(activity)
            activity.id = derived_id("activity", activity.fields["database"], *activity.key, str(len(twins)))

    def drafts(self, layout: str, notes: Notes) -> list[Pending]:
        rows = [row for activity in self.activities for row in activity.exchanges]
        if computed := [row for row in rows if "amount" in row.cells and row.cells["amount"].formula]:
            message = (
                f"lci takes the stored result of Excel's formulas, as Brightway does, for "
                f"{count(len(computed), 'amount')}. For a live one, use the column formula."
            )
            notes.tell(computed[0].spot("amount"), message)
        first = next((one.production for one in self.activities if one.production), rows[0])
        message = (
            f"lci read {layout}. Each reference flow is the row of type production, or else 1 of the "
            f"activity's unit. The amounts are from the column of {first.spot('amount').where} and its like, "
            f"and the directions from that of {first.spot('type').where}, with the categories and the signs."
        )
        notes.tell(Spot(), message, Weight.ADVICE)
        places = Counter((one.key[0], one.key[2]) for one in self.activities)
        pending = []
        for one in self.activities:
            name, has_namesakes = one.fields["name"], len(self.by_name[one.key[0]]) > 1
            extra = f"{one.product * (places[one.key[0], one.key[2]] > 1)} {one.key[2]}"
            handle = handle_from(name.casefold())
            handle += f"-{handle_from(extra.casefold())}" if has_namesakes and extra.strip() else ""
            where = one.fields.spot("name").where
            pending.append(Pending(Title(name, one.id, handle), where, partial(self.draft, one)))
        return pending

    def draft(self, activity: Activity, notes: Notes) -> Draft:
        return _Drafting(self, activity, notes).draft()

    def meant(self, row: Record) -> list[Activity]:
        """The activities that an exchange may name, by their code or else by their key."""
        database, _, code = row["input"].rpartition("::")
        database = database or row["database"]
        if (coded := self.by_code.get(code)) and _fits((database,), (coded.fields["database"],)):
            return [coded]
        key = _key(row)
        alike = self.by_key.get(key) or [one for one in self.by_name.get(key[0], ()) if _fits(key, one.key)]
        return [one for one in alike if one.fields["database"] == database] or alike


class _Drafting:
    def __init__(self, inventory: Inventory, activity: Activity, notes: Notes) -> None:
        self.inventory = inventory
        self.activity = activity
        self.notes = notes
        self.parameter_names = {row["name"] for row in (*activity.parameters, *inventory.shared)}

    def draft(self) -> Draft:
        activity, fields = self.activity, self.activity.fields
        flows = [flow for number, row in enumerate(activity.exchanges, 1) if (flow := self.flow(row, number))]
        if not activity.production:
            entry = {"kind": "product", "unit": self.unit(fields)}
            flows.append(
                DraftFlow(activity.product, 1, "", entry, number=0, direction="output", is_reference=True)
            )
        made = abs(next((flow.value or 0 for flow in flows if flow.is_reference), 0))
        if (stated := fields.number("productionamount")) and not math.isclose(
            abs(stated), made, rel_tol=1e-6
        ):
            self.doubt(
                fields,
                "productionamount",
                f"Brightway goes by the row of production, or else by 1, so the reference flow is {made:g}. Check that the amounts are per that.",
            )
        comment = fields.spot("comment").text if fields["comment"] else ""
        others = (f"{key}: {value}" for key, value in activity.lines if fold(key) not in _TAKEN)
        data = {
            "name": fields["name"],
            "id": activity.id,
            "summary": literal_prose(tidy_text("\n\n".join([comment, *others]))),
            "metadata": filled({"location": fields["location"]}),
            "sources": fields["source"] and {"source": {"text": tidy_text(fields["source"])}},
        }
        own = [self.parameter(row) for row in activity.parameters if row["name"]]
        shared = self.inventory.shared if any(one.formula for one in (*own, *flows)) else []
        outer = [self.parameter(row) for row in shared if row["name"]]
        return Draft(filled(data), own, flows, outer, allows_gaps=True)

    def doubt(self, row: Record, key: str, message: str) -> None:
        self.notes.open_point(message, row.spot(key).where)

    def unit(self, row: Record, default: str = "") -> str:
        if not (unit := _unit(row) or default):
            self.doubt(row, "name", f"{quoted(row['name'])} has no unit, and gets 'unknown'. Correct that.")
        return unit or "unknown"

    def parameter(self, row: Record) -> Amount:
        value = row.number("amount")
        fields = filled({"unit": _unit(row)}) | self.particulars(row, row["name"], value)
        return Amount(row["name"], value, self.formula(row, value), fields, cell=row.spot("amount").where)

    def formula(self, row: Record, value: float | None) -> str:
        """Where it has no parameter in it, Brightway keeps the amount. Often it is then a chemical formula."""
        if not (text := row["formula"]):
            return ""
        words = set(re.findall(r"\b[A-Za-z_]\w*", text))
        is_chemical = fold(row["type"]) == "biosphere" and re.fullmatch(r"[A-Z][A-Za-z\d()+-]*", text)
        if value is not None and (is_chemical or not words) and words.isdisjoint(self.parameter_names):
            return ""
        try:
            tree = python_tree(text)
            if unknown := [name for name in names(tree) if name not in {*self.parameter_names, "pi", "e"}]:
                raise DataError(f"there is no parameter {unknown[0]}")
        except DataError as error:
            self.doubt(
                row, "formula", f"the amount stands as it is stored, and not as {quoted(text)}: {error}."
            )
            return ""
        return to_text(tree, LCI)

    def flow(self, row: Record, number: int) -> DraftFlow | None:
        if not (row["amount"] or row["type"] or row["unit"]):
            if row["name"]:
                self.notes.loss(
                    "The text {} has no amount, unit or type, and was left out.", quoted(row["name"])
                )
            return None
        value, kind = row.number("amount"), fold(row["type"])
        meant = [self.activity] if row is self.activity.production else self.inventory.meant(row)
        if kind not in TYPES:
            is_placed = compartment_within(row["categories"])
            kind = "biosphere" if is_placed else "production" if meant == [self.activity] else "technosphere"
            self.doubt(
                row,
                "type",
                f"the type {quoted(row['type'])} is none of Brightway's, and is taken as {kind}. Correct it if that is wrong.",
            )
        if kind == "biosphere":
            name, direction, scale, fields = self.elementary(row, meant)
        else:
            name, direction, scale, fields = self.tracked(row, kind, value or 0, meant)
        fields["unit"] = self.unit(row, meant[0].key[3] if meant and meant[0].key else "")
        is_own = kind == "production" and meant == [self.activity]
        return DraftFlow(
            name,
            value,
            self.formula(row, value),
            fields | self.particulars(row, name, value),
            cell=row.spot("amount").where,
            number=number,
            direction=direction,
            is_reference=row is self.activity.production,
            identity=self.activity.id if is_own else "",
            scale=scale,
        )

    def elementary(self, row: Record, meant: list[Activity]) -> tuple[str, Direction, int, Data]:
        """An input if it is a resource. The file itself or a list of flows may say what a code stands for."""
        node = meant[0].fields if meant and not meant[0].key else row
        name, folder = row["name"] or node["name"], row["categories"] or node["categories"]
        if not (name and folder) and (
            listed := flow_with_id(as_id(row["input"].rpartition("::")[2]), None, None)
        ):
            name, folder = name or listed[0][0].name, folder or listed[1].context
        name = name or self.unnamed(row)
        folder = "/".join(
            filter(None, (part.strip(" '\"") for part in re.split(r"::|['\"], ?", folder.strip("()"))))
        )
        place = compartment_within(folder)
        is_resource = not place[0].is_emission if place else "resource" in fold(f"{folder} {node['type']}")
        if not folder and not is_resource:
            self.doubt(
                row,
                "amount",
                f"{quoted(name)} has no categories, and is taken as an output. Give it its compartment, and if it is a resource, make it an input.",
            )
        return (
            name,
            "input" if is_resource else "output",
            1,
            filled({"kind": "elementary", "category": folder}),
        )

    def unnamed(self, row: Record) -> str:
        name = row["comment"] or row["input"] or "unknown"
        self.doubt(
            row, "amount", f"the row has no name that lci knows, and is called {quoted(name)}. Check that."
        )
        return name

    def tracked(
        self, row: Record, kind: str, value: float, meant: list[Activity]
    ) -> tuple[str, Direction, int, Data]:
        """A waste is a negative amount of what its treatment produces. Any other negative amount is a credit."""
        meant = [one for one in meant if one.key]
        if len(meant) > 1:
            self.doubt(
                row,
                "name",
                f"{len(meant)} activities fit {quoted(row['name'])}, so it is cut off. Name one as its provider.",
            )
        if len(meant) == 1:
            name, provider, is_waste = meant[0].product, meant[0].id, meant[0].is_treatment
        else:
            maker, place = row["name"] or self.unnamed(row), row["location"]
            name, provider = _product(row) or maker, f"{maker} ({place})" if place else maker
            provider += " (one of several)" if meant else ""
            is_treated = fold(maker).startswith(
                (f"treatment of {fold(name)}", *["treatment of"] * (name == maker))
            )
            is_waste = value < 0 and bool(is_treated or _WASTE.match(fold(name)))
            if is_waste:
                self.notes.advice(
                    "lci took the negative amount of {} for a waste, by its name. If it is a credit, make it an avoided product.",
                    quoted(name),
                )
        if kind == "production" and meant == [self.activity]:
            return (
                (name, "input", -1, {"kind": "waste"})
                if is_waste
                else (name, "output", 1, {"kind": "product"})
            )
        if kind == "production":
            self.doubt(
                row,
                "type",
                f"{quoted(name)} is a second product, which Brightway credits as an avoided one, and so does lci. For a co-product, remove avoided: and provider:, and allocate.",
            )
        is_input = kind == "technosphere"
        if is_waste:
            return name, "output", -1 if is_input else 1, {"kind": "waste", "provider": provider}
        return (
            name,
            "input" if is_input else "output",
            1,
            filled({"kind": "product", "provider": provider, "avoided": not is_input}),
        )

    def particulars(self, row: Record, name: str, value: float | None) -> Data:
        """The comment and the distribution."""
        fields: Data = {"description": tidy_text(row.spot("comment").text)} if row["comment"] else {}
        try:
            if (code := row.number("uncertaintytype")) in (None, 0, 1):
                return fields
            spread = _distribution(row, code or 0, value or 0)
        except (DataError, OverflowError):
            self.notes.loss(
                "The distribution of {} has no like in lci or cannot be read, and was left out.", quoted(name)
            )
            return fields
        centre = spread.get("geomean", spread.get("mean", value))
        if value and centre is not None and not math.isclose(centre, value, rel_tol=0.01):
            self.notes.amount(
                "The file's distribution of {} is not centred on the amount, so Monte Carlo results will not be either. Check its loc.",
                quoted(name),
            )
        if "min" not in spread and (row["minimum"] or row["maximum"]):
            self.notes.loss("The minimum and maximum of {} were left out of its distribution.", quoted(name))
        return fields | {"uncertainty": spread}


def _distribution(row: Record, code: float, value: float) -> Data:
    """The types are those of stats_arrays. A lognormal's loc and scale are logarithms."""
    loc, scale, least, most = map(row.number, ("loc", "scale", "minimum", "maximum"))
    if code == 2 and scale is not None:
        is_rounding = loc is None or math.isclose(math.exp(loc), abs(value), rel_tol=1e-9)
        median = abs(value) if is_rounding else math.exp(loc or 0)
        sign = -1 if value < 0 or fold(row["negative"]) in ("true", "1") else 1
        return {"distribution": "lognormal", "geomean": sign * median, "gsd": math.exp(scale)}
    if code == 3:
        return {"distribution": "normal", "mean": value if loc is None else loc, "sd": scale}
    if code == 4:
        return {"distribution": "uniform", "min": least, "max": most}
    if code == 5:
        return {
            "distribution": "triangular",
            "min": least,
            "mode": value if loc is None else loc,
            "max": most,
        }
    raise DataError("lci has no such distribution")
