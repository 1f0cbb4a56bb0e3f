import csv
import json
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest

import lci


def columns(run):
    assert run.status == 0, run.err
    data = json.loads(run.out)
    return {c["header"]: [row[i] for row in data["rows"]] for i, c in enumerate(data["columns"])}


@pytest.fixture
def sweep(cli, mill_file):
    return lambda *arguments: cli("sweep", mill_file, *arguments)


@pytest.mark.parametrize(
    ("vary", "header", "values"),
    [
        ("rate=10:50:3", "rate [kg/h]", [10, 30, 50]),
        ("rate = 50 : 10 : 2", "rate [kg/h]", [50, 10]),
        ("loss=0:0.4:5", "loss", [0, 0.1, 0.2, 0.3, 0.4]),
        ("rate=1:2:2 kg/min", "rate [kg/h]", [60, 120]),
        ("rate=100,200, 300", "rate [kg/h]", [100, 200, 300]),
        ("rate=1,2 t/h", "rate [kg/h]", [1000, 2000]),
        ("rate=1 t/h,2 kg/min", "rate [kg/h]", [1000, 120]),
        ("loss=50%:100%:3", "loss", [0.5, 0.75, 1]),
        ("rate=1:3 t/h:3", "rate [kg/h]", [1000, 2000, 3000]),
        ("rate=500 kg/h:1.5 t/h:3", "rate [kg/h]", [500, 1000, 1500]),
        ("filter", "filter", ["none", "bag"]),
        ("filter=BAG,1", "filter", ["bag", "none"]),
    ],
)
def test_forms_of_vary(sweep, vary, header, values):
    assert columns(sweep("--vary", vary, "--json"))[header] == values


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("--vary rate", 2, "there are no values"),
        ("--vary 1:2:3", 2, "write NAME=VALUES"),
        ("--vary rate=1:2", 2, "a range has three parts"),
        ("--vary rate=1:2:0.1", 2, "the count of values, not the step"),
        ("--vary rate=3,000", 2, "a comma separates values"),
        ("--vary rate=1t/h,2", 2, "some values have a unit"),
        ("--vary rate=1t/h:2:3", 2, "some values have a unit"),
        ("--vary rate=1t/h:2t/h:3kg/h", 2, "another follows the count"),
        ("--vary rate=normal(5,1)", 2, "lci simulate"),
        ("--vary rat=1,2", 2, "Did you mean 'rate'?"),
        ("--vary rate=1,2kg", 1, "kg cannot be converted to kg/h"),
        ("--vary rate=1,2 --vary rate=3", 2, "given twice"),
        ("--vary rate=1,2 --set rate=3", 2, "given twice"),
        ("--vary rate=1:2:1e6 --vary power=1:2:1e6", 2, "past the limit of 100,000,000"),
        ("--vary rate=1:2:1e300", 2, "past the limit"),
        ("--vary rate=1:2:1048576 -o a.xlsx", 2, "past Excel's limit"),
        ("-o a.txt", 2, "must end in .csv, .json or .xlsx"),
        ("--plot a.gif -o a.csv", 2, "must end in .png or .svg"),
        ("--flow Dus", 2, "Did you mean 'Dust'?"),
        ("--vary power=0:101:300000 -o a.csv", 1, "scenario 297,030 (power = 100.0001 kW)"),
        ("--vary power=0:101:300000 --json", 1, "above the maximum"),
        ("--vary power=101,1,2 --plot a.png", 1, "scenario 1 (power = 101 kW)"),
        ("--vary power=1,101 -o a.xlsx", 1, "above the maximum"),
    ],
)
def test_mistakes_get_a_message_and_leave_nothing(sweep, tmp_path, arguments, status, message):
    run = sweep(*arguments.split())
    assert (run.status, run.out) == (status, "")
    assert message in run.err
    assert [path.name for path in tmp_path.iterdir()] == ["mill.yaml"]


def test_a_list_that_looks_like_thousands_gets_a_notice(sweep):
    assert "'3,829' was read as 2 values" in sweep("--vary", "rate=3,829").err


@pytest.mark.parametrize("values", ["0.5,80%", "0.5:80%:3", "0.5:80:3 %"])
def test_a_fraction_that_takes_a_percent_sign_gets_a_notice(sweep, values):
    assert "0.5 was read as 0.5%" in sweep("--vary", f"loss={values}").err
    assert "If it means 50%, write 50." in sweep("--vary", f"loss={values}").err
    advised = sweep("--vary", f"loss={values.replace('0.5', '50')}", "--json")
    assert (columns(advised)["loss"][0], advised.err) == (0.5, "")


def test_a_refused_choice_comes_with_the_way_to_sweep_the_others(cli):
    option = "study=source_sampling,iscst3_two_row,iscst3_six_row,aermod_six_row"
    run = cli("sweep", "cotton-harvest", "--vary", "study")
    assert (run.status, run.out) == (1, "")
    assert f"--vary {option}" in run.err
    assert cli("sweep", "cotton-harvest", "--vary", option).status == 0


def test_set_applies_on_top_of_the_named_scenarios(sweep):
    run = sweep("--set", "rate=10", "--json")
    assert columns(run)["Electricity [kWh]"] == pytest.approx([0.2] * 3)
    assert "replaces the scenarios' own values" in run.err


def test_the_terminal_lists_constant_flows_once_and_cuts_long_tables(sweep):
    run = sweep("--vary", "power=0:1000:1001 W")
    lines = [" ".join(line.split()) for line in run.out.splitlines()]
    assert "power [W] power [kW] Electricity [kWh]" in lines
    assert "1000 1 2.000000E-02" in lines
    assert "2.000000E+01 g Dust" in lines
    assert "20 of 1,001 scenarios are shown" in run.err


def test_upstream_parameters_can_be_varied(cli, write):
    write(
        """
        name: Grid
        reference: {flow: Electricity, amount: 1, unit: kWh}
        parameters: {carbon: {value: 500, unit: g}}
        outputs: [{flow: CO2, kind: elementary, formula: carbon, unit: kg}]
        """,
        "lib/grid.yaml",
    )
    write(
        "name: Lamp\nreference: {flow: Light, amount: 1, unit: h}\n"
        "inputs: [{flow: Electricity, kind: product, amount: 40, unit: Wh}]",
        "lamp.yaml",
    )
    run = cli("sweep", "lamp", "--upstream", "--library", "lib", "--vary", "grid.carbon=100,200", "--json")
    assert columns(run)["CO2 [kg]"] == pytest.approx([0.004, 0.008])


def test_json_is_what_python_gives(sweep, mill):
    assert json.loads(sweep("--json").out) == lci.sweep(mill).to_dict()


def test_csv_and_json_keep_every_digit_across_parts(sweep):
    for name in ("a.csv", "a.json"):
        assert sweep("--vary", "filter", "--vary", "rate=1:50000:50000", "-o", name).status == 0
    header, *rows = csv.reader(Path("a.csv").read_text().splitlines())
    assert header == ["filter", "rate [kg/h]", "Electricity [kWh]", "Flour [kg]", "Dust [g]"]
    rows = [[row[0], *map(float, row[1:])] for row in rows]
    assert [row[:3] for row in rows] == [[f, r, 2 / r] for f in ("none", "bag") for r in range(1, 50_001)]
    assert json.loads(Path("a.json").read_text())["rows"] == rows


def test_names_stay_text_in_csv_and_xlsx(sweep, write):
    names = ["=1+1", 'a "b", c', "<r><t>x</t></r>", "süß"]
    with Path("in.csv").open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([["scenario", "rate"], *([name, 4] for name in names)])
    for name in ("a.csv", "a.xlsx", "b.xlsx"):
        assert sweep("--table", "in.csv", "-o", name).status == 0
    rows = list(csv.reader(Path("a.csv").read_text(encoding="utf-8").splitlines()))
    assert [row[0] for row in rows] == ["\ufeffscenario", "'=1+1", *names[1:]]
    sheet = openpyxl.load_workbook("a.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(name, "s") for name in names]
    assert [cell.value for cell in sheet["C"]] == ["Electricity [kWh]", 0.5, 0.5, 0.5, 0.5]
    assert Path("a.xlsx").read_bytes() == Path("b.xlsx").read_bytes()


def test_a_sweeps_csv_without_its_flows_is_a_table(sweep):
    sweep("--vary", "loss=0:1:8", "-o", "grid.csv", "--scenario", "slow", "--set", "filter=bag")
    lines = Path("grid.csv").read_text().splitlines()
    Path("in.csv").write_text("\n".join(line.rsplit(",", 3)[0] for line in lines))
    sweep("--table", "in.csv", "-o", "again.csv")
    assert Path("again.csv").read_text().splitlines() == lines


def test_the_table_is_never_overwritten(sweep, write):
    table = write("rate\n5\n", "in.csv")
    assert sweep("--table", table, "-o", "in.csv").status == 2
    assert table.read_text() == "rate\n5\n"


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("name", "stop"), [("a.csv", signal.SIGINT), ("a.xlsx", signal.SIGTERM)])
def test_an_interrupted_sweep_leaves_the_old_file(mill_file, write, name, stop):
    old = write("old", f"out/{name}")
    rows = 10**8 if name == "a.csv" else 10**6
    command = [sys.executable, "-m", "lci", "sweep", mill_file, "--vary", f"rate=1:9:{rows}", "-o", old]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as child:
        while len(list(old.parent.iterdir())) == 1 and child.poll() is None:
            time.sleep(0.01)
        child.send_signal(stop)
        assert b"Traceback" not in child.communicate()[1]
    assert child.returncode == 128 + stop
    assert [path.read_text() for path in old.parent.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("values", "doubtful"),
    [("0.7:0.9:3", True), ("0.8,85", True), ("0.5:50:3", False), ("1,10,100", False), ("0.5,0.8 %", False)],
)
def test_percentages_that_look_like_fractions_get_a_notice(cli, model, values, doubtful):
    model("a", a="value: 90, unit: '%'")
    notices = json.loads(cli("sweep", "model.yaml", "--vary", f"a={values}", "--json").out)["notices"]
    assert [notice["weight"] for notice in notices] == (["amount"] if doubtful else [])


def test_choices_may_hold_spaces_and_commas(cli, model):
    model("1 / (s - 3)", s="value: 1, choices: {'coal, lignite': 1, coal: 2, 'none; yet': 3, wet wood: 4}")
    advice = re.search(r'--vary "(.*)"', cli("sweep", "model.yaml", "--vary", "s").err)[1]
    found = columns(cli("sweep", "model.yaml", "--vary", advice, "--json"))
    assert (found["s"], found["y [kg]"]) == (["coal, lignite", "coal", "wet wood"], [-0.5, -1, 1])
