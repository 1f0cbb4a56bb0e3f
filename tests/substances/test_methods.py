"""Methods as their authors wrote them, and bases across links. Expected values are worked out by hand."""

import csv
import json
import random
import shutil
import zipfile
from pathlib import Path

import pytest

import lci
from lci.substances import FlowTable, WrittenFlow, load_methods
from lci.substances.table import substance_table
from tests.substances.test_scores import PRODUCT, process, score
from tests.support import shared


@pytest.fixture
def cases(tmp_path, monkeypatch, cli):  # after cli, which changes the folder too
    monkeypatch.chdir(
        shutil.copytree(shared("cases/scores"), tmp_path / "cases", copy_function=shutil.copyfile)
    )
    for folder in (Path(), *filter(Path.is_dir, Path().iterdir())):
        folder.chmod(0o755)


def run(name, impact):
    subject = lci.load(f"{name}.yaml")
    if "/" in name:
        subject = lci.link(subject, [lci.load(path) for path in Path(name).parent.glob("*.yaml")])
    return lci.calculate(subject, impact=impact)


@pytest.mark.parametrize(
    ("name", "method", "amounts", "warning"),
    [
        ("water-returned", "direction.zip", [2], None),
        ("water/mill", "water/kinds.zip", [6], None),
        ("water/mill", "water/kinds.csv", [6], None),
        ("uptake", "uptake.csv", [0], None),
        ("ammonia", "located.zip", [1], None),
        ("ammonia", "located.csv", [1], None),
        ("ammonia", "remarks.csv", [8], None),
        ("ammonia", "misspelt.zip", [0], "'Amonia"),
        ("ammonia", "odd-folder.zip", [0], "Airborne"),
        ("other-country", "other-country.csv", [0], "AU [water]' (2 kg)"),
        ("ocean", "ocean.zip", [0, 6], None),
        ("dust", "dust.zip", [2.5], None),
        ("uranium", "two-units.csv", [1], None),
        ("uranium", "two-units.zip", [1], None),
        ("near-miss", "near-miss.csv", [0], "'Phosphorus' may be meant: 'Phosphate [water]' (1 kg)"),
        ("shifted-rows", "gwp100-ar5", [130 + 617 + 751], None),
        ("unscored-gas", "gwp100-ar5", [2820], "'CFC-112 [air]' (1 kg)"),
        ("fossil-methane", "gwp20-ar5", [85 + 2 * 84], None),
        ("cas-as-n", "gwp100-ar6", [273 * 44 / 28], "multiplied by"),
        ("cas-as-c", "gwp100-ar6", [4 * 44 / 12], "multiplied by"),
        ("lime-rate", "gwp100-ar6", [0.12], "C is taken for one of CO2"),
        ("lime-cas", "gwp100-ar6", [0.12], "C is taken for one of CO2"),
        ("urea/field", "gwp100-ar6", [2 * 46 * 60.06 / 28.02], None),
        ("declared/slab", "gwp100-ar6", [245], None),
        ("declared/slab", "gwp20-ar6", [5], "(240 kg CO2e)"),
        ("coeff", "gwp100-ar6", [0], "typed factor"),
    ],
)
def test_the_cases(cases, name, method, amounts, warning):
    result = run(name, method)
    assert [impact.amount for impact in result.impacts] == pytest.approx(amounts, rel=1e-3)
    assert warning in " ".join(result.notices) if warning else result.notices == ()


def test_bundled_potentials_agree_with_independent_tables():
    lines = (Path(__file__).parent / "published_potentials.csv").read_text().splitlines()
    published = {row["cas"]: row for row in csv.DictReader(lines[3:])}
    compared = {}
    for name in ("gwp100-ar4", "gwp100-ar5", "gwp100-ar6", "gwp20-ar6"):
        (method,) = load_methods(name)
        for gas in substance_table().substances:
            theirs = published.get(gas.cas, {}).get(name) if not gas.origin else None
            if theirs and (factor := method.factor_for(WrittenFlow(gas.name, "air"))):
                expected = max(1, round(float(theirs))) if name == "gwp100-ar5" else float(theirs)
                assert factor.value == expected, (name, gas.name)
                compared[name] = compared.get(name, 0) + 1
    assert list(compared.values()) == [57, 176, 197, 197]


def test_a_group_of_gases_does_not_count_as_nothing_in_silence():
    assert (
        "greenhouse gas"
        in score(process("leak", ("Hydrofluorocarbons [air]", 1, "kg")), "gwp100-ar5").left_out[0]
    )


@pytest.mark.parametrize(
    "text",
    [
        "flow,GWP [kg CO2e/ton]\nCO2 [air],1\n",
        "flow,GWP (kg CO2e/drum)\nCO2 [air],1\n",
        "flow,GWP per ton\nCO2 [air],1\n",
        "flow,unit,GWP\nCO2 [air],ton,1\n",
        "flow,unit,GWP\nCO2 [air],kg CO2e/MT,1\n",
    ],
)
def test_a_factor_per_an_unreadable_unit_is_refused(write, text):
    with pytest.raises(lci.DataError, match=r"cell B[12]: the factor is per the (ambiguous|unknown) unit"):
        load_methods(write(text, "own.csv"))


@pytest.mark.parametrize("header", ["GWP [kg CO2e t-1]", "GWP per t", "GWP [kg CO2e per tonne]", "USD/t"])
def test_a_header_says_what_a_factor_is_per(write, header):
    path = write(f"flow,{header},Checked by\nCO2 [air],1000,Ann\n", "own.csv")
    (impact,) = lci.calculate(process("kiln", ("CO2 [air]", 2, "kg")), impact=path).impacts
    assert impact.amount == pytest.approx(2)


def test_a_direction_drops_the_sign_of_a_factor_as_openlca_does(tmp_path):
    flows = [("resource/water", 1), ("emission/water", -1)]
    factors = [
        {"flow": {"@id": folder, "name": "Water", "category": folder, "refUnit": "m3"}, "value": value}
        for folder, value in flows
    ]
    with zipfile.ZipFile(tmp_path / "m.zip", "w") as package:
        category = {"@id": "a", "direction": "INPUT", "impactFactors": factors}
        package.writestr("lcia_categories/a.json", json.dumps(category))
    mill = process("mill", ("Water [water]", 8, "m3"), inputs=[("Water [resource]", 10, "m3")])
    assert score(mill, tmp_path / "m.zip").amount == 2


@pytest.mark.parametrize(("location", "amount"), [("es", 0.5 + 2 * 0.5), ("FR", 3 + 2 * 0.5)])
def test_each_process_of_a_system_takes_the_factor_of_its_location(cases, location, amount):
    top = process("top", ("NH3 [air]", 1, "kg"), inputs=[("Product", 1, "kg", PRODUCT)])
    top = top.model_copy(update={"metadata": top.metadata.model_copy(update={"location": location})})
    system = lci.link(top, [lci.load("ammonia.yaml")])
    result = lci.calculate(system, impact="located.csv")
    assert (result["Acid"], result.notices) == (amount, ())
    assert lci.contributions(system, by="process", impact="located.csv")["Acid"]["top"] == amount - 1


def test_a_credit_for_uptake_does_not_pass_without_its_release(cases, write):
    path = write("flow,GWP [kg CO2e/kg]\nCO2 [resource/air],-1\nCO2 [air],1\n", "own.csv")
    assert "'CO2, biogenic [air]' (5 kg)" in run("uptake", path).notices[0]


def test_a_kind_of_water_answers_only_to_its_own_name(cases):
    result = run("water/mill", None)
    assert (result["Water, cooling, unspecified natural origin"], result["Water"]) == (2, 52)


def linked(name, needed, made):
    field = process("field", inputs=[(name, 1, needed, PRODUCT)])
    outputs = [{"flow": "CO2 [air]", "amount": 1, "unit": "kg"}]
    plant = lci.Process(name="plant", reference={"flow": name, "unit": made}, outputs=outputs)
    return lci.calculate(lci.link(field, [plant]))


@pytest.mark.parametrize(
    ("name", "needed", "made", "amount", "warns"),
    [
        ("Ammonia", "kg N", "t", 17.03 / 14.01 / 1000, False),
        ("Urea", "kg", "kg N", 28.02 / 60.06, False),
        ("Superphosphate", "kg P", "kg P2O5", 141.94 / 61.94, False),
        ("Ammonia", "kg NH3", "kg", 1, False),
        ("Urea, as N", "kg N", "kg", 1, False),
        ("Fertiliser", "kg N", "kg", 1, True),
        ("Fertiliser", "kg N", "kg P2O5", 1, True),
        ("Biogas", "m3 CH4", "m3", 1, True),
        ("Gas", "MJ LHV", "MJ", 1, False),
    ],
)
def test_a_link_converts_a_basis_or_warns(name, needed, made, amount, warns):
    result = linked(name, needed, made)
    assert (result["CO2"], bool(result.notices)) == (pytest.approx(amount, rel=1e-3), warns)


def test_a_link_and_its_reverse_undo_each_other():
    rng = random.Random(25)
    for _ in range(20):
        name = rng.choice(["Urea", "Ammonia", "Fertiliser"])
        one, other = (f"{rng.choice(['kg', 'lb'])} {rng.choice(['', 'N', 'NH3', 'P'])}".strip() for _ in "ab")
        assert linked(name, one, other)["CO2"] * linked(name, other, one)["CO2"] == pytest.approx(1)


def test_a_formula_in_nitrogen_is_no_amount_of_urea():
    rate = {"rate": {"value": 46, "unit": "kg N"}}
    field = process("field", inputs=[("Urea", "rate", "kg", PRODUCT)], parameters=rate)
    assert "Multiply by 2.14" in lci.calculate(field).notices[0]


def test_a_footprint_named_as_co2_is_shown_apart():
    result = lci.calculate(
        lci.link(process("slab", ("CO2 [air]", 5, "kg"), ("CO2 [air]", 0.2, "t CO2e"))), impact="gwp100-ar4"
    )
    assert [part for _, part in result.impacts[0].contributors] == [200, 5]
    assert "counts as declared" in result.impacts[0].score.choices[-1]


def test_a_score_says_what_it_covers_and_shares_keep_their_sign(cases, cli):
    out = cli("calc", "net-credit.yaml", "--impact", "gwp100-ar6").out
    assert all(text in out for text in ("gate to gate", "-100.0%", " 55.8%"))
    assert run("declared/slab", "gwp100-ar6").to_dict()["impact_details"][0]["covers"] == "cradle to gate"


def test_every_ecoinvent_name_leaves_as_itself(full_list):
    table = FlowTable()
    for row in full_list("ecoinvent39-flows.csv.gz"):
        listed = table.find(
            WrittenFlow(row["name"], f"{row['compartment']}/{row['subcompartment']}"), "ecoinvent"
        )
        assert listed is None or listed.name == row["name"]


def test_exports_tell_of_merged_carbon_and_keep_names(cases, cli):
    assert (
        "1 kg CO2e will read as 10" in cli("export", "two-carbons.yaml", "--to", "openlca", "-o", "a.zip").err
    )
    assert "will miss" not in cli("export", "exact-names.yaml", "--to", "simapro", "-o", "a.csv").err
    text = Path("a.csv").read_text(encoding="latin-1")
    assert all(f"\n{name}" in text for name in ("Uranium alpha;", "Water, turbine use", "Water, cooling"))


@pytest.mark.parametrize(
    ("name", "changes", "amount"),
    [
        ("round", {"ROUND(sacks * 2.6 [kg])": "round(sacks * 2.6 [kg] / 1 [kg]) * 1 [kg]"}, 8),
        ("own-barrel", {"bbl": "my_bbl"}, 63),
    ],
)
def test_following_the_advice_gives_the_number(cases, name, changes, amount):
    path, ((old, new),) = Path(f"{name}.yaml"), changes.items()
    with pytest.raises(lci.DataError) as error:
        run(name, None)
    assert new in str(error.value)
    path.write_text(path.read_text().replace(old, new))
    assert run(name, None).inputs[0].amount == pytest.approx(amount)


def test_everyday_words_are_read(cases, cli):
    parameters = {"straw": {"value": "10 dry short tons"}, "use": {"value": "2 gal/dry short_ton/trip"}}
    haul = process(
        "haul", inputs=[("Diesel", "straw * use * 3 [trips]", "gal", PRODUCT)], parameters=parameters
    )
    assert lci.calculate(haul)["Diesel"] == pytest.approx(60)
    assert "3.000000E-01" in cli("sweep", "blend.yaml", "--table", "blend.csv").out
    sheet = lci.load("kind-words.xlsx")
    assert [flow.resolved_kind for flow in (*sheet.inputs, *sheet.outputs)][:3] == [
        "product",
        "elementary",
        "product",
    ]


def test_slips_of_sign_and_centre_get_a_warning(cases, cli):
    assert "negative amount" in cli("check", "negative-resource.yaml").out
    assert "far from the centre" in cli("simulate", "off-centre.yaml").err
