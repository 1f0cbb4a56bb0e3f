"""SUMIF, COUNTIF and AVERAGEIF, with one criterion or several."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from lci.errors import DataError
from lci.formula import Node, Number
from lci.numerals import is_number, parse_number
from lci.tables import Cells
from lci.tables.excel_formula import Expression, Function
from lci.workbooks.conditions import FALSE, TRUE, either, joined, negated
from lci.workbooks.switches import Switch
from lci.workbooks.texts import WILDCARD, Key, Words, fits

if TYPE_CHECKING:
    from lci.workbooks.arithmetic import Arithmetic

_SIGN = re.compile(r"<>|<=|>=|<|>|=|")


def total_where(
    formula: Arithmetic, amounts: Expression, criteria: Sequence[Expression], count: bool
) -> Node:
    """The sum or count of the numbers in `amounts` whose rows pass. Without amounts, the count of rows."""
    cells, ranges = formula.cells, [given for given in criteria[::2] if isinstance(given, Cells)]
    if len(ranges) * 2 != len(criteria) or len({given.shape for given in ranges}) > 1:
        raise DataError("its criteria are not for fixed ranges of one size")
    height, width = ranges[0].shape
    if isinstance(amounts, Cells):  # Excel goes by its first cell
        area = amounts.area
        amounts = Cells(
            amounts.sheet, replace(area, bottom=area.top + height - 1, right=area.left + width - 1)
        )
    elif amounts is not None:
        raise DataError("it adds up something other than a fixed range of cells")
    tests = [_Criterion(formula, *pair) for pair in zip(ranges, criteria[1::2], strict=True)]
    terms = []
    for position in min((test.candidates() for test in tests), key=len):
        if amounts and not cells.holds_number(amounts.place(position)):
            continue
        if (passes := joined("and", [test.at(position) for test in tests])) != FALSE:
            amount: Expression = Cells.at(amounts.place(position)) if amounts else 1.0
            term = formula.number(Function("ISNUMBER", (amount,)) if count and amounts else amount)
            terms.append(either(passes, term, Number(0)))
    return formula.total("sum", terms)


class _Criterion:
    def __init__(self, formula: Arithmetic, line: Cells, written: Expression) -> None:
        self.formula, self.line, self.keys = formula, line, formula.cells.keys(line)
        parts = formula.parts(written)
        if any(WILDCARD.search(text) or text[:1] in ("<", ">", "=") for text in _choices(parts)) or any(
            isinstance(part, str) and WILDCARD.search(part) for part in parts
        ):
            parts = [formula.fixed_text(written)]
        self.sign = ""
        if isinstance(parts[0], str) and (sign := _SIGN.match(parts[0])):
            self.sign, parts[0] = sign[0], parts[0][sign.end() :]
        self.wanted = formula.join(parts)
        if isinstance(self.wanted, str) and is_number(self.wanted):
            self.wanted = Number(parse_number(self.wanted))
        if self.sign not in ("", "=", "<>") and not isinstance(self.wanted, Node):
            raise DataError("it compares texts by their order")

    def candidates(self) -> Sequence[int]:
        """The positions that can pass, so that fixed text costs only as much as its own rows."""
        wanted, texts = self.wanted, self.keys.texts
        if self.sign == "<>" or not (isinstance(wanted, str) and wanted):
            return range(1, self.line.shape[0] * self.line.shape[1] + 1)
        self.formula.cells.take_labels_as_fixed(self.line, self.formula.home)
        fitting = [position for text in self.keys.fitting(wanted) for position in texts[text]]
        return sorted({*fitting, *self.keys.open})

    def at(self, position: int) -> Node:
        return self.formula.for_each_result(Cells.at(self.line.place(position)), self.passes)

    def passes(self, value: Expression) -> Node:
        formula, wanted, sign = self.formula, self.wanted, self.sign or "="
        if isinstance(value, Cells) and not formula.cells.holds_number(value.first):
            formula.cells.take_as_fixed(value, formula.home)
            value = formula.cells.book.text(value.first) if formula.cells.book.cell(value.first) else None
        if isinstance(wanted, Node):
            if isinstance(value, str) and is_number(value) and sign == "=":
                value = parse_number(value)
            if value is not None and not isinstance(value, str):
                return formula.comparison(sign, formula.number(value), wanted)
            same = FALSE
        elif wanted == "":
            same = TRUE if value is None or (value == "" and not self.sign) else FALSE
        elif not isinstance(value, str):
            same = FALSE
        elif isinstance(wanted, str):
            same = TRUE if fits(value, wanted) else FALSE
        else:
            same = formula.is_text(wanted, value)
        return negated(same) if sign == "<>" else same


def _choices(parts: Sequence[Key]) -> list[str]:
    """The texts that the switches among these parts are known to give."""
    texts = [text for part in parts if isinstance(part, Switch) for text in part.spellings.values()]
    return texts + [text for part in parts if isinstance(part, Words) for text in part.texts.values()]
