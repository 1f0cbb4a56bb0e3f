"""Seeded random workbooks import to what LibreOffice computes, at the stored inputs and at changed ones."""

import os
import random
import re
from itertools import product

import openpyxl
import pytest
from openpyxl.worksheet.datavalidation import DataValidation

import lci
from lci.model import process_text
from tests.libreoffice import by_libreoffice
from tests.workbooks.books import HEADERS, PRODUCT, read, save

SEEDS = range(int(os.environ.get("LCI_WORKBOOKS", "5")))
INPUTS, STEPS = 8, 40
UNITS = ["kg", "g", "lb", "L", "gal", "MJ", "kWh", "kg/L", "MJ/kg", "%", "fraction", "°C", "K", None]
FUELS = ["diesel", "natural gas", "LPG", "coal"]
SITES = ["Iowa", "Ohio", "Utah"]
YEARS = [2010, 2015, 2020]
NUMBERS = ["2", "0.5", "1000", "100", "10^6", "3.6", "0.45359237", "2.2", "3.785", "44/12", "15%"]
# Each {} is a formula of its own. The tables are on the sheet 'Look ups'.
TEMPLATES = [
    *("{}+{}", "({}-{}*1.01)", "{}*{}", "{}*{}", "{}/(ABS({})+1)", "{}/1000", "{}*0.001", "{}/100", "-{}"),
    *("(ABS({})^0.5)", "-(ABS({})^0.3)^2", "({})%", "SQRT(ABS({}))", "LN(ABS({})+1)", "MOD({},7.3)"),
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
    *(
        "VLOOKUP(site&year,@I1:J10,2,0)",
        'INDEX(@L2:L13,MATCH(site&"-"&fuel,@K2:K13,0))',
        "SUMIF(@I:I,site&year,@J:J)",
    ),
    *(
        "IFERROR(VLOOKUP(CONCATENATE(fuel,site),@M1:N9,2,0)*2,{})",
        'IF(site&stage="ohio2",{},{})',
    ),
    *(
        "IFERROR(VLOOKUP(site,@P1:Q4,2,0)*2,{})",
        "SUM(Lists!E9,{})",
        "IFERROR(Lists!E9+1,{})",
        "IFERROR(CHOOSE(stage,{},{}),7)",
    ),
    *('IF(site="Ohio ",{},{})', 'IF(Lists!F2="",{},{})', "IF(Lists!F2>50,{},{})", "IFERROR(Lists!F2*2,{})"),
    *('SUMPRODUCT((Lists!D2:D8="big")*Lists!C2:C8)', 'SUMIF(Lists!F1:F3,">0")', "MROUND(ABS({}),0.25)"),
    *(
        "SUBTOTAL(9,Lists!C2:C11)",
        "SUBTOTAL(109,Lists!C2:C11)",
        "SUBTOTAL(101,Lists!C2:C11)",
        "SUBTOTAL(4,Lists!C:C)",
    ),
    *["SUMIF(<test>,Lists!C2:C8)", "SUMIFS(Lists!B2:B8,<test>,<test>)", "COUNTIF(<test>)"] * 4,
    *("SUMIFS(Lists!C2:C8,<test>,<test>)", "COUNTIFS(<test>,<test>)"),
]
# Each <test> is a range and a criterion. The sheet Lists has gaps, text among numbers and a hidden row.
TESTS = [
    *(
        f"Lists!A2:A8,{text}"
        for text in ("fuel", '"<>"&fuel', '"="&fuel', '"*gas"', '"<>c*"', '"?PG"', '"<>"', '"coal"')
    ),
    *(
        f"Lists!B2:B8,{text}"
        for text in ('">"&Inputs!B8', '"<="&stage*20', '"<30"', '"<>12"', "12", '"n/a"', '">=1"&"0"')
    ),
    *('Lists!D2:D8,"big"', 'Lists!D2:D8,"<>small"', "Lists!E2:E8,year", 'Lists!E2:E8,">="&year'),
]
LISTS = [
    ["Fuel", "Load", "Leak", "Size", "Since"],
    ["diesel", 12, "=Inputs!B2", "big", 2010, '=IF(Inputs!B4>10,Inputs!B4,"")'],
    ["Coal", "n/a", 3, "big", 2015],
    [None, None, 5, "small", 2015],
    ["natural gas", "=Inputs!B4", "=Inputs!B5", None, 2020],
    ["coal ", "=Inputs!B6", 11, "BIG", None],
    ["biogas", 45, 13, "big ", 2010],
    ["LPG", 0, 17, "small", 2020],
    ["All", None, "=SUBTOTAL(9,C2:C8)", None, "=IFERROR(VLOOKUP(site,'Look ups'!P1:Q4,2,0),5)"],
    ["More", None, "=Inputs!B7"],
    ["Twice", None, "=2*SUBTOTAL(9,C10)"],
]


def inputs(rng):
    numbers = {f"input_{n}": round(10 ** rng.uniform(-1, 3), 3) for n in range(INPUTS)}
    choices = {"fuel": FUELS, "year": YEARS, "stage": [1, 2, 3], "site": SITES}
    return numbers | {name: rng.choice(options) for name, options in choices.items()}


def formula(rng, step, depth):
    if depth == 0 or rng.random() < 0.15:
        cells = [f"Inputs!$B${rng.randint(2, INPUTS + 1)}"] * 2 + [f"({rng.choice(NUMBERS)})"]
        return rng.choice([*cells, f"B{rng.randint(2, step + 1)}"] if step else cells)
    template = rng.choice(TEMPLATES).replace("@", "'Look ups'!")
    template = re.sub("<test>", lambda _: rng.choice(TESTS), template)
    return template.format(*(formula(rng, step, depth - 1) for _ in range(template.count("{}"))))


def workbook(path, seed, values):
    rng = random.Random(seed)
    units = [rng.choice(UNITS) for _ in range(INPUTS)] + [None] * 4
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
        "Lists": LISTS,
    }
    names = {name: f"Inputs!$B${INPUTS + n}" for n, name in enumerate(("fuel", "year", "stage", "site"), 2)}
    keys = {
        9: [f"{site}{year}" for site, year in product(SITES, YEARS)],
        11: [f"{site}-{fuel}" for site, fuel in product(SITES, FUELS)],
        13: [f"{fuel}{site}" for fuel, site in rng.sample(list(product(FUELS, SITES)), 8)],
        16: SITES,
    }

    def prepare(book):
        sheet = book["Look ups"]
        for column, texts in keys.items():
            for row, text in enumerate(["Key", *texts], 1):
                sheet.cell(row, column, text)
                sheet.cell(row, column + 1, rng.randint(1, 99) if row > 1 else "Factor")
        sheet["Q3"] = "n/a"
        book["Lists"].row_dimensions[rng.randint(2, 8)].hidden = True
        for cell, texts in ((f"B{INPUTS + 2}", FUELS), (f"B{INPUTS + 5}", SITES)):
            book["Inputs"].add_data_validation(
                DataValidation("list", formula1=f'"{",".join(texts)}"', sqref=cell)
            )

    return save(path, sheets, names, prepare)


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    """For each seed, the inputs and the saved file, as stored and as changed."""
    folder = tmp_path_factory.mktemp("random")
    values = {(seed, n): inputs(random.Random(f"{seed} {n}")) for seed in SEEDS for n in range(2)}
    paths = [workbook(folder / f"{seed}-{n}.xlsx", seed, found) for (seed, n), found in values.items()]
    return dict(zip(values, zip(values.values(), by_libreoffice(paths, folder), strict=True), strict=True))


@pytest.mark.long
@pytest.mark.parametrize("seed", SEEDS)
def test_lci_gives_what_libreoffice_computes(calculated, tmp_path, seed):
    process, _ = read(calculated[seed, 0][1])
    assert process.check_units
    assert [
        point for point in process.open_points if not re.search("its units|spaces count|as stored", point)
    ] == []
    (tmp_path / "p.yaml").write_text(process_text(process), encoding="utf-8")
    process = lci.load(tmp_path / "p.yaml")
    for values, path in (calculated[seed, 0], calculated[seed, 1]):
        result = lci.calculate(process, {name: v for name, v in values.items() if name in process.parameters})
        rows = openpyxl.load_workbook(path, data_only=True)["Flows"].iter_rows(min_row=2, values_only=True)
        expected = {name: amount for name, _, amount, _ in rows}
        assert {name: result[name] for name in expected} == pytest.approx(expected, rel=1e-8, abs=1e-10)
