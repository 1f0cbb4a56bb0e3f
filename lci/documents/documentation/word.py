"""The document as a Word file. Its whole look is in named styles, which a user's own file can replace.

The body is written as XML in one piece: python-docx's tables take time quadratic in their rows.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterable
from html import escape
from pathlib import Path

import docx
from docx.document import Document as WordDocument
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.exceptions import OpcError
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Emu, Inches, Pt

from lci.archives import open_zip, zip_bytes
from lci.documents.diagram import WIDTH, Drawing
from lci.documents.documentation.blocks import (
    Block,
    Bullets,
    Chart,
    Document,
    Equation,
    Fields,
    Figure,
    Heading,
    Paragraph,
    Row,
    Span,
    Table,
    Text,
)
from lci.errors import DataError
from lci.limits import MB

_STYLES = Path(__file__).with_name("word_styles.xml")
_SPAN_STYLES = {"bold": "Strong", "name": "Strong", "italic": "Emphasis", "note": "Remark"}
_LONG_TABLE_SPAN_STYLES = _SPAN_STYLES | {"note": "Long Table Remark"}
_FIELD_WIDTHS = (0.3, 0.7)


def word_file(document: Document, diagram: Drawing, template: Path | None) -> bytes:
    """`template` is a Word file that gives styles, page set-up, headers and footers; its text is dropped."""
    word = _blank() if template is None else _emptied(template)
    writer = _Writer(word, diagram)
    parts = [
        writer.paragraph("Subtitle", [Span(f"{document.series} · {document.subtitle}")]),
        writer.paragraph("Title", [Span(document.title)]),
        writer.block(document.overview),
        *(writer.block(block) for section in document.sections for block in section.blocks),
    ]
    # Moving many elements between trees is slow, so the few of the old body move into the new one.
    body = parse_xml(f"<w:body {nsdecls('w', 'r')}>{''.join(parts)}</w:body>")
    body.append(word.element.body.sectPr)
    word.element.replace(word.element.body, body)
    if template is None:
        _add_footer(word, writer)
    _fill_in_name(word, document.title)
    properties = word.core_properties
    for dated in properties._element.xpath("dcterms:created | dcterms:modified"):
        dated.getparent().remove(dated)
    properties.title, properties.subject = document.title[:255], document.subtitle
    properties.author, properties.last_modified_by, properties.comments = "", "", document.tool
    saved = io.BytesIO()
    word.save(saved)
    with zipfile.ZipFile(saved) as archive:
        return zip_bytes({name: archive.read(name) for name in archive.namelist()})


def _blank() -> WordDocument:
    """python-docx's empty document, without its styles and preview, on letter paper."""
    word = docx.Document()
    word.styles.element[:] = parse_xml(_STYLES.read_bytes())[:]
    for relationships in (word.part.rels, word.part.package.rels):
        for key, relationship in list(relationships.items()):
            if relationship.reltype.endswith(("stylesWithEffects", "thumbnail", "numbering", "customXml")):
                del relationships[key]
    for setting in word.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    page = word.sections[0]
    page.left_margin = page.right_margin = Inches(1)
    page.top_margin = page.bottom_margin = Inches(0.8)
    return word


def _emptied(template: Path) -> WordDocument:
    open_zip(template, total=100 * MB).close()
    try:
        word = docx.Document(str(template))
    except (OpcError, KeyError, ValueError, SyntaxError, zipfile.BadZipFile):
        raise DataError("this is not a Word document. Save it from Word as .docx.", file=template) from None
    word.element.body.get_or_add_sectPr()
    for key, relationship in list(word.part.rels.items()):
        if relationship.reltype in (RELATIONSHIP_TYPE.IMAGE, RELATIONSHIP_TYPE.HYPERLINK):
            del word.part.rels[key]
    known = _style_ids(word)
    for style in parse_xml(_STYLES.read_bytes()).xpath("w:style"):
        if style.name_val.lower() not in known:
            word.styles.element.append(style)
    return word


def _style_ids(word: WordDocument) -> dict[str, str]:
    """By name, as Word translates the ids."""
    return {(style.name_val or "").lower(): style.styleId for style in word.styles.element.xpath("w:style")}


def _fill_in_name(word: WordDocument, name: str) -> None:
    """Put the process's name where a header or footer has text in the style Process Name."""
    margins = (margin for section in word.sections for margin in (section.header, section.footer))
    for margin in margins:
        if margin.is_linked_to_previous:
            continue
        for paragraph in margin.paragraphs:
            named = [run for run in paragraph.runs if run.style.name == "Process Name"]
            for run in named:
                run.text = name if run is named[0] else ""


def _add_footer(word: WordDocument, writer: _Writer) -> None:
    page = '<w:r><w:tab/></w:r><w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
    name = f"<w:r><w:rPr>{writer.style('r', 'Process Name')}</w:rPr></w:r>"
    footer = word.sections[0].footer.paragraphs[0]._element
    footer[:] = parse_xml(
        f"<w:p {nsdecls('w')}><w:pPr>{writer.style('p', 'Footer')}</w:pPr>{name}{page}</w:p>"
    )[:]


class _Writer:
    """Blocks as WordprocessingML."""

    def __init__(self, word: WordDocument, diagram: Drawing) -> None:
        self.word, self.diagram = word, diagram
        self.ids = _style_ids(word)
        page = word.sections[-1]
        margins = (page.left_margin or Inches(1)) + (page.right_margin or Inches(1))
        self.width = Emu((page.page_width or Inches(8.5)) - margins)

    def style(self, kind: str, name: str) -> str:
        return f'<w:{kind}Style w:val="{escape(self.ids[name.lower()])}"/>'

    def block(self, block: Block) -> str:
        match block:
            case Heading():
                return self.paragraph(f"Heading {block.level}", [Span(block.title)])
            case Paragraph():
                return self.paragraph("Body Text", block.text, keep=block.leads)
            case Bullets():
                return "".join(self.paragraph("Bullet", [Span("•\t"), *entry]) for entry in block.entries)
            case Fields():
                return self.fields(block)
            case Table():
                return self.table(block)
            case Figure():
                return self.figure(block, 1, self.diagram)
            case Chart():
                return self.figure(block, block.number, block.drawing)
            case Equation():
                return self.equation(block)

    def paragraph(self, style: str, text: Text, *, keep: bool = False) -> str:
        look = self.style("p", style) + ("<w:keepNext/>" if keep else "")
        styles = _LONG_TABLE_SPAN_STYLES if style.startswith("Long Table") else _SPAN_STYLES
        runs = (self.run(span, styles.get(span.style)) for span in text)
        return f"<w:p><w:pPr>{look}</w:pPr>{''.join(runs)}</w:p>"

    def run(self, span: Span, style: str | None = None) -> str:
        name = "Hyperlink" if span.link else style
        look = f"<w:rPr>{self.style('r', name)}</w:rPr>" if name else ""
        start, text = '<w:t xml:space="preserve">', escape(span.text)
        text = text.replace("\n", f"</w:t><w:br/>{start}").replace("\t", f"</w:t><w:tab/>{start}")
        run = f"<w:r>{look}{start}{text}</w:t></w:r>"
        if span.link:
            key = self.word.part.relate_to(span.link, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
            return f'<w:hyperlink r:id="{key}">{run}</w:hyperlink>'
        return run

    def grid(self, style: str, widths: Iterable[float], rows: Iterable[str]) -> str:
        columns = "".join(f'<w:gridCol w:w="{round(share * self.width.twips)}"/>' for share in widths)
        look = f'<w:tblW w:w="{self.width.twips}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        return (
            f'<w:tbl><w:tblPr>{self.style("tbl", style)}{look}<w:tblLook w:val="0620"/></w:tblPr>'
            f"<w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>"
        )

    def row(
        self,
        cells: Iterable[tuple[str, Text, float]],
        *,
        header: bool = False,
        span: int = 0,
        keep: bool = False,
    ) -> str:
        """From each cell's style, text and share of the width."""
        across = f'<w:gridSpan w:val="{span}"/>' if span else ""
        texts, parts = [], []
        for style, text, share in cells:
            texts.append(text)
            look = f'<w:tcW w:w="{round(share * self.width.twips)}" w:type="dxa"/>{across}'
            parts.append(f"<w:tc><w:tcPr>{look}</w:tcPr>{self.paragraph(style, text, keep=keep)}</w:tc>")
        look = "" if Row(texts).is_long else "<w:cantSplit/>"
        if header:
            look += "<w:tblHeader/>"
        return f"<w:tr><w:trPr>{look}</w:trPr>{''.join(parts)}</w:tr>"

    def fields(self, block: Fields) -> str:
        left, right = _FIELD_WIDTHS
        rows = (
            self.row([("Field Label", [Span(label)], left), ("Field Text", text, right)])
            for label, text in block.rows
        )
        return self.grid("Field Table", _FIELD_WIDTHS, rows)

    def table(self, block: Table) -> str:
        table = "Long Table" if block.is_dense else "Table"
        styles = [f"{table} Number" if column.numeric else f"{table} Text" for column in block.columns]
        titles = ([Span(column.title, "bold")] for column in block.columns)
        rows = [self.row(zip(styles, titles, block.widths, strict=True), header=True, keep=True)]
        short = block.is_short
        for row in block.rows:
            if row.group:
                rows.append(self.row([(f"{table} Group", [Span(row.group)], 1)], span=len(styles)))
            else:
                cells = [[*cell, Span("\n")] for cell in row.cells] if block.is_form else row.cells
                rows.append(self.row(zip(styles, cells, block.widths, strict=True), keep=short))
        caption = self.paragraph("Caption", [Span(f"Table {block.number}: {block.caption}")])
        note = self.paragraph("Table Note", [Span(block.note)])
        return caption + self.grid("Data Table", block.widths, rows) + note

    def figure(self, block: Figure | Chart, number: int, drawn: Drawing) -> str:
        picture = self.word.part.new_pic_inline(io.BytesIO(drawn.png), min(self.width, Pt(WIDTH)))
        picture.docPr.attrib.update(
            {"id": str(number), "name": f"Figure {number}", "descr": block.description}
        )
        picture.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
        # In one paragraph, as LibreOffice leaves a caption behind when its picture moves to the next page.
        caption = self.run(Span(f"Figure {number}: {block.caption}\n"))
        drawing = f"<w:r><w:drawing>{picture.xml}</w:drawing></w:r>"
        return f"<w:p><w:pPr>{self.style('p', 'Figure')}</w:pPr>{caption}{drawing}</w:p>"

    def equation(self, block: Equation) -> str:
        parts = [
            ("Equation Title", [Span(f"({block.number})\t"), *block.title]),
            *(("Equation", [Span("=\t"), *line]) for line in block.lines),
            *([("Equation Note", [Span(block.note)])] if block.note else []),
        ]
        return "".join(self.paragraph(*part, keep=part is not parts[-1]) for part in parts)
