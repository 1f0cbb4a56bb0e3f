"""Process to compiled process. This is where units are checked, once."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from lci.engine.allocation import allocate
from lci.engine.calculator import raise_all
from lci.engine.compiled import CompiledProcess
from lci.engine.doubts.spellings import nanometres
from lci.engine.flows import Exchange, FlowInfo
from lci.engine.formulas import Formulas
from lci.engine.prose import ProseReader
from lci.engine.row_totals import RowTotals
from lci.engine.steps import IS_SET, Step, Variable, in_order
from lci.errors import DataError
from lci.formula import Name, Number, Value, call, strict_arithmetic
from lci.model import OPEN_POINTS, REFERENCE, Flow, Lookup, Process, name_fault
from lci.model.fields import look_alikes
from lci.model.parameters import by_number
from lci.notices import Notice, Weight, weightiest_first
from lci.phrases import listing, one_line, quoted
from lci.units import UnitSystem


@dataclass(frozen=True, eq=False)
class _Same:
    """Makes a process a cache key by identity, which is safe because it cannot change."""

    process: Process

    def __hash__(self) -> int:
        return id(self.process)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.process is self.process


def compile_process(process: Process) -> CompiledProcess:
    """The compiled form of a process, or a DataError with all of its mistakes."""
    return _compile(_Same(process))


@lru_cache(maxsize=1024)
def _compile(same: _Same) -> CompiledProcess:
    try:
        return _Compiler(same.process, UnitSystem()).compile()
    except DataError:
        if compiled := _with_literal_units(same.process):
            return compiled
        raise


def _with_literal_units(process: Process) -> CompiledProcess | None:
    """A stored file may rely on `p-km` being pieces times km, or `kg K` kg times kelvin, and must open."""
    units = [p.unit or "" for p in process.parameters.values()] + [f.unit for _, _, f in process.flows()]
    if spelt := next((u for u in units if re.search(r"\bp[- ](km|mi)\b|^\w+ (K|Mg)\b", u)), None):
        with suppress(DataError):
            compiled = _Compiler(process, UnitSystem(literal=True)).compile()
            message = (
                f"{quoted(spelt)} is read as a product of units, with p for pieces and K for the kelvin."
            )
            compiled.notices += (process.location.notice((), message, Weight.AMOUNT),)
            return compiled
    return None


def open_points(process: Process) -> list[Notice]:
    return [
        process.location.notice(("open_points", n), f"open point: {text}", Weight.AMOUNT, OPEN_POINTS)
        for n, text in enumerate(map(one_line, process.open_points))
    ]


class _Compiler:
    def __init__(self, process: Process, units: UnitSystem) -> None:
        self.process = process
        self.formulas = Formulas(process, units)
        self.totals = RowTotals(self.formulas)
        self.steps: dict[str, Step] = {}
        self.variables: dict[str, Variable] = {}

    def compile(self) -> CompiledProcess:
        formulas = self.formulas
        self.check_names()
        for name, definition in self.process.units.items():
            formulas.faulty_units.add(name)
            with formulas.reporting(("units", name), f"unit {quoted(name)}"):
                formulas.units.define(name, definition)
                formulas.faulty_units.remove(name)
        exchanges = self.exchanges()
        self.add_quantities(exchanges)
        shares, steps = allocate(formulas, exchanges)
        self.steps |= {step.key: step for step in steps}
        for exchange in exchanges:
            if exchange.key in formulas.unit_of:
                formulas.unit_of[exchange.allocated_key] = formulas.unit_of[exchange.key]
        self.add_rules()
        rules = [key for key, step in self.steps.items() if step.rule]
        ordered: dict[str, Step] = {}
        for step in map(self.totals.of_step, in_order(self.steps, rules, self.report_cycle)):
            ordered |= {own.key: self.with_margins(own) for own in (*self.totals.new_steps(), step)}
        compiled = CompiledProcess(self.process, formulas.units, ordered, exchanges, shares, self.variables)
        self.read_prose(compiled)
        ordered |= {step.key: self.with_margins(step) for step in self.totals.new_steps()}
        for key in [key for key in self.variables if key + IS_SET in ordered]:
            self.variables[key] = replace(self.variables[key], is_totalled=True)
        self.work_out_defaults(compiled)
        self.check_scenarios(compiled)
        raise_all(formulas.problems)
        formulas.look_for_doubts(compiled.defaults)
        compiled.doubts = tuple(formulas.doubts.values())
        doubts = [Notice.of(doubt, Weight.AMOUNT) for doubt in compiled.doubts]
        compiled.notices = weightiest_first([*open_points(self.process), *formulas.notices, *doubts])
        return compiled

    def with_margins(self, step: Step) -> Step:
        """Takes the steps in order. Without unit checks arithmetic is exact, as in openLCA."""
        if not self.process.check_units:
            return step
        margins, tree = self.formulas.margins, step.tree
        margins.learn(step.key, None if step.lookup else tree, has_unit=bool(step.unit and not step.choices))
        if tree is None or step.lookup:
            return step
        return replace(step, tree=margins.apply(tree, is_guarded=(step.min, step.max) != (None, None)))

    def check_names(self) -> None:
        for section in ("parameters", "scenarios", "sources"):
            alike = look_alikes(getattr(self.process, section))
            for name in getattr(self.process, section):
                fault = alike.get(name) or (name_fault(name) if section == "parameters" else None)
                if fault:
                    self.formulas.report((section, name), f"{section}: {fault}")

    def exchanges(self) -> tuple[Exchange, ...]:
        made = []
        reference = self.process.reference
        own_side = (reference.uuid, reference.direction)
        for path, direction, flow in self.process.flows():
            is_reference = path == (REFERENCE,)
            kind, units = flow.resolved_kind, self.formulas.units
            info = FlowInfo(
                flow.flow,
                flow.uuid,
                flow.folder,
                kind,
                flow.unit,
                direction,
                is_reference,
                flow.avoided,
                units,
                cas=flow.cas,
                has_own_id=flow.id is not None,
                location=self.process.metadata.location or "",
            )
            made.append(
                Exchange(REFERENCE if is_reference else f"{direction} {int(path[1]) + 1}", path, flow, info)
            )
            if is_reference or self.formulas.is_broken(path):
                continue
            fault = None
            if (info.id, direction) == own_side and not flow.avoided:
                fault = "this is the reference flow, which stands under reference: alone. Remove it here."
            elif flow.avoided and (kind, direction) not in (("product", "output"), ("waste", "input")):
                fault = "an avoided product belongs under outputs, and an avoided waste under inputs."
            if fault:
                self.formulas.report(path, f"{direction} {quoted(flow.flow)}: {fault}")
        return tuple(made)

    def add_quantities(self, exchanges: tuple[Exchange, ...]) -> None:
        """A step for each parameter and flow. All units are read first, as formulas may look ahead."""
        units = self.formulas.units if self.process.check_units else None
        declared: list[tuple[Step, str | None]] = []
        for name, p in self.process.parameters.items():
            path = ("parameters", name)
            step = Step(
                name,
                f"parameter '{name}'",
                path,
                p.unit,
                p.default,
                min=p.min,
                max=p.max,
                choices=p.choices,
                lookup=p.lookup,
            )
            declared.append((step, p.formula))
            if p.default is not None:
                replicates = len(p.measured.values) if p.measured else 0
                self.variables[name] = Variable(
                    name,
                    name,
                    step,
                    p.default,
                    units,
                    adjustable=p.adjustable,
                    distribution=p.distribution,
                    low=p.low,
                    high=p.high,
                    replicates=replicates,
                    shared=p.shared,
                )
        for exchange in exchanges:
            key, flow = exchange.key, exchange.flow
            label = (
                f"{REFERENCE if exchange.info.is_reference else exchange.info.direction} {quoted(flow.flow)}"
            )
            step = Step(key, label, exchange.path, flow.unit, flow.amount)
            declared.append((step, flow.formula))
            if flow.amount is not None:
                self.variables[key] = Variable(
                    key, label, step, flow.amount, units, is_parameter=False, distribution=flow.uncertainty
                )
        declared = [(step, text) for step, text in declared if not self.formulas.is_broken(step.path)]
        if self.process.check_units:
            for step, _ in declared:
                self.read_unit(step)
        flows = {exchange.key: exchange.flow for exchange in exchanges}
        for step, text in declared:
            if step.lookup:
                self.add_column(step, step.lookup)
            else:
                self.add_step(step, text, flows.get(step.key))
        self.check_sharing()

    def add_column(self, step: Step, lookup: Lookup) -> None:
        """A column of a switch table follows its switch, and can be set like an input as well."""
        self.steps[step.key] = step
        if self.formulas.is_broken(("parameters", lookup.switch)):
            return
        with self.formulas.reporting(step.path, step.label):
            switch = self.process.parameters.get(lookup.switch)
            if switch is None or list(switch.choices.values()) != list(range(1, len(lookup.values) + 1)):
                raise DataError(f"{lookup.switch} needs a choice for each value, numbered from 1.")
            for choice, value in zip(switch.choices, lookup.values, strict=True):
                if fault := step.fault(value):
                    raise DataError(f"in the row {quoted(choice)}, {fault}")
            tree = call("choose", Name(lookup.switch), *map(Number, lookup.values))
            self.steps[step.key] = step = replace(step, tree=tree, written=tree)
            column, row = self.process.parameters[step.key], int(switch.value or 1)
            self.variables[step.key] = Variable(
                step.key,
                step.key,
                step,
                lookup.values[row - 1],
                self.formulas.units if self.process.check_units else None,
                adjustable=column.adjustable,
                shared=column.shared,
                switch=lookup.switch,
            )

    def check_sharing(self) -> None:
        """A shared formula is the same in every process only if all that it uses is shared."""
        shared = {name for name, parameter in self.process.parameters.items() if parameter.shared}
        for step in self.steps.values():
            if step.key in shared and (own := [key for key in step.uses if key not in shared]):
                advice = f"Share {listing(own)} too, or write shared: false here."
                self.formulas.report(step.path, f"{step.label} is shared, but uses {listing(own)}. {advice}")

    def read_unit(self, step: Step) -> None:
        with self.formulas.reporting((*step.path, "unit"), step.label):
            unit = self.formulas.parse_unit(step.unit)
            if unit.zero and step.path[0] != "parameters":
                raise DataError(f"a flow cannot be an amount of {unit}. Make the temperature a parameter.")
            self.formulas.unit_of[step.key] = unit
            self.formulas.doubt(nanometres(step.unit))

    def add_step(self, step: Step, formula: str | None, flow: Flow | None = None) -> None:
        self.steps[step.key] = step
        if formula is None:
            return
        path = (*step.path, "require" if step.rule else "formula")
        with self.formulas.reporting(path, step.label):
            row = flow.row if flow and flow.row and flow.row.text() == formula else None
            written = self.formulas.bind(
                formula, row.tree() if row else None, condition=step.rule is not None
            )
            # Until its units prove right the step has no default or tree, but a cycle through it still shows.
            self.steps[step.key] = replace(step, path=path, written=written)
            if step.rule:
                tree = self.formulas.condition(written)
            else:
                tree = self.formulas.in_unit(written, self.formulas.unit_of.get(step.key))
            self.steps[step.key] = replace(step, path=path, written=written, tree=tree)

    def add_rules(self) -> None:
        for index, constraint in enumerate(self.process.constraints):
            message = one_line(constraint.message) or "its condition is not met."
            self.add_step(
                Step(f"rule {index + 1}", "constraint", ("constraints", index), rule=message),
                constraint.require,
            )
        if (reference := self.steps.get(REFERENCE)) and not reference.default:
            tree = call("<>", Name(REFERENCE), Number(0))
            rule = "its amount cannot be zero, as all other flows are given per it."
            self.steps["rule 0"] = Step(
                "rule 0", reference.label, reference.path, None, None, tree, tree, rule=rule
            )

    def report_cycle(self, keys: list[str]) -> None:
        step = self.steps[keys[0]]
        keys = keys if len(keys) <= 20 else [*keys[:15], "…", *keys[-2:]]
        self.formulas.report(
            step.path,
            f"{step.label}: the formulas go in a circle: {' -> '.join(keys)}. Give one of them a value.",
        )

    @strict_arithmetic()
    def work_out_defaults(self, compiled: CompiledProcess) -> None:
        known: dict[str, Value] = {}
        for step in compiled.steps.values():
            if step.default is not None:
                known[step.key] = step.default
            elif step.tree is None or not all(key in known for key in step.needs):
                continue
            try:
                compiled.take(step, known)
            except DataError as error:
                self.formulas.problems += error.problems
                known.pop(step.key, None)
                for key in step.uses if step.rule else ():
                    del known[key]  # what a rule guards against would only be reported again
        compiled.defaults = {key: float(value) for key, value in known.items()}

    def check_scenarios(self, compiled: CompiledProcess) -> None:
        for scenario, overrides in self.process.scenarios.items():
            seen = set()
            for name, value in overrides.items():
                declared = compiled.parameter_name(name) or name
                unit_known = declared in self.formulas.unit_of or not self.process.check_units
                if self.formulas.is_broken(("parameters", declared)) or name in compiled.left_out_of(
                    scenario
                ):
                    continue
                with self.formulas.reporting(("scenarios", scenario, name), f"scenario {quoted(scenario)}"):
                    variable = compiled.variable(name)
                    if variable.key in seen:
                        raise DataError(f"{variable.name} is set twice. Set it once.")
                    seen.add(variable.key)
                    if any(other.switch == variable.key for other in self.variables.values()):
                        self.formulas.doubt(by_number(variable.name, variable.step.choices, value))
                    try:
                        if unit_known and not self.formulas.faulty_units:
                            variable.read(value)
                    except DataError as error:
                        raise error.about(variable.name) from None

    def read_prose(self, compiled: CompiledProcess) -> None:
        reader = ProseReader(self.formulas, self.totals, compiled.steps, compiled.index, compiled.row_keys)
        flows_known = not any(path[0] != "parameters" for path in self.process.location.broken)
        for path, text in self.process.prose():
            if flows_known or "flow(" not in text:
                with self.formulas.reporting(path, ", ".join(key for key in path if isinstance(key, str))):
                    compiled.prose[text] = reader.read(text)
        compiled.prose.update(reader.read_metadata())
