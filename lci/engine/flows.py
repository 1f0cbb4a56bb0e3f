"""The rows of an inventory, and finding one by name."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from lci.engine.doubts.bases import mixed_units, supplied_per
from lci.errors import DataError, FlowLookupError, UsageError
from lci.formula import Value
from lci.model import Direction, Flow, KeyPath, Kind, split_folder
from lci.phrases import fold, listing, quoted, suggest
from lci.units import UnitSystem

if TYPE_CHECKING:
    from lci.substances import Compartment, Match, WrittenFlow

FlowKey = str | tuple[str, Direction]


@dataclass(frozen=True)
class FlowInfo:
    """A flow on one side of an inventory. `flow` is its name as written, with any [folder]."""

    flow: str
    id: str
    category: str | None
    kind: Kind
    unit: str
    direction: Direction
    is_reference: bool = False
    avoided: bool = False
    units: UnitSystem = field(default_factory=UnitSystem, compare=False, repr=False)
    cas: str | None = field(default=None, compare=False, repr=False)
    has_own_id: bool = field(default=False, compare=False, repr=False)
    location: str = field(default="", repr=False)  # its process's; of a total, those of its parts joined by |
    is_score: ClassVar[bool] = False

    @property
    def name(self) -> str:
        return split_folder(self.flow)[0]

    @property
    def tracked(self) -> bool:
        return self.kind != "elementary"

    @property
    def is_product(self) -> bool:
        """Whether this is something that the process is run for: a product made, or a waste treated."""
        is_made = (self.kind, self.direction) in (("product", "output"), ("waste", "input"))
        return (is_made and not self.avoided) or self.is_reference

    @property
    def role(self) -> str:
        """Its kind, as a table shows it: also `reference`, or `avoided product`."""
        return "reference" if self.is_reference else f"avoided {self.kind}" if self.avoided else self.kind

    @property
    def with_folder(self) -> str:
        if self.category and self.category != split_folder(self.flow)[1]:
            return f"{self.flow} [{self.category}]"
        return self.flow

    @property
    def written(self) -> WrittenFlow:
        """What the resolver is told of the flow."""
        from lci.substances import WrittenFlow

        return WrittenFlow(
            self.flow,
            self.category,
            is_input=self.direction == "input",
            cas=self.cas,
            id=self.id if self.has_own_id else None,
            basis=self.basis,
            tracked=self.tracked,
        )

    @property
    def basis(self) -> str | None:
        try:
            return next(iter(self.units.parse(self.unit).bases), None)
        except DataError:
            return None  # a free-text label

    @property
    def is_declared(self) -> bool:
        """Whether this is a footprint: a release in CO2e, which someone has characterised already."""
        if self.tracked or self.direction != "output" or self.basis != "CO2e":
            return False
        match = self.match
        return match is not None and not (
            match.substance and match.substance.name == "Carbon dioxide, biogenic"
        )

    @property
    def match(self) -> Match | None:
        """The substance and compartment of an elementary flow, as far as they are known."""
        if self.tracked or self.is_score:
            return None
        from lci.substances import identify

        return identify(self.written)

    @property
    def key(self) -> Hashable:
        """What two flows share if they are one, and so are added up in a linked total.

        That is the substance and compartment where they are certain, unless the flow has an id of its own.
        Otherwise it is the id, with what that leaves out: a derived id is the same for CO and Co.
        """
        match = self.match
        if self.is_declared:
            return self.id, "declared"
        if match is None or match.substance is None:
            return self.id
        if match.identified and not match.is_proxy:
            listed = match.listed("fedefl") if self.has_own_id else None
            if not self.has_own_id or (listed and listed.id == self.id):
                return match.substance.pool, match.compartment, match.factor, match.kind
        return self.id, match.substance.name, match.factor, match.obstacle

    def scale_to(self, other: FlowInfo) -> float:
        """The factor from this flow's amount to the other's: between their units, and a product's bases.

        Two processes may define one unit differently.
        """
        if self.unit == other.unit and self.flow == other.flow and self.units is other.units:
            return 1.0
        if self.unit == other.unit and not (self.units.known(self.unit) and other.units.known(self.unit)):
            return 1.0  # the same free-text label
        scale = self.units.parse(self.unit).to(other.units.parse(other.unit)).scale
        return scale * self._across_bases(other)[0]

    def doubt_about(self, other: FlowInfo) -> str | None:
        """What is doubtful about a conversion that `scale_to` has made."""
        if self.unit == other.unit and (self.flow == other.flow or not self.units.known(self.unit)):
            return None
        return self._across_bases(other)[1]

    def _across_bases(self, other: FlowInfo) -> tuple[float, str | None]:
        """The resolver converts the basis of an elementary flow, so that is left as it is."""
        if self.unit == other.unit and self.flow == other.flow:
            return 1.0, None
        ours, theirs = self.units.parse(self.unit), other.units.parse(other.unit)
        if self.tracked:
            return supplied_per(ours, self.name, theirs, other.name)
        return 1.0, mixed_units(ours, theirs)


@dataclass(frozen=True)
class Exchange:
    """One flow as its process file has it. `key` names its amount, before allocation, among the steps."""

    key: str
    path: KeyPath
    flow: Flow
    info: FlowInfo

    @property
    def allocated_key(self) -> str:
        """The step that holds the reference product's share of it, under an allocation method."""
        return f"allocated {self.key}"

    @property
    def is_product(self) -> bool:
        return self.info.is_product

    @property
    def needs_provider(self) -> bool:
        return self.info.tracked and not self.is_product


def main_rows(flows: Sequence[FlowInfo], amounts: Sequence[Value], most: int = 10) -> list[int]:
    """The largest releases of greenhouse gases and criteria pollutants, or else of anything, by mass."""
    masses: dict[int, tuple[bool, float]] = {}
    for row, flow in enumerate(flows):
        unit = flow.units.known(flow.unit)
        if (
            flow.direction == "output"
            and (match := flow.match)
            and unit
            and unit.fits(flow.units.parse("kg"))
        ):
            is_main = not match.groups.isdisjoint(("greenhouse gas", "criteria pollutant"))
            masses[row] = is_main, abs(float(amounts[row]) * unit.size)
    rows = [row for row, (is_main, _) in masses.items() if is_main] or list(masses) or range(len(flows))
    return sorted(rows, key=lambda row: -masses.get(row, (False, 0.0))[1])[:most]


class FlowIndex:
    """Look-up by name, name with folder, label or id; `(name, "input")` picks a side.

    Any name of a substance finds all its flows in one compartment, however they are spelt.
    """

    def __init__(self, flows: Sequence[FlowInfo]) -> None:
        self.flows = flows
        self._found: dict[tuple[str, Direction | None], list[tuple[int, float]]] = {}

    @cached_property
    def _rows(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for row, flow in enumerate(self.flows):
            for key in {fold(text) for text in _names(flow)}:
                rows.setdefault(key, []).append(row)
        return rows

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """A different label for each row: its name, and as much more as it takes to tell it apart."""
        labels = [flow.flow for flow in self.flows]
        for row in _repeated(labels):
            labels[row] = self.flows[row].with_folder
        for row in _repeated(labels):
            flow = self.flows[row]
            if flow.avoided:
                labels[row] += " (avoided)"
            elif len({self.flows[other].direction for other in self._rows[fold(flow.with_folder)]}) > 1:
                labels[row] += f" ({flow.direction})"
        seen: Counter[tuple[str, str]] = Counter()
        for row in _repeated(labels):
            seen[key := _spelling(labels[row])] += 1
            labels[row] += f" ({seen[key]})"
        return tuple(labels)

    def __contains__(self, name: str) -> bool:
        if fold(name) in self._rows:
            return True
        rows = self._meant(name, None)
        return bool(rows) and not self._is_other_mass(name, rows[0])

    def find(self, key: FlowKey) -> list[tuple[int, float]]:
        """The rows of one flow on one side, each with its factor to the unit of the first."""
        name, side = key if isinstance(key, tuple) else (key, None)
        if not isinstance(name, str):
            raise UsageError(
                f"found {quoted(name)} where a flow's name belongs. To go through all, use .flows."
            )
        if (name, side) not in self._found:
            self._found[name, side] = self._summed(name, side)
        return self._found[name, side]

    def _summed(self, name: str, side: Direction | None) -> list[tuple[int, float]]:
        rows = self._meant(name, side)
        if not rows:
            known = dict.fromkeys(flow.name for flow in self.flows if side in (None, flow.direction))
            raise FlowLookupError(
                f"there is no {side or 'flow'} {quoted(name)}.{suggest(name, known, 'flows')}"
            )
        if self._is_other_mass(name, rows[0]):
            raise FlowLookupError(
                f"{quoted(name)} is given only as the mass of one of its elements. "
                f"For that, ask for {quoted(self.labels[rows[0]])}."
            )
        flows = [self.flows[row] for row in rows]
        if len({(_substance(flow) or flow.key, flow.direction, flow.avoided) for flow in flows}) > 1:
            raise self._ambiguous(name, rows)
        try:
            return [
                (row, flow.scale_to(flows[0]) * _factor(flow) / _factor(flows[0]))
                for row, flow in zip(rows, flows, strict=True)
            ]
        except DataError as error:
            raise FlowLookupError(f"{quoted(name)} occurs in units that cannot be summed: {error}") from None

    def _meant(self, name: str, side: Direction | None) -> list[int]:
        """The rows that are called `name`, and then the others of their substance and compartment."""
        called = self._called(name, side)
        if not called and side is None and (labelled := self.labelled(name)):
            return labelled
        flows = [self.flows[row] for row in called]
        is_one_with_id = len({flow.id for flow in flows}) == 1 and flows[0].has_own_id
        is_kind = any(flow.match and flow.match.kind for flow in flows)
        if flows and (
            is_one_with_id or is_kind or fold(name) == flows[0].id or not any(map(_substance, flows))
        ):
            return called
        on_side = (row for row, flow in enumerate(self.flows) if side in (None, flow.direction))
        substances = {row: substance for row in on_side if (substance := _substance(self.flows[row]))}
        wanted = {substances[row] for row in called if row in substances}
        if substances and not (wanted and split_folder(name)[1]):
            wanted |= _spelt_otherwise(name, set(substances.values()))
        rows = called + [row for row in substances if substances[row] in wanted and row not in called]
        return sorted(rows, key=lambda row: (row not in called, _factor(self.flows[row])))

    def _is_other_mass(self, name: str, row: int) -> bool:
        """A sum is in its first row's terms, and N2O-N must not answer for N2O."""
        return _factor(self.flows[row]) != 1 and row not in (*self._called(name, None), *self.labelled(name))

    def _ambiguous(self, name: str, rows: Sequence[int]) -> FlowLookupError:
        """The error for a name that means several flows, with what to write for each."""
        flows = [self.flows[row] for row in rows]
        ids = Counter(flow.id for flow in flows)
        options = []
        for row, flow in zip(rows, flows, strict=True):
            label = flow.with_folder if self.labels[row] == flow.flow else self.labels[row]
            options.append(f"the {flow.direction} '{label}'" + (f" ({flow.id})" if ids[flow.id] == 1 else ""))
        advice = "Write one of these."
        if len({flow.direction for flow in flows}) > 1:
            advice += f' In Python, ("{name}", "{flows[0].direction}") also picks a side.'
        return FlowLookupError(f"{quoted(name)} could be {listing(options, 'or')}. {advice}")

    def labelled(self, label: str) -> list[int]:
        """The row with this one of `labels`, if there is one."""
        return [row for row, own in enumerate(self.labels) if _spelling(own) == _spelling(label)]

    def _called(self, name: str, side: Direction | None) -> list[int]:
        rows = [row for row in self._rows.get(fold(name), ()) if side in (None, self.flows[row].direction)]
        in_case = [row for row in rows if _spelling(name) in map(_spelling, _names(self.flows[row]))]
        return in_case or [row for row in rows if not _is_other_formula(name, self.flows[row])]

    def total(self, key: FlowKey, amounts: Sequence[Value]) -> Any:
        """One flow's amount, with its repeats summed."""
        (first, _), *repeats = self.find(key)
        return sum((amounts[row] * scale for row, scale in repeats), amounts[first])


def _names(flow: FlowInfo) -> tuple[str, ...]:
    return flow.flow, flow.name, flow.with_folder, flow.id


def _spelling(label: str) -> tuple[str, str]:
    """A label without its case, but for a name as short as a chemical symbol: CO is not Co."""
    name = split_folder(label)[0]
    return fold(label), name if len(name) <= 2 else ""


def _repeated(labels: Sequence[str]) -> list[int]:
    """The places of the labels that stand more than once."""
    times = Counter(map(_spelling, labels))
    return [row for row, label in enumerate(labels) if times[_spelling(label)] > 1]


def _is_other_formula(name: str, flow: FlowInfo) -> bool:
    """Whether `name`, which differs from the flow's only in case, is the formula of another substance."""
    match = flow.match
    if match is None or match.substance is None:
        return False
    from lci.substances import meaning_of

    meant = meaning_of(split_folder(name)[0])
    return meant is not None and meant.substance != match.substance


def _factor(flow: FlowInfo) -> float:
    return match.factor if (match := flow.match) else 1.0


def _substance(flow: FlowInfo) -> tuple[str, Compartment] | None:
    """A flow's substance and compartment, where both are certain."""
    match = flow.match
    if match and match.substance and match.compartment and match.identified and not match.is_proxy:
        return match.substance.family, match.compartment
    return None


def _spelt_otherwise(name: str, present: set[tuple[str, Compartment]]) -> set[tuple[str, Compartment]]:
    """Those of `present` that `name` means: in its compartment, or else in those within that."""
    from lci.substances import WrittenFlow, identify

    spellings = set()
    for is_input in (False, True):
        asked = identify(WrittenFlow(name, is_input=is_input))
        if asked.substance is None or asked.is_proxy or asked.factor != 1:
            continue
        family, place = asked.substance.family, asked.compartment
        if place and (family, place) in present:
            spellings.add((family, place))
        elif place or not split_folder(name)[1]:
            spellings |= {(f, c) for f, c in present if f == family and (not place or place in c.and_wider())}
    return spellings
