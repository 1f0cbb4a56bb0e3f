import subprocess
import sys

import numpy as np
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lci
from lci.analysis.axes import Span
from lci.units import Conversion

CORN = "corn-grain-harvest"


def test_dust_is_the_emission_factor_over_the_yield_in_every_block():
    yields = np.linspace(2000, 6000, 600_001)
    table = lci.sweep(lci.load(CORN), {"corn_yield_y": yields})
    assert len(table) == len(yields)
    np.testing.assert_allclose(table["Dust (PM10)"], 5.8 * 0.45359237 / yields, rtol=1e-14)


def test_a_constant_flow_is_a_read_only_view_of_full_length(mill):
    dust = lci.sweep(mill, {"rate": np.arange(1, 1001)})["Dust"]
    assert (dust.shape, dust.strides, dust.flags.writeable, dust[-1]) == ((1000,), (0,), False, 20)


def test_a_flow_that_starts_to_vary_in_a_later_block_is_right_throughout(model):
    x = np.arange(600_000.0)
    table = lci.sweep(model("if(x < 590000; 7; x)", x="value: 1"), {"x": x})
    np.testing.assert_array_equal(table["y"], np.where(x < 590_000, 7, x))


def test_results_do_not_share_memory_with_the_input(model):
    x = np.array([1.0, 2.0])
    assert not np.shares_memory(lci.sweep(model("x", x="value: 1"), {"x": x})["y"], x)


def test_arrays_are_paired_and_single_values_hold_in_all_rows(mill):
    table = lci.sweep(mill, {"power": [1, 3], "rate": (10, 20), "filter": "bag"})
    assert table["Electricity"] == pytest.approx([0.1, 0.15])
    assert table["Dust"] == pytest.approx([2, 2])


def test_a_grid_changes_its_last_parameter_fastest(mill):
    table = lci.sweep(mill, {"power": [1, 3], "rate": [10, 20, 40]}, grid=True)
    assert table["Electricity"] == pytest.approx([0.1, 0.05, 0.025, 0.3, 0.15, 0.075])
    assert list(table.parameters["power"]) == [1, 1, 1, 3, 3, 3]


def test_values_may_carry_units_or_be_choices_or_left_out(mill):
    values = {"power [W]": np.array([1000, 4000]), "rate": ["1 kg/min", None], "filter": ["bag", 1]}
    table = lci.sweep(mill, values, scenario="slow")
    assert table["Electricity"] == pytest.approx([1 / 60, 4 / 25])
    assert table["Dust"] == pytest.approx([2, 20])


def test_without_values_the_named_scenarios_run(mill):
    table = lci.sweep(mill)
    assert table.scenarios == ["slow", "clean", "as built"]
    assert table["Electricity"] == pytest.approx([0.08, 0.04, 0.04])
    assert table["Dust"][2] == lci.calculate(mill)["Dust"]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"power": [1, 2], "rate": [5]}, "power has 2 and rate has 1. For every combination, pass grid=True"),
        ({"power": []}, r"shape \(0,\)"),
        ({"power": np.ones((2, 2))}, r"shape \(2, 2\)"),
        ({"power": None}, "found 'None'"),
        ({"power": [True, 2]}, "found 'True' where a number belongs"),
        ({"power": np.array([1j])}, "found '1j'"),
        ({"power": np.ma.masked_equal([1, 2], 2)}, "has masked values"),
        ({"power": [1], "POWER": 2}, "power is given twice"),
        ({"power [kg]": [1]}, "kg cannot be converted to kW"),
        ({"power": [1, np.nan]}, "scenario 2 .*Give a finite number"),
        ({"filter": [1, 3]}, "scenario 2 .*'3' is not a choice"),
        ({"rate": np.r_[np.ones(100_000), 0.5]}, "scenario 100,001 .*below the minimum of 1 kg/h"),
    ],
)
def test_bad_values_are_refused(mill, values, message):
    with pytest.raises(lci.LciError, match=message):
        lci.sweep(mill, values)


def test_a_parameter_that_changes_no_flow_gets_a_notice(mill):
    table = lci.sweep(mill, {"paint": [1, 2], "capture": [0.5, 0.6], "rate": [5, 6]}, grid=True)
    assert table.notices == (
        "paint is varied, but no flow depends on it.",
        "capture is varied, but changes no flow in these scenarios.",
    )


def test_a_change_in_a_single_scenario_is_not_overlooked(model):
    assert not lci.sweep(model("if(x = 77; 2; 1)", x="value: 1"), {"x": np.arange(10_000)}).notices


@pytest.mark.parametrize(
    "formula",
    ["a ^ b", "ipower(a; b + 0.2)", "exp(a / 50) * ln(a) + sin(b)", "if(a > 9; sqrt(a); a ^ 2) / 3"],
)
def test_each_row_equals_calculate_bit_for_bit(model, formula):
    process = model(formula, a="value: 3", b="value: 2")
    a = np.random.default_rng(0).uniform(0.1, 100, 600)
    b = np.resize([2, 0.5, -1, 1, 0, 1.7], 600)
    single = [lci.calculate(process, {"a": one, "b": other})["y"] for one, other in zip(a, b, strict=True)]
    assert list(lci.sweep(process, {"a": a, "b": b})["y"]) == single


@settings(max_examples=25)
@given(st.lists(st.floats(1, 1e5), min_size=1, max_size=5))
def test_a_linked_system_equals_calculate_but_for_rounding(yields):
    system = lci.link(lci.load(CORN), [lci.load("diesel-combustion"), lci.load("diesel-supply")])
    single = [lci.calculate(system, {"Corn_yield_y": own})["Carbon dioxide"] for own in yields]
    assert list(lci.sweep(system, {"Corn_yield_y": yields})["Carbon dioxide"]) == pytest.approx(
        single, rel=1e-14
    )


@given(st.floats(-1e300, 1e300), st.floats(-1e300, 1e300), st.integers(2, 50))
def test_a_range_has_its_exact_ends_and_even_steps(start, stop, count):
    values = Span(start, stop, count, Conversion())[slice(0, count)]
    assert (values[0], values[-1]) == (start, stop)
    tolerance = max(abs(start), abs(stop), 1e-290) * 1e-14
    np.testing.assert_allclose(values, np.linspace(start, stop, count), rtol=0, atol=tolerance)


def test_importing_loads_neither_scipy_nor_matplotlib():
    # Pint looks whether SciPy is there, which loads none of its packages.
    code = "import sys, lci.analysis; sys.exit('scipy.special' in sys.modules or 'matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_python_takes_a_range_as_text_and_gives_rows(mill):
    rows = list(lci.sweep(mill, {"power (W)": "1000:3000:3", "rate": [10, 10, 20]}))
    assert [row["power [kW]"] for row in rows] == [1, 2, 3]
    assert [row["Electricity [kWh]"] for row in rows] == pytest.approx([0.1, 0.2, 0.15])
    with pytest.raises(lci.UsageError, match="as a Python list"):
        lci.sweep(mill, {"rate": "10,20"})


def test_a_fraction_given_for_a_percentage_gets_a_notice(model):
    process = model("a", a="value: 90, unit: '%'")
    assert "If 60 % is meant, write 60" in lci.calculate(process, {"a": 0.6}).notices[0]
    assert "If 75 % is meant" in lci.sweep(process, {"a": [0.5, None, 0.75]}).notices[0]
    assert lci.sweep(process, {"a": [0, 0.5, 50]}).notices == lci.calculate(process, {"a": 0}).notices == ()


@pytest.mark.parametrize("bad", [np.nan, np.inf, 0.5])
@pytest.mark.parametrize("row", [255, 65_791, 65_792, 199_999])
def test_a_bad_value_is_found_anywhere_in_a_long_array(model, bad, row):
    values = np.full(200_000, 2.0)
    values[row] = bad
    with pytest.raises(lci.DataError, match=f"scenario {row + 1:,} "):
        lci.sweep(model("1 / a", a="value: 2, min: 1"), {"a": values})


def test_arrays_with_units_or_a_mask_give_the_right_numbers(mill):
    watts = pint.Quantity(np.array([500.0, 1000.0]), "W")
    assert lci.sweep(mill, {"power": watts})["Electricity"] == pytest.approx([0.01, 0.02])
    masked = np.ma.masked_equal([1, 99], 99)
    assert lci.sweep(mill, {"power": masked.tolist()})["Electricity"] == pytest.approx([0.02, 0.04])
