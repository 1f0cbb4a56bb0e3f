"""The scenario sheet, whose selector drives the workbook.

A parameter's Value on Data Summary is a plain number. While it equals the number that it started at, the
selected scenario decides; once another is typed, that does, as `--set` wins over `--scenario`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from lci.datasheet import layout
from lci.datasheet.columns import SCENARIO_VALUES, Column
from lci.datasheet.writer.grid import FIRST_COLUMN, Cell, Page, RowContent, ref
from lci.datasheet.writer.inputs import choice_legend, choice_list, number_of, origin_of, validation
from lci.datasheet.writer.live import Live
from lci.phrases import fold
from lci.tables.cells import address

_SPARE = 2  # empty columns, for scenarios of the analyst's own
_DEFAULT_COLUMN = FIRST_COLUMN + len(SCENARIO_VALUES.columns)
_NOTE = (
    "An empty cell means the default. For a new scenario, name an empty column and fill it in. A Value typed "
    "on Data Summary wins over the scenario until it is set back to Value as Built. An empty row takes a "
    "supplier's parameter, such as haul.distance, with values such as 120 km. It counts only with --upstream."
)


def scenario_page(live: Live) -> Page:
    names = [live.base, *live.scenarios, *[""] * _SPARE]
    page = Page(layout.SCENARIOS, [1, 2, 38, 22, 12, 12, 12, *[17] * len(names)], (2, FIRST_COLUMN))
    page.pages_wide = math.ceil(len(names) / 8)
    headings = ref("first scenario", "last scenario")
    choice = {
        "validate": "list",
        "source": headings,
        "error_title": "There is no such scenario",
        "error_message": "Choose one from the list.",
    }
    page.put(1, 2, Cell("Scenarios", "title"))
    page.put(2, 3, Cell(layout.SELECTOR, "wrap label"))
    page.put(2, 4, Cell(live.selected, "wrap literal input adjustable", None, "selector", choice, merged=3))
    matches = f'({headings}&""={ref("selector")}&"")*({headings}<>"")'
    position = f"SUMPRODUCT({matches}*COLUMN({headings}))-COLUMN({ref('first scenario')})+1"
    number = f"IF(SUMPRODUCT({matches})=1,{position},NA())"
    page.put(3, 3, Cell("Its column in the table", "wrap quiet"))
    page.put(3, 4, Cell(names.index(live.selected) + 1.0, "wrap quiet", number, "scenario number"))
    columns = [*SCENARIO_VALUES.columns, *(Column(n, "number", typed=n != live.base) for n in names)]
    note = _NOTE + (" It also takes any input of this process, by name." if live.is_source else "")
    filled = [*(_row(live, name) for name in live.driven), *_suppliers_rows(live)]
    rows = page.table(SCENARIO_VALUES.title, note, columns, filled, room=live.room(10) or 2)
    head = rows.start - 1
    for row, (name, parameter) in zip(rows, live.driven.items(), strict=False):
        # One rule for the whole row, as Excel takes no more than 65,534 on a sheet.
        rule = choice_list(name, parameter) if name in live.switch_tables else validation(live.steps[name])
        cells = f"{address(row, _DEFAULT_COLUMN + 1)}:{address(row, len(page.widths))}"
        page.cells[row, _DEFAULT_COLUMN + 1].validation = rule | {"multi_range": cells}
    if live.driven:
        in_force, selected = (address(rows[0], FIRST_COLUMN + offset) for offset in (2, 3))
        last = rows[len(live.driven) - 1]
        page.highlights.append((rows[0], FIRST_COLUMN + 2, last, f"{in_force}<>{selected}", "changed"))
    page.cells[head, _DEFAULT_COLUMN].key = "first scenario"
    page.cells[head, len(page.widths)].key = "last scenario"
    for column in range(_DEFAULT_COLUMN, len(page.widths) + 1):
        page.cells[head, column].style += " literal"
        page.highlights.append((head, column, head, f'{address(head, column)}&""=$D$2&""', "chosen"))
    for column in range(len(page.widths) - _SPARE + 1, len(page.widths) + 1):
        page.cells[head, column].style += " input"
    if live.scenarios:
        _inventory(page, live)
    return page


def scenario_cell(name: str) -> str:
    """A parameter's cell in the selected scenario's column."""
    return f"INDEX({ref(f'default of {name}', f'last value of {name}')},1,{ref('scenario number')})"


def _row(live: Live, name: str) -> RowContent:
    step, parameter, has_table = live.steps[name], live.driven[name], name in live.switch_tables
    origin = origin_of(name, parameter)
    starts_at_origin = name not in live.scenarios.get(live.result.scenario or "", ())

    def shown(value: float | None) -> float | str | None:
        return step.show(value) if has_table and value is not None else value

    given = [*(settings.get(name) for settings in live.scenarios.values()), *[None] * _SPARE]
    style = "literal" if has_table else ""  # or Excel would store the row called 100% as 1
    values = [Cell(shown(value), f"input {style}") for value in given]
    values[-1].key = f"last value of {name}"
    picked = scenario_cell(name)
    selected = number_of(live, name, f'IF({picked}="",{ref(f"default of {name}")},{picked})')
    return [
        name,
        None if has_table else choice_legend(step.choices, "\n") or step.unit,
        Cell(live.values[name], "bold", ref(name)),
        Cell(live.start(name), "", selected, f"selected {name}"),
        Cell(live.start(name), "", origin if starts_at_origin else None, f"start of {name}"),
        Cell(shown(live.default(name)), style, origin, f"default of {name}"),
        *values,
    ]


def _suppliers_rows(live: Live) -> Iterator[RowContent]:
    """Their units are not known here, so the values stay text, as the scenarios have them."""
    names = {fold(name): name for title in live.scenarios for name in live.compiled.left_out_of(title)}
    settings = [{fold(name): text for name, text in own.items()} for own in live.process.scenarios.values()]
    for key, name in names.items():
        mark = Cell("A supplier's: counts only with --upstream, not in this workbook.", "wrap note", merged=4)
        texts = [*(own.get(key) for own in settings), *[None] * _SPARE]
        yield [name, None, mark, None, None, None, *(Cell(text, "literal input") for text in texts)]


def _inventory(page: Page, live: Live) -> None:
    rows: list[RowContent] = [
        [flow.with_folder, flow.unit, Cell(flow.amount, "computed bold", ref(key)), flow.direction]
        for key, flow in zip(live.compiled.row_keys, live.result.flows, strict=True)
    ]
    columns = [Column("Flow"), Column("Units"), Column("Amount", "number"), Column("Side")]
    page.table("INVENTORY IN FORCE", "Per reference flow, as on Data Summary.", columns, rows, is_list=False)
