"""A file that cannot be read is named, and a total that may lack it says so."""

import errno
import io
import json
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

import lci

BREAD = """
    name: Bread
    reference: {flow: Bread, amount: 1 kg}
    parameters:
      flour: {value: 2 kg, uncertainty: {distribution: uniform, min: 1, max: 3}}
    inputs:
      - {flow: "Flour [Mill products]", kind: product, formula: flour, unit: kg}
    outputs:
      - {flow: "Carbon dioxide [air]", amount: 1 kg}
    """
FLOUR = """
    name: Flour
    reference: {flow: "Flour [Mill products]", amount: 1 kg}
    parameters:
      co2: {value: 3 kg}
    outputs:
      - {flow: "Carbon dioxide [air]", formula: co2, unit: kg}
    """
LINKED = ("bakery/bread.yaml", "--upstream")


@pytest.fixture
def workbook(cli, write):
    write(BREAD, "bakery/bread.yaml")
    return lci.new("bakery/flour.xlsx", source=write(FLOUR, "flour.yaml"))


def carbon_dioxide(run):
    return json.loads(run.out)["outputs"][1]["amount"]


def test_a_sound_workbook_supplies_without_a_notice(cli, workbook):
    run = cli("calc", *LINKED, "--json")
    assert (carbon_dioxide(run), run.err) == (1 + 2 * 3, "")


def test_a_damaged_workbook_puts_the_total_in_doubt_in_every_output(cli, workbook):
    workbook.write_bytes(workbook.read_bytes()[:3000])
    doubt = "flour.xlsx may supply 'Flour'"
    (notice,) = json.loads(cli("calc", *LINKED, "--json").out)["notices"]
    assert (notice["weight"], Path(notice["file"])) == ("amount", workbook)
    assert doubt in notice["message"]
    assert doubt in cli("simulate", *LINKED, "-n", "20").err
    cli("sweep", *LINKED, "--vary", "flour=1,2", "-o", "runs.csv", "--plot", "runs.svg")
    header, *rows = Path("runs.csv").read_text(encoding="utf-8").splitlines()
    assert (header.endswith(",warning"), [doubt in row for row in rows]) == (True, [True, True])
    assert "The totals are in doubt" in Path("runs.svg").read_text(encoding="utf-8")
    cli("sweep", *LINKED, "--vary", "flour=1,2", "-o", "runs.xlsx")
    cli("export", *LINKED, "--to", "openlca", "-o", "bread.zip")
    for file in ("runs.xlsx", "bread.zip"):
        with zipfile.ZipFile(file) as archive:
            assert any(b"flour.xlsx may supply" in archive.read(name) for name in archive.namelist())
    for command in (["check"], ["build", "--only", "md"], ["export", "--to", "openlca"]):
        run = cli(*command, "bakery")
        assert run.status == 1
        assert "flour.xlsx: the file is damaged" in run.out + run.err


def test_a_bundled_stand_in_does_not_hide_a_damaged_supplier(cli, write):
    lci.new("farm/corn", source="corn-grain-harvest")
    write("", "farm/my-diesel.yaml")
    result = json.loads(cli("calc", "farm/corn.yaml", "--upstream", "--json").out)
    assert "my-diesel.yaml may supply 'Diesel Combustion" in result["notices"][0]["message"].replace(
        "'Biomass Operation', ", ""
    )


def test_a_locked_workbook_is_an_error_that_says_to_close_it(cli, workbook, monkeypatch):
    real_open = io.open

    def open_unless_locked(file, *arguments, **options):
        if str(file).endswith("flour.xlsx"):
            raise PermissionError(errno.EACCES, "Permission denied", str(file))
        return real_open(file, *arguments, **options)

    monkeypatch.setattr(io, "open", open_unless_locked)
    for command in (
        ["calc", *LINKED],
        ["check", "bakery"],
        ["build", "bakery", "--only", "md"],
        ["export", "bakery", "--to", "openlca"],
    ):
        run = cli(*command)
        assert run.status == 1
        assert "flour.xlsx: this cannot be opened" in run.out + run.err
        assert "close it" in run.out + run.err


SLIPS = [("reference:", "refrence:"), ("amount: 1 kg}", "amount: one}"), ("{value: 3 kg}", "{value: 3 kg")]


@pytest.mark.parametrize("slip", [*SLIPS, ("formula: co2", "formula: c02")])
def test_a_mistyped_supplier_is_an_error(cli, write, slip):
    write(BREAD, "bakery/bread.yaml")
    write(FLOUR.replace(*slip), "bakery/mill.yaml")
    run = cli("calc", *LINKED)
    assert (run.status, run.out) == (1, "")
    assert "mill.yaml" in run.err


def test_a_mistyped_workbook_that_supplies_is_an_error(cli, workbook):
    book = openpyxl.load_workbook(workbook)
    row = next(row for row in book["Data Summary"].iter_rows() if any(cell.value == "co2" for cell in row))
    next(cell for cell in row if cell.value == "kg").value = "kgg"
    book.save(workbook)
    run = cli("calc", *LINKED)
    assert run.status == 1
    assert "unknown unit 'kgg'" in run.err


@pytest.mark.parametrize("slip", SLIPS)
def test_a_mistyped_file_that_makes_something_else_is_only_named(cli, write, slip):
    write(BREAD, "bakery/bread.yaml")
    write(FLOUR.replace("Flour", "Sugar").replace(*slip), "bakery/sugar.yaml")
    (notice,) = json.loads(cli("calc", *LINKED, "--json").out)["notices"]
    assert (notice["weight"], Path(notice["file"]).name) == ("loss", "sugar.yaml")


def test_a_damaged_data_sheet_of_a_process_that_is_there_is_no_supplier(cli, workbook, write):
    write("cut short", "bakery/DS_bread.xlsx")
    assert cli("check", "bakery").status == 0


def test_the_advice_for_a_maker_with_an_id_links_it(cli, write):
    uuid = "11111111-1111-4111-8111-111111111111"
    write(FLOUR.replace("amount: 1 kg", f"id: {uuid}, amount: 1 kg"), "bakery/flour.yaml")
    write(BREAD, "bakery/bread.yaml")
    line = cli("calc", *LINKED).err.partition("To link them, add ")[2].partition(" to providers:")[0]
    write(f"{BREAD}system: {{providers: {{{line}}}}}", "bakery/bread.yaml")
    run = cli("calc", *LINKED, "--json")
    assert (carbon_dioxide(run), run.err) == (7, "")


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_a_linked_folder_is_searched_and_a_lost_one_is_named(cli, write):
    write(BREAD, "bakery/bread.yaml")
    mills = write(FLOUR, "mills/flour.yaml").parent
    Path("library").mkdir()
    Path("library/mills").symlink_to(mills)
    (mills / "back").symlink_to("../library")
    assert carbon_dioxide(cli("calc", *LINKED, "--library", "library", "--json")) == 7
    mills.rename("unmounted")
    assert "mills may supply 'Flour'" in cli("calc", *LINKED, "--library", "library").err


def test_a_mistyped_key_is_one_mistake(cli, write):
    run = cli("calc", write(FLOUR.replace("reference:", "refrence:")))
    assert run.err.count("error:") == 1
