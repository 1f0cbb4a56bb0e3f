"""Processes as one SimaPro CSV file. Links go by the product's name, and substances by theirs."""

from __future__ import annotations

import math
from collections.abc import Iterable

from lci.drafts.scaling import tidy_number
from lci.exchange.outgoing import narrative
from lci.exchange.outgoing.flat import FlatExchange, FlatParameter, FlatProcess
from lci.exchange.outgoing.identities import Conventions
from lci.exchange.outgoing.labels import STAND_IN, Labels, exchange_comment, process_comment
from lci.exchange.outgoing.supply import Amount, Product, Supply, burdens, carried, is_credit, usual_property
from lci.exchange.outgoing.writer import Contents, Writer
from lci.exchange.simapro.formulas import Formulas, parameter_name
from lci.exchange.simapro.layout import NO_DATE, WASTE_TREATMENT, Lines, ProcessBlock, file_bytes
from lci.exchange.simapro.substances import Substances
from lci.exchange.simapro.text import field
from lci.exchange.simapro.units import Units
from lci.formula import Node, Number, call, evaluate
from lci.notices import Notes
from lci.numerals import exact
from lci.phrases import quoted

_CATEGORY_CHARACTERS = 40
_CATEGORY_TYPES = {"Energy": "energy", "Transport": "transport", "Person.Distance": "transport"}
_CERTAIN = ["Undefined", "0", "0", "0"]


class SimaProWriter(Writer):
    conventions = Conventions(flow_list="simapro", adapt=usual_property, names_units=False)

    def __init__(self, contents: Contents) -> None:
        flats = list(contents.processes.values())
        self._supply = Supply(contents.processes)
        self._units = Units()
        self._substances = Substances(flats)
        self._product_names = Labels()
        for flat in flats:  # before a cut-off flow can take one of their names
            for product in self._whole_shares(flat) or self._supply.carriers(flat):
                name = field(product.identity.name, flat.notes)
                self._product_names.of(product.id, name, field(flat.process.handle, flat.notes))

        top = flats[0]
        own_names = [parameter.name for flat in flats for parameter in flat.parameters]
        shared = _parameter_sections(
            contents.shared, Formulas(own_names, "shared_part", top.notes), top.notes
        )
        for parameter in contents.shared:
            top.notes.advice(
                "In SimaPro the whole project shares {}. Import into a project that has no other "
                "parameter of the same name.",
                parameter.name,
            )
        self._project_names = [row[0] for rows in shared.values() for row in rows]

        processes = [block for flat in flats for block in self._blocks(flat)]
        processes += map(self._empty_block, self._supply.cut_off.values())
        lists = {
            "Quantities": self._units.quantity_rows(),
            "Units": self._units.unit_rows(),
            **self._substances.blocks(),
            **{f"Project {title}": rows for title, rows in shared.items()},
        }
        self._file = file_bytes(field(top.process.handle, top.notes), processes, lists)

    def files(self) -> dict[str, bytes]:
        return {"processes.csv": self._file}

    def _whole_shares(self, flat: FlatProcess) -> dict[Product, Node] | None:
        """Each product's share of all flows, if SimaPro can apply them: they are outputs, and sum to 1."""
        products, method = self._supply.products[flat.process.uuid], flat.compiled.shares.method
        if method == "causal" or any(product.is_treated for product in products):
            return None
        if method is None:
            return {product: Number(1 if product is products[0] else 0) for product in products}
        shares = {product: flat.shares[product.exchange.exchange.key, None] for product in products}
        return shares if flat.process.allocation.check_sum else None

    def _blocks(self, flat: FlatProcess) -> list[ProcessBlock]:
        """One process where SimaPro can allocate as lci does, and otherwise one for each product."""
        if shares := self._whole_shares(flat):
            flows = [(flow, Amount.of(flow)) for flow in burdens(flat)]
            blocks = [self._block(flat, shares, flows)]
        else:
            parts = {product: carried(flat, product) for product in self._supply.carriers(flat)}
            blocks = [self._block(flat, {product: Number(1)}, flows) for product, flows in parts.items()]
        if len(blocks) > 1:
            flat.notes.advice(
                "SimaPro cannot hold this kind of allocation, so lci exported one process for each "
                "product. When you change a parameter, change it in each of them."
            )
        comment = field(process_comment(flat), flat.notes)
        for block in blocks:
            block.comment = comment
        return blocks

    def _block(
        self, flat: FlatProcess, shares: dict[Product, Node], flows: Iterable[tuple[FlatExchange, Amount]]
    ) -> ProcessBlock:
        process, notes, first = flat.process, flat.notes, next(iter(shares))
        block = ProcessBlock(
            id=first.id,
            name=field(process.name, notes),
            category_type=self._category_type(first, notes),
            date=process.control.updated or process.control.created or NO_DATE,
            is_system=flat.is_system_process,
            is_infrastructure=bool(process.metadata.infrastructure),
        )
        formulas = Formulas([*self._project_names, *(p.name for p in flat.parameters)], "part", notes)
        folders = (process.category or "lci").replace("\\", "/").split("/")
        category = "\\".join(
            field(folder, notes)[:_CATEGORY_CHARACTERS] for folder in folders if folder.strip()
        )
        for product, share in shares.items():
            made, percent = product.exchange, call("*", Number(100), share)
            amount = Amount.of(made).times(self._units.of(made, notes).scale)
            if amount.uncertainty:
                notes.loss(
                    "SimaPro holds no uncertainty on a product, so that of {} was left out. Use 'lci "
                    "simulate' to include it.",
                    quoted(made.identity.name),
                )
            allocation = Amount(float(evaluate(percent, flat.values)), percent)
            start = self._product_cells(
                product, _amount(amount, formulas), _amount(allocation, formulas), notes
            )
            block.products.append([*start, category, field(exchange_comment(made), notes)])
        for flow, amount in flows:
            title, row = self._flow_row(flat, flow, amount, formulas)
            block.sections[title].append(row)
        own = (parameter for parameter in flat.parameters if not parameter.shared)
        block.sections |= _parameter_sections(own, formulas, notes)
        return block

    def _empty_block(self, product: Product) -> ProcessBlock:
        notes = Notes()  # all was noted where the flow is used
        return ProcessBlock(
            id=product.id,
            name=field(f"{product.identity.name} (cut off)", notes),
            category_type=self._category_type(product, notes),
            comment=STAND_IN,
            products=[[*self._product_cells(product, "1", "100", notes), "Cut off", ""]],
        )

    def _category_type(self, product: Product, notes: Notes) -> str:
        quantity = self._units.of(product.exchange, notes).quantity
        return WASTE_TREATMENT if product.is_treated else _CATEGORY_TYPES.get(quantity, "material")

    def _product_cells(self, product: Product, amount: str, allocation: str, notes: Notes) -> list[str]:
        """A product's row, up to its category."""
        start = [self._name(product, notes), self._units.of(product.exchange, notes).name, amount]
        return [*start, "All waste types"] if product.is_treated else [*start, allocation, "not defined"]

    def _name(self, product: Product, notes: Notes) -> str:
        return self._product_names.of(product.id, field(product.identity.name, notes), "cut off")

    def _flow_row(
        self, flat: FlatProcess, flow: FlatExchange, amount: Amount, formulas: Formulas
    ) -> tuple[str, list[str]]:
        """The title of a flow's section, and its row. An amount against its section's sense is negative."""
        notes, info = flat.notes, flow.exchange.info
        unit, is_reversed = self._units.of(flow, notes), False
        if info.tracked:
            supplier = self._supply.supplier(flat, flow)
            start = [self._name(supplier, notes)]
            if supplier.is_treated:
                title, is_reversed = "Waste to treatment", is_credit(flow)
            elif is_credit(flow):
                title = "Avoided products"
            else:
                title = "Electricity/heat" if unit.quantity == "Energy" else "Materials/fuels"
        else:
            title, *start = self._substances.place(flow, unit.name, notes)
            is_reversed = (title == "Resources") != (info.direction == "input")
        amount = amount.times(-unit.scale if is_reversed else unit.scale)
        spread = _uncertainty(amount, quoted(info.name), notes)
        comment = field(exchange_comment(flow), notes)
        return title, [*start, unit.name, _amount(amount, formulas), *spread, comment]


def _parameter_sections(
    parameters: Iterable[FlatParameter], formulas: Formulas, notes: Notes
) -> dict[str, Lines]:
    """The last sections of a process: `formulas` has printed all else, so its helpers are complete."""
    inputs, calculated = [], []
    for parameter in parameters:
        name, comment = (
            parameter_name(parameter.name),
            field(narrative.parameter_text(parameter), notes),
        )
        if parameter.tree:
            calculated.append([name, formulas.of_parameter(parameter.tree), comment])
        else:
            spread = _uncertainty(Amount.of_parameter(parameter), name, notes)
            inputs.append([name, _number(parameter.value), *spread, "No", comment])
    calculated += [[name, formula, "Part of another formula."] for name, formula in formulas.helpers]
    return {"Input parameters": inputs, "Calculated parameters": calculated}


def _uncertainty(amount: Amount, label: str, notes: Notes) -> list[str]:
    """The four columns. SimaPro has no column for the centre: that is the amount."""
    spread, value = amount.uncertainty, amount.value
    if not spread:
        return _CERTAIN
    kind = spread["distribution"]
    centre = next((spread[key] for key in ("mean", "geomean", "mode") if key in spread), value)
    is_outside = "min" in spread and not spread["min"] <= value <= spread["max"]
    if is_outside or (kind == "lognormal" and value * centre <= 0):
        notes.loss(
            "The distribution of {} does not cover the value, so it was left out. Correct one of the two.",
            label,
        )
        return _CERTAIN
    if not math.isclose(centre, value):
        notes.loss(
            "The distribution of {} is now centred on the value, as SimaPro has no other centre. Use "
            "'lci simulate' to draw from the original.",
            label,
        )
    if kind == "lognormal":
        return ["Lognormal", _number(tidy_number(spread["gsd"] ** 2)), "0", "0"]
    if kind == "normal":
        return ["Normal", _number(2 * spread["sd"]), "0", "0"]
    return [
        "Uniform" if kind == "uniform" else "Triangle",
        "0",
        _number(spread["min"]),
        _number(spread["max"]),
    ]


def _amount(amount: Amount, formulas: Formulas) -> str:
    return formulas.of_amount(amount.formula) if amount.formula else _number(amount.value)


def _number(value: float) -> str:
    return exact(value).upper()
