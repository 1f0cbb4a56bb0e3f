"""A data sheet that comes back changes what was edited in it, and nothing else."""

import json
import random
import shutil
from pathlib import Path

import pytest

import lci
from tests.recalculation import Book, by_formulas, write_sheet
from tests.support import shared

HAY = """\
# Renewed each January.
name: Hay harvest
version: "1"
include: [common.yaml]
reference: {flow: Hay, amount: 1 kg}
parameters:
  state: {value: Iowa, table: yields.csv}
  baler:
    value: round
    table: |
      baler,  twine [g/kg]
      round,  2
      square, 3
  fuel: {value: 5 L/acre, max: 20}  # from the farm's records
  loss: {value: 5%}
  dust:
    value: 0.8   # measured
    unit: kg/acre

  # What reaches the barn.
  kept: {formula: crop_yield * (1 - loss), unit: kg/acre}
inputs:
  - {flow: Diesel, kind: product, formula: fuel * density / kept * reference, unit: kg}
  - flow: Twine  # sisal
    kind: product
    formula: twine * reference
    unit: g
  - {flow: Grease, kind: product, amount: 4 g}
outputs:
  - {flow: "PM10 [air]", formula: dust / kept * reference, unit: kg}
  - table: |
      flow,    compartment, factor [g/L]
      Methane, air,         0.1
      Benzene, air,         0.2
    formula: factor * fuel / kept * reference
    unit: g
scenarios:
  wet: {fuel: 9}
  west: {state: Kansas}
assumptions:
  - The field is flat.
"""
FILES = {
    "hay.yaml": HAY,
    "yields.csv": "state,crop_yield [kg/acre]\nIowa,4000\nOhio,3000\nKansas,2000\n",
    "common.yaml": "parameters:\n  density: {value: 0.85 kg/L}\n",
}
FILE = Path("library/hay.yaml")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hay")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return write_sheet(lci.load(folder / "hay.yaml"), folder / "DS_hay.xlsx")


@pytest.fixture
def book(built, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(built.parent, "library", ignore=shutil.ignore_patterns("*.xlsx"))
    return Book(shutil.copy(built, tmp_path))


def edit(was, now, file=FILE):
    assert file.read_text().count(was) == 1
    file.write_text(file.read_text().replace(was, now))


def returned(book):
    """Imports the sheet twice, as the second time must change nothing. Gives the open points."""
    imported = lci.import_file(book.save(), "library", force=True)
    content = FILE.read_bytes()
    again = lci.import_file(book.path, "library", force=True)
    assert (again.files, again.applied, FILE.read_bytes()) == ((), (), content)
    assert sorted(path.name for path in FILE.parent.iterdir()) == sorted(FILES)
    return list(lci.load(FILE).open_points) if imported.open_points else []


def variant(each, name):
    lci.build(lci.load(FILE), "out", only="xlsx", each=each)
    return Book(f"out/DS_hay-{name}.xlsx")


def test_the_hay_case(cli):
    shutil.copytree(shared("cases/updates"), "case", copy_function=shutil.copyfile)
    before = Path("case/library/hay.yaml").read_text()
    assert "would be edited (hay.yaml)" in cli("import", "case/inbox", "-o", "case/library").err
    run = cli("import", "case/inbox/DS_hay.xlsx", "-o", "case/library", "--force", "--json")
    (applied,) = json.loads(run.out)["applied"]
    assert [applied[key] for key in ("part", "old", "new")] == ["dust", "0.8 kg/acre", "1.2 kg/acre"]
    assert Path("case/library/hay.yaml").read_text() == before.replace("0.8 kg", "1.2 kg")
    result = lci.calculate(lci.load("case/library/hay.yaml"))
    assert [result["Diesel"], result["PM10"]] == pytest.approx([1.038612e-3, 2.932551e-4], rel=1e-6)


def test_two_colleagues_copies_of_a_sheet_are_merged_in_turn(book):
    for name, edits in {"first": {"dust": 1.2, "loss": 6}, "second": {"fuel": 7, "loss": 8}}.items():
        Path("inbox", name).mkdir(parents=True)
        own = Book(shutil.copy(book.path, f"inbox/{name}"))
        for parameter, number in edits.items():
            own.set(parameter, "Value", number)
        own.save()
    imported = lci.import_file("inbox", "library", force=True)
    process = lci.load(FILE)
    assert [process.parameters[name].value for name in ("dust", "fuel", "loss")] == [1.2, 7, 6]
    (point,) = process.open_points
    assert "second/DS_hay.xlsx has 8" in point
    assert "That came from first/DS_hay.xlsx" in point
    assert (imported.failures, imported.files) == ((), (FILE,))


def test_a_sheet_whose_process_is_not_in_the_library_says_so(book):
    edit("name: Hay harvest", "name: Baling")
    FILE.rename("library/baling.yaml")
    (notice,) = lci.import_file(book.path, "library").notices
    assert "so it becomes a new one" in notice


def cell(name, heading="Value", sheet="Data Summary"):
    return lambda book, number: book.set(name, heading, number, sheet)


def flow(process, name):
    return next(flow for _, _, flow in process.flows() if flow.name == name)


def column(name, row):
    return lambda process: process.parameters[name].lookup.values[row]


def value(name):
    return lambda process: process.parameters[name].value


# A part's name in messages, its file, its text there, its number, how to type it, and how to read it.
PARTS = [
    ("fuel", "hay.yaml", "value: {} L/acre", 5, cell("fuel"), value("fuel")),
    ("fuel, max", "hay.yaml", "max: {}}}", 20, cell("fuel", "Max."), lambda p: p.parameters["fuel"].max),
    ("loss", "hay.yaml", "value: {}%", 5, cell("loss"), value("loss")),
    ("dust", "hay.yaml", "value: {}   #", 0.8, cell("dust"), value("dust")),
    ("baler, round, twine", "hay.yaml", "round,  {}", 2, cell("twine"), column("twine", 0)),
    (
        "baler, square, twine", "hay.yaml", "square, {}", 3,
        cell("square", "twine [g/kg]", "Switch Table 2"), column("twine", 1),
    ),
    ("inputs, Grease", "hay.yaml", "amount: {} g", 4, cell("Grease"), lambda p: flow(p, "Grease").amount),
    (
        "outputs, Benzene [air], factor", "hay.yaml", "Benzene, air,         {}", 0.2,
        cell("Benzene", "factor [g/L]", "Flow Table"),
        lambda p: flow(p, "Benzene").row.values["factor"].value,
    ),
    (
        "scenarios, wet, fuel", "hay.yaml", "wet: {{fuel: {}", 9,
        cell("fuel", "wet", "Scenarios"), lambda p: float(p.scenarios["wet"]["fuel"].split()[0]),
    ),
    ("density", "common.yaml", "value: {} kg/L", 0.85, cell("density"), value("density")),
    (
        "state, Kansas, crop_yield", "yields.csv", "Kansas,{}", 2000,
        cell("Kansas", "crop_yield [kg/acre]", "Switch Table"), column("crop_yield", -1),
    ),
]  # fmt: skip


@pytest.mark.long
@pytest.mark.parametrize("seed", range(10))
def test_no_edit_is_lost_and_every_collision_is_reported(book, seed):
    chance = random.Random(seed)
    expected, reported = {}, {}
    for part, file, text, number, type_in, _ in PARTS:
        ours, theirs = (round(number * chance.choice([1, 1, 1.1, 1.2]), 6) for _ in range(2))
        edit(text.format(number), text.format(f"{ours:g}"), FILE.with_name(file))
        if theirs != number:
            type_in(book, theirs)
        expected[part] = theirs if ours == number and file == "hay.yaml" else ours
        if theirs not in (number, expected[part]):
            reported[part] = (f"has {theirs:g}", f"{file} keeps {ours:g}")
    # Both sides add and remove rows, which shifts those of the other.
    added = chance.sample(["Oil", "Wire", "Net"], 2)
    edit("inputs:\n", f"inputs:\n  - {{flow: {added[0]}, kind: product, amount: 1 g}}\n")
    book.insert(chance.choice(["Diesel", "Grease"]), {"Flow Name": added[1], "Value": 2, "Units": "g"})
    edit("Ohio,3000\n", chance.choice(["", "Ohio,3000\nUtah,900\n"]), FILE.with_name("yields.csv"))

    points = dict(point.split(": ", 1) for point in returned(book))
    process = lci.load(FILE)
    assert {part: read(process) for part, *_, read in PARTS} == expected
    assert [flow(process, name).amount for name in added] == [1, 2]
    assert points.keys() == reported.keys()
    assert all(words in points[part] for part, both in reported.items() for words in both)
    assert FILE.read_text().count("#") == HAY.count("#")


def test_the_text_changes_only_where_the_sheet_did(book):
    FILE.write_bytes(b"\xef\xbb\xbf" + HAY.replace("\n", "\r\n").encode())
    book.set("loss", "Value", 7)
    book.set("dust", "Value", 1.2)
    book.set("kept", "Comments", "[kg/acre] Hay, after losses.")
    book.delete("Grease")
    book.insert("round", {"baler": "big, square", "twine [g/kg]": 4}, "Switch Table 2")
    book.insert("Benzene", {"flow": "Toluene", "factor [g/L]": 0.3}, "Flow Table")
    book.delete("Methane", "Flow Table")
    assert returned(book) == []
    text = HAY
    for was, now in [
        ("5%", "7%"),
        ("0.8 ", "1.2 "),
        ("loss), unit: kg/acre", "loss), unit: kg/acre, description: 'Hay, after losses.'"),
        ("  - {flow: Grease, kind: product, amount: 4 g}\n", ""),
        ("      square, 3\n", '      "big, square", 4\n      square, 3\n'),
        ("      Methane, air,         0.1\n", ""),
        ("0.2\n", "0.2\n      Toluene, air,         0.3\n"),
    ]:
        text = text.replace(was, now)
    assert FILE.read_bytes() == b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode()


def test_a_merged_file_stays_the_users(book):
    book.set("loss", "Value", 7)
    returned(book)
    lci.new(FILE, force=True)
    assert "value: 7%" in next(FILE.parent.glob("edited-*.bak")).read_text()


def test_a_number_does_not_meet_another_unit(book):
    edit("5 L/acre, max: 20", "5 gal/acre, max: 20")
    book.set("fuel", "Max.", 12)
    (point,) = returned(book)
    assert "has 5 L/acre, max 12, but hay.yaml keeps 5 gal/acre, max 20" in point


def test_a_rename_follows_into_the_file_but_undoes_no_later_edit(book):
    book.set("loss", "Parameter Name", "spoilt")
    book.set("Grease", "Flow Name", "Lubricant")
    edit("flow: Grease", "flow: Lard")
    (point,) = returned(book)
    process = lci.load(FILE)
    assert process.parameters["kept"].formula == "crop_yield * (1 - spoilt)"
    assert ([flow.name for flow in process.inputs], "Lubricant" in point) == (
        ["Diesel", "Twine", "Lard"],
        True,
    )


def test_a_rename_that_collides_leaves_no_trace(book):
    book.set("fuel", "Parameter Name", "diesel")
    edit("5 L/acre", "6 L/acre")
    assert "keeps fuel 6 L/acre" in returned(book)[0]
    assert FILE.read_text().startswith(HAY.replace("5 L/acre", "6 L/acre"))


def test_a_renamed_switch_keeps_its_table(book):
    book.set("state", "Parameter Name", "region")
    assert returned(book) == []
    assert "  region: {value: Iowa, table: yields.csv}\n" in FILE.read_text()


def test_a_scenarios_variant_changes_no_unit(book):
    book = variant("scenario", "wet")
    book.set("fuel", "Units", "L/ha")
    assert "cannot change an input's unit" in returned(book)[0]
    assert FILE.read_text().startswith(HAY)


def test_an_edit_that_no_longer_fits_is_reported(book):
    edit("  loss: {value: 5%}\n", "")
    edit(" * (1 - loss)", "")
    book.set("Twine", "Parameter", "twine * reference * (1 + loss)")
    book.set("dust", "Value", 1.2)
    (point,) = returned(book)
    assert point.startswith("inputs, Twine: DS_hay.xlsx has twine * reference * (1 + loss)")
    assert lci.load(FILE).parameters["dust"].value == 1.2


def test_an_anchor_does_not_carry_an_edit_to_another_part(book):
    edit("loss: {value: 5%}", "loss: &share {value: 5%}\n  moisture: *share")
    book.set("loss", "Value", 7)
    book.set("dust", "Value", 1.2)
    assert len(returned(book)) == 1
    assert [lci.load(FILE).parameters[name].value for name in ("moisture", "dust")] == [5, 1.2]


def test_a_file_with_a_mistake_is_left_alone(book):
    edit("crop_yield * (1", "crop_yeld * (1")
    with pytest.raises(lci.DataError, match="mend this before"):
        lci.import_file(book.path, "library", force=True)
    assert "crop_yeld" in FILE.read_text()


def test_values_that_the_build_set_are_no_edits(book):
    settings = {"fuel": 6, "loss": 9, "state": "Ohio", "crop_yield": 1}
    book = Book(write_sheet(lci.load(FILE), book.path, settings))
    assert "state was set to Ohio when" in lci.import_file(book.save(), "elsewhere").notices[0]
    book.set("loss", "Value", 8)
    assert lci.import_file(book.save(), "library", force=True).notices == ()
    assert FILE.read_text() == HAY.replace("5%", "8%")


@pytest.mark.parametrize("later", [("name: Hay harvest", "name: Haying"), ("# Renewed", "# Kept")])
def test_a_variant_goes_back_to_its_parent(book, later):
    book = variant("state", "state-kansas")
    edit(*later)
    book.set("dust", "Value", 1.2)
    book.set("crop_yield", "Value", 2100)
    (point,) = returned(book)
    assert point.startswith(
        "state, Kansas, crop_yield: DS_hay-state-kansas.xlsx has 2100 kg/acre, but yields.csv"
    )
    assert FILE.read_text().startswith(HAY.replace(*later).replace("0.8 ", "1.2 "))


def test_a_folder_of_variants_goes_into_one_file(book):
    for row, twine in (("round", 2.5), ("square", 3.5)):
        book = variant("baler", f"baler-{row}")
        book.set("twine", "Value", twine)
        Path("inbox").mkdir(exist_ok=True)
        book.save(Path("inbox", book.path.name))
    file = FILE.rename("library/mowing.yaml")
    assert lci.import_file("inbox", "library", force=True).files == (file,)
    assert file.read_text() == HAY.replace("round,  2", "round,  2.5").replace("square, 3", "square, 3.5")


@pytest.mark.parametrize(
    ("name", "typed", "line"),
    [("fuel", 5, "{fuel: 5 L/acre}"), ("loss", 8, "{fuel: 9, loss: 8 %}"), ("fuel", 9, "{fuel: 9}")],
)
def test_an_edit_in_a_scenarios_variant_goes_to_that_scenario(book, name, typed, line):
    book = variant("scenario", "wet")
    book.set(name, "Value", typed)
    assert returned(book) == []
    assert FILE.read_text() == HAY.replace("{fuel: 9}", line)


@pytest.mark.parametrize(
    ("choice", "scenario", "yields"),
    [
        ("Iowa", "(default)", (9, 3000, 2000)),
        ("Ohio", "west", (4000, 9, 2000)),
        ("Iowa", "west", (4000, 3000, 9)),
    ],
)
def test_a_value_over_a_column_is_the_chosen_rows(book, choice, scenario, yields):
    book.select(scenario)
    book.set("state", "Choice", choice)
    book.set("crop_yield", "Value", 9)
    assert lci.load(book.save()).parameters["crop_yield"].lookup.values == yields


BURNER = """\
name: Burner
reference: {{flow: Heat, amount: 1 MJ}}
parameters:
  load:
    value: "{0}"
    table: |
      load,ef [kg/MJ]
      {0},3
      {1},1
outputs:
  - {{flow: "Carbon monoxide [air]", formula: ef * reference, unit: kg}}
"""


@pytest.mark.parametrize(
    ("first", "row", "stored"),
    [
        ("50%", "100%", "100%"),
        ("50%", "100%", 1),
        ("1.1", "1.10", "1.10"),
        ("x", "007", 7),
        ("x", "3-1", "3-1"),
    ],
)
def test_a_picked_row_is_read_by_its_name(write, tmp_path, first, row, stored):
    book = Book(write_sheet(lci.load(write(BURNER.format(first, row))), tmp_path / "DS_burner.xlsx"))
    default = book.cell("load", "(default)", "Scenarios")
    choice, picked = book.cell("load", "Choice"), default.offset(0, 1)
    assert {cell.number_format for cell in (default, choice, picked)} == {"@"}
    picked.offset(-1, 0).value, picked.value = "full", stored
    assert lci.calculate(lci.load(book.save()), scenario="full")["Carbon monoxide"] == 1
    if row == stored == "100%":
        book.select("full")
        assert by_formulas(book).cell("Carbon monoxide [air]", "Total").value == 1
    choice.value = stored
    assert lci.calculate(lci.load(book.save()))["Carbon monoxide"] == 1
