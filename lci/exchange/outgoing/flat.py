"""A process in the terms that all formats share: plain parameters, and exchanges of identified flows."""

from __future__ import annotations

import uuid
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from lci.drafts.names import Names, legal_name
from lci.drafts.scaling import scaled
from lci.engine import Exchange, Step
from lci.engine.steps import IS_SET
from lci.exchange.outgoing.identities import Identities, Identity
from lci.exchange.outgoing.selection import Member
from lci.exchange.outgoing.shared import SharedNames, marked
from lci.exchange.unit_groups import GroupUnit
from lci.formula import LCI, Name, Node, Number, call, evaluate, names, substitute, to_text
from lci.model import REFERENCE, Parameter, Process, Uncertainty, derived_id
from lci.numerals import exact, rounded
from lci.phrases import fold, quoted
from lci.plain_data import Data

_HIGHEST_NUMBER = 2**30  # leaves openLCA room to count on within 32 bits

Shares = Mapping[tuple[str, str | None], Node]  # by the keys of the product and, if causal, of the flow


@dataclass
class FlatParameter:
    name: str
    full_name: str
    value: float
    tree: Node | None
    _: KW_ONLY
    unit: str | None = None
    description: str = ""
    uncertainty: Data = field(default_factory=dict)
    min: float | None = None
    max: float | None = None
    shared: bool = False  # then its name means the same in every process, and its tree names only such


@dataclass
class FlatExchange:
    """`value` and `tree` are in the process's own unit. Times `scale`, they are in `unit`."""

    exchange: Exchange
    number: int
    identity: Identity
    unit: GroupUnit
    scale: float
    value: float
    tree: Node | None
    provider: Process | None

    @property
    def uncertainty(self) -> Data:
        """In `unit`. A formula has none: openLCA would draw in place of calculating."""
        return {} if self.tree else scaled(_as_data(self.exchange.flow.uncertainty), self.scale)

    @property
    def stands_as_input(self) -> bool:
        """In openLCA and ILCD, where a credit stands on the other side."""
        return (self.exchange.info.direction == "input") != self.exchange.info.avoided


class FlatProcess:
    """All trees are unit-free, and use the names of `parameters` alone."""

    def __init__(
        self,
        member: Member,
        identities: Identities,
        named: Mapping[str, Process],
        name_length: int,
        shared_names: SharedNames | None,
    ) -> None:
        self.compiled = member.compiled()
        self.process = self.compiled.process
        self.metadata = self.compiled.metadata_at(self.compiled.defaults)
        self.is_system_process = bool(self.process.origin and self.process.origin.system_process)
        self.settings = member.settings
        self.scenario = member.scenario
        self.variant = member.variant
        self.is_linked = member.is_linked
        self.warnings = member.warnings()
        self.notes = notes = member.notes
        self.parameters: list[FlatParameter] = []
        self.by_key: dict[str, FlatParameter] = {}  # those that stand for a step
        self.values: dict[str, float] = {}
        self._totals: dict[str, Name] = {}
        self._exchanges = {exchange.key: exchange for exchange in self.compiled.exchanges}
        declared = self.process.parameters
        shared = shared_names.of(self.compiled) if shared_names else {}
        taken = {name.lower() for name in shared.values()}
        fitting = {
            key: key for key in declared if _fits(key, name_length) and key.lower() not in taken
        } | shared
        self._names = Names(fitting.values(), name_length)
        self._full_names = Names(declared)
        for key, parameter in declared.items():
            name = fitting.get(key) or self._names.new(_exportable(key))
            self._declare(key, name, parameter, is_shared=key in shared)
        for step in self.compiled.steps.values():
            if step.key in declared and step.tree:
                self.by_key[step.key].tree = self.renamed(step.tree)
        self.shares = self._shares()
        trees = {key: self.tree(key) for key in self._exchanges}  # naming some flows, as formulas use them
        numbers = _numbers(self.compiled.exchanges)
        self.exchanges: list[FlatExchange] = []
        for key, exchange in self._exchanges.items():
            link = member.links.get(key)
            source = (link.provider, link.product) if link else (self.compiled, exchange)
            measured = identities.of(*source, notes)
            is_plain = not (exchange.flow.id or exchange.flow.folder)  # it then means whatever has its name
            is_namesake = link and is_plain and fold(link.product.info.name) == fold(exchange.info.name)
            if link and link.product.info.id != exchange.info.id and not is_namesake:
                notes.advice(
                    "The provider's own flow was exported in place of {}, as a link needs the same flow "
                    "at both ends. Look for the provider's name for it in the other tool.",
                    quoted(exchange.info.flow),
                )
            self.exchanges.append(
                FlatExchange(
                    exchange=exchange,
                    number=numbers[key],
                    identity=measured.identity,
                    unit=measured.unit,
                    scale=measured.scale * (link.scale if link else 1.0),
                    value=self.compiled.defaults[key],
                    tree=Name(self.by_key[key].name) if key in self.by_key else trees[key],
                    provider=link.provider.process if link else _named_provider(exchange, named),
                )
            )

    @property
    def reference(self) -> FlatExchange:
        return next(flat for flat in self.exchanges if flat.exchange.info.is_reference)

    @property
    def products(self) -> list[FlatExchange]:
        return [flat for flat in self.exchanges if flat.exchange.is_product]

    def exchange(self, key: str) -> FlatExchange:
        return next(flat for flat in self.exchanges if flat.exchange.key == key)

    def by_flow(self, shares: Shares) -> Shares:
        """Shares with one for each product flow, under its first row, however many rows it has."""
        firsts = {flat.identity.id: flat.exchange.key for flat in reversed(self.products)}
        first_of = {flat.exchange.key: firsts[flat.identity.id] for flat in self.products}
        summed: dict[tuple[str, str | None], Node] = {}
        for (product, flow), tree in shares.items():
            key = (first_of[product], flow)
            summed[key] = call("+", summed[key], tree) if key in summed else tree
        return summed

    def scenarios(self) -> dict[str, dict[str, float]]:
        return {
            title: self.exported_values(self.compiled.settings(scenario=title))
            for title in self.process.scenarios
        }

    def exported_values(self, settings: Mapping[str, float]) -> dict[str, float]:
        """Settings by their exported names, with the flag of each column that a total takes."""
        flags = (self._totals.get(key + IS_SET) for key in settings)
        return {self.by_key[key].name: v for key, v in settings.items()} | {f.name: 1.0 for f in flags if f}

    def tree(self, key: str) -> Node | None:
        tree = self.compiled.steps[key].tree
        return tree and self.renamed(tree)

    def renamed(self, tree: Node) -> Node:
        return substitute(tree, self._leaf)

    def add(self, wanted: str, tree: Node, unit: str | None, description: str) -> Name:
        """A further calculated parameter."""
        return Name(self._add(wanted, float(evaluate(tree, self.values)), tree, unit, description).name)

    def add_shared(self, wanted: str, tree: Node, description: str) -> Name:
        """A further calculated parameter for all processes, from a tree that names only shared ones."""
        name = marked(wanted, to_text(tree, LCI))
        if name not in self.values:
            self.values[name] = value = float(evaluate(tree, self.values))
            self.parameters.append(
                FlatParameter(name, name, value, tree, description=description, shared=True)
            )
        return Name(name)

    def _add(
        self, wanted: str, value: float, tree: Node | None, unit: str | None, text: str
    ) -> FlatParameter:
        full_name = self._full_names.new(_exportable(wanted)[:40].rstrip("_"))
        parameter = FlatParameter(
            self._names.new(full_name), full_name, value, tree, unit=unit, description=text
        )
        self.parameters.append(parameter)
        self.values[parameter.name] = value
        return parameter

    def _declare(self, key: str, name: str, parameter: Parameter, *, is_shared: bool) -> None:
        self.values[name] = self.compiled.defaults[key]
        self.by_key[key] = FlatParameter(
            name,
            key,
            self.values[name],
            None,
            unit=parameter.unit,
            description=_described(parameter),
            uncertainty=_as_data(parameter.distribution),
            min=parameter.min,
            max=parameter.max,
            shared=is_shared,
        )
        self.parameters.append(self.by_key[key])
        if parameter.shared and not is_shared:
            self.notes.loss(
                "The format cannot share parameters, so each process has its own copy of {}. When you "
                "change a value, change every copy.",
                key,
            )

    def _leaf(self, key: str) -> Node:
        """No format lets a formula name an exchange, so such an amount becomes a parameter."""
        if key in self._exchanges and key not in self.by_key:
            flow = self._exchanges[key].flow
            wanted = "reference_flow" if key == REFERENCE else f"amount_of_{flow.name}"
            value, text = self.compiled.defaults[key], f"Amount of {flow.name}."
            self.by_key[key] = self._add(wanted, value, self.tree(key), flow.unit, text)
            self.by_key[key].uncertainty = _as_data(flow.uncertainty)
        if key in self.by_key:
            return Name(self.by_key[key].name)
        if self.compiled.steps[key].is_for_totals:
            return self._for_totals(self.compiled.steps[key])
        tree = self.tree(key)
        assert tree is not None
        return tree

    def _for_totals(self, step: Step) -> Name:
        """A parameter for a total over a table's rows, or for the flag of one of its columns."""
        if step.key not in self._totals:
            column = step.key.removesuffix(IS_SET)
            if step.tree:
                tree, wanted = self.renamed(step.tree), step.key.replace(" ", "_")
                text, used = f"A total over the rows of {step.over}.", names(tree)
            else:
                tree, wanted = Number(0), f"{column}_in_every_row"
                text, used = f"Set to 1 to give {column} its value in every row.", (self.by_key[column].name,)
            shared = {parameter.name for parameter in self.parameters if parameter.shared}
            is_shared = shared.issuperset(used)
            self._totals[step.key] = (
                self.add_shared(wanted, tree, text) if is_shared else self.add(wanted, tree, None, text)
            )
            if not step.tree:
                self.parameters[-1].tree = None
        return self._totals[step.key]

    def _shares(self) -> Shares:
        """The factors of the named method."""
        shares = self.compiled.shares
        flows = (
            [e for e in self.compiled.exchanges if not e.is_product] if shares.method == "causal" else [None]
        )
        return {
            (product.key, flow.key if flow else None): self._leaf(key)
            for product in shares.products
            for flow in flows
            if (key := shares.key(product, flow))
        }


def _as_data(spread: Uncertainty | None) -> Data:
    return spread.model_dump(exclude_none=True) if spread else {}


def _named_provider(exchange: Exchange, named: Mapping[str, Process]) -> Process | None:
    """The process of the package that an unlinked flow names, if that has the same flow."""
    provider = named.get(fold(exchange.flow.provider or ""))
    supplied = (flow.uuid for _, _, flow in provider.flows()) if provider else ()
    return provider if exchange.info.id in supplied else None


def _exportable(name: str) -> str:
    """openLCA's ILCD import skips parameters with its own prefix."""
    name = legal_name(name)
    return f"p_{name}" if name.lower().startswith("temp_olca_param") else name


def _fits(name: str, length: int) -> bool:
    return len(name) <= length and name[0].isalpha() and not name.lower().startswith("temp_olca_param")


def _described(parameter: Parameter) -> str:
    lines = [parameter.description or ""]
    if parameter.choices:
        lines.append(
            f"Choices: {', '.join(f'{exact(v)} = {name}' for name, v in parameter.choices.items())}."
        )
    if measured := parameter.measured:
        lines.append(f"Mean of {len(measured.values)} replicates, SD {rounded(measured.sd)}.")
    if parameter.source:
        lines.append(f"Source: {'; '.join(parameter.source)}.")
    return " ".join(filter(None, lines))


def _numbers(exchanges: tuple[Exchange, ...]) -> dict[str, int]:
    """An id for each exchange that depends on its flow and side, and not on the flows around it."""
    kept = {
        e.flow.origin.exchange: e.key for e in reversed(exchanges) if e.flow.origin and e.flow.origin.exchange
    }
    numbers = {key: number for number, key in kept.items() if 0 < number < 2**31}
    taken = set(numbers.values())
    for exchange in exchanges:
        info, repeat = exchange.info, 0
        while exchange.key not in numbers:
            seed = derived_id("exchange", info.id, info.direction, str(info.avoided), str(repeat))
            number, repeat = uuid.UUID(seed).int % _HIGHEST_NUMBER + 1, repeat + 1
            if number not in taken:
                numbers[exchange.key] = number
                taken.add(number)
    return numbers
