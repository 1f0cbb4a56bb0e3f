"""From an impact method and the rows of an inventory to a score: each row's weight, and what is left out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from lci.engine.doubts.bases import mixed_units
from lci.engine.flows import FlowInfo
from lci.engine.scores import DustNest, Score
from lci.errors import DataError
from lci.notices import Notice, Weight
from lci.numerals import rounded
from lci.phrases import count, listing, quoted
from lci.substances import Compartment, ImpactChoice, Match, Method, Substance, WrittenFlow, load_methods
from lci.substances.methods import BIOGENIC_CO2, COARSE_DUST, DUST_WITHIN, PM10, TOTAL_DUST, Factor
from lci.substances.resolver import greenhouse_gases
from lci.units import UnitSystem

if TYPE_CHECKING:
    from lci.engine.network import Network

_MOST_NAMED = 8


def scores_of(
    flows: Sequence[FlowInfo], impact: ImpactChoice, network: Network | None = None
) -> tuple[Score, ...]:
    """The scores over these rows. Those of a system are the totals of its `network`."""
    rows = [(row, flow, flow.written, flow.match) for row, flow in enumerate(flows) if not flow.is_product]
    return tuple(_Weighting(flows, method, rows).score(network) for method in load_methods(impact))


class _Weighting:
    def __init__(
        self,
        flows: Sequence[FlowInfo],
        method: Method,
        rows: Iterable[tuple[int, FlowInfo, WrittenFlow, Match | None]],
    ) -> None:
        self.flows = flows
        self.method = method
        self.weights: dict[int, float] = {}
        self.choices = dict.fromkeys(method.choices)
        self.doubts: list[Notice] = []
        self.unused = dict(method.unless_used)
        self.missing: dict[tuple[str, str], list[FlowInfo]] = defaultdict(list)  # by what they are, and why
        self.dust: dict[int, tuple[str, str]] = {}  # the fraction and the medium of each row of dust
        self.by_location: dict[int, dict[str, float]] = {}  # the weights of totals whose factor differs by it
        for row, flow, written, match in rows:
            if "|" in flow.location and method.is_located(written):
                for location in flow.location.split("|"):
                    self._weigh(row, replace(flow, location=location), written, match)
                    self.by_location.setdefault(row, {})[location] = self.weights.pop(row, 0.0)
                self.weights[row] = 0.0
            else:
                self._weigh(row, flow, written, match)

    def score(self, network: Network | None) -> Score:
        counts_dust = self.method.counts(COARSE_DUST) or not self.weights.keys().isdisjoint(self.dust)
        dust = self.dust if counts_dust else {}
        places = network.rows_by_node(dust) if network and dust else {0: dust}
        nests = [nest for place, rows in places.items() for nest in self._dust_nests(place, rows)]
        nested: dict[tuple[int, int], float] = {}
        for nest in nests:  # each part is taken out of the whole
            outer = min(nest.outer)
            per_kg = self.weights[outer] / nest.outer[outer]
            nested |= {(nest.place, row): -per_kg * in_kg for row, in_kg in nest.inner.items()}
        if network and self.by_location:
            for place, rows in network.rows_by_node(self.by_location).items():
                nested |= {
                    (place, row): self.by_location[row][network.nodes[place][0].location] for row in rows
                }
        if network is None:
            for (_, row), weight in nested.items():
                self.weights[row] += weight
            nested = {}
        left_out = tuple(self._left_out(*reason, flows) for reason, flows in self.missing.items())
        return Score(
            name=self.method.name,
            title=self.method.title,
            unit=self.method.unit,
            method=self.method.source,
            covers="gate to gate" if network is None else "cradle to gate",
            choices=tuple(self.choices),
            weights=self.weights,
            nested=nested,
            nests=tuple(nests),
            left_out=left_out,
            notices=(*left_out, *self.doubts, *self.unused.values(), *self.method.notices),
        )

    def _weigh(self, row: int, flow: FlowInfo, written: WrittenFlow, match: Match | None) -> None:
        method, substance = self.method, match.substance.name if match and match.substance else None
        if match and match.compartment and substance in DUST_WITHIN and not (written.is_input or method.file):
            self.dust[row] = (substance, match.compartment.medium)
        applied = method.factor_for(written, location=flow.location)
        if applied and not _converts(flow, applied.unit):  # the method may have it in several units
            applied = method.factor_for(written, lambda unit: _converts(flow, unit), flow.location) or applied
        if written.basis == "CO2e" and flow.is_declared:
            applied = self._as_declared(flow, applied)
        if applied is None:
            self._note_absence(flow, written, match)
            return
        self.unused.pop(applied.cell, None)
        try:
            scale = _scale(flow, applied.unit)
        except DataError:
            self._leave_out(flow, f"with a unit that does not convert to the factor's {applied.unit}")
            return
        if not applied.value:
            return
        self.weights[row] = applied.value * scale * (-1 if flow.avoided else 1)
        self.choices |= dict.fromkeys(applied.choices)
        if not applied.locations and method.is_located(written):
            self.choices["Where the method lacks a process's location, the general factor counts."] = None
        for caveat in filter(None, (applied.caveat, _unit_doubt(flow, applied.unit))):
            message = f"in the scores, {quoted(flow.with_folder)}: {caveat}"
            self.doubts.append(Notice(message, Weight.AMOUNT, topic="flows that are scored with a caveat"))

    def _as_declared(self, flow: FlowInfo, own: Factor | None) -> Factor | None:
        """The factor of a footprint. `own` is the method's for its name, as for `CO2` in kg CO2e."""
        if factor := self.method.per_declared:
            choice = f"{_with_amount(flow)} counts as declared, and so keeps the method of its author."
            return replace(own or factor, choices=(choice,))
        if own and self.method.is_warming:
            return replace(
                own,
                caveat="it is in CO2e, but counts as CO2. That is wrong for a footprint by another method.",
            )
        return own

    def _leave_out(self, flow: FlowInfo, reason: str, noun: str = "flow") -> None:
        self.missing[noun, reason].append(flow)

    def _note_absence(self, flow: FlowInfo, written: WrittenFlow, match: Match | None) -> None:
        """Report a flow without a factor, if it may deserve one."""
        if match is None:
            self._leave_out(flow, "", "cut-off flow")
        elif self.method.is_located(written):
            self._leave_out(flow, "with a factor only for other locations than the process's")
        elif flow.id in self.method.known_ids:
            return  # the package's author saw it, and gave it no factor in this category
        elif written.basis and flow.is_declared:
            self._leave_out(flow, "from every score but warming over 100 years", "declared footprint")
        elif match.obstacle:
            self._leave_out(flow, "not given as the substance's own mass (see 'lci check')")
        elif match.substance and match.compartment:
            self._note_near_miss(flow, match.substance, match.compartment)
        elif flow.direction == "output":
            self._leave_out(flow, "not identified (see 'lci check')", "emission")
        elif self.method.counts_resources:
            self._leave_out(flow, "not identified (see 'lci check')", "input")

    def _note_near_miss(self, flow: FlowInfo, substance: Substance, place: Compartment) -> None:
        """Most identified flows have no factor, and rightly. Not so where a flow much like it has one."""
        method, near = self.method, self.method.places_near(substance, place)
        is_input = flow.direction == "input"
        is_released = not is_input and place.medium == "air" and "subterranean" not in place.context
        is_uptake = substance.flowable == "Carbon dioxide" and place.context == "resource/air"
        if is_input and None in near:
            self._leave_out(flow, "for which the table's row needs a compartment, such as resource", "input")
        elif (
            near
            and substance.name == BIOGENIC_CO2
            and not is_input
            and not method.counts("CO2", "resource/air")
        ):
            self.choices[f"{quoted(flow.with_folder)} is biogenic, and counts as 0."] = None
        elif near and is_uptake and not method.counts(BIOGENIC_CO2):
            self.choices[f"{quoted(flow.with_folder)} is taken from the air, and counts as 0."] = None
        elif near and is_input and all(other and other.is_emission for other in near):
            self._leave_out(flow, "whose factor is for emissions only", "input")
        elif near:
            self._leave_out(flow, "with a factor only for another compartment, origin or form")
        elif names := listing(map(quoted, method.look_alikes(substance, place)), "or", 3):
            if method.has_elsewhere(substance, place):
                self.choices[
                    f"{method.title} has no factor for {quoted(flow.flow)}, but one for {names}."
                ] = None
            else:
                self._leave_out(flow, f"for which the factor of {names} may be meant")
        elif method.is_warming and is_released and substance.flowable in greenhouse_gases():
            self._leave_out(flow, "of a greenhouse gas that has no factor in it", "emission")

    def _dust_nests(self, place: int, rows: Collection[int]) -> list[DustNest]:
        """For one process: each scored fraction of dust that holds others, with the nearest of those."""
        own: dict[tuple[str, str], list[int]] = defaultdict(list)
        for row in sorted(rows):
            own[self.dust[row]].append(row)
        self._note_missing_dust({fraction: amount for (fraction, to), amount in own.items() if to == "air"})
        within: dict[tuple[str, str], list[int]] = defaultdict(list)
        for (fraction, medium), amount in own.items():
            if wider := [(other, medium) for other in DUST_WITHIN[fraction] if (other, medium) in own]:
                within[wider[0]] += amount
        nests = []
        for wider_one, amount in within.items():
            outer, inner = self._in_kg(own[wider_one]), self._in_kg(amount)
            if outer and inner:
                self.choices["Dust fractions nest, so PM2.5 is taken out of the same process's PM10."] = None
                nests.append(
                    DustNest(place=place, outer=outer, inner=inner, doubt=self._overflow(outer, inner))
                )
        return nests

    def _in_kg(self, rows: Iterable[int]) -> dict[int, float]:
        """Those of the rows that are scored and are masses, each with its factor to kg."""
        amounts = {}
        for row in rows:
            with suppress(DataError):
                if row in self.weights:
                    amounts[row] = _scale(self.flows[row], "kg")
        return amounts

    def _overflow(self, outer: Iterable[int], inner: Iterable[int]) -> Notice:
        whole, parts = (listing(quoted(self.flows[row].flow) for row in rows) for rows in (outer, inner))
        message = (
            f"a process has more {parts} than the {whole} that should include it, so {self.method.name} "
            "is too low. If the wider fraction leaves it out, name that 'PM2.5-PM10' or 'PM > 10'."
        )
        return Notice(message, Weight.AMOUNT)

    def _note_missing_dust(self, fractions: Mapping[str, Sequence[int]]) -> None:
        """Say where one process's rows of dust to air are too coarse for the method."""
        if not fractions or not self.method.counts(COARSE_DUST):
            return
        if set(fractions) == {TOTAL_DUST}:
            for row in fractions[TOTAL_DUST]:
                if row not in self.weights:
                    self._leave_out(self.flows[row], "of total dust, whose PM10 and PM2.5 are not given")
        elif PM10 in fractions and not any(PM10 in DUST_WITHIN[other] for other in fractions):
            self.choices["PM10 without its PM2.5 counts as all coarse, which is a lower bound."] = None

    def _left_out(self, noun: str, reason: str, flows: list[FlowInfo]) -> Notice:
        flows = sorted(flows, key=lambda flow: 0 if flow.tracked else -abs(getattr(flow, "amount", 0)))
        names = dict.fromkeys(quoted(flow.name) if flow.tracked else _with_amount(flow) for flow in flows)
        what = f"{count(len(names), noun)} {reason}".strip()
        most = _MOST_NAMED if len(names) <= 2 * _MOST_NAMED else 3
        message = f"{self.method.family} leaves out {what}: {listing(names, most=most)}."
        return Notice(message, Weight.AMOUNT)


def _with_amount(flow: FlowInfo) -> str:
    """A flow's name, and its amount where the rows are those of one result."""
    amount = getattr(flow, "amount", None)
    return quoted(flow.with_folder) + ("" if amount is None else f" ({rounded(amount)} {flow.unit})")


def _converts(flow: FlowInfo, unit: str) -> bool:
    own, theirs = flow.units.known(flow.unit), UnitSystem().known(unit)
    return flow.unit == unit or bool(own and theirs and own.fits(theirs))


def _unit_doubt(flow: FlowInfo, unit: str) -> str | None:
    """A mix of bases, such as HHV with LHV. Those of a chemical are the resolver's, which converts them."""
    match = flow.match
    if flow.unit == unit or flow.is_declared or (match and match.substance and match.substance.formula):
        return None
    return mixed_units(flow.units.parse(flow.unit), UnitSystem().parse(unit))


def _scale(flow: FlowInfo, unit: str) -> float:
    """The factor from a flow's unit to that of its impact factor."""
    return 1.0 if flow.unit == unit else flow.units.parse(flow.unit).to(UnitSystem().parse(unit)).scale
