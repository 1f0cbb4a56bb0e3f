"""Exported ids never change, and `--flows` finds those of either release."""

import json

import pytest

import lci
from tests.exchange.exported_ids import FORMATS, exported_ids
from tests.exchange.independent import members
from tests.exchange.packages import write_zip
from tests.support import ROOT, shared

# Diesel in the packages that the two releases wrote of a refinery that makes litres.
FIRST, SECOND = "78c67a70-ff5f-52b7-ba93-c5d09d090278", "bdf71997-06fa-5497-aea5-d0f8f0d83392"
TRACTOR = """
name: Tractor
reference: {{flow: Ploughing, unit: ha}}
{side}: [{{flow: Diesel, kind: {kind}, amount: 20, unit: {unit}{extra}}}]
"""


def tractor(unit="L", kind="product", extra=""):
    return TRACTOR.format(
        side="inputs" if kind == "product" else "outputs", kind=kind, unit=unit, extra=extra
    )


def refinery(release):
    return shared(f"cases/safety/volume/refinery-{release}.zip")


def diesel_ids(package):
    return [uuid for uuid in (FIRST, SECOND) if any(uuid in name for name in members(package.path))]


@pytest.mark.parametrize("to", FORMATS)
def test_ids_are_those_of_the_second_release(tmp_path, to):
    pinned = json.loads((ROOT / "tests/stored/exported-ids.json").read_text(encoding="utf-8"))
    assert exported_ids(tmp_path, to) == pinned[to]


@pytest.mark.parametrize("to", ["openlca", "ilcd", "gabi"])
@pytest.mark.parametrize(("release", "uuid"), [("df3f3a2", FIRST), ("c2e289d", SECOND)])
def test_a_tractor_links_to_the_refinery_of_either_release(export, to, release, uuid):
    package = export(tractor(), to, flows=refinery(release))
    assert (diesel_ids(package), package.notices) == ([uuid], "")
    assert package.amounts() == pytest.approx([0.02, 10_000])


@pytest.mark.parametrize("to", ["openlca", "ilcd", "gabi"])
@pytest.mark.parametrize("held_as", ["openlca", "ilcd", "gabi"])
@pytest.mark.parametrize(("unit", "kind"), [("L", "product"), ("MJ", "product"), ("m3", "waste")])
def test_the_first_id_is_found_in_any_format(export, tmp_path, to, held_as, unit, kind):
    database = export(tractor(unit, kind, f", id: {FIRST}"), held_as).path.rename(tmp_path / "mine.zip")
    package = export(tractor(unit, kind), to, flows=database)
    assert (diesel_ids(package), package.notices) == ([FIRST], "")


@pytest.mark.parametrize("held", [tractor("kg"), tractor("L", "waste", f", id: {FIRST}")])
def test_the_first_id_is_not_taken_from_another_dimension_or_kind(export, tmp_path, held):
    database = export(held).path.rename(tmp_path / "mine.zip")
    package = export(tractor(), flows=database)
    assert (diesel_ids(package), package.notices) == ([SECOND], "")


def test_a_mass_does_not_take_the_id_that_the_first_release_gave_to_a_volume(export):
    package = export(tractor("kg"), flows=refinery("df3f3a2"))
    assert (diesel_ids(package), package.amounts()[0]) == ([], 20)
    assert "Your database has 'Diesel' as another kind of flow or in another dimension" in package.notices


def test_of_both_ids_the_current_one_is_taken_and_the_user_is_told(export, tmp_path):
    both = write_zip(tmp_path / "mine.zip", members(refinery("df3f3a2")) | members(refinery("c2e289d")))
    package = export(tractor(), flows=both)
    assert diesel_ids(package) == [SECOND]
    assert f"'Diesel' (older id {FIRST}) under two ids" in package.notices


def test_an_export_with_the_first_id_comes_back_unedited(export, tmp_path):
    package = export(tractor(), flows=refinery("df3f3a2"))
    assert lci.import_file(package.path, tmp_path / "back").notices == ()
