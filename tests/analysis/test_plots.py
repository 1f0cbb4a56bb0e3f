from pathlib import Path
from xml.etree import ElementTree

import pytest

from lci.documents.plots.canvas import _Whole


def texts(name):
    return [element.text.strip() for element in ElementTree.parse(name).iterfind(".//{*}text")]


@pytest.mark.parametrize(
    ("arguments", "labels"),
    [
        ("sweep", ["slow", "as built", "0.08", "base run", "Electricity", "kWh", "Per 1 kg of Flour"]),
        (
            "sweep --vary power=500:900:5W --set rate=5",
            ["power [W]", "700", "With rate = 5 kg/h. The base run lies off the axis, at 2000."],
        ),
        ("sweep --vary power=1:3:3 --vary rate=9,5,7", ["power [kW]", "rate [kg/h]", "kWh"]),
        ("sweep --vary filter --vary loss=0:1:5", ["loss", "filter none", "filter bag", "Dust", "base run"]),
        ("sweep --vary filter --vary rate=40,60 --relative", ["none and bag coincide.", "% change"]),
        ("simulate --vary power=normal(2,0.1) -n 500", ["500 draws, seed 0.", "95% interval", "kWh"]),
        ("sensitivity --flow Electricity", ["power", "rate", "+1", "-1", "parameter lower"]),
    ],
)
def test_charts_are_labelled(cli, mill_file, arguments, labels):
    command, *options = arguments.split()
    assert cli(command, mill_file, *options, "--plot", "a.svg").status == 0
    assert set(labels) <= set(texts("a.svg"))
    assert "Flour" not in texts("a.svg")  # it never changes


@pytest.mark.parametrize(("name", "start"), [("a.svg", b"<?xml"), ("a.PNG", b"\x89PNG")])
def test_a_chart_is_the_same_bytes_on_every_run(cli, mill_file, name, start):
    runs = []
    for _ in range(2):
        cli("sweep", mill_file, "--vary", "power=1:3:3", "--vary", "rate=5,7", "--plot", name)
        runs.append(Path(name).read_bytes())
    assert runs[0] == runs[1]
    assert runs[0].startswith(start)


def test_labels_stay_text(cli, mill_file, write):
    write("scenario,rate\n$5 or $\\frac,5\n_<b>&,6\n玉米,7", "in.csv")
    arguments = ("sweep", mill_file, "--table", "in.csv", "--plot")
    assert cli(*arguments, "a.svg", "--vary", "power=1,2").err == ""
    assert {"$5 or $\\frac", "_<b>&", "玉米"} <= set(texts("a.svg"))
    assert "lacks some letters" in cli(*arguments, "a.png").err


def test_three_parameters_are_refused_before_anything_is_written(cli, mill_file):
    vary = ("--vary", "power=1,2", "--vary", "rate=1,2", "--vary", "filter")
    run = cli("sweep", mill_file, *vary, "--plot", "a.png", "-o", "a.csv")
    assert "one or two varied parameters, not 3" in run.err
    assert not list(Path().glob("a.*"))


@pytest.mark.parametrize(
    ("ticks", "labels"),
    [
        ([0, 2.5, 5], ["0", "2.5", "5.0"]),
        ([0.00075, 0.001], ["7.50E-04", "1.00E-03"]),
        ([1000.001, 1000.002], ["1000.001", "1000.002"]),
        ([-2e7, 0], ["-2E+07", "0"]),
    ],
)
def test_ticks_show_their_whole_number(ticks, labels):
    assert _Whole().format_ticks(ticks) == labels


@pytest.mark.parametrize(("flow", "shown"), [("Electricity", True), ("Dust", False)])
def test_the_sobol_label_stands_only_beside_an_index(cli, mill_file, flow, shown):
    cli("sensitivity", mill_file, "--vary", "power=normal(2,0.1)", "--flow", flow, "--plot", "a.svg")
    assert ("(total Sobol index)" in texts("a.svg")) is shown


def test_a_chart_says_what_its_scores_cover(cli, mill_file):
    cli("sensitivity", mill_file, "--impact", "gwp100-ar6", "--flow", "gwp100-ar6", "--plot", "a.svg")
    assert "Scores are gate to gate." in texts("a.svg")
