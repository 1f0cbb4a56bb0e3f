import errno
import json
from pathlib import Path

import openpyxl
import pytest

import lci
from lci import files
from lci.library import workers
from tests.samples import HARVEST, HAY, hay


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_the_main_job(cli):
    run = cli("build", "corn-grain-harvest")
    assert (run.status, "2.745697E-03" in run.out) == (0, True)
    written = contents(".")
    names = [f"DF_corn-grain-harvest.{end}" for end in ("docx", "html", "md", "pdf")]
    assert sorted(written) == [*names, "DS_corn-grain-harvest.xlsx"]
    lci.build(lci.load("corn-grain-harvest"), "again")
    assert contents("again") == written


def test_a_name_cannot_lead_a_file_out_of_its_folder(tmp_path):
    process = lci.Process(
        name="../../con: <x>", reference={"flow": "A", "unit": "kg"}, scenarios={"../y": {}}
    )
    assert lci.build(process, tmp_path, scenario="../y", only="md").files == (tmp_path / "DF_con-x_y.md",)


@pytest.fixture
def one_core(monkeypatch):
    """Starting workers would take longer than the test."""
    monkeypatch.setattr(workers, "_cores", lambda: 1)


@pytest.fixture
def build(cli, write):
    write(HAY, "library/hay.yaml")
    write(hay("Hay mowing", "Straw <b>baling</b>", "Diesel [", "Petrol ["), "library/more/straw 2.yaml")

    def run(*options):
        done = cli("build", "library", "-o", "out", "--only", "xlsx,md", "--json", *options)
        return done, {
            key: [Path(file).stem for file in value]
            for key, value in json.loads(done.out).items()
            if key not in ("index", "notices") and value
        }

    return run


def test_only_what_changed_is_built_again(build, write):
    assert build()[1] == {"built": ["hay", "straw 2"]}
    assert build()[1] == {"unchanged": ["hay", "straw 2"]}
    write(hay("value: 2500", "value: 2000"), "library/hay.yaml")
    assert build()[1] == {"built": ["hay"], "unchanged": ["straw 2"]}
    Path("out/DF_straw_2.md").unlink()
    assert build()[1] == {"built": ["straw 2"], "unchanged": ["hay"]}
    assert build("--set", "cuts=3")[1] == {"built": ["hay", "straw 2"]}
    Path("out/.lci-build.json").write_text("[damaged")
    assert build("--set", "cuts=3")[1] == {"built": ["hay", "straw 2"]}


def test_a_changed_table_or_template_is_a_change(build, write):
    write(hay("value: 3,", "measured: {table: fuel.csv, column: fuel},"), "library/hay.yaml")
    write("fuel\n2\n4\n", "library/fuel.csv")
    template = write("Old", "mine/index.html.j2")
    build("--templates", "mine")
    write("fuel\n2\n5\n", "library/fuel.csv")
    assert build("--templates", "mine")[1]["built"] == ["hay"]
    template.write_text("New")
    assert build("--templates", "mine")[1] == {"built": ["hay", "straw 2"]}
    assert Path("out/index.html").read_text() == "New"


@pytest.mark.long
def test_a_bad_file_stops_no_other(build, write):
    for number in range(3):  # enough to start workers
        write(hay("Hay mowing", f"Copy {number}"), f"library/copy{number}.yaml")
    write(hay("* cuts", "* cutz"), "library/bad.yaml")
    write(HAY, "library/more/Hay.yaml")
    run, groups = build()
    assert (run.status, len(groups["built"]), groups["failed"]) == (1, 5, ["bad", "Hay"])
    assert "bad.yaml:14" in run.err
    assert "would replace those of" in run.err
    assert "cutz" in Path("out/index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("what", ["library", "library/hay.yaml"])
def test_an_edited_data_sheet_is_kept_and_an_untouched_one_is_not(build, cli, what):
    build()
    assert cli("build", what, "-o", "out", "--only", "xlsx", "--set", "cuts=3").err == ""
    book = openpyxl.load_workbook("out/DS_hay.xlsx")
    book["Info"]["A1"] = "A colleague's note"
    book.save("out/DS_hay.xlsx")
    Path("out/.lci-build.json").unlink()
    assert "had been edited" in cli("build", what, "-o", "out", "--only", "xlsx").err
    (kept,) = Path("out").glob("edited-*")
    assert openpyxl.load_workbook(kept)["Info"]["A1"].value == "A colleague's note"


def test_file_names_keep_the_vowels_of_other_scripts():
    assert files.safe_name("मक्का / ข้าวโพด") == "मक्का_ข้าวโพด"


def test_the_index_links_everything_and_searches(build, show):
    build()
    page = show("out/index.html")
    links = {link.get_attribute("href") for link in page.locator("a").all()}
    assert links == {path.name for path in Path("out").glob("D[SF]_*")}
    page.fill("#search", "PETROL refinery")
    assert page.locator("article:visible h2").all_inner_texts() == ["Straw <b>baling</b>"]


@pytest.mark.parametrize("fault", ["full disk", "locked workbook", "interrupt"])
def test_a_failed_build_leaves_the_earlier_files_whole(cli, write, monkeypatch, fault):
    write(HAY, "hay.yaml")
    cli("build", "hay", "-o", "out", "--only", "xlsx,md")
    before, opened, real_open = contents("out"), [], Path.open

    def failing(path, mode="r", *arguments, **options):
        opened.append(mode)
        if fault == "locked workbook" and path.suffix == ".xlsx" and "+" in mode:
            raise PermissionError(errno.EACCES, "Permission denied")
        if fault != "locked workbook" and mode == "xb" and opened.count(mode) == 2:
            raise (
                OSError(errno.ENOSPC, "No space left on device")
                if fault == "full disk"
                else KeyboardInterrupt
            )
        return real_open(path, mode, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(files.Path, "open", failing)
        run = cli("build", "hay", "-o", "out", "--only", "xlsx,md", "--set", "cuts=9")
    assert run.status != 0
    assert {"full disk": "Free some space", "locked workbook": "open in Excel", "interrupt": ""}[
        fault
    ] in run.err
    assert contents("out") == before


def test_a_changed_included_file_or_file_of_factors_is_a_change(build, write):
    write(hay("format: 1", "include: [common/all.yaml]"), "library/hay.yaml")
    write("include: [deeper.yaml]", "library/common/all.yaml")
    write("parameters: {spare: {value: 1}}", "library/common/deeper.yaml")
    write("flow,haze [kg/kg]\nPM10 [air],2\n", "haze.csv")
    options = ("--only", "md", "--impact", "haze.csv")
    assert build(*options)[1] == {"built": ["hay", "straw 2"]}
    write("parameters: {spare: {value: 2}}", "library/common/deeper.yaml")
    assert build(*options)[1] == {"built": ["hay"], "unchanged": ["straw 2"]}
    write("flow,haze [kg/kg]\nPM10 [air],300\n", "haze.csv")
    assert build(*options)[1] == {"built": ["hay", "straw 2"]}
    assert "haze: 0.06 kg" in Path("out/index.html").read_text(encoding="utf-8")  # of 0.2 g of dust


def test_a_build_that_skips_a_process_repeats_its_warnings(build, write):
    write(HAY + "open_points: [Dust is a guess.]\n", "library/hay.yaml")
    first, second = (build("--only", "md")[0] for _ in range(2))
    assert "hay.yaml:26: open point: Dust is a guess." in first.err
    assert (second.err, json.loads(second.out)["notices"]) == (first.err, json.loads(first.out)["notices"])
    assert "Warnings about amounts: 1." in Path("out/index.html").read_text(encoding="utf-8")


@pytest.mark.usefixtures("one_core")
def test_each_choice_gets_documents_and_the_index_lists_them_together(build, write, show):
    write(HARVEST, "library/harvest.yaml")
    assert build("--each", "state")[1] == {
        "built": ["harvest-state-iowa", "harvest-state-new-york", "hay", "straw 2"]
    }
    assert len(build("--each", "state")[1]["unchanged"]) == 4
    variant = lci.load("out/DS_harvest-state-new-york.xlsx")
    assert (variant.name, lci.calculate(variant)["Diesel"]) == ("Harvest (state: New York)", 10 / 2500)
    page = show("out/index.html")
    assert page.locator(".family h2, .family h3").all_inner_texts() == [
        "Harvest",
        "state: Iowa",
        "state: New York",
    ]
    page.fill("#search", "harvest york")
    assert page.locator("h2:visible, h3:visible").all_inner_texts() == ["Harvest", "state: New York"]
    page.fill("#search", "petrol")
    assert page.locator("h2:visible").all_inner_texts() == ["Straw <b>baling</b>"]


@pytest.mark.usefixtures("one_core")
def test_a_variant_that_is_refused_or_doubtful_is_named_and_stops_no_other(cli, write):
    write(HARVEST.replace("2500", "2500\n      Utah, 0\n      Ohio, -1"), "harvest.yaml")
    run = cli("build", "harvest", "--each", "state", "--only", "md")
    assert (run.status, run.out.startswith("3 built, 0 unchanged, 1 failed.")) == (1, True)
    assert "state: Utah: input 'Diesel'" in run.err
    assert "state: Ohio: input 'Diesel'" in run.err
    with pytest.raises(lci.DataError, match="state: Utah"):
        lci.build(lci.load("harvest"), "out", each="state")
    assert not Path("out").exists()


def test_each_scenario_with_scores_from_python(write, tmp_path):
    harvest = lci.load(write(HARVEST, "harvest.yaml"))
    written = lci.build(harvest, tmp_path, each="scenario", impact=iter(["gwp100-ar6"]), only="md")
    assert [path.name for path in written.files] == ["DF_harvest-wet.md", "DF_harvest-east.md", "index.html"]
    assert "gwp100-ar6: 0.018 kg CO2e" in written.files[-1].read_text(encoding="utf-8")  # 3 * 15 / 2500


@pytest.mark.usefixtures("one_core")
def test_a_family_is_read_again_once_its_table_has_changed(cli, write):
    text = "name: Kiln\nreference: {flow: Lime, unit: kg}\nparameters: {site: {value: a, table: sites.csv}}\n"
    write(text + 'outputs: [{flow: "Soot [air]", formula: soot, unit: g}]', "kiln.yaml")
    for soot in (2, 3):
        write(f"site,soot [g]\na,1\nb,{soot}\n", "sites.csv")
        assert cli("build", "kiln.yaml", "--each", "site", "--only", "xlsx").status == 0
        assert lci.calculate(lci.load("DS_kiln-site-b.xlsx"))["Soot"] == soot
