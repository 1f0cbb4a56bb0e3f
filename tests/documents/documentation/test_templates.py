import io

import docx
import pytest
from docx.shared import Mm

import lci
from lci.documents.templates import render
from tests.documents.documentation.reading import files, missing
from tests.documents.documentation.test_tables import boiler
from tests.support import ROOT

RELEASED = ROOT / "tests/stored/templates-0.1.0"
HAY = lci.Process(name="Hay <#*>", reference={"flow": "Hay", "unit": "kg"})


@pytest.mark.parametrize(("extension", "language"), [("pdf", "typ"), ("html", "html"), ("md", "md")])
def test_a_users_template_extends_ours_and_escapes_by_itself(extension, language, write):
    name = f"documentation.{language}.j2"
    template = write(
        f'{{% extends "bundled/{name}" %}}\n'
        "{% block header %}Acme on {{ document.title }}{% endblock %}\n"
        '{% block section %}{% if section.key != "citation" %}{{ super() }}{% endif %}{% endblock %}\n',
        name,
    )
    built = files(HAY, formats=[extension], templates=template.parent)
    assert missing(built, "Acme on Hay <#*>", "Section IV", "How to Cite") == [(extension, "How to Cite")]


def test_a_changed_template_is_read_again(write):
    for word in ("one", "two"):
        assert render("a.md.j2", write(word, "a.md.j2").parent) == word


def test_a_style_sheet_replaces_ours(write):
    folder = write("p{#x:1}", "documentation.css").parent
    assert b"p{#x:1}" in files(HAY, formats=["html"], templates=folder)["html"]


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ("{% if %}", "Expected an expression"),
        ("{{ document.titel }}", "titel"),
        ("{{ 1 / 0 }}", "division by zero"),
        ("{{ document | shout }}", "shout"),
        ("{{ document.__class__.__name__ }}", "unsafe"),
        ("{{ document.sections.clear() }}", "unsafe"),
        ('{% include "../process.yaml" %}', "there is no template '../process.yaml'"),
        ('{% include "documentation.md.j2" %}', "put bundled/ before its name"),
    ],
)
def test_a_mistake_in_a_template_has_its_file_and_line(mistake, words, write):
    write("outside the folder")
    template = write(f"fine\nstill fine\n{mistake}\n", "own/documentation.md.j2")
    with pytest.raises(lci.DataError, match=words) as error:
        files(HAY, formats=["md"], templates=template.parent)
    assert str(error.value).startswith(f"{template}:3: ")


def test_a_mistake_in_typst_is_traced_to_the_templates_line(write):
    template = write(
        """
        {% extends "bundled/documentation.typ.j2" %}
        {% block footer %}
        Fine.
        #shout[{{ document.title }}]
        {% endblock %}
        """,
        "documentation.typ.j2",
    )
    with pytest.raises(lci.DataError) as error:
        files(HAY, formats=["pdf"], templates=template.parent)
    assert str(error.value) == f"{template}:4: Typst cannot set this: unknown variable: shout."


def test_a_folder_with_no_template_in_it_is_reported(write):
    notices = []
    files(HAY, formats=["md"], templates=write("", "documentation.md").parent, notices=notices)
    assert "documentation.md.j2" in notices[0]


def test_a_word_file_lends_its_styles_page_and_header_but_not_its_text(tmp_path):
    own = docx.Document()
    own.styles["Heading 1"].font.name = "Futura"
    own.sections[0].page_width = Mm(210)
    own.sections[0].header.paragraphs[0].text = "Acme"
    own.add_paragraph("Old text")
    own.save(tmp_path / "documentation.docx")
    built = files(HAY, formats=["docx"], templates=tmp_path)
    word = docx.Document(io.BytesIO(built["docx"]))
    heading = next(paragraph for paragraph in word.paragraphs if paragraph.text == "Section I: Meta Data")
    assert heading.style.font.name == "Futura"
    assert (round(word.sections[0].page_width.mm), word.sections[0].header.paragraphs[0].text) == (
        210,
        "Acme",
    )
    assert missing(built, "Old text")


def test_a_built_word_file_serves_as_a_template_and_leaves_nothing_behind(tmp_path):
    (tmp_path / "documentation.docx").write_bytes(files("corn-grain-harvest", formats=["docx"])["docx"])
    word = docx.Document(io.BytesIO(files(HAY, formats=["docx"], templates=tmp_path)["docx"]))
    assert word.sections[0].footer.paragraphs[0].text.startswith("Hay <#*>")
    kinds = [relationship.reltype.rpartition("/")[2] for relationship in word.part.rels.values()]
    assert (kinds.count("image"), kinds.count("hyperlink")) == (1, 0)


@pytest.mark.parametrize("content", [b"not a zip", b"PK\x05\x06" + bytes(18)])
def test_a_word_template_that_is_none_is_refused(content, tmp_path):
    (tmp_path / "documentation.docx").write_bytes(content)
    with pytest.raises(lci.DataError, match=r"documentation\.docx: .*Save"):
        files(HAY, formats=["docx"], templates=tmp_path)


def test_copies_of_the_released_templates_show_the_newer_parts_too():
    process = boiler(open_points=["Soot is missing."])
    built = files(process, formats=["pdf", "html", "md"], templates=RELEASED, impact="gwp100-ar5")
    assert not missing(built, "Soot is missing.", "Values by burner", "Each of 2 outputs", "+100%", "87.5 %")
