"""What `lci check` can say about one valid process."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from lci.engine import Quote, Result, calculate
from lci.errors import DataError, Problem
from lci.formula import names, parse
from lci.library.folders import placed
from lci.model import OPEN_POINTS, REFERENCE, Flow, KeyPath, Parameter, Process
from lci.model.documentation import same_version
from lci.model.switch_tables import row_sources
from lci.notices import Weight, about_amounts
from lci.numerals import parse_number, rounded
from lci.phrases import count, fold, listing, nearest, quoted

Level = Literal["error", "warning", "info"]


@dataclass(frozen=True)
class Finding:
    """Only an error fails the check. `kind` is a fixed word that programs can go by."""

    level: Level
    kind: str
    problem: Problem


@dataclass(frozen=True, kw_only=True)
class PublishedFigure:
    """A published figure beside the computed one."""

    name: str
    published: str
    computed: float
    unit: str | None
    agrees: bool
    note: str | None


@dataclass(frozen=True)
class _Quantity:
    """A parameter or a flow, with its place in the file and the key of its step."""

    path: KeyPath
    key: str
    declared: Parameter | Flow

    @property
    def shown(self) -> str:
        return quoted(self.declared.name) if isinstance(self.declared, Flow) else self.key


def finding(process: Process, level: Level, kind: str, path: KeyPath, message: str) -> Finding:
    """A finding at `path`; with an empty one, about the whole file."""
    problem = process.location.problem(path, message)
    return Finding(level, kind, problem if path else replace(problem, line=None, cell=None))


class Inspection:
    """One process's `findings`, and its published `figures`."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.compiled = result.compiled
        self.process = process = result.process
        self.parameters = [_Quantity(("parameters", name), name, p) for name, p in process.parameters.items()]
        self.quantities = self.parameters + [
            _Quantity(e.path, e.key, e.flow) for e in self.compiled.exchanges
        ]
        self.figures: list[PublishedFigure] = []
        self.findings = [
            *self._published(),
            *self._scenarios(),
            *self._scaling(),
            *self._spread(),
            *self._unused_parameters(),
            *self._citations(),
            *self._gaps(),
            *self._reviews(),
            *self._notices(),
            *self._identities(),
            *self._facts(),
        ]

    def _warning(self, kind: str, path: KeyPath, message: str) -> Finding:
        return finding(self.process, "warning", kind, path, message)

    def _published(self) -> Iterator[Finding]:
        for quantity in self.quantities:
            key, declared = quantity.key, quantity.declared
            if (figure := declared.published) is None:
                continue
            step = self.compiled.steps[key]
            value = self.result.values[self.compiled.allocated.get(key, key)]
            self.figures.append(
                PublishedFigure(
                    name=declared.flow if isinstance(declared, Flow) else key,
                    published=figure.value,
                    computed=value,
                    unit=step.unit,
                    agrees=figure.agrees(value),
                    note=figure.note,
                )
            )
            printed = parse_number(figure.value)
            gap = f" ({value / printed - 1:+.2%})" if printed else ""
            share = " after allocation" if key in self.compiled.allocated else ""
            message = (
                f"{step.label}: computed {step.show(value)}{share}, but published as {figure.value}{gap}."
            )
            path = (*quantity.path, "published")
            if not figure.agrees(value):
                yield finding(self.process, "error", "published", path, f"{message} {self._on_a_gap(key)}")
            elif not figure.model_copy(update={"tolerance": None}).agrees(value):
                note = figure.note or "It is within the tolerance, but no note says why."
                yield finding(self.process, "info", "published", path, f"{message} {note}")

    def _on_a_gap(self, key: str) -> str:
        """Advice on a figure that differs. The file is not at fault if it is the overrides that differ."""
        behind = self.compiled.upstream_of([self.compiled.allocated.get(key, key)])
        if changed := [name for name in self.result.overrides if name in behind]:
            return f"It depends on {listing(changed)}, which this run sets."
        return "Correct the inputs or, if the source is wrong, write published: {value, tolerance, note}."

    def _scenarios(self) -> Iterator[Finding]:
        for name in self.process.scenarios:
            path = ("scenarios", name)
            try:
                notices = calculate(self.process, scenario=name).notices
            except DataError as error:
                for problem in error.problems:
                    yield finding(self.process, "error", "scenario", path, problem.message)
                continue
            expected = (*self.result.notices, *self.compiled.scenario_notices(name))
            for notice in about_amounts(notices):
                if notice not in expected:
                    yield self._warning(
                        "scenario", path, f"scenario {quoted(name)}: {notice.problem.message}"
                    )

    def _scaling(self) -> Iterator[Finding]:
        values, steps = self.result.values, self.compiled.steps
        scaled = {step.key for step in self.compiled.downstream_of([REFERENCE])}
        others = [exchange for exchange in self.compiled.exchanges if not exchange.info.is_reference]
        if values[REFERENCE] == 1 or not any(exchange.key in scaled for exchange in others):
            return
        for exchange in others:
            if exchange.key not in scaled and values[exchange.key]:
                message = (
                    f"{steps[exchange.key].label} is a fixed amount, while other flows scale with "
                    f"'reference'. Make sure that it is per {steps[REFERENCE].show(values[REFERENCE])}."
                )
                yield self._warning("scaling", exchange.path, message)

    def _spread(self) -> Iterator[Finding]:
        """A value that was changed while its distribution was not."""
        for variable in self.compiled.variables.values():
            if variable.distribution and not variable.distribution.covers(variable.default):
                message = (
                    f"{variable.step.label}: {variable.step.show(variable.default)} lies outside its "
                    f"uncertainty, {variable.distribution}. Are they in the same unit?"
                )
                yield self._warning("uncertainty", (*variable.step.path, "uncertainty"), message)

    def _unused_parameters(self) -> Iterator[Finding]:
        """A shared parameter is left alone, as other processes may use it."""
        compiled, process = self.compiled, self.process
        roots = [key for key in compiled.steps if key not in process.parameters]
        roots += [name for name, parameter in process.parameters.items() if parameter.published]
        for prose in compiled.prose.values():
            roots += [name for part in prose.parts if isinstance(part, Quote) for name in names(part.tree)]
        shares = [table for _, table in process.allocation if isinstance(table, dict)]
        for table in (*shares, *(exchange.flow.causal for exchange in compiled.exchanges)):
            for formula in table.values():
                roots += [compiled.parameter_name(name) or name for name in names(parse(formula))]
        used = compiled.upstream_of(roots)
        for name, parameter in process.parameters.items():
            if name not in used and not parameter.shared:
                yield self._warning("unused", ("parameters", name), f"parameter '{name}' is used by no flow.")

    def _citations(self) -> Iterator[Finding]:
        process = self.process
        cited = [((*q.path, "source"), key) for q in self.quantities for key in q.declared.source]
        for name, parameter in process.parameters.items():
            for text in dict(row_sources(parameter)).values() if parameter.notes else ():
                key = text if process.source(text) else text.partition("; ")[0]  # a note may follow it
                cited.append((("parameters", name, "table"), key))
        for number, table in enumerate(process.properties):
            cited += [(("properties", number), key) for key in table.source]
        if process.control.publication:
            cited.append((("control", "publication"), process.control.publication))
        for path, key in dict.fromkeys(cited):
            if process.source(key) is None:
                near = nearest(key, process.sources)
                advice = f"Did you mean '{near}'?" if near else "Add it there."
                message = f"the source {quoted(key)} is not under sources:. {advice}"
                yield self._warning("documentation", path, message)
        texts = [text for _, text in process.prose()]
        texts += [quantity.declared.description or "" for quantity in self.quantities]
        mentioned = fold(" ".join([*texts, process.control.notes or ""]))
        keys = {fold(key) for _, key in cited}
        for key in process.sources:
            is_included = ("sources", key) in process.location.files
            if not is_included and fold(key) not in keys and fold(key) not in mentioned:
                yield self._warning("unused", ("sources", key), f"source {quoted(key)} is cited nowhere.")

    def _gaps(self) -> Iterator[Finding]:
        process, metadata = self.process, self.process.metadata
        parts = {
            "summary": process.summary,
            "documentation.goal_and_scope": process.documentation.goal_and_scope,
            "documentation.boundary": process.documentation.boundary,
            "metadata.geography": metadata.geography or metadata.location,
            "sources": process.sources,
        }
        if missing := [key for key, value in parts.items() if not value]:
            yield self._warning("documentation", (), f"the documents will lack {listing(missing)}.")
        inputs = [q for q in self.quantities if not q.declared.formula and q.key != REFERENCE]
        switches = {name: p for name, p in process.parameters.items() if p.notes}
        citing = {name for name, p in switches.items() if len(dict(row_sources(p))) == len(p.choices)}
        citing |= {name for name, p in process.parameters.items() if p.lookup and p.lookup.switch in citing}
        lacking = {
            "source": [q for q in inputs if not q.declared.source and q.key not in citing],
            "description": [quantity for quantity in self.parameters if not quantity.declared.description],
        }
        for what, quantities in lacking.items():
            by_file: dict[str | None, list[_Quantity]] = {}  # its own, included files and tables
            for quantity in quantities:
                by_file.setdefault(process.location.problem(quantity.path, "").file, []).append(quantity)
            for group in by_file.values():
                shown = listing((quantity.shown for quantity in group), most=5)
                yield self._warning("documentation", group[0].path, f"no {what} is given for {shown}.")

    def _reviews(self) -> Iterator[Finding]:
        version = self.process.version
        covered = dict.fromkeys(review.version for review in self.process.control.reviews if review.version)
        if covered and not any(same_version(version, reviewed) for reviewed in covered):
            current = f"this is version {version}" if version else "this process states no version"
            message = f"{current}, but its reviews covered only version {listing(covered)}."
            yield self._warning("review", ("control", "reviews"), message)

    def _notices(self) -> Iterator[Finding]:
        for notice in self.result.notices:
            problem = placed(notice, self.process.location.file).problem
            if notice.topic == OPEN_POINTS:
                yield Finding("error", "open-point", problem)
            elif notice.problem in self.compiled.doubts:
                yield Finding("warning", "formula", problem)
            else:
                yield Finding("warning" if notice.weight is Weight.AMOUNT else "info", "notice", problem)

    def _identities(self) -> Iterator[Finding]:
        """No list has every substance, so an unknown name is no warning: there may be nothing to mend."""
        for exchange in self.compiled.exchanges:
            if (match := exchange.info.match) is None:
                continue
            flow = quoted(exchange.info.flow)
            if exchange.info.direction == "input" and self.result.values[exchange.key] < 0:
                message = f"{flow} is a negative amount from nature. Check its sign; a return is an output."
                yield self._warning("negative", exchange.path, message)
            if not (match.identified or exchange.info.is_declared):
                message = f"{flow} is unidentified: {match.question}"
                level: Level = "warning" if match.substance else "info"
                yield finding(self.process, level, "unidentified", exchange.path, message)
            elif match.caveat:
                yield finding(self.process, "info", "identity", exchange.path, f"{flow}: {match.caveat}")

    def _facts(self) -> Iterator[Finding]:
        process = self.process
        if (process.reference.resolved_kind, process.reference.direction) == ("waste", "output"):
            message = "the reference flow is a waste, but an output. A treatment needs direction: input."
            yield self._warning("direction", (REFERENCE,), message)
        if not process.check_units:
            message = "units are not checked (check_units: false): they are labels, and nothing is converted."
            yield finding(process, "info", "units", ("check_units",), message)
        yield finding(process, "info", "mass-balance", (), _mass_balance(self.result))


def _mass_balance(result: Result) -> str:
    """A sentence on the kilograms that go in and out, before allocation."""
    units = result.compiled.units
    kilogram = units.parse("kg")
    totals, others = {"input": 0.0, "output": 0.0}, 0
    for exchange in (e for e in result.compiled.exchanges if not e.info.avoided):
        unit = units.known(exchange.info.unit)
        if unit and unit.fits(kilogram):
            totals[exchange.info.direction] += unit.to(kilogram)(result.values[exchange.key])
        else:
            others += 1
    taken, given = totals["input"], totals["output"]
    message = f"mass balance: {rounded(taken)} kg in, {rounded(given)} kg out"
    if given:
        message += f", imbalance {(given - taken) / given:+.1%} of the outputs"
    if others:
        message += f"; {count(others, 'flow')} not given by mass"
    return f"{message}."
