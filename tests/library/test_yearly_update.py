"""A year's update: versions and reviews, effects upstream, whole variants, and what a build leaves behind."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

import lci
from lci.model.documentation import same_version

HAY = """\
name: Hay harvest
version: "2"
reference: {flow: Hay, amount: 1 kg}
parameters:
  state: {value: Iowa, table: yields.csv}
  fuel: {value: 8 kg/acre}
inputs:
  - {flow: Engine work, kind: product, formula: fuel / crop_yield * reference, unit: kg}
scenarios: {wet: {fuel: 9}}
metadata: {geography: "{{ state }}", location: "US-{{ state }}"}
sources: {survey: An invented survey}
control:
  reviews: [{type: internal, version: "2", date: 2024-01-31}]
"""
YIELDS = "state,crop_yield [kg/acre],source\nIowa,4000,survey\nKansas,2000,survey\n"
ENGINE = """\
name: Engine
version: "1"
reference: {flow: Engine work, amount: 1 kg}
outputs:
  - {flow: "Carbon dioxide [air]", amount: 3 kg}
"""
FILES = {"hay.yaml": HAY, "yields.csv": YIELDS, "engine.yaml": ENGINE}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def library(name, was="", now=""):
    Path(name).mkdir(exist_ok=True)
    for file, text in FILES.items():
        Path(name, file).write_text(text.replace(was, now))
    return Path(name)


def built(*arguments):
    """The notices of a build, which needs a process of its own for its workers."""
    command = [sys.executable, "-m", "lci", "build", *arguments, "-o", "out", "--json"]
    return [n["message"] for n in json.loads(subprocess.run(command, capture_output=True).stdout)["notices"]]


def texts(file, sheet):
    return [cell for row in openpyxl.load_workbook(file)[sheet].values for cell in row if cell]


@pytest.mark.parametrize(
    "edit", [("Iowa,4000", "Iowa,4400"), ("Kansas,2000", "Kansas,2200"), ("l: 9", "l: 10")]
)
def test_new_amounts_in_an_old_version_get_a_warning(edit):
    old, new = library("old"), library("new", *edit)
    (notice,) = lci.diff(old, new).to_dict()["notices"]
    assert "the version is still 2" in notice["message"]
    (new / "hay.yaml").write_text((new / "hay.yaml").read_text().replace('version: "2"\n', 'version: "3"\n'))
    assert not lci.diff(old, new).notices


def test_new_words_need_no_new_version():
    assert not lci.diff(library("old"), library("new", "An invented", "A made-up")).notices


def test_zeros_that_say_nothing_make_no_other_version():
    assert same_version("v1", "01.00.000")
    assert not any(
        same_version(*pair) for pair in [("1.10", "1.1"), ("10", "1"), ("1.0.1", "1.1"), ("0", None)]
    )


def test_a_changed_supplier_changes_its_consumer():
    old, new = library("old"), library("new", "3 kg", "3.3 kg")
    assert [process.status for process in lci.diff(old, new).processes] == ["changed", "unchanged"]
    for sides in ((old, new), (old / "hay.yaml", new / "hay.yaml")):
        report = lci.diff(*sides, upstream=True, impact="gwp100-ar6")
        hay = report.to_dict()["processes"][-1]
        assert (hay["status"], hay["changes"][0]["section"]) == ("changed", "suppliers")
        # 8 / 4000 kg of work in Iowa and 8 / 2000 in Kansas, times 3 and 3.3.
        scores = [part["impacts"][0][side] for part in (hay, *hay["choices"]) for side in ("old", "new")]
        assert scores == pytest.approx([0.006, 0.0066, 0.012, 0.0132])
        assert not any("hay.yaml" in notice for notice in report.notices)


def test_a_library_supplies_both_versions():
    old, new, suppliers = library("old"), library("new", "8 kg", "10 kg"), Path("suppliers")
    suppliers.mkdir()
    (old / "engine.yaml").rename(suppliers / "engine.yaml")
    (new / "engine.yaml").unlink()
    (hay,) = lci.diff(old, new, upstream=True, libraries=[suppliers], impact="gwp100-ar6").processes
    assert hay.difference.impacts[0].new == pytest.approx(10 / 4000 * 3)


@pytest.mark.parametrize(
    ("edit", "warning"),
    [
        (('version: "2"\n', 'version: "3"\n'), "this is version 3, but its reviews covered only version 2."),
        (("unit: kg}", "unit: kg, published: 0.003}"), "lci check finds an error"),
    ],
)
def test_the_first_page_says_what_is_not_approved(edit, warning):
    written = lci.build(lci.load(library("new", *edit) / "hay.yaml"), "out", only="md,xlsx")
    assert any(warning in notice for notice in written.notices)
    assert warning in Path("out/DF_hay.md").read_text().partition("Section I:")[0]
    assert any(warning in text for text in texts("out/DS_hay.xlsx", "Info"))


def test_variants_fill_their_metadata_and_sheets_keep_the_placeholder():
    hay = lci.load(library("new") / "hay.yaml")
    assert not lci.build(hay, "out", only="md,xlsx", each="state").notices
    document, sheet = Path("out/DF_hay-state-kansas.md").read_text(), "out/DS_hay-state-kansas.xlsx"
    assert "Coverage:** Kansas" in document
    assert "Covered version 2. Dated 2024-01-31." in document
    assert "US-Kansas" in texts(sheet, "Details")
    assert "{{ state }}" not in texts(sheet, "Data Summary")
    back = lci.load(sheet)
    assert (back.metadata, back.control) == (hay.metadata, hay.control)


@pytest.mark.parametrize("package", ["openlca", "ilcd"])
def test_packages_fill_their_metadata_and_tell_what_was_reviewed(package):
    hay = lci.load(library("new") / "hay.yaml")
    lci.export([hay], "hay.zip", to=package, overrides={"state": "Kansas"})
    with zipfile.ZipFile("hay.zip") as archive:
        content = b"".join(map(archive.read, archive.namelist())).decode()
    for text in ("US-Kansas", "Geographical coverage: Kansas", "Covered version 2."):
        assert text in content


def test_other_braces_in_the_metadata_still_load():
    result = lci.calculate(lci.load(library("new", '"{{ state }}"', '"{{ county }}"') / "hay.yaml"))
    assert "geography is shown as typed" in result.notices[0]


def test_a_switch_table_cites():
    findings = json.dumps(lci.check(library("new", "2000,survey", "2000,survy") / "hay.yaml").to_dict())
    assert "cited nowhere" not in findings
    assert "no source is given for fuel." in findings
    assert "the source 'survy' is not under sources:. Did you mean 'survey'?" in findings


def test_a_build_names_stale_and_lost_documents():
    folder = library("new")
    lci.build(lci.load(folder / "hay.yaml"), "out", only="md", each="state")
    lci.build(lci.load(folder / "engine.yaml"), "out", only="md")
    library("new", "Kansas,2000", "Ohio,3000")
    (folder / "engine.yaml").unlink()
    stale, lost, gone = sorted(built("new", "--only", "md"), key=lambda text: ("hay" not in text, text))
    assert gone.startswith("DF_engine.md: without a process, as engine.yaml is gone.")
    assert stale.startswith("DF_hay-state-iowa.md: stale, as hay.yaml has changed since.")
    assert "kansas.md: without a process, as hay.yaml no longer has state 'Kansas'" in lost
    index = Path("out/index.html").read_text()
    assert ("Stale" in index, "kansas" in index, "engine.md" in index) == (True, False, False)


def test_a_format_that_was_left_out_is_stale_once_its_source_changes():
    def notices(formats):
        return lci.build(lci.load("new/hay.yaml"), "out", only=formats, each="scenario").notices

    library("new")
    assert notices("md,html") == notices("md") == ()
    library("new", "Iowa,4000", "Iowa,4400")
    assert "DF_hay-wet.html: stale" in notices("md")[0]
    assert not notices("md,html")


def test_a_build_says_when_it_replaces_the_documents_of_another_process():
    def notices(folder):
        return lci.build(lci.load(folder / "hay.yaml"), "out", only="md", each="state").notices

    assert not notices(library("old"))
    assert not notices(library("new", "8 kg", "9 kg"))
    assert "were replaced by those of 'Straw" in notices(library("other", "Hay harvest", "Straw"))[0]
