"""Independent engines recalculate the workbook. The expected amounts are worked out by hand."""

from functools import cache

import pytest

import lci
from tests.datasheet.writer.test_writing import DIESEL, KILN, small
from tests.recalculation import UNCALCULATED_SHEETS, Book, by_formulas, differences, recalculated, write_sheet

FLOWS = ("Coal", "Water", "Lime fines", "Carbon dioxide", "Dust", "Heat")


def typing(*entries, scenario=None):
    def edit(book):
        for name, value in entries:
            book.set(name, "Value", value)
        if scenario:
            book.select(scenario)

    return edit


def own_scenario(book):
    cell = book.cell("fuel", "2030?", "Scenarios").offset(column=1)
    cell.value, cell.offset(row=-1).value = 0.45, "mine"
    book.select("mine")


def fourth_replicate(book):
    book.cell(4, "PM10", "Measurements").value = 11


def replicate_as_text(book):
    book.cell(4, "PM10", "Measurements").value = "11 g"


def reference_amount(book):
    book["Data Summary"]["D5"] = 4


EDITS = {
    "typed": typing(("fuel", 0.3), ("fines", 100)),
    "selected": typing(scenario="lean"),
    "wildcard": typing(scenario="2030?"),
    "typed and selected": typing(("fuel", 0.4), scenario="lean"),
    "own scenario": own_scenario,
    "replicate": fourth_replicate,
    "reference": reference_amount,
    "deleted row": lambda book: book.delete("Water"),
    "refused constraint": typing(("fuel", 0.4), ("filter", 2)),
    "refused range": typing(("fuel", 0.6)),
    "refused choice": typing(("filter", 3)),
    "refused text": typing(("CO2", "a lot")),
    "refused empty": typing(("CO2", None)),
    "refused empty scenario input": typing(("PM10", None)),
    "refused scenario": typing(scenario="nonesuch"),
    "refused replicate": replicate_as_text,
}


@pytest.fixture(scope="module")
def kiln(tmp_path_factory):
    """The kiln's data sheet as written, and after each of the edits as LibreOffice calculates it."""
    folder = tmp_path_factory.mktemp("kiln")
    path = write_sheet(lci.load(KILN), folder / "kiln.xlsx")
    edits = EDITS | {"refused share": typing(("fines", -50))}
    paths = []
    for name, edit in edits.items():
        edit(book := Book(path))
        paths.append(book.save(folder / f"{name}.xlsx"))
    lean = write_sheet(lci.load(KILN), folder / "built lean.xlsx", {"CO2": 3}, "lean")
    (book := Book(lean)).select("(default)")
    paths.append(book.save(folder / "lean to default.xlsx"))
    saved = recalculated(paths, folder, without=(*UNCALCULATED_SHEETS, "lci record"))
    files = {file.stem: file for file in (path, lean, *saved)}
    files["untouched"], files["lean"] = recalculated([path, lean], folder)
    return cache(lambda name: Book(files[name], values=True))


def test_the_flows_follow_the_yield(tmp_path):
    book = Book(write_sheet(lci.load("corn-grain-harvest"), tmp_path / "corn.xlsx"))
    book.set("Corn_yield_y", "Value", 2 * 3829)
    result = by_formulas(book)
    for flow, amount in ((DIESEL, 2.745697e-3), ("Dust (PM10)", 6.870817e-4), ("Dust (PM2.5)", 1.030623e-4)):
        assert result.cell(flow, "Total").value == pytest.approx(amount / 2, rel=1e-6)


def test_formulas_agrees_with_every_stored_value(tmp_path):
    path = write_sheet(lci.load(KILN), tmp_path / "kiln.xlsx", {"CO2": 3}, "lean")
    assert differences(Book(path, values=True), by_formulas(Book(path))) == []


def test_formulas_gives_no_amount_for_a_refused_value(tmp_path):
    book = Book(write_sheet(lci.load(KILN), tmp_path / "kiln.xlsx"))
    book.set("fuel", "Value", 0.6)
    assert by_formulas(book).cell("Coal", "Total").value == "#N/A"


@pytest.mark.long
def test_libreoffice_agrees_with_every_stored_value(kiln):
    assert differences(kiln("kiln"), kiln("untouched")) == []
    assert differences(kiln("built lean"), kiln("lean")) == []


@pytest.mark.long
@pytest.mark.parametrize(
    ("edit", "coal", "dust", "status"),
    [
        ("untouched", 0.4, 6, "Default"),
        ("typed", 0.6, 6, "Typed here"),
        ("selected", 0.3, 0.6, "From scenario"),
        ("wildcard", 0.4, 2, "Default"),
        ("typed and selected", 0.8, 0.6, "Typed here"),
        ("own scenario", 0.9, 6, "From scenario"),
        ("replicate", 0.4, 10, "Default"),
        ("reference", 0.8, 12, "Default"),
        ("deleted row", 0.4, 6, "Default"),
        ("lean to default", 0.4, 6, "Default"),
    ],
)
def test_the_value_in_force_is_used_and_named(kiln, edit, coal, dust, status):
    book = kiln(edit)
    assert book.cell("Coal", "Total").value == pytest.approx(coal)
    assert book.cell("Dust", "Total").value == pytest.approx(dust)
    assert book.cell("fuel", "In Force").value == pytest.approx(coal / book.cell("Lime", "Total").value)
    assert book.cell("fuel", "Status").value == status


@pytest.mark.long
def test_allocation_follows_the_parameters(kiln):
    assert kiln("untouched").cell("Coal", "Allocated").value == pytest.approx(0.4 * 2 / 2.5)
    assert kiln("typed").cell("Coal", "Allocated").value == pytest.approx(0.6 / 2)
    assert kiln("typed").cell("share of 'Lime'", "Value", "Allocation").value == pytest.approx(0.5)
    assert kiln("untouched").cell("Heat", "Type").value == "avoided product"
    assert kiln("refused share").cell("Coal", "Allocated").value == "#N/A"


@pytest.mark.long
@pytest.mark.parametrize("edit", [name for name in EDITS if name.startswith("refused")])
def test_refused_values_leave_no_amount(kiln, edit):
    book = kiln(edit)
    assert book["Data Summary"]["B2"].value.startswith("Refused")
    assert {book.cell(flow, "Total").value for flow in FLOWS} == {"#N/A"}
    assert book.cell("Coal", "Allocated").value == "#N/A"


@pytest.mark.long
def test_text_that_quotes_a_changed_value_is_flagged(kiln):
    def flags(book):
        return [c.value for c in (*book["Documentation"]["E"], *book["Assumptions"]["G"]) if c.value][1:]

    assert "Out of date" not in flags(kiln("untouched"))
    assert flags(kiln("typed")).count("Out of date") == 2  # the coal and the fines, but not the dust
    assert kiln("typed")["Data Summary"]["D7"].value.startswith("Out of date")
    assert "Some text quotes earlier values" in kiln("typed")["Data Summary"]["B2"].value


@pytest.mark.long
def test_functions_and_split_formulas_mean_the_same_in_libreoffice(tmp_path):
    formulas = {
        "-(a^2)": -6.25,
        "a mod 2": -0.5,
        "round(a) + ceil(a) + floor(a) + int(a)": -9,
        "if(and(a > 0, sqrt(a) > 1), 1, log(100))": 2,
        "if(a < 0 xor a < 1, 1, 7 div 2)": 3,
        f"avg({', '.join(['a'] * 300)})": -2.5,
        "frac(" * 12 + "a" + ")" * 12: -0.5,
    }
    parameters = {f"f{number}": {"formula": text} for number, text in enumerate(formulas)}
    path = write_sheet(small(parameters={"a": {"value": 1}} | parameters), tmp_path / "small.xlsx")
    (book := Book(path)).set("a", "Value", -2.5)
    result = Book(*recalculated([book.save()], tmp_path), values=True)
    assert [result.cell(name).value for name in parameters] == pytest.approx(list(formulas.values()))
