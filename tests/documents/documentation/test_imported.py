"""Imported processes: text under its headings, nothing said twice, and tick boxes from the flows."""

import io
import random

import pytest
from pypdf import PdfReader

import lci
from lci.documents.documentation.equation_shapes import Shape, by_shape
from lci.documents.documentation.outline import compose
from lci.formula import Name, substitute
from tests.documents.documentation.reading import files, missing, squeezed, text_of

HAY = {"name": "Hay", "reference": {"flow": "Hay", "unit": "kg"}}


def markdown(**keys):
    return text_of("md", files(lci.Process(**HAY, **keys), formats=["md"])["md"])


@pytest.mark.long
def test_the_tailings_process_takes_fifteen_pages_at_most_and_loses_nothing(coal_folder):
    process = lci.load(next(coal_folder.glob("coal-mine-tailings*.yaml")))
    built = files(process)
    assert len(PdfReader(io.BytesIO(built.pop("pdf"))).pages) <= 15
    lines = [line for _, text in process.prose() for line in text.split("\n") if not line.isupper()]
    descriptions = [parameter.description for parameter in process.parameters.values()]
    categories = [flow.category for *_, flow in process.flows()]
    assert not missing(built, *lines, *descriptions, *categories, *process.sources, *process.parameters)
    text = text_of("md", built["md"])
    assert text.count("if(disposal_time = 0") == 2
    assert text.count("The Library offers additional information") == 1
    assert "Goal and Scope\nThis unit process provides a summary" in text


def test_headed_text_goes_to_the_section_of_its_name():
    summary = (
        "Front.\n\nBRIEF DESCRIPTION\nGist {{ 1 + 1 }}.\n\nBOUNDARY & DESCRIPTION\nFence."
        "\n\nMODELING NOTE\nAside.\n\nGOAL AND SCOPE\nAim.\n\nCITATIONS\nCite me."
    )
    process = lci.Process(
        **HAY, summary=summary, check_units=False, documentation={"goal_and_scope": "More."}
    )
    document = compose(lci.calculate(process), print)
    assert [span.text for span in dict(document.overview.rows)["Brief Description"]] == ["Gist ", "2", "."]
    assert not missing(
        files(process, formats=["md"]),
        "About This Data Set Front. Goal and Scope Aim. More.",
        "Unit Process Scope and Boundary Fence. MODELING NOTE Aside.",
        "CITATIONS Cite me. Section IV",
    )


def test_a_wrapped_brief_description_stays_whole():
    text = markdown(summary="BRIEF DESCRIPTION\nCutting and\nbaling hay.\n\nMore.")
    assert "Brief Description: Cutting and baling hay.\n" in text


def test_a_description_that_many_share_stands_once():
    parameters = {f"c{n}": {"value": n, "description": "Content of the ore."} for n in range(4)}
    parameters |= {f"r{n}": {"formula": f"c{n} * {n + 2}", "description": "Release."} for n in range(4)}
    flow = {"amount": 1, "unit": "kg"}
    text = markdown(
        parameters=parameters,
        inputs=[
            {"flow": f"Tool {n}", "kind": "product", "description": "Worn out.", **flow} for n in range(3)
        ],
        outputs=[
            {"flow": name, "category": "air", "description": "Stack.", **flow}
            for name in ("CO", "NOx", "SO2")
        ],
    )
    assert [
        text.count(words) for words in ("Content of the ore", "Release.", "Worn out", "Stack", "Category")
    ] == [1] * 5
    assert squeezed("= a × b") in squeezed(text)
    assert squeezed("r3 3 c3 5 15") in squeezed(text)


def test_a_shape_with_its_columns_gives_back_each_formula():
    draw = random.Random(5)
    patterns = ["{} * {}", "{} * ({} - {})", "if({} > 1, {}, {})", "max({}, pi) / {}"]
    leaves = ["a", "b", "x", "2", "3"]
    formulas = [draw.choice(patterns).format(*draw.choices(leaves, k=3)) for _ in range(200)]
    parameters = {name: {"value": 1} for name in "abx"} | {
        f"f{n}": {"formula": f} for n, f in enumerate(formulas)
    }
    compiled = lci.calculate(lci.Process(**HAY, parameters=parameters, check_units=False)).compiled
    found = list(by_shape((step, "") for step in compiled.steps.values() if step.written))
    shapes = [shape for shape in found if isinstance(shape, Shape)]
    assert len(shapes) > 5
    assert sum(len(shape.steps) - 1 for shape in shapes) + len(found) == 200
    for shape in shapes:
        for row, step in enumerate(shape.steps):
            own = {name: column[row] for name, column in shape.columns.items()}
            assert substitute(shape.tree, lambda name, own=own: own.get(name, Name(name))) == step.written


@pytest.mark.parametrize(
    ("outputs", "inputs", "metadata", "phrases"),
    [
        (
            ["CO2 [air]", "Nitrate [water]"],
            [],
            {},
            [
                "Data Set: Not stated.",
                "☒ Greenhouse Gases ☐ Criteria Air Pollutants ☐ Other",
                "☒ Inorganic Emissions ☐ Organic Emissions ☐ Other",
                "☐ Water Consumption",
                "derived from its identified flows",
            ],
        ),
        (
            ["SO2 [air]", "Odd fume [air]"],
            ["Water [resource]"],
            {},
            [
                "☒ Criteria Air Pollutants Not settled: Greenhouse Gases and Other.",
                "☒ Water Demand (throughput) Not settled: Water Consumption.",
                "☐ Inorganic Releases",
            ],
        ),
        (
            ["CO2 [air]", "Benzene [water]"],
            [],
            {"releases_to_air": ["other"]},
            ["☐ Greenhouse Gases", "☒ Organic Emissions", "the boxes for Releases to Water. They"],
        ),
    ],
)
def test_tick_boxes_follow_from_identified_flows_where_they_are_not_stated(
    outputs, inputs, metadata, phrases
):
    def flows(names):
        return [{"flow": name, "amount": 1, "unit": "kg"} for name in names]

    text = squeezed(markdown(outputs=flows(outputs), inputs=flows(inputs), metadata=metadata))
    assert [phrase for phrase in phrases if squeezed(phrase) not in text] == []
