"""Importing workbooks of 500 and 5,000 formula cells, a chain of 2,000 cells, searched logs, and blocks."""

import math
import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
import xlsxwriter
from timing import report

import lci
from lci.formula import parse

ROUNDS = 3
FUELS = {"diesel": 2.7, "petrol": 2.3, "LPG": 1.5}


def start(book: xlsxwriter.Workbook, formula: str, total: float) -> None:
    sheet = book.add_worksheet("Flows")
    rows = [
        ["Flow", "Direction", "Amount", "Unit"],
        ["Corn", "Output", 1, "kg"],
        ["Sand", "Input", None, "kg"],
    ]
    for number, row in enumerate(rows):
        sheet.write_row(number, 0, row)
    sheet.write_formula("C3", formula, None, total)


def operations(path: Path, cells: int) -> float:
    """Five formulas a row: conversion, look-up, condition, rounding and product. Returns their sum."""
    with xlsxwriter.Workbook(path) as book:
        fuels, sheet = book.add_worksheet("Fuels"), book.add_worksheet("Work")
        for number, row in enumerate([["Fuel", "diesel"], [], ["Kind", "CO2 [kg/L]"], *FUELS.items()]):
            fuels.write_row(number, 0, row)
        headers = ["Step", "Use [gal]", "Fuel [L]", "Gas [kg]", "Capped [kg]", "Rounded [kg]", "Total [kg]"]
        sheet.write_row(0, 0, headers)
        total = 0.0
        for row in range(2, cells // 5 + 2):
            litres = (gallons := row / 7) * 3.785411784
            capped = min(gas := litres * FUELS["diesel"], 900)
            rounded = math.floor(capped * 10 + 0.5) / 10
            formulas = {
                f"=B{row}*3.785411784": litres,
                f"=C{row}*VLOOKUP(Fuels!$B$1,Fuels!$A$4:$B$6,2,FALSE)": gas,
                f"=IF(D{row}>900,900,D{row})": capped,
                f"=ROUND(E{row},1)": rounded,
                f"=F{row}*(1+5%)": rounded * 1.05,
            }
            sheet.write_row(row - 1, 0, [f"Pass {row}", gallons])
            for column, (formula, value) in enumerate(formulas.items(), 2):
                sheet.write_formula(row - 1, column, formula, None, value)
            total += rounded * 1.05
        start(book, "=SUM(Work!G:G)", total)
    return total


def chain(path: Path, cells: int) -> float:
    with xlsxwriter.Workbook(path) as book:
        sheet, value = book.add_worksheet("Chain"), 1.0
        sheet.write_row(0, 0, ["Step 0", value, "kg"])
        for row in range(1, cells + 1):
            sheet.write_row(row, 0, [f"Step {row}", None, "kg"])
            sheet.write_formula(row, 1, f"=B{row}*1.001", None, value := value * 1.001)
        start(book, f"=Chain!B{cells + 1}", value)
    return value


SEARCHES = {  # with what each gives for the key of number 1
    "SUMIF": ("=SUMIF(Log!A:A,A{row},Log!B:B)", 10),
    "SUMIFS": ('=SUMIFS(Log!B:B,Log!C:C,"steel",Log!A:A,A{row})', 10),
    "SUMPRODUCT": ("=SUMPRODUCT((Log!A2:A{last}=A{row})*Log!B2:B{last})", 10),
    "VLOOKUP": ("=VLOOKUP(A{row},Log!A:B,2,FALSE)", 1),
    "INDEX with MATCH": ("=INDEX(Log!B:B,MATCH(A{row},Log!A:A,0))", 1),
}


def log(path: Path, keys: int, formula: str, times: int) -> float:
    """A flow for each key, which searches a log of ten rows a key. Returns the amount of the last."""
    names = [*(f"Part {number}" for number in range(1, keys)), "Sand"]
    with xlsxwriter.Workbook(path) as book:
        flows, sheet = book.add_worksheet("Flows"), book.add_worksheet("Log")
        flows.write_row(0, 0, ["Flow", "Direction", "Amount", "Unit"])
        flows.write_row(1, 0, ["Machine", "Output", 1, "kg"])
        sheet.write_row(0, 0, ["Key", "Mass (kg)", "Kind"])
        for number, name in enumerate(names, 1):
            flows.write_row(number + 1, 0, [name, "Input", None, "kg"])
            text = formula.format(row=number + 2, last=10 * keys + 1)
            flows.write_formula(number + 1, 2, text, None, number * times)
        for row in range(10 * keys):
            sheet.write_row(row + 1, 0, [names[row % keys], row % keys + 1, "steel"])
    return keys * times


def imported(path: Path, expected: float) -> float:
    """The processor time of an import, which must give the workbook's number with no open point."""
    times = []
    for _ in range(ROUNDS):
        parse.cache_clear()  # it would hold all of the small workbook's formulas, but not the large one's
        before = time.process_time()
        (file,) = lci.import_file(path, path.parent, force=True).files
        times.append(time.process_time() - before)
    process = lci.load(file)
    if process.open_points or not math.isclose(lci.calculate(process)["Sand"], expected, rel_tol=1e-9):
        raise SystemExit(f"{path.name} did not import rightly: {process.open_points[:3]}")
    return statistics.median(times)


def blocks(path: Path, rows: int) -> Path:
    """Brightway's blocks, of 25 rows for each activity. Each takes the product of the one before."""
    headers = ["name", "amount", "location", "unit", "categories", "type", "reference product"]
    lines: list[list[object]] = [["Database", "plants"]]
    for number in range(rows // 25):
        lines += [
            ["Activity", f"plant {number}"],
            ["location", "US"],
            ["reference product", f"part {number}"],
        ]
        lines += [["unit", "kilogram"], ["Exchanges"], [*headers, "uncertainty type", "loc", "scale"]]
        for other in range(number, number - 9, -1):
            kind = "production" if other == number else "technosphere"
            lines.append([f"plant {other}", 1 + number / 7, "US", "kilogram", None, kind, f"part {other}"])
        for gas in range(10):
            amount = (1 + number) / (3 + gas)
            spread = [2, math.log(amount), 0.1] if gas < 4 else []
            lines.append([f"Gas {gas}", amount, None, "kilogram", "air", "biosphere", None, *spread])
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(lines):
            sheet.write_row(number, 0, line)
    return path


def against_openpyxl(path: Path) -> tuple[float, float]:
    """The processor time of an import into a new folder, and that of openpyxl's reading."""
    own, theirs = [], []
    for _ in range(ROUNDS):
        with TemporaryDirectory() as folder:
            before = time.process_time()
            if failures := lci.import_file(path, folder).failures:
                raise SystemExit(f"{path.name} did not import: {failures[0]}")
            own.append((between := time.process_time()) - before)
            list(openpyxl.load_workbook(path, data_only=True).active.values)
            theirs.append(time.process_time() - between)
    return statistics.median(own), statistics.median(theirs)


def time_blocks(folder: str) -> None:
    few, _ = against_openpyxl(blocks(Path(folder, "few.xlsx"), 2000))
    many, reading = against_openpyxl(blocks(Path(folder, "many.xlsx"), 20_000))
    report(f"blocks of 20,000 rows ({many:.1f} s) against openpyxl's reading", many / reading, 3, "times")
    report("20,000 rows against 2,000", many / few, 10, "times")


def main() -> None:
    with TemporaryDirectory() as folder:
        time_blocks(folder)
        small, large, long = (Path(folder, f"{name}.xlsx") for name in ("small", "large", "long"))
        few, many = imported(small, operations(small, 500)), imported(large, operations(large, 5000))
        report("5,000 formula cells", many, 10, "s")
        report("5,000 against 500", many / few, 12, "times")
        report("a chain of 2,000 cells", imported(long, chain(long, 2000)), 10, "s")
        for name, search in SEARCHES.items():
            few, many = imported(small, log(small, 100, *search)), imported(large, log(large, 1000, *search))
            report(f"{name}, 1,000 keys in 10,000 rows against a tenth", many / few, 12, "times")


if __name__ == "__main__":
    main()
