"""openLCA accepts many wrong packages without a word. Each of those mistakes has a test here."""

import csv
import json

import olca_schema
import pytest
from olca_schema.zipio import ZipReader

import lci
from tests.exchange.conftest import MILL
from tests.exchange.independent import JsonLd, members
from tests.exchange.packages import PM10, emitting, table
from tests.support import shared


def test_changing_the_yield_gives_the_hand_calculated_diesel(export):
    package = export(lci.load("corn-grain-harvest"))
    acres_an_hour = 7.91 * 5.5 * 5280 / 43560
    for crop in (3829, 2000):
        assert package.amounts(Corn_yield_y=crop)[1] == pytest.approx(360 * 0.154 / acres_an_hour / crop)


def test_layout_has_no_top_folder_and_files_are_named_by_id(export, mill):
    files = export(mill).files
    assert files.pop("openlca.json") == {"schemaVersion": 2}
    assert files.pop("olca-schema.json") == {"version": 2}
    assert {name.split("/")[0] for name in files} == {
        *("processes", "flows", "flow_properties", "unit_groups", "product_systems", "dq_systems")
    }
    assert all(name.split("/")[1] == f"{found['@id']}.json" for name, found in files.items())


def test_a_second_export_is_a_fresh_zip_with_the_same_bytes(export, mill):
    first = export(mill).path.read_bytes()
    export(lci.load("corn-grain-harvest"))
    assert export(mill).path.read_bytes() == first


def test_every_reference_resolves_within_the_package(export):
    package = export(
        lci.link(lci.load("corn-grain-harvest"), map(lci.load, ["diesel-combustion", "diesel-supply"]))
    )
    ids = {found.get("@id") for found in package.files.values()}
    ids |= {unit["@id"] for group in package.all("unit_groups") for unit in group["units"]}
    seen = []
    for data in members(package.path).values():
        json.loads(data, object_hook=lambda found: seen.append(found) or found)
    wanted = {found["@id"] for found in seen if "@id" in found and found["@type"] != "Parameter"}
    assert {"Source", "Location", "DQSystem", "Process"} <= {found.get("@type") for found in seen}
    assert wanted <= ids


def test_olca_schema_reads_the_package(export, mill):
    with ZipReader(export(mill).path) as reader:
        process = reader.read_process(mill.uuid)
        (system,) = reader.read_each(olca_schema.ProductSystem)
        flows = [reader.read_flow(exchange.flow.id) for exchange in process.exchanges]
        groups = list(reader.read_each(olca_schema.UnitGroup))
    assert [(e.amount, e.unit.name, e.is_input) for e in process.exchanges] == [
        (180, "MJ", True),
        (1000, "kg", False),
        (pytest.approx(0.01), "kg", False),
        (pytest.approx(9.0718474), "kg", False),
    ]
    assert [flow.flow_type.name for flow in flows] == ["PRODUCT_FLOW"] * 2 + ["ELEMENTARY_FLOW", "WASTE_FLOW"]
    assert [p.is_input_parameter for p in process.parameters] == [True, True, False, True]
    assert process.process_documentation.technology_description == "Rollers."
    assert "The mill releases 0.01 kg/t." in process.description
    assert [found.name for found in system.parameter_sets] == ["Baseline", "no filter"]
    assert len(groups) == 2


def test_stored_amounts_and_values_are_those_of_the_formulas(export, mill):
    package = export(mill)
    assert [e["amount"] for e in package.process["exchanges"]] == pytest.approx(package.amounts())
    assert package.parameter("released")["value"] == 10


@pytest.mark.parametrize(
    ("unit", "reference_unit", "amount"),
    [
        ("g", "kg", 1e-3),
        ("acre", "m2", 4046.8564224),
        ("bsh (US)", "m3", 0.03523907016688),
        ("MMBtu", "MJ", 1055.05585262),
        ("tkm", "t*km", 1),
        ("dozen", "Item(s)", 12),
        ("ft2*a", "m2*a", 0.09290304),
        ("d", "h", 24),
        ("EUR", "EUR", 1),
        ("kg/ha", "kg/ha", 1),
    ],
)
def test_amounts_are_in_the_reference_unit_by_true_factors(export, unit, reference_unit, amount):
    exchange = export(emitting(f'flow: Stuff, unit: "{unit}"')).exchange("Stuff")
    assert (exchange["unit"]["name"], exchange["amount"]) == (
        reference_unit,
        pytest.approx(amount, rel=1e-12),
    )


def test_unit_groups_are_whole_and_unchanged(export):
    rows = [row for row in table("olca-units.csv") if row["flow_property_uuid"]]
    units = [row["unit"] for row in rows if row["is_ref_unit"] == "1"]
    package = export(emitting(*(f'flow: Stuff {i}, unit: "{unit}"' for i, unit in enumerate(units))))
    shipped = {
        (
            g["@id"],
            g["defaultFlowProperty"]["@id"],
            u["@id"],
            u["name"],
            u["conversionFactor"],
            u["isRefUnit"],
        )
        for g in package.all("unit_groups")
        for u in g["units"]
    }
    keys = ("unit_group_uuid", "flow_property_uuid", "unit_uuid", "unit")
    assert shipped == {(*map(row.get, keys), float(row["factor"]), row["is_ref_unit"] == "1") for row in rows}


def test_an_unknown_unit_gets_its_own_group_and_never_joins_a_standard_one(export):
    package = export(emitting("flow: Stuff, unit: pass", extra="units: {pass: 1}"))
    (own,) = [group for group in package.all("unit_groups") if group["name"] == "Units of pass"]
    assert own["@id"] not in {row["unit_group_uuid"] for row in table("olca-units.csv")}
    assert package.amounts() == [1, 1]


def test_one_flow_in_two_dimensions_is_not_counted_as_one(export):
    package = export(emitting("flow: Stuff, unit: kg", "flow: Stuff, unit: L", "flow: Stuff, unit: g"))
    _, mass, volume, again = (exchange["flow"]["@id"] for exchange in package.process["exchanges"])
    assert mass == again != volume
    assert package.amounts() == pytest.approx([1, 1, 0.001, 0.001])


def test_borrowed_data_have_no_version_or_date(export):
    for name, found in export(lci.load("corn-grain-harvest")).files.items():
        if name.startswith(("processes/", "product_systems/")):
            assert (found["version"], found["lastChange"]) == ("03.00.000", "2014-12-26T00:00:00Z")
        elif "/" in name:
            assert not {"version", "lastChange"} & set(found)


@pytest.mark.parametrize(
    ("written", "exported"), [("2.0.0rc1", "02.00.000"), ("40000", "32767.00.000"), ("draft", "00.00.000")]
)
def test_a_version_that_openlca_would_misread_is_reported(export, written, exported):
    package = export(MILL.replace('version: "2"', f'version: "{written}"'))
    assert package.process["version"] == exported
    assert f"{written} to {exported}" in package.notices


def test_flags_are_explicit_and_parameters_have_process_scope(export, mill):
    package = export(mill)
    assert package.all("parameters") == []
    for parameter in package.process["parameters"]:
        assert parameter["isInputParameter"] is ("formula" not in parameter)
        assert parameter["parameterScope"] == "PROCESS_SCOPE"
    for exchange in package.process["exchanges"]:
        assert {
            type(exchange[key]) for key in ("isInput", "isQuantitativeReference", "isAvoidedProduct")
        } == {bool}


def test_added_names_do_not_collide_and_start_with_a_letter(export):
    package = export("""
        name: Names
        reference: {flow: Thing, amount: 2, unit: kg}
        parameters: {Reference_Flow: {value: 3}, _x: {value: 5}, x: {value: 7}}
        outputs: [{flow: Dust, kind: elementary, formula: Reference_Flow * _x * x * reference, unit: kg}]
    """)
    assert all(parameter["name"][0].isalpha() for parameter in package.process["parameters"])
    assert package.amounts() == [2, 210]


def test_scenarios_are_parameter_sets_with_a_context(export, mill):
    package = export(mill)
    assert package.system["parameterSets"][1]["parameters"][0]["context"]["@id"] == mill.uuid
    assert package.calculate()[PM10] == pytest.approx(0.01)
    assert package.calculate("no filter")[PM10] == pytest.approx(0.04)


def test_scenario_and_set_become_the_values_and_other_scenarios_keep_their_meaning(export):
    text = MILL.replace("scenarios:", "scenarios:\n  dusty: {dust_factor: 0.08 kg/t}")
    package = export(text, scenario="dusty")
    assert package.calculate()[PM10] == pytest.approx(0.02)
    assert package.calculate("no filter")[PM10] == pytest.approx(0.04)
    assert "uncertainty" not in package.parameter("dust_factor")
    assert "dust_factor is exported without uncertainty" in package.notices
    package = export(text, overrides={"dust_factor": "0.1 kg/t"})
    assert [package.calculate(name)[PM10] for name in (None, "dusty", "no filter")] == pytest.approx(
        [0.025, 0.025, 0.1]
    )


def test_uncertainty_is_converted_and_never_stands_beside_a_formula(export):
    package = export(
        MILL.replace("dqi: [1, 2]", "uncertainty: {distribution: lognormal, geomean: 1, gsd: 1.1}")
    )
    normal = {"distributionType": "NORMAL_DISTRIBUTION", "mean": 180, "sd": 18}
    assert package.exchange("Electricity")["uncertainty"] == normal
    triangle = {"distributionType": "TRIANGLE_DISTRIBUTION", "minimum": 10, "mode": 40, "maximum": 90}
    assert package.parameter("dust_factor")["uncertainty"] == triangle
    assert package.parameter("reference_flow")["uncertainty"]["geomSd"] == 1.1
    for found in (*package.process["exchanges"], *package.process["parameters"]):
        assert not ("uncertainty" in found and {"formula", "amountFormula"} & set(found))


def test_a_measured_parameter_carries_its_mean_and_standard_error(export):
    package = export(
        emitting("flow: Dust, unit: kg", extra="parameters: {m: {measured: {values: [2, 4, 6]}}}")
    )
    assert package.parameter("m")["value"] == 4
    expected = {"distributionType": "NORMAL_DISTRIBUTION", "mean": 4, "sd": pytest.approx(2 / 3**0.5)}
    assert package.parameter("m")["uncertainty"] == expected


def test_exchange_ids_are_unique_and_stay_when_a_flow_is_added(export):
    def ids(*flows):
        process = export(emitting(*(f"flow: {name}, unit: kg" for name in flows))).process
        found = [(exchange["flow"]["name"], exchange["internalId"]) for exchange in process["exchanges"]]
        assert len({number for _, number in found}) == len(found)
        assert max(number for _, number in found) <= process["lastInternalId"] < 2**31
        return set(found)

    assert ids("A", "B", "B") < ids("New", "B", "A", "B")


def test_avoided_flows_stand_on_the_side_that_earns_the_credit(export):
    package = export("""
        name: Credits
        reference: {flow: Scrap, unit: kg, direction: input}
        inputs: [{flow: Ash, kind: waste, amount: 2, unit: kg, avoided: true}]
        outputs: [{flow: Heat, kind: product, amount: 3, unit: MJ, avoided: true}]
    """)
    sides = {
        e["flow"]["name"]: (e["isInput"], e["isAvoidedProduct"], e["flow"]["flowType"])
        for e in package.process["exchanges"]
    }
    assert sides == {
        "Scrap": (True, False, "WASTE_FLOW"),
        "Ash": (False, True, "WASTE_FLOW"),
        "Heat": (True, True, "PRODUCT_FLOW"),
    }


@pytest.mark.parametrize(
    ("method", "slot", "share"),
    [
        ("mass", "PHYSICAL", 1 / 1.5),
        ("energy", "PHYSICAL", 15 / 20),
        ("price", "ECONOMIC", 180 / 200),
        ("factors", "PHYSICAL", 0.8),
    ],
)
def test_allocation_names_its_method_and_its_factors_are_live(export, method, slot, share):
    text = lci.load("grain-and-stover").location.file.read_text(encoding="utf-8")
    package = export(
        text.replace("method: mass", f"method: {method}")
        + "\nscenarios: {none: {stover_ratio: 0, grain_share: 100}}"
    )
    assert package.process["defaultAllocationMethod"] == f"{slot}_ALLOCATION"
    assert package.process["allocationFactors"][0]["value"] == pytest.approx(share)
    assert package.calculate()[PM10] == pytest.approx(0.0009 * share)
    assert package.calculate("none")[PM10] == pytest.approx(0.0009)
    assert "As defined in processes" in package.notices


def test_upstream_links_are_written_and_give_the_published_carbon_dioxide(cli, tmp_path):
    assert cli("export", "corn-grain-harvest", "--to", "openlca", "--upstream", "-o", "a.zip").status == 0
    package = JsonLd(tmp_path / "a.zip")
    assert len(package.all("processes")) == len(package.system["processes"]) == 3
    assert sum("defaultProvider" in e for p in package.all("processes") for e in p["exchanges"]) == 2
    assert package.calculate()["Carbon dioxide"] == pytest.approx(0.01054, abs=5e-6)


def test_links_through_credits_waste_co_products_other_flows_and_a_loop(export, write):
    top = """
        name: Top
        reference: {flow: Thing, unit: kg}
        inputs:
          - {flow: Bran, kind: product, amount: 500, unit: g, provider: mill}
          - {flow: Site power, kind: product, amount: 2, unit: kWh, provider: grid}
        outputs:
          - {flow: Power, kind: product, amount: 1.8, unit: MJ, avoided: true}
          - {flow: Ash, kind: waste, amount: 3, unit: kg}
    """
    fumes = "{flow: Fumes, kind: elementary, unit: kg, amount: "
    others = {
        "grid": "reference: {flow: Power, unit: kWh}\nparameters: {f: {value: 1}}\n"
        "inputs: [{flow: Power, kind: product, amount: 0.25, unit: kWh, provider: grid}]\n"
        "outputs: [{flow: Fumes, kind: elementary, unit: kg, formula: f}]\ncheck_units: false",
        "dump": f"reference: {{flow: Ash, unit: t, direction: input}}\noutputs: [{fumes}100}}]",
        "mill": "reference: {flow: Flour, unit: kg}\nallocation: {method: causal}\noutputs: "
        f"[{{flow: Bran, kind: product, amount: 0.25, unit: kg}}, "
        f"{fumes}10, causal: {{Flour: 0.9, Bran: 0.1}}}}]",
    }
    library = [lci.load(write(f"name: {name}\n{text}", f"{name}.yaml")) for name, text in others.items()]
    package = export(lci.link(lci.load(write(top)), library), overrides={"grid.f": 3})
    assert package.calculate()["Fumes"] == pytest.approx((2 - 0.5) / 0.75 * 3 + 0.3 + 2 * 1)
    assert "provider's own flow was exported" in package.notices


def test_the_linked_coal_system_gives_openlcas_own_results(export, coal_processes):
    top = next(p for p in coal_processes if p.name == "Coal extraction; Surface mine")
    with shared("corpus/coal-surface-openlca-results.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    for overrides, column in (({}, "kg"), ({"Dies_Eff_Scaler": 1.3}, "kg_with_Dies_Eff_Scaler_1.3")):
        totals = export(lci.link(top, coal_processes), overrides=overrides).calculate()
        expected = [float(row[column]) * (1 if row["direction"] == "output" else -1) for row in rows]
        assert [totals[row["flow_id"]] for row in rows] == pytest.approx(expected, rel=1e-6, abs=0)


def test_co_products_without_a_method_are_reported_once(export):
    notices = export(MILL.replace("Husks [Waste for disposal]", "Bran [Valuable substances]")).notices
    assert notices.count("carries everything") == 1


def test_a_provider_outside_the_package_is_reported(export):
    package = export(MILL.replace("amount: 50,", "provider: grid, amount: 50,"))
    assert "defaultProvider" not in package.exchange("Electricity")
    assert "The link to grid was left out" in package.notices


def test_overlong_text_is_cut_and_reported(export):
    package = export(MILL.replace("Rollers.", "🌽" * 40_000))
    assert (
        len(package.process["processDocumentation"]["technologyDescription"].encode("utf-16-le"))
        <= 2 * 65_535
    )
    assert "so lci cut" in package.notices


def test_what_openlca_has_no_field_for_is_described(export):
    text = str(export(lci.load("cotton-harvest")).process)
    for words in ("Required: ", "Allowed: ", "Choices: ", " replicates, SD ", "The published figures"):
        assert words in text


def test_scores_are_epas_only_if_the_process_says_so(export, mill):
    package = export(mill)
    assert package.exchange("Flour")["dqEntry"] == "(1;2)"
    assert "EPA" not in json.dumps(package.all("dq_systems"))
    package = export(MILL + "metadata: {flow_dqi_system: epa, dqi_system: epa, dqi: [n.a., 4], location: US}")
    assert (package.exchange("Flour")["dqEntry"], package.process["dqEntry"]) == (
        "(1;2;n.a.;n.a.;n.a.)",
        "(n.a.;4)",
    )
    flows, own = (package.get("dq_systems", package.process[key]) for key in ("exchangeDqSystem", "dqSystem"))
    assert (flows["@id"], own["@id"]) == (
        "d13b2bc4-5e84-4cc8-a6be-9101ebb252ff",
        "70bf370f-9912-4ec1-baa3-fbd4eaf85a10",
    )
    assert [found["name"].split()[0] for found in flows["indicators"]] == [
        "Flow",
        "Temporal",
        "Geographical",
        "Technological",
        "Data",
    ]
    assert package.process["location"]["@id"] == "0b3b97fa-6688-3c56-88ee-4ae80ec0c3c2"


def test_a_source_year_is_a_number_or_absent(export):
    package = export(MILL + "sources: {A: {title: One, year: 2010}, B: {title: Two, year: n.d.}}")
    assert {source["name"]: source.get("year") for source in package.all("sources")} == {"A": 2010, "B": None}
