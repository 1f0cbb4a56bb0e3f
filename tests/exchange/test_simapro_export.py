"""The SimaPro file, read by the tests' own evaluator. tests/other_tools reads it with bw_simapro_csv."""

import csv
import gzip
import re

import pytest
from hypothesis import assume, given

import lci
from lci.exchange.simapro.formulas import Formulas
from lci.formula import UndefinedError, evaluate
from lci.notices import Notes
from tests.exchange import inventories as cases
from tests.exchange.simapro_evaluator import ELEMENTARY, SimaPro, value_of
from tests.support import shared

START = "name: Kiln\nreference: {flow: Lime, unit: kg}\n"


@pytest.fixture
def export(tmp_path, write):
    def run(subject, **options):
        subject = lci.load(write(subject)) if isinstance(subject, str) else subject
        written = lci.export(subject, tmp_path / "out.csv", to="simapro", **options)
        file = SimaPro(written.files[0])
        file.notices = "\n".join(written.notices)
        return file

    return run


def test_the_evaluator_gives_the_known_results_of_the_minimal_file():
    file = SimaPro(shared("formats/simapro-minimal.csv"))
    file.processes[0]["Calculated parameters"][0][1] = "fuel_rate/crop_yield*((crop_yield/8000)^0.5)"
    changes = {"crop_yield": 10000, "straw_ratio": 1, "dry_soil": 0}
    rows = {(row.section, row.name): row for row in file.amounts(file.processes[0], changes)}
    assert rows["Products", "Grain, harvested"].allocation == 50
    assert rows["Emissions to air", "Carbon dioxide, fossil"].amount == pytest.approx(0.014266114)
    assert rows["Emissions to air", "Particulates, < 10 um"].amount == pytest.approx(0.0002)


@pytest.mark.parametrize("formula", ["-a^2", "a^2^3", "iff(a>0,3,4)*(1+1)", "iff(a>=0,3,4)", "min(a,2)"])
def test_the_evaluator_refuses_what_the_readers_disagree_on(formula):
    with pytest.raises((AssertionError, KeyError, ValueError)):
        value_of(formula, {"a": 2.0}.__getitem__)


def test_a_linked_system_gives_the_hand_calculation(export, write):
    file = export(cases.bakery(write))
    assert cases.bakery_totals(file.inventory()) == pytest.approx(cases.BAKERY_TOTALS)
    changed = file.inventory(**cases.BAKERY_CHANGES)
    assert cases.bakery_totals(changed) == pytest.approx(cases.BAKERY_CHANGED_TOTALS)
    assert file.row("Power", "Avoided products")[1:3] == ["MJ", "0.9"]
    assert file.row("Crumbs", "Waste to treatment")[1:3] == ["kg", "0.1"]
    assert file.row("Crumbs", "Waste treatment")[1:4] == ["kg", "1000", "All waste types"]
    assert [row[0] for row in file.blocks["Project Input parameters"]] == ["leak"]
    assert not any(row[0] == "leak" for process in file.processes for row in process["Input parameters"])


def test_processes_named_together_are_linked_without_upstream(export, write):
    processes = [member.process for member in cases.bakery(write).members.values()]
    assert cases.bakery_totals(export(processes).inventory()) == pytest.approx(cases.BAKERY_TOTALS)


def test_the_layout_is_that_of_simapros_own_exports(export, write):
    file, model = export(cases.bakery(write)), SimaPro(shared("formats/simapro-minimal.csv"))
    assert [line.partition(":")[0] for line in file.header] == [
        line.partition(":")[0] for line in model.header
    ]
    assert file.header[5:] == model.header[5:]
    assert not re.search(r"[^\r]\n", file.text)
    for process in file.processes:
        like = model.processes[2 if "Waste treatment" in process else 0]
        assert list(process) == [title for title in like if title in process]
        assert process["Category type"][0][0] in ("material", "energy", "waste treatment")
        assert (process["Category type"] == [["waste treatment"]]) == ("Waste treatment" in process)
        assert process["Geography"] == [["Unspecified"]]
    assert list(file.blocks) == [title for title in model.blocks if title != "Raw materials"]
    identifiers = {process["Process identifier"][0][0] for process in file.processes}
    assert len(identifiers) == len(file.processes) == 7  # with salt and wrappers
    assert all(re.fullmatch(r"[a-z]{8}[0-9]{15}", identifier) for identifier in identifiers)


def test_units_are_reference_units_and_all_are_listed(export):
    amounts = {"Btu": "MJ", "mi": "m", "yr": "hr", "short_ton*mi": "tkm", "acre*yr": "m2a", "kg*yr": "kgy"}
    rows = [f"  - {{flow: In {n}, kind: product, amount: 1, unit: {unit}}}" for n, unit in enumerate(amounts)]
    rows += ["  - {flow: Hay, kind: product, amount: 3, unit: EUR}"]
    file = export(START + "inputs:\n" + "\n".join(rows))
    found = [file.row(f"In {n}")[1:3] for n in range(len(amounts))]
    assert [unit for unit, _ in found] == list(amounts.values())
    expected = [1.05505585262e-3, 1609.344, 8760, 0.90718474 * 1.609344, 4046.8564224, 1]
    assert [float(amount) for _, amount in found] == pytest.approx(expected, rel=1e-9)
    units = {name: (quantity, factor, base) for name, quantity, factor, base in file.blocks["Units"]}
    assert set(units) == {"kg", "s", "EUR", *amounts.values()}
    assert units["hr"] == ("Time", "3600", "s")
    assert {quantity for quantity, _, _ in units.values()} == {name for name, _ in file.blocks["Quantities"]}


def test_imported_processes_keep_their_amounts_with_their_own_unit_groups_and_factors(export, tmp_path):
    for case in ("allocation-product-twice", "allocation-row-missing", "declared-per-tonne"):
        (file,) = lci.import_file(shared(f"cases/exchange/{case}.zip"), tmp_path / case).files
        process = lci.load(file)
        cases.assert_same_inventory(export(process).inventory(), lci.calculate(process), "simapro")


def test_substances_have_simapros_names_units_and_subcompartments(export):
    file = export(
        START
        + """
inputs:
  - {flow: "Carbon dioxide [emission/air]", amount: 0.25, unit: kg}
  - {flow: "Water [resource/water/fresh water body/river]", amount: 500, unit: kg}
  - {flow: "Kiln yard [resource/land]", amount: 2, unit: ha*yr}
outputs:
  - {flow: "PM10 [air/urban]", amount: 2, unit: g}
  - {flow: "Kiln haze [air/rural]", amount: 1, unit: kg}
  - {flow: "Kiln haze [air/urban]", amount: 2, unit: kg}
  - {flow: Slag heap, kind: elementary, amount: 3, unit: kg}
"""
    )
    assert file.row("Particulates, < 10 um", "Emissions to air")[1:4] == ["high. pop.", "kg", "0.002"]
    assert [row[1:4] for row in file.processes[0]["Resources"]] == [
        ["in water", "m3", "0.5"],
        ["land", "m2a", "20000"],
    ]
    assert file.row("Carbon dioxide, fossil", "Emissions to air")[3] == "-0.25"
    haze = [row[1] for row in file.processes[0]["Emissions to air"] if row[0] == "Kiln haze"]
    assert haze == ["low. pop.", "high. pop."]
    assert file.row("Slag heap", "Final waste flows")[3] == "3"
    assert ["Carbon dioxide, fossil", "kg", "000124-38-9", ""] in file.blocks["Airborne emissions"]
    with gzip.open(shared("flow-lists/simapro94-substances.csv.gz"), "rt", encoding="utf-8") as stream:
        known = {(row["block"], row["name"], row["unit"]) for row in csv.DictReader(stream)}
    written = {(block, *row[:2]) for block in ELEMENTARY.values() for row in file.blocks.get(block, ())}
    assert {name for _, name, _ in written - known} == {"Kiln haze", "Kiln yard", "Slag heap"}
    assert "'Kiln haze [air/rural]'" in file.notices


def test_different_products_of_one_name_stay_apart(export, write):
    text = """
    name: Kiln
    reference: {flow: "Lime [Valuable substances]", unit: kg}
    inputs:
      - {flow: "LIME [Inorganic intermediate products]", amount: 2, unit: kg}
    """
    assert export(text).inventory() == {("LIME (cut off)", "kg"): -2}


def test_two_possible_providers_are_not_chosen_between(export, write):
    user = lci.load(write(START + "inputs: [{flow: Coke, kind: product, amount: 2, unit: kg}]"))
    ovens = [lci.load(write(f"name: {n}\nreference: {{flow: Coke, unit: kg}}", f"{n}.yaml")) for n in "ab"]
    file = export([user, *ovens])
    assert file.inventory() == {("Coke (cut off)", "kg"): -2}
    assert "Several exported processes supply" in file.notices


def test_allocation_is_a_formula_and_causal_allocation_is_one_process_for_each_product(export):
    grain = export(lci.load("grain-and-stover"))
    rows = list(grain.amounts(grain.processes[0], {"stover_ratio": 3}))
    assert [row.allocation for row in rows[:2]] == [25, 75]
    dairy = export(cases.CAUSAL)
    assert list(dairy.inventory("Milk", milk_share=0.6).values()) == pytest.approx([0.6, 1])
    assert list(dairy.inventory("Meat", milk_share=0.6).values()) == pytest.approx([0.4, 3])
    assert dairy.row("amount_of_Ammonia")[1:4] == ["1", "Lognormal", "4"]
    assert "one process for each product" in dairy.notices


def test_a_treatment_keeps_its_co_product_and_its_avoided_waste(export):
    text = """
    name: Incinerator
    reference: {flow: Refuse, unit: kg, direction: input}
    inputs: [{flow: Old ash, kind: waste, avoided: true, amount: 0.5, unit: kg}]
    outputs: [{flow: Steam, kind: product, amount: 4, unit: MJ}]
    """
    assert export(text).inventory() == {("Steam", "MJ"): 4, ("Old ash", "kg"): -0.5}


@pytest.mark.parametrize(
    ("value", "distribution", "columns", "notice"),
    [
        (40, "normal, mean: 40, sd: 4", ["Normal", "8", "0", "0"], None),
        (2, "lognormal, geomean: 2, gsd: 1.1", ["Lognormal", "1.21", "0", "0"], None),
        (-2, "lognormal, geomean: -2, gsd: 3", ["Lognormal", "9", "0", "0"], None),
        (8, "triangular, min: 6, mode: 8, max: 11", ["Triangle", "0", "6", "11"], None),
        (2, "uniform, min: 1, max: 4", ["Uniform", "0", "1", "4"], None),
        (7, "triangular, min: 6, mode: 8, max: 11", ["Triangle", "0", "6", "11"], "centred on the value"),
        (9, "uniform, min: 1, max: 4", ["Undefined", "0", "0", "0"], "does not cover the value"),
    ],
)
def test_distributions_are_in_simapros_terms(export, value, distribution, columns, notice):
    spread = f"uncertainty: {{distribution: {distribution}}}"
    file = export(
        f"{START}parameters:\n  x: {{value: {value}, {spread}}}\n"
        f"inputs: [{{flow: Coke, kind: product, amount: {value}, unit: kg, {spread}}}]"
    )
    assert file.row("x")[1:6] == file.row("Coke", "Materials/fuels")[2:7] == [str(value), *columns]
    assert notice in file.notices if notice else "distribution" not in file.notices


def test_formulas_keep_their_meaning_and_only_unknown_functions_are_reported(export):
    for formulas, is_reported in ((cases.FORMULAS, False), (cases.UNTESTED_IN_SIMAPRO, True)):
        file = export(cases.with_formulas(formulas, cases.VALUES))
        assert list(file.inventory().values()) == pytest.approx(list(formulas.values()))
        assert ("not known to have" in file.notices) == is_reported
    assert "not known to have" in file.processes[0]["Comment"][0][0]


@given(cases.TREES)
def test_any_formula_keeps_its_value_although_both_branches_are_worked_out(tree):
    try:
        expected = float(evaluate(tree, cases.VALUES))
    except UndefinedError:
        assume(False)
    formulas, known = Formulas(cases.VALUES, "part", Notes()), dict(cases.VALUES)
    text = formulas.of_amount(tree)
    for name, formula in formulas.helpers:
        known[name] = value_of(formula, known.__getitem__)
    assert value_of(text, known.__getitem__) == pytest.approx(expected, rel=1e-9, abs=1e-12)


def test_a_long_switch_table_stays_live_in_short_formulas(export):
    file = export(cases.switch_table(300))
    for state in (1, 17, 300):
        assert list(file.inventory(state=state).values()) == [state / 4, state + 7]
    calculated = file.processes[0]["Calculated parameters"]
    assert len(calculated) < 350
    assert max(len(row[1]) for row in calculated) < 1000


def test_parameters_named_like_functions_or_titles_are_renamed(export):
    file = export(
        cases.with_formulas(["End + End_ * lambda + ln"], {"End": 1, "End_": 2, "lambda": 3, "ln": 4})
    )
    assert [row[0] for row in file.processes[0]["Input parameters"]][:4] == [
        "End_",
        "End__",
        "lambda_",
        "ln_",
    ]
    assert file.inventory(End_=5) == {("Fume 0", "kg"): 15}


def test_text_stays_text(export):
    file = export(
        f"""
name: End
summary: "One; \\"two\\"\\n10 μm ≤ α, CO₂, 10⁶, Győr, 煤"
category: "{"x" * 50}/Kilns"
reference: {{flow: Products, unit: kg}}
inputs:
  - {{flow: "=1+1", kind: product, amount: 1, unit: kg}}
  - {{flow: 煤, kind: product, amount: 2, unit: kg}}
  - {{flow: 水, kind: product, amount: 3, unit: kg}}
"""
    )
    process = file.processes[0]
    assert process["Process name"] == [["'End'"]]
    assert process["Comment"][0][0].startswith('One; "two"\x7f10 µm <= alpha, CO2, 10^6, Gyor, [U+7164]')
    assert file.row("'Products'")[5] == "x" * 40 + "\\Kilns"
    assert file.inventory() == {("'=1+1'", "kg"): -1, ("[U+7164]", "kg"): -2, ("[U+6C34]", "kg"): -3}
    assert "encoding lacks" in file.notices


def test_the_command_writes_the_same_file_twice_and_says_what_is_left_out(cli, tmp_path):
    run = cli("export", "corn-grain-harvest", "--to", "simapro")
    first = (tmp_path / "corn-grain-harvest-simapro.csv").read_bytes()
    assert run.status == 0
    for words in (b"holds no scenarios", b"Allowed: ", b"Data quality scores: ", b"published figures"):
        assert words in first
    assert cli("export", "corn-grain-harvest", "--to", "simapro", "-o", "again.csv").status == 0
    assert (tmp_path / "again.csv").read_bytes() == first
