"""What a reviewer needs to sign a document: the sign-off, the legend, and clean pages."""

import io
import subprocess
from itertools import combinations
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

import lci
from tests.documents.documentation.reading import files, missing, text_of
from tests.documents.documentation.test_pages import wide_table
from tests.documents.documentation.test_tables import HEAT
from tests.exchange.packages import imported, without_copy
from tests.recalculation import Book, write_sheet
from tests.support import program, shared

DESCRIPTORS = {
    "data_type": "Measured",
    "data_year": "1995",
    "geography": "US",
    "representativeness": "Typical",
}
SIGNED = lci.Process(
    **HEAT,
    version="2",
    outputs=[{"flow": "Lead [air]", "amount": 2e-5, "unit": "kg", "dqi": [1, "n.a.", 3]}],
    metadata={"flow_dqi_system": "epa", "dqi": [3, 2], "dqi_system": "Our own"},
    sources={"AP-42": {"title": "Factors", "description": "Section 1.4", **DESCRIPTORS}},
    control={
        "documentor": "The analyst",
        "created": "2026-03-01",
        "reviews": [
            {"type": "Approval", "reviewer": "The head", "date": "2026-03-09", "version": "2"},
            {"type": "internal", "reviewer": "A colleague", "date": "2025-01-05", "version": "1"},
            {"type": "not reviewed", "reviewer": "An outsider"},
        ],
    },
)
SIGNERS = (
    "Prepared by The analyst 2 2026-03-01 Reviewed by A colleague 1 2025-01-05 "
    "Approved by The head 2 2026-03-09"
)


def markdown(process):
    return files(process, formats=["md"])


def test_the_document_has_signers_author_legend_and_descriptors():
    assert not missing(
        files(SIGNED),
        SIGNERS,
        "The analyst. Life Cycle Inventory Data",
        "1,n.a.,3",
        "Temporal Correlation Under 3 years apart",
        "They follow this system: Our own.",
        "Data type: Measured. Year that the data represent: 1995.",
    )


def test_nobody_signs_who_is_not_recorded():
    built = markdown(lci.Process(**HEAT, control={"contact": "The office", "created": "2026-03-01"}))
    assert not missing(built, "Prepared by Reviewed by Approved by", "The office. Life Cycle Inventory Data")
    assert missing(built, "Data Quality")


def test_the_data_sheet_has_them_too_and_takes_a_descriptor_back(tmp_path):
    book = Book(write_sheet(SIGNED, tmp_path / "signed.xlsx"))

    def text(sheet):
        return " ".join(str(cell.value) for row in book[sheet].iter_rows() for cell in row if cell.value)

    assert SIGNERS in text("Info")
    assert "Temporal Correlation Under 3 years apart" in text("DQI")
    assert ("where 1 is best" in text("Data Summary"), "Our own" in text("Data Summary")) == (True, True)
    assert {book.cell(flow, "Total").number_format for flow in ("Heat", "Lead")} == {"0.0000E+00"}
    cells = {label.value: cell for label, cell in book["Reference Source Info"].iter_rows(max_col=2)}
    assert cells["Data Type (Origin)"].value == "Measured"
    cells["Year Data Represents"].value = 1998
    edited = lci.load(book.save(tmp_path / "edited.xlsx"))
    assert edited.sources["AP-42"].model_dump(include=set(DESCRIPTORS)) == DESCRIPTORS | {"data_year": "1998"}
    assert (edited.control, edited.location.notices) == (SIGNED.control, ())


@pytest.mark.parametrize("to", ["openlca", "ilcd"])
def test_descriptors_come_back_from_a_packages_own_fields(to, tmp_path):
    package = lci.export(SIGNED, tmp_path / "signed.zip", to=to).files[0]
    (source,) = imported(without_copy(package))[0].sources.values()
    assert (source.model_dump(include=set(DESCRIPTORS)), source.description) == (DESCRIPTORS, "Section 1.4")


def test_corns_tables_have_netls_numbers():
    assert not missing(
        markdown("corn-grain-harvest"), "Table 1: Properties of Corn Grain", "Table 2: Unit Process Input and"
    )


@pytest.mark.parametrize(
    ("values", "phrase"),
    [((80, 2e-5), "a 80 b 0.00002"), ((80, 2.5e-9), "a 8E+01 b 2.5E-09"), ((0, 3e8), "a 0 b 3E+08")],
)
def test_a_table_of_inputs_has_one_format(values, phrase):
    parameters = {name: {"value": value} for name, value in zip("ab", values, strict=True)}
    assert not missing(markdown(lci.Process(**HEAT, parameters=parameters)), phrase)


def test_formulas_of_constants_keep_their_equations():
    parameters = {f"ratio{mass}": {"formula": f"{mass} / 12"} for mass in (16, 28, 44, 48)}
    assert not missing(
        markdown(lci.Process(**HEAT, parameters=parameters)), "44 / 12 = 3.66667", "48 / 12 = 4"
    )


def overprinted(pdf):
    """The pairs of words whose boxes overlap, as poppler finds them."""
    command = [program("pdftotext"), "-bbox", "-", "-"]
    found = ElementTree.fromstring(subprocess.run(command, input=pdf, capture_output=True, check=True).stdout)

    def overlap(one, other, axis):
        starts, ends = ([float(word.get(axis + side)) for word in (one, other)] for side in ("Min", "Max"))
        return min(ends) - max(starts)

    pairs = (pair for page in found.iterfind(".//{*}page") for pair in combinations(page, 2))
    return [(a.text, b.text) for a, b in pairs if overlap(a, b, "y") > 4 and overlap(a, b, "x") > 1]


def test_no_text_is_printed_over_other_text():
    assert not overprinted(files(wide_table(), formats=["pdf"])["pdf"])
    pdf = files(shared("cases/updates/overprint/switchgrass.yaml"), formats=["pdf"])["pdf"]
    assert not overprinted(pdf)
    # A heading and its lead stay with the figure or table that they announce.
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages]
    for lead, caption in (("Boundary and Description", "Figure 1:"), ("All values are per", "Table 1:")):
        assert [lead in page for page in pages] == [caption in page for page in pages]
    assert text_of("pdf", pdf).index("Figure 1:") < text_of("pdf", pdf).index("Table 1:")
