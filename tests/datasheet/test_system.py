"""Low and high, providers, the system block and suppliers' parameters, in a workbook and back."""

import shutil
import zipfile
from pathlib import Path

import jsonschema
import pytest
import yaml

import lci
from lci.datasheet.writer import sheet_to_fill
from lci.model.schema import json_schema
from tests.recalculation import Book, by_formulas, read_with_remarks, write_sheet
from tests.support import ROOT

BLEND = ROOT / "tests" / "stored" / "blend-format-1.yaml"
FILE = Path("study/blend.yaml")
DIESEL, REFINING = "Diesel, at refinery", "Refining, No. 2 [US]"
REFINERY = """name: "{}"
reference: {{flow: "Diesel, at refinery", amount: 1 kg}}
outputs: [{{flow: "CO2 [air]", amount: {} g}}]
"""
SUPPLIERS = {
    "us.yaml": REFINERY.format(REFINING, 500),
    "eu.yaml": REFINERY.format("Refining, EU", 300),
    "haul.yaml": """name: Truck
reference: {flow: Haulage, amount: 1 t*km}
parameters: {fuel: {value: 20 g/(t*km)}}
inputs: [{flow: "Diesel, at refinery", kind: product, formula: fuel * reference, unit: kg}]
""",
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "suppliers").mkdir()
    for name, text in SUPPLIERS.items():
        (folder / "suppliers" / name).write_text(text)
    return write_sheet(lci.load(shutil.copy(BLEND, folder / FILE.name)), folder / "DS_blend.xlsx")


@pytest.fixture
def book(built, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Book(shutil.copytree(built.parent, FILE.parent) / built.name)


def co2(file, **options):
    """In g. By hand: 50 of its own, and the refinery's for 1.02 kg and for the truck's 0.05 t*km."""
    flows = lci.calculate(lci.link(lci.load(file)), **options).flows
    (flow,) = (flow for flow in flows if flow.name == "CO2")
    return flow.amount * {"g": 1, "kg": 1000}[flow.unit]


def returned(book):
    lci.import_file(book.save(), FILE.parent, force=True)
    return lci.load(FILE)


def test_the_stored_file_and_sheet_open_whole(book):
    shutil.copy(BLEND.with_name("blend-layout-3.xlsx"), book.path)
    assert lci.load(book.path) == lci.load(BLEND)
    for file in (FILE, book.path):
        assert co2(file) == pytest.approx(50 + 500 * (1.02 + 0.05 * 0.02))
        assert co2(file, scenario="thirsty") == pytest.approx(50 + 500 * (1.08 + 0.05 * 0.06))
    book = Book(book.path)
    book.set(DIESEL, "Process", "Refining, EU", "System")
    book.set("loss", "High", 6)
    assert co2(book.save()) == pytest.approx(50 + 300 * (1.02 + 0.05 * 0.02))
    assert lci.load(book.path).parameters["loss"].high == 6


def test_a_sheet_of_layout_2_takes_the_new_keys_on_details(tmp_path):
    book = Book(BLEND.with_name("boiler-layout-2.xlsx"))
    rows = [["parameter", "efficiency", "low", 0.5], ["process", None, "system.libraries.1", "uslci.zip"]]
    for row in rows:
        book.insert("End of List", {}, "Details")
        cell = book.cell("End of List", "Of", "Details")
        book.paste("Details", cell.coordinate, [row, ["End of List"]])
    boiler = lci.load(book.save(tmp_path / "edited.xlsx"))
    assert (boiler.parameters["efficiency"].low, boiler.system.libraries) == (0.5, ("uslci.zip",))


def test_an_empty_workbook_is_enough(book, cli):
    book.path.write_bytes(sheet_to_fill(book.path.name, "Pump"))
    book = Book(book.path)
    book.fill("PARAMETERS", {"Parameter Name": "use", "Value": 2, "Units": "kg", "Low": "500 g", "High": 3})
    book.fill("INPUT FLOWS", {"Flow Name": DIESEL, "Parameter": "use", "Units": "kg", "Type": "product"})
    haulage = {"Flow Name": "Haulage", "Value": 10, "Units": "t*km", "Type": "product", "Provider": "Truck"}
    book.fill("INPUT FLOWS", haulage)
    book.fill("LIBRARIES", {"Folder or Package": "suppliers"}, sheet="System")
    book.fill("STAGES", *({"Stage": "All", "Process": name} for name in ("Pump", "haul")), sheet="System")
    book.paste("Scenarios", "J7", [["thirsty"], [0.06]])
    book.paste("Scenarios", "C8", [["haul.fuel", "kg/(t*km)"]])
    message = cli("calc", book.save(), "--upstream").err
    assert "under PROVIDERS on the sheet System" in message
    assert f'Flow: "{DIESEL}"   Process: "Refining, EU" or "{REFINING}"' in message
    book.fill("PROVIDERS", {"Flow": DIESEL, "Process": REFINING}, sheet="System")
    assert co2(book.save(), scenario="thirsty") == pytest.approx(500 * (2 + 10 * 0.06))
    pump = lci.load(book.path)
    assert (pump.parameters["use"].low, pump.parameters["use"].high) == (0.5, 3)
    assert (pump.inputs[1].provider, pump.system.stages) == ("Truck", {"All": ("Pump", "haul")})


def test_a_suppliers_row_is_marked_and_changes_no_number(book):
    assert "only with --upstream" in book.cell("haul.fuel", "In Force", "Scenarios").value
    book.select("thirsty")
    book.set("haul.fuel", "thirsty", "1 kg/(t*km)", "Scenarios")
    values = by_formulas(book)
    assert [values.cell(flow, "Total").value for flow in (DIESEL, "Haulage")] == pytest.approx([1.08, 0.05])


def test_a_suppliers_percentage_stays_one_and_its_default_is_refused(book):
    book.set("haul.fuel", "thirsty", 0.15, "Scenarios")
    book.cell("haul.fuel", "thirsty", "Scenarios").number_format = "0%"
    book.insert("haul.fuel", {"Parameter": "haul.load", "(default)": 3}, "Scenarios")
    process, (remark,) = read_with_remarks(book.save())
    assert process.scenarios["thirsty"] == {"loss": "8", "haul.fuel": "15%"}
    assert "the default of haul.load is its supplier's" in remark


def test_edits_return_to_the_file(book):
    Path("study/more").mkdir()
    FILE.write_text(FILE.read_text().replace("allocation: mass", "allocation: energy  # later"))
    book.set("loss", "Low", None)
    book.set("distance", "High", 90)
    book.set("Haulage", "Provider", None)
    book.set(DIESEL, "Provider", "eu")
    book.set("haul.fuel", "thirsty", "70 g/(t*km)", "Scenarios")
    book.fill("LIBRARIES", {"Folder or Package": "more"}, sheet="System")
    book.fill("PROVIDERS", {"Flow": "Power, 0.4 kV [US]", "Process": "Grid: 2020"}, sheet="System")
    book.fill("STAGES", {"Stage": "transport", "Process": "Rail, U.S."}, sheet="System")
    book.delete("Fuel, etc.", "System")
    blend = returned(book)
    assert blend.system.model_dump() == {
        "libraries": ("suppliers", "more"),
        "providers": {DIESEL: REFINING, "Power, 0.4 kV [US]": "Grid: 2020"},
        "allocation": "energy",
        "stages": {"Transport": ("haul", "Fuel blend", "Rail, U.S.")},
    }
    assert [(p.low, p.high) for p in list(blend.parameters.values())[:2]] == [(None, 5), (20, 90)]
    assert [flow.provider for flow in blend.inputs] == ["eu", None]
    assert (blend.scenarios["thirsty"]["haul.fuel"], blend.open_points) == ("70 g/(t*km)", ())
    assert "# later" in FILE.read_text()


def test_a_block_can_be_removed_and_added(book):
    for name in ("suppliers", DIESEL, "Fuel, etc.", "Transport", "Transport"):
        book.delete(name, "System")
    book["System"]["D4"] = "none"
    book.delete("haul.fuel", "Scenarios")
    assert lci.load(book.save()).system is None
    blend = returned(book)
    assert (blend.system, blend.scenarios, blend.open_points) == (None, {"thirsty": {"loss": "8"}}, ())
    book = Book(write_sheet(blend, book.path))
    book.fill("PROVIDERS", {"Flow": DIESEL, "Process": "eu"}, sheet="System")
    assert returned(book).system.providers == {DIESEL: "eu"}


def test_a_row_with_a_mistake_is_left_out_alone(book):
    rows = [{"Flow": "Power"}, {"Flow": DIESEL.upper(), "Process": "eu"}, {"Flow": "Gas", "Process": "well"}]
    book.fill("PROVIDERS", *rows, sheet="System")
    book.fill("STAGES", {"Process": "eu"}, sheet="System")
    process, remarks = read_with_remarks(book.save())
    assert process.system.providers == {DIESEL: REFINING, "Gas": "well"}
    for remark, words in zip(remarks, ("no Process", "Keep one row", "no Stage"), strict=True):
        assert remark.startswith("System!C")
        assert words in remark


@pytest.mark.parametrize("own", ["", "system: {libraries: [.], providers: {Gas: well}, stages: {A: [b]}}\n"])
def test_edits_to_an_included_block_name_its_file(book, own):
    start, block = FILE.read_text().partition("scenarios:")[0].split("system:")
    Path("study/common.yaml").write_text(f"system:{block}")
    FILE.write_text(text := f"{start}{own}include: [common.yaml]\n")
    book = Book(write_sheet(lci.load(FILE), book.path))
    book.set(DIESEL, "Process", "eu", "System")
    book["System"]["D4"] = "energy"
    book.delete("suppliers", "System")
    book.delete("Transport", "System")
    points = returned(book).open_points
    assert ["common.yaml keeps" in point for point in points] == [True] * 4
    assert FILE.read_text().startswith(text)


def test_a_workbook_includes_a_block(book):
    Path("study/common.yaml").write_text("system: {libraries: [more], providers: {Gas: well}}")
    book.insert("Of", {"Of": "process", "Key": "include.1", "Value": "common.yaml"}, "Details")
    block = lci.load(book.save()).system
    assert (block.libraries, block.providers) == (("suppliers", "more"), {DIESEL: REFINING, "Gas": "well"})


def test_a_sheet_in_another_folder_keeps_its_paths_to_itself(book, cli):
    book = Book(shutil.move(book.path, "DS_blend.xlsx"))
    message = cli("calc", book.path, "--upstream").err
    assert "cell System!C9: libraries" in message
    assert "copy it into that folder" in message
    book.set("suppliers", "Folder or Package", "study/suppliers", "System")
    assert co2(book.save()) == pytest.approx(50 + 500 * 1.021)
    blend = returned(book)
    assert blend.system.libraries == ("suppliers",)
    assert "paths count from its own folder" in blend.open_points[0]


def test_a_new_unit_converts_low_and_high(book):
    book.set("loss", "Units", "fraction")
    book.set("loss", "Value", 0.03)
    book.set("loss", "High", 0.04)
    loss = returned(book).parameters["loss"]
    assert (loss.low, loss.value, loss.high, loss.max) == (0.01, 0.03, 0.04, 0.2)


@pytest.mark.parametrize(("heading", "sheet"), [("Value", "Data Summary"), ("(default)", "Scenarios")])
def test_a_value_beyond_high_counts_and_moves_it(book, heading, sheet):
    book.set("loss", heading, 9, sheet)
    for blend in (lci.load(book.save()), returned(book)):
        loss, (point,) = blend.parameters["loss"], blend.open_points
        assert (loss.low, loss.value, loss.high) == (1, 9, 9)
        assert "loss is 9, beyond its high of 5" in point


def test_a_value_that_collides_leaves_the_range_alone(book):
    FILE.write_text(FILE.read_text().replace("value: 2,", "value: 3,"))
    book.set("loss", "Value", 9)
    loss = returned(book).parameters["loss"]
    assert (loss.value, loss.high) == (3, 5)


def test_a_set_value_or_a_scenarios_leaves_the_files_range_alone(book):
    text = FILE.read_text()
    book = Book(write_sheet(lci.load(FILE), book.path, {"distance": 5}))
    assert lci.calculate(lci.load(book.path))["Haulage"] == pytest.approx(0.005)
    returned(book)
    assert FILE.read_text() == text
    lci.build(lci.load(FILE), "out", only="xlsx", each="scenario")
    book = Book("out/DS_blend-thirsty.xlsx")
    book.set("distance", "Value", 10)
    returned(book)
    assert FILE.read_text() == text.replace("60 g/(t*km)}", "60 g/(t*km), distance: 10 km}")


def test_a_formula_replaces_low_and_high(book):
    book.set("distance", "Formula", "loss * 1000 [km]")
    process, remarks = read_with_remarks(book.save())
    assert (process.parameters["distance"].formula, process.parameters["distance"].low) == (
        "loss * 1000 [km]",
        None,
    )
    assert "loses its Low" in remarks[0]


def test_a_formula_of_constants_stays_an_input_and_keeps_its_equation(book):
    for typed, value, description in [
        ("=3/20+2.01", 2.16, "Entered as 3 / 20 + 2.01 = 2.16."),
        ("=9/4", 2.25, "Entered as 9 / 4 = 2.25."),
        (3, 3, None),
    ]:
        book.set("loss", "Value", typed)
        loss = (blend := returned(book)).parameters["loss"]
        assert (loss.value, loss.formula, loss.description) == (value, None, description)
        book = Book(write_sheet(blend, book.path))


def test_diff_shows_the_new_keys_and_check_has_nothing_against_them(book, cli):
    edits = {"high: 5": "high: 6", "[suppliers]": "[a]", ": mass": ": energy", "60 g": "61 g", "[haul, ": "["}
    text = FILE.read_text().replace(f'refinery": "{REFINING}"', 'refinery": eu')
    for was, now in edits.items():
        text = text.replace(was, now)
    Path("blend.yaml").write_text(text)
    shown = cli("diff", FILE, "blend.yaml").out
    for key in ("high", "libraries", f"providers.{DIESEL}", "allocation", "stages.Transport", "haul.fuel"):
        assert key in shown
    assert {finding.kind for finding in lci.check(FILE).files[0].findings} == {
        "documentation",
        "mass-balance",
    }


def test_the_documentation_file(book):
    lci.build(lci.load(FILE), "out", only=["md", "html"])
    text = " ".join(Path("out/DF_blend.md").read_text().replace("\\", "").split())
    assert "| Value | Low | High | Unit |" in text
    assert "| 50 | 20 | | km |" in text
    assert "loss, from 1 to 5 %" in text
    assert "also sets haul.fuel, which these numbers leave out" in text
    page = Path("out/DF_blend.html").read_text().replace(" ", "")
    assert '"slider":[1.0,5.0]' in page
    assert '"slider":[20.0,75.0]' in page
    assert "thirsty(withouthaul.fuel)" in page


@pytest.mark.parametrize("to", ["openlca", "ilcd"])
def test_the_new_keys_come_back_from_a_package(book, cli, to):
    cli("export", FILE, "--upstream", "--to", to, "-o", "package.zip")
    lci.import_file("package.zip", "back")
    assert lci.load("back/blend.yaml") == lci.load(FILE)


def test_a_suppliers_value_that_was_edited_in_the_package_is_an_open_point(book, cli):
    cli("export", FILE, "--upstream", "--to", "openlca", "-o", "package.zip")
    with zipfile.ZipFile("package.zip") as package, zipfile.ZipFile("edited.zip", "w") as edited:
        for name in package.namelist():
            text = package.read(name).decode()
            assert str(Path.cwd()) not in text
            if name.startswith("product_systems"):
                text = text.replace("60.0", "70.0").replace(": 8.0", ": 9.0").replace(":8.0", ":9.0")
            edited.writestr(name, text)
    lci.import_file("edited.zip", "back")
    blend = lci.load("back/blend.yaml")
    assert blend.scenarios["thirsty"] == {"loss": "9", "haul.fuel": "60 g/(t*km)"}
    assert "fuel = 70 of 'Truck'" in blend.open_points[0]


def test_the_schema_takes_the_new_keys():
    jsonschema.validate(yaml.safe_load(BLEND.read_text()), json_schema())
