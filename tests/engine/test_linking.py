import csv
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lci
from lci.library import link_upstream
from tests.support import shared


def maker(name, needs=None, *, amount=1, unit="kg", co2=1, **more):
    """A process that makes the product `name` from `needs`, and releases `co2` kg."""
    inputs = [
        {
            "flow": flow,
            "kind": "product",
            "unit": "kg",
            **(need if isinstance(need, dict) else {"amount": need}),
        }
        for flow, need in (needs or {}).items()
    ]
    release = {"flow": "CO2", "kind": "elementary", "formula": "co2", "unit": "kg"}
    parts = {
        "name": name,
        "reference": {"flow": name, "amount": amount, "unit": unit},
        "parameters": {"co2": {"value": co2, "unit": "kg"}, "need": {"value": 0.5, "unit": "kg"}},
        "inputs": inputs,
        "outputs": [release, *more.pop("outputs", ())],
    }
    return lci.Process(**parts | more)


def total(top, *library, **overrides):
    return lci.calculate(lci.link(top, library), overrides)


def test_corn_from_cradle_to_gate(cli):
    data = json.loads(cli("calc", "corn-grain-harvest", "--upstream", "--json").out)
    outputs = {flow["flow"].split(" [")[0]: flow["amount"] for flow in data["outputs"]}
    assert outputs["Carbon dioxide"] == pytest.approx(2.745697e-3 * (3.19898 + 0.638), rel=1e-6)
    assert outputs["Dust (PM2.5)"] == pytest.approx(1.030623e-4 + 2.745697e-3 * 0.00604006, rel=1e-6)
    assert [flow["category"] for flow in data["cut_off"]] == ["Installation", "Valuable substances"]
    assert {part["handle"]: part["scaling"] for part in data["processes"]} == pytest.approx(
        {"corn-grain-harvest": 1, "diesel-combustion": 2.745697e-3, "diesel-supply": 2.745697e-3}, rel=1e-6
    )


def test_set_reaches_upstream_and_the_tree_shows_contributions(cli):
    out = cli(
        "calc", "corn-grain-harvest", "--upstream", "--set", "diesel-supply.co2_factor=3198.98 g/kg"
    ).out
    assert "`-- diesel-supply: 2.746E-03 kg Diesel" in out
    assert out.count("8.783E-03 kg Carbon dioxide (50.0%)") == 2
    assert "cut off: 1 kg Biomass Operation" in out
    assert (
        "diesel-supply.co2_factor"
        in cli("calc", "corn-grain-harvest", "--upstream", "--set", "co2_factor=1").err
    )


def test_units_convert_across_links_and_in_totals():
    grams = {"flow": "CO2", "kind": "elementary", "amount": 500, "unit": "g"}
    result = total(maker("a", {"b": 100}), maker("b", amount=2, unit="t", co2=10, outputs=[grams]))
    assert result["CO2"] == pytest.approx(1 + 0.05 * 10.5)


def test_a_unit_that_two_processes_define_differently_still_converts():
    top = maker("a", {"b": {"amount": 1, "unit": "bale"}}, units={"bale": "20 kg"})
    assert total(top, maker("b", unit="bale", units={"bale": "200 kg"}))["CO2"] == pytest.approx(1.1)


def test_a_mismatch_of_dimension_is_an_error():
    with pytest.raises(lci.DataError, match="b supplies it in L, but kg cannot be converted to L"):
        total(maker("a", {"b": 1}), maker("b", unit="L"))


def test_flows_are_added_by_identity_not_by_name():
    other = {"flow": "CO2", "category": "biogenic", "kind": "elementary", "amount": 7, "unit": "kg"}
    result = total(maker("a", {"b": 1}), maker("b", outputs=[other]))
    assert [flow.amount for flow in result.outputs if flow.name == "CO2"] == [2, 7]


def test_several_candidates_are_an_error_until_one_is_named():
    one, two = (
        maker(name, co2=co2, reference={"flow": "b", "unit": "kg"})
        for name, co2 in (("one", 10), ("two", 20))
    )
    with pytest.raises(lci.DataError, match='could come from "one" or "two"'):
        total(maker("a", {"b": 1}), one, two)
    assert total(maker("a", {"b": {"amount": 1, "provider": two.uuid}}), one, two)["CO2"] == 21


def test_an_absent_provider_is_cut_off_and_nothing_is_substituted():
    result = total(maker("a", {"b": {"amount": 3, "provider": "gone"}}), maker("b"))
    assert (result["CO2"], [(flow.name, flow.amount) for flow in result.cut_off]) == (1, [("b", 3)])
    assert "its provider 'gone' was not found" in result.notices[0]


def test_a_process_supplies_itself_only_if_it_says_so():
    assert total(maker("a", {"a": 0.2}))["CO2"] == 1
    assert total(maker("a", {"a": {"amount": 0.2, "provider": "a"}}))["CO2"] == pytest.approx(1.25)


def test_waste_goes_to_its_treatment():
    top = maker("a", outputs=[{"flow": "ash", "kind": "waste", "amount": 500, "unit": "kg"}])
    landfill = maker("landfill", co2=4, reference={"flow": "ash", "unit": "t", "direction": "input"})
    assert total(top, landfill)["CO2"] == 3


def test_an_avoided_product_earns_a_credit():
    top = maker("a", outputs=[{"flow": "b", "kind": "product", "amount": 2, "unit": "kg", "avoided": True}])
    assert total(top, maker("b", co2=3))["CO2"] == 1 - 6
    assert total(top).to_dict()["cut_off"][0]["avoided"]


def test_each_co_product_carries_its_own_share():
    straw = [{"flow": "straw", "kind": "product", "amount": 3, "unit": "kg"}]
    top = maker("a", {"b": 1, "straw": {"amount": 6, "provider": "b"}}, co2=0)
    assert total(top, maker("b", co2=8, outputs=straw, allocation={"method": "mass"}))[
        "CO2"
    ] == pytest.approx(2 + 12)
    with pytest.raises(lci.DataError, match="co-product of b, and it names no allocation method"):
        total(top, maker("b", co2=8, outputs=straw))


@pytest.mark.parametrize(("back", "message"), [(0.5, "is singular"), (0.6, "uses more than it makes")])
def test_an_unsolvable_loop_is_named(back, message):
    with pytest.raises(lci.DataError, match=f"the loop of b and c {message}"):
        total(maker("a", {"b": 1}), maker("b", {"c": 2}), maker("c", {"b": back}))


def test_a_sweep_names_the_scenario_in_which_a_loop_is_singular():
    system = lci.link(maker("a", {"b": 1}), [maker("b", {"a": {"formula": "need"}})])
    assert system.run({"b.need": np.array([0.0, 0.5])})[-1].tolist() == [2, 4]
    with pytest.raises(lci.DataError, match=r"scenario 3 \(b.need = 1 kg\): the loop of a and b is singular"):
        system.run({"b.need": np.array([0.0, 0.5, 1.0, 0.2])})


def test_a_loop_that_needs_pivoting_is_still_solved():
    top = maker("a", {"a": {"amount": 1, "provider": "a"}, "b": 1})
    other = maker("b", {"a": -0.5, "b": {"amount": 1, "provider": "b"}}, co2=10)
    runs = np.linalg.solve(np.eye(2) - [[1, -0.5], [1, 1]], [1, 0])
    assert total(top, other)["CO2"] == pytest.approx(runs @ [1, 10])


@given(st.integers(2, 9), st.integers(0, 2**32))
def test_looped_systems_agree_with_a_dense_solve(size, seed):
    random = np.random.default_rng(seed)
    made, released = random.uniform(0.5, 4, size), random.uniform(0, 5, size)
    uses = random.uniform(-0.3, 1, (size, size)) * (random.random((size, size)) < 0.45) * 0.45 / size
    scales = np.array([1.0, 0.3, -0.8])
    processes = [
        maker(
            f"p{j}",
            {
                f"p{i}": {"formula": f"{uses[i, j]:.17f} * need * 2", "provider": f"p{i}"}
                for i in np.flatnonzero(uses[:, j])
            },
            amount=made[j],
            co2=released[j],
        )
        for j in range(size)
    ]
    system = lci.link(processes[0], processes)
    found = np.broadcast_to(system.run({"need": scales / 2})[-1], 3)
    for scale, amount in zip(scales, found, strict=True):
        matrix = np.diag(made) - uses * np.array([scale, *[1] * (size - 1)])
        assert amount == pytest.approx(
            np.linalg.solve(matrix, np.eye(size)[0] * made[0]) @ released, rel=1e-10
        )


@pytest.mark.long
def test_a_long_ring_needs_no_recursion():
    ring = [maker(f"p{n}", {f"p{(n + 1) % 1200}": 0.999}) for n in range(1200)]
    assert total(*ring)["CO2"] == pytest.approx(1 / (1 - 0.999))


def test_providers_come_from_the_own_folder_then_libraries_then_the_bundle(tmp_path):
    fuel = {"flow": "Diesel [Refinery products]", "unit": "kg"}
    top = lci.save(maker("top", {fuel["flow"]: 1}), tmp_path / "own/top.yaml")

    def supplier(*libraries):
        return lci.calculate(link_upstream([lci.load(top)], libraries)[0]).processes[1].process.handle

    assert supplier() == "diesel-supply"
    lci.save(maker("team", reference=fuel), tmp_path / "library/fuels/team.yaml")
    assert supplier(tmp_path / "library") == "team"
    mine = lci.save(maker("mine", reference=fuel), tmp_path / "own/mine.yaml")
    assert supplier(tmp_path / "library") == "mine"
    mine.write_text(mine.read_text().replace("formula: co2", "formula: co3"))
    with pytest.raises(lci.DataError, match=r"mine\.yaml.*unknown name 'co3'"):
        supplier()


def test_an_unreadable_neighbour_is_reported(cli, write):
    lci.save(maker("top", {"b": 1}), "top.yaml")
    write("name: [", "b.yaml")
    run = cli("calc", "top", "--upstream")
    assert run.status == 0
    assert "b.yaml:1" in run.err
    assert "The totals are in doubt" in run.err


@pytest.mark.parametrize(
    ("column", "overrides"), [("kg", {}), ("kg_with_Dies_Eff_Scaler_1.3", {"Dies_Eff_Scaler": 1.3})]
)
def test_the_coal_system_agrees_with_openlca(coal_folder, column, overrides):
    processes = [lci.load(path) for path in sorted(coal_folder.glob("*.yaml"))]
    (top,) = (process for process in processes if process.name.startswith("Coal extraction; Surface mine"))
    result = lci.calculate(link_upstream([top])[0], overrides)
    with shared("corpus/coal-surface-openlca-results.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert (len(rows), len(result.processes)) == (115, 17)
    for row in rows:
        assert result[row["flow_id"], row["direction"]] == pytest.approx(
            float(row[column]), rel=1e-6, abs=0
        ), row


def test_a_supplier_that_was_probably_meant_is_pointed_out(cli):
    ash = [{"flow": "ash", "kind": "waste", "amount": 1, "unit": "kg"}]
    lci.save(maker("top", {"Diesel [Refinery products]": 1, "meal": 1}, outputs=ash), "top.yaml")
    lci.save(maker("Diesel"), "mine.yaml")
    lci.save(
        maker("oil", outputs=[{"flow": "meal", "kind": "product", "amount": 1, "unit": "kg"}]), "mill.yaml"
    )
    lci.save(maker("ash"), "fill.yaml")
    err = cli("calc", "top", "--upstream").err
    assert "comes from diesel-supply. The reference flow of mine has the same name" in err
    assert "'meal' is cut off. It is a co-product of mill" in err
    assert "If fill treats it, give its reference flow direction: input." in err
    assert "uses lci's bundled 'Diesel Supply (stand-in)'" in err


def test_a_shared_provider_is_unfolded_nearest_to_the_top(cli):
    for process in (maker("a", {"b": 1, "c": 9}), maker("b", {"c": 1}), maker("c")):
        lci.save(process, f"{process.name}.yaml")
    out = cli("calc", "a", "--upstream").out
    assert "|   `-- c: 1 kg c (unfolded elsewhere)\n`-- c: 9 kg c (of 10 in all)" in out


def test_a_credit_does_not_hide_a_loop_that_uses_more_than_it_makes():
    credit = {"flow": "Grid", "kind": "product", "amount": 0.1, "unit": "kg", "avoided": True}
    mine = maker("Mine", outputs=[credit])
    grid = maker("Grid", {"Grid": {"formula": "need", "provider": "grid"}, "Mine": 1})
    assert total(grid, mine, need=1.05)["CO2"] == pytest.approx(2 / (1 - 1.05 + 0.1))
    with pytest.raises(lci.DataError, match="uses more than it makes"):
        total(grid, mine, need=1.2)


def test_gas_volumes_at_other_conditions_get_a_notice():
    def venting(unit):
        return [{"flow": "Methane", "kind": "elementary", "amount": 1, "unit": unit}]

    top = maker("Heat", {"Gas": {"amount": 1, "unit": "scf"}}, outputs=venting("scf"))
    link, summed = total(top, maker("Gas", unit="Nm3", outputs=venting("Nm3"))).notices
    assert ("'Gas'" in link, "plain volumes" in link, "total of 'Methane'" in summed) == (True,) * 3


@pytest.mark.parametrize(
    ("provider", "message"),
    [
        ({"reference": {"flow": "Sludge", "unit": "kg", "direction": "input"}}, "treats 'Sludge'"),
        ({"outputs": [{"flow": "Tar", "kind": "product", "amount": 1, "unit": "kg"}]}, "'Plant' and 'Tar'"),
    ],
)
def test_a_named_provider_that_cannot_be_meant_is_refused(provider, message):
    with pytest.raises(lci.DataError, match=message):
        total(maker("Truck", {"Petrol": {"amount": 1, "provider": "plant"}}), maker("Plant", **provider))


def test_a_system_is_not_explained_as_its_first_process():
    with pytest.raises(lci.UsageError, match="one process"):
        lci.explain(lci.link(maker("A", {"B": 1}), [maker("B")]), "CO2")


def test_a_scenario_reaches_upstream_and_alone_says_what_it_left_out():
    top = maker("A", {"B": 1}, scenarios={"green": {"b.co2": 0.25, "co2": 2}})
    assert lci.calculate(lci.link(top, [maker("B")]), scenario="green")["CO2"] == 2.25
    alone = lci.calculate(top, scenario="green")
    assert (alone["CO2"], "also sets b.co2" in alone.notices[0]) == (2, True)
    assert "also sets b.co2" in lci.sweep(top).notices[0]
    with pytest.raises(lci.DataError, match=r"scenario 'green': .*no process 'b'"):
        lci.link(top)


def test_the_tree_tells_namesakes_apart_and_unfolds_where_something_is_taken(cli):
    other = {"flow": "CO2 [To water]", "kind": "elementary", "amount": 3, "unit": "kg"}
    for process in (maker("A", {"C": 0, "B": 1}), maker("B", {"C": 2}), maker("C", outputs=[other])):
        lci.save(process, f"{process.handle}.yaml")
    out = cli("calc", "a", "--upstream", "--set", "b.co2=500 g").out
    for part in ("b.co2 = 0.5 kg (set)", "c: 0 kg C (unfolded elsewhere)", "6 kg CO2 [To water] (100.0%)"):
        assert part in out
