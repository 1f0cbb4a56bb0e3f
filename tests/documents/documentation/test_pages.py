"""The pages at their edges, in Chromium: on a phone, in print, and between a process and its index."""

import pytest

import lci
from lci.library import workers
from tests.documents.documentation.reading import squeezed, text_of
from tests.documents.documentation.test_calculator import enter
from tests.documents.documentation.test_tables import HEAT, boiler
from tests.samples import HARVEST, HAY

COLUMNS = [
    f"{name}_emission_factor" for name in ("monoxide", "nitrogen", "particulate", "sulfur", "organics")
]


def wide_table():
    """The last cell of the second row is 905."""
    lines = [["burner", *COLUMNS], ["old", *"12345"], ["new", *(f"90{n}" for n in range(1, 6))]]
    switch = {"value": "old", "table": "\n".join(map(",".join, lines))}
    return lci.Process(**HEAT, parameters={"burner": switch})


def test_a_wide_switch_table_is_printed_whole(visit):
    printed = squeezed(text_of("pdf", visit(wide_table()).pdf()))
    assert "new901902903904905" in printed


@pytest.mark.parametrize("width", [390, 1280])
def test_no_number_is_clipped_or_broken(width, visit):
    scenarios = {name: {"efficiency": value} for name, value in (("a", 70), ("b", 75), ("c", 85))}
    page = visit(boiler(scenarios=scenarios), impact="gwp100-ar5", viewport={"width": width, "height": 800})
    lines = page.evaluate(
        """() => {
            const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), lines = [];
            while (texts.nextNode()) {
                for (const match of texts.currentNode.data.matchAll(/[\\d.]+E[-+]\\d+/g)) {
                    const range = new Range();
                    range.setStart(texts.currentNode, match.index);
                    range.setEnd(texts.currentNode, match.index + match[0].length);
                    lines.push(range.getClientRects().length);
                }
            }
            return lines.filter(Boolean);
        }"""
    )
    assert (len(lines) > 30, set(lines)) == (True, {1})
    boxes = page.locator("html, .wide, #calculator")
    assert set(boxes.evaluate_all("boxes => boxes.map(box => box.scrollWidth - box.clientWidth)")) == {0}


def test_the_chosen_row_is_marked(visit):
    page = visit(boiler())
    page.select_option("#input-burner", label="uncontrolled")
    assert page.locator("td:has-text('(chosen)')").all_inner_texts() == ["uncontrolled (chosen)\nbefore 1990"]


def test_a_warning_stands_beside_its_number_while_it_holds(visit):
    page = visit(boiler())
    enter(page, {"slip": 0})
    for table in ("#amounts", "#flows"):
        (row,) = page.locator(f"{table} tr:has(.warning)").all_inner_texts()
        assert ("is negative" in row, "-8.929E-05" in row) == (True, True)  # -0.1 × 0.025 / 28
    enter(page, {"slip": 0.5})
    assert "Warning" not in page.inner_text("body")


def test_a_warning_of_the_build_goes_with_its_cause(visit):
    page = visit(boiler(open_points=["Soot is missing."]), {"slip": 0, "efficiency": 0.8})
    assert page.locator("#warnings li:visible").count() == 3
    enter(page, {"slip": 0.5, "efficiency": 80})
    assert page.locator("#warnings :is(h2, li):visible").all_inner_texts() == [
        "Open Points",
        "Soot is missing.",
    ]
    assert page.locator(".warning").count() == 0
    page.click("#reset")
    assert page.locator("#warnings li:visible").count() == 3


@pytest.fixture
def library(cli, write, monkeypatch):
    """Hay has no greenhouse gas, and has an open point. Both processes cut their diesel off."""
    monkeypatch.setattr(workers, "_cores", lambda: 1)
    write(HAY + "open_points: [Dust is a guess.]\n", "library/hay.yaml")
    write(HARVEST, "library/harvest.yaml")
    assert cli("build", "library", "-o", "out", "--only", "html", "--impact", "gwp100-ar6").status == 0


@pytest.fixture
def index(library, browser, tmp_path):
    """A page of its own, as it has a history."""
    page = browser.new_page(viewport={"width": 390, "height": 800})
    page.goto((tmp_path / "out" / "index.html").as_uri())
    yield page
    page.close()


def test_the_index_and_a_page_have_the_same_warnings(library, show):
    entries = show("out/index.html").locator("article")
    assert [entry.locator(".warning li").all_inner_texts() for entry in entries.all()] == [
        [],
        ["Open point: Dust is a guess."],
    ]
    assert entries.locator("summary").all_inner_texts() == ["Warnings about amounts: 1."]
    assert "leaves out 1 cut-off flow" in entries.first.inner_text()
    for handle, warnings in (("harvest", []), ("hay", ["Dust is a guess."])):
        assert show(f"out/DF_{handle}.html").locator("#warnings li").all_inner_texts() == warnings


def test_the_index_says_when_nothing_was_scored(library, show):
    harvest, hay = show("out/index.html").locator("article").all_inner_texts()
    assert "7.500E-03 kg CO2e" in harvest  # 3 × 10 / 4000
    assert ("nothing was scored" in hay, "CO2e" in hay) == (True, False)


def test_back_gives_the_same_list_and_a_link_leads_to_the_index(index):
    index.fill("#search", "mowing")
    index.click("article:visible a")
    index.go_back()
    assert index.input_value("#search") == "mowing"
    assert index.locator("article:visible h2").all_inner_texts() == ["Hay mowing"]
    index.go_forward()
    index.click("text=All processes")
    index.wait_for_url("**/index.html")
    assert index.locator("article:visible").count() == 2


def test_a_page_built_alone_links_to_no_index(cli, write, tmp_path):
    cli("build", write(HAY, "hay.yaml"), "--only", "html")
    assert "index.html" not in (tmp_path / "DF_hay.html").read_text(encoding="utf-8")
