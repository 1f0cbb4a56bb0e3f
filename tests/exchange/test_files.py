"""What an import accepts as its input, and what it and an export may replace."""

import json

import pytest

import lci
from lci.errors import DataError, UsageError
from tests.exchange import packages
from tests.exchange.independent import members
from tests.recalculation import write_sheet


def test_an_export_replaces_only_a_zip(mill, tmp_path):
    (kept := tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(UsageError, match="not replaced"):
        lci.export(mill, kept, to="openlca")
    assert kept.read_text() == "mine"


def test_a_replaced_file_keeps_its_comments(mill, tmp_path):
    sheet = write_sheet(mill, tmp_path / "DS.xlsx")
    (file := tmp_path / "mill.yaml").write_text("name: Old mill  # checked\n")
    lci.import_file(sheet, tmp_path, force=True)
    assert ("name: Mill  # checked\n" in file.read_text(), lci.load(file)) == (True, mill)
    file.write_text("name: [  # checked\n")
    assert "its comments are only in the copy" in lci.import_file(sheet, tmp_path, force=True).notices[0]
    assert "name: [  # checked\n" in [copy.read_text() for copy in tmp_path.glob("edited-*")]


def test_a_folder_of_data_sheets(mill, tmp_path):
    (folder := tmp_path / "sheets").mkdir()
    write_sheet(mill, folder / "DS_mill.xlsx")
    for name in ("one.xlsx", "copy.xlsx"):
        write_sheet(lci.load("grain-and-stover"), folder / name)
    for name in ("~$DS_mill.xlsx", "broken.xlsx"):
        (folder / name).write_text("no workbook")
    result = lci.import_file(folder, tmp_path / "out")
    assert [lci.load(file).name for file in result.files] == ["Mill"]
    broken, twice = map(str, result.failures)
    assert ("broken.xlsx" in broken, "copy.xlsx and one.xlsx would each" in twice) == (True, True)


def test_an_ods_file_is_named_as_such(tmp_path):
    with pytest.raises(DataError, match=r"Save the data sheet as \.xlsx"):
        lci.import_file(packages.write_zip(tmp_path / "DS.ods", {"content.xml": "<a/>"}), tmp_path)


@pytest.mark.parametrize(
    ("name", "filler", "times", "reason"),
    [
        ("a.json", " ", 17 * 2**20, "limit of 16 MB"),
        ("a.json", "{},", 300_001, "limit of 300,000"),
        ("a.xml", "<a/>", 300_001, "limit of 300,000"),
        ("a.json", "[", 100_000, "limit of 64 levels"),
    ],
)
def test_a_data_set_past_a_limit_is_refused(tmp_path, name, filler, times, reason):
    package = packages.write_zip(tmp_path / "big.zip", {f"processes/{name}": filler * times})
    (failure,) = lci.import_file(package, tmp_path).failures
    assert reason in failure.message


def test_another_data_set_past_a_limit_is_reported(tmp_path):
    deep = {**packages.ref(7), "name": "x", "value": json.loads("[" * 64 + "]" * 64)}
    _, notices = packages.imported(packages.json_ld(tmp_path, packages.process(), parameters=[deep]))
    assert "counts as missing, as the data set is nested deeper" in notices


def in_encoding(package, name, declared, codec):
    files = {
        file: data.decode().replace("UTF-8", declared).replace(">Mill<", f">{name}<").encode(codec, "replace")
        for file, data in members(package.path).items()
    }
    return packages.write_zip(package.path, files)


@pytest.mark.parametrize(
    ("name", "declared", "codec"),
    [
        ("面粉厂", "GBK", "gbk"),
        ("製粉所①", "Shift_JIS", "cp932"),
        ("제분소", "CP949", "cp949"),
        ("Mühle", "UTF-16", "utf-16"),
    ],
)
def test_xml_is_read_in_the_encoding_that_it_declares(export, mill, name, declared, codec):
    assert packages.imported(in_encoding(export(mill, "ilcd"), name, declared, codec))[0].name == name


def test_xml_in_another_encoding_than_it_declares(export, mill, tmp_path):
    (failure,) = lci.import_file(
        in_encoding(export(mill, "ilcd"), "面粉厂", "UTF-8", "gbk"), tmp_path
    ).failures
    assert "is in another encoding" in failure.message


def test_inputs_come_first_and_each_formula_after_those_it_uses(tmp_path):
    parameters = [
        packages.computed("a", "c * 2"),
        packages.given("b", 1),
        packages.computed("c", "b + d"),
        packages.given("d", 1),
    ]
    process, _ = packages.imported(packages.json_ld(tmp_path, packages.process(parameters=parameters)))
    assert list(process.parameters) == ["b", "d", "c", "a"]
