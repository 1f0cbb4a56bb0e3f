"""The HTML file in headless Chromium, against the engine."""

import random

import pytest

import lci
from lci.formula.operations import FUNCTIONS, OPERATIONS
from lci.numerals import rounded
from tests.documents.documentation.test_tables import boiler, counties
from tests.documents.documentation.test_templates import RELEASED
from tests.documents.documentation.test_text import AWKWARD, saying


def enter(page, overrides):
    page.evaluate("document.getElementById('others').open = true")
    for name, value in overrides.items():
        if isinstance(value, str) and value.isidentifier():
            page.select_option(f"#input-{name}", label=value)
        else:
            page.fill(f"#input-{name}", str(value))


def numbers(page):
    return page.locator("[data-quote]").all_text_contents()


def text_but_sources(page):
    """The whole document, less the remarks on sources and the parts that stay as built."""
    return page.evaluate(
        """() => {
            const copy = document.querySelector("main").cloneNode(true);
            const asBuilt = "[data-holds-for], #responses, #intervals, #warnings";
            copy.querySelectorAll(asBuilt).forEach(element => element.remove());
            return copy.textContent.replace(/\\s+/g, "");
        }"""
    )


@pytest.mark.parametrize(
    ("handle", "overrides"),
    [
        ("corn-grain-harvest", {}),
        ("corn-grain-harvest", {"Corn_yield_y": 4572.5, "speed": 4, "pm25_ratio": 0}),
        ("cotton-harvest", {"basis": "per_area", "study": "aermod_two_row", "cotton_yield": 3.3}),
        ("grain-and-stover", {"stover_ratio": 1.75, "dust_release": 0.001}),
    ],
)
def test_a_changed_page_reads_as_one_built_with_those_values(handle, overrides, visit):
    page, built = visit(handle), visit(handle, overrides, java_script_enabled=False)
    enter(page, overrides)
    assert numbers(page) == numbers(built)
    assert text_but_sources(page) == text_but_sources(built)
    result = lci.calculate(lci.load(handle), overrides)
    amounts = [f"{flow.amount:.3E} {flow.unit}" if flow.amount else f"0 {flow.unit}" for flow in result.flows]
    assert page.locator("#amounts .number").all_text_contents() == amounts


def test_every_operation_agrees_with_the_engine(visit):
    formulas = ["x div y", "x mod y", "(-x)^2", "if(z > 0 xor y > 0, 1, 2)", "if(not(x = y), x, y)"]
    formulas += ["if(or(x >= 0, 1 / x < y), 1, 2)", "if(and(x <> 0, 1 / x <= y), 1 / x, pi * e)"]
    for name in sorted(set(FUNCTIONS.values()) - {"^"}):
        operation = OPERATIONS[name]
        if operation.compute and operation.arity and not operation.gives_condition:
            first = "abs(x) / 10" if operation.failure else "x"
            formulas.append(f"{name}({first})" if operation.arity == 1 else f"{name}({first}, y)")
    parameters = {name: {"value": 1} for name in ("x", "y", "z")}
    parameters |= {f"f{index}": {"formula": formula} for index, formula in enumerate(formulas)}
    process = lci.Process(name="All", reference={"flow": "Hay", "unit": "kg"}, parameters=parameters)
    page = visit(process)
    for x, y in ((-2.5, 1.5), (7.25, -3), (0.5, 2.5)):
        result = lci.calculate(process, {"x": x, "y": y})
        expected = [result.values[key] for key in result.compiled.steps]
        assert page.evaluate("values => calculate(values).values", [x, y, 1]) == pytest.approx(
            expected, rel=1e-12
        )
    enter(page, {"x": -2.5})
    assert numbers(page) == numbers(visit(process, {"x": -2.5}, java_script_enabled=False))


def test_numbers_are_rounded_as_in_the_other_formats(visit):
    draw = random.Random(1)
    cases = [(draw.uniform(-1, 1) * 10 ** draw.randint(-12, 12), draw.randint(1, 12)) for _ in range(2000)]
    halves = (0.125, 0.375, 2.5, -1234.5, 1235.5, 2**-10, 2.5e7, 0.15, 9999.5, 0.01, 1000, 1e7, 0, 1e-300)
    cases += [(x, digits) for x in halves for digits in range(1, 8)]
    found = visit("diesel-supply").evaluate(
        "cases => cases.map(([x, n]) => rounded(x, n))", list(map(list, cases))
    )
    assert found == [rounded(*case) for case in cases]


@pytest.mark.parametrize(
    ("handle", "overrides", "message"),
    [
        ("corn-grain-harvest", {"Corn_yield_y": 0.5}, "0.5 kg/acre-yr is below the minimum of 1 kg/acre-yr"),
        ("corn-grain-harvest", {"pm25_ratio": 2}, "2 is above the maximum of 1"),
        ("corn-grain-harvest", {"Corn_yield_y": "3,829"}, "write a number with a decimal point"),
        ("corn-grain-harvest", {"Corn_yield_y": ""}, "write a number"),
        ("corn-grain-harvest", {"speed": 0}, "'diesel_per_pass': its formula has no finite result"),
        ("cotton-harvest", {"study": "aermod_two_row"}, "no factor per bale for the two-row picker"),
    ],
)
def test_a_refused_value_leaves_no_number_until_it_is_reset(handle, overrides, message, visit):
    page = visit(handle)
    before = page.inner_text("main")
    enter(page, overrides)
    assert message in page.inner_text("#refusal")
    assert {*numbers(page), *page.locator("#amounts .number").all_text_contents()} == {"–"}
    assert page.locator("#curve *").count() == 0
    page.click("#reset")
    assert page.inner_text("main") == before
    assert page.is_hidden("#changes")


def test_the_slider_moves_field_curve_and_statements(visit):
    page = visit("corn-grain-harvest")
    mark = float(page.get_attribute("#curve circle", "cy"))
    page.locator("#featured [type=range]").press("End")
    assert page.input_value("#input-Corn_yield_y") == "5743.5"  # half as much again
    assert "1.830E-03 kg" in page.inner_text("#amounts")
    assert float(page.get_attribute("#curve circle", "cy")) > mark
    assert "Changed on this page: Corn_yield_y = 5743.5 kg/acre-yr" in page.inner_text("header")
    assert "Iowa State" not in page.inner_text("#parameters")


def test_a_scenario_starts_from_the_defaults(visit):
    page = visit("corn-grain-harvest", {"passes": 2})
    page.select_option("#scenario", label="illustrative-high")
    assert "2.299E-03 kg" in page.inner_text("#amounts")  # 10.5133 kg over 180 × 56 lb


def test_without_javascript_the_document_is_whole_and_has_no_dead_controls(visit):
    page = visit("corn-grain-harvest", java_script_enabled=False)
    assert page.is_hidden("#calculator")
    assert page.inner_text("main") == visit("corn-grain-harvest").inner_text("main")


@pytest.mark.parametrize("width", [360, 1280])
def test_the_page_fits_the_screen(width, visit):
    page = visit("cotton-harvest", viewport={"width": width, "height": 800})
    assert page.is_visible("#input-cotton_yield")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_users_text_is_not_run(visit):
    process, _ = saying(" ".join(AWKWARD))
    page = visit(process)
    enter(page, {"x": -1})
    assert page.text_content("#refusal") == process.constraints[0].message


def test_a_column_follows_its_switch_until_it_is_set(visit):
    page = visit(boiler(scenarios={"tuned": {"ef_nox": 1}}), impact="gwp100-ar5")

    def nox():
        amount, unit = page.locator("#amounts .number").nth(1).inner_text().split()
        return page.input_value("#input-ef_nox"), f"{float(amount)} {unit}"

    page.select_option("#input-burner", label="uncontrolled")
    assert nox() == ("4", "0.1 g")
    enter(page, {"ef_nox": 6, "efficiency": 40})
    assert nox() == ("6", "0.3 g")
    settings = {"burner": "uncontrolled", "ef_nox": 6, "efficiency": 40}
    assert numbers(page) == numbers(visit(boiler(), settings, impact="gwp100-ar5", java_script_enabled=False))
    assert "gwp100-ar5\t1.600E-01 kg CO2e" in page.inner_text("#amounts")
    page.select_option("#input-burner", label="low NOx")
    assert nox() == ("2", "0.1 g")
    page.select_option("#scenario", label="tuned")
    assert nox() == ("1", "0.025 g")
    page.click("#reset")
    assert nox() == ("2", "0.05 g")
    assert page.is_hidden("#changes")


def test_a_switch_of_hundreds_of_rows_works(visit):
    page = visit(counties(500))
    page.select_option("#input-county", label="County 499")
    assert "499 g" in page.inner_text("#amounts")


def test_the_page_warns_as_lci_does(visit):
    page = visit(boiler())
    enter(page, {"slip": 0, "efficiency": 0.8})
    for place in ("#calculator", "#changes"):
        assert "'Methane [air]' is negative" in page.inner_text(place)
        assert "If 80 % is meant" in page.inner_text(place)


@pytest.mark.parametrize("copied", ["calculator.js", "documentation.html.j2"])
def test_a_copy_of_one_released_file_works_with_the_others(copied, visit, write):
    folder = write((RELEASED / copied).read_text(encoding="utf-8"), f"own/{copied}").parent
    page = visit(boiler(scenarios={"tuned": {"ef_nox": 1}}), templates=folder)
    assert page.input_value("#scenario") == "(none)"
    page.select_option("#input-burner", label="uncontrolled")
    assert float(page.locator("#amounts .number").nth(1).inner_text().split()[0]) == 0.1
    page = visit(boiler(), {"ef_nox": 6}, templates=folder)
    enter(page, {"efficiency": 40})
    assert float(page.locator("#amounts .number").nth(1).inner_text().split()[0]) == 0.3


@pytest.mark.parametrize("font", ["sans-serif", "monospace"])
def test_labels_fit_their_boxes_in_any_font(font, visit):
    name = "Manufacture; For underground mine, WOMM machine operating weight 623,690"
    flow = {"amount": 1, "unit": "kg"}
    process = lci.Process(
        name=name,
        reference={"flow": name, "unit": "kg"},
        inputs=[{"flow": f"A {name}", "kind": "product", **flow}],
        outputs=[{"flow": f"{name[:40]} [air]", **flow}],
    )
    spare = visit(process).evaluate(
        """font => {
            const svg = document.querySelector(".diagram svg"), spare = [];
            svg.style.fontFamily = font;
            let box;
            for (const part of svg.children) {
                const own = part.getBBox();
                if (part.tagName !== "text") box = own.height > 6 && own.width > 6 ? own : box;
                else if (box.width > 30) spare.push(own.x - box.x, box.x + box.width - own.x - own.width);
            }
            return spare;
        }""",
        font,
    )
    assert len(spare) > 20
    assert min(spare) > 2
