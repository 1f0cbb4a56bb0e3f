"""A process as linking sees it: plain data that a cache can hold, and a way to load the rest."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lci.engine.compiled import CompiledProcess
from lci.engine.compiler import compile_process, open_points
from lci.engine.flows import FlowInfo
from lci.errors import DataError
from lci.formula import Array
from lci.model import REFERENCE, Direction, Kind, Process, split_folder
from lci.notices import Notice
from lci.units import UnitSystem

_BUILT_IN = UnitSystem()


class Port(NamedTuple):
    """A flow as a process takes or gives it, without its amount.

    Processes that do so alike have equal ports.
    """

    flow: str
    id: str
    category: str | None
    kind: Kind
    unit: str
    direction: Direction
    is_reference: bool
    avoided: bool
    cas: str | None
    has_own_id: bool
    provider: str | None
    units: UnitSystem | None = None  # where its process has units of its own

    @property
    def name(self) -> str:
        return split_folder(self.flow)[0]

    @property
    def maker_side(self) -> Direction:
        """The side on which its provider has it: a waste is an input to its treatment."""
        return "output" if self.kind == "product" else "input"

    def info(self, location: str = "") -> FlowInfo:
        return FlowInfo(*self[:8], self.units or _BUILT_IN, self.cas, self.has_own_id, location)


@dataclass(eq=False, repr=False, kw_only=True)
class Member:
    """One process at its default values. Only a run that changes it, or an export, needs `compiled`."""

    handle: str
    name: str
    uuid: str
    location: str
    ports: Sequence[Port]  # in the order of the compiled process's exchanges
    products: Sequence[int]  # the places of the products among them, the reference first
    amounts: Array = field(default_factory=lambda: np.empty(0))  # of each port, before allocation
    method: str | None = None
    # Under a method, each product's share: one number, or one for each port if it is causal.
    shares: Sequence[Sequence[float]] = ()
    tables: Sequence[str] = ()  # the methods for which it has factors or prices
    parameters: dict[str, tuple[float, str | None]] = field(default_factory=dict)  # each with its unit
    notices: Sequence[Notice] = ()
    is_uncertain: bool = False
    has_ranges: bool = False  # whether a parameter has low or high
    is_live: bool = True  # whether it must be loaded to be linked: the fields above do not say all
    load: Callable[[], Process]
    files: Sequence[Path] = ()  # its own first
    package: Path | None = None
    source: Hashable = None  # the same for one file or data set, however often it is read

    @staticmethod
    def outline(process: Process) -> Member:
        """Its names and flows, which need no compiling."""
        ports = _ports(process, None)
        made = [place for place, port in enumerate(ports) if _is_product(port)]
        member = Member(
            handle=process.handle,
            name=process.name,
            uuid=process.uuid,
            location=(process.metadata.location or "").replace("|", "/"),  # which parts those of a total
            ports=ports,
            products=sorted(made, key=lambda place: not ports[place].is_reference),
            tables=_tables(process),
            load=lambda: process,
            source=id(process),
        )
        return member.in_files(process.location.files_read) if process.location.file else member

    @staticmethod
    def summary(process: Process, *, is_checked: bool = False) -> Member:
        """All that linking needs. A process with a mistake stays an outline, and raises it when it is linked.

        A list of fixed amounts that `is_checked` already, as a package's are, is not compiled.
        """
        member = Member.outline(process)
        flows = [flow for _, _, flow in process.flows()]
        has_formulas = process.parameters or process.allocation.method or any(f.formula for f in flows)
        if is_checked and not (has_formulas or process.units or process.constraints):
            member.amounts = np.array([flow.amount for flow in flows])
            member.notices = open_points(process)
            member.is_uncertain, member.is_live = any(flow.uncertainty for flow in flows), False
            return member
        try:
            return member.completed()
        except DataError:
            return member

    def in_files(self, files: Sequence[Path]) -> Member:
        self.files, self.source = files, (os.path.realpath(files[0]), self.uuid)
        return self

    @cached_property
    def compiled(self) -> CompiledProcess:
        return compile_process(self.load())

    @property
    def reference(self) -> Port:
        return self.ports[self.products[0]]

    def completed(self) -> Member:
        """Fills in the rest from the compiled process, and returns itself."""
        compiled = self.compiled
        process, shares, values = compiled.process, compiled.shares, compiled.defaults
        has_own_units = bool(process.units or compiled.units.literal)
        if has_own_units:
            self.ports = _ports(process, compiled.units)
        self.amounts = np.array([values[exchange.key] for exchange in compiled.exchanges])
        self.method = shares.method
        if shares.method:
            flows = compiled.exchanges if shares.method == "causal" else [None]
            self.shares = [
                [values.get(shares.key(product, flow) or "", 0.0) for flow in flows]
                for product in shares.products
            ]
        self.parameters = {name: (values[name], own.unit) for name, own in process.parameters.items()}
        if not self.package:  # whose notices hold those of its import too
            self.notices = [n for n in compiled.notices if n not in shares.notices(process.handle)]
        variables = compiled.variables.values()
        self.is_uncertain = any(variable.distribution for variable in variables)
        self.has_ranges = any(variable.has_range for variable in variables)
        is_shared = any(parameter.shared for parameter in process.parameters.values())
        self.is_live = has_own_units or is_shared or bool(compiled.value_notices([{}]))
        return self


def _ports(process: Process, units: UnitSystem | None) -> list[Port]:
    return [
        Port(
            flow.flow,
            flow.uuid,
            flow.folder,
            flow.resolved_kind,
            flow.unit,
            direction,
            path == (REFERENCE,),
            flow.avoided,
            flow.cas,
            flow.id is not None,
            flow.provider,
            units,
        )
        for path, direction, flow in process.flows()
    ]


def _is_product(port: Port) -> bool:
    is_made = port.kind != "elementary" and port.direction == port.maker_side and not port.avoided
    return is_made or port.is_reference


def _tables(process: Process) -> list[str]:
    allocation = process.allocation
    tables = [name for name in ("factors", "physical", "economic", "price") if getattr(allocation, name)]
    tables += ["economic"] if allocation.price else []
    return tables + (["causal"] if any(flow.causal for _, _, flow in process.flows()) else [])
