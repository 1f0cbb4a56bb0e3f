"""Our own data sheets come back, with what was edited in them."""

import re

import pytest
from openpyxl.formula.translate import Translator

import lci
from lci.errors import DataError
from lci.model import process_data
from tests.datasheet.writer.test_writing import KILN, small
from tests.recalculation import (
    SUMMARY,
    Book,
    by_libreoffice,
    differences,
    read_data_sheet,
    read_with_remarks,
    recalculated,
    write_sheet,
)
from tests.support import ROOT

ORIGINAL = lci.load(KILN)


def back(book):
    return read_with_remarks(book.save())


def quietly(book):
    process, notices = back(book)
    assert notices == []
    return process


def changed_keys(process):
    old, new = process_data(ORIGINAL), process_data(process)
    return {key for key in {*old, *new} if old.get(key) != new.get(key)}


def amount(process, flow):
    """Before allocation."""
    return lci.calculate(process.model_copy(update={"allocation": small().allocation}))[flow]


@pytest.mark.parametrize("path", [KILN, *sorted((ROOT / "processes").glob("*.yaml"))], ids=lambda p: p.stem)
def test_nothing_is_lost(tmp_path, path):
    original = lci.load(path)
    process, notices = read_with_remarks(write_sheet(original, tmp_path / "any name.xlsx"))
    assert (process, notices, process.handle) == (original, [], path.stem)
    assert list(process.parameters) == list(original.parameters)


def test_a_later_layout_is_refused(book):
    book["lci record"]["A1"] = "lci data sheet, layout 99"
    with pytest.raises(DataError, match=r"edited.xlsx: .*layout 99.*Upgrade lci"):
        back(book)


@pytest.mark.long
def test_the_coal_processes_recalculate_and_come_back(coal_folder, tmp_path):
    processes = [lci.load(path) for path in sorted(coal_folder.glob("*.yaml"))]
    assert len(processes) == 45
    paths = [write_sheet(process, tmp_path / f"{n}.xlsx") for n, process in enumerate(processes)]
    for process, path, saved in zip(processes, paths, recalculated(paths, tmp_path), strict=True):
        assert differences(path, saved) == []
        assert read_with_remarks(saved) == (process, [])


@pytest.mark.long
def test_libreoffice_saves_it_whole_and_with_edits(book, tmp_path):
    plain = tmp_path / "plain.xlsx"
    plain.write_bytes(book.path.read_bytes())
    book.set("fuel", "Value", 0.3)
    book.insert("CO2", {"Parameter Name": "loss", "Value": 1.1})
    book.delete("Water")
    cell = book.cell("dust")
    cell.value = f"{cell.value}*{book.cell('loss').coordinate}"
    live = book.save(tmp_path / "live.xlsx")
    book = Book(live)
    book.set("Carbon dioxide", "Parameter", "CO2 * fuel * reference * 2")
    total = book.cell("Carbon dioxide", "Total").coordinate
    paths = [plain, live, book.save(tmp_path / "text.xlsx")]
    whole, followed, stale = map(read_with_remarks, by_libreoffice(paths, tmp_path))
    assert whole == (ORIGINAL, [])
    assert followed[1] == []
    assert (amount(followed[0], "Coal"), amount(followed[0], "Dust")) == pytest.approx((0.6, 6.6))
    (notice,) = stale[1]
    assert f"{total} shows 1.5, but the process gives 3. lci build" in notice


@pytest.mark.parametrize(
    ("name", "heading", "typed", "flow", "expected"),
    [
        ("fuel", "Value", 0.3, "Coal", 0.6),
        ("fuel", "Value", "300 g/kg", "Coal", 0.6),
        ("fuel", "Value", "=0.2*150%", "Coal", 0.6),
        ("fuel", "In Force", 0.3, "Coal", 0.6),
        ("filter", "Value", "bag", "Dust", 0.6),
        ("CO2", "Units", "g/kg", "Carbon dioxide", 0.001),
        ("CO2", "Formula", "fuel * 10", "Carbon dioxide", 0.8),
        ("Coal", "Parameter", "=fuel*reference/4", "Coal", 0.1),
        ("Coal", "Parameter", "=CO2*reference", "Coal", 5),
        ("Water", "Value", 5, "Water", 5),
        ("Water", "Total", 5, "Water", 5),
        ("Coal", "Value", 3, "Coal", 1.2),
        ("Coal", "Parameter", "fuel * reference / 4", "Coal", 0.1),
        ("Dust", "Units", "mg", "Dust", 6000),
        ("Dust", "Units per RF", "mg", "Dust", 6000),
    ],
)
def test_an_edited_cell_changes_the_amount(book, name, heading, typed, flow, expected):
    book.set(name, heading, typed)
    process = quietly(book)
    assert amount(process, flow) == pytest.approx(expected)
    assert len(changed_keys(process)) == 1


def test_the_reference_line_is_taken_over(book):
    book[SUMMARY]["D5"], book[SUMMARY]["E5"], book[SUMMARY]["G5"] = 1, "t", "Quicklime"
    process, (notice,) = back(book)
    assert (
        "D5: the reference flow goes from 2 kg to 1 t, but 2 flows did not follow: 'Water' and 'Heat'"
        in notice
    )
    assert (process.reference.flow, amount(process, "Coal")) == ("Quicklime", pytest.approx(200))
    assert list(process.allocation.factors) == ["Quicklime", "Lime fines"]


def test_conversions_in_an_edited_formula_are_not_made_twice(book):
    book.set("dust", "Formula", book.cell("dust", "Formula").value + " * 2")
    book.set("Dust", "Value", 3)
    process, (notice,) = back(book)
    assert (amount(process, "Dust"), process.open_points) == (pytest.approx(36), ())
    assert "without its conversion factor, as " in notice


@pytest.mark.parametrize("factor", ["/ 1000", "* 0.001", "/ 500 / 2"])
def test_a_typed_factor_counts_unless_the_workbook_shows_it_to_convert(book, factor):
    book.set("Coal", "Parameter", f"PM10 * reference {factor}")
    process, (notice,) = back(book)
    assert (amount(process, "Coal"), "applied twice" in notice) == (pytest.approx(6e-6), True)
    book.set("Coal", "Parameter Value", f"={book.cell('PM10', 'In Force').coordinate}*$D$5/1000")
    process, (notice,) = back(book)
    assert (amount(process, "Coal"), "as PM10 * reference." in notice) == (pytest.approx(0.006), True)


def test_a_number_typed_over_a_formula_replaces_it(book):
    book.set("dust", "Value", 1)
    book.set("Coal", "Total", 3)
    process, (notice, other) = back(book)
    assert (process.inputs[0].amount, "loses its formula" in other) == (3, True)
    assert amount(process, "Dust") == pytest.approx(453.59237 * 2 / 25)
    assert "dust now has a value, and loses its formula" in notice


def test_an_added_row_whose_units_do_not_fit_is_kept_and_doubted(book):
    book.insert("fuel", {"Parameter Name": "nitrogen", "Value": 3, "Units": "lb N/kg/yr"})
    row = book.insert(
        "Dust", {"Flow Name": "Nitrogen [air]", "Parameter": "nitrogen * reference", "Units": "kg"}
    )
    process, (point,) = back(book)
    assert amount(process, "Nitrogen") == pytest.approx(6 * 0.45359237)
    assert point.startswith(f"Data Summary!C{row}: ")
    assert "with the factor 1 [yr]" in point


def test_an_excel_formula_is_translated(book):
    fuel, co2 = (book.cell(name).coordinate for name in ("fuel", "CO2"))
    book.set("Coal", "Parameter Value", f"=(AVERAGE({fuel},{co2})+INT(-{fuel})+-2^2)*$D$5")
    assert amount(quietly(book), "Coal") == pytest.approx((1.35 - 1 + 4) * 2)


def test_the_text_of_a_formula_wins_over_its_cell(book):
    book.set("Coal", "Parameter", "reference / 2")
    where = book.set("Coal", "Parameter Value", 7)
    process, (notice,) = back(book)
    assert (amount(process, "Coal"), where in notice) == (1, True)


def test_rows_are_added_and_deleted(book):
    book.insert("fuel", {"Parameter Name": "ash", "Value": 8, "Units": "%", "Comments": "[%] Of the coal."})
    row = {"Flow Name": "Ash [Waste for disposal]", "Units": "kg"}
    book.insert("Lime fines", row | {"Parameter": "ash * fuel * reference", "DQI": "2,3"})
    book.insert("Coal", {"Flow Name": "Air", "Value": 9, "Units": "m3", "Type": "elementary"})
    book.delete("Water")
    process = quietly(book)
    assert list(process.parameters)[:3] == ["fuel", "ash", "filter"]
    assert process.parameters["ash"].description == "Of the coal."
    assert [flow.name for flow in process.inputs] == ["Coal", "Air"]
    assert (process.outputs[1].resolved_kind, process.outputs[1].dqi) == ("waste", (2, 3))
    assert (amount(process, "Ash"), amount(process, "Air")) == pytest.approx((0.032, 9))


def test_a_copied_row_is_a_flow_of_its_own(book):
    row = book.insert("Dust", {})
    for cell in book[SUMMARY][row - 1]:
        formula = Translator(cell.value, cell.coordinate) if cell.data_type == "f" else None
        cell.offset(row=1).value = formula.translate_formula(row_delta=1) if formula else cell.value
    book.at(row, "Flow Name").value, book.at(row, "Value").value = "Soot [Particles to air]", 0.5
    process, _ = read_data_sheet(book.save())
    assert process.open_points == ()
    assert (amount(process, "Dust"), amount(process, "Soot")) == pytest.approx((6, 3))


def test_rows_moved_by_a_script_keep_their_formulas(book):
    book[SUMMARY].insert_rows(book.row("fuel"), 2)
    for cell in book[SUMMARY][book.row("Water")]:
        cell.value = None
    process, _ = back(book)
    assert changed_keys(process) == {"inputs"}
    assert process.inputs == ORIGINAL.inputs[:1]


def test_a_deleted_flow_leaves_its_quote_as_text(book):
    book.delete("Coal")
    process, (notice,) = back(book)
    assert process.documentation.boundary.startswith("The kiln burns 320 g of coal at {{ celsius }}.")
    assert "plain text now" in notice


def test_a_deleted_product_leaves_the_allocation(book):
    book.delete("Lime fines")
    assert list(quietly(book).allocation.factors) == ["Lime"]


def test_a_parameter_in_use_cannot_be_deleted(book):
    book.delete("CO2")
    process, notices = back(book)
    assert process == ORIGINAL
    assert any("the deletion of CO2 is not taken over" in notice for notice in notices)


def test_a_renamed_parameter_is_renamed_everywhere(book):
    book.set("fuel", "Parameter Name", "coal_rate")
    process = quietly(book)
    assert repr(process_data(process)) == re.sub(r"\bfuel\b", "coal_rate", repr(process_data(ORIGINAL)))


def test_a_renamed_flow_loses_its_identity(book):
    where = book.set("Coal", "Flow Name", "Gas [Fuels]")
    process, (notice,) = back(book)
    gas = process.inputs[0]
    assert (gas.flow, gas.category, gas.id, gas.provider, gas.dqi) == (
        "Gas",
        "Fuels",
        None,
        "coal-mine",
        (3, None),
    )
    assert f"{where}: renamed, 'Coal' counts as another flow, and loses its id." in notice
    assert 'flow("Gas [Fuels]")' in process.documentation.boundary


@pytest.mark.parametrize(
    ("name", "heading", "typed", "reason"),
    [
        ("fuel", "Value", 0.9, "above the maximum"),
        ("fuel", "Value", "0,3", "more than one way"),
        ("fuel", "Value", None, "is empty"),
        ("fuel", "Value", "#REF!", "#REF!"),
        ("fuel", "Value", "=Z99", "0 kg/kg is below the minimum"),
        ("fuel", "Value", "=VLOOKUP(1,2,3)", "has no stored value"),
        ("fuel", "Min.", "low", "where a number belongs"),
        ("fuel", "Parameter Name", "my fuel", "my fuel"),
        ("CO2", "Units", "acre", "not kg"),
        ("Coal", "Parameter", "fule * reference", "Did you mean 'fuel'"),
        ("Coal", "DQI", "7", "scores from 1 to 5"),
        ("Coal", "Type", "mineral", "Write product"),
        ("Coal", "Allocated", 1, "no place for it"),
        ("fuel", "Status", "fine", "no place for it"),
    ],
)
def test_what_cannot_be_taken_over_is_reported_by_cell(book, name, heading, typed, reason):
    where = book.set(name, heading, typed)
    book.set("Water", "Value", 5)
    process, (notice,) = back(book)
    assert notice.startswith(f"{where}: ")
    assert reason in notice
    assert (process.parameters, process.inputs[0]) == (ORIGINAL.parameters, ORIGINAL.inputs[0])
    assert process.inputs[1].amount == 5


def test_edits_that_need_one_another_are_taken_beside_a_bad_one(book):
    book.set("CO2", "Units", "m3/kg")
    book.set("Carbon dioxide", "Units", "m3")
    book.set("fuel", "Value", 9)
    process, (notice,) = back(book)
    assert (process.outputs[1].unit, "above the maximum" in notice) == ("m3", True)
