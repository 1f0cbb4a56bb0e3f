"""Exports that stay right beside other data. Figures marked openLCA are from its core library, 2.6.2."""

import pytest

import lci
from tests.exchange.conftest import MILL
from tests.exchange.independent import members
from tests.exchange.packages import edited, emitting, flow, imported, json_ld, uid, without_copy
from tests.support import shared

OLCA = "{http://openlca.org/ilcd-extensions}"


def case(name):
    return lci.load(shared(f"cases/exchange/{name}.yaml"))


def test_a_product_that_is_listed_twice_gets_one_factor(export):
    package = export(lci.link(case("product-twice/cake"), [case("product-twice/press")]))
    assert package.calculate()["Methane"] == pytest.approx(0.25)  # openLCA


def test_a_product_system_is_newer_whenever_its_links_may_be(export):
    top, mid, base = (case(f"old-links/{name}") for name in ("top", "mid", "base"))
    other = base.model_copy(update={"name": "Other", "version": "9"})
    stages = [
        [mid.model_copy(update={"version": "1", "inputs": ()})],
        [mid],
        [mid, other],
        [mid.model_copy(update={"version": "2.1"}), base],
    ]
    versions = [export(lci.link(top, library)).system["version"] for library in stages[:1] + stages[2:]]
    assert versions == sorted(set(versions))
    assert export(lci.link(top, stages[1])).system["version"] < versions[1]


@pytest.mark.parametrize("to", ["openlca", "ilcd"])
def test_a_fuel_has_one_id_for_each_dimension_in_every_export(export, to):
    tractor, files = case("two-dimensions/a"), []
    for unit in ("kg", "L", "MJ"):
        fuel = tractor.inputs[0].model_copy(update={"unit": unit})
        names = members(export(tractor.model_copy(update={"inputs": (fuel,)}), to).path)
        files += [name for name in names if "flows/" in name and tractor.reference.uuid not in name]
    assert len(set(files)) == 3
    assert ("55a4c166" if to == "ilcd" else tractor.inputs[0].uuid) in files[0]  # GaBi's own diesel


def test_any_fuel_by_energy_has_another_id_but_electricity_keeps_its_own(export):
    flows = [{"flow": name, "kind": "product", "amount": 1, "unit": "MJ"} for name in ("Wood", "Electricity")]
    stove = case("two-dimensions/a").model_copy(update={"inputs": flows})
    package = export(stove)
    assert [package.exchange(flow.flow)["flow"]["@id"] == flow.uuid for flow in stove.inputs] == [False, True]


def test_own_seed_is_reported_and_following_the_advice_agrees_with_openlca(export):
    wheat = case("own-seed")
    assert "give the flow provider: own-seed" in export(lci.link(wheat)).notices
    seed = wheat.inputs[0].model_copy(update={"provider": "own-seed"})
    system = lci.link(wheat.model_copy(update={"inputs": (seed,)}))
    package = export(system)
    assert lci.calculate(system)["Methane"] == package.calculate()["Methane"] == 1.25  # openLCA
    assert "nets" not in package.notices


def test_in_ilcd_each_product_has_its_share_on_its_own_exchange_too(export):
    shares = [
        {
            a.get("internalReferenceToCoProduct"): a.get("allocatedFraction")
            for a in e.iterfind(".//{*}allocation")
        }
        for e in export(case("mill"), "ilcd").exchanges()
    ]
    assert shares == [{"1": "25"}, {"2": "75"}, {"1": "25", "2": "75"}]


def test_a_duration_is_in_days_and_names_that_unit_for_openlca(export):
    package = export(case("hours"), "ilcd")
    labour = package.exchange("Labour")
    units = {
        u.get(f"{OLCA}unitId"): u.findtext("{*}name")
        for f in package.files.values()
        for u in f.iterfind(".//{*}unit")
    }
    assert (package.unit(labour), labour.findtext("{*}resultingAmount")) == ("d", "2")
    assert (units[labour.get(f"{OLCA}unitId")], labour.get(f"{OLCA}amount")) == ("d", "2")


def test_spreads_that_openlca_reads_otherwise_are_reported(export):
    assert "gives lower draws in openLCA" in export(case("spreads")).notices
    package = export(case("spreads"), "gabi")
    assert "spread of n, l and c as a percentage" in package.notices
    assert package.exchange("T").get(f"{OLCA}mostLikelyValue") == "2"


def test_ilcd_formulas_have_the_guards_for_openlca(export):
    package = export(case("int-and-zero"), "ilcd")
    assert package.amounts() == [1, 1, 5e9]  # openLCA
    assert "share*credit+0>=0" in package.variables()["Zero"].findtext("{*}formula")


def test_ilcd_texts_fit_openlcas_columns(export):
    package = export(case("long-address").model_copy(update={"summary": "y" * 70_000}), "ilcd")
    lengths = {e.tag.split("}")[1]: len(e.text or "") for root in package.files.values() for e in root.iter()}
    assert (lengths["contactAddress"], lengths["generalComment"]) == (255, 64_000)


def test_a_package_states_what_made_it_and_that_its_id_is_not_its_own(export, mill):
    package = export(mill, scenario="NO FILTER")
    assert f"Made by lci {lci.__version__}.\nScenario: no filter" in package.process["description"]
    assert "use --each" in package.notices
    assert "use --each" not in export(mill).notices


def test_a_warning_about_an_amount_is_in_the_description_once(export, tmp_path):
    text = MILL.replace("released * reference", "released * reference / 1000").replace(
        "unit: g}", "unit: kg}"
    )
    package = export(text)
    (warning,) = [line for line in package.process["description"].splitlines() if line.startswith("- ")]
    assert "1000" in warning
    assert ".yaml" not in warning
    retitled = edited(package.path, lambda found: found.update(name="Other")).rename(tmp_path / "other.zip")
    assert export(imported(retitled)[0]).process["description"].count(warning) == 1
    back, _ = imported(without_copy(package.path))
    (point,) = back.open_points
    assert ("typed factor (1000)" in point, "write" in point) == (True, False)
    again = export(back)
    assert [again.process["description"].count(text) for text in (point, "Made by lci")] == [1, 1]
    assert imported(without_copy(again.path))[0].open_points == (point,)


def test_a_grid_region_is_openlcas_own_location(export):
    package = export(lci.load(shared("cases/flows/epa-pairings.yaml")))
    assert package.process["location"]["@id"] == "f37ced82-5df8-48c2-a207-1e36dd11a112"


@pytest.mark.parametrize("to", ["openlca", "ilcd"])
def test_flows_are_matched_against_a_package_of_the_users_database(export, tmp_path, to):
    theirs = flow(50, "Methane") | {"category": "Elementary flows/Emission to air/unspecified"}
    database = json_ld(tmp_path, flows=[theirs])
    package = export(emitting('flow: "CH4 [air]", unit: g'), to, flows=database)
    assert any(uid(50) in name for name in package.files)
    assert package.amounts() == [1, 0.001]
    with pytest.raises(lci.DataError, match="holds no flows"):
        export(MILL, flows=tmp_path)


def test_an_own_id_wins_unless_the_listed_one_is_asked_for(export):
    text = emitting(f'flow: "Methane [air]", id: {uid(7)}, unit: kg')
    assert export(text).exchange("Methane")["flow"]["@id"] == uid(7)
    listed = export(text, listed_ids=True).exchange("Methane")["flow"]["@id"]
    assert listed == "aab83476-ec6c-3742-af85-15d320b7ce80"


@pytest.mark.parametrize("to", ["openlca", "gabi"])
def test_carbon_monoxide_and_cobalt_stay_two_flows(export, to):
    package = export(lci.load(shared("cases/flows/co-and-cobalt.yaml")), to)
    assert len([name for name in package.files if "flows/" in name]) == 3


def test_pm10_is_said_to_score_zero(export, mill):
    assert "PM2.5-PM10" in export(mill).notices
