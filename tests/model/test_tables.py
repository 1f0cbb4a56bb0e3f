"""Switch tables and flow tables. The numbers are invented."""

import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lci
from lci.model import process_data, process_from_data, process_text
from tests.support import ROOT, shared

BOILER = """\
name: Boiler
reference: {flow: Heat, amount: 1, unit: MJ}
parameters:
  gas: {value: 2, unit: MMscf}
  burner:
    value: low NOx
    table: |
      burner,       ef_nox [lb/MMscf], Carbon loss (%), source
      uncontrolled, 100,               1,               Table 1
      low NOx,      50,                2,               Table 2
      "FGR, new",   32,                3,
  ef_nox: {min: 0, description: Before any scrubber.}
outputs:
  - {flow: NOx, kind: elementary, formula: 'ef_nox * gas * if(burner = "FGR, new", 0.5, 1)', unit: lb}
  - table: metals.csv
    formula: factor * gas * (1 - carbon_loss)
    kind: elementary
    unit: lb
  - {flow: Ash, kind: waste, amount: 1, unit: kg}
"""
METALS = "flow,factor [lb/MMscf],cas\nLead,0.5,7439-92-1\nZinc,3,\n"


@pytest.fixture
def load(write):
    def edited(*edits, metals=METALS):
        text = BOILER
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        write(metals, "metals.csv")
        return lci.load(write(text))

    return edited


def test_the_switch_picks_a_row_and_a_column_can_be_set(load):
    boiler = load()
    for overrides, nox, lead in [
        ({}, 100, 0.98),
        ({"burner": "fgr, new"}, 32, 0.97),
        ({"burner": 1}, 200, 0.99),
        ({"burner": 1, "ef_nox": "1 lb/Mcf"}, 2000, 0.99),
    ]:
        result = lci.calculate(boiler, overrides)
        assert (result["NOx"], result["Lead"], result["Ash"]) == pytest.approx((nox, lead, 1))
    assert boiler.outputs[1].cas == "7439-92-1"
    assert boiler.parameters["burner"].notes["low NOx"] == "source: Table 2"
    with pytest.raises(lci.DataError, match="below the minimum"):
        lci.calculate(boiler, {"ef_nox": -1})


def test_rows_and_columns_can_be_swept(load):
    boiler = load()
    assert lci.sweep(boiler, {"burner": np.array([1.0, 2, 3, 1])})["NOx"].tolist() == [200, 100, 32, 200]
    assert lci.sweep(boiler, {"ef_nox": np.array([1.0, 2])})["NOx"].tolist() == [2, 4]


def test_sixty_factors_are_one_entry(load):
    metals = shared("cases/tables/sixty-factors.csv").read_text(encoding="utf-8")
    result = lci.calculate(load(" * (1 - carbon_loss)", "", metals=metals))
    assert len(result.outputs) == 63
    assert result["7,12-Dimethylbenz(a)anthracene"] == pytest.approx(2 * 3.3e-5)


def test_a_table_of_amounts_needs_no_formula(load):
    entry = "    formula: factor * gas * (1 - carbon_loss)\n    kind: elementary\n    unit: lb\n"
    boiler = load(entry, "", metals="Flow;Amount;Unit;Kind\nLead;0,5;g;elementary\nSlag;2;L;waste\n")
    assert [(f.amount, f.unit, f.kind) for f in lci.calculate(boiler).outputs[2:4]] == [
        (0.5, "g", "elementary"),
        (2, "L", "waste"),
    ]


def test_a_table_can_be_a_sheet_of_a_workbook(load, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Something else"])
    for row in (["flow", "Factor [lb/MMscf]"], ["Lead", 4]):
        (book["Metals"] if "Metals" in book else book.create_sheet("Metals")).append(row)
    book.save(tmp_path / "factors.xlsx")
    boiler = load("metals.csv", "factors.xlsx!Metals")
    assert lci.calculate(boiler)["Lead"] == pytest.approx(4 * 2 * 0.98)
    assert boiler.location.inputs == (tmp_path / "factors.xlsx",)


@pytest.mark.parametrize(
    ("edits", "metals", "place", "message"),
    [
        (("50, ", "fifty, "), METALS, "process.yaml:10, cell B3", "where a number belongs"),
        (("uncontrolled,", "Low  nox,"), METALS, "process.yaml:10, cell A3", "stands twice"),
        (("100, ", "-100,"), METALS, "process.yaml:12", "in the row 'uncontrolled', -100"),
        (("ef_nox [lb/MMscf]", "ef_nox [lb/MMscv]"), METALS, "process.yaml:12", "unknown unit"),
        (("Carbon loss (%)", "gas [scf]"), METALS, "process.yaml:8, cell C1", "Rename one"),
        (("value: low NOx", "value: lo NOx"), METALS, "process.yaml:5", "Did you mean 'low NOx'"),
        (("    value: low NOx\n", ""), METALS, "process.yaml:6", "no row is chosen"),
        (("    table: |", "    tabel: |"), METALS, "process.yaml:7", "Did you mean 'table'"),
        ((), METALS.replace("3,", ","), "metals.csv, cell B3", "empty"),
        (
            (),
            "flow,factor,unit\nLead,1,lb/scf\nZinc,1,lb/h",
            "metals.csv, cell A3",
            "output 'Zinc': the formula gives",
        ),
        ((), "flow,gas [lb]\nLead,1", "metals.csv, cell B1", "a column of this table and a parameter"),
        ((), "flow,EF [lb]\nLead,1", "process.yaml:15", "Its columns are called EF"),
        (("metals.csv", "../metals.csv"), METALS, "process.yaml:15", "outside the process file's folder"),
        (("metals.csv", "metal.csv"), METALS, "process.yaml:15", "there is no table"),
        (("amount: 1, unit: kg", "amount: 1, unit: kgg"), METALS, "process.yaml:19", "unknown unit"),
    ],
)
def test_a_mistake_names_its_file_and_cell(load, edits, metals, place, message):
    with pytest.raises(lci.DataError) as error:
        load(*edits, metals=metals)
    first = str(error.value.problems[0])
    assert f"{place}: " in first
    assert message in first


def test_an_unreadable_table_does_not_fault_the_entries_for_its_columns(load):
    with pytest.raises(lci.DataError, match="where a number belongs") as error:
        load("50, ", "fifty, ")
    assert len(error.value.problems) == 1


def test_a_mistake_in_the_formula_is_told_once_for_all_rows(load):
    with pytest.raises(lci.DataError, match="unknown name 'gaz'") as error:
        load("factor * gas", "factor * gaz")
    assert len(error.value.problems) == 1


def test_a_switch_table_can_have_a_column_of_units():
    switch = {"value": "B", "table": "s,ef,unit\nA,1,g/kg\nB,2,kg/kg"}
    process = lci.Process(name="A", reference={"flow": "A", "unit": "kg"}, parameters={"s": switch})
    assert (process.parameters["ef"].unit, process.parameters["ef"].lookup.values) == ("g/kg", (1, 2000))


def test_advice_on_a_table_names_its_columns(load):
    (notice,) = lci.calculate(
        load("factor * gas * (1 - carbon_loss)", "factor * gas / 2.2", "unit: lb\n", "unit: kg\n")
    ).notices
    assert "write 'factor * gas'" in notice


def test_a_switch_of_years_is_not_taken_for_the_years(load):
    years = (
        "uncontrolled,",
        "2019,",
        "low NOx,",
        "2020,",
        '"FGR, new",  ',
        "2021,",
        "value: low NOx",
        "value: 2021",
    )
    assert lci.calculate(load(*years, '= "FGR, new"', '= "2021"'))["NOx"] == 32
    assert "counts as 1 here" in lci.calculate(load(*years, '= "FGR, new"', "> 2020")).notices[0]


def test_a_saved_process_has_its_tables_again(load, write):
    boiler = load()
    text = process_text(boiler)
    assert (text.count("table: |"), "lookup" in text, "row:" in text) == (2, False, False)
    assert lci.load(write(text, "saved/copy.yaml")) == boiler


def test_a_row_that_was_edited_alone_leaves_its_table(load, write):
    data = process_data(load())
    data["outputs"][1]["formula"] = "7 [lb]"
    assert lci.calculate(lci.load(write(process_text(process_from_data(data)))))["Lead"] == 7


@settings(max_examples=40)
@given(st.lists(st.text("ab =,;\"#'-1|%", min_size=1, max_size=5).filter(str.strip), min_size=1, max_size=3))
def test_any_names_survive_the_folding(tmp_path_factory, names):
    names = list({" ".join(f"{name}{n}x".split()): None for n, name in enumerate(names)})
    lookup = {"switch": "s", "values": [-1.5, 1e-7, 2000.0][: len(names)]}
    parameters = {"s": {"value": names[0], "choices": names}, "c": {"lookup": lookup, "unit": "kg"}}
    process = lci.Process(name="A", reference={"flow": "A", "unit": "kg"}, parameters=parameters)
    file = lci.save(process, tmp_path_factory.getbasetemp() / "folded.yaml", force=True)
    assert lci.load(file) == process


def test_tables_count_toward_the_size_limit(load, monkeypatch):
    monkeypatch.setattr("lci.limits.YAML_VALUES", 100)
    with pytest.raises(lci.DataError, match=re.escape("with its tables and included files")):
        load(metals=METALS + "".join(f"M{n},1,\n" for n in range(30)))


def test_a_stored_family_opens_whole():
    result = lci.calculate(lci.load(ROOT / "tests/stored/family-format-1.yaml"), {"burner": "uncontrolled"})
    gas = 1 / 0.8 / 40
    assert [flow.amount for flow in result.outputs] == pytest.approx([1, 2.2 * gas, 4 * gas, 8 * gas])
    assert result.notices[0].endswith("open point: The ash is missing.")


def leaks(write, value, *rows):
    table = "".join(f"      {row}\n" for row in rows)
    return write(
        "name: Leaks\nreference: {flow: Gas, amount: 1 kg}\n"
        f"parameters:\n  state:\n    value: {value}\n    table: |\n{table}"
        "outputs: [{flow: 'Methane [air]', formula: leak, unit: g}]\n"
    )


@pytest.mark.parametrize(("header", "grams"), [("LEAK [G]", 2), ("LEAK [KG]", 2000), ("LEAK (KG)", 2000)])
def test_a_unit_in_capitals_is_read(write, header, grams):
    assert lci.calculate(lci.load(leaks(write, "Iowa", f"STATE,{header}", "Iowa,2")))["Methane"] == grams


@pytest.mark.parametrize(
    ("value", "rows", "advice"),
    [
        ("Iowa", ["state,leak [MG]", "Iowa,2"], "MG"),
        (
            "Iowa",
            ["leak [g],state", "2,Iowa", "3,Ohio"],
            "'Iowa' stands under 'state'. Put that column first",
        ),
        (2, ["leak [g],loss [g]", "2,4", "3,5"], "Put a column of names in front, headed state"),
    ],
)
def test_a_misread_switch_table_gets_one_message(write, cli, value, rows, advice):
    run = cli("calc", leaks(write, value, *rows))
    assert (run.status, run.err.count("error:")) == (1, 1)
    assert advice in run.err


def test_numbers_can_name_the_rows(write):
    assert lci.calculate(lci.load(leaks(write, 2030, "year,leak [g]", "2020,4", "2030,5")))["Methane"] == 5
