"""Cells and tables as bw2io's CSV importer reads them. It guesses each cell's type from its text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

from lci.exchange.outgoing.flat import FlatExchange
from lci.exchange.outgoing.labels import FORMULA_MARKS
from lci.exchange.unit_groups import reference_units

Line = Sequence[str]
Record = Mapping[str, str]

# In lower case: the titles of sections, and what is read as a truth value or as nothing.
SPECIAL_WORDS = (
    *("activity", "database", "parameters", "exchanges", "project parameters", "database parameters"),
    *("true", "false", "(unknown)"),
)
CHARACTERS = 100_000  # of a cell; Python's csv module stops reading at 131,072

# The package's reference units as ecoinvent's data spell them in Brightway.
_UNITS = {
    "kg": "kilogram",
    "MJ": "megajoule",
    "m": "meter",
    "m2": "square meter",
    "m3": "cubic meter",
    "h": "hour",
    "kBq": "kilo Becquerel",
    "Item(s)": "unit",
    "t*km": "ton kilometer",
    "p*km": "person kilometer",
    "m2*a": "square meter-year",
    "m3*a": "cubic meter-year",
    "km*a": "kilometer-year",
    "kg*d": "kilogram day",
}


def text(written: str) -> str:
    """Text that stays text: `::` would split it, and single quotes go around what would be converted."""
    plain = re.sub(r":(?=:)", ": ", written.replace("\0", " ")).strip()
    is_mistaken = plain.lower() in SPECIAL_WORDS or is_numeral(plain) or plain.startswith(FORMULA_MARKS)
    return f"'{plain}'" if is_mistaken else plain


def is_numeral(written: str) -> bool:
    """Whether bw2io takes it for a number, as it does `1e5`, `1_0`, `nan` and `Infinity`."""
    try:
        float(written)
    except ValueError:
        return False
    return True


def unit(flow: FlatExchange) -> str:
    name = flow.unit.name
    return _UNITS.get(name, name) if flow.unit.id in reference_units() else text(name)


def table(columns: Sequence[str], records: Sequence[Record]) -> list[Line]:
    """The columns that some record fills, as a heading and rows. An empty row ends the table."""
    filled = [column for column in columns if any(record.get(column) for record in records)]
    return [filled, *([record.get(column, "") for column in filled] for record in records), []]


def csv_bytes(rows: Iterable[Line]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    return stream.getvalue().encode()
