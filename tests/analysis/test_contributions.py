"""The study: parts, ranges, scenarios that reach suppliers, an alternative, and the roll-up.

The pathway's answers, in g CO2e/MJ, were worked out apart from lci; its README has them.
"""

import csv
import json
import shutil

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lci
from tests.engine.test_linking import maker
from tests.exchange.independent import JsonLd
from tests.support import shared

GWP = "gwp100-ar6"
TOTAL = 10.659811


def grams(amount):
    return pytest.approx(amount / 1000, abs=1e-9)


@pytest.fixture(scope="module")
def pathway():
    return shared("cases/study/pathway")


@pytest.fixture(scope="module")
def ethanol(pathway):
    return lci.link(lci.load(pathway / "ethanol.yaml"))


@pytest.fixture(scope="module")
def gasoline(pathway):
    return lci.load(pathway / "gasoline.yaml")


@pytest.mark.parametrize(
    ("by", "parts"),
    [
        ("stage", [9.158740, 0.924808, 0.576263]),
        ("process", [6.338075, 4, 2.860563, -2.538827]),
        ("input", [10.083548, 4, -3.423737]),
        ("tree", [10.083548, 4, -3.423737]),
        ("flow", [6.338075, 4.455915, -0.134179]),
    ],
)
def test_the_parts_of_the_pathway(ethanol, by, parts):
    split = lci.contributions(ethanol, by=by)[GWP]
    assert (split.amount, [part.amount for part in split.parts]) == (grams(TOTAL), list(map(grams, parts)))
    burdens = sum(part for part in parts if part > 0)
    assert [part.share for part in split.parts] == pytest.approx([part / burdens for part in parts], abs=1e-6)


def test_ranges(ethanol):
    split = lci.contributions(ethanol)[GWP]
    assert (split.ends.low, split.ends.high) == (grams(4.400878), grams(39.269740))
    effects = lci.sensitivity(ethanol, impact=GWP)[GWP]
    ends = {
        "cultivation.field_n2o": (6.434428, 21.223269),
        "cultivation.grass_yield": (15.532560, 8.571490),
        "ethanol_yield": (12.100318, 9.297169),
        "haul.distance": (10.104926, 11.954542),
    }
    for name, (low, high) in ends.items():
        assert (effects[name].low, effects[name].high) == (grams(low), grams(high))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("{value: 5, low: 6}", "low 6 is above the value 5"),
        ("{value: 5 kg, high: 4000 g}", "the value 5 is above high 4"),
        ("{value: 5, low: -1, min: 0}", "min 0 is above low -1"),
        ("{value: 5, high: 9, max: 8}", "high 9 is above max 8"),
        ("{formula: 2 * 3, low: 1}", "a formula cannot have low or high"),
    ],
)
def test_a_range_must_hold_the_value(write, entry, message):
    with pytest.raises(lci.DataError, match=f"process.yaml:4: .*{message}"):
        lci.load(write(f"name: A\nreference: {{flow: A, unit: kg}}\nparameters:\n  x: {entry}"))


def test_a_case_for_each_scenario_in_every_output(cli, pathway, tmp_path):
    command = ("contributions", pathway / "ethanol.yaml", "--each", "scenario")
    data = json.loads(cli(*command, "--json", "-o", "parts.csv", "--plot", "parts.svg").out)
    amounts = {case["name"]: case["contributions"][0]["amount"] for case in data["cases"]}
    assert amounts == {"default": grams(TOTAL), "far": grams(11.954542)}
    with (tmp_path / "parts.csv").open(encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    assert sum(float(row["amount"]) for row in rows if row["case"] == "far") == grams(11.954542)
    assert all(text in (tmp_path / "parts.svg").read_text() for text in ("Farming", "g CO2e/MJ", "39.3"))
    assert "gwp100-ar6: 10.7 g CO2e/MJ" in cli(*command, "-o", "parts.xlsx").out
    assert openpyxl.load_workbook(tmp_path / "parts.xlsx").active["D2"].value == grams(9.158740)


def test_against_an_alternative_in_another_unit(ethanol, gasoline):
    options = {"against": gasoline, "impact": GWP}
    assert lci.calculate(ethanol, **options)[GWP] == grams(-79.394432)
    assert list(lci.sweep(ethanol, **options)[GWP]) == [grams(-79.394432 + 11.954542 - TOTAL)]
    even = lci.solve(ethanol, vary="haul.distance", target=f"{GWP}=0", against=gasoline)
    assert even.value == pytest.approx(4342.48, abs=0.01)
    split = lci.contributions(ethanol.process, **options)[GWP]
    assert sum(part.amount for part in split.parts) == grams(-79.394432)
    assert [part.amount for part in split.side(True)] == [grams(TOTAL + 79.394432)]
    with pytest.raises(lci.DataError, match="per MJ and harvest per t"):
        lci.calculate(ethanol, against=lci.load(gasoline.location.file.with_name("harvest.yaml")))


def test_what_both_sides_use_is_drawn_once():
    supplier = maker(
        "b",
        parameters={
            "co2": {"value": 2, "unit": "kg", "uncertainty": {"distribution": "uniform", "min": 1, "max": 3}}
        },
    )
    one, other = (
        lci.link(maker(name, {"b": need}, co2=own), [supplier])
        for name, need, own in (("x", 2, 0), ("y", 1, 1.5))
    )
    draws = lci.simulate(one, against=other, n=4000)
    assert list(draws["CO2"]) == pytest.approx(list(draws.draws.parameters["b.co2"] - 1.5))
    assert draws.to_dict()["flows"][-1]["below_zero"] == pytest.approx(0.25, abs=0.03)
    assert not lci.simulate(one, against=one, n=20)["CO2"].any()


def test_two_versions_of_a_folder_have_parameters_of_their_own(pathway, tmp_path, cli):
    shutil.copytree(pathway.parent, tmp_path / "old", copy_function=shutil.copyfile)
    command = (
        "calc",
        pathway / "ethanol.yaml",
        "--against",
        "old/pathway/ethanol.yaml",
        "--impact",
        GWP,
        "--json",
    )
    for name, sign in (("haul.distance", 1), ("against.haul.distance", -1)):
        data = json.loads(cli(*command, "--set", f"{name}=120").out)
        assert data["impacts"][0]["amount"] == grams(sign * (11.954542 - TOTAL))


def test_one_side_of_a_process_that_both_use_cannot_be_set(ethanol):
    with pytest.raises(lci.UsageError, match="would change both sides"):
        lci.calculate(ethanol, {"against.haul.distance": 120}, against=ethanol)


def test_a_scenario_of_a_supplier_stays_live_in_openlca(ethanol, tmp_path):
    package = JsonLd(lci.export(ethanol, tmp_path / "out.zip", to="openlca").files[0])
    base, far = (package.calculate(name)["Carbon dioxide"] for name in (None, "far"))
    assert far - base == pytest.approx(lci.calculate(ethanol, scenario="far")["CO2"] / 1000 - base)
    assert far > 1.2 * base


@pytest.mark.parametrize("to", ["openlca", "ilcd"])
def test_a_rollup_is_one_process_with_the_totals(tmp_path, to):
    corn = lci.load("corn-grain-harvest")
    file = lci.export(corn, tmp_path / "out.zip", to=to, rollup=True).files[0]
    (rollup,) = map(lci.load, lci.import_file(file, tmp_path / "back").files)
    result = lci.calculate(rollup)
    assert rollup.uuid != corn.uuid
    assert result["Carbon dioxide"] == pytest.approx(2.745697e-3 * (3.19898 + 0.638), rel=1e-6)
    assert result["Biomass Operation", "input"] == 1


@settings(max_examples=25)
@given(st.integers(2, 8), st.integers(0, 2**32))
def test_parts_add_up_with_loops_credits_and_allocation(size, seed):
    random = np.random.default_rng(seed)
    uses = random.uniform(-0.5, 1, (size, size)) * (random.random((size, size)) < 0.6) * 0.6 / size
    uses[np.arange(1, size), np.arange(size - 1)] = 0.3
    released, bran = random.uniform(-1, 5, size), random.uniform(0.1, 2, size)
    listed = [0, *np.flatnonzero(random.random(size - 1) < 0.5) + 1]
    processes = [
        maker(
            f"p{j}",
            {f"p{i}": {"amount": uses[i, j], "provider": f"p{i}"} for i in np.flatnonzero(uses[:, j])},
            co2=released[j],
            outputs=[{"flow": "Bran", "kind": "product", "amount": bran[j], "unit": "kg"}],
            allocation="mass",
            system={"stages": {f"s{i}": [f"p{i}"] for i in listed}},
        )
        for j in range(size)
    ]
    system = lci.link(processes[0], processes)
    needs, own = uses / (1 + bran), released / (1 + bran)
    runs = np.linalg.solve(np.eye(size) - needs, np.eye(size)[0])
    between = needs.copy()
    between[listed] = 0
    stages = (runs * np.linalg.solve((np.eye(size) - between).T, own))[listed]
    assert [part.amount for part in lci.contributions(system, flows="CO2")["CO2"].parts] == pytest.approx(
        list(stages)
    )

    def check(amount, parts):
        assert sum(part.amount for part in parts) == pytest.approx(amount, abs=1e-12)
        for part in (part for part in parts if part.parts):
            check(part.amount, part.parts)

    for by in ("process", "input", "flow", "tree"):
        check(runs @ own, lci.contributions(system, by=by, flows="CO2")["CO2"].parts)
