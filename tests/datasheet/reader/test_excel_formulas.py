"""A number that the workbook computes is the number that lci gives."""

import random

import pytest

import lci
from tests.datasheet.writer.test_writing import small
from tests.recalculation import Book, read_data_sheet, recalculated, write_sheet

INPUTS = {"mass": (3, "lb"), "share": (40, "%"), "rate": (7, "g/kg"), "passes": (2, None)}
PROCESS = small(parameters={name: {"value": value, "unit": unit} for name, (value, unit) in INPUTS.items()})


@pytest.fixture
def book(tmp_path):
    return Book(write_sheet(PROCESS, tmp_path / "small.xlsx"))


def add_flow(book, name, formula, unit="kg"):
    cells = {key: book.cell(key).coordinate for key in INPUTS}
    row = book.insert(
        "Thing", {"Flow Name": f"{name} [air]", "Value": formula.format(**cells), "Units": unit}
    )
    return f"Data Summary!E{row}"


def test_a_typed_conversion_is_dropped_and_the_units_stay_checked(book):
    add_flow(book, "Dust", "={mass}*0.45359237*{share}/100")
    process, _ = read_data_sheet(book.save())
    assert (process.outputs[0].formula, process.open_points) == ("mass * share", ())
    assert lci.calculate(process, {"mass": "1 kg"})["Dust"] == pytest.approx(0.4)


def test_where_the_units_disagree_the_workbooks_number_is_kept(book):
    where = add_flow(book, "Dust", "={mass}*{passes}")
    process, _ = read_data_sheet(book.save())
    (point,) = process.open_points
    assert [lci.calculate(process, {"mass": mass})["Dust"] for mass in (3, 5)] == pytest.approx([6, 10])
    assert all(part in point for part in (where, "6", "2.72"))


def test_a_cell_that_shows_a_percentage_is_its_fraction_in_a_formula(book):
    book.set("share", "Value", 0.5)
    book.cell("share").number_format = "0%"
    add_flow(book, "Dust", "={mass}*{share}", "lb")
    process, _ = read_data_sheet(book.save())
    assert (process.parameters["share"].value, process.open_points) == (50, ())
    assert lci.calculate(process)["Dust"] == pytest.approx(1.5)


def test_a_fraction_in_a_new_row_of_percent_is_pointed_out_by_cell(book):
    row = book.insert("share", {"Parameter Name": "control", "Value": 0.99, "Units": "%"})
    book.insert("Thing", {"Flow Name": "Dust [air]", "Parameter": "mass * (1 - control)", "Units": "kg"})
    (point,) = read_data_sheet(book.save())[0].open_points
    assert point.startswith(f"Data Summary!E{row}: control: 0.99 % looks like a fraction.")


def test_the_analysts_own_sheet_survives_as_parameters(book):
    book.book.create_sheet("Field")
    rows = [
        ["Crop yield", 4, "t/ha"],
        ["Loss", 50, "kg/ha"],
        ["Loss per crop", "=B2/B1", "kg/t"],
        ["Slope", 3],
    ]
    book.paste("Field", "A1", rows)
    add_flow(book, "Dust", "=Field!B3*$D$5/1000")
    process, _ = read_data_sheet(book.save())
    assert (process.parameters["slope"].value, process.open_points) == (3, ())
    assert lci.calculate(process, {"crop_yield": 5})["Dust"] == pytest.approx(0.01)


def test_a_flow_may_use_anothers_total(book):
    add_flow(book, "Dust", "={mass}*{passes}", "lb")
    add_flow(book, "Soot", f"={book.cell('Dust').coordinate[0]}{book.row('Dust') + 1}/4", "lb")
    assert lci.calculate(read_data_sheet(book.save())[0], {"passes": 4})["Soot"] == pytest.approx(3)


def random_formula(draw, depth=0):
    if depth == 2 or (depth and draw.random() < 0.3):
        return draw.choice([*(f"{{{name}}}" for name in INPUTS), "0.4536", "1000", "100", "2.2", "44/28"])
    one, other = (f"({random_formula(draw, depth + 1)})" for _ in range(2))
    shapes = (
        "{0}*{1}",
        "{0}*{1}",
        "{0}/{1}",
        "{0}+{1}",
        "MAX({0},{1})",
        "ROUNDUP({0},1)",
        "CHOOSE({{passes}},{0},{1})",
    )
    return draw.choice(shapes).replace("{0}", one).replace("{1}", other).replace("{{passes}}", "{passes}")


@pytest.mark.long
def test_random_formulas_give_what_libreoffice_gives_at_stored_and_changed_inputs(book, tmp_path):
    draw = random.Random(15)
    flows = [f"Flow {number}" for number in range(40)]
    for name in flows:
        add_flow(book, name, f"={random_formula(draw)}", draw.choice(["kg", "g", "lb", "MJ"]))
    stored = book.save(tmp_path / "stored.xlsx")
    changed, book = {"mass": 11.3, "share": 7, "rate": 0.6, "passes": 1}, Book(stored)
    for name, value in changed.items():
        book.set(name, "Value", value)
    saved = recalculated([stored, book.save(tmp_path / "changed.xlsx")], tmp_path)
    process, _ = read_data_sheet(saved[0])
    for path, overrides in zip(saved, ({}, changed), strict=True):
        shown, result = Book(path, values=True), lci.calculate(process, overrides)
        assert [result[name] for name in flows] == pytest.approx(
            [shown.cell(n).value for n in flows], rel=1e-4
        )
