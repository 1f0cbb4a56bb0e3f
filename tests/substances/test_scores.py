"""Scores and totals against hand calculations from the published factors."""

import json
import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import lci
from lci.engine import as_calculator
from lci.engine.scored import Scored
from lci.substances import WrittenFlow, load_methods
from tests.support import ROOT, shared

COARSE = 0.227778  # TRACI 2.1's factor for PM10


def process(name, *outputs, inputs=(), parameters=None):
    def flows(rows):
        for label, amount, unit, *more in rows:
            yield {
                "flow": label,
                "formula" if isinstance(amount, str) else "amount": amount,
                "unit": unit,
            } | (more[0] if more else {})

    return lci.Process.model_validate(
        {
            "name": name,
            "reference": {"flow": name, "unit": "kg"},
            "parameters": parameters or {},
            "inputs": list(flows(inputs)),
            "outputs": list(flows(outputs)),
        }
    )


def score(subject, impact):
    return lci.calculate(subject, impact=impact).impacts[0]


PRODUCT = {"kind": "product"}
STACK = process(
    "stack",
    ("CO2 [air]", 2, "kg"),
    ("Methane [Organic emissions to air]", 10, "g"),
    ("Dinitrogen monoxide [air/high population density]", 1, "lb"),
    ("Methane [water]", 7, "kg"),
    ("Biogenic CO2 [air]", 50, "kg"),
    ("CO2 [emission/air/subterranean]", 30, "kg"),
    inputs=[("CO2 [air]", 40, "kg")],
)


@pytest.mark.parametrize(
    ("name", "methane", "nitrous_oxide"),
    [
        ("gwp100-ar4", 25, 298),
        ("gwp100-ar5", 28, 265),
        ("GWP100-AR6", 27.9, 273),
        ("gwp20-ar4", 72, 289),
        ("gwp20-ar5", 84, 264),
        ("gwp20-ar6", 81.2, 273),
        ("traci-2.1 global warming", 25, 298),
    ],
)
def test_warming_is_the_hand_calculation(name, methane, nitrous_oxide):
    impact = score(STACK, name)
    assert (impact.amount, impact.unit) == (
        pytest.approx(2 + 0.01 * methane + 0.45359237 * nitrous_oxide),
        "kg CO2e",
    )
    assert [flow.name for flow, _ in impact.contributors] == ["Dinitrogen monoxide", "CO2", "Methane"]
    assert f" {methane}" in impact.score.choices[0]
    assert impact.score.notices == ()


def test_the_origin_of_carbon_chooses_its_factor():
    fire = process(
        "fire",
        ("Methane, fossil [air]", 1, "kg"),
        ("Methane (biotic) [air]", 10, "kg"),
        ("Carbon dioxide (land use change) [air]", 100, "kg"),
    )
    assert score(fire, "gwp100-ar6").amount == pytest.approx(29.8 + 270 + 100)
    assert score(fire, "gwp100-ar4").amount == pytest.approx(25 + 250 + 100)


def test_traci_is_the_hand_calculation():
    field = process(
        "field",
        ("NH3 [air]", 1, "kg"),
        ("NOx [air]", 2, "kg"),
        ("Nitrate [Emissions to fresh water]", 3, "kg"),
        ("Phosphate [water]", 4, "kg"),
        ("NMVOC [air]", 5, "kg"),
        ("CFC-11 [air]", 6, "g"),
    )
    assert [impact.amount for impact in lci.calculate(field, impact="traci-2.1").impacts] == pytest.approx(
        [
            0.006 * 4750,
            1.88 + 2 * 0.7,
            0.0666667 + 2 * 0.00722222,
            0.1186 + 2 * 0.04429 + 3 * 0.2367 + 4 * 2.38,
            0.006,
            2 * 24.7936 + 5 * 3.59536,
        ]
    )


def test_every_published_factor_reaches_its_flow(full_list):
    (warming,), traci = load_methods("gwp100-ar6"), load_methods("traci-2.1")
    for method, name, column in (
        (warming, "gwp.csv", "ar6_gwp100"),
        (traci[-1], "traci21.csv.gz", "smog_air"),
    ):
        expected = {row["flowable"]: float(row[column]) for row in full_list(name) if row[column]}
        assert {f: method.factor_for(WrittenFlow(f, "emission/air")).value for f in expected} == expected


def test_fine_dust_counts_once_within_a_process_and_fully_across_processes():
    mill = process(
        "mill",
        ("TSP [air]", 9, "kg"),
        ("PM10 [air]", 4, "kg"),
        ("PM2.5 [air]", "fine", "g"),
        inputs=[("engine", 2, "kg", PRODUCT)],
        parameters={"fine": {"value": 1000, "unit": "g"}},
    )
    name = "traci-2.1 particulates"
    assert score(mill, name).amount == pytest.approx(1 + 3 * COARSE)
    system = lci.link(mill, [process("engine", ("Dust (PM2.5) [Particles to air]", 5, "kg"))])
    assert lci.calculate(system)["PM2.5"] == pytest.approx(11_000)
    assert score(system, name).amount == pytest.approx(11 + 3 * COARSE)
    for subject, upstream in ((mill, 0), (system, 10)):
        scores = Scored(as_calculator(subject), name).run({"fine": np.array([0.0, 4000.0])})[-1]
        assert scores == pytest.approx([upstream + 4 * COARSE, upstream + 4])


def test_splitting_dust_as_the_export_advises_keeps_the_score():
    whole = process("mill", ("PM10 [air]", 4, "kg"), ("PM2.5 [air]", 1, "kg"))
    split = process("mill", ("PM2.5-PM10 [air]", 3, "kg"), ("PM2.5 [air]", 1, "kg"))
    amounts = [score(mill, "traci-2.1 particulates").amount for mill in (whole, split)]
    assert amounts == pytest.approx([1 + 3 * COARSE] * 2)


def test_more_fine_dust_than_the_fraction_that_holds_it_is_reported():
    def mill(wider, *inputs):
        dust = (f"{wider} [air]", 2, "kg"), ("PM2.5 [air]", "fine", "g")
        return process("mill", *dust, inputs=inputs, parameters={"fine": {"value": 2000, "unit": "g"}})

    def warns(result):
        return any("should include it" in notice for notice in result.notices)

    name = "traci-2.1 particulates"
    engine = process("engine", ("PM2.5 [air]", 50, "kg"))
    for subject in (mill("PM10"), lci.link(mill("PM10", ("engine", 1, "kg", PRODUCT)), [engine])):
        assert [warns(lci.calculate(subject, {"fine": g}, impact=name)) for g in (2000, 3000)] == [0, 1]
        assert [warns(lci.sweep(subject, {"fine": [0, g]}, impact=name)) for g in (2000, 3000)] == [0, 1]
    advised = lci.calculate(mill("PM2.5-PM10"), {"fine": 3000}, impact=name)
    assert (advised[name], advised.notices) == (pytest.approx(3 + 2 * COARSE), ())


@pytest.mark.parametrize(
    ("method", "flow", "side", "is_reported"),
    [
        ("gwp100-ar6", "N2O [agricultural soil]", "output", True),
        ("gwp100-ar6", "Methane [air]", "input", True),
        ("traci-2.1 eutrophication", "Nitrate [soil]", "output", True),
        ("traci-2.1 acidification", "Sulfur oxide [air]", "output", True),
        ("NOx [urban air]", "NOx [air]", "output", True),
        ("Water [river]", "Water [river]", "input", True),
        ("Zinc [resource]", "Zinc [water]", "input", True),
        ("Crude oil [resource]", "Crud oil [resource]", "input", True),
        ("CH4 (fossil) [air]", "Biogenic CH4 [air]", "output", True),
        ("Lead [water]", "Lead (+II) [water]", "output", True),
        ("Water [resource]", "Fresh water [river]", "input", True),
        ("gwp100-ar6", "CO2 [emission/ground/subterranean]", "output", False),
        ("gwp100-ar6", "Lead [soil]", "output", False),
        ("gwp100-ar6", "Crud oil [resource]", "input", False),
        ("traci-2.1 smog", "Benzene [water]", "output", False),
        ("Zinc [air]", "Zinc [resource]", "input", False),
    ],
)
def test_a_flow_that_just_misses_a_factor_is_reported(write, method, flow, side, is_reported):
    if "[" in method:
        method = write(f"flow,factor\n{method},2\n", "own.csv")
    row = (flow, 1, "kg")
    impact = score(process("field", row) if side == "output" else process("field", inputs=[row]), method)
    assert (impact.amount, any(flow in notice for notice in impact.left_out)) == (0, is_reported)


def test_a_score_names_the_carbon_that_it_counts_as_nothing():
    assert score(STACK, "gwp100-ar6").score.choices[2:] == (
        "'CO2 [air]' is taken from the air, and counts as 0.",
        "'Biogenic CO2 [air]' is biogenic, and counts as 0.",
    )


def test_a_resource_in_a_table_lies_where_it_does_in_a_process(write):
    path = write("flow,compartment,factor\nCrude oil,resource,2\nRiver water,resource,30\n", "own.csv")
    well = process("well", inputs=[("Crude oil [resource]", 1, "kg"), ("Water, fresh [river]", 1, "kg")])
    assert score(well, path).amount == 32


@pytest.mark.parametrize("gas", ["Natural gas [resource]", "Fuel gas [Natural gas products]"])
def test_a_factor_on_another_basis_is_reported(write, gas):
    path = write(f"flow,unit,factor\n{gas},MJ LHV,2\n", "own.csv")
    for unit, doubts in (("MJ HHV", 1), ("GJ LHV", 0), ("MJ", 0)):
        assert len(score(process("boiler", inputs=[(gas, 1, unit)]), path).score.notices) == doubts


def test_a_score_says_what_it_leaves_out():
    kiln = process(
        "kiln",
        ("CO2 [air]", 1, "kg"),
        ("Methan [air]", 1, "kg"),
        ("N2O [air]", 1, "m3"),
        ("SF6 [air]", 1, "kg CO2e"),
        inputs=[("Coke", 1, "kg", PRODUCT)],
    )
    result = lci.calculate(kiln, impact="gwp100-ar6")
    assert result["gwp100-ar6"] == 2  # the SF6 is declared
    assert [notice.rpartition(": ")[2] for notice in result.impacts[0].left_out] == [
        *("'Coke'.", "'Methan [air]' (1 kg).", "'N2O [air]' (1 m3).")
    ]
    assert set(result.impacts[0].left_out) <= set(result.notices)


def test_nitrogen_in_nitrous_oxide_is_converted_aloud_and_never_summed_as_it_stands():
    soil = process("soil", ("Nitrous oxide [air]", 28, "kg N2O-N"), inputs=[("urea", 1, "kg", PRODUCT)])
    urea = process("urea", ("Nitrous oxide [air]", 1, "kg"))
    result = lci.calculate(lci.link(soil, [urea]), impact="gwp100-ar6")
    assert [(flow.amount, flow.unit) for flow in result.outputs[1:]] == [(28, "kg N2O-N"), (1, "kg")]
    assert result["gwp100-ar6"] == pytest.approx(45 * 273, rel=1e-3)
    assert result["N2O"] == pytest.approx(45, rel=1e-3)
    assert result["Nitrous oxide"] == result["N2O"]
    assert "multiplied by 1.571" in result.notices[0]


def test_a_look_up_answers_in_the_terms_of_the_name_that_is_asked_for():
    both = lci.calculate(process("soil", ("N2O [air]", 44, "kg"), ("N2O-N [air]", 28, "kg")))
    assert (both["N2O-N"], both["Nitrous oxide"]) == pytest.approx((56, 88), rel=1e-3)
    alone = lci.calculate(process("soil", ("N2O-N [air]", 28, "kg")))
    assert "N2O" not in alone
    with pytest.raises(KeyError, match=r"one of its elements. For that, ask for 'N2O-N \[air\]'"):
        alone["N2O"]


def test_each_name_that_an_ambiguous_look_up_offers_gives_its_flow():
    crop = process("crop", ("CO2 [air]", 2, "kg"), ("CO2 [water]", 3, "kg"), inputs=[("CO2 [air]", 1, "kg")])
    result = lci.calculate(crop)
    with pytest.raises(KeyError) as error:
        result["CO2"]
    assert [result[name] for name in re.findall(r"put '(.*?)'", str(error.value))] == [1, 2, 3]


def test_linked_totals_and_look_ups_go_by_substance():
    result = lci.calculate(lci.link(lci.load(shared("cases/flows/split-totals.yaml")), [
        lci.load("diesel-combustion"), lci.load("diesel-supply")
    ]))  # fmt: skip
    assert len(result.flows) == 8
    assert result["Carbon dioxide"] == result["CO2 [air]"] == pytest.approx(3.85698)
    assert result["Nitrous oxide"] == pytest.approx(5.42655e-5)
    assert "SOx" in result
    assert "CO2 [water]" not in result


@pytest.mark.parametrize("linked", [False, True])
def test_carbon_monoxide_and_cobalt_stay_apart(linked):
    press = lci.load(shared("cases/flows/co-and-cobalt.yaml"))
    result = lci.calculate(lci.link(press) if linked else press)
    assert [result[name] for name in ("CO", "Co", "carbon monoxide", "Cobalt [air]")] == [5, 2, 5, 2]
    with pytest.raises(KeyError, match="could be"):
        result["co"]


def test_compartments_origins_and_own_ids_keep_their_rows():
    own = {"id": "11111111-2222-4333-8444-555555555555"}
    result = lci.calculate(
        lci.link(
            process(
                "mix",
                ("CO2 [air]", 1, "kg"),
                ("Carbon dioxide, fossil [air/unspecified]", 2, "kg"),
                ("Biogenic CO2 [air]", 4, "kg"),
                ("Stack gas [air]", 8, "kg", own | {"cas": "124-38-9"}),
                ("Carbon dioxide (CO2) [air]", 16, "kg", {"id": own["id"].replace("1", "7")}),
                ("NH3 [air]", 1, "kg"),
                ("Ammonia [water]", 2, "kg"),
            )
        ),
        impact="gwp100-ar6",
    )
    assert [flow.amount for flow in result.outputs[1:]] == [3, 4, 8, 16, 1, 2]
    assert (result["CO2"], result[own["id"]], result["gwp100-ar6"]) == (19, 8, 27)
    assert result["Ammonia [air]"] == 1
    with pytest.raises(KeyError, match="could be"):
        result["Ammonia"]


def test_a_table_is_a_method(write):
    path = write(
        """
        Flow,Compartment,Unit,Warming [kg CO2e],Cost [USD]
        Carbon dioxide,,t,1000,50
        CH4,air,,30,
        Widget dust,air,g,,2
        Coke,,,0.5,
        """,
        "own.csv",
    )
    kiln = process(
        "kiln",
        ("CO2 [urban air]", 2, "kg"),
        ("Methane, fossil [air]", 1, "kg"),
        ("CO2, biogenic [air]", 9, "kg"),
        ("widget dust [Particles to air]", 1, "kg"),
        inputs=[("Coke [Hard coal products]", 4, "kg"), ("CO2 [air]", 100, "kg")],
    )
    warming, cost = lci.calculate(kiln, impact=path).impacts
    assert (warming.name, warming.amount, warming.unit) == ("Warming", pytest.approx(34), "kg CO2e")
    assert (cost.amount, cost.unit) == (pytest.approx(2000.1), "USD")
    assert "needs a compartment" in warming.left_out[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("flow,factor\nCO2 [air],1\nCarbon dioxide [air],2\n", "cell B3: .* has another factor in B2"),
        ("flow,factor\nCO2 [air],1\nCH4 [air],high\n", "cell B3: found 'high'"),
        ("flow,compartment\nCO2,air\n", "no column of factors"),
    ],
)
def test_a_faulty_table_names_its_cell(write, text, message):
    with pytest.raises(lci.DataError, match=message):
        lci.calculate(STACK, impact=write(text, "own.csv"))


def test_a_table_scores_no_slip_and_no_bought_gas_in_silence(write):
    path = write("Substance,GWP (kg CO2e/t)\nMethane,30000\nNitrous oxid,273000\n", "own.csv")
    burner = process(
        "burner", ("CH4 [air]", 1, "kg"), ("N2O [air]", 1, "kg"), inputs=[("Methane", 50, "kg", PRODUCT)]
    )
    result = lci.calculate(burner, impact=path)
    assert (result["GWP"], result.impacts[0].unit) == (pytest.approx(30), "kg CO2e")
    assert "cut-off flow: 'Methane'" in result.notices[0]
    assert "cell B3: no flow takes the factor of 'Nitrous oxid'. Did you mean" in result.notices[2]


def test_a_factor_may_be_per_mass_of_an_element(write):
    path = write("flow,unit,factor\nNitrate [water],kg N,2\n", "own.csv")
    assert score(process("field", ("NO3 [river]", 62, "kg")), path).amount == pytest.approx(28, rel=1e-3)


def test_an_openlca_package_is_a_method(tmp_path):
    import olca_schema as olca
    from olca_schema.zipio import ZipWriter

    def factor(name, category, value, unit="kg"):
        flow = olca.Ref(id=f"{name}/{category}", name=name, category=f"Elementary flows/{category}")
        return olca.ImpactFactor(flow=flow, value=value, unit=olca.Ref(name=unit))

    factors = [
        factor("Carbon dioxide, fossil", "Emission to air/unspecified", 1),
        factor("Methane, fossil", "Emission to air/unspecified", 0.036, "g"),
        factor("Dinitrogen monoxide", "Emission to air/unspecified", 1),
        factor("Dinitrogen monoxide", "Emission to air/high population density", 300),
        factor("Carbon dioxide, in air", "Resource/in air", -1),
    ]
    category = olca.ImpactCategory(name="Climate change", ref_unit="kg CO2 eq", impact_factors=factors)
    with ZipWriter(str(tmp_path / "method.zip")) as package:
        package.write(category)
        package.write(olca.ImpactMethod(name="Mine", impact_categories=[category.to_ref()]))
    impact = score(STACK, tmp_path / "method.zip")
    assert (impact.name, impact.unit, impact.score.method) == ("Climate change", "kg CO2 eq", "Mine")
    assert impact.amount == pytest.approx(2 + 0.36 + 0.45359237 * 300 - 40)


def test_a_package_without_methods_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "x.zip", "w") as package:
        package.writestr("processes/a.json", "{}")
    with pytest.raises(lci.DataError, match="no impact category"):
        load_methods(tmp_path / "x.zip")


def test_the_commands(cli):
    run = cli("calc", "diesel-combustion", "--upstream", "--impact", "gwp100-ar5", "--json")
    data = json.loads(run.out)
    amounts = {row["listed"]["flowable"]: row["amount"] for row in data["outputs"][1:]}
    by_hand = amounts["Carbon dioxide"] + 28 * amounts["Methane"] + 265 * amounts["Nitrous oxide"]
    assert data["impacts"] == [{"name": "gwp100-ar5", "amount": pytest.approx(by_hand), "unit": "kg CO2e"}]
    run = cli("calc", "corn-grain-harvest", "--impact", "gwp100-ar5")
    assert (run.out + run.err).count("cut-off flows") == 1
    run = cli("calc", "corn-grain-harvest", "--impact", "gwp")
    assert (run.status, "gwp100-ar6" in run.err) == (2, True)
    assert "10024-97-2" in cli("flows", "laughing", "gas").out


def test_a_result_is_a_data_frame_and_shows_in_a_notebook():
    result = lci.calculate(process("<b>", ("CH4 [air]", 2, "kg")), impact="gwp100-ar4")
    assert result.to_pandas()[["flow", "kind", "amount"]].values.tolist() == [
        ["<b>", "reference", 1],
        ["CH4 [air]", "elementary", 2],
        ["gwp100-ar4", "impact", 50],
    ]
    assert "&lt;b&gt;" in result._repr_html_()


def test_a_plain_calculation_does_not_load_the_table():
    script = (
        "import sys, lci; from lci.cli.inventory import print_inventory;"
        "print_inventory(lci.calculate(lci.load('corn-grain-harvest')));"
        "sys.exit('lci.substances.table' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True).returncode == 0
