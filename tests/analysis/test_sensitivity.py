import json
import math
from contextlib import nullcontext

import pytest

import lci
from lci.engine.watches import NEGATIVE

ANGLE = f"value: 1, uncertainty: {{distribution: uniform, min: {-math.pi}, max: {math.pi}}}"


def test_diesels_elasticity_to_the_yield_is_minus_one():
    effects = lci.sensitivity(lci.load("corn-grain-harvest"))["Diesel Combustion, Mobile Sources, Truck"]
    found = {name: effects[name].elasticity for name in ("Corn_yield_y", "fuel_rate", "pm10_factor")}
    assert found == {"Corn_yield_y": -1, "fuel_rate": 1, "pm10_factor": 0}


@pytest.mark.parametrize(
    ("formula", "x", "elasticity"),
    [
        ("x ^ 2.5", "value: 3", 2.5),
        ("x + 6", "value: -2", -0.5),
        ("exp(x)", "value: 20", 20),
        ("1 - x", "value: 0.99", -99),
        ("1 + (x - 2) ^ 2", "value: 2", 0),
        ("x ^ 3", "value: 1, max: 1", 3),
        ("1 / x", "value: 1, min: 1", -1),
    ],
)
def test_elasticities_match_the_closed_forms(model, formula, x, elasticity):
    found = lci.sensitivity(model(formula, x=x))["y"]["x"].elasticity
    assert found == pytest.approx(elasticity, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize(
    ("formula", "x", "notice"),
    [
        ("if(x > 2; 5; 1)", "value: 2", "jump or bend at x = 2"),
        ("max(x; 2)", "value: 2", "jump or bend at x = 2"),
        ("if(x = 2; 5; 1)", "value: 2, max: 2", "jump or bend at x = 2"),
        ("x", "value: 2, min: 2, max: 2", "x cannot be changed on its own"),
    ],
)
def test_where_there_is_no_slope_there_is_no_elasticity(model, formula, x, notice):
    result = lci.sensitivity(model(formula, x=x))
    assert result["y"]["x"].elasticity is None
    assert notice in result.notices[0]


def test_a_flow_of_zero_has_no_elasticity_but_still_moves(model):
    result = lci.sensitivity(model("x - 2", x="value: 2"))
    effect = result["y"]["x"]
    assert (effect.elasticity, effect.low, effect.high) == (None, pytest.approx(-0.2), pytest.approx(0.2))
    assert not result.notices


def test_the_ishigami_functions_indices(model):
    process = model("sin(a) + 7 * sin(b) ^ 2 + 0.1 * c ^ 4 * sin(a)", a=ANGLE, b=ANGLE, c=ANGLE)
    # The partial variances, by integration.
    a, b, ac = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * 8 / 225
    whole = a + b + ac
    result = lci.sensitivity(process)
    effects = [result["y"][name] for name in "abc"]
    assert [e.first_order * whole for e in effects] == pytest.approx([a, b, 0], abs=0.01 * whole)
    assert [e.total_order * whole for e in effects] == pytest.approx([a + ac, b, ac], abs=0.01 * whole)
    assert result["Good"]["a"].total_order is None
    assert {notice.topic for notice in result.notices} == {NEGATIVE}  # as the function is, in places
    assert "have not settled with n = 4" in lci.sensitivity(process, n=3).notices[-1]


def test_a_single_uncertain_input_causes_all_variance(model):
    effect = lci.sensitivity(model("1e-200 * a", a=ANGLE))["y"]["a"]
    assert (effect.first_order, effect.total_order) == pytest.approx((1, 1), abs=0.005)


def test_an_override_moves_the_point_and_is_not_drawn(model):
    result = lci.sensitivity(model("a + b", a=ANGLE, b=ANGLE), {"a": 3})
    assert (result["y"]["a"].elasticity, result["y"]["a"].total_order) == (0.75, None)
    assert [n for n in result.notices if n.topic != NEGATIVE] == ["a is fixed at 3, and not drawn."]


def test_the_command(cli, mill_file):
    arguments = ("sensitivity", mill_file, "--scenario", "clean", "--set", "capture=0.95", "--flow", "Dust")
    run = cli(*arguments, "--json")
    (dust,) = json.loads(run.out)["flows"]
    found = [(e["parameter"], e["elasticity"], e["low"], e["high"]) for e in dust["effects"]]
    assert found == [pytest.approx(("capture", -19, 2.9, 0)), pytest.approx(("loss", 1, 0.9, 1.1))]
    assert "Sweep the choices of filter" in run.err
    assert "capture 0.95 -19.0000 2.900E+00 0.000E+00" in " ".join(cli(*arguments).out.split())
    assert "loss 1.000 1.000" in " ".join(cli(*arguments, "--vary", "loss=uniform(0,1)").out.split())


SEPARATE = """\
name: Stack
reference: {flow: Heat, amount: 1 MJ}
parameters:
  a: {value: 2 kg, uncertainty: {distribution: uniform, min: 1, max: 3}}
  b: {value: 2 kg, uncertainty: {distribution: uniform, min: 0, max: 4}}
outputs:
  - {flow: "Soot [air]", formula: a, unit: kg}
  - {flow: "Haze [air]", formula: b, unit: kg}
"""


@pytest.mark.parametrize("subject", [lambda process: process, lci.link])
def test_inputs_that_reach_one_flow_each_share_a_score(write, subject):
    """The score is a + b. Their variances are 1/3 and 4/3."""
    method = write("flow,compartment,smog [kg/kg]\nSoot,air,1\nHaze,air,1\n", "method.csv")
    result = lci.sensitivity(subject(lci.load(write(SEPARATE))), impact=method)
    labels = ["Soot", "Haze", result.to_dict()["impacts"][0]["name"]]
    effects = [result[label]["a"] for label in labels]
    assert [effect.elasticity for effect in effects] == [1, 0, 0.5]
    assert [effect.high for effect in effects] == pytest.approx([2.2, 2, 4.2])
    assert [effect.first_order for effect in effects] == pytest.approx([1, 0, 0.2], abs=0.002)
    assert [effect.total_order for effect in effects] == pytest.approx([1, 0, 0.2], abs=0.002)


def test_progress_counts_each_input(write, monkeypatch):
    bars = {}
    monkeypatch.setattr("lci.progress.progress", lambda *bar: nullcontext(bars.setdefault(bar, []).append))
    lci.sensitivity(lci.load(write(SEPARATE)), n=64)
    assert bars == {("Elasticities", 2): [1, 1], ("Sobol indices", 2): [1, 1]}


@pytest.mark.parametrize(
    ("command", "function"),
    [
        ("sensitivity", "distributions.Uncertain.quantiles"),
        ("simulate", "distributions.Uncertain.quantiles"),
        ("simulate", "simulation.Statistics.of"),
    ],
)
def test_draws_that_do_not_fit_in_memory_get_one_line(cli, write, monkeypatch, command, function):
    def refuse(*_):
        raise MemoryError

    monkeypatch.setattr(f"lci.analysis.{function}", refuse)
    run = cli(command, write(SEPARATE))
    assert (run.status, run.err.count("\n"), "Take fewer, with -n" in run.err) == (2, 1, True)


@pytest.mark.parametrize("impact", [None, "gwp100-ar6"])
def test_sobol_indices_of_a_linked_system_are_the_shares_of_its_variance(write, impact):
    """CO2 = 2 * (a + 3 * b + 4 * c * d): a is emitted, b is taken from a fixed maker, c from one with d."""
    spread = "{value: 1 kg, uncertainty: {distribution: uniform, min: 0.5, max: 1.5}}"

    def process(name, parameters, emitted, taken):
        inputs = [f"{{flow: {flow}, kind: product, formula: '{own}', unit: kg}}" for flow, own in taken]
        text = f"""
            name: {name}
            reference: {{flow: {name}, amount: 1 kg}}
            parameters: {{{", ".join(f"{key}: {spread}" for key in parameters)}}}
            inputs: [{", ".join(inputs)}]
            outputs: [{{flow: "Carbon dioxide [air]", formula: '{emitted}', unit: kg}}]
            """
        return lci.load(write(text, f"{name}.yaml"))

    top = process("top", "", "0 [kg]", [("near", "2 [kg]"), ("side", "2 [kg]")])
    suppliers = [
        process("near", "ab", "a", [("fixed", "b")]),
        process("fixed", "", "3 [kg]", []),
        process("side", "c", "0 [kg]", [("far", "c")]),
        process("far", "d", "4 * d", []),
    ]
    effects = lci.sensitivity(lci.link(top, suppliers), impact=impact)[impact or "Carbon dioxide"]
    # In twelfths, the variance of each draw: c and d give 16 each, and 16 / 12 together.
    alone, together = {"near.a": 1, "near.b": 9, "side.c": 16, "far.d": 16}, 16 / 12
    variance = sum(alone.values()) + together
    for name, part in alone.items():
        total = part + (together if part == 16 else 0)
        found = effects[name].first_order, effects[name].total_order
        assert found == pytest.approx((part / variance, total / variance), abs=0.003), name
