"""Importing a newer source leaves one file for each process."""

from pathlib import Path

import pytest

import lci


def boiler(letter, grams, name="Base"):
    return lci.Process(
        name=name,
        id=f"{letter * 8}-1111-4111-8111-111111111111",
        reference=lci.Reference(flow="Heat", amount=1, unit="MJ"),
        outputs=[lci.Flow(flow="Methane [air]", amount=grams, unit="g")],
    )


def imported(*processes, force=False):
    lci.export(processes, "source.zip", to="openlca")
    lci.import_file("source.zip", "library", force=force)
    return {path.name: lci.calculate(lci.load(path))["Methane"] for path in Path("library").iterdir()}


@pytest.fixture(autouse=True)
def _first_version(cli):
    assert imported(boiler("a", 25)) == {"base.yaml": 25}


def test_a_namesake_in_the_newer_source_does_not_move_the_process():
    with pytest.raises(lci.UsageError, match=r"would be replaced \(base.yaml\)"):
        imported(boiler("a", 26), boiler("b", 53))
    assert imported(boiler("a", 26), boiler("b", 53), force=True) == {
        "base.yaml": 26,
        "base-bbbbbbbb.yaml": 53,
    }
    assert imported(boiler("b", 54), force=True) == {"base.yaml": 26, "base-bbbbbbbb.yaml": 54}


def test_a_renamed_process_stays_in_its_file():
    assert imported(boiler("a", 26, "Boiler"), force=True) == {"base.yaml": 26}


def test_a_renamed_file_stays_the_processs():
    Path("library/base.yaml").rename("library/mine.yml")
    lci.export(boiler("a", 26), "source.zip", to="openlca")
    assert lci.import_file("source.zip", "library", force=True).files == (Path("library/mine.yml"),)


def test_another_process_of_the_same_name_replaces_nothing():
    assert imported(boiler("b", 53)) == {"base.yaml": 25, "base-bbbbbbbb.yaml": 53}


def test_a_process_in_a_subfolder_stays_there():
    Path("library/heat").mkdir()
    Path("library/base.yaml").rename("library/heat/base.yaml")
    lci.export(boiler("a", 26), "source.zip", to="openlca")
    assert lci.import_file("source.zip", "library", force=True).files == (Path("library/heat/base.yaml"),)
