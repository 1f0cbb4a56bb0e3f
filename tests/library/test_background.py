"""Packages and large folders as libraries: choices that are made once, mending, and the cache."""

import csv
import gzip
import json
import shutil
import zipfile

import numpy as np
import pytest
import yaml

import lci
from lci.library import libraries
from tests.engine.test_linking import maker
from tests.exchange.independent import JsonLd
from tests.exchange.packages import exchange, flow, given, json_ld, ref, uid
from tests.support import shared

POWER, FUEL, TAR, CO2, STEAM = 11, 12, 13, 14, 15
FLOWS = [
    flow(POWER, "Power, at grid", "PRODUCT_FLOW"),
    flow(FUEL, "Fuel, at refinery", "PRODUCT_FLOW"),
    flow(TAR, "Tar", "PRODUCT_FLOW"),
    flow(STEAM, "Steam", "PRODUCT_FLOW"),
    flow(CO2, "Carbon dioxide") | {"category": "Elementary flows/Emission to air"},
]
FARM = """
name: Farm
reference: {flow: Grain, amount: 1 kg}
parameters: {use: {value: 2 kg}}
inputs: [{flow: "power, at Grid", kind: product, formula: use, unit: kg}]
system:
  libraries: [package.zip]
"""
CHOICE = '  providers: {"Fuel, at refinery": Refinery}\n'


def data_set(number, name, product, *exchanges, **fields):
    return {
        **ref(number),
        "name": name,
        "exchanges": [exchange(product, isQuantitativeReference=True), *exchanges],
        **fields,
    }


def factors(**by_flow):
    listed = [
        {"allocationType": "PHYSICAL_ALLOCATION", "product": ref(int(n[1:])), "value": x}
        for n, x in by_flow.items()
    ]
    return {"allocationFactors": listed}


def package(folder, co2=1.0, **refinery):
    """Power takes 0.5 fuel, and fuel 0.2 power. With 1 and 4 kg of CO2, power has (1 + 2) / 0.9 in all."""
    spread = {"distributionType": "UNIFORM_DISTRIBUTION", "minimum": 3, "maximum": 5}
    grid = [exchange(FUEL, 0.5, isInput=True), exchange(CO2, co2, amountFormula="rate")]
    refined = [exchange(POWER, 0.2, isInput=True), exchange(CO2, 4, uncertainty=spread), exchange(TAR, 3)]
    return json_ld(
        folder,
        data_set(101, "Grid", POWER, *grid, parameters=[given("rate", co2)]),
        data_set(102, "Refinery", FUEL, *refined, **refinery),
        data_set(103, "Still", FUEL, exchange(CO2, 9), exchange(STEAM, 1, isInput=True)),
        flows=FLOWS,
    )


@pytest.fixture
def farm(write, tmp_path):
    package(tmp_path)
    return lambda more=CHOICE, text=FARM: lci.link(lci.load(write(text + more, "farm.yaml")))


def co2(system, overrides=None):
    return lci.calculate(system, overrides)["Carbon dioxide"]


def test_a_plain_name_links_into_a_package_with_one_choice(farm):
    result = lci.calculate(farm())
    assert result["Carbon dioxide"] == pytest.approx(2 * 3 / 0.9)
    assert any(
        "'Fuel, at refinery' carries all burdens" in n and n.weight.value == "amount" for n in result.notices
    )


def test_the_lines_of_the_one_message_settle_every_choice(cli, tmp_path):
    shutil.copytree(shared("cases/background/two-choices"), tmp_path / "two", copy_function=shutil.copyfile)
    error = cli("calc", "two/dairy.yaml", "--upstream").err
    lines = error[error.index("system:\n") :]
    assert list(yaml.safe_load(lines)["system"]["providers"]) == ["Power", "Heat"]  # the most used first
    with (tmp_path / "two/dairy.yaml").open("a") as file:
        file.write(lines.replace(': "Grid A"', ': "Grid B"'))
    assert lci.calculate(lci.link(lci.load("two/dairy.yaml")))["CO2"] == pytest.approx(2.49)


def test_the_cases_of_allocation(write):
    def linked(case, top, **system):
        top, mill = (lci.load(shared(f"cases/background/{case}/{name}.yaml")) for name in (top, "sawmill"))
        return lci.calculate(lci.link(top.model_copy(update={"system": system or None}), [mill]))

    assert linked("one-maker", "board")["CO2"] == 2
    whole = linked("whole-burden", "beam")
    assert (whole["CO2"], whole.notices[0].weight.value) == (8, "amount")
    assert linked("whole-burden", "beam", allocation="mass")["CO2"] == 2
    with pytest.raises(lci.DataError, match="physical factors are all zero"):
        linked("zero-factors", "board", allocation="physical")


@pytest.mark.parametrize(
    ("shares", "fuel_share", "tar", "notice"),
    [
        (factors(f12=0.25, f13=0.75), 0.25, 0.75, None),
        (factors(f12=1.0, f13=0.0), 1, 0, "'Tar' comes free of burden"),
        (factors(f12=0.25), 0.25, None, "seems missing"),
        ({}, 1, None, "has no physical factors"),
    ],
)
def test_a_method_for_all_suppliers(farm, tmp_path, shares, fuel_share, tar, notice):
    package(tmp_path, **shares)
    text = FARM.replace('"power, at Grid"', "Tar")
    power = (1 + 2 * fuel_share) / (1 - 0.1 * fuel_share)
    assert co2(farm(CHOICE + "  allocation: physical")) == pytest.approx(2 * power)
    result = lci.calculate(farm(CHOICE + "  allocation: physical", text))
    if tar is None:
        assert [cut.name for cut in result.cut_off] == ["Tar"]
    else:
        assert result["Carbon dioxide"] == pytest.approx(2 / 3 * tar * (4 + 0.2 * power))
    assert [notice in own for own in result.notices] == ([True] if notice else [])


def test_a_file_with_its_id_mends_a_data_set_for_every_consumer(farm, tmp_path):
    (file,) = lci.import_file(tmp_path / "package.zip", tmp_path, match="Refinery").files
    file.write_text(file.read_text() + "allocation: mass\n")
    result = lci.calculate(system := farm())
    assert result["Carbon dioxide"] == pytest.approx(2 * 1.5 / 0.975)
    assert [own["library"] for own in result.to_dict()["replaced"]] == ["package.zip"]
    assert [part.name for part in lci.contributions(system)["gwp100-ar6"].parts] == ["Farm"]


def test_a_neighbour_supplies_a_package_only_through_providers(farm, tmp_path):
    lci.save(
        maker("Mine", reference={"flow": "Fuel, at refinery", "id": uid(FUEL), "unit": "kg"}),
        tmp_path / "mine.yaml",
    )
    with pytest.raises(lci.DataError, match=r'from "Refinery" or "Still"'):
        farm("")
    assert lci.calculate(farm(CHOICE.replace("Refinery}", "mine}")))["CO2"] == 1


@pytest.mark.parametrize(
    ("block", "message"),
    [
        (CHOICE.replace("Refinery}", "Refinry}"), r"farm.yaml:7: providers: .*Did you mean 'Refinery'"),
        (CHOICE + "  stages: {Power: [grit]}", r"farm.yaml:8: stages: .*Did you mean '[Gg]rid'"),
        (CHOICE + "  stages: {A: [grid], B: [Grid]}", "Keep it in one"),
        ("  allocation: weight", "farm.yaml:7"),
    ],
)
def test_a_mistake_in_the_block_has_its_line(farm, block, message):
    with pytest.raises(lci.DataError, match=message):
        farm(block)


def test_a_provider_for_no_flow_is_a_warning(farm):
    assert (
        "Did you mean 'Fuel, at refinery'"
        in farm(CHOICE.replace("}", ', "Fuel at refinery": Still}')).notices[-1]
    )


def test_a_provider_that_the_flow_overrides_is_a_warning(farm):
    text = FARM.replace('"power, at Grid"', '"Fuel, at refinery", provider: Still')
    assert co2(system := farm(text=text)) == 2 * 9
    assert any("'Fuel, at refinery' comes from still" in notice for notice in system.notices)


def test_a_credit_has_a_negative_share_among_the_suppliers(farm, cli):
    credit = 'flow: "Fuel, at refinery", kind: product, avoided: true, amount: 0.1 kg, provider: Still'
    farm(f"{CHOICE}outputs: [{{{credit}}}]")
    (line,) = (
        line for line in cli("calc", "farm", "--upstream").out.splitlines() if line.startswith("Still")
    )
    assert line.endswith(f" {-0.9 / (2 * 3 / 0.9):.1%}")


def test_a_rollup_leaves_out_a_suppliers_spare_co_products(farm, tmp_path):
    file = lci.export(farm(), tmp_path / "rollup.zip", to="openlca", rollup=True).files[0]
    (rollup,) = map(lci.load, lci.import_file(file, tmp_path / "back").files)
    assert [flow.name for flow in rollup.outputs] == ["Carbon dioxide"]


def test_a_method_that_was_tried_is_not_advised_again(farm):
    advice = "name a method for all suppliers"
    assert any(advice in notice for notice in farm().notices)
    assert not any(advice in notice for notice in farm(CHOICE + "  allocation: economic").notices)


def test_a_scenario_for_a_supplier_that_a_typo_cut_off_names_the_flow(farm, write):
    write("name: Mill\nreference: {flow: Pasteurised flour, amount: 1 kg}", "mill.yaml")
    text = FARM.replace("power, at Grid", "Pasteurized flour")
    with pytest.raises(lci.DataError, match=r"'Pasteurized flour' \(nearest: 'Pasteurised flour'\)"):
        farm("scenarios: {lean: {mill.gas: 1}}", text)


def test_the_block_may_be_included_from_another_folder(farm, write):
    write("system:\n  libraries: [../package.zip]\n" + CHOICE, "common/study.yaml")
    assert co2(farm("include: [common/study.yaml]", FARM.partition("system:")[0])) == pytest.approx(
        2 * 3 / 0.9
    )


def test_settings_and_draws_reach_the_package(farm):
    system = farm()
    assert co2(system, {"grid.rate": 7}) == pytest.approx(2 * 9 / 0.9)
    swept = lci.sweep(system, {"grid.rate": [0, 7], "use": [1, 3]})
    assert list(swept["Carbon dioxide"]) == pytest.approx([2 / 0.9, 30])
    draws = lci.simulate(system, n=50)
    (drawn,) = draws.draws.parameters.values()
    assert list(draws["Carbon dioxide"]) == pytest.approx(list(2 * (1 + drawn / 2) / 0.9), rel=1e-12)
    assert list(lci.sensitivity(system)["Carbon dioxide"]) == ["use"]


def test_finding_a_provider(farm, cli, tmp_path):
    listed = json.loads(cli("list", "FUEL", "refin", "--library", "package.zip", "--json").out)
    assert [own["name"] for own in listed] == ["Refinery", "Still"]
    assert [own.name for own in lci.list_processes("tar", libraries=tmp_path / "package.zip")] == ["Refinery"]
    (cut,) = lci.calculate(farm("", FARM.replace("power, at Grid", "Grid power"))).to_dict()["cut_off"]
    assert cut["nearest"] == ["Power, at grid"]


def test_an_unzipped_package_and_ilcd_give_the_same(farm, tmp_path):
    with zipfile.ZipFile(tmp_path / "package.zip") as archive:
        archive.extractall(tmp_path / "unzipped")
    lci.export(lci.list_processes(libraries=tmp_path / "package.zip"), tmp_path / "ilcd.zip", to="ilcd")
    for name in ("unzipped", "ilcd.zip"):
        assert co2(farm(CHOICE, FARM.replace("package.zip", name))) == pytest.approx(2 * 3 / 0.9)


def test_an_export_links_by_id_and_leaves_the_package_out(farm, tmp_path):
    exported = JsonLd(lci.export(farm(), tmp_path / "out.zip", to="openlca").files[0])
    taken = exported.exchange("Power, at grid")
    assert (taken["flow"]["@id"], taken["defaultProvider"]["@id"]) == (uid(POWER), uid(101))
    assert (exported.process["name"], exported.all("product_systems")) == ("Farm", [])
    assert "empty process stands in" in " ".join(
        lci.export(farm(), tmp_path / "out.csv", to="simapro").notices
    )
    with pytest.raises(lci.UsageError, match="--match grid"):
        lci.export(farm(), tmp_path / "out.zip", to="openlca", overrides={"grid.rate": 2})
    with pytest.raises(lci.LciError):
        lci.export(farm(), tmp_path / "package.zip", to="openlca")


def test_the_cache_is_used_and_changes_no_result(farm, tmp_path, monkeypatch):
    monkeypatch.setenv("LCI_CACHE", str(tmp_path / "cache"))
    first = lci.calculate(farm()).to_dict()
    (file,) = (tmp_path / "cache/libraries").iterdir()
    with monkeypatch.context() as patch:
        patch.setattr(libraries._PackageLibrary, "reader", None)
        assert lci.calculate(farm()).to_dict() == first
    whole = file.read_bytes()
    for damaged in (b"", whole[:100], whole[:60] + b"\xff" * 8 + whole[68:]):
        file.write_bytes(damaged)
        assert lci.calculate(farm()).to_dict() == first
    monkeypatch.setenv("LCI_CACHE", str(file))  # where nothing can be written
    assert lci.calculate(farm()).to_dict() == first
    monkeypatch.setenv("LCI_CACHE", str(tmp_path / "cache"))
    package(tmp_path, co2=7.0)
    assert co2(farm()) == pytest.approx(20)


def test_a_large_folder_follows_each_file_and_table(write, tmp_path):
    for number in range(1, 32):
        lci.save(maker(f"p{number}", {f"p{number + 1}": 1}), tmp_path / f"library/p{number}.yaml")
    last = (
        "name: p32\nreference: {flow: p32, unit: kg}\noutputs: [{table: gas.csv, unit: kg, kind: elementary}]"
    )
    write(last, "library/p32.yaml")

    def total(overrides=None):
        return lci.calculate(lci.link(maker("top", {"p1": 1}), libraries=tmp_path / "library"), overrides)[
            "CO2"
        ]

    for amount in (5, 5, 6):
        write(f"flow,amount [kg]\nCO2,{amount}", "library/gas.csv")
        assert (total(), total({"p7.co2": 3})) == (32 + amount, 34 + amount)
    (tmp_path / "library/p20.yaml").unlink()
    assert total() == 20


@pytest.mark.long
@pytest.mark.parametrize(("size", "gain"), [(60, 0.4), (60, 0.97), (450, 0.97)])
def test_a_large_loop_agrees_with_a_dense_solve(size, gain):
    random = np.random.default_rng(size)
    links = [dict.fromkeys([*random.choice(size, 4).tolist(), (j + 1) % size]) for j in range(size)]
    uses = np.zeros((size, size))
    for j, own in enumerate(links):
        uses[list(own), j] = gain / len(own)
    shared_need = {"co2": {"value": 1, "unit": "kg"}, "need": {"value": 1, "unit": "kg", "shared": True}}
    processes = [
        maker(
            f"p{j}",
            {f"p{i}": {"formula": f"{uses[i, j]:.17f} * need", "provider": f"p{i}"} for i in own},
            parameters=shared_need,
        )
        for j, own in enumerate(links)
    ]
    system = lci.link(processes[0], processes)
    expected = [np.linalg.solve(np.eye(size) - uses * need, np.eye(size)[0]).sum() for need in (1, 0.5)]
    assert lci.calculate(system)["CO2"] == pytest.approx(expected[0], rel=1e-12)
    assert list(lci.sweep(system, {"need": [1, 0.5]})["CO2"]) == pytest.approx(expected, rel=1e-12)
    with pytest.raises(lci.DataError, match="uses more than it makes"):
        lci.calculate(system, {"need": 1.1 / gain})


REFINERY = "Petroleum refining, at refinery"
SHARES = {
    "Diesel": 0.2188, "Gasoline": 0.4213, "Kerosene": 0.091, "Petroleum coke": 0.0596,
    "Petroleum refining coproduct": 0.0515, "Residual fuel oil": 0.0489, "Refinery gas": 0.0451,
    "Bitumen": 0.0372, "Liquefied petroleum gas": 0.0266, "Petroleum refining": 0,
}  # fmt: skip
CHOSEN = (
    "Diesel",
    "Gasoline",
    "Residual fuel oil",
    "Kerosene",
    "Liquefied petroleum gas",
    "Petroleum coke",
    "Bitumen",
)


@pytest.mark.long
def test_uslci_agrees_with_an_independent_solver(tmp_path, cli):
    uslci = shared("corpus/uslci-2017-full-v1.zip")
    (file,) = lci.import_file(uslci, tmp_path, match=REFINERY).files
    shares = {f"{name}, at refinery": share for name, share in SHARES.items()}
    file.write_text(
        file.read_text() + f"allocation: {json.dumps({'method': 'physical', 'physical': shares})}\n"
    )
    block = {"libraries": [str(uslci)], "providers": {f"{name}, at refinery": REFINERY for name in CHOSEN}}
    with gzip.open(shared("corpus/uslci-2017-expected-results.csv.gz"), "rt", encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    for uuid in dict.fromkeys(row["process_id"] for row in rows):
        (process,) = lci.list_processes(uuid, libraries=uslci)
        result = lci.calculate(lci.link(process.model_copy(update={"system": block}), libraries=[tmp_path]))
        amounts = {(own.id, own.direction): own for own in result.flows if not own.tracked}
        expected = [row for row in rows if row["process_id"] == uuid]
        assert len(expected) >= sum(bool(own.amount) for own in amounts.values()) > 100
        for row in expected:
            own = amounts[row["flow_id"], row["direction"]]
            scale = 1 if own.unit == row["unit"] else own.units.conversion(own.unit, row["unit"]).scale
            assert own.amount * scale == pytest.approx(float(row["amount"]), rel=1e-6, abs=0), row
    text = shared("cases/background/farm.yaml").read_text()
    (tmp_path / "farm.yaml").write_text(f"{text}system: {json.dumps(block)}\n")
    run = cli("calc", "farm", "--upstream", "--impact", "gwp100-ar6")
    assert "1.6670" in run.out
    assert len((run.out + run.err).splitlines()) < 70
