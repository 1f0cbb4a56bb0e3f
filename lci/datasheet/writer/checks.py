"""The Checks sheet: what must hold before a flow shows a number, and which quoted values are old."""

from __future__ import annotations

from collections.abc import Iterable

from lci.datasheet import columns, fields, layout
from lci.datasheet.columns import Column
from lci.datasheet.writer.grid import Cell, Page, RowContent, ref
from lci.datasheet.writer.live import OK, REFUSED, VALID, Live, count_of, literal
from lci.datasheet.writer.prose import CURRENT, STALE
from lci.engine import Quote, Step
from lci.formula import evaluate


def checks_page(live: Live) -> Page:
    """Comes after the pages of text, whose quotes it lists."""
    page = Page(layout.CHECKS, [1, 2, 44, 38, 14, 12, 13])
    constraints = live.process.constraints
    own = [step for step in live.steps.values() if _is_own_rule(step)]
    late = live.follows_flows()
    early_faults = count_of(REFUSED, "status", "constraints", "early")
    page.table(
        "OVERALL",
        "1 is yes. While the first is 0, every flow shows #N/A.",
        [Column("Check"), Column("Holds", "wrap bold")],
        [
            [fields.INPUTS_VALID.label, Cell(1.0, "", f"IF({early_faults}=0,1,0)", VALID)],
            ["All checks are met", Cell(1.0, "", _all_valid(any(s.key in late for s in own)), "all valid")],
        ],
        is_list=False,
    )
    _doubts(page, live)
    rows: list[RowContent] = [
        [
            Cell(constraint.require, "literal"),
            Cell(constraint.message, merged=3),
            None,
            None,
            _rule(live, step),
        ]
        for number, constraint in enumerate(constraints, 1)
        for step in [live.steps[f"rule {number}"]]
    ]
    note = "Combinations of values that the process refuses."
    if live.is_source:
        note += " Write what must hold, such as low < high, and what to say if it does not."
    elif not rows:
        note = "The process has none."
    page.declared(columns.CONSTRAINTS, note, rows, room=live.room(3))
    for key, title in (("early", "OTHER CONDITIONS"), ("late", "CONDITIONS ON THE PRODUCTS")):
        rows = [_own_row(live, step) for step in own if (step.key in late) == (key == "late")]
        if key == "early":
            rows[:0] = _standing_rows(live)
        if rows:
            headings = [
                Column("Subject"),
                Column("Condition"),
                *columns.spare(2),
                Column("Status", "status", key),
            ]
            page.table(title, "", headings, rows, is_list=False)
    _choices(page, live)
    _published(page, live)
    headings = [Column("Text"), Column("Quoted As"), Column("Now", "number"), Column("Units")]
    page.table(
        "VALUES QUOTED IN TEXT",
        "Give this workbook to lci build to bring the text up to date." if live.quotes else "There are none.",
        [*headings, Column("Status", "status", "quotes")],
        [_quote(live, number, *quote) for number, quote in enumerate(live.quotes, 1)],
        is_list=False,
    )
    return page


def _doubts(page: Page, live: Live) -> None:
    """What lci would print beside the inventory, which the reader of the workbook never sees."""

    def rows(texts: Iterable[str]) -> list[RowContent]:
        return [[Cell(text, "literal", merged=5), None, None, None, None] for text in texts]

    if live.process.open_points or live.is_source:
        note = "Each may make an amount wrong. Delete its row once it is settled."
        page.declared(columns.OPEN_POINTS, note, rows(live.process.open_points), room=live.room(1))
    if live.warnings:
        note = "What lci doubted when it built this workbook. They do not follow the cells."
        headings = [Column("Warning"), *columns.spare(4)]
        page.table("WARNINGS ABOUT AMOUNTS", note, headings, rows(live.warnings), is_list=False)


def _all_valid(has_late: bool) -> str:
    return f"IF({count_of(REFUSED, 'late')}=0,{ref(VALID)},0)" if has_late else ref(VALID)


def _is_own_rule(step: Step) -> bool:
    """Whether this is a condition that the engine adds: on an allocation."""
    return step.path[0] not in ("parameters", "constraints", "reference") and (
        step.rule is not None or step.min is not None
    )


def _verdict(condition: str) -> Cell:
    return Cell(OK, "quiet", f'IFERROR(IF({condition},"{OK}","{REFUSED}"),"{REFUSED}")')


def _rule(live: Live, step: Step) -> Cell:
    assert step.tree is not None
    return _verdict(live.formula(step.tree, step.label))


def _own_row(live: Live, step: Step) -> RowContent:
    if step.rule:
        return [step.label, step.rule.rstrip("."), None, None, _rule(live, step)]
    return [step.label, "not below zero", None, None, _verdict(f"{ref(step.key)}>=0")]


def _standing_rows(live: Live) -> list[RowContent]:
    return [
        ["the reference flow", "not zero", None, None, _verdict(f"{ref('reference')}<>0")],
        ["the selected scenario", "in the table, once", None, None, _verdict(f"{ref('scenario number')}>0")],
    ]


def _choices(page: Page, live: Live) -> None:
    rows: list[RowContent] = [
        [name, Cell(choice, key=f"choice {i} of {name}"), Cell(number, key=f"number {i} of {name}")]
        for name, parameter in live.process.parameters.items()
        if name not in live.switch_tables
        for i, (choice, number) in enumerate(parameter.choices.items(), 1)
    ]
    if rows:
        headings = [Column("Switch"), Column("Choice"), Column("Number", "number")]
        page.table("CHOICES", "The numbers that each switch accepts.", headings, rows, is_list=False)


def _published(page: Page, live: Live) -> None:
    figures = [(name, name, parameter.published) for name, parameter in live.process.parameters.items()]
    figures += [(e.key, e.info.with_folder, e.flow.published) for e in live.compiled.exchanges]
    rows: list[RowContent] = []
    for own, name, figure in figures:
        if figure:
            key = live.compiled.allocated.get(own, own)
            printed = figure.value + (f", within {figure.tolerance}" if figure.tolerance else "")
            rows.append(
                [
                    name,
                    "\n".join(filter(None, (printed, figure.note))),
                    Cell(live.values[key], "computed", ref(key)),
                    live.steps[own].unit,
                    "Agrees" if figure.agrees(live.compiled.defaults[key]) else "Differs",
                ]
            )
    if rows:
        headings = [Column("Name"), Column("Published", "wrap literal"), Column("Now", "number")]
        note = "As the sources print them. As Built compares each with the process file's default values."
        headings += [Column("Units"), Column("As Built", "wrap quiet")]
        page.table("PUBLISHED FIGURES", note, headings, rows, is_list=False)


def _quote(live: Live, number: int, where: str, quote: Quote) -> RowContent:
    value, now = float(evaluate(quote.tree, live.values)), f"quoted value {number}"
    same = f"ABS({ref(now)}-{literal(value)})<={literal(float(f'{abs(value) * 1e-9:.1e}'))}"
    return [
        where,
        quote.text(live.values),
        Cell(value, "computed", live.formula(quote.tree, "quoted values"), now),
        quote.unit,
        Cell(CURRENT, "quiet", f'IFERROR(IF({same},"{CURRENT}","{STALE}"),"{STALE}")', f"quote {number}"),
    ]
