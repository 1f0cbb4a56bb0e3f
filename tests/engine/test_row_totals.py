"""Totals over a table's rows, in the engine and wherever formulas stay live."""

import random

import pytest

import lci
from tests.documents.documentation.test_calculator import enter
from tests.exchange.independent import Ilcd, JsonLd
from tests.exchange.simapro_evaluator import SimaPro
from tests.recalculation import Book, differences, read_data_sheet, recalculated, write_sheet

MIX = """
name: Power mix
summary: The mix emits {{ sum(share * co2) | kg/MWh }}.
reference: {flow: Power, amount: 1 MWh}
parameters:
  fuel:
    value: coal
    table: |
      fuel,share [%],co2 [kg/MWh]
      coal,20,1000
      gas,50,400
      wind,30,0
  loss: {value: 0, adjustable: true}
  delivered: {formula: co2 / (1 - loss), unit: kg/MWh}
outputs:
  - {flow: "CO2 [air]", formula: "FORMULA * reference", unit: kg}
scenarios:
  all coal: {co2: 1000}
  gas chosen: {fuel: gas}
"""


@pytest.fixture
def mix(write):
    return lambda formula="sum(share * delivered)": lci.load(
        write(MIX.replace("FORMULA", formula), "mix.yaml")
    )


@pytest.mark.parametrize(
    ("formula", "overrides", "expected"),
    [
        ("sum(share * co2)", {}, 400),
        ("sum(share * co2)", {"fuel": "wind"}, 400),
        ("sum(share * co2)", {"co2": 1000}, 1000),  # the chosen row's own value, now in every row
        ("sum(share * delivered)", {"loss": 0.2}, 500),
        ("avg(co2)", {}, 1400 / 3),
        ("(max(co2) - min(co2) + co2)", {"fuel": "gas"}, 1400),
        ("sum(share / sum(share) * co2)", {"share": 7}, 1400 / 3),
        ("sum(if(fuel = gas, 0, co2))", {"fuel": "gas"}, 1000),
        ("sum(co2, co2)", {}, 2000),
    ],
)
def test_a_total_takes_every_row(mix, formula, overrides, expected):
    result = lci.calculate(mix(formula), overrides)
    assert (result["CO2"], result.notices[: len(overrides) == 0]) == (pytest.approx(expected), ())


def test_a_scenario_that_leaves_a_column_alone_keeps_the_table(mix):
    assert list(lci.sweep(mix())["CO2"]) == pytest.approx([1000, 400])
    assert list(lci.sweep(lci.link(mix()))["CO2"]) == pytest.approx([1000, 400])


def test_random_tables_give_their_weighted_mean(write, tmp_path):
    numbers = random.Random(1)
    for size in (1, 25, 600):
        rows = [(numbers.randint(1, 99), numbers.randint(1, 999)) for _ in range(size)]
        write("\n".join(["site,area,crop", *(f"s{n},{a},{c}" for n, (a, c) in enumerate(rows))]), "sites.csv")
        text = """
        name: Sites
        reference: {flow: Grain, amount: 1 kg}
        parameters: {site: {value: s0, table: sites.csv}}
        outputs: [{flow: "Methane [air]", formula: "sum(area * crop) / sum(area) * 1 [kg]", unit: kg}]
        """
        process, mean = lci.load(write(text)), sum(a * c for a, c in rows) / sum(a for a, _ in rows)
        package = JsonLd(lci.export(process, tmp_path / f"{size}.zip", to="openlca").files[0])
        assert lci.calculate(process)["Methane"] == pytest.approx(mean)
        assert package.amounts() == pytest.approx([1, mean])
        assert max(len(p.get("formula", "")) for p in package.process["parameters"]) <= 5120
    sheet = Book(write_sheet(process, tmp_path / "sites.xlsx")).book
    assert max(len(str(cell.value)) for row in sheet["Formula Parts"] for cell in row) <= 8192


def test_two_tables_are_a_warning(write):
    state = '  state: {value: A, table: "state,extra\\nA,2\\nB,3"}\n  loss:'
    text = MIX.replace("  loss:", state).replace("FORMULA", "sum(share * co2 * extra)")
    result = lci.calculate(lci.load(write(text)), {"state": "B"})
    assert result["CO2"] == pytest.approx(1200)
    assert "goes over the rows of fuel only" in result.notices[0]


@pytest.mark.long
def test_the_data_sheet_follows_every_row(mix, tmp_path):
    written = write_sheet(mix(), tmp_path / "mix.xlsx")
    edits = {
        "another row": (lambda book: book.set("gas", "co2 [kg/MWh]", 600, "Switch Table"), 500),
        "typed over": (lambda book: book.set("co2", "Value", 500), 300),
        "loss": (lambda book: book.set("loss", "Value", 0.5), 800),
        "scenario": (lambda book: book.select("all coal"), 1000),
        "chosen": (lambda book: book.select("gas chosen"), 400),
        "new row": (lambda book: book.insert("gas", {"fuel": "oil"}, "Switch Table"), "#N/A"),
    }
    paths = [written]
    for name, (edit, _) in edits.items():
        edit(book := Book(written))
        paths.append(book.save(written.with_stem(name)))
    untouched, *edited = recalculated(paths, tmp_path)
    assert differences(written, untouched) == []
    assert read_data_sheet(untouched) == (mix(), [])
    shown = [Book(path, values=True).cell("CO2 [air]", "Total").value for path in edited]
    assert shown == [pytest.approx(expected) for _, expected in edits.values()]


def test_exports_follow_their_inputs(mix, tmp_path):
    def exported(to, **options):
        return lci.export(
            mix(), tmp_path / f"{to}.{'csv' if to == 'simapro' else 'zip'}", to=to, **options
        ).files[0]

    for package in (JsonLd(exported("openlca")), Ilcd(exported("gabi"))):
        assert max(package.amounts(loss=0.9, fuel=3)) == pytest.approx(4000)
    assert max(SimaPro(exported("simapro")).inventory(loss=0.9).values()) == pytest.approx(4000)
    assert max(JsonLd(exported("openlca", overrides={"co2": 5000})).amounts()) == pytest.approx(5000)
    system = JsonLd(lci.export(lci.link(mix()), tmp_path / "system.zip", to="openlca").files[0])
    assert pytest.approx(1000) in system.calculate("all coal").values()


def test_the_page_follows_its_inputs(mix, tmp_path, show):
    page = show(lci.build(mix(), tmp_path, only=["html"]).files[0])
    assert "The mix emits 400 kg/MWh." in page.inner_text("body")
    enter(page, {"co2": 1000})
    assert "The mix emits 1000 kg/MWh." in page.inner_text("body")


def test_a_variant_keeps_all_rows(mix, tmp_path):
    package = JsonLd(lci.export(mix(), tmp_path / "each.zip", to="openlca", each="fuel").files[0])
    assert all(pytest.approx(400) in package.amounts(own) for own in package.all("processes"))


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("FORMULA", "co2 * choose(fuel, 1, 2)", "2 options for the 3 rows of fuel"),
        ("FORMULA", "if(fuel = 2, co2, 0)", "which is now 'gas'"),
        ("{fuel: gas}", "{fuel: 3}", "which is now 'wind'"),
        ("value: coal", "value: 1", "which is now 'coal'"),
    ],
)
def test_a_row_named_by_its_position_is_a_warning(write, old, new, warning):
    process = lci.load(write(MIX.replace(old, new).replace("FORMULA", "co2")))
    (notice,) = lci.calculate(process).notices
    assert warning in notice
