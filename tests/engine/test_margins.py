"""A conversion's last digit decides nothing, here or in the programs that recalculate our formulas."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lci
from lci.engine import without_margins
from lci.engine.margins import Margins
from lci.formula import parse
from tests.datasheet.writer.test_writing import small
from tests.engine.test_engine import worked_out
from tests.exchange.independent import Ilcd, JsonLd
from tests.recalculation import Book, by_formulas, read_data_sheet, write_sheet
from tests.support import shared

COMPARED = {"<": 0, "<=": 1, "=": 1, "<>": 0, ">=": 1, ">": 0}
ROUNDED = "floor(a / b) + 10 * ceil(a / b) + 100 * int(a / b) + 1000 * round(a / b / 2)"


@pytest.mark.long
@given(st.integers(1, 999), st.sampled_from(["", "-"]))
def test_equal_quantities_in_different_units_are_equal(tenths, sign):
    given = {"a": f"{sign}{tenths * 100} kg", "b": f"{sign}{tenths / 10} t", "p": f"{tenths / 10} %"}
    assert worked_out(ROUNDED, **given) == 1111
    for operator, expected in COMPARED.items():
        both = f"if(a {operator} b, 1, 0) + if(p {operator} {tenths / 1000}, 1, 0)"
        assert worked_out(both, **given) == 2 * expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [("if(a > b, 1, 0)", 1), ("if(a = b, 1, 0)", 0), ("ceil(a / b)", 2), ("floor(-a / b)", -2)],
)
def test_a_difference_in_the_twelfth_digit_counts(formula, expected):
    assert worked_out(formula, a="1000.000000001 kg", b="1 t") == expected


@pytest.mark.parametrize(("check_units", "expected"), [(True, 1), (False, 0)])
def test_only_imported_processes_are_exact_as_in_openlca(check_units, expected):
    parameters = {"a": {"value": 0.1}, "b": {"value": 0.2}, "n": {"formula": "if(a + b = 0.3, 1, 0)"}}
    process = small(parameters=parameters, check_units=check_units)
    assert lci.calculate(process).parameters["n"] == expected


@given(st.lists(st.integers(1, 333), min_size=2, max_size=3), st.sampled_from(["", "%"]))
def test_a_remainder_is_zero_where_it_should_be(parts, unit):
    thousandths = dict(zip("abcd", [*parts, 1000 - sum(parts)], strict=False))
    shares = {name: f"{n / 10} %" if unit else f"{n / 1000}" for name, n in thousandths.items()}
    rest, total = f"1 - {' - '.join(shares)}", " + ".join(shares)
    assert worked_out(rest, **shares) == worked_out(f"1 - ({total})", **shares) == 0
    last = list(shares)[-1]
    conditions = [
        f"{rest} = 0",
        f"{rest} >= 0",
        f"not({rest} > 0)",
        f"{total} = 1",
        f"{rest} + {last} <= {last}",
    ]
    assert worked_out(f"if(and({', '.join(conditions)}), 1, 0)", **shares) == 1


def test_a_small_remainder_is_kept():
    assert worked_out("1 - a - b", a="0.5", b="0.499999999999") == pytest.approx(1e-12, rel=1e-3)


@pytest.mark.parametrize(
    ("case", "expected"), [("remainder", 0), ("shares-sum", 0.7), ("remainder-branch", 7)]
)
def test_remainders_agree_in_the_sheet_and_the_exports(case, expected, tmp_path):
    process = lci.load(shared(f"cases/formulas/{case}.yaml"))
    assert lci.calculate(process)["Dust"] == expected
    (file,) = lci.export(process, tmp_path / "mix.zip", to="openlca").files
    assert sorted(JsonLd(file).amounts()) == sorted([1, expected])


@pytest.mark.parametrize("text", ["1 - a - b", "if(1 - a - b > c, choose(a + b, 1, 2), floor(a - b - c))"])
def test_margins_can_be_taken_off_again(text):
    tree = parse(text)
    guarded = Margins(set("abc")).apply(tree)
    assert guarded != tree == without_margins(guarded)


def test_deep_nesting_stays_small():
    assert worked_out("ceil(" * 60 + "a / b" + ")" * 60, a="16400 kg", b="16.4 t") == 1


@pytest.fixture
def haul():
    parameters = {
        "a": {"value": 16100, "unit": "kg"},
        "b": {"value": 16.1, "unit": "t"},
        "p": {"value": 57, "unit": "%"},
        "ratio": {"formula": "a / b"},
        "n": {"formula": f"{ROUNDED} + floor(ratio) + if(p > 0.57, 5, 0) + if(p = 0.57, 1, 0)"},
    }
    flow = {"flow": "Trips", "kind": "product", "formula": "n * reference", "unit": "kg"}
    return small(parameters=parameters, inputs=[flow], summary="{{ floor(a / b) }} trip")


def test_the_exports_decide_alike(haul, tmp_path):
    assert lci.calculate(haul)["Trips"] == 1113
    for to, reader in (("openlca", JsonLd), ("gabi", Ilcd)):
        (file,) = lci.export(haul, tmp_path / f"{to}.zip", to=to).files
        assert 1113 in reader(file).amounts()


def test_the_data_sheet_decides_alike(haul, tmp_path):
    assert by_formulas(Book(write_sheet(haul, tmp_path / "haul.xlsx"))).cell("n").value == 1113


@pytest.mark.parametrize("heading", ["Value", "Formula"])
def test_an_edited_formula_comes_back_without_margins_and_with_its_own_numbers(haul, tmp_path, heading):
    """Its 100 and 1000 look like its conversions, of % and of t."""
    book = Book(write_sheet(haul, tmp_path / "haul.xlsx"))
    assert "abs" not in book.cell("n", "Formula").value
    book.cell("n", heading).value += "+1"
    process, notices = read_data_sheet(book.save())
    others = [notice for notice in notices if "without its conversion factor" not in notice]
    assert (lci.calculate(process)["Trips"], others) == (1114, [])
    assert not any(part in process.parameters["n"].formula for part in ("abs", "0001"))
