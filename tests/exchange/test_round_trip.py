import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lci
from lci.library.folders import bundled_files
from lci.model import process_data
from tests.exchange import packages
from tests.exchange.conftest import MILL
from tests.exchange.packages import edited, imported, without_copy
from tests.support import ROOT

# From the units of the corn and coal processes to those of both formats.
FACTORS = {"kWh": 3.6, "MWh": 3600, "l": 1e-3, "Bq": 1e-3, "t": 1e3, "ha": 1e4}


def changes(process):
    """Every input parameter a tenth lower."""
    inputs = {name: p for name, p in process.parameters.items() if p.value is not None}
    return {name: p.value * 0.9 for name, p in inputs.items()}


def in_reference_units(process, overrides, to):
    factors = FACTORS | ({"t*km": 1e3} if to == "gabi" else {"kg*km": 1e-3})
    return [flow.amount * factors.get(flow.unit, 1) for flow in lci.calculate(process, overrides).flows]


@pytest.mark.parametrize("to", ["openlca", "gabi", "ilcd"])
@pytest.mark.long
def test_corn_and_coal_keep_their_results(export, coal_processes, tmp_path, to):
    originals = {p.uuid: p for p in (lci.load("corn-grain-harvest"), *coal_processes)}
    package = export(list(originals.values()), to)
    if to == "openlca":
        files = {found["@id"]: found for found in package.all("processes")}
    else:
        files = {found.findtext(".//{*}UUID"): found for found in package.processes}
    whole = lci.import_file(package.path, tmp_path / "whole")
    bare = lci.import_file(without_copy(package.path), tmp_path / "bare")
    assert (whole.notices, whole.failures, bare.failures) == ((), (), ())
    assert {p.uuid: process_data(p) for p in map(lci.load, whole.files)} == {
        uuid: process_data(p) for uuid, p in originals.items()
    }
    assert len(bare.files) == 46
    for back in map(lci.load, bare.files):
        original = originals[back.uuid]
        for overrides in ({}, changes(original)):
            expected = pytest.approx(in_reference_units(original, overrides, to), rel=1e-12, abs=0)
            assert in_reference_units(back, overrides, to) == expected
            assert package.amounts(files[back.uuid], **overrides) == expected


@pytest.mark.parametrize("to", ["openlca", "gabi"])
@pytest.mark.parametrize("handle", bundled_files())
def test_a_bundled_process_comes_back_whole(export, handle, to):
    back, notices = imported(export(lci.load(handle), to).path)
    assert (back.handle, process_data(back), notices) == (handle, process_data(lci.load(handle)), "")


def test_without_the_copy_json_ld_still_has_labels_prose_scenarios_and_uncertainty(export, mill):
    back, _ = imported(without_copy(export(mill).path))
    assert back.parameters["dust_factor"].unit == "g/t"
    assert back.parameters["dust_factor"].uncertainty == mill.parameters["dust_factor"].uncertainty
    assert back.documentation.boundary == "The mill releases 0.01 kg/t."
    assert lci.calculate(back, scenario="no filter")["Particulate matter, ≤ 10μm"] == pytest.approx(0.04)


@pytest.mark.parametrize(
    ("to", "dust"), [("openlca", "Particulate matter, ≤ 10μm"), ("gabi", "particles (PM10)")]
)
def test_without_the_copy_allocation_still_applies(export, to, dust):
    back, _ = imported(without_copy(export(lci.load("grain-and-stover"), to).path))
    assert lci.calculate(back)[dust] == pytest.approx(0.0006, rel=1e-5)


def named(entities, name):
    return next(found for found in entities if found.get("flow", found)["name"].startswith(name))


def after(export, change, text=MILL, folder="processes/"):
    return imported(edited(export(text).path, change, folder))


def test_the_order_and_extra_fields_of_a_re_export_are_no_edit(export, mill):
    def as_openlca_writes(process):
        process["exchanges"].reverse()
        process["parameters"].reverse()
        process |= {"tags": [], "library": None}

    back, notices = after(export, as_openlca_writes)
    assert (process_data(back), notices) == (process_data(mill), "")


def test_an_edited_value_wins_and_units_and_prose_stay_live(export):
    back, notices = after(export, lambda p: named(p["parameters"], "dust_factor").update(value=80))
    assert back.check_units
    assert lci.calculate(back)["Dust (PM10)"] == pytest.approx(20)
    assert "{{ released | kg/t }}" in back.documentation.boundary
    assert "keeps the edits" in notices


def test_an_edited_value_wins_over_its_range_and_its_replicates(export):
    back, _ = after(export, lambda p: named(p["parameters"], "dust_factor").update(value=-4))
    assert (lci.calculate(back)["Dust (PM10)"], back.check_units) == (pytest.approx(-1), True)
    text = MILL.replace("value: 75,", "measured: {values: [70, 80]},")
    back, _ = after(export, lambda p: named(p["parameters"], "share").update(value=50), text)
    assert lci.calculate(back)["Dust (PM10)"] == pytest.approx(20)


def test_an_edited_amount_comes_back_in_the_flows_own_unit(export):
    back, _ = after(export, lambda p: named(p["exchanges"], "Electricity").update(amount=360))
    assert (back.inputs[0].amount, back.inputs[0].unit, back.inputs[0].uncertainty.sd) == (100, "kWh", 5)
    back, _ = after(export, lambda p: named(p["parameters"], "reference_flow").update(value=3))
    assert (back.reference.amount, lci.calculate(back)["Dust (PM10)"]) == (3, pytest.approx(30))


@pytest.mark.parametrize(
    ("change", "grams", "without_filter"),
    [
        (lambda p: named(p["parameters"], "released").update(formula="dust_factor * 2"), 80, 80),
        (lambda p: named(p["exchanges"], "Particulate").update(amountFormula="released / 500"), 20, 80),
        (lambda p: named(p["exchanges"], "Particulate").update(amountFormula=None, amount=0.007), 7, 7),
        (lambda p: named(p["parameters"], "released").update(isInputParameter=True, value=6), 6, 6),
        # The same amount at the default values, and only there.
        (lambda p: named(p["parameters"], "released").update(formula="dust_factor / 4"), 10, 10),
    ],
)
def test_an_edited_formula_wins(export, change, grams, without_filter):
    back, notices = after(export, change)
    assert lci.calculate(back)["Dust (PM10)"] == pytest.approx(grams)
    assert lci.calculate(back, scenario="no filter")["Dust (PM10)"] == pytest.approx(without_filter)
    assert (back.reference.unit, back.parameters["dust_factor"].unit, back.check_units) == ("t", "g/t", False)
    assert back.documentation.boundary == "The mill releases 0.01 kg/t."
    assert "check_units is now false" in notices


def test_an_edited_unit_or_side_wins(export):
    def change(process):
        named(process["exchanges"], "Husks").update(unit={"name": "g"}, amount=5, isInput=True)

    husks = after(export, change)[0].inputs[-1]
    assert (husks.name, husks.amount, husks.unit) == ("Husks", 5, "g")


def test_added_removed_and_replaced_flows(export):
    def change(process):
        husks, power = (named(process["exchanges"], name) for name in ("Husks", "Electricity"))
        process["exchanges"].remove(power)
        process["exchanges"].append(power | {"internalId": 7, "amount": 2, "uncertainty": None})
        named(process["exchanges"], "Particulate")["flow"] = husks["flow"]
        process["exchanges"].remove(husks)

    back, _ = after(export, change)
    rows = [(flow.name, flow.amount, flow.unit) for flow in lci.calculate(back).flows]
    assert rows == [("Electricity", 2, "MJ"), ("Flour", 1, "t"), ("Husks", pytest.approx(10), "g")]
    assert back.check_units


def test_edited_text_wins_part_by_part(export, mill):
    def change(process):
        process["name"] = "Roller mill"
        process["processDocumentation"]["technologyDescription"] = "Stones, {{ literally }}."
        named(process["parameters"], "share")["description"] = "[%] Measured anew."

    back, _ = after(export, change)
    assert (back.name, back.uuid) == ("Roller mill", mill.uuid)
    assert back.documentation.technology == "Stones, \\{{ literally }}."
    assert back.parameters["share_of_dust_captured"].description == "Measured anew."
    assert back.documentation.boundary == mill.documentation.boundary
    back, _ = after(export, lambda process: process.update(description="All new."))
    assert (back.summary, back.documentation.boundary) == ("All new.", None)


def test_an_edited_scenario_wins_and_a_missing_product_system_removes_none(export, mill):
    def change(system):
        system["parameterSets"][1]["parameters"][0]["value"] = 50

    back, _ = after(export, change, folder="product_systems/")
    assert lci.calculate(back, scenario="no filter")["Dust (PM10)"] == pytest.approx(20)
    assert after(export, dict.clear, folder="product_systems/")[0].scenarios == mill.scenarios


def test_an_edited_allocation_wins(export):
    def change(process):
        for factor, share in zip(process["allocationFactors"], (0.25, 0.75), strict=True):
            factor.update(formula=None, value=share)

    back, _ = after(export, change, lci.load("grain-and-stover"))
    assert lci.calculate(back)["Dust (PM10)"] == pytest.approx(0.0009 * 0.25)


def test_an_edit_in_ilcd_wins_too(export, mill):
    def change(root):
        root.findall(".//{*}variableParameter")[1].find("{*}meanValue").text = "50"

    back, _ = imported(edited(export(mill, "gabi").path, change))
    assert (lci.calculate(back)["Dust (PM10)"], back.check_units) == (pytest.approx(20), True)


@pytest.mark.parametrize(
    "damage", [{"format": 2}, {"process": {}}, {"scales": {}}, {"process": {"flows": 3}}]
)
def test_a_damaged_copy_is_set_aside(export, damage):
    def change(process):
        copy = json.loads(process["otherProperties"]["lci"])
        process["otherProperties"]["lci"] = json.dumps(copy | damage)

    back, notices = after(export, change)
    assert lci.calculate(back)["Particulate matter, ≤ 10μm"] == pytest.approx(0.01)
    assert "cannot be used" in notices


def test_an_imported_process_goes_back_with_its_ids_properties_and_unit_groups(export, tmp_path):
    units = [
        {**packages.ref(31), "name": "crate", "isRefUnit": True},
        {**packages.ref(32), "name": "pallet", "conversionFactor": 40},
    ]
    package = packages.json_ld(
        tmp_path,
        packages.process(
            packages.exchange(5, 2, internalId=17, unit=packages.ref(32), flowProperty=packages.ref(20))
        ),
        flows=[packages.flow(5, "Apples", properties=((20, 1), (packages.MASS, 18)))],
        flow_properties=[{**packages.ref(20), "name": "Crates", "unitGroup": packages.ref(30)}],
        unit_groups=[{**packages.ref(30), "name": "Packing", "units": units}],
    )
    again = export(imported(package)[0])
    apples = again.exchange("Apples")
    assert (apples["internalId"], apples["unit"]["@id"], apples["amount"]) == (17, packages.uid(31), 80)
    factors = again.get("flows", packages.ref(5))["flowProperties"]
    assert [(f["flowProperty"]["@id"], f["conversionFactor"]) for f in factors] == [
        (packages.uid(20), 1),
        (packages.MASS, 18),
    ]
    assert [unit["conversionFactor"] for unit in again.get("unit_groups", packages.ref(30))["units"]] == [
        1,
        40,
    ]


def test_the_last_scenario_can_be_deleted(export):
    back, _ = after(export, lambda system: system["parameterSets"].pop(), folder="product_systems/")
    assert (back.scenarios, back.check_units) == ({}, True)


def test_values_in_the_baseline_set_are_explained(export):
    def change(system):
        system["parameterSets"][0]["parameters"] = system["parameterSets"][1]["parameters"]

    back, notices = after(export, change, folder="product_systems/")
    assert lci.calculate(back, scenario="Baseline")["Dust (PM10)"] == pytest.approx(40)
    assert "became a scenario: share_of_dust_captured as 'Baseline'" in notices


def test_a_flow_that_gabi_no_longer_tracks_is_elementary(export):
    def change(root):
        for mark in root.iterfind(".//{*}GaBi[@IOType='valuable']"):
            mark.set("IOType", "none")

    back, notices = imported(
        edited(export(MILL.replace("kWh,", "kWh, provider: grid,"), "gabi").path, change)
    )
    assert (back.inputs[0].kind, back.reference.resolved_kind, back.check_units) == (
        "elementary",
        "product",
        True,
    )
    assert "does not track" in notices


def test_what_an_edit_leaves_behind_is_reported(export):
    def change(process):
        named(process["parameters"], "dust_factor").update(value=91)
        named(process["parameters"], "reference_flow").update(value=3)
        named(process["exchanges"], "Electricity").update(amount=540)

    _, notices = after(export, change)
    assert "edited value of parameter 'dust_factor' and input 'Electricity [" in notices
    assert "the amount of 'Husks' did not follow" in notices


@pytest.mark.parametrize(
    ("tag", "text", "notice"),
    [
        ("meanValue", "3", "package: 0.25 against 0.5"),
        ("formula", "2", "now has the package's fixed factors"),
    ],
)
def test_what_an_edit_in_ilcd_does_to_allocation_is_reported(export, tag, text, notice):
    def change(root):
        found = next(p for p in root.iterfind(".//{*}variableParameter") if p.find(f"{{*}}{tag}") is not None)
        found.find(f"{{*}}{tag}").text = text

    process = """
        name: Press
        reference: {flow: Oil, unit: kg}
        parameters: {n: {value: 1}}
        outputs: [{flow: Meal, kind: product, formula: n * reference, unit: kg}]
        inputs: [{flow: Seed, kind: product, amount: 2, unit: kg}]
        allocation: {method: mass}
        """
    assert notice in imported(edited(export(process, "gabi").path, change))[1]


SAWMILL = """
name: Sawmill
reference: {flow: Planks, amount: 1, unit: kg}
metadata: {location: US-WECC}
outputs:
  - {flow: Offcuts, kind: product, amount: 200, unit: g}
  - {flow: Offcuts, kind: product, amount: 0.8, unit: kg}
  - {flow: Sawdust, kind: elementary, amount: 3, unit: g}
allocation: {method: mass}
"""


def test_a_stored_export_of_a_product_that_is_listed_twice_opens_whole(write, tmp_path):
    found, notices = imported(ROOT / "tests/stored/sawmill-openlca-0.1.0.zip", tmp_path / "in")
    assert process_data(found) == process_data(lci.load(write(SAWMILL)))
    assert "edited" not in notices


@settings(max_examples=15)
@given(st.lists(st.tuples(st.sampled_from("AB"), st.integers(1, 9)), min_size=1, max_size=4), st.booleans())
def test_any_rows_of_co_products_give_the_same_burden_after_a_round_trip(tmp_path_factory, rows, is_ilcd):
    outputs = [{"flow": name, "kind": "product", "amount": amount, "unit": "kg"} for name, amount in rows]
    outputs.append({"flow": "Dust", "kind": "elementary", "amount": 1, "unit": "kg"})
    mill = lci.Process(name="Mill", reference={"flow": "R", "unit": "kg"}, outputs=outputs, allocation="mass")
    file = tmp_path_factory.mktemp("rows") / "mill.zip"
    lci.export(mill, file, to="ilcd" if is_ilcd else "openlca")
    back, _ = imported(without_copy(file))
    row = {"flow": rows[0][0], "id": back.outputs[0].id, "kind": "product", "amount": 1, "unit": "kg"}
    user = lci.Process(
        name="User", reference={"flow": "U", "unit": "kg"}, inputs=[row | {"provider": "Mill"}]
    )
    for subject in (back, lci.link(user, [back])):
        assert lci.calculate(subject)["Dust"] == pytest.approx(1 / (1 + sum(n for _, n in rows)), rel=1e-3)
