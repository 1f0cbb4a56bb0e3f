"""Switch tables, flow tables, the notation, scores and doubts: live in the sheet, and back from it."""

from pathlib import Path

import pytest

import lci
from lci.datasheet.writer import data_sheet
from lci.formula import Scope, evaluate, parse
from lci.model import process_text
from tests.datasheet.writer.test_writing import small
from tests.recalculation import (
    SUMMARY,
    UNCALCULATED_SHEETS,
    Book,
    by_libreoffice,
    differences,
    read_data_sheet,
    recalculated,
    write_sheet,
)

BOILER = lci.load(Path(__file__).with_name("boiler.yaml"))
SWITCH, FLOWS = "Switch Table", "Flow Table"
GAS = 1e6 / 1055.05585262 / 0.8 / 1000  # scf
PER_FACTOR = GAS * 0.45359237e-6  # kg for each lb/MMscf
PART_LOAD = 1.1


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    path = tmp_path_factory.mktemp("boiler") / "boiler.xlsx"
    path.write_bytes(data_sheet(lci.calculate(BOILER).with_impacts("gwp100-ar6"), print))
    return path


@pytest.fixture
def book(written, tmp_path):
    (tmp_path / "edited.xlsx").write_bytes(written.read_bytes())
    return Book(tmp_path / "edited.xlsx")


def quietly(book):
    process, notices = read_data_sheet(book.save())
    assert notices == []
    return process


def nox_factor(total):
    return total / PER_FACTOR / PART_LOAD


def row_inserted(book):
    book.insert("uncontrolled", {"burner": "new", "ef_nox [lb/MMscf]": 7, "ef_co [lb/MMscf]": 8}, SWITCH)
    book.set("Methane", "factor [lb/MMscf]", 5, FLOWS)


EDITS = {
    "chosen": (lambda book: book.set("burner", "Choice", "FGR?"), 32),
    "number typed": (lambda book: book.set("burner", "Value", 1), 100),
    "name typed": (lambda book: book.set("burner", "Value", "uncontrolled"), 100),
    "table edited": (lambda book: book.set("low NOx", "ef_nox [lb/MMscf]", 55, SWITCH), 55),
    "column typed over": (lambda book: book.set("ef_nox", "Value", 9), 9),
    "row inserted": (row_inserted, 50),
    "scenario of the switch": (lambda book: book.select("old"), 100),
    "scenario of a column": (lambda book: book.select("measured"), 60),
    "no choice": (lambda book: book.set("burner", "Choice", "FGRx"), None),
    "past the end": (lambda book: book.set("burner", "Value", 4), None),
}


@pytest.fixture(scope="module")
def saved(written):
    paths = []
    for name, (edit, _) in EDITS.items():
        edit(book := Book(written))
        paths.append(book.save(written.with_stem(name)))
    files = {path.stem: path for path in recalculated(paths, written.parent, without=UNCALCULATED_SHEETS)}
    return files | {"untouched": recalculated([written], written.parent)[0]}


@pytest.mark.long
def test_it_recalculates_and_comes_back_whole(written, saved):
    assert differences(written, saved["untouched"]) == []
    assert read_data_sheet(saved["untouched"]) == (BOILER, [])


@pytest.mark.long
@pytest.mark.parametrize("edit", EDITS)
def test_the_sheet_and_lci_follow_a_switch_table_alike(saved, edit):
    factor = EDITS[edit][1]
    shown = Book(saved[edit], values=True).cell("Nitrogen oxides", "Total").value
    process, _ = read_data_sheet(saved[edit])
    if factor is None:
        assert (shown, len(process.open_points)) == ("#N/A", 2)
        return
    scenario = {"scenario of the switch": "old", "scenario of a column": "measured"}.get(edit)
    given = lci.calculate(process, scenario=scenario)["Nitrogen oxides"]
    assert (nox_factor(shown), nox_factor(given)) == pytest.approx((factor, factor))
    assert process.open_points == BOILER.open_points


@pytest.mark.long
def test_a_flow_and_the_score_follow_a_row_of_the_flow_table(saved):
    book = Book(saved["row inserted"], values=True)
    methane = 5 * 2 * PER_FACTOR
    assert book.cell("Methane", "Total").value == pytest.approx(1000 * methane)
    assert book["Impacts"]["D4"].value == pytest.approx(120_000 * PER_FACTOR + 27.9 * methane)


def test_edited_tables_come_back_as_tables(book):
    book.paste(SWITCH, "C7", [["SCR", 10, 84]])
    book.paste(SWITCH, "G3", [["ef_pm [lb/MMscf]"], [7], [6], [5], [4]])
    book.set("burner", "Parameter Name", "kind_of_burner")
    book.set("gas", "Parameter Name", "fuel")
    book.delete("Benzene", FLOWS)
    book.insert("Methane", {"flow": "Hexane", "factor [lb/MMscf]": 1.8}, FLOWS)
    book[FLOWS]["D4"] = "factor * gas"
    book[FLOWS].title = "Organics"
    process = quietly(book)
    result = lci.calculate(process, {"kind_of_burner": "SCR"})
    assert (nox_factor(result["Nitrogen oxides"]), result.parameters["ef_pm"]) == pytest.approx((10, 4))
    assert [flow.name for flow in process.outputs[3:]] == ["Methane", "Hexane", "Toluene"]
    assert result["Hexane [air]"] == pytest.approx(1800 * PER_FACTOR)
    assert process_text(process).count("table: |") == 2


def test_an_excel_formula_may_compare_the_choice_and_look_it_up(book):
    choice = book.cell("burner", "Choice").coordinate
    formula = f"=VLOOKUP({choice},'{SWITCH}'!C4:D6,2,0)*IF({choice}=\"uncontrolled\",2,1)"
    book.insert("ef_co", {"Parameter Name": "x", "Value": formula, "Units": "lb/MMscf"})
    process, _ = read_data_sheet(book.save())
    values = [
        lci.calculate(process, {"burner": name}).parameters["x"] for name in ("low NOx", "uncontrolled")
    ]
    assert (values, process.open_points) == ([50, 200], BOILER.open_points)


def test_sorting_a_switch_table_keeps_the_choice(book):
    book.paste(SWITCH, "C4", [["low NOx", 50, 80, None], ["uncontrolled", 100, 84, "Before 1990"]])
    process = quietly(book)
    assert nox_factor(lci.calculate(process)["Nitrogen oxides"]) == pytest.approx(50)
    assert nox_factor(lci.calculate(process, scenario="old")["Nitrogen oxides"]) == pytest.approx(100)


@pytest.mark.parametrize(
    ("sheet", "name", "heading"),
    [(SWITCH, "FGR?", "ef_co [lb/MMscf]"), (FLOWS, "Benzene", "factor [lb/MMscf]")],
)
def test_a_mistake_in_a_table_is_an_open_point_at_its_cell(book, sheet, name, heading):
    where = book.set(name, heading, "n/a", sheet)
    process, _ = read_data_sheet(book.save())
    assert (process.parameters, process.outputs) == (BOILER.parameters, BOILER.outputs)
    assert where in process.open_points[1]


def test_only_the_cell_with_a_mistake_is_held_back(book):
    book.insert("Toluene", {"flow": "Hexane"}, FLOWS)
    book.set("Benzene", "factor [lb/MMscf]", None, FLOWS)
    book.set("Toluene", "factor [lb/MMscf]", 0.005, FLOWS)
    book.paste(SWITCH, "D4", [[None], [55]])
    process, _ = read_data_sheet(book.save())
    result = lci.calculate(process)
    assert process.parameters["ef_nox"].lookup.values == (100, 55, 32)
    assert (result["Benzene"], result["Toluene"]) == pytest.approx((4 * PER_FACTOR, 10 * PER_FACTOR))
    assert [point.split(": ")[1].split()[1] for point in process.open_points[1:]] == ["cell", "cell", "row"]


@pytest.mark.long
def test_excel_formulas_in_tables_follow_their_inputs(book, tmp_path):
    load = f"'{SUMMARY}'!{book.cell('load').coordinate}"
    book.set("low NOx", "ef_co [lb/MMscf]", f"=E4*{load}/75", SWITCH)
    book.set("FGR?", "ef_nox [lb/MMscf]", "=D5/2", SWITCH)
    benzene = book.set("Benzene", "factor [lb/MMscf]", f"=0.003*{load}/75", FLOWS).partition("!")[2]
    book.set("Toluene", "factor [lb/MMscf]", f"={benzene}*10", FLOWS)
    process, _ = read_data_sheet(*recalculated([book.save()], tmp_path, without=UNCALCULATED_SHEETS))
    assert (process.open_points, process.parameters["ef_nox"].lookup.values[2]) == (BOILER.open_points, 25)
    for load, scale in ((75, 1), (50, 2 / 3)):
        result = lci.calculate(process, {"load": load})
        amounts = [result[name] / PER_FACTOR / scale for name in ("Carbon monoxide", "Benzene", "Toluene")]
        assert amounts == pytest.approx([84, 6, 60])
    assert lci.calculate(process, {"burner": "FGR?"})["Carbon monoxide"] == pytest.approx(98 * PER_FACTOR)


def test_a_look_up_of_the_choice_follows_the_analysts_own_table(book):
    book.book.create_sheet("Mine")
    book.paste("Mine", "A1", [["Burner", "Fan"], ["uncontrolled", 2], ["low NOx", 3], ["FGR?", 5]])
    formula = f"=VLOOKUP({book.cell('burner', 'Choice').coordinate},Mine!A2:B4,2,FALSE)"
    book.insert("ef_co", {"Parameter Name": "x", "Value": formula})
    process, _ = read_data_sheet(book.save())
    changes = ({}, {"burner": "FGR?"}, {"low_nox": 9})
    assert [lci.calculate(process, change).parameters["x"] for change in changes] == [3, 5, 9]


def test_hundreds_of_rows_have_a_drop_down_and_a_short_formula(tmp_path):
    table = "state, crop [kg]\n" + "".join(f"State {n}, {n}\n" for n in range(1, 501))
    process = small(parameters={"state": {"value": "State 300", "table": table}})
    book = Book(write_sheet(process, tmp_path / "states.xlsx"))
    rules = book[SUMMARY].data_validations.dataValidation
    rule = next(rule for rule in rules if book.cell("state", "Choice").coordinate in rule.sqref)
    assert (rule.type, rule.formula1) == ("list", "'Switch Table'!$C$4:$C$503")
    assert len(book.cell("crop").value) < 200
    book.set("state", "Choice", "State 499")
    assert lci.calculate(quietly(book)).parameters["crop"] == 499


def test_netls_reader_finds_every_name_and_gets_every_total(written):
    book = Book(written, values=True)
    rows = range(book.row("reference"), book.row("End of List"))
    values = {book.at(row, "Parameter Name").value: book.at(row, "Value").value for row in rows}
    for flow in ("Natural gas", "Nitrogen oxides", "Carbon dioxide", "Benzene"):
        tree = Scope(values).bind(parse(book.cell(flow, "Parameter").value))
        assert evaluate(tree, values) == pytest.approx(book.cell(flow, "Total").value)
    assert (values["reference"], book.cell("reference", "Formula").value) == (1, None)


@pytest.mark.parametrize(
    ("heading", "old", "new"),
    [("Parameter", "gas", "gas * (1 - leak_rate)"), ("Formula with Units", "120000", "118200")],
)
def test_a_number_keeps_its_unit_through_an_edit(book, heading, old, new):
    book.set("Carbon dioxide", heading, book.cell("Carbon dioxide", heading).value.replace(old, new))
    result = lci.calculate(process := read_data_sheet(book.save())[0])
    assert result["Carbon dioxide"] == pytest.approx(118_200 * PER_FACTOR)
    assert process.open_points == BOILER.open_points


def test_open_points_sharing_and_details_are_edited(book):
    book.delete("The soot is missing.", "Checks")
    book.set("leak_rate", "Shared", None)
    book.set("load", "Shared", "Yes")
    book.paste("Details", "C5", [["input", "Natural gas", "provider", "gas-supply"], [None] * 4])
    process = quietly(book)
    assert [name for name, parameter in process.parameters.items() if parameter.shared] == ["load"]
    assert (process.open_points, process.inputs[0].provider, process.control.reviews) == (
        (),
        "gas-supply",
        (),
    )


def test_a_warning_about_an_amount_shows_on_checks_and_in_the_banner(tmp_path):
    parameters = {"x": {"value": 1, "unit": "lb"}, "y": {"formula": "x * 0.4536", "unit": "kg"}}
    book = Book(write_sheet(small(parameters=parameters), tmp_path / "small.xlsx"), values=True)
    assert "0.4536" in book["Checks"].cell(book.row("Warning", "Checks") + 1, 3).value
    assert "1 doubt about the amounts" in book[SUMMARY]["B2"].value


@pytest.mark.long
def test_lci_and_the_sheet_agree_on_a_remainder(tmp_path):
    shares = {"a": {"value": 0.7}, "b": {"value": 0.2}, "c": {"value": 0.1}}
    rest = {"rest": {"formula": "1 - a - b - c", "min": 0}, "x": {"formula": "if(1 - a - b - c > 0, 5, 7)"}}
    process = small(parameters=shares | rest, constraints=[{"require": "a + b + c = 1", "message": "Sum."}])
    book = Book(*recalculated([write_sheet(process, tmp_path / "a.xlsx")], tmp_path), values=True)
    assert (book.cell("rest").value, book.cell("x").value, book["Checks"]["D4"].value) == (0, 7, 1)
    assert lci.calculate(process).parameters["x"] == 7


@pytest.mark.long
def test_ordinary_magnitudes_are_shown_plainly(tmp_path):
    shown = {10.5132: "10.513", 3829: "3829", 0.00274569: "0.0027457", 6.87e-4: "6.8700E-04", -2.5: "-2.5"}
    computed = {f"y{n}": {"formula": f"x * {value}"} for n, value in enumerate(shown)}
    path = write_sheet(small(parameters={"x": {"value": 1}} | computed), tmp_path / "small.xlsx")
    page = by_libreoffice([path], tmp_path, "html")[0].read_text(errors="replace")
    assert [text for text in shown.values() if f">{text}<" not in page] == []
