"""Processes as one Brightway database. An activity has one product, so allocation is in its formulas."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from lci.drafts.names import Names, legal_name
from lci.exchange.brightway import cells
from lci.exchange.brightway.biosphere import Biosphere
from lci.exchange.brightway.cells import Line, Record
from lci.exchange.brightway.formulas import formula, parameter_name
from lci.exchange.outgoing import narrative
from lci.exchange.outgoing.flat import FlatExchange, FlatParameter, FlatProcess
from lci.exchange.outgoing.identities import Conventions
from lci.exchange.outgoing.labels import STAND_IN, exchange_comment, process_comment
from lci.exchange.outgoing.supply import Amount, Product, Supply, carried, is_credit, usual_property
from lci.exchange.outgoing.writer import Contents, Writer
from lci.formula import Number, call
from lci.model import derived_id
from lci.notices import Notes
from lci.numerals import exact
from lci.phrases import quoted

_AMOUNT_COLUMNS = ("amount", "formula", "uncertainty type", "loc", "scale", "minimum", "maximum")
_PARAMETER_COLUMNS = ("name", *_AMOUNT_COLUMNS, "comment")
_EXCHANGE_COLUMNS = (
    *("name", "reference product", "location", "categories", "unit", "type"),
    *_AMOUNT_COLUMNS,
    *("input", "code", "comment"),
)
_PLACEHOLDER = "Unused. Brightway recalculates only an activity that has a parameter of its own."


class BrightwayWriter(Writer):
    conventions = Conventions(flow_list="ecoinvent", adapt=usual_property, names_units=False)

    def __init__(self, contents: Contents) -> None:
        flats = list(contents.processes.values())
        others = len(contents.subjects) - 1
        title = f"{flats[0].process.handle} and {others} more" if others else flats[0].process.handle
        self._database = cells.text(f"lci {title}")
        self._supply = Supply(contents.processes)
        self._biosphere = Biosphere(flats)
        self._rows: list[Line] = [["Database", self._database], []]
        if shared := _parameters(contents.shared, flats[0].notes):
            self._rows += [["Database parameters"], *cells.table(_PARAMETER_COLUMNS, shared)]
        for flat in flats:
            self._rows += self._activities(flat)
        for product in self._supply.cut_off.values():
            made = self._edge(product, "production", Amount(1.0), "")
            self._rows += self._heading(product, STAND_IN)
            self._rows += [["Exchanges"], *cells.table(_EXCHANGE_COLUMNS, [made])]

    def files(self) -> dict[str, bytes]:
        files = {
            "load.py": (Path(__file__).parent / "load.py.txt").read_bytes(),
            "processes.csv": cells.csv_bytes(self._rows),
        }
        if self._biosphere.nodes:
            files["flows.csv"] = cells.csv_bytes(self._biosphere.rows(f"{self._database} flows"))
        return files

    def _activities(self, flat: FlatProcess) -> Iterator[Line]:
        """The activities of one process are one group, and the first of them holds the parameters."""
        products = self._supply.carriers(flat)
        exchanges = [list(self._exchanges(flat, product)) for product in products]
        own = _parameters((parameter for parameter in flat.parameters if not parameter.shared), flat.notes)
        free_names = Names(parameter.name for parameter in flat.parameters)
        mark = derived_id("group", self._database, flat.process.uuid)[:8]  # all databases share the groups
        group = f"{legal_name(flat.process.handle)}_{mark}"
        comment = narrative.clipped(process_comment(flat), cells.CHARACTERS, flat.notes)
        for product, records in zip(products, exchanges, strict=True):
            parameters = own if product is products[0] else []
            if not parameters and any("formula" in record for record in records):
                parameters = [{"name": free_names.new("placeholder"), "amount": "0", "comment": _PLACEHOLDER}]
            yield from self._heading(product, comment)
            if parameters:
                yield from (["Parameters", group], *cells.table(_PARAMETER_COLUMNS, parameters))
            yield from (["Exchanges"], *cells.table(_EXCHANGE_COLUMNS, records))

    def _described(self, product: Product) -> Record:
        """The fields that an activity and the exchanges with it have in common."""
        maker = product.maker
        return {
            "name": cells.text(maker.process.name if maker else f"{product.identity.name} (cut off)"),
            "reference product": cells.text(product.identity.name),
            "location": cells.text((maker and maker.metadata.location) or "GLO"),
            "unit": cells.unit(product.exchange),
        }

    def _heading(self, product: Product, comment: str) -> list[Line]:
        fields = {"code": product.id, **self._described(product), "comment": cells.text(comment)}
        return [["Activity", fields.pop("name")], *fields.items(), []]

    def _exchanges(self, flat: FlatProcess, product: Product) -> Iterator[Record]:
        made = product.exchange
        yield self._edge(product, "production", _produced(made, flat.notes), _comment(flat, made))
        for flow, amount in carried(flat, product):
            info, comment = flow.exchange.info, _comment(flat, flow)
            if info.tracked:
                kind = "substitution" if is_credit(flow) else "technosphere"
                yield self._edge(self._supply.supplier(flat, flow), kind, amount, comment)
                continue
            node = self._biosphere.nodes[flow.identity.id]
            signed = amount if node.is_resource == (info.direction == "input") else amount.times(-1)
            yield {
                "name": node.name,
                "categories": node.categories,
                "unit": node.unit,
                "type": "biosphere",
                **_amount(signed, quoted(info.name)),
                "code": node.code,
                "comment": comment,
            }

    def _edge(self, product: Product, kind: str, amount: Amount, comment: str) -> Record:
        """An exchange with an activity. As in ecoinvent, a waste is a negative amount of its treatment."""
        signed = amount.times(-1) if product.is_treated else amount
        return {
            **self._described(product),
            "type": kind,
            **_amount(signed, quoted(product.identity.name)),
            "input": f"{self._database}::{product.id}",
            "comment": comment,
        }


def _comment(flat: FlatProcess, flow: FlatExchange) -> str:
    return cells.text(narrative.clipped(exchange_comment(flow), cells.CHARACTERS, flat.notes))


def _produced(made: FlatExchange, notes: Notes) -> Amount:
    """A co-product counts as 1 where it is 0, as one activity that makes nothing stops all calculations."""
    amount = Amount.of(made)
    if made.exchange.info.is_reference:
        return amount
    if amount.value == 0:
        notes.amount(
            "Brightway cannot solve a database with a product of amount 0, so lci exported 1 for {}. "
            "Give an amount before you use the product there.",
            quoted(made.identity.name),
        )
    tree = amount.tree and call("if", call("=", amount.tree, Number(0)), Number(1), amount.tree)
    return replace(amount, value=amount.value or 1.0, tree=tree)


def _parameters(parameters: Iterable[FlatParameter], notes: Notes) -> Sequence[Record]:
    records = []
    for parameter in parameters:
        name = parameter_name(parameter.name)
        if parameter.uncertainty:
            notes.loss(
                "Brightway's Monte Carlo does not draw parameters, so it ignores the uncertainty of {}. "
                "Use 'lci simulate' to include it.",
                name,
            )
        comment = narrative.clipped(narrative.parameter_text(parameter), cells.CHARACTERS, notes)
        records.append(
            {"name": name, **_amount(Amount.of_parameter(parameter), name), "comment": cells.text(comment)}
        )
    return records


def _amount(amount: Amount, label: str) -> Record:
    """The number, as an import stores it without recalculating, and its formula or its distribution."""
    if amount.formula:
        return {"amount": exact(amount.value), "formula": formula(amount.formula, label)}
    numbers = {"amount": amount.value}
    match amount.uncertainty:  # the types are those of stats_arrays
        case {"distribution": "lognormal", "geomean": geomean, "gsd": gsd}:
            numbers |= {"uncertainty type": 2, "loc": math.log(abs(geomean)), "scale": math.log(gsd)}
        case {"distribution": "normal", "mean": mean, "sd": sd}:
            numbers |= {"uncertainty type": 3, "loc": mean, "scale": sd}
        case {"distribution": "uniform", "min": least, "max": most}:
            numbers |= {"uncertainty type": 4, "minimum": least, "maximum": most}
        case {"distribution": "triangular", "min": least, "mode": mode, "max": most}:
            numbers |= {"uncertainty type": 5, "loc": mode, "minimum": least, "maximum": most}
    return {column: exact(number) for column, number in numbers.items()}
