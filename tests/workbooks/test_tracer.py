"""Cells as parameters. LibreOffice stores the values, and the expected ones are worked out by hand."""

import pytest
import xlsxwriter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.filters import AutoFilter, FilterColumn
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

import lci
from lci.errors import DataError
from tests.libreoffice import by_libreoffice
from tests.support import shared
from tests.workbooks.books import HEADERS, PRODUCT, read, save

DATA = [
    ["Farm data"],
    [],
    ["Crop yield", 8000, "kg/ha", "USDA 2020"],
    ["Diesel use (L/ha)", 60],
    ["Moisture", 0.2],
    ["Fuel", "diesel"],
    ["Irrigated", "Yes"],
    ["Spare", '=IF(B3>9000,5,"")', "kg"],
    [],
    ["Fuel", "Density", "CO2 [kg/L]", "Class"],
    ["diesel", 0.84, 2.7, "heavy"],
    ["petrol", 0.74, 2.3, "light"],
    ["LPG", 0.51, "no data", "light"],
    [],
    ["heavy", 3, None, "Trucks", 2, "piece"],
    ["light", 1],
    ["Trailer", "none"],
    ["Covered", True],
]
FORMULAS = {  # with the value as stored, what is changed, and the value then
    "=Data!B4/Data!B3": (0.0075, {"crop_yield": "6 t/ha", "diesel_use": 30}, 0.005),
    "=2/(1-Data!B5)": (2.5, {"moisture": "50%"}, 4),
    "=VLOOKUP(Data!B6,Data!A10:C13,3,FALSE)*2": (5.4, {"fuel": "petrol"}, 4.6),
    "=INDEX(Data!B11:B13,MATCH(Data!B6,Data!A11:A13,0))+Data!B12": (
        1.58,
        {"fuel": "petrol", "petrol_density": 1},
        2,
    ),
    "=VLOOKUP(VLOOKUP(Data!B6,Data!A11:D13,4,0),Data!A15:B16,2,0)": (3, {"fuel": "petrol"}, 1),
    '=IF(Data!B7="Yes",7,0)': (7, {"irrigated": "No"}, 0),
    "=SUM(Data!B8,1)": (1, {"crop_yield": 9500}, 6),
    '=SUMIF(Data!D11:D13,"light",Data!B11:B13)': (1.25, {"LPG": 1}, 1.74),
    "=SUM(Fuels[Density])": (2.09, {"diesel_density": 1}, 2.25),
    '=IF(Data!B17="none",0,VLOOKUP(Data!B17,Data!A15:B16,2,0))': (0, {"trailer": "heavy"}, 3),
    "=IFERROR(VLOOKUP(Data!B17,Data!A15:B16,2,0),8)": (8, {"trailer": "light"}, 1),
    "=SUBTOTAL(9,Data!B15:B16)/COUNT(Data!B15:B17)": (2, {"heavy": 5}, 3),
    '=CONVERT(Data!E15,"gal","l")': (7.570823568, {"trucks": 1}, 3.785411784),
    "=IF(Data!B18,4,6)": (4, {"covered": "FALSE"}, 6),
    '=IF(Data!B8="",1,Data!B8)': (1, {"crop_yield": 9500}, 5),
    '=SUMIF(Data!B15:B17,"<"&Data!E15,Data!B11:B13)': (0.74, {"trucks": 4}, 1.58),
    '=CONVERT(Data!E15,"lbm","kg")': (0.90718474, {"trucks": 1}, 0.45359237),
    "=IFERROR(IFERROR(VLOOKUP(Data!B17,Data!A15:B16,2,0),8)/Data!E15,7)": (4, {"trucks": 0}, 7),
    "=Data!E15*rate": (0.5, {"trucks": 4}, 1),
}
KEPT = {
    "=STDEV(1,Data!E15,3)": (1, "lci has no function like STDEV"),
    "=Other!A1": (4, "part of an array formula"),
    '=INDIRECT("Data!E15")': (2, "lci has no function like INDIRECT"),
}


def formatted(book):
    book["Data"]["B5"].number_format = "0%"
    book["Data"].add_table(Table(displayName="Fuels", ref="A10:D13"))
    book["Data"].add_data_validation(DataValidation("list", formula1='"Yes,No,Partly"', sqref="B7"))
    book["Other"]["A1"] = ArrayFormula("A1:A2", "=Data!E15*{2;3}")


@pytest.fixture(scope="module")
def process(tmp_path_factory):
    folder = tmp_path_factory.mktemp("farm")
    flows = [[f"Good {n}", "Input", formula, "L"] for n, formula in enumerate([*FORMULAS, *KEPT])]
    sheets = {"Flows": [HEADERS, PRODUCT, *flows], "Data": DATA, "Other": []}
    return read(*by_libreoffice([save(folder / "farm.xlsx", sheets, {"rate": "0.25"}, formatted)], folder))[0]


@pytest.mark.long
@pytest.mark.parametrize(("number", "formula"), list(enumerate(FORMULAS)))
def test_a_formula_stays_live(process, number, formula):
    stored, changes, changed = FORMULAS[formula]
    amounts = [lci.calculate(process, overrides)[f"Good {number}"] for overrides in ({}, changes)]
    assert amounts == pytest.approx([stored, changed])


@pytest.mark.long
@pytest.mark.parametrize(("number", "formula"), list(enumerate(KEPT, len(FORMULAS))))
def test_anything_else_keeps_its_stored_value_as_an_open_point(process, number, formula):
    value, reason = KEPT[formula]
    assert lci.calculate(process)[f"Good {number}"] == value
    assert any(f"keeps its stored value, {value}," in p and reason in p for p in process.open_points)


@pytest.mark.long
def test_name_unit_and_source_come_from_beside_the_cell(process):
    found = process.parameters["crop_yield"]
    assert (found.value, found.unit, found.source) == (8000, "kg/ha", ("USDA 2020",))
    assert found.description == "Crop yield. From Data!B3."
    units = [process.parameters[name].unit for name in ("diesel_use", "moisture", "trucks")]
    assert units == ["L/ha", "fraction", "piece"]


@pytest.mark.long
def test_a_look_up_is_a_switch_table_of_the_rows_that_have_numbers(process):
    column = process.parameters["CO2_by_fuel"]
    assert (column.lookup.switch, column.lookup.values, column.unit) == ("fuel", (2.7, 2.3), "kg/L")
    assert list(process.parameters["fuel"].choices) == ["diesel", "petrol"]
    assert list(process.parameters["irrigated"].choices) == ["Yes", "No", "Partly"]


def with_stored(tmp_path, cells):
    """A flow of `=F1`, where `cells` has each cell's formula and the value that Excel would store."""
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet("S")
        for number, row in enumerate([HEADERS, PRODUCT, ["Sand", "Input", None, "kg"]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C3", "=F9", None, cells["F9"][1])
        for at, (formula, value) in cells.items():
            sheet.write_formula(at, formula, None, value) if formula else sheet.write(at, value)
    return read(tmp_path / "t.xlsx")[0]


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"F9": ("=[1]Prices!A1*2", 6)}, "links to another file"),
        ({"F9": ("='C:\\data\\[a b.xlsx]My prices'!A1", 6)}, "links to another file"),
        ({"F9": ("=SUM(Jan:Mar!B1)", 6)}, "a range across several sheets"),
        ({"F9": ("=MyMacro(2)", 6)}, "no function like MYMACRO"),
        ({"F9": ("=F10/2+3", 6), "F10": ("=F9", 6)}, "part of a circle"),
        ({"F9": ("=F10*2", 6), "F10": (None, 4)}, "it gives 8 from the other cells. Recalculate"),
        ({"F9": ("=" + "+".join(["F10"] * 600), 6), "F10": (None, 0.01)}, "chains over 200"),
    ],
)
def test_what_cannot_be_followed_names_its_cell(tmp_path, cells, reason):
    process = with_stored(tmp_path, cells)
    assert lci.calculate(process)["Sand"] == 6
    assert any(point.startswith("S!F9: ") and reason in point for point in process.open_points)


def test_a_stale_value_is_noticed_however_small(tmp_path):
    process = with_stored(tmp_path, {"F9": ("=F10*1E-18", 6e-15), "F10": (None, 4000)})
    assert (lci.calculate(process)["Sand"], len(process.open_points)) == (6e-15, 1)


def test_xlookup_is_a_switch_table(tmp_path):
    table = {"H9": "a", "I9": 6, "H10": "b", "I10": 9, "E12": "Grade", "F12": "a"}
    cells = {at: (None, value) for at, value in table.items()}
    process = with_stored(tmp_path, cells | {"F9": ("=_xlfn.XLOOKUP(F12,H9:H10,I9:I10)", 6)})
    assert [lci.calculate(process, {"grade": grade})["Sand"] for grade in "ab"] == [6, 9]


def test_xlookup_takes_its_fallback_for_a_choice_that_the_table_lacks(tmp_path):
    table = {"H9": "a", "I9": 6, "H10": "b", "I10": 9, "E12": "Grade", "F12": "c"}
    cells = {at: (None, value) for at, value in table.items()}
    process = with_stored(tmp_path, cells | {"F9": ("=_xlfn.XLOOKUP(F12,H9:H10,I9:I10,4)", 4)})
    assert [lci.calculate(process, {"grade": grade})["Sand"] for grade in "abc"] == [6, 9, 4]


def test_a_key_that_an_input_could_change_is_an_open_point(tmp_path):
    cells = {
        "E12": (None, "Load"),
        "F12": (None, 7),
        "H9": ('=IF(F12>5,"big","small")', "big"),
        "I9": (None, 2),
    }
    process = with_stored(tmp_path, cells | {"F9": ('=F12*SUMIF(H9:H10,"big",I9:I10)', 14)})
    assert process.open_points == (
        "S!F12: a formula takes S!H9 as stored, so it does not follow load there.",
    )


@pytest.mark.parametrize(("is_filtered", "total"), [(False, 7), (True, 2)])
def test_a_subtotal_leaves_out_hidden_rows_only_under_a_filter(tmp_path, is_filtered, total):
    def hide(book):
        book["Data"].row_dimensions[3].hidden = True
        if is_filtered:
            book["Data"].auto_filter.ref = "A1:B3"
            book["Data"].auto_filter.add_filter_column(0, ["Dry"])

    flows = [HEADERS, PRODUCT, ["Sand", "Input", "=SUBTOTAL(9,Data!B2:B3)", "kg"]]
    sheets = {"Flows": flows, "Data": [["Kind", "Mass"], ["Dry", 2], ["Wet", 5]]}
    assert lci.calculate(read(save(tmp_path / "t.xlsx", sheets, prepare=hide))[0])["Sand"] == total


@pytest.mark.parametrize(
    ("name", "changes", "amount"),
    [
        ("text-case", {"site": "Ohio"}, 4),
        ("subtotal", {"third": 1}, 6),
        ("not-available", {"site": "Ohio"}, 9),
        ("joined-key", {"state": "Ohio", "year": 2021}, 7),
        ("built-criterion", {"threshold": 3}, 7),
        ("wildcard", {"rate": 3}, 15),
        ("unit-cell", {"mass": 100}, 45.359237),
    ],
)
def test_everyday_formulas_at_changed_inputs(name, changes, amount):
    process, _ = read(shared(f"cases/inventories/{name}.xlsx"))
    assert lci.calculate(process, changes)["Methane [air]"] == pytest.approx(amount)
    assert ['"Ohio "' in point for point in process.open_points] == [True] * (name == "text-case")


@pytest.mark.long
def test_a_long_chain_and_a_long_sum(tmp_path):
    rows = [["Step 1", 1, "kg"], *([f"Step {n + 1}", f"=B{n}", "kg"] for n in range(1, 1100))]
    sheets = {"Flows": [HEADERS, PRODUCT, ["Sand", "Input", "=SUM(Steps!B:B)", "kg"]], "Steps": rows}
    process, _ = read(save(tmp_path / "t.xlsx", sheets))
    assert (lci.calculate(process, {"step_1": 2})["Sand"], process.open_points) == (2200, ())


def test_a_reference_flow_without_any_value_gets_the_next_step(tmp_path):
    path = save(tmp_path / "t.xlsx", {"S": [HEADERS, ["Pellets", "Output", "=RAND()", "kg"]]})
    with pytest.raises(
        DataError, match=r"cell S!C2: .* no stored value, .* Open the workbook in Excel and save it"
    ):
        read(path)


def with_site(tmp_path, formula, *more):
    """Ohio is a choice that the table of sites lacks."""
    data = [["Site", "Iowa"], [], ["Iowa", 2], ["Utah", 3], [], ["Extra", '=IF(B1="Ohio",1,0)'], *more]
    flows = [HEADERS, PRODUCT, ["Sand", "Input", f"={formula}+Data!B6", "kg"]]
    return read(save(tmp_path / "t.xlsx", {"Flows": flows, "Data": data}))[0]


def test_iferror_sees_a_look_up_that_fails_several_cells_away(tmp_path):
    steps = [["Rate", "=VLOOKUP(B1,A3:B4,2,FALSE)*2"], ["Next", "=B7+1"], ["Last", "=SUM(B7:B8)"]]
    process = with_site(tmp_path, "IFERROR(Data!B9,50)", *steps)
    amounts = [lci.calculate(process, {"site": site})["Sand"] for site in ("Iowa", "Utah", "Ohio")]
    assert (amounts, process.open_points) == ([9, 13, 51], ())


def test_a_choice_that_a_look_up_of_the_nearest_text_lacks_is_an_open_point(tmp_path):
    (point,) = with_site(tmp_path, "VLOOKUP(Data!B1,Data!A3:B4,2)").open_points
    assert "Data!A3:A4 lacks 'Ohio'. Excel takes the nearest text" in point


@pytest.mark.parametrize(("is_filtered", "total"), [(False, 7), (True, 2)])
def test_a_hidden_row_of_an_excel_table_counts_unless_it_is_filtered(tmp_path, is_filtered, total):
    def hide(book):
        book["Data"].row_dimensions[3].hidden = True
        table = Table(displayName="Loads", ref="A1:B3", autoFilter=AutoFilter("A1:B3"))
        table.autoFilter.filterColumn.append(FilterColumn(1, hiddenButton=True))
        if is_filtered:
            table.autoFilter.add_filter_column(0, ["Dry"])
        book["Data"].add_table(table)

    flows = [HEADERS, PRODUCT, ["Sand", "Input", "=SUBTOTAL(9,Loads[Mass])", "kg"]]
    sheets = {"Flows": flows, "Data": [["Kind", "Mass"], ["Dry", 2], ["Wet", 5]]}
    assert lci.calculate(read(save(tmp_path / "t.xlsx", sheets, prepare=hide))[0])["Sand"] == total
