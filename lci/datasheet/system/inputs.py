"""The Inputs sheet, and the steps and checks of each foreground process."""

from __future__ import annotations

from collections.abc import Mapping

from lci.datasheet.columns import Column
from lci.datasheet.layout import is_percent
from lci.datasheet.system.cells import Cells, key_of
from lci.datasheet.writer.grid import FIRST_COLUMN, Cell, Page, RowContent, ref
from lci.datasheet.writer.inputs import input_cell
from lci.datasheet.writer.live import CHECK, REFUSED, literal
from lci.datasheet.writer.parameters import is_fraction
from lci.engine import Member, System, SystemResult, Variable
from lci.engine.margins import MARGIN
from lci.engine.steps import IS_SET
from lci.formula import Name, Node, Number, call, substitute

_COLUMNS = [
    Column("Name"),
    *(Column(heading, "number") for heading in ("Value", "As Built")),
    Column("Units"),
    *(Column(heading, "number") for heading in ("Low", "High")),
    Column("Note"),
    Column("Description and Sources"),
]
_NOTE = "Change the yellow cells. A value may leave its low and high, but not its minimum and maximum."


def input_page(cells: Cells, system: System, result: SystemResult, loops: Mapping[Member, set[str]]) -> Page:
    """`loops` has each foreground process, with those of its steps that give a link within a loop."""
    page = cells.page("Inputs", "Inputs of the foreground", [32, 16, 14, 12, 9, 9, 22, 40])
    held = {member: member.compiled.upstream_of(keys) for member, keys in loops.items()}
    rows: dict[Member, list[RowContent]] = {member: [] for member in loops}
    given: dict[tuple[Member, str], str] = {}
    for variable in sorted(system.inputs(loops.__contains__), key=lambda own: not own.is_parameter):
        owners, why = system.variables.owners(variable.key), None
        if any(member not in loops for member, _ in owners):
            why = "is shared with the background"
        elif any(own in held[member] for member, own in owners):
            why = "sets a link within a loop"
        member, own = next(owner for owner in owners if owner[0] in loops)
        rows[member].append(_input_row(cells, variable, result.overrides, member, own, why))
        given |= dict.fromkeys(owners, f"input {variable.key}")
    for member in loops:
        _add_steps(cells, member, given)
        note = _NOTE if member is system.chain.top else ""
        for row in page.table(member.name, note, _COLUMNS, rows[member], is_list=False):
            page.highlights.append((row, 4, row, f'AND(D{row}<>"",D{row}<>E{row})', "changed"))
        process = member.compiled.process
        for key in dict.fromkeys(
            key for parameter in process.parameters.values() for key in parameter.source
        ):
            if source := process.source(key):
                page.line(FIRST_COLUMN, f"{key}: {source.citation()}", "note")
    return page


def _input_row(
    cells: Cells, variable: Variable, settings: Mapping[str, float], member: Member, own: str, why: str | None
) -> RowContent:
    """`why` says why the input is not live, if it is not. Its number gets the key `input KEY`."""
    step, name, key = variable.step, variable.name, f"input {variable.key}"
    value = cells.values[key] = variable.value_in(settings)
    cell, note, typed = input_cell(value, step), Cell(), ref(f"typed {key}")
    built = Cell(step.show(value) if step.choices else value, "quiet", key=f"built {key}")
    number, is_usable = typed, f"ISNUMBER({typed})"
    if step.choices:
        for place, (choice, code) in enumerate(step.choices.items(), 1):
            cells.fix(f"choice {place} of {key}", name, choice, code, None)
        first, last = f"choice 1 of {key}", f"choice {len(step.choices)} of {key}"
        choices = ref(f"name of {first}", f"name of {last}")
        cell = Cell(built.value, "input literal wrap", validation={"validate": "list", "source": choices})
        same = f'({choices}&""={typed}&"")'  # MATCH would take * and ? for wildcards
        number, is_usable = f"SUMPRODUCT({same}*{ref(first, last)})", f"SUMPRODUCT({same}*1)=1"
    cell.key, formula = f"typed {key}", f"IF({is_usable},{number},NA())"
    if step.lookup:  # a table's column follows its switch while its cell is empty
        is_set = cells.values[key + IS_SET] = float(variable.key in settings)
        flag = Cell(is_set, "", f'IF({typed}="",0,1)', key + IS_SET)
        cells.computed[key + IS_SET] = ["", f"1 while {name} is typed in", flag, None]
        cell.value, formula = value if is_set else None, f'IF({typed}="",{ref(f"built {key}")},{formula})'
        note = Cell("If empty, from its table")
    cells.computed[key] = ["", f"{name}, as typed", Cell(value, "computed", formula, key), step.unit]
    cells.check(REFUSED, f"ISERROR({ref(key)})", f"{name} is not a {'choice' if step.choices else 'number'}.")
    if why:
        cell.style, note = cell.style.replace("input", "quiet"), Cell(f"Fixed value: it {why}")
        alarm: Node = call("<>", Name(key), Number(value))
        if step.lookup:
            alarm = call("or", alarm, call("<>", Name(key + IS_SET), Number(is_set)))
        cells.check(REFUSED, alarm, f"{name} {why}, so only lci can change it. Put its value back.")
    elif is_percent(step.unit):
        slip = f"OR({is_fraction(typed, [value])},AND({literal(value)}>=10,{ref(key)}>0,{ref(key)}<1))"
        cells.check(CHECK, slip, f"{name} looks like a fraction. Type 15 for 15 %, without the sign.")
    elif step.unit is None and 0 < value < 1:
        alarm = call(">", Name(key), Number(max(1, 30 * value)))
        cells.check(CHECK, alarm, f"{name} was a fraction, and now looks like a percentage.")
    about = member.compiled.process.parameters.get(own)
    text = " ".join([about.description or "", *(f"[{source}]" for source in about.source)]) if about else ""
    return [
        name if about else step.label,
        cell,
        built,
        step.unit,
        variable.low,
        variable.high,
        note,
        text.strip(),
    ]


def _add_steps(cells: Cells, member: Member, given: Mapping[tuple[Member, str], str]) -> None:
    compiled = member.compiled

    def placed(tree: Node) -> Node:
        return substitute(tree, lambda name: Name(key_of(member, name)))

    for step in compiled.steps.values():
        own, label = Name(key_of(member, step.key)), f"{member.handle}: {step.label}"
        if step.tree is None:  # an input, or the flag of a table's column
            name = step.key.removesuffix(IS_SET)
            tree: Node = Name(given[member, name] + step.key.removeprefix(name))
        elif key := given.get((member, step.key)):
            tree = call("if", call("=", Name(key + IS_SET), Number(1)), Name(key), placed(step.tree))
        else:
            tree = placed(step.tree)
        if step.rule:
            cells.check(REFUSED, call("not", tree), f"{label}: {step.rule}")
            continue
        cells.compute(own.name, member.name, step.label, tree, step.unit)
        for sign, limit, outward, what in (
            ("<", step.min, -1, "below its minimum"),
            (">", step.max, 1, "above its maximum"),
        ):
            if limit is not None:
                alarm = call(sign, own, Number(limit + outward * abs(limit) * MARGIN))
                cells.check(REFUSED, alarm, f"{label} is {what} of {step.show(limit)}.")
    for watch in compiled.watches:
        cells.check(CHECK, placed(watch.alarm), f"{member.handle}: {watch.step.label} {watch.message}")
