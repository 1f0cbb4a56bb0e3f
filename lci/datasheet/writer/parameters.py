"""The parameters on Data Summary: each one's value, where that comes from, and whether it is allowed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from lci.datasheet import columns, layout
from lci.datasheet.writer.grid import Cell, Content, RowContent, keyed_cells, ref, whole
from lci.datasheet.writer.inputs import (
    choice_legend,
    choice_list,
    chosen_name,
    input_cell,
    number_of,
    origin_of,
)
from lci.datasheet.writer.live import CHECK, OK, REFUSED, Live, literal
from lci.datasheet.writer.scenarios import scenario_cell
from lci.model import REFERENCE, Parameter


def parameter_rows(live: Live) -> list[RowContent]:
    """The flows' formulas use `reference` too, so NETL's reader must find it among the parameters."""
    reference = live.process.reference
    unit = "" if live.is_blank else f"[{reference.unit}] "
    first: RowContent = {
        columns.NAME: REFERENCE,
        columns.VALUE: Cell(live.values[REFERENCE], "computed", ref(REFERENCE)),
        columns.UNITS: Cell(reference.unit, "general", ref(f"unit of {REFERENCE}")),
        columns.COMMENTS: f"{unit}The amount of the reference flow.",
    }
    return [first, *(_parameter(live, *entry) for entry in live.process.parameters.items())]


def _parameter(live: Live, name: str, parameter: Parameter) -> RowContent:
    value, cell = live.values[name], _value(live, name, parameter)
    row: dict[columns.Column, Content] = {
        columns.NAME: Cell(name, "bold" if parameter.adjustable else ""),
        columns.VALUE: cell,
        columns.UNITS: parameter.unit,
        columns.MIN: Cell(parameter.min, key=f"min of {name}"),
        columns.MAX: Cell(parameter.max, key=f"max of {name}"),
        columns.LOW: parameter.low,
        columns.HIGH: parameter.high,
        columns.STATUS: _status(live, name, parameter),
        columns.COMMENTS: f"[{parameter.unit or '-'}] {parameter.description or ''}".strip(),
    }
    if parameter.formula:
        row[columns.FORMULA], row[columns.WRITTEN] = live.formula_texts(name, parameter.formula)
    if name in live.driven:
        cell.key = f"typed {name}"
        pick = f"IF({_is_typed(live, name)},{number_of(live, name, ref(cell.key))},{ref(f'selected {name}')})"
        row[columns.IN_FORCE] = Cell(value, "computed bold", f'IF({ref(cell.key)}="",NA(),{pick})', name)
    if name in live.switch_tables:
        shown, key = live.steps[name].show(value), f"choice of {name}"
        row[columns.CHOICE] = Cell(
            shown, "input adjustable literal", key=key, validation=choice_list(name, parameter)
        )
    elif parameter.choices:
        row[columns.COMMENTS] = f"{row[columns.COMMENTS]}\n{layout.CHOICES}{choice_legend(parameter.choices)}"
    return keyed_cells(columns.PARAMETERS, parameter) | row


def _value(live: Live, name: str, parameter: Parameter) -> Cell:
    value = live.values[name]
    if parameter.formula:
        return live.computed(name)
    if name in live.switch_tables:
        return Cell(value, "", number_of(live, name, ref(f"choice of {name}")))
    cell = input_cell(value, live.steps[name], "input adjustable" if parameter.adjustable else "input")
    cell.key = name
    if (origin := origin_of(name, parameter)) and name not in live.result.overrides:
        cell.formula, cell.style = origin, "computed"
    return cell


def _is_typed(live: Live, name: str) -> str:
    return f"{number_of(live, name, ref(f'typed {name}'))}<>{ref(f'start of {name}')}"


def _fractions(live: Live, name: str) -> Iterator[tuple[str, str]]:
    """For each cell behind a parameter in %, a test of whether 15% was typed for 15, and what to say then."""
    own = ref(f"typed {name}" if name in live.driven else name)
    yield is_fraction(own, [live.values[name]]), f'"only "&{own}&" %"'
    if name in live.driven:
        cell, built = (
            scenario_cell(name),
            [settings[name] for settings in live.scenarios.values() if name in settings],
        )
        test = is_fraction(cell, [live.compiled.defaults[name], *built])
        yield f"AND(NOT({_is_typed(live, name)}),{test})", f'"only "&{cell}&" % in the scenario"'
    if measured := live.process.parameters[name].measured:
        replicates = whole(f"replicates of {name}")
        least = f'SMALL({replicates},COUNTIF({replicates},"<=0")+1)'
        cell = f"INDEX({replicates},MATCH({least},{replicates},0))"
        yield f"IFERROR({is_fraction(cell, measured.values)},FALSE)", f'"a replicate of "&{least}&" %"'


def is_fraction(cell: str, built: Iterable[float]) -> str:
    """Where CELL is missing, as on the web, a drop to below 1 suggests it."""
    guess = "FALSE" if any(0 < value < 1 for value in built) else f"AND({cell}>0,{cell}<1)"
    return f'IFERROR(AND({cell}<>0,LEFT(CELL("format",{cell}),1)="P"),{guess})'


def _status(live: Live, name: str, parameter: Parameter) -> Cell:
    """Why a value is refused, or else where it comes from."""
    value, default, typed = ref(name), live.default(name), name in live.typed()
    step = live.steps[name]
    usual = "Measured" if parameter.measured else "Table" if parameter.lookup else "Default"
    if parameter.formula:
        formula, text = f'"{OK}"', OK
    elif name in live.driven:
        other = f'IF({value}<>{number_of(live, name, ref(f"default of {name}"))},"From scenario","{usual}")'
        formula = f'IF({_is_typed(live, name)},"Typed here",{other})'
        text = "Typed here" if typed else "From scenario" if live.values[name] != default else usual
    else:
        was = origin_of(name, parameter) or literal(default)
        formula = f'IF(ABS({value}-{was})>ABS({was})*1E-14,"Changed","{usual}")'
        text = "Changed" if typed else usual
    if step.choices:
        formula = f'IFERROR({formula}&": "&{chosen_name(live, step)},"{REFUSED}: not a choice")'
        text += f": {step.show(live.values[name])}"
    if layout.is_percent(step.unit) and not (parameter.formula or parameter.lookup):
        for test, finding in _fractions(live, name):
            formula = f'IF({test},"{CHECK}: "&{finding},{formula})'
    for key, sign, outward, word in (("max", ">", "+", "above Max."), ("min", "<", "-", "below Min.")):
        limit = ref(f"{key} of {name}")
        beyond = f"AND(ISNUMBER({limit}),{value}{sign}N({limit}){outward}ABS(N({limit}))*1E-14)"
        formula = f'IF({beyond},"{REFUSED}: {word}",{formula})'
    style = "quiet wrap" if name in live.switch_tables else "quiet"  # its Choice leaves no room to the right
    return Cell(text, style, f'IF(ISNUMBER({value}),{formula},"{REFUSED}: not a number")')
