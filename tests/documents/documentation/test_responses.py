"""How flows answer parameters, their intervals, and conversion notes. The figures are worked by hand."""

import re
from xml.etree import ElementTree

import pytest

import lci
from lci.documents.documentation.responses import responses
from tests.documents.documentation.reading import files, missing, text_of

SVG = "{http://www.w3.org/2000/svg}"


def hay(x, *formulas, **more):
    outputs = [
        {"flow": f"Flow {name}", "kind": "waste", "formula": f"({formula}) * reference", "unit": "kg"}
        for name, formula in zip("ABCDEFGH", formulas, strict=False)
    ]
    reference = {"flow": "Hay", "unit": "kg"}
    parameters = {"x": {"adjustable": True, **x}}
    return lci.Process(name="Hay", reference=reference, parameters=parameters, outputs=outputs, **more)


def markdown(process, overrides=None, **options):
    return files(process, overrides, formats=["md"], **options)


def test_flows_that_change_alike_share_a_row_and_a_zero_flow_shows_amounts():
    assert not missing(
        markdown(hay({"value": 4}, "1 / x", "7 / x", "x * x", "3", "max(0, x - 4)", "-x")),
        "x, from 2 to 6",
        "Flow A; Flow B −33.3% at 6 +100% at 2",
        "Flow C −75% at 2 +125% at 6",
        "Flow F −50% at 6 +50% at 2",
        "Flow E 0 kg at 2 2 kg at 6",
        "Figure 2: Sensitivity to x",
    )


def test_the_range_is_around_the_documents_value_and_within_what_is_allowed():
    process = hay({"value": 4, "max": 12}, "x")
    assert not missing(markdown(process, {"x": 10}), "x, from 5 to 12", "−50% at 5 +20% at 12")


def test_the_curve_has_a_gap_where_values_are_refused():
    process = hay({"value": 4}, "x", constraints=[{"require": "or(x < 4.55, x > 4.95)", "message": "No."}])
    chart = list(responses(lci.calculate(process)))[-1]
    lines = ElementTree.fromstring(chart.drawing.svg).findall(f"{SVG}polyline[@stroke-width='1.5']")
    before, after, _legend = (
        [tuple(map(float, p.split(","))) for p in line.get("points").split()] for line in lines
    )
    assert (len(before), len(after)) == (26, 11)  # 2 to 4.5, and 5 to 6, in steps of 0.1
    (left, bottom), (right, top) = before[0], after[-1]
    assert top < bottom
    assert after[0] == pytest.approx((left + 0.75 * (right - left), bottom + 0.75 * (top - bottom)), abs=0.02)


@pytest.mark.parametrize(
    ("x", "formula", "phrase"),
    [
        ({"value": 0}, "1 + x", "x, from 0 to 1"),
        ({"value": 3, "min": 3, "max": 3}, "x", "No flow changes."),
        ({"value": 1e-200}, "x", "+50% at 1.500E-200"),
        ({"value": 400}, "exp(x)", "Flow A 7.226E+86 kg at 200"),
        ({"value": 1, "choices": {"only": 1}}, "x", "over its 1 choice"),
    ],
)
def test_odd_parameters_get_an_answer(x, formula, phrase):
    assert not missing(markdown(hay(x, formula)), phrase)


def test_intervals_are_those_of_the_distribution():
    process = hay(
        {"value": 15, "uncertainty": {"distribution": "uniform", "min": 10, "max": 20}}, "2 * x", "5"
    )
    text = text_of("md", markdown(process)["md"]).partition("Uncertainty of the Flows")[2].partition("95%")[0]
    numbers = [float(number) for number in re.findall(r"[\d.]+", text.partition("Flow A")[2])]
    assert numbers == pytest.approx([30, 30, 20.5, 39.5], abs=0.15)
    assert "Flow B" not in text
    assert missing(markdown(process, {"x": 12}), "Uncertainty of the Flows")


@pytest.mark.parametrize(
    ("unit", "wanted", "note"),
    [
        ("lb", "kg", "Converted with 1 lb = 0.4535924 kg."),
        ("gal/acre", "L/ha", "1 gal = 3.785412 L and 1 ha = 2.471054 acre (a factor of 9.353956)"),
        ("kg/bu", None, "1 bu = 25.40117 kg (a factor of 0.03936826)"),
        ("degC", "K", "an offset of 273.15"),
    ],
)
def test_a_conversion_is_told_in_single_units(unit, wanted, note):
    parameters = {"x": {"value": 2, "unit": unit}, "y": {"formula": "x", "unit": wanted}}
    process = lci.Process(
        name="Hay", reference={"flow": "Hay", "unit": "kg"}, parameters=parameters, units={"bu": "56 lb"}
    )
    assert not missing(markdown(process), note)


def test_intervals_say_how_many_draws_broke_a_constraint():
    spread = {"distribution": "uniform", "min": 10, "max": 20}
    process = hay(
        {"value": 12, "uncertainty": spread}, "x", constraints=[{"require": "x < 15", "message": "No."}]
    )
    text = text_of("md", markdown(process)["md"]).partition("Uncertainty of the Flows")[2]
    assert "14.9" in text
    assert "again" in text
