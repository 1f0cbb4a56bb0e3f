"""The Brightway zip as text. tests/other_tools loads and calculates it in Brightway itself."""

import csv
import gzip
import io

import pytest

import lci
from tests.exchange import inventories as cases
from tests.exchange.independent import members
from tests.support import shared


def rows(file):
    return list(csv.reader(io.StringIO(file.decode("utf-8"))))


def test_the_command_writes_the_files_and_says_how_to_load_them(cli, tmp_path):
    run = cli("export", "corn-grain-harvest", "--upstream", "--to", "brightway")
    files = members(tmp_path / "corn-grain-harvest-brightway.zip")
    assert set(files) == {"load.py", "processes.csv", "flows.csv"}
    assert rows(files["processes.csv"])[0] == ["Database", "lci corn-grain-harvest"]
    assert (run.status, b"python load.py" in files["load.py"]) == (0, True)


def test_listed_flows_are_ecoinvents(tmp_path, write):
    lci.export(cases.bakery(write), tmp_path / "out.zip", to="brightway")
    cells = [row[1] for row in rows(members(tmp_path / "out.zip")["flows.csv"])[1:] if row]
    with gzip.open(shared("flow-lists/ecoinvent39-flows.csv.gz"), "rt", encoding="utf-8") as stream:
        known = {row["uuid"]: row for row in csv.DictReader(stream)}
    assert len(cells) == 4 * 5
    for name, code, categories in zip(cells[::5], cells[1::5], cells[2::5], strict=True):
        listed = known[code]
        assert (listed["name"], listed["compartment"], listed["subcompartment"]) == (
            name,
            "air",
            "unspecified",
        )
        assert categories == "air"  # air::unspecified would not link


def test_a_formula_that_brightway_cannot_read_is_refused(tmp_path, write):
    long_name = "x" * 250
    text = cases.with_formulas([f"interp({long_name}, {', '.join(map(str, range(400)))})"], {long_name: 1})
    with pytest.raises(lci.DataError, match=r"'Fume 0' takes [0-9,]+ characters .* 50,000 at most"):
        lci.export(lci.load(write(text)), tmp_path / "out.zip", to="brightway")
    assert not (tmp_path / "out.zip").exists()
