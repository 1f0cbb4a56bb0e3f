import json

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lci
from lci import limits
from tests.exchange.conftest import MILL
from tests.exchange.independent import JsonLd, members
from tests.exchange.packages import exchange, json_ld, process, uid, write_zip


def names(folder):
    return sorted(path.name for path in folder.rglob("*"))


def test_one_bad_process_is_reported_and_the_rest_are_written(cli, tmp_path):
    files = members(json_ld(tmp_path, process(), process(number=101, name="Empty") | {"exchanges": []}))
    write_zip(tmp_path / "a.dat", files | {"processes/cut.json": '{"name": "Cu'})
    run = cli("import", "a.dat", "-o", "out")
    assert (run.status, names(tmp_path / "out")) == (1, ["milling.yaml"])
    assert "'Empty'" in run.err
    assert "it has no reference flow" in run.err
    assert "cut.json was not imported: this is not a JSON data set" in run.err


def test_nothing_is_written_if_a_file_would_be_replaced(cli, tmp_path, write):
    package = json_ld(tmp_path, process(), process(number=101, name="Baking"))
    mine = write("mine", "out/milling.yaml")
    run = cli("import", package, "-o", "out")
    assert (run.status, names(tmp_path / "out"), mine.read_text()) == (2, ["milling.yaml"], "mine")
    assert "--force" in run.err
    assert cli("import", package, "-o", "out", "--force").status == 0
    assert lci.load(mine).name == "Milling"


def test_handles_are_distinct_and_do_not_depend_on_what_is_picked(cli, tmp_path):
    first, second = ("11111111" + uid(1)[8:], "22222222" + uid(1)[8:])
    package = json_ld(
        tmp_path,
        process(number=first, name="MILL; a"),
        process(number=second, name="Mill, A"),
        process(name="Oven"),
    )
    assert cli("import", package, "-o", "all").status == 0
    assert names(tmp_path / "all") == ["mill-a-11111111.yaml", "mill-a-22222222.yaml", "oven.yaml"]
    for match in ("mill, a", second):
        assert cli("import", package, "-o", "one", "--match", match, "--force").status == 0
        assert names(tmp_path / "one") == ["mill-a-22222222.yaml"]
    assert (tmp_path / "one/mill-a-22222222.yaml").read_bytes() == (
        tmp_path / "all/mill-a-22222222.yaml"
    ).read_bytes()
    run = cli("import", package, "--match", "ovem")
    assert (run.status, "Did you mean 'Oven'?" in run.err) == (2, True)


def test_names_in_a_zip_never_lead_outside_the_target(tmp_path):
    files = members(json_ld(tmp_path, process(name="../../escape")))
    package = write_zip(tmp_path / "package.zip", {f"../../{name}": data for name, data in files.items()})
    lci.import_file(package, tmp_path / "a" / "b")
    assert names(tmp_path) == ["a", "b", "escape.yaml", "package.zip"]
    assert (tmp_path / "a/b/escape.yaml").is_file()


def test_a_zip_past_the_limits_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ZIP_MEMBER_BYTES", 100)
    with pytest.raises(lci.DataError, match="past the limit"):
        lci.import_file(json_ld(tmp_path, process()), tmp_path)


@pytest.mark.parametrize(
    ("name", "content", "status", "message"),
    [
        ("model.gbx", b"\x01\x02", 1, "export ILCD from GaBi"),
        ("cut.zip", b"PK\x03\x04cut", 1, "damaged or incomplete"),
        ("empty.zip", b"PK\x05\x06" + bytes(18), 1, "no folder of processes"),
        ("absent.zip", None, 2, "no such file"),
    ],
)
def test_other_files_get_one_clear_message(cli, tmp_path, name, content, status, message):
    if content:
        (tmp_path / name).write_bytes(content)
    run = cli("import", name)
    assert (run.status, run.err.count("\n")) == (status, 1)
    assert message in run.err


def test_a_data_sheet_is_recognised_by_its_content(cli, tmp_path):
    (sheet,) = lci.build(lci.load("corn-grain-harvest"), tmp_path, only="xlsx").files
    assert cli("import", sheet.rename(tmp_path / "sheet.zip"), "-o", "out").status == 0
    (file,) = (tmp_path / "out").iterdir()
    assert lci.calculate(lci.load(file))["Dust (PM10)"] == pytest.approx(6.87e-4, abs=5e-7)


def _places(found, path=()):
    items = found.items() if isinstance(found, dict) else enumerate(found) if isinstance(found, list) else ()
    return [place for key, item in items for place in [(*path, key), *_places(item, (*path, key))]]


ODD_VALUES = [
    None,
    "",
    " ",
    "x",
    "\ud800",
    "{{",
    -1,
    0,
    1e308,
    10**400,
    float("nan"),
    True,
    [],
    [1],
    {},
    {"@id": 5},
]


@pytest.mark.long
@settings(max_examples=200)
@given(st.data())
def test_no_odd_field_escapes_as_a_traceback(tmp_path_factory, data):
    folder = tmp_path_factory.getbasetemp() / "odd"
    if not folder.exists():
        folder.mkdir()
        (folder / "mill.yaml").write_text(
            MILL + "sources: {A: B}\nmetadata: {location: US}", encoding="utf-8"
        )
        lci.export(lci.load(folder / "mill.yaml"), folder / "mill.zip", to="openlca")
    files = JsonLd(folder / "mill.zip").files
    *path, last = data.draw(
        st.sampled_from([place for place in _places(files) if "units" not in place[:-2] or place[2] < 2])
    )
    holder = files
    for key in path:
        holder = holder[key]
    holder[last] = data.draw(st.sampled_from(ODD_VALUES))
    package = write_zip(folder / "odd.zip", {name: json.dumps(found) for name, found in files.items()})
    result = lci.import_file(package, folder / "out", force=True)
    assert len([lci.load(file) for file in result.files]) + len(result.failures) == 1


def test_export_takes_a_folder_and_sets_what_each_process_has(cli, tmp_path, write):
    write(MILL, "library/mill.yaml")
    run = cli(
        "export",
        "library",
        "corn-grain-harvest",
        "--to",
        "openLCA",
        "--set",
        "Corn_yield_y=4000",
        "--scenario",
        "no filter",
    )
    assert (run.status, run.out) == (0, "Wrote processes-openlca.zip\n")
    values = {
        p["name"]: p["value"]
        for found in JsonLd(tmp_path / "processes-openlca.zip").all("processes")
        for p in found["parameters"]
    }
    assert (values["Corn_yield_y"], values["share_of_dust_captured"]) == (4000, 0)
    assert (
        "corn-grain-harvest.yaml: The default values were exported, as there is no scenario 'no filter'"
        in run.err
    )


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--to", "gbx"], 2, ".gbx is closed"),
        (["--to", "gabi", "--set", "Corn_yeild_y=1"], 2, "Did you mean 'Corn_yield_y'?"),
        (["--to", "gabi", "--set", "Corn_yield_y=0"], 1, "below the minimum"),
        (["--to", "gabi", "--scenario", "none"], 2, "has no scenario"),
        (["--to", "gabi", "-o", "corn.yaml"], 2, "ends in .zip"),
        (["--to", "gabi", "--library", "."], 2, "--upstream"),
    ],
)
def test_a_wrong_export_writes_nothing(cli, tmp_path, options, status, message):
    run = cli("export", "corn-grain-harvest", *options)
    assert (run.status, names(tmp_path)) == (status, [])
    assert message in run.err


def test_two_different_processes_with_one_id_are_refused(cli, write):
    write(MILL, "a.yaml")
    write(MILL.replace("value: 40", "value: 41"), "b.yaml")
    run = cli("export", "a.yaml", "b.yaml", "--to", "openlca")
    assert (run.status, "have the same id" in run.err) == (1, True)


def test_identifiers_that_are_no_uuids_still_link(tmp_path):
    grower = process(number="grower", name="Growing") | {
        "exchanges": [exchange(3, isQuantitativeReference=True), exchange(2, 5)]
    }
    package = json_ld(
        tmp_path, process(exchange(3, 2, isInput=True, defaultProvider={"@id": "grower"})), grower
    )
    growing, milling = map(lci.load, lci.import_file(package, tmp_path / "out").files)
    assert lci.calculate(lci.link(milling, [growing]))["Dust"] == 10


def test_a_csv_of_flows_imports_and_cells_go_to_a_workbook_only(cli, write, tmp_path):
    write("Flow,Direction,Amount,Unit\nFlour,reference,1,kg\nMethane [air],output,2,g\n", "My mill.csv")
    assert cli("import", "My mill.csv").status == 0
    assert lci.calculate(lci.load("my-mill.yaml"))["Methane"] == 2
    for source in ("My mill.csv", json_ld(tmp_path, process())):
        run = cli("import", source, "--cells", "A1:D3", "-o", "out")
        assert (run.status, "--cells is for one workbook" in run.err) == (2, True)


def test_a_csv_export_keeps_a_copy_of_another_csv_and_is_not_imported(cli, write):
    mine = write("state,yield\n", "mine.csv")
    export = ("export", "corn-grain-harvest", "--to", "simapro", "-o")
    assert [cli(*export, name).status for name in ("mine.csv", "x.zip", "x.csv", "x.csv")] == [0, 2, 0, 0]
    assert [copy.read_text() for copy in mine.parent.glob("edited-*")] == ["state,yield\n"]
    assert "which lci exports but does not import" in cli("import", "x.csv").err


def test_cells_name_a_workbooks_table_of_flows(cli, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Flow", "Direction", "Amount", "Unit"], ["Flour", "reference", 1, "kg"]):
        book.active.append(row)
    for name, amount in (("Methane [air]", 2), ("Ammonia [air]", 3)):
        book.active.append([name, "output", amount, "g"])
    book.save(tmp_path / "mill.xlsx")
    assert cli("import", "mill.xlsx", "--cells", "Sheet!A1:D3").status == 0
    assert [flow.name for flow in lci.load("mill.yaml").outputs] == ["Methane"]
