"""Variants are exported with the links of their process."""

import pytest

import lci
from tests.exchange.independent import JsonLd
from tests.exchange.simapro_evaluator import SimaPro

TOP = """\
name: Top
reference: {flow: Bread, unit: kg}
parameters: {k: {value: 1}}
scenarios: {a: {k: 2}, b: {k: 3}}
inputs:
  - {flow: Power, kind: product, formula: "k * 1 [kWh]", unit: kWh}
  - {flow: Heat, kind: product, amount: 1 MJ}
"""
BOILER = "name: Boiler\nreference: {flow: Heat, unit: MJ}\ninputs:\n  - "
BREAD = "{flow: Bread, kind: product, amount: 0.1 kg}"


def test_the_nearer_of_two_suppliers_is_taken_by_each_variant(cli, write, tmp_path):
    write(BOILER + "{flow: Power, kind: product, amount: 1 kWh, provider: grid}", "lib/boiler.yaml")
    write("name: Grid\nreference: {flow: Power, unit: kWh}", "lib/grid.yaml")
    write("name: Solar\nreference: {flow: Power, unit: kWh}", "study/solar.yaml")
    options = ["--upstream", "--library", "lib", "--each", "scenario", "--to", "openlca", "-o", "top.zip"]
    assert cli("export", write(TOP, "study/top.yaml"), *options).status == 0
    links = {
        system["refProcess"]["name"]: {
            (k["process"]["name"], k["provider"]["name"]) for k in system["processLinks"]
        }
        for system in JsonLd(tmp_path / "top.zip").all("product_systems")
    }
    tops = ["Top (scenario: a)", "Top (scenario: b)"]
    assert links == {top: {(top, "Solar"), (top, "Boiler"), ("Boiler", "Grid")} for top in tops}


def test_one_provider_cannot_take_from_several_variants(export, write):
    system = lci.link(lci.load(write(TOP, "top.yaml")), [lci.load(write(BOILER + BREAD, "boiler.yaml"))])
    with pytest.raises(lci.UsageError, match="varies top, which supplies its own provider boiler"):
        export(system, each="scenario")


def test_a_variant_that_names_itself_as_provider_is_linked_to_itself(export, write):
    top = lci.load(write(f"{TOP}  - {BREAD[:-1]}, provider: top}}", "top.yaml"))
    for system in export(lci.link(top), each="scenario").all("product_systems"):
        (link,) = system["processLinks"]
        assert link["provider"] == link["process"] == system["refProcess"]


def test_a_flow_that_is_cut_off_is_not_taken_from_another_variant(write, tmp_path):
    lci.export(lci.load(write(f"{TOP}  - {BREAD}")), tmp_path / "top.csv", to="simapro", each="scenario")
    assert SimaPro(tmp_path / "top.csv").inventory()["Bread (cut off)", "kg"] == pytest.approx(-0.1)
