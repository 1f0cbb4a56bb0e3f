import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lci
from lci.engine import as_calculator
from tests.samples import HAY, HAY_DIESEL, hay


def worked_out(formula, unit=None, **inputs):
    parameters = {}
    for name, text in inputs.items():
        number, _, own = text.partition(" ")
        parameters[name] = {"value": number, "unit": own or None}
    parameters["answer"] = {"formula": formula, "unit": unit}
    process = lci.Process(name="Sum", reference={"flow": "Thing", "unit": "kg"}, parameters=parameters)
    return lci.calculate(process).parameters["answer"]


@pytest.mark.parametrize(
    ("formula", "unit", "inputs", "expected"),
    [
        ("a + b", "g", {"a": "1 kg", "b": "1 lb"}, 1453.59237),
        ("if(a > b, 1, 2)", None, {"a": "1 t", "b": "999 kg"}, 1),
        ("max(a, b, 0)", "kg", {"a": "1 t", "b": "999 kg"}, 1000),
        ("if(a > 0, a, 0)", "g", {"a": "2 kg"}, 2000),
        ("0", "kg", {}, 0),
        ("a * (1 - loss)", "kg", {"a": "2 kg", "loss": "25 %"}, 1.5),
        ("a / b", "%", {"a": "1 g", "b": "1 kg"}, 0.1),
        ("exp(a / b)", None, {"a": "1 t", "b": "1000 kg"}, 2.718281828459045),
        ("sqrt(a)", "m", {"a": "1 ha"}, 100),
        ("a^(1/3)", "cm", {"a": "8 L"}, 20),
        ("a^b", None, {"a": "50 %", "b": "200 %"}, 0.25),
        ("ceil(a / b)", None, {"a": "2.1 t", "b": "1000 kg"}, 3),
        ("ceil(a / b)", "pieces", {"a": "2.1 t", "b": "1000 kg/piece"}, 3),
        ("round(a)", "kg", {"a": "2.6 t"}, 3000),
        ("a mod b", "kg", {"a": "1 t", "b": "300 kg"}, 100),
        ("sin(a)", None, {"a": "30 deg"}, 0.5),
        ("a", "K", {"a": "68 °F"}, 293.15),
        ("a - b", "K", {"a": "30 °C", "b": "68 °F"}, 10),
        ("a - b", "K", {"a": "86 °F", "b": "20 °C"}, 10),
        ("a + b", "°F", {"a": "68 °F", "b": "10 K"}, 86),
        ("b + a", "°C", {"a": "68 °F", "b": "10 K"}, 30),
        ("c * (a - b)", "kJ", {"a": "86 °F", "b": "68 °F", "c": "4 kJ/K"}, 40),
        ("if(a > b, 1, 2)", None, {"a": "30 °C", "b": "80 °F"}, 1),
        ("avg(a, b)", "°C", {"a": "30 °C", "b": "68 °F"}, 25),
    ],
)
def test_units_convert_within_formulas(formula, unit, inputs, expected):
    assert worked_out(formula, unit, **inputs) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("formula", "unit", "inputs", "message"),
    [
        ("a + 1", "kg", {"a": "1 kg"}, "Give the number its own unit"),
        ("if(a > b, 1, 2)", None, {"a": "1 kg", "b": "1 m"}, "cannot be compared with"),
        ("ln(a)", None, {"a": "1 kg"}, "needs a pure number"),
        ("a^b", "kg", {"a": "1 kg", "b": "1"}, "exponent must be a plain number"),
        ("round(a * 2)", "kg", {"a": "1 kg"}, "depends on the unit"),
        ("a * 2", "°C", {"a": "20 °C"}, "cannot be multiplied or divided"),
        ("a + b", "°C", {"a": "20 °C", "b": "5 °C"}, "cannot be added to"),
        ("a - b", "°C", {"a": "20 °C", "b": "5 °C"}, "a difference"),
        ("a - b", "K", {"a": "20 °C", "b": "5 K"}, "could be a temperature or a difference"),
        ("-a", "K", {"a": "20 °C"}, "cannot take a temperature"),
        ("a", "USD", {"a": "1 EUR"}, "gives EUR, not USD"),
    ],
)
def test_formulas_whose_meaning_depends_on_the_unit_are_refused(formula, unit, inputs, message):
    with pytest.raises(lci.DataError, match=message):
        worked_out(formula, unit, **inputs)


MASSES = {"kg": 1, "g": 1e-3, "t": 1e3, "lb": 0.45359237, "oz": 0.028349523125}


@given(st.lists(st.sampled_from(sorted(MASSES)), min_size=4, max_size=4))
def test_the_units_that_inputs_are_written_in_do_not_matter(units):
    inputs = {
        name: f"{kg / MASSES[unit]!r} {unit}" for name, kg, unit in zip("abc", (2, 3, 5), units, strict=False)
    }
    found = worked_out("sqrt(a * b + c^2) * (a - c) / max(b, c)", units[3], **inputs)
    assert found * MASSES[units[3]] == pytest.approx(31**0.5 * -3 / 5, rel=1e-12)


def test_overrides_go_on_top_of_a_scenario(write):
    process = lci.load(write(HAY))
    assert lci.calculate(process, scenario="Drought")["Diesel"] == pytest.approx(HAY_DIESEL * 2500 / 1500)
    result = lci.calculate(process, {"CUTS": np.int64(4)}, scenario="drought")
    assert result["Diesel"] == pytest.approx(HAY_DIESEL * 2 * 2500 / 1500)
    assert result.overrides == {"hay_yield": 1500, "cuts": 4}


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--set", "hay_yeild=1"], 2, "Did you mean 'hay_yield'?"),
        (["--set", "fuel_per_year=1"], 2, "is computed by a formula"),
        (["--set", "hay_yield"], 2, "write NAME=VALUE"),
        (["--set", "cuts=1", "--set", "CUTS=2"], 2, "twice"),
        (["--scenario", "draught"], 2, "Did you mean 'drought'?"),
        (["--library", "."], 2, "only has an effect with --upstream"),
        (["--set", "hay_yield=0.5"], 1, "hay.yaml:6: parameter 'hay_yield': 0.5 kg/acre-yr is below"),
        (["--set", "hay_yield=3,829"], 1, "more than one way"),
        (["--set", "hay_yield=3 t/ha"], 1, "t/ha cannot be converted to kg/acre-yr"),
        (["--set", "hay_yield=nan"], 1, "where a number belongs"),
        (["--set", "cuts=1e308", "--set", "fuel_per_cut=1e308"], 1, "too large for a number in"),
    ],
)
def test_wrong_overrides(cli, write, arguments, status, message):
    write(HAY, "hay.yaml")
    run = cli("calc", "hay", *arguments)
    assert (run.status, run.out) == (status, "")
    assert message in run.err


def test_a_failure_names_the_formula_and_the_scenario(write):
    process = lci.load(write(hay("    min: 1\n", "", "75 bale", "0 bale")))
    with pytest.raises(
        lci.DataError, match=r":17: scenario 'drought': .*division by zero in 'fuel_per_year / hay"
    ):
        lci.calculate(process, scenario="drought")
    yields = np.full(100_000, 2500.0)
    yields[[70_001, 90_000]] = 0
    with pytest.raises(lci.DataError, match=r"scenario 70,002 \(hay_yield = 0 kg/acre-yr\)"):
        as_calculator(process).run({"hay_yield": yields})


def test_a_flow_that_is_constant_in_one_block_only_is_still_right(write):
    text = hay("amount: 0.2,", "formula: 'if(cuts > 0, reference, 0)',")
    cuts = np.repeat([1.0, 0.0], as_calculator(process := lci.load(write(text))).block_rows)
    assert np.array_equal(as_calculator(process).run({"cuts": cuts})[-1], cuts * 1000)


SWITCHED = """
    name: Switched
    reference: {flow: Thing, unit: kg}
    parameters:
      basis: {value: per_bale, choices: {per_bale: 1, per_area: 2}}
      area: {value: 2}
    constraints:
      - {require: "or(basis = per_bale, area > 0)", message: Per area needs an area.}
    outputs:
      - {flow: Dust, kind: elementary, formula: "if(basis = per_bale, 3, 8 / area) * reference", unit: kg}
"""


def test_switches_and_constraints(write):
    process = lci.load(write(SWITCHED))
    assert [lci.calculate(process, {"basis": b})["Dust"] for b in ("per_bale", "PER_AREA", 2, "2")] == [
        3,
        4,
        4,
        4,
    ]
    assert lci.calculate(process, {"area": 0})["Dust"] == 3
    with pytest.raises(lci.DataError, match=r"Write per_bale \(1\) or per_area \(2\)"):
        lci.calculate(process, {"basis": 1.5})
    with pytest.raises(lci.DataError, match=r"Per area needs an area\. Here basis is per_area and area is 0"):
        lci.calculate(process, {"basis": "per_area", "area": 0})


def test_without_unit_checks_arithmetic_is_plain(write):
    process = lci.load(
        write("""
        name: Imported
        check_units: false
        reference: {flow: Coal, amount: 2, unit: t}
        parameters: {share: {value: 5, unit: kg/kg coal}}
        outputs: [{flow: Dust, kind: elementary, formula: share * reference + 1, unit: g}]
        """)
    )
    assert lci.calculate(process, {"share": "6 kg/kg coal"})["Dust"] == 13
    with pytest.raises(lci.DataError, match="check_units: false"):
        lci.calculate(process, {"share": "6 g/kg"})


def test_look_up_sums_repeats_and_refuses_what_is_ambiguous(write):
    result = lci.calculate(
        lci.load(
            write("""
            name: Washing
            reference: {flow: Coal, unit: kg}
            inputs:
              - {flow: Coal, kind: product, amount: 1.2, unit: kg}
            outputs:
              - {flow: "Lead [Heavy metals to air]", amount: 1, unit: kg}
              - {flow: Lead, category: Heavy metals to air, amount: 500, unit: g}
              - {flow: "Lead [Heavy metals to fresh water]", amount: 7, unit: kg}
            """)
        )
    )
    assert result["lead [heavy metals to air]"] == 1.5
    assert result[result.outputs[-1].id] == 7
    assert (result["Coal", "input"], result["Coal", "output"]) == (1.2, 1)
    for name, message in (
        ("Lead", "could be"),
        ("Coal", "could be the input"),
        ("Led", "Did you mean 'Lead'"),
    ):
        with pytest.raises(KeyError, match=message):
            result[name]


def test_a_waste_treatment_has_its_reference_among_the_inputs():
    process = lci.Process(name="Landfill", reference={"flow": "Ash", "unit": "t", "direction": "input"})
    data = lci.calculate(process).to_dict()
    assert ([(flow["flow"], flow["kind"]) for flow in data["inputs"]], data["outputs"]) == (
        [("Ash", "waste")],
        [],
    )


def test_prose_follows_overrides(write):
    summary = r"""summary: >-
      A {{ hay_yield | bale/acre-yr }}, {{ flow("Diesel") | g | 2 digits }},
      {{ cuts * 2 | number }}, \{{ x }} {% y %}"""
    result = lci.calculate(lci.load(write(hay("format: 1", summary))), {"hay_yield": 2000})
    text = result.compiled.prose[result.process.summary].text(result.values)
    assert text == "A 100 bale/acre-yr, 1.4 g, 4, {{ x }} {% y %}"


def test_gas_volumes_at_different_conditions_get_a_notice():
    process = lci.Process(
        name="Gas",
        reference={"flow": "Gas", "unit": "Nm3"},
        outputs=[{"flow": "Leak", "kind": "elementary", "formula": "0.1 * reference", "unit": "scf"}],
    )
    assert "no correction for their reference temperature" in lci.calculate(process).notices[0]


@pytest.mark.long
def test_a_long_chain_of_parameters_needs_no_recursion():
    chain = {f"p{n}": {"formula": f"p{n + 1} + 1"} for n in range(3000)} | {"p3000": {"value": 0}}
    process = lci.Process(name="Chain", reference={"flow": "Thing", "unit": "kg"}, parameters=chain)
    assert lci.calculate(process).parameters["p0"] == 3000
    assert "p3000 = 0" in str(lci.explain(process, "p0"))


def test_a_rise_in_kelvin_is_not_shifted_by_an_override_in_celsius():
    parameters = {"rise": {"value": 40, "unit": "K"}, "air": {"value": 288, "unit": "K"}}
    process = lci.Process(name="Heat", reference={"flow": "A", "unit": "kg"}, parameters=parameters)
    assert lci.calculate(process, {"air": "25 °C", "rise": "9 delta_degF"}).parameters == pytest.approx(
        {"rise": 5, "air": 298.15}
    )
    with pytest.raises(lci.DataError, match="looks like a difference"):
        lci.calculate(process, {"rise": "40 °C"})


def test_a_temperature_conversion_is_explained_whole():
    parameters = {"air": {"value": 20, "unit": "°C"}, "us": {"formula": "air", "unit": "°F"}}
    process = lci.Process(name="Heat", reference={"flow": "A", "unit": "kg"}, parameters=parameters)
    assert "a factor of 1.8 and an offset of 32, from °C to °F" in str(lci.explain(process, "us"))


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda hay: list(lci.calculate(hay)), "use .flows"),
        (lambda hay: lci.calculate(hay, "cuts=2"), "where overrides belong"),
        (lambda hay: lci.calculate(hay, {"cuts [1/d]": 2}), "The unit goes with the value"),
        (lambda hay: lci.calculate("hay"), "lci.load"),
        (lambda hay: lci.link(hay, ["diesel-supply"]), "lci.load"),
    ],
)
def test_wrong_python_calls_get_advice(write, use, message):
    with pytest.raises(lci.UsageError, match=message):
        use(lci.load(write(HAY)))
