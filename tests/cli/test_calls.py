"""Calls that went wrong with older versions of our dependencies. CI also runs these at the lowest ones."""

import os
from types import SimpleNamespace

import pytest

from lci.cli import main


@pytest.mark.parametrize("command", ["calc", "build", "diff corn-grain-harvest", "export corn-grain-harvest"])
def test_a_missing_argument_is_named(cli, command):
    run = cli(*command.split())
    assert (run.status, "Missing" in run.err) == (2, True)


def test_sensitivity_to_a_parameter_without_a_range(cli, write):
    write("""
        name: Kiln
        reference: {flow: Lime, amount: 1, unit: kg}
        parameters: {dust: {value: 3, unit: g}}
        outputs: [{flow: "Dust (PM10) [Particles to air]", formula: dust, unit: kg}]
    """)
    run = cli("sensitivity", "process.yaml")
    assert (run.status, "dust" in run.out) == (0, True)


def test_a_wildcard_that_typer_expands_is_no_loose_unit(write, tmp_path, monkeypatch, capsys):
    """On Windows the shell passes a wildcard on as it is."""
    write("name: Kiln\nreference: {flow: Lime, amount: 1 kg}\nparameters: {leak: {value: 1}}\n", "kiln.yaml")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("typer.core.os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr("sys.argv", ["lci", "calc", "--set", "leak=2", "k*.yaml"])
    with pytest.raises(SystemExit) as stop:
        main()
    assert not stop.value.code
    assert "leak = 2 (set)" in capsys.readouterr().out


def test_a_shared_parameter_that_only_a_supplier_has_can_be_set(write, cli):
    write(
        "name: Top\nreference: {flow: A, amount: 1 kg}\ninputs: [{flow: B, kind: product, amount: 2 kg}]",
        "top.yaml",
    )
    write(
        """
        name: Supplier
        reference: {flow: B, amount: 1 kg}
        parameters: {leak: {value: 2, unit: g, shared: true}}
        outputs: [{flow: "CO2 [air]", formula: leak, unit: g}]
        """,
        "supplier.yaml",
    )
    out = cli("calc", "top.yaml", "--upstream", "--set", "leak=3").out
    assert "leak = 3 g (set)" in out
    assert "6 g CO2" in out
