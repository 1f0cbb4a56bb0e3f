"""Finding a workbook's flows, in the layouts that people use."""

import pytest

import lci
from lci.datasheet.reader import read_flow_list
from lci.errors import DataError, UsageError
from lci.notices import about_amounts
from tests.support import shared
from tests.workbooks.books import HEADERS, PRODUCT, read, save

FLOWS = [
    ("input", "Diesel", "product", 2, "L"),
    ("output", "Pellets", "product", 1, "kg"),
    ("output", "Methane", "elementary", 3, "g"),
]
DIESEL, METHANE = ["Diesel", 2, "L"], ["Methane", 3, "g"]
LAYOUTS = {
    "columns": [
        ["Unit", "Quantity", "In/Out", "Flow name", "Compartment"],
        ["L/kg pellets", 2, "In", "Diesel"],
        ["g/kg", 3, "Out", "Methane", "air"],
        ["kg", 1, "Out", "Pellets"],
    ],
    "headings": [
        ["Item", "Amount", "Units"],
        *(["Inputs"], DIESEL, [], ["Products"], ["Pellets", 1, "kg"]),
        *(["Emissions to air"], METHANE, ["Total", 6], [], ["Notes"], ["Year", 2020]),
    ],
    "tables": [
        *(["Inputs"], ["Name", "Value", "Unit"], ["Fuel use", 4, "L"], []),
        *(["Inputs per kg"], ["Material", "Amount", "Unit"], ["Diesel", "=B3/2", "L"], []),
        *(["Outputs"], ["Name", "Amount", "Unit"], ["Pellets", 1, "kg"], METHANE),
    ],
    "side by side": [
        ["Input", "Amount", "Unit", None, "Output", "Amount", "Unit"],
        [*DIESEL, None, "Pellets", 1, "kg"],
        [None, None, None, None, *METHANE],
    ],
    "functional unit": [
        *(["Functional unit:", 1, "kg", "Pellets"], []),
        *(["Flow", "Type", "US", "Unit"], ["Diesel", "Input", 2, "L"], ["Methane", "Emission", 3, "g"]),
    ],
    "beside factors": [
        *(["Inputs"], ["Name", "Value", "Unit"], ["Fuel use", 2, "L"], ["Spare", 1], ["Unused", 1], []),
        *(["Pollutant", "Value", "Unit"], ["Methane", 1.5, "g/L"], []),
        *(HEADERS, ["Methane", "Output", "=B3*B8", "g"], PRODUCT, ["Diesel", "Input", "=B3", "L"]),
    ],
    "units in names": [
        ["Flow", "Direction", "Amount"],
        *(["Diesel (L)", "input", 2], ["Pellets [kg]", "reference", 1], ["Methane (g)", "output", 3]),
    ],
}


def flows_of(process):
    return [(f.direction, f.name, f.kind, f.amount, f.unit) for f in lci.calculate(process).flows]


def imported(tmp_path, rows, cells=None):
    return read(save(tmp_path / "press.xlsx", {"My data": rows}), cells)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_flows_are_found_by_their_headers(tmp_path, layout):
    process, _ = imported(tmp_path, LAYOUTS[layout])
    assert (flows_of(process), process.reference.name, process.open_points) == (FLOWS, "Pellets", ())


@pytest.mark.parametrize("cells", ["B2:E5", "'My data'!B3:E5", "my data!$B$3:$E$4,My data!B5:E5"])
def test_cells_name_a_table_whose_headers_say_nothing(tmp_path, cells):
    rows = [[9, "Stoff", "Seite", "Menge", "Einheit"], [9, *PRODUCT], [9, "Diesel", "Input", 2, "L"]]
    rows = [[], *rows, [9, "Methane", "Output", 3, "g"]]
    assert flows_of(imported(tmp_path, rows, cells)[0]) == FLOWS


@pytest.mark.parametrize(
    ("cells", "error", "message"),
    [
        (None, DataError, 'no table of flows was found.* add --cells "My data!A1:C2"'),
        ("Model!A1:B2", UsageError, "no sheet 'Model'. The sheets are My data"),
        ("A1-B2", UsageError, "Write it like --cells Sheet1!A12:D15"),
        ("F1:G9", DataError, "holds no names with an amount"),
    ],
)
def test_a_workbook_that_cannot_be_read_gets_the_next_step(tmp_path, cells, error, message):
    with pytest.raises(error, match=message):
        imported(tmp_path, [["Name", "Value", "Unit"], DIESEL], cells)


def test_of_two_inventories_none_is_chosen_in_silence(tmp_path):
    path = save(tmp_path / "t.xlsx", {"Old": [HEADERS, PRODUCT], "New": [HEADERS, PRODUCT]})
    with pytest.raises(DataError, match="Choose one with --cells Old!A1:D2 or --cells New!A1:D2"):
        read(path)


@pytest.mark.parametrize(
    ("row", "point"),
    [
        (["Sand", None, 2, "kg"], "A3: nothing says whether 'Sand' goes in or out"),
        (["Sand", "Input", "some", "kg"], "C3: the flow 'Sand' is not taken over"),
        (["Sand", "Input", 2], "A3: 'Sand' has no unit"),
        (["Sand", "Input", 2, "kg/h"], "A3: the unit 'kg/h' is not per the reference flow's kg"),
        ([None, "Input", 2, "kg"], "C3: this row has no name"),
    ],
)
def test_a_doubtful_row_is_an_open_point(tmp_path, row, point):
    (found,) = imported(tmp_path, [HEADERS, PRODUCT, row])[0].open_points
    assert point in found


def test_rows_that_stand_apart_are_flows_or_an_open_point(tmp_path):
    rows = [
        HEADERS,
        PRODUCT,
        [],
        [],
        [],
        ["Transport"],
        ["Truck", "Input", 2, "tkm"],
        ["Total mass", None, "=C2+C7"],
    ]
    process, _ = imported(tmp_path, rows)
    assert ([flow.name for flow in process.inputs], process.open_points) == (["Truck"], ())
    rows = [["Output", "Amount", "Unit"], ["Pellets", 1, "kg"], [], ["Transport"], ["Truck", 2, "tkm"]]
    assert "A5: 'Truck' stands apart from the flows" in imported(tmp_path, rows)[0].open_points[0]


@pytest.mark.parametrize(
    "rows",
    [
        [["Flow", "Quantity", "Unit", "GWP factor", "Total"], ["Methane [air]", 3, "g", 28, "=B3*D3"]],
        [["Flow", "Qty", "Unit", "Price ($)", "Total ($)"], ["Methane [air]", 3, "g", 2, "=B3*D3"]],
        [["Pollutant", "Factor", "Unit", "Emission (g)"], ["Methane [air]", 1.5, "g/L", "=B3*2"]],
    ],
)
def test_the_amounts_are_neither_costs_nor_factors(tmp_path, rows):
    process, _ = imported(tmp_path, [["Functional unit: 1 kg Pellets"], *rows])
    assert (flows_of(process), process.name, process.open_points) == (FLOWS[1:], "press", ())


def test_a_sum_of_other_rows_does_not_count_twice_in_silence(tmp_path):
    rows = [HEADERS, PRODUCT, ["Mill", "Input", 2, "kWh"], ["Fan", "Input", 3, "kWh"]]
    rows += [["All power", "Input", "=SUM(C3:C4)", "kWh"], ["Waste heat", "Output", "=C3+C4", "kWh"]]
    process, notices = imported(tmp_path, [*rows, ["Power", "Input", "=C3+C4", "kWh"]])
    assert [flow.name for flow in (*process.inputs, *process.outputs)] == [
        "Mill",
        "Fan",
        "Power",
        "Waste heat",
    ]
    assert "C5: this row is left out, as it adds up 2 others" in str(notices)
    assert [point[:46] for point in process.open_points] == ["My data!C7: 'Power' adds up 'Mill' and 'Fan', "]


@pytest.mark.parametrize(
    ("rows", "point"),
    [
        ([["Flow", "Direction", "Amount (thousands)", "Unit"], PRODUCT], "C1: the header says 'thousands'"),
        (
            [["Functional unit: 1 t pellets"], HEADERS, PRODUCT],
            "C3: the functional unit is 1 t, but this row",
        ),
        ([HEADERS, ["Ash", "Output", 0.01, "kg/kWh"]], "so 1 kWh of 'press' stands in"),
    ],
)
def test_a_doubt_about_what_the_amounts_are_per_is_an_open_point(tmp_path, rows, point):
    (found,) = imported(tmp_path, rows)[0].open_points
    assert point in found


@pytest.mark.parametrize("other", ["kg", "bu"])
def test_an_amount_per_another_quantity_of_the_product_is_scaled(tmp_path, other):
    rows = [HEADERS, ["Pellets", "Output", 2000, "kg"], ["Power", "Input", 90, "kWh/t pellets"]]
    rows += [["Wood", "Input", 1.2, "kg/kg"], ["Salt", "Input", 3, "g/2000 kg"], ["Corn", "Input", 1, other]]
    process, _ = imported(tmp_path, rows)
    found = [(amount, unit) for *_, amount, unit in flows_of(process)[:3]]
    assert (found, process.open_points) == ([(180, "kWh"), (2400, "kg"), (3, "g")], ())


def test_text_among_a_columns_values_is_no_header(tmp_path):
    rows = [
        ["Name", "Value", "Unit"],
        ["Fuel", 10, "thousand gal"],
        ["Metered in", "L"],
        ["Density", 0.8, "kg/L"],
    ]
    process, _ = imported(
        tmp_path, [*rows, [], HEADERS, PRODUCT, ["Oil", "Input", "=B2*B4*3785.411784", "kg"]]
    )
    assert {name: p.unit for name, p in process.parameters.items()} == {
        "fuel": "(1000 gal)",
        "density": "kg/L",
    }
    assert process.inputs[0].formula == "fuel * density"


def test_a_unit_that_lci_cannot_read_stays_as_a_label(tmp_path):
    rows = [["Crop yield", 180, "bu/acre"], [], HEADERS, ["Corn", "Output", 1, "bu"]]
    process, notices = imported(tmp_path, [*rows, ["Land", "Input", "=1/B1", "acre"]])
    assert (process.check_units, process.parameters["crop_yield"].unit) == (False, "bu/acre")
    assert lci.calculate(process, {"crop_yield": 200})["Land"] == 0.005
    assert "cannot read the unit" in notices[0]


def test_a_csv_file_of_flows(tmp_path):
    text = "flow;direction;amount;unit\nPellets;output;1;kg\nDiesel;input;2,0;L\nMethane [air];output;3;g\n"
    (tmp_path / "Pellet Press.csv").write_text(text)
    process = read_flow_list(tmp_path / "Pellet Press.csv")
    assert (flows_of(process), process.handle) == (FLOWS, "pellet-press")


def test_the_home_made_workbook_is_live():
    process, _ = read(shared("cases/workbooks/home-made.xlsx"))
    for overrides, share in (({}, 1), ({"heat": 1000}, 0.5)):
        result = lci.calculate(process, overrides)
        amounts = result["Propane"], result["Carbon dioxide"]
        assert amounts == pytest.approx((0.01025952 * share, 0.01538928 * share), rel=1e-6)
    assert (process.check_units, about_amounts(result.notices)) == (True, ())


def test_lci_import_takes_cells_and_lists_the_sources(cli, tmp_path):
    rows = [["Fuel use", 2, "L", "Farm log"], [], PRODUCT, ["Diesel", "Input", "=B1", "L"]]
    path = save(tmp_path / "Pellet press.xlsx", {"Model": rows})
    assert cli("import", path, "-o", "out", "--cells", "Model!A3:D4").status == 0
    process = lci.load(tmp_path / "out" / "pellet-press.yaml")
    assert lci.calculate(process, {"fuel_use": "1 gal"})["Diesel"] == pytest.approx(3.785411784)
    assert process.source("Farm log").text == "Farm log"
