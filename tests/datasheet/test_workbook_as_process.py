"""A process typed into the empty workbook, with no process file."""

import zipfile

import pytest

import lci
from lci.datasheet.reader import read_workbook
from lci.datasheet.record import origin_of
from lci.datasheet.writer import sheet_to_fill
from lci.errors import DataError
from lci.model import process_data, process_text
from tests.datasheet.test_tables import BOILER, FLOWS, PER_FACTOR, SWITCH
from tests.datasheet.writer.test_writing import KILN
from tests.recalculation import SUMMARY, Book, by_libreoffice, write_sheet

EMPTY = sheet_to_fill("boiler.xlsx", "Boiler")


@pytest.fixture
def book(tmp_path):
    (tmp_path / "boiler.xlsx").write_bytes(EMPTY)
    return Book(tmp_path / "boiler.xlsx")


def parameter(name, value=None, unit=None, **more):
    return {"Parameter Name": name, "Value": value, "Units": unit, **more}


def flow(name, unit, formula=None, value=None, **more):
    return {"Flow Name": name, "Units": unit, "Parameter": formula, "Value": value, **more}


def source(book):
    return read_workbook(book.save(), as_source=True)


@pytest.fixture
def boiler(book):
    book.paste(SUMMARY, "E5", [["MJ", "of", "Heat"]])
    book.fill(
        "PARAMETERS",
        parameter("efficiency", 0.8, "%"),
        parameter("heating_value", "1000 Btu/scf"),
        parameter("gas", None, "scf", Formula="reference / efficiency / heating_value"),
        parameter("burner", "low NOx", Comments="The kind of burner."),
    )
    book.cell("efficiency").number_format = "0%"
    book.fill("INPUT", flow("Natural gas", "scf", "gas", Type="product"))
    book.fill("OUTPUT", flow("NOx [air]", "kg", "ef_nox * gas"), flow("CO [air]", "lb/MMscf", "gas", 84))
    book.paste(SWITCH, "C3", [["burner", "ef_nox [lb/MMscf]"], ["uncontrolled", 100], ["low NOx", 50]])
    book[FLOWS]["D4"] = "factor * gas"
    book.paste(FLOWS, "C9", [[f"Substance {n}", "air", n / 1000, "lb/MMscf"] for n in range(1, 61)])
    return book


def test_the_empty_workbook_is_a_process_without_a_doubt(book):
    process = read_workbook(book.path, as_source=True)
    assert (process.name, process.handle, process.parameters, process.outputs) == ("Boiler", "boiler", {}, ())
    assert lci.calculate(process).notices == ()


@pytest.mark.long
def test_a_boiler_with_a_switch_and_sixty_factors(boiler, tmp_path):
    (saved,) = by_libreoffice([boiler.save()], tmp_path)
    process = read_workbook(saved, as_source=True)
    result = lci.calculate(process)
    assert (result.notices, len(process.outputs), process.reference.flow) == ((), 62, "Heat")
    amounts = [result[name] / PER_FACTOR for name in ("NOx", "CO", "Substance 60")]
    assert amounts == pytest.approx([50, 84, 0.06])
    assert lci.calculate(process, {"burner": "uncontrolled"})["NOx"] == pytest.approx(100 * PER_FACTOR)
    assert process_text(process).count("table: |") == 2
    assert origin_of(saved) == "new"
    assert origin_of(write_sheet(process, tmp_path / "built.xlsx")) == "built"


def test_a_workbook_is_known_when_its_texts_stand_in_its_sheets(book, tmp_path):
    note = book["lci record"]["A2"].value.encode()
    with zipfile.ZipFile(book.path) as source, zipfile.ZipFile(tmp_path / "inline.xlsx", "w") as target:
        target.writestr("xl/workbook.xml", source.read("xl/workbook.xml"))
        target.writestr("xl/worksheets/sheet1.xml", b'<c t="inlineStr"><is><t>' + note + b"</t></is></c>")
    assert origin_of(tmp_path / "inline.xlsx") == origin_of(book.save()) == "new"


@pytest.mark.parametrize(
    ("row", "doubt", "followed"),
    [
        (flow("Ethane [air]", "lb/MMscf", value=3), "that of a factor", {"Parameter": "gas"}),
        (flow("Ethane [air]", "kg", "ef_nox * gas * 0.06", 2), "Clear the Value", {"Value": None}),
    ],
)
def test_a_row_whose_units_show_a_slip_is_an_open_point(boiler, row, doubt, followed):
    boiler.fill("OUTPUT", row)
    (point,) = source(boiler).open_points
    assert (doubt in point, f"{boiler.row('Ethane')}: " in point) == (True, True)
    for heading, content in followed.items():
        boiler.set("Ethane", heading, content)
    result = lci.calculate(source(boiler))
    assert (result["Ethane"], result.notices) == (pytest.approx(3 * PER_FACTOR), ())


def test_a_formula_with_names_may_start_with_an_equals_sign(boiler):
    boiler.set("gas", "Formula", "=reference/efficiency/heating_value")
    boiler.fill("PARAMETERS", parameter("CO2", 7, "kg"))
    boiler.fill("OUTPUT", flow("Carbon dioxide [air]", "kg", "=CO2*2"))
    boiler[FLOWS]["D4"] = "=factor*gas"
    result = lci.calculate(source(boiler))
    assert (result["Substance 60"], result["Carbon dioxide"]) == pytest.approx((0.06 * PER_FACTOR, 14))


def test_all_mistakes_are_named_at_once_without_those_that_follow(boiler):
    places = [boiler.set("gas", "Units", "scff"), boiler.set("Natural gas", "Type", "fuel")]
    boiler.fill("OUTPUT", flow("Water [water]", "L"))
    boiler[SWITCH]["D5"] = "fifty"
    with pytest.raises(DataError) as raised:
        source(boiler)
    rows = {problem.cell.rstrip("0123456789")[:-1] + problem.cell[-2:] for problem in raised.value.problems}
    assert len(raised.value.problems) == len(rows) == 4
    assert {places[1], f"{SWITCH}!D5"} < {problem.cell for problem in raised.value.problems}
    assert "scff" in str(raised.value)
    assert len(read_workbook(boiler.path).open_points) > 4  # an import takes what it can


def test_names_with_spaces_and_a_factor_with_its_unit(boiler):
    boiler.set("heating_value", "Parameter Name", "Heating value")
    boiler.set("gas", "Formula", "reference / efficiency / heating value")
    boiler.fill("OUTPUT", flow("CO2 [air]", None, "gas", "120000 lb/MMscf"))
    result = lci.calculate(source(boiler))
    assert (result["CO2"], result.parameters["Heating_value"]) == pytest.approx((120_000 * PER_FACTOR, 1000))


@pytest.mark.parametrize(
    ("typed", "advice", "followed", "value"),
    [
        (
            {"Formula": "gas * heating_value"},
            "Type Btu under Units",
            {"Units": "Btu"},
            1e6 / 1055.05585262 / 0.8,
        ),
        (
            {"Value": "wet"},
            "Comments with 'Choices: 1 = wet, 2",
            {"Comments": "Choices: 1 = wet, 2 = other"},
            1,
        ),
        ({"Value": "2 * efficiency"}, "a number belongs", {"Value": None, "Formula": "2 * efficiency"}, 1.6),
        ({"Formula": "=$D$5*3", "Units": "MJ"}, "goes under Value", {"Formula": None, "Value": "=$D$5*3"}, 3),
    ],
)
def test_advice_can_be_followed_in_the_workbook(boiler, typed, advice, followed, value):
    boiler.fill("PARAMETERS", parameter("x") | typed)
    if "Formula" in typed:
        boiler.cell("x", "Formula").data_type = "s"  # as Excel has it in a cell for text
    with pytest.raises(DataError, match=advice):
        source(boiler)
    for heading, content in followed.items():
        boiler.set("x", heading, content)
    assert lci.calculate(source(boiler)).parameters["x"] == pytest.approx(value)


def test_a_warning_names_its_cell(boiler):
    where = boiler.set("NOx", "Parameter", "ef_nox * gas * 0.4536")
    (notice,) = lci.calculate(source(boiler)).notices
    assert (notice.problem.cell, "0.4536" in notice) == (where, True)


@pytest.mark.parametrize("price", ["meal_price", "=meal_price", "='Data Summary'!{}", "=Mine!B1*2"])
def test_prices_allocate(book, price):
    book.book.create_sheet("Mine").append(["Half price", 0.05, "USD/kg"])
    book.fill("PARAMETERS", parameter("meal_price", 100, "USD/t"))
    book.fill("OUTPUT", flow("Meal", "kg", value=3, Type="product"), flow("Methane [air]", "g", value=8))
    book["Allocation"]["D2"] = "price"
    price = price.format(book.cell("meal_price").coordinate)
    prices = [{"Product": "Product", "Price": "0.9 USD/kg"}, {"Product": "Meal", "Price": price}]
    book.fill("PRICES", *prices, sheet="Allocation")
    assert lci.calculate(source(book))["Methane"] == pytest.approx(8 * 0.9 / (0.9 + 0.3))


def test_a_price_without_a_unit_is_named_by_its_cell(book):
    book.fill("OUTPUT", flow("Meal", "kg", value=3, Type="product"))
    book["Allocation"]["D2"] = "price"
    prices = [{"Product": "Product", "Price": "0.9 USD/kg"}, {"Product": "Meal", "Price": "=0.05*2"}]
    book.fill("PRICES", *prices, sheet="Allocation")
    with pytest.raises(DataError, match="As its price, name a parameter in USD/kg") as raised:
        source(book)
    assert raised.value.problems[0].cell == f"Allocation!D{book.row('Meal', 'Allocation')}"


def test_the_other_sheets_say_the_rest(book):
    (book.path.parent / "constants.yaml").write_text("parameters: {density: {value: 0.8, unit: kg/L}}")
    book.fill(
        "PARAMETERS",
        parameter("dust", None, "g"),
        parameter("fuel", 2, "L", References="Handbook"),
        parameter("wet", "yes", Comments="Whether it rains. Choices: 0 = no, 1 = yes"),
    )
    book.fill("INPUT", flow("Diesel", "kg", "fuel * density", Type="product"))
    book.paste("Measurements", "D3", [["dust"], [1], [2], [6]])
    book.paste("Scenarios", "C8", [["fuel"]])
    book.paste("Scenarios", "I7", [["heavy"], [3]])
    book.fill("UNCERTAINTY", {"Name": "fuel", "Distribution": "uniform(1, 3)"}, sheet="DQI")
    book.fill("CONSTRAINTS", {"Condition": "wet < 2", "Message": "Too wet."}, sheet="Checks")
    book.fill("UNITS OF", {"Unit": "sack", "Definition": "25 kg"}, sheet="Conversions")
    book.fill("PROPERTIES", {"Property": "Colour", "Value": "grey"}, sheet="Assumptions")
    book.fill("ERRATA", {"Text": "A digit is missing."}, sheet="Assumptions")
    book.set("Goal and Scope", "Text", "It takes {{ fuel }}.", "Documentation")
    book.paste("Reference Source Info", "B27", [["Handbook"], ["26 Dec 2014"]])
    given = {"include.1": "constants.yaml", "control.owner.name": "The team", "operations.1": "Milling"}
    for cell in book["Details"]["E"][3:]:
        cell.offset(column=1).value = given.get(cell.value, cell.offset(column=1).value)
    book.fill("FURTHER", {"Name": "Diesel", "Key": "published", "Value": "1.6"}, sheet="Details")
    process = source(book)
    assert lci.calculate(process, scenario="heavy")["Diesel"] == pytest.approx(2.4)
    data = process_data(process)
    assert data["parameters"]["dust"] == {"measured": {"values": [1, 2, 6]}, "unit": "g"}
    assert data["parameters"]["wet"] == {
        "value": "yes",
        "choices": {"no": 0, "yes": 1},
        "description": "Whether it rains.",
    }
    assert (process.parameters["fuel"].uncertainty.arguments, process.parameters["density"].shared) == (
        (1, 3),
        True,
    )
    assert (data["units"], data["control"], data["operations"]) == (
        {"sack": "25 kg"},
        {"owner": "The team"},
        ["Milling"],
    )
    assert data["properties"] == [{"title": "Product", "rows": [{"name": "Colour", "value": "grey"}]}]
    assert (data["sources"], data["inputs"][0]["published"]) == (
        {"Handbook": {"accessed": "2014-12-26"}},
        "1.6",
    )
    assert (len(process.constraints), len(process.errata), process.open_points) == (1, 1, ())
    assert process.documentation.goal_and_scope == "It takes {{ fuel }}."
    assert [path.name for path in process.location.inputs] == ["constants.yaml"]


@pytest.mark.parametrize("original", [lci.load(KILN), BOILER], ids=["kiln", "boiler"])
def test_a_copy_to_fill_in_holds_the_whole_process(tmp_path, original):
    (tmp_path / "copy.xlsx").write_bytes(sheet_to_fill("copy.xlsx", original.name, original))
    assert read_workbook(tmp_path / "copy.xlsx", as_source=True) == original.model_copy(update={"id": None})
