"""The documentation file: one document, rendered as PDF, Word, HTML and Markdown.

`outline` composes a Document of `blocks`, which is all that a renderer or a user's template sees. Most other
modules give it one section each, such as `inventory`, `equations` or `scores`, and word it with `spans`,
`prose` and `repeats`. `finishing` numbers the blocks of any outline.

`word` writes the Word file, and templates the others: `pdf` has Typst set one, and `page_script` gives the
HTML page the formulas for its calculator.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from lci.documents.diagram import Drawing, boundary_diagram
from lci.documents.diagram.fonts import fonts_for, lacking_notice
from lci.documents.documentation.blocks import Document
from lci.documents.documentation.outline import compose
from lci.documents.documentation.page_script import PageScript
from lci.documents.documentation.pdf import pdf_file
from lci.documents.templates import render, template_path
from lci.engine import Result
from lci.files import bundled
from lci.notices import Notice, Notify, Weight
from lci.phrases import listing

__all__ = ["documentation_files", "rendered"]

_WORD_TEMPLATE = "documentation.docx"


def documentation_files(
    result: Result, formats: Sequence[str], templates: Path | None, notify: Notify, index: str = ""
) -> dict[str, bytes]:
    """The file in each of `formats`. Files in `templates` replace lci's own. HTML links to any `index`."""
    if templates is not None:
        names = sorted([_WORD_TEMPLATE, *(path.name for path in bundled("templates").iterdir())])
        if not any((templates / name).is_file() for name in names):
            message = f"no file here has a template's name. The names are {listing(names)}."
            notify(Notice(message, Weight.ADVICE, file=templates))
    document = compose(result, notify)
    calculator = PageScript.of(result, document) if "html" in formats else None
    return rendered(
        document, boundary_diagram(result.compiled), formats, templates, notify, index, calculator
    )


def rendered(
    document: Document,
    diagram: Drawing,
    formats: Sequence[str],
    templates: Path | None,
    notify: Notify,
    index: str,
    calculator: PageScript | None = None,
) -> dict[str, bytes]:
    if {"docx", "md"} & set(formats) and (lacking := fonts_for(diagram.svg)[1]):
        notify(lacking_notice(document.title, lacking, "the picture of the boundary diagram"))

    def written(extension: str) -> bytes:
        if extension == "pdf":
            return pdf_file(document, diagram.svg, templates, notify)
        if extension == "docx":
            from lci.documents.documentation.word import word_file

            return word_file(document, diagram, template_path(_WORD_TEMPLATE, templates))
        context: dict[str, object] = {"document": document}
        if extension == "html":
            context |= {"diagram": diagram.html, "calculator": calculator, "index": index}
        else:
            context["diagram"] = diagram.address
        return render(f"documentation.{extension}.j2", templates, **context).encode()

    return {extension: written(extension) for extension in formats}
