"""Text and the sheets besides Data Summary come back, and so do workbooks that lost something."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lci
from lci.model import literal_prose
from tests.datasheet.reader.test_edited_sheet import ORIGINAL, back, changed_keys, quietly
from tests.datasheet.writer.test_writing import small
from tests.recalculation import SUMMARY, Book, read_with_remarks, write_sheet


def test_stray_cells_and_sheets_are_reported(book):
    book[SUMMARY]["T30"] = "check this"
    book["Conversions"]["E4"] = 0.5
    book.book.create_sheet("Notes")["A1"] = "mine"
    del book.book["Assumptions"]
    process, notices = back(book)
    assert process == ORIGINAL
    for part in ("Data Summary!T30", "Conversions!E4", "sheet 'Notes'", "Assumptions is gone"):
        assert sum(part in notice for notice in notices) == 1


def test_text_is_taken_over_and_keeps_its_quotes(book):
    book["Info"]["D3"] = "Shaft kiln"
    book[SUMMARY]["D6"] = "Calcines stone with 0.2 kg/kg of coal."
    book[SUMMARY]["D11"], book[SUMMARY]["D13"] = "Ohio", "Basic Process (BP)"
    book.set("filter", "Comments", book.cell("filter", "Comments").value.replace("gas", "air"))
    book.set("Dust", "References", "Handbook; a guess")
    book["Documentation"]["D4"] = book["Documentation"]["D4"].value.replace("burns", "needs")
    book.insert("The stone is dry.", {"Text": "It runs at {{ celsius }}."}, "Assumptions")
    book.delete("The stone is dry.", "Assumptions")
    book.set("Density", "Value", "3.4", "Assumptions")
    book["Reference Source Info"]["B7"] = 2021
    book["Reference Source Info"]["C4"], book["Reference Source Info"]["C27"] = "Another", "Other"
    process = quietly(book)
    assert (process.name, process.summary) == ("Shaft kiln", "Calcines stone with {{ fuel }} of coal.")
    assert (process.metadata.region, process.metadata.process_type) == ("Ohio", "BP")
    assert process.parameters["filter"].description == "How the air is cleaned."
    assert process.outputs[2].source == ("Handbook", "a guess")
    assert process.documentation.boundary == ORIGINAL.documentation.boundary.replace("burns", "needs")
    assert process.assumptions == ("It runs at {{ celsius }}.", "The dust is {{ PM10 }}.")
    assert process.properties[0].rows[0].value == "3.4"
    assert (process.sources["Handbook"].year, process.sources["Other"].title) == ("2021", "Another")


def test_the_scores_of_a_long_process_are_not_mistaken_for_a_heading(tmp_path):
    long = small(parameters={f"p{number}": {"value": 1} for number in range(40)})
    book = Book(write_sheet(long, tmp_path / "small.xlsx"))
    book[SUMMARY]["M5"] = "1,2,3"
    assert quietly(book).metadata.dqi == (1, 2, 3)


def test_a_quote_that_was_typed_over_is_reported(book):
    book[SUMMARY]["D6"] = "Burns limestone with 0.25 kg/kg of coal."
    process, (notice,) = back(book)
    assert process.summary == "Burns limestone with 0.25 kg/kg of coal."
    assert "D6: the text no longer quotes '0.2 kg/kg'" in notice


def test_document_control_is_taken_over(book):
    book.cell("2020-01-31", "Process Name", "Info").value = "2020-02-01"
    book.cell("Kiln team", "Process Name", "Info").value = "Lime team"
    book.insert("2021-02-03: New filter.", {"Process Name": "2022-03-04 - More coal."}, "Info")
    control = quietly(book).control
    assert (str(control.created), control.contact.name) == ("2020-02-01", "Lime team")
    assert control.contact.email == "kiln@example.org"
    assert [revision.note for revision in control.revisions] == ["New filter.", "More coal."]


def test_the_other_sheets_are_taken_over(book):
    book.set("filter", "lean", None, "Scenarios")
    cell = book.cell("fuel", "2030?", "Scenarios")
    cell.offset(row=-1).value = "future"
    cell.offset(column=1).value, cell.offset(row=-1, column=1).value = 0.45, "mine"
    book.cell(4, "PM10", "Measurements").value = 11
    book["Allocation"]["D2"] = "factors"
    book.set("or(filter <> wet, fuel < 0.3)", "Condition", "fuel < 0.5", "Checks")
    book.set("fuel", "Distribution", "uniform(0.1, 0.3)", "DQI")
    book.set("sack", "Definition", "50 kg", "Conversions")
    process = quietly(book)
    assert process.scenarios == {
        "lean": {"fuel": "150 g/kg"},
        "future": {"PM10": "1"},
        "mine": {"fuel": "0.45 kg/kg"},
    }
    assert process.parameters["PM10"].default == 5
    assert lci.calculate(process)["Coal"] == pytest.approx(0.4 * 0.75)
    assert process.constraints[0].require == "fuel < 0.5"
    assert process.parameters["fuel"].uncertainty.arguments == (0.1, 0.3)
    assert process.units == {"sack": "50 kg"}


def test_a_default_changed_among_the_scenarios_is_taken_over(book):
    book.set("fuel", "(default)", 0.25, "Scenarios")
    assert quietly(book).parameters["fuel"].value == 0.25


def test_given_factors_are_taken_over(tmp_path):
    allocation = ORIGINAL.allocation.model_copy(update={"method": "factors"})
    book = Book(write_sheet(ORIGINAL.model_copy(update={"allocation": allocation}), tmp_path / "kiln.xlsx"))
    book.set("share of 'Lime'", "Value", 0.9, "Allocation")
    book.set("share of 'Lime fines'", "Formula", "1 - 0.9", "Allocation")
    assert lci.calculate(quietly(book))["Coal"] == pytest.approx(0.36)


def test_formulas_survive_a_workbook_that_has_only_their_values(book):
    book = Book(book.path, values=True)
    book.set("Water", "Value", 5)
    book.set("Water", "Total", 5)
    book.set("Water", "Units per RF", 0)  # as LibreOffice stores a formula's text in an .xls file
    process, (notice,) = back(book)
    assert (changed_keys(process), process.inputs[0], process.inputs[1].amount) == (
        {"inputs"},
        ORIGINAL.inputs[0],
        5,
    )
    assert "no Excel formula can be read" in notice


@pytest.mark.parametrize(("sheet", "cell"), [("Info", "D4"), ("Documentation", "D4")])
def test_a_long_summary_is_edited_in_either_place(tmp_path, sheet, cell):
    text = "\n\n".join(f"Paragraph {number} is short." for number in range(100))
    book = Book(write_sheet(small(summary=text), tmp_path / "small.xlsx"))
    assert len(book["Info"]["D4"].value) < 800
    book[sheet][cell] = book[sheet][cell].value.replace("Paragraph 0", "The first")
    assert quietly(book).summary == text.replace("Paragraph 0", "The first")


def test_a_set_value_is_kept_but_a_scenario_stays_a_scenario(tmp_path):
    process, notices = read_with_remarks(write_sheet(ORIGINAL, tmp_path / "kiln.xlsx", {"CO2": 3}, "lean"))
    assert (process.parameters["CO2"].value, process.parameters["fuel"].value) == (3, 0.2)
    assert ["CO2 was set to 3" in notices[0], "shows the scenario 'lean'" in notices[1]] == [True, True]
    assert len(notices) == 2


def test_a_percentage_in_a_cell_of_percent_is_not_a_hundredth(book):
    book.set("fines", "Value", 0.3)
    book.cell("fines").number_format = "0%"
    process, (notice,) = back(book)
    assert (process.parameters["fines"].value, "30%" in notice) == (30, True)


@pytest.mark.parametrize("damage", ["deleted", "changed"])
def test_without_its_record_the_visible_cells_still_give_the_amounts(tmp_path, damage):
    book = Book(write_sheet(ORIGINAL, tmp_path / "DS_kiln.xlsx"), values=True)
    if damage == "deleted":
        del book.book["lci record"]
    else:
        book["lci record"]["A3"] = book["lci record"]["A3"].value.replace("a", "b")
    process, notices = back(book)
    assert "missing or damaged" in notices[0]
    assert not any("is stored as" in notice for notice in notices)
    assert (lci.calculate(process)["Dust"], process.outputs[3].avoided) == (pytest.approx(6), True)


def test_the_end_of_an_overlong_text_survives_an_edit(tmp_path):
    text = " ".join(map(str, range(9000)))
    book = Book(write_sheet(small(parameters={"x": {"value": 1, "description": text}}), tmp_path / "s.xlsx"))
    book.set("x", "Comments", book.cell("x", "Comments").value.replace("] 0 1", "] 1 0"))
    assert quietly(book).parameters["x"].description == "1 0" + text[3:]


_WORDS = st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"]), min_size=1, max_size=12).filter(
    str.strip
)
_LABELS = st.sampled_from(
    ["End of List", "SECTION IV: OUTPUT FLOWS", "of", "DQI", "Value", "_x000D_", "1e3", "=A1"]
)


@pytest.mark.long
@settings(max_examples=25)
@given(_WORDS | _LABELS, st.floats(-1e300, 1e300))
def test_any_text_and_number_come_back(tmp_path_factory, text, number):
    original = small(
        name=text,
        check_units=False,
        parameters={"x": {"value": number, "unit": text, "description": text}},
        inputs=[{"flow": text, "kind": "product", "amount": number, "unit": text}] * 2,
        scenarios={text: {"x": "1"}},
        sources={text: {"title": text}},
        assumptions=[literal_prose(text)],
        constraints=[{"require": "x = x", "message": text}],
    )
    path = write_sheet(original, tmp_path_factory.mktemp("any") / "any.xlsx")
    assert read_with_remarks(path) == (original, [])
