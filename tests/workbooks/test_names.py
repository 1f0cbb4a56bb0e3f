"""A parameter's name follows from its cell's place, and a search takes only the rows of its key."""

import pytest

import lci
from tests.workbooks.books import HEADERS, PRODUCT, read, save


def imported(tmp_path, sheets, formulas):
    flows = [[f"Part {number}", "Input", formula, "kg"] for number, formula in enumerate(formulas, 1)]
    return read(save(tmp_path / "plant.xlsx", {"Flows": [HEADERS, PRODUCT, *flows], **sheets}))[0]


def base(value):
    return ["Base", value, "kg"]


CLASHES = {
    "titles": (
        {"Model": [["Boiler"], base(2), ["Dryer"], base(5)]},
        "Model!B2 Model!B4",
        "boiler_base dryer_base",
    ),
    "sheets": ({"Kiln": [base(2)], "Mill": [base(5)]}, "Kiln!B1 Mill!B1", "kiln_base mill_base"),
    "groups": (
        {"Model": [["Kiln", *base(2)], ["Mill", *base(5)]]},
        "Model!C1 Model!C2",
        "kiln_base mill_base",
    ),
    "side by side": (
        {"Model": [["Kiln", None, None, None, "Mill"], [*base(2), None, *base(5)]]},
        "Model!B2 Model!F2",
        "kiln_base mill_base",
    ),
    "nothing else": ({"Model": [base(2), base(5)]}, "Model!B1 Model!B2", "base_b1 base_b2"),
}


@pytest.mark.parametrize("case", CLASHES)
@pytest.mark.parametrize("used", [(0, 1), (1, 0), (0,), (1,)])
def test_cells_with_one_label_are_told_apart_by_their_places(tmp_path, case, used):
    sheets, cells, names = CLASHES[case]
    process = imported(tmp_path, sheets, [f"={cells.split()[number]}*3" for number in used])
    values = {name: parameter.value for name, parameter in process.parameters.items()}
    assert values == {names.split()[number]: (2, 5)[number] for number in used}


def test_an_input_keeps_its_name_beside_a_formula_with_its_label(tmp_path):
    process = imported(tmp_path, {"Work": [base("=Data!B1*2")], "Data": [base(4)]}, ["=Work!B1*3"])
    assert list(process.parameters) == ["base", "work_base"]
    assert lci.calculate(process, {"base": 5})["Part 1"] == 30


@pytest.mark.parametrize("order", [1, -1])
def test_columns_with_one_header_are_told_apart(tmp_path, order):
    def table(*numbers):
        return [["Fuel", "Ash [kg]"], *map(list, zip(("coal", "wood"), numbers, strict=True))]

    sheets = {"Pick": [["Fuel", "coal"]], "Kiln": table(2, 3), "Mill": table(5, 7)}
    formulas = [f"=VLOOKUP(Pick!B1,{sheet}!A2:B3,2,FALSE)" for sheet in ("Kiln", "Mill")]
    parameters = imported(tmp_path, sheets, formulas[::order]).parameters
    columns = {name: list(own.lookup.values) for name, own in parameters.items() if own.lookup}
    assert columns == {"kiln_ash_by_fuel": [2, 3], "mill_ash_by_fuel": [5, 7]}


LOG = [
    ["Key", "Mass (kg)", "Kind"],
    ["Part 1", 1, "steel"],
    ["Part 2", 2, "steel"],
    ["PART 1", 4, "wood"],
    [None, 8, "steel"],
    [17, 16, "steel"],
    ["Part 1", 32, "steel"],
]


@pytest.mark.parametrize(
    ("formula", "amount", "with_100_for_1"),
    [
        ("=SUMIF(Log!A2:A7,A3,Log!B2:B7)", 37, 136),
        ('=SUMIFS(Log!B:B,Log!C:C,"steel",Log!A:A,A3)', 33, 132),
        ('=SUMIFS(Log!B2:B7,Log!C2:C7,"steel",Log!B2:B7,">10")', 48, 148),
        ('=SUMIF(Log!C2:C7,"<>wood",Log!B2:B7)', 59, 158),
        ("=SUMPRODUCT((A3=Log!A2:A7)*Log!B2:B7)", 37, 136),
        ("=SUMPRODUCT(--(Log!A2:A7=A3),Log!B2:B7)", 37, 136),
        ("=SUMPRODUCT(((Log!A2:A7=A3)+1)*Log!B2:B7)", 100, 298),
        ("=VLOOKUP(A3,Log!A2:B7,2,FALSE)", 1, 100),
    ],
)
def test_a_search_follows_the_rows_of_its_key(tmp_path, formula, amount, with_100_for_1):
    process = imported(tmp_path, {"Log": LOG}, [formula, "=Log!B3"])
    assert lci.calculate(process)["Part 1"] == amount
    assert lci.calculate(process, {"part_1_mass_b2": 100})["Part 1"] == with_100_for_1
