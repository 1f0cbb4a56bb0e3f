"""Users' text stays text, in any script."""

import io
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

import lci
from lci.model import literal_prose
from tests.documents.documentation.reading import files, missing, page, word_part

AWKWARD = [
    "=1+1 <script>alert(1)</script> </script>",
    '#panic("x") $x$ @key // no /* way */ \\ "q"',
    "{{ 7*7 }} {% if %} {# c #}",
    "a | b * c _d_ **e** `f` ~~g~~ &amp; <b>",
    "[click](javascript:alert(1)) ![i](x.png)",
    "1. first -- second ... 'q'",
    "# title ]] [[ <!-- c",
    "> --- + : ; \\n \\u{41}",
]


def saying(text):
    """A process with the text in each place that holds text, told apart by a number."""
    marks = iter(range(100, 200))
    said = []

    def say():
        said.append(f"{text} {next(marks)}")
        return said[-1]

    source = say()
    process = lci.Process(
        name=say(),
        version=say(),
        check_units=False,
        summary=literal_prose(say()),
        reference={"flow": say(), "unit": "kg", "description": say()},
        parameters={
            "x": {"value": 1, "unit": say(), "adjustable": True, "description": say(), "source": source}
        },
        constraints=[{"require": "x > 0", "message": say()}],
        outputs=[{"flow": say(), "category": say(), "kind": "elementary", "formula": "x", "unit": "kg"}],
        scenarios={say(): {"x": 2}},
        operations=[text],
        assumptions=[literal_prose(say())],
        properties=[{"title": say(), "rows": [{"name": say(), "value": literal_prose(say())}]}],
        sources={source: {"title": say(), "url": "javascript:alert(1)"}},
        control={"contact": say(), "citation": say()},
    )
    return process, said


@pytest.fixture(scope="module")
def harmless():
    return files(saying("plain")[0], formats=["html", "md"])


@pytest.mark.parametrize("text", AWKWARD)
def test_awkward_text_shows_as_written_and_adds_no_markup(text, harmless):
    process, said = saying(text)
    built = files(process)
    assert not missing(built, *said, "javascript:alert(1)")
    for extension in harmless:
        found, expected = page(extension, built[extension]), page(extension, harmless[extension])
        assert [tag for tag in found.tags if tag != "text"] == [tag for tag in expected.tags if tag != "text"]
        assert not [link for link in found.links if not link.startswith("data:image/png")]
    assert b"hyperlink" not in ElementTree.tostring(word_part(built["docx"], "word/_rels/document.xml.rels"))
    assert not any(sheet.get("/Annots") for sheet in PdfReader(io.BytesIO(built["pdf"])).pages)


@pytest.mark.long
@settings(max_examples=25)
@given(st.text("ab1 _*#[]()<>|\\`~$@&\"'{}/=+-.:;!", min_size=1, max_size=12).map(str.strip).filter(bool))
def test_any_punctuation_survives(text):
    process, said = saying(f"{text}z")
    built = files(process)
    del built["pdf"]  # it compiled; reading it back is slow
    assert not missing(built, *said)


def test_latin_greek_and_cyrillic_show_in_the_pdf():
    name, notices = "Żniwa ğ ế Συγκομιδή Уборка µm CO₂ m³ ≤", []
    process = lci.Process(name=name, reference={"flow": "Hay", "unit": "kg"})
    assert not missing(files(process, notices=notices), name)
    assert not notices


@pytest.mark.parametrize("extension", ["pdf", "docx"])
def test_a_character_that_no_font_has_is_reported(extension):
    notices = []
    process = lci.Process(name="Hay \u0378", reference={"flow": "Hay", "unit": "kg"})  # never assigned
    files(process, formats=[extension], notices=notices)
    assert len(notices) == 1
    assert "no font on this computer has \u0378 (U+0378)" in notices[0]


def test_a_table_row_longer_than_a_page_goes_on_to_the_next():
    parameters = {"x": {"value": 1, "description": "word " * 3000}}
    process = lci.Process(name="Hay", reference={"flow": "Hay", "unit": "kg"}, parameters=parameters)
    pages = PdfReader(io.BytesIO(files(process, formats=["pdf"])["pdf"])).pages
    counts = [sheet.extract_text().count("word") for sheet in pages]
    assert sum(counts) == 3000
    assert max(counts) < 1500
