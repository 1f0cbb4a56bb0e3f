"""Packages that were edited elsewhere, or have gaps: the amount is right, or an open point says why not."""

import pytest

import lci
from tests.exchange.packages import (
    computed,
    edited,
    emitting,
    exchange,
    flow,
    given,
    imported,
    json_ld,
    process,
    ref,
    without_copy,
)
from tests.exchange.test_foreign_amounts import changed_case, physical
from tests.exchange.test_notation import BOILER, GAS

FILTER = """
name: Filter
reference: {flow: Air, amount: 1, unit: kg}
parameters: {share: {value: 0.5, max: 1}, m: {value: 10, unit: lb}}
constraints: [{require: share < 0.9, message: too much}, {require: share > 0, message: too little}]
outputs:
  - {flow: "CO2 [air]", formula: m / 2.2, unit: kg}
  - {flow: "CO [air]", formula: share * m, unit: kg}
"""


def change(package, key, name, **fields):
    """Edits the parameter or exchange of that name."""

    def edit(found):
        (entry,) = [entry for entry in found[key] if entry.get("flow", entry)["name"] == name]
        entry.update(fields)

    return imported(edited(package.path, edit))


@pytest.mark.parametrize("to", ["openlca", "gabi"])
def test_a_basis_comes_back_without_the_stored_copy_unless_it_was_converted(export, to):
    package = export(
        emitting('flow: "Methane [air]", unit: kg CO2e', 'flow: "N2O [air]", unit: kg N2O-N'), to
    )
    back, _ = imported(without_copy(package.path))
    assert [(f.amount, f.unit) for f in back.outputs] == [
        (1, "kg CO2e"),
        (pytest.approx(44.013 / 28.014, rel=1e-4), "kg"),
    ]
    assert "CO2e" in package.notices


def fuelled(tmp_path, dust, system):
    """Milling has its own ef of 3, and takes 1 kg from Growing, which releases the global ef of 2."""
    grower = process(number=101, name="Growing") | {
        "exchanges": [exchange(3, isQuantitativeReference=True), exchange(2, 2, amountFormula="ef")]
    }
    bran = exchange(3, isInput=True, internalId=2, defaultProvider=ref(101))
    package = json_ld(
        tmp_path,
        process(bran, exchange(2, None, amountFormula=dust), parameters=[given("ef", 3)]),
        grower,
        parameters=[ref(200) | given("ef", 2), ref(201) | computed("tenfold", "10 * ef")],
        product_systems=[ref(300) | {"refProcess": ref(100), **system}],
    )
    result = lci.import_file(package, tmp_path / "in")
    growing, milling = map(lci.load, result.files)
    return lci.link(milling, [growing]), result


def test_a_global_parameter_keeps_its_name_beside_an_own_one(tmp_path):
    system, _ = fuelled(tmp_path, "tenfold + ef", {})
    assert lci.calculate(system, {"ef": 5})["Dust"] == 50 + 3 + 5


def test_a_scenario_sets_a_hidden_global_parameter_upstream(tmp_path):
    sets = [{"name": "high", "isBaseline": False, "parameters": [{"name": "ef", "value": 5}]}]
    system, result = fuelled(tmp_path, "ef", {"parameterSets": sets})
    assert (lci.calculate(system, scenario="high")["Dust"], result.open_points) == (3 + 5, ())


def test_a_flow_that_a_product_system_leaves_unlinked_is_reported(tmp_path):
    _, result = fuelled(tmp_path, "ef", {"processes": [ref(100)]})
    assert "leaves 'Bran' unlinked, but --upstream links it" in result.notices[0]


def test_factors_that_openlca_would_apply_otherwise_are_open_points(tmp_path):
    turned = process(exchange(3), exchange(2), **physical((1, 0.25), (3, 0.75)))
    turned["exchanges"][0]["isInput"] = True
    assert "but openLCA applies none" in imported(json_ld(tmp_path, turned))[0].open_points[0]
    twice = changed_case("allocation-row-missing.zip", tmp_path, ('"internalId": 4', '"internalId": 3'))
    assert "Two exchanges have the number 3" in imported(twice)[0].open_points[0]


@pytest.mark.parametrize(
    ("written", "amount"),
    [
        ("<referenceToVariable>x</referenceToVariable><meanAmount>600</meanAmount>", 600),
        ("<meanAmount>1,600</meanAmount>", 0),
        ("", 0),
    ],
)
def test_an_amount_that_cannot_be_read_does_not_cost_the_process(tmp_path, written, amount):
    found, _ = imported(
        changed_case("declared-per-tonne.zip", tmp_path, ("<meanAmount>600</meanAmount>", written))
    )
    (point,) = found.open_points
    assert (lci.calculate(found)["Mill fume"], "'Mill fume'" in point) == (amount, True)


def test_a_parameter_without_a_value_leaves_the_stored_amounts(tmp_path):
    milling = process(exchange(2, 6, amountFormula="2 * a"), parameters=[given("a", "three")])
    found, _ = imported(json_ld(tmp_path, milling))
    assert (lci.calculate(found)["Dust"], len(found.open_points)) == (6, 2)


@pytest.mark.parametrize(("share", "points"), [(0.95, ["'share < 0.9'"]), (2, ["'share < 0.9'", "max: 1"])])
def test_a_value_edited_past_a_limit_costs_only_that_limit(export, share, points):
    back, notices = change(export(FILTER), "parameters", "share", value=share)
    assert (back.check_units, [c.require for c in back.constraints]) == (True, ["share > 0"])
    assert all(text in point for text, point in zip(points, back.open_points, strict=True))
    assert ("keeps the edits made to share since" in notices, "out of date" in notices) == (True, False)


@pytest.mark.parametrize(("name", "points"), [("Carbon monoxide", 1), ("Carbon dioxide", 0)])
def test_a_warning_stands_unless_its_own_formula_was_edited(export, name, points):
    back, _ = change(export(FILTER), "exchanges", name, amountFormula="m * 0.45359237")
    assert len(back.open_points) == points


def test_a_switch_table_outlasts_an_edited_formula(export):
    back, _ = change(export(BOILER), "exchanges", "Lead", amountFormula="gas * 1e-6")
    assert (back.check_units, back.parameters["ef"].lookup.values, back.open_points) == (
        False,
        (1.6, 0.8),
        (),
    )
    assert lci.calculate(back, scenario="measured")["NOx"] == pytest.approx(0.0004 * GAS)


def test_a_conversion_to_the_databases_flow_and_a_mismatch_with_it_are_reported(export, tmp_path):
    air = {"category": "Elementary flows/Emission to air/unspecified"}
    database = json_ld(tmp_path, flows=[flow(50, "Ammonia, as N") | air, flow(51, "Methane") | air])
    package = export(emitting('flow: "NH3 [air]", unit: kg', 'flow: "CH4 [air]", unit: MJ'), flows=database)
    assert "'NH3 [air]' times 0.82" in package.notices
    assert "in your database has another dimension" in package.notices
