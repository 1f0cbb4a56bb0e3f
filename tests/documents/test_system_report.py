"""The system report. The pathway's numbers are those of the study's README, worked out apart from lci."""

import json
import re
import shutil

import docx
import pytest

import lci
from tests.support import shared

TOP = """
    name: Bread
    reference: {flow: Bread, amount: 1, unit: kg}
    metadata: {flow_dqi_system: epa}
    parameters:
      oven: {choices: {gas: 3, wood: 1}, value: gas}
    inputs:
      - {flow: Flour, kind: product, amount: 2, unit: kg}
      - {flow: Salt, kind: product, amount: 0.02, unit: kg}
    outputs:
      - {flow: "CO2 [air]", formula: oven * reference, unit: kg, dqi: [1, 2]}
      - {flow: "CH4 [air]", amount: 0, unit: kg, dqi: [5, 5]}
    """
MILL = """
    name: Mill <b>*one*
    reference: {flow: Flour, amount: 1, unit: kg}
    metadata: {flow_dqi_system: epa}
    parameters:
      bran: {value: 1, unit: kg, min: 0, source: Miller 2020}
    outputs:
      - {flow: Bran, kind: product, formula: bran, unit: kg}
      - {flow: "CO2 [air]", amount: 1, unit: kg, dqi: [5]}
    allocation: {method: mass}
    sources: {Miller 2020: A book on mills.}
    open_points: [The dust is missing.]
    """
SALT = """
    name: Salt works
    reference: {flow: Salt, amount: 1, unit: kg}
    outputs:
      - {flow: "CO2 [air]", amount: 50, unit: kg}
    """


@pytest.fixture
def pathway(tmp_path):
    shutil.copytree(shared("cases/study"), tmp_path / "study", copy_function=shutil.copyfile)
    return tmp_path / "study/pathway/ethanol.yaml"


@pytest.fixture
def bakery(write):
    write(MILL, "bakery/mill.yaml")
    return write(TOP, "bakery/bread.yaml")


@pytest.fixture
def report(cli, tmp_path):
    """Builds Markdown, and gives the text of one file without pictures and emphasis."""

    def built(file, *options, name=None):
        run = cli("build", file, "--upstream", "--only", "md", "-o", "out", *options)
        assert run.status == 0, run.err
        text = (tmp_path / "out" / (name or f"SR_{file.stem}.md")).read_text(encoding="utf-8")
        return re.sub(r"(?<!\\)\*|data:image.*", "", text)

    return built


def test_a_gas_has_one_row_however_it_is_spelt(report, bakery, write):
    own = 'flow: "Carbon dioxide [urban air]", id: 11111111-1111-4111-8111-111111111111'
    write(SALT.replace('flow: "CO2 [air]"', own), "bakery/salt.yaml")
    # The oven's 3 kg, half of the mill's 2 kg, and 0.02 * 50 kg for the salt.
    assert re.search(r"\| Carbon dioxide +\| +5\.000 \| +100\.0% \|", report(bakery))


def test_the_pathway_has_its_known_numbers(report, pathway):
    text = report(pathway)
    for expected in (
        "Functional Unit: 1 MJ of Ethanol",
        "Result: 10.7 g CO2e/MJ",
        "4.4 g CO2e/MJ to 39.3 g CO2e/MJ",
        "| Farming | 9.16 | 85.9% |\n| Transport | 0.92 | 8.7% |\n| Conversion | 0.58 | 5.4% |",
        "| Nitrous oxide | 6.34 |",
        "| Methane | -0.13 |",
        "| cultivation.field_n2o | 0.5 kg/ha | 4 kg/ha | 6.43 | 21.22 |",
        "| haul.distance | 20 km | 120 km | 10.10 | 11.95 |",
        "| far | haul.distance = 120 km | 11.95 |",
        "| distance | 50 | 20 | 120 | km |",
        "| -5.000E-03 | kWh | -3.424E+00 |",
        "| The foreground’s own flows |  |  | 1.034E+01 |",  # 6.338 + 4
        "The foreground avoids Electricity",
        "No flow is cut off",
    ):
        assert expected in text
    assert "Warnings" not in text


def test_python_writes_all_ten_files(pathway, tmp_path):
    written = lci.build(lci.link(lci.load(pathway)), tmp_path / "out", {"haul.distance": "120 km"})
    reports = {f"SR_ethanol.{kind}" for kind in ("xlsx", "pdf", "docx", "html", "md")}
    assert reports < {path.name for path in written.files}
    assert len(written.files) == 10
    word = docx.Document(tmp_path / "out/SR_ethanol.docx")
    assert len(word.inline_shapes) == 4
    assert ["Net", "11.95", ""] in [[cell.text for cell in row.cells] for row in word.tables[1].rows]
    page = (tmp_path / "out/SR_ethanol.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 4
    assert "Bales at the farm</text>" in page
    assert "<script" not in page


def test_a_scenario_reaches_suppliers_without_a_notice_on_upstream(cli, pathway):
    run = cli("build", pathway, "--upstream", "--scenario", "far", "--only", "md", "--json")
    data = json.loads(run.out)
    assert data["impacts"][0]["amount"] == pytest.approx(11.954542e-3)
    assert (data["files"], run.err) == (["DF_ethanol_far.md", "SR_ethanol_far.md"], "")


def test_each_scenario_gets_a_report_in_the_index(report, pathway, tmp_path):
    assert "| Net | 11.95 |" in report(pathway, "--each", "scenario", name="SR_ethanol-far.md")
    assert 'href="SR_ethanol-far.md"' in (tmp_path / "out/index.html").read_text(encoding="utf-8")


def test_each_choice_keeps_what_is_set_in_a_supplier(report, bakery):
    text = report(bakery, "--each", "oven", "--set", "mill.bran=3", name="SR_bread-oven-wood.md")
    assert "Result: 1.5 kg CO2e/kg" in text  # 1 + 2 / 4
    assert "| by mass | Flour: 25% |" in text
    assert "The default is 1 kg. Source: Miller 2020" in text


def test_doubts_choices_and_sources_are_told(report, bakery):
    text = report(bakery)
    first_page = text[: text.index("System Boundary")]
    assert "'Salt'" in first_page
    assert re.search("mill.*The dust is missing", first_page)
    assert "| Salt | 0.02 | kg | Bread |" in text
    assert "A book on mills." in text
    assert r"| Flour | Bread | Mill \<b\>\*one\* | Its product |" in text
    assert str(bakery.parent) not in text


def test_quality_is_weighted_by_contribution(report, bakery, write):
    """Bread gives 3 kg with scores 1 and 2, the mill 1 kg with a 5, and salt 1 kg without any."""
    text = report(bakery, "--library", write(SALT, "library/salt.yaml").parent)
    assert "| Flow Reliability | 2.0 | 80.0% |\n| Temporal Correlation | 2.0 | 60.0% |" in text
    assert "20.0% has no data quality score" in text
    assert text.count("Criteria for the Flow Scores") == 1
    assert "Provider: Salt works | 0.02 | kg | 1 |" in text


def test_what_is_replaced_or_free_of_burden_is_named(report, bakery, write):
    write(MILL, "library/mill.yaml")
    write(
        MILL.replace("{method: mass}", "{method: factors, factors: {Flour: 0, Bran: 1}}"), "bakery/mill.yaml"
    )
    text = report(bakery, "--library", "library")
    assert "Flour: free of burden" in text
    assert "The file mill replaces the process" in text


def test_further_scores_get_a_table_by_stage(report, pathway):
    text = report(pathway, "--impact", "gwp20-ar6", "--impact", "gwp100-ar6")
    assert "(gwp100-ar6) | kg CO2e | 1.066E-02 | 9.159E-03 | 9.248E-04 | 5.763E-04 |" in text


def test_nothing_scored_is_no_zero(report, write):
    text = report(write(SALT.replace("CO2", "PM10")))
    assert "Not scored, as no flow has a factor" in text
    assert "CO2e/kg" not in text


def test_a_folder_rebuilds_a_report_when_its_suppliers_change(cli, write, tmp_path):
    write(TOP.replace("Flour", "Water"), "bakery/bread.yaml")
    write(MILL, "library/mill.yaml")

    def status():
        run = cli(
            "build", "bakery", "--upstream", "--library", "library", "--only", "md", "-o", "out", "--json"
        )
        (name,) = (key for key in ("built", "unchanged", "failed") if json.loads(run.out)[key])
        return name, re.search(r"Result:\*\* \*\*(\S+)", (tmp_path / "out/SR_bread.md").read_text("utf-8"))[1]

    assert [status(), status()] == [("built", "3"), ("unchanged", "3")]
    salt = write(SALT, "library/salt.yaml")
    assert [status(), status()] == [("built", "4"), ("unchanged", "4")]
    write(SALT.replace("50", "100"), "library/salt.yaml")
    assert status() == ("built", "5")
    rival = write(SALT.replace("works", "mine"), "library/mine.yaml")
    assert status() == ("failed", "5")
    rival.unlink(), salt.unlink()
    assert status() == ("built", "3")


def test_a_changed_package_rebuilds_the_report(cli, bakery, write, tmp_path):
    for amount, total in (("50", "5 kg"), ("100", "6 kg")):
        cli("export", write(SALT.replace("50", amount), "salt.yaml"), "--to", "openlca", "-o", "salt.zip")
        command = ("build", "bakery", "--upstream", "--library", "salt.zip", "--only", "md", "-o", "out")
        assert cli(*command).status == 0
        text = (tmp_path / "out/SR_bread.md").read_text(encoding="utf-8")
        assert f"{total} CO2e/kg" in text
        assert "Salt works, in salt.zip" in text
    assert "0 built, 2 unchanged" in cli(*command).out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--upstream", "--library", "nowhere"], "no such folder or package"),
        (["--upstream", "--set", "mill.brain=2"], "Did you mean 'bran'"),
        (["--library", "bakery"], "only has an effect with --upstream"),
    ],
)
def test_a_failure_writes_nothing(cli, bakery, tmp_path, options, message):
    run = cli("build", bakery, "-o", "out", *options)
    assert run.status
    assert message in run.err
    assert not (tmp_path / "out").exists()


def test_own_templates_shape_the_report(report, bakery, write):
    template = '{% extends "bundled/documentation.md.j2" %}{% block footer %}Our institute\n{% endblock %}'
    assert "Our institute" in report(bakery, "--templates", write(template, "own/documentation.md.j2").parent)
