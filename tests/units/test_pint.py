"""Pint quantities in and out of the Python functions. Expected values are worked out by hand."""

import subprocess
import sys

import numpy as np
import pint
import pytest
from pytest import approx  # noqa: PT013

import lci

POUND = 0.45359237
DRYER = """
    name: Dryer
    reference: {flow: Grain, amount: 1, unit: t}
    parameters:
      fuel: {value: 2, unit: lb/t, uncertainty: {distribution: uniform, min: 1, max: 3}}
      loss: {value: 5, unit: "%"}
      air: {value: 20, unit: degC}
      rise: {value: 5, unit: K}
      radon: {value: 1, unit: kBq}
      price: {value: 1, unit: USD/lb}
      bags: {value: 2, unit: dozen}
      season: {value: 1, unit: yr}
    inputs:
      - {flow: Propane, kind: product, formula: fuel * reference, unit: lb}
      - {flow: Money, kind: product, formula: price * fuel * reference, unit: USD}
      - {flow: Bags, kind: product, formula: bags, unit: dozen}
    outputs:
      - {flow: "Carbon dioxide [air]", formula: 3 * fuel * reference, unit: lb}
      - {flow: "Ammonia [air]", amount: 4, unit: g N}
    """


@pytest.fixture(scope="module", params=["mks", "cgs"])
def registry(request):
    units = pint.UnitRegistry(system=request.param)
    units.define("USD = [money]")
    return units


@pytest.fixture
def dryer(write):
    return lci.load(write(DRYER))


@pytest.mark.parametrize(
    ("name", "number", "unit", "expected"),
    [
        ("fuel", 1, "g/kg", 1 / POUND),
        ("loss", 0.07, "", 7),
        ("air", 68, "degF", 20),
        ("air", 300, "K", 26.85),
        ("rise", 9, "delta_degF", 5),
        ("radon", 1, "microcurie", 37),
        ("price", 1, "USD/kg", POUND),
        ("bags", 36, "", 3),
        ("season", 1, "yr", 365.25 / 365),  # Pint's year is the Julian one
    ],
)
def test_an_override_is_converted_by_its_own_registry(dryer, registry, name, number, unit, expected):
    result = lci.calculate(dryer, {name: registry.Quantity(number, unit)})
    assert result.parameters[name] == approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "unit"), [("fuel", "m"), ("fuel", "A"), ("air", "delta_degC"), ("rise", "degC")]
)
def test_a_quantity_that_does_not_fit_is_refused(dryer, registry, name, unit):
    with pytest.raises(lci.DataError, match=name):
        lci.calculate(dryer, {name: registry.Quantity(5, unit)})


def test_sweeps_take_arrays_lists_and_single_quantities(dryer, registry):
    values = registry.Quantity(np.array([1.0, 2.0]), "kg/t")
    for given in (values, list(values)):
        result = lci.sweep(dryer, {"fuel": given, "loss": registry.Quantity(6, "percent")})
        assert result["Propane"] == approx([1 / POUND, 2 / POUND])
        assert result.parameters["loss"] == approx([6, 6])
        assert result.to_pint(registry)["Propane"].m_as("kg") == approx([1, 2])


def test_a_goal_and_its_range(dryer, registry):
    ends = registry.Quantity(np.array([0.1, 5]), "kg/t")
    for given in (ends, tuple(ends)):
        solution = lci.solve(dryer, vary={"fuel": given}, target={"Carbon dioxide": 6 * registry.kg})
        assert solution.to_pint(registry).m_as("kg/t") == approx(2)


def test_results_as_quantities(dryer, registry):
    amounts = lci.calculate(dryer, impact="gwp100-ar6").to_pint(registry)
    assert amounts["Propane", "input"].m_as("lb") == approx(2)
    assert amounts["Ammonia [air]"].m_as("g") == approx(4)  # and not gram newtons
    assert amounts["Money"].m_as("USD") == approx(2)
    assert amounts["Bags"].m_as("") == approx(24)
    assert amounts["gwp100-ar6"].m_as("lb") == approx(6)
    assert all(isinstance(amount, registry.Quantity) for amount in amounts.values())
    draws = lci.simulate(dryer, n=50).to_pint(registry)["Propane"].m_as("lb")
    assert 1 <= draws.min() < draws.max() <= 3


def test_every_bundled_score_has_a_unit_for_pint(dryer, registry):
    assert len(dict(lci.calculate(dryer, impact="traci-2.1").to_pint(registry))) == 6 + 6


def test_a_currency_that_the_registry_lacks(dryer):
    with pytest.raises(lci.DataError, match="no unit for USD"):
        lci.calculate(dryer).to_pint(pint.UnitRegistry())["Money"]


def test_a_process_in_code(registry):
    process = lci.Process(
        name="Mowing",
        reference=lci.Reference(flow="Hay", amount=2 * registry.t),
        units={"bale": 20 * registry.kg},
        parameters={
            "fuel": lci.Parameter(value=500 * registry.mL, unit="L", max=1 * registry.gal),
            "twine": lci.Parameter(value=3 * registry.ft),
        },
        inputs=[
            lci.Flow(flow="Diesel", kind="product", formula="fuel", unit="L"),
            lci.Flow(flow="Twine", kind="product", formula="twine", unit="inch"),
            lci.Flow(flow="Straw", kind="product", formula="reference", unit="bale"),
            lci.Flow(flow="Oil", kind="product", amount=1 * registry.lb, unit="g"),
        ],
        scenarios={"wet": {"fuel": 750 * registry.mL}},
    )
    result = lci.calculate(process, scenario="wet")
    assert [flow.amount for flow in result.inputs] == approx([0.75, 36, 100, 1000 * POUND])
    assert process.parameters["fuel"].max == approx(3.785411784)


def test_the_equations_of_emission_factors(registry):
    # The median diameter has half of the mass below it.
    assert lci.factors.mass_fraction_below(0.01 * registry.mm, mmd=10, gsd=2) == approx(0.5)


def test_a_command_does_not_load_pint():
    program = (
        "import sys, lci; lci.calculate(lci.load('corn-grain-harvest')); sys.exit('pint' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
