"""An import computes what its source computes. Figures marked openLCA are from its core library, 2.6.2."""

import pytest

import lci
from tests.exchange.independent import members
from tests.exchange.packages import (
    exchange,
    given,
    imported,
    json_ld,
    process,
    ref,
    without_copy,
    write_zip,
)
from tests.support import shared


@pytest.fixture
def case(tmp_path):
    return lambda name: imported(shared(f"cases/exchange/{name}"), tmp_path / "in")


def changed_case(name, folder, *replacements):
    files = members(shared(f"cases/exchange/{name}"))
    for old, new in replacements:
        assert any(old.encode() in data for data in files.values())
        files = {file: data.replace(old.encode(), new.encode()) for file, data in files.items()}
    return write_zip(folder / name, files)


@pytest.mark.parametrize(
    ("name", "in_openlca"),
    [
        ("allocation-rounded.zip", {"Kiln fume": 2.00001}),
        ("allocation-product-twice.zip", {"Dust": 3}),
        ("allocation-row-missing.zip", {"Dust": 3, "Diesel": 2}),
        ("causal-edited-in-openlca.zip", {"Methane": 0.2, "Dust": 1}),
        ("mill-ilcd-by-openlca.zip", {"Methane": 0.25}),
    ],
)
@pytest.mark.parametrize("to", ["openlca", "gabi"])
def test_allocation_is_applied_as_in_openlca_and_survives_a_round_trip(case, export, name, in_openlca, to):
    found, _ = case(name)
    again, _ = imported(export(found, to).path)
    for read in (found, again):
        assert {flow: lci.calculate(read)[flow] for flow in in_openlca} == pytest.approx(in_openlca)
        assert read.open_points == ()


def physical(*factors):
    entries = [{"allocationType": "PHYSICAL_ALLOCATION", "product": ref(n), "value": v} for n, v in factors]
    return {"defaultAllocationMethod": "PHYSICAL_ALLOCATION", "allocationFactors": entries}


@pytest.mark.parametrize(
    ("co_products", "factors", "in_openlca"),
    [
        ([exchange(3)], [(1, 0.86)], 8.6),
        ([exchange(3)], [(3, 0.3)], 10),
        ([exchange(3)], [(1, 0.4), (1, 0.4), (3, 0.6)], 4),
        ([exchange(3)], [(1, 1.2), (3, -0.2)], 12),
        ([], [(1, 0.96)], 9.6),
    ],
)
def test_partial_repeated_and_negative_factors(tmp_path, co_products, factors, in_openlca):
    found, _ = imported(json_ld(tmp_path, process(*co_products, exchange(2, 10), **physical(*factors))))
    assert lci.calculate(found)["Dust"] == pytest.approx(in_openlca)


def test_repeated_factors_that_differ_are_an_open_point(tmp_path):
    """openLCA gave 9 kg in one run and 4 kg in the next."""
    package = json_ld(tmp_path, process(exchange(3), exchange(2, 10), **physical((1, 0.9), (1, 0.4))))
    found, notices = imported(package)
    assert (lci.calculate(found)["Dust"], "'Flour' has a second physical factor, 0.4" in notices) == (9, True)


def test_a_repeated_product_has_one_factor_for_all_its_rows(case):
    press, _ = case("allocation-product-twice.zip")
    bark = {"flow": "Bark", "id": press.outputs[0].id, "kind": "product", "amount": 1, "unit": "kg"}
    user = lci.Process(
        name="User", reference={"flow": "X", "unit": "kg"}, inputs=[bark | {"provider": "press"}]
    )
    assert lci.calculate(lci.link(user, [press]))["Dust"] == pytest.approx(12 * 0.75 / 3)


def test_spreads_in_ilcd_by_openlca_mean_what_openlca_means(case):
    found, notices = case("spreads-ilcd-by-openlca.zip")
    source = lci.load(shared("cases/exchange/spreads.yaml"))
    assert {n: p.uncertainty for n, p in found.parameters.items()} == {
        n: p.uncertainty for n, p in source.parameters.items()
    }
    assert found.outputs[-1].uncertainty == source.outputs[-1].uncertainty
    assert "gives lower draws in openLCA" in notices


def test_openlcas_own_unit_mode_and_scores_are_read_from_its_ilcd(tmp_path):
    kg, g = "20aadc24-a391-41cf-b340-3e4529f44bde", "e1317ffc-7f83-4a85-bc65-4fb229a25cf8"
    rest = 'olca:propertyId="93a60a56-a3c8-11da-a746-0800200b9a66" olca:amount="2.0" olca:mostLikelyValue='
    change = (f'{kg}" {rest}"2.0"', f'{g}" {rest}"3.0" olca:pedigreeUncertainty="(1;2;3)"')
    flow = imported(changed_case("spreads-ilcd-by-openlca.zip", tmp_path, change))[0].outputs[-1]
    assert (flow.amount, flow.unit, flow.uncertainty.arguments, flow.dqi) == (2, "g", (1, 3, 6), (1, 2, 3))


def test_a_declared_unit_scales_the_amount_and_goes_back_as_it_came(case, export):
    found, _ = case("declared-per-tonne.zip")
    assert (found.reference.amount, found.reference.unit, found.outputs[0].amount) == (1000, "kg", 600)
    package = export(found, "ilcd")
    flow = package.get(package.exchanges()[0].find("{*}referenceToFlowDataSet"))
    assert (package.amounts(), flow.findtext(".//{*}meanValue")) == ([1, 600], "1000")
    assert export(found).amounts() == [1000, 600]


def test_a_global_parameter_is_one_across_the_imported_processes(tmp_path, export):
    fuel, press = map(lci.load, lci.import_file(shared("cases/exchange/global-shared.zip"), tmp_path).files)
    system = lci.link(press, [fuel])
    assert lci.calculate(system, scenario="high")["Dust"] == 10
    (parameter,) = export(system).all("parameters")
    assert (parameter["name"], parameter["@id"][:8]) == ("ef", "f32f0c07")
    (parameter,) = export(system, overrides={"ef": 3}).all("parameters")
    assert parameter["name"].startswith("ef_")
    assert parameter["@id"][:8] != "f32f0c07"


def test_a_scenario_reaches_a_global_parameter_that_only_a_provider_uses(tmp_path):
    grower = process(number=101, name="Growing") | {
        "exchanges": [exchange(3, isQuantitativeReference=True), exchange(2, 2, amountFormula="ef")]
    }
    sets = [{"name": "high", "isBaseline": False, "parameters": [{"name": "ef", "value": 5}]}]
    package = json_ld(
        tmp_path,
        process(exchange(3, isInput=True)),
        grower,
        parameters=[ref(200) | given("ef", 2)],
        product_systems=[ref(300) | {"refProcess": ref(100), "parameterSets": sets}],
    )
    growing, milling = map(lci.load, lci.import_file(package, tmp_path / "in").files)
    assert lci.calculate(lci.link(milling, [growing]), scenario="high")["Dust"] == 5


def test_an_own_parameter_hides_a_global_one(case):
    found, _ = case("global-hidden.zip")
    assert (lci.calculate(found, scenario="high")["Dust"], found.open_points) == (3, ())


def test_a_library_flow_keeps_its_id_in_the_unit_that_it_states(tmp_path, export):
    washing, rinsing = map(
        lci.load, lci.import_file(shared("cases/exchange/library-flow.zip"), tmp_path).files
    )
    water = rinsing.inputs[0].id
    assert (rinsing.open_points, water in washing.open_points[0]) == ((), True)
    package = export([washing, rinsing])
    exchanges = [e for found in package.all("processes") for e in found["exchanges"] if e["isInput"]]
    assert [(e["amount"], e["unit"]["name"], e["flow"]["@id"] == water) for e in exchanges] == [
        (0.002, "m3", False),
        (5, "kg", True),
    ]


def test_the_authors_number_and_unit_stay_visible(case):
    (oil,) = case("second-property.zip")[0].inputs
    assert (oil.amount, oil.unit) == (pytest.approx(1 / 43.7), "kg")
    assert oil.description == "The source gives 1 MJ, at 43.7 MJ per kg."


def test_an_exchange_without_its_flow_is_kept_counted_and_fails_the_check(cli):
    run = cli("import", shared("cases/exchange/missing-flow.zip"))
    assert (run.status, run.out.splitlines()[-1][:22]) == (0, "1 open point in 1 file")
    assert lci.calculate(lci.load("bar-rolling.yaml"))["Mill fume"] == 600
    run = cli("check", "bar-rolling.yaml")
    assert (run.status, "'Mill fume' (600) has no unit" in run.out) == (1, True)


def test_a_lone_process_imports_and_says_what_else_to_download(case, tmp_path):
    found, notices = case("lone-process.xml")
    assert (found.reference.amount, found.outputs[0].amount, len(found.open_points)) == (1, 600, 2)
    assert "download it as a zip with its flows" in notices
    files = members(shared("cases/exchange/second-property.zip"))
    (tmp_path / "lone.json").write_bytes(next(data for data in files.values() if b"Pump running" in data))
    assert imported(tmp_path / "lone.json")[0].reference.unit == "kg"


def test_a_repository_gives_its_folders_as_categories(case):
    found, _ = case("git-layout.zip")
    assert (found.category, found.outputs[0].category) == ("31: Wood/Sawing", "Mill flows")


@pytest.mark.parametrize("to", ["openlca", "gabi"])
def test_an_open_point_comes_back_once_with_or_without_the_stored_copy(case, export, to):
    found, _ = case("missing-flow.zip")
    package = export(found, to).path
    for source in (package, without_copy(package)):
        assert imported(source)[0].open_points == found.open_points
