"""Workbooks built here in the layout that NETL's own reader describes. The numbers are made up."""

import re

import openpyxl
import pytest
import xlwt

import lci
from lci.datasheet.reader import read_workbook
from lci.errors import DataError
from tests.libreoffice import by_libreoffice

PARAMETERS = [
    ["Parameter Name", "Formula", "Value", "Min. Value", "Units", "References", "Comments"],
    ["PM2.5", None, 0.002, None, "kg/kg yellowcake", 1, "[kg/kg yellowcake] Fine dust."],
    ["2_stage", None, 2, None, None, "1, 2", "[dimensionless] Stages."],
    ["heat rate", None, "7.5", None, "MJ/kg"],
    ["capture", None, "Yes"],
    ["fuel", "[Heat Rate + 0.5] * 2_stage", 16, None, "MJ/kg"],
    ["dust", 'IF(capture="Yes", PM2.5 * 50%, PM2.5)', 0.001],
    ["<select this entire row, then insert new row>"],
]
HEADINGS = [
    "Parameter",
    "Flow Name",
    "Value",
    "Units",
    "Parameter",
    "Unit",
    "Total",
    "Units per RF",
    "Tracked",
]
INPUTS = [
    [*HEADINGS, "DQI", "Comments"],
    ["fuel", "Natural gas [Natural gas products]", 0.5, "MJ", 16, "MJ/kg", 8, "MJ/kg yellowcake", "X", "2,3"],
    [None, "Mill [Construction]", 1e-9, "pcs/ kg", 1, None, 1e-9, "pcs/ kg", "X"],
    [None, "Elementary Flows/resource/water/Water (fresh/raw)", 4, "L", 1, None, 4, "L"],
]
OUTPUTS = [
    [*HEADINGS, "DQI", "Comments"],
    [None, "Yellowcake [Insert]", 1, None, 1, None, 1, None, "X", None, "Reference flow"],
    ["dust", "Dust (PM2.5) [Particles to air]", 1, "kg", 0.001, "kg", 0.001, "kg/kg yellowcake"],
]


def sheets(parameters=PARAMETERS, inputs=INPUTS, outputs=OUTPUTS, *, down=0, right=0, label=str):
    """Each sheet's cells by row and column. `down`, `right` and `label` make the layout drift."""
    summary = {
        (5, 4): 1,
        (5, 5): "kg",
        (5, 6): "of",
        (5, 7): "Yellowcake",
        (5, 12): "DQI",
        (5, 13): "3,2,1,2,1",
    }
    summary |= {(6, 4): "Milling of {{ ore }}.", (8, 2): label("SECTION I: META DATA")}
    fields = {
        "Geographical Coverage": "US",
        "Year Data Best Represents": 2009,
        "Process Type": "Manufacturing Process (MP)",
        "Process Scope": "Gate-to-Gate Process (GG)",
        "Allocation Applied": "No",
    }
    for row, (name, value) in enumerate(fields.items(), 10):
        summary |= {(row, 2): label(name), (row, 4): value}
    row = 20
    for title, table in (
        ("II: PARAMETERS", parameters),
        ("III: INPUT FLOWS", inputs),
        ("IV: OUTPUT FLOWS", outputs),
    ):
        summary[row, 2] = label(f"SECTION {title}")
        summary[row + 1, 3] = "This section lists them."
        rows = [list(map(label, table[0])), *table[1:], [label("End of List")]]
        for number, cells in enumerate(rows, row + 2 + down):
            summary |= {(number, column): v for column, v in enumerate(cells, 3) if v is not None}
        row += len(rows) + 4 + down
    info = {
        (3, 3): "Process Name:",
        (3, 4): "Uranium milling",
        (9, 2): "Date Created:",
        (10, 3): "June 1, 2010",
    }
    info |= {(12, 2): "Revision History:", (13, 3): "Original/no revisions"}
    sources = {(2, 1): "Number", (4, 1): "Title", (5, 1): "FirstAuthor", (7, 1): "Year", (16, 1): "VolumeNo"}
    sources |= {(2, 2): 1, (4, 2): "Mills", (5, 2): "EPA", (7, 2): 2008, (16, 2): 7}
    sources |= {(2, 3): 2, (4, 3): "More mills", (5, 3): "EPA", (7, 3): 2008, (2, 4): 3}
    moved = {(row + down, column + right): value for (row, column), value in summary.items()}
    return {"Info": info, label("Data Summary"): moved, "Reference Source Info": sources}


def saved(path, content):
    if path.suffix == ".xls":
        book = xlwt.Workbook()
        for name, cells in content.items():
            sheet = book.add_sheet(name)
            for (row, column), value in cells.items():
                sheet.write(row - 1, column - 1, value)
    else:
        book = openpyxl.Workbook()
        for name, cells in content.items():
            sheet = book.create_sheet(name)
            for (row, column), value in cells.items():
                sheet.cell(row, column, value)
    book.save(str(path))
    return path


def read_data_sheet(path):
    """The process, and its open points and other notices."""
    process = read_workbook(path)
    notices = [notice for notice in process.location.notices if "the amounts are from" not in notice]
    return process, [*process.open_points, *notices]


def test_the_import_says_what_it_took(tmp_path):
    process = read_workbook(saved(tmp_path / "DS.xlsx", sheets()))
    taken = "'Yellowcake [Insert]' (Data Summary!D45), the amounts are from Data Summary!I36:I46, and"
    assert any(taken in notice for notice in process.location.notices)


def read(tmp_path, **tables):
    return read_data_sheet(saved(tmp_path / "DS.xlsx", sheets(**tables)))


@pytest.mark.parametrize("suffix", [".xlsx", ".xls"])
@pytest.mark.parametrize(
    "drift",
    [{}, {"down": 2, "right": 1}, {"label": lambda text: f" {text.lower()}\u00a0"}],
    ids=lambda drift: "-".join(drift) or "plain",
)
def test_a_workbook_is_read_by_its_labels(tmp_path, suffix, drift):
    process, notices = read_data_sheet(saved(tmp_path / f"DS_Stage1_O_Mill_2010.01{suffix}", sheets(**drift)))
    assert (process.name, process.handle) == ("Uranium milling", "stage1_o_mill_2010.01")
    assert [(flow.name, flow.kind, flow.amount, flow.unit) for flow in lci.calculate(process).flows] == [
        ("Natural gas", "product", 8, "MJ"),
        ("Mill", "product", 1e-9, "pcs"),
        ("Water (fresh/raw)", "elementary", 4, "L"),
        ("Yellowcake", "product", 1, "kg"),
        ("Dust (PM2.5)", "elementary", 0.001, "kg"),
    ]
    changed = lci.calculate(process, {"heat_rate": 9.5, "capture": "No", "p_2_stage": 3, "PM2_5": 0.004})
    assert (changed["Natural gas"], changed["Dust (PM2.5)"]) == (15, 0.004)
    metadata = process.metadata
    assert (metadata.year, metadata.process_type, metadata.scope) == ("2009", "MP", "GG")
    assert (metadata.dqi, process.inputs[0].dqi) == ((3, 2, 1, 2, 1), (2, 3))
    assert (process.summary, str(process.control.created)) == ("Milling of \\{{ ore }}.", "2010-06-01")
    assert process.parameters["p_2_stage"].source == ("EPA 2008", "EPA 2008 (2)")
    assert process.parameters["PM2_5"].description == "Fine dust."
    assert process.sources["EPA 2008"].description == "VolumeNo: 7"
    assert len(notices) == 2
    assert "capture becomes a switch" in notices[0]
    assert "'heat rate' as heat_rate" in notices[1]


def test_columns_can_stand_in_any_order(tmp_path):
    inputs = [
        ["Total", "Units", "Flow Name", "Value", "Parameter"],
        [8, "MJ", "Gas [Thermal energy]", 0.5, "fuel"],
    ]
    assert lci.calculate(read(tmp_path, inputs=inputs)[0], {"heat_rate": 0.5})["Gas"] == 1


def test_a_total_that_the_formulas_do_not_give_is_kept_as_an_open_point(tmp_path):
    process, _ = read(tmp_path, inputs=[INPUTS[0], [*INPUTS[1][:6], 9, "MJ"]])
    assert lci.calculate(process)["Natural gas"] == 9
    assert process.open_points[0].startswith("Data Summary!I36: 'Natural gas")
    assert "as 9, but its formula gives 8" in process.open_points[0]


def test_a_formula_that_cannot_be_read_keeps_its_stored_value(tmp_path):
    parameters = [*PARAMETERS[:5], ["fuel", "VLOOKUP(a, b)", 16], PARAMETERS[6], ["mode", None, "wet"]]
    process, notices = read(tmp_path, parameters=parameters)
    assert lci.calculate(process)["Natural gas"] == 8
    assert any("Data Summary!E27: fuel keeps its stored value" in notice for notice in notices)
    assert any("Data Summary!E29: the parameter 'mode' is not taken over" in notice for notice in notices)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ([None, "Sand", 2, "kg"], "nothing says what kind of flow 'Sand' is"),
        ([None, "Sand", 2, "kg/h", *[None] * 4, "X"], "'kg/h' is not per the reference flow's kg"),
        (
            [None, "Sand", "1,5", "kg"],
            "the flow 'Sand' is not taken over: '1,5' can be read in more than one",
        ),
        ([None, "Sand", None, "kg"], "the flow 'Sand' is not taken over"),
        (["nonesuch", "Sand", 2, "kg", None, None, 4], "'Sand' keeps its stored value"),
        ([None, None, 2, "kg", None, None, 2], "this row has no name"),
    ],
)
def test_a_doubtful_flow_is_reported_by_cell(tmp_path, row, reason):
    _, notices = read(tmp_path, inputs=[INPUTS[0], row])
    assert any(reason in notice and "36: " in notice for notice in notices)


def test_a_flow_with_nothing_to_go_by_is_refused(tmp_path):
    with pytest.raises(DataError, match=r"cell Data Summary!E36: input 'Sand' .* unknown name 'nonesuch'"):
        read(tmp_path, inputs=[INPUTS[0], ["nonesuch", "Sand", 2, "kg"]])


def test_another_workbook_is_refused(tmp_path):
    with pytest.raises(DataError, match=r"other.xlsx: no table of flows was found"):
        read_data_sheet(saved(tmp_path / "other.xlsx", {"Yields": {(1, 1): 5}}))


def test_a_sheet_without_outputs_is_refused(tmp_path):
    with pytest.raises(DataError, match="no reference flow"):
        read(tmp_path, outputs=OUTPUTS[:1])


def test_lci_import_writes_a_process_that_calculates(cli, tmp_path):
    assert cli("import", saved(tmp_path / "DS_Mill.xls", sheets()), "-o", "out").status == 0
    assert lci.calculate(lci.load(tmp_path / "out" / "mill.yaml"))["Natural gas"] == 8


def with_reference(tmp_path, line, unit, outputs=None):
    content = sheets(
        parameters=PARAMETERS[:1],
        inputs=[INPUTS[0], [None, "Power [Electric power]", 2, unit]],
        outputs=[OUTPUTS[0], *(outputs or [[None, "Yellowcake [Insert]", line[0], "kg"]])],
    )
    content["Data Summary"] |= dict(zip([(5, 4), (5, 5), (5, 7)], line, strict=True))
    return read_data_sheet(saved(tmp_path / "DS.xlsx", content))


@pytest.mark.parametrize(
    ("line", "unit", "reason"),
    [
        (
            (1000, "kg", "Yellowcake"),
            "kWh/kg",
            "F29: the unit 'kWh/kg' is per 1 kg, but the reference flow is 1000",
        ),
        ((1000, "kg", "Yellowcake"), "kWh/1000 kg", None),
        ((1, "kg", "Yellowcake"), "kWh/kg ore", "F29: the unit 'kWh/kg ore' is per 'ore'"),
        ((1, "kg", "Yellowcake"), "kWh per kg of product", None),
        ((1, "MWh", "Yellowcake"), "kWh/kg", "E5: the reference flow is in MWh here, but in kg in its row"),
        ((1, "kg", "Electricity"), "kWh", "G5: the reference flow is 'Electricity' here, but 'Yellowcake"),
    ],
)
def test_another_basis_than_the_reference_flow_is_reported(tmp_path, line, unit, reason):
    process, notices = with_reference(tmp_path, line, unit)
    assert (process.inputs[0].amount, process.inputs[0].unit) == (2, "kWh")
    assert [reason in notice for notice in notices] == [True] * bool(reason)


def test_the_output_that_the_top_line_names_is_the_reference(tmp_path):
    outputs = [[None, "Yellowcake dust [Particles to air]", 5, "kg"], [None, "Yellowcake [Insert]", 1, "kg"]]
    process, (notice,) = with_reference(tmp_path, (1, "kg", "Yellowcake"), "kWh", outputs)
    assert (process.reference.name, "is not the first output" in notice) == ("Yellowcake", True)


def test_a_formula_without_a_stored_value_is_named_as_the_cause(tmp_path):
    with pytest.raises(DataError, match=r"E23: the parameter 'b' .* '=2\*3' has no stored value"):
        read(
            tmp_path,
            parameters=[PARAMETERS[0], ["b", None, "=2*3"]],
            inputs=[INPUTS[0], ["b", "Sand", 2, "kg"]],
        )


def test_a_value_in_percent_format_is_a_fraction(tmp_path):
    rows = [*PARAMETERS, ["loss", None, 0.05, 0.01, "%"]]
    book = openpyxl.load_workbook(path := saved(tmp_path / "DS.xlsx", sheets(rows)))
    book["Data Summary"]["E30"].number_format = "0%"
    book.save(path)
    process, notices = read_data_sheet(path)
    assert (process.parameters["loss"].value, process.parameters["loss"].unit) == (0.05, "fraction")
    assert all(part in str(notices) for part in ("5% is 0.05", "not read: 'Min. Value'"))
    with pytest.raises(DataError, match="bare number, in fraction"):
        lci.calculate(process, {"loss": "10%"})


def test_a_renamed_column_of_values_is_read(tmp_path):
    headings = [heading.replace("Value", "US") for heading in PARAMETERS[0]]
    process, _ = read(tmp_path, parameters=[headings, *PARAMETERS[1:]])
    assert (lci.calculate(process, {"heat_rate": 0.5})["Natural gas"], process.open_points) == (1, ())


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    """A sheet that does its work on a scenario sheet and a calculation sheet, as .xlsx and as .xls."""
    parameters = [
        PARAMETERS[0],
        ["rate", None, "=HLOOKUP(PS!B1,PS!B3:D4,2,FALSE)", None, "MJ/kg"],
        ["capture", None, "No"],
        ["loss", None, "=Calculations!B3", None, "kg/kg"],
        ["fuel", '=C23&"*2"', '=E23*IF(E24="Yes",VLOOKUP(E24,Calculations!A5:B6,2,0),2)', None, "MJ/kg"],
    ]
    lookup = '=IF(C{0}="",1,VLOOKUP(C{0},$C$23:$E$26,3,FALSE))'
    inputs = [
        INPUTS[0],
        ["fuel", "Gas [Thermal energy]", 0.5, "MJ", lookup.format(33), None, "=E33*G33", "MJ"],
        [None, "Ore [Valuable substances]", "=1+Calculations!B3", "kg", lookup.format(34), None, "=E34*G34"],
    ]
    content = sheets(parameters, inputs, OUTPUTS[:2])
    content["PS"] = {(1, 1): "Scenario", (1, 2): 2, (4, 1): "Heat rate"}
    content["PS"] |= {(3, n + 1): n for n in (1, 2, 3)} | {(4, n + 1): 10 * n for n in (1, 2, 3)}
    rows = [
        ["Dust loss", 40, "g/kg"],
        ["Stages", 2],
        ["Total loss", "=B1*B2/1000", "kg/kg"],
        [],
        ["Yes", 3],
        ["No", 0],
    ]
    content["Calculations"] = {(r, c): v for r, row in enumerate(rows, 1) for c, v in enumerate(row, 1)}
    folder = tmp_path_factory.mktemp("netl")
    path = saved(folder / "DS.xlsx", content)
    return [*by_libreoffice([path], folder), *by_libreoffice([path], folder, "xls")]


@pytest.mark.long
def test_calculation_and_scenario_sheets_are_followed(calculated):
    process, notices = read_data_sheet(calculated[0])
    assert (process.open_points, "sheets are not read" in str(notices)) == ((), False)
    assert [lci.calculate(process)[flow] for flow in ("Gas", "Ore")] == [20, 1.08]
    changed = lci.calculate(process, {"scenario": "3", "capture": "Yes", "dust_loss": 100})
    assert (changed["Gas"], changed["Ore"]) == (45, 1.2)
    assert lci.calculate(process, {"capture": "Yes", "yes": 4})["Gas"] == 40
    assert process.parameters["heat_rate_by_scenario"].lookup.values == (10, 20, 30)


@pytest.mark.long
def test_the_formulas_of_an_xls_file_keep_their_values_and_ask_for_xlsx(calculated):
    process, _ = read_data_sheet(calculated[1])
    assert [lci.calculate(process)[flow] for flow in ("Gas", "Ore")] == [20, 1.08]
    assert re.match(
        r"Data Summary!E23: .* keeps its stored value, 20, .* Save it as .xlsx", process.open_points[0]
    )


@pytest.mark.parametrize(("total", "unit"), [(None, "g"), (500, "kg")])
def test_one_number_in_two_units_is_reported(tmp_path, total, unit):
    process, notices = read(tmp_path, inputs=[INPUTS[0], [None, "Gas", 500, "g", 1, None, total, "kg", "X"]])
    assert (process.inputs[0].amount, process.inputs[0].unit) == (500, unit)
    assert f"It is taken in {unit}; check that." in str(notices)
