"""Seeded random workbooks import to what LibreOffice computes, at the stored inputs and at changed ones."""

import os
import random

import openpyxl
import pytest

import lci
from lci.model import process_text
from tests.libreoffice import by_libreoffice
from tests.workbooks.books import HEADERS, PRODUCT, read, save

SEEDS = range(int(os.environ.get("LCI_WORKBOOKS", "5")))
INPUTS, STEPS = 8, 40
UNITS = ["kg", "g", "lb", "L", "gal", "MJ", "kWh", "kg/L", "MJ/kg", "%", "fraction", "°C", "K", None]
FUELS = ["diesel", "natural gas", "LPG", "coal"]
YEARS = [2010, 2015, 2020]
NUMBERS = ["2", "0.5", "1000", "100", "10^6", "3.6", "0.45359237", "2.2", "3.785", "44/12", "15%"]
# Each {} is a formula of its own. The tables are on the sheet 'Look ups'.
TEMPLATES = [
    *("{}+{}", "({}-{}*1.01)", "{}*{}", "{}*{}", "{}/(ABS({})+1)", "{}/1000", "{}*0.001", "{}/100", "-{}"),
    *("ABS({})^0.5", "-(ABS({})^0.3)^2", "({})%", "SQRT(ABS({}))", "LN(ABS({})+1)", "MOD({},7.3)"),
    *(
        "IF({}>{}+0.01,{},{})",
        'IF(fuel="LPG",{},{})',
        'IF(OR(fuel<>"coal",{}<=5),{},{})',
        "IF(year>2012,{},0)",
    ),
    *(
        "_xlfn.IFS({}<10,{},{}<500,{},TRUE,{})",
        "CHOOSE(stage,{},{},{})",
        "({}>20)*{}",
        "IFERROR({}/(stage-2),{})",
    ),
    *("SUM(Inputs!B2:B6,{})", "AVERAGE(Inputs!B1:B4)", "MIN({},{})", "MAX(Inputs!B3:B8,{})"),
    *(
        "SUMPRODUCT(Inputs!B2:B4,Inputs!B5:B7)",
        "SUMPRODUCT((@A2:A5=fuel)*@B2:B5)",
        'SUMIF(@B2:B5,">20",@C2:C5)',
    ),
    *(
        "ROUND({},2)",
        "ROUND({},-1)",
        "ROUNDUP({},1)",
        "ROUNDDOWN({},0)",
        "INT({}*1.0137)",
        "CEILING(ABS({}),0.7)",
    ),
    *("VLOOKUP(fuel,@$A$2:$D$5,3,FALSE)", "VLOOKUP(fuel,@A1:D5,stage+1,0)", "VLOOKUP(ABS({}),@F2:G5,2)"),
    *("HLOOKUP(year,@B1:D5,2,FALSE)", "INDEX(@B2:B5,MATCH(fuel,@A2:A5,0))", "INDEX(@G2:G5,stage)"),
    *("INDEX(@B2:D5,MATCH(fuel,@A2:A5,0),MATCH(year,@B1:D1,0))", 'VLOOKUP("coal",@A:D,4,FALSE)'),
]


def inputs(rng):
    numbers = {f"input_{n}": round(10 ** rng.uniform(-1, 3), 3) for n in range(INPUTS)}
    return numbers | {"fuel": rng.choice(FUELS), "year": rng.choice(YEARS), "stage": rng.randint(1, 3)}


def formula(rng, step, depth):
    if depth == 0 or rng.random() < 0.15:
        cells = [f"Inputs!$B${rng.randint(2, INPUTS + 1)}"] * 2 + [f"({rng.choice(NUMBERS)})"]
        return rng.choice([*cells, f"B{rng.randint(2, step + 1)}"] if step else cells)
    template = rng.choice(TEMPLATES).replace("@", "'Look ups'!")
    return template.format(*(formula(rng, step, depth - 1) for _ in range(template.count("{}"))))


def workbook(path, seed, values):
    rng = random.Random(seed)
    units = [rng.choice(UNITS) for _ in range(INPUTS)] + [None] * 3
    rows = [
        [name.replace("_", " ").capitalize(), *pair]
        for name, *pair in zip(values, values.values(), units, strict=True)
    ]
    steps = [[f"Step {n}", f"={formula(rng, n, 2)}", rng.choice(UNITS)] for n in range(STEPS)]
    flows = [[f"Good {n}", "Input", f"=Steps!B{n + 2}", rng.choice(UNITS[:7])] for n in range(STEPS)]
    tables = [
        [fuel, *(round(rng.uniform(1, 50), 2) for _ in YEARS), None, limit, rng.randint(1, 99)]
        for fuel, limit in zip(FUELS, (0, 2.5, 40, 700), strict=True)
    ]
    sheets = {
        "Flows": [HEADERS, PRODUCT, *flows],
        "Inputs": [["Name", "Value", "Unit"], *rows],
        "Steps": [["Name", "Value", "Unit"], *steps],
        "Look ups": [["Fuel", *YEARS, None, "From", "Rate [g/kg]"], *tables],
    }
    names = {name: f"Inputs!$B${INPUTS + n}" for n, name in enumerate(("fuel", "year", "stage"), 2)}
    return save(path, sheets, names)


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    """For each seed, the inputs and the saved file, as stored and as changed."""
    folder = tmp_path_factory.mktemp("random")
    values = {(seed, n): inputs(random.Random(f"{seed} {n}")) for seed in SEEDS for n in range(2)}
    paths = [workbook(folder / f"{seed}-{n}.xlsx", seed, found) for (seed, n), found in values.items()]
    return dict(zip(values, zip(values.values(), by_libreoffice(paths, folder), strict=True), strict=True))


@pytest.mark.parametrize("seed", SEEDS)
def test_lci_gives_what_libreoffice_computes(calculated, tmp_path, seed):
    process, _ = read(calculated[seed, 0][1])
    assert process.check_units
    assert [point for point in process.open_points if "disagrees with its units" not in point] == []
    (tmp_path / "p.yaml").write_text(process_text(process), encoding="utf-8")
    process = lci.load(tmp_path / "p.yaml")
    for values, path in (calculated[seed, 0], calculated[seed, 1]):
        result = lci.calculate(process, {name: v for name, v in values.items() if name in process.parameters})
        rows = openpyxl.load_workbook(path, data_only=True)["Flows"].iter_rows(min_row=2, values_only=True)
        expected = {name: amount for name, _, amount, _ in rows}
        assert {name: result[name] for name in expected} == pytest.approx(expected, rel=1e-8, abs=1e-10)
