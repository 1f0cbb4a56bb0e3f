"""What the documentation file says. Figures are NETL's and the cotton paper's, or worked by hand."""

import io
import subprocess
import sys

import pytest
from pypdf import PdfReader

import lci
from lci.documents.documentation.blocks import Bullets, Heading, plain
from lci.documents.documentation.prose import prose
from tests.documents.documentation.reading import WORD, files, missing, page, text_of, word_part
from tests.libreoffice import by_libreoffice

HAY = {"name": "Hay", "reference": {"flow": "Hay", "unit": "kg"}}
TEXT_FORMATS = ("docx", "html", "md")


@pytest.fixture(scope="module")
def corn():
    return files("corn-grain-harvest")


def test_every_format_has_the_four_sections_and_the_published_figures(corn):
    assert not missing(
        corn,
        "Section I: Meta Data",
        "Section II: Process Description",
        "Section III: Document Control Information",
        "Section IV: Disclaimer",
        "Extraction Process (EP)",
        "☐ Greenhouse Gases ☒ Criteria Air Pollutants ☐ Other",
        "DS_corn-grain-harvest.xlsx",
        "2.746E-03 kg 3,1",
        "6.871E-04 kg 2,3",
        "1.031E-04 kg 2,3",
        "header_width × speed",
        "(7.91 ft) × (5.5 mph) = 5.27333 acre/h",
        "Published: 5.27 acre/h, which the default values reproduce.",
        "Ash 9.82 – 13.51 %",
        "7.91 ft is 2.411 m",
        "A bushel of corn is 56 lb.",
        "WRAP Fugitive Dust Handbook",
        "nothing is overridden",
        f"lci {lci.__version__}",
    )


def test_no_page_but_the_last_is_left_half_empty(corn):
    for sheet in PdfReader(io.BytesIO(corn["pdf"])).pages[:-1]:
        assert min(height for height in text_heights(sheet) if height > 60) < 200  # above the footer


def text_heights(sheet):
    """In points above the foot of the page."""
    heights = []
    sheet.extract_text(
        visitor_text=lambda text, cm, tm, *_: text.strip() and heights.append(tm[5] * cm[3] + cm[5])
    )
    return heights


def test_netl_is_credited_but_not_spoken_for(corn):
    assert not missing(corn, "not a product of NETL", "Cite also the publication")
    assert len(missing(corn, "Skone", "Neither the U.S. Department of Energy")) == 8


def test_tracked_flows_are_bold_and_others_are_not(corn):
    bold = {
        run.findtext(f"{WORD}t")
        for table in word_part(corn["docx"]).iter(f"{WORD}tbl")
        for run in table.iter(f"{WORD}r")
        if run.find(f"{WORD}rPr/{WORD}rStyle[@{WORD}val='Strong']") is not None
    }
    assert {"Biomass Operation [Installation]", "2.746E-03"} <= bold
    assert not {"Dust (PM10) [Particles to air]", "6.871E-04"} & bold


def test_an_override_is_stated_and_reaches_prose_tables_and_equations():
    built = files("corn-grain-harvest", {"Corn_yield_y": 7658})  # twice the default halves the diesel
    assert not missing(
        built,
        "Overridden: Corn_yield_y = 7658 kg/acre-yr.",
        "It is set to 7658 kg/acre-yr",
        "takes 1.37E-03 kg of diesel",
        "1.373E-03 kg 3,1",
        "/ (7658 kg/acre-yr) × (1 kg) = 1.37285E-03 kg",
        "Set for this document; the default is 3829 kg/acre-yr",
    )


def test_a_scenario_is_stated_and_all_are_compared():
    built = files("corn-grain-harvest", {"passes": 2}, scenario="illustrative-high", formats=TEXT_FORMATS)
    assert not missing(
        built,
        "Scenario illustrative-high, with further overrides",
        "DS_corn-grain-harvest_illustrative-high.xlsx",
        "2.746E-03 3.449E-03 2.299E-03 kg",  # 10.5133 kg over 3829, 3048.1 and 4572.2 kg
    )


def test_a_scenario_that_is_refused_is_reported_and_the_rest_is_built():
    process = lci.Process(**HAY, parameters={"x": {"value": 1, "min": 0}}, scenarios={"bad": {"x": -1}})
    notices = []
    assert not missing(files(process, formats=["md"], notices=notices), "It cannot be calculated")
    assert "below the minimum of 0" in notices[0]


def test_a_published_figure_that_differs_is_not_called_reproduced():
    process = lci.Process(**HAY, parameters={"x": {"formula": "1 / 3", "published": "0.35"}})
    assert not missing(files(process, formats=["md"]), "0.35, which the default values do not reproduce")


def test_measured_parameters_show_n_and_students_interval():
    # Table 3: mean 1.398 and SD 0.4219, so with t(9) = 2.262 the half-width is 0.3018.
    assert not missing(
        files("cotton-harvest"),
        "tsp_basket 10 1.398E+00 4.219E-01 ± 3.018E-01 1.096E+00 to 1.700E+00 kg/ha",
        "per_bale (1) or per_area (2)",
        "2.15E-04 kg/bale",
        "no factor per bale for the two-row picker",
    )


def test_allocation_shows_method_factors_and_amounts_before_and_after():
    assert not missing(
        files("grain-and-stover"),
        "Allocation Applied",
        "Yes, by mass",
        "(co-product) 0.5 kg 0.5 kg 0.3333",
        "6.000E-03 6.667E-01 4.000E-03 kg",
    )


@pytest.mark.parametrize(
    ("allocation", "phrase"),
    [
        ({}, "the reference product carries all inputs and releases"),
        ({"method": "factors", "factors": {"Hay": "0.75", "Seed": "0.25"}}, "8 0.75 6 g"),
        ({"method": "causal"}, "8 0.25 2 g"),
        ({"method": "price", "price": {"Hay": "cheap", "Seed": "dear"}}, "8 0.2 1.6 g"),
    ],
)
def test_other_methods_and_avoided_products(allocation, phrase):
    outputs = [
        {"flow": "Seed", "kind": "product", "amount": 2, "unit": "kg"},
        {"flow": "Straw", "kind": "product", "amount": 3, "unit": "kg", "avoided": True},
        {"flow": "Dust", "kind": "elementary", "amount": 8, "unit": "g"},
    ]
    for flow in outputs[1:]:
        flow["causal"] = {"Hay": "0.25", "Seed": "0.75"}
    prices = {"cheap": {"value": 1, "unit": "USD/kg"}, "dear": {"value": 2, "unit": "USD/kg"}}
    process = lci.Process(**HAY, parameters=prices, outputs=outputs, allocation=allocation)
    assert not missing(files(process, formats=TEXT_FORMATS), phrase, "Straw (avoided product): 3 kg")


def test_the_smallest_process_builds_and_claims_nothing():
    built = files(lci.Process(**HAY, check_units=False))
    assert not missing(built, "check_units: false", "Not stated.")
    assert "☐" not in text_of("md", built["md"])
    assert "script" not in page("html", built["html"]).tags


def blocks_of(summary, **more):
    return prose(lci.calculate(lci.Process(**HAY, summary=summary, **more)), summary)


def test_wrapped_prose_is_joined_and_lists_are_lists():
    first, entries, last = blocks_of("One\ntwo {{ 1 + 2 }}\n- a\n  b\n- {{ 4 }} c\n\nEnd")
    assert isinstance(entries, Bullets)
    assert [plain(first.text), *map(plain, entries.entries), plain(last.text)] == [
        "One two 3",
        "a b",
        "4 c",
        "End",
    ]


def test_imported_prose_keeps_its_headings_and_lines():
    heading, steps = blocks_of("GOAL AND SCOPE\nSteps:\n1) Dig\n2) Wash", check_units=False)
    assert heading == Heading("GOAL AND SCOPE", 3)
    assert plain(steps.text) == "Steps:\n1) Dig\n2) Wash"


def test_html_and_markdown_need_no_other_file(corn):
    for extension in ("html", "md"):
        others = [
            link for link in page(extension, corn[extension]).links if not link.startswith("http://www")
        ]
        assert [link[:22] for link in others] == (["data:image/png;base64,"] * 2 if extension == "md" else [])


@pytest.mark.long
def test_another_run_gives_the_same_bytes_without_scipy_or_matplotlib(corn, tmp_path):
    code = (
        "import sys, lci; lci.build(lci.load('corn-grain-harvest'), only='pdf,docx,html,md');"
        "assert not {'scipy.stats', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert {name: (tmp_path / f"DF_corn-grain-harvest.{name}").read_bytes() for name in corn} == corn


@pytest.mark.long
def test_libreoffice_reads_the_word_file(corn, tmp_path):
    (tmp_path / "corn.docx").write_bytes(corn["docx"])
    (saved,) = by_libreoffice([tmp_path / "corn.docx"], tmp_path, "pdf")
    assert not missing({"pdf": saved.read_bytes()}, "2.746E-03", "Section IV: Disclaimer")


@pytest.mark.long
def test_all_of_netls_coal_processes_build(coal_folder):
    processes = sorted(map(lci.load, coal_folder.glob("*.yaml")), key=lambda p: len(p.parameters))
    assert len(processes) == 45
    for process in processes:
        notices = []
        built = files(process, notices=notices)
        if process is not processes[-1]:
            del built["pdf"]  # slow to read back
        assert not missing(built, *process.parameters, *(flow.flow for *_, flow in process.flows()))
        assert not notices


def test_a_published_figure_is_held_against_the_allocated_amount():
    """The hay bears a third of each release."""
    release = {"kind": "elementary", "unit": "kg"}
    outputs = [
        {"flow": "Straw", "kind": "product", "amount": 2, "unit": "kg"},
        {"flow": "Dust", "formula": "6 * reference", "published": "2.0", **release},
        {"flow": "Soot", "amount": 9, "published": "9.0", **release},
    ]
    process = lci.Process(**HAY, outputs=outputs, allocation={"method": "mass"})
    assert not missing(
        files(process, formats=["md"]),
        "2.0 kg, which the default values reproduce after allocation",
        "9.0 kg, which the default values do not reproduce after allocation",
    )
