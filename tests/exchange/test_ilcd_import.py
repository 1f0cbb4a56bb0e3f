from xml.sax.saxutils import escape

import pytest

import lci
from tests.exchange.packages import imported, write_zip
from tests.support import shared

DUST = "particles (PM10)"


@pytest.fixture
def minimal(tmp_path):
    """Rock crushing, with `pm10 = ef_pm10*(1-control)` = 0.5 and a factor of 0.001. Takes replacements."""
    folder = shared("formats/ilcd-minimal")

    def package(*replacements, rename=str, leave_out="?"):
        files = {}
        for file in folder.rglob("*.xml"):
            text = file.read_text(encoding="utf-8")
            for old, new in replacements:
                text = text.replace(old, new)
            if leave_out not in file.as_posix():
                files[rename(file.relative_to(folder).as_posix())] = text
        return write_zip(tmp_path / "ilcd.zip", files)

    return package


def test_a_folder_imports_with_live_formulas_units_and_ranges(tmp_path):
    found, notices = imported(shared("formats/ilcd-minimal"), tmp_path)
    assert lci.calculate(found)[DUST] == 0.0005
    assert lci.calculate(found, {"control": 0.5})[DUST] == 0.001
    factor = found.parameters["ef_pm10"]
    assert (factor.unit, factor.min, factor.max, factor.description) == ("g/kg", 0, 10, "uncontrolled factor")
    assert (found.uuid, notices) == ("7d0c3a52-1f0e-4b7a-9a51-000000000001", "")
    assert found.outputs[0].category == "Emissions/Emissions to air/Emissions to air, unspecified"


def test_files_with_a_version_in_their_name_are_found_by_id(minimal):
    found, _ = imported(minimal(rename=lambda name: "export/" + name.replace(".xml", "_03.00.000.xml")))
    assert lci.calculate(found)[DUST] == 0.0005


def test_gabis_case_and_marks(minimal):
    found, _ = imported(
        minimal(("(1-control)", "(1-ConTrol)"), ('IOType="none"', 'IOType="waste"'), (' xml:lang="en"', ""))
    )
    assert (lci.calculate(found)[DUST], found.outputs[0].kind) == (0.0005, "waste")


@pytest.mark.parametrize(
    ("formula", "stored", "written", "how"),
    [
        ("-ef_pm10^2", -4, "-(ef_pm10^2)", "that gives the stored value"),
        ("-ef_pm10^2", 4, "(-ef_pm10)^2", "that gives the stored value"),
        ("ef_pm10^3^2", 512, "ef_pm10^(3^2)", "that gives the stored value"),
        ("ef_pm10^3^2", 64, "(ef_pm10^3)^2", "that gives the stored value"),
        ("(-ef_pm10)^2+-ef_pm10^2", 0, "((-ef_pm10)^2) + (-(ef_pm10^2))", "that gives the stored value"),
        ("-ef_pm10^3", -8, "(-ef_pm10)^3", "by a guess"),
        ("max(ef_pm10,1,5)", 5, "max(ef_pm10, 1, 5)", "that gives the stored value"),
        ("if(ef_pm10<3;1,5;0)", 1.5, "if(ef_pm10 < 3, 1.5, 0)", ""),
    ],
)
def test_the_stored_value_decides_how_a_formula_is_read(minimal, formula, stored, written, how):
    changes = [
        ("ef_pm10*(1-control)", escape(formula)),
        (">0.5<", f">{stored}<"),
        (">0.0005<", f">{stored / 1000}<"),
    ]
    found, notices = imported(minimal(*changes))
    assert found.parameters["pm10"].formula == written
    assert how in notices
    assert "is stored as" not in notices


def test_a_constant_formula_is_an_input(minimal):
    found, _ = imported(minimal(("ef_pm10*(1-control)", "0.5")))
    assert found.parameters["pm10"].value == 0.5


@pytest.mark.parametrize(
    ("old", "new", "notice"),
    [
        (">0.0005<", ">0.5<", "is stored as 0.5, but its formula gives 0.0005"),
        ("ef_pm10*(1-control)", "what is this", "keeps its stored value"),
        ("<minimumValue>0<", "<minimumValue>20<", "outside its own range"),
        ("control", "the control", "'the control' as the_control"),
        (">0.5<", ">NaN<", ""),
    ],
)
def test_what_the_schema_accepts_though_it_is_wrong(minimal, old, new, notice):
    found, notices = imported(minimal((old, new)))
    assert lci.calculate(found)[DUST] == 0.0005
    assert notice in notices


def test_an_input_that_is_no_number_is_an_open_point_and_the_stored_amounts_stand(minimal):
    found, _ = imported(minimal((">0.75<", ">NaN<")))
    assert "control has no value that is a number" in found.open_points[0]
    assert lci.calculate(found)[DUST] == 0.0005


def test_the_percentage_is_twice_the_standard_deviation(minimal):
    spread = "<uncertaintyDistributionType>normal</uncertaintyDistributionType>"
    spread += "<relativeStandardDeviation95In>20</relativeStandardDeviation95In>"
    found, _ = imported(minimal(("0.75</meanValue>", f"0.75</meanValue>{spread}")))
    assert found.parameters["control"].uncertainty.sd == pytest.approx(0.075)


def test_openlcas_own_variables_are_in_the_exchanges_unit(minimal):
    renamed = [('name="pm10"', 'name="temp_olca_param0"'), (">pm10<", ">temp_olca_param0<")]
    found, notices = imported(minimal(*renamed, ("<meanAmount>0.001<", "<meanAmount>1<")))
    assert (list(found.parameters), notices) == (["ef_pm10", "control"], "")
    assert lci.calculate(found, {"control": 0.5})[DUST] == 0.001


def test_reference_properties_need_not_be_in_the_package(minimal):
    assert imported(minimal(leave_out="unitgroups"))[0].outputs[0].unit == "kg"


def test_a_missing_flow_is_reported(minimal):
    found, notices = imported(minimal(leave_out="08a91e70"))
    assert (lci.calculate(found)[DUST], found.outputs[0].unit) == (0.0005, "unknown unit")
    assert f"open point: The output '{DUST}' (0.0005) has no unit" in notices


def test_entities_are_not_expanded(minimal, tmp_path):
    secret = tmp_path / "secret.txt"
    secret.write_text("hidden", encoding="utf-8")
    declaration = f'<!DOCTYPE processDataSet [<!ENTITY x SYSTEM "{secret.as_uri()}">]><processDataSet'
    result = lci.import_file(
        minimal(("<processDataSet", declaration), ("Rock crushing", "&x;")), tmp_path / "out"
    )
    assert result.files == ()
    assert "entities, which lci does not expand" in str(result.failures[0])
