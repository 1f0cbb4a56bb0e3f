"""What a data sheet holds, read with openpyxl."""

import io
import re
import zipfile
from pathlib import Path

import pytest

import lci
from lci.datasheet import layout
from lci.datasheet.writer import data_sheet
from lci.model import process_from_data
from tests.recalculation import Book, write_sheet

KILN = Path(__file__).with_name("kiln.yaml")
DIESEL = "Diesel Combustion, Mobile Sources, Truck"


def small(**more):
    return process_from_data({"name": "Small", "reference": {"flow": "Thing", "unit": "kg"}} | more)


def cells(book):
    return [c for sheet in book.book for row in sheet.iter_rows() for c in row if c.value is not None]


@pytest.fixture(scope="module")
def corn(tmp_path_factory):
    return write_sheet(lci.load("corn-grain-harvest"), tmp_path_factory.mktemp("corn") / "corn.xlsx")


def test_cells_are_where_netls_reader_looks(corn):
    book = Book(corn, values=True)
    info, summary, sources = book["Info"], book["Data Summary"], book["Reference Source Info"]
    assert [info.cell(row, 3).value for row in range(3, 7)] == [
        "Process Name",
        "Process Description",
        "Files",
        "Summary and Calculations Worksheets",
    ]
    assert info["D3"].value == "Corn Grain Harvesting & Storage, Operation"
    assert {"Date Created:", "Revision History:", "Template Version:"} <= {c.value for c in info["B"]}
    assert [c.value for c in summary[5][3:6]] == [1, "kg", "of"]
    assert summary["G5"].value.startswith("Corn Grain Biomass")
    assert "DQI" in [c.value for c in summary[5][10:14]]
    assert (summary["B10"].value, summary["D10"].value) == ("Geographical Coverage", "US")
    assert (summary["D13"].value, summary["D15"].value) == ("Extraction Process (EP)", "No")
    assert summary["B17"].value == "Flows Aggregated in Data Set"
    titles = {c.value: c.row for c in summary["B"] if str(c.value).startswith("SECTION")}
    parameters = {c.value for c in summary[titles["SECTION II: PARAMETERS"] + 2]}
    assert {"Parameter Name", "Formula", "Value", "Units", "References", "Comments"} <= parameters
    outputs = titles["SECTION IV: OUTPUT FLOWS"]
    flows = {"Parameter", "Flow Name", "Value", "Units", "Unit", "Total", "Units per RF", "DQI", "Comments"}
    assert flows <= {c.value for c in summary[outputs + 2]}
    assert book.at(outputs + 3, "Flow Name").value == summary["G5"].value
    assert [c.value for c in summary["C"]].count("End of List") == 3
    assert book.cell("speed", "Comments").value.startswith("[mph] ")
    assert (sources["A2"].value, sources["A26"].value) == ("Number", "Text/Description")


def test_formulas_are_stored_with_netls_figures(corn):
    live, stored = Book(corn), Book(corn, values=True)
    for flow, amount in ((DIESEL, 2.745697e-3), ("Dust (PM10)", 6.870817e-4), ("Dust (PM2.5)", 1.030623e-4)):
        assert live.cell(flow, "Total").data_type == "f"
        assert stored.cell(flow, "Total").value == pytest.approx(amount, rel=1e-6)
    assert all(stored[c.parent.title][c.coordinate].value is not None for c in cells(live))
    assert live.cell("Corn_yield_y").value == 3829


def test_the_text_of_a_formula_is_right_as_plain_arithmetic(corn):
    assert Book(corn).cell("pm10_per_year", "Formula").value == "pm10_factor * passes * 0.45359237"


def test_the_summary_explains_its_factors_and_prints_large_enough(corn):
    sheet = Book(corn)["Data Summary"]
    assert any("may convert units, as " in str(cell.value) for cell in sheet["C"])
    printed = [size for size in sheet.column_dimensions.values() if size.min <= sheet["N1"].column]
    pixels = sum(7 * size.width * (size.max - size.min + 1) for size in printed)
    assert sheet["C25"].font.size * (11 - 0.5) * 96 / pixels > 9.5  # points, across a letter page
    assert not sheet.row_breaks.brk


def test_inputs_are_marked_and_validated(tmp_path):
    book = Book(write_sheet(lci.load(KILN), tmp_path / "kiln.xlsx"))

    def rule(name):
        rules = book["Data Summary"].data_validations.dataValidation
        return next(rule for rule in rules if book.cell(name).coordinate in rule.sqref)

    assert (rule("fuel").type, rule("fuel").formula1, rule("fuel").formula2) == ("decimal", "0.1", "0.5")
    assert (rule("filter").type, rule("filter").formula1) == ("list", '"0,1,2"')
    assert book.cell("CO2").fill.patternType == "solid"
    assert book.cell("dust").fill.patternType is None
    assert book["Data Summary"].freeze_panes == "A3"


def test_headings_stay_in_view_over_long_tables(tmp_path):
    process = small(parameters={f"p{number}": {"value": 1} for number in range(40)})
    sheet = Book(write_sheet(process, tmp_path / "small.xlsx"))["Data Summary"]
    assert (sheet.freeze_panes, sheet["D1"].value, sheet["E1"].value) == (
        "A3",
        "Formula /\nFlow Name",
        "Value",
    )
    assert sheet.print_area.startswith("'Data Summary'!$A$2:$N$")
    assert sheet.cell(int(sheet.print_title_rows.rpartition("$")[2]), 4).value == "Flow Name"


def test_published_figures_are_shown(tmp_path):
    book = Book(write_sheet(lci.load("corn-grain-harvest"), tmp_path / "corn.xlsx"), values=True)
    name = "Dust (PM10) [Particles to air]"
    printed, now, verdict = (book.cell(name, h, "Checks").value for h in ("Published", "Now", "As Built"))
    assert (float(printed.split()[0]), now) == pytest.approx((6.87e-4, 6.87e-4), rel=1e-3)
    assert verdict == "Agrees"


def test_a_number_typed_for_a_scenario_stays_a_number(tmp_path):
    book = Book(write_sheet(lci.load(KILN), tmp_path / "kiln.xlsx"))
    assert book.cell("fuel", "lean", "Scenarios").number_format == "General"


def test_it_states_tool_overrides_and_credit(tmp_path):
    book = Book(write_sheet(lci.load(KILN), tmp_path / "kiln.xlsx", {"CO2": 3}, "lean"), values=True)
    text = " ".join(str(cell.value) for cell in cells(book) if cell.parent.title == "Info")
    assert f"lci {lci.__version__}" in text
    assert "Scenario lean." in text
    assert "CO2 = 3 kg/kg (default 2.5 kg/kg)" in text
    assert "not from NETL" in text
    assert book["Data Summary"]["B2"].value == "Changed: 1 typed over. Scenario in force: lean."
    assert book.cell("fuel").value == 0.15


def test_it_says_when_units_are_not_checked(tmp_path):
    book = Book(write_sheet(small(check_units=False), tmp_path / "small.xlsx"))
    assert {"Info", "Data Summary"} <= {
        c.parent.title for c in cells(book) if "check_units: false" in str(c.value)
    }


@pytest.mark.parametrize(
    "text", ["=1+1", "{=A1}", "<r><t>x</t></r>", "http://example.org", "#N/A", "@a &L", "007"]
)
def test_text_stays_text(tmp_path, text):
    process = small(
        name=text,
        parameters={"x": {"value": 1, "choices": {text: 1}, "source": text}},
        inputs=[{"flow": text, "kind": "product", "amount": 1, "unit": "kg", "description": text}],
        scenarios={text: {"x": 1}},
        assumptions=[text],
    )
    book = Book(write_sheet(process, tmp_path / "small.xlsx"))
    found = [cell for cell in cells(book) if cell.value == text]
    assert len(found) >= 8
    assert {(cell.data_type, cell.hyperlink) for cell in found} == {("s", None)}


def test_the_same_input_gives_the_same_bytes():
    one, other = (data_sheet(lci.calculate(lci.load(KILN)), print) for _ in range(2))
    assert one == other
    assert b"1980-01-01" in zipfile.ZipFile(io.BytesIO(one)).read("docProps/core.xml")


@pytest.mark.long
def test_excels_limits_hold(tmp_path):
    names = [f"p{number}" for number in range(1200)]
    deep = "p0"
    for _ in range(60):
        deep = f"ceil({deep})"
    process = small(
        name="&" * 400,
        parameters={name: {"value": 1} for name in names}
        | {
            "wide": {"formula": f"avg({','.join(names)})"},
            "deep": {"formula": deep},
            "doubling": {"formula": "frac(" * 14 + "p0" + ")" * 14},
            "switch": {"value": 1000, "choices": {f"choice_{n}": n for n in range(1000, 1100)}},
            "wordy": {"value": 1, "description": "😀" * 20_000},
        },
    )
    notices = []
    (tmp_path / "big.xlsx").write_bytes(data_sheet(lci.calculate(process), notices.append))
    book = Book(tmp_path / "big.xlsx")
    assert len(notices) == 1
    assert "only the start of the text in Data Summary!" in notices[0]
    for cell in cells(book):
        assert len(str(cell.value).encode("utf-16-le")) <= 2 * (8192 if cell.data_type == "f" else 32_767)
    for formula in (cell.value for cell in cells(book) if cell.data_type == "f"):
        assert formula.count(",") < 255
        assert max(formula[:at].count("(") - formula[:at].count(")") for at in range(len(formula))) < 64
        assert all(len(text) <= 255 for text in re.findall(r'"([^"]*)"', formula))
    for sheet in book.book:
        assert all((row.height or 0) <= 409 for row in sheet.row_dimensions.values())
        for rule in sheet.data_validations.dataValidation:
            assert max(len(text or "") for text in (rule.formula1, rule.prompt, rule.error)) <= 255
    assert any("Checks!" in rule.formula1 for rule in book["Data Summary"].data_validations.dataValidation)


def test_a_row_of_scenarios_has_one_validation_rule(write, tmp_path):
    text = """
        name: Kiln
        reference: {flow: Lime, amount: 1 kg}
        parameters: {a: {value: 1, max: 7}, b: {value: 1, max: 9}}
        scenarios: {one: {a: 2}, two: {b: 2}, three: {a: 3}}
    """
    sheet = Book(write_sheet(lci.load(write(text)), tmp_path / "kiln.xlsx"))[layout.SCENARIOS]
    rules = [rule for rule in sheet.data_validations.dataValidation if rule.type == "decimal"]
    # Three scenarios and two spare columns, to the right of the default in H.
    rows = {row[2].value: row[2].row for row in sheet.iter_rows()}
    expected = [(7, f"I{rows['a']}:M{rows['a']}"), (9, f"I{rows['b']}:M{rows['b']}")]
    assert [(float(rule.formula2), str(rule.sqref)) for rule in rules] == expected
