import datetime
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from lci import limits
from lci.errors import DataError
from lci.tables import open_workbook, read_table
from tests.recalculation import by_libreoffice


@pytest.fixture
def path(tmp_path):
    return tmp_path / "named-wrongly.csv"


def test_each_kind_of_cell_in_an_xlsx_file(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Data")
        sheet.write_row("B3", ["x", "share", "day", "on", "sum", "blank", "typed"])
        sheet.write("B4", 3.829)
        sheet.write("C4", 0.07, book.add_format({"num_format": "0.0%"}))
        sheet.write("D4", datetime.date(2008, 1, 2), book.add_format({"num_format": "d/m/yy"}))
        sheet.write("E4", True)
        sheet.write_formula("F4", "=B4*2", None, 7.658)
        sheet.write_string("H4", "1,5")
        book.define_name("x", "=Data!$B$4")
    table = read_table(path)
    assert [c.cells[0].text for c in table.columns] == [
        "3.829",
        "7%",
        "2008-01-02",
        "TRUE",
        "7.658",
        "",
        "1,5",
    ]
    assert [table.column(name).numbers() for name in ("x", "share", "typed")] == [[3.829], [7], [1.5]]
    for name, cell in (("day", "D4"), ("on", "E4")):
        with pytest.raises(DataError, match=f"cell {cell}: found"):
            table.column(name).numbers()
    raw = open_workbook(path)
    cell = raw.sheet("data").cells[4, 6]
    assert (cell.address, cell.formula, cell.value) == ("F4", "=B4*2", 7.658)
    assert raw.names == {"x": "Data!$B$4"}
    assert [len(row) for row in raw.sheets[0].rows()] == [7, 6]


def test_an_xls_file(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for column, header in enumerate(["x", "share", "day"]):
        sheet.write(0, column, header)
    sheet.write(1, 0, 3829)
    sheet.write(1, 1, 0.15, xlwt.easyxf(num_format_str="0%"))
    sheet.write(1, 2, datetime.date(2008, 1, 2), xlwt.easyxf(num_format_str="D-MMM-YY"))
    book.save(path)
    assert [column.cells[0].text for column in read_table(path).columns] == ["3829", "15%", "2008-01-02"]


@pytest.mark.long
def test_an_xls_formula_that_stores_zero_or_nothing_gets_a_notice(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    number = xlwt.easyxf(num_format_str="0.00")
    for row, value in enumerate(["x", 0, xlwt.Formula("1+2"), xlwt.Formula('IF(A3>1;"";5)'), 4]):
        sheet.write(row, 0, value, number)
    book.save(path := tmp_path / "t.xls")
    assert "the formula in A3 and A4 stores 0 or nothing" in read_table(path).notices[0]
    sheet = (book := openpyxl.Workbook()).active
    for row, value in enumerate(["x", 0, "=1+2", '=IF(A3>1,"",5)', 4], 1):
        sheet.cell(row, 1, value).number_format = "0.00"
    book.save(path := tmp_path / "t.xlsx")
    (saved,) = by_libreoffice([path], tmp_path, "xls")
    assert "the formula in A4 stores 0 or nothing" in read_table(saved).notices[0]


def test_a_formula_without_a_value_is_refused(path):
    book = openpyxl.Workbook()
    book.active.append(["x"])
    book.active.append(["=1+1"])
    book.save(path)
    with pytest.raises(DataError, match=r"cell A2: the formula '=1\+1' has no stored value"):
        read_table(path)


@pytest.mark.parametrize(("stored", "message"), [(0, "no stored value"), ("#NUM!", "the error #NUM!")])
def test_a_placeholder_or_an_error_is_not_a_value(path, stored, message):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "x")
        sheet.write_formula("A2", "=SQRT(B1)", None, stored)
    with pytest.raises(DataError, match=f"cell A2: .*{message}"):
        read_table(path)


def test_hidden_cells_and_other_sheets_get_a_notice(path):
    with xlsxwriter.Workbook(path) as book:
        old, first, second = (book.add_worksheet(name) for name in ("old", "first", "second"))
        for number, sheet in enumerate((old, first, second)):
            sheet.write_column("A1", ["x", number, 9])
        first.activate()
        old.hide()
        first.set_row(2, options={"hidden": True})
    table = read_table(path)
    assert table.column("x").numbers() == [1, 9]
    assert "'first' was read, and not 'second'" in table.notices[0]
    assert "hidden cells were read too (row 3)" in table.notices[1]
    assert read_table(path, sheet="SECOND").column("x").numbers() == [2, 9]
    with pytest.raises(DataError, match="Did you mean 'second'"):
        read_table(path, sheet="secnd")


def test_only_filled_cells_count_towards_the_limit(path, monkeypatch):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "x")
        sheet.write("XFD1048576", 1)
    assert [cell.address for cell in open_workbook(path).sheets[0].cells.values()] == ["A1", "XFD1048576"]
    monkeypatch.setattr(limits, "TABLE_CELLS", 1)
    with pytest.raises(DataError, match="past the limit"):
        open_workbook(path)


def test_too_many_cells_are_refused_before_any_is_parsed(path, monkeypatch):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_column("A1", range(50))
    monkeypatch.setattr(limits, "MB", 37)  # cuts some tags in two
    monkeypatch.setattr(limits, "TABLE_CELLS", 50)
    assert len(open_workbook(path).sheets[0].cells) == 50
    monkeypatch.setattr(limits, "TABLE_CELLS", 49)
    monkeypatch.setattr(openpyxl, "load_workbook", None)
    with pytest.raises(DataError, match="more than 49 cells"):
        open_workbook(path)


def test_a_plain_fraction_among_cells_in_percent_format_is_refused(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["loss [%]", None, 0.08])
        sheet.write("A2", 0.05, book.add_format({"num_format": "0%"}))
    with pytest.raises(DataError, match=r"cell A3: .* 0\.08% or 8%"):
        read_table(path).column("loss").numbers()


def test_files_that_are_not_workbooks(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("a.txt", "a")
    for data in (path.read_bytes(), path.read_bytes()[:30], b"\xd0\xcf\x11\xe0 and no more"):
        path.write_bytes(data)
        with pytest.raises(DataError, match="damaged"):
            read_table(path)


def test_importing_loads_no_workbook_library():
    code = "import sys, lci.tables; print({'openpyxl', 'xlrd', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
