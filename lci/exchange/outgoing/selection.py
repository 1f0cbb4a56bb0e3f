"""The processes of an export, with `--scenario`, `--each` and `--set` worked into their values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from lci.engine import (
    Calculator,
    CompiledProcess,
    Link,
    Overrides,
    System,
    as_calculator,
    compile_process,
    result_at,
)
from lci.engine.table_rows import with_needed_rows
from lci.engine.variants import SCENARIO, Variant, variants
from lci.errors import DataError, UsageError
from lci.model import Lookup, Process
from lci.model.fields import FrozenDict
from lci.notices import Notes, Notice, about_amounts, summed_up
from lci.numerals import exact
from lci.phrases import fold, listing, quoted

_SAME_ID = (
    "The export sets {} to another value than the file's, but keeps the process's id, so a database "
    "holds only one of the two. To have both, add a scenario with these values and use --each scenario."
)
_OF_SUPPLIERS = (
    "The scenario {} also sets parameters of suppliers, which are left out. Export with --upstream."
)
_NEEDS_THE_TABLE = (
    "The scenario {} was left out, as it needs a column of a table that the export sets in every row. "
    "Export without --scenario to keep it."
)


@dataclass(frozen=True)
class Values:
    """Which values to export: the scenario's, then each variant's, then the overrides."""

    overrides: Overrides
    scenario: str | None
    each: str | None


@dataclass
class Member:
    """One process of a package."""

    original: CompiledProcess
    notes: Notes
    values: dict[str, float] = field(default_factory=dict)  # those that are set in the original
    fixed: set[str] = field(default_factory=set)  # those that are set in every scenario too
    links: dict[str, Link] = field(default_factory=dict)  # by the key of the exchange
    is_linked: bool = False  # whether it is part of a system, which has settled all of its links
    scenario: str | None = None
    variant: str | None = None  # its label, if --each made it
    settled: frozenset[str] = frozenset()  # the parameters that make it that variant
    system_notices: list[Notice] = field(default_factory=list)  # on the links, if it heads a system

    def warnings(self) -> list[str]:
        """The doubts about its amounts, without their places, which mean nothing in another tool."""
        notices = result_at(self.original, self.values).notices if self.values else self.original.notices
        doubts = about_amounts([*notices, *self.system_notices])
        return list(dict.fromkeys(notice.problem.message for notice in doubts))

    @property
    def settings(self) -> dict[str, float]:
        """What was set, as the exported process has it."""
        return {name: self._exported.defaults[name] for name in self.values}

    def compiled(self) -> CompiledProcess:
        return self._exported

    @cached_property
    def _exported(self) -> CompiledProcess:
        """The process with the values as its own. Its scenarios still give what they gave."""
        if not self.values:
            return self.original
        process = self.original.process
        parameters = dict(process.parameters)
        totalled = {name for name in self.values if self.original.variables[name].is_totalled}
        for name, value in self.values.items():
            changes: dict[str, object] = {
                "value": value,
                "measured": None,
                "uncertainty": None,
                "lookup": None,
                "low": None,
                "high": None,
            }
            if name in totalled and (column := parameters[name].lookup):
                changes = {"lookup": Lookup(switch=column.switch, values=(value,) * len(column.values))}
            parameters[name] = parameters[name].model_copy(update=changes)
        scenarios = {}
        for title in process.scenarios:
            own = self.original.settings(scenario=title)
            if totalled - self.fixed - set(own):
                self.notes.loss(_NEEDS_THE_TABLE, quoted(title))
                continue
            before = self.original.evaluate(own)
            of_suppliers = {name: process.scenarios[title][name] for name in self.original.left_out_of(title)}
            values = {name: float(before[name]) for name in self.values} | own
            scenarios[title] = FrozenDict(
                {k: exact(v) for k, v in values.items() if k not in self.fixed} | of_suppliers
            )
        update = {"parameters": FrozenDict(parameters), "scenarios": FrozenDict(scenarios)}
        rows = {name: self.values[name] for name in self.settled}
        return compile_process(with_needed_rows(self.original, rows, update))


class Selection:
    """`members` by process id, and the subjects that were named: processes or linked systems."""

    def __init__(self, subjects: Iterable[Process | System], values: Values, tally: Notes) -> None:
        self.tally = tally
        self.members: dict[str, Member] = {}
        named = list(dict.fromkeys(map(as_calculator, subjects)))
        if not named:
            raise UsageError("there is no process to export.")
        self._variants = _with_variants(named, values)
        self.subjects = list(self._variants)
        for subject in self.subjects:
            self._pass_on(subject, subject.notices)
            for compiled in _members(subject).values():
                self._add(compiled)
            if isinstance(subject, System):
                self._add_links(subject)
            for name in (name for name in subject.process.scenarios if subject.left_out_of(name)):
                self.members[subject.process.uuid].notes.amount(_OF_SUPPLIERS, quoted(name))
        self._apply(values.overrides, values.scenario)
        processes = [member.original.process for member in self.members.values()]
        # What a flow's `provider` may say. An id goes before a handle, and that before a name.
        self.by_name = {fold(getattr(p, key)): p for key in ("name", "handle", "uuid") for p in processes}

    def _pass_on(self, subject: Calculator, notices: Iterable[Notice]) -> None:
        """The engine's notices, but for one that a database gives by the hundred: `_add` sums that up."""
        summed = {n for handle, member in _members(subject).items() for n in member.shares.notices(handle)}
        self.tally.add(notice for notice in notices if notice not in summed)

    def _add(self, compiled: CompiledProcess) -> None:
        process, shares = compiled.process, compiled.shares
        if process.uuid not in self.members:
            notes = self.tally.about(process.handle, process.location.file)
            self.members[process.uuid] = Member(compiled, notes)
            if len(shares.products) > 1 and not shares.method:
                notes.advice(
                    "The reference product carries everything, as no allocation method is named. To give "
                    "the co-products a share, add one under allocation:."
                )
        first = self.members[process.uuid].original.process
        if first is not process and first.model_dump() != process.model_dump():
            names = " and ".join(str(p.location.file or p.handle) for p in (first, process))
            raise DataError(
                f"{names} have the same id, so one would replace the other in the package. "
                "Give one another name or id."
            )

    def _add_links(self, system: System) -> None:
        of_members = {notice for member in system.members.values() for notice in member.notices}
        own = summed_up(notice for notice in system.notices if notice not in of_members)
        self.members[system.process.uuid].system_notices += own
        for member in system.members.values():
            self.members[member.process.uuid].is_linked = True
        for link in system.links:
            self._add_link(link)

    def _add_link(self, link: Link) -> None:
        consumer = link.consumer.process
        first = self.members[consumer.uuid].links.setdefault(link.exchange.key, link).provider.process
        if first.uuid != link.provider.process.uuid:
            raise DataError(
                f"{consumer.handle} takes '{link.exchange.info.flow}' from {first.handle} in one system and "
                f"from {link.provider.process.handle} in another. Export them apart, or name its provider."
            )

    def _apply(self, overrides: Overrides, scenario: str | None) -> None:
        """Each override and the scenario go to every subject that has them; one at least must."""
        takers = {name: {s for s in self.subjects if _has_parameter(s, name)} for name in overrides}
        with_scenario = {s for s in self.subjects if fold(scenario or "") in map(fold, s.process.scenarios)}
        for subject in self.subjects:
            member, variant = self.members[subject.process.uuid], self._variants[subject]
            # What no subject has goes to each, whose error then says what it does have.
            own = {name: value for name, value in overrides.items() if subject in (takers[name] or [subject])}
            if scenario is not None and subject in (with_scenario or [subject]):
                member.scenario = subject.scenario_name(scenario)
            elif scenario is not None:
                member.notes.loss(
                    f"The default values were exported, as there is no scenario '{scenario}'. Add it if "
                    "other values should apply."
                )
            if variant:
                member.variant, member.settled = variant.label, variant.settled
            of_variant = variant.values if variant else {}
            fixed = of_variant | subject.settings(own)
            settings = subject.settings(None, member.scenario) | fixed
            if settings or isinstance(subject, System):
                self._pass_on(subject, result_at(subject, settings).notices)
            for key, value in settings.items():
                for owner, name in _owners(subject, key):
                    self._set(owner, name, value, is_fixed=key in fixed)
                    if value != owner.defaults[name] and of_variant.get(key) != value:
                        self.members[owner.process.uuid].notes.amount(_SAME_ID, name)

    def _set(self, owner: CompiledProcess, name: str, value: float, *, is_fixed: bool) -> None:
        process = owner.process
        member = self.members[process.uuid]
        if member.values.setdefault(name, value) != value:
            raise UsageError(f"{process.handle}.{name} is given two values, but a package holds one.")
        if is_fixed:
            member.fixed.add(name)
        if process.parameters[name].distribution:
            member.notes.loss(
                "The value that you set for {} is exported without uncertainty. Enter a distribution in "
                "the other tool if you need one.",
                name,
            )


def _with_variants(named: list[Calculator], values: Values) -> dict[Calculator, Variant | None]:
    """The subjects to export: the variants of each that has some, and the others as they are."""
    if values.each is None:
        return dict.fromkeys(named)
    subjects: dict[Calculator, Variant | None] = {}
    families = variants([s.process for s in named], values.each, values.overrides, values.scenario)
    for subject, family in zip(named, families, strict=True):
        if not family:
            subjects[subject] = None
        elif isinstance(subject, System):
            _check_common_providers(subject, family)
            subjects |= {variant.in_place_of(subject): variant for variant in family}
        else:
            subjects |= {variant.compiled: variant for variant in family}
    return subjects


def _check_common_providers(system: System, family: list[Variant]) -> None:
    """All variants have the system's providers, so none of those may depend on the variant."""
    for scenario in (variant.choice for variant in family if variant.subject == SCENARIO):
        if names := listing(system.top.left_out_of(scenario)):
            raise UsageError(
                f"the scenario {quoted(scenario)} sets {names}, and a package holds one of each provider. "
                "Export without --each, where it stays live in openLCA, or add --rollup."
            )
    for name in dict.fromkeys(name for variant in family for name in variant.chosen):
        if others := [owner.process.handle for owner, _ in _owners(system, name)[1:]]:
            raise UsageError(
                f"--each varies {name}, which is shared with {listing(others)}, and a package holds one "
                "of each provider. Export without --each: a scenario that sets it stays live in openLCA."
            )
    for link in system.links:
        if len(family) > 1 and link.provider is system.top and link.consumer is not system.top:
            raise UsageError(
                f"--each varies {system.process.handle}, which supplies its own provider "
                f"{link.consumer.process.handle}, and a package holds one of each provider. "
                "Export without --each, and choose one case with --set or --scenario."
            )


def _members(subject: Calculator) -> Mapping[str, CompiledProcess]:
    if isinstance(subject, System):
        return subject.members
    assert isinstance(subject, CompiledProcess)
    return {subject.process.handle: subject}


def _has_parameter(subject: Calculator, name: str) -> bool:
    try:
        subject.variable(name)
    except UsageError:  # a computed one counts, so that setting it is refused
        return compile_process(subject.process).parameter_name(name) is not None
    return True


def _owners(subject: Calculator, key: str) -> list[tuple[CompiledProcess, str]]:
    """The processes behind a variable, each with its own name for it. Only a shared one has several."""
    members = _members(subject)
    owners = subject.variables[key].owners or [(subject.process.handle, key)]
    if outside := [handle for handle, _ in owners if handle not in members]:
        raise UsageError(
            f"{key} belongs to a package, whose processes are not exported. Add --rollup, or bring that one "
            f"into your folder with 'lci import PACKAGE --match {outside[0]}'."
        )
    return [(members[handle], own) for handle, own in owners]
