"""A run with nothing to decide prints no notice, and every other notice is a sentence."""

import pytest

import lci
from lci.notices import Weight
from tests.exchange.exported_ids import FORMATS
from tests.exchange.packages import FLOWS, process, uid, write_zip
from tests.support import shared

BOILER = """
name: Boiler
version: "2"
reference: {flow: Steam, amount: 1, unit: kg, dqi: [1, 2]}
parameters:
  fuel_for_each_kilogram: {value: 0.1, unit: L, min: 0, description: Also gives CO₂.}
  yield: {value: old, choices: {old: 1, new: 2}}
constraints: [{require: yield > 0, message: Choose one.}]
scenarios:
  lean: {fuel_for_each_kilogram: 0.05}
inputs: [{flow: Diesel, kind: product, formula: fuel_for_each_kilogram, unit: L}]
outputs: [{flow: "Methane [air]", amount: 1, unit: g}]
"""


@pytest.mark.parametrize("to", FORMATS)
def test_a_clean_process_is_exported_without_a_notice(cli, write, to):
    file = write(BOILER, "boiler.yaml")
    for _ in range(2):
        run = cli("export", file, "--to", to)
        assert (run.status, run.err, run.out.split()[0]) == (0, "", "Wrote")


@pytest.mark.parametrize("to", FORMATS)
def test_the_corn_harvest_has_only_notices_about_flows_that_methods_miss(tmp_path, to):
    notices = lci.export(lci.load("corn-grain-harvest"), tmp_path / "corn", to=to).notices
    assert {notice.weight for notice in notices} == {Weight.AMOUNT}
    for message in (notice.problem.message for notice in notices):
        assert (message[0].isupper(), message[-1], "{}" in message) == (True, ".", False)
        assert "Corn Grain Biomass" in message or "PM10" in message


def test_an_attachment_in_a_repository_is_no_process(cli):
    run = cli("import", shared("cases/safety/attachment.zip"))
    assert (run.status, run.err) == (0, "")


@pytest.mark.parametrize(
    ("processes", "flows", "attached"),
    [
        ("processes", "flows", f"bin/sources/{uid(7)}/processes/settings.json"),
        ("bin/processes", "bin/flows", f"bin/bin/processes/{uid(100)}/settings.json"),
        ("PROCESS/grain_bin/bin", "FLOW", f"PROCESS/grain_bin/bin/{uid(100)}_bin/more/settings.json"),
        ("PROCESS", "FLOW", f"bin/PROCESS/{uid(100)}/settings.json"),
    ],
)
def test_attachments_are_passed_over_but_not_a_category_named_like_their_folder(
    tmp_path, processes, flows, attached
):
    files = {f"{flows}/{flow['@id']}.json": flow for flow in FLOWS}
    files |= {f"{processes}/{uid(100)}.json": process(), attached: {"zoom": 2}}
    result = lci.import_file(write_zip(tmp_path / "package.zip", files), tmp_path / "in")
    assert ([file.name for file in result.files], result.failures) == (["milling.yaml"], ())
