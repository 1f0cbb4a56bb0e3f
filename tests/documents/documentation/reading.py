"""The four formats, read back by programs other than those that wrote them."""

import io
import re
from html.parser import HTMLParser
from xml.etree import ElementTree
from zipfile import ZipFile

from markdown_it import MarkdownIt
from pypdf import PdfReader

import lci
from lci.documents.documentation import documentation_files

FORMATS = ("pdf", "docx", "html", "md")
WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


def files(
    process, overrides=None, *, scenario=None, formats=FORMATS, templates=None, notices=None, impact=()
):
    process = process if isinstance(process, lci.Process) else lci.load(process)
    result = lci.calculate(process, overrides, scenario=scenario).with_impacts(impact)
    return documentation_files(result, formats, templates, ([] if notices is None else notices).append)


class Page(HTMLParser):
    """The visible text of a page, its tags and its links."""

    def __init__(self, html):
        super().__init__()
        self.text, self.tags, self.links = "", [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        if tag != "wbr" and ("class", "whole") not in attributes:  # which only say where a line may break
            self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        if self.cdata_elem is None:
            self.text += data


def page(extension, content):
    text = content.decode()
    return Page(text if extension == "html" else MarkdownIt().enable(["table", "strikethrough"]).render(text))


def word_part(content, name="word/document.xml"):
    return ElementTree.fromstring(ZipFile(io.BytesIO(content)).read(name))


def text_of(extension, content):
    if extension == "pdf":
        return "\n".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(content)).pages)
    if extension == "docx":
        return "".join(element.text or "" for element in word_part(content).iter(f"{WORD}t"))
    return page(extension, content).text


def squeezed(text):
    """Without white space, which each format breaks in its own way."""
    return re.sub(r"\s+", "", text)


def missing(built, *phrases):
    """Each format and phrase that it does not show."""
    texts = {extension: squeezed(text_of(extension, content)) for extension, content in built.items()}
    return [
        (name, phrase) for name, text in texts.items() for phrase in phrases if squeezed(phrase) not in text
    ]
