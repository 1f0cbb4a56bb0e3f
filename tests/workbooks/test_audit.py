"""A workbook's formula against its units. Expected values are the plain arithmetic, worked out by hand."""

import pytest

import lci
from lci.formula import parse
from lci.model import process_from_data
from lci.units import UnitSystem
from lci.workbooks.audit import Audit

INPUTS = {
    "dust": (500, "g"),
    "ash": (2, "kg"),
    "coal": (10, "lb"),
    "fuel": (4, "gal"),
    "loss": (5, "%"),
    "warm": (25, "°C"),
    "cold": (5, "°C"),
    "hot": (212, "°F"),
    "years": (2, "yr"),
    "share": (0.5, "fraction"),
    "per_kilo": (1000, None),
}


def audited(formula, unit):
    """The audit's result, and what lci calculates from its text."""
    inputs = INPUTS | {"reference": (1, "MJ")}
    audit = Audit(
        UnitSystem(), {n: u for n, (_, u) in inputs.items()}, {n: v for n, (v, _) in inputs.items()}
    )
    found = audit.formula(parse(formula), unit)
    parameters = {name: {"value": value, "unit": own} for name, (value, own) in INPUTS.items()}
    parameters["x"] = {"formula": found.text, "unit": unit}
    data = {"name": "P", "reference": {"flow": "Heat", "unit": "MJ"}, "parameters": parameters}
    result = lci.calculate(process_from_data(data))
    assert found.disagreement or not result.notices
    return found, result.values["x"]


@pytest.mark.parametrize(
    ("formula", "unit", "text", "value"),
    [
        ("dust / 1000", "kg", "dust", 0.5),
        ("dust * 10^(-3) * 44 / 12", "kg", "dust * 44 / 12", 1.833333),
        ("coal * 0.4536", "kg", "coal", 4.536),
        ("dust / 1000 + ash", "kg", "dust + ash", 2.5),
        ("(dust / 1000 + coal * 0.4536) * share", "kg", "(dust + coal) * share", 2.518),
        ("ash * (1 - loss / 100) * (1 + loss / 100)", "kg", "ash * (1 - loss) * (1 + loss)", 1.995),
        ("ash * (100 - loss) / 100", "kg", "ash * (100% - loss)", 1.9),
        ("if(dust > 400, ash, 3)", "kg", "if(dust > 400 [g], ash, 3 [kg])", 2),
        ("round(dust / 1000 + 0.2)", "kg", "round((dust + 0.2 [kg]) / 1 [kg]) * 1 [kg]", 1),
        ("fuel * 3.79", "L", "fuel * 3.79 [L/gal]", 15.16),
        ("dust / per_kilo", "kg", "dust / per_kilo * 1 [kg/g]", 0.5),
        ("share * 3", "MJ", "share * 3 * 1 [MJ]", 1.5),
        ("(1 + loss / 100)^years", None, "(1 + loss)^(years / 1 [yr])", 1.1025),
        ("warm - cold", "K", "warm - cold", 20),
        ("warm + 273.15", "K", None, 298.15),
        ("(hot - 32) * 5 / 9", "°C", None, 100),
    ],
)
def test_a_formula_that_agrees_with_its_units(formula, unit, text, value):
    found, calculated = audited(formula, unit)
    assert (found.text, found.disagreement, found.remarks) == (text or found.text, None, ())
    assert calculated == pytest.approx(value, rel=5e-5)


@pytest.mark.parametrize(
    ("formula", "unit", "value", "said"),
    [
        (
            "dust * share",
            "kg",
            250,
            "g for kg without converting. The workbook gives 250 kg, and the units give 0.25",
        ),
        ("ash * 20", "g", 40, "If 20 stands for g/kg, that is right. If not, correct"),
        ("ash * fuel / 10^6", "kg", 8e-6, "it gives kg*gal, not kg"),
        ("dust + ash", "kg", 502, "The workbook gives 502 kg, and the units give 2.5 kg"),
        ("ash * loss", "kg", 10, "The workbook gives 10 kg, and the units give 0.1 kg"),
        ("ash * (1 - loss)", "kg", -8, "The workbook gives -8 kg, and the units give 1.9 kg"),
        ("if(share > 0, ash, dust)", "kg", 2, "it takes g for kg"),
        ("ash * fuel / 1000", "kg", 0.008, "it gives kg*gal, not kg"),
    ],
)
def test_the_workbooks_number_is_kept_against_its_units(formula, unit, value, said):
    found, calculated = audited(formula, unit)
    assert said in found.disagreement
    assert calculated == pytest.approx(value, rel=1e-12)


def test_a_typed_factor_gets_the_unit_that_it_must_have():
    found, calculated = audited("fuel * 10.2", "kg")
    assert (found.text, found.remarks) == ("fuel * 10.2 [kg/gal]", ("10.2 is taken to be in kg/gal.",))
    assert (found.disagreement, calculated) == (None, 40.8)


def test_a_difference_does_not_magnify_a_rounded_conversion():
    assert audited("coal * 0.4536 - 4.535", "kg")[1] == pytest.approx(0.001, rel=1e-9)
