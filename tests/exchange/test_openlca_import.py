import json
import re

import pytest

import lci
from tests.exchange.independent import members
from tests.exchange.packages import (
    MASS,
    computed,
    exchange,
    flow,
    given,
    imported,
    json_ld,
    process,
    ref,
    uid,
)
from tests.support import shared

VOLUME, VOLUME_UNITS = "93a60a56-a3c8-22da-a746-0800200c9a66", "93a60a57-a3c8-12da-a746-0800200c9a66"
AREA, AREA_UNITS = "93a60a56-a3c8-19da-a746-0800200c9a66", "93a60a57-a3c8-18da-a746-0800200c9a66"
ARE = "e114cd83-3e7f-4466-8028-761c0469f7c7"


@pytest.fixture
def read(tmp_path):
    return lambda *processes, **folders: imported(json_ld(tmp_path, *processes, **folders))


def agreement(name, files):
    """Compares every stored amount and value with ours, and counts the formulas of each."""
    ours = {found.uuid: found for found in map(lci.load, files)}
    formulas = dependent = 0
    for file, data in members(shared(f"corpus/{name}.zip")).items():
        if re.fullmatch(r"processes/.*\.json", file):
            theirs = json.loads(data)
            result = lci.calculate(found := ours.pop(theirs["@id"]))
            stored = sorted((e["flow"]["@id"], e["amount"]) for e in theirs["exchanges"])
            assert sorted((f.id, f.amount) for f in result.flows) == [
                (i, pytest.approx(a, rel=1e-9, abs=0)) for i, a in stored
            ]
            values = {p["name"].strip(): p["value"] for p in theirs.get("parameters", ()) if "value" in p}
            assert {name: result.parameters[name] for name in values} == pytest.approx(
                values, rel=1e-9, abs=0
            )
            formulas += sum(bool(flow.formula) for _, _, flow in found.flows())
            dependent += sum(bool(parameter.formula) for parameter in found.parameters.values())
    assert not ours
    return len(files), formulas, dependent


def test_the_coal_processes_recompute_with_their_dependent_parameters_live(coal):
    assert agreement("netl-coal-uslci-2017-v1", coal.files) == (45, 259, 202)
    assert len(coal.notices) == 2


def test_the_transport_processes_recompute(tmp_path):
    result = lci.import_file(shared("corpus/uslci-transport-1.1-v2.zip"), tmp_path)
    assert agreement("uslci-transport-1.1-v2", result.files) == (41, 197, 197)
    assert "The package lacks the provider" in result.notices[0]
    assert lci.load(result.files[0]).metadata.flow_dqi_system == "epa"


@pytest.mark.long
def test_the_whole_release_recomputes_and_its_faults_are_summed_up(tmp_path):
    result = lci.import_file(shared("corpus/uslci-2017-full-v1.zip"), tmp_path)
    assert agreement("uslci-2017-full-v1", result.files) == (766, 259, 202)
    notices = "\n".join(result.notices)
    assert re.search(r"The lognormal distribution of .* and [\d,]+ more is invalid", notices)
    assert re.search(r"The triangular distribution of .* and 24 more is invalid", notices)
    assert "cu ft (0.02831685 m3, not 0.02)" in notices
    assert len(result.notices) < 10


def test_old_documentation_scores_and_categories_are_kept(coal_processes):
    mine = next(found for found in coal_processes if found.name == "Coal extraction; Surface mine")
    assert mine.category == "Mining (except Oil and Gas)/Bit. Coal and Lignite Surface Mining"
    assert (mine.reference.dqi, mine.metadata.location) == ((3, 5, 5, 3, 1), "US")
    assert mine.metadata.flow_dqi_system != "epa"
    assert mine.parameters["PM25"].unit == "kg/kg"
    assert mine.control.owner.name == "National Energy Technology Laboratory"
    assert mine.sources["Stump 1995"].citation().startswith("Stump, B. 1995. Practical Observations")


def test_a_stored_value_that_differs_is_reported_and_the_formula_kept(read):
    found, notices = read(process(exchange(2, 5, amountFormula="A * 3"), parameters=[given("a", 2)]))
    assert lci.calculate(found)["Dust"] == 6
    assert "output 'Dust' is stored as 5, but its formula gives 6" in notices


@pytest.mark.parametrize("formula", ["2 +", "unknown * 2", "1 / 0", "p", "rand()", "sqrt(-1)"])
def test_a_failing_formula_falls_back_to_the_stored_value_with_a_word(read, formula):
    found, notices = read(
        process(exchange(2, 14, amountFormula="p * 2"), parameters=[computed("p", formula, 7)])
    )
    assert lci.calculate(found)["Dust"] == 14
    assert formula in found.parameters["p"].description
    assert "p keeps its stored value, as its formula fails" in notices


def test_illegal_names_are_mended_in_formulas_too(read):
    values = {"PM2.5": 2, "µg": 3, "reference": 5, "a$b": 7, "PM2_5": 11, "2nd ": 13, "NO": 17}
    formula = "pm2.5 * µg * Reference * a$b * PM2_5 * 2nd * no"
    found, notices = read(
        process(exchange(2, 510510, amountFormula=formula), parameters=[given(*v) for v in values.items()])
    )
    assert list(found.parameters) == ["PM2_5_2", "ug", "reference_value", "a_b", "PM2_5", "p_2nd", "NO"]
    assert lci.calculate(found, {"reference_value": 10})["Dust"] == 2 * 510510
    assert "Some parameter names are not allowed" in notices


def test_names_that_differ_by_case_alone_are_told_apart(read):
    found, notices = read(
        process(exchange(2, 1, amountFormula="x"), parameters=[given("x", 1), given("X", 2)])
    )
    assert lci.calculate(found).parameters == {"x": 1, "X_2": 2}
    assert "name repeats" in notices


def test_a_formula_on_an_input_parameter_is_ignored_as_in_openlca(read):
    found, notices = read(process(parameters=[{"name": "p", "value": 3, "formula": "1 + 1"}]))
    assert found.parameters["p"].value == 3
    assert notices == ""


def test_used_global_parameters_come_along_and_see_only_each_other(read):
    shared_ones = [
        computed("total", "base * 10", 20, **ref(50)),
        given("base", 2, **ref(51)),
        given("idle", 9, **ref(52)),
    ]
    found, _ = read(
        process(exchange(2, 23, amountFormula="TOTAL + base"), parameters=[given("base", 3)]),
        parameters=shared_ones,
    )
    assert lci.calculate(found).parameters == {"base_2": 3, "total": 20, "base": 2}
    assert lci.calculate(found, {"base": 5})["Dust"] == 53


def test_distributions_are_kept_unless_invalid_or_on_a_formula(read):
    good = {"distributionType": "LOG_NORMAL_DISTRIBUTION", "geomMean": 2, "geomSd": 1.5, "meanFormula": "x"}
    bad = {"distributionType": "TRIANGLE_DISTRIBUTION", "minimum": 1, "mode": 9, "maximum": 3}
    exchanges = (
        exchange(2, 2, uncertainty=good),
        exchange(2, 2, uncertainty=bad),
        exchange(2, 2, uncertainty=good, amountFormula="2"),
    )
    found, notices = read(process(*exchanges))
    assert [str(flow.uncertainty) for flow in found.outputs] == [
        "lognormal (geomean 2, gsd 1.5)",
        "None",
        "None",
    ]
    for kind in ("The triangular distribution", "as a formula gives", "Formulas within distributions"):
        assert kind in notices


def test_providers_waste_and_avoided_flows(read):
    found, notices = read(
        process(
            exchange(3, 2, isInput=True, isAvoidedProduct=True, defaultProvider=ref(200)),
            exchange(4, 3),
            exchange(4, 4, isInput=False, isAvoidedProduct=True),
            exchange(3, 5, isInput=False, isAvoidedProduct=True),
        )
    )
    assert [(f.flow, f.kind, f.avoided, f.provider) for f in found.outputs] == [
        ("Bran", "product", True, uid(200)),
        ("Sludge", "waste", False, None),
        ("Bran", "product", False, None),
    ]
    assert [(f.amount, f.avoided) for f in found.inputs] == [(4, True)]
    assert "gives no credit" in notices


def factor(kind, product, value, **fields):
    return {"allocationType": f"{kind}_ALLOCATION", "product": ref(product), "value": value, **fields}


@pytest.mark.parametrize(("method", "dust"), [("PHYSICAL", 8), ("CAUSAL", 3), ("ECONOMIC", 9), ("NO", 10)])
def test_allocation_applies_under_a_named_method_as_in_openlca(read, method, dust):
    factors = [factor("PHYSICAL", 1, 0.8, formula="s"), factor("PHYSICAL", 3, 0.2, formula="1 - s")]
    factors += [factor("ECONOMIC", 1, 0.9), factor("ECONOMIC", 3, 0.9), factor("ECONOMIC", 77, 1)]
    factors += [
        factor("CAUSAL", product, share, exchange={"internalId": 9})
        for product, share in ((1, 0.3), (3, 0.7))
    ]
    fields = {
        "allocationFactors": factors,
        "defaultAllocationMethod": f"{method}_ALLOCATION",
        "parameters": [given("s", 0.8)],
    }
    found, notices = read(process(exchange(3), exchange(2, 10, internalId=9), **fields))
    assert lci.calculate(found)["Dust"] == pytest.approx(dust)
    assert found.allocation.physical == {"Flour": "s", "Bran": "1 - s"}
    assert ("economic ones sum to 1.8" in notices) == (method == "ECONOMIC")


@pytest.mark.parametrize(
    ("measure", "group", "base", "unit", "expected", "notice"),
    [
        (AREA, AREA_UNITS, "m2", {"@id": ARE, "name": "a", "conversionFactor": 100}, (3, "are"), ""),
        (
            AREA,
            AREA_UNITS,
            "m2",
            {**ref(41), "name": "a", "conversionFactor": 100},
            (300, "m2"),
            "cannot identify",
        ),
        (
            VOLUME,
            VOLUME_UNITS,
            "m3",
            {**ref(41), "name": "cu ft", "conversionFactor": 0.02},
            (3, "cu ft"),
            "not 0.02",
        ),
        (
            MASS,
            uid(42),
            "kg",
            {**ref(41), "name": "kt", "conversionFactor": 2e-4},
            (6e-4, "kg"),
            "cannot identify",
        ),
        (MASS, uid(42), "kg", {**ref(41), "name": "g", "conversionFactor": 1e-3}, (3, "g"), ""),
    ],
)
def test_a_unit_is_known_by_its_id_or_group_not_its_name(read, measure, group, base, unit, expected, notice):
    found, notices = read(
        process(exchange(5, 3, flowProperty=ref(40), unit=unit)),
        flows=[flow(5, "Stuff", properties=((40, 1),))],
        flow_properties=[{**ref(40), "name": measure, "unitGroup": ref(group)}],
        unit_groups=[
            {**ref(group), "name": "Units", "units": [unit, {**ref(43), "name": base, "isRefUnit": True}]}
        ],
    )
    assert (found.outputs[0].amount, found.outputs[0].unit) == (pytest.approx(expected[0]), expected[1])
    assert notice in notices
    assert bool(notice) == bool(notices)


def test_an_amount_in_a_second_property_is_converted_to_the_first(read):
    litres = exchange(5, 10, flowProperty=ref(VOLUME), unit={"name": "l"}, amountFormula="5 * 2")
    found, _ = read(process(litres), flows=[flow(5, "Oil", properties=((MASS, 1), (VOLUME, 0.00125)))])
    assert (lci.calculate(found)["Oil"], found.outputs[0].unit) == (pytest.approx(8), "kg")


def test_a_unit_that_does_not_measure_its_flow_is_reported(read):
    found, notices = read(process(exchange(2, 10, flowProperty=ref(VOLUME), unit={"name": "l"})))
    assert (found.outputs[0].amount, found.outputs[0].unit) == (10, "l")
    assert "openLCA counts them as 1" in notices


def test_a_repeat_of_the_reference_flow_is_added_to_it(read):
    found, _ = read(process(exchange(1, 500, unit={"name": "g"}), exchange(1, 0.1, isInput=True)))
    assert (found.reference.amount, found.inputs[0].amount, found.outputs) == (1.5, 0.1, ())


def test_missing_flows_and_sources_are_reported_and_stop_nothing(read):
    named = exchange(60, 2, flow={**ref(60), "name": "Soot", "flowType": "ELEMENTARY_FLOW"})
    documentation = {"sources": [{**ref(70), "name": "Report 2001"}]}
    found, notices = read(process(named, exchange(61), processDocumentation=documentation))
    assert ([flow.flow for flow in found.outputs], list(found.sources)) == (["Soot"], ["Report 2001"])
    for kind in ("lacks the data set of", f"'{uid(61)}'", "lacks the source"):
        assert kind in notices


def test_what_a_process_file_cannot_hold_is_reported(read):
    _, notices = read(process(exchange(2, costValue=3, dqEntry="(1;7)"), tags=["a"], socialAspects=[{}]))
    for kind in ("costs", "tags", "social aspects", "scores other than 1 to 5"):
        assert kind in notices


def test_imported_prose_is_never_evaluated(read):
    found, _ = read(process(description="Keep {{ this }} and {{ that"))
    assert found.summary == "Keep \\{{ this }} and \\{{ that"


def test_parameter_sets_become_scenarios_where_openlca_would_apply_them(read):
    own = {"name": "A", "value": 5, "context": ref(100)}
    without_context, dependent = {"name": "a", "value": 6}, {"name": "b", "value": 7, "context": ref(100)}
    systems = [
        {
            **ref(80),
            "refProcess": ref(100),
            "parameterSets": [{"name": "High", "parameters": [own, without_context, dependent]}],
        },
        {**ref(81), "name": "Old", "referenceProcess": ref(100), "parameterRedefs": [own | {"value": 4}]},
    ]
    milling = process(
        exchange(2, 2, amountFormula="b"), parameters=[given("a", 1), computed("b", "a * 2", 2)]
    )
    found, notices = read(milling, product_systems=systems)
    assert [lci.calculate(found, scenario=name)["Dust"] for name in ("High", "Old")] == [10, 8]
    assert "no parameter for the scenario value a of High" in notices
    assert "'High' sets b to" in notices


@pytest.mark.parametrize(("linked", "is_told"), [(200, False), (201, True)])
def test_a_link_that_departs_from_the_default_provider_is_reported(read, linked, is_told):
    bran = exchange(3, isInput=True, internalId=7, defaultProvider=ref(200))
    link = {"process": ref(100), "exchange": {"internalId": 7}, "provider": {**ref(linked), "name": "Farm"}}
    _, notices = read(process(bran), product_systems=[{**ref(300), "processLinks": [link]}])
    assert ("milling.yaml: open point: A product system takes 'Bran' from 'Farm'" in notices) == is_told


@pytest.mark.parametrize("criterion", ["Measured", ""])
def test_the_criteria_of_a_quality_system_are_reported_as_lost(read, criterion):
    system = {**ref(400), "name": "Ours", "indicators": [{"scores": [{"description": criterion}]}]}
    found, notices = read(process(dqSystem=ref(400), dqEntry="(1)"), dq_systems=[system])
    assert (found.metadata.dqi_system, "without its criteria" in notices) == ("Ours", bool(criterion))
