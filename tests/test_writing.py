"""Every way of writing a file, against every kind of file that can be in its way."""

import ast
import os
import stat
import sys
from pathlib import Path

import pytest

import lci
from lci.writing import Output, write_files
from tests.support import ROOT

FILES = {
    "kiln.yaml": """
        name: Kiln
        include: [common.yaml]
        reference: {flow: Lime, amount: 1, unit: kg}
        parameters:
          site: {value: north, table: sites.csv}
          leak: {value: 1, unit: g, uncertainty: {distribution: uniform, min: 0.5, max: 1.5}}
        inputs:
          - {flow: Stone, kind: product, formula: stone, unit: kg}
        outputs:
          - {flow: "Methane [air]", formula: leak * margin, unit: g}
        """,
    "common.yaml": "parameters:\n  margin: {value: 1.1}\n",
    "sites.csv": "site,stone [kg]\nnorth,2\nsouth,3\n",
    "quarry.yaml": "name: Quarry\nreference: {flow: Stone, amount: 1, unit: kg}\n",
    "unused.yaml": "name: Sand pit\nreference: {flow: Sand, amount: 1, unit: kg}\n",
    "method.csv": "flow,GWP [kg CO2e/kg]\nMethane [air],30\n",
    "runs.csv": "leak\n1\n2\n",
    "forms/documentation.css": "body { color: navy }",
    "readings.csv": "test,filter_mass [g],cyclone_mass [g],sampled_air [m3],duct_flow [m3/s],ducts,"
    "duration [s],area [ha]\na,1,1,1,1,1,10,1\n",
}
OF_THE_PROCESS = ["kiln.yaml", "common.yaml", "sites.csv"]
OF_THE_STUDY = [*OF_THE_PROCESS, "quarry.yaml", "unused.yaml", "method.csv"]
STUDY = "kiln.yaml --upstream --impact method.csv"
BUILD = "kiln.yaml --impact method.csv --templates forms"
OF_THE_BUILD = [*OF_THE_PROCESS, "method.csv", "forms/documentation.css"]
# The command, the file that it writes, and the files that it reads.
WRITERS = [
    (f"sweep {STUDY} --table runs.csv -o out.csv", "out.csv", [*OF_THE_STUDY, "runs.csv"]),
    (f"sweep {STUDY} --table runs.csv -o out.xlsx", "out.xlsx", [*OF_THE_STUDY, "runs.csv"]),
    (f"sweep {STUDY} --table runs.csv --plot out.svg", "out.svg", [*OF_THE_STUDY, "runs.csv"]),
    (f"simulate {STUDY} -n 20 -o out.json", "out.json", OF_THE_STUDY),
    (f"simulate {STUDY} -n 20 --plot out.svg", "out.svg", OF_THE_STUDY),
    (f"sensitivity {STUDY} -n 16 --plot out.svg", "out.svg", OF_THE_STUDY),
    (f"build {BUILD} --only md", "DF_kiln.md", OF_THE_BUILD),
    (f"build {BUILD} quarry.yaml --only md -o site", "site/DF_kiln.md", [*OF_THE_BUILD, "quarry.yaml"]),
    (f"build {BUILD} quarry.yaml --only md -o site", "site/index.html", [*OF_THE_BUILD, "quarry.yaml"]),
    ("export kiln.yaml --upstream --to openlca -o out.zip", "out.zip", [*OF_THE_PROCESS, "quarry.yaml"]),
    ("export kiln.yaml --to simapro -o out.csv", "out.csv", OF_THE_PROCESS),
    ("factor source readings.csv -o out.csv", "out.csv", ["readings.csv"]),
    ("new copy --from kiln.yaml --force", "copy.yaml", OF_THE_PROCESS),
    ("new copy.xlsx --from kiln.yaml --force", "copy.xlsx", OF_THE_PROCESS),
    ("import flows.csv --force", "flows.yaml", ["flows.csv"]),
]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX links and modes")


@pytest.fixture
def study(cli, write):
    for name, text in FILES.items():
        write(text, name)
    write("flow,amount,unit,direction\nLime,1,kg,reference\nMethane [air],2,g,output\n", "flows.csv")
    Path("site").mkdir()
    return lambda command: cli(*command.split())


def contents():
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def copies():
    return {path.read_bytes() for path in Path().rglob("edited-*")}


@posix_only
@pytest.mark.parametrize(("command", "output", "inputs"), WRITERS)
def test_no_file_that_a_run_reads_is_replaced(study, command, output, inputs):
    for source in inputs:
        for make_link in (os.symlink, os.link):
            make_link(Path(source).resolve(), output)
            before = contents()
            run = study(command)
            assert run.status in (1, 2), source
            assert f"{output}: this run reads this file" in run.err
            assert {name: contents()[name] for name in before if "site" not in Path(name).parts} == {
                name: data for name, data in before.items() if "site" not in Path(name).parts
            }
            Path(output).unlink()


@pytest.mark.parametrize(("command", "output"), [writer[:2] for writer in WRITERS])
def test_a_strangers_file_is_kept_and_lcis_own_is_not(study, write, command, output):
    Path(output).write_bytes(b"my own notes")
    first = study(command)
    assert (first.status, copies()) == (0, {b"my own notes"})
    assert next(Path().rglob("edited-*")).name in first.err

    write(FILES["kiln.yaml"].replace("Kiln", "Lime kiln").replace("* margin", "* margin * 2"), "kiln.yaml")
    assert (study(command).status, copies()) == (0, {b"my own notes"})

    edited = Path(output).read_bytes() + b"\n# a remark\n"
    Path(output).write_bytes(edited)
    assert (study(command).status, copies()) == (0, {b"my own notes", edited})


@pytest.mark.parametrize(
    "command",
    [
        "sweep kiln.yaml --vary leak=1,2 --impact method.csv -o site/../method.csv",
        "sweep kiln.yaml --vary leak=1,2 -o sites.csv",
        "sweep DS_kiln.xlsx --vary leak=1,2 -o DS_kiln.xlsx",
        "simulate DS_kiln.xlsx -o DS_kiln.xlsx",
        "new kiln --from kiln.yaml --force",
    ],
)
def test_an_input_named_as_the_output_is_refused(study, command):
    study("build kiln.yaml --only xlsx")
    before = contents()
    assert study(command).status == 2
    assert contents() == before


@posix_only
def test_python_functions_spare_their_inputs_too(study):
    kiln = lci.load("kiln.yaml")
    lci.export(kiln, "mine.zip", to="openlca")
    Path("DF_kiln.md").symlink_to("sites.csv")
    before = contents()
    with pytest.raises(lci.UsageError, match="this run reads this file"):
        lci.build(kiln, only="md")
    with pytest.raises(lci.UsageError, match="this run reads this file"):
        lci.export(kiln, "mine.zip", to="openlca", flows="mine.zip")
    assert contents() == before


def test_saving_over_a_typed_file_keeps_a_copy_that_is_no_second_process(study):
    typed = Path("quarry.yaml").read_bytes()
    lci.save(lci.load("quarry.yaml").model_copy(update={"version": "2"}), "quarry.yaml", force=True)
    assert copies() == {typed}
    assert [file.file.name for file in lci.check(".").files] == ["kiln.yaml", "quarry.yaml", "unused.yaml"]


def test_without_a_cache_the_same_command_twice_leaves_no_copy(study, monkeypatch):
    monkeypatch.setenv("LCI_CACHE", "kiln.yaml")  # nothing can be stored below a file
    for _ in range(2):
        assert study("simulate kiln.yaml -n 20 -o out.csv").status == 0
    assert not copies()


def test_on_a_colleagues_machine_a_library_is_rebuilt_without_copies(study, write, monkeypatch, tmp_path):
    study("build kiln.yaml quarry.yaml --only md -o site")
    study("build kiln.yaml --only xlsx")
    monkeypatch.setenv("LCI_CACHE", str(tmp_path / ".another"))
    write(FILES["kiln.yaml"].replace("Kiln", "Lime kiln"), "kiln.yaml")
    assert "1 built, 1 unchanged" in study("build kiln.yaml quarry.yaml --only md -o site").out
    assert study("build kiln.yaml --only xlsx").status == 0
    assert not copies()


def test_the_index_lists_what_earlier_builds_left(study, write):
    write("name: Clay pit\nreference: {flow: Clay, amount: 1, unit: kg}\n", "clay.yaml")
    study("build quarry.yaml unused.yaml --only md -o site")
    lci.build(lci.load("kiln.yaml"), "site", each="site", only="md")
    study("build kiln.yaml clay.yaml --only md -o site")
    page = Path("site/index.html").read_text(encoding="utf-8")
    for handle in ("quarry", "unused", "kiln", "clay", "kiln-site-north"):
        assert f'href="DF_{handle}.md"' in page


@posix_only
def test_a_replaced_file_keeps_its_mode_and_its_links(tmp_path):
    plain, linked, symbolic, hard = (tmp_path / name for name in ("plain", "linked", "symbolic", "hard"))
    for path in (plain, linked):
        path.write_bytes(b"old and longer")
        path.chmod(0o600)
    symbolic.symlink_to(plain)
    hard.hardlink_to(linked)
    write_files({symbolic: b"new", hard: b"new"}, read=())
    assert symbolic.is_symlink()
    assert [(p.read_bytes(), stat.S_IMODE(p.stat().st_mode)) for p in (plain, linked)] == [
        (b"new", 0o600)
    ] * 2
    assert {stat.S_IMODE(copy.stat().st_mode) for copy in tmp_path.glob("edited-*")} == {0o600}


@posix_only
def test_two_outputs_cannot_be_one_file(tmp_path):
    (tmp_path / "b").symlink_to("a")
    with pytest.raises(lci.UsageError, match="the same file"):
        write_files({tmp_path / "a": b"1", tmp_path / "b": b"2"}, read=())
    assert [path.name for path in tmp_path.iterdir()] == ["b"]


def test_a_copy_that_was_worked_in_is_not_replaced(tmp_path):
    path = tmp_path / "notes.csv"
    path.write_bytes(b"first")
    write_files({path: b"results"}, read=())
    next(tmp_path.glob("edited-*")).write_bytes(b"first, and more")
    path.write_bytes(b"first")
    write_files({path: b"results"}, read=())
    assert {copy.read_bytes() for copy in tmp_path.glob("edited-*")} == {b"first", b"first, and more"}


def test_a_run_that_fails_changes_nothing(tmp_path):
    path = tmp_path / "notes.csv"
    path.write_bytes(b"mine")

    def run():
        with Output(read=()) as output:
            output.write(path, b"results")
            raise lci.DataError("a later scenario fails.")

    with pytest.raises(lci.DataError):
        run()
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"mine")]


def test_no_other_module_writes_files():
    def writes(call):
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        modes = [a.value for a in call.args if isinstance(a, ast.Constant) and isinstance(a.value, str)]
        opens = name == "open" and any(
            set(mode) <= set("rwxab+t") and set(mode) & set("wxa+") for mode in modes
        )
        return opens or name in ("write_text", "write_bytes", "copyfile", "copy2", "rename", "unlink")

    writers = {
        path.name
        for path in (ROOT / "lci").rglob("*.py")
        if any(isinstance(n, ast.Call) and writes(n) for n in ast.walk(ast.parse(path.read_bytes())))
    }
    assert writers == {"writing.py", "own_files.py"}


def test_results_do_not_take_the_place_of_a_process_that_lci_wrote(study):
    study("new mine.xlsx --from kiln.yaml")
    study("build kiln.yaml --only xlsx")
    Path("DS_kiln.xlsx").rename("oven.xlsx")
    processes = {Path(name).read_bytes() for name in ("mine.xlsx", "oven.xlsx")}
    for name in ("mine.xlsx", "oven.xlsx"):
        assert study(f"sweep kiln.yaml --vary leak=1,2 -o {name}").status == 0
    assert copies() == processes
