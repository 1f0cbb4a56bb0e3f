"""Printed formulas, run by the programs that they are printed for."""

import openpyxl
import pytest
from hypothesis import given, settings

from lci.formula import EXCEL, JAVASCRIPT, Call, Scope, UndefinedError, evaluate, parse, to_text, walk
from tests.formula.trees import VALUES, numbers
from tests.recalculation import by_libreoffice

WRITTEN = [
    "-7 mod 3 + 7 mod -3 * 10",
    "7.6 div 2 + (-7 div 2) * 10",
    "round(-2.5) + round(2.5) * 10",
    "int(-2.7) + ceil(-2.5) * 10 + floor(-2.5) * 100 + frac(-2.75)",
    "log(1000) + ln(b) + ipower(a, 2.9) + sqr(-b) + cot(c) + avg(a, b, 7) + e() + pi()",
    "if(and(b <> 3, 1 / (b - 3) > 0), 1, 2) + if(or(b = 3, 1 / (b - 3) > 0), 10, 20)",
    "if(a < b xor c < b, 1, 2) + if(not(a > b), 10, 20) + if(true(), 100, 200)",
    "choose(a, 10, 20, 30) + choose(2.9, 1, b, 1 / (a - 2))",
    f"choose(b * 90, {', '.join(map(str, range(2, 602, 2)))})",
    "interp(a, 1, 10, 4, 40, 5, 0) + interp(c, 1, 100, 2, 200) + interp(b, 1, 1000, 2, 2000)",
    "-(a^2) + (-a)^2 * 10 + a^(b^a) - (a - b) - a / (b / c)",
]


@pytest.fixture(scope="module")
def trees():
    found = [Scope(VALUES).bind(parse(text)) for text in WRITTEN]

    @settings(max_examples=400)
    @given(numbers)
    def collect(tree):
        found.append(tree)

    collect()
    return found


def expected(tree):
    try:
        return float(evaluate(tree, VALUES))
    except UndefinedError:
        return None


def is_tame(tree):
    """Spreadsheets round to 15 digits and refuse huge angles, which only shows with extreme numbers."""
    parts = [expected(node) for node in walk(tree) if isinstance(node, Call)]
    return expected(tree) is not None and all(part in (None, 0) or 1e-4 < abs(part) < 1e6 for part in parts)


@pytest.mark.long
def test_excel_formulas_keep_their_value_in_libreoffice(trees, tmp_path):
    usable = [tree for tree in trees if is_tame(tree) and "1e-07" not in repr(tree)]
    book = openpyxl.Workbook()
    book.active.append(list(VALUES.values()))
    for tree in usable:
        book.active.append(["=" + to_text(tree, EXCEL, lambda name: f"{name.upper()}1")])
    book.save(tmp_path / "formulas.xlsx")
    (saved,) = by_libreoffice([tmp_path / "formulas.xlsx"], tmp_path)
    sheet = openpyxl.load_workbook(saved, data_only=True).active
    assert len(usable) > 150
    for tree, (cell,) in zip(usable, sheet.iter_rows(min_row=2, max_col=1), strict=True):
        assert cell.value == pytest.approx(expected(tree), rel=1e-9), to_text(tree, EXCEL)


def test_javascript_formulas_keep_their_value_and_their_failures(trees, page):
    bodies = ", ".join(f"() => finite({to_text(tree, JAVASCRIPT)})" for tree in trees)
    results = page.evaluate(
        f"""() => {{
          const a = 2, b = 3, c = 0.5;
          const finite = (x) => {{ if (!Number.isFinite(x)) throw new RangeError(); return x; }};
          return [{bodies}].map((formula) => {{ try {{ return formula(); }} catch {{ return null; }} }});
        }}"""
    )
    assert None in results
    for tree, result in zip(trees, results, strict=True):
        wanted = expected(tree)
        assert result == (wanted and pytest.approx(wanted, rel=1e-9)), to_text(tree, JAVASCRIPT)
