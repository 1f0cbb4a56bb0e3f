"""Tables, the notation, warnings and scores in the documentation file. The figures are worked by hand."""

import pytest

import lci
from tests.documents.documentation.reading import files, missing, text_of

TEXT_FORMATS = ("docx", "html", "md")
HEAT = {"name": "Boiler", "reference": {"flow": "Heat", "unit": "MJ"}}


def boiler(**more):
    """It burns 1 MJ / 80 % / (50 MJ/kg) = 0.025 kg of gas."""
    burners = "burner, ef_nox [g/kg], note\nuncontrolled, 4, before 1990\nlow NOx, 2, staged"
    parameters = {
        "efficiency": {"value": "80%"},
        "heating_value": {"value": 50, "unit": "MJ/kg HHV", "shared": True},
        "slip": {"value": 0.5},
        "gas": {"formula": "reference / efficiency / heating_value", "unit": "kg"},
        "burner": {"value": "low NOx", "table": burners, "adjustable": True},
    }
    outputs = [
        {"flow": "NOx [air]", "formula": "ef_nox * gas", "unit": "g"},
        {"flow": "CO2 [air]", "formula": "2.8 [kg/kg] * gas", "unit": "kg"},
        {"flow": "Methane [air]", "formula": "(slip - 0.1) * gas / 28", "unit": "kg"},
        {
            "table": "flow, factor [mg/kg]\nLead [air], 8\nZinc [air], 120",
            "formula": "factor * gas",
            "unit": "mg",
        },
    ]
    return lci.Process(**HEAT, parameters=parameters, outputs=outputs, **more)


def counties(rows, columns=1):
    header = ",".join(["county", *(f"c{column}" for column in range(columns))])
    lines = [",".join([f"County {row}", *[str(row)] * columns]) for row in range(1, rows + 1)]
    switch = {"value": "County 2", "table": "\n".join([header, *lines]), "adjustable": True}
    dust = {"flow": "PM10 [air]", "formula": "c0 * 1 [g]", "unit": "g"}
    return lci.Process(**HEAT, parameters={"county": switch}, outputs=[dust])


@pytest.fixture(scope="module")
def built():
    fuel = {"flow": "Natural gas", "kind": "product", "formula": "gas", "unit": "kg"}
    return files(boiler(inputs=[fuel]), impact="gwp100-ar5")


def test_numbers_keep_their_units_and_bases(built):
    assert not missing(built, "2.8 [kg/kg] × gas", "(1 MJ) / (80 %) / (50 MJ/kg HHV) = 0.025 kg")


def test_a_switch_table_shows_its_rows_and_the_chosen_one(built):
    assert not missing(
        built,
        "burner ef_nox (g/kg) uncontrolled before 1990 4 low NOx (chosen) staged 2",
        "ef_nox 2 g/kg From the table of burner.",
        "50 MJ/kg HHV Shared with linked processes.",
    )
    assert "choose" not in text_of("md", built["md"])


def test_a_flow_table_has_its_equation_once(built):
    assert not missing(
        built, "factor × (0.025 kg)", "factor (mg/kg) Result (mg) Lead [air] 8 0.2 Zinc [air] 120 3"
    )
    assert text_of("md", built["md"]).count("factor × gas") == 1


def test_a_score_has_its_method_choices_contributors_and_what_it_leaves_out(built):
    # 0.07 kg of CO2, and 0.4 × 0.025 / 28 kg of methane at AR5's 28
    assert not missing(
        built,
        "Score 8.000E-02 CO2 [air] 7.000E-02 kg 1.000E+00 7.000E-02 87.5 %",
        "2.800E+01 1.000E-02 12.5 %",
        "IPCC Fifth Assessment Report",
        "Methane counts 28",
    )
    assert text_of("md", built["md"]).count("leaves out 1 cut-off flow: 'Natural gas'") == 1


def test_without_a_request_or_a_doubt_there_is_no_score_and_no_warning():
    text = text_of("md", files(boiler(), formats=["md"])["md"])
    assert [word for word in ("Score", "Warning", "Open Point") if word in text] == []


def test_a_column_that_is_set_names_the_value_of_the_chosen_row():
    built = files(boiler(), {"burner": "uncontrolled", "ef_nox": 6}, formats=["md"])
    assert not missing(built, "the default is 4 g/kg", "not taken from the table: ef_nox", "= 0.15 g")


def test_warnings_and_open_points_come_before_section_one(write):
    path = write(
        """
        name: Kiln
        reference: {flow: Lime, unit: kg}
        parameters: {dust: {value: 2, unit: lb}}
        outputs: [{flow: "PM10 [air]", formula: dust * 0.4536, unit: kg}]
        open_points: [The output 'Mill fume' is missing.]
        """
    )
    for extension, content in files(path).items():
        opening = {extension: content}
        assert not missing(
            opening, "it was built with 1 warning", "'Mill fume' is missing. Section I: Meta Data"
        )
        text = text_of(extension, content)
        assert "0.4536" in text.partition("Section I")[0]
        assert str(path.parent) not in text


def test_a_scenario_has_units_and_its_own_warnings():
    scenarios = {"tight": {"slip": 0, "heating_value": 40, "ef_nox": "2 kg/t", "burner": 1}}
    assert not missing(
        files(boiler(scenarios=scenarios), formats=TEXT_FORMATS),
        "slip = 0; heating_value = 40 MJ/kg HHV; ef_nox = 2 kg/t (2 g/kg); burner = uncontrolled",
        "Warning: output 'Methane [air]' is negative",
    )


def test_hundreds_of_rows_go_to_an_appendix_and_thousands_of_cells_to_the_data_sheet():
    text = text_of("md", files(counties(300), formats=["md"])["md"])
    assert "County 299" in text.partition("Appendix")[2]
    assert "300 rows of its table in the appendix" in text
    assert "of its 300 choices, from lowest to highest" in text
    wide = text_of("md", files(counties(300, 11), formats=["md"])["md"])
    assert "300 rows of its table in the data sheet" in wide
    assert "Appendix" not in wide


def test_explain_names_the_row_of_a_column():
    assert "ef_nox = 2 g/kg\n  from the row 'low NOx' of the table" in str(lci.explain(boiler(), "ef_nox"))
    text = str(lci.explain(boiler(), "ef_nox", {"ef_nox": 3}))
    assert "set for this run; the row 'low NOx' of the table has 2 g/kg" in text
