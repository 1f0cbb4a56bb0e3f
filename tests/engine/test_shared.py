"""Shared parameters and included files. The numbers are invented."""

import numpy as np
import pytest

import lci
from lci.model import is_include_file

CONSTANTS = """\
units: {drum: 200 L}
parameters:
  leak: {value: 2%, uncertainty: {distribution: uniform, min: 1, max: 3}, source: Survey}
sources: {Survey: A made-up survey.}
"""
TOP = """\
name: Top
include: [constants.yaml]
reference: {flow: Heat, amount: 1, unit: kg}
inputs: [{flow: Gas, kind: product, amount: 2, unit: kg}]
outputs: [{flow: Leaked, kind: elementary, formula: leak * reference, unit: kg}]
scenarios: {high: {leak: 5}}
"""
WELL = """\
name: Well
reference: {flow: Gas, amount: 1, unit: kg}
parameters:
  Leak: {value: 2%, shared: true, uncertainty: {distribution: uniform, min: 1, max: 3}}
outputs: [{flow: Leaked, kind: elementary, formula: leak * reference, unit: kg}]
"""


@pytest.fixture
def linked(write):
    def link(top=TOP, well=WELL, constants=CONSTANTS):
        write(constants, "constants.yaml")
        return lci.link(lci.load(write(top, "top.yaml")), [lci.load(write(well, "well.yaml"))])

    return link


def test_one_value_serves_every_process(linked):
    system = linked()
    for overrides, scenario, expected in [
        ({}, None, 0.06),
        ({"LEAK": 1}, None, 0.03),
        ({"well.leak": 4}, None, 0.12),
        ({}, "high", 0.15),
    ]:
        assert lci.calculate(system, overrides, scenario=scenario)["Leaked"] == pytest.approx(expected)
    assert lci.sweep(system, {"leak": np.array([1.0, 10])})["Leaked"] == pytest.approx([0.03, 0.3])


def test_it_is_drawn_once(linked):
    draws = lci.simulate(linked(), n=4000, seed=1).draws["Leaked"]
    assert np.std(draws) == pytest.approx(3 * 0.02 / 12**0.5, rel=0.03)  # apart, it would be sqrt(5) for 3


def test_a_process_that_does_not_share_keeps_its_own(linked):
    system = linked(TOP.replace("include: [constants.yaml]", "parameters: {leak: {value: 10%}}"))
    assert lci.calculate(system, {"leak": 20, "well.leak": 1})["Leaked"] == pytest.approx(0.22)


def test_one_that_is_only_upstream_goes_by_its_bare_name(linked):
    top = TOP.replace("include: [constants.yaml]\n", "").partition("outputs")[0]
    assert lci.calculate(linked(top), {"leak": 5})["Leaked"] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("old", "new", "what"),
    [("2%", "2.5%", "value"), ("max: 3", "max: 4", "uncertainty"), ("2%", "2 ppm", "unit")],
)
def test_copies_that_disagree_are_refused(linked, old, new, what):
    with pytest.raises(lci.DataError, match=rf"well\.yaml:4: .* differs from that of top in its {what}"):
        linked(well=WELL.replace(old, new))


def test_an_included_file_brings_units_and_sources_and_is_no_process(linked, tmp_path):
    top = linked().process
    assert (top.units, top.source("survey").text) == ({"drum": "200 L"}, "A made-up survey.")
    assert top.location.inputs == (tmp_path / "constants.yaml",)
    assert [is_include_file(tmp_path / name) for name in ("constants.yaml", "top.yaml")] == [True, False]


def test_a_file_that_is_reached_twice_counts_once(linked, write):
    write("include: constants.yaml", "more.yaml")
    assert list(
        linked(TOP.replace("[constants.yaml]", "[more.yaml, constants.yaml]")).process.parameters
    ) == ["leak"]


@pytest.mark.parametrize(
    ("top", "constants", "message"),
    [
        (
            TOP,
            CONSTANTS + "include: [top.yaml]",
            r"constants.yaml:5: .*top.yaml -> constants.yaml -> top.yaml",
        ),
        (TOP, CONSTANTS.replace("value: 2%", "value: 2 per cent"), r"constants.yaml:3: parameter 'leak'"),
        (
            TOP,
            CONSTANTS + "outputs: []",
            r"constants.yaml:5: .*holds only parameters, units, sources and system",
        ),
        (TOP + "parameters: {Leak: {value: 1}}", CONSTANTS, r"constants.yaml:3: .*top.yaml too"),
        (
            TOP.replace("constants.yaml", "none.yaml"),
            CONSTANTS,
            r"top.yaml:2: .*there is no file 'none.yaml'",
        ),
        (TOP.replace("constants", "../constants"), CONSTANTS, r"top.yaml:2: .*outside"),
        (
            TOP,
            CONSTANTS.replace("sources", "  x: {formula: reference, unit: kg}\nsources"),
            "is shared, but uses",
        ),
    ],
)
def test_a_mistake_gets_one_message_in_its_own_file(linked, top, constants, message):
    with pytest.raises(lci.DataError, match=message) as error:
        linked(top, constants=constants)
    assert len(error.value.problems) == 1
