"""Brightway's blocks, long tables, and the rule of evidence. Expected values are worked out by hand."""

import itertools
import math
import random

import pytest
import xlwt

import lci
from lci.errors import DataError
from lci.formula import evaluate
from lci.workbooks.python_formulas import python_tree
from tests.support import shared
from tests.workbooks.books import HEADERS, PRODUCT, read, save

COLUMNS = ["name", "amount", "unit", "type", "location", "categories", "formula"]


def imported(path, folder, **options):
    result = lci.import_file(path, folder / "out", **options)
    return {file.stem: lci.load(file) for file in result.files}, result


def from_text(folder, text):
    (folder / "t.csv").write_text(text)
    return imported(folder / "t.csv", folder)[0]


def activity(name, *rows, location="US"):
    return [["Activity", name], ["location", location], ["unit", "kilogram"], ["Exchanges"], COLUMNS, *rows]


def total(processes, handle):
    return lci.calculate(lci.link(processes[handle], library=processes.values()))


def test_blocks_link_and_stay_live(tmp_path):
    processes, result = imported(shared("cases/inventories/blocks.xlsx"), tmp_path)
    assert (len(processes), result.open_points) == (3, ())
    totals = total(processes, "pellet-production")
    assert totals["Carbon dioxide, fossil", "output"] == pytest.approx(2.4 * 0.06875 + 0.01 * 0.5)
    assert totals["Carbon dioxide, in air", "input"] == 3.6
    power = processes["pellet-production"].inputs[1]
    assert (power.provider, power.unit) == ("market for electricity, low voltage (US-MRO)", "kWh")
    assert power.uncertainty.arguments == pytest.approx((0.3, math.exp(0.1)))
    boiler = lci.calculate(processes["heat-production-boiler"], {"fuel": 2, "leak": 0.1})
    assert boiler["Methane, fossil"] == pytest.approx(0.2)


def test_a_csv_of_blocks_gives_what_brightway_calculated(tmp_path):
    processes, _ = imported(shared("formats/brightway-minimal/processes.csv"), tmp_path)
    system = lci.link(processes["grain-harvest"], library=processes.values())
    result = lci.calculate(system, {"crop_yield": 10000, "dry_soil": 0})
    assert result["Carbon dioxide, fossil"] == pytest.approx(0.01650218, rel=1e-6)
    assert result["Particulate matter, <= 10 um"] == pytest.approx(0.0002)


@pytest.mark.parametrize("kind", ["technosphere", "substitution"])
@pytest.mark.parametrize(("made", "used"), [(2, 3), (2, -3), (-2, 3), (-2, -3)])
def test_signs_are_those_of_brightways_matrix(tmp_path, kind, made, used):
    gas = ["Methane", 5, "kilogram", "biosphere", None, "air"]
    rows = activity("top", ["other", used, "kilogram", kind, "US"])
    rows += activity("other", ["other", made, "kilogram", "production", "US"], gas)
    rows += activity("other", gas, location="FR")
    processes, _ = imported(save(tmp_path / "t.xlsx", {"lci": rows}), tmp_path)
    runs = (used if kind == "technosphere" else -used) / made
    assert total(processes, "top")["Methane"] == pytest.approx(5 * runs)


def test_one_bad_activity_costs_no_other(tmp_path):
    rows = activity("good", ["sand", "1,5", "kilogram", "technosphere"])
    rows += activity("bad", ["sand", "some", "kilogram", "technosphere"])
    path = save(tmp_path / "t.xlsx", {"lci": rows})
    processes, result = imported(path, tmp_path)
    assert processes["good"].inputs[0].amount == 1.5
    assert "lci!B12: found 'some'" in str(result.failures[0])
    assert not imported(path, tmp_path, match="good", force=True)[1].failures
    with pytest.raises(DataError, match=r"holds 2 processes.*lci import"):
        read(path)


@pytest.mark.parametrize(
    "text", ["-a**2", "a**b**2", "log(a) + log10(b)", "a if a > b and b > 0 else -b", "max(a, b, 2) / 2"]
)
def test_pythons_formulas_keep_their_meaning(text):
    chance = random.Random(1)
    for _ in range(10):
        values = {name: chance.uniform(0.5, 3) for name in "ab"}
        expected = eval(text, {"log": math.log, "log10": math.log10}, values)
        assert evaluate(python_tree(text, values), values) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("file", "handle", "flow", "amount"),
    [("commons.csv", "milling", "Carbon dioxide", 0.1), ("process-column.csv", "baking", "Grain", 0.91)],
)
def test_a_long_table_gives_linked_processes(tmp_path, file, handle, flow, amount):
    processes, result = imported(shared(f"cases/inventories/{file}"), tmp_path)
    assert (len(processes), result.open_points) == (2, ())
    assert total(processes, handle)[flow] == pytest.approx(amount)


def test_a_table_of_codes(tmp_path):
    text = (
        "Activity code;Activity name;Activity unit;Exchange input;Exchange amount;Exchange type\n"
        "m;Mill;kilogram;m;10;production\nm;MILL;kilogram;f;2,5;technosphere\n"
        "f;Farm;kilogram;349b29d1-3e58-4c66-98b9-9d1a076efd2e;2;biosphere\n"
    )
    assert total(from_text(tmp_path, text), "mill")["Carbon dioxide"] == 5


def test_a_total_is_no_process(tmp_path):
    text = "Process,Flow,Direction,Amount,Unit\nA,Flour,out,1,kg\nB,Bread,out,1,kg\nTotal,,,2,\n"
    assert list(from_text(tmp_path, text)) == ["a", "b"]


def test_compartments_state_the_side_whatever_the_file_is_called(tmp_path):
    processes, result = imported(shared("cases/inventories/resource-type.csv"), tmp_path)
    gravel = processes["resource-type"]
    assert [flow.name for flow in gravel.inputs] == ["Gravel", "Water, well"]
    assert [flow.folder for flow in gravel.outputs] == ["air"]
    assert "(resource-type!A2), the amounts are from resource-type!D2:D5" in result.notices[-1]


def test_factors_are_no_amounts(tmp_path):
    (bread,) = imported(shared("cases/inventories/factor-column.csv"), tmp_path)[0].values()
    assert [(flow.amount, flow.unit) for flow in bread.inputs] == [(0.7, "kg"), (0.4, "kWh")]


def test_a_spelt_out_unit_away_from_its_amount(tmp_path):
    text = "Flow,Direction,Amount,Min,Max,Unit\nFlour,out,1,1,1,kg\nWater,in,2,1,3,Cubic metres\n"
    process = from_text(tmp_path, text)["t"]
    assert (process.inputs[0].amount, process.inputs[0].unit, process.open_points) == (2, "m3", ())


@pytest.mark.parametrize(
    ("rows", "point"),
    [
        ([HEADERS, PRODUCT, ["Bread", "Output", 1, "kg"]], "'Bread' (S!A3) could be too"),
        ([[*HEADERS, "Compartment"], PRODUCT, ["Ore", "Output", 1, "kg", "resource"]], "in spite of"),
        (
            [["Plant", *HEADERS], ["A", *PRODUCT], *([p, "Sand", "Input", 1, "kg"] for p in "AB")],
            "the rows for 'A' and 'B' are taken as one process",
        ),
    ],
)
def test_a_tie_is_an_open_point(tmp_path, rows, point):
    (open_point,) = read(save(tmp_path / "t.xlsx", {"S": rows}))[0].open_points
    assert point in open_point


def test_an_activity_is_found_by_the_product_that_it_makes(tmp_path):
    gas = ["Methane", 5, "kilogram", "biosphere", None, "air"]
    rows = activity("top", ["flour", 3, "kilogram", "technosphere", "US"])
    rows += activity("milling", ["flour", 2, "kilogram", "production", "US"], gas)
    rows += [["Activity", "flour"], ["location", "US"], ["unit", "kilogram"], ["type", "product"]]
    processes, _ = imported(save(tmp_path / "t.xlsx", {"lci": rows}), tmp_path)
    assert sorted(processes) == ["milling", "top"]
    assert total(processes, "top")["Methane"] == pytest.approx(3 / 2 * 5)


def test_blocks_may_have_their_columns_moved(tmp_path):
    rows = activity("top", ["Methane", 5, "kilogram", "biosphere", None, "air"])
    lines = (",".join(str(cell or "") for cell in reversed([*row, *[""] * 7][:7])) for row in rows)
    assert lci.calculate(from_text(tmp_path, "\n".join(lines))["top"])["Methane"] == 5


def test_formatted_empty_cells_and_an_xls_change_nothing(tmp_path):
    rows = activity("top", ["Methane", 5, "kilogram", "biosphere", None, "air"])
    book = xlwt.Workbook()
    sheet, shaded = book.add_sheet("lci"), xlwt.easyxf("pattern: pattern solid")
    for row, column in itertools.product(range(30), range(12)):
        cells = rows[row] if row < len(rows) else []
        sheet.write(row, column, cells[column] if column < len(cells) else None, shaded)
    book.save(str(tmp_path / "t.xls"))

    def shade(book):
        for row, column in itertools.product(range(1, 30), range(1, 12)):
            book["lci"].cell(row, column).number_format = "0.00"

    for path in (tmp_path / "t.xls", save(tmp_path / "t.xlsx", {"lci": rows}, prepare=shade)):
        processes, result = imported(path, tmp_path, force=True)
        assert (lci.calculate(processes["top"])["Methane"], result.open_points) == (5, ())


def test_a_column_input_of_true_and_false_gives_the_sides(tmp_path):
    text = "flow,value,unit,input,type\nAsh,2,kg,TRUE,waste\nBrick,3,kg,FALSE,production"
    process = from_text(tmp_path, text)["t"]
    assert ([flow.flow for flow in process.inputs], process.open_points) == (["Ash"], ())


@pytest.mark.parametrize(
    ("name", "folder"), [("Methane", "('air', 'urban air close to ground')"), ("Methane [air]", "Our data")]
)
def test_a_compartment_is_kept(tmp_path, name, folder):
    rows = [[*HEADERS, "Category"], PRODUCT, [name, "Output", 2, "kg", folder]]
    process, _ = read(save(tmp_path / "t.xlsx", {"S": rows}))
    assert lci.calculate(process, impact="gwp100-ar5").impacts[0].amount == 2 * 28


@pytest.mark.parametrize(("amount", "is_open"), [(3, True), ("=More!B3*2", False)])
def test_a_second_table_that_no_formula_uses_is_an_open_point(tmp_path, amount, is_open):
    more = [["Further inputs"], ["Item", "Amount", "Unit"], ["Glue", 4, "kg"]]
    sheets = {"S": [HEADERS, PRODUCT, ["Sand", "Input", amount, "kg"]], "More": more}
    process, _ = read(save(tmp_path / "t.xlsx", sheets))
    assert any("More!A2:C3 is left out" in point for point in process.open_points) == is_open


@pytest.mark.parametrize(
    ("label", "is_open"), [("Load (g)", True), ("Load (kg)", False), ("Potash (K)", False)]
)
def test_two_units_for_one_cell_are_an_open_point(tmp_path, label, is_open):
    sheets = {"S": [HEADERS, PRODUCT, ["Sand", "Input", "=Data!B1*2", "kg"]], "Data": [[label, 4, "kg"]]}
    process, _ = read(save(tmp_path / "t.xlsx", sheets))
    assert any("the workbook also says g" in point for point in process.open_points) == is_open
    assert len(process.open_points) == is_open
