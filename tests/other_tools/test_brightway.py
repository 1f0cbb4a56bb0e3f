"""The Brightway zip, loaded by its own script and calculated by bw2calc."""

import itertools
import math
import os
import runpy
import sys
import tempfile
import zipfile
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import assume, given

import lci
from lci.exchange.brightway.formulas import formula, parameter_name
from lci.formula import UndefinedError, evaluate
from tests.exchange import inventories as cases

_HOME = tempfile.TemporaryDirectory()
os.environ["BRIGHTWAY2_DIR"] = (
    _HOME.name
)  # bw2data reads this on import, and would otherwise use the user's own

import bw2calc  # noqa: E402
import bw2data  # noqa: E402
import bw2io  # noqa: E402
from bw2data.parameters import ActivityParameter, DatabaseParameter  # noqa: E402
from bw2parameters import Interpreter  # noqa: E402

PROJECT = "lci tests"
START = "name: Kiln\nreference: {flow: Lime, unit: kg}\n"
_NUMBERS = itertools.count()


@pytest.fixture(scope="module", autouse=True)
def _biosphere():
    bw2data.projects.set_current(PROJECT)
    bw2io.create_default_biosphere3()


class Loaded:
    def __init__(self, subject, folder, *arguments):
        self.process = subject.process if isinstance(subject, lci.System) else subject
        self.notices = "\n".join(lci.export(subject, folder.with_suffix(".zip"), to="brightway").notices)
        with zipfile.ZipFile(folder.with_suffix(".zip")) as package:
            package.extractall(folder)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(sys, "argv", ["load.py", PROJECT, *arguments])
            runpy.run_path(str(folder / "load.py"))
        self.database = bw2data.Database(f"lci {self.process.handle}")
        self.top = self.database.get(self.process.uuid)

    def change(self, **changes):
        for name, value in changes.items():
            where = {"database": self.database.name, "name": name}
            parameter = (
                ActivityParameter.get_or_none(**where, code=self.process.uuid)
                or DatabaseParameter.get_or_none(**where)
                or ActivityParameter.get(**where)
            )
            parameter.amount = value
            parameter.save()
        bw2data.parameters.recalculate()

    def lca(self, product=None, **options):
        node = self.database.get(product=product) if product else self.top
        (made,) = node.production()
        lca = bw2calc.LCA({node: made["amount"]}, **options)
        lca.lci()
        return lca

    def inventory(self, product=None, **changes):
        """The net output of each flow, by name and unit. What is taken from an empty activity counts too."""
        self.change(**changes)
        lca, totals = self.lca(product), defaultdict(float)
        amounts = np.asarray(lca.inventory.sum(axis=1)).ravel()
        written = {edge["input"]: edge for node in self.database for edge in node.biosphere()}
        for number, row in lca.dicts.biosphere.items():
            flow = bw2data.get_node(id=number)
            edge = written[flow.key]
            assert edge["name"] == flow["name"] or edge["code"] == flow["code"]
            totals[edge["name"], flow["unit"]] += amounts[row] * (
                -1 if flow["type"] == "natural resource" else 1
            )
        for node in self.database:
            if "(cut off)" in node["name"]:
                (made,) = node.production()
                runs = lca.supply_array[lca.dicts.activity[node.id]]
                totals[node["reference product"], node["unit"]] -= runs * made["amount"]
        return dict(totals)


@pytest.fixture
def load(tmp_path, write):
    def run(subject, *arguments):
        subject = lci.load(write(subject)) if isinstance(subject, str) else subject
        return Loaded(subject, tmp_path / str(next(_NUMBERS)), *arguments)

    yield run
    for name in sorted(bw2data.databases):  # the processes before their flows
        if name != "biosphere3":
            del bw2data.databases[name]


def by_name(found):
    return {name: amount for (name, _), amount in found.items()}


@pytest.mark.parametrize("is_linked", [False, True])
@pytest.mark.parametrize("handle", cases.BUNDLED)
def test_a_bundled_process_gives_lcis_inventory(load, handle, is_linked):
    subject = cases.bundled(handle, is_linked)
    loaded = load(subject)
    for changes in ({}, cases.changes_for(subject)):
        cases.assert_same_inventory(loaded.inventory(**changes), lci.calculate(subject, changes), "ecoinvent")


def test_the_linked_coal_system_gives_lcis_inventory(load, coal_system):
    loaded = load(coal_system)
    for changes in ({}, {"Dies_Eff_Scaler": 1.3}):
        result = lci.calculate(coal_system, changes)
        cases.assert_same_inventory(loaded.inventory(**changes), result, "ecoinvent")


def test_a_linked_system_gives_the_hand_calculation(load, write, capsys):
    loaded = load(cases.bakery(write))
    assert cases.bakery_totals(loaded.inventory()) == pytest.approx(cases.BAKERY_TOTALS)
    # The grid has no parameter of its own, but must follow the shared one.
    assert by_name(loaded.inventory(leak=30))["Methane, fossil"] == pytest.approx(0.06)
    changed = loaded.inventory(**cases.BAKERY_CHANGES)
    assert cases.bakery_totals(changed) == pytest.approx(cases.BAKERY_CHANGED_TOTALS)
    assert {edge.input["database"] for node in loaded.database for edge in node.biosphere()} == {"biosphere3"}
    assert "Warning" not in capsys.readouterr().out
    (treated,) = loaded.database.get(name="Compost").production()
    assert treated["amount"] == -1000  # as in ecoinvent


def test_the_written_amounts_are_right_before_any_recalculation(load, write):
    loaded = load(cases.bakery(write))
    edges = [edge for node in loaded.database for edge in node.exchanges() if "formula" in edge]
    assert len(edges) > 4
    assert [edge["original_amount"] for edge in edges] == pytest.approx([edge["amount"] for edge in edges])


def test_each_product_is_an_activity_that_follows_the_same_parameters(load):
    loaded = load(cases.CAUSAL)
    assert by_name(loaded.inventory("Milk", milk_share=0.6)) == pytest.approx({"Ammonia": 0.6, "Nitrate": 1})
    assert by_name(loaded.inventory("Meat")) == pytest.approx({"Ammonia": 0.4, "Nitrate": 3})


def test_a_co_product_that_falls_to_zero_leaves_the_database_solvable(load):
    process, changes = lci.load("grain-and-stover"), {"stover_ratio": 0}
    found = load(process).inventory(**changes)
    cases.assert_same_inventory(found, lci.calculate(process, changes), "ecoinvent")


def test_a_treatment_keeps_its_co_product_and_its_avoided_waste(load):
    text = """
    name: Incinerator
    reference: {flow: Refuse, unit: kg, direction: input}
    inputs:
      - {flow: Old ash, kind: waste, avoided: true, amount: 0.5, unit: kg}
      - {flow: "Carbon dioxide [emission/air]", amount: 0.25, unit: kg}
    outputs: [{flow: Steam, kind: product, amount: 4, unit: MJ}]
    """
    assert by_name(load(text).inventory()) == {"Carbon dioxide, fossil": -0.25, "Steam": 4, "Old ash": -0.5}


def test_formulas_keep_their_meaning(load):
    formulas = cases.FORMULAS | cases.UNTESTED_IN_SIMAPRO
    found = by_name(load(cases.with_formulas(formulas, cases.VALUES)).inventory())
    assert [found[f"Fume {n}"] for n in range(len(formulas))] == pytest.approx(list(formulas.values()))


@given(cases.TREES)
def test_any_formula_keeps_its_value(tree):
    try:
        expected = float(evaluate(tree, cases.VALUES))
    except UndefinedError:
        assume(False)
    found = Interpreter().eval(formula(tree, "it"), known_symbols=cases.VALUES)
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-12)


def test_a_formula_without_a_result_gives_no_inventory(load):
    loaded = load(cases.with_formulas(["sqrt(a)"], {"a": 4}))
    with pytest.raises(ValueError, match="Invalid amount"):
        loaded.inventory(a=-1)


def test_a_long_switch_table_stays_live(load):
    loaded = load(cases.switch_table(500))
    for state in (1, 500):
        assert by_name(loaded.inventory(state=state)) == {"Ammonia": state / 4, "Nitrate": state + 7}


def test_no_name_that_brightway_reserves_is_used(load):
    assert not Interpreter().BUILTIN_SYMBOLS & set(map(parameter_name, Interpreter().BUILTIN_SYMBOLS))
    values = dict.fromkeys(["yield", "power", "power_", "Activity", "database", "exchanges", "Infinity"], 1)
    loaded = load(cases.with_formulas([" + ".join(values)], values))
    assert by_name(loaded.inventory(yield_=4)) == {"Fume 0": 10}


def test_text_stays_text(load):
    text = """
    name: "1e5"
    summary: "Ratio a::b, \\"quoted\\"\\n10 μm ≤ 煤"
    reference: {flow: "true", unit: kg}
    inputs: [{flow: "=1+1", kind: product, amount: 1, unit: kg, description: "007"}]
    outputs: [{flow: "Activity [air]", amount: 2, unit: kg}, {flow: "x::y [air]", amount: 3, unit: kg}]
    """
    loaded = load(text)
    assert (loaded.top["name"], loaded.top["reference product"]) == ("'1e5'", "'true'")
    assert loaded.top["comment"].startswith('Ratio a: :b, "quoted"\n10 μm ≤ 煤')
    assert [edge["comment"] for edge in loaded.top.technosphere()] == ["'007'"]
    assert by_name(loaded.inventory()) == {"'Activity'": 2, "x: :y": 3, "'=1+1'": -1}


def test_distributions_of_flows_are_drawn_and_those_of_parameters_are_reported(load):
    text = """
parameters:
  x: {value: 3, uncertainty: {distribution: normal, mean: 3, sd: 0.5}}
outputs:
  - {flow: "Ammonia [air]", amount: 2, unit: g, uncertainty: {distribution: lognormal, geomean: 2, gsd: 1.5}}
  - {flow: Ash, kind: waste, amount: 2, unit: t,
     uncertainty: {distribution: triangular, min: 1, mode: 2, max: 6}}
"""
    loaded = load(START + text)
    lca, ash = loaded.lca(use_distributions=True, seed_override=1), loaded.database.get(product="Ash")
    draws = []
    for _ in range(200):
        next(lca)
        draws.append((math.log(lca.inventory.sum()), lca.supply_array[lca.dicts.activity[ash.id]]))
    assert np.mean(draws, axis=0) == pytest.approx([math.log(0.002), 3000], rel=0.05)
    assert np.std(draws, axis=0) == pytest.approx([math.log(1.5), 1000 * math.sqrt(21 / 18)], rel=0.15)
    stored = ActivityParameter.get(name="x").data
    assert (stored["uncertainty type"], stored["loc"], stored["scale"]) == (3, 3, 0.5)
    assert "ignores the uncertainty of x." in loaded.notices


def test_flows_link_to_the_named_biosphere_by_code_or_name_and_the_rest_are_told(load, capsys):
    def flow(name, *categories):
        return {"name": name, "categories": categories, "unit": "kilogram", "type": "emission"}

    renamed = bw2data.get_node(database="biosphere3", name="Ammonia", categories=("air",))["code"]
    bw2data.Database("newer").write(
        {("newer", renamed): flow("Azane", "air"), ("newer", "other code"): flow("Nitrate", "water")}
    )
    names = ("Ammonia [air]", "Nitrate [water]", "NOx [air]")
    rows = "".join(f'  - {{flow: "{name}", amount: 1, unit: kg}}\n' for name in names)
    loaded = load(f"{START}outputs:\n{rows}", "newer")
    assert [edge.input["database"] for edge in loaded.top.biosphere()] == [
        "newer",
        "newer",
        "lci process flows",
    ]
    assert (
        "will miss these flows, as 'newer' does not have them:\n  Nitrogen oxides [air]"
        in capsys.readouterr().out
    )


def test_the_script_replaces_nothing_and_two_exports_may_share_a_process(load):
    corn, grain = (cases.bundled(handle, True) for handle in ("corn-grain-harvest", "grain-and-stover"))
    first, second = load(corn), load(grain)
    for loaded, system in ((first, corn), (second, grain)):
        cases.assert_same_inventory(loaded.inventory(), lci.calculate(system), "ecoinvent")
    with pytest.raises(SystemExit, match="already has 'lci corn-grain-harvest'"):
        load(corn)
    with pytest.raises(SystemExit, match="no database 'biosphere4'"):
        load(corn, "biosphere4")
