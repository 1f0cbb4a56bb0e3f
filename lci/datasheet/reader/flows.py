"""Edits to the flows on Data Summary."""

from __future__ import annotations

from dataclasses import dataclass
from typing import get_args

from lci.datasheet import columns, fields
from lci.datasheet.columns import (
    COMMENTS,
    FLOW,
    PARAMETER,
    PARAMETER_UNIT,
    PARAMETER_VALUE,
    PROVIDER,
    TOTAL,
    TOTAL_UNIT,
    TYPE,
    UNITS,
    VALUE,
)
from lci.datasheet.notations import has_unit
from lci.datasheet.reader.amounts import Amounts
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_cells import is_changed, kept_tail
from lci.datasheet.reader.changed_units import rescale
from lci.datasheet.reader.renames import rename_flow
from lci.datasheet.reader.rows import MatchedRow, MatchedRows
from lci.engine import Exchange
from lci.errors import DataError
from lci.formula import Node, Number, Quantity
from lci.formula.products import product
from lci.model import REFERENCE, Flow, Kind, split_folder
from lci.model.flows import KIND_WORDS
from lci.phrases import fold, listing, one_line, quoted
from lci.plain_data import Data
from lci.units import split_quantity
from lci.workbooks.flow_names import flow_names, folder_kind
from lci.workbooks.spots import Spot

_IDENTITY = ("id", "cas", "origin")
_Change = tuple[Spot, Spot]  # a cell as it was written, and now


@dataclass(frozen=True)
class _Line:
    """The line `1 kg of Coal` at the top, which repeats the reference flow's row. Empty for other flows."""

    amount: _Change = (Spot(), Spot())
    unit: _Change = (Spot(), Spot())
    name: _Change = (Spot(), Spot())


class Flows:
    def __init__(self, rows: MatchedRows, amounts: Amounts) -> None:
        self.rows = rows
        self.comparison = rows.comparison
        self.amounts = amounts

    def read(self) -> None:
        before, after = map(fields.reference_cells, (self.comparison.before, self.comparison.after))
        top = _Line(*zip(before, after, strict=True))
        for row in self.rows.flows:
            line = top if row.key == REFERENCE else _Line()
            if exchange := self.rows.exchanges.get(row.key or ""):
                self._edited(row, exchange, line)
            else:
                self._added(row)
            self.comparison.keyed(columns.FLOWS["output"], row.path, row.old, row.new)
            self._description(row, exchange.flow if exchange else None)

    def _added(self, row: MatchedRow) -> None:
        with self.comparison.editing(row.new[FLOW], "this row") as edit:
            if not row.new[FLOW].words():
                raise DataError("the flow has no name. Write one.")
            edit.changes[row.path], edit.is_live = {}, False
            keys = flow_names(row.name) | self._kind(row, edit) | self._numbers(row, _Line(), edit)
            if not (keys.get("unit") or has_unit(keys.get("amount"))):
                edit.spot = row.new[UNITS]
                raise DataError("the flow has no unit. Write one, such as kg.")
            edit.changes |= {(*row.path, key): value for key, value in keys.items()}

    def _edited(self, row: MatchedRow, exchange: Exchange, line: _Line) -> None:
        with self.comparison.editing(row.new[FLOW]) as edit:
            keys = self._numbers(row, line, edit)
            flow = exchange.flow
            if flow.uncertainty and keys.get("formula"):
                keys["uncertainty"] = None
                edit.notes.append(f"{quoted(flow.name)} now has a formula, and loses its uncertainty.")
            if flow.formula and keys.get("amount") is not None:
                edit.notes.append(f"{quoted(flow.name)} now has a fixed amount, and loses its formula.")
            edit.changes |= {(*row.path, key): value for key, value in keys.items()}
            rescale(self.comparison, edit, row.path, flow, keys)
        if row.changed(FLOW) or is_changed(*line.name):
            self._rename(row, exchange, row.new[FLOW] if row.changed(FLOW) else line.name[1])
        if row.changed(TYPE):
            with self.comparison.editing(row.new[TYPE]) as edit:
                if exchange.info.is_reference:
                    raise DataError("the reference flow stays what it is. Name it at the top of the sheet.")
                edit.changes = {(*row.path, key): value for key, value in self._kind(row, edit).items()}

    def _description(self, row: MatchedRow, flow: Flow | None) -> None:
        old, whole = row.old[COMMENTS], flow.description if flow else None
        path = (*row.path, "description")
        self.comparison.cell(path, old, row.new[COMMENTS], lambda text: kept_tail(old, whole, text) or None)

    def _rename(self, row: MatchedRow, exchange: Exchange, spot: Spot) -> None:
        """A flow is its id, so under another name it must not keep that."""
        flow = exchange.flow
        with self.comparison.editing(spot) as edit:
            label = one_line(spot.words())
            identity = _IDENTITY if PROVIDER in row.new else (*_IDENTITY, "provider")  # what is seen stays
            keys: Data = flow_names(label) | dict.fromkeys(identity)
            if exchange.info.with_folder != flow.flow and (parts := split_folder(label))[1]:
                keys["flow"], keys["category"] = parts
            if not (exchange.info.is_reference or row.changed(TYPE)):
                kind = folder_kind(label)
                if kind and kind != flow.resolved_kind:
                    edit.notes.append(f"{quoted(label)} is taken as {kind}, as its folder says.")
                is_same_folder = fold(split_folder(label)[1] or "") == fold(flow.folder or "")
                keys["kind"] = flow.kind if is_same_folder else kind or flow.resolved_kind
            edit.changes = {(*row.path, key): value for key, value in keys.items()}
            edit.follow_up = rename_flow(
                self.rows.own_labels(exchange), label, is_product=exchange.is_product
            )
            if lost := [key for key in identity if getattr(flow, key)]:
                edit.notes.append(
                    f"renamed, {quoted(flow.name)} counts as another flow, and loses its {listing(lost)}."
                )

    def _kind(self, row: MatchedRow, edit: CellEdit) -> Data:
        spot, label = row.new[TYPE], row.new[FLOW].text
        written = fold(spot.words())
        word = written.removeprefix("avoided").removesuffix(" flow").strip()
        kind = KIND_WORDS.get(word, word) or folder_kind(label)
        if not kind:
            kind = "product"
            edit.notes.append(
                f"{quoted(label)} has no Type, and is taken as a product. "
                "If it is an emission, name where it goes, as in Methane [air]."
            )
        if kind not in get_args(Kind):
            edit.spot = spot
            raise DataError(f"found {quoted(written)}. Write product, waste, elementary or avoided product.")
        return {"kind": kind, "avoided": written.startswith("avoided")}

    def _numbers(self, row: MatchedRow, line: _Line, edit: CellEdit) -> Data:
        """The keys for the unit and the amount or formula, as far as they were changed."""
        units = self._typed_units(row, line)
        keys: Data = {}
        if units:
            edit.spot = edit.unfollowed = units[-1]
            keys["unit"] = units[-1].words()
        # With a Parameter, NETL's columns give a unit each to the Value, the Parameter and their product.
        has_factor = bool(row.new[PARAMETER].text and row.new[VALUE].cell and not row.key)
        if not has_factor and len({spot.text for spot in units}) > 1:
            raise DataError(f"{listing(spot.where for spot in units)} name different units.")
        amount = self._amount(row, line.amount, edit, keys.get("unit", row.unit))
        return keys | {"amount": None, "formula": None, "row": None} | amount if amount else keys

    def _typed_units(self, row: MatchedRow, line: _Line) -> list[Spot]:
        """The cells in which a unit was typed, the Total's last. A copied row's formulas do not count."""
        cells = [(row.old[heading], row.new[heading]) for heading in (PARAMETER_UNIT, UNITS, TOTAL_UNIT)]
        return [
            new
            for old, new in (*cells, line.unit)
            if new.cell and is_changed(old, new) and self.amounts.differs(old, new)
            if not new.formula or (row.key and not old.formula)
        ]

    def _amount(self, row: MatchedRow, line: _Change, edit: CellEdit, unit: str) -> Data:
        """Total is Value times Parameter Value, and any of the three may have been typed over."""
        amounts = self.amounts
        value, factor, total = (row.new[heading] for heading in (VALUE, PARAMETER_VALUE, TOTAL))
        edited = {h for h in (VALUE, PARAMETER_VALUE, TOTAL) if amounts.differs(row.old[h], row.new[h])}
        if VALUE not in edited and line[1].cell:
            if self.comparison.process.reference.amount is not None:
                value = line[1]
                edited |= {VALUE} if amounts.differs(*line) else set()
            elif amounts.differs(*line):
                total = line[1]
                edited.add(TOTAL)
        if text := amounts.changed_text(row, PARAMETER):
            rival = factor if PARAMETER_VALUE in edited else None
            times = self._multiplier(row, value, edit) if value.cell else None
            if not unit and isinstance(times, Quantity):
                unit = times.unit
            return {"unit": unit} | amounts.from_text(
                edit, row, text, "amount", rival=rival, times=times, unit=unit
            )
        if not (edited or row.changed(PARAMETER) or row.key is None):
            return {}
        if TOTAL in edited and total.cell:
            edit.spot = total
            return amounts.from_cells(edit, row, amounts.tree(total), "amount", unit)
        if value.stored is None and has_unit(value.text) and not row.new[PARAMETER].text:
            edit.spot = value
            return {"amount": value.text}
        has_factor = PARAMETER_VALUE in edited and factor.cell
        if not (value.cell or has_factor or row.new[PARAMETER].text):
            edit.spot = value
            raise DataError("the flow has no amount. Type a Value, or a formula under Parameter.")
        times = self._multiplier(row, value, edit) if value.cell else Number(1.0)
        if has_factor:
            edit.spot = factor
            return amounts.from_cells(edit, row, product(amounts.tree(factor), times), "amount", unit)
        if row.key and row.new[PARAMETER].text:
            return amounts.scaled(edit, row, row.key, times, unit)
        return amounts.from_cells(edit, row, times, "amount", unit)

    def _multiplier(self, row: MatchedRow, value: Spot, edit: CellEdit) -> Node:
        edit.spot = value
        if value.stored is None and has_unit(value.text) and not value.formula:
            number, unit = split_quantity(value.text)
            return Quantity(number, unit or "")
        return self.amounts.tree(value) if value.formula else Number(edit.number(value, row.unit))
