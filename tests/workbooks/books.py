"""Workbooks as an analyst would type them, and their import."""

import openpyxl
from openpyxl.workbook.defined_name import DefinedName

from lci.datasheet.reader import read_workbook

HEADERS = ["Flow", "Direction", "Amount", "Unit"]
PRODUCT = ["Pellets", "Output", 1, "kg"]


def save(path, sheets, names=None, prepare=None):
    """`sheets` has each sheet's rows. The formulas have no stored values until LibreOffice saves the file."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for name, text in (names or {}).items():
        book.defined_names[name] = DefinedName(name, attr_text=text)
    if prepare:
        prepare(book)
    book.save(path)
    return path


def read(path, cells=None):
    """The process, and the notices that are no open points."""
    process = read_workbook(path, cells=cells)
    return process, list(process.location.notices)
