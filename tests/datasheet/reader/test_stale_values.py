"""Edits that bear on other numbers: units, percentages, the reference amount and Excel's functions."""

import pytest
from openpyxl.comments import Comment

import lci
from lci.formula import Scope, evaluate, parse
from lci.model import process_text
from lci.workbooks.excel_functions import with_lci_functions
from tests.datasheet.reader.test_edited_sheet import ORIGINAL, amount, back, quietly
from tests.datasheet.writer.test_writing import small
from tests.recalculation import (
    SUMMARY,
    UNCALCULATED_SHEETS,
    Book,
    read_data_sheet,
    recalculated,
    write_sheet,
)


def sheet_of(tmp_path, **more):
    return Book(write_sheet(small(**more), tmp_path / "small.xlsx"))


def with_x(tmp_path, more=None, **x):
    scenarios = {"high": {"x": 3}, "low": {"x": 1.5}}
    return sheet_of(tmp_path, parameters={"x": x}, scenarios=scenarios, **(more or {}))


def percent(cell, value):
    cell.value, cell.number_format = value, "0%"


def test_a_new_unit_keeps_the_amount_of_what_was_not_edited(tmp_path):
    spread = {"distribution": "uniform", "min": 1, "max": 3}
    book = with_x(
        tmp_path, value=2, unit="g/kg", min=1, max=5, uncertainty=spread, published="2.0", description="Fuel."
    )
    book.set("x", "Units", "kg/kg")
    book.set("x", "Value", 0.002)
    book.set("x", "Max.", 0.009)
    book.set("x", "Parameter Name", "y")
    book.set("x", "low", 0.0012, "Scenarios")
    book["Scenarios"].cell(book.row("x", "Scenarios") - 1, book.cell("x", "high", "Scenarios").column, "top")
    process, (notice,) = back(book)
    y = process.parameters["y"]
    assert (y.value, y.min, y.max, y.published.value) == (0.002, 0.001, 0.009, "0.0020")
    assert y.uncertainty.arguments == (0.001, 0.003)
    assert process.scenarios == {"top": {"y": "0.003 kg/kg"}, "low": {"y": "0.0012 kg/kg"}}
    assert "converts its minimum, distribution, published figure and scenario values" in notice


def test_a_temperature_shifts_its_mean_but_not_its_spread(tmp_path):
    book = with_x(
        tmp_path, value=10, unit="degC", uncertainty={"distribution": "normal", "mean": 10, "sd": 5}
    )
    book.set("x", "Units", "degF")
    book.set("x", "Value", 50)
    process, _ = back(book)
    assert (process.parameters["x"].uncertainty.arguments, process.scenarios["high"]["x"]) == (
        (50, 9),
        "37.4 degF",
    )


@pytest.mark.parametrize(("more", "unit"), [({}, "MJ"), ({"check_units": False}, "g")])
def test_a_unit_that_cannot_be_converted_to_is_reported(tmp_path, more, unit):
    book = with_x(tmp_path, more, value=2, unit="kg")
    book.set("x", "Units", unit)
    process, (notice,) = back(book)
    assert (process.scenarios["high"]["x"], "Check the numbers of its scenario values" in notice) == (
        "3",
        True,
    )


def test_replicates_and_a_flows_distribution_follow_a_new_unit(book):
    book.set("PM10", "Units", "mg/kg")
    book.set(1, "PM10", 4000, "Measurements")
    book.set("Water", "Units", "m3")
    book.set("Water", "Value", 0.003)
    process, notices = back(book)
    assert process.parameters["PM10"].measured.values == (4000, 2000, 6000)
    assert (process.inputs[1].uncertainty.arguments, len(notices)) == ((0.003, 0.0005), 2)


@pytest.mark.parametrize("unit", ["1/yr", "%", "m2*a", "-"])
def test_a_typed_scenario_value_reads_back_in_any_unit(tmp_path, unit):
    book = with_x(tmp_path, value=2, unit=unit)
    book.set("x", "low", 7, "Scenarios")
    assert lci.calculate(quietly(book), scenario="low").values["x"] == 7


def test_a_value_outside_its_distribution_is_reported(book):
    places = book.set("fuel", "Value", 0.45), book.set("Water", "Value", 6)
    first, second = back(book)[1]
    assert f"{places[0]}: 0.45 kg/kg lies outside its distribution" in first
    assert f"{places[1]}: 6 L lies outside its distribution" in second


def test_flows_that_do_not_follow_the_reference_are_named(book):
    book.set("Lime", "Value", 4)
    book.set("Heat", "Value", 3)
    process, (notice,) = back(book)
    assert (amount(process, "Coal"), "1 flow did not follow: 'Water'." in notice) == (0.8, True)


def test_the_same_reference_in_another_unit_is_no_change(book):
    book[SUMMARY]["D5"], book[SUMMARY]["E5"] = 2000, "g"
    assert amount(quietly(book), "Coal") == pytest.approx(0.4)


def test_a_percent_format_means_what_it_shows(tmp_path):
    book = with_x(tmp_path, value=2, unit="%")
    percent(book.cell("x"), 0.15)
    percent(book.cell("x", "Max."), 0.5)
    percent(book.cell("x", "high", "Scenarios"), 0.2)
    process, notices = back(book)
    x = process.parameters["x"]
    assert (x.value, x.max, process.scenarios["high"]["x"], len(notices)) == (15, 50, "20 %", 3)
    rules = book[SUMMARY].data_validations.dataValidation
    assert "Type 15" in next(rule.prompt for rule in rules if book.cell("x").coordinate in rule.sqref)


@pytest.mark.long
def test_the_workbook_warns_of_a_percent_format_and_a_new_reference(book, tmp_path):
    book.set("fines", "Value", 0.15)
    plain = book.save(tmp_path / "plain.xlsx")
    book = Book(plain)
    percent(book.cell("fines"), 0.15)
    book[SUMMARY]["D5"], book[SUMMARY]["E5"] = 1000, "t"
    paths = recalculated([plain, book.save(tmp_path / "warned.xlsx")], tmp_path, without=UNCALCULATED_SHEETS)
    plain, warned = (Book(path, values=True) for path in paths)
    assert (plain.cell("fines", "Status").value, "Check" in plain[SUMMARY]["B2"].value[:5]) == (
        "Changed",
        False,
    )
    assert warned.cell("fines", "Status").value == "Check: only 0.15 %"
    assert all(
        part in warned[SUMMARY]["B2"].value for part in ("type 15", "new unit", "2 flows cannot follow")
    )


@pytest.mark.long
def test_the_workbook_warns_of_a_percent_format_in_a_scenario_or_a_replicate(tmp_path):
    parameters = {"x": {"value": 2, "unit": "%"}, "y": {"measured": {"values": [0, 0.5, 7]}, "unit": "%"}}
    book = sheet_of(tmp_path, parameters=parameters, scenarios={"high": {"x": 3}, "low": {"x": 0.5}})
    percent(book.cell("x", "high", "Scenarios"), 0.2)
    book.select("low")
    plain = book.save(tmp_path / "plain.xlsx")
    book = Book(plain)
    book.select("high")
    percent(book.cell(4, "y", "Measurements"), 0.06)
    paths = recalculated([plain, book.save(tmp_path / "warned.xlsx")], tmp_path, without=UNCALCULATED_SHEETS)
    assert [[Book(path, values=True).cell(name, "Status").value for name in "xy"] for path in paths] == [
        ["From scenario", "Measured"],
        ["Check: only 0.2 % in the scenario", "Check: a replicate of 0.06 %"],
    ]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("ROUND(2.5, 0)", 3),
        ("ROUND(-2.5, 0)", -3),
        ("ROUND(1.005, 2)", 1.01),
        ("ROUND(626.3, -2)", 600),
        ("ROUNDUP(-3.14159, 1)", -3.2),
        ("ROUNDUP(0.1 + 0.2, 1)", 0.3),
        ("ROUNDDOWN(4.35, 2)", 4.35),
        ("TRUNC(-8.97, 1)", -8.9),
        ("CEILING(2.5, 2) + FLOOR(3.7, 2)", 6),
        ("MOD(-3, 2)", 1),
        ("QUOTIENT(-10, 3)", -3),
        ("LOG(8, 2) + LOG10(100)", 5),
        ("SIGN(-4) * PRODUCT(2, 1 + 2)", -6),
        ("DEGREES(RADIANS(30))", 30),
        ("4^50%", 2),
        ("1 / (20 + 5)% + SUM(1, 2) %", 4.03),
    ],
)
def test_excels_functions_keep_their_meaning(formula, expected):
    assert evaluate(Scope().bind(parse(with_lci_functions(formula))), {}) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=ROUND({x}*{factor},1)", 1.2),
        ("=ROUND({x},0)*{factor}", 3 * 0.45359237),
        ("=CEILING({x}*{factor},5)", 5),
    ],
)
def test_a_quantity_is_rounded_in_the_unit_that_the_sheet_has(tmp_path, formula, expected):
    book = sheet_of(
        tmp_path, parameters={"x": {"value": 2.6, "unit": "lb"}, "y": {"formula": "x", "unit": "kg"}}
    )
    book.set("y", "Value", formula.format(x=book.cell("x").coordinate, factor="Conversions!$E$4"))
    assert lci.calculate(quietly(book)).values["y"] == pytest.approx(expected)


def test_a_percent_sign_after_a_cell_is_its_conversion(book):
    book.set("Lime fines", "Parameter Value", f"={book.cell('fines').coordinate}%*$D$5*110%")
    assert amount(quietly(book), "Lime fines") == pytest.approx(0.55)


def test_a_refused_formula_is_quoted_as_typed(book):
    book.set("fuel", "Value", typed := f"={book.cell('CO2').coordinate}*#*5%")
    (notice,) = back(book)[1]
    assert (typed in notice, notice.count("'=")) == (True, 1)


def test_numbers_and_formulas_come_back_tidy(book):
    book.set("CO2", "Value", "=3*1.1")
    value, factor = (book.cell("Coal", heading).coordinate for heading in ("Value", "Parameter Value"))
    book.set("Coal", "Total", f"={value}*{factor}*1.1")
    text = process_text(quietly(book))
    assert ("value: 3.3," in text, "formula: fuel * reference * 1.1\n" in text) == (True, True)


def test_a_column_inserted_in_the_reference_line_is_no_edit(tmp_path):
    book = sheet_of(tmp_path)
    for merged in list(book[SUMMARY].merged_cells.ranges):
        book[SUMMARY].unmerge_cells(str(merged))
    book[SUMMARY].move_range("F5:L5", cols=1)
    assert quietly(book) == small()


def test_comments_on_cells_are_reported(book):
    book.cell("fuel").comment = Comment("Too low?", "Reviewer")
    process, (notice,) = back(book)
    assert (process, "comments and notes" in notice) == (ORIGINAL, True)


def test_the_brief_description_is_shown_and_edited_on_its_own(tmp_path):
    summary = "A standard opening on coal.\n\nBRIEF DESCRIPTION\ncoal\n\nSCOPE\nThe mine."
    book = sheet_of(tmp_path, summary=summary)
    assert book[SUMMARY]["D6"].value == "coal"
    book[SUMMARY]["D6"] = "Hard coal."
    assert quietly(book).summary == summary.replace("\ncoal\n", "\nHard coal.\n")


def test_tick_boxes_are_shown_and_edited(tmp_path):
    book = sheet_of(tmp_path, metadata={"water_usage": ["demand"]})
    assert (book[SUMMARY]["B18"].value, book[SUMMARY]["D18"].value) == (
        "Water Usage",
        "Water Demand (throughput)",
    )
    book[SUMMARY]["D18"] = "Water Consumption, Water Demand (throughput)"
    assert quietly(book).metadata.water_usage == ("consumption", "demand")


@pytest.mark.parametrize(("factor", "expected"), [(5, 10), ("={}", 5)])
def test_a_new_row_is_its_value_times_its_parameter_value(book, factor, expected):
    factor = factor.format(book.cell("CO2").coordinate + "*$D$5/2") if isinstance(factor, str) else factor
    cells = {"Flow Name": "Salt", "Value": 2, "Units": "kg", "Parameter Value": factor, "Type": "product"}
    book.insert("Water", cells)
    assert amount(quietly(book), "Salt") == expected


def test_a_typed_factor_is_found_in_a_branch_that_is_not_in_force(tmp_path):
    units = {"a": {"value": 1, "unit": "g"}, "b": {"value": 1, "unit": "lb"}, "n": {"value": 1}}
    book = sheet_of(tmp_path, parameters=units | {"x": {"formula": "if(n > 0, a, b)", "unit": "g"}})
    book.set("x", "Formula", "if(n > 0, a, b * 500)")
    _, (notice,) = back(book)
    assert all(part in notice for part in ("453.5924 is gone", "still converts"))


def test_numbers_beside_another_unit_are_refused(book):
    book.set("fuel", "Units", "g/kg", "DQI")
    book.set("fuel", "Distribution", "uniform(100, 300)", "DQI")
    book.set("fuel", "Units", "t/t", "Scenarios")
    book.set("fuel", "lean", 0.3, "Scenarios")
    book.set("Units", "PM10", "kg/kg", "Measurements")
    book.cell(1, "PM10", "Measurements").value = 0.001
    process, notices = back(book)
    assert process == ORIGINAL
    assert sum("but Data Summary has" in notice for notice in notices) == 3


@pytest.mark.parametrize("names", [("b", "a"), ("c", "a"), ("b", "c")])
def test_a_name_that_passes_to_another_row_changes_no_amount(tmp_path, names):
    parameters = {"a": {"value": 7}, "b": {"value": 2}, "x": {"formula": "a - b"}}
    book = sheet_of(tmp_path, parameters=parameters)
    for cell, name in zip([book.cell(name, "Parameter Name") for name in "ab"], names, strict=True):
        cell.value = name
    process, notices = back(book)
    assert lci.calculate(process).parameters["x"] == 5
    assert notices
    assert all("has or had the name" in notice for notice in notices)


def test_a_typed_value_that_the_scenario_will_override_is_named(book):
    book.select("lean")
    book.set("fuel", "Value", 0.25)
    assert "typed for fuel becomes the default" in back(book)[1][-1]


@pytest.mark.long
def test_allocated_amounts_are_compared_too(tmp_path):
    meal = {"flow": "Meal", "kind": "product", "amount": 1, "unit": "kg"}
    dust = {"flow": "Dust", "kind": "elementary", "amount": 8, "unit": "kg"}
    prices = {name: {"value": 1, "unit": "USD/kg"} for name in "pq"}
    allocation = {"method": "price", "price": {"Thing": "p", "Meal": "q"}}
    book = sheet_of(tmp_path, parameters=prices, outputs=[meal, dust], allocation=allocation)
    unit = book.set("q", "Units", "USD/t")
    edited = book.save(tmp_path / "unit.xlsx")
    book.set("q", "Units", "USD/kg")
    price = book["Allocation"].cell(book["Allocation"].max_row - 1, 4)
    price.value = "3 USD/kg"
    paths = recalculated([edited, book.save()], tmp_path)
    for path, cause, gives in zip(
        paths, (unit, f"Allocation!{price.coordinate}"), (7.992008, 2), strict=True
    ):
        process, (notice,) = read_data_sheet(path)
        assert (process.open_points, notice.problem.cell) == ((), cause)
        assert f"shows 4, but the process gives {gives}. lci build" in notice


@pytest.mark.long
def test_totals_that_no_edit_explains_are_one_open_point(book, tmp_path):
    (user,) = (cell for cell in book["Conversions"]["F"] if "Dust" in str(cell.value))
    user.offset(column=-1).value = 7
    book.set("Coal", "Units", "g")
    process, (*_, notice) = read_data_sheet(
        *recalculated([book.save()], tmp_path, without=UNCALCULATED_SHEETS)
    )
    assert [point for point in process.open_points if "the sheet shows" in point] == [process.open_points[1]]
    assert "out of date in 1 total" in notice


def test_a_row_below_the_end_gets_one_notice(book):
    row = book.row("Water") + 2
    for heading, value in {"Flow Name": "Salt", "Value": 77, "Units": "oz"}.items():
        book.at(row, heading).value = value
    (notice,) = back(book)[1]
    assert "below 'End of List'" in notice
